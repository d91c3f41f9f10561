//! Dierckx's solution of a banded triangle whose diagonal shows it to be deficient in rank
//! ("An algorithm for surface fitting with spline functions").

use super::banded_qr::less_products;
use super::{BandShape, BandedQr};
use crate::Result;
use crate::memory::{self, Buffer};
use crate::simd::dispatch;

/// A triangle without its rows of small diagonal.
pub struct Deflated {
    /// The dropped rows stay in place, as they were when dropped.
    triangle: BandedQr<'static>,
    kept: Vec<usize>,
}

impl Deflated {
    /// Drops, in order, each row whose diagonal is at most `threshold`, and merges the rest of it
    /// into the rows below. The triangle must have no border.
    pub fn new(triangle: &BandedQr, threshold: f64) -> Result<Self> {
        let mut triangle = triangle.try_clone()?;
        let shape = triangle.shape();
        let mut kept = memory::with_capacity(shape.columns)?;
        let mut row = memory::filled(shape.stride(), 0.0)?;
        let (band, sides) = row.split_at_mut(shape.width);
        for index in 0..shape.columns {
            let (old_band, old_sides) = triangle.row(index);
            if old_band[0] > threshold {
                kept.push(index);
            } else if index + 1 < shape.columns {
                // FITPACK leaves the last row's right-hand side out of the residual, and that
                // steers its knots.
                band[..shape.width - 1].copy_from_slice(&old_band[1..]);
                band[shape.width - 1] = 0.0;
                sides.copy_from_slice(old_sides);
                absorb(&mut triangle, index + 1, band, sides);
            }
        }
        Ok(Self { triangle, kept })
    }

    /// The number of rows kept.
    pub fn rank(&self) -> usize {
        self.kept.len()
    }

    /// The triangle after deflation.
    pub fn triangle(&self) -> &BandedQr<'static> {
        &self.triangle
    }

    /// Writes the shortest solution of the kept rows for each right-hand side in turn, and returns
    /// the residual sum.
    pub fn solve(&self, solutions: &mut [f64]) -> Result<f64> {
        let shape = self.triangle.shape();
        let transposed = self.factor_transpose()?;
        let mut multipliers = memory::filled(self.rank(), 0.0)?;
        let mut residual = self.triangle.residual();
        for (side, solution) in solutions.chunks_exact_mut(shape.columns).enumerate() {
            // With K the kept rows and RᵀR = KKᵀ, the solution is Kᵀ R⁻¹ R⁻ᵀ g.
            for (slot, &index) in multipliers.iter_mut().zip(&self.kept) {
                *slot = self.triangle.row(index).1[side];
            }
            solve_normal(&transposed, &mut multipliers);
            self.combine_rows(&multipliers, solution);

            // A dropped row was merged without its diagonal term.
            let mut kept = self.kept.iter().peekable();
            for index in (0..shape.columns).filter(|index| kept.next_if_eq(&index).is_none()) {
                let (band, sides) = self.triangle.row(index);
                let (term, rest) = (
                    band[0] * solution[index],
                    less_products(sides[side], &band[1..], &solution[index + 1..]),
                );
                residual += term * (term - 2.0 * rest);
            }
        }
        Ok(residual)
    }

    /// The rows kept: the column at which each starts, and its band.
    pub(super) fn rows(
        &self,
    ) -> impl DoubleEndedIterator<Item = (usize, &[f64])> + ExactSizeIterator {
        self.kept
            .iter()
            .map(|&index| (index, self.triangle.row(index).0))
    }

    /// Sets `sum` to the rows kept times their `multipliers`.
    pub(super) fn combine_rows(&self, multipliers: &[f64], sum: &mut [f64]) {
        sum.fill(0.0);
        for ((index, band), &multiplier) in self.rows().zip(multipliers) {
            add_multiple(&mut sum[index..], multiplier, band);
        }
    }

    /// The triangular factor of the transpose of the rows kept.
    pub(super) fn factor_transpose(&self) -> Result<BandedQr<'static>> {
        let BandShape { columns, width, .. } = self.triangle.shape();
        let mut factor = BandedQr::new(Buffer::default(), width, 0);
        factor.reset(self.rank(), 0)?;
        let (mut band, mut first) = (memory::filled(width, 0.0)?, 0);
        for column in 0..columns {
            first += self.kept[first..]
                .iter()
                .take_while(|&&index| index + width <= column)
                .count();
            band.fill(0.0);
            for (slot, &index) in band
                .iter_mut()
                .zip(&self.kept[first..])
                .take_while(|(_, index)| **index <= column)
            {
                *slot = self.triangle.row(index).0[column - index];
            }
            absorb(&mut factor, first, &mut band, &mut []);
        }
        Ok(factor)
    }
}

/// Multiplies `vector` by the inverse of RᵀR.
pub(super) fn solve_normal(triangle: &BandedQr, vector: &mut [f64]) {
    substitute_forwards(triangle, vector);
    substitute_backwards(triangle, vector);
}

/// Multiplies `vector` by the inverse of the transposed band, without any border.
#[inline]
pub(super) fn substitute_forwards(triangle: &BandedQr, vector: &mut [f64]) {
    for i in 0..vector.len() {
        let band = triangle.row(i).0;
        let value = vector[i] / band[0];
        vector[i] = value;
        add_multiple(&mut vector[i + 1..], -value, &band[1..]);
    }
}

/// Multiplies `vector` by the inverse of the band, without any border.
#[inline]
pub(super) fn substitute_backwards(triangle: &BandedQr, vector: &mut [f64]) {
    for i in (0..vector.len()).rev() {
        let band = triangle.row(i).0;
        vector[i] = less_products(vector[i], &band[1..], &vector[i + 1..]) / band[0];
    }
}

/// Adds `factor` times `source` to `target`, as far as both go.
#[inline]
pub(super) fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    for (slot, entry) in target.iter_mut().zip(source) {
        *slot += entry * factor;
    }
}

fn absorb(triangle: &mut BandedQr, first: usize, band: &mut [f64], sides: &mut [f64]) {
    dispatch!(|_| triangle.absorb(first, band, sides));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_equations_in_three_unknowns_get_the_shortest_solution() {
        let mut triangle = BandedQr::new(Buffer::default(), 2, 1);
        triangle.reset(3, 0).unwrap();
        triangle.absorb(0, &mut [1.0, 1.0], &mut [3.0]);
        triangle.absorb(1, &mut [1.0, 1.0], &mut [3.0]);
        let deflated = Deflated::new(&triangle, 1e-8).unwrap();
        let mut solution = [0.0; 3];
        assert_eq!(
            (deflated.rank(), deflated.solve(&mut solution)),
            (2, Ok(0.0))
        );
        assert!(
            solution
                .iter()
                .zip([1.0, 2.0, 1.0])
                .all(|(a, b)| (a - b).abs() < 1e-15)
        );
    }
}
