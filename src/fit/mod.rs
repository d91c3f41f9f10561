//! Interpolation, least squares and smoothing.
//!
//! Smoothing follows Dierckx, "Curve and Surface Fitting with Splines": knots are added until a
//! least-squares fit comes closer to the data than asked, and the slack is then spent on making the
//! jumps of the highest derivative small.

pub mod automatic;
mod axis_knots;
pub mod axis_search;
pub mod convex;
pub mod deconvolution;
pub mod elimination;
mod ends;
mod factor;
pub mod given_knots;
pub mod grid;
pub mod interpolation;
pub mod knot_search;
pub mod linear;
mod multi_degree;
mod partition;
pub mod placement;
pub mod projection;
pub mod rings;
mod samples;
pub mod scattered;
mod series;
pub mod shape;
pub mod smoothing;
mod summary;
mod system;
pub mod tensor;
pub mod uniqueness;

pub use axis_knots::AxisKnots;
pub use ends::Ends;
pub use factor::Factor;
pub use samples::Samples;
pub use system::CurveSystem;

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
