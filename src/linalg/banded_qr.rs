//! Banded least squares by plane rotations, a row at a time.

use super::Rotation;
use super::householder::NEGLIGIBLE_SQUARE;
use crate::Result;
use crate::memory::{Buffer, area};
use crate::simd::{Lanes, Number, Simd};

/// An entry this far below the diagonal is dropped, so that the fill of a cyclic system, which
/// decays geometrically, ends before it is subnormal.
const NEGLIGIBLE: f64 = 1e-200;

/// A row in each lane, padded with zeros.
#[derive(Clone, Copy)]
pub struct RowLanes<S: Simd, const WIDTH: usize, const SIDES: usize> {
    /// The column at which they all start.
    pub first: usize,
    pub band: [Lanes<S>; WIDTH],
    pub sides: [Lanes<S>; SIDES],
}

/// The pattern of a least-squares system.
#[derive(Clone, Copy, Debug)]
pub struct BandShape {
    /// The number of unknowns.
    pub columns: usize,
    /// The most consecutive entries that a row has outside the border.
    pub width: usize,
    /// How many of the last columns any row may use. Cyclic systems need them.
    pub border: usize,
    /// The number of right-hand sides.
    pub sides: usize,
}

impl BandShape {
    /// The number of columns before the border.
    #[inline(always)]
    pub fn banded_columns(&self) -> usize {
        self.columns - self.border
    }

    /// The length of a stored row: its band, its border and its right-hand sides.
    #[inline(always)]
    pub fn stride(&self) -> usize {
        self.width + self.border + self.sides
    }
}

/// The triangular factor of the rows seen so far, with their rotated right-hand sides.
///
/// There is no pivoting, and the diagonal is not negative. Rotations keep each row's accuracy
/// however much the rows differ in size. A row costs O(width²) if rows come in order of their
/// first column; otherwise it may have to travel to the end of the band.
pub struct BandedQr<'a> {
    shape: BandShape,
    rows: Buffer<'a>,
    pub(super) residual: f64,
}

impl<'a> BandedQr<'a> {
    /// A factor with no columns yet, that will live in `storage`.
    pub fn new(storage: Buffer<'a>, width: usize, sides: usize) -> Self {
        Self {
            shape: BandShape {
                columns: 0,
                width,
                border: 0,
                sides,
            },
            rows: storage,
            residual: 0.0,
        }
    }

    /// Starts a new system, whose last `border` columns any row may use.
    pub fn reset(&mut self, columns: usize, border: usize) -> Result<()> {
        let shape = BandShape {
            columns,
            border,
            ..self.shape
        };
        self.rows.zeroed(area(shape.columns, shape.stride())?)?;
        (self.shape, self.residual) = (shape, 0.0);
        Ok(())
    }

    /// The pattern of the current system.
    #[inline(always)]
    pub fn shape(&self) -> BandShape {
        self.shape
    }

    /// The least sum of squares, over all right-hand sides.
    pub fn residual(&self) -> f64 {
        self.residual
    }

    /// A row of the factor: its band, from the diagonal on, and its tail, which holds the border
    /// and the right-hand sides. The band of a row in the border is zero.
    #[inline(always)]
    pub fn row(&self, index: usize) -> (&[f64], &[f64]) {
        let stride = self.shape.stride();
        self.rows[index * stride..][..stride].split_at(self.shape.width)
    }

    #[inline(always)]
    pub(super) fn row_mut(&mut self, index: usize) -> (&mut [f64], &mut [f64]) {
        let stride = self.shape.stride();
        self.rows[index * stride..][..stride].split_at_mut(self.shape.width)
    }

    /// The factor's diagonal.
    pub fn diagonal(&self) -> impl ExactSizeIterator<Item = f64> {
        (0..self.shape.columns).map(
            |index| match index.checked_sub(self.shape.banded_columns()) {
                None => self.row(index).0[0],
                Some(offset) => self.row(index).1[offset],
            },
        )
    }

    /// The reciprocal of the mean of the diagonal: a smoothing parameter at which data and penalty
    /// weigh about the same.
    pub fn balanced_parameter(&self) -> f64 {
        self.shape.columns as f64 / self.diagonal().sum::<f64>()
    }

    /// The least entry of the diagonal over the greatest.
    pub fn pivot_ratio(&self) -> f64 {
        self.diagonal().fold(f64::INFINITY, f64::min) / self.diagonal().fold(0.0, f64::max)
    }

    /// The logarithm of the factor's determinant.
    pub fn log_determinant(&self) -> f64 {
        self.diagonal().map(f64::ln).sum()
    }

    /// Starts a new system of another pattern.
    pub fn reshape(&mut self, shape: BandShape) -> Result<()> {
        self.shape = shape;
        self.reset(shape.columns, shape.border)
    }

