//! Functions that the caller supplies.

use std::ffi::{c_int, c_void};

use super::boundary::required;
use crate::error::check_finite_scalar;
use crate::{Error, Result};

/// A function of one variable, called for a batch of points. It sets `values[i]` for each of the `count`
/// points `x[i]` and returns 0, or returns anything else to stop with `KW_ERROR_STOPPED`.
#[allow(non_camel_case_types)]
pub type kw_function = Option<
    unsafe extern "C" fn(
        context: *mut c_void,
        count: usize,
        x: *const f64,
        values: *mut f64,
    ) -> c_int,
>;

/// Turns a callback's result and values into an outcome.
pub fn checked(result: c_int, x: &[f64], values: &[f64]) -> Result<()> {
    if result != 0 {
        return Err(Error::Stopped(result));
    }
    x.iter().zip(values).try_for_each(|(x, &value)| {
        check_finite_scalar(format_args!("the callback's value at {x:?}"), value)
    })
}

/// A callback as a closure that fills `values` for the points `x`.
///
/// # Safety
/// `function` is null or can be called with `context` for as long as the result lives.
pub unsafe fn function(
    function: kw_function,
    context: *mut c_void,
) -> Result<impl FnMut(&[f64], &mut [f64]) -> Result<()>> {
    let function = required("function", function)?;
    Ok(move |x: &[f64], values: &mut [f64]| {
        let values = &mut values[..x.len()];
        // SAFETY: the contract above; both arrays have this length.
        let result = unsafe { function(context, x.len(), x.as_ptr(), values.as_mut_ptr()) };
        checked(result, x, values)
    })
}

/// The Gauss points on each piece of a spline of this degree, where 0 asks for enough for a smooth function.
pub fn rule_points(given: usize, degree: usize) -> usize {
    if given == 0 { degree + 17 } else { given }
}
