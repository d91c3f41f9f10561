//! Equilibration, which makes pivots comparable and condition numbers independent of units.

use super::Csr;
use crate::{Error, Result, memory};

/// Powers of two for the rows and columns that bring the largest entry of each near 1.
pub struct Scaling {
    pub rows: Vec<f64>,
    pub columns: Vec<f64>,
}

/// A power of two within a factor 2 of `1 / sqrt(size)`.
fn inverse_root(size: f64) -> f64 {
    let exponent = (size.to_bits() >> 52) as i64 - 1023;
    f64::from_bits(((1023 - exponent / 2) as u64) << 52)
}

impl Scaling {
    /// Ruiz's iteration ("A scaling algorithm to equilibrate both rows and columns norms in
    /// matrices"), which treats the rows and columns of a symmetric matrix alike. Returns the scaled
    /// entries too.
    pub fn of(matrix: &Csr) -> Result<(Self, Vec<f64>)> {
        let mut values = memory::copied(&matrix.values)?;
        let ones = || memory::filled(matrix.rows, 1.0);
        let (mut rows, mut columns) = (ones()?, ones()?);
        let (mut row_steps, mut column_steps) = (ones()?, ones()?);
        let range = |row: usize| matrix.starts[row]..matrix.starts[row + 1];
        // Each round halves the spread of the exponents.
        for _ in 0..12 {
            column_steps.fill(0.0);
            for (row, step) in row_steps.iter_mut().enumerate() {
                let mut largest = 0.0;
                for (&column, value) in matrix.row(row).0.iter().zip(&values[range(row)]) {
                    let (size, above) = (value.abs(), &mut column_steps[column as usize]);
                    largest = if size > largest { size } else { largest };
                    *above = if size > *above { size } else { *above };
                }
                *step = largest;
            }
            let mut is_balanced = true;
            for step in row_steps.iter_mut().chain(&mut column_steps) {
                if *step == 0.0 {
                    return Err(Error::Singular);
                }
                *step = inverse_root(*step);
                is_balanced &= *step == 1.0;
            }
            if is_balanced {
                break;
            }
            for row in 0..matrix.rows {
                for (&column, value) in matrix.row(row).0.iter().zip(&mut values[range(row)]) {
                    *value = *value * row_steps[row] * column_steps[column as usize];
                }
                rows[row] *= row_steps[row];
                columns[row] *= column_steps[row];
            }
        }
        Ok((Self { rows, columns }, values))
    }
}
