//! Discontinuous Galerkin methods.

use std::ffi::{c_int, c_void};
use std::sync::Arc;

use super::batch::{kw_coefficient, optional_coefficient};
use super::dg_settings::INDICATORS;
use super::field::kw_field;
use super::make;
use super::mesh::kw_mesh;
use super::problem::kw_problem;
use super::solver::{both, kw_solver};
use super::space::{kw_space, make_space};
use crate::capi::objects::boundary::{call, choice, hand_over, input, natural, optional, required};
use crate::error::check_finite_scalar;
use crate::memory;
use crate::pde::dg::{DiscontinuousSpace, Piecewise, Polynomials, Steady};

/// On quadrilaterals and hexahedra, the polynomials of a total degree in the physical coordinates.
pub const KW_POLYNOMIALS_TOTAL: c_int = 0;
/// Those of a degree in each reference coordinate.
pub const KW_POLYNOMIALS_TENSOR: c_int = 1;

/// Polynomials on each cell of a mesh, with no ties between cells. `count` is 1, for one choice throughout, or the number
/// of cells. Degrees are from 0 to 20. Each of `polynomials` is a `KW_POLYNOMIALS`; null asks for total degrees.
///
/// # Safety
/// Each array has `count` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_space_discontinuous(
    mesh: Option<&kw_mesh>,
    count: usize,
    degrees: *const c_int,
    polynomials: *const c_int,
    space: Option<&mut *mut kw_space>,
) -> c_int {
    make_space("kw_space_discontinuous", space, || {
        let kinds = [
            (KW_POLYNOMIALS_TOTAL, Polynomials::Total),
            (KW_POLYNOMIALS_TENSOR, Polynomials::Tensor),
        ];
        // SAFETY: the contract above.
        let (degrees, polynomials) = unsafe {
            (
                input("degrees", degrees, count)?,
                optional("polynomials", polynomials, count)?,
            )
        };
        let mut elements = memory::with_capacity(count)?;
        for (i, &degree) in degrees.iter().enumerate() {
            let kind = polynomials.map_or(KW_POLYNOMIALS_TOTAL, |given| given[i]);
            elements.push((
                natural(format_args!("degrees[{i}]"), degree)?,
                choice("polynomials", kind, &kinds)?,
            ));
        }
        DiscontinuousSpace::new(required("mesh", mesh)?.0.clone(), &elements)
    })
}

/// `count` of a discontinuous field's components as a field, from number `first` on, counted from 0.
#[unsafe(no_mangle)]
pub extern "C" fn kw_field_select_components(
    field: Option<&kw_field>,
    first: usize,
    count: usize,
    result: Option<&mut *mut kw_field>,
) -> c_int {
    make("kw_field_select_components", "result", result, || {
        Ok(kw_field(Arc::new(
            Piecewise::of(&*required("field", field)?.0)?.select(first, count)?,
        )))
    })
}

/// For each cell, how rough a scalar discontinuous field is there: its `KW_INDICATOR_RESIDUAL` as a solution of Laplace's
/// equation, without the boundary. `count`, unless null, gets their number.
///
/// # Safety
/// `values` has room for `capacity` of them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_field_roughness(
    field: Option<&kw_field>,
    values: *mut f64,
    capacity: usize,
    count: Option<&mut usize>,
) -> c_int {
    call("kw_field_roughness", || {
        let found = Piecewise::of(&*required("field", field)?.0)?.roughness()?;
        // SAFETY: the contract above.
        unsafe { hand_over("values", &found, values, capacity, count) }
    })
}

/// What leaves the first cell of each face of `kw_mesh_faces`, so that each cell balances exactly: the flux of a scalar,
/// the volume of a fluid, or minus the force on a solid for one axis after another. `count`, unless null, gets their number.
///
/// # Safety
/// `values` has room for `capacity` of them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_solver_face_fluxes(
    solver: Option<&mut kw_solver>,
    problem: Option<&kw_problem>,
    field: Option<&kw_field>,
    values: *mut f64,
    capacity: usize,
    count: Option<&mut usize>,
) -> c_int {
    call("kw_solver_face_fluxes", || {
        let ((solver, problem), field) = (both(solver, problem)?, &*required("field", field)?.0);
        let found = Steady::of(solver.system(problem)?)?.fluxes(problem, field)?;
        // SAFETY: the contract above.
        unsafe { hand_over("values", &found, values, capacity, count) }
    })
}

/// A `KW_INDICATOR` of the error of an elliptic problem's solution, for each cell. `count`, unless null, gets their number.
///
/// # Safety
/// `values` has room for `capacity` of them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_solver_indicators(
    solver: Option<&mut kw_solver>,
    problem: Option<&kw_problem>,
    field: Option<&kw_field>,
    kind: c_int,
    values: *mut f64,
    capacity: usize,
    count: Option<&mut usize>,
) -> c_int {
    call("kw_solver_indicators", || {
        let ((solver, problem), field) = (both(solver, problem)?, &*required("field", field)?.0);
        let found = Steady::of(solver.system(problem)?)?.indicators(
            problem,
            field,
            choice("kind", kind, INDICATORS)?,
        )?;
        // SAFETY: the contract above.
        unsafe { hand_over("values", &found, values, capacity, count) }
    })
}

/// The energy norm of an elliptic problem, penalised jumps included, of a field less a function that gives its value and
/// then its gradient, or of the field itself if that is null.
///
/// # Safety
/// The function can be called with `context`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_solver_energy_distance(
    solver: Option<&mut kw_solver>,
    problem: Option<&kw_problem>,
    field: Option<&kw_field>,
    function: kw_coefficient,
    context: *mut c_void,
    result: Option<&mut f64>,
) -> c_int {
    call("kw_solver_energy_distance", || {
        let ((solver, problem), field, result) = (
            both(solver, problem)?,
            &*required("field", field)?.0,
            required("result", result)?,
        );
        // SAFETY: the contract above.
        let other = unsafe { optional_coefficient(1 + field.dimension(), function, context) }?;
        Steady::of(solver.system(problem)?)?
            .energy_distance(problem, field, other.as_ref())
            .map(|value| *result = value)
    })
}

/// A discontinuous field with its slopes limited, by the solver's bound and factor. A transport problem, unless null, says
/// what flows in at `time`.
#[unsafe(no_mangle)]
pub extern "C" fn kw_solver_limit(
    solver: Option<&kw_solver>,
    problem: Option<&kw_problem>,
    field: Option<&kw_field>,
    time: f64,
    result: Option<&mut *mut kw_field>,
) -> c_int {
    make("kw_solver_limit", "result", result, || {
        check_finite_scalar("time", time)?;
        let (options, field) = (
            &required("solver", solver)?.0.settings.dg,
            Piecewise::of(&*required("field", field)?.0)?,
        );
        Ok(kw_field(Arc::new(field.limited(
            options,
            problem.map(|problem| &problem.0),
            time,
        )?)))
    })
}
