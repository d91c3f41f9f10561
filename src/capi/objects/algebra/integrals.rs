//! The integral of a spline of one variable times another function.

use std::ffi::{c_int, c_void};

use super::{
    KW_ALGORITHM_BEZIER, KW_ALGORITHM_BY_PARTS, KW_ALGORITHM_GAUSS, KW_ALGORITHM_PRODUCT,
    KW_ALGORITHM_RECURRENCE, algorithm_from, deliver,
};
use crate::capi::objects::boundary::{call, required};
use crate::capi::objects::callback::{self, kw_function};
use crate::capi::objects::spline::kw_spline;
use crate::spline::algebra::InnerProductMethod;

const ALGORITHMS: [(c_int, InnerProductMethod); 5] = [
    (KW_ALGORITHM_GAUSS, InnerProductMethod::Gauss),
    (KW_ALGORITHM_RECURRENCE, InnerProductMethod::Recurrence),
    (KW_ALGORITHM_BEZIER, InnerProductMethod::Bezier),
    (KW_ALGORITHM_PRODUCT, InnerProductMethod::Product),
    (KW_ALGORITHM_BY_PARTS, InnerProductMethod::ByParts),
];

/// As `kw_function`, for a function integrated `times` times.
#[allow(non_camel_case_types)]
pub type kw_antiderivatives = Option<
    unsafe extern "C" fn(
        context: *mut c_void,
        times: c_int,
        count: usize,
        x: *const f64,
        values: *mut f64,
    ) -> c_int,
>;

/// The integral of the product of two splines of one variable, component by component. Each counts as zero
/// outside its domain, and the limits may be infinite or reversed. The algorithms are Gauss (the default), the
/// recurrence, Bézier pieces, the product and by parts.
///
/// # Safety
/// `integrals` has room for the greater number of components.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_spline_inner_product(
    a: Option<&kw_spline>,
    b: Option<&kw_spline>,
    lower: f64,
    upper: f64,
    algorithm: c_int,
    integrals: *mut f64,
) -> c_int {
    call("kw_spline_inner_product", || {
        let (a, b) = (&required("a", a)?.spline, &required("b", b)?.spline);
        // SAFETY: the contract above.
        unsafe {
            deliver(
                "integrals",
                integrals,
                &a.inner_product(b, (lower, upper), algorithm_from(algorithm, &ALGORITHMS)?)?,
            )
        }
    })
}

/// The integral of each component times a function, by a Gauss rule of `rule_points` on each piece, or with 0 of
/// `degree+17`. The limits are cut to the domain.
///
/// # Safety
/// `integrals` has room for the components, and `function` can be called with `context`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_spline_integrate_against(
    spline: Option<&kw_spline>,
    lower: f64,
    upper: f64,
    rule_points: usize,
    function: kw_function,
    context: *mut c_void,
    integrals: *mut f64,
) -> c_int {
    call("kw_spline_integrate_against", || {
        // SAFETY: the contract above.
        let function = unsafe { callback::function(function, context) }?;
        let spline = &required("spline", spline)?.spline;
        let found = spline.integral_against(
            (lower, upper),
            callback::rule_points(rule_points, spline.axes()[0].order() - 1),
            function,
        )?;
        // SAFETY: the contract above.
        unsafe { deliver("integrals", integrals, &found) }
    })
}

/// As `kw_spline_integrate_against`, but exactly, for a function whose first `degree+1` antiderivatives are
/// known. Each must be the derivative of the next.
///
/// # Safety
/// `integrals` has room for the components, and `function` can be called with `context`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_spline_integrate_by_parts(
    spline: Option<&kw_spline>,
    lower: f64,
    upper: f64,
    function: kw_antiderivatives,
    context: *mut c_void,
    integrals: *mut f64,
) -> c_int {
    call("kw_spline_integrate_by_parts", || {
        let function = required("function", function)?;
        let found = required("spline", spline)?.spline.integral_by_parts(
            (lower, upper),
            |times, x, values| {
                // SAFETY: the contract above.
                let result = unsafe {
                    function(
                        context,
                        times as c_int,
                        x.len(),
                        x.as_ptr(),
                        values[..x.len()].as_mut_ptr(),
                    )
                };
                callback::checked(result, x, values)
            },
        )?;
        // SAFETY: the contract above.
        unsafe { deliver("integrals", integrals, &found) }
    })
}
