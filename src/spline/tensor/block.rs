//! A spline of common degrees at a block of scattered points.
//!
//! Each axis first finds the weights of all the points, a vector at a time. For each point, whole lines
//! of coefficients along the fastest axis are then blended, and that axis is summed last.

use super::Spline;
use super::places::{BLOCK, Column, Places, for_each_constant};
use super::points::{COMMON_ORDER, Stencil, contract};
use crate::simd::{MAX_LANES, Simd, add_multiple, dispatch, prefetch};
use crate::spline::{MAX_AXES, with_order};

/// Puts the coordinates of some points in a column for each axis.
#[inline(always)]
#[allow(clippy::needless_range_loop)] // This form vectorises.
fn separate(points: &[f64], dimension: usize, columns: &mut [Column]) {
    for point in 0..points.len() / dimension {
        for axis in 0..dimension {
            columns[axis][point] = points[point * dimension + axis];
        }
    }
}

/// No vector of a column straddles two cache lines.
#[repr(align(64))]
struct Aligned<T>(T);

/// No order is above [`COMMON_ORDER`]. There is room for `AXES` axes, whose orders add up to `ROOM`.
#[inline(never)]
pub(super) fn evaluate<const AXES: usize, const ROOM: usize>(
    spline: &Spline,
    derivatives: &[usize; MAX_AXES],
    points: &[f64],
    values: &mut [f64],
) {
    let (dimension, components) = (spline.dimension(), spline.components);
    let mut weights = Aligned([[0.0; BLOCK]; ROOM]);
    let mut places: [Places; AXES] = std::array::from_fn(|_| Places::new());
    let Aligned(coordinates) = &mut Aligned([[0.0; BLOCK]; AXES]);
    let line_stride = spline.strides[spline.order.axis_at(dimension.saturating_sub(2), dimension)];
    let plane_stride = spline.strides[spline.order.axis_at(0, dimension)];
    let mut results = [0.0; BLOCK];
    let blocks = points.chunks(BLOCK * dimension);
    for (points, values) in blocks.zip(values.chunks_mut(BLOCK * components)) {
        let count = values.len() / components;
        dispatch!(|_| match (dimension, count) {
            (2, BLOCK) => separate(&points[..2 * BLOCK], 2, coordinates),
            (3, BLOCK) => separate(&points[..3 * BLOCK], 3, coordinates),
            _ => separate(points, dimension, coordinates),
        });
        let Aligned(offsets) = &mut Aligned([0; BLOCK]);
        let mut are_ordinary = [true; AXES];
        for (index, (axis, places)) in spline.axes.iter().zip(&mut places).enumerate() {
            are_ordinary[index] =
                places.find(axis, derivatives[index], &coordinates[index][..count]);
            let stride = spline.strides[index];
            dispatch!(|_| add_offsets(offsets, &places.pieces, stride));
        }

        let mut axes: [(&[Column], usize); AXES] = [(&[], 0); AXES];
        let mut rest = &mut weights.0[..];
        for (turn, (index, slot)) in spline.order.axes(dimension).zip(&mut axes).enumerate() {
            let (axis, stride, own) = (&spline.axes[index], spline.strides[index], rest);
            let columns;
            (columns, rest) = own.split_at_mut(axis.order());
            let (derivative, given) = (derivatives[index], &coordinates[index][..count]);
            let (places, is_ordinary, knots) =
                (&places[index], are_ordinary[index], axis.knots().values());
            // Each axis fetches its share of the next points and of the first lines of coefficients.
            let (coefficients, offsets) = (&spline.coefficients[..], &*offsets);
            let (next, line) = (
                (dimension + turn) * BLOCK,
                2 * (turn % 2) * line_stride + turn / 2 * plane_stride,
            );
            let fetch = move |point: usize| {
                if point.is_multiple_of(MAX_LANES) {
                    prefetch(points, next + point);
                }
                let first = offsets[point % BLOCK].wrapping_add(line);
                for step in [0, 3, line_stride, line_stride + 3] {
                    prefetch(coefficients, first.wrapping_add(step));
                }
            };
            with_order!(axis.order(), N => dispatch!(|simd| match derivative {
                0 => places.weigh::<_, N>(simd, knots, 0, columns, fetch),
                _ => places.weigh::<_, N>(simd, knots, derivative, columns, |_| {}),
            }), else columns[0].fill(1.0));
            if !is_ordinary {
                for_each_constant(axis, derivative, given, |point, value| {
                    columns.iter_mut().for_each(|column| column[point] = value);
                });
            }
            *slot = (columns, stride);
        }
        let block = Block {
            axes: &axes[..dimension],
            offsets: &offsets[..count],
        };
        if components == 1 {
            block.sum(&spline.coefficients, values);
            continue;
        }
        for component in 0..components {
            block.sum(spline.component(component), &mut results);
            let slots = values[component..].iter_mut().step_by(components);
            slots.zip(results).for_each(|(slot, value)| *slot = value);
        }
    }
}

