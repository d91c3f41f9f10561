//! A weighted spline, plus the function that carries its boundary data.

use std::sync::Arc;

use super::basis::Basis;
use super::cell::Cell;
use super::grid::indices;
use super::jet::Jet;
use super::lift::Lift;
use super::region::{Nodes, Over, Rule};
use crate::pde::vtk::{Plot, Shape};
use crate::pde::{Field, Quantity, Visitor};
use crate::{Error, Result, memory};

pub struct WebField {
    pub basis: Arc<Basis>,
    coefficients: Vec<f64>,
    pub lift: Option<Lift>,
    /// Whether it is Airy's function of a stress.
    pub has_stress: bool,
}

/// A quantity, padded.
fn pick(quantity: Quantity, Jet([value, x, y, xx, xy, yy]): Jet) -> [f64; 4] {
    match quantity {
        Quantity::Value => [value, 0.0, 0.0, 0.0],
        Quantity::Gradient => [x, y, 0.0, 0.0],
        Quantity::Hessian => [xx, xy, xy, yy],
        _ => [yy, -xy, -xy, xx],
    }
}

impl WebField {
    pub fn new(basis: Arc<Basis>, coefficients: Vec<f64>) -> Self {
        Self {
            basis,
            coefficients,
            lift: None,
            has_stress: false,
        }
    }

    fn add_lift(&self, points: &[[f64; 2]], jets: &mut [Jet]) -> Result<()> {
        let Some(lift) = &self.lift else {
            return Ok(());
        };
        let mut lifts = [Jet::default(); 16];
        for (points, jets) in points.chunks(lifts.len()).zip(jets.chunks_mut(lifts.len())) {
            lift.jets(points, &mut lifts[..points.len()])?;
            jets.iter_mut()
                .zip(&lifts)
                .for_each(|(jet, &lift)| *jet = *jet + lift);
        }
        Ok(())
    }

    fn for_each_cell(
        &self,
        nodes: &Nodes,
        order: usize,
        visit: &mut dyn FnMut(&Rule, &[Jet]) -> Result<()>,
    ) -> Result<()> {
        let (mut cell, mut jets) = (Cell::default(), Vec::new());
        for index in indices(self.basis.region.grid.cells) {
            if cell.visit(&self.basis, index, Over::Area, nodes)? {
                cell.evaluate(&self.basis, &self.coefficients, order, &mut jets)?;
                self.add_lift(&cell.rule.points, &mut jets)?;
                visit(&cell.rule, &jets)?;
            }
        }
        Ok(())
    }
}

impl Field for WebField {
    fn dimension(&self) -> usize {
        2
    }

    fn width(&self, quantity: Quantity) -> Option<usize> {
        match quantity {
            Quantity::Value => Some(1),
            Quantity::Gradient => Some(2),
            Quantity::Hessian if !self.basis.region.is_mapped() => Some(4),
            Quantity::Stress if self.has_stress => Some(4),
            _ => None,
        }
    }

    fn coefficients(&self) -> &[f64] {
        &self.coefficients
    }

    fn contains(&self, point: &[f64]) -> bool {
        matches!(self.basis.region.locate([point[0], point[1]]), Ok(Some(_)))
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
            let Some((cell, place)) = self.basis.region.locate(point)? else {
                return Err(Error::Outside(format!("{point:?} is outside the domain")));
            };
            let mut jet = [self.basis.jet_at(&self.coefficients, cell, &place)?];
            self.add_lift(&[point], &mut jet)?;
            values.copy_from_slice(&pick(quantity, jet[0])[..values.len()]);
        }
        Ok(())
    }

    fn sample(
        &self,
        quantity: Quantity,
        rule_points: Option<usize>,
        visit: &mut Visitor,
    ) -> Result<()> {
        let (width, mut values) = (self.width(quantity).unwrap_or(1), Vec::new());
        let nodes = Nodes::gauss(rule_points.unwrap_or(self.basis.degree() + 3))?;
        self.for_each_cell(&nodes, width / 2, &mut |rule, jets| {
            let targets = memory::zero(&mut values, jets.len() * width)?.chunks_mut(width);
            for (target, &jet) in targets.zip(jets) {
                target
                    .iter_mut()
                    .zip(pick(quantity, jet))
                    .for_each(|(target, value)| *target = value);
            }
            visit(&rule.batch(), &rule.weights, &values)
        })
    }

    fn plot(&self, parts: usize) -> Result<Plot> {
        let (mut plot, side) = (Plot::default(), parts + 1);
        self.for_each_cell(&Nodes::corners(parts), 0, &mut |rule, jets| {
            for patch in 0..jets.len() / (side * side) {
                let first = plot.points.len() + patch * side * side;
                for corner in indices([parts; 2]).map(|[i, j]| first + i + side * j) {
                    let mut corners = [corner, corner + 1, corner + side + 1, corner + side];
                    if rule.axes[patch * side] == 1 {
                        corners.reverse();
                    }
                    memory::push(&mut plot.shapes, Shape::Quadrilateral)?;
                    corners
                        .into_iter()
                        .try_for_each(|corner| memory::push(&mut plot.corners, corner))?;
                }
            }
            for (&[x, y], jet) in rule.points.iter().zip(jets) {
                memory::push(&mut plot.points, [x, y, 0.0])?;
                memory::push(&mut plot.values, jet.value())?;
            }
            Ok(())
        })?;
        Ok(plot)
    }
}
