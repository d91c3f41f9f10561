//! Interpolation, least squares and smoothing.
//!
//! Smoothing follows Dierckx, "Curve and Surface Fitting with Splines": knots are added until a
//! least-squares fit comes closer to the data than asked, and the slack is then spent on making the
//! jumps of the highest derivative small.

pub(crate) mod automatic;
mod axis_knots;
pub(crate) mod axis_search;
pub(crate) mod convex;
pub(crate) mod deconvolution;
pub(crate) mod elimination;
mod ends;
mod factor;
pub(crate) mod given_knots;
pub(crate) mod grid;
pub(crate) mod interpolation;
pub(crate) mod knot_search;
pub(crate) mod linear;
mod multi_degree;
mod partition;
pub(crate) mod placement;
pub(crate) mod projection;
pub(crate) mod rings;
mod samples;
pub(crate) mod scattered;
mod series;
pub(crate) mod shape;
pub(crate) mod smoothing;
mod summary;
mod system;
pub(crate) mod tensor;
pub(crate) mod uniqueness;

pub use linear::{LeastSquares, RankRule, Solution, Term, Variance};
pub use tensor::{
    AxisOptions, End, Fit, FitOptions, Interpolator, Method, Observations, Report, Shortfall,
};

pub(crate) use axis_knots::AxisKnots;
pub(crate) use ends::Ends;
pub(crate) use factor::Factor;
pub(crate) use samples::Samples;
pub(crate) use system::CurveSystem;

/// The first index from `start` on at which `is_before` is false, given that it stays false. The
/// cost is logarithmic in the distance from `start`.
#[inline]
fn gallop(start: usize, end: usize, is_before: impl Fn(usize) -> bool) -> usize {
    let (mut low, mut step) = (start, 1);
    while low + step <= end && is_before(low + step - 1) {
        low += step;
        step *= 2;
    }
    while step > 1 {
        step /= 2;
        if low + step <= end && is_before(low + step - 1) {
            low += step;
        }
    }
    low
}
