//! Splines whose degree changes from piece to piece.
//!
//! The basis is built from a larger space that is only continuous where the degree changes, as in
//! Beccari and Casciola, "Stable numerical evaluation of multi-degree B-splines". *Level* `r` is the
//! space of the `r`-th derivatives.

mod bernstein;
mod representation;
mod shape;

use shape::Shape;

use super::{Axis, Layout, MAX_DEGREE, Spline, basis};
use crate::error::{check_finite, invalid};
use crate::linalg::Matrix;
use crate::memory::{self, area};
use crate::simd::last_passing;
use crate::{Error, Result};

/// A space of multi-degree splines, with its B-spline basis.
///
/// ```
/// use knotwork::spline::MultiDegree;
///
/// let space = MultiDegree::new(&[0.0, 1.0, 2.0], &[1, 3], &[1])?;
/// let mut values = [0.0; 4];
/// let (first, count) = space.basis(0.5, 0, &mut values)?;
/// assert_eq!((space.coefficient_count(), first, count), (4, 0, 2));
/// # Ok::<(), knotwork::Error>(())
/// ```
#[derive(Debug)]
pub struct MultiDegree {
    shape: Shape,
    /// The space with the same degrees that is only continuous where they change.
    joined: Shape,
    /// The basis in terms of that space's.
    from_joined: Matrix,
    /// For each level, the integral of each function.
    integrals: Vec<Vec<f64>>,
    /// The space of the highest degree with the same continuities, and the basis in terms of it.
    ordinary: (Shape, Matrix),
}

impl MultiDegree {
    /// There is a degree for each interval between the `breaks`, and for each inner break the number of
    /// continuous derivatives, which is at most the degree on either side.
    pub fn new(breaks: &[f64], degrees: &[usize], continuities: &[usize]) -> Result<Self> {
        let shape = Shape::checked(breaks, degrees, continuities)?;
        let (joined, ordinary) = (
            shape.containing(degrees)?,
            shape.containing(&memory::filled(degrees.len(), shape.highest_degree())?)?,
        );
        let ((from_joined, integrals), (from_ordinary, _)) = (
            representation::build(&shape, &joined)?,
            representation::build(&shape, &ordinary)?,
        );
        Ok(Self {
            shape,
            joined,
            from_joined,
            integrals,
            ordinary: (ordinary, from_ordinary),
        })
    }

    /// The number of basis functions.
    pub fn coefficient_count(&self) -> usize {
        self.shape.coefficient_count()
    }

    /// The highest degree.
    pub fn highest_degree(&self) -> usize {
        self.shape.highest_degree()
    }

    /// The breaks.
    pub fn breaks(&self) -> &[f64] {
        &self.shape.breaks
    }

    /// The interval that holds `x`. A break belongs to the one on its right, the last to its left.
    pub fn interval(&self, x: f64) -> Result<usize> {
        let (start, end) = (self.breaks()[0], self.breaks()[self.breaks().len() - 1]);
        if !(start..=end).contains(&x) {
            return Err(Error::Outside(format!(
                "{x:?} is outside {start:?}..{end:?}"
            )));
        }
        Ok(last_passing(
            &self.breaks()[..self.breaks().len() - 1],
            |&start| start <= x,
        ))
    }

    /// Writes a derivative at `x` of the basis functions that do not vanish there, of which there is one
    /// more than the degree there. Returns the index of the first, and their number.
    pub fn basis(&self, x: f64, derivative: usize, values: &mut [f64]) -> Result<(usize, usize)> {
        let interval = self.interval(x)?;
        let degree = self.shape.degrees[interval];
        let room = values.len();
        let values = values.get_mut(..=degree).ok_or(Error::Capacity {
            room,
            needed: degree + 1,
        })?;
        let mut ordinary = [0.0; MAX_DEGREE + 1];
        if derivative <= degree {
            basis::fill_derivatives(
                &mut ordinary[..=degree],
                |i| self.joined.local_knot(interval, i),
                x,
                derivative,
            );
        }
        self.combine_joined(interval, &ordinary, values.iter_mut());
        Ok((self.shape.firsts[interval], degree + 1))
    }

    /// From a number for each function of the joined space on an interval, the same for each of this one's.
    fn combine_joined<'a>(
        &self,
        interval: usize,
        ordinary: &[f64],
        values: impl Iterator<Item = &'a mut f64>,
    ) {
        let (degree, joined_first) = (self.shape.degrees[interval], self.joined.firsts[interval]);
        for (function, value) in (self.shape.firsts[interval]..).zip(values) {
            let row = self.from_joined.rows.row(function);
            let nearby = row[row.partition_point(|entry| entry.0 < joined_first)..]
                .iter()
                .take_while(|entry| entry.0 <= joined_first + degree);
            *value = nearby.fold(0.0, |sum, &(column, share)| {
                sum + share * ordinary[column - joined_first]
            });
        }
    }

    fn check_level(&self, level: usize) -> Result<()> {
        if level > self.highest_degree() {
            invalid!(
                "level = {level} is above the highest degree, {}",
                self.highest_degree()
            );
        }
        Ok(())
    }

    /// The integrals of the `dimension - level` functions of a level. Some may be zero.
    pub fn integrals(&self, level: usize) -> Result<&[f64]> {
        self.check_level(level)
            .map(|()| &self.integrals[level][..self.coefficient_count() - level])
    }

    /// The coefficients of the function `x`.
    pub fn greville_points(&self) -> Result<Vec<f64>> {
        if let Some(interval) = self.shape.degrees.iter().position(|&degree| degree == 0) {
            invalid!("degrees[{interval}] is 0, so the space does not hold the function x");
        }
        let (mut points, end) = (
            memory::filled(self.coefficient_count(), self.breaks()[0])?,
            self.breaks()[self.breaks().len() - 1],
        );
        (1..points.len())
            .for_each(|i| points[i] = (points[i - 1] + self.integrals[1][i - 1]).min(end));
        points[self.coefficient_count() - 1] = end;
        Ok(points)
    }

    /// The basis (the rows) in terms of that of a larger space: the one with these degrees, none lower
    /// than this one's, which is only continuous where they change. `None` keeps the degrees.
    pub fn matrix(&self, degrees: Option<&[usize]>) -> Result<Matrix> {
        Ok(representation::build(
            &self.shape,
            &self
                .shape
                .containing(degrees.unwrap_or(&self.shape.degrees))?,
        )?
        .0)
    }

    /// The spline with these coefficients, those of each function together, as an ordinary one of the
    /// highest degree. That is also the fast way to evaluate it.
    pub fn spline(&self, coefficients: &[f64], components: usize) -> Result<Spline> {
        if components == 0 || coefficients.len() != area(self.coefficient_count(), components)? {
            invalid!(
                "{} functions with {components} components do not have {} coefficients",
                self.coefficient_count(),
                coefficients.len()
            );
        }
        check_finite("coefficients", coefficients)?;
        let (shape, matrix) = &self.ordinary;
        let mut converted = memory::filled(area(matrix.columns, components)?, 0.0)?;
        for (row, column, share) in matrix.entries() {
            let terms = converted[column * components..]
                .iter_mut()
                .zip(&coefficients[row * components..][..components]);
            terms.for_each(|(sum, coefficient)| *sum += share * coefficient);
        }
        Spline::new(
            vec![Axis::new(shape.ordinary_knots()?, self.highest_degree())?],
            components,
            &converted,
            Layout::C,
        )
    }
}
