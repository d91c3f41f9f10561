//! Curves on knots that the caller fixes.

use std::ffi::c_int;

use super::boundary::{
    call, check_room, give, hand_over, input, natural, optional, output, required,
};
use super::forms::axis_from;
use super::spline::kw_spline;
use crate::error::invalid;
use crate::fit::given_knots::{self, Exterior};
use crate::spline::{Axis, Curve, turning};
use crate::{Result, memory};

/// The `degree` knots beyond each end lie on it. As a rule this is the best conditioned choice.
pub const KW_EXTERIOR_COINCIDENT: c_int = 0;
/// They are as far apart as the nearest interval is long.
pub const KW_EXTERIOR_END_INTERVAL: c_int = 1;
/// They are as far apart as the mean interval is long.
pub const KW_EXTERIOR_MEAN_INTERVAL: c_int = 2;

fn exterior_from(exterior: c_int) -> Result<Exterior> {
    match exterior {
        KW_EXTERIOR_COINCIDENT => Ok(Exterior::Coincident),
        KW_EXTERIOR_END_INTERVAL => Ok(Exterior::EndInterval),
        KW_EXTERIOR_MEAN_INTERVAL => Ok(Exterior::MeanInterval),
        _ => invalid!("exterior = {exterior} is not a KW_EXTERIOR value"),
    }
}

/// # Safety
/// `knots` has room for `capacity` values.
unsafe fn write_knots(axis: Axis, knots: *mut f64, capacity: usize) -> Result<()> {
    // SAFETY: the contract above.
    unsafe { hand_over("knots", axis.knots().values(), knots, capacity, None) }
}

fn plain_curve(spline: Option<&kw_spline>) -> Result<Curve<'_>> {
    let curve = required("spline", spline)?.spline.as_curve()?;
    if curve.components() != 1 {
        invalid!(
            "the spline has {} components, and this needs one",
            curve.components()
        );
    }
    Ok(curve)
}

/// Makes all `count + 2*degree` knots from `count` breaks, the two ends among them, by a `KW_EXTERIOR` rule.
///
/// # Safety
/// `breaks` has `count` values, and `knots` room for `capacity`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_curve_knots(
    degree: c_int,
    count: usize,
    breaks: *const f64,
    exterior: c_int,
    knots: *mut f64,
    capacity: usize,
) -> c_int {
    // SAFETY: the contract above.
    call("kw_curve_knots", || unsafe {
        let axis = given_knots::axis_from_breaks(
            input("breaks", breaks, count)?,
            natural("degree", degree)?,
            exterior_from(exterior)?,
        )?;
        write_knots(axis, knots, capacity)
    })
}

/// Makes the `count + degree + 1 + at_start + at_end` knots for interpolating at the increasing `x`, with that
/// many conditions (up to `degree/2`) at each end. They lie on the points for an odd degree, and between them for
/// an even one.
///
/// # Safety
/// `x` has `count` values, and `knots` room for `capacity`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_curve_interpolation_knots(
    degree: c_int,
    count: usize,
    x: *const f64,
    at_start: c_int,
    at_end: c_int,
    exterior: c_int,
    knots: *mut f64,
    capacity: usize,
) -> c_int {
    // SAFETY: the contract above.
    call("kw_curve_interpolation_knots", || unsafe {
        let conditions = [natural("at_start", at_start)?, natural("at_end", at_end)?];
        let axis = given_knots::interpolating_axis(
            input("x", x, count)?,
            natural("degree", degree)?,
            conditions,
            exterior_from(exterior)?,
        )?;
        write_knots(axis, knots, capacity)
    })
}

