//! What the Fortran types need beyond the C interface. A pure Fortran function may write no argument,
//! so whatever writes one is a subroutine here, with its status last.

mod basis;
mod handle;
mod image;
mod ticket;

use std::ffi::{c_char, c_int};

use super::boundary::input;
use super::evaluation::{
    kw_spline_evaluate, kw_spline_evaluate_derivatives, kw_spline_evaluate_grid,
    kw_spline_integrate,
};
use super::fit::kw_spline_statistic;
use super::spline::kw_spline;
use super::spline_parts::{kw_spline_domain, kw_spline_knots};
use crate::capi::last_error;

/// Defines a function that stores the status of another, which takes a spline first.
macro_rules! subroutine {
    ($name:ident = $function:ident($($argument:ident: $type:ty),*)) => {
        /// # Safety
        /// As for the function that it calls.
        #[unsafe(no_mangle)]
        #[allow(unused_unsafe)]
        unsafe extern "C" fn $name(spline: Option<&kw_spline>, $($argument: $type,)* status: &mut c_int) {
            // SAFETY: the contract above.
            *status = unsafe { $function(spline, $($argument),*) };
        }
    };
}

subroutine!(kw_compat_spline_evaluate = kw_spline_evaluate(
    derivatives: *const c_int, count: usize, points: *const f64, values: *mut f64));
subroutine!(kw_compat_spline_evaluate_grid = kw_spline_evaluate_grid(
    derivatives: *const c_int, counts: *const usize, lines: *const f64, layout: c_int, values: *mut f64));
subroutine!(kw_compat_spline_evaluate_derivatives = kw_spline_evaluate_derivatives(
    count: usize, points: *const f64, values: *mut f64, gradients: *mut f64, hessians: *mut f64));
subroutine!(kw_compat_spline_integrate = kw_spline_integrate(
    lower: *const f64, upper: *const f64, integrals: *mut f64));
subroutine!(kw_compat_spline_knots = kw_spline_knots(axis: c_int, knots: *mut f64, capacity: usize));
subroutine!(kw_compat_spline_domain = kw_spline_domain(axis: c_int, lower: Option<&mut f64>, upper: Option<&mut f64>));
subroutine!(kw_compat_spline_statistic = kw_spline_statistic(statistic: c_int, value: Option<&mut f64>));

/// Records why the Fortran module refused a call.
///
/// # Safety
/// `text` has `len` characters.
#[unsafe(no_mangle)]
unsafe extern "C" fn kw_compat_set_error(text: *const c_char, len: usize) {
    // SAFETY: the contract above.
    if let Ok(text) = unsafe { input("text", text.cast::<u8>(), len) } {
        last_error::set(format_args!("{}", String::from_utf8_lossy(text)));
    }
}
