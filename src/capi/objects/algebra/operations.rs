//! New splines from old ones.

use std::ffi::c_int;
use std::sync::Arc;

use super::matrix::{give_matrix, kw_matrix};
use super::{
    KW_ALGORITHM_COLLOCATION, KW_ALGORITHM_FACTORED, KW_ALGORITHM_MATRIX, KW_ALGORITHM_PLAIN,
    algorithm_from,
};
use crate::Result;
use crate::capi::objects::boundary::{call, free, give, input, natural, required};
use crate::capi::objects::spline::kw_spline;
use crate::spline::Spline;
use crate::spline::algebra::{Product, ProductMethod};

const ALGORITHMS: [(c_int, ProductMethod); 4] = [
    (KW_ALGORITHM_FACTORED, ProductMethod::Factored),
    (KW_ALGORITHM_PLAIN, ProductMethod::Plain),
    (KW_ALGORITHM_COLLOCATION, ProductMethod::Collocation),
    (KW_ALGORITHM_MATRIX, ProductMethod::Matrix),
];

/// What can be worked out once for many products of splines on the same two sets of knots.
#[allow(non_camel_case_types)]
pub struct kw_product(Arc<Product>);

pub(super) fn give_spline(
    handle: Option<&mut *mut kw_spline>,
    make: impl FnOnce() -> Result<Spline>,
) -> Result<()> {
    let handle = required("result", handle)?;
    make().map(|spline| give(spline.into(), handle))
}

/// The same spline with all these knots on one axis. Their domain may be a part of the old one, and inside
/// it they include the old knots.
///
/// # Safety
/// `knots` has `knot_count` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_spline_refine(
    spline: Option<&kw_spline>,
    axis: c_int,
    knot_count: usize,
    knots: *const f64,
    result: Option<&mut *mut kw_spline>,
) -> c_int {
    call("kw_spline_refine", || {
        // SAFETY: the contract above.
        let knots = unsafe { input("knots", knots, knot_count) }?;
        give_spline(result, || {
            required("spline", spline)?
                .spline
                .refined(natural("axis", axis)?, knots)
        })
    })
}

/// The same spline with clamped ends and these further knots, in any order, on one axis.
///
/// # Safety
/// `knots` has `knot_count` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_spline_insert_knots(
    spline: Option<&kw_spline>,
    axis: c_int,
    knot_count: usize,
    knots: *const f64,
    result: Option<&mut *mut kw_spline>,
) -> c_int {
    call("kw_spline_insert_knots", || {
        // SAFETY: the contract above.
        let knots = unsafe { input("knots", knots, knot_count) }?;
        give_spline(result, || {
            required("spline", spline)?
                .spline
                .with_knots(natural("axis", axis)?, knots)
        })
    })
}

/// The same spline with each knot of one axis standing `degree+1` times, so that its coefficients are the
/// Bézier coefficients of each piece in turn.
#[unsafe(no_mangle)]
pub extern "C" fn kw_spline_bezier(
    spline: Option<&kw_spline>,
    axis: c_int,
    result: Option<&mut *mut kw_spline>,
) -> c_int {
    call("kw_spline_bezier", || {
        give_spline(result, || {
            required("spline", spline)?
                .spline
                .bezier(natural("axis", axis)?)
        })
    })
}

/// The same spline with the degree of one axis higher by `by`.
#[unsafe(no_mangle)]
pub extern "C" fn kw_spline_raise_degree(
    spline: Option<&kw_spline>,
    axis: c_int,
    by: c_int,
    result: Option<&mut *mut kw_spline>,
) -> c_int {
    call("kw_spline_raise_degree", || {
        give_spline(result, || {
            required("spline", spline)?
                .spline
                .raised(natural("axis", axis)?, natural("by", by)?)
        })
    })
}

