//! Supernodal L D Lᵀ. For an indefinite matrix D has blocks of one and two rows, and pivots are
//! sought within each supernode.
//!
//! The substitutions are ours: an eigenvalue solver spends most of its time in them, and general
//! matrix products are slow on one vector and small panels.

use std::sync::Arc;

use faer::dyn_stack::MemStack;
use faer::sparse::SparseColMatRef;
use faer::sparse::linalg::SupernodalThreshold;
use faer::sparse::linalg::cholesky::{
    self, CholeskySymbolicParams, SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering,
};
use faer::{Par, Side};

use super::{Pattern, too_large, workspace};
use crate::simd::{Lanes, Number, Simd, dispatch};
use crate::{Error, Result, memory};

pub type Analysis = Arc<SymbolicCholesky<u32>>;

pub fn analyse(pattern: &Pattern) -> Result<Analysis> {
    let settings = CholeskySymbolicParams {
        supernodal_flop_ratio_threshold: SupernodalThreshold(-1.0),
        ..Default::default()
    };
    let ordering = SymmetricOrdering::Amd;
    let analysis =
        cholesky::factorize_symbolic_cholesky(pattern.view(), Side::Upper, ordering, settings);
    analysis.map(Arc::new).map_err(too_large)
}

/// Adjacent columns of L that share their rows, stored one after another from the diagonal block down.
struct Panel {
    first: usize,
    width: usize,
    /// The rows below the diagonal block, as a range of [`Factors::rows`].
    below: std::ops::Range<usize>,
    values: usize,
}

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

impl Factors {
    pub fn new(
        analysis: Analysis,
        pattern: &Pattern,
        entries: &[f64],
        pivoted: bool,
    ) -> Result<Self> {
        let size = analysis.nrows();
        let matrix = SparseColMatRef::new(pattern.view(), entries);
        let mut values = memory::filled(analysis.len_val(), 0.0)?;
        let mut couplings = memory::filled(size, 0.0)?;
        let mut order = memory::collected(0..size as u32)?;
        let mut places = memory::copied(&order)?;
        if pivoted {
            let request = analysis
                .factorize_numeric_intranode_lblt_scratch::<f64>(Par::Seq, Default::default());
            analysis.factorize_numeric_intranode_lblt(
                &mut values,
                &mut couplings,
                &mut order,
                &mut places,
                matrix,
                Side::Upper,
                Par::Seq,
                MemStack::new(&mut workspace(request)?),
                Default::default(),
            );
        } else {
            let request =
                analysis.factorize_numeric_ldlt_scratch::<f64>(Par::Seq, Default::default());
            analysis
                .factorize_numeric_ldlt(
                    &mut values,
                    matrix,
                    Side::Upper,
                    Default::default(),
                    Par::Seq,
                    MemStack::new(&mut workspace(request)?),
                    Default::default(),
                )
                .map_err(|_| Error::Singular)?;
        }
        if let Some(ordering) = analysis.perm() {
            let ordering = ordering.arrays().0;
            order.iter_mut().for_each(|i| *i = ordering[*i as usize]);
        }
        let (panels, rows) = panels(&analysis, &places)?;
        let mut factors = Self {
            analysis,
            values,
            panels,
            rows,
            order,
            inverse: memory::filled(size, [0.0; 2])?,
            negative_count: 0,
        };
        factors.invert_pivots(&couplings);
        Ok(factors)
    }

