use crate::error::invalid;
use crate::linalg::vectors::noise;
use crate::linalg::{Matrix, SparseRows};
use crate::{Error, Result, memory, threads};

/// A matrix in compressed sparse rows.
#[derive(Clone, Debug, PartialEq)]
pub struct Csr {
    /// The number of rows.
    pub rows: usize,
    /// The number of columns.
    pub columns: usize,
    /// Row `i` has the entries `starts[i]..starts[i + 1]`.
    pub starts: Vec<usize>,
    /// The column of each entry, strictly ascending within a row.
    pub indices: Vec<u32>,
    /// The value of each entry.
    pub values: Vec<f64>,
}

impl Csr {
    /// A matrix without rows yet.
    pub fn new(columns: usize) -> Result<Self> {
        u32::try_from(columns).map_err(|_| Error::OutOfMemory)?;
        Ok(Self {
            rows: 0,
            columns,
            starts: vec![0],
            indices: Vec::new(),
            values: Vec::new(),
        })
    }

    /// The matrix with these values on its diagonal.
    pub fn from_diagonal(values: &[f64]) -> Result<Self> {
        let mut matrix = Self::new(values.len())?;
        for (index, &value) in values.iter().enumerate() {
            matrix.push_row([(index, value)])?;
        }
        Ok(matrix)
    }

    /// Adds a row of `(column, value)` pairs, whose columns ascend.
    #[inline]
    pub fn push_row(&mut self, entries: impl IntoIterator<Item = (usize, f64)>) -> Result<()> {
        for (column, value) in entries {
            memory::push(&mut self.indices, column as u32)?;
            memory::push(&mut self.values, value)?;
        }
        self.rows += 1;
        memory::push(&mut self.starts, self.indices.len())
    }

    /// The matrix of these `(row, column, value)`. Values in one place add up, in the order given.
    pub fn from_triplets(
        rows: usize,
        columns: usize,
        triplets: &[(usize, usize, f64)],
    ) -> Result<Self> {
        if let Some((row, column, _)) = triplets.iter().find(|t| t.0 >= rows || t.1 >= columns) {
            invalid!("entry ({row}, {column}) is outside a matrix of {rows} by {columns}");
        }
        let grouped = Self::grouped(rows, columns, triplets.len(), || triplets.iter().copied())?;
        Self::summed(rows, columns, |row, sums| sums.add(1.0, grouped.row(row)))
    }

    /// Sorts entries into rows, keeping their order within each.
    fn grouped<I: Iterator<Item = (usize, usize, f64)>>(
        rows: usize,
        columns: usize,
        count: usize,
        entries: impl Fn() -> I,
    ) -> Result<Self> {
        let mut matrix = Self::new(columns)?;
        let mut starts = memory::filled(rows.saturating_add(2), 0)?;
        entries().for_each(|(row, ..)| starts[row + 2] += 1);
        (2..starts.len()).for_each(|i| starts[i] += starts[i - 1]);
        (matrix.indices, matrix.values) = (memory::filled(count, 0)?, memory::filled(count, 0.0)?);
        entries().for_each(|(row, column, value)| {
            let slot = &mut starts[row + 1];
            (matrix.indices[*slot], matrix.values[*slot]) = (column as u32, value);
            *slot += 1;
        });
        starts.pop();
        (matrix.rows, matrix.starts) = (rows, starts);
        Ok(matrix)
    }

    /// The matrix each of whose rows is the sum of what `fill` adds for it.
    fn summed(rows: usize, columns: usize, fill: impl Fn(usize, &mut RowSum)) -> Result<Self> {
        let mut matrix = Self::new(columns)?;
        let mut sums = RowSum {
            values: memory::filled(columns, 0.0)?,
            is_used: memory::filled(columns, false)?,
            used: memory::with_capacity(columns)?,
        };
        for row in 0..rows {
            fill(row, &mut sums);
            sums.used.sort_unstable();
            matrix.push_row(sums.used.drain(..).map(|column| {
                let column = column as usize;
                sums.is_used[column] = false;
                (column, std::mem::take(&mut sums.values[column]))
            }))?;
        }
        Ok(matrix)
    }

