//! Smoothing on a grid, with knots on the grid lines, added to one axis at a time.

use std::ops::Range;

use super::{GridAxis, GridSystem, Poles};
use crate::fit::interpolation;
use crate::fit::knot_search::{HugeEstimate, Sites, next_batch_size};
use crate::fit::smoothing::{Target, Verdict, find_parameter};
use crate::spline::MAX_AXES;
use crate::{Result, memory};

/// Where an axis may have knots, and how many.
#[derive(Clone, Debug)]
pub struct AxisPlan {
    /// The lines that can become knots.
    pub candidates: Range<usize>,
    /// The number of interior knots with which the axis interpolates.
    pub interpolating: usize,
    /// The most interior knots that there is room for.
    pub room: usize,
    /// The size of the axis's first batch.
    pub first_batch: usize,
}

impl AxisPlan {
    /// A site is a line's index plus one, which leaves room for an end before the first line.
    fn sites(&self, axis: &GridAxis) -> Result<Sites> {
        let (first, last) = (self.candidates.start, self.candidates.end + 1);
        let site =
            |knot: &f64| (axis.lines().partition_point(|line| line < knot) + 1).clamp(first, last);
        Sites::new(
            [first]
                .into_iter()
                .chain(axis.knots().interior().iter().map(site))
                .chain([last]),
        )
    }

    fn free_room(&self, axis: &GridAxis) -> usize {
        self.room
            .min(self.interpolating)
            .saturating_sub(axis.knots().interior().len())
    }
}

/// What a search remembers besides its knots.
#[derive(Clone, Copy, Debug, Default)]
pub struct GridProgress {
    /// The residual sum of the fit without interior knots.
    pub simplest_residual: f64,
    /// The residual sum before the latest batch of knots.
    pub previous_residual: f64,
    /// The axis of that batch.
    pub last_axis: Option<usize>,
    /// For each axis, the fall in the residual sum that its latest batch brought.
    pub gains: [f64; MAX_AXES],
    /// For each axis, the planned size of its latest batch.
    pub batches: [usize; MAX_AXES],
}

/// A search for knots, which can be resumed with another target.
pub struct GridSearch<'a> {
    /// One for each axis.
    pub plans: &'a [AxisPlan],
    /// The state as of the latest least-squares fit.
    pub progress: GridProgress,
    /// Whether an axis that reaches its interpolating count takes the interpolation knots. Those are
    /// well conditioned; the ones that the search has picked need not be.
    pub snaps_to_interpolation: bool,
}

impl GridSearch<'_> {
    /// Adds knots until a least-squares fit reaches the positive `target`, then smooths up to it.
    /// The fit stays in `system`; this returns its residual sum. With `poles`, the first axis is the
    /// radius and the second the angle.
    pub fn run(
        &mut self,
        system: &mut GridSystem,
        mut poles: Option<&mut Poles>,
        target: Target,
    ) -> Result<(Verdict, f64)> {
        loop {
            if let Some(poles) = &mut poles {
                poles.remeasure(system, &self.plans[0].sites(&system.axes[0])?);
            }
            let residual = fit(system, poles.as_deref_mut(), f64::INFINITY)?;
            let is_simplest = system
                .axes
                .iter()
                .all(|axis| axis.knots().interior().is_empty());
            let is_enough = target.is_met_by(residual) || residual < target.residual;
            if is_simplest {
                self.progress.simplest_residual = residual;
            }
            if is_enough && is_simplest {
                return Ok((Verdict::Simplest, residual));
            }
            if target.is_met_by(residual) {
                return Ok((Verdict::Met, residual));
            }
            if is_enough {
                // A restart wants the poles of the least-squares fit.
                let mut trial_poles = poles.as_deref().cloned();
                let limits = (self.progress.simplest_residual, residual);
                return find_parameter(target, limits, 1.0, |parameter| {
                    fit(system, trial_poles.as_mut(), parameter)
                });
            }
            let mut axes = self.plans.iter().zip(&system.axes);
            if axes.all(|(plan, axis)| axis.knots().interior().len() >= plan.interpolating) {
                return Ok((Verdict::Interpolant, 0.0));
            }
            let Some(axis) = self.plan_batch(system, poles.is_some(), residual, target) else {
                return Ok((Verdict::OutOfKnots, residual));
            };
            let mut shares = system.residual_shares(axis)?;
            if let Some(poles) = &mut poles {
                poles.free_gradients();
                if axis == 0 {
                    poles.add_misfits(&mut shares);
                }
            }
            if !self.add_batch(&mut system.axes[axis], axis, &shares)? {
                return Ok((Verdict::OutOfKnots, residual));
            }
        }
    }

    /// The axis with room that asks for the fewest knots wins; among equals, the next in turn.
    fn plan_batch(
        &mut self,
        system: &GridSystem,
        is_polar: bool,
        residual: f64,
        target: Target,
    ) -> Option<usize> {
        let (mut progress, count) = (self.progress, self.plans.len());
        if let Some(axis) = progress.last_axis {
            progress.gains[axis] = progress.previous_residual - residual;
        }
        let huge = if is_polar {
            HugeEstimate::Wraps
        } else {
            HugeEstimate::Saturates
        };
        let proposal = |axis: usize| match system.axes[axis].knots().interior() {
            [] => self.plans[axis].first_batch,
            _ => next_batch_size(
                progress.batches[axis],
                residual - target.residual,
                progress.gains[axis],
                target.margin(),
                huge,
            ),
        };
        let has_room = |&axis: &usize| self.plans[axis].free_room(&system.axes[axis]) > 0;
        let axis = match progress.last_axis {
            // Round a pole, the angle needs its knots before a gradient can be expressed.
            None if is_polar => (0..count).rfind(has_room),
            last => (0..count)
                .map(|i| (i + last.map_or(0, |last| last + 1)) % count)
                .filter(has_room)
                .min_by_key(|&axis| proposal(axis)),
        }?;
        progress.batches[axis] = proposal(axis);
        self.progress = GridProgress {
            previous_residual: residual,
            last_axis: Some(axis),
            ..progress
        };
        Some(axis)
    }

    /// Says whether any line was free to take a knot.
    fn add_batch(&self, axis: &mut GridAxis, index: usize, shares: &[f64]) -> Result<bool> {
        let plan = &self.plans[index];
        let count = self.progress.batches[index].min(plan.free_room(axis));
        let mut added = memory::with_capacity(count)?;
        plan.sites(axis)?
            .split(shares, count, |site| added.push(axis.lines()[site - 1]))?;
        if added.is_empty() {
            return Ok(false);
        }
        let (lines, knots) = axis.knots_mut();
        knots.insert(added.into_iter())?;
        if self.snaps_to_interpolation && knots.interior().len() == plan.interpolating {
            knots.set_interior(interpolation::interior_knots(
                lines,
                knots.degree(),
                knots.ends(),
            ))?;
        }
        Ok(true)
    }
}

/// Fits for one smoothing parameter, and returns the residual sum.
pub fn fit(system: &mut GridSystem, poles: Option<&mut Poles>, parameter: f64) -> Result<f64> {
    system.solve(parameter)?;
    let Some(poles) = poles else {
        return system.measure_residuals();
    };
    poles.optimise(system, parameter)?;
    Ok(system.measure_residuals()? + poles.counted_misfit())
}
