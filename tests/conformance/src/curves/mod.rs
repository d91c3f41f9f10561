//! The calls of FITPACK's curve routines, data for them, and plain reference formulas.

mod convex;
mod fit;
mod spline;

pub use convex::Convex;
pub use fit::{Fit, Fitter, fpchec};
pub use spline::{Spline, clamped_knots};

use crate::{Call, Rng};

/// One valid call, of degree `k` where there is a choice, of each routine that takes a spline.
pub fn spline_calls(rng: &mut Rng, k: usize, intervals: usize, points: usize) -> Vec<Call> {
    let spline = Spline::random(rng, k, intervals, 1);
    let curve = Spline::random(rng, k, intervals, 2);
    let cubic = Spline::random(rng, 3, intervals, 1);
    let x = rng.increasing(points, 0.0, 1.0);
    let at = rng.uniform(0.3, 0.7);
    vec![
        spline.splev(&x),
        spline.splder(1, &x),
        curve.curev(&x),
        spline.spalde(at),
        curve.cualde(at),
        spline.insert(at, false),
        spline.splint(0.1, at),
        cubic.fourco(&rng.uniforms(points.min(20), -40.0, 40.0)),
        cubic.sproot(3 * intervals),
    ]
}

/// Valid calls of each fitting routine on `m` ≥ 20 points: smoothing, interpolating and on given knots.
pub fn fitting_calls(rng: &mut Rng, k: usize, m: usize) -> Vec<Call> {
    let mut calls = Vec::new();
    for fitter in Fitter::ALL {
        let fit = Fit::noisy(rng, fitter, fitter.nearest_degree(k), m, 2);
        let knots = fit.spread_knots(rng, 3);
        calls.extend([
            fit.smoothing(fit.noise_level()),
            fit.smoothing(0.0),
            fit.on_knots(&knots),
        ]);
    }
    let convex = Convex::noisy(rng, m);
    let concon = convex.concon(&vec![1.0; m], 1.2 * convex.noise_level(), 16);
    calls.extend([convex.cocosp(&convex.spread_knots(3), &[1.0; 5]), concon]);
    calls
}

/// Valid calls of all sixteen routines.
pub fn all_calls(rng: &mut Rng, k: usize, m: usize) -> Vec<Call> {
    [fitting_calls(rng, k, m), spline_calls(rng, k, 8, m)].concat()
}
