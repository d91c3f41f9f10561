//! The B-splines of a knot sequence.

use std::ffi::{c_int, c_void};

use super::matrix::{give_matrix, kw_matrix};
use super::operations::give_spline;
use super::{
    KW_ALGORITHM_DIVIDED_DIFFERENCES, KW_ALGORITHM_GAUSS, KW_ALGORITHM_RECURRENCE, algorithm_from,
    deliver,
};
use crate::Result;
use crate::capi::objects::boundary::{call, input, length, natural, output, required};
use crate::capi::objects::callback::{self, kw_function};
use crate::capi::objects::spline::kw_spline;
use crate::spline::algebra::{BSplines, GramMethod, one_sided, one_sided_integral};

const ALGORITHMS: [(c_int, GramMethod); 3] = [
    (KW_ALGORITHM_GAUSS, GramMethod::Gauss),
    (KW_ALGORITHM_RECURRENCE, GramMethod::Recurrence),
    (
        KW_ALGORITHM_DIVIDED_DIFFERENCES,
        GramMethod::DividedDifferences,
    ),
];

/// # Safety
/// `knots` is null or has `count` values.
unsafe fn b_splines(knots: *const f64, count: usize, degree: c_int) -> Result<BSplines> {
    // SAFETY: the contract above.
    BSplines::new(
        unsafe { input("knots", knots, count) }?,
        natural("degree", degree)?,
    )
}

/// The sum of the `knot_count-degree-1` B-splines on these knots, times `coefficients`. Its domain runs
/// from the first knot to the last, and it is zero outside.
///
/// # Safety
/// `knots` has `knot_count` values, and `coefficients` one for each B-spline.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_bspline_combine(
    degree: c_int,
    knot_count: usize,
    knots: *const f64,
    coefficients: *const f64,
    result: Option<&mut *mut kw_spline>,
) -> c_int {
    call("kw_bspline_combine", || {
        // SAFETY: the contract above.
        let basis = unsafe { b_splines(knots, knot_count, degree) }?;
        // SAFETY: the contract above.
        let coefficients = unsafe { input("coefficients", coefficients, basis.count()) }?;
        give_spline(result, || basis.spline(coefficients))
    })
}

/// The integral of each B-spline between two limits, which may be infinite or reversed.
///
/// # Safety
/// `knots` has `knot_count` values, and `integrals` room for `knot_count-degree-1`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_bspline_integrals(
    degree: c_int,
    knot_count: usize,
    knots: *const f64,
    lower: f64,
    upper: f64,
    integrals: *mut f64,
) -> c_int {
    call("kw_bspline_integrals", || {
        // SAFETY: the contract above.
        let basis = unsafe { b_splines(knots, knot_count, degree) }?;
        // SAFETY: the contract above.
        unsafe { deliver("integrals", integrals, &basis.integrals((lower, upper))?) }
    })
}

/// The integral of each B-spline times a function, by a Gauss rule of `rule_points` on each piece, or with 0
/// of `degree+17`.
///
/// # Safety
/// `knots` has `knot_count` values, `moments` room for `knot_count-degree-1`, and `function` can be called
/// with `context`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_bspline_moments(
    degree: c_int,
    knot_count: usize,
    knots: *const f64,
    lower: f64,
    upper: f64,
    rule_points: usize,
    function: kw_function,
    context: *mut c_void,
    moments: *mut f64,
) -> c_int {
    call("kw_bspline_moments", || {
        // SAFETY: the contract above.
        let basis = unsafe { b_splines(knots, knot_count, degree) }?;
        // SAFETY: the contract above.
        let function = unsafe { callback::function(function, context) }?;
        // SAFETY: the contract above.
        unsafe {
            deliver(
                "moments",
                moments,
                &basis.moments(
                    (lower, upper),
                    callback::rule_points(rule_points, basis.order() - 1),
                    function,
                )?,
            )
        }
    })
}

/// Sets `band[i*(degree+1)+d]` to the integral of B-spline `i` times B-spline `i+d`, or to 0 beyond the
/// last. That is LAPACK's lower band storage. The algorithms are Gauss (the default), the recurrence and
/// divided differences.
///
/// # Safety
/// `knots` has `knot_count` values, and `band` room for `(knot_count-degree-1)*(degree+1)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_bspline_gram(
    degree: c_int,
    knot_count: usize,
    knots: *const f64,
    lower: f64,
    upper: f64,
    algorithm: c_int,
    band: *mut f64,
) -> c_int {
    call("kw_bspline_gram", || {
        // SAFETY: the contract above.
        let basis = unsafe { b_splines(knots, knot_count, degree) }?;
        // SAFETY: the contract above.
        let band = unsafe {
            output(
                "band",
                band,
                length("band", [basis.count(), basis.order()])?,
            )
        }?;
        basis.gram(
            (lower, upper),
            algorithm_from(algorithm, &ALGORITHMS)?,
            band,
        )
    })
}

