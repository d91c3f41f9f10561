use super::SparseRows;
use crate::Result;
use crate::error::invalid;

/// A sparse matrix as a result: each row lists its columns once, in ascending order.
#[derive(Debug, Default)]
pub struct Matrix {
    /// The entries.
    pub(crate) rows: SparseRows,
    /// The number of columns.
    pub(crate) columns: usize,
}

impl Matrix {
    /// The numbers of rows and of columns.
    pub fn shape(&self) -> (usize, usize) {
        (self.rows.row_count(), self.columns)
    }

    /// A matrix without rows yet.
    pub(crate) fn new(columns: usize) -> Self {
        Self {
            rows: SparseRows::default(),
            columns,
        }
    }

    /// Adds a row whose `values` stand side by side from column `first` on. Zeros are left out.
    pub(crate) fn push_run(&mut self, first: usize, values: &[f64]) -> Result<()> {
        self.rows.push(
            (first..)
                .zip(values.iter().copied())
                .filter(|&(_, value)| value != 0.0),
        )
    }

    /// Every `(row, column, value)`, row by row.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        (0..self.rows.row_count()).flat_map(|row| {
            self.rows
                .row(row)
                .iter()
                .map(move |&(column, value)| (row, column, value))
        })
    }

    /// Sets `product` to this matrix, or its transpose, times `vector`.
    pub fn multiply(&self, transposed: bool, vector: &[f64], product: &mut [f64]) -> Result<()> {
        let shape = (self.rows.row_count(), self.columns);
        if shape
            != if transposed {
                (vector.len(), product.len())
            } else {
                (product.len(), vector.len())
            }
        {
            invalid!(
                "vectors of {} and {} do not fit a matrix of {} by {}",
                vector.len(),
                product.len(),
                shape.0,
                shape.1
            );
        }
        if transposed {
            product.fill(0.0);
            self.entries()
                .for_each(|(row, column, value)| product[column] += value * vector[row]);
        } else {
            self.rows.multiply(vector, product);
        }
        Ok(())
    }
}
