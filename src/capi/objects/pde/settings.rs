//! The options of a solver.

use std::ffi::c_int;
use std::ops::RangeInclusive;

use super::dg_settings::{self, KW_SETTING_CASCADING, KW_SETTING_DG_METHOD};
use super::modes::{KW_SETTING_KEEP_MODES, KW_SETTING_ORTHOGONALITY, reorthogonalisation};
use super::solver::kw_solver;
use super::tensor_settings::{self, KW_SETTING_POST_STEPS, KW_SETTING_ZERO_MEAN};
use super::web_settings::{self, KW_SETTING_EDGE_SPACING, KW_SETTING_FILL};
use crate::Result;
use crate::capi::objects::boundary::{call, choice, required};
use crate::error::{check_finite_scalar, invalid};
use crate::pde::{Cycle, Method, Preconditioning, Smoother, Solver};

/// The residual, relative to the load, at which an iteration stops. By default 1e-10.
pub const KW_SETTING_TOLERANCE: c_int = 1;
/// The iterations after which it gives up. By default 1000.
pub const KW_SETTING_MAX_ITERATIONS: c_int = 2;
/// A `KW_METHOD`.
pub const KW_SETTING_METHOD: c_int = 3;
/// A `KW_PRECONDITIONER`.
pub const KW_SETTING_PRECONDITIONER: c_int = 4;
/// The steps after which GMRES starts afresh. By default 40 on tensor spaces, 60 on weighted ones and 100 on meshes.
pub const KW_SETTING_RESTART: c_int = 5;
/// The Gauss points along each axis of a cell.
pub const KW_SETTING_RULE_POINTS: c_int = 6;
/// The share of the domain on which a fully nonlinear equation may fail to be elliptic at its solution. By default 0.
pub const KW_SETTING_NON_ELLIPTIC_SHARE: c_int = 200;
/// The levels of multigrid or of continuation, the finest included.
pub const KW_SETTING_LEVELS: c_int = 7;
/// A `KW_CYCLE`.
pub const KW_SETTING_CYCLE: c_int = 8;
/// A `KW_SMOOTHER`.
pub const KW_SETTING_SMOOTHER: c_int = 9;
/// The steps of the smoother before the coarse correction.
pub const KW_SETTING_SWEEPS_BEFORE: c_int = 10;
/// Its steps after it.
pub const KW_SETTING_SWEEPS_AFTER: c_int = 11;
/// The weight of Jacobi's method, or the factor of over-relaxation.
pub const KW_SETTING_RELAXATION: c_int = 12;

/// A factorisation.
pub const KW_METHOD_DIRECT: c_int = 1;
/// The preconditioner alone, again and again: multigrid as a solver.
pub const KW_METHOD_STATIONARY: c_int = 2;
/// Conjugate gradients.
pub const KW_METHOD_CG: c_int = 3;
/// Conjugate gradients that allow a nonlinear preconditioner.
pub const KW_METHOD_FLEXIBLE_CG: c_int = 4;
/// GMRES.
pub const KW_METHOD_GMRES: c_int = 5;

pub(super) const METHODS: &[(c_int, Method)] = &[
    (KW_METHOD_DIRECT, Method::Direct),
    (KW_METHOD_STATIONARY, Method::Stationary),
    (KW_METHOD_CG, Method::Cg),
    (KW_METHOD_FLEXIBLE_CG, Method::FlexibleCg),
    (KW_METHOD_GMRES, Method::Gmres),
];

/// No preconditioner.
pub const KW_PRECONDITIONER_NONE: c_int = 1;
/// The diagonal.
pub const KW_PRECONDITIONER_JACOBI: c_int = 2;
/// One multigrid cycle.
pub const KW_PRECONDITIONER_MULTIGRID: c_int = 3;
/// One cycle for the Laplacian that is closest to the operator.
pub const KW_PRECONDITIONER_LAPLACE_MULTIGRID: c_int = 4;
/// The inverse of that Laplacian, by fast diagonalisation.
pub const KW_PRECONDITIONER_DIAGONALISATION: c_int = 5;
/// A Gauss-Seidel sweep, and one back.
pub const KW_PRECONDITIONER_SSOR: c_int = 6;
/// For edge elements, relaxation and solves in auxiliary spaces by turns.
pub const KW_PRECONDITIONER_AUXILIARY: c_int = 7;
/// The sum of the two, which suits plain CG.
pub const KW_PRECONDITIONER_ADDITIVE_AUXILIARY: c_int = 8;

