//! The settings that the discontinuous spaces add.

use std::ffi::c_int;

use super::settings::Value;
use super::solver::kw_solver;
use crate::Result;
use crate::capi::objects::boundary::{call, input, length, required};
use crate::error::invalid;
use crate::pde::dg::{Indicator, Options, Scheme, Tableau, Variant};

/// A `KW_DG`: how diffusion is discretised.
pub const KW_SETTING_DG_METHOD: c_int = 300;
/// The `sigma` of the penalty `sigma / |e|^beta` on a face `e`. By default the penalty is twice the bound for SIPG.
pub const KW_SETTING_PENALTY: c_int = 301;
/// The `sigma` on the boundary, if it differs.
pub const KW_SETTING_BOUNDARY_PENALTY: c_int = 302;
/// The `beta`. By default 1, and in three dimensions 1/2.
pub const KW_SETTING_PENALTY_POWER: c_int = 303;
/// The `sigma` of a penalty on jumps of the flux. For LDG it is that penalty itself. By default 0.
pub const KW_SETTING_FLUX_PENALTY: c_int = 304;
/// The first component of the vector that tilts the averages of LDG. By default 0.
pub const KW_SETTING_DRIFT_X: c_int = 305;
/// The second.
pub const KW_SETTING_DRIFT_Y: c_int = 306;
/// The third.
pub const KW_SETTING_DRIFT_Z: c_int = 307;
/// 1 builds an elliptic problem's Dirichlet data into the space. By default 0.
pub const KW_SETTING_STRONG_DIRICHLET: c_int = 308;
/// 1 upwinds the diffusive flux where the flow enters a cell of more than twice the diffusion. By default 0.
pub const KW_SETTING_UPWIND_DIFFUSION: c_int = 309;
/// A `KW_SCHEME` in time.
pub const KW_SETTING_SCHEME: c_int = 310;
/// The degree of `KW_SCHEME_GALERKIN`. By default 1.
pub const KW_SETTING_SCHEME_DEGREE: c_int = 311;
/// 1 limits slopes after each step. By default 0, but 1 for sequential steps in porous media.
pub const KW_SETTING_LIMITER: c_int = 312;
/// The change over half a cell up to which the limiter leaves a slope alone. By default 0.
pub const KW_SETTING_LIMITER_BOUND: c_int = 313;
/// On boxes, the share of a difference of means that it allows that change. By default 1, and 1/2 for two phases.
pub const KW_SETTING_LIMITER_FACTOR: c_int = 314;
/// 1 solves the two equations of two-phase flow together. By default 0.
pub const KW_SETTING_COUPLED: c_int = 315;
/// Makes patches refine themselves, up to this many cells.
pub const KW_SETTING_MAX_CELLS: c_int = 316;
/// Makes them refine themselves until the estimate of the error is this small.
pub const KW_SETTING_TARGET_ESTIMATE: c_int = 317;
/// The `KW_INDICATOR` by which cells are marked.
pub const KW_SETTING_INDICATOR: c_int = 318;
/// The share of the squared indicators that the marked cells hold. By default 1/2.
pub const KW_SETTING_MARKED_SHARE: c_int = 319;
/// 0 starts each round of refinement from zero, and not from the last solution. By default 1.
pub const KW_SETTING_CASCADING: c_int = 320;

/// Symmetric interior penalties. The default.
pub const KW_DG_SIPG: c_int = 1;
/// Incomplete ones.
pub const KW_DG_IIPG: c_int = 2;
/// Nonsymmetric ones.
pub const KW_DG_NIPG: c_int = 3;
/// The local discontinuous Galerkin method, for Poisson's equation.
pub const KW_DG_LDG: c_int = 4;

/// Backward Euler. The default.
pub const KW_SCHEME_BACKWARD_EULER: c_int = 1;
/// Forward Euler.
pub const KW_SCHEME_FORWARD_EULER: c_int = 2;
/// Crank-Nicolson, with the data at the middle of the step.
pub const KW_SCHEME_CRANK_NICOLSON: c_int = 3;
/// The classical Runge-Kutta method of order 4.
pub const KW_SCHEME_RK4: c_int = 4;
/// The strong-stability-preserving one of three stages.
pub const KW_SCHEME_SSP3: c_int = 5;
/// Discontinuous Galerkin in time.
pub const KW_SCHEME_GALERKIN: c_int = 6;

/// The residual in a cell with the jumps on its faces. It estimates the error, and is the default.
pub const KW_INDICATOR_RESIDUAL: c_int = 1;
/// Randrianarivony's, for patches. It ignores the jumps, so it is good for marking but no estimate.
pub const KW_INDICATOR_INTERIOR: c_int = 2;

