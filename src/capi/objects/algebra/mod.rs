//! Spline algebra: integrals, refinement, products and multi-degree spaces.

mod b_splines;
mod integrals;
mod matrix;
mod multi_degree;
mod operations;

use std::ffi::c_int;

#[cfg(feature = "pde")]
pub(super) use matrix::{give_matrix, kw_matrix};
pub(super) use multi_degree::kw_multi_degree;

use super::boundary::output;
use crate::Result;
use crate::error::invalid;

/// The algorithm of an integral or a product: the most accurate one, which the function names.
pub const KW_ALGORITHM_DEFAULT: c_int = 0;
/// For integrals: an exact Gauss rule on each piece.
pub const KW_ALGORITHM_GAUSS: c_int = 1;
/// For integrals: the recurrence of de Boor, Lyche and Schumaker.
pub const KW_ALGORITHM_RECURRENCE: c_int = 2;
/// For the integral of two splines: the Bézier form of each piece.
pub const KW_ALGORITHM_BEZIER: c_int = 3;
/// For the integral of two splines: their product as a spline.
pub const KW_ALGORITHM_PRODUCT: c_int = 4;
/// For the integral of two splines: integration by parts, which loses digits on close knots.
pub const KW_ALGORITHM_BY_PARTS: c_int = 5;
/// For Gram matrices: a double divided difference, which is unstable.
pub const KW_ALGORITHM_DIVIDED_DIFFERENCES: c_int = 6;
/// For products: Mørken's formula with equal terms grouped.
pub const KW_ALGORITHM_FACTORED: c_int = 7;
/// For products: Mørken's formula with every term apart.
pub const KW_ALGORITHM_PLAIN: c_int = 8;
/// For products: interpolation at the Greville points, which is ill conditioned at high degree.
pub const KW_ALGORITHM_COLLOCATION: c_int = 9;
/// For products: through the matrices of a `kw_product`.
pub const KW_ALGORITHM_MATRIX: c_int = 10;

fn algorithm_from<T: Copy + Default>(code: c_int, offered: &[(c_int, T)]) -> Result<T> {
    match offered.iter().find(|method| method.0 == code) {
        Some(&(_, method)) => Ok(method),
        None if code == KW_ALGORITHM_DEFAULT => Ok(T::default()),
        None => invalid!("algorithm = {code} is not one that this function offers"),
    }
}

/// Copies finished results to the caller.
///
/// # Safety
/// `target` is null or has room for `values`.
unsafe fn deliver(name: &str, target: *mut f64, values: &[f64]) -> Result<()> {
    // SAFETY: the contract above.
    unsafe { output(name, target, values.len()) }.map(|target| target.copy_from_slice(values))
}
