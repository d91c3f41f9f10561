//! The points of one knot interval, reduced to a small triangle.
//!
//! The triangle is taken in the interval's Bernstein basis, so it does not depend on the other
//! knots. It stands in for the points, both as rows of the least-squares system and in the residual
//! sum of any spline, until the interval is split.

use std::ops::Range;

use super::Samples;
use crate::linalg::householder::{MAX_WEIGHT_RATIO, ROW_GROUP, reduce_block, weight_unit};
use crate::memory::{self, Buffer, Scratch};
use crate::simd::{Lanes, Simd, dispatch, scan};
use crate::spline::{bernstein, with_order};
use crate::{Real, Result};

/// Intervals with fewer points are quicker to treat point by point.
const FEWEST_POINTS: usize = 16;
/// Rows reduced at a time. A block then stays in the first-level cache.
const BLOCK_ROWS: usize = 512;
/// Values in a cache line.
const LINE: usize = 8;

pub struct Summary {
    pub interval: (f64, f64),
    /// The residual sum of the best polynomial on the interval.
    pub residual: f64,
    /// For each Bernstein polynomial, a row of the triangle followed by its right-hand sides.
    triangle: Box<[f64]>,
}

impl Summary {
    /// The rows of the triangle, each with its right-hand sides. `N` is the order.
    #[inline(always)]
    pub fn rows<const N: usize>(
        &self,
        components: usize,
    ) -> impl Iterator<Item = (&[f64], &[f64])> {
        (0..N).map(move |i| self.triangle[i * (N + components)..][..N + components].split_at(N))
    }
}

pub struct Summariser<'a> {
    block: Buffer<'a>,
    block_rows: usize,
    order: usize,
}

impl<'a> Summariser<'a> {
    pub fn new<R>(samples: &Samples<R>, order: usize, scratch: &mut Scratch<'a>) -> Self {
        // Small problems get small blocks, which keeps the memory in proportion to the data.
        let columns = order + samples.components;
        let rows = (samples.x.len() / (2 * samples.components)).min(BLOCK_ROWS * 5 / columns);
        let block_rows = rows
            .clamp(2 * ROW_GROUP, BLOCK_ROWS)
            .next_multiple_of(ROW_GROUP);
        let block = scratch.take(block_rows * columns + LINE);
        Self {
            block,
            block_rows,
            order,
        }
    }

    /// Whether an interval with this many points is worth a summary.
    pub fn is_worthwhile(&self, points: usize) -> bool {
        points >= FEWEST_POINTS
    }

    /// Gives nothing if the weights differ too much for reflections, or the order is an uncommon one.
    pub fn summarise<R: Real>(
        &mut self,
        samples: &Samples<R>,
        points: Range<usize>,
        interval: (f64, f64),
    ) -> Result<Option<Summary>> {
        let (least, greatest) =
            dispatch!(|_| scan::magnitude_range(&samples.weights[points.clone()]));
        if greatest > MAX_WEIGHT_RATIO * least {
            return Ok(None);
        }
        let unit = weight_unit(greatest);

        let columns = self.order + samples.components;
        let mut triangle = memory::filled(self.order * columns, 0.0)?.into_boxed_slice();
        let block = self.block.resize(self.block_rows * columns + LINE)?;
        let offset = block
            .as_ptr()
            .align_offset(LINE * size_of::<f64>())
            .min(LINE);
        let block = &mut block[offset..][..self.block_rows * columns];
        let rows = Rows {
            samples,
            interval,
            weight_scale: unit.recip(),
        };

        let mut residual = 0.0;
        for start in points.clone().step_by(self.block_rows) {
            let points = start..points.end.min(start + self.block_rows);
            let height = points.len().next_multiple_of(ROW_GROUP);
            let block = &mut block[..height * columns];
            with_order!(self.order, N => dispatch!(|simd| rows.fill::<_, N>(simd, points, block)), else return Ok(None));
            residual += reduce(&mut triangle, block, height);
        }
        triangle.iter_mut().for_each(|entry| *entry *= unit);
        Ok(Some(Summary {
            interval,
            residual: residual * unit * unit,
            triangle,
        }))
    }
}

fn reduce(triangle: &mut [f64], block: &mut [f64], height: usize) -> f64 {
    dispatch!(|simd| reduce_block(simd, triangle, block, height))
}

struct Rows<'a, R> {
    samples: &'a Samples<'a, R>,
    interval: (f64, f64),
    weight_scale: f64,
}

impl<R: Real> Rows<'_, R> {
    /// Writes the weighted Bernstein polynomials and values of `points` as columns padded with zeros.
    #[inline(always)]
    fn fill<S: Simd, const N: usize>(&self, simd: S, points: Range<usize>, block: &mut [f64]) {
        let components = self.samples.components;
        let height = points.len().next_multiple_of(ROW_GROUP);
        let (basis, sides) = block.split_at_mut(N * height);
        let (x, weights) = (
            &self.samples.x[points.clone()],
            &self.samples.weights[points.clone()],
        );
        let y = &self.samples.y[points.start * components..points.end * components];

        let (left, right) = self.interval;
        let scale = Lanes::splat(simd, (right - left).recip());
        let (left, right) = (Lanes::splat(simd, left), Lanes::splat(simd, right));
        let weight_scale = Lanes::splat(simd, self.weight_scale);
        for at in (0..height).step_by(Lanes::<S>::LEN) {
            // Padding has zero weight, and is kept inside the interval so that it cannot overflow.
            let rest = at.min(x.len())..;
            let x = Lanes::load_real(simd, &x[rest.clone()]).clamp(left, right);
            let weight = Lanes::load_real(simd, &weights[rest.clone()]) * weight_scale;
            let values = bernstein::weighted_basis::<_, N>(
                N,
                weight,
                (x - left) * scale,
                (right - x) * scale,
            );
            for (column, value) in values.into_iter().enumerate() {
                value.store(&mut basis[column * height + at..]);
            }
            if components == 1 {
                (weight * Lanes::load_real(simd, &y[rest])).store(&mut sides[at..]);
            }
        }
        if components > 1 {
            for (component, column) in sides.chunks_exact_mut(height).enumerate() {
                for ((slot, weight), point) in column
                    .iter_mut()
                    .zip(weights)
                    .zip(y.chunks_exact(components))
                {
                    *slot = weight.widen() * self.weight_scale * point[component].widen();
                }
                column[weights.len()..].fill(0.0);
            }
        }
    }
}
