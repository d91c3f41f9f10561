//! Values, derivatives, integrals, roots and extrema of a spline.

use std::ffi::c_int;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::boundary::{
    by_axis, call, check_room, input, length, natural, optional, output, required,
};
use super::spline::{kw_spline, layout_from};
use super::status::KW_OK;
use crate::Result;
use crate::capi::pointers::Array;
use crate::spline::tensor::{Derivatives, ExtremumKind};
use crate::spline::{MAX_AXES, Spline};

/// The kind of an extremum.
pub const KW_MINIMUM: c_int = -1;
/// The kind of an extremum.
pub const KW_MAXIMUM: c_int = 1;

/// # Safety
/// `derivatives` is null or has an entry for each axis.
#[inline(always)]
unsafe fn orders(spline: &Spline, derivatives: *const c_int) -> Result<[usize; MAX_AXES]> {
    let mut orders = [0; MAX_AXES];
    // SAFETY: the contract above.
    let given =
        unsafe { optional("derivatives", derivatives, spline.dimension()) }?.unwrap_or_default();
    for (axis, (order, &given)) in orders.iter_mut().zip(given).enumerate() {
        *order = natural(format_args!("derivatives[{axis}]"), given)?;
    }
    Ok(orders)
}

/// Evaluates a spline at `count` points. `derivatives` is null for the value, or has the order of a
/// partial derivative for each axis; an order above the degree gives 0. A NaN coordinate gives NaN.
///
/// The coordinates of a point lie together in `points`, and its components in `values`. A call for one
/// point is cheap, and a call for many is several times cheaper for each.
///
/// # Safety
/// `points` has `count*dimension` values, and `values` room for `count*components` elsewhere.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_spline_evaluate(
    spline: Option<&kw_spline>,
    derivatives: *const c_int,
    count: usize,
    points: *const f64,
    values: *mut f64,
) -> c_int {
    // SAFETY: the contract above.
    let is_done =
        |handle: &kw_spline| unsafe { try_point(&handle.spline, derivatives, points, values) };
    if count == 1 && spline.is_some_and(is_done) {
        return KW_OK;
    }
    call("kw_spline_evaluate", || {
        let spline = &required("spline", spline)?.spline;
        // SAFETY: the contract above.
        unsafe {
            let orders = orders(spline, derivatives)?;
            let points = input(
                "points",
                points,
                length("points", [count, spline.dimension()])?,
            )?;
            let values = output(
                "values",
                values,
                length("values", [count, spline.components()])?,
            )?;
            spline.evaluate(&orders[..spline.dimension()], points, values)
        }
    })
}

/// An ordinary point is too quick to pay for the shield. Anything else is left to the general path.
///
/// # Safety
/// As for [`kw_spline_evaluate`] with one point.
#[inline(always)]
unsafe fn try_point(
    spline: &Spline,
    derivatives: *const c_int,
    point: *const f64,
    values: *mut f64,
) -> bool {
    let arrays = (
        Array::ordinary(point, spline.dimension() as i64),
        Array::ordinary(values, spline.components() as i64),
    );
    let (Some(point), Some(values)) = arrays else {
        return false;
    };
    // SAFETY: the contract above.
    let evaluate = || unsafe {
        match derivatives.is_null() {
            true => spline.try_point(&[], point.borrow(), values.write()),
            false => orders(spline, derivatives).is_ok_and(|orders| {
                spline.try_point(
                    &orders[..spline.dimension()],
                    point.borrow(),
                    values.write(),
                )
            }),
        }
    };
    catch_unwind(AssertUnwindSafe(evaluate)).unwrap_or(false)
}

/// As `kw_spline_evaluate`, on the grid that has `counts[a]` lines on axis `a`. The lines may come in any
/// order, but ascending is fastest.
///
/// # Safety
/// `lines` holds those of each axis in turn, and `values` has room for every node's components, which
/// it gets in `layout`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_spline_evaluate_grid(
    spline: Option<&kw_spline>,
    derivatives: *const c_int,
    counts: *const usize,
    lines: *const f64,
    layout: c_int,
    values: *mut f64,
) -> c_int {
    call("kw_spline_evaluate_grid", || {
        let spline = &required("spline", spline)?.spline;
        let dimension = spline.dimension();
        // SAFETY: the contract above.
        unsafe {
            let (orders, lines) = (
                orders(spline, derivatives)?,
                &by_axis("lines", lines, counts, dimension)?[..dimension],
            );
            let len = length(
                "values",
                lines
                    .iter()
                    .map(|lines| lines.len())
                    .chain([spline.components()]),
            )?;
            spline.evaluate_grid(
                &orders[..dimension],
                lines,
                layout_from(layout)?,
                output("values", values, len)?,
            )
        }
    })
}

