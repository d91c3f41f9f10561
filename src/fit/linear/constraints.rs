//! Linear equality constraints on the coefficients.

use super::LeastSquares;
use super::space::Row;
use crate::error::{check_finite, check_finite_scalar, invalid};
use crate::linalg::Orthonormal;
use crate::simd::scan::dot;
use crate::spline::ANY_ORDER;
use crate::{Error, Result, memory};

/// A constraint of length 1 this close to the span of the others follows from them, and its value may
/// differ by this fraction from the one that they imply.
const DEPENDENCE: f64 = 1e-11;

/// A multiple of a derivative of the spline at a point.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Term<'a> {
    /// The point, which must be in the domain.
    pub point: &'a [f64],
    /// The order for each axis. An empty list means the value.
    pub derivatives: &'a [usize],
    /// The multiple.
    pub factor: f64,
}

impl<'a> Term<'a> {
    /// `factor` times the derivative of these orders at `point`.
    pub fn new(point: &'a [f64], derivatives: &'a [usize], factor: f64) -> Self {
        Self {
            point,
            derivatives,
            factor,
        }
    }
}

/// The row has length 1 or is empty. Its indices increase, and no factor is zero.
#[derive(PartialEq)]
pub struct Constraint {
    pub row: Row,
    pub value: f64,
}

impl Constraint {
    fn new(mut row: Row, value: f64) -> Result<Self> {
        check_finite_scalar("value", value)?;
        row.sort_unstable_by_key(|&(index, _)| index);
        row.dedup_by(|later, kept| {
            let is_same = later.0 == kept.0;
            kept.1 += if is_same { later.1 } else { 0.0 };
            is_same
        });
        row.retain(|&(_, factor)| factor != 0.0);
        let length = row
            .iter()
            .fold(0.0, |length: f64, &(_, factor)| length.hypot(factor));
        check_finite_scalar("the length of the constraint's row", length)?;
        row.iter_mut().for_each(|(_, factor)| *factor /= length);
        let value = if row.is_empty() {
            value
        } else {
            value / length
        };
        check_finite_scalar("the value over the length of the row", value)?;
        Ok(Self { row, value })
    }
}

impl LeastSquares {
    /// Demands that the terms add up to `value`. Contradictions come to light in [`solve`](Self::solve).
    pub fn constrain(&mut self, terms: &[Term], value: f64) -> Result<()> {
        let (space, mut row) = (&self.space, Row::new());
        let mut basis = memory::filled(space.local_count(), 0.0)?;
        for (index, term) in terms.iter().enumerate() {
            if term.point.len() != space.axes.len()
                || ![0, space.axes.len()].contains(&term.derivatives.len())
            {
                invalid!("term {index} does not fit {} variables", space.axes.len());
            }
            space.check_point("points", index, term.point)?;
            check_finite_scalar(format_args!("factors[{index}]"), term.factor)?;
            space.basis(term.point, term.derivatives, term.factor, &mut basis);
            let first = space.first_coefficient(space.panel(term.point));
            row.try_reserve(basis.len())?;
            row.extend(
                space
                    .offsets
                    .iter()
                    .zip(&basis)
                    .map(|(offset, &factor)| (first + offset, factor)),
            );
        }
        memory::push(&mut self.constraints, Constraint::new(row, value)?)
    }

    /// Demands that the coefficients times their `factors` add up to `value`.
    pub fn constrain_coefficients(&mut self, factors: &[f64], value: f64) -> Result<()> {
        if factors.len() != self.coefficient_count() {
            invalid!(
                "there are {} factors for {} coefficients",
                factors.len(),
                self.coefficient_count()
            );
        }
        check_finite("factors", factors)?;
        let row = memory::collected(factors.iter().copied().enumerate())?;
        memory::push(&mut self.constraints, Constraint::new(row, value)?)
    }

    /// Demands that the integral over a box is `value`.
    pub fn constrain_integral(&mut self, lower: &[f64], upper: &[f64], value: f64) -> Result<()> {
        memory::push(
            &mut self.constraints,
            Constraint::new(self.space.integral(lower, upper)?, value)?,
        )
    }

    /// Demands that, where coordinate `axis` is `at`, the derivatives along that axis of orders 0, 1, ...
    /// times their `factors` add up to the spline that has these `coefficients` on the other axes.
    pub fn constrain_line(
        &mut self,
        axis: usize,
        at: f64,
        factors: &[f64],
        coefficients: &[f64],
    ) -> Result<()> {
        let Some(across) = self.axes().get(axis) else {
            invalid!(
                "axis = {axis} is not below the dimension, {}",
                self.axes().len()
            );
        };
        let (knots, count) = (across.knots(), across.coefficient_count());
        if coefficients.len() != self.coefficient_count() / count {
            invalid!(
                "the other axes have {} coefficients, not {}",
                self.coefficient_count() / count,
                coefficients.len()
            );
        }
        check_finite_scalar("at", at)?;
        check_finite("factors", factors)?;
        check_finite("coefficients", coefficients)?;
        if !across.contains(at) {
            return Err(Error::Outside(format!(
                "at = {at:?} is outside the domain of axis {axis}"
            )));
        }
        let (span, mut line, mut sum) = (knots.span(at), [0.0; ANY_ORDER], [0.0; ANY_ORDER]);
        for (derivative, factor) in factors.iter().enumerate().take(knots.order()) {
            knots.derivative_weights(span, at, derivative, &mut line[..knots.order()]);
            sum.iter_mut()
                .zip(line)
                .for_each(|(sum, entry)| *sum += factor * entry);
        }
        let stride: usize = self.axes()[axis + 1..]
            .iter()
            .map(|axis| axis.coefficient_count())
            .product();
        let mut added = memory::with_capacity(coefficients.len())?;
        for (j, &value) in coefficients.iter().enumerate() {
            let first = (j / stride * count + span - knots.degree()) * stride + j % stride;
            let row = memory::collected((0..knots.order()).map(|i| (first + i * stride, sum[i])))?;
            added.push(Constraint::new(row, value)?);
        }
        self.constraints.try_reserve(added.len())?;
        self.constraints.append(&mut added);
        Ok(())
    }

    /// The constraints that do not follow from earlier ones.
    pub(super) fn independent_constraints(&self) -> Result<Vec<&Constraint>> {
        // `shortest` is the shortest vector that meets those so far, in terms of `basis`.
        let (mut basis, mut shortest, mut kept) = (Orthonormal::default(), Vec::new(), Vec::new());
        for (index, constraint) in self.constraints.iter().enumerate() {
            let Some(coordinates) = basis.push(self.space.spread(&constraint.row)?, DEPENDENCE)?
            else {
                memory::push(&mut shortest, constraint.value)?;
                basis.find_coordinates(kept.len(), &mut shortest);
                memory::push(&mut kept, constraint)?;
                continue;
            };
            let size = Orthonormal::length(&shortest) + constraint.value.abs();
            if (dot(&coordinates, &shortest) - constraint.value).abs() > DEPENDENCE * size {
                return Err(Error::Inconsistent(format!(
                    "constraint {index} cannot hold together with those before it"
                )));
            }
        }
        Ok(kept)
    }
}
