//! A spline on a grid.
//!
//! The result is filled a plane of its two fastest axes at a time. Each row of coefficients that a
//! plane needs is summed over the other axes, evaluated along the fastest axis and kept, so that an
//! output costs one multiply-add for each B-spline of the second fastest.

use super::points::Stencil;
use super::{Axis, Layout, Spline};
use crate::Result;
use crate::error::invalid;
use crate::memory::{area, volume};
use crate::simd::MAX_LANES;
use crate::spline::basis::{blend_rows, combine};
use crate::spline::{MAX_AXES, MAX_DEGREE, with_order};

/// The most columns of the result in a block.
const COLUMNS: usize = 512;
/// The most coefficients that a block's columns may span.
const LINE: usize = 1024;
/// Room for a block's weights and kept rows.
const WORKSPACE: usize = 10 * COLUMNS;
/// Kept rows are padded to whole vectors.
const PADDING: usize = MAX_LANES;

impl Spline {
    /// Evaluates a partial derivative, given as for [`evaluate`](Self::evaluate), on the grid that
    /// has the `lines` of each axis. They may come in any order, but ascending is fastest.
    pub fn evaluate_grid(
        &self,
        derivatives: &[usize],
        lines: &[&[f64]],
        layout: Layout,
        values: &mut [f64],
    ) -> Result<()> {
        let (orders, dimension) = (self.derivative_orders(derivatives)?, self.dimension());
        let shape: [usize; MAX_AXES] =
            std::array::from_fn(|axis| lines.get(axis).map_or(1, |lines| lines.len()));
        if lines.len() != dimension || area(volume(shape)?, self.components)? != values.len() {
            invalid!(
                "a grid of shape {:?} does not fit the spline and {} values",
                &shape[..lines.len().min(MAX_AXES)],
                values.len()
            );
        }
        if dimension == 1 && layout.matches(Layout::C, 1, self.components) {
            return self.evaluate(derivatives, lines[0], values);
        }
        self.axes
            .iter()
            .zip(lines)
            .enumerate()
            .try_for_each(|(index, (axis, lines))| axis.check(index, lines, 1))?;
        if values.is_empty() {
            return Ok(());
        }

        let (spacings, component_spacing) = layout.strides(&shape[..dimension], self.components);
        let direction = |axis: usize| Direction {
            axis: &self.axes[axis],
            derivative: orders[axis],
            lines: lines[axis],
            stride: self.strides[axis],
            spacing: spacings[axis],
        };
        let mut directions = [direction(0); MAX_AXES];
        directions
            .iter_mut()
            .zip(layout.order.axes(dimension))
            .for_each(|(slot, axis)| *slot = direction(axis));
        let (&columns, others) = directions[..dimension]
            .split_last()
            .expect("there is an axis");

        let mut block = Block::new(columns, others.last().copied());
        while block.advance() {
            for component in 0..self.components {
                let values = &mut values
                    [component * component_spacing + block.columns_done * columns.spacing..];
                block.fill(
                    &others[..others.len().saturating_sub(1)],
                    &[],
                    self.component(component),
                    values,
                );
            }
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
struct Direction<'a> {
    axis: &'a Axis,
    derivative: usize,
    lines: &'a [f64],
    /// The distance between its coefficients.
    stride: usize,
    /// The distance between its results.
    spacing: usize,
}

/// Some columns of the result, with their weights.
struct Block<'a> {
    columns: Direction<'a>,
    rows: Option<Direction<'a>>,
    columns_done: usize,
    count: usize,
    /// The coefficients that the columns use.
    reach: std::ops::Range<usize>,
    firsts: [usize; COLUMNS],
    line: [f64; LINE],
    blended: [f64; COLUMNS],
    /// The columns' weights, then the kept rows.
    workspace: [f64; WORKSPACE],
}

impl<'a> Block<'a> {
    fn new(columns: Direction<'a>, rows: Option<Direction<'a>>) -> Self {
        Self {
            columns,
            rows,
            columns_done: 0,
            count: 0,
            reach: 0..0,
            firsts: [0; COLUMNS],
            line: [0.0; LINE],
            blended: [0.0; COLUMNS],
            workspace: [0.0; WORKSPACE],
        }
    }

    /// Moves on to the next columns, if there are any.
    fn advance(&mut self) -> bool {
        let Direction {
            axis,
            derivative,
            lines,
            ..
        } = self.columns;
        let order = axis.order();
        let room = COLUMNS.min(
            WORKSPACE / (order + self.rows.map_or(1, |rows| rows.axis.order())) / PADDING * PADDING,
        );
        self.columns_done += std::mem::take(&mut self.count);
        for (&x, weights) in lines[self.columns_done..]
            .iter()
            .zip(self.workspace.chunks_exact_mut(order))
            .take(room)
        {
            let first = axis.weights_at(x, derivative, weights);
            let reach = if self.count == 0 {
                first..first + order
            } else {
                self.reach.start.min(first)..self.reach.end.max(first + order)
            };
            // Far-flung columns would spend their time on coefficients between them.
            if reach.len() > LINE.min(4 * order * (self.count + 4)) {
                break;
            }
            (self.reach, self.firsts[self.count]) = (reach, first);
            self.count += 1;
        }
        self.count > 0
    }