/// As `kw_spline_evaluate`, for the value, the gradient and, unless `hessians` is null, the Hessian in
/// one pass. The results are `values[point][component]`, `gradients[point][component][axis]` and
/// `hessians[point][component][axis][axis]`.
///
/// # Safety
/// The arrays have those sizes for `count` points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_spline_evaluate_derivatives(
    spline: Option<&kw_spline>,
    count: usize,
    points: *const f64,
    values: *mut f64,
    gradients: *mut f64,
    hessians: *mut f64,
) -> c_int {
    call("kw_spline_evaluate_derivatives", || {
        let spline = &required("spline", spline)?.spline;
        let (dimension, len) = (
            spline.dimension(),
            length("values", [count, spline.components()])?,
        );
        // SAFETY: the contract above.
        unsafe {
            let results = Derivatives {
                values: output("values", values, len)?,
                gradients: output(
                    "gradients",
                    gradients,
                    length("gradients", [len, dimension])?,
                )?,
                hessians: (!hessians.is_null())
                    .then(|| {
                        output(
                            "hessians",
                            hessians,
                            length("hessians", [len, dimension, dimension])?,
                        )
                    })
                    .transpose()?,
            };
            spline.evaluate_derivatives(
                input("points", points, length("points", [count, dimension])?)?,
                results,
            )
        }
    })
}

/// Integrates each component over the box between two corners. Along an axis on which `upper` is below
/// `lower` the sign changes.
///
/// # Safety
/// `lower` and `upper` have an entry for each axis, and `integrals` room for each component.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_spline_integrate(
    spline: Option<&kw_spline>,
    lower: *const f64,
    upper: *const f64,
    integrals: *mut f64,
) -> c_int {
    call("kw_spline_integrate", || {
        let spline = &required("spline", spline)?.spline;
        // SAFETY: the contract above.
        unsafe {
            let (lower, upper) = (
                input("lower", lower, spline.dimension())?,
                input("upper", upper, spline.dimension())?,
            );
            spline.integrate(
                lower,
                upper,
                output("integrals", integrals, spline.components())?,
            )
        }
    })
}

/// Finds the `count` points, in ascending order, at which a component of a spline of one variable equals
/// `level`. A root on a knot, or a touch, comes once; of a level stretch only the ends come.
///
/// `(degree+1)*knot_count` is always enough `capacity`. With too little, only `count` is written.
///
/// # Safety
/// `roots` has room for `capacity` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_spline_roots(
    spline: Option<&kw_spline>,
    component: usize,
    level: f64,
    roots: *mut f64,
    capacity: usize,
    count: Option<&mut usize>,
) -> c_int {
    call("kw_spline_roots", || {
        // SAFETY: the contract above.
        let (target, count) = (
            unsafe { output("roots", roots, capacity) }?,
            required("count", count)?,
        );
        let found = required("spline", spline)?.spline.roots(component, level)?;
        check_room(found.len(), capacity, count)?;
        target[..found.len()].copy_from_slice(&found);
        Ok(())
    })
}

/// As `kw_spline_roots`, for the points at which a component turns, with its value there and `KW_MINIMUM`
/// or `KW_MAXIMUM`. Corners count; the ends of the domain do not unless the axis is periodic.
///
/// # Safety
/// `points`, `values` and `kinds` have room for `capacity` entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_spline_extrema(
    spline: Option<&kw_spline>,
    component: usize,
    points: *mut f64,
    values: *mut f64,
    kinds: *mut c_int,
    capacity: usize,
    count: Option<&mut usize>,
) -> c_int {
    call("kw_spline_extrema", || {
        // SAFETY: the contract above.
        let (points, values, kinds) = unsafe {
            (
                output("points", points, capacity)?,
                output("values", values, capacity)?,
                output("kinds", kinds, capacity)?,
            )
        };
        let (count, found) = (
            required("count", count)?,
            required("spline", spline)?.spline.extrema(component)?,
        );
        check_room(found.len(), capacity, count)?;
        for (index, extremum) in found.into_iter().enumerate() {
            (points[index], values[index]) = (extremum.x, extremum.value);
            kinds[index] = if extremum.kind == ExtremumKind::Minimum {
                KW_MINIMUM
            } else {
                KW_MAXIMUM
            };
        }
        Ok(())
    })
}
