//! What fractional time needs beyond a stepper.

use super::field::kw_field;
use super::make;
use super::stepper::kw_stepper;
use crate::capi::objects::boundary::{call, input, output, required};
use crate::error::invalid;
use crate::pde::web::{Fractional, caputo};
use std::any::Any;
use std::ffi::c_int;

/// The times `end * (k / steps)^grading`, for `k` from 0 to `steps`. A `grading` of 0 means `2 / order`, with which a
/// fractional derivative of that order is of second order in time.
///
/// # Safety
/// `times` has room for `steps + 1` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_caputo_times(
    order: f64,
    end: f64,
    steps: usize,
    grading: f64,
    times: *mut f64,
) -> c_int {
    call("kw_caputo_times", || {
        // SAFETY: the contract above.
        caputo::graded_times(order, end, (grading != 0.0).then_some(grading), unsafe {
            output("times", times, steps.saturating_add(1))
        }?)
    })
}

/// The weights of the L2-1 sigma formula. Caputo's derivative, `order / 2` of the last step before its end, is the sum of
/// `weights[j]` times the change over the step whose length is `steps[j]`.
///
/// # Safety
/// Both arrays have `count` entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_caputo_weights(
    order: f64,
    count: usize,
    steps: *const f64,
    weights: *mut f64,
) -> c_int {
    call("kw_caputo_weights", || {
        // SAFETY: the contract above.
        let found = caputo::weights(order, unsafe { input("steps", steps, count) }?)?;
        // SAFETY: the contract above.
        unsafe { output("weights", weights, count) }.map(|weights| weights.copy_from_slice(&found))
    })
}

/// The second field of `KW_EQUATION_FRACTIONAL_BIHARMONIC`: `v = -laplace u`, as accurate as `u` itself.
#[unsafe(no_mangle)]
pub extern "C" fn kw_stepper_negative_laplacian(
    stepper: Option<&kw_stepper>,
    field: Option<&mut *mut kw_field>,
) -> c_int {
    make(
        "kw_stepper_negative_laplacian",
        "field",
        field,
        || match (&*required("stepper", stepper)?.0 as &dyn Any).downcast_ref::<Fractional>() {
            Some(stepper) => stepper.negative_laplacian().map(kw_field),
            None => invalid!("the stepper is not of the equation FractionalBiharmonic"),
        },
    )
}
