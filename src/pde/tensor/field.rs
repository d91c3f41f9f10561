//! A function of a tensor-product space.

use std::ops::Range;
use std::sync::Arc;

use super::TensorSpace;
use super::cells::Cells;
use super::geometry::Placed;
use crate::Result;
use crate::error::invalid;
use crate::pde::vtk::Plot;
use crate::pde::{Batch, Field, Quantity, Visitor};
use crate::spline::Spline;
use crate::spline::tensor::Derivatives;

/// The points that are evaluated together, in memory on the stack.
pub(super) const BATCH: usize = 128;
/// A gradient on a polar axis is taken this fraction of the radius away from it, where the map can be inverted.
const OFF_AXIS: f64 = 1e-8;

/// A spline of the parameters. On a distributed space it is this process's block of cells.
pub struct TensorField {
    pub(super) space: Arc<TensorSpace>,
    /// A process may have no cells.
    spline: Option<Spline>,
    pub(super) ranges: [Range<usize>; 3],
}

impl TensorField {
    /// The spline starts at these cells of each axis.
    pub(super) fn new(
        space: Arc<TensorSpace>,
        spline: Option<Spline>,
        first_cells: [usize; 3],
    ) -> Self {
        let ranges = std::array::from_fn(|axis| {
            match spline.as_ref().map(|spline| spline.axes().get(axis)) {
                Some(Some(own)) => first_cells[axis]..first_cells[axis] + own.knots().spans().len(),
                Some(None) => 0..1,
                None => 0..0,
            }
        });
        Self {
            space,
            spline,
            ranges,
        }
    }

    /// The field as a spline of the parameters.
    pub fn spline(&self) -> Result<&Spline> {
        match &self.spline {
            Some(spline) => Ok(spline),
            None => invalid!("this rank has no cells"),
        }
    }

    fn cells(&self) -> Cells<'_> {
        Cells {
            space: &self.space,
            ranges: self.ranges.clone(),
        }
    }

    fn gradients(&self, points: &mut [f64], gradients: &mut [f64]) -> Result<()> {
        let (dimension, mut placed) = (self.dimension(), Placed::default());
        if self.space.is_round() {
            let [start, end] = self.space.axes[0].ends();
            let least = if self.space.has_axis {
                start + OFF_AXIS * (end - start)
            } else {
                start
            };
            points
                .iter_mut()
                .step_by(dimension)
                .for_each(|radius| *radius = radius.max(least));
        }
        self.space.geometry.place(dimension, points, &mut placed)?;
        let values = &mut [0.0; BATCH][..points.len() / dimension];
        self.spline()?.evaluate_derivatives(
            points,
            Derivatives {
                values,
                gradients,
                hessians: None,
            },
        )?;
        for (gradient, frame) in gradients.chunks_mut(dimension).zip(&placed.frames) {
            let physical = [0, 1, 2].map(|i| {
                gradient
                    .iter()
                    .zip(frame.cofactors)
                    .map(|(slope, row)| slope * row[i])
                    .sum::<f64>()
            });
            gradient
                .iter_mut()
                .zip(physical)
                .for_each(|(slope, sum)| *slope = sum / frame.volume);
        }
        Ok(())
    }
}

/// Calls `evaluate` on a batch at a time, with the points moved into the cells.
pub(super) fn in_batches(
    cells: &Cells,
    (points, values): (&[f64], &mut [f64]),
    width: usize,
    mut evaluate: impl FnMut(&mut [f64], &mut [f64]) -> Result<()>,
) -> Result<()> {
    let (dimension, mut images) = (cells.space.axes.len(), [0.0; 3 * BATCH]);
    for (points, values) in points
        .chunks(BATCH * dimension)
        .zip(values.chunks_mut(BATCH * width))
    {
        for ((image, &x), axis) in images.iter_mut().zip(points).zip((0..dimension).cycle()) {
            *image = cells.image(axis, x).unwrap_or(x);
        }
        evaluate(&mut images[..points.len()], values)?;
    }
    Ok(())
}

impl Field for TensorField {
    fn dimension(&self) -> usize {
        self.space.axes.len()
    }

    fn width(&self, quantity: Quantity) -> Option<usize> {
        match quantity {
            Quantity::Value => Some(1),
            Quantity::Gradient => Some(self.dimension()),
            Quantity::Hessian if self.space.geometry.is_box() => Some(self.dimension().pow(2)),
            _ => None,
        }
    }

    fn coefficients(&self) -> &[f64] {
        self.spline
            .as_ref()
            .map_or(&[], |spline| spline.component(0))
    }

    fn contains(&self, point: &[f64]) -> bool {
        self.cells().contains(point)
    }

    fn sites<'a>(&self, batch: &Batch<'a>) -> Result<&'a [f64]> {
        if self.space.geometry.is_box() {
            return Ok(batch.points);
        }
        let (dimension, parameters, mut placed) =
            (self.dimension(), batch.parameters, Placed::default());
        if parameters.len() == batch.points.len()
            && parameters
                .chunks(dimension)
                .all(|point| self.contains(point))
        {
            self.space
                .geometry
                .place(dimension, parameters, &mut placed)?;
            if placed.batch(dimension, parameters).points == batch.points {
                return Ok(parameters);
            }
        }
        invalid!("a field on a polar or mapped space serves only on a space with the same map")
    }

    fn evaluate_inside(
        &self,
        quantity: Quantity,
        points: &[f64],
        values: &mut [f64],
    ) -> Result<()> {
        let width = self.width(quantity).unwrap_or(1);
        in_batches(
            &self.cells(),
            (points, values),
            width,
            |points, results| match quantity {
                Quantity::Value => self.spline()?.evaluate(&[], points, results),
                Quantity::Gradient => self.gradients(points, results),
                _ => {
                    let (values, gradients) = (
                        &mut [0.0; BATCH][..results.len() / width],
                        &mut [0.0; 3 * BATCH][..points.len()],
                    );
                    self.spline()?.evaluate_derivatives(
                        points,
                        Derivatives {
                            values,
                            gradients,
                            hessians: Some(results),
                        },
                    )
                }
            },
        )
    }

    fn sample(
        &self,
        quantity: Quantity,
        rule_points: Option<usize>,
        visit: &mut Visitor,
    ) -> Result<()> {
        self.cells().sample(self, quantity, rule_points, visit)
    }

    fn plot(&self, parts: usize) -> Result<Plot> {
        self.cells().plot(self, parts)
    }
}