    fn invert_pivots(&mut self, couplings: &[f64]) {
        for panel in &self.panels {
            let pivot = |j| self.values[panel.values + j * (panel.width + panel.below.len() + 1)];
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

    pub fn solve(&self, x: &mut [f64]) -> Result<()> {
        let mut y = memory::collected(self.order.iter().map(|&i| x[i as usize]))?;
        // No panel is taller than the matrix, so `x` can hold one's rows meanwhile.
        dispatch!(|simd| self.substitute(simd, &mut y, x));
        std::iter::zip(&self.order, y).for_each(|(&i, value)| x[i as usize] = value);
        Ok(())
    }

    #[inline(always)]
    fn substitute<S: Simd>(&self, simd: S, y: &mut [f64], work: &mut [f64]) {
        for panel in &self.panels {
            let (rows, width) = (&self.rows[panel.below.clone()], panel.width);
            let work = &mut work[..width + rows.len()];
            let values = &self.values[panel.values..];
            work[..width].copy_from_slice(&y[panel.first..][..width]);
            work[width..].fill(0.0);
            let whole = width - width % 4;
            for j in (0..whole).step_by(4) {
                forward::<S, 4>(simd, values, j, work);
            }
            for j in whole..width {
                forward::<S, 1>(simd, values, j, work);
            }
            y[panel.first..][..width].copy_from_slice(&work[..width]);
            for (&row, change) in std::iter::zip(rows, &work[width..]) {
                y[row as usize] += change;
            }
        }
        let mut carried = 0.0;
        for (i, &[diagonal, coupling]) in self.inverse.iter().enumerate() {
            let (own, next) = (y[i], y.get(i + 1).copied().unwrap_or(0.0));
            y[i] = diagonal * own + coupling * next + carried;
            carried = coupling * own;
        }
        for panel in self.panels.iter().rev() {
            let (rows, width) = (&self.rows[panel.below.clone()], panel.width);
            let work = &mut work[..width + rows.len()];
            let values = &self.values[panel.values..];
            work[..width].copy_from_slice(&y[panel.first..][..width]);
            for (&row, slot) in std::iter::zip(rows, &mut work[width..]) {
                *slot = y[row as usize];
            }
            let whole = width - width % 4;
            for j in (whole..width).rev() {
                backward::<S, 1>(simd, values, j, work);
            }
            for j in (0..whole).step_by(4).rev() {
                backward::<S, 4>(simd, values, j, work);
            }
            y[panel.first..][..width].copy_from_slice(&work[..width]);
        }
    }
}

/// The panels, and their rows in the order of the pivots.
fn panels(analysis: &Analysis, places: &[u32]) -> Result<(Vec<Panel>, Vec<u32>)> {
    let SymbolicCholeskyRaw::Supernodal(nodes) = analysis.raw() else {
        unreachable!("the analysis asked for supernodes");
    };
    let mut panels = memory::with_capacity(nodes.n_supernodes())?;
    let mut rows = memory::with_capacity(nodes.row_idx().len())?;
    for node in 0..nodes.n_supernodes() {
        let (first, start) = (nodes.supernode_begin()[node] as usize, rows.len());
        let pattern = nodes.supernode(node).pattern();
        rows.extend(pattern.iter().map(|&row| places[row as usize]));
        panels.push(Panel {
            first,
            width: nodes.supernode_end()[node] as usize - first,
            below: start..rows.len(),
            values: nodes.col_ptr_for_val()[node] as usize,
        });
    }
    Ok((panels, rows))
}

/// `N` columns of a panel of this height, from row and column `first` on.
#[inline(always)]
fn columns<const N: usize>(values: &[f64], height: usize, first: usize) -> [&[f64]; N] {
    let mut columns = [values; N];
    for (k, column) in columns.iter_mut().enumerate() {
        *column = &values[(first + k) * height..][first..height];
    }
    columns
}

/// Eliminates `N` unknowns, from `first` on, from the rows below them.
#[inline(always)]
fn forward<S: Simd, const N: usize>(simd: S, values: &[f64], first: usize, work: &mut [f64]) {
    let columns = columns::<N>(values, work.len(), first);
    let work = &mut work[first..];
    let mut factors = [Lanes::splat(simd, 0.0); N];
    for k in 0..N {
        for i in k + 1..N {
            work[i] -= columns[k][i] * work[k];
        }
        factors[k] = Lanes::splat(simd, -work[k]);
    }
    let mut i = N;
    while i + S::F64_LANES <= work.len() {
        let mut sum = Lanes::load(simd, &work[i..]);
        for k in 0..N {
            sum = Lanes::load(simd, &columns[k][i..]).times_plus(factors[k], sum);
        }
        sum.store(&mut work[i..]);
        i += S::F64_LANES;
    }
    if i < work.len() {
        let mut sum = Lanes::load_partial(simd, &work[i..]);
        for k in 0..N {
            sum = Lanes::load_partial(simd, &columns[k][i..]).times_plus(factors[k], sum);
        }
        sum.store_partial(&mut work[i..]);
    }
}

/// Finds `N` unknowns, from `first` on, from those below them.
#[inline(always)]
fn backward<S: Simd, const N: usize>(simd: S, values: &[f64], first: usize, work: &mut [f64]) {
    let columns = columns::<N>(values, work.len(), first);
    let work = &mut work[first..];
    let mut sums = [Lanes::splat(simd, 0.0); N];
    let mut i = N;
    while i + S::F64_LANES <= work.len() {
        let known = Lanes::load(simd, &work[i..]);
        for k in 0..N {
            sums[k] = Lanes::load(simd, &columns[k][i..]).times_plus(known, sums[k]);
        }
        i += S::F64_LANES;
    }
    if i < work.len() {
        let known = Lanes::load_partial(simd, &work[i..]);
        for k in 0..N {
            sums[k] = Lanes::load_partial(simd, &columns[k][i..]).times_plus(known, sums[k]);
        }
    }
    for k in (0..N).rev() {
        work[k] -= sums[k].sum();
        for i in k + 1..N {
            work[k] -= columns[k][i] * work[i];
        }
    }
}
