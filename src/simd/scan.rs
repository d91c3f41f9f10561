//! Searches and sums over long arrays at the speed of memory.

use super::{MAX_LANES, dispatch};
use crate::Real;

/// Shorter arrays do not repay the dispatch.
const SHORT: usize = 32;
/// Values tested between two branches.
const CHUNK: usize = 512;

/// The first index at which `test(a[i], b[i])` holds. `test` must be cheap and free of branches.
#[inline]
pub fn position_in_pair<R: Real>(
    a: &[R],
    b: &[R],
    test: impl Fn(f64, f64) -> bool,
) -> Option<usize> {
    let mut start = 0;
    if a.len() > SHORT {
        start = dispatch!(|_| clean_prefix(a, b, &test));
    }
    let mut rest = a.iter().zip(b).skip(start);
    Some(start + rest.position(|(a, b)| test(a.widen(), b.widen()))?)
}

#[inline(always)]
fn clean_prefix<R: Real>(a: &[R], b: &[R], test: &impl Fn(f64, f64) -> bool) -> usize {
    let mut clean = 0;
    for (a, b) in a.chunks(CHUNK).zip(b.chunks(CHUNK)) {
        let mut hits = 0u64;
        for (a, b) in a.iter().zip(b) {
            hits |= u64::from(test(a.widen(), b.widen()));
        }
        if hits != 0 {
            break;
        }
        clean += a.len().min(b.len());
    }
    clean
}

/// The first index at which `test` holds.
#[inline]
pub fn position<R: Real>(values: &[R], test: impl Fn(f64) -> bool) -> Option<usize> {
    position_in_pair(values, values, move |value, _| test(value))
}

/// The first index `i > 0` at which `test(values[i - 1], values[i])` holds.
#[inline]
pub fn position_of_step<R: Real>(values: &[R], test: impl Fn(f64, f64) -> bool) -> Option<usize> {
    Some(1 + position_in_pair(values, values.get(1..)?, test)?)
}

/// The least non-zero magnitude and the greatest one. Both are 0 if every value is.
#[inline(always)]
pub fn magnitude_range<R: Real>(values: &[R]) -> (f64, f64) {
    // Magnitudes are ordered as their bits are, and subtracting 1 sends zero to the far end.
    let (mut least, mut greatest) = (u64::MAX, 0);
    for value in values {
        let bits = value.widen().abs().to_bits();
        least = least.min(bits.wrapping_sub(1));
        greatest = greatest.max(bits);
    }
    (
        f64::from_bits(least.wrapping_add(1)),
        f64::from_bits(greatest),
    )
}

/// Combines the pairs of `a` and `b` into several independent totals, which vectorises.
#[inline(always)]
fn fold_by_lanes<R: Real>(
    a: &[R],
    b: &[R],
    start: f64,
    combine: impl Fn(f64, f64, f64) -> f64,
) -> [f64; 2 * MAX_LANES] {
    let mut totals = [start; 2 * MAX_LANES];
    let ((a, a_rest), (b, b_rest)) = (
        a.as_chunks::<{ 2 * MAX_LANES }>(),
        b.as_chunks::<{ 2 * MAX_LANES }>(),
    );
    for (a, b) in a.iter().zip(b) {
        for lane in 0..totals.len() {
            totals[lane] = combine(totals[lane], a[lane].widen(), b[lane].widen());
        }
    }
    totals[0] = a_rest
        .iter()
        .zip(b_rest)
        .fold(totals[0], |total, (&a, &b)| {
            combine(total, a.widen(), b.widen())
        });
    totals
}

/// The inner product of two arrays of one length.
#[inline]
pub fn dot<R: Real>(a: &[R], b: &[R]) -> f64 {
    if a.len() <= SHORT {
        return a
            .iter()
            .zip(b)
            .fold(0.0, |sum, (a, b)| sum + a.widen() * b.widen());
    }
    dispatch!(|_| fold_by_lanes(a, b, 0.0, |sum, a, b| sum + a * b)
        .iter()
        .sum())
}

/// The least and the greatest value.
pub fn extremes(values: &[f64]) -> (f64, f64) {
    dispatch!(|_| {
        let least = fold_by_lanes(values, values, f64::INFINITY, |least, value, _| {
            if value < least { value } else { least }
        });
        let greatest = fold_by_lanes(values, values, f64::NEG_INFINITY, |most, value, _| {
            if value > most { value } else { most }
        });
        (
            least.into_iter().fold(f64::INFINITY, f64::min),
            greatest.into_iter().fold(f64::NEG_INFINITY, f64::max),
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_first_hit_on_either_side_of_a_chunk_boundary() {
        for index in [1, SHORT, CHUNK - 1, CHUNK, CHUNK + 1, 3 * CHUNK] {
            let mut values: Vec<f64> = (0..=3 * CHUNK).map(|i| i as f64).collect();
            assert_eq!(position_of_step(&values, |a, b| b < a), None);
            values[index] = -1.0;
            assert_eq!(position(&values, |v| v < 0.0), Some(index));
            assert_eq!(position_of_step(&values, |a, b| b < a), Some(index));
        }
    }

    #[test]
    fn magnitudes_ignore_signs_and_zeros() {
        assert_eq!(magnitude_range(&[0.0, -4.0, 0.5, 2.0]), (0.5, 4.0));
        assert_eq!(magnitude_range(&[0.0f32]), (0.0, 0.0));
    }
}
