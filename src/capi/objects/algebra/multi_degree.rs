//! Spaces of splines whose degree changes from piece to piece.

use std::ffi::c_int;

use super::deliver;
use super::matrix::{give_matrix, kw_matrix};
use super::operations::give_spline;
use crate::capi::objects::boundary::{
    call, free, give, hand_over, input, length, natural, optional, output, required,
};
use crate::capi::objects::spline::kw_spline;
use crate::error::invalid;
use crate::spline::MultiDegree;
use crate::{Result, memory};

/// A space of multi-degree splines with its B-spline basis. Functions and intervals count from 0. Any
/// number of threads may use one.
#[allow(non_camel_case_types)]
pub struct kw_multi_degree(MultiDegree);

/// # Safety
/// `start` is null or has `count` values.
unsafe fn naturals(name: &str, start: *const c_int, count: usize) -> Result<Vec<usize>> {
    // SAFETY: the contract above.
    let (given, mut checked) = (
        unsafe { input(name, start, count) }?,
        memory::with_capacity(count)?,
    );
    for (index, &value) in given.iter().enumerate() {
        checked.push(natural(format_args!("{name}[{index}]"), value)?);
    }
    Ok(checked)
}

/// The space with a degree on each interval, and at each inner break a number of continuous derivatives
/// from 0 to the lower degree beside it.
///
/// # Safety
/// `breaks` has `intervals+1` ascending values, `degrees` has `intervals`, and `continuities` one fewer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_multi_degree_new(
    intervals: usize,
    breaks: *const f64,
    degrees: *const c_int,
    continuities: *const c_int,
    space: Option<&mut *mut kw_multi_degree>,
) -> c_int {
    call("kw_multi_degree_new", || {
        let handle = required("space", space)?;
        if intervals == 0 {
            invalid!("intervals is 0");
        }
        // SAFETY: the contract above.
        let (breaks, degrees, continuities) = unsafe {
            (
                input("breaks", breaks, intervals.saturating_add(1))?,
                naturals("degrees", degrees, intervals)?,
                naturals("continuities", continuities, intervals - 1)?,
            )
        };
        MultiDegree::new(breaks, &degrees, &continuities)
            .map(|space| give(kw_multi_degree(space), handle))
    })
}

/// Frees it. Null is allowed.
///
/// # Safety
/// It is not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_multi_degree_free(space: *mut kw_multi_degree) {
    // SAFETY: the contract above.
    unsafe { free(space) }
}

/// The number of basis functions. A null pointer gives 0.
#[unsafe(no_mangle)]
pub extern "C" fn kw_multi_degree_coefficient_count(space: Option<&kw_multi_degree>) -> usize {
    space.map_or(0, |space| space.0.coefficient_count())
}

/// The number of intervals. A null pointer gives 0.
#[unsafe(no_mangle)]
pub extern "C" fn kw_multi_degree_interval_count(space: Option<&kw_multi_degree>) -> usize {
    space.map_or(0, |space| space.0.breaks().len() - 1)
}

/// The highest degree. A null pointer gives 0.
#[unsafe(no_mangle)]
pub extern "C" fn kw_multi_degree_highest_degree(space: Option<&kw_multi_degree>) -> c_int {
    space.map_or(0, |space| space.0.highest_degree() as c_int)
}

/// A derivative at `x` (0 for the value) of the `count` basis functions that live there, from function
/// `first` on.
///
/// # Safety
/// `values` has room for `kw_multi_degree_highest_degree+1`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_multi_degree_basis(
    space: Option<&kw_multi_degree>,
    x: f64,
    derivative: c_int,
    first: Option<&mut usize>,
    count: Option<&mut usize>,
    values: *mut f64,
) -> c_int {
    call("kw_multi_degree_basis", || {
        let space = &required("space", space)?.0;
        let (first, count) = (required("first", first)?, required("count", count)?);
        // SAFETY: the contract above.
        let values = unsafe { output("values", values, space.highest_degree() + 1) }?;
        (*first, *count) = space.basis(x, natural("derivative", derivative)?, values)?;
        Ok(())
    })
}

/// The spline with these coefficients as an ordinary one of the highest degree. That is how to evaluate it,
/// and every `kw_spline` function takes it.
///
/// # Safety
/// `coefficients` has `components` values for each basis function in turn.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_multi_degree_spline(
    space: Option<&kw_multi_degree>,
    components: usize,
    coefficients: *const f64,
    result: Option<&mut *mut kw_spline>,
) -> c_int {
    call("kw_multi_degree_spline", || {
        let space = &required("space", space)?.0;
        // SAFETY: the contract above.
        let coefficients = unsafe {
            input(
                "coefficients",
                coefficients,
                length("coefficients", [space.coefficient_count(), components])?,
            )
        }?;
        give_spline(result, || space.spline(coefficients, components))
    })
}

/// The least-squares coefficients for points in any order. With as many points as basis functions the
/// spline interpolates. `weights` multiply the residuals and may be null, as may `residual`, which gets the
/// sum of their squares.
///
/// # Safety
/// `x` and `weights` have `count` values, `values` has `components` for each point in turn, and
/// `coefficients` room for as many for each basis function.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_multi_degree_fit(
    space: Option<&kw_multi_degree>,
    count: usize,
    x: *const f64,
    components: usize,
    values: *const f64,
    weights: *const f64,
    coefficients: *mut f64,
    residual: Option<&mut f64>,
) -> c_int {
    call("kw_multi_degree_fit", || {
        let space = &required("space", space)?.0;
        // SAFETY: the contract above.
        let (x, values, weights) = unsafe {
            (
                input("x", x, count)?,
                input("values", values, length("values", [count, components])?)?,
                optional("weights", weights, count)?,
            )
        };
        let (found, sum) = space.fit(x, values, weights, components)?;
        // SAFETY: the contract above.
        unsafe { deliver("coefficients", coefficients, &found) }?;
        if let Some(residual) = residual {
            *residual = sum;
        }
        Ok(())
    })
}

