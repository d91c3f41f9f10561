//! Feeds a wide band a block of rows at a time.

use std::ops::Range;

use super::householder::{ROW_GROUP, Reflection, sum_of_squares};
use super::{BandShape, BandedQr};
use crate::Result;
use crate::memory::{self, Buffer, area};
use crate::simd::{Simd, dispatch};

/// The values of a block's active columns, chosen to stay in the first-level cache.
const BLOCK_VALUES: usize = 4096;
const MAX_BLOCK_ROWS: usize = 256;
/// Values in a cache line.
const LINE: usize = 8;

/// How rows are merged into the triangle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// A block at a time, with SIMD. Rows should be of about unit size.
    Reflections,
    /// One by one. This is several times slower, but keeps light rows accurate beside heavy ones,
    /// and leaves a row of the triangle empty when there are too few rows to fill it.
    Rotations,
}

/// A [`BandedQr`] and the rows that wait to enter it.
pub struct FrontalQr {
    triangle: BandedQr<'static>,
    method: Method,
    /// The right-hand sides, then the columns from `window.start` on, each `stride` long.
    block: Vec<f64>,
    /// Where the block starts, so that its columns are aligned.
    offset: usize,
    stride: usize,
    max_window: usize,
    window: Range<usize>,
    /// The first column of each waiting row.
    firsts: Vec<usize>,
    row: Vec<f64>,
}

/// The columns of some new rows, all zero at first.
pub struct NewRows<'a> {
    block: &'a mut [f64],
    stride: usize,
    height: usize,
    sides: usize,
    first_column: usize,
}

impl NewRows<'_> {
    /// The entries for one unknown.
    #[inline(always)]
    pub fn column(&mut self, index: usize) -> &mut [f64] {
        self.side(self.sides + index - self.first_column)
    }

    /// One right-hand side.
    #[inline(always)]
    pub fn side(&mut self, index: usize) -> &mut [f64] {
        &mut self.block[index * self.stride..][..self.height]
    }
}

impl Default for FrontalQr {
    fn default() -> Self {
        Self {
            triangle: BandedQr::new(Buffer::default(), 1, 0),
            method: Method::Reflections,
            block: Vec::new(),
            offset: 0,
            stride: 0,
            max_window: 0,
            window: 0..0,
            firsts: Vec::new(),
            row: Vec::new(),
        }
    }
}

impl FrontalQr {
    /// Starts a system of about `rows` rows, with `columns` unknowns in a band of `width`.
    pub fn reset(
        &mut self,
        rows: usize,
        (columns, width): (usize, usize),
        sides: usize,
        method: Method,
    ) -> Result<()> {
        let width = width.max(1);
        self.triangle.reshape(BandShape {
            columns,
            width,
            border: 0,
            sides,
        })?;
        let stride = (BLOCK_VALUES / (width + sides))
            .clamp(4 * ROW_GROUP, MAX_BLOCK_ROWS)
            .min(rows.max(1));
        self.stride = stride.next_multiple_of(ROW_GROUP);
        self.max_window = columns.min(width + self.stride);
        memory::zero(
            &mut self.block,
            area(self.stride, self.max_window + sides)? + LINE,
        )?;
        self.offset = self
            .block
            .as_ptr()
            .align_offset(LINE * size_of::<f64>())
            .min(LINE);
        memory::zero(&mut self.row, width + sides)?;
        self.firsts.clear();
        self.firsts.try_reserve(self.stride)?;
        (self.method, self.window) = (method, 0..0);
        Ok(())
    }

    /// The number of rows that make a full block.
    pub fn block_rows(&self) -> usize {
        self.stride
    }

    /// Adds `count` rows whose entries lie in the columns `reach`. No later rows may start further
    /// left. `fill(part, rows)` writes the rows numbered `part`.
    #[inline(always)]
    pub fn add_rows(
        &mut self,
        reach: Range<usize>,
        count: usize,
        mut fill: impl FnMut(Range<usize>, NewRows),
    ) {
        let mut done = 0;
        while done < count {
            if self.firsts.len() == self.stride || reach.end > self.window.start + self.max_window {
                self.flush();
            }
            if self.firsts.is_empty() {
                self.window.start = reach.start;
            }
            self.window.end = self.window.end.max(reach.end);
            let (waiting, sides) = (self.firsts.len(), self.triangle.shape().sides);
            let height = (count - done).min(self.stride - waiting);
            let block = &mut self.block[self.offset + waiting..];
            let rows = NewRows {
                block,
                stride: self.stride,
                height,
                sides,
                first_column: self.window.start,
            };
            fill(done..done + height, rows);
            self.firsts.resize(waiting + height, reach.start);
            done += height;
        }
    }

