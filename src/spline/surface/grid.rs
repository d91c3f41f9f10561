//! A surface on a grid.
//!
//! For a block of `y`, each row of coefficients in use is evaluated along `y` once and kept, so that
//! an output costs one multiply-add for each B-spline in `x`.

use super::Surface;
use crate::Real;
use crate::simd::MAX_LANES;
use crate::spline::basis::blend_rows;
use crate::spline::with_order;

/// Small grids get a small workspace, because it has to be cleared.
const SMALL_WORKSPACE: usize = 256;
const LARGE_WORKSPACE: usize = 10 * 1024;

#[repr(align(64))]
struct Aligned<const N: usize>([f64; N]);

impl<R: Real> Surface<'_, R> {
    /// Evaluates at each `(x, y)`, with `y` running fastest. Any order of the coordinates is right,
    /// and ascending `x` is fastest.
    ///
    /// # Panics
    /// If `values` is too short.
    pub fn evaluate_grid(&self, x: &[R], y: &[R], values: &mut [R]) {
        let values = &mut values[..x.len() * y.len()];
        if values.len() <= 2 {
            for (index, value) in values.iter_mut().enumerate() {
                *value = R::narrow(self.value_outlined(x[index / y.len()], y[index % y.len()]));
            }
        } else if (y.len().next_multiple_of(MAX_LANES) + 1) * self.values_per_column()
            <= SMALL_WORKSPACE
        {
            self.grid_in::<SMALL_WORKSPACE>(x, y, values);
        } else if y.len() <= 64 && 65 * self.values_per_column() <= 4 * SMALL_WORKSPACE {
            self.grid_in::<{ 4 * SMALL_WORKSPACE }>(x, y, values);
        } else {
            self.grid_in::<LARGE_WORKSPACE>(x, y, values);
        }
    }

    #[inline(never)]
    pub(super) fn value_outlined(&self, x: R, y: R) -> f64 {
        self.value(x.widen(), y.widen())
    }

    /// Each `y` needs its weights, its first coefficient, and an entry in each kept row.
    fn values_per_column(&self) -> usize {
        self.knots[0].order() + self.knots[1].order() + 1
    }

    #[inline(never)]
    fn grid_in<const N: usize>(&self, x: &[R], y: &[R], values: &mut [R]) {
        self.grid_by_blocks(x, y, values, &mut Aligned([0.0; N]).0);
    }

    fn grid_by_blocks(&self, x: &[R], y: &[R], values: &mut [R], workspace: &mut [f64]) {
        let (across, along) = (self.knots[0].order(), self.knots[1].order());
        let widest = (workspace.len() / self.values_per_column() - 1) / MAX_LANES * MAX_LANES;
        let width = y
            .len()
            .div_ceil(y.len().div_ceil(widest))
            .next_multiple_of(MAX_LANES);
        let (rows, rest) = workspace.split_at_mut(across * width);
        let (columns, x_weights) = rest.split_at_mut((along + 1) * width);
        let x_weights = &mut x_weights[..across];

        for (block, y_block) in y.chunks(width).enumerate() {
            let columns = &mut columns[..(along + 1) * y_block.len()];
            for (column, y) in columns.chunks_exact_mut(along + 1).zip(y_block) {
                column[along] =
                    f64::from_bits(self.weights_or_nan(1, *y, &mut column[..along]) as u64);
            }
            let mut kept = 0..0;
            for (x, line) in x.iter().zip(values.chunks_exact_mut(y.len())) {
                let first = self.weights_or_nan(0, *x, x_weights);
                if kept != (first..first + across) {
                    let reused = if kept.contains(&first) {
                        kept.end - first
                    } else {
                        0
                    };
                    rows.copy_within((across - reused) * width.., 0);
                    for (i, row) in rows.chunks_exact_mut(width).enumerate().skip(reused) {
                        self.evaluate_row(first + i, columns, row);
                    }
                    kept = first..first + across;
                }
                let line = &mut line[block * width..][..y_block.len()];
                blend_rows(x_weights, self.derivatives[0] > 0, rows, line);
            }
        }
    }

    fn weights_or_nan(&self, axis: usize, x: R, weights: &mut [f64]) -> usize {
        let first = self.weights_of_any_order(axis, x.widen(), weights);
        if x.widen().is_nan() {
            weights.fill(f64::NAN);
        }
        first
    }

    /// `columns` holds, for each `y`, its weights and then the bits of its first coefficient's index.
    fn evaluate_row(&self, index: usize, columns: &[f64], row: &mut [f64]) {
        let order = self.knots[1].order();
        with_order!(order, N => self.row_of_order(N, index, columns, row), else self.row_of_order(order, index, columns, row));
    }

    #[inline(always)]
    fn row_of_order(&self, order: usize, index: usize, columns: &[f64], row: &mut [f64]) {
        let coefficients = self.row(index);
        for (value, column) in row.iter_mut().zip(columns.chunks_exact(order + 1)) {
            *value = self.combine(
                1,
                &column[..order],
                &coefficients[column[order].to_bits() as usize..],
            );
        }
    }
}
