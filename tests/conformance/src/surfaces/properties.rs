//! What every fit satisfies, however ill-conditioned its problem.

use super::{Fit, Fitter, Surface};
use crate::{Outcome, largest};

impl Fit {
    /// Each value's weight in the residual sum. parsur ignores the last line of a periodic direction.
    fn weights(&self) -> Vec<f64> {
        if !self.fitter.takes_grid() {
            return self.w.clone();
        }
        let ignored = |point: &[f64; 2]| {
            (0..2).any(|axis| self.is_periodic(axis) && point[axis] == self.domain[axis][1])
        };
        let points = self.points();
        points
            .iter()
            .map(|point| f64::from(!ignored(point)))
            .cycle()
            .take(self.z.len())
            .collect()
    }

    pub fn residual_sum(&self, surface: &Surface) -> f64 {
        let values = surface.values(&self.points(), [0, 0]);
        values
            .iter()
            .zip(&self.z)
            .zip(self.weights())
            .map(|((s, z), w)| (w * (z - s)).powi(2))
            .sum()
    }

    /// The first property, if any, that the result of a double-precision call lacks.
    pub fn flaw(&self, outcome: &Outcome) -> Option<String> {
        if outcome.code() >= 10 {
            return Some(format!("ier = {}: {}", outcome.code(), outcome.message));
        }
        let surface = Surface::fitted(outcome);
        let size = largest(surface.c.iter().chain(&self.z).copied());
        if !(size.is_finite() && outcome.real("fp").is_finite()) {
            return Some("a result is not finite".into());
        }
        if !surface.t.iter().all(|t| t.is_sorted()) {
            return Some(format!("knots out of order: {:?}", surface.t));
        }
        self.sum_flaw(outcome, &surface, size)
            .or_else(|| self.seam_flaw(&surface, size))
            .or_else(|| {
                (0..self.fitter.poles()).find_map(|pole| self.pole_flaw(&surface, pole, size))
            })
    }

    fn sum_flaw(&self, outcome: &Outcome, surface: &Surface, size: f64) -> Option<String> {
        let (fp, s, code) = (outcome.real("fp"), outcome.real("s"), outcome.code());
        let mut sum = self.residual_sum(surface);
        if self.fitter == Fitter::Pogrid && self.ider[0] == 0 && code != -1 {
            sum += (self.pole_values[0] - surface.c[0]).powi(2);
        }
        let rounding = 1e-12 * size * self.weights().iter().map(|w| w * w).sum::<f64>().sqrt();
        let mut allowed = 1e-8 * sum + rounding * (rounding + 2.0 * sum.sqrt());
        let mut may_fall_short = false;
        if !self.fitter.takes_grid() && code != -2 {
            let pivots = &outcome.reals("wrk1")[1..=self.unknowns(surface.counts())];
            // FITPACK leaves out the residual of a dropped last row.
            may_fall_short = pivots[pivots.len() - 1] <= self.eps.sqrt();
            if pivots.iter().any(|&pivot| pivot <= self.eps.sqrt()) {
                // The minimum-norm solve squares the condition number. Where huge coefficients show
                // that to be large, fp means nothing, in the original too.
                if size > 1e4 * largest(self.z.iter().copied()) {
                    return None;
                }
                allowed += 1e12 * rounding * rounding;
            }
        }
        if fp > sum + allowed || (fp < sum - allowed && !may_fall_short) {
            return Some(format!(
                "fp = {fp:e}, but the residuals sum to {sum:e} (ier = {code}, largest c {size:.0e})"
            ));
        }
        let missed = code == 0 && outcome.int("iopt") >= 0 && (fp - s).abs() > 0.001_000_1 * s;
        missed.then(|| format!("ier = 0, but fp = {fp:e} for s = {s:e}"))
    }

    fn seam_flaw(&self, surface: &Surface, size: f64) -> Option<String> {
        let gap = |axis: usize, order: usize| {
            let [start, end] = self.domain[axis].map(|edge| {
                let mut lines = self.even_knots([5, 5]);
                lines[axis] = vec![edge];
                surface.on_grid(&lines, [0, 1].map(|a| if a == axis { order } else { 0 }))
            });
            let gain = largest(
                self.domain[axis]
                    .iter()
                    .flat_map(|&edge| surface.basis(axis, edge, order)),
            );
            // Knots far from the origin repeat only to their last bit.
            let [low, high] = self.domain[axis];
            let coarseness = (low.abs() / (high - low)).max(1.0);
            largest(start.iter().zip(end).map(|(a, b)| a - b)) > 1e-11 * coarseness * size * gain
        };
        let broken =
            (0..2).find(|&axis| self.is_periodic(axis) && (0..3).any(|order| gap(axis, order)));
        broken.map(|axis| format!("not periodic along axis {axis}"))
    }

    fn pole_flaw(&self, surface: &Surface, pole: usize, size: f64) -> Option<String> {
        let (u, angles) = (
            self.domain[0][pole],
            surface.t[1][3..surface.shape()[1]].to_vec(),
        );
        let around = |u: f64, order| surface.on_grid(&[vec![u], angles.clone()], [order, 0]);
        let (values, tolerance) = (around(u, 0), 1e-11 * size);
        let exact = self.fitter.takes_pole_data() && self.ider[2 * pole] == 1;
        let expected = if exact {
            self.pole_values[pole]
        } else {
            values[0]
        };
        if largest(values.iter().map(|value| value - expected)) > tolerance {
            return Some(format!(
                "pole {pole} has the values {values:?}, not {expected}"
            ));
        }
        if self.vanishes_at_edge() && largest(around(self.domain[0][1], 0)) > tolerance {
            return Some("not zero on the boundary".into());
        }
        if self.order_at(pole) == 0 {
            return None;
        }
        // At the angular knots, the slopes are those of a plane: take away its two parts.
        let mut slopes = around(u, 1);
        if self.ider[2 * pole + 1] == 0 {
            let radius = |v: f64| {
                if self.fitter == Fitter::Polar {
                    self.boundary.radius(v)
                } else {
                    1.0
                }
            };
            let [cos, mut sin] = [f64::cos, f64::sin].map(|part| {
                angles
                    .iter()
                    .map(|&v| radius(v) * part(v))
                    .collect::<Vec<_>>()
            });
            project_out(&mut sin, &cos);
            project_out(&mut slopes, &cos);
            project_out(&mut slopes, &sin);
        }
        (largest(slopes) > tolerance * largest(surface.basis(0, u, 1)))
            .then(|| format!("no tangent plane at pole {pole}"))
    }
}

fn project_out(vector: &mut [f64], direction: &[f64]) {
    let along = |other: &[f64]| other.iter().zip(direction).map(|(a, b)| a * b).sum::<f64>();
    if along(direction) > 1e-20 {
        let factor = along(vector) / along(direction);
        vector
            .iter_mut()
            .zip(direction)
            .for_each(|(a, b)| *a -= factor * b);
    }
}
