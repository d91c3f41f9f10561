//! Many data sets on one grid.

use super::boundary::{self, call, give, input, natural, required};
use super::fit::grid;
use super::fit_options::{ends_from, kw_fit};
use super::spline::kw_spline;
use crate::fit::tensor::Interpolator;
use std::ffi::c_int;

/// The factors for interpolating any number of data sets on one grid. Any number of threads may solve
/// with one.
#[allow(non_camel_case_types)]
pub struct kw_interpolator {
    interpolator: Interpolator,
}

/// Factorises for a grid given as for `kw_fit_interpolate`. The options are copied.
///
/// # Safety
/// `lines` holds those of each axis in turn.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_interpolator_new(
    fit: Option<&kw_fit>,
    counts: *const usize,
    lines: *const f64,
    interpolator: Option<&mut *mut kw_interpolator>,
) -> c_int {
    call("kw_interpolator_new", || {
        let (options, handle) = (
            &required("fit", fit)?.options,
            required("interpolator", interpolator)?,
        );
        // SAFETY: the contract above.
        let (lines, _) = unsafe { grid(options, counts, lines) }?;
        give(
            kw_interpolator {
                interpolator: options.interpolator(&lines[..options.axes.len()])?,
            },
            handle,
        );
        Ok(())
    })
}

/// Makes an independent copy.
#[unsafe(no_mangle)]
pub extern "C" fn kw_interpolator_clone(
    interpolator: Option<&kw_interpolator>,
    copy: Option<&mut *mut kw_interpolator>,
) -> c_int {
    call("kw_interpolator_clone", || {
        give(
            kw_interpolator {
                interpolator: required("interpolator", interpolator)?
                    .interpolator
                    .try_clone()?,
            },
            required("copy", copy)?,
        );
        Ok(())
    })
}

/// Frees an interpolator.
///
/// # Safety
/// `interpolator` is null, or is not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_interpolator_free(interpolator: *mut kw_interpolator) {
    // SAFETY: the contract above.
    unsafe { boundary::free(interpolator) }
}

/// Replaces the values given by `kw_fit_set_end_derivatives` at an end, for the data sets to come.
///
/// # Safety
/// `values` has `count` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_interpolator_set_end_values(
    interpolator: Option<&mut kw_interpolator>,
    axis: c_int,
    end: c_int,
    count: usize,
    values: *const f64,
) -> c_int {
    call("kw_interpolator_set_end_values", || {
        let interpolator = &mut required("interpolator", interpolator)?.interpolator;
        // SAFETY: the contract above.
        interpolator.set_end_values(natural("axis", axis)?, ends_from(end)?, unsafe {
            input("values", values, count)
        }?)
    })
}

/// Makes the spline that takes the `count` values of one data set.
///
/// # Safety
/// `values` has `count` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_interpolator_solve(
    interpolator: Option<&kw_interpolator>,
    count: usize,
    values: *const f64,
    spline: Option<&mut *mut kw_spline>,
) -> c_int {
    call("kw_interpolator_solve", || {
        let (interpolator, handle) = (
            &required("interpolator", interpolator)?.interpolator,
            required("spline", spline)?,
        );
        // SAFETY: the contract above.
        give(
            interpolator
                .solve(unsafe { input("values", values, count) }?)?
                .into(),
            handle,
        );
        Ok(())
    })
}
