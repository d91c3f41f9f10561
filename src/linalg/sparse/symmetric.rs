//! Supernodal L D Lᵀ. For an indefinite matrix D has blocks of one and two rows, and pivots are
//! sought within each supernode. A small matrix with few zeros is one supernode, and needs no analysis.

use std::sync::Arc;

use faer::dyn_stack::MemStack;
use faer::linalg::cholesky::{lblt, ldlt};
use faer::perm::PermRef;
use faer::sparse::SparseColMatRef;
use faer::sparse::linalg::SupernodalThreshold;
use faer::sparse::linalg::cholesky::{
    self, CholeskySymbolicParams, SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering,
};
use faer::{ColMut, MatMut, Par, Side};

use super::substitution::Panel;
use super::{Pattern, Place, dissection, too_large, workspace};
use crate::simd::{MAX_LANES, Simd, dispatch};
use crate::{Error, Result, memory};

/// Ordering and analysis cost about as much for each entry as this many steps of a dense elimination.
const COST_OF_ANALYSIS: usize = 1200;

/// How many values ahead of a small panel the memory is asked for.
const AHEAD: isize = 768;

/// Nothing, if the matrix is treated as dense.
pub type Analysis = Option<Arc<SymbolicCholesky<u32>>>;

pub fn analyse(pattern: &Pattern, places: &[Place]) -> Result<Analysis> {
    if (pattern.starts.len() - 1).saturating_pow(3) <= COST_OF_ANALYSIS * pattern.indices.len() {
        return Ok(None);
    }
    let settings = CholeskySymbolicParams {
        supernodal_flop_ratio_threshold: SupernodalThreshold(-1.0),
        ..Default::default()
    };
    let order = if places.is_empty() {
        Vec::new()
    } else {
        dissection::ordering(pattern, places)?
    };
    let mut ranks = memory::copied(&order)?;
    (0..)
        .zip(&order)
        .for_each(|(rank, &unknown)| ranks[unknown as usize] = rank);
    let ordering = match order.len() {
        0 => SymmetricOrdering::Amd,
        size => SymmetricOrdering::Custom(PermRef::new_checked(&order, &ranks, size)),
    };
    let analysis =
        cholesky::factorize_symbolic_cholesky(pattern.view(), Side::Upper, ordering, settings);
    analysis
        .map(|analysis| Some(Arc::new(analysis)))
        .map_err(too_large)
}

#[derive(Default)]
pub struct Factors {
    pub analysis: Analysis,
    values: Vec<f64>,
    panels: Vec<Panel>,
    rows: Vec<u32>,
    /// The row of the matrix that each pivot came from.
    order: Vec<u32>,
    /// The diagonal of the inverse of D, and the entries just below it.
    inverse: Vec<[f64; 2]>,
    pub negative_count: usize,
}

/// What pivoting leaves besides the order: the entries of D below its diagonal, and the inverse of the order.
struct Pivots {
    couplings: Vec<f64>,
    places: Vec<u32>,
}

impl Factors {
    pub fn new(
        analysis: Analysis,
        pattern: &Pattern,
        entries: &[f64],
        pivoted: bool,
    ) -> Result<Self> {
        let size = pattern.starts.len() - 1;
        let mut factors = Self {
            order: memory::collected(0..size as u32)?,
            inverse: memory::filled(size, [0.0; 2])?,
            ..Self::default()
        };
        let mut pivots = Pivots {
            couplings: memory::filled(size, 0.0)?,
            places: memory::copied(&factors.order)?,
        };
        match &analysis {
            Some(analysis) => factors.by_supernodes(
                analysis,
                SparseColMatRef::new(pattern.view(), entries),
                pivoted,
                &mut pivots,
            ),
            None => factors.as_dense(pattern, entries, pivoted, &mut pivots),
        }?;
        factors.invert_pivots(&pivots.couplings);
        Ok(Self {
            analysis,
            ..factors
        })
    }

    fn as_dense(
        &mut self,
        pattern: &Pattern,
        entries: &[f64],
        pivoted: bool,
        pivots: &mut Pivots,
    ) -> Result<()> {
        let (size, stride) = (
            self.order.len(),
            self.order.len().next_multiple_of(MAX_LANES),
        );
        self.values = memory::zeroed(size * stride + MAX_LANES)?;
        // Columns start on cache lines.
        let start = self.values.as_ptr().addr().wrapping_neg() / size_of::<f64>() % MAX_LANES;
        for (column, ends) in self.values[start..]
            .chunks_mut(stride)
            .zip(pattern.starts.windows(2))
        {
            let range = ends[0] as usize..ends[1] as usize;
            std::iter::zip(&pattern.indices[range.clone()], &entries[range])
                .for_each(|(&row, &entry)| column[row as usize] = entry);
        }
        self.panels.push(Panel {
            first: 0,
            width: size,
            below: 0..0,
            start,
            stride,
        });
        let matrix = MatMut::from_column_major_slice_mut(
            &mut self.values[start..][..size * stride],
            stride,
            size,
        )
        .subrows_mut(0, size);
        if !pivoted {
            let scratch = &mut workspace(ldlt::factor::cholesky_in_place_scratch::<f64>(
                size,
                Par::Seq,
                Default::default(),
            ))?;
            let outcome = ldlt::factor::cholesky_in_place(
                matrix,
                Default::default(),
                Par::Seq,
                MemStack::new(scratch),
                Default::default(),
            );
            return outcome.map(drop).map_err(|_| Error::Singular);
        }
        let scratch = &mut workspace(lblt::factor::cholesky_in_place_scratch::<u32, f64>(
            size,
            Par::Seq,
            Default::default(),
        ))?;
        let couplings = ColMut::from_slice_mut(&mut pivots.couplings).as_diagonal_mut();
        lblt::factor::cholesky_in_place(
            matrix,
            couplings,
            &mut self.order,
            &mut pivots.places,
            Par::Seq,
            MemStack::new(scratch),
            Default::default(),
        );
        Ok(())
    }

