//! Reduces many dense rows to a small triangle at once, with SIMD along the columns.

use crate::simd::{Lanes, MAX_LANES, Number, Simd};

/// A block's columns must be this long, or a multiple of it. Pad them with zeros.
pub const ROW_GROUP: usize = 2 * MAX_LANES;

/// The most that the weights of a block's rows may differ by. A reflection leaves rounding errors
/// of a heavy row's size behind as a spurious light row, so stiffer rows need plane rotations.
pub const MAX_WEIGHT_RATIO: f64 = 1e6;

/// A column whose squared length is smaller counts as zero. Scale the entries to about 1.
const NEGLIGIBLE_SQUARE: f64 = 1e-280;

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
        reflect(simd, pivot, &mut row[index..], rest);
    }
    dots(simd, rest, [&*rest])[0]
}

/// Applies the reflection that folds `pivot` into `row[0]` to the rest of `row` and to `others`.
#[inline(always)]
fn reflect<S: Simd>(simd: S, pivot: &[f64], row: &mut [f64], others: &mut [f64]) {
    let [square] = dots(simd, pivot, [pivot]);
    if square < NEGLIGIBLE_SQUARE {
        return;
    }
    let diagonal = -(row[0] * row[0] + square).sqrt().copysign(row[0]);
    let head = row[0] - diagonal;
    let reflection = (head, (diagonal * head).recip());
    row[0] = diagonal;

    for (heads, group) in row[1..]
        .chunks_mut(4)
        .zip(others.chunks_mut(4 * pivot.len()))
    {
        match heads.len() {
            1 => reflect_group::<S, 1>(simd, pivot, reflection, heads, group),
            2 => reflect_group::<S, 2>(simd, pivot, reflection, heads, group),
            3 => reflect_group::<S, 3>(simd, pivot, reflection, heads, group),
            _ => reflect_group::<S, 4>(simd, pivot, reflection, heads, group),
        }
    }
}

/// Reflects `G` columns together, so that they share the loads of `pivot`.
#[inline(always)]
fn reflect_group<S: Simd, const G: usize>(
    simd: S,
    pivot: &[f64],
    (head, scale): (f64, f64),
    heads: &mut [f64],
    group: &mut [f64],
) {
    let rows = pivot.len();
    let mut columns = [pivot; G];
    for (g, column) in columns.iter_mut().enumerate() {
        *column = &group[g * rows..][..rows];
    }
    let products = dots(simd, pivot, columns);
    for g in 0..G {
        let factor = (head * heads[g] + products[g]) * scale;
        heads[g] += factor * head;
        let factor = Lanes::splat(simd, factor);
        let column = group[g * rows..][..rows].chunks_exact_mut(ROW_GROUP);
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
