//! How the noise of the data shows in the spline. The knots must not depend on the data, and the spline
//! must be able to follow the truth.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use super::Solution;
use crate::Result;
use crate::error::invalid;
use crate::linalg::{BandedQr, Orthonormal};
use crate::memory::{self, Buffer, area};
use crate::simd::scan::dot;

/// A variance below this fraction of the terms that it is the difference of has lost too many digits.
const CANCELLATION: f64 = 1e-6;

/// How to add up the errors of the coefficients.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Variance {
    /// With their covariance.
    Full,
    /// As if they were independent, as Nielsen's `splval` does. The result can be too large or too small.
    Nielsen,
}

/// The covariance near the diagonal: that of the free fit, less a term of rank one for each constraint.
pub struct Band {
    free: Vec<f64>,
    losses: Vec<Vec<f64>>,
}

impl Solution {
    /// A linear function of the coefficients as one of independent errors of variance 1.
    fn errors_of(&self, row: &[(usize, f64)]) -> Result<Vec<f64>> {
        let mut errors = self.inverse.apply_transposed(self.space.spread(row)?)?;
        self.normals.remove_from(&mut errors)?;
        let deviation = self.data_deviation();
        errors.iter_mut().for_each(|error| *error *= deviation);
        Ok(errors)
    }

    fn band(&self) -> Result<Option<&Band>> {
        if let Some(band) = self.band.get() {
            return Ok(band.as_ref());
        }
        let losses = || {
            self.normals
                .vectors()
                .iter()
                .map(|normal| self.inverse.apply(normal))
                .collect::<Result<_>>()
        };
        let band = self
            .inverse
            .covariance_band()?
            .map(|free| losses().map(|losses| Band { free, losses }))
            .transpose()?;
        Ok(self.band.get_or_init(|| band).as_ref())
    }

    /// A square matrix U, row by row, for which UᵀU is the covariance of the coefficients of a panel.
    pub(crate) fn panel_factor(&self, panel: usize) -> Result<Vec<f64>> {
        let (local, first) = (
            self.space.local_count(),
            self.space.first_coefficient(panel),
        );
        let mut factor = memory::filled(local * local, 0.0)?;
        if self
            .band()?
            .is_some_and(|band| self.factor_from_band(band, first, &mut factor))
        {
            return Ok(factor);
        }
        let columns = self
            .space
            .offsets
            .iter()
            .map(|offset| self.errors_of(&[(first + offset, 1.0)]));
        let columns = columns.collect::<Result<Vec<_>>>()?;
        let (mut triangle, mut row) = (
            BandedQr::new(Buffer::default(), local, 0),
            memory::filled(local, 0.0)?,
        );
        triangle.reset(local, 0)?;
        for i in 0..self.rank() {
            row.iter_mut()
                .zip(&columns)
                .for_each(|(slot, column)| *slot = column[i]);
            triangle.absorb(0, &mut row, &mut []);
        }
        for (i, row) in factor.chunks_exact_mut(local).enumerate() {
            row[i..].copy_from_slice(&triangle.row(i).0[..local - i]);
        }
        Ok(factor)
    }

    /// Cholesky's method, whose cost does not grow with the spline. Says whether it was accurate.
    fn factor_from_band(&self, band: &Band, first: usize, factor: &mut [f64]) -> bool {
        let (local, width) = (
            self.space.local_count(),
            band.free.len() / self.space.coefficient_count(),
        );
        let place = |i: usize| self.space.places[first + self.space.offsets[i]];
        for i in 0..local {
            for j in i..local {
                let (a, b) = (place(i), place(j));
                let free = band.free[a.min(b) * width + a.abs_diff(b)];
                let lost = band.losses.iter().map(|loss| loss[a] * loss[b]);
                let rest = free
                    - lost
                        .chain((0..i).map(|k| factor[k * local + i] * factor[k * local + j]))
                        .sum::<f64>();
                if i == j && rest <= CANCELLATION * free.abs() {
                    return false;
                }
                factor[i * local + j] = if i == j {
                    rest.sqrt()
                } else {
                    rest / factor[i * local + i]
                };
            }
        }
        let deviation = self.data_deviation();
        factor.iter_mut().for_each(|entry| *entry *= deviation);
        true
    }