    /// The rows of one part after another, each with this many columns.
    pub fn stacked(columns: usize, mut parts: Vec<Self>) -> Result<Self> {
        if parts.len() == 1 {
            return Ok(parts.swap_remove(0));
        }
        let (mut matrix, entries) = (
            Self::new(columns)?,
            parts.iter().map(|part| part.values.len()).sum(),
        );
        (matrix.indices, matrix.values) = (memory::zeroed(entries)?, memory::zeroed(entries)?);
        let (mut indices, mut values) = (&mut matrix.indices[..], &mut matrix.values[..]);
        let places = parts.iter().map(|part| {
            (
                part,
                indices
                    .split_off_mut(..part.values.len())
                    .zip(values.split_off_mut(..part.values.len())),
            )
        });
        threads::for_each(2 * entries, places, |(), (part, place)| {
            let (indices, values) = place.unwrap_or_default();
            indices.copy_from_slice(&part.indices);
            values.copy_from_slice(&part.values);
            Ok(())
        })?;
        for part in parts {
            let before = matrix.starts[matrix.rows];
            matrix.starts.try_reserve(part.rows)?;
            matrix
                .starts
                .extend(part.starts[1..].iter().map(|start| before + start));
            matrix.rows += part.rows;
        }
        Ok(matrix)
    }

    /// Whether a square matrix equals its transpose up to rounding: `x . A y = y . A x` for two random vectors.
    pub fn is_symmetric(&self) -> Result<bool> {
        let random =
            |first: usize| memory::collected((first..first + self.rows).map(|i| noise(i as u64)));
        let (x, y) = (random(0)?, random(self.rows)?);
        let (mut difference, mut magnitude) = (0.0, 0.0_f64);
        for row in 0..self.rows {
            let (left, right) = (
                x[row] * self.row_times(row, &y),
                y[row] * self.row_times(row, &x),
            );
            difference += left - right;
            magnitude = magnitude.max(left.abs() + right.abs());
        }
        Ok(difference.abs() <= 1e-9 * magnitude)
    }

    /// A copy, or an error if there is no memory for one.
    pub fn copied(&self) -> Result<Self> {
        Ok(Self {
            starts: memory::copied(&self.starts)?,
            indices: memory::copied(&self.indices)?,
            values: memory::copied(&self.values)?,
            ..*self
        })
    }

    /// The columns and the values of one row.
    #[inline]
    pub fn row(&self, index: usize) -> (&[u32], &[f64]) {
        let range = self.starts[index]..self.starts[index + 1];
        (&self.indices[range.clone()], &self.values[range])
    }

    /// The `(column, value)` pairs of one row.
    #[inline]
    pub fn row_entries(&self, index: usize) -> impl Iterator<Item = (usize, f64)> {
        let (columns, values) = self.row(index);
        std::iter::zip(columns, values).map(|(&column, &value)| (column as usize, value))
    }