const PRECONDITIONERS: &[(c_int, Preconditioning)] = &[
    (KW_PRECONDITIONER_NONE, Preconditioning::None),
    (KW_PRECONDITIONER_JACOBI, Preconditioning::Jacobi),
    (KW_PRECONDITIONER_MULTIGRID, Preconditioning::Multigrid),
    (
        KW_PRECONDITIONER_LAPLACE_MULTIGRID,
        Preconditioning::LaplaceMultigrid,
    ),
    (
        KW_PRECONDITIONER_DIAGONALISATION,
        Preconditioning::Diagonalisation,
    ),
    (KW_PRECONDITIONER_SSOR, Preconditioning::Ssor),
    (KW_PRECONDITIONER_AUXILIARY, Preconditioning::Auxiliary),
    (
        KW_PRECONDITIONER_ADDITIVE_AUXILIARY,
        Preconditioning::AdditiveAuxiliary,
    ),
];

/// Each level turns to the next once.
pub const KW_CYCLE_V: c_int = 1;
/// Each level turns to the next twice.
pub const KW_CYCLE_W: c_int = 2;
/// From the coarsest level up, with a V cycle on each. For weighted splines and basins.
pub const KW_CYCLE_FULL: c_int = 100;
/// Up or down as the residuals say. For weighted splines and basins.
pub const KW_CYCLE_DYNAMIC: c_int = 101;

const CYCLES: &[(c_int, Cycle)] = &[
    (KW_CYCLE_V, Cycle::V),
    (KW_CYCLE_W, Cycle::W),
    (KW_CYCLE_FULL, Cycle::Full),
    (KW_CYCLE_DYNAMIC, Cycle::Dynamic),
];

/// Weighted Jacobi.
pub const KW_SMOOTHER_JACOBI: c_int = 1;
/// Gauss-Seidel in the order of the unknowns.
pub const KW_SMOOTHER_GAUSS_SEIDEL: c_int = 2;
/// Gauss-Seidel by whole rings of a round domain, or by lines along the first axis of another.
pub const KW_SMOOTHER_RINGS: c_int = 3;
/// Chebyshev steps with a preconditioner from the symbol of the operator.
pub const KW_SMOOTHER_GLT: c_int = 4;
/// A multiple of the residual. This and the next three are for weighted splines and basins.
pub const KW_SMOOTHER_RICHARDSON: c_int = 100;
/// Gauss-Seidel forwards and then backwards.
pub const KW_SMOOTHER_SSOR: c_int = 101;
/// The same by colours, which threads can share.
pub const KW_SMOOTHER_COLOURED_SSOR: c_int = 102;
/// An incomplete factorisation, for indefinite matrices.
pub const KW_SMOOTHER_ILU: c_int = 103;

const SMOOTHERS: &[(c_int, Smoother)] = &[
    (KW_SMOOTHER_JACOBI, Smoother::Jacobi),
    (KW_SMOOTHER_RICHARDSON, Smoother::Richardson),
    (KW_SMOOTHER_SSOR, Smoother::Ssor),
    (KW_SMOOTHER_COLOURED_SSOR, Smoother::ColouredSsor),
    (KW_SMOOTHER_ILU, Smoother::Ilu),
    (KW_SMOOTHER_GAUSS_SEIDEL, Smoother::GaussSeidel),
    (KW_SMOOTHER_RINGS, Smoother::Rings),
    (KW_SMOOTHER_GLT, Smoother::Glt),
];

/// The value of a setting, or `None` for its default.
#[derive(Clone, Copy)]
pub(super) struct Value(Option<f64>);

impl Value {
    /// A number strictly between two others.
    pub(super) fn between(self, low: f64, high: f64) -> Result<Option<f64>> {
        match self.0 {
            Some(value) if value <= low || value >= high => {
                invalid!("value = {value:?} is not between {low:?} and {high:?}")
            }
            value => Ok(value),
        }
    }

