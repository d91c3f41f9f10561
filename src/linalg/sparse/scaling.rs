//! Equilibration, which makes pivots comparable and condition numbers independent of units.

use super::Csr;
use crate::{Error, Result, memory};

/// Each round halves the spread of the exponents.
const ROUNDS: usize = 12;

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

/// Four folds from zero over a quarter of the values each, which the compiler can run side by side.
#[inline]
pub fn folded(values: &[f64], step: impl Fn(f64, f64) -> f64) -> [f64; 4] {
    let ((chunks, rest), mut folds) = (values.as_chunks::<4>(), [0.0; 4]);
    chunks
        .iter()
        .for_each(|chunk| folds = std::array::from_fn(|k| step(folds[k], chunk[k])));
    rest.iter()
        .for_each(|&value| folds[0] = step(folds[0], value));
    folds
}

impl Scaling {
    /// As [`Self::of`], without the work that symmetry spares. A definite matrix needs only its diagonal.
    pub fn of_symmetric(matrix: &Csr, is_definite: bool) -> Result<(Self, Vec<f64>)> {
        let (mut values, mut scales) = (
            memory::copied(&matrix.values)?,
            memory::filled(matrix.rows, 1.0)?,
        );
        let (mut steps, range) = (matrix.diagonal()?, |row: usize| {
            matrix.starts[row]..matrix.starts[row + 1]
        });
        for _ in 0..if is_definite { 1 } else { ROUNDS } {
            for (row, step) in steps.iter_mut().enumerate() {
                if !is_definite {
                    let larger = |most: f64, value: f64| {
                        if value.abs() > most {
                            value.abs()
                        } else {
                            most
                        }
                    };
                    *step = folded(&values[range(row)], larger)
                        .into_iter()
                        .fold(0.0, larger);
                }
                if *step <= 0.0 {
                    return Err(Error::Singular);
                }
                *step = inverse_root(*step);
            }
            if steps.iter().all(|step| (0.5..=2.0).contains(step)) {
                break;
            }
            for (row, &own) in steps.iter().enumerate() {
                for (&column, value) in matrix.row(row).0.iter().zip(&mut values[range(row)]) {
                    *value = *value * own * steps[column as usize];
                }
                scales[row] *= own;
            }
        }
        Ok((
            Self {
                rows: memory::copied(&scales)?,
                columns: scales,
            },
            values,
        ))
    }

    /// Ruiz's iteration ("A scaling algorithm to equilibrate both rows and columns norms in
    /// matrices"), which treats the rows and columns of a symmetric matrix alike. Returns the scaled
    /// entries too.
    pub fn of(matrix: &Csr) -> Result<(Self, Vec<f64>)> {
        let mut values = memory::copied(&matrix.values)?;
        let ones = || memory::filled(matrix.rows, 1.0);
        let (mut rows, mut columns) = (ones()?, ones()?);
        let (mut row_steps, mut column_steps) = (ones()?, ones()?);
        let range = |row: usize| matrix.starts[row]..matrix.starts[row + 1];
        for _ in 0..ROUNDS {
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
