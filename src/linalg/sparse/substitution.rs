//! Solves with the panels of a unit triangular factor.
//!
//! An eigenvalue search spends most of its time here, and general matrix products are slow on one vector and small
//! panels.

use std::ops::Range;

use crate::simd::{Lanes, Number, Simd, prefetch};

/// Adjacent columns that share their rows, stored one after another from the diagonal block down.
pub struct Panel {
    pub first: usize,
    pub width: usize,
    /// The rows below the diagonal block, as a range of a list.
    pub below: Range<usize>,
    /// Where its first column starts, and how far each is from the next.
    pub start: usize,
    pub stride: usize,
}

impl Panel {
    /// Asks for as many values as it has, `offset` on from its own. The processor does not foresee a walk through small
    /// panels, least of all backwards.
    #[inline(always)]
    pub fn prefetch(&self, values: &[f64], offset: isize) {
        for i in (0..(self.width * self.stride).min(offset.unsigned_abs())).step_by(8) {
            prefetch(values, (self.start + i).wrapping_add_signed(offset));
        }
    }

    /// Eliminates its unknowns from the rows below them. `work` has room for its height.
    #[inline(always)]
    pub fn forward<S: Simd>(
        &self,
        simd: S,
        (values, rows): (&[f64], &[u32]),
        y: &mut [f64],
        work: &mut [f64],
    ) {
        let (rows, width) = (&rows[self.below.clone()], self.width);
        let work = &mut work[..width + rows.len()];
        work[..width].copy_from_slice(&y[self.first..][..width]);
        work[width..].fill(0.0);
        let (eights, pairs) = (width - width % 8, width - width % 2);
        for j in (0..eights).step_by(8) {
            eliminate::<S, 8>(simd, self.columns(values, j, work.len()), &mut work[j..]);
        }
        for j in (eights..pairs).step_by(2) {
            eliminate::<S, 2>(simd, self.columns(values, j, work.len()), &mut work[j..]);
        }
        if pairs < width {
            eliminate::<S, 1>(
                simd,
                self.columns(values, pairs, work.len()),
                &mut work[pairs..],
            );
        }
        y[self.first..][..width].copy_from_slice(&work[..width]);
        for (&row, change) in std::iter::zip(rows, &work[width..]) {
            y[row as usize] += change;
        }
    }

    /// Finds its unknowns from those below them, with the transpose.
    #[inline(always)]
    pub fn backward<S: Simd>(
        &self,
        simd: S,
        (values, rows): (&[f64], &[u32]),
        y: &mut [f64],
        work: &mut [f64],
    ) {
        let (rows, width) = (&rows[self.below.clone()], self.width);
        let work = &mut work[..width + rows.len()];
        work[..width].copy_from_slice(&y[self.first..][..width]);
        for (&row, slot) in std::iter::zip(rows, &mut work[width..]) {
            *slot = y[row as usize];
        }
        let (eights, pairs) = (width - width % 8, width - width % 2);
        if pairs < width {
            find::<S, 1>(
                simd,
                self.columns(values, pairs, work.len()),
                &mut work[pairs..],
            );
        }
        for j in (eights..pairs).step_by(2).rev() {
            find::<S, 2>(simd, self.columns(values, j, work.len()), &mut work[j..]);
        }
        for j in (0..eights).step_by(8).rev() {
            find::<S, 8>(simd, self.columns(values, j, work.len()), &mut work[j..]);
        }
        y[self.first..][..width].copy_from_slice(&work[..width]);
    }

    /// `N` columns, from row and column `first` on.
    #[inline(always)]
    fn columns<'a, const N: usize>(
        &self,
        values: &'a [f64],
        first: usize,
        height: usize,
    ) -> [&'a [f64]; N] {
        let mut columns = [values; N];
        for (k, column) in columns.iter_mut().enumerate() {
            *column = &values[self.start + (first + k) * self.stride + first..][..height - first];
        }
        columns
    }
}

#[inline(always)]
fn eliminate<S: Simd, const N: usize>(simd: S, columns: [&[f64]; N], work: &mut [f64]) {
    let (len, lanes) = (work.len(), S::F64_LANES);
    let (mut known, mut factors) = ([0.0; N], [Lanes::splat(simd, 0.0); N]);
    known.copy_from_slice(&work[..N]);
    for k in 0..N {
        for i in k + 1..N {
            known[i] -= columns[k][..N][i] * known[k];
        }
        factors[k] = Lanes::splat(simd, -known[k]);
    }
    work[..N].copy_from_slice(&known);
    let mut i = N;
    while i + lanes <= len {
        let mut sum = Lanes::load(simd, &work[i..i + lanes]);
        for k in 0..N {
            sum = Lanes::load(simd, &columns[k][..len][i..i + lanes]).times_plus(factors[k], sum);
        }
        sum.store(&mut work[i..i + lanes]);
        i += lanes;
    }
    if i < len {
        let mut sum = Lanes::load_partial(simd, &work[i..]);
        for k in 0..N {
            sum = Lanes::load_partial(simd, &columns[k][i..len]).times_plus(factors[k], sum);
        }
        sum.store_partial(&mut work[i..]);
    }
}

#[inline(always)]
fn find<S: Simd, const N: usize>(simd: S, columns: [&[f64]; N], work: &mut [f64]) {
    let (len, lanes) = (work.len(), S::F64_LANES);
    let mut sums = [Lanes::splat(simd, 0.0); N];
    let mut i = len - (len - N) % lanes;
    if i < len {
        let known = Lanes::load_partial(simd, &work[i..]);
        for k in 0..N {
            sums[k] = Lanes::load_partial(simd, &columns[k][i..len]) * known;
        }
    }
    // From the bottom up, so that the unknowns found last are needed last.
    while i >= N + lanes {
        i -= lanes;
        let known = Lanes::load(simd, &work[i..i + lanes]);
        for k in 0..N {
            sums[k] =
                Lanes::load(simd, &columns[k][..len][i..i + lanes]).times_plus(known, sums[k]);
        }
    }
    let mut found = [0.0; N];
    for k in (0..N).rev() {
        found[k] = work[k] - sums[k].sum();
        for i in (k + 1..N).rev() {
            found[k] -= columns[k][..N][i] * found[i];
        }
    }
    work[..N].copy_from_slice(&found);
}
