//! Solves problems on one space, and keeps the set-up for as long as it serves.

use std::sync::Arc;

use super::{Field, Problem, Run, Settings, Space, Stepper, System};
use crate::error::{check_finite, check_finite_scalar, invalid};
use crate::linalg::krylov::Progress;
use crate::linalg::lanczos;
use crate::{Error, Result};

/// Hears the number of each iteration, from 0, and its relative residual. An error stops the iteration.
pub type SharedMonitor = Arc<dyn Fn(usize, f64) -> Result<()> + Send + Sync>;

/// Figures about a solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Statistic {
    /// The number of iterations.
    Iterations,
    /// The work of a dynamic cycle, in sweeps of the finest level.
    Work,
    /// The number of factorisations that a set-up or a stepper has made.
    Factorisations,
    /// The number of cells in a round of refinement.
    Cells,
    /// The estimate of the error then.
    Estimate,
    /// The L2 norm of a nonlinear equation's residual.
    EquationResidual,
    /// That of its projection on the test functions.
    ProjectedResidual,
    /// The share of the domain on which its linearisation is not elliptic.
    NonEllipticShare,
    /// The last relative residual.
    Residual,
    /// The number of levels of multigrid.
    Levels,
}

/// Why a solution may not be what was wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// A penalty is below the bound that guarantees a stable method.
    LowPenalty,
    /// Refinement has reached its limit before the estimate reached its target.
    CellLimit,
    /// Two simply supported edges of a plate meet at an obtuse angle, so the result may be far off.
    ObtuseCorner,
}

/// What a solution or a step left behind, whether or not it succeeded.
#[derive(Default)]
#[non_exhaustive]
pub struct Report {
    /// The relative residual at the start, and after each iteration.
    pub residuals: Vec<f64>,
    /// The last iterate, if it got that far.
    pub iterate: Option<Arc<dyn Field>>,
    /// A doubt about it.
    pub warning: Option<Warning>,
    statistics: Vec<(Statistic, f64)>,
}

impl Report {
    /// A figure on each level or in each round, if the method has such.
    pub fn series(&self, wanted: Statistic) -> Vec<f64> {
        let given = self.statistics.iter().filter(|(known, _)| *known == wanted);
        given.map(|&(_, value)| value).collect()
    }

    /// A figure, if the method has it.
    pub fn statistic(&self, wanted: Statistic) -> Option<f64> {
        let given = self.statistics.iter().rfind(|(known, _)| *known == wanted);
        given.map(|&(_, value)| value).or(match wanted {
            Statistic::Iterations => Some(self.residuals.len().saturating_sub(1) as f64),
            Statistic::Residual => self.residuals.last().copied(),
            _ => None,
        })
    }
}

struct SetUp {
    problem: Problem,
    settings: Settings,
    system: Box<dyn System>,
}

/// A space with the means to solve on it.
pub struct Solver {
    /// How to solve. A change costs a new set-up.
    pub settings: Settings,
    /// The residual, relative to the load, at which an iteration stops.
    pub tolerance: f64,
    /// The iterations after which it gives up.
    pub max_iterations: usize,
    /// Who hears of each.
    pub monitor: Option<SharedMonitor>,
    /// Where iterations start, instead of at zero.
    pub guess: Option<Arc<dyn Field>>,
    /// How eigenvalues are sought. The tolerance and the limit are those above.
    pub(crate) lanczos: lanczos::Options,
    space: Arc<dyn Space>,
    set_up: Option<SetUp>,
    report: Report,
}

impl Solver {
    /// The default tolerance.
    pub const TOLERANCE: f64 = 1e-10;
    /// The default limit on the iterations.
    pub const MAX_ITERATIONS: usize = 1000;

    /// With the defaults.
    pub fn new(space: Arc<dyn Space>) -> Self {
        Self {
            settings: Settings::default(),
            tolerance: Self::TOLERANCE,
            max_iterations: Self::MAX_ITERATIONS,
            monitor: None,
            guess: None,
            lanczos: lanczos::Options::default(),
            space,
            set_up: None,
            report: Report::default(),
        }
    }

    /// Another solver with the same space and options, and no set-up.
    pub(crate) fn fresh_copy(&self) -> Self {
        Self {
            settings: self.settings.clone(),
            monitor: self.monitor.clone(),
            guess: self.guess.clone(),
            space: self.space.clone(),
            set_up: None,
            report: Report::default(),
            ..*self
        }
    }

