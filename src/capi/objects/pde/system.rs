//! The matrices and vectors behind a solution.

use super::field::kw_field;
use super::make;
use super::problem::kw_problem;
use super::solver::{both, kw_solver};
use crate::capi::objects::algebra::{give_matrix, kw_matrix};
use crate::capi::objects::boundary::{call, choice, hand_over, input, required};
use crate::pde::MatrixKind;
use std::ffi::c_int;

/// The matrix of the equation.
pub const KW_MATRIX_SYSTEM: c_int = 1;

/// The inner products of the unknowns' functions.
pub const KW_MATRIX_MASS: c_int = 2;

/// For edge elements: from the scalar splines that vanish on the boundary to the unknowns of their gradients.
pub const KW_MATRIX_GRADIENT: c_int = 3;

/// For edge elements: from the unknowns to the coefficients of their curl.
pub const KW_MATRIX_CURL: c_int = 4;

const MATRICES: &[(c_int, MatrixKind)] = &[
    (KW_MATRIX_SYSTEM, MatrixKind::System),
    (KW_MATRIX_MASS, MatrixKind::Mass),
    (KW_MATRIX_GRADIENT, MatrixKind::Gradient),
    (KW_MATRIX_CURL, MatrixKind::Curl),
];

/// Sets a problem up, and gives the number of coefficients that its conditions leave free.
#[unsafe(no_mangle)]
pub extern "C" fn kw_solver_unknown_count(
    solver: Option<&mut kw_solver>,
    problem: Option<&kw_problem>,
    count: Option<&mut usize>,
) -> c_int {
    call("kw_solver_unknown_count", || {
        let ((solver, problem), count) = (both(solver, problem)?, required("count", count)?);
        solver
            .system(problem)
            .map(|system| *count = system.unknown_count())
    })
}

/// A `KW_MATRIX` of a problem, with a row and a column for each unknown.
#[unsafe(no_mangle)]
pub extern "C" fn kw_solver_matrix(
    solver: Option<&mut kw_solver>,
    problem: Option<&kw_problem>,
    kind: c_int,
    matrix: Option<&mut *mut kw_matrix>,
) -> c_int {
    call("kw_solver_matrix", || {
        let ((solver, problem), kind) = (both(solver, problem)?, choice("kind", kind, MATRICES)?);
        give_matrix(matrix, || {
            solver.system(problem)?.matrix(problem, kind)?.to_matrix()
        })
    })
}

/// The right-hand side of a problem, with the share of its boundary data: a value for each unknown.
///
/// # Safety
/// `values` has room for `capacity` of them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_solver_load(
    solver: Option<&mut kw_solver>,
    problem: Option<&kw_problem>,
    values: *mut f64,
    capacity: usize,
) -> c_int {
    call("kw_solver_load", || {
        let (solver, problem) = both(solver, problem)?;
        // SAFETY: the contract above.
        unsafe {
            hand_over(
                "values",
                &solver.system(problem)?.load(problem)?,
                values,
                capacity,
                None,
            )
        }
    })
}

/// The unknowns of a field of the solver's space.
///
/// # Safety
/// `values` has room for `capacity` of them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_solver_unknowns(
    solver: Option<&mut kw_solver>,
    problem: Option<&kw_problem>,
    field: Option<&kw_field>,
    values: *mut f64,
    capacity: usize,
) -> c_int {
    call("kw_solver_unknowns", || {
        let ((solver, problem), field) = (both(solver, problem)?, required("field", field)?);
        // SAFETY: the contract above.
        unsafe {
            hand_over(
                "values",
                &solver.system(problem)?.unknowns(&*field.0)?,
                values,
                capacity,
                None,
            )
        }
    })
}

/// The field with these unknowns, as another solver may have found them, and the problem's boundary data.
///
/// # Safety
/// `unknowns` has `count` entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_solver_field(
    solver: Option<&mut kw_solver>,
    problem: Option<&kw_problem>,
    count: usize,
    unknowns: *const f64,
    field: Option<&mut *mut kw_field>,
) -> c_int {
    make("kw_solver_field", "field", field, || {
        let (solver, problem) = both(solver, problem)?;
        // SAFETY: the contract above.
        solver
            .field(problem, unsafe { input("unknowns", unknowns, count) }?)
            .map(kw_field)
    })
}