    /// A copy on the heap.
    pub fn try_clone(&self) -> Result<BandedQr<'static>> {
        let mut rows = Buffer::default();
        rows.resize(self.rows.len())?.copy_from_slice(&self.rows);
        Ok(BandedQr {
            shape: self.shape,
            rows,
            residual: self.residual,
        })
    }

    /// Adds a row, laid out as in [`row`](Self::row), whose band starts at column `first` and is
    /// zero from the border on. Both slices are used up.
    ///
    /// This is inlined so that a `band` of constant length stays in registers.
    #[inline(always)]
    pub fn absorb(&mut self, first: usize, band: &mut [f64], tail: &mut [f64]) {
        self.absorb_observed(first, band, tail, |_, _| {});
    }

    /// As [`absorb`](Self::absorb), telling `observe` of each rotation and the factor's row in it.
    #[inline(always)]
    pub fn absorb_observed(
        &mut self,
        first: usize,
        band: &mut [f64],
        tail: &mut [f64],
        mut observe: impl FnMut(usize, Rotation),
    ) {
        let (shape, width) = (self.shape, band.len());
        debug_assert_eq!((width, width + tail.len()), (shape.width, shape.stride()));
        let stride = width + tail.len();
        let rows = &mut *self.rows;

        let mut column = first;
        while column < shape.banded_columns() {
            let (kept, kept_tail) = rows[column * stride..][..stride].split_at_mut(width);
            if band[0].abs() <= NEGLIGIBLE * kept[0] {
                for i in 1..width {
                    band[i - 1] = band[i];
                }
            } else if kept[0] == 0.0 {
                let sign = band[0].signum();
                copy_scaled(kept, band, sign);
                copy_scaled(kept_tail, tail, sign);
                return observe(
                    column,
                    Rotation {
                        cos: 0.0,
                        sin: sign,
                    },
                );
            } else {
                let rotation;
                (rotation, kept[0]) = Rotation::eliminating(kept[0], band[0]);
                for i in 1..width {
                    (kept[i], band[i - 1]) = rotation.apply(kept[i], band[i]);
                }
                rotation.apply_to_rows(kept_tail, tail);
                observe(column, rotation);
            }
            band[width - 1] = 0.0;
            column += 1;
            if column >= first + width && band.iter().all(|&entry| entry == 0.0) {
                break;
            }
        }
        if tail[..shape.border].iter().any(|&entry| entry != 0.0) {
            self.absorb_in_border(tail, observe);
        }
        for value in &tail[shape.border..] {
            self.residual += value * value;
        }
    }

    /// Adds rows of like size, in order of their first columns, by reflections. Those take one square root for each
    /// column, each of which waits for the last, so the more rows share the columns the better. No earlier row may
    /// reach further right, or into the border.
    #[inline(always)]
    #[allow(clippy::needless_range_loop)] // Plain loops stay inside the instruction set's function.
    pub fn absorb_group<S: Simd, const WIDTH: usize, const SIDES: usize>(
        &mut self,
        group: &mut [RowLanes<S, WIDTH, SIDES>],
    ) {
        let ([head, ..], [.., last]) = (&*group, &*group) else {
            return;
        };
        let (stride, tail) = (self.shape.stride(), WIDTH + self.shape.border);
        let (zero, mut begun) = (head.band[0].constant(0.0), 0);
        for column in head.first..last.first + WIDTH {
            while group.get(begun).is_some_and(|rows| rows.first <= column) {
                begun += 1;
            }
            // The band of each row that has begun starts at this column.
            let (mut band, mut sides) = ([zero; WIDTH], [zero; SIDES]);
            for rows in &group[..begun] {
                for j in 0..WIDTH {
                    band[j] = rows.band[0].times_plus(rows.band[j], band[j]);
                }
                for j in 0..SIDES {
                    sides[j] = rows.band[0].times_plus(rows.sides[j], sides[j]);
                }
            }
            let (row, square) = (&mut self.rows[column * stride..][..stride], band[0].sum());
            if square < NEGLIGIBLE_SQUARE {
                (band, sides) = ([zero; WIDTH], [zero; SIDES]);
            } else {
                let length = (row[0] * row[0] + square).sqrt();
                let head = std::mem::replace(&mut row[0], length) + length;
                let scale = (-length * head).recip();
                // Each product becomes the multiple of the pivot column that its own column gains.
                for j in 1..WIDTH {
                    band[j] = zero.constant(reflect(&mut row[j], band[j].sum(), head, scale));
                }
                for j in 0..SIDES {
                    if let Some(kept) = row.get_mut(tail + j) {
                        sides[j] = zero.constant(reflect(kept, sides[j].sum(), head, scale));
                    }
                }
            }
            for rows in &mut group[..begun] {
                let pivot = rows.band[0];
                for j in 1..WIDTH {
                    rows.band[j - 1] = band[j].times_plus(pivot, rows.band[j]);
                }
                rows.band[WIDTH - 1] = zero;
                for j in 0..SIDES {
                    rows.sides[j] = sides[j].times_plus(pivot, rows.sides[j]);
                }
            }
        }
        let mut squares = zero;
        for rows in &*group {
            for side in rows.sides {
                squares = side.times_plus(side, squares);
            }
        }
        self.residual += squares.sum();
    }

    fn absorb_in_border(&mut self, tail: &mut [f64], mut observe: impl FnMut(usize, Rotation)) {
        let shape = self.shape;
        let rows = &mut self.rows[shape.banded_columns() * shape.stride()..];
        for (offset, row) in rows.chunks_exact_mut(shape.stride()).enumerate() {
            let (kept, moving) = (&mut row[shape.width + offset..], &mut tail[offset..]);
            if moving[0] != 0.0 {
                let rotation;
                (rotation, kept[0]) = Rotation::eliminating(kept[0], moving[0]);
                rotation.apply_to_rows(&mut kept[1..], &mut moving[1..]);
                observe(shape.banded_columns() + offset, rotation);
            }
        }
    }

    /// Writes the least-squares solution for one right-hand side. An unknown that no row
    /// determines is zero.
    pub fn solve(&self, side: usize, solution: &mut [f64]) {
        let shape = self.shape;
        let (inner, border) = solution[..shape.columns].split_at_mut(shape.banded_columns());
        // The reciprocal does not wait for the unknowns that come after this one.
        let divide = |sum: f64, diagonal: f64| match diagonal {
            0.0 => 0.0,
            ..1e-300 => sum / diagonal,
            _ => sum * diagonal.recip(),
        };
        for offset in (0..shape.border).rev() {
            let tail = self.row(inner.len() + offset).1;
            let known = offset + 1..shape.border;
            let sum = less_products(
                tail[shape.border + side],
                &tail[known.clone()],
                &border[known],
            );
            border[offset] = divide(sum, tail[offset]);
        }
        let rows = self.rows.chunks_exact(shape.stride());
        for (index, row) in rows.take(inner.len()).enumerate().rev() {
            let (band, tail) = row.split_at(shape.width);
            let sum = less_products(tail[shape.border + side], tail, border);
            inner[index] = divide(less_products(sum, &band[1..], &inner[index + 1..]), band[0]);
        }
    }
}

