//! A computed function: its values, integrals and errors.

use std::any::Any;

use super::vtk::Plot;
use super::{Batch, Coefficient};
use crate::error::invalid;
use crate::{Error, Result};

/// What can be asked of a field at a point. Derivatives are by the physical coordinates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// The components.
    Value,
    /// The gradient of one component after another.
    Gradient,
    /// The whole matrix of second derivatives of one component after another.
    Hessian,
    /// The local discontinuous Galerkin method's own approximation of the gradient.
    MixedGradient,
    /// The total velocity in a porous medium.
    Velocity,
    /// The stress, as a whole matrix.
    Stress,
    /// The curl.
    Curl,
}

/// Takes points of a quadrature rule, their weights, and a quantity at each.
pub type Visitor<'a> = dyn FnMut(&Batch, &[f64], &[f64]) -> Result<()> + 'a;

/// A function on a domain. It never changes, so any number of threads may share it.
pub trait Field: Any + Send + Sync {
    /// The number of coordinates.
    fn dimension(&self) -> usize;

    /// The number of values that a quantity has at a point, if the field has that quantity.
    fn width(&self, quantity: Quantity) -> Option<usize>;

    /// The coefficients, in the order that the space gives them.
    fn coefficients(&self) -> &[f64];

    /// Whether a finite point lies in the closed domain, up to rounding.
    fn contains(&self, point: &[f64]) -> bool;

    /// Where to evaluate it for the points of a callback.
    #[doc(hidden)]
    fn sites<'a>(&self, batch: &Batch<'a>) -> Result<&'a [f64]> {
        Ok(batch.points)
    }

    /// Sets `values` to a quantity that the field has, at points that it contains.
    #[doc(hidden)]
    fn evaluate_inside(&self, quantity: Quantity, points: &[f64], values: &mut [f64])
    -> Result<()>;

    /// Runs over the domain with a rule of `rule_points` along each axis of a cell, or else one that serves for
    /// errors. The field has the quantity.
    #[doc(hidden)]
    fn sample(
        &self,
        quantity: Quantity,
        rule_points: Option<usize>,
        visit: &mut Visitor,
    ) -> Result<()>;

    /// The field on its cells, each cut into `parts` along an edge.
    #[doc(hidden)]
    fn plot(&self, parts: usize) -> Result<Plot>;
}

impl dyn Field {
    /// As [`width`](Field::width), with an error for a quantity that the field has not.
    pub(crate) fn checked_width(&self, quantity: Quantity) -> Result<usize> {
        match self.width(quantity) {
            Some(width) => Ok(width),
            None => invalid!("this field has no {quantity:?}"),
        }
    }

    /// Sets `values` to a quantity at each point. A NaN point yields NaN, and one outside the domain is refused.
    pub fn evaluate(&self, quantity: Quantity, points: &[f64], values: &mut [f64]) -> Result<()> {
        let (dimension, width) = (self.dimension(), self.checked_width(quantity)?);
        let count = points.len() / dimension;
        if points.len() != count * dimension || Some(values.len()) != count.checked_mul(width) {
            invalid!(
                "{} coordinates do not fit {} values, at {width} a point",
                points.len(),
                values.len()
            );
        }
        let is_nan = |point: &[f64]| point.iter().any(|x| x.is_nan());
        let is_inside = |point: &[f64]| point.iter().all(|x| x.is_finite()) && self.contains(point);
        for (index, point) in points.chunks(dimension).enumerate() {
            if !is_nan(point) && !is_inside(point) {
                return Err(Error::Outside(format!(
                    "point {index}, {point:?}, is outside the domain"
                )));
            }
        }
        let mut first = 0;
        while first < count {
            let rest = &points[first * dimension..];
            let run = rest
                .chunks(dimension)
                .take_while(|point| !is_nan(point))
                .count();
            let (found, later) = values[first * width..].split_at_mut(run * width);
            self.evaluate_inside(quantity, &rest[..run * dimension], found)?;
            later
                .iter_mut()
                .take(width)
                .for_each(|value| *value = f64::NAN);
            first += run + 1;
        }
        Ok(())
    }

    /// The integral of the sum over `entry` of `integrand(entry, own value, other's value)`.
    fn integral_of(
        &self,
        (quantity, rule_points): (Quantity, Option<usize>),
        (other, default): (Option<&Coefficient>, f64),
        integrand: impl Fn(usize, f64, f64) -> f64,
    ) -> Result<f64> {
        let width = self.checked_width(quantity)?;
        let (mut total, mut others) = (0.0, Vec::new());
        if let Some(other) = other {
            other.check_width("the function", &[width])?;
        }
        self.sample(quantity, rule_points, &mut |batch, weights, values| {
            if let Some(other) = other {
                other.sample("the function", batch, &mut others)?;
            }
            let terms = values.iter().enumerate().map(|(i, &value)| {
                weights[i / width]
                    * integrand(i % width, value, others.get(i).copied().unwrap_or(default))
            });
            total += terms.sum::<f64>();
            Ok(())
        })?;
        Ok(total)
    }

    /// The L2 norm of a quantity less `other`. Each mixed second derivative counts once.
    pub fn distance(
        &self,
        quantity: Quantity,
        rule_points: Option<usize>,
        other: Option<&Coefficient>,
    ) -> Result<f64> {
        let dimension = self.dimension();
        let is_repeat = |entry: usize| {
            quantity == Quantity::Hessian && entry % dimension < entry / dimension % dimension
        };
        let square = |entry, a: f64, b: f64| {
            if is_repeat(entry) {
                0.0
            } else {
                (a - b) * (a - b)
            }
        };
        self.integral_of((quantity, rule_points), (other, 0.0), square)
            .map(f64::sqrt)
    }

    /// The integral of the scalar product of a quantity with `other`, whose values are 1 if it is left out.
    pub fn integral(
        &self,
        quantity: Quantity,
        rule_points: Option<usize>,
        other: Option<&Coefficient>,
    ) -> Result<f64> {
        self.integral_of((quantity, rule_points), (other, 1.0), |_, a, b| a * b)
    }
}
