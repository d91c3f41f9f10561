//! The least-squares problem on one set of knots, reduced to a triangle.

use super::matrix::Matrix;
use crate::fit::smoothing::{Target, Verdict, find_parameter};
use crate::fit::{Ends, Factor};
use crate::linalg::BandedQr;
use crate::memory::{self, Scratch};
use crate::spline::basis::combine;
use crate::spline::{ANY_ORDER, Knots, bernstein};
use crate::{Error, Result};

/// Beyond this estimate of its condition, a triangle counts as deficient in rank.
const MAX_CONDITION: f64 = 1e12;
/// Columns are scaled to one length, but none is magnified by more than this.
const MAX_MAGNIFICATION: f64 = 1e4;

/// The values and weights, in the order of the points. A point that does not count has zeros.
pub struct Data {
    pub y: Vec<f64>,
    pub weights: Vec<f64>,
    /// The distinct points that count.
    pub sites: Vec<f64>,
}

pub struct Triangle {
    pub factor: Factor<'static>,
    /// The residual sum of the least-squares fit.
    pub residual: f64,
}

/// Coefficients with their residual sum.
pub type Solution = (Vec<f64>, f64);

pub fn empty_factor(columns: usize, width: usize) -> Result<Factor<'static>> {
    let mut factor = Factor::new(Ends::FREE, 0, (width, 1), 0, &mut Scratch::default());
    factor.reset(columns)?;
    Ok(factor)
}

/// `band · values`, for a band that may stick out beyond them with zeros.
fn product(band: &[f64], values: &[f64]) -> f64 {
    band.iter().zip(values).map(|(a, b)| a * b).sum()
}

/// Looks for a vector that the inverse magnifies, choosing each sign as back substitution reaches it.
fn has_full_rank(triangle: &BandedQr) -> Result<bool> {
    let count = triangle.shape().columns;
    let (mut lengths, mut probe) = (memory::filled(count, 0.0f64)?, memory::filled(count, 0.0)?);
    for index in 0..count {
        for (length, entry) in lengths[index..].iter_mut().zip(triangle.row(index).0) {
            *length = length.hypot(*entry);
        }
    }
    let shortest = lengths.iter().copied().fold(0.0, f64::max) / MAX_MAGNIFICATION;
    Ok((0..count).rev().all(|index| {
        let band = triangle.row(index).0;
        let sum = product(&band[1..], &probe[index + 1..]);
        probe[index] = -(sum + 1f64.copysign(sum)) / band[0];
        probe[index].abs() * lengths[index].max(shortest) < MAX_CONDITION
    }))
}

impl Triangle {
    pub fn new(matrix: &Matrix, data: &Data) -> Result<Self> {
        let width = matrix.bands().map(|band| band.len()).fold(1, usize::max);
        let mut factor = empty_factor(matrix.columns.len(), width)?;
        let (mut entries, mut unseen) = (memory::with_capacity(width)?, 0.0);
        let mut bands = matrix.bands();
        for (row, (y, weight)) in data.y.iter().zip(&data.weights).enumerate() {
            let band = bands.next().unwrap_or(0..0);
            if band.is_empty() {
                unseen += (weight * y).powi(2);
                continue;
            }
            entries.clear();
            entries.extend(
                matrix.columns[band.clone()]
                    .iter()
                    .map(|column| weight * column.at(row)),
            );
            factor.add_row(band.start, &entries, |_| weight * y);
        }
        let residual = unseen + factor.triangle().residual();
        Ok(Self { factor, residual })
    }

    pub fn has_full_rank(&self) -> Result<bool> {
        has_full_rank(self.factor.triangle())
    }

    fn count(&self) -> usize {
        self.factor.triangle().shape().columns
    }

    fn residual_of(&self, coefficients: &[f64]) -> f64 {
        let misses = (0..self.count()).map(|index| {
            let (band, side) = self.factor.triangle().row(index);
            (product(band, &coefficients[index..]) - side[0]).powi(2)
        });
        self.residual + misses.sum::<f64>()
    }