    /// Merges the last rows, and returns the triangle.
    pub fn finish(&mut self) -> &BandedQr<'static> {
        self.flush();
        for index in 0..self.triangle.shape().columns {
            let (band, sides) = self.triangle.row_mut(index);
            if band[0] < 0.0 {
                band.iter_mut().for_each(|entry| *entry = -*entry);
                sides.iter_mut().for_each(|entry| *entry = -*entry);
            }
        }
        &self.triangle
    }

    /// The triangle as of [`finish`](Self::finish).
    pub fn triangle(&self) -> &BandedQr<'static> {
        &self.triangle
    }

    #[inline(never)]
    fn flush(&mut self) {
        if self.firsts.is_empty() {
            return;
        }
        match self.method {
            Method::Reflections => dispatch!(|simd| self.reflect_block(simd)),
            Method::Rotations => dispatch!(|_| self.rotate_rows()),
        }
        let used = self.triangle.shape().sides + self.window.len();
        self.block[self.offset..][..used * self.stride].fill(0.0);
        self.firsts.clear();
    }

    #[inline(always)]
    fn reflect_block<S: Simd>(&mut self, simd: S) {
        let (shape, stride) = (self.triangle.shape(), self.stride);
        let (sides, mut rest) = self.block[self.offset..].split_at_mut(shape.sides * stride);
        let mut started = 0;
        for column in self.window.clone() {
            // Rows that start further right are still zero here.
            started += self.firsts[started..]
                .iter()
                .take_while(|&&first| first <= column)
                .count();
            let pivot;
            (pivot, rest) = rest.split_at_mut(stride);
            let (band, heads) = self.triangle.row_mut(column);
            if let Some(reflection) = Reflection::new(
                simd,
                &pivot[..started.next_multiple_of(ROW_GROUP)],
                &mut band[0],
            ) {
                let end = shape.width.min(self.window.end - column);
                for (row, block) in [(&mut band[1..end], &mut *rest), (heads, &mut *sides)] {
                    reflection.apply(simd, row, block, stride);
                }
            }
        }
        self.triangle.residual += sum_of_squares(simd, sides);
    }

    #[inline(always)]
    fn rotate_rows(&mut self) {
        let shape = self.triangle.shape();
        for (index, &first) in self.firsts.iter().enumerate() {
            let entry = |column: usize| self.block[self.offset + column * self.stride + index];
            let (band, sides) = self.row.split_at_mut(shape.width);
            for (column, slot) in (first..).zip(band.iter_mut()) {
                *slot = if column < self.window.end {
                    entry(shape.sides + column - self.window.start)
                } else {
                    0.0
                };
            }
            for (side, slot) in sides.iter_mut().enumerate() {
                *slot = entry(side);
            }
            self.triangle.absorb(first, band, sides);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_methods_satisfy_the_normal_equations() {
        let (columns, width, rows_each) = (150, 9, 3);
        let entry =
            |row: usize, column: usize| ((row * 31 + column * column * 17) % 23) as f64 - 11.0;
        let side = |row: usize| (row as f64).sin();
        for method in [Method::Reflections, Method::Rotations] {
            let mut front = FrontalQr::default();
            front.reset(1000, (columns, width), 1, method).unwrap();
            for first in 0..=columns - width {
                front.add_rows(first..first + width, rows_each, |part, mut rows| {
                    for (i, row) in part.map(|row| first * rows_each + row).enumerate() {
                        (first..first + width)
                            .for_each(|column| rows.column(column)[i] = entry(row, column));
                        rows.side(0)[i] = side(row);
                    }
                });
            }
            let mut solution = vec![0.0; columns];
            front.finish().solve(0, &mut solution);

            let (mut gradient, mut sum) = (vec![0.0; columns], 0.0);
            for row in 0..(columns - width + 1) * rows_each {
                let reach = row / rows_each..row / rows_each + width;
                let residual = reach
                    .clone()
                    .map(|c| entry(row, c) * solution[c])
                    .sum::<f64>()
                    - side(row);
                reach.for_each(|column| gradient[column] += entry(row, column) * residual);
                sum += residual * residual;
            }
            assert!(
                gradient.iter().all(|slope| slope.abs() < 1e-11),
                "{method:?}"
            );
            assert!((front.triangle().residual() - sum).abs() < 1e-12 * sum);
        }
    }
}
