//! The one kernel of the tensor-product elements: a weighted sum of lines.

use crate::simd::{Lanes, MAX_LANES, Number, Simd, dispatch, prefetch};

/// The terms that one pass over the target takes.
const BATCH: usize = 12;

/// What multiplies a line: one number, or a number for each of its values.
pub trait Weight: Copy + Default {
    fn lanes<S: Simd, const G: usize>(self, simd: S, at: usize) -> [Lanes<S>; G];

    fn last_lanes<S: Simd>(self, simd: S, at: usize, end: usize) -> Lanes<S>;

    /// [`combine`] at the current level.
    fn combine(target: &mut [f64], keep: f64, terms: &[(Self, &[f64])]);
}

impl Weight for f64 {
    #[inline(always)]
    fn lanes<S: Simd, const G: usize>(self, simd: S, _: usize) -> [Lanes<S>; G] {
        [Lanes::splat(simd, self); G]
    }

    #[inline(always)]
    fn last_lanes<S: Simd>(self, simd: S, _: usize, _: usize) -> Lanes<S> {
        Lanes::splat(simd, self)
    }

    fn combine(target: &mut [f64], keep: f64, terms: &[(Self, &[f64])]) {
        dispatch!(|simd| combine(simd, target, keep, terms.iter().copied()));
    }
}

impl Weight for &[f64] {
    #[inline(always)]
    fn lanes<S: Simd, const G: usize>(self, simd: S, at: usize) -> [Lanes<S>; G] {
        let (mut lanes, values) = (
            [Lanes::splat(simd, 0.0); G],
            &self[at..at + G * Lanes::<S>::LEN],
        );
        for (g, lanes) in lanes.iter_mut().enumerate() {
            *lanes = Lanes::load(simd, &values[g * Lanes::<S>::LEN..]);
        }
        lanes
    }

    #[inline(always)]
    fn last_lanes<S: Simd>(self, simd: S, at: usize, end: usize) -> Lanes<S> {
        Lanes::load_partial(simd, &self[at..end])
    }

    fn combine(target: &mut [f64], keep: f64, terms: &[(Self, &[f64])]) {
        dispatch!(|simd| combine(simd, target, keep, terms.iter().copied()));
    }
}

/// Weights that are read once, with the ones that will be wanted next. Lines are too short for the processor to notice
/// in time that it should fetch ahead.
#[derive(Clone, Copy, Default)]
pub struct Streamed<'a> {
    pub weights: &'a [f64],
    pub next: &'a [f64],
}

impl Weight for Streamed<'_> {
    #[inline(always)]
    fn lanes<S: Simd, const G: usize>(self, simd: S, at: usize) -> [Lanes<S>; G] {
        for step in 0..(G * Lanes::<S>::LEN).div_ceil(MAX_LANES) {
            prefetch(self.next, at + step * MAX_LANES);
        }
        self.weights.lanes(simd, at)
    }

    #[inline(always)]
    fn last_lanes<S: Simd>(self, simd: S, at: usize, end: usize) -> Lanes<S> {
        self.weights.last_lanes(simd, at, end)
    }

    fn combine(target: &mut [f64], keep: f64, terms: &[(Self, &[f64])]) {
        dispatch!(|simd| combine(simd, target, keep, terms.iter().copied()));
    }
}

/// Sets `target` to `keep` times itself plus each weight times its line. With a `keep` of zero it is not read. Lines
/// may be longer than the target.
#[inline]
pub fn blend<'a, W: Weight>(
    target: &mut [f64],
    mut keep: f64,
    terms: impl IntoIterator<Item = (W, &'a [f64])>,
) {
    let (mut batch, mut len) = ([(W::default(), &[][..]); BATCH], 0);
    terms.into_iter().for_each(|term| {
        if len == BATCH {
            W::combine(target, keep, &batch);
            (keep, len) = (1.0, 0);
        }
        batch[len] = term;
        len += 1;
    });
    W::combine(target, keep, &batch[..len]);
}

/// [`blend`] inside a kernel.
#[inline(always)]
pub fn combine<'a, S: Simd, W: Weight>(
    simd: S,
    target: &mut [f64],
    keep: f64,
    terms: impl Iterator<Item = (W, &'a [f64])> + Clone,
) {
    let at = blocks::<S, W, 8>(simd, target, 0, keep, &terms);
    let at = blocks::<S, W, 4>(simd, target, at, keep, &terms);
    let at = blocks::<S, W, 1>(simd, target, at, keep, &terms);
    let end = target.len();
    if at < end {
        let mut sum = Lanes::splat(simd, keep);
        if keep != 0.0 {
            sum = sum * Lanes::load_partial(simd, &target[at..]);
        }
        for (weight, line) in terms {
            sum = weight
                .last_lanes(simd, at, end)
                .times_plus(line.last_lanes(simd, at, end), sum);
        }
        sum.store_partial(&mut target[at..]);
    }
}

/// Does as many blocks of `G` vectors as fit after `at`, and returns where they end.
#[inline(always)]
fn blocks<'a, S: Simd, W: Weight, const G: usize>(
    simd: S,
    target: &mut [f64],
    mut at: usize,
    keep: f64,
    terms: &(impl Iterator<Item = (W, &'a [f64])> + Clone),
) -> usize {
    let len = Lanes::<S>::LEN;
    while let Some(block) = target.get_mut(at..at + G * len) {
        let mut sums = [Lanes::splat(simd, keep); G];
        if keep != 0.0 {
            let old = (&*block).lanes::<S, G>(simd, 0);
            for g in 0..G {
                sums[g] = sums[g] * old[g];
            }
        }
        for (weight, line) in terms.clone() {
            let (weights, values) = (weight.lanes::<S, G>(simd, at), line.lanes::<S, G>(simd, at));
            for g in 0..G {
                sums[g] = weights[g].times_plus(values[g], sums[g]);
            }
        }
        for (g, sum) in sums.into_iter().enumerate() {
            sum.store(&mut block[g * len..]);
        }
        at += G * len;
    }
    at
}

/// Calls `write(slot, value)` for each place of `target` with the value of the transpose of `source`, whose rows have
/// `columns` values.
#[inline]
pub fn transpose(
    source: &[f64],
    columns: usize,
    target: &mut [f64],
    write: impl Fn(&mut f64, f64),
) {
    const TILE: usize = 8;
    let rows = source.len() / columns;
    let whole = rows / TILE * TILE;
    for (tile, block) in source.chunks_exact(TILE * columns).enumerate() {
        let lines: [&[f64]; TILE] = std::array::from_fn(|row| &block[row * columns..][..columns]);
        for (column, target) in (0..columns).zip(target.chunks_exact_mut(rows)) {
            for (slot, line) in target[tile * TILE..][..TILE].iter_mut().zip(lines) {
                write(slot, line[column]);
            }
        }
    }
    for (row, line) in source.chunks_exact(columns).enumerate().skip(whole) {
        for (slot, &value) in target[row..].iter_mut().step_by(rows).zip(line) {
            write(slot, value);
        }
    }
}

/// The mean of the values.
pub fn mean(line: &[f64]) -> f64 {
    line.iter().sum::<f64>() / line.len() as f64
}
