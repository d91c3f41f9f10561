//! Banded matrices along one axis.

use std::ops::Range;

use super::Extent;
use crate::linalg::sparse::Csr;
use crate::{Result, memory};

/// The columns that a row has entries in: entry `offset` is in column `row + offset - below`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reach {
    pub below: usize,
    pub width: usize,
}

impl Reach {
    /// The position of an entry's column, which may lie beyond the ends.
    #[inline]
    pub fn position(self, row: usize, offset: usize) -> isize {
        (row + offset) as isize - self.below as isize
    }

    /// The offset and the column of each entry of a row that has a column.
    #[inline]
    pub fn columns(
        self,
        row: usize,
        extent: &Extent,
    ) -> impl Iterator<Item = (usize, usize)> + Clone {
        (0..self.width)
            .filter_map(move |offset| Some((offset, extent.index_at(self.position(row, offset))?)))
    }

    /// The offsets of the diagonal. A short periodic axis has several.
    pub fn diagonal(self, extent: &Extent) -> impl Iterator<Item = usize> + Clone + use<> {
        let period = if extent.is_periodic {
            extent.count()
        } else {
            self.width
        };
        (self.below % period..self.width).step_by(period)
    }

    /// The positions that some rows reach.
    pub fn span(self, rows: Range<usize>) -> Range<isize> {
        match rows.is_empty() {
            true => 0..0,
            false => self.position(rows.start, 0)..self.position(rows.end - 1, self.width),
        }
    }

    /// Puts round the line at `padded[below..]` what lies beyond its ends, so that entry `offset` of row `i` meets
    /// `padded[i + offset]`.
    #[inline]
    pub fn fill_ends(self, extent: &Extent, padded: &mut [f64]) {
        for at in (0..self.below).chain(self.below + extent.count()..padded.len()) {
            padded[at] = extent
                .index_at(self.position(at, 0))
                .map_or(0.0, |index| padded[self.below + index]);
        }
    }
}

/// A matrix by its diagonals. Entries beyond the ends of an axis that is not periodic belong to held coefficients.
#[derive(Debug)]
pub struct Band {
    pub reach: Reach,
    /// One diagonal after another.
    pub values: Vec<f64>,
    rows: usize,
}

impl Band {
    pub fn zeros(rows: usize, reach: Reach) -> Result<Self> {
        let values = memory::zeroed(memory::area(rows, reach.width)?)?;
        Ok(Self {
            reach,
            values,
            rows,
        })
    }

    /// The matrix with these entries on each diagonal from the main one outwards, on both sides.
    pub fn toeplitz(rows: usize, reach: Reach, entries: &[f64]) -> Result<Self> {
        let mut band = Self::zeros(rows, reach)?;
        for (offset, diagonal) in band.values.chunks_mut(rows.max(1)).enumerate() {
            diagonal.fill(
                entries
                    .get(offset.abs_diff(reach.below))
                    .copied()
                    .unwrap_or(0.0),
            );
        }
        Ok(band)
    }

    /// A weighted sum of matrices of one shape.
    pub fn sum(terms: &[(f64, &Self)]) -> Result<Self> {
        let mut sum = Self::zeros(terms[0].1.rows, terms[0].1.reach)?;
        super::lines::blend(
            &mut sum.values,
            0.0,
            terms
                .iter()
                .map(|&(weight, band)| (weight, &band.values[..])),
        );
        Ok(sum)
    }

    pub fn try_clone(&self) -> Result<Self> {
        Self::sum(&[(1.0, self)])
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    #[inline]
    pub fn diagonal(&self, offset: usize) -> &[f64] {
        &self.values[offset * self.rows..][..self.rows]
    }

    #[inline]
    pub fn entry(&self, row: usize, offset: usize) -> f64 {
        self.values[offset * self.rows + row]
    }

    #[inline]
    pub fn entry_mut(&mut self, row: usize, offset: usize) -> &mut f64 {
        &mut self.values[offset * self.rows + row]
    }

    /// The same matrix with these columns.
    pub fn sparse(&self, columns: &Extent) -> Result<Csr> {
        let mut triplets = memory::with_capacity(self.values.len())?;
        for row in 0..self.rows {
            let entries = self.reach.columns(row, columns);
            triplets.extend(entries.map(|(offset, column)| (row, column, self.entry(row, offset))));
        }
        Csr::from_triplets(self.rows, columns.count(), &triplets)
    }
}
