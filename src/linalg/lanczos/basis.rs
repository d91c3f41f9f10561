//! Products with many long vectors at once, a few at a time so that the other operand is read less often.

use crate::simd::{Lanes, Number, Simd, dispatch};
use crate::{Result, memory};

/// The entries of each vector that are worked on together, so that they stay in the cache.
const STRIP: usize = 2048;
const TILE: usize = 64;

/// Takes from `x` its part along orthonormal `vectors`, given `weighted`, the metric times `x`. Returns the square of
/// that part's length, or 0 if it is left for being no longer than `negligible`.
pub fn project_out(
    vectors: &[Vec<f64>],
    weighted: &[f64],
    x: &mut [f64],
    negligible: f64,
) -> Result<f64> {
    let mut parts = memory::filled(vectors.len(), 0.0)?;
    dispatch!(|simd| measure(simd, vectors, weighted, &mut parts));
    let square: f64 = parts.iter().map(|part| part * part).sum();
    if square.sqrt() <= negligible {
        return Ok(0.0);
    }
    dispatch!(|_| subtract(vectors, &parts, x));
    Ok(square)
}

#[inline(always)]
fn measure<S: Simd>(simd: S, vectors: &[Vec<f64>], weighted: &[f64], parts: &mut [f64]) {
    let whole = vectors.len() - vectors.len() % 4;
    for (strip, weighted) in weighted.chunks(STRIP).enumerate() {
        for j in (0..whole).step_by(4) {
            add_dots::<S, 4>(
                simd,
                &vectors[j..],
                strip * STRIP,
                weighted,
                &mut parts[j..],
            );
        }
        for j in whole..vectors.len() {
            add_dots::<S, 1>(
                simd,
                &vectors[j..],
                strip * STRIP,
                weighted,
                &mut parts[j..],
            );
        }
    }
}

/// From the end, which the sums have just left in the cache.
#[inline(always)]
fn subtract(vectors: &[Vec<f64>], parts: &[f64], x: &mut [f64]) {
    let whole = vectors.len() - vectors.len() % 4;
    for (strip, x) in x.chunks_mut(STRIP).enumerate().rev() {
        for j in (0..whole).step_by(4) {
            let [a, b, c, d] = strips(&vectors[j..], strip * STRIP, x.len());
            let [p, q, r, s] = [parts[j], parts[j + 1], parts[j + 2], parts[j + 3]];
            for i in 0..x.len() {
                x[i] -= (p * a[i] + q * b[i]) + (r * c[i] + s * d[i]);
            }
        }
        for j in whole..vectors.len() {
            for (x, v) in x.iter_mut().zip(&vectors[j][strip * STRIP..]) {
                *x -= parts[j] * v;
            }
        }
    }
}

#[inline(always)]
fn strips<const N: usize>(vectors: &[Vec<f64>], start: usize, len: usize) -> [&[f64]; N] {
    let mut strips = [&[][..]; N];
    for (strip, vector) in strips.iter_mut().zip(&vectors[..N]) {
        *strip = &vector[start..][..len];
    }
    strips
}

#[inline(always)]
fn add_dots<S: Simd, const N: usize>(
    simd: S,
    vectors: &[Vec<f64>],
    start: usize,
    x: &[f64],
    dots: &mut [f64],
) {
    let strips = strips::<N>(vectors, start, x.len());
    let mut sums = [Lanes::splat(simd, 0.0); N];
    let whole = x.len() - x.len() % S::F64_LANES;
    for i in (0..whole).step_by(S::F64_LANES) {
        let x = Lanes::load(simd, &x[i..]);
        for k in 0..N {
            sums[k] = Lanes::load(simd, &strips[k][i..]).times_plus(x, sums[k]);
        }
    }
    for k in 0..N {
        dots[k] += sums[k].sum();
        for i in whole..x.len() {
            dots[k] += strips[k][i] * x[i];
        }
    }
}

/// Replaces the first vectors by combinations of them all. `weights` has a run of `vectors.len()` for each.
pub fn recombine(vectors: &mut [Vec<f64>], weights: &[f64]) -> Result<()> {
    let mut tiles = memory::filled(vectors.len(), [0.0; TILE])?;
    dispatch!(|simd| recombine_in_tiles(simd, vectors, weights, &mut tiles));
    Ok(())
}

#[inline(always)]
fn recombine_in_tiles<S: Simd>(
    simd: S,
    vectors: &mut [Vec<f64>],
    weights: &[f64],
    tiles: &mut [[f64; TILE]],
) {
    let (size, len) = (vectors[0].len(), S::F64_LANES);
    for start in (0..size).step_by(TILE) {
        let count = TILE.min(size - start);
        for (tile, vector) in tiles.iter_mut().zip(&*vectors) {
            tile[..count].copy_from_slice(&vector[start..][..count]);
        }
        for (vector, weights) in vectors.iter_mut().zip(weights.chunks(tiles.len())) {
            let mut result = [0.0; TILE];
            for first in (0..TILE).step_by(8 * len) {
                let mut sums = [Lanes::splat(simd, 0.0); 8];
                for (tile, &weight) in tiles.iter().zip(weights) {
                    let weight = Lanes::splat(simd, weight);
                    for (k, sum) in sums.iter_mut().enumerate() {
                        *sum = Lanes::load(simd, &tile[first + k * len..]).times_plus(weight, *sum);
                    }
                }
                for (k, sum) in sums.iter().enumerate() {
                    sum.store(&mut result[first + k * len..]);
                }
            }
            vector[start..][..count].copy_from_slice(&result[..count]);
        }
    }
}