#[inline(always)]
fn reflect(kept: &mut f64, product: f64, head: f64, scale: f64) -> f64 {
    let multiple = (head * *kept + product) * scale;
    *kept = -multiple * head - *kept;
    multiple
}

#[inline(always)]
fn copy_scaled(target: &mut [f64], source: &[f64], factor: f64) {
    for (target, source) in target.iter_mut().zip(source) {
        *target = factor * source;
    }
}

/// `sum - a·b`, taking the first product, whose unknown is the newest, last.
#[inline(always)]
pub(super) fn less_products(sum: f64, a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).rfold(sum, |sum, (a, b)| sum - a * b)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn factor(columns: usize, border: usize) -> BandedQr<'static> {
        let mut qr = BandedQr::new(Buffer::default(), 2, 1);
        qr.reset(columns, border).unwrap();
        qr
    }

    #[test]
    fn fits_a_line_at_any_scale() {
        // The line through (0,0), (1,2), (2,1) by least squares is 1/2 + x/2.
        for scale in [1.0, 1e-170, 1e170] {
            let mut qr = factor(2, 0);
            for (x, y) in [(0.0, 0.0), (1.0, 2.0), (2.0, 1.0)] {
                qr.absorb(0, &mut [scale, scale * x], &mut [scale * y]);
            }
            let mut line = [0.0; 2];
            qr.solve(0, &mut line);
            assert!(line.iter().all(|c| (c - 0.5).abs() < 1e-15), "{line:?}");
        }
    }

    #[test]
    fn solves_a_cyclic_system() {
        // 2 u[i] + u[i+1 mod 5] for u = 1, 2, 3, 4, 5.
        let mut qr = factor(5, 1);
        for i in 0..3 {
            qr.absorb(i, &mut [2.0, 1.0], &mut [0.0, 3.0 * i as f64 + 4.0]);
        }
        qr.absorb(3, &mut [2.0, 0.0], &mut [1.0, 13.0]);
        qr.absorb(0, &mut [1.0, 0.0], &mut [2.0, 11.0]);
        let mut solution = [0.0; 5];
        qr.solve(0, &mut solution);
        for (i, value) in solution.into_iter().enumerate() {
            assert!((value - (i + 1) as f64).abs() < 1e-14);
        }
        assert_eq!(qr.residual(), 0.0);
    }
}
