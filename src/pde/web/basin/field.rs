//! A piecewise linear function on the water.

use std::sync::Arc;

use super::{Basin, Shares, Triangle, Wet};
use crate::pde::vtk::{Plot, Shape};
use crate::pde::web::jet::Point;
use crate::pde::web::region::Nodes;
use crate::pde::{Batch, Field, Quantity, Visitor};
use crate::{Error, Result, memory};

/// Points this share of a cell beyond the shore count as on it.
const SLACK: f64 = 1e-9;

pub struct Surface {
    pub basin: Arc<Basin>,
    /// At the nodes.
    pub heights: Vec<f64>,
}

/// The points of a rule in one triangle.
#[derive(Default)]
pub struct Rule {
    pub shares: Vec<Shares>,
    pub points: Vec<Point>,
    pub weights: Vec<f64>,
}

impl Basin {
    /// Runs over the water with Gauss rules on collapsed squares.
    pub(super) fn for_each_rule(
        &self,
        count: usize,
        visit: &mut dyn FnMut(&Triangle, &Rule) -> Result<()>,
    ) -> Result<()> {
        let (nodes, mut rule) = (Nodes::gauss(count)?, Rule::default());
        for triangle in self.triangles() {
            for Wet {
                corners: [a, b, c],
                area,
            } in self.wet_parts(&triangle)
            {
                rule.shares.clear();
                rule.weights.clear();
                for (&(u, first), &(v, second)) in nodes
                    .0
                    .iter()
                    .flat_map(|u| nodes.0.iter().map(move |v| (u, v)))
                {
                    rule.shares.push(std::array::from_fn(|k| {
                        (1.0 - u) * a[k] + u * ((1.0 - v) * b[k] + v * c[k])
                    }));
                    rule.weights.push(2.0 * area * u * first * second);
                }
                rule.points.clear();
                rule.points.extend(
                    rule.shares
                        .iter()
                        .map(|&shares| self.point(&triangle, shares)),
                );
                visit(&triangle, &rule)?;
            }
        }
        Ok(())
    }

    fn locate(&self, point: Point) -> Option<(Triangle, Shares)> {
        let (cells, widths) = (self.cells(), self.widths());
        let place = [0, 1].map(|a| (point[a] - self.frame.lower[a]) / widths[a]);
        let cell =
            |nudge: Point| [0, 1].map(|a| ((place[a] + nudge[a]) as usize).min(cells[a] - 1));
        let cells = [
            [SLACK, SLACK],
            [-SLACK, SLACK],
            [SLACK, -SLACK],
            [-SLACK, -SLACK],
        ]
        .map(cell);
        cells
            .into_iter()
            .flat_map(|cell| [false, true].map(|is_upper| self.triangle(cell, is_upper)))
            .find_map(|triangle| {
                let [x, y] = [0, 1]
                    .map(|a| place[a] - triangle.cell[a] as f64)
                    .map(|x| if triangle.is_upper { 1.0 - x } else { x });
                let shares = [1.0 - x - y, x, y];
                let range = triangle
                    .nodes
                    .iter()
                    .fold(0.0, |most, &node| self.levels[node].abs().max(most));
                let is_inside = shares.iter().all(|&share| share >= -2.0 * SLACK)
                    && triangle.interpolate(&self.levels, shares) >= -SLACK * range;
                (is_inside && self.wet_parts(&triangle).next().is_some())
                    .then_some((triangle, shares))
            })
    }
}

impl Surface {
    fn quantity(
        &self,
        quantity: Quantity,
        triangle: &Triangle,
        shares: Shares,
    ) -> impl Iterator<Item = f64> {
        let gradients = self.basin.gradients(triangle);
        let factors = match quantity {
            Quantity::Value => [Some(shares), None],
            _ => [0, 1].map(|axis| Some(gradients.map(|gradient| gradient[axis]))),
        };
        factors
            .into_iter()
            .flatten()
            .map(|factors| triangle.interpolate(&self.heights, factors))
    }
}

impl Field for Surface {
    fn dimension(&self) -> usize {
        2
    }

    fn width(&self, quantity: Quantity) -> Option<usize> {
        [Quantity::Value, Quantity::Gradient]
            .iter()
            .position(|&known| known == quantity)
            .map(|order| order + 1)
    }

    fn coefficients(&self) -> &[f64] {
        &self.heights
    }

    fn contains(&self, point: &[f64]) -> bool {
        self.basin.locate([point[0], point[1]]).is_some()
    }

    fn evaluate_inside(
        &self,
        quantity: Quantity,
        points: &[f64],
        values: &mut [f64],
    ) -> Result<()> {
        for (&point, values) in points
            .as_chunks()
            .0
            .iter()
            .zip(values.chunks_mut(self.width(quantity).unwrap_or(1)))
        {
            let (triangle, shares) = self
                .basin
                .locate(point)
                .ok_or_else(|| Error::Outside(format!("{point:?} is on land")))?;
            values
                .iter_mut()
                .zip(self.quantity(quantity, &triangle, shares))
                .for_each(|(slot, value)| *slot = value);
        }
        Ok(())
    }

    fn sample(
        &self,
        quantity: Quantity,
        rule_points: Option<usize>,
        visit: &mut Visitor,
    ) -> Result<()> {
        let mut values = Vec::new();
        self.basin
            .for_each_rule(rule_points.unwrap_or(3), &mut |triangle, rule| {
                values.clear();
                values.extend(
                    rule.shares
                        .iter()
                        .flat_map(|&shares| self.quantity(quantity, triangle, shares)),
                );
                visit(
                    &Batch::new(2, rule.points.as_flattened()),
                    &rule.weights,
                    &values,
                )
            })
    }

    /// Linear pieces need no parts.
    fn plot(&self, _: usize) -> Result<Plot> {
        let mut plot = Plot::default();
        for triangle in self.basin.triangles() {
            for wet in self.basin.wet_parts(&triangle) {
                memory::push(&mut plot.shapes, Shape::Triangle)?;
                for shares in wet.corners {
                    let [x, y] = self.basin.point(&triangle, shares);
                    memory::push(&mut plot.corners, plot.points.len())?;
                    memory::push(&mut plot.points, [x, y, 0.0])?;
                    memory::push(
                        &mut plot.values,
                        triangle.interpolate(&self.heights, shares),
                    )?;
                }
            }
        }
        Ok(plot)
    }
}