/// Tests the condition of Schoenberg and Whitney, for points in any order. The result is `KW_OK` if their
/// least-squares spline is unique, or else `KW_ERROR_TOO_FEW_POINTS` or `KW_ERROR_NOT_UNIQUE`. `weights` may be
/// null.
///
/// # Safety
/// `knots` has `knot_count` values, and `x` and `weights` have `count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_curve_check_uniqueness(
    degree: c_int,
    knot_count: usize,
    knots: *const f64,
    count: usize,
    x: *const f64,
    weights: *const f64,
) -> c_int {
    // SAFETY: the contract above.
    call("kw_curve_check_uniqueness", || unsafe {
        let axis = axis_from(degree, knot_count, knots)?;
        given_knots::check_uniqueness(
            &axis,
            input("x", x, count)?,
            optional("weights", weights, count)?,
        )
    })
}

/// Makes the spline that takes `y` at the increasing `x`, on `count + degree + 1` knots or, if `knots` is null,
/// on the usual ones. It is exact for values that are about `backward_error` away at most. `amplification` is the
/// greatest coefficient over the greatest value, and is large if the knots suit the points badly. Either may be null.
///
/// # Safety
/// `knots` has `knot_count` values, and `x` and `y` have `count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_curve_interpolate(
    degree: c_int,
    knot_count: usize,
    knots: *const f64,
    count: usize,
    x: *const f64,
    y: *const f64,
    spline: Option<&mut *mut kw_spline>,
    backward_error: Option<&mut f64>,
    amplification: Option<&mut f64>,
) -> c_int {
    call("kw_curve_interpolate", || {
        let (degree, handle) = (natural("degree", degree)?, required("spline", spline)?);
        // SAFETY: the contract above.
        let (knots, x, y) = unsafe {
            (
                optional("knots", knots, knot_count)?,
                input("x", x, count)?,
                input("y", y, count)?,
            )
        };
        let axis = match knots {
            Some(knots) => Axis::new(memory::copied(knots)?, degree)?,
            None => given_knots::interpolating_axis(x, degree, [0, 0], Exterior::Coincident)?,
        };
        let found = given_knots::interpolate(axis, x, y)?;
        *backward_error.unwrap_or(&mut 0.0) = found.backward_error;
        *amplification.unwrap_or(&mut 0.0) = found.amplification;
        give(found.spline.into(), handle);
        Ok(())
    })
}

/// Gets the `count` distinct knots of a curve's domain, and its second derivative just `before` and just `after`
/// each. At an end both are the inner one. The number of knots is always enough `capacity`.
///
/// # Safety
/// `breaks`, `before` and `after` have room for `capacity` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_spline_knot_curvatures(
    spline: Option<&kw_spline>,
    breaks: *mut f64,
    before: *mut f64,
    after: *mut f64,
    capacity: usize,
    count: Option<&mut usize>,
) -> c_int {
    call("kw_spline_knot_curvatures", || {
        let rows = turning::knot_curvatures(plain_curve(spline)?)?;
        // SAFETY: the contract above.
        let columns = unsafe {
            [
                output("breaks", breaks, capacity)?,
                output("before", before, capacity)?,
                output("after", after, capacity)?,
            ]
        };
        check_room(rows.len(), capacity, required("count", count)?)?;
        for (index, column) in columns.into_iter().enumerate() {
            column
                .iter_mut()
                .zip(&rows)
                .for_each(|(slot, row)| *slot = row[index]);
        }
        Ok(())
    })
}

/// Finds the `count` points at which a curve's second derivative changes sign, in ascending order. The number of
/// coefficients is always enough `capacity`.
///
/// # Safety
/// `points` has room for `capacity` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_spline_inflexions(
    spline: Option<&kw_spline>,
    points: *mut f64,
    capacity: usize,
    count: Option<&mut usize>,
) -> c_int {
    call("kw_spline_inflexions", || {
        let found = turning::inflexions(plain_curve(spline)?)?;
        // SAFETY: the contract above.
        let points = unsafe { output("points", points, capacity) }?;
        check_room(found.len(), capacity, required("count", count)?)?;
        points[..found.len()].copy_from_slice(&found);
        Ok(())
    })
}
