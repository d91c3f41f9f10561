//! Sums and products of long vectors, shared among the threads in pieces of a fixed length, so that
//! the rounding does not depend on their number.

use crate::simd::scan;
use crate::threads;

/// The shortest piece.
const PIECE: usize = 1 << 13;
/// Longer vectors get longer pieces, so that the partial sums fit on the stack.
const MOST_PIECES: usize = 256;

fn piece_len(len: usize) -> usize {
    len.div_ceil(MOST_PIECES).next_multiple_of(PIECE).max(PIECE)
}

fn share<Task>(len: usize, tasks: impl Iterator<Item = Task> + Send, work: impl Fn(Task) + Sync) {
    // The work cannot fail.
    let _ = threads::for_each(4 * len, tasks, |(), task| {
        work(task);
        Ok(())
    });
}

/// The sum of the products.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (mut sums, piece) = ([0.0; MOST_PIECES], piece_len(a.len()));
    let tasks = a.chunks(piece).zip(b.chunks(piece)).zip(&mut sums);
    share(a.len(), tasks, |((a, b), sum)| {
        *sum = scan::dot(a, b);
    });
    sums[..a.len().div_ceil(piece)].iter().sum()
}

/// Replaces each value of `target` by `formula` of it and of that of `source`.
pub fn update(target: &mut [f64], source: &[f64], formula: impl Fn(f64, f64) -> f64 + Sync) {
    let piece = piece_len(source.len());
    let tasks = target.chunks_mut(piece).zip(source.chunks(piece));
    share(source.len(), tasks, |(target, source)| {
        for (target, &source) in target.iter_mut().zip(source) {
            *target = formula(*target, source);
        }
    });
}

/// `target += factor * source`.
pub fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    update(target, source, |target, source| target + factor * source);
}

/// `target = source`.
pub fn copy(target: &mut [f64], source: &[f64]) {
    update(target, source, |_, source| source);
}

/// `value * 2^exponent`, which rounds nothing. It goes in steps, since the power alone may be out of range.
pub fn times_power_of_two(value: f64, exponent: i32) -> f64 {
    let third = 2f64.powi(exponent / 3);
    value * third * third * third * 2f64.powi(exponent % 3)
}

/// The same for each value.
pub fn scale_by_power_of_two(values: &mut [f64], exponent: i32) {
    if exponent != 0 {
        for value in values {
            *value = times_power_of_two(*value, exponent);
        }
    }
}

/// A number in `-1..1` that depends on `index` alone and looks random.
pub fn noise(index: u64) -> f64 {
    let mut bits = index.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    for _ in 0..2 {
        bits = (bits ^ (bits >> 31)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    }
    (bits as i64) as f64 / i64::MAX as f64
}