    /// Fills these columns for every line of the `outer` axes, which come after those of `stencils`.
    fn fill(
        &mut self,
        outer: &[Direction],
        stencils: &[Stencil],
        coefficients: &[f64],
        values: &mut [f64],
    ) {
        let Some((direction, rest)) = outer.split_first() else {
            return self.fill_plane(stencils, coefficients, values);
        };
        let mut weights = [0.0; MAX_DEGREE + 1];
        for (index, &x) in direction.lines.iter().enumerate() {
            let first = direction
                .axis
                .weights_at(x, direction.derivative, &mut weights);
            let mut extended = [Stencil {
                weights: &weights[..direction.axis.order()],
                stride: direction.stride,
            }; MAX_AXES];
            extended[..stencils.len()].copy_from_slice(stencils);
            self.fill(
                rest,
                &extended[..=stencils.len()],
                &coefficients[first * direction.stride..],
                &mut values[index * direction.spacing..],
            );
        }
    }

    fn fill_plane(&mut self, stencils: &[Stencil], coefficients: &[f64], values: &mut [f64]) {
        let (count, spacing, width) = (
            self.count,
            self.columns.spacing,
            self.count.next_multiple_of(PADDING),
        );
        let (rows_at, order) = (
            count * self.columns.axis.order(),
            self.rows.map_or(1, |rows| rows.axis.order()),
        );
        let (mut weights, mut kept) = ([1.0; MAX_DEGREE + 1], 0..0);
        for index in 0..self.rows.map_or(1, |rows| rows.lines.len()) {
            let first = self.rows.map_or(0, |rows| {
                rows.axis
                    .weights_at(rows.lines[index], rows.derivative, &mut weights)
            });
            if kept != (first..first + order) {
                let reused = if kept.contains(&first) {
                    kept.end - first
                } else {
                    0
                };
                self.workspace[rows_at..][..order * width]
                    .copy_within((order - reused) * width.., 0);
                for row in reused..order {
                    let coefficients =
                        &coefficients[(first + row) * self.rows.map_or(0, |rows| rows.stride)..];
                    self.evaluate_row(stencils, coefficients, rows_at + row * width);
                }
                kept = first..first + order;
            }
            let (rows, target) = (
                &self.workspace[rows_at..][..order * width],
                &mut values[index * self.rows.map_or(0, |rows| rows.spacing)..],
            );
            if spacing == 1 {
                blend_rows(&weights[..order], false, rows, &mut target[..count]);
            } else {
                blend_rows(&weights[..order], false, rows, &mut self.blended[..count]);
                target
                    .iter_mut()
                    .step_by(spacing)
                    .zip(&self.blended[..count])
                    .for_each(|(slot, &value)| *slot = value);
            }
        }
    }

    /// Writes one kept row, at `at` in the workspace.
    fn evaluate_row(&mut self, stencils: &[Stencil], coefficients: &[f64], at: usize) {
        let (order, stride) = (self.columns.axis.order(), self.columns.stride);
        let line = &mut self.line[..self.reach.len()];
        line.fill(0.0);
        add_lines(
            stencils,
            1.0,
            &coefficients[self.reach.start * stride..],
            stride,
            line,
        );
        let (weights, row) = self.workspace.split_at_mut(at);
        let mut expand = |order: usize| {
            for ((value, first), weights) in row
                .iter_mut()
                .zip(&self.firsts[..self.count])
                .zip(weights.chunks_exact(order))
            {
                *value = combine(weights, &line[first - self.reach.start..]);
            }
        };
        with_order!(order, N => expand(N), else expand(order));
    }
}

/// Adds to `line` the weighted sum, over the stencils, of lines whose entries are `stride` apart.
fn add_lines(
    stencils: &[Stencil],
    factor: f64,
    coefficients: &[f64],
    stride: usize,
    line: &mut [f64],
) {
    match stencils {
        [] if stride == 1 => line
            .iter_mut()
            .zip(coefficients)
            .for_each(|(sum, value)| *sum += factor * value),
        [] => line
            .iter_mut()
            .zip(coefficients.iter().step_by(stride))
            .for_each(|(sum, value)| *sum += factor * value),
        [first, rest @ ..] => {
            for (i, weight) in first.weights.iter().enumerate() {
                add_lines(
                    rest,
                    factor * weight,
                    &coefficients[i * first.stride..],
                    stride,
                    line,
                );
            }
        }
    }
}