    /// The standard deviation of each coefficient.
    pub fn coefficient_deviations(&self) -> Result<Vec<f64>> {
        let (space, local) = (&self.space, self.space.local_count());
        let mut deviations = memory::filled(space.coefficient_count(), -1.0)?;
        for panel in 0..space.panel_count() {
            let own = &mut deviations[space.first_coefficient(panel)..];
            if space.offsets.iter().any(|&offset| own[offset] < 0.0) {
                let factor = self.panel_factor(panel)?;
                for (j, &offset) in space.offsets.iter().enumerate() {
                    own[offset] = factor[j..]
                        .iter()
                        .step_by(local)
                        .fold(0.0, |length: f64, &entry| length.hypot(entry));
                }
            }
        }
        Ok(deviations)
    }

    /// The covariance matrix of the coefficients.
    pub fn covariance(&self) -> Result<Vec<f64>> {
        let count = self.space.coefficient_count();
        let mut matrix = memory::filled(area(count, count)?, 0.0)?;
        let deviation = self.data_deviation();
        for i in 0..count {
            let column = self.inverse.apply(&self.errors_of(&[(i, 1.0)])?)?;
            for j in 0..=i {
                let entry = deviation * column[self.space.places[j]];
                (matrix[i * count + j], matrix[j * count + i]) = (entry, entry);
            }
            matrix[i * count + i] = matrix[i * count + i].max(0.0);
        }
        Ok(matrix)
    }

    /// The standard deviation of a derivative, or of the value if there are no orders, at each point. A
    /// point with a NaN gives NaN.
    pub fn deviations(
        &self,
        variance: Variance,
        derivatives: &[usize],
        points: &[f64],
    ) -> Result<Vec<f64>> {
        let (space, dimension) = (&self.space, self.space.axes.len());
        if !points.len().is_multiple_of(dimension) || ![0, dimension].contains(&derivatives.len()) {
            invalid!("the points or the derivative orders do not fit {dimension} variables");
        }
        let independent = (variance == Variance::Nielsen)
            .then(|| self.coefficient_deviations())
            .transpose()?;
        let mut deviations = memory::filled(points.len() / dimension, f64::NAN)?;
        let (mut basis, mut factors) = (memory::filled(space.local_count(), 0.0)?, BTreeMap::new());
        let mut errors = memory::copied(&basis)?;
        for (index, point) in points.chunks_exact(dimension).enumerate() {
            if point.iter().any(|x| x.is_nan()) {
                continue;
            }
            space.check_point("points", index, point)?;
            space.basis(point, derivatives, 1.0, &mut basis);
            let panel = space.panel(point);
            if let Some(independent) = &independent {
                let own = &independent[space.first_coefficient(panel)..];
                (0..basis.len()).for_each(|i| errors[i] = basis[i] * own[space.offsets[i]]);
            } else {
                let factor = match factors.entry(panel) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(slot) => slot.insert(self.panel_factor(panel)?),
                };
                errors
                    .iter_mut()
                    .zip(factor.chunks_exact(basis.len()))
                    .for_each(|(slot, row)| *slot = dot(row, &basis));
            }
            deviations[index] = Orthonormal::length(&errors);
        }
        Ok(deviations)
    }

    /// The integral over a box inside the domain, and its standard deviation.
    pub fn integral(&self, lower: &[f64], upper: &[f64]) -> Result<(f64, f64)> {
        let (row, coefficients) = (
            self.space.integral(lower, upper)?,
            self.spline().component(0),
        );
        let value = row
            .iter()
            .map(|&(index, factor)| factor * coefficients[index])
            .sum();
        Ok((value, Orthonormal::length(&self.errors_of(&row)?)))
    }
}