    /// Every `(row, column, value)`, row by row.
    #[inline]
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        (0..self.rows).flat_map(|row| self.row_entries(row).map(move |(j, value)| (row, j, value)))
    }

    /// Where in `values` the entry of this row and column is, if it is stored.
    #[inline]
    pub fn position(&self, row: usize, column: usize) -> Option<usize> {
        let offset = self.row(row).0.binary_search(&(column as u32)).ok()?;
        Some(self.starts[row] + offset)
    }

    /// The entries on the diagonal.
    pub fn diagonal(&self) -> Result<Vec<f64>> {
        let entry = |i| self.position(i, i).map_or(0.0, |at| self.values[at]);
        memory::collected((0..self.rows.min(self.columns)).map(entry))
    }

    /// One row times `x`.
    #[inline]
    pub fn row_times(&self, index: usize, x: &[f64]) -> f64 {
        let (columns, values) = self.row(index);
        sparse_dot(columns, values, x)
    }

    /// Sets `y` to this matrix times `x`.
    pub fn multiply(&self, x: &[f64], y: &mut [f64]) {
        for (row, slot) in y[..self.rows].iter_mut().enumerate() {
            *slot = self.row_times(row, x);
        }
    }

    /// Sets `y` to the transpose of this matrix times `x`.
    pub fn multiply_transposed(&self, x: &[f64], y: &mut [f64]) {
        y.fill(0.0);
        self.entries()
            .for_each(|(row, column, value)| y[column] += value * x[row]);
    }

    /// The transpose.
    pub fn transposed(&self) -> Result<Self> {
        Self::grouped(self.columns, self.rows, self.values.len(), || {
            self.entries().map(|(i, j, value)| (j, i, value))
        })
    }

    /// This matrix times `right`.
    pub fn product(&self, right: &Self) -> Result<Self> {
        if self.columns != right.rows {
            invalid!(
                "{} columns cannot multiply {} rows",
                self.columns,
                right.rows
            );
        }
        Self::summed(self.rows, right.columns, |row, sums| {
            self.row_entries(row)
                .for_each(|(middle, factor)| sums.add(factor, right.row(middle)));
        })
    }

    /// The sum of these multiples of matrices of one shape. It stores every place that any of them
    /// stores, whatever the factors, so that its pattern can be analysed once.
    pub fn combination(terms: &[(f64, &Self)]) -> Result<Self> {
        let Some(&(first_factor, first)) = terms.first() else {
            invalid!("a combination needs a matrix");
        };
        let all = |holds: &dyn Fn(&Self) -> bool| terms[1..].iter().all(|term| holds(term.1));
        if !all(&|other| (other.rows, other.columns) == (first.rows, first.columns)) {
            invalid!("the matrices of a combination differ in shape");
        }
        if !all(&|other| other.starts == first.starts && other.indices == first.indices) {
            return Self::summed(first.rows, first.columns, |row, sums| {
                for (factor, matrix) in terms {
                    sums.add(*factor, matrix.row(row));
                }
            });
        }
        let mut sum = first.copied()?;
        sum.values.iter_mut().for_each(|v| *v *= first_factor);
        for (factor, matrix) in &terms[1..] {
            std::iter::zip(&mut sum.values, &matrix.values).for_each(|(s, v)| *s += factor * v);
        }
        Ok(sum)
    }

    /// The same matrix in the form that callers receive.
    pub fn to_matrix(&self) -> Result<Matrix> {
        let mut rows = SparseRows::with_capacity(self.rows, self.values.len())?;
        (0..self.rows).try_for_each(|row| rows.push(self.row_entries(row)))?;
        Ok(Matrix {
            rows,
            columns: self.columns,
        })
    }
}

/// The sum of `values` times the entries of `x` in those `columns`.
#[inline]
pub(super) fn sparse_dot(columns: &[u32], values: &[f64], x: &[f64]) -> f64 {
    let ((columns, last_columns), (values, last_values)) =
        (columns.as_chunks::<4>(), values.as_chunks::<4>());
    // Four sums hide the latency of an addition.
    let mut sums = [0.0; 4];
    for (columns, values) in std::iter::zip(columns, values) {
        (0..4).for_each(|k| sums[k] += values[k] * x[columns[k] as usize]);
    }
    let rest = std::iter::zip(last_columns, last_values);
    let rest = rest.fold(0.0, |sum, (&j, value)| sum + value * x[j as usize]);
    (sums[0] + sums[1]) + (sums[2] + sums[3]) + rest
}

/// A dense row that remembers which of its places were touched.
struct RowSum {
    values: Vec<f64>,
    is_used: Vec<bool>,
    used: Vec<u32>,
}

impl RowSum {
    #[inline]
    fn add(&mut self, factor: f64, (columns, values): (&[u32], &[f64])) {
        for (&column, value) in std::iter::zip(columns, values) {
            if !std::mem::replace(&mut self.is_used[column as usize], true) {
                self.used.push(column);
            }
            self.values[column as usize] += factor * value;
        }
    }
}
