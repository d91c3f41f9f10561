//! Eigenvalues and their modes.

use std::ffi::c_int;
use std::sync::Arc;

use super::field::kw_field;
use super::make;
use super::problem::kw_problem;
use super::settings::Value;
use super::solver::{both, kw_solver, warning};
use crate::Result;
use crate::capi::objects::boundary::{call, check_room, free, give, hand_over, output, required};
use crate::linalg::lanczos::Reorthogonalisation;
use crate::pde::{Modes, Problem, Solver};

/// A `KW_ORTHOGONALITY`, for the search for eigenvalues.
pub const KW_SETTING_ORTHOGONALITY: c_int = 100;
/// 0 if eigenvalues are wanted without their modes, which saves the memory. By default 1.
pub const KW_SETTING_KEEP_MODES: c_int = 101;

/// Every Lanczos vector is made orthogonal to all before it. The default.
pub const KW_ORTHOGONALITY_FULL: c_int = 1;
/// Only to the Ritz vectors that have half converged.
pub const KW_ORTHOGONALITY_SELECTIVE: c_int = 2;
/// To all, but only when an estimate says that half the digits are lost.
pub const KW_ORTHOGONALITY_PARTIAL: c_int = 3;
/// To none. Spurious Ritz values are recognised and dropped.
pub const KW_ORTHOGONALITY_NONE: c_int = 4;

pub(super) fn reorthogonalisation(value: Value) -> Result<Reorthogonalisation> {
    let meanings = [
        (KW_ORTHOGONALITY_FULL, Reorthogonalisation::Full),
        (KW_ORTHOGONALITY_SELECTIVE, Reorthogonalisation::Selective),
        (KW_ORTHOGONALITY_PARTIAL, Reorthogonalisation::Partial),
        (KW_ORTHOGONALITY_NONE, Reorthogonalisation::None),
    ];
    value.one_of(&meanings).map(Option::unwrap_or_default)
}

/// Eigenvalues in ascending order, each as often as its multiplicity, with their modes. It never changes.
#[allow(non_camel_case_types)]
#[derive(Clone)]
pub struct kw_modes(Arc<Modes>);

/// Hands over what `find` finds, and returns the solver's warning.
fn search(
    function: &str,
    solver: Option<&mut kw_solver>,
    problem: Option<&kw_problem>,
    modes: Option<&mut *mut kw_modes>,
    find: impl FnOnce(&mut Solver, &Problem) -> Result<Modes>,
) -> c_int {
    call(function, || {
        let modes = required("modes", modes)?;
        let (solver, problem) = both(solver, problem)?;
        give(kw_modes(Arc::new(find(solver, problem)?)), modes);
        Ok(warning(solver))
    })
}

/// The lowest `count` eigenvalues of a symmetric problem: its source is replaced by the eigenvalue times the solution,
/// and its boundary data by zeros.
#[unsafe(no_mangle)]
pub extern "C" fn kw_modes_lowest(
    solver: Option<&mut kw_solver>,
    problem: Option<&kw_problem>,
    count: usize,
    modes: Option<&mut *mut kw_modes>,
) -> c_int {
    search(
        "kw_modes_lowest",
        solver,
        problem,
        modes,
        |solver, problem| solver.lowest_modes(problem, count),
    )
}

/// As `kw_modes_lowest`, for every eigenvalue from `lower` to `upper`. There may be none.
#[unsafe(no_mangle)]
pub extern "C" fn kw_modes_within(
    solver: Option<&mut kw_solver>,
    problem: Option<&kw_problem>,
    lower: f64,
    upper: f64,
    modes: Option<&mut *mut kw_modes>,
) -> c_int {
    search(
        "kw_modes_within",
        solver,
        problem,
        modes,
        |solver, problem| solver.modes_within(problem, lower, upper),
    )
}

/// Another handle to the same modes.
#[unsafe(no_mangle)]
pub extern "C" fn kw_modes_clone(
    modes: Option<&kw_modes>,
    copy: Option<&mut *mut kw_modes>,
) -> c_int {
    make("kw_modes_clone", "copy", copy, || {
        required("modes", modes).cloned()
    })
}

/// The number of eigenvalues. A null pointer gives 0.
#[unsafe(no_mangle)]
pub extern "C" fn kw_modes_count(modes: Option<&kw_modes>) -> usize {
    modes.map_or(0, |modes| modes.0.values().len())
}

/// The eigenvalues.
///
/// # Safety
/// `values` has room for `capacity` of them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_modes_values(
    modes: Option<&kw_modes>,
    values: *mut f64,
    capacity: usize,
) -> c_int {
    call("kw_modes_values", || {
        // SAFETY: the contract above.
        unsafe {
            hand_over(
                "values",
                required("modes", modes)?.0.values(),
                values,
                capacity,
                None,
            )
        }
    })
}

/// How far each eigenvalue can be from one of the matrices, apart from rounding. The error of the space comes on top.
///
/// # Safety
/// `values` has room for `capacity` of them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_modes_bounds(
    modes: Option<&kw_modes>,
    values: *mut f64,
    capacity: usize,
) -> c_int {
    call("kw_modes_bounds", || {
        // SAFETY: the contract above.
        unsafe {
            hand_over(
                "values",
                required("modes", modes)?.0.bounds(),
                values,
                capacity,
                None,
            )
        }
    })
}

/// For each eigenvalue, the size of its cluster. Neighbours are in one if they differ by no more than their bounds and
/// `tolerance` times their size.
///
/// # Safety
/// `sizes` has room for `capacity` of them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_modes_multiplicities(
    modes: Option<&kw_modes>,
    tolerance: f64,
    sizes: *mut usize,
    capacity: usize,
) -> c_int {
    call("kw_modes_multiplicities", || {
        let found = required("modes", modes)?.0.multiplicities(tolerance)?;
        check_room(found.len(), capacity, &mut 0)?;
        // SAFETY: the contract above.
        unsafe { output("sizes", sizes, found.len()) }.map(|sizes| sizes.copy_from_slice(&found))
    })
}

/// The mode of an eigenvalue, counted from 0. Modes are orthonormal in the mass matrix; those of buckling, in the stiffness.
#[unsafe(no_mangle)]
pub extern "C" fn kw_modes_field(
    modes: Option<&kw_modes>,
    index: usize,
    field: Option<&mut *mut kw_field>,
) -> c_int {
    make("kw_modes_field", "field", field, || {
        required("modes", modes)?.0.field(index).map(kw_field)
    })
}

/// Frees it. Null is allowed.
///
/// # Safety
/// It is not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_modes_free(modes: *mut kw_modes) {
    // SAFETY: the contract above.
    unsafe { free(modes) }
}
