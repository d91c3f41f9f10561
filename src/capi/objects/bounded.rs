//! B-splines and splines at a point, from either side and with error bounds.

use std::ffi::c_int;

use super::boundary::{call, choice, input, length, natural, output, required};
use super::spline::kw_spline;
use crate::Result;
use crate::error::{check_finite, check_finite_scalar, invalid};
use crate::spline::Knots;
use crate::spline::bounded::{
    Bounded, Scaling, Scheme, Side, bspline_by_differences, single_bspline,
};

/// At a knot, the limit from above. At an end of the domain either side gives the one limit there is.
pub const KW_SIDE_RIGHT: c_int = 0;
/// The limit from below.
pub const KW_SIDE_LEFT: c_int = 1;

/// B-splines that add up to 1.
pub const KW_SCALING_UNIT_SUM: c_int = 0;
/// Each divided by the length of its support, so that its integral is `1/(degree+1)`.
pub const KW_SCALING_BY_SUPPORT: c_int = 1;

/// A spline summed by repeated convex combinations of its coefficients, which has the smaller bound.
pub const KW_SUM_COMBINATIONS: c_int = 0;
/// Summed as coefficients times B-splines.
pub const KW_SUM_BASIS: c_int = 1;

fn side_from(code: c_int) -> Result<Side> {
    choice(
        "side",
        code,
        &[(KW_SIDE_RIGHT, Side::Right), (KW_SIDE_LEFT, Side::Left)],
    )
}

fn scaling_from(code: c_int) -> Result<Scaling> {
    choice(
        "scaling",
        code,
        &[
            (KW_SCALING_UNIT_SUM, Scaling::UnitSum),
            (KW_SCALING_BY_SUPPORT, Scaling::BySupport),
        ],
    )
}

/// The knots and the span of a point. Only the knots that shape its B-splines are checked.
fn locate(knots: &[f64], degree: c_int, x: f64, side: c_int) -> Result<(Knots<'_>, usize)> {
    let knots = Knots::new(knots, natural("degree", degree)?)?;
    let (start, end) = knots.domain();
    check_finite("the domain", &[start, end])?;
    knots.check_inside("x", x)?;
    let span = knots.span_on(side_from(side)?, x);
    for i in span - knots.degree()..=span + knots.degree() {
        check_finite_scalar(format_args!("knots[{i}]"), knots.at(i))?;
        check_finite_scalar(format_args!("knots[{}]", i + 1), knots.at(i + 1))?;
        if knots.at(i + 1) < knots.at(i) || (i == span && knots.is_empty_span(span)) {
            invalid!(
                "knots[{}] = {:?} is not above knots[{i}] = {:?}",
                i + 1,
                knots.at(i + 1),
                knots.at(i)
            );
        }
    }
    Ok((knots, span))
}

/// The `degree+1` B-splines that can differ from zero at `x`, and the index of the `first`. Each is within
/// its entry of `bounds`, which may be null, of the exact value.
///
/// # Safety
/// `knots` has `knot_count` values. `values` and `bounds` have room for `degree+1`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_bspline_values(
    degree: c_int,
    knot_count: usize,
    knots: *const f64,
    x: f64,
    side: c_int,
    scaling: c_int,
    first: Option<&mut usize>,
    values: *mut f64,
    bounds: *mut f64,
) -> c_int {
    call("kw_bspline_values", || {
        // SAFETY: the contract above.
        let (knots, span) = locate(
            unsafe { input("knots", knots, knot_count) }?,
            degree,
            x,
            side,
        )?;
        let (first, scaling, order) = (
            required("first", first)?,
            scaling_from(scaling)?,
            knots.order(),
        );
        let wanted = if bounds.is_null() { 0 } else { order };
        // SAFETY: the contract above.
        let (values, bounds) = unsafe {
            (
                output("values", values, order)?,
                output("bounds", bounds, wanted)?,
            )
        };
        *first = span - knots.degree();
        knots.bounded_basis(span, x, scaling, values);
        if x.is_nan() {
            values.fill(x);
        }
        for (bound, value) in bounds.iter_mut().zip(values) {
            *bound = scaling.relative_bound(order) * *value;
        }
        Ok(())
    })
}

