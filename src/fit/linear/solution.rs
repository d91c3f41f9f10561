//! The best fit that meets the constraints.

use super::constraints::Constraint;
use super::space::Space;
use super::{LeastSquares, RankRule};
use crate::linalg::Orthonormal;
use crate::linalg::inverse::Inverse;
use crate::spline::{Order, Spline};
use crate::{Error, Result, memory};

/// Up to this many unknowns, singular values settle a rank that the pivots have misjudged.
const MAX_FALLBACK: usize = 1024;

/// A fitted spline, with what its standard deviations need.
pub struct Solution {
    pub(super) space: Space,
    pub(super) inverse: Inverse,
    /// The constraints, as functions of the right-hand side of `inverse`.
    pub(super) normals: Orthonormal,
    pub(super) band: std::sync::OnceLock<Option<super::variance::Band>>,
    spline: Spline,
    residual: f64,
    points: u64,
}

impl LeastSquares {
    /// Minimises the residual sum of the data so far, subject to the constraints.
    pub fn solve(&self) -> Result<Solution> {
        let (constraints, count) = (self.independent_constraints()?, self.coefficient_count());
        let (free, points) = ((count - constraints.len()) as u64, self.points);
        if points < free && (points == 0 || self.rule == RankRule::Refuse) {
            return Err(Error::TooFewPoints(format!(
                "{points} points of positive weight cannot determine {free} free coefficients"
            )));
        }
        let mut inverse = self.invert(&constraints, self.space.width())?;
        let widest = constraints
            .iter()
            .map(|constraint| self.reach(constraint).len())
            .max();
        if let Some(widest) =
            widest.filter(|&widest| widest > self.space.width() && inverse.rank() < count)
        {
            inverse = self.invert(&constraints, widest)?;
        }
        if inverse.rank() < count && self.rule == RankRule::Refuse {
            return Err(Error::NotUnique(format!(
                "the system has rank {} of {count}: some B-splines lack points of their own",
                inverse.rank()
            )));
        }

        let mut normals = Orthonormal::default();
        for constraint in &constraints {
            let normal = inverse.apply_transposed(self.space.spread(&constraint.row)?)?;
            if normals.push(normal, 0.0)?.is_some() || normals.vectors().len() > inverse.rank() {
                return Err(Error::Singular);
            }
        }
        let mut coefficients = memory::filled(count, 0.0)?;
        let mut side = memory::copied(inverse.side())?;
        // The free solution, the correction that meets the constraints, and one for its rounding errors.
        for _ in 0..if constraints.is_empty() { 1 } else { 3 } {
            let step = inverse.apply(&side)?;
            coefficients
                .iter_mut()
                .zip(&self.space.places)
                .for_each(|(slot, &place)| *slot += step[place]);
            let mut defects =
                memory::collected(constraints.iter().map(|Constraint { row, value }| {
                    row.iter().fold(*value, |defect, &(index, factor)| {
                        defect - factor * coefficients[index]
                    })
                }))?;
            normals.find_coordinates(0, &mut defects);
            side = normals.combine(&defects, inverse.rank())?;
        }
        if !coefficients.iter().all(|value| value.is_finite()) {
            return Err(Error::Singular);
        }
        Ok(Solution {
            space: Space::new(self.space.copied_axes()?)?,
            residual: self.residual(&coefficients),
            spline: Spline::from_stored(self.space.copied_axes()?, 1, coefficients, Order::C)?,
            band: Default::default(),
            inverse,
            normals,
            points,
        })
    }

    fn invert(&self, constraints: &[&Constraint], width: usize) -> Result<Inverse> {
        let (front, threshold) = (
            self.assemble(constraints, width)?,
            self.relative_threshold(),
        );
        let is_shortest = self.rule == RankRule::MinimumNorm;
        let inverse = Inverse::by_deflation(front.triangle(), threshold, is_shortest)?;
        if is_shortest
            && self.coefficient_count() <= MAX_FALLBACK
            && inverse.condition()? * threshold > 1.0
        {
            return Inverse::by_singular_values(front.triangle(), threshold);
        }
        Ok(inverse)
    }

    fn residual(&self, coefficients: &[f64]) -> f64 {
        let mut sum = self.unexplained();
        for panel in 0..self.space.panel_count() {
            let local = &coefficients[self.space.first_coefficient(panel)..];
            for (start, band, side) in self.panel_rows(panel) {
                let terms = self.space.offsets[start..].iter().zip(band);
                sum += terms
                    .fold(side, |rest, (&offset, entry)| rest - entry * local[offset])
                    .powi(2);
            }
        }
        sum
    }
}

impl Solution {
    /// The spline.
    pub fn spline(&self) -> &Spline {
        &self.spline
    }

    /// The sum of the squared weighted residuals of the data.
    pub fn residual(&self) -> f64 {
        self.residual
    }

    /// The number of points of positive weight.
    pub fn point_count(&self) -> u64 {
        self.points
    }

    /// The rank of data and constraints together.
    pub fn rank(&self) -> usize {
        self.inverse.rank()
    }

    /// The number of independent constraints.
    pub fn constraint_rank(&self) -> usize {
        self.normals.vectors().len()
    }

    /// The number of parameters that the data determine. With as many points, the spline interpolates.
    pub fn freedom(&self) -> usize {
        self.rank() - self.constraint_rank()
    }

    /// The standard deviation of a datum of weight 1, as the residuals show it. It is 0 for an interpolant.
    pub fn data_deviation(&self) -> f64 {
        match self.points.saturating_sub(self.freedom() as u64) {
            0 => 0.0,
            spare => (self.residual / spare as f64).sqrt(),
        }
    }

    /// An estimate, from below, of the spectral condition number of the system that was solved.
    pub fn condition(&self) -> Result<f64> {
        self.inverse.condition()
    }
}
