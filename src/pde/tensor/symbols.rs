//! The symbols of the matrices on an even grid, as in Tran and Ratnani's report on the GLT smoother. The values of a
//! symbol are close to the eigenvalues of its matrix.

use super::{Basis, MAX_DEGREE};
use crate::error::{check_finite, invalid};
use crate::linalg::Matrix;
use crate::{Result, memory};

/// The matrices of one axis, on cells of width 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// The products of the functions.
    Mass,
    /// The products of their slopes.
    Stiffness,
    /// Function `i` times the slope of function `j`. Its symbol is imaginary.
    Advection,
}

/// One row of such a matrix, away from the ends.
pub struct Symbol {
    kind: Kind,
    /// From the diagonal to the right.
    pub entries: Vec<f64>,
}

impl Symbol {
    /// The symbol for a degree, which may be 0 for the mass.
    pub fn new(kind: Kind, degree: usize) -> Result<Self> {
        if kind == Kind::Mass && degree == 0 {
            return Ok(Self {
                kind,
                entries: vec![1.0],
            });
        }
        let basis = Basis::new(vec![0.0, 1.0], degree, true)?;
        let orders = [
            usize::from(kind == Kind::Stiffness),
            usize::from(kind != Kind::Mass),
        ];
        let mut entries = basis
            .band(&basis, orders, degree + 1, |_| 1.0)?
            .values
            .split_off(degree);
        if kind == Kind::Advection {
            entries[0] = 0.0;
        }
        Ok(Self { kind, entries })
    }

    /// The value at a frequency, or its imaginary part for advection.
    pub fn at(&self, theta: f64) -> f64 {
        let wave = |k: usize| match self.kind {
            Kind::Advection => -(k as f64 * theta).sin(),
            _ => (k as f64 * theta).cos(),
        };
        self.entries[0]
            + 2.0
                * (1..self.entries.len())
                    .map(|k| self.entries[k] * wave(k))
                    .sum::<f64>()
    }

    /// The Toeplitz matrix, whose entry `(i, j)` is Fourier coefficient `i - j` of the symbol.
    pub fn toeplitz(&self, size: usize) -> Result<Matrix> {
        let (depth, mut matrix) = (self.entries.len() - 1, Matrix::new(size));
        matrix.rows =
            crate::linalg::SparseRows::with_capacity(size, memory::area(size, 2 * depth + 1)?)?;
        let mut row = [0.0; 2 * MAX_DEGREE + 1];
        for (k, &entry) in self.entries.iter().enumerate() {
            (row[depth - k], row[depth + k]) = (
                if self.kind == Kind::Advection {
                    -entry
                } else {
                    entry
                },
                entry,
            );
        }
        for i in 0..size {
            matrix.push_run(
                i.saturating_sub(depth),
                &row[depth.saturating_sub(i)..(2 * depth + 1).min(depth + size - i)],
            )?;
        }
        Ok(matrix)
    }
}

/// The symbol of `-div(C grad u) + c u` with constant coefficients on the unit cube.
pub struct EllipticSymbol {
    /// For each axis, its three symbols and its number of cells.
    axes: Vec<([Symbol; 3], f64)>,
    diffusion: Vec<f64>,
    reaction: f64,
}

impl EllipticSymbol {
    /// Each axis has a degree and a number of cells. `diffusion` is `C`, row by row.
    pub fn new(axes: &[(usize, usize)], diffusion: &[f64], reaction: f64) -> Result<Self> {
        if diffusion.len() != axes.len().pow(2) || axes.iter().any(|&(_, cells)| cells == 0) {
            invalid!("each axis needs a cell, and a row and a column of the diffusion");
        }
        check_finite("diffusion", diffusion).and(check_finite("reaction", &[reaction]))?;
        let axes = axes.iter().map(|&(degree, cells)| {
            let symbol = |kind| Symbol::new(kind, degree);
            Ok((
                [
                    symbol(Kind::Mass)?,
                    symbol(Kind::Stiffness)?,
                    symbol(Kind::Advection)?,
                ],
                cells as f64,
            ))
        });
        Ok(Self {
            axes: axes.collect::<Result<_>>()?,
            diffusion: diffusion.to_vec(),
            reaction,
        })
    }

    /// The value at one frequency for each axis.
    pub fn at(&self, thetas: &[f64]) -> f64 {
        let product = |derivatives: &[usize]| -> f64 {
            let factors = self.axes.iter().zip(thetas).enumerate().map(
                |(axis, (([mass, stiffness, advection], cells), &theta))| match derivatives
                    .iter()
                    .filter(|&&other| other == axis)
                    .count()
                {
                    0 => mass.at(theta) / cells,
                    1 => advection.at(theta),
                    _ => stiffness.at(theta) * cells,
                },
            );
            factors.product()
        };
        let dimension = self.axes.len();
        let terms = self
            .diffusion
            .iter()
            .enumerate()
            .map(|(i, entry)| entry * product(&[i / dimension, i % dimension]));
        terms.sum::<f64>() + self.reaction * product(&[])
    }
}
