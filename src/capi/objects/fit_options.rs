//! The choices for making a spline from data.

use std::ffi::c_int;

use super::boundary::{self, call, give, input, natural, required};
use super::spline::{axes_from, layout_from};
use crate::error::invalid;
use crate::fit::tensor::{AxisOptions, End, FitOptions, Method};
use crate::{Result, memory};

/// An end of an axis.
pub const KW_END_LOWER: c_int = 0;
/// An end of an axis.
pub const KW_END_UPPER: c_int = 1;
/// Both ends of an axis.
pub const KW_END_BOTH: c_int = -1;

/// An end condition for interpolation: the nearest points are not knots. This is the default.
pub const KW_END_CONDITION_NOT_A_KNOT: c_int = 0;
/// An end condition for interpolation at degree `k`: the `k/2` derivatives above order `k/2` are zero.
pub const KW_END_CONDITION_NATURAL: c_int = 1;

/// Options for interpolation and approximation. One set can make any number of splines, from any number
/// of threads. Each setter takes one axis or `KW_ALL_AXES`, and changes nothing if it fails.
#[allow(non_camel_case_types)]
pub struct kw_fit {
    pub(super) options: FitOptions,
}

/// Makes options for `dimension` variables: cubic, not periodic, one component, `KW_LAYOUT_C`, least squares.
#[unsafe(no_mangle)]
pub extern "C" fn kw_fit_new(dimension: usize, fit: Option<&mut *mut kw_fit>) -> c_int {
    call("kw_fit_new", || {
        give(
            kw_fit {
                options: FitOptions::new(dimension)?,
            },
            required("fit", fit)?,
        );
        Ok(())
    })
}

/// Makes an independent copy.
#[unsafe(no_mangle)]
pub extern "C" fn kw_fit_clone(fit: Option<&kw_fit>, copy: Option<&mut *mut kw_fit>) -> c_int {
    call("kw_fit_clone", || {
        give(
            kw_fit {
                options: required("fit", fit)?.options.try_clone()?,
            },
            required("copy", copy)?,
        );
        Ok(())
    })
}

/// Frees options.
///
/// # Safety
/// `fit` is null, or is not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_fit_free(fit: *mut kw_fit) {
    // SAFETY: the contract above.
    unsafe { boundary::free(fit) }
}

/// Changes a copy, and keeps it only if it passes the checks.
fn change(
    function: &str,
    fit: Option<&mut kw_fit>,
    change: impl FnOnce(&mut FitOptions) -> Result<()>,
) -> c_int {
    call(function, || {
        let kept = &mut required("fit", fit)?.options;
        let mut options = kept.try_clone()?;
        change(&mut options)?;
        options.check().map(|()| *kept = options)
    })
}

fn change_axes(
    function: &str,
    fit: Option<&mut kw_fit>,
    axis: c_int,
    set: impl Fn(&mut AxisOptions) -> Result<()>,
) -> c_int {
    change(function, fit, |options| {
        let axes = axes_from(axis, options.axes.len())?;
        options.axes[axes].iter_mut().try_for_each(set)
    })
}

pub(super) fn ends_from(end: c_int) -> Result<std::ops::Range<usize>> {
    match end {
        KW_END_LOWER => Ok(0..1),
        KW_END_UPPER => Ok(1..2),
        KW_END_BOTH => Ok(0..2),
        _ => invalid!("end = {end} is not a KW_END value"),
    }
}

/// Sets the number of values at each point.
#[unsafe(no_mangle)]
pub extern "C" fn kw_fit_set_component_count(fit: Option<&mut kw_fit>, components: usize) -> c_int {
    change("kw_fit_set_component_count", fit, |options| {
        options.components = components;
        Ok(())
    })
}

/// Sets the `KW_LAYOUT` of the values. Weights and masks on a grid run in the same order.
#[unsafe(no_mangle)]
pub extern "C" fn kw_fit_set_layout(fit: Option<&mut kw_fit>, layout: c_int) -> c_int {
    change("kw_fit_set_layout", fit, |options| {
        layout_from(layout).map(|layout| options.layout = layout)
    })
}

/// Sets the degree, from 0 to 127.
#[unsafe(no_mangle)]
pub extern "C" fn kw_fit_set_degree(fit: Option<&mut kw_fit>, axis: c_int, degree: c_int) -> c_int {
    change_axes("kw_fit_set_degree", fit, axis, |axis| {
        natural("degree", degree).map(|degree| axis.degree = degree)
    })
}

