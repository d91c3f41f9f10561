//! Fits of one variable with free knots, to a function, and with a shape.

use std::ffi::{c_int, c_void};

use super::boundary::{call, choice, give, input, length, natural, optional, required};
use super::callback::{self, kw_function};
use super::forms::axis_from;
use super::spline::kw_spline;
use super::status::KW_WARNING_TARGET;
use crate::fit::placement::Placement;
use crate::fit::projection::project;
use crate::fit::shape::{self, Condition, Norm};
use crate::fit::tensor::Fit;
use crate::spline::Spline;
use crate::{Result, memory};

/// Powell's scheme: split each interval whose residuals show a trend.
pub const KW_PLACE_TREND: c_int = 1;
/// De Boor and Rice's: move each knot to its best place, then bisect the worst interval.
pub const KW_PLACE_DESCENT: c_int = 2;
/// De Boor's: give each interval an equal share of the estimated error.
pub const KW_PLACE_EQUIDISTRIBUTION: c_int = 3;

/// The sum of the sizes of the weighted residuals.
pub const KW_NORM_L1: c_int = 1;
/// The largest of them.
pub const KW_NORM_MAXIMUM: c_int = 2;

type Data<'a> = (&'a [f64], &'a [f64], Option<&'a [f64]>);

/// # Safety
/// Each array is null or has `count` values.
pub(super) unsafe fn data<'a>(
    count: usize,
    x: *const f64,
    y: *const f64,
    weights: *const f64,
) -> Result<Data<'a>> {
    // SAFETY: the contract above.
    unsafe {
        Ok((
            input("x", x, count)?,
            input("y", y, count)?,
            optional("weights", weights, count)?,
        ))
    }
}

/// Hands over a fit, and warns if it is short of its target.
pub(super) fn give_fit(
    fit: Fit,
    target: f64,
    handle: &mut *mut kw_spline,
) -> Option<(c_int, String)> {
    let Fit { spline, report } = fit;
    give(
        kw_spline {
            spline,
            report: Some(report),
        },
        handle,
    );
    let text = || {
        format!(
            "the residual sum is {:?}, and the target {target:?}",
            report.residual
        )
    };
    report.shortfall.map(|_| (KW_WARNING_TARGET, text()))
}

fn give_with_size(
    (spline, size): (Spline, f64),
    handle: &mut *mut kw_spline,
    place: Option<&mut f64>,
) {
    give(spline.into(), handle);
    if let Some(place) = place {
        *place = size;
    }
}

/// Least squares on knots that a `KW_PLACE` scheme moves and adds, from those given up to `max_knots` in all,
/// until the residual sum is at most `target`. If it stays above, the result is `KW_WARNING_TARGET`, except that
/// `KW_PLACE_TREND` with a target of 0 is content once no trend is left. `weights` may be null.
///
/// # Safety
/// `knots` has `knot_count` values, the ends included. `x`, `y` and `weights` have `count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_curve_fit_free_knots(
    scheme: c_int,
    degree: c_int,
    knot_count: usize,
    knots: *const f64,
    count: usize,
    x: *const f64,
    y: *const f64,
    weights: *const f64,
    target: f64,
    max_knots: usize,
    spline: Option<&mut *mut kw_spline>,
) -> c_int {
    call("kw_curve_fit_free_knots", || {
        let schemes = [
            (KW_PLACE_TREND, Placement::Trend),
            (KW_PLACE_DESCENT, Placement::Descent),
            (KW_PLACE_EQUIDISTRIBUTION, Placement::Equidistribution),
        ];
        let (scheme, handle) = (
            choice("scheme", scheme, &schemes)?,
            required("spline", spline)?,
        );
        // SAFETY: the contract above.
        let (axis, data) = unsafe {
            (
                axis_from(degree, knot_count, knots)?,
                data(count, x, y, weights)?,
            )
        };
        Ok(give_fit(
            scheme.fit(&axis, data, target, max_knots)?,
            target,
            handle,
        ))
    })
}

/// The spline on these knots with the least integral of its squared difference from a function. The root of
/// that integral goes to `distance`, unless that is null. Each piece takes a Gauss rule of `rule_points`, which
/// is at least `degree+1`, or 0 for `degree+17`.
///
/// # Safety
/// `knots` has `knot_count` values, and `function` can be called with `context`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_curve_fit_function(
    degree: c_int,
    knot_count: usize,
    knots: *const f64,
    rule_points: usize,
    function: kw_function,
    context: *mut c_void,
    spline: Option<&mut *mut kw_spline>,
    distance: Option<&mut f64>,
) -> c_int {
    call("kw_curve_fit_function", || {
        let handle = required("spline", spline)?;
        // SAFETY: the contract above.
        let (axis, function) = unsafe {
            (
                axis_from(degree, knot_count, knots)?,
                callback::function(function, context)?,
            )
        };
        let rule_points = callback::rule_points(rule_points, axis.knots().degree());
        give_with_size(project(&axis, rule_points, function)?, handle, distance);
        Ok(())
    })
}

/// The spline on these knots whose weighted residuals have the least `KW_NORM`, which goes to `size`. Condition
/// `i` keeps derivative `derivatives[i]` between `limits[2i]` and `limits[2i+1]`, which may be infinite, from
/// `intervals[2i]` to `intervals[2i+1]`, which may be equal. If no spline meets them all, the result is
/// `KW_ERROR_INFEASIBLE`. `weights` and `size` may be null.
///
/// # Safety
/// `knots` has `knot_count` values, the ends included. `x`, `y` and `weights` have `count`. `derivatives` has
/// `condition_count`, and `intervals` and `limits` twice that.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_curve_fit_shape(
    norm: c_int,
    degree: c_int,
    knot_count: usize,
    knots: *const f64,
    count: usize,
    x: *const f64,
    y: *const f64,
    weights: *const f64,
    condition_count: usize,
    derivatives: *const c_int,
    intervals: *const f64,
    limits: *const f64,
    spline: Option<&mut *mut kw_spline>,
    size: Option<&mut f64>,
) -> c_int {
    call("kw_curve_fit_shape", || {
        let norm = choice(
            "norm",
            norm,
            &[(KW_NORM_L1, Norm::L1), (KW_NORM_MAXIMUM, Norm::Maximum)],
        )?;
        let (handle, ends) = (
            required("spline", spline)?,
            length("limits", [condition_count, 2])?,
        );
        // SAFETY: the contract above.
        let (axis, data, derivatives, intervals, limits) = unsafe {
            (
                axis_from(degree, knot_count, knots)?,
                data(count, x, y, weights)?,
                input("derivatives", derivatives, condition_count)?,
                input("intervals", intervals, ends)?,
                input("limits", limits, ends)?,
            )
        };
        let mut conditions = memory::with_capacity(condition_count)?;
        for (i, &derivative) in derivatives.iter().enumerate() {
            conditions.push(Condition {
                derivative: natural(format_args!("derivatives[{i}]"), derivative)?,
                interval: (intervals[2 * i], intervals[2 * i + 1]),
                limits: (limits[2 * i], limits[2 * i + 1]),
            });
        }
        give_with_size(shape::fit(&axis, data, norm, &conditions)?, handle, size);
        Ok(())
    })
}
