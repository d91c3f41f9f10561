//! Solves with an assembled matrix as the settings say: directly, by multigrid, or by a Krylov method around it.

use std::sync::Arc;

use super::levels::{Ladder, Levels, inverse_diagonal};
use super::smoothers::Sweeps;
use crate::linalg::krylov::{Acceleration, Krylov, Progress};
use crate::linalg::lanczos::Pencil;
use crate::linalg::sparse::{Csr, Direct, Place};
use crate::linalg::vectors::{add_multiple, dot};
use crate::pde::multigrid::{Dynamic, Hierarchy, Multigrid};
use crate::pde::{Cycle, Method, Preconditioning, Run, Settings, Smoother, Statistic};
use crate::{Error, Result, memory};

/// The steps after which GMRES starts afresh by default.
const RESTART: usize = 60;

/// The settings, with what one implies for the others.
#[derive(Clone)]
pub struct Plan(Settings);

impl Plan {
    /// Any choice that concerns multigrid asks for it.
    pub fn new(settings: &Settings, prefers_multigrid: bool) -> Self {
        let mut settings = settings.clone();
        let is_iterative = settings.cycle.is_some()
            || settings.smoother.is_some()
            || settings.preconditioning.is_some();
        if settings.method.is_none() && !is_iterative && !prefers_multigrid {
            settings.method = Some(Method::Direct);
        }
        Self(settings)
    }

    pub fn is_direct(&self) -> bool {
        self.0.method == Some(Method::Direct)
    }

    fn acceleration(&self, is_symmetric: bool) -> Acceleration {
        let gmres = self.0.acceleration(Method::Gmres, RESTART);
        match (self.0.method, self.0.cycle) {
            (Some(method), _) => self.0.acceleration(method, RESTART),
            (None, Some(Cycle::Dynamic)) => Acceleration::None,
            (None, Some(Cycle::Full)) => gmres,
            _ if is_symmetric
                && self.0.sweeps_before == self.0.sweeps_after
                && self.0.smoother != Some(Smoother::Ilu) =>
            {
                Acceleration::Cg
            }
            _ => gmres,
        }
    }

    fn multigrid(&self, matrix: Arc<Csr>, ladder: &Ladder) -> Result<Preconditioner> {
        let (settings, cycle) = (&self.0, self.0.cycle.unwrap_or(Cycle::V));
        let is_dynamic = cycle == Cycle::Dynamic;
        let smoother = match (settings.smoother, ladder.smoother) {
            (None, Smoother::GaussSeidel) if is_dynamic => Smoother::Jacobi,
            (chosen, default) => chosen.unwrap_or(default),
        };
        let count = match smoother {
            _ if is_dynamic => 5,
            Smoother::Ssor | Smoother::ColouredSsor | Smoother::Ilu => 1,
            _ => 2,
        };
        let sweeps = Sweeps {
            smoother,
            before: settings
                .sweeps_before
                .unwrap_or(count)
                .max(usize::from(is_dynamic)),
            after: settings.sweeps_after.unwrap_or(count),
            relaxation: settings.relaxation.unwrap_or(1.0),
            fill: settings.fill.unwrap_or(0),
        };
        let mut first_tolerances = Vec::from_iter(
            ladder
                .accuracies
                .iter()
                .map(|error| settings.first_tolerance.unwrap_or(0.01) * error),
        );
        // The default must not ask for more digits than a residual has.
        first_tolerances[0] = settings
            .finest_tolerance
            .unwrap_or(first_tolerances[0].max(1e-13));
        let dynamic = Dynamic {
            sweeps: sweeps.before,
            stall_ratio: settings.stall_ratio.unwrap_or(0.8),
            first_tolerances,
            later_tolerance: settings.later_tolerance.unwrap_or(0.2),
            work_limit: settings.work_limit.unwrap_or(1e5),
        };
        let multigrid = Multigrid::new(
            Levels::new(matrix, ladder, sweeps)?,
            if cycle == Cycle::W { 2 } else { 1 },
        )?;
        Ok(Preconditioner::Multigrid(
            Box::new(multigrid),
            cycle,
            dynamic,
        ))
    }

    /// Makes an eigenvalue search iterate too. `condition` is about that of the stiffness matrix.
    pub fn serve(
        mut self,
        pencil: &mut Pencil,
        ladder: Ladder,
        tolerance: f64,
        condition: f64,
    ) -> Result<()> {
        let tolerance = (0.1 * tolerance).max(10.0 * f64::EPSILON * condition);
        let (stiffness, mass, scale) = (
            pencil.stiffness.copied()?,
            pencil.mass.copied()?,
            pencil.high_scale()?,
        );
        self.0.finest_tolerance.get_or_insert(tolerance);
        let kernel: Arc<[_]> = pencil
            .kernel
            .iter()
            .map(|vector| memory::copied(vector))
            .collect::<Result<_>>()?;
        pencil.inverter = Some(Box::new(move |shift| {
            let (mut plan, mut ladder) = (self.clone(), ladder.clone());
            if shift > 0.0 {
                // The matrix is indefinite, and a grid too coarse for the waves would correct them with the wrong sign.
                ladder
                    .transfers
                    .truncate((scale / (4.0 * shift)).log(4.0) as usize);
                plan.0.method = Some(Method::Gmres);
                plan.0.cycle = plan
                    .0
                    .cycle
                    .filter(|&cycle| cycle != Cycle::Dynamic)
                    .or(Some(Cycle::Full));
                plan.0.smoother.get_or_insert(Smoother::Ilu);
                plan.0.restart.get_or_insert(200);
            }
            let matrix = Arc::new(Csr::combination(&[(1.0, &stiffness), (-shift, &mass)])?);
            let mut inverse = Inverse::new(matrix, &[], plan, &|| Ok(ladder.clone()))?;
            let kernel = Arc::clone(&kernel);
            Ok(Box::new(move |load, x| {
                // A singular system needs a load that is consistent to the last digit.
                let mut load = memory::copied(load)?;
                for null in kernel.iter().filter(|_| shift == 0.0) {
                    let share = dot(null, &load) / dot(null, null);
                    add_multiple(&mut load, -share, null);
                }
                x.fill(0.0);
                inverse
                    .solve_to(&load, x, &mut Progress::new(tolerance, 2000))
                    .map(drop)
            }))
        }));
        Ok(())
    }
}

