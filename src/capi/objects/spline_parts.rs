//! Asking a spline for its sizes, knots and coefficients.

use super::boundary::{call, hand_over, natural, required, room};
use super::spline::{MODES, kw_spline, layout_from};
use crate::Result;
use crate::spline::Axis;
use std::ffi::c_int;

fn axis_of(spline: Option<&kw_spline>, axis: c_int) -> Result<&Axis> {
    required("spline", spline)?
        .spline
        .axis(natural("axis", axis)?)
}

/// The number of variables, or 0 for a null pointer.
#[unsafe(no_mangle)]
pub extern "C" fn kw_spline_dimension(spline: Option<&kw_spline>) -> usize {
    spline.map_or(0, |handle| handle.spline.dimension())
}

/// The number of values at a point, or 0 for a null pointer.
#[unsafe(no_mangle)]
pub extern "C" fn kw_spline_component_count(spline: Option<&kw_spline>) -> usize {
    spline.map_or(0, |handle| handle.spline.components())
}

/// The number of coefficients over all axes and components, or 0 for a null pointer.
#[unsafe(no_mangle)]
pub extern "C" fn kw_spline_coefficient_count(spline: Option<&kw_spline>) -> usize {
    spline.map_or(0, |handle| handle.spline.coefficient_count())
}

/// The bytes that a spline holds, or 0 for a null pointer.
#[unsafe(no_mangle)]
pub extern "C" fn kw_spline_memory(spline: Option<&kw_spline>) -> usize {
    spline.map_or(0, |handle| size_of::<kw_spline>() + handle.spline.memory())
}

/// The degree on an axis, or -1 if there is no such axis.
#[unsafe(no_mangle)]
pub extern "C" fn kw_spline_degree(spline: Option<&kw_spline>, axis: c_int) -> c_int {
    axis_of(spline, axis).map_or(-1, |axis| axis.knots().degree() as c_int)
}

/// The number of knots on an axis, or 0 if there is no such axis.
#[unsafe(no_mangle)]
pub extern "C" fn kw_spline_knot_count(spline: Option<&kw_spline>, axis: c_int) -> usize {
    axis_of(spline, axis).map_or(0, |axis| axis.knots().values().len())
}

/// 1 if an axis is periodic, 0 if it is not, and -1 if there is no such axis.
#[unsafe(no_mangle)]
pub extern "C" fn kw_spline_is_periodic(spline: Option<&kw_spline>, axis: c_int) -> c_int {
    axis_of(spline, axis).map_or(-1, |axis| axis.is_periodic().into())
}

/// The `KW_OUTSIDE` mode of an axis, or -1 if there is no such axis.
#[unsafe(no_mangle)]
pub extern "C" fn kw_spline_outside(spline: Option<&kw_spline>, axis: c_int) -> c_int {
    let outside = axis_of(spline, axis).ok().map(Axis::outside);
    MODES
        .iter()
        .find(|(_, mode)| Some(*mode) == outside)
        .map_or(-1, |(code, _)| *code)
}

/// Gets the two ends of an axis.
#[unsafe(no_mangle)]
pub extern "C" fn kw_spline_domain(
    spline: Option<&kw_spline>,
    axis: c_int,
    lower: Option<&mut f64>,
    upper: Option<&mut f64>,
) -> c_int {
    call("kw_spline_domain", || {
        let (lower, upper) = (required("lower", lower)?, required("upper", upper)?);
        (*lower, *upper) = axis_of(spline, axis)?.domain();
        Ok(())
    })
}

/// Gets the `kw_spline_knot_count` knots of an axis.
///
/// # Safety
/// `knots` has room for `capacity` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_spline_knots(
    spline: Option<&kw_spline>,
    axis: c_int,
    knots: *mut f64,
    capacity: usize,
) -> c_int {
    call("kw_spline_knots", || {
        let values = axis_of(spline, axis)?.knots().values();
        // SAFETY: the contract above.
        unsafe { hand_over("knots", values, knots, capacity, None) }
    })
}

/// Gets the `kw_spline_coefficient_count` coefficients in `layout`.
///
/// # Safety
/// `coefficients` has room for `capacity` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_spline_coefficients(
    spline: Option<&kw_spline>,
    layout: c_int,
    coefficients: *mut f64,
    capacity: usize,
) -> c_int {
    call("kw_spline_coefficients", || {
        let spline = &required("spline", spline)?.spline;
        // SAFETY: the contract above.
        let target = unsafe {
            room(
                "coefficients",
                coefficients,
                capacity,
                spline.coefficient_count(),
            )
        }?;
        spline.copy_coefficients(layout_from(layout)?, target)
    })
}