/// The integral of each of these B-splines (the rows) times each of the others, by an algorithm of
/// `kw_bspline_gram`.
///
/// # Safety
/// Each array of knots has its count of values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_bspline_cross_gram(
    degree: c_int,
    knot_count: usize,
    knots: *const f64,
    other_degree: c_int,
    other_knot_count: usize,
    other_knots: *const f64,
    lower: f64,
    upper: f64,
    algorithm: c_int,
    matrix: Option<&mut *mut kw_matrix>,
) -> c_int {
    call("kw_bspline_cross_gram", || {
        // SAFETY: the contract above.
        let basis = unsafe { b_splines(knots, knot_count, degree) }?;
        // SAFETY: the contract above.
        let other = unsafe { b_splines(other_knots, other_knot_count, other_degree) }?;
        give_matrix(matrix, || {
            basis.cross_gram(
                &other,
                (lower, upper),
                algorithm_from(algorithm, &ALGORITHMS)?,
            )
        })
    })
}

/// The matrix that takes coefficients on `knots` to those of the same spline on `finer_knots`. Their domain
/// may be a part of the old one, and inside it they include the old knots.
///
/// # Safety
/// Each array of knots has its count of values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_bspline_refinement_matrix(
    degree: c_int,
    knot_count: usize,
    knots: *const f64,
    finer_knot_count: usize,
    finer_knots: *const f64,
    matrix: Option<&mut *mut kw_matrix>,
) -> c_int {
    call("kw_bspline_refinement_matrix", || {
        // SAFETY: the contract above.
        let basis = unsafe { b_splines(knots, knot_count, degree) }?;
        // SAFETY: the contract above.
        let finer = unsafe { input("finer_knots", finer_knots, finer_knot_count) }?;
        give_matrix(matrix, || basis.refinement_matrix(finer))
    })
}

/// The Gauss rule of `count` points whose weight function is the B-spline on `degree+2` knots, scaled to
/// integrate to 1. It is exact to degree `2*count-1`.
///
/// # Safety
/// `knots` has `degree+2` values, and `nodes` and `weights` room for `count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_bspline_gauss_rule(
    degree: c_int,
    knots: *const f64,
    count: usize,
    nodes: *mut f64,
    weights: *mut f64,
) -> c_int {
    call("kw_bspline_gauss_rule", || {
        // SAFETY: the contract above.
        let rule = unsafe { b_splines(knots, natural("degree", degree)? + 2, degree) }?
            .gauss_rule(count)?;
        // SAFETY: the contract above.
        let (nodes, weights) = unsafe {
            (
                output("nodes", nodes, count)?,
                output("weights", weights, count)?,
            )
        };
        for (index, point) in rule.into_iter().enumerate() {
            (nodes[index], weights[index]) = point;
        }
        Ok(())
    })
}

/// The divided difference over the knots, in `s`, of `max(s-x,0)^degree`. With fewer than `degree+2` knots
/// it is an end function of a natural spline.
///
/// # Safety
/// `knots` has `knot_count` values, `x` has `count`, and `values` room for as many.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_bspline_one_sided(
    degree: c_int,
    knot_count: usize,
    knots: *const f64,
    count: usize,
    x: *const f64,
    values: *mut f64,
) -> c_int {
    call("kw_bspline_one_sided", || {
        // SAFETY: the contract above.
        let (knots, x, values) = unsafe {
            (
                input("knots", knots, knot_count)?,
                input("x", x, count)?,
                output("values", values, count)?,
            )
        };
        one_sided(knots, natural("degree", degree)?, x, values)
    })
}

/// The integral of `kw_bspline_one_sided` between two finite limits.
///
/// # Safety
/// `knots` has `knot_count` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_bspline_one_sided_integral(
    degree: c_int,
    knot_count: usize,
    knots: *const f64,
    lower: f64,
    upper: f64,
    integral: Option<&mut f64>,
) -> c_int {
    call("kw_bspline_one_sided_integral", || {
        // SAFETY: the contract above.
        let knots = unsafe { input("knots", knots, knot_count) }?;
        *required("integral", integral)? =
            one_sided_integral(knots, natural("degree", degree)?, (lower, upper))?;
        Ok(())
    })
}
