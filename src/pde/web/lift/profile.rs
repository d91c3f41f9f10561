//! The splines along a side that carry what is left of its data.

use crate::fit::tensor::FitOptions;
use crate::pde::web::jet::Jet;
use crate::{Result, memory};

/// Taylor coefficients.
type Polynomial = [f64; 10];

/// The value and two derivatives.
fn horner(polynomial: &Polynomial, x: f64) -> [f64; 3] {
    let step = |[value, slope, bend]: [f64; 3], coefficient: &f64| {
        [
            value * x + coefficient,
            slope * x + value,
            bend * x + 2.0 * slope,
        ]
    };
    polynomial.iter().rev().fold([0.0; 3], step)
}

/// The spline through values at the middles of equal intervals.
pub struct Profile {
    length: f64,
    step: f64,
    /// About the points between the sites.
    pieces: Vec<Polynomial>,
    /// How it falls to zero beyond either end, or nothing if it is periodic.
    tails: Option<[Tail; 2]>,
}

/// `polynomial(u) * (1 - u)^order`, for `u = distance / reach` below 1.
struct Tail {
    polynomial: Polynomial,
    reach: f64,
    order: usize,
}

impl Tail {
    /// Continues a piece from `offset` on, in the direction of the sign of `reach`, with `smoothness` derivatives.
    fn new(mut piece: Polynomial, offset: f64, reach: f64, smoothness: usize) -> Self {
        for first in 0..piece.len() {
            (first..piece.len() - 1)
                .rev()
                .for_each(|k| piece[k] += offset * piece[k + 1]);
        }
        let mut polynomial: Polynomial = std::array::from_fn(|k| piece[k] * reach.powi(k as i32));
        // Dividing a series by 1 - u sums it up.
        for _ in 0..=smoothness {
            (1..=smoothness).for_each(|k| polynomial[k] += polynomial[k - 1]);
        }
        polynomial[smoothness + 1..].fill(0.0);
        Self {
            polynomial,
            reach,
            order: smoothness + 1,
        }
    }

    fn jet(&self, distance: Jet) -> Jet {
        let u = distance * (1.0 / self.reach);
        u.composed(horner(&self.polynomial, u.value())) * (Jet::ONE - u).truncated_power(self.order)
    }
}

impl Profile {
    /// The fewest values, for the highest degree.
    pub const LEAST: usize = 12;

    /// The sites of this many values.
    pub fn sites(length: f64, count: usize) -> Result<Vec<f64>> {
        memory::collected((0..count).map(|i| (i as f64 + 0.5) * length / count as f64))
    }

    /// It has at least `smoothness` derivatives. It is periodic unless there is room beyond its ends, `overhang`.
    pub fn new(
        length: f64,
        values: &[f64],
        smoothness: usize,
        overhang: Option<f64>,
    ) -> Result<Self> {
        let (sites, step) = (
            Self::sites(length, values.len())?,
            length / values.len() as f64,
        );
        let mut options = FitOptions::new(1)?;
        let degree = if smoothness < 7 { 7 } else { 9 };
        options.axes[0].degree = degree;
        if overhang.is_none() {
            (options.axes[0].is_periodic, options.axes[0].domain) =
                (true, Some((sites[0], sites[0] + length)));
        }
        let spline = options.interpolate(&[&sites], values)?;
        let middles = memory::collected(
            (1..values.len() + usize::from(overhang.is_none())).map(|i| i as f64 * step),
        )?;
        let (mut pieces, mut derivatives) = (
            memory::filled(middles.len(), [0.0; 10])?,
            memory::copied(&middles)?,
        );
        let mut factorial = 1.0;
        for order in 0..=degree {
            spline.evaluate(&[order], &middles, &mut derivatives)?;
            pieces
                .iter_mut()
                .zip(&derivatives)
                .for_each(|(piece, derivative)| piece[order] = derivative / factorial);
            factorial *= (order + 1) as f64;
        }
        // A longer tail would magnify the rounding in the last piece.
        let tails = overhang
            .map(|overhang| overhang.min(24.0 * step))
            .map(|reach| {
                [
                    Tail::new(pieces[0], -step, -reach, smoothness),
                    Tail::new(pieces[pieces.len() - 1], step, reach, smoothness),
                ]
            });
        Ok(Self {
            length,
            step,
            pieces,
            tails,
        })
    }

    pub fn jet(&self, parameter: Jet) -> Jet {
        let (t, count) = (parameter.value(), self.pieces.len() as f64);
        let nearest = match &self.tails {
            Some([before, _]) if t < 0.0 => return before.jet(parameter),
            Some([_, after]) if t > self.length => {
                return after.jet(parameter - Jet::constant(self.length));
            }
            Some(_) => (t / self.step).round().clamp(1.0, count),
            None => (t / self.step).round(),
        };
        parameter.composed(horner(
            &self.pieces[(nearest - 1.0).rem_euclid(count) as usize],
            t - nearest * self.step,
        ))
    }
}