/// Entries past the last point are stale, and may wrap.
#[inline(always)]
fn add_offsets(offsets: &mut Column<usize>, pieces: &Column<usize>, stride: usize) {
    for i in 0..BLOCK {
        offsets[i] = offsets[i].wrapping_add(pieces[i].wrapping_mul(stride));
    }
}

struct Block<'a> {
    /// From slowest to fastest, each axis's weights and the distance between its coefficients.
    axes: &'a [(&'a [Column], usize)],
    /// Each point's first coefficient.
    offsets: &'a [usize],
}

impl Block<'_> {
    fn sum(&self, coefficients: &[f64], values: &mut [f64]) {
        let order = self.axes[0].0.len();
        let is_alike = self.axes.iter().all(|axis| axis.0.len() == order);
        macro_rules! kernel {
            ($d:literal, $n:literal) => {
                dispatch!(|simd| self.of_one_order::<_, $d, $n>(simd, coefficients, values))
            };
        }
        match (is_alike, self.axes.len(), order) {
            (true, 1, 4) => kernel!(1, 4),
            (true, 2, 2) => kernel!(2, 2),
            (true, 3, 2) => kernel!(3, 2),
            (true, 2, 4) => kernel!(2, 4),
            (true, 3, 4) => kernel!(3, 4),
            _ => self.of_any_orders(coefficients, values),
        }
    }

    fn of_any_orders(&self, coefficients: &[f64], values: &mut [f64]) {
        let mut weights = [[0.0; COMMON_ORDER]; MAX_AXES];
        for (point, (&offset, value)) in self.offsets.iter().zip(values).enumerate() {
            let mut stencils = [Stencil::default(); MAX_AXES];
            let places = stencils.iter_mut().zip(&mut weights);
            for ((stencil, weights), &(columns, stride)) in places.zip(self.axes) {
                for (weight, column) in weights.iter_mut().zip(columns) {
                    *weight = column[point];
                }
                let weights = &weights[..columns.len()];
                *stencil = Stencil { weights, stride };
            }
            *value = contract(&stencils[..self.axes.len()], &coefficients[offset..]);
        }
    }

    #[inline(always)]
    #[allow(clippy::needless_range_loop)] // Plain loops stay inside the instruction set's function.
    fn of_one_order<S: Simd, const D: usize, const N: usize>(
        &self,
        _: S,
        coefficients: &[f64],
        values: &mut [f64],
    ) {
        let count = self.offsets.len().min(BLOCK);
        let (outer, plane_stride) = (&self.axes[0].0[..N], self.axes[0].1);
        let (middle, line_stride) = self.axes[D.saturating_sub(2)];
        let (middle, inner) = (&middle[..N], &self.axes[D - 1].0[..N]);
        let (planes, lines) = (if D > 2 { N } else { 1 }, if D > 1 { N } else { 1 });
        // With a window of one length for all points, one bounds check each is enough.
        let reach = (planes - 1) * plane_stride + (lines - 1) * line_stride + N;

        let Aligned(blended) = &mut Aligned([[0.0; N]; BLOCK]);
        for point in 0..count {
            let window = &coefficients[self.offsets[point]..][..reach];
            let mut total = [0.0; N];
            for i in 0..planes {
                let mut sum = [0.0; N];
                for j in 0..lines {
                    let line = &window[i * plane_stride + j * line_stride..];
                    let weight = if D > 1 { middle[j][point] } else { 1.0 };
                    sum = accumulate::<S, N>(j == 0, sum, weight, line);
                }
                let weight = if D > 2 { outer[i][point] } else { 1.0 };
                total = accumulate::<S, N>(i == 0, total, weight, &sum);
            }
            blended[point] = total;
        }
        let values = &mut values[..count];
        for point in 0..count {
            let mut sum = [0.0];
            for i in 0..N {
                sum = accumulate::<S, 1>(i == 0, sum, inner[i][point], &blended[point][i..]);
            }
            values[point] = sum[0];
        }
    }
}

/// [`add_multiple`], or just the multiple for a first term.
#[inline(always)]
fn accumulate<S: Simd, const N: usize>(
    is_first: bool,
    mut sum: [f64; N],
    weight: f64,
    line: &[f64],
) -> [f64; N] {
    if !is_first {
        return add_multiple::<S, N>(sum, weight, line);
    }
    for (i, slot) in sum.iter_mut().enumerate() {
        *slot = weight * line[..N][i];
    }
    sum
}