pub(super) const INDICATORS: &[(c_int, Indicator)] = &[
    (KW_INDICATOR_RESIDUAL, Indicator::Residual),
    (KW_INDICATOR_INTERIOR, Indicator::Interior),
];

const VARIANTS: &[(c_int, Variant)] = &[
    (KW_DG_SIPG, Variant::Symmetric),
    (KW_DG_IIPG, Variant::Incomplete),
    (KW_DG_NIPG, Variant::Nonsymmetric),
    (KW_DG_LDG, Variant::Local),
];

fn scheme(value: Value) -> Result<Scheme> {
    let schemes = [
        (KW_SCHEME_BACKWARD_EULER, &Scheme::BackwardEuler),
        (KW_SCHEME_FORWARD_EULER, &Scheme::ForwardEuler),
        (KW_SCHEME_CRANK_NICOLSON, &Scheme::CrankNicolson),
        (KW_SCHEME_RK4, &Scheme::RungeKutta4),
        (KW_SCHEME_SSP3, &Scheme::StrongStability3),
        (KW_SCHEME_GALERKIN, &Scheme::Galerkin),
    ];
    Ok(value.one_of(&schemes)?.cloned().unwrap_or_default())
}

fn up_to(value: Value, most: f64) -> Result<Option<f64>> {
    match value.between(f64::NEG_INFINITY, f64::INFINITY)? {
        Some(value) if !(0.0..=most).contains(&value) => {
            invalid!("value = {value:?} is not in 0..{most:e}")
        }
        value => Ok(value),
    }
}

pub(super) fn set(options: &mut Options, setting: c_int, value: Value) -> Result<()> {
    let (flag, size) = (
        value.whole(0..=1).map(|flag| flag.map(|flag| flag == 1)),
        up_to(value, 1e50),
    );
    let drift = value.between(-1e50, 1e50).map(|drift| drift.unwrap_or(0.0));
    match setting {
        KW_SETTING_DG_METHOD => options.variant = value.one_of(VARIANTS)?.unwrap_or_default(),
        KW_SETTING_PENALTY => options.penalty = size?,
        KW_SETTING_BOUNDARY_PENALTY => options.boundary_penalty = size?,
        KW_SETTING_PENALTY_POWER => options.penalty_power = up_to(value, 10.0)?,
        KW_SETTING_FLUX_PENALTY => options.flux_penalty = size?.filter(|&penalty| penalty > 0.0),
        KW_SETTING_DRIFT_X => options.drift[0] = drift?,
        KW_SETTING_DRIFT_Y => options.drift[1] = drift?,
        KW_SETTING_DRIFT_Z => options.drift[2] = drift?,
        KW_SETTING_STRONG_DIRICHLET => options.is_strong = flag? == Some(true),
        KW_SETTING_UPWIND_DIFFUSION => options.upwinds_diffusion = flag? == Some(true),
        KW_SETTING_SCHEME => options.scheme = scheme(value)?,
        KW_SETTING_SCHEME_DEGREE => options.time_degree = value.whole(0..=10)?,
        KW_SETTING_LIMITER => options.limits = flag?,
        KW_SETTING_LIMITER_BOUND => options.limiter_bound = size?,
        KW_SETTING_LIMITER_FACTOR => options.limiter_factor = up_to(value, 1.0)?,
        KW_SETTING_COUPLED => options.is_coupled = flag? == Some(true),
        KW_SETTING_MAX_CELLS => options.max_cells = value.whole(1..=1 << 28)?,
        KW_SETTING_TARGET_ESTIMATE => {
            options.target_estimate = value.between(0.0, f64::INFINITY)?
        }
        KW_SETTING_INDICATOR => options.indicator = value.one_of(INDICATORS)?.unwrap_or_default(),
        KW_SETTING_MARKED_SHARE => options.marked_share = value.between(0.0, 1.0)?,
        _ => options.starts_afresh = flag? == Some(false),
    }
    Ok(())
}

/// Makes the scheme in time the Runge-Kutta method with Butcher's matrix `a`, row by row, the weights `b` and the nodes
/// `c`. It may be implicit, and has at most 32 stages.
///
/// # Safety
/// `a` has `stages * stages` values, and the others `stages`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_solver_set_tableau(
    solver: Option<&mut kw_solver>,
    stages: usize,
    a: *const f64,
    b: *const f64,
    c: *const f64,
) -> c_int {
    call("kw_solver_set_tableau", || {
        // SAFETY: the contract above.
        let (a, b, c) = unsafe {
            (
                input("a", a, length("a", [stages; 2])?)?,
                input("b", b, stages)?,
                input("c", c, stages)?,
            )
        };
        required("solver", solver)?.0.settings.dg.scheme =
            Scheme::Given(Tableau::butcher(a, b, c)?);
        Ok(())
    })
}
