//! Data of one variable on given knots: made tidy, checked against the knots, and the fit as a spline.

use super::uniqueness::unsupported_basis_function;
use super::{CurveSystem, Ends, Samples};
use crate::error::{check_finite_scalar, check_weight, invalid};
use crate::memory::{self, Scratch};
use crate::spline::{Axis, Knots, Order, Spline};
use crate::{Error, Result};

/// The points of positive weight, in ascending order.
pub struct Series {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    pub weights: Vec<f64>,
    /// The abscissae without repeats.
    distinct: Vec<f64>,
}

/// The weight of a point, or 1 if there are none. The value is checked too, unless that is zero.
pub fn checked_weight(y: &[f64], weights: Option<&[f64]>, point: usize) -> Result<f64> {
    let weight = check_weight(weights, point)?;
    if weight > 0.0 {
        check_finite_scalar(format_args!("y[{point}]"), y[point])?;
    }
    Ok(weight)
}

pub fn check_lengths(count: usize, y: &[f64], weights: Option<&[f64]>) -> Result<()> {
    if y.len() != count || weights.is_some_and(|weights| weights.len() != count) {
        invalid!("the values or the weights do not fit {count} points");
    }
    Ok(())
}

pub fn check_enough(distinct: usize, coefficients: usize) -> Result<()> {
    if distinct < coefficients {
        return Err(Error::TooFewPoints(format!(
            "{distinct} distinct points of positive weight cannot determine {coefficients} coefficients"
        )));
    }
    Ok(())
}

/// Refuses knots on which some B-spline is zero throughout the domain.
pub fn check_basis(knots: Knots) -> Result<()> {
    let is_void = |&index: &usize| {
        knots.clamp(knots.at(index)) == knots.clamp(knots.at(index + knots.order()))
    };
    match (0..knots.coefficient_count()).find(is_void) {
        Some(index) => invalid!("the B-spline from knots[{index}] on is zero in all the domain"),
        None => Ok(()),
    }
}

/// The result of a fit, unless it has overflowed.
pub fn fitted_spline(knots: Knots, coefficients: &[f64]) -> Result<Spline> {
    if !coefficients.iter().all(|value| value.is_finite()) {
        return Err(Error::Singular);
    }
    let axis = Axis::new(memory::copied(knots.values())?, knots.degree())?;
    Spline::from_stored(vec![axis], 1, memory::copied(coefficients)?, Order::C)
}

/// A system for least squares on these knots, without conditions at the ends.
pub fn free_system<'a>(samples: Samples<'a>, knots: Knots) -> Result<CurveSystem<'a>> {
    let (degree, scratch) = (knots.degree(), &mut Scratch::default());
    let mut system = CurveSystem::new(samples, degree, Ends::FREE, knots.domain(), 0, scratch);
    system.set_knots(knots.values())?;
    Ok(system)
}

impl Series {
    /// Refuses data that do not determine a spline on the knots.
    pub fn new(x: &[f64], y: &[f64], weights: Option<&[f64]>, knots: Knots) -> Result<Self> {
        check_basis(knots)?;
        check_lengths(x.len(), y, weights)?;
        let mut points = memory::with_capacity(x.len())?;
        for (point, &x) in x.iter().enumerate() {
            let weight = checked_weight(y, weights, point)?;
            if weight > 0.0 {
                check_finite_scalar(format_args!("x[{point}]"), x)?;
                knots.check_inside(format_args!("x[{point}]"), x)?;
                points.push([x, y[point], weight]);
            }
        }
        points.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
        let column = |index: usize| memory::collected(points.iter().map(|point| point[index]));
        let mut distinct = column(0)?;
        distinct.dedup();
        check_enough(distinct.len(), knots.coefficient_count())?;
        let series = Self {
            x: column(0)?,
            y: column(1)?,
            weights: column(2)?,
            distinct,
        };
        series
            .determines(knots)
            .then_some(series)
            .ok_or_else(Error::misplaced_points)
    }

    /// Whether the least-squares fit on these knots is unique.
    pub fn determines(&self, knots: Knots) -> bool {
        self.distinct.len() >= knots.coefficient_count()
            && unsupported_basis_function(&self.distinct, knots, Ends::FREE).is_none()
    }

    pub fn samples(&self) -> Samples<'_> {
        Samples {
            x: &self.x,
            y: &self.y,
            weights: &self.weights,
            components: 1,
        }
    }
}
