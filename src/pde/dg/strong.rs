//! Dirichlet data built into the space: traces are fitted in L2, and test functions vanish there.

use nalgebra::DMatrix;

use super::engine::{Broken, Jumps, Kind, Samples, Trace};
use crate::linalg::sparse::Csr;
use crate::{Error, Result, memory};

/// A function whose trace is smaller than this share of the largest, in the square, has none.
const NO_TRACE: f64 = 1e-13;

/// The fit of the data.
pub struct Strong {
    is_held: Vec<bool>,
    /// The pseudo-inverse of the traces' inner products.
    fit: Csr,
}

fn traces(is_held: &[bool]) -> Jumps<impl Fn(&Trace) -> f64 + Sync> {
    Jumps(|at: &Trace| f64::from(is_held[at.face]))
}

impl Strong {
    /// With orthonormal columns for the functions that vanish on the held faces, which then need no terms.
    pub fn new(space: &Broken, kinds: &mut [Kind]) -> Result<(Self, Csr)> {
        let is_held = memory::collected(kinds.iter().map(|&kind| kind == Kind::Held))?;
        kinds
            .iter_mut()
            .filter(|kind| **kind == Kind::Held)
            .for_each(|kind| *kind = Kind::Flux);
        let products = space.matrix(&[&traces(&is_held)])?;
        let (mut fit, mut subspace, mut columns) =
            (Csr::new(space.size())?, Csr::new(space.size())?, 0);
        for cell in 0..space.cell_count() {
            let (first, len) = (space.unknowns(cell).start, space.unknowns(cell).len());
            if !space
                .incidence
                .of(cell)
                .iter()
                .any(|&(face, _)| is_held[face as usize])
            {
                (0..len).try_for_each(|i| {
                    fit.push_row([])
                        .and(subspace.push_row([(columns + i, 1.0)]))
                })?;
                columns += len;
                continue;
            }
            let block = DMatrix::from_fn(len, len, |i, j| {
                products
                    .position(first + i, first + j)
                    .map_or(0.0, |at| products.values[at])
            });
            let eigen = block
                .try_symmetric_eigen(f64::EPSILON, 100 * len)
                .ok_or(Error::NoConvergence)?;
            let (values, vectors) = (&eigen.eigenvalues, &eigen.eigenvectors);
            let (free, held): (Vec<_>, Vec<_>) =
                (0..len).partition(|&mode| values[mode] < NO_TRACE * values.max());
            for i in 0..len {
                let entry = |j: usize| {
                    held.iter()
                        .map(|&mode| vectors[(i, mode)] * vectors[(j, mode)] / values[mode])
                        .sum()
                };
                fit.push_row((0..len).map(|j| (first + j, entry(j))))?;
                subspace.push_row((columns..).zip(free.iter().map(|&mode| vectors[(i, mode)])))?;
            }
            columns += free.len();
        }
        subspace.columns = columns;
        Ok((Self { is_held, fit }, subspace))
    }

    /// The function, orthogonal to those columns, whose traces are nearest to the data.
    pub fn lift(&self, space: &Broken, data: &Samples) -> Result<Vec<f64>> {
        let (mut moments, mut lift) = (
            memory::filled(space.size(), 0.0)?,
            memory::filled(space.size(), 0.0)?,
        );
        space.add_data(
            &[&traces(&self.is_held)],
            &|point| data.at(point)[0],
            &mut moments,
        )?;
        self.fit.multiply(&moments, &mut lift);
        Ok(lift)
    }
}