/// The coefficients of the function `x`, which are also good points for interpolation. No degree may be 0.
///
/// # Safety
/// `points` has room for `capacity` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_multi_degree_greville_points(
    space: Option<&kw_multi_degree>,
    points: *mut f64,
    capacity: usize,
) -> c_int {
    call("kw_multi_degree_greville_points", || {
        let space = &required("space", space)?.0;
        // SAFETY: the contract above.
        unsafe { hand_over("points", &space.greville_points()?, points, capacity, None) }
    })
}

/// The integrals of the basis of a level: level 0 is the space, and level `r` that of its `r`-th
/// derivatives, which has `r` functions fewer.
///
/// # Safety
/// `integrals` has room for `capacity` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_multi_degree_integrals(
    space: Option<&kw_multi_degree>,
    level: c_int,
    integrals: *mut f64,
    capacity: usize,
) -> c_int {
    call("kw_multi_degree_integrals", || {
        let space = &required("space", space)?.0;
        // SAFETY: the contract above.
        unsafe {
            hand_over(
                "integrals",
                space.integrals(natural("level", level)?)?,
                integrals,
                capacity,
                None,
            )
        }
    })
}

/// The basis (the rows) in terms of that of a larger space: the one with these degrees, none below this
/// one's, which is only continuous where they change. Null keeps the degrees.
///
/// # Safety
/// `degrees` is null or has a value for each interval.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_multi_degree_matrix(
    space: Option<&kw_multi_degree>,
    degrees: *const c_int,
    matrix: Option<&mut *mut kw_matrix>,
) -> c_int {
    call("kw_multi_degree_matrix", || {
        let space = &required("space", space)?.0;
        // SAFETY: the contract above.
        let degrees = (!degrees.is_null())
            .then(|| unsafe { naturals("degrees", degrees, space.breaks().len() - 1) })
            .transpose()?;
        give_matrix(matrix, || space.matrix(degrees.as_deref()))
    })
}

/// The Bernstein coefficients of the basis of a level (the rows). The columns are those of each interval in
/// turn, of which there are its degree plus one less the level, or none.
#[unsafe(no_mangle)]
pub extern "C" fn kw_multi_degree_bernstein_form(
    space: Option<&kw_multi_degree>,
    level: c_int,
    matrix: Option<&mut *mut kw_matrix>,
) -> c_int {
    call("kw_multi_degree_bernstein_form", || {
        let space = &required("space", space)?.0;
        give_matrix(matrix, || space.bernstein_form(natural("level", level)?))
    })
}

/// The Bernstein coefficients of one basis function on one interval. `count`, unless null, gets their number.
///
/// # Safety
/// `coefficients` has room for `capacity` of them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_multi_degree_piece(
    space: Option<&kw_multi_degree>,
    function: usize,
    interval: usize,
    coefficients: *mut f64,
    capacity: usize,
    count: Option<&mut usize>,
) -> c_int {
    call("kw_multi_degree_piece", || {
        let piece = required("space", space)?.0.piece(function, interval)?;
        // SAFETY: the contract above.
        unsafe { hand_over("coefficients", &piece, coefficients, capacity, count) }
    })
}

/// At a level from the highest continuity to the degree at `x`, a basis function is a sum of the functions
/// of that level times polynomials. Gives their values at `x`, for the `count` functions from `first` on.
///
/// # Safety
/// `values` has room for `kw_multi_degree_highest_degree+1`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_multi_degree_multipliers(
    space: Option<&kw_multi_degree>,
    function: usize,
    level: c_int,
    x: f64,
    first: Option<&mut usize>,
    count: Option<&mut usize>,
    values: *mut f64,
) -> c_int {
    call("kw_multi_degree_multipliers", || {
        let space = &required("space", space)?.0;
        let (first, count) = (required("first", first)?, required("count", count)?);
        let (start, found) = space.multipliers(function, natural("level", level)?, x)?;
        // SAFETY: the contract above.
        unsafe { deliver("values", values, &found) }
            .map(|()| (*first, *count) = (start, found.len()))
    })
}

/// Writes a basis function with support `a..b` as `(t-a)*L(t) + (b-t)*R(t)` on the interval that holds `x`.
/// Gives the `count` Taylor coefficients of `L` and of `R` about `x`.
///
/// # Safety
/// `left` and `right` have room for `kw_multi_degree_highest_degree+1`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_multi_degree_split(
    space: Option<&kw_multi_degree>,
    function: usize,
    x: f64,
    count: Option<&mut usize>,
    left: *mut f64,
    right: *mut f64,
) -> c_int {
    call("kw_multi_degree_split", || {
        let space = &required("space", space)?.0;
        let (count, split) = (required("count", count)?, space.split(function, x)?);
        // SAFETY: the contract above.
        let (left, right) = unsafe {
            (
                output("left", left, split.left.len())?,
                output("right", right, split.right.len())?,
            )
        };
        left.copy_from_slice(&split.left);
        right.copy_from_slice(&split.right);
        *count = left.len();
        Ok(())
    })
}
