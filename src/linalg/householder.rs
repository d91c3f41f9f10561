//! Reduces many dense rows to a small triangle at once, with SIMD along the columns.

use crate::simd::{Lanes, MAX_LANES, Number, Simd};

/// A block's columns must be this long, or a multiple of it. Pad them with zeros.
pub const ROW_GROUP: usize = 2 * MAX_LANES;

/// The most that the weights of a block's rows may differ by. A reflection leaves rounding errors
/// of a heavy row's size behind as a spurious light row, so stiffer rows need plane rotations.
pub const MAX_WEIGHT_RATIO: f64 = 1e6;

/// Whether rows with this range of weights can be reflected as they are.
pub fn are_alike((least, greatest): (f64, f64)) -> bool {
    greatest <= MAX_WEIGHT_RATIO * least && least > 1e-30 && greatest < 1e30
}

/// A power of two near the greatest magnitude, by which to divide the weights. That is exact.
pub fn weight_unit(greatest: f64) -> f64 {
    f64::from_bits(greatest.to_bits() & f64::INFINITY.to_bits())
        .clamp(f64::MIN_POSITIVE, 2f64.powi(1000))
}

/// A column whose squared length is smaller counts as zero. Scale the entries to about 1.
pub(super) const NEGLIGIBLE_SQUARE: f64 = 1e-280;

/// Merges the rows of `block` into `triangle`, and returns the sum of squares of what is left of
/// the right-hand sides.
///
/// `block` holds columns of length `rows`, one after another: those of the unknowns, then the
/// right-hand sides. It is used up. `triangle` holds, for each unknown, a row with an entry for
/// each of those columns. Its diagonal may come out negative.
#[inline(always)]
pub fn reduce_block<S: Simd>(simd: S, triangle: &mut [f64], block: &mut [f64], rows: usize) -> f64 {
    let columns = block.len() / rows;
    let mut rest = block;
    for (index, row) in triangle.chunks_exact_mut(columns).enumerate() {
        let pivot;
        (pivot, rest) = rest.split_at_mut(rows);
        if let Some(reflection) = Reflection::new(simd, pivot, &mut row[index]) {
            reflection.apply(simd, &mut row[index + 1..], rest, rows);
        }
    }
    sum_of_squares(simd, rest)
}

/// The squared length of a column.
#[inline(always)]
pub(super) fn sum_of_squares<S: Simd>(simd: S, column: &[f64]) -> f64 {
    dots(simd, column, [column])[0]
}

/// The reflection that folds a column of a block into a diagonal entry of a triangle.
#[derive(Clone, Copy)]
pub(super) struct Reflection<'a> {
    pivot: &'a [f64],
    head: f64,
    scale: f64,
}

impl<'a> Reflection<'a> {
    /// Updates `diagonal`. There is no reflection if `pivot` is already zero.
    #[inline(always)]
    pub fn new<S: Simd>(simd: S, pivot: &'a [f64], diagonal: &mut f64) -> Option<Self> {
        let square = sum_of_squares(simd, pivot);
        if square < NEGLIGIBLE_SQUARE {
            return None;
        }
        let old = *diagonal;
        *diagonal = -(old * old + square).sqrt().copysign(old);
        let head = old - *diagonal;
        Some(Self {
            pivot,
            head,
            scale: (*diagonal * head).recip(),
        })
    }

    /// Reflects the columns that start `stride` apart in `block`, with their entries in the
    /// triangle's row.
    #[inline(always)]
    pub fn apply<S: Simd>(self, simd: S, row: &mut [f64], block: &mut [f64], stride: usize) {
        for (heads, group) in row.chunks_mut(4).zip(block.chunks_mut(4 * stride)) {
            match heads.len() {
                1 => reflect_group::<S, 1>(simd, self, heads, group, stride),
                2 => reflect_group::<S, 2>(simd, self, heads, group, stride),
                3 => reflect_group::<S, 3>(simd, self, heads, group, stride),
                _ => reflect_group::<S, 4>(simd, self, heads, group, stride),
            }
        }
    }
}

/// Reflects `G` columns together, so that they share the loads of `pivot`.
#[inline(always)]
fn reflect_group<S: Simd, const G: usize>(
    simd: S,
    Reflection { pivot, head, scale }: Reflection,
    heads: &mut [f64],
    group: &mut [f64],
    stride: usize,
) {
    let rows = pivot.len();
    let mut columns = [pivot; G];
    for (g, column) in columns.iter_mut().enumerate() {
        *column = &group[g * stride..][..rows];
    }
    let products = dots(simd, pivot, columns);
    for g in 0..G {
        let factor = (head * heads[g] + products[g]) * scale;
        heads[g] += factor * head;
        let factor = Lanes::splat(simd, factor);
        let column = group[g * stride..][..rows].chunks_exact_mut(ROW_GROUP);
        for (target, source) in column.zip(pivot.chunks_exact(ROW_GROUP)) {
            for at in (0..ROW_GROUP).step_by(Lanes::<S>::LEN) {
                let (source, old) = (
                    Lanes::load(simd, &source[at..]),
                    Lanes::load(simd, &target[at..]),
                );
                factor.times_plus(source, old).store(&mut target[at..]);
            }
        }
    }
}

#[inline(always)]
fn dots<S: Simd, const G: usize>(simd: S, pivot: &[f64], columns: [&[f64]; G]) -> [f64; G] {
    let len = Lanes::<S>::LEN;
    let mut sums = [[Lanes::splat(simd, 0.0); 2]; G];
    for (step, pair) in pivot.chunks_exact(2 * len).enumerate() {
        let pair = [Lanes::load(simd, pair), Lanes::load(simd, &pair[len..])];
        for (sums, column) in sums.iter_mut().zip(columns) {
            let column = &column[2 * len * step..][..2 * len];
            sums[0] = pair[0].times_plus(Lanes::load(simd, column), sums[0]);
            sums[1] = pair[1].times_plus(Lanes::load(simd, &column[len..]), sums[1]);
        }
    }
    let mut totals = [0.0; G];
    for (total, [even, odd]) in totals.iter_mut().zip(sums) {
        *total = (even + odd).sum();
    }
    totals
}
