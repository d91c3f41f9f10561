//! Generalised inverses of a banded triangle, and its condition.

use nalgebra::{DMatrix, Dyn, SVD};

use super::banded_qr::less_products;
use super::minimum_norm::{Deflated, add_multiple, solve_normal};
use super::{BandedQr, Orthonormal};
use crate::error::invalid;
use crate::simd::scan::dot;
use crate::{Error, Result, memory};

/// The most columns for which the dense singular value decomposition is offered.
pub const MAX_DENSE: usize = 2048;
const POWER_STEPS: usize = 24;

/// A right inverse of the independent rows that a triangle, with one right-hand side, comes down to.
pub struct Inverse {
    columns: usize,
    side: Vec<f64>,
    kind: Kind,
}

enum Kind {
    Basic(Deflated),
    /// With the factor of the transpose.
    Shortest(Deflated, BandedQr<'static>),
    /// Each right singular vector over its singular value, and the condition number.
    Spectral(DMatrix<f64>, f64),
}

impl Inverse {
    /// Drops each row whose diagonal is at most `threshold` times the greatest. The unknowns left open
    /// then make the solution the shortest, or else are zero.
    pub fn by_deflation(triangle: &BandedQr, threshold: f64, is_shortest: bool) -> Result<Self> {
        let deflated = Deflated::new(
            triangle,
            threshold * triangle.diagonal().fold(0.0, f64::max),
        )?;
        let columns = triangle.shape().columns;
        let side = memory::collected(
            deflated
                .rows()
                .map(|(index, _)| deflated.triangle().row(index).1[0]),
        )?;
        let kind = if is_shortest && deflated.rank() < columns {
            let transposed = deflated.factor_transpose()?;
            Kind::Shortest(deflated, transposed)
        } else {
            Kind::Basic(deflated)
        };
        Ok(Self {
            columns,
            side,
            kind,
        })
    }

    /// Drops each singular value up to `threshold` times the greatest. The solution is the shortest.
    pub fn by_singular_values(triangle: &BandedQr, threshold: f64) -> Result<Self> {
        let SVD {
            u: Some(left),
            v_t: Some(right),
            singular_values: values,
        } = decompose(triangle, true)?
        else {
            return Err(Error::NoConvergence);
        };
        let (columns, rank) = (
            values.len(),
            values
                .iter()
                .filter(|&&value| value > threshold * values[0])
                .count(),
        );
        let side = memory::collected((0..rank).map(|j| {
            (0..columns)
                .map(|i| left[(i, j)] * triangle.row(i).1[0])
                .sum()
        }))?;
        let entry = |at: usize| right[(at / columns, at % columns)] / values[at / columns];
        let entries = memory::collected((0..columns * rank).map(entry))?;
        let vectors = DMatrix::from_vec(columns, rank, entries);
        Ok(Self {
            columns,
            side,
            kind: Kind::Spectral(vectors, values[0] / values[rank.max(1) - 1]),
        })
    }

    /// The number of independent rows.
    pub fn rank(&self) -> usize {
        self.side.len()
    }

    /// Their right-hand side.
    pub fn side(&self) -> &[f64] {
        &self.side
    }

    /// The unknowns for a right-hand side of those rows.
    pub fn apply(&self, side: &[f64]) -> Result<Vec<f64>> {
        let mut solution = memory::filled(self.columns, 0.0)?;
        match &self.kind {
            Kind::Basic(rows) => {
                for ((index, band), &value) in rows.rows().zip(side).rev() {
                    solution[index] =
                        less_products(value, &band[1..], &solution[index + 1..]) / band[0];
                }
            }
            Kind::Shortest(rows, transposed) => {
                let mut step = memory::copied(&solution)?;
                // The second pass removes the error of the seminormal equations.
                for _ in 0..2 {
                    let mut defect = multiply(rows, &solution)?;
                    add_multiple(&mut defect, -1.0, side);
                    solve_normal(transposed, &mut defect);
                    rows.combine_rows(&defect, &mut step);
                    add_multiple(&mut solution, -1.0, &step);
                }
            }
            Kind::Spectral(vectors, _) => {
                for (vector, &value) in vectors.as_slice().chunks_exact(self.columns).zip(side) {
                    add_multiple(&mut solution, value, vector);
                }
            }
        }
        Ok(solution)
    }

    /// The transpose of [`apply`](Self::apply): a linear function of the unknowns as one of the side.
    pub fn apply_transposed(&self, mut function: Vec<f64>) -> Result<Vec<f64>> {
        match &self.kind {
            Kind::Basic(rows) => memory::collected(rows.rows().map(|(index, band)| {
                let value = function[index] / band[0];
                // The entries decay geometrically, and subnormal ones are slow.
                if value.abs() > 1e-290 {
                    add_multiple(&mut function[index + 1..], -value, &band[1..]);
                }
                value
            })),
            Kind::Shortest(rows, transposed) => {
                let (mut image, mut explained) = (
                    memory::filled(self.rank(), 0.0)?,
                    memory::copied(&function)?,
                );
                for _ in 0..2 {
                    let mut step = multiply(rows, &function)?;
                    solve_normal(transposed, &mut step);
                    rows.combine_rows(&step, &mut explained);
                    add_multiple(&mut function, -1.0, &explained);
                    add_multiple(&mut image, 1.0, &step);
                }
                Ok(image)
            }
            Kind::Spectral(vectors, _) => memory::collected(
                vectors
                    .as_slice()
                    .chunks_exact(self.columns)
                    .map(|vector| dot(vector, &function)),
            ),
        }
    }

