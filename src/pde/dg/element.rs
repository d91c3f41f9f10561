//! The polynomials on one reference cell: Bernstein's on simplices, and products of Legendre's on boxes.

use super::engine::Jet;
use crate::pde::mesh::{Point, Shape};
use crate::pde::simplex::{bernstein, exponents};

/// The highest degree.
pub const MAX_DEGREE: usize = 20;

/// The polynomials on a quadrilateral or a hexahedron.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Polynomials {
    /// Those of a total degree, in the physical coordinates.
    Total,
    /// Those of a degree in each reference coordinate.
    Tensor,
}

/// A local basis.
#[derive(Clone, Debug)]
pub struct Element {
    /// Its reference cell.
    pub shape: Shape,
    /// Its degree.
    pub degree: usize,
    /// For each function, the exponents of the barycentric coordinates or the degree along each axis.
    pub indices: Vec<[usize; 4]>,
}

/// The value and the slope of each of Legendre's polynomials on the unit interval.
pub fn legendre(degree: usize, at: f64) -> [(f64, f64); MAX_DEGREE + 1] {
    let (x, mut table) = (2.0 * at - 1.0, [(1.0, 0.0); MAX_DEGREE + 1]);
    for n in 0..degree {
        let ((value, slope), before, m) = (table[n], table[n.saturating_sub(1)].0, n as f64);
        table[n + 1] = (
            ((2.0 * m + 1.0) * x * value - m * before) / (m + 1.0),
            2.0 * (m + 1.0) * value + x * slope,
        );
    }
    table
}

impl Element {
    /// On a box the constant comes first, and then the linear function of each axis.
    pub fn new(shape: Shape, degree: usize, polynomials: Polynomials) -> Self {
        let (dimension, order) = (shape.dimension(), degree + 1);
        if shape.is_simplex() {
            return Self {
                shape,
                degree,
                indices: exponents(dimension, degree).collect(),
            };
        }
        let all = (0..order.pow(dimension as u32))
            .map(|n| [n % order, n / order % order, n / order / order, 0]);
        let total = |index: &[usize; 4]| index.iter().sum::<usize>();
        let mut indices: Vec<_> = all
            .filter(|index| polynomials == Polynomials::Tensor || total(index) <= degree)
            .collect();
        indices.sort_by_key(total);
        Self {
            shape,
            degree,
            indices,
        }
    }

    /// Visits each function's value and reference derivatives at a point.
    #[inline]
    pub fn evaluate(&self, at: Point, mut visit: impl FnMut(usize, Jet)) {
        if self.shape.is_simplex() {
            for (function, &index) in self.indices.iter().enumerate() {
                let (value, [x, y, z]) = bernstein(index, at);
                visit(function, [value, x, y, z]);
            }
            return;
        }
        let tables = at.map(|at| legendre(self.degree, at));
        for (function, index) in self.indices.iter().enumerate() {
            let [(x, dx), (y, dy), (z, dz)] = [0, 1, 2].map(|axis| tables[axis][index[axis]]);
            visit(function, [x * y * z, dx * y * z, x * dy * z, x * y * dz]);
        }
    }
}
