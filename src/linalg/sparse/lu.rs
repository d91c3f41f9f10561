//! LU with partial pivoting.

use std::sync::Arc;

use faer::dyn_stack::MemStack;
use faer::sparse::SparseColMatRef;
use faer::sparse::linalg::lu::{self, LuRef, LuSymbolicParams, NumericLu, SymbolicLu};
use faer::sparse::linalg::{LuError, colamd};
use faer::{Conj, MatMut, Par};

use super::{Pattern, too_large, workspace};
use crate::{Error, Result, memory};

pub type Analysis = Arc<SymbolicLu<u32>>;

pub fn analyse(pattern: &Pattern) -> Result<Analysis> {
    // The ordering ends with two arrays that cannot be refused, so they are tried first, with all that faer holds by then.
    let size = pattern.starts.len() - 1;
    let ordering = colamd::order_scratch::<u32>(size, size, pattern.indices.len());
    let bytes = ordering
        .size_bytes()
        .saturating_add(4 * pattern.indices.len() + 128 * size);
    memory::check_room_for([bytes / size_of::<f64>()])?;
    let analysis = lu::factorize_symbolic_lu(pattern.view(), LuSymbolicParams::default());
    analysis.map(Arc::new).map_err(too_large)
}

/// The factors of the transpose.
pub struct Factors {
    pub analysis: Analysis,
    numbers: NumericLu<u32, f64>,
}

impl Factors {
    pub fn new(analysis: Analysis, pattern: &Pattern, values: &[f64]) -> Result<Self> {
        let mut numbers = NumericLu::new();
        let request = analysis.factorize_numeric_lu_scratch::<f64>(Par::Seq, Default::default());
        analysis
            .factorize_numeric_lu(
                &mut numbers,
                SparseColMatRef::new(pattern.view(), values),
                Par::Seq,
                MemStack::new(&mut workspace(request)?),
                Default::default(),
            )
            .map_err(|error| match error {
                LuError::SymbolicSingular { .. } => Error::Singular,
                LuError::Generic(error) => too_large(error),
            })?;
        Ok(Self { analysis, numbers })
    }

    pub fn solve(&self, x: &mut [f64]) -> Result<()> {
        let (analysis, size) = (&*self.analysis, x.len());
        let request = analysis.solve_transpose_in_place_scratch::<f64>(1, Par::Seq);
        LuRef::new_unchecked(analysis, &self.numbers).solve_transpose_in_place_with_conj(
            Conj::No,
            MatMut::from_column_major_slice_mut(x, size, 1),
            Par::Seq,
            MemStack::new(&mut workspace(request)?),
        );
        Ok(())
    }
}
