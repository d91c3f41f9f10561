//! A vector field of the edge elements.

use std::sync::Arc;

use super::CurlSpace;
use crate::pde::tensor::Basis;
use crate::pde::tensor::cells::Cells;
use crate::pde::tensor::field::{BATCH, in_batches};
use crate::pde::vtk::Plot;
use crate::pde::{Field, Quantity, Visitor};
use crate::spline::{Order, Spline};
use crate::{Result, memory};

/// Three splines, one for each component.
pub struct CurlField {
    pub(super) space: Arc<CurlSpace>,
    coefficients: Vec<f64>,
    splines: Vec<Spline>,
}

impl CurlField {
    pub(super) fn new(space: Arc<CurlSpace>, coefficients: Vec<f64>) -> Result<Self> {
        let (mut splines, mut rest) = (Vec::new(), &coefficients[..]);
        for component in 0..3 {
            let bases = space.component(component);
            let counts = bases.each_ref().map(Basis::function_count);
            let (own, stride): (_, usize) = (
                rest.split_off(..counts.iter().product()),
                counts[..component].iter().product(),
            );
            let scale = |number: usize| {
                bases[component].scale((number / stride % counts[component]) as isize)
            };
            let scaled = memory::collected(
                own.unwrap_or_default()
                    .iter()
                    .enumerate()
                    .map(|(number, value)| value * scale(number)),
            )?;
            let axes = bases
                .iter()
                .map(|basis| basis.spline_axis(0..basis.cells()));
            splines.push(Spline::from_stored(
                axes.collect::<Result<_>>()?,
                1,
                scaled,
                Order::Fortran,
            )?);
        }
        Ok(Self {
            space,
            coefficients,
            splines,
        })
    }

    fn cells(&self) -> Cells<'_> {
        let space = &self.space.scalar;
        Cells {
            space,
            ranges: std::array::from_fn(|axis| 0..space.axes[axis].cells()),
        }
    }
}

impl Field for CurlField {
    fn dimension(&self) -> usize {
        3
    }

    fn width(&self, quantity: Quantity) -> Option<usize> {
        match quantity {
            Quantity::Value | Quantity::Curl => Some(3),
            Quantity::Gradient => Some(9),
            _ => None,
        }
    }

    fn coefficients(&self) -> &[f64] {
        &self.coefficients
    }

    fn contains(&self, point: &[f64]) -> bool {
        self.cells().contains(point)
    }

    fn evaluate_inside(
        &self,
        quantity: Quantity,
        points: &[f64],
        values: &mut [f64],
    ) -> Result<()> {
        let width = self.width(quantity).unwrap_or(3);
        in_batches(&self.cells(), (points, values), width, |points, results| {
            let found = &mut [0.0; BATCH][..points.len() / 3];
            results.fill(0.0);
            let mut add = |entry: usize, sign: f64, component: usize, axis: Option<usize>| {
                self.splines[component].evaluate(
                    &[0, 1, 2].map(|other| usize::from(axis == Some(other))),
                    points,
                    found,
                )?;
                results[entry..]
                    .iter_mut()
                    .step_by(width)
                    .zip(&*found)
                    .for_each(|(result, value)| *result += sign * value);
                Ok(())
            };
            (0..width).try_for_each(|entry| match (quantity, (entry + 1) % 3, (entry + 2) % 3) {
                (Quantity::Value, ..) => add(entry, 1.0, entry, None),
                (Quantity::Curl, next, last) => {
                    add(entry, 1.0, last, Some(next)).and(add(entry, -1.0, next, Some(last)))
                }
                _ => add(entry, 1.0, entry / 3, Some(entry % 3)),
            })
        })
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
