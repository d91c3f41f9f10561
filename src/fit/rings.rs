//! Rings of coefficients round a pole.
//!
//! A bicubic in radius and angle is smooth at a pole if its rings there follow the cosine and sine
//! of the angle. Periodic splines that interpolate those functions at the knots stand in for them
//! (Dierckx, "Algorithms for smoothing data on the sphere with tensor product splines").

use super::{AxisKnots, CurveSystem, Ends, Samples};
use crate::Result;
use crate::memory::{self, Scratch};

/// The coefficients, one function after another, of the periodic splines that take the first
/// `count` of `values(angle)` at each knot.
pub fn interpolants<const MOST: usize>(
    angles: &AxisKnots,
    count: usize,
    values: impl Fn(f64) -> [f64; MOST],
) -> Result<Vec<f64>> {
    let (x, knots) = (angles.breaks(), angles.view());
    let mut y = memory::with_capacity(x.len() * count)?;
    x[..x.len() - 1]
        .iter()
        .for_each(|&angle| y.extend_from_slice(&values(angle)[..count]));
    let samples = Samples {
        x,
        y: &y,
        weights: &memory::filled(x.len(), 1.0)?,
        components: count,
    };

    let mut workspace = [0.0; 256];
    let mut scratch = Scratch::new(&mut workspace);
    let mut system = CurveSystem::new(
        samples,
        knots.degree(),
        Ends::Periodic,
        knots.domain(),
        knots.values().len(),
        &mut scratch,
    );
    system.set_knots(knots.values())?;
    system.fit_least_squares()?;
    memory::collected(system.coefficients().iter().copied())
}

/// The [`interpolants`] of the cosine and the sine.
pub fn waves(angles: &AxisKnots) -> Result<Vec<f64>> {
    interpolants(angles, 2, |angle| {
        let (sin, cos) = angle.sin_cos();
        [cos, sin]
    })
}