/// The spline integrated `times` times along one axis, from the start of its domain.
#[unsafe(no_mangle)]
pub extern "C" fn kw_spline_antiderivative(
    spline: Option<&kw_spline>,
    axis: c_int,
    times: c_int,
    result: Option<&mut *mut kw_spline>,
) -> c_int {
    call("kw_spline_antiderivative", || {
        give_spline(result, || {
            required("spline", spline)?
                .spline
                .antiderivative(natural("axis", axis)?, natural("times", times)?)
        })
    })
}

/// `a_factor*a + b_factor*b`, where the domains overlap. Knots and degrees may differ. They have equally
/// many components, or one has a single component that serves for all.
#[unsafe(no_mangle)]
pub extern "C" fn kw_spline_add(
    a: Option<&kw_spline>,
    a_factor: f64,
    b: Option<&kw_spline>,
    b_factor: f64,
    result: Option<&mut *mut kw_spline>,
) -> c_int {
    call("kw_spline_add", || {
        let (a, b) = (&required("a", a)?.spline, &required("b", b)?.spline);
        give_spline(result, || a.sum(a_factor, b, b_factor))
    })
}

/// The product of two splines as in `kw_spline_add`. The algorithms are the factored formula (the default) and
/// the matrices, and for one variable also the plain formula and collocation. `figure` may be null; it gets
/// the number of terms summed or, for collocation, the condition number.
#[unsafe(no_mangle)]
pub extern "C" fn kw_spline_multiply(
    a: Option<&kw_spline>,
    b: Option<&kw_spline>,
    algorithm: c_int,
    result: Option<&mut *mut kw_spline>,
    figure: Option<&mut f64>,
) -> c_int {
    call("kw_spline_multiply", || {
        let (a, b) = (&required("a", a)?.spline, &required("b", b)?.spline);
        give_spline(result, || {
            let (product, found) = a.product(b, algorithm_from(algorithm, &ALGORITHMS)?)?;
            if let Some(figure) = figure {
                *figure = found;
            }
            Ok(product)
        })
    })
}

/// Prepares products of splines with the knots and degrees of `a` and of `b`.
#[unsafe(no_mangle)]
pub extern "C" fn kw_product_new(
    a: Option<&kw_spline>,
    b: Option<&kw_spline>,
    product: Option<&mut *mut kw_product>,
) -> c_int {
    call("kw_product_new", || {
        let (a, b) = (&required("a", a)?.spline, &required("b", b)?.spline);
        let handle = required("product", product)?;
        Product::new(a, b).map(|product| give(kw_product(product.into()), handle))
    })
}

/// Another handle to the same preparation.
#[unsafe(no_mangle)]
pub extern "C" fn kw_product_clone(
    product: Option<&kw_product>,
    copy: Option<&mut *mut kw_product>,
) -> c_int {
    call("kw_product_clone", || {
        give(
            kw_product(required("product", product)?.0.clone()),
            required("copy", copy)?,
        );
        Ok(())
    })
}

/// The product of two splines on the prepared knots.
#[unsafe(no_mangle)]
pub extern "C" fn kw_product_apply(
    product: Option<&kw_product>,
    a: Option<&kw_spline>,
    b: Option<&kw_spline>,
    result: Option<&mut *mut kw_spline>,
) -> c_int {
    call("kw_product_apply", || {
        let (a, b) = (&required("a", a)?.spline, &required("b", b)?.spline);
        give_spline(result, || required("product", product)?.0.apply(a, b))
    })
}

/// The product along one axis. Column `i*n+j`, with `n` the second factor's number of B-splines, holds the
/// coefficients of B-spline `i` of the first times B-spline `j` of the second.
#[unsafe(no_mangle)]
pub extern "C" fn kw_product_matrix(
    product: Option<&kw_product>,
    axis: c_int,
    matrix: Option<&mut *mut kw_matrix>,
) -> c_int {
    call("kw_product_matrix", || {
        give_matrix(matrix, || {
            required("product", product)?
                .0
                .matrix(natural("axis", axis)?)
        })
    })
}

/// Frees it. Null is allowed.
///
/// # Safety
/// It is not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_product_free(product: *mut kw_product) {
    // SAFETY: the contract above.
    unsafe { free(product) }
}
