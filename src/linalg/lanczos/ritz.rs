//! The tridiagonal matrix of a Lanczos run, and its eigenpairs.

use nalgebra::DMatrix;

use crate::simd::dispatch;
use crate::{Error, Result, memory};

/// `beside[j]` couples `j` with `j + 1`; the last is the length of the residual.
#[derive(Default)]
pub struct Projection {
    pub diagonal: Vec<f64>,
    pub beside: Vec<f64>,
}

/// The eigenvalues, in no order, and some entries of each eigenvector.
pub struct Ritz {
    pub values: Vec<f64>,
    entries: Vec<f64>,
    width: usize,
    residual: f64,
}

impl Ritz {
    /// The entries of an eigenvector that were asked for.
    pub fn vector(&self, index: usize) -> &[f64] {
        &self.entries[index * self.width..][..self.width]
    }

    /// The multiple of the next Lanczos vector that is the residual of a Ritz pair.
    fn coupling(&self, index: usize) -> f64 {
        self.residual * self.vector(index)[self.width - 1]
    }

    /// How far a Ritz value can be from an eigenvalue.
    pub fn bound(&self, index: usize) -> f64 {
        self.coupling(index).abs()
    }

    /// The eigenvectors with these numbers, one after another.
    pub fn vectors(&self, chosen: &[usize]) -> Result<Vec<f64>> {
        let mut weights = memory::with_capacity(chosen.len() * self.width)?;
        weights.extend(chosen.iter().flat_map(|&index| self.vector(index)));
        Ok(weights)
    }

    /// The Lanczos factorisation that spans the chosen Ritz vectors, and its basis in terms of the old one. It is what
    /// QR steps with the other Ritz values as shifts give, without their forward instability.
    pub fn restarted(&self, chosen: &[usize]) -> Result<(Projection, Vec<f64>)> {
        let count = chosen.len();
        let mut arrow = DMatrix::zeros(count + 1, count + 1);
        for (i, &index) in (1..).zip(chosen) {
            (arrow[(i, i)], arrow[(i, 0)]) = (self.values[index], self.coupling(index));
        }
        // The reflections leave the first coordinate, the next Lanczos vector, alone.
        let (turn, diagonal, beside) = arrow.symmetric_tridiagonalize().unpack();
        let mut weights = memory::filled(count * self.width, 0.0)?;
        for (column, weights) in (1..=count).rev().zip(weights.chunks_mut(self.width)) {
            for (row, &index) in (1..).zip(chosen) {
                let factor = turn[(row, column)];
                std::iter::zip(&mut *weights, self.vector(index))
                    .for_each(|(w, v)| *w += factor * v);
            }
        }
        let projection = Projection {
            diagonal: memory::collected((0..count).rev().map(|i| diagonal[i + 1]))?,
            beside: memory::collected((0..count).rev().map(|i| beside[i]))?,
        };
        Ok((projection, weights))
    }
}

impl Projection {
    pub fn len(&self) -> usize {
        self.diagonal.len()
    }

    /// About the norm.
    pub fn scale(&self) -> f64 {
        let entries = self.diagonal.iter().chain(&self.beside);
        entries.fold(0.0, |most, entry| entry.abs().max(most))
    }

    /// The eigenvalues with the first and the last entry of each vector.
    pub fn ends(&self) -> Result<Ritz> {
        self.eigenpairs(0, &[0, self.len() - 1])
    }

    /// The eigenvalues with their whole vectors.
    pub fn whole(&self) -> Result<Ritz> {
        self.eigenpairs(0, &memory::collected(0..self.len())?)
    }

    /// The eigenvalues of the matrix without its first row and column.
    pub fn trailing_values(&self) -> Result<Vec<f64>> {
        self.eigenpairs(1, &[]).map(|ritz| ritz.values)
    }

    /// QR steps with Wilkinson's shift. Only the `rows` of the eigenvectors are rotated, which is what makes a test
    /// of convergence cheap.
    fn eigenpairs(&self, first: usize, rows: &[usize]) -> Result<Ritz> {
        dispatch!(|_| self.diagonalised(first, rows))
    }

    #[inline(always)]
    fn diagonalised(&self, first: usize, rows: &[usize]) -> Result<Ritz> {
        let (size, width, scale) = (
            self.len() - first,
            rows.len(),
            self.scale().max(f64::MIN_POSITIVE),
        );
        let scaled = |values: &[f64]| memory::collected(values[first..].iter().map(|v| v / scale));
        let (mut d, mut e) = (scaled(&self.diagonal)?, scaled(&self.beside)?);
        let mut entries = memory::filled(memory::area(size, width)?, 0.0)?;
        for (place, &row) in rows.iter().enumerate() {
            entries[row * width + place] = 1.0;
        }
        let (mut last, mut sweeps) = (size.saturating_sub(1), 0);
        while last > 0 {
            let splits =
                |i: usize| e[i].abs() <= 0.5 * f64::EPSILON * (d[i].abs() + d[i + 1].abs() + 1e-10);
            let start = (0..last).rfind(|&i| splits(i)).map_or(0, |i| i + 1);
            if start == last {
                last -= 1;
                continue;
            }
            sweeps += 1;
            if sweeps > 30 * size {
                return Err(Error::NoConvergence);
            }
            let (half, coupling) = (0.5 * (d[last - 1] - d[last]), e[last - 1].powi(2));
            let shift =
                d[last] - coupling / (half + (half * half + coupling).sqrt().copysign(half));
            let (mut x, mut bulge) = (d[start] - shift, e[start]);
            for i in start..last {
                let square = x * x + bulge * bulge;
                // The root and the reciprocal run side by side.
                let scale = square.sqrt() * (1.0 / square);
                let (c, s) = if square > 1e-290 {
                    (x * scale, bulge * scale)
                } else {
                    (1.0, 0.0)
                };
                if i > start {
                    e[i - 1] = c * x + s * bulge;
                }
                let turned = s * (d[i + 1] - d[i]) + 2.0 * c * e[i];
                (d[i], d[i + 1]) = (d[i] + s * turned, d[i + 1] - s * turned);
                e[i] = c * turned - e[i];
                if i + 1 < last {
                    (x, bulge) = (e[i], s * e[i + 1]);
                    e[i + 1] *= c;
                }
                let (left, right) = entries[i * width..][..2 * width].split_at_mut(width);
                for (a, b) in std::iter::zip(left, right) {
                    (*a, *b) = (c * *a + s * *b, c * *b - s * *a);
                }
            }
        }
        d.iter_mut().for_each(|value| *value *= scale);
        Ok(Ritz {
            values: d,
            entries,
            width,
            residual: self.beside[self.len() - 1],
        })
    }
}
