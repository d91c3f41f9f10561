//! Problems in time.

use std::ffi::c_int;

use super::field::kw_field;
use super::make;
use super::problem::kw_problem;
use super::solver::{kw_solver, warning};
use crate::capi::objects::boundary::{call, free, required};
use crate::pde::Stepper;

/// A solution that moves through time. One thread at a time may use it.
#[allow(non_camel_case_types)]
pub struct kw_stepper(pub(super) Box<dyn Stepper>);

/// A stepper that stands at `time` with the problem's `KW_TERM_INITIAL`. It copies the problem and the solver's settings.
#[unsafe(no_mangle)]
pub extern "C" fn kw_stepper_new(
    solver: Option<&kw_solver>,
    problem: Option<&kw_problem>,
    time: f64,
    stepper: Option<&mut *mut kw_stepper>,
) -> c_int {
    make("kw_stepper_new", "stepper", stepper, || {
        required("solver", solver)?
            .0
            .stepper(&required("problem", problem)?.0, time)
            .map(kw_stepper)
    })
}

/// Moves on by a positive `step`. The solver gives the tolerance and the monitor, and gets the report. After an error
/// the stepper stands where it did.
#[unsafe(no_mangle)]
pub extern "C" fn kw_stepper_advance(
    stepper: Option<&mut kw_stepper>,
    solver: Option<&mut kw_solver>,
    step: f64,
) -> c_int {
    call("kw_stepper_advance", || {
        let solver = &mut required("solver", solver)?.0;
        solver.advance(&mut *required("stepper", stepper)?.0, step)?;
        Ok(warning(solver))
    })
}

/// Where it stands. A null pointer gives NaN.
#[unsafe(no_mangle)]
pub extern "C" fn kw_stepper_time(stepper: Option<&kw_stepper>) -> f64 {
    stepper.map_or(f64::NAN, |stepper| stepper.0.time())
}

/// The solution at that time.
#[unsafe(no_mangle)]
pub extern "C" fn kw_stepper_field(
    stepper: Option<&kw_stepper>,
    field: Option<&mut *mut kw_field>,
) -> c_int {
    make("kw_stepper_field", "field", field, || {
        required("stepper", stepper)?.0.field().map(kw_field)
    })
}

/// Frees it. Null is allowed.
///
/// # Safety
/// It is not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_stepper_free(stepper: *mut kw_stepper) {
    // SAFETY: the contract above.
    unsafe { free(stepper) }
}