    /// The space.
    pub fn space(&self) -> &Arc<dyn Space> {
        &self.space
    }

    /// What the last solution or step left behind.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// The problem set up, which costs nothing if the last one had the same matrix.
    pub(crate) fn system(&mut self, problem: &Problem) -> Result<&mut dyn System> {
        let serves =
            |old: &SetUp| old.settings == self.settings && old.problem.has_the_matrix_of(problem);
        let is_stale = self
            .space
            .team()
            .any(!self.set_up.as_ref().is_some_and(serves));
        // The old one goes first, so that memory need not hold both.
        let set_up = match self.set_up.take().filter(|_| !is_stale) {
            Some(old) => old,
            None => SetUp {
                system: self.space.clone().discretise(problem, &self.settings)?,
                problem: problem.clone(),
                settings: self.settings.clone(),
            },
        };
        Ok(&mut *self.set_up.insert(set_up).system)
    }

    /// The solution.
    pub fn solve(&mut self, problem: &Problem) -> Result<Arc<dyn Field>> {
        self.solve_with(problem, None)
    }

    /// The solution, for the problem's own right-hand side or for `load`, which has a value for each unknown.
    pub(crate) fn solve_with(
        &mut self,
        problem: &Problem,
        load: Option<&[f64]>,
    ) -> Result<Arc<dyn Field>> {
        self.run(load, |solver, run| {
            solver.check_all_agree(problem)?;
            let system = solver.system(problem)?;
            if let Some(load) = load {
                check_unknowns("load", load, system)?;
            }
            system.solve(problem, run)
        })?;
        self.report.iterate.clone().ok_or(Error::NoConvergence)
    }

    /// Processes that took different paths would wait for each other for ever.
    fn check_all_agree(&self, problem: &Problem) -> Result<()> {
        let team = self.space.team();
        if team.count() == 1 {
            return Ok(());
        }
        let settings = format!(
            "{:?}",
            (&self.settings, self.tolerance, self.max_iterations)
        );
        team.check_same("their settings", settings.bytes().map(f64::from))?;
        team.check_same("their problems", problem.outline().bytes().map(f64::from))
    }

    /// The function with these unknowns and the problem's boundary data.
    pub(crate) fn field(&mut self, problem: &Problem, unknowns: &[f64]) -> Result<Arc<dyn Field>> {
        let system = self.system(problem)?;
        check_unknowns("unknowns", unknowns, system)?;
        system.field(problem, unknowns)
    }

    /// A stepper that stands at `time` with the problem's initial values.
    pub fn stepper(&self, problem: &Problem, time: f64) -> Result<Box<dyn Stepper>> {
        check_finite_scalar("time", time)?;
        self.space.clone().stepper(problem, &self.settings, time)
    }

    /// Moves a stepper on, under this solver's stopping rule.
    pub fn advance(&mut self, stepper: &mut dyn Stepper, step: f64) -> Result<()> {
        check_finite_scalar("step", step)?;
        if step <= 0.0 {
            invalid!("step = {step:?} is not positive");
        }
        self.run(None, |_, run| stepper.advance(step, run))
    }

    /// Does `work` under the stopping rule, and keeps its report.
    pub(crate) fn run<T>(
        &mut self,
        load: Option<&[f64]>,
        work: impl FnOnce(&mut Self, &mut Run) -> Result<T>,
    ) -> Result<T> {
        let (monitor, guess) = (self.monitor.clone(), self.guess.clone());
        let team = &self.space.team();
        let in_step = monitor
            .as_deref()
            .map(|monitor| move |iteration, residual| team.defer(monitor(iteration, residual)));
        self.report = Report::default();
        let mut run = Run {
            progress: Progress::new(self.tolerance, self.max_iterations),
            guess: guess.as_deref(),
            load,
            iterate: None,
            statistics: Vec::new(),
            warning: None,
        };
        run.progress.monitor = in_step.as_ref().map(|monitor| monitor as _);
        let outcome = work(self, &mut run);
        self.report = Report {
            residuals: run.progress.residuals,
            iterate: run.iterate,
            statistics: run.statistics,
            warning: run.warning,
        };
        outcome
    }
}

fn check_unknowns(name: &str, values: &[f64], system: &dyn System) -> Result<()> {
    let (count, needed) = (values.len(), system.unknown_count());
    if count != needed {
        invalid!("{name} has {count} values, but there are {needed} unknowns");
    }
    check_finite(name, values)
}