enum Preconditioner {
    Diagonal(Vec<f64>),
    Multigrid(Box<Multigrid<Levels>>, Cycle, Dynamic),
}

impl Preconditioner {
    fn apply(&mut self, residual: &[f64], correction: &mut [f64]) -> Result<()> {
        match self {
            Self::Diagonal(scales) => {
                correction
                    .iter_mut()
                    .zip(residual.iter().zip(scales))
                    .for_each(|(slot, (value, scale))| *slot = value * *scale);
                Ok(())
            }
            Self::Multigrid(multigrid, Cycle::Full, _) => {
                multigrid.full_cycle(residual, correction)
            }
            Self::Multigrid(multigrid, Cycle::Dynamic, dynamic) => {
                correction.fill(0.0);
                dynamic.first_tolerances.fill(dynamic.later_tolerance);
                multigrid
                    .dynamic_cycle(dynamic, residual, correction, &mut Progress::steps(0))
                    .map(drop)
            }
            Self::Multigrid(multigrid, ..) => multigrid.cycle(residual, correction),
        }
    }
}

enum Way {
    Direct(Direct),
    Iterative(Acceleration, Preconditioner, Krylov),
}

pub struct Inverse {
    matrix: Arc<Csr>,
    way: Way,
}

impl Inverse {
    pub fn new(
        matrix: Arc<Csr>,
        places: &[Place],
        plan: Plan,
        ladder: &dyn Fn() -> Result<Ladder>,
    ) -> Result<Self> {
        let is_symmetric = matrix.is_symmetric()?;
        let way = if plan.is_direct() {
            Way::Direct(
                match is_symmetric.then(|| Direct::cholesky_at(&matrix, places)) {
                    Some(Err(Error::Singular)) => Direct::symmetric_at(&matrix, places),
                    factors => factors.unwrap_or_else(|| Direct::lu(&matrix)),
                }?,
            )
        } else {
            let preconditioner = match plan.0.preconditioning {
                Some(Preconditioning::None) => {
                    Preconditioner::Diagonal(memory::filled(matrix.rows, 1.0)?)
                }
                Some(Preconditioning::Jacobi) => {
                    Preconditioner::Diagonal(inverse_diagonal(&matrix)?)
                }
                None | Some(Preconditioning::Multigrid) => {
                    plan.multigrid(matrix.clone(), &ladder()?)?
                }
                #[allow(unreachable_patterns)]
                Some(other) => crate::error::invalid!("this space has no preconditioner {other:?}"),
            };
            Way::Iterative(
                plan.acceleration(is_symmetric),
                preconditioner,
                Krylov::default(),
            )
        };
        Ok(Self { matrix, way })
    }

    /// An iteration starts from `x`, and leaves its last iterate there.
    pub fn solve(&mut self, load: &[f64], x: &mut [f64], run: &mut Run) -> Result<()> {
        if let Way::Iterative(_, Preconditioner::Multigrid(multigrid, ..), _) = &self.way {
            run.statistics
                .push((Statistic::Levels, multigrid.hierarchy.depth() as f64));
        }
        let work = self.solve_to(load, x, &mut run.progress)?;
        run.statistics
            .extend(work.map(|work| (Statistic::Work, work)));
        Ok(())
    }

    /// Returns the work of a dynamic cycle.
    pub fn solve_to(
        &mut self,
        load: &[f64],
        x: &mut [f64],
        progress: &mut Progress,
    ) -> Result<Option<f64>> {
        match &mut self.way {
            Way::Direct(factors) => {
                x.copy_from_slice(load);
                factors.solve(x)?;
                x.iter()
                    .all(|value| value.is_finite())
                    .then_some(None)
                    .ok_or(Error::Singular)
            }
            Way::Iterative(
                Acceleration::None,
                Preconditioner::Multigrid(multigrid, Cycle::Dynamic, dynamic),
                _,
            ) => multigrid
                .dynamic_cycle(dynamic, load, x, progress)
                .map(Some),
            Way::Iterative(acceleration, preconditioner, krylov) => {
                let mut precondition = |residual: &[f64], correction: &mut [f64]| {
                    preconditioner.apply(residual, correction)
                };
                krylov
                    .solve(
                        *acceleration,
                        (&*self.matrix, &mut precondition),
                        load,
                        x,
                        progress,
                    )
                    .map(|()| None)
            }
        }
    }
}
