//! Cells cut into small ones, for plots.

use super::{Cut, Point, Shape};
use crate::pde::vtk::{self, Plot};
use crate::{Result, memory};

/// A reference cell cut into `parts` along each edge.
pub struct Lattice {
    shape: Shape,
    /// The points, in reference coordinates.
    pub points: Vec<Point>,
    corners: Vec<usize>,
}

impl Lattice {
    /// A simplex is the part of a cube where the coordinates descend, sheared.
    pub fn new(shape: Shape, parts: usize) -> Result<Self> {
        let (dimension, is_simplex, len) = (shape.dimension(), shape.is_simplex(), parts + 1);
        let steps = |node: usize| [node % len, node / len % len, node / len / len];
        let is_inside = |node: usize| !is_simplex || steps(node).is_sorted_by(|a, b| a >= b);
        let mut lattice = Self {
            shape,
            points: Vec::new(),
            corners: Vec::new(),
        };
        let mut numbers = memory::filled(len.pow(dimension as u32), 0)?;
        for node in (0..numbers.len()).filter(|&node| is_inside(node)) {
            let [x, y, z] = steps(node);
            let sheared = if is_simplex {
                [x - y, y - z, z]
            } else {
                [x, y, z]
            };
            numbers[node] = lattice.points.len();
            memory::push(
                &mut lattice.points,
                sheared.map(|step| step as f64 / parts as f64),
            )?;
        }
        for origin in (0..numbers.len()).filter(|&node| !steps(node).contains(&parts)) {
            let node =
                |bits: &usize| origin + (bits & 1) + len * ((bits >> 1 & 1) + len * (bits >> 2));
            for piece in if is_simplex { Cut::Rising } else { Cut::None }.pieces(dimension) {
                if piece.iter().map(node).all(is_inside) {
                    piece.iter().try_for_each(|bits| {
                        memory::push(&mut lattice.corners, numbers[node(bits)])
                    })?;
                }
            }
        }
        Ok(lattice)
    }

    /// Adds a cell to a plot, given the images of the points and the values there.
    pub fn add_to(
        &self,
        plot: &mut Plot,
        images: impl Iterator<Item = Point>,
        values: &[f64],
    ) -> Result<()> {
        let shape = match self.shape {
            Shape::Vertex | Shape::Interval => vtk::Shape::Line,
            Shape::Triangle => vtk::Shape::Triangle,
            Shape::Quadrilateral => vtk::Shape::Quadrilateral,
            Shape::Tetrahedron => vtk::Shape::Tetrahedron,
            Shape::Hexahedron => vtk::Shape::Hexahedron,
        };
        let (first, cells) = (plot.points.len(), self.corners.len() / shape.corners());
        plot.points.try_reserve(self.points.len())?;
        plot.values.try_reserve(values.len())?;
        plot.corners.try_reserve(self.corners.len())?;
        plot.shapes.try_reserve(cells)?;
        plot.points.extend(images);
        plot.values.extend(values);
        plot.corners
            .extend(self.corners.iter().map(|corner| first + corner));
        plot.shapes.extend(std::iter::repeat_n(shape, cells));
        Ok(())
    }
}