/// A derivative at `x` of the `degree+1` B-splines that can differ from zero there, and the index of the `first`.
///
/// # Safety
/// `knots` has `knot_count` values, and `values` has room for `degree+1`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_bspline_derivatives(
    degree: c_int,
    knot_count: usize,
    knots: *const f64,
    x: f64,
    side: c_int,
    derivative: c_int,
    first: Option<&mut usize>,
    values: *mut f64,
) -> c_int {
    call("kw_bspline_derivatives", || {
        // SAFETY: the contract above.
        let (knots, span) = locate(
            unsafe { input("knots", knots, knot_count) }?,
            degree,
            x,
            side,
        )?;
        let (first, derivative) = (
            required("first", first)?,
            natural("derivative", derivative)?,
        );
        // SAFETY: the contract above.
        let values = unsafe { output("values", values, knots.order()) }?;
        *first = span - knots.degree();
        match derivative {
            _ if x.is_nan() => values.fill(x),
            _ if derivative > knots.degree() => values.fill(0.0),
            _ => knots.derivative_weights(span, x, derivative, values),
        }
        Ok(())
    })
}

fn store(found: Bounded, value: Option<&mut f64>, bound: Option<&mut f64>) -> Result<()> {
    *required("value", value)? = found.value;
    if let Some(bound) = bound {
        *bound = found.bound;
    }
    Ok(())
}

/// The one B-spline with these `degree+2` knots, at any `x`, and a `bound` on its error unless that is null.
///
/// # Safety
/// `knots` has `degree+2` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_bspline_single(
    degree: c_int,
    knots: *const f64,
    x: f64,
    side: c_int,
    scaling: c_int,
    value: Option<&mut f64>,
    bound: Option<&mut f64>,
) -> c_int {
    call("kw_bspline_single", || {
        // SAFETY: the contract above.
        let knots = unsafe { input("knots", knots, natural("degree", degree)? + 2) }?;
        store(
            single_bspline(knots, x, scaling_from(scaling)?, side_from(side)?)?,
            value,
            bound,
        )
    })
}

/// As `kw_bspline_single` with `KW_SCALING_BY_SUPPORT`, but as a divided difference over distinct knots. That is
/// unstable: this is only for seeing how many digits a code that does so can lose.
///
/// # Safety
/// `knots` has `degree+2` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_bspline_by_differences(
    degree: c_int,
    knots: *const f64,
    x: f64,
    value: Option<&mut f64>,
    bound: Option<&mut f64>,
) -> c_int {
    call("kw_bspline_by_differences", || {
        // SAFETY: the contract above.
        let knots = unsafe { input("knots", knots, natural("degree", degree)? + 2) }?;
        store(bspline_by_differences(knots, x)?, value, bound)
    })
}

/// A derivative of a spline of one variable at points of its domain, from one side, summed in a `KW_SUM` way.
/// Each value is within its entry of `bounds`, which may be null, of the exact one.
///
/// # Safety
/// `x` has `count` values. `values` and `bounds` have room for `count` times the components.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_spline_evaluate_bounded(
    spline: Option<&kw_spline>,
    derivative: c_int,
    side: c_int,
    sum: c_int,
    count: usize,
    x: *const f64,
    values: *mut f64,
    bounds: *mut f64,
) -> c_int {
    call("kw_spline_evaluate_bounded", || {
        let curve = required("spline", spline)?.spline.as_curve()?;
        let (derivative, side) = (natural("derivative", derivative)?, side_from(side)?);
        let scheme = choice(
            "sum",
            sum,
            &[
                (KW_SUM_COMBINATIONS, Scheme::Combinations),
                (KW_SUM_BASIS, Scheme::Basis),
            ],
        )?;
        let (components, total) = (
            curve.components(),
            length("values", [count, curve.components()])?,
        );
        let wanted = if bounds.is_null() { 0 } else { total };
        // SAFETY: the contract above.
        let (x, values, bounds) = unsafe {
            (
                input("x", x, count)?,
                output("values", values, total)?,
                output("bounds", bounds, wanted)?,
            )
        };
        for (i, &x) in x.iter().enumerate() {
            curve.knots().check_inside(format_args!("x[{i}]"), x)?;
        }
        for (at, value) in values.iter_mut().enumerate() {
            let found = curve.bounded(
                at % components,
                derivative,
                (x[at / components], side),
                scheme,
            );
            store(found, Some(value), bounds.get_mut(at))?;
        }
        Ok(())
    })
}
