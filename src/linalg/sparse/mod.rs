//! Large sparse matrices and their direct factorisations.
//!
//! faer orders and factorises, on one thread. None of its types leaves this module.

mod csr;
mod direct;
mod dissection;
mod lu;
mod product;
mod scaling;
mod substitution;
mod symmetric;
#[cfg(test)]
mod tests;

pub use csr::Csr;
pub use direct::Direct;
pub use dissection::Place;
pub use product::Multiplier;

use std::cell::Cell;

use faer::dyn_stack::{MemBuffer, StackReq};
use faer::linalg::matmul::matmul;
use faer::sparse::{FaerError, SymbolicSparseColMatRef};
use faer::{Accum, MatMut, MatRef, Par};

use crate::{Error, Result, memory};

/// The places of a square matrix's entries. faer reads them by columns, and so sees the transpose.
struct Pattern {
    starts: Vec<u32>,
    indices: Vec<u32>,
}

impl Pattern {
    fn of(matrix: &Csr) -> Result<Self> {
        i32::try_from(matrix.indices.len()).map_err(|_| Error::OutOfMemory)?;
        Ok(Self {
            starts: memory::collected(matrix.starts.iter().map(|&start| start as u32))?,
            indices: memory::copied(&matrix.indices)?,
        })
    }

    fn fits(&self, matrix: &Csr) -> bool {
        let starts = self.starts.iter().map(|&start| start as usize);
        self.indices == matrix.indices && starts.eq(matrix.starts.iter().copied())
    }

    fn view(&self) -> SymbolicSparseColMatRef<'_, u32> {
        let size = self.starts.len() - 1;
        SymbolicSparseColMatRef::new_checked(size, size, &self.starts, None, &self.indices)
    }
}

/// A thread's first product of matrices in faer takes a buffer, of twice its share of the cache, that cannot be refused.
/// So that happens here, once there is known to be room for it.
fn prepare_products(rows: usize) -> Result<()> {
    /// Smaller products do without.
    const SIDE: usize = 32;
    const BUFFER_BYTES: usize = 32 << 20;
    thread_local!(static IS_PREPARED: Cell<bool> = const { Cell::new(false) });
    if rows > SIDE / 2 && !IS_PREPARED.get() {
        let (factor, mut product) = (
            memory::filled(SIDE * SIDE, 0.0)?,
            memory::filled(SIDE * SIDE, 0.0)?,
        );
        memory::check_room_for([BUFFER_BYTES / size_of::<f64>()])?;
        let factor = MatRef::from_column_major_slice(&factor, SIDE, SIDE);
        let product = MatMut::from_column_major_slice_mut(&mut product, SIDE, SIDE);
        matmul(product, Accum::Replace, factor, factor, 1.0, Par::Seq);
        IS_PREPARED.set(true);
    }
    Ok(())
}

fn workspace(request: StackReq) -> Result<MemBuffer> {
    MemBuffer::try_new(request).map_err(|_| Error::OutOfMemory)
}

/// faer fails only for want of memory or of indices.
fn too_large(_: FaerError) -> Error {
    Error::OutOfMemory
}
