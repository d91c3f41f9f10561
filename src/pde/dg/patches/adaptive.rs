//! The loop that solves, estimates, marks and bisects.

use std::sync::Arc;

use super::Patches;
use crate::error::invalid;
use crate::linalg::sparse::Csr;
use crate::pde::dg::{Indicator, Steady, Variant};
use crate::pde::{
    Field, MatrixKind, Method, Problem, Run, Settings, Space, Statistic, System, Warning,
};
use crate::{Error, Result, memory};

/// The limit on the cells if only a target is given.
const MAX_CELLS: usize = 10_000;

/// A problem that refines its space. Its matrix and its unknowns are those of the space that it starts from.
pub struct Adaptive {
    start: Arc<Patches>,
    first: Steady,
    settings: Settings,
    /// Whether the caller left the method open.
    may_fall_back: bool,
}

/// The fewest cells that hold a share of the sum.
fn mark(squares: &[f64], share: f64) -> Result<Vec<bool>> {
    let (mut order, mut marks) = (
        memory::collected(0..squares.len())?,
        memory::filled(squares.len(), false)?,
    );
    order.sort_unstable_by(|&a, &b| squares[b].total_cmp(&squares[a]).then(a.cmp(&b)));
    let mut wanted = share * squares.iter().sum::<f64>();
    for cell in order {
        marks[cell] = wanted > 0.0;
        wanted -= squares[cell];
    }
    Ok(marks)
}

impl Adaptive {
    /// By default it solves by conjugate gradients with Jacobi's preconditioner.
    pub fn new(start: Arc<Patches>, problem: &Problem, settings: &Settings) -> Result<Self> {
        let (may_fall_back, mut settings) = (settings.method.is_none(), settings.clone());
        if may_fall_back && settings.dg.variant == Variant::Symmetric {
            settings.method = Some(Method::Cg);
        }
        Ok(Self {
            first: start.steady(problem, &settings)?,
            start,
            settings,
            may_fall_back,
        })
    }
}

/// Solves from a start, and leaves the history and the solution in `run`.
fn solve_from(
    system: &mut Steady,
    problem: &Problem,
    guess: Option<&dyn Field>,
    run: &mut Run,
) -> Result<()> {
    let mut inner = run.again(guess);
    let outcome = system.solve(problem, &mut inner);
    let (residuals, iterate, warning) = (inner.progress.residuals, inner.iterate, inner.warning);
    (run.progress.residuals, run.iterate, run.warning) =
        (residuals, iterate.or(run.iterate.take()), warning);
    outcome
}

impl System for Adaptive {
    fn unknown_count(&self) -> usize {
        self.first.unknown_count()
    }

    fn solve(&mut self, problem: &Problem, run: &mut Run) -> Result<()> {
        if run.load.is_some() {
            invalid!("a load vector does not fit a space that is refined");
        }
        let (options, mut space, mut later, mut guess) = (
            &self.settings.dg,
            self.start.clone(),
            None,
            None::<Arc<dyn Field>>,
        );
        loop {
            let system = later.as_mut().unwrap_or(&mut self.first);
            let outcome = solve_from(
                system,
                problem,
                guess
                    .as_deref()
                    .or(run.guess.filter(|_| Arc::ptr_eq(&space, &self.start))),
                run,
            );
            let iterations = run.progress.iterations();
            match outcome {
                Err(Error::NoConvergence | Error::Breakdown(_)) if self.may_fall_back => {
                    solve_from(
                        &mut space.steady(
                            problem,
                            &Settings {
                                method: None,
                                ..self.settings.clone()
                            },
                        )?,
                        problem,
                        None,
                        run,
                    )?;
                }
                outcome => outcome?,
            }
            let field = run.iterate.clone().ok_or(Error::NoConvergence)?;
            let residuals = system.residuals(problem, &*field)?;
            let (estimate, cells) = (
                residuals.whole.iter().sum::<f64>().sqrt(),
                space.blocks().len(),
            );
            run.statistics.extend([
                (Statistic::Iterations, iterations as f64),
                (Statistic::Cells, cells as f64),
                (Statistic::Estimate, estimate),
            ]);
            if estimate <= options.target_estimate.unwrap_or(0.0) {
                return Ok(());
            }
            let squares = if options.indicator == Indicator::Interior {
                space.interior_indicators(&residuals)?
            } else {
                residuals.whole
            };
            let marks = mark(&squares, options.marked_share.unwrap_or(0.5))?;
            let marked = marks.iter().filter(|&&is_marked| is_marked).count();
            let is_divisible = space
                .blocks()
                .iter()
                .zip(&marks)
                .all(|(block, &is_marked)| !is_marked || block.halves().is_ok());
            if marked == 0
                || !is_divisible
                || cells + marked > options.max_cells.unwrap_or(MAX_CELLS)
            {
                run.warning = options
                    .target_estimate
                    .map(|_| Warning::CellLimit)
                    .or(run.warning);
                return Ok(());
            }
            space = Arc::new(space.bisected(&marks)?);
            later = Some(space.steady(problem, &self.settings)?);
            guess = (!options.starts_afresh)
                .then(|| space.clone().transfer(field))
                .transpose()?;
        }
    }

    fn matrix(&mut self, problem: &Problem, kind: MatrixKind) -> Result<Csr> {
        self.first.matrix(problem, kind)
    }

    fn load(&mut self, problem: &Problem) -> Result<Vec<f64>> {
        self.first.load(problem)
    }

    fn field(&mut self, problem: &Problem, unknowns: &[f64]) -> Result<Arc<dyn Field>> {
        self.first.field(problem, unknowns)
    }

    fn unknowns(&self, field: &dyn Field) -> Result<Vec<f64>> {
        self.first.unknowns(field)
    }
}
