//! B-splines: knots, bases, evaluation and calculus.
//!
//! A spline of degree `k` has order `k + 1`. On `n` knots it has `n - k - 1` coefficients and the
//! domain `knots[k]..=knots[n - k - 1]`. The *span* of a point is the index of the knot at which
//! its polynomial piece starts; coefficients `span - k..=span` shape that piece.

pub(crate) mod algebra;
pub(crate) mod basis;
pub(crate) mod bernstein;
pub(crate) mod bounded;
pub(crate) mod calculus;
mod curve;
pub(crate) mod forms;
mod fourier;
mod knots;
mod many_points;
pub(crate) mod multi_degree;
pub(crate) mod natural;
pub(crate) mod refine;
mod roots;
mod span_finder;
mod surface;
pub(crate) mod tensor;
pub(crate) mod turning;

pub use crate::linalg::Matrix;
pub use algebra::{BSplines, GramMethod, InnerProductMethod, Product, ProductMethod};
pub use knots::Knots;
pub use multi_degree::MultiDegree;
pub use tensor::{Axis, Derivatives, Extremum, ExtremumKind, Layout, Order, Outside, Spline};

pub(crate) use curve::{Beyond, Curve};
pub(crate) use knots::{MAX_DEGREE, extend_periodically, wrap};
pub(crate) use surface::Surface;

/// The most variables that a spline may have.
pub(crate) const MAX_AXES: usize = 6;

/// The capacity of local arrays in code that is compiled once for all high orders. It has room
/// for an antiderivative.
pub(crate) const ANY_ORDER: usize = MAX_DEGREE + 2;

/// The order inside code specialised by `with_order!`: the constant `N` wherever that is exact.
#[inline(always)]
pub(crate) const fn known_order<const N: usize>(order: usize) -> usize {
    if N == ANY_ORDER { order } else { N }
}

/// `with_order!(order, N => expression)` compiles the expression once for each common order, with
/// the constant `N` equal to it, and once with `N` = [`ANY_ORDER`], unless `else` gives another
/// expression for the other orders.
macro_rules! with_order {
    ($order:expr, $n:ident => $body:expr) => {
        $crate::spline::with_order!($order, $n => $body, else {
            const $n: usize = $crate::spline::ANY_ORDER;
            $crate::simd::outlined(|| $body)
        })
    };
    ($order:expr, $n:ident => $body:expr, else $otherwise:expr) => {
        match $order {
            2 => { const $n: usize = 2; $body }
            3 => { const $n: usize = 3; $body }
            4 => { const $n: usize = 4; $body }
            5 => { const $n: usize = 5; $body }
            6 => { const $n: usize = 6; $body }
            _ => $otherwise,
        }
    };
}
pub(crate) use with_order;
