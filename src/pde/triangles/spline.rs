//! A spline on a triangulation.

use std::sync::Arc;

use super::TriangleSpace;
use super::moments::Group;
use crate::pde::mesh::vector::padded;
use crate::pde::mesh::{Frame, Lattice, Point, Shape};
use crate::pde::simplex::MAX_DEGREE;
use crate::pde::simplex::bezier::{self, Jet, barycentric, count};
use crate::pde::vtk::Plot;
use crate::pde::{Field, Quantity, Visitor};
use crate::{Error, Result, memory};

/// A function of a space, plus the lift of any boundary data that the space cannot hold.
pub struct Spline {
    pub(super) space: Arc<TriangleSpace>,
    pub(super) parameters: Vec<f64>,
    /// The triangles that have a lift, in ascending order, with its coefficients.
    pub(super) lift: Vec<(usize, Vec<f64>)>,
}

/// One triangle of a spline.
struct Piece {
    cell: usize,
    degree: usize,
    frame: Frame,
    coefficients: [f64; count(MAX_DEGREE)],
    scratch: [f64; count(MAX_DEGREE)],
}

impl Piece {
    fn none() -> Self {
        let zeros = [0.0; count(MAX_DEGREE)];
        Self {
            cell: usize::MAX,
            degree: 0,
            frame: Frame::default(),
            coefficients: zeros,
            scratch: zeros,
        }
    }

    fn turn_to(&mut self, spline: &Spline, cell: usize) {
        if std::mem::replace(&mut self.cell, cell) != cell {
            self.degree = spline.space.degree(cell);
            self.frame = spline.space.mesh.polytope(cell).frame(Point::default());
            spline.bezier(cell, &mut self.coefficients);
        }
    }

    #[inline]
    fn jet(&mut self, at: Point) -> Jet {
        let len = count(self.degree);
        self.scratch[..len].copy_from_slice(&self.coefficients[..len]);
        bezier::jet(&mut self.scratch[..len], self.degree, at, &self.frame)
    }
}

/// Where in a jet the entries of a quantity are.
fn entries(quantity: Quantity) -> &'static [usize] {
    match quantity {
        Quantity::Value => &[0],
        Quantity::Gradient => &[1, 2],
        Quantity::Hessian => &[3, 4, 4, 5],
        _ => &[],
    }
}

impl Spline {
    pub(super) fn new(space: Arc<TriangleSpace>, parameters: Vec<f64>) -> Self {
        Self {
            space,
            parameters,
            lift: Vec::new(),
        }
    }

    /// Its space.
    pub fn space(&self) -> &Arc<TriangleSpace> {
        &self.space
    }

    /// The Bernstein coefficients on a triangle, at the start of `room`.
    pub fn bezier<'a>(&self, cell: usize, room: &'a mut [f64]) -> &'a [f64] {
        let coefficients = self.space.basis.expand(cell, &self.parameters, room);
        if let Ok(at) = self.lift.binary_search_by_key(&cell, |piece| piece.0) {
            coefficients
                .iter_mut()
                .zip(&self.lift[at].1)
                .for_each(|(sum, value)| *sum += value);
        }
        coefficients
    }

    /// Whether it is zero on a triangle.
    pub(super) fn vanishes_on(&self, cell: usize) -> bool {
        let is_zero = |&parameter: &u32| {
            self.parameters
                .get(parameter as usize)
                .is_none_or(|&value| value == 0.0)
        };
        self.space.basis.parameters(cell).iter().all(is_zero)
            && self
                .lift
                .binary_search_by_key(&cell, |piece| piece.0)
                .is_err()
    }

    /// Sets `values` to some entries of the jet at each point of a group, and `weights` to the points'.
    pub(super) fn sample_group(
        &self,
        group: &Group,
        entries: &[usize],
        values: &mut Vec<f64>,
        weights: &mut Vec<f64>,
    ) -> Result<()> {
        let len = group.cells.len() * group.rule.point_count();
        let mut values = memory::zero(values, len * entries.len())?.chunks_exact_mut(entries.len());
        let (mut weights, mut piece) = (memory::zero(weights, len)?.iter_mut(), Piece::none());
        for &cell in group.cells {
            piece.turn_to(self, cell);
            for ((at, weight), (values, slot)) in group
                .rule
                .points(group.mesh.pie(cell))
                .zip((&mut values).zip(&mut weights))
            {
                let jet = piece.jet(at);
                values
                    .iter_mut()
                    .zip(entries)
                    .for_each(|(value, &entry)| *value = jet[entry]);
                *slot = weight * piece.frame.determinant;
            }
        }
        Ok(())
    }
}

impl Field for Spline {
    fn dimension(&self) -> usize {
        2
    }

    fn width(&self, quantity: Quantity) -> Option<usize> {
        Some(entries(quantity).len()).filter(|&width| width > 0)
    }

    fn coefficients(&self) -> &[f64] {
        &self.parameters
    }

    fn contains(&self, point: &[f64]) -> bool {
        self.space.mesh.locate(padded(point), 0).is_some()
    }

    fn evaluate_inside(
        &self,
        quantity: Quantity,
        points: &[f64],
        values: &mut [f64],
    ) -> Result<()> {
        let (entries, mut piece, mut hint) = (entries(quantity), Piece::none(), 0);
        for (point, values) in points
            .chunks_exact(2)
            .zip(values.chunks_exact_mut(entries.len()))
        {
            let found = self.space.mesh.locate(padded(point), hint);
            let (cell, at) =
                found.ok_or_else(|| Error::Outside(format!("{point:?} is outside the domain")))?;
            piece.turn_to(self, cell);
            let jet = piece.jet(barycentric(at));
            values
                .iter_mut()
                .zip(entries)
                .for_each(|(value, &entry)| *value = jet[entry]);
            hint = cell;
        }
        Ok(())
    }

    fn sample(
        &self,
        quantity: Quantity,
        rule_points: Option<usize>,
        visit: &mut Visitor,
    ) -> Result<()> {
        let (mut values, mut weights) = (Vec::new(), Vec::new());
        self.space
            .for_groups((rule_points, 2), true, &mut |group, _| {
                self.sample_group(group, entries(quantity), &mut values, &mut weights)?;
                visit(&group.batch(), &weights, &values)
            })
    }

    fn plot(&self, parts: usize) -> Result<Plot> {
        let (lattice, mesh) = (Lattice::new(Shape::Triangle, parts)?, &self.space.mesh);
        let (mut plot, mut piece) = (Plot::default(), Piece::none());
        for cell in 0..mesh.cells().len() {
            let stretched = lattice.points.iter().map(|&at| {
                let [first, second, _] = barycentric(at);
                let reach = mesh
                    .pie(cell)
                    .map_or(1.0, |pie| pie.reach(second / (first + second).max(1e-100)));
                [reach * second, 1.0 - reach * (first + second), 0.0]
            });
            piece.turn_to(self, cell);
            let values =
                memory::collected(stretched.clone().map(|at| piece.jet(barycentric(at))[0]))?;
            let triangle = mesh.polytope(cell);
            lattice.add_to(&mut plot, stretched.map(|at| triangle.map(at).0), &values)?;
        }
        Ok(plot)
    }
}