    pub(super) fn whole(self, range: RangeInclusive<usize>) -> Result<Option<usize>> {
        match self.0 {
            Some(value)
                if value != (value as usize) as f64 || !range.contains(&(value as usize)) =>
            {
                invalid!(
                    "value = {value:?} is not a whole number in {}..{}",
                    range.start(),
                    range.end()
                )
            }
            value => Ok(value.map(|value| value as usize)),
        }
    }

    pub(super) fn one_of<T: Copy>(self, meanings: &[(c_int, T)]) -> Result<Option<T>> {
        let code = self.whole(0..=c_int::MAX as usize)?;
        code.map(|code| choice("value", code as c_int, meanings))
            .transpose()
    }
}

fn set(solver: &mut Solver, setting: c_int, value: Value) -> Result<()> {
    let settings = &mut solver.settings;
    match setting {
        KW_SETTING_TOLERANCE => {
            solver.tolerance = value.between(0.0, 1.0)?.unwrap_or(Solver::TOLERANCE)
        }
        KW_SETTING_MAX_ITERATIONS => {
            solver.max_iterations = value
                .whole(0..=c_int::MAX as usize)?
                .unwrap_or(Solver::MAX_ITERATIONS);
        }
        KW_SETTING_METHOD => settings.method = value.one_of(METHODS)?,
        KW_SETTING_PRECONDITIONER => settings.preconditioning = value.one_of(PRECONDITIONERS)?,
        KW_SETTING_RESTART => settings.restart = value.whole(1..=10_000)?,
        KW_SETTING_RULE_POINTS => settings.rule_points = value.whole(1..=64)?,
        KW_SETTING_NON_ELLIPTIC_SHARE => settings.non_elliptic_share = value.between(0.0, 1.0)?,
        KW_SETTING_LEVELS => settings.levels = value.whole(1..=40)?,
        KW_SETTING_CYCLE => settings.cycle = value.one_of(CYCLES)?,
        KW_SETTING_SMOOTHER => settings.smoother = value.one_of(SMOOTHERS)?,
        KW_SETTING_SWEEPS_BEFORE => settings.sweeps_before = value.whole(0..=1000)?,
        KW_SETTING_SWEEPS_AFTER => settings.sweeps_after = value.whole(0..=1000)?,
        KW_SETTING_RELAXATION => settings.relaxation = value.between(0.0, 2.0)?,
        KW_SETTING_POST_STEPS..=KW_SETTING_ZERO_MEAN => {
            tensor_settings::set(&mut settings.tensor, setting, value)?
        }
        KW_SETTING_FILL..=KW_SETTING_EDGE_SPACING => web_settings::set(settings, setting, value)?,
        KW_SETTING_DG_METHOD..=KW_SETTING_CASCADING => {
            dg_settings::set(&mut settings.dg, setting, value)?
        }
        KW_SETTING_ORTHOGONALITY => {
            solver.lanczos.reorthogonalisation = reorthogonalisation(value)?
        }
        KW_SETTING_KEEP_MODES => solver.lanczos.keeps_vectors = value.whole(0..=1)? != Some(0),
        _ => invalid!("setting = {setting} is none of the constants for it"),
    }
    Ok(())
}

/// Gives a `KW_SETTING` a value: a number, or one of the constants that it names. A space ignores the settings of
/// methods that are not in use.
#[unsafe(no_mangle)]
pub extern "C" fn kw_solver_set(
    solver: Option<&mut kw_solver>,
    setting: c_int,
    value: f64,
) -> c_int {
    call("kw_solver_set", || {
        check_finite_scalar("value", value)?;
        set(
            &mut required("solver", solver)?.0,
            setting,
            Value(Some(value)),
        )
    })
}

/// Gives a `KW_SETTING` its default again.
#[unsafe(no_mangle)]
pub extern "C" fn kw_solver_reset(solver: Option<&mut kw_solver>, setting: c_int) -> c_int {
    call("kw_solver_reset", || {
        set(&mut required("solver", solver)?.0, setting, Value(None))
    })
}