    fn by_supernodes(
        &mut self,
        analysis: &SymbolicCholesky<u32>,
        matrix: SparseColMatRef<u32, f64>,
        pivoted: bool,
        pivots: &mut Pivots,
    ) -> Result<()> {
        self.values = memory::zeroed(analysis.len_val())?;
        if pivoted {
            let scratch = &mut workspace(
                analysis
                    .factorize_numeric_intranode_lblt_scratch::<f64>(Par::Seq, Default::default()),
            )?;
            analysis.factorize_numeric_intranode_lblt(
                &mut self.values,
                &mut pivots.couplings,
                &mut self.order,
                &mut pivots.places,
                matrix,
                Side::Upper,
                Par::Seq,
                MemStack::new(scratch),
                Default::default(),
            );
        } else {
            let scratch = &mut workspace(
                analysis.factorize_numeric_ldlt_scratch::<f64>(Par::Seq, Default::default()),
            )?;
            let (stack, plain) = (MemStack::new(scratch), Default::default());
            let outcome = analysis.factorize_numeric_ldlt(
                &mut self.values,
                matrix,
                Side::Upper,
                plain,
                Par::Seq,
                stack,
                Default::default(),
            );
            outcome.map_err(|_| Error::Singular)?;
        }
        if let Some(ordering) = analysis.perm() {
            self.order
                .iter_mut()
                .for_each(|i| *i = ordering.arrays().0[*i as usize]);
        }
        let SymbolicCholeskyRaw::Supernodal(nodes) = analysis.raw() else {
            unreachable!("the analysis asked for supernodes");
        };
        (self.panels, self.rows) = (
            memory::with_capacity(nodes.n_supernodes())?,
            memory::with_capacity(nodes.row_idx().len())?,
        );
        for node in 0..nodes.n_supernodes() {
            let (first, pattern) = (
                nodes.supernode_begin()[node] as usize,
                nodes.supernode(node).pattern(),
            );
            let (width, below) = (
                nodes.supernode_end()[node] as usize - first,
                self.rows.len()..self.rows.len() + pattern.len(),
            );
            self.rows
                .extend(pattern.iter().map(|&row| pivots.places[row as usize]));
            self.panels.push(Panel {
                first,
                width,
                below,
                start: nodes.col_ptr_for_val()[node] as usize,
                stride: width + pattern.len(),
            });
        }
        Ok(())
    }

    fn invert_pivots(&mut self, couplings: &[f64]) {
        for panel in &self.panels {
            let pivot = |j| self.values[panel.start + j * (panel.stride + 1)];
            let mut j = 0;
            while j < panel.width {
                let (at, a) = (panel.first + j, pivot(j));
                let b = couplings[at];
                if b == 0.0 {
                    self.inverse[at][0] = 1.0 / a;
                    self.negative_count += usize::from(a < 0.0);
                    j += 1;
                    continue;
                }
                let c = pivot(j + 1);
                let determinant = a * c - b * b;
                self.inverse[at] = [c / determinant, -b / determinant];
                self.inverse[at + 1][0] = a / determinant;
                self.negative_count += match determinant < 0.0 {
                    true => 1,
                    false => 2 * usize::from(a < 0.0),
                };
                j += 2;
            }
        }
    }

    pub fn solve(&self, x: &mut [f64], spare: &mut Vec<f64>) -> Result<()> {
        spare.clear();
        spare.try_reserve_exact(x.len())?;
        spare.extend(self.order.iter().map(|&i| x[i as usize]));
        // No panel is taller than the matrix, so `x` can hold one's rows meanwhile.
        dispatch!(|simd| self.substitute(simd, spare, x));
        std::iter::zip(&self.order, &*spare).for_each(|(&i, &value)| x[i as usize] = value);
        Ok(())
    }

    #[inline(always)]
    fn substitute<S: Simd>(&self, simd: S, y: &mut [f64], work: &mut [f64]) {
        for panel in &self.panels {
            panel.prefetch(&self.values, AHEAD);
            panel.forward(simd, (&self.values, &self.rows), y, work);
        }
        let mut carried = 0.0;
        for (i, &[diagonal, coupling]) in self.inverse.iter().enumerate() {
            let (own, next) = (y[i], y.get(i + 1).copied().unwrap_or(0.0));
            y[i] = diagonal * own + coupling * next + carried;
            carried = coupling * own;
        }
        for panel in self.panels.iter().rev() {
            panel.prefetch(&self.values, -AHEAD);
            panel.backward(simd, (&self.values, &self.rows), y, work);
        }
    }
}
