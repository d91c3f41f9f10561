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

use faer::dyn_stack::{MemBuffer, StackReq};
use faer::sparse::{FaerError, SymbolicSparseColMatRef};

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

fn workspace(request: StackReq) -> Result<MemBuffer> {
    MemBuffer::try_new(request).map_err(|_| Error::OutOfMemory)
}

/// faer fails only for want of memory or of indices.
fn too_large(_: FaerError) -> Error {
    Error::OutOfMemory
}
