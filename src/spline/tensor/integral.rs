//! Integrals over boxes.

use super::points::{Stencil, contract};
use super::{Axis, Outside, Spline};
use crate::error::invalid;
use crate::spline::{Beyond, MAX_AXES, MAX_DEGREE};
use crate::{Error, Result, memory};

impl Spline {
    /// Integrates each component over the box between two corners. Along an axis on which `upper` is
    /// below `lower` the sign changes. A NaN limit gives NaN.
    pub fn integrate(&self, lower: &[f64], upper: &[f64], integrals: &mut [f64]) -> Result<()> {
        if lower.len() != self.dimension()
            || upper.len() != self.dimension()
            || integrals.len() != self.components
        {
            invalid!(
                "the corners or the results do not fit {} variables and {} components",
                self.dimension(),
                self.components
            );
        }
        let of_axis = |axis: usize| self.axes[axis].basis_integrals(axis, lower[axis], upper[axis]);
        let weights = self
            .order
            .axes(self.dimension())
            .map(of_axis)
            .collect::<Result<Vec<_>>>()?;

        let (mut stencils, mut offset) = ([Stencil::default(); MAX_AXES], 0);
        for ((stencil, weights), axis) in stencils
            .iter_mut()
            .zip(&weights)
            .zip(self.order.axes(self.dimension()))
        {
            let first = weights
                .iter()
                .position(|&weight| weight != 0.0)
                .unwrap_or(0);
            let last = weights
                .iter()
                .rposition(|&weight| weight != 0.0)
                .unwrap_or(0);
            *stencil = Stencil {
                weights: &weights[first..=last],
                stride: self.strides[axis],
            };
            offset += first * stencil.stride;
        }
        for (component, integral) in integrals.iter_mut().enumerate() {
            *integral = contract(
                &stencils[..self.dimension()],
                &self.component(component)[offset..],
            );
        }
        Ok(())
    }
}

impl Axis {
    /// The integral of each B-spline, continued beyond the ends as the axis says.
    fn basis_integrals(&self, index: usize, from: f64, to: f64) -> Result<Vec<f64>> {
        let (knots, (start, end)) = (self.knots(), self.domain());
        let mut sums = memory::filled(self.coefficient_count(), 0.0)?;
        let mut add_inside = |from: f64, to: f64, factor: f64| {
            knots.accurate_integrals((from, to), |index, part| sums[index] += factor * part)
        };
        match self.outside {
            _ if from.is_nan() || to.is_nan() => sums[0] = f64::NAN,
            _ if self.contains(from) && self.contains(to) => add_inside(from, to, 1.0)?,
            Outside::Error => {
                return Err(Error::Outside(format!(
                    "the limits {from:?}..{to:?} on axis {index} leave {start:?}..{end:?}"
                )));
            }
            Outside::Nan => sums[0] = f64::NAN,
            Outside::Zero => add_inside(from, to, 1.0)?,
            Outside::Extrapolate => {
                knots.basis_integrals(from, to, Beyond::Extrapolate, |index, part| {
                    sums[index] += part
                });
            }
            Outside::Periodic if from.is_infinite() || to.is_infinite() => sums[0] = f64::NAN,
            Outside::Periodic => {
                let ((periods_before, from), (periods, to)) = (self.wrap(from), self.wrap(to));
                add_inside(from, to, 1.0)?;
                add_inside(start, end, periods - periods_before)?;
            }
            Outside::Clamp => {
                add_inside(from, to, 1.0)?;
                let mut weights = [0.0; MAX_DEGREE + 1];
                for (x, length) in [
                    (start, to.min(start) - from.min(start)),
                    (end, to.max(end) - from.max(end)),
                ] {
                    let first = self.weights_at(x, 0, &mut weights);
                    let terms = sums[first..]
                        .iter_mut()
                        .zip(&weights[..self.order()])
                        .filter(|(_, weight)| **weight != 0.0);
                    terms.for_each(|(sum, weight)| *sum += length * weight);
                }
            }
        }
        Ok(sums)
    }
}