    /// An estimate from below of the spectral condition number, by the power method.
    pub fn condition(&self) -> Result<f64> {
        let rows = match &self.kind {
            Kind::Basic(rows) | Kind::Shortest(rows, _) => rows,
            Kind::Spectral(_, condition) => return Ok(*condition),
        };
        let combined = |multipliers: Vec<f64>| {
            let mut sum = memory::filled(self.columns, 0.0)?;
            rows.combine_rows(&multipliers, &mut sum);
            Ok(sum)
        };
        Ok(
            norm(self.rank(), [&combined, &|vector| multiply(rows, &vector)])?
                * norm(
                    self.rank(),
                    [&|side| self.apply(&side), &|vector| {
                        self.apply_transposed(vector)
                    }],
                )?,
        )
    }

    /// The band of the inverse of RᵀR, laid out as the triangle's, if that is well enough conditioned for
    /// the recurrence of Takahashi, Fagan and Chen.
    pub fn covariance_band(&self) -> Result<Option<Vec<f64>>> {
        let triangle = match &self.kind {
            Kind::Basic(rows) if self.rank() == self.columns => rows.triangle(),
            _ => return Ok(None),
        };
        if triangle.pivot_ratio() < 1e-5 || !(1e-100..1e100).contains(&triangle.row(0).0[0]) {
            return Ok(None);
        }
        let width = triangle.shape().width;
        let mut inverse = memory::filled(memory::area(self.columns, width)?, 0.0)?;
        for i in (0..self.columns).rev() {
            let band = &triangle.row(i).0[..width.min(self.columns - i)];
            for j in (0..band.len()).rev() {
                let known = (1..band.len())
                    .map(|k| band[k] * inverse[(i + j.min(k)) * width + j.abs_diff(k)]);
                let own = if j == 0 { band[0].recip() } else { 0.0 };
                inverse[i * width + j] = (own - known.sum::<f64>()) / band[0];
            }
        }
        Ok(Some(inverse))
    }
}

fn multiply(rows: &Deflated, vector: &[f64]) -> Result<Vec<f64>> {
    memory::collected(
        rows.rows()
            .map(|(index, band)| -less_products(0.0, band, &vector[index..])),
    )
}

type Map<'a> = &'a dyn Fn(Vec<f64>) -> Result<Vec<f64>>;

/// The spectral norm of a map from vectors of this length, given with its transpose.
fn norm(len: usize, maps: [Map; 2]) -> Result<f64> {
    // The start has a share of every frequency.
    let mut vector = memory::collected((0..len).map(|i| (1.0 + (i as f64).powi(2)).sin()))?;
    let mut length = Orthonormal::length(&vector);
    for map in maps.iter().cycle().take(2 * POWER_STEPS) {
        vector.iter_mut().for_each(|entry| *entry /= length);
        vector = map(vector)?;
        length = Orthonormal::length(&vector);
        if !length.is_finite() {
            return Ok(f64::INFINITY);
        }
    }
    Ok(length)
}

/// The singular values of a triangle without a border, in descending order.
pub fn singular_values(triangle: &BandedQr) -> Result<Vec<f64>> {
    memory::copied(decompose(triangle, false)?.singular_values.as_slice())
}

fn decompose(triangle: &BandedQr, with_vectors: bool) -> Result<SVD<f64, Dyn, Dyn>> {
    let columns = triangle.shape().columns;
    if columns > MAX_DENSE {
        invalid!("singular values are for at most {MAX_DENSE} coefficients, not {columns}");
    }
    // nalgebra's own matrices cannot be refused, so their memory is tried first.
    memory::check_room_for([if with_vectors { 5 } else { 2 }, columns, columns])?;
    let mut entries = memory::filled(columns * columns, 0.0)?;
    for i in 0..columns {
        (i..columns)
            .zip(triangle.row(i).0)
            .for_each(|(j, &entry)| entries[j * columns + i] = entry);
    }
    let matrix = DMatrix::from_vec(columns, columns, entries);
    finite_svd(
        matrix,
        with_vectors,
        5.0 * f64::EPSILON,
        1000 + 100 * columns,
    )
}

/// nalgebra's decomposition, with an error where its sorting would panic at a value that is not a number.
pub fn finite_svd(
    matrix: DMatrix<f64>,
    with_vectors: bool,
    tolerance: f64,
    max_steps: usize,
) -> Result<SVD<f64, Dyn, Dyn>> {
    if !matrix.iter().all(|entry| entry.is_finite()) {
        return Err(Error::Singular);
    }
    let mut factors = matrix
        .try_svd_unordered(with_vectors, with_vectors, tolerance, max_steps)
        .ok_or(Error::NoConvergence)?;
    if factors.singular_values.iter().any(|value| value.is_nan()) {
        return Err(Error::Singular);
    }
    factors.sort_by_singular_values();
    Ok(factors)
}
