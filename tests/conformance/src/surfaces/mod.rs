//! The calls of FITPACK's surface, polar and spherical routines, data for them, and reference formulas.

mod calls;
mod data;
mod fit;
mod properties;
mod surface;

pub use fit::{Boundary, Fit, Fitter, Names};
pub use surface::Surface;

use crate::{Call, Rng};

/// One valid call, of degrees `k` where there is a choice, of each routine that takes a surface.
/// Those for grids get `points` lines each way.
pub fn surface_calls(rng: &mut Rng, k: [usize; 2], intervals: usize, points: usize) -> Vec<Call> {
    let surface = Surface::random(rng, k, [intervals, intervals + 1], 1);
    let bicubic = Surface::random(rng, [3, 3], [intervals; 2], 2);
    let lines = [(); 2].map(|()| rng.increasing(points.max(2), 0.1, 0.9)[..points].to_vec());
    let scattered = [(); 2].map(|()| rng.uniforms(points, -0.05, 1.05));
    let orders = k.map(|k| usize::from(k > 1));
    vec![
        surface.bispev(&lines),
        surface.parder(orders, &lines),
        bicubic.surev(&lines),
        surface.bispeu(&scattered),
        surface.pardeu(orders, &scattered),
        surface.pardtc(orders),
        surface.dblint([[0.1, 0.8], [0.3, 0.9]]),
        surface.profil(0, 0.4),
        surface.profil(1, 0.6),
        Surface::random_polar(rng, [intervals; 2]).evapol(Boundary::Oval, [0.3, -0.4]),
    ]
}

/// Valid calls of each fitting routine on `side` ≥ 9 squared points: smoothing, on given knots and,
/// on grids, interpolating.
pub fn fitting_calls(rng: &mut Rng, k: [usize; 2], side: usize) -> Vec<Call> {
    let mut calls = Vec::new();
    for fitter in Fitter::ALL {
        // surfit starts from a polynomial that follows slower waves without any knot.
        let frequency = if fitter == Fitter::Surfit { 3.5 } else { 2.0 };
        let fit = Fit::plain(rng, fitter, [side; 2], k, frequency);
        calls.extend([
            fit.smoothing(1.5 * fit.noise_level()),
            fit.on_knots(&fit.even_knots([1, 3])),
        ]);
        calls.extend(fitter.takes_grid().then(|| fit.smoothing(0.0)));
    }
    calls
}
