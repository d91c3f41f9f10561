//! Interpolation at domain points, a triangle at a time.

use std::f64::consts::PI;

use nalgebra::{DMatrix, DVector, Dyn, LU};

use super::{Family, Role, TriangleSpace};
use crate::pde::Batch;
use crate::pde::mesh::vector::along;
use crate::pde::mesh::{NONE, Pie, Point};
use crate::pde::simplex::bernstein;
use crate::pde::simplex::bezier::{count, indices, subdivided};
use crate::{Error, Result, memory};

/// Makes its second argument the values at the points of its first.
pub type Sampler<'a> = dyn Fn(&Batch, &mut Vec<f64>) -> Result<()> + 'a;

/// Turns the values at the domain points of a degree into coefficients.
pub struct Collocation {
    /// The points' barycentric coordinates.
    pub points: Vec<Point>,
    matrix: DMatrix<f64>,
    factors: LU<f64, Dyn, Dyn>,
}

impl Collocation {
    /// For a degree from 1 on.
    pub fn new(degree: usize) -> Self {
        let all: Vec<_> = indices(degree).collect();
        let points: Vec<Point> = all
            .iter()
            .map(|index| index.map(|n| n as f64 / degree as f64))
            .collect();
        let matrix = DMatrix::from_fn(all.len(), all.len(), |row, column| {
            let ([i, j, k], [_, s, t]) = (all[column], points[row]);
            // Exact zeros keep an edge's coefficients to that edge's values.
            if i > 0 && all[row][0] == 0 {
                0.0
            } else {
                bernstein([i, j, k, 0], [s, t, 0.0]).0
            }
        });
        Self {
            points,
            factors: matrix.clone().lu(),
            matrix,
        }
    }

    /// The coefficients for these values.
    pub fn solve(&self, values: &[f64]) -> Result<Vec<f64>> {
        let solution = self.factors.solve(&DVector::from_column_slice(values));
        Ok(solution.ok_or(Error::Singular)?.data.into())
    }
}

impl TriangleSpace {
    /// A function's values at points of a triangle, given by their barycentric coordinates.
    pub(super) fn values_at(
        &self,
        cell: usize,
        points: &[Point],
        function: &Sampler,
    ) -> Result<Vec<f64>> {
        let (triangle, mut values) = (self.mesh.polytope(cell), Vec::new());
        let images = points.iter().map(|&[_, s, t]| triangle.map([s, t, 0.0]).0);
        let images = memory::collected(images.map(|[x, y, _]| [x, y]))?;
        function(&Batch::new(2, images.as_flattened()), &mut values).map(|()| values)
    }

    /// The parameters of a function's interpolant. For quintics they are those of its interpolant on the one
    /// triangle that holds each, so that a coarser spline is subdivided exactly.
    pub(super) fn interpolate(&self, function: &Sampler) -> Result<Vec<f64>> {
        let (mut parameters, mut room) = (
            memory::filled(self.basis.dimension, 0.0)?,
            vec![0.0; count(self.degree + 1)],
        );
        for role in [Role::Pie, Role::Ordinary, Role::Buffer] {
            let mut cells = (0..self.basis.cell_count())
                .filter(|&cell| Role::of(&self.mesh, cell) == role)
                .peekable();
            let Some(collocation) = cells
                .peek()
                .map(|_| Collocation::new(role.parameter_degree(self.degree)))
            else {
                continue;
            };
            for cell in cells {
                let own = self.basis.parameters(cell);
                if self.family != Family::Continuous {
                    let coefficients = collocation.solve(&self.values_at(
                        cell,
                        &collocation.points,
                        function,
                    )?)?;
                    for parameter in own.iter().map(|&parameter| parameter as usize) {
                        if self.places[parameter].0 == cell {
                            parameters[parameter] = coefficients[self.places[parameter].1];
                        }
                    }
                    continue;
                }
                let coefficients = match self.mesh.pie(cell) {
                    Some(pie) => self.interpolate_quotient(cell, pie, &collocation, function)?,
                    None => {
                        // Where the triangle has no say, the spline keeps the values that it has.
                        let mut values = self.values_at(cell, &collocation.points, function)?;
                        let known = self.basis.expand(cell, &parameters, &mut room);
                        for (row, value) in values
                            .iter_mut()
                            .enumerate()
                            .filter(|&(row, _)| own[row] == NONE)
                        {
                            *value = collocation
                                .matrix
                                .row(row)
                                .iter()
                                .zip(&*known)
                                .map(|(a, b)| a * b)
                                .sum();
                        }
                        collocation.solve(&values)?
                    }
                };
                for (&parameter, value) in own
                    .iter()
                    .zip(coefficients)
                    .filter(|&(&parameter, _)| parameter != NONE)
                {
                    parameters[parameter as usize] = value;
                }
            }
        }
        Ok(parameters)
    }

    /// The coefficients of the interpolant of a function over q.
    fn interpolate_quotient(
        &self,
        cell: usize,
        pie: &Pie,
        collocation: &Collocation,
        function: &Sampler,
    ) -> Result<Vec<f64>> {
        let towards = |[a, b, _]: Point, share: f64| [share * a, share * b, 1.0 - share * (a + b)];
        // Under an arc that bends inwards, the points are those of a smaller triangle.
        let least = (1..16)
            .map(|step| pie.reach(f64::from(step) / 16.0))
            .fold(1.0, f64::min);
        let shrink = if least < 1.0 { 0.9 * least } else { 1.0 };
        // On the arc the quotient is the limit along the ray, from Chebyshev's points.
        let angles: Vec<f64> = (0..self.degree + 4)
            .map(|i| PI * (i as f64 + 0.5) / (self.degree + 4) as f64)
            .collect();
        let terms = angles
            .iter()
            .zip([1.0, -1.0].iter().cycle())
            .map(|(angle, sign)| sign / (0.5 * angle).tan());
        let (total, ray): (f64, Vec<_>) = (
            terms.clone().sum(),
            angles
                .iter()
                .map(|angle| 0.5 + 0.5 * angle.cos())
                .zip(terms)
                .collect(),
        );
        let (itself, mut points, mut shares) = ([(1.0, total)], Vec::new(), Vec::new());
        for (row, &point) in collocation.points.iter().enumerate() {
            let point = towards(point, shrink);
            let is_on_arc = pie.value(point) < 1e-4;
            for &(share, weight) in if is_on_arc { &ray[..] } else { &itself } {
                let point = towards(point, share);
                points.push(point);
                shares.push((row, weight / (total * pie.value(point))));
            }
        }
        let mut quotients = vec![0.0; collocation.points.len()];
        for ((row, share), value) in shares
            .into_iter()
            .zip(self.values_at(cell, &points, function)?)
        {
            quotients[row] += share * value;
        }
        let corners = [[1.0, 0.0, -1.0], [0.0, 1.0, -1.0], [0.0; 3]]
            .map(|arm| along([0.0, 0.0, 1.0], 1.0 / shrink, arm));
        subdivided(self.degree - 1, &collocation.solve(&quotients)?, corners)
    }
}
