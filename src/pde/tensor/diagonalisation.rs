//! The fast diagonalisation of Lynch, Rice and Thomas, "Direct solution of partial difference equations by tensor
//! product methods": a direct solver for a Laplacian plus a multiple of the mass.

use std::sync::Arc;

use nalgebra::DMatrix;

use super::algebra::{Band, Layout, Passes};
use crate::error::invalid;
use crate::linalg::sparse::Csr;
use crate::{Error, Result, memory};

/// The matrices of an axis are dense, so it cannot be much longer.
const LONGEST_AXIS: usize = 4096;

/// The eigenvectors of each slot, where one process holds the box.
pub struct Diagonalisation {
    layout: Layout,
    eigenvalues: Vec<Vec<f64>>,
    to_modes: Passes,
    from_modes: Passes,
    modes: Vec<f64>,
}

/// The eigenvalues of `S u = lambda M u`, and eigenvectors that `M` makes orthonormal as the columns of a matrix.
fn eigenpairs(stiffness: &Csr, mass: &Csr) -> Result<(Vec<f64>, Csr)> {
    let size = mass.rows;
    if size > LONGEST_AXIS {
        invalid!(
            "fast diagonalisation takes at most {LONGEST_AXIS} unknowns along an axis, not {size}"
        );
    }
    // The dense matrices below cannot be refused, so their memory is tried first.
    memory::check_room_for([6, size, size])?;
    let dense = |matrix: &Csr| {
        let mut dense = DMatrix::zeros(size, size);
        matrix
            .entries()
            .for_each(|(row, column, value)| dense[(row, column)] = value);
        dense
    };
    let factor = dense(mass).cholesky().ok_or(Error::Singular)?.unpack();
    let mut reduced = dense(stiffness);
    factor.solve_lower_triangular_mut(&mut reduced);
    reduced.transpose_mut();
    factor.solve_lower_triangular_mut(&mut reduced);
    let mut eigen = reduced
        .try_symmetric_eigen(f64::EPSILON, 100 * size)
        .ok_or(Error::NoConvergence)?;
    factor.tr_solve_lower_triangular_mut(&mut eigen.eigenvectors);
    let mut vectors = Csr::new(size)?;
    for row in eigen.eigenvectors.row_iter() {
        vectors.push_row(row.iter().copied().enumerate())?;
    }
    Ok((memory::copied(eigen.eigenvalues.as_slice())?, vectors))
}

impl Diagonalisation {
    pub fn new(layout: &Layout, stiffness: &[Band; 3], mass: &[Band; 3]) -> Result<Self> {
        let (mut eigenvalues, mut vectors, mut transposes) =
            (Vec::new(), [None, None, None], [None, None, None]);
        for (slot, extent) in layout.extents.iter().enumerate() {
            let (values, columns) = eigenpairs(
                &stiffness[slot].sparse(extent)?,
                &mass[slot].sparse(extent)?,
            )?;
            eigenvalues.push(values);
            transposes[slot] = Some(Arc::new(columns.transposed()?));
            vectors[slot] = Some(Arc::new(columns));
        }
        Ok(Self {
            layout: layout.clone(),
            eigenvalues,
            to_modes: Passes::serial(layout, transposes)?,
            from_modes: Passes::serial(layout, vectors)?,
            modes: memory::zeroed(layout.len())?,
        })
    }

    /// Solves with the Laplacian plus `shift` times the mass.
    pub fn solve(&mut self, shift: f64, b: &[f64], x: &mut [f64]) -> Result<()> {
        self.to_modes.apply(b, 0.0, &mut self.modes)?;
        for ([j, k], line) in self.layout.lines_of(&mut self.modes) {
            let rest = shift + self.eigenvalues[1][j] + self.eigenvalues[2][k];
            line.iter_mut()
                .zip(&self.eigenvalues[0])
                .for_each(|(mode, value)| *mode /= value + rest);
        }
        self.from_modes.apply(&self.modes, 0.0, x)
    }
}
