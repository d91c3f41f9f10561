use std::ops::Range;

use crate::{Result, memory};

/// A sparse matrix, built and read a row at a time. A column may come twice in a row, in which case
/// its values add up.
#[derive(Clone, Debug, Default)]
pub struct SparseRows {
    ends: Vec<usize>,
    entries: Vec<(usize, f64)>,
}

impl SparseRows {
    /// An empty matrix with room for this many rows and entries.
    pub fn with_capacity(rows: usize, entries: usize) -> Result<Self> {
        Ok(Self {
            ends: memory::with_capacity(rows)?,
            entries: memory::with_capacity(entries)?,
        })
    }

    /// Adds a row of `(column, value)` pairs.
    pub fn push(&mut self, entries: impl IntoIterator<Item = (usize, f64)>) -> Result<()> {
        entries
            .into_iter()
            .try_for_each(|entry| memory::push(&mut self.entries, entry))?;
        memory::push(&mut self.ends, self.entries.len())
    }

    /// The number of rows.
    pub fn row_count(&self) -> usize {
        self.ends.len()
    }

    /// The entries of one row.
    #[inline]
    pub fn row(&self, index: usize) -> &[(usize, f64)] {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.entries[start..self.ends[index]]
    }

    /// The entries of one row times `factor`.
    #[inline]
    pub fn scaled_row(&self, index: usize, factor: f64) -> impl Iterator<Item = (usize, f64)> {
        self.row(index)
            .iter()
            .map(move |&(column, value)| (column, factor * value))
    }

    /// The least range of columns that holds these rows. It is `0..0` if they are empty.
    #[inline]
    pub fn reach(&self, rows: impl IntoIterator<Item = usize>) -> Range<usize> {
        let (mut start, mut end) = (usize::MAX, 0);
        for &(column, _) in rows.into_iter().flat_map(|index| self.row(index)) {
            (start, end) = (start.min(column), end.max(column + 1));
        }
        start.min(end)..end
    }

    /// Sets `product` to this matrix times `vector`.
    pub fn multiply(&self, vector: &[f64], product: &mut [f64]) {
        for (index, slot) in product.iter_mut().enumerate() {
            *slot = self
                .row(index)
                .iter()
                .fold(0.0, |sum, &(column, value)| sum + value * vector[column]);
        }
    }
}
