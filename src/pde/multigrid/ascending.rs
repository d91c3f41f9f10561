//! The cycles that start on the coarsest level: full multigrid, and the dynamic cycle.

use super::{Hierarchy, Multigrid, Stage, descend};
use crate::linalg::krylov::Progress;
use crate::{Error, Result, memory};

/// The rules of a dynamic cycle, after Höllig and Hörner, "Programming multigrid methods with B-splines".
pub struct Dynamic {
    /// The sweeps in one call of the hierarchy's smoother.
    pub sweeps: usize,
    /// If they leave more than this share of the residual, a coarser level takes over.
    pub stall_ratio: f64,
    /// The relative residual at which each level is first left upwards, or the finest is done.
    pub first_tolerances: Vec<f64>,
    /// The same on later visits.
    pub later_tolerance: f64,
    /// In sweeps of the finest level.
    pub work_limit: f64,
}

/// A level's equation in a dynamic cycle.
struct State {
    b: Vec<f64>,
    x: Vec<f64>,
    residual: Vec<f64>,
    tolerance: f64,
}

impl<H: Hierarchy> Multigrid<H> {
    /// Sets `x` by full multigrid: each level starts from the solution of the next, and does one cycle.
    pub fn full_cycle(&mut self, b: &[f64], x: &mut [f64]) -> Result<()> {
        ascend(
            &mut self.hierarchy,
            (0, self.visits),
            &mut self.vectors,
            b,
            x,
        )
    }

    /// Improves `x`, staying on a level for as long as its smoother makes headway. `progress` records the residuals of
    /// the finest level. Returns the work, in sweeps of that level.
    pub fn dynamic_cycle(
        &mut self,
        rules: &Dynamic,
        b: &[f64],
        x: &mut [f64],
        progress: &mut Progress,
    ) -> Result<f64> {
        let mut states = Vec::new();
        for (level, &tolerance) in rules.first_tolerances[..self.hierarchy.depth()]
            .iter()
            .enumerate()
        {
            let vector = || self.hierarchy.operator(level).vector();
            memory::push(
                &mut states,
                State {
                    b: vector()?,
                    x: vector()?,
                    residual: vector()?,
                    tolerance,
                },
            )?;
        }
        states[0].b.copy_from_slice(b);
        if b.iter().any(|&value| value != 0.0) {
            states[0].x.copy_from_slice(x);
        }
        let work = wander(&mut self.hierarchy, rules, &mut states, progress);
        x.copy_from_slice(&states[0].x);
        work
    }
}

fn ascend(
    hierarchy: &mut dyn Hierarchy,
    (level, visits): (usize, usize),
    vectors: &mut [super::Vectors],
    b: &[f64],
    x: &mut [f64],
) -> Result<()> {
    let Some((own, deeper)) = vectors.split_first_mut() else {
        return hierarchy.solve_coarsest(b, x);
    };
    hierarchy.restrict(level, b, &mut own.coarse_b)?;
    ascend(
        hierarchy,
        (level + 1, visits),
        deeper,
        &own.coarse_b,
        &mut own.coarse_x,
    )?;
    x.fill(0.0);
    hierarchy.add_prolonged(level, &own.coarse_x, x)?;
    descend(hierarchy, (level, visits), vectors, Stage::Before, b, x)
}

impl State {
    fn measure(&mut self, hierarchy: &dyn Hierarchy, level: usize) -> Result<f64> {
        let operator = hierarchy.operator(level);
        operator.residual(&self.b, &self.x, &mut self.residual)?;
        Ok(operator.norm(&self.residual))
    }
}

/// Hands the residual of a level to the next, and returns its size there.
fn step_down(hierarchy: &mut dyn Hierarchy, states: &mut [State], level: usize) -> Result<f64> {
    let (finer, coarser) = states.split_at_mut(level + 1);
    let coarse = &mut coarser[0];
    hierarchy.restrict(level, &finer[level].residual, &mut coarse.b)?;
    coarse.x.fill(0.0);
    coarse.residual.copy_from_slice(&coarse.b);
    Ok(hierarchy.operator(level + 1).norm(&coarse.b))
}

fn wander(
    hierarchy: &mut dyn Hierarchy,
    rules: &Dynamic,
    states: &mut [State],
    progress: &mut Progress,
) -> Result<f64> {
    let (last, finest_size) = (states.len() - 1, states[0].x.len() as f64);
    progress.start(hierarchy.operator(0).norm(&states[0].b));
    let mut before = states[0].measure(hierarchy, 0)?;
    progress.record(before)?;
    for level in 0..last {
        before = step_down(hierarchy, states, level)?;
    }
    let (mut level, mut work) = (last, 0.0);
    loop {
        let state = &mut states[level];
        match level == last {
            true => hierarchy.solve_coarsest(&state.b, &mut state.x)?,
            false => hierarchy.smooth(
                level,
                Stage::Before,
                &state.b,
                &mut state.x,
                &mut state.residual,
            )?,
        }
        work += rules.sweeps as f64 * state.x.len() as f64 / finest_size;
        let after = state.measure(hierarchy, level)?;
        if level == 0 {
            progress.record(after)?;
        }
        let is_done =
            level == last || after <= state.tolerance * hierarchy.operator(level).norm(&state.b);
        if is_done && level == 0 {
            return Ok(work);
        } else if work > rules.work_limit || !after.is_finite() {
            return Err(Error::NoConvergence);
        } else if is_done {
            state.tolerance = rules.later_tolerance;
            level -= 1;
            let (finer, coarser) = states.split_at_mut(level + 1);
            hierarchy.add_prolonged(level, &coarser[0].x, &mut finer[level].x)?;
            before = finer[level].measure(hierarchy, level)?;
        } else if after > rules.stall_ratio * before {
            before = step_down(hierarchy, states, level)?;
            level += 1;
        } else {
            before = after;
        }
    }
}