    pub fn least_squares(&self) -> Result<Solution> {
        let mut coefficients = memory::filled(self.count(), 0.0)?;
        self.factor.solve(&mut coefficients);
        Ok((coefficients, self.residual))
    }

    /// The best polynomial, as a spline on these knots.
    pub fn polynomial(&self, knots: Knots) -> Result<Solution> {
        let (count, order, (start, end)) = (self.count(), knots.order(), knots.domain());
        let coefficient = |mut piece: [f64; ANY_ORDER], index: usize| {
            let inner = knots.values()[index + 1..].iter();
            bernstein::blossom(
                &mut piece[..order],
                inner.map(|t| (t - start) / (end - start)),
            )
        };
        let mut basis = memory::with_capacity(memory::area(count, order)?)?;
        for member in 0..order {
            let unit = std::array::from_fn(|i| f64::from(i == member));
            basis.extend((0..count).map(|index| coefficient(unit, index)));
        }
        let (mut small, mut row) = (empty_factor(order, order)?, [0.0; ANY_ORDER]);
        for index in 0..count {
            let (band, side) = self.factor.triangle().row(index);
            for (entry, member) in row.iter_mut().zip(basis.chunks_exact(count)) {
                *entry = product(band, &member[index..]);
            }
            small.add_row(0, &row[..order], |_| side[0]);
        }
        if !has_full_rank(small.triangle())? {
            return Err(Error::Singular);
        }
        small.solve(&mut row[..order]);
        let coefficients = memory::collected((0..count).map(|index| coefficient(row, index)))?;
        Ok((coefficients, self.residual + small.triangle().residual()))
    }

    /// The spline with the smallest jumps at the target, which lies between the least-squares residual
    /// sum and `smoothest`.
    pub fn smooth(
        &self,
        knots: Knots,
        target: Target,
        smoothest: f64,
    ) -> Result<(Verdict, Solution)> {
        let triangle = self.factor.triangle();
        let mut penalised =
            empty_factor(self.count(), triangle.shape().width.max(knots.order() + 1))?;
        let mut coefficients = memory::filled(self.count(), 0.0)?;
        let (limits, first) = ((smoothest, self.residual), triangle.balanced_parameter());
        let (verdict, residual) = find_parameter(target, limits, first, |parameter| {
            penalised.penalise(&self.factor, knots, parameter)?;
            penalised.solve(&mut coefficients);
            Ok::<_, Error>(self.residual_of(&coefficients))
        })?;
        Ok((verdict, (coefficients, residual)))
    }
}

/// Divides the residual sum among the B-splines by their entries in each row, and then among the
/// intervals by their integrals.
pub fn residual_shares(matrix: &Matrix, data: &Data, coefficients: &[f64]) -> Result<Vec<f64>> {
    let mut parts = memory::filled(coefficients.len(), 0.0)?;
    let mut entries = memory::with_capacity(coefficients.len())?;
    for (row, band) in matrix.bands().enumerate() {
        entries.clear();
        entries.extend(
            matrix.columns[band.clone()]
                .iter()
                .map(|column| column.at(row)),
        );
        let total: f64 = entries.iter().map(|entry| entry.abs()).sum();
        if total > 0.0 {
            let miss = data.y[row] - combine(&entries, &coefficients[band.start..]);
            let square = (data.weights[row] * miss).powi(2);
            for (part, entry) in parts[band].iter_mut().zip(&entries) {
                *part += square * (entry.abs() / total);
            }
        }
    }
    let knots = matrix.knots();
    memory::collected(knots.spans().map(|span| {
        let (mut share, beyond) = (0.0, crate::spline::Beyond::Clamp);
        knots.basis_integrals(
            knots.at(span),
            knots.at(span + 1),
            beyond,
            |index, integral| {
                let whole =
                    (knots.at(index + knots.order()) - knots.at(index)) / knots.order() as f64;
                share += parts[index] * integral / whole;
            },
        );
        share
    }))
}
