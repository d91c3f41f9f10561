//! The factor of a symmetric positive band, which may be cyclic.

use super::Band;
use crate::{Error, Result, memory};

/// The fill of a cyclic factor dies away. Dropping it below this fraction of the diagonal keeps clear of subnormal numbers.
const NEGLIGIBLE: f64 = 1e-30;

/// `K = L L'` with the rows numbered from the last to the first. A polar axis, which is row 0, is then eliminated last,
/// and the other columns of the inverse of `L'` vanish on it.
pub struct Cholesky {
    /// The diagonals below the main one.
    pub(super) depth: usize,
    /// The last rows, which a cyclic band fills.
    pub(super) border: usize,
    /// From each row's first column to its diagonal.
    rows: Vec<Vec<f64>>,
}

impl Cholesky {
    pub fn new(band: &Band, is_periodic: bool) -> Result<Self> {
        let (size, depth) = (band.rows(), band.reach.below);
        let mut factor = Self {
            depth,
            border: if is_periodic { depth.min(size) } else { 0 },
            rows: memory::with_capacity(size)?,
        };
        let extent = super::Extent::whole(size, is_periodic);
        for m in 0..size {
            let first = factor.first(m, size);
            let mut row = memory::filled(m + 1 - first, 0.0)?;
            for (offset, column) in band.reach.columns(size - 1 - m, &extent) {
                if let Some(entry) = row.get_mut((size - 1 - column).wrapping_sub(first)) {
                    *entry += band.entry(size - 1 - m, offset);
                }
            }
            let least = NEGLIGIBLE * row[m - first].sqrt();
            for (c, earlier) in factor.rows.iter().enumerate().skip(first) {
                let shared = earlier
                    .iter()
                    .rev()
                    .skip(1)
                    .zip(row[..c - first].iter().rev());
                let entry = (row[c - first] - shared.map(|(a, b)| a * b).sum::<f64>())
                    / earlier[earlier.len() - 1];
                row[c - first] = if entry.abs() < least { 0.0 } else { entry };
            }
            let pivot = row[m - first]
                - row[..m - first]
                    .iter()
                    .map(|entry| entry * entry)
                    .sum::<f64>();
            if !(pivot > 0.0 && pivot.is_finite()) {
                return Err(Error::Singular);
            }
            row[m - first] = pivot.sqrt();
            factor.rows.push(row);
        }
        Ok(factor)
    }

    pub fn size(&self) -> usize {
        self.rows.len()
    }

    fn first(&self, m: usize, size: usize) -> usize {
        if m + self.border >= size {
            0
        } else {
            m.saturating_sub(self.depth)
        }
    }

    pub(super) fn pivot(&self, m: usize) -> f64 {
        self.rows[m][self.rows[m].len() - 1]
    }

    /// The columns and entries of a row before its diagonal.
    pub(super) fn row(&self, m: usize) -> impl Iterator<Item = (usize, f64)> {
        let entries = (self.first(m, self.size())..m).zip(self.rows[m].iter().copied());
        entries.filter(|&(_, entry)| entry != 0.0)
    }

    /// The rows and entries of a column below its diagonal.
    pub(super) fn column(&self, c: usize) -> impl Iterator<Item = (usize, f64)> {
        let (size, banded) = (self.size(), self.size() - self.border);
        let rows = (c + 1..banded.min(c + 1 + self.depth)).chain(banded.max(c + 1)..size);
        let entries = rows.map(move |m| (m, self.rows[m][c - self.first(m, size)]));
        entries.filter(|&(_, entry)| entry != 0.0)
    }

    /// Replaces one right-hand side by its solution.
    pub fn solve(&self, line: &mut [f64]) {
        line.reverse();
        for (m, row) in self.rows.iter().enumerate() {
            let known = row.iter().zip(&line[m + 1 - row.len()..m]);
            line[m] = (line[m] - known.map(|(a, b)| a * b).sum::<f64>()) * self.pivot(m).recip();
        }
        for (m, row) in self.rows.iter().enumerate().rev() {
            let found = line[m] * self.pivot(m).recip();
            line[m + 1 - row.len()..m]
                .iter_mut()
                .zip(row)
                .for_each(|(value, entry)| *value -= entry * found);
            line[m] = found;
        }
        line.reverse();
    }

    /// The diagonal of another band in the basis that this factor makes orthonormal, for an axis that is not periodic.
    /// Those functions die away, so their tails are left out.
    pub fn transformed_diagonal(&self, other: &Band) -> Result<Vec<f64>> {
        let (size, mut function) = (self.size(), memory::filled(8 * (self.depth + 1), 0.0)?);
        memory::collected((0..size).map(|i| {
            let len = function.len().min(size - i);
            for step in 0..len {
                let c = size - 1 - (i + step);
                let known = self.column(c).filter(|&(m, _)| m - c <= step);
                let sum: f64 = known
                    .map(|(m, entry)| entry * function[step - (m - c)])
                    .sum();
                function[step] = (if step == 0 { 1.0 } else { -sum }) / self.pivot(c);
            }
            let extent = super::Extent::whole(len, false);
            let image = |step: usize| -> f64 {
                let entries = other.reach.columns(step, &extent);
                entries
                    .map(|(offset, column)| other.entry(i + step, offset) * function[column])
                    .sum()
            };
            (0..len).map(|step| function[step] * image(step)).sum()
        }))
    }
}
