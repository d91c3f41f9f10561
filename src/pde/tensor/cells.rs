//! Going over the cells of a field, to integrate it or to draw it.

use std::ops::Range;

use super::TensorSpace;
use super::geometry::Placed;
use crate::pde::vtk::{Plot, Shape};
use crate::pde::{Field, Quantity, Visitor};
use crate::{Result, memory};

/// The points that are evaluated together.
const BATCH: usize = 2048;
/// A point may lie this fraction of an axis beyond its ends.
const SLACK: f64 = 1e-12;

/// A box of the cells of a space, axis by axis. Axes that the space has not are `0..1`.
pub struct Cells<'a> {
    pub space: &'a TensorSpace,
    pub ranges: [Range<usize>; 3],
}

impl Cells<'_> {
    /// A coordinate moved into the box by whole periods or by rounding, if that can be done.
    #[inline]
    pub fn image(&self, axis: usize, x: f64) -> Option<f64> {
        let (basis, range) = (&self.space.axes[axis], &self.ranges[axis]);
        let ([start, end], low, high) = (
            basis.ends(),
            basis.breaks()[range.start],
            basis.breaks()[range.end],
        );
        if low <= x && x <= high && low < high {
            return Some(x);
        }
        let x = if basis.is_periodic {
            crate::spline::wrap(x, (start, end)).1
        } else {
            x
        };
        let slack = SLACK * (end - start) + f64::EPSILON * x.abs();
        (low < high && low - slack <= x && x <= high + slack).then(|| x.clamp(low, high))
    }

    pub fn contains(&self, point: &[f64]) -> bool {
        point
            .iter()
            .enumerate()
            .all(|(axis, &x)| self.image(axis, x).is_some())
    }

    /// Calls `visit` with the parameters and weights of the product of one list for each axis, a batch at a time.
    fn for_each_batch(
        &self,
        lists: &[Vec<(f64, f64)>],
        mut visit: impl FnMut(&[f64], &mut [f64]) -> Result<()>,
    ) -> Result<()> {
        let total = memory::volume(lists.iter().map(Vec::len))?;
        let mut parameters = memory::with_capacity(total.min(BATCH) * lists.len())?;
        let (mut weights, mut at) = (memory::with_capacity(total.min(BATCH))?, [0; 3]);
        for start in (0..total).step_by(BATCH) {
            parameters.clear();
            weights.clear();
            for _ in start..total.min(start + BATCH) {
                parameters.extend(lists.iter().zip(at).map(|(list, at)| list[at].0));
                weights.push(lists.iter().zip(at).map(|(list, at)| list[at].1).product());
                for (list, at) in lists.iter().zip(&mut at) {
                    *at = if *at + 1 < list.len() { *at + 1 } else { 0 };
                    if *at > 0 {
                        break;
                    }
                }
            }
            visit(&parameters, &mut weights)?;
        }
        Ok(())
    }

    pub fn sample(
        &self,
        field: &dyn Field,
        quantity: Quantity,
        rule_points: Option<usize>,
        visit: &mut Visitor,
    ) -> Result<()> {
        let lists = self
            .space
            .axes
            .iter()
            .zip(&self.ranges)
            .map(|(basis, cells)| {
                let rule = basis.rule(rule_points.unwrap_or(basis.degree + 3))?;
                let place = |i: usize| {
                    basis.place(
                        (cells.start + i / rule.len()) as isize,
                        &rule[i % rule.len()],
                    )
                };
                memory::collected((0..cells.len() * rule.len()).map(place))
            });
        let (dimension, width) = (field.dimension(), field.checked_width(quantity)?);
        let (mut placed, mut values) = (Placed::default(), Vec::new());
        self.for_each_batch(
            &lists.collect::<Result<Vec<_>>>()?,
            |parameters, weights| {
                let values = memory::at_least(&mut values, width * weights.len())?;
                field.evaluate_inside(quantity, parameters, values)?;
                self.space
                    .geometry
                    .place(dimension, parameters, &mut placed)?;
                weights
                    .iter_mut()
                    .zip(&placed.frames)
                    .for_each(|(weight, frame)| *weight *= frame.volume.abs());
                visit(&placed.batch(dimension, parameters), weights, values)
            },
        )
    }

    pub fn plot(&self, field: &dyn Field, parts: usize) -> Result<Plot> {
        let (dimension, width) = (field.dimension(), field.checked_width(Quantity::Value)?);
        let mut plot = Plot::default();
        if self.ranges.iter().any(Range::is_empty) {
            return Ok(plot);
        }
        let lists = self
            .space
            .axes
            .iter()
            .zip(&self.ranges)
            .map(|(basis, cells)| {
                memory::collected((0..cells.len() * parts + 1).map(|i| {
                    let (cell, share) = (
                        (cells.start + i / parts) as isize,
                        (i % parts) as f64 / parts as f64,
                    );
                    (
                        basis.knot(cell) + share * (basis.knot(cell + 1) - basis.knot(cell)),
                        0.0,
                    )
                }))
            });
        let lists = lists.collect::<Result<Vec<_>>>()?;
        let (count, mut placed) = (
            memory::volume(lists.iter().map(Vec::len))?,
            Placed::default(),
        );
        (plot.points, plot.values) = (
            memory::with_capacity(count)?,
            memory::zeroed(memory::area(count, width)?)?,
        );
        self.for_each_batch(&lists, |parameters, weights| {
            let values = &mut plot.values[plot.points.len() * width..][..weights.len() * width];
            field.evaluate_inside(Quantity::Value, parameters, values)?;
            self.space
                .geometry
                .place(dimension, parameters, &mut placed)?;
            let points = placed.batch(dimension, parameters).points.chunks(dimension);
            plot.points.extend(
                points.map(|point| [0, 1, 2].map(|axis| point.get(axis).copied().unwrap_or(0.0))),
            );
            Ok(())
        })?;
        let shape = [Shape::Line, Shape::Quadrilateral, Shape::Hexahedron][dimension - 1];
        let [row, rows, layers] = [0, 1, 2].map(|axis| lists.get(axis).map_or(2, Vec::len));
        plot.shapes = memory::filled((row - 1) * (rows - 1) * (layers - 1), shape)?;
        plot.corners = memory::with_capacity(plot.shapes.len() * shape.corners())?;
        let face = [0, 1, row + 1, row];
        for (k, j) in (0..layers - 1).flat_map(|k| (0..rows - 1).map(move |j| (k, j))) {
            for first in (0..row - 1).map(|i| (k * rows + j) * row + i) {
                plot.corners.extend(
                    (0..shape.corners())
                        .map(|corner| first + face[corner % 4] + corner / 4 * row * rows),
                );
            }
        }
        Ok(plot)
    }
}
