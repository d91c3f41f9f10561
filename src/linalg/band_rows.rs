//! Weighted least squares with banded rows, by a choice of rotations.

use super::BandedQr;
use crate::memory::{self, Buffer};
use crate::{Error, Result};

/// The shorter formula is stable while a rotation multiplies the scale of its row by no more than this.
const SAFE_GROWTH: f64 = 100.0;
/// A pivot counts as zero up to this fraction of the greatest, times the least weight over the greatest.
const NEGLIGIBLE_PIVOT: f64 = 1e-13;

/// How a row is taken into the triangle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rotations {
    /// Those of Givens.
    Givens,
    /// Those of Gentleman, "Least squares computations by Givens transformations without square roots", with three
    /// multiplications for an entry. They work with squares, so the rows must lie within about 150 decades.
    RootFree,
    /// The same, with two multiplications wherever that is stable.
    RootFreeShort,
}

/// Observations of neighbouring unknowns.
pub struct BandRows<'a> {
    /// The number of unknowns.
    pub columns: usize,
    /// The entries of a row.
    pub width: usize,
    /// The unknown of the first entry of each row. Entries beyond the last unknown are zero.
    pub firsts: &'a [usize],
    /// One row after another.
    pub entries: &'a [f64],
    /// The right-hand sides.
    pub values: &'a [f64],
    /// What multiplies each residual. A row of weight zero is not read.
    pub weights: Option<&'a [f64]>,
}

/// The triangle as `sqrt(D) U`, where `U` has ones on its diagonal.
struct ScaledTriangle {
    /// For each unknown: `D`, the rest of the row of `U`, and the right-hand side.
    rows: Vec<f64>,
    residual: f64,
}

impl ScaledTriangle {
    /// `row` ends in its right-hand side. No earlier row has reached further right.
    fn absorb(
        &mut self,
        first: usize,
        row: &mut [f64],
        mut squared_weight: f64,
        may_shorten: bool,
    ) {
        let width = row.len() - 1;
        for (step, kept) in self
            .rows
            .chunks_exact_mut(width + 1)
            .skip(first)
            .take(width)
            .enumerate()
        {
            let (pivot, before) = (row[step], kept[0]);
            let after = before + squared_weight * pivot * pivot;
            if pivot == 0.0 || after == 0.0 {
                continue;
            }
            let (cos, sin) = (before / after, squared_weight * pivot / after);
            let is_short = may_shorten && after <= SAFE_GROWTH * before;
            for (own, other) in (1..width - step)
                .map(|i| (i, step + i))
                .chain([(width, width)])
            {
                let (old, moving) = (kept[own], row[other]);
                row[other] = moving - pivot * old;
                kept[own] = if is_short {
                    old + sin * row[other]
                } else {
                    cos * old + sin * moving
                };
            }
            (kept[0], squared_weight) = (after, cos * squared_weight);
        }
        self.residual += squared_weight * row[width] * row[width];
    }

    fn solve(&self, width: usize, solution: &mut [f64]) {
        for (index, row) in self.rows.chunks_exact(width + 1).enumerate().rev() {
            let known = row[1..width].iter().zip(&solution[index + 1..]);
            solution[index] = row[width] - known.map(|(entry, value)| entry * value).sum::<f64>();
        }
    }
}

impl BandRows<'_> {
    fn weight(&self, row: usize) -> f64 {
        self.weights.map_or(1.0, |weights| weights[row])
    }

    fn entries(&self, row: usize) -> &[f64] {
        &self.entries[row * self.width..][..self.width]
    }

    /// The unknowns, and the sum of the squared weighted residuals. The rows are finite, and may come in any order.
    pub fn solve(&self, rotations: Rotations) -> Result<(Vec<f64>, f64)> {
        let (width, mut order) = (self.width, memory::with_capacity(self.firsts.len())?);
        order.extend((0..self.firsts.len()).filter(|&row| self.weight(row) > 0.0));
        if order.len() < self.columns {
            return Err(Error::TooFewPoints(format!(
                "{} rows of positive weight cannot determine {} unknowns",
                order.len(),
                self.columns
            )));
        }
        order.sort_unstable_by_key(|&row| (self.firsts[row], row));
        let weights = order.iter().map(|&row| self.weight(row));
        let (lightest, heaviest) = weights.fold((f64::MAX, 0.0), |(least, most), weight| {
            (weight.min(least), weight.max(most))
        });
        // Scaling keeps the squares in range.
        let largest = order
            .iter()
            .flat_map(|&row| self.entries(row))
            .fold(f64::MIN_POSITIVE, |most, entry| entry.abs().max(most));
        let (mut solution, mut row) = (
            memory::filled(self.columns, 0.0)?,
            memory::filled(width + 1, 0.0)?,
        );
        let load = |row: &mut [f64], index: usize, factor: f64| {
            let source = self.entries(index).iter().chain([&self.values[index]]);
            row.iter_mut()
                .zip(source)
                .for_each(|(slot, entry)| *slot = factor * (entry / largest));
        };
        let (pivots, residual) = if rotations == Rotations::Givens {
            let mut triangle = BandedQr::new(Buffer::default(), width, 1);
            triangle.reset(self.columns, 0)?;
            for index in order {
                load(&mut row, index, self.weight(index) / heaviest);
                let (band, side) = row.split_at_mut(width);
                triangle.absorb(self.firsts[index], band, side);
            }
            triangle.solve(0, &mut solution);
            (memory::collected(triangle.diagonal())?, triangle.residual())
        } else {
            let mut triangle = ScaledTriangle {
                rows: memory::filled(memory::area(self.columns, width + 1)?, 0.0)?,
                residual: 0.0,
            };
            for index in order {
                load(&mut row, index, 1.0);
                triangle.absorb(
                    self.firsts[index],
                    &mut row,
                    (self.weight(index) / heaviest).powi(2),
                    rotations == Rotations::RootFreeShort,
                );
            }
            triangle.solve(width, &mut solution);
            (
                memory::collected(
                    triangle
                        .rows
                        .iter()
                        .step_by(width + 1)
                        .map(|scale| scale.sqrt()),
                )?,
                triangle.residual,
            )
        };
        let least =
            NEGLIGIBLE_PIVOT * (lightest / heaviest) * pivots.iter().copied().fold(0.0, f64::max);
        if let Some(index) = pivots.iter().position(|&pivot| pivot <= least) {
            return Err(Error::NotUnique(format!(
                "the rows leave unknown {index} open"
            )));
        }
        let residual = (residual.sqrt() * largest * heaviest).powi(2);
        solution
            .iter()
            .all(|value| value.is_finite())
            .then_some((solution, residual))
            .ok_or(Error::Singular)
    }
}