/// Makes the spline repeat with the domain as its period, or not. Points may then lie in any period. A grid
/// line at the end of the period is ignored if there is one at its start.
#[unsafe(no_mangle)]
pub extern "C" fn kw_fit_set_periodic(
    fit: Option<&mut kw_fit>,
    axis: c_int,
    periodic: c_int,
) -> c_int {
    change_axes("kw_fit_set_periodic", fit, axis, |axis| {
        axis.is_periodic = periodic != 0;
        Ok(())
    })
}

/// Sets the domain, which is otherwise the range of the data.
#[unsafe(no_mangle)]
pub extern "C" fn kw_fit_set_domain(
    fit: Option<&mut kw_fit>,
    axis: c_int,
    lower: f64,
    upper: f64,
) -> c_int {
    change_axes("kw_fit_set_domain", fit, axis, |axis| {
        axis.domain = Some((lower, upper));
        Ok(())
    })
}

/// Fixes the `count` interior knots, which lie strictly inside the domain in ascending order. They may
/// repeat, except for smoothing. A null pointer with `count` 0 leaves the choice to the fit again.
///
/// # Safety
/// `knots` has `count` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_fit_set_knots(
    fit: Option<&mut kw_fit>,
    axis: c_int,
    count: usize,
    knots: *const f64,
) -> c_int {
    change_axes("kw_fit_set_knots", fit, axis, |axis| {
        // SAFETY: the contract above.
        let given = memory::copied(unsafe { input("knots", knots, count) }?)?;
        axis.knots = (!knots.is_null()).then_some(given);
        Ok(())
    })
}

/// Limits the number of interior knots that smoothing may choose.
#[unsafe(no_mangle)]
pub extern "C" fn kw_fit_set_max_knots(
    fit: Option<&mut kw_fit>,
    axis: c_int,
    count: usize,
) -> c_int {
    change_axes("kw_fit_set_max_knots", fit, axis, |axis| {
        axis.max_knots = count;
        Ok(())
    })
}

/// Sets a `KW_END_CONDITION` for interpolation at a `KW_END`.
#[unsafe(no_mangle)]
pub extern "C" fn kw_fit_set_end_condition(
    fit: Option<&mut kw_fit>,
    axis: c_int,
    end: c_int,
    condition: c_int,
) -> c_int {
    change_axes("kw_fit_set_end_condition", fit, axis, |axis| {
        axis.ends[ends_from(end)?].fill(match condition {
            KW_END_CONDITION_NOT_A_KNOT => End::NotAKnot,
            KW_END_CONDITION_NATURAL => End::Natural,
            _ => invalid!("condition = {condition} is not a KW_END_CONDITION value"),
        });
        Ok(())
    })
}

/// Gives an interpolant of degree `k` the `k/2` derivatives from `first_order` on at a `KW_END`: for a
/// cubic, the slope (1) or the second derivative (2). For each order in turn, `values` has one value for
/// each component, or else an array over the face that is laid out like the data.
///
/// # Safety
/// `values` has `count` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_fit_set_end_derivatives(
    fit: Option<&mut kw_fit>,
    axis: c_int,
    end: c_int,
    first_order: c_int,
    count: usize,
    values: *const f64,
) -> c_int {
    change_axes("kw_fit_set_end_derivatives", fit, axis, |axis| {
        // SAFETY: the contract above.
        let (first_order, values) = (natural("first_order", first_order)?, unsafe {
            input("values", values, count)
        }?);
        ends_from(end)?.try_for_each(|end| {
            memory::copied(values).map(|values| {
                axis.ends[end] = End::Derivatives {
                    first_order,
                    values,
                }
            })
        })
    })
}

fn set_method(function: &str, fit: Option<&mut kw_fit>, method: Method) -> c_int {
    change(function, fit, |options| {
        options.method = method;
        Ok(())
    })
}

/// Approximates by least squares on the given knots. An axis without any gets a polynomial.
#[unsafe(no_mangle)]
pub extern "C" fn kw_fit_set_least_squares(fit: Option<&mut kw_fit>) -> c_int {
    set_method("kw_fit_set_least_squares", fit, Method::LeastSquares)
}

/// Approximates by the smoothest spline whose sum of squared weighted residuals is `target`, to within
/// 0.01%, choosing knots on the axes that have none given. If a polynomial comes as close, that is the fit.
#[unsafe(no_mangle)]
pub extern "C" fn kw_fit_set_target(fit: Option<&mut kw_fit>, target: f64) -> c_int {
    set_method("kw_fit_set_target", fit, Method::Target(target))
}

/// Approximates with as much smoothing as generalised cross-validation finds best.
#[unsafe(no_mangle)]
pub extern "C" fn kw_fit_set_cross_validation(fit: Option<&mut kw_fit>) -> c_int {
    set_method("kw_fit_set_cross_validation", fit, Method::CrossValidation)
}
