//! Values with bounds on their rounding errors, after Cox, "The numerical evaluation of B-splines"
//! and "Numerical methods for the interpolation and approximation of data by spline functions".
//!
//! The bounds belong to his order of operations, so the faster kernels cannot stand in here. They
//! take the knots, coefficients and points as exact, and hold unless something underflows.

use super::basis::combine;
use super::{ANY_ORDER, Curve, Knots};
use crate::error::{check_finite, invalid};
use crate::{Error, Result};

const UNIT_ROUNDOFF: f64 = f64::EPSILON / 2.0;

/// A computed value, and how far it can be from the exact one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounded {
    /// The value.
    pub value: f64,
    /// The bound on its error.
    pub bound: f64,
}

/// Which limit to take at a knot. At an end of the domain there is only one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// From above.
    Right,
    /// From below.
    Left,
}

/// How B-splines are scaled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scaling {
    /// They add up to 1.
    UnitSum,
    /// Each is divided by the length of its support, so that its integral is `1 / order`.
    BySupport,
}

impl Scaling {
    /// The error of a computed B-spline, relative to it.
    pub fn relative_bound(self, order: usize) -> f64 {
        UNIT_ROUNDOFF
            * match self {
                Self::UnitSum => 6.685 * (order - 1) as f64,
                Self::BySupport => 1.179 * (5 * order - 3) as f64,
            }
    }
}

/// How a spline is summed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scheme {
    /// By repeated convex combinations of the coefficients.
    Combinations,
    /// As coefficients times B-splines.
    Basis,
}

impl Knots<'_> {
    /// Refuses a point outside the domain. NaN passes.
    pub(crate) fn check_inside(&self, name: impl std::fmt::Display, x: f64) -> Result<()> {
        let (start, end) = self.domain();
        if x < start || x > end {
            return Err(Error::Outside(format!(
                "{name} = {x:?} is outside the domain {start:?}..{end:?}"
            )));
        }
        Ok(())
    }

    /// The span whose piece gives a one-sided limit at `x`.
    pub(crate) fn span_on(&self, side: Side, x: f64) -> usize {
        match side {
            Side::Right => self.span(x),
            Side::Left => self.span(x.next_down()),
        }
    }

    /// Sets `values` to the B-splines of `span` at `x`, within [`Scaling::relative_bound`].
    pub(crate) fn bounded_basis(&self, span: usize, x: f64, scaling: Scaling, values: &mut [f64]) {
        let order = self.order();
        let knots = &self.values()[span + 1 - order..][..2 * order];
        values.fill(0.0);
        raise_order(knots, order - 1, x, scaling, values);
    }

    /// Turns the coefficients of a span's B-splines into those of a derivative, which are the first
    /// `order - derivative`, and returns a bound on their errors.
    pub(crate) fn differentiate_piece(
        &self,
        span: usize,
        derivative: usize,
        local: &mut [f64],
    ) -> f64 {
        let mut errors = [0.0; ANY_ORDER];
        for degree in (local.len() - derivative..local.len()).rev() {
            let knots = self.around(span, degree + 1);
            for i in 0..degree {
                let scale = degree as f64 / (knots[i + degree] - knots[i]);
                local[i] = scale * (local[i + 1] - local[i]);
                // Four roundings, with room for those of the bound itself.
                errors[i] = (1.0 + 8.0 * UNIT_ROUNDOFF) * scale * (errors[i] + errors[i + 1])
                    + 4.24 * UNIT_ROUNDOFF * local[i].abs();
            }
        }
        largest(&errors[..local.len() - derivative])
    }

    /// The blossom of the piece with these `local` coefficients, which are used up, at one
    /// `argument` for each degree. With all of them equal, it is the value there.
    pub(crate) fn blossom(
        &self,
        span: usize,
        local: &mut [f64],
        argument: impl Fn(usize) -> f64,
    ) -> f64 {
        for degree in (1..local.len()).rev() {
            let (knots, x) = (self.around(span, degree + 1), argument(degree - 1));
            for i in 0..degree {
                let (left, right) = (knots[i], knots[i + degree]);
                local[i] = ((x - left) * local[i + 1] + (right - x) * local[i]) / (right - left);
            }
        }
        local[0]
    }
}

fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| most.max(value.abs()))
}

/// Cox's recurrence, from the step function on `span` up to the order `values.len()`. The `values`
/// start as zeros, and `values[i]` becomes the B-spline from `knots[i]` on, if `knots` has all of it.
fn raise_order(knots: &[f64], span: usize, x: f64, scaling: Scaling, values: &mut [f64]) {
    let order = values.len();
    for level in 1..=order {
        let is_divided = level < order || scaling == Scaling::BySupport;
        for i in (span + 1).saturating_sub(level)..=span.min(knots.len() - 1 - level) {
            let (left, right) = (knots[i], knots[i + level]);
            let next = values.get(i + 1).copied().unwrap_or(0.0);
            let sum = match level {
                1 => 1.0,
                _ => (x - left) * values[i] + (right - x) * next,
            };
            values[i] = if is_divided {
                sum / (right - left)
            } else {
                sum
            };
        }
    }
}

fn check_support(knots: &[f64]) -> Result<()> {
    if !(2..=ANY_ORDER).contains(&knots.len()) {
        invalid!("a B-spline has 2 to {ANY_ORDER} knots, not {}", knots.len());
    }
    check_finite("knots", knots)?;
    if let Some(i) = (1..knots.len()).find(|&i| knots[i] < knots[i - 1]) {
        invalid!("knots[{i}] = {:?} is below the knot before it", knots[i]);
    }
    let length = knots[knots.len() - 1] - knots[0];
    if length == 0.0 || length.is_infinite() {
        invalid!("the knots leave no usable support: its length would be {length:?}");
    }
    Ok(())
}

/// The one B-spline that has these knots, at any `x`.
pub fn single_bspline(knots: &[f64], x: f64, scaling: Scaling, side: Side) -> Result<Bounded> {
    check_support(knots)?;
    let (order, mut values) = (knots.len() - 1, [0.0; ANY_ORDER]);
    let before = knots.partition_point(|&knot| knot < x || (knot == x && side == Side::Right));
    if (1..=order).contains(&before) {
        raise_order(knots, before - 1, x, scaling, &mut values[..order]);
    }
    let value = if x.is_nan() { x } else { values[0] };
    let bound = scaling.relative_bound(order) * value;
    Ok(Bounded { value, bound })
}

/// The same B-spline, scaled [by its support](Scaling::BySupport), as a divided difference over
/// distinct knots. This is unstable, and is here to show by how much.
pub fn bspline_by_differences(knots: &[f64], x: f64) -> Result<Bounded> {
    check_support(knots)?;
    if let Some(i) = (1..knots.len()).find(|&i| knots[i] == knots[i - 1]) {
        invalid!("knots[{i}] = {:?} repeats the knot before it", knots[i]);
    }
    let degree = knots.len() - 2;
    let (mut differences, mut errors) = ([0.0; ANY_ORDER], [0.0; ANY_ORDER]);
    for (i, &knot) in knots.iter().enumerate().filter(|(_, knot)| **knot > x) {
        differences[i] = (0..degree).fold(1.0, |power, _| power * (knot - x));
        errors[i] = degree as f64 * differences[i];
    }
    for level in 1..knots.len() {
        for i in 0..knots.len() - level {
            let (step, length) = (
                differences[i + 1] - differences[i],
                knots[i + level] - knots[i],
            );
            errors[i] = (errors[i] + errors[i + 1] + 3.0 * step.abs()) / length;
            differences[i] = step / length;
        }
    }
    let [value, bound] = match x.is_nan() {
        true => [x; 2],
        false => [differences[0], 1.179 * UNIT_ROUNDOFF * errors[0]],
    };
    Ok(Bounded { value, bound })
}

impl Curve<'_> {
    /// A derivative of one component at a point of the domain.
    pub fn bounded(
        &self,
        component: usize,
        derivative: usize,
        (x, side): (f64, Side),
        scheme: Scheme,
    ) -> Bounded {
        let knots = self.knots();
        if x.is_nan() || derivative > knots.degree() {
            let value = if x.is_nan() { x } else { 0.0 };
            let bound = value;
            return Bounded { value, bound };
        }
        let (span, mut local) = (knots.span_on(side, x), [0.0; ANY_ORDER]);
        let local = &mut local[..knots.order()];
        local.copy_from_slice(&self.coefficients(component)[span - knots.degree()..=span]);
        let inherited = knots.differentiate_piece(span, derivative, local);

        let order = knots.order() - derivative;
        let local = &mut local[..order];
        let size = largest(local);
        let has_one_sign = local.iter().all(|&c| c >= 0.0) || local.iter().all(|&c| c <= 0.0);
        let (value, [absolute, relative]) = match scheme {
            Scheme::Combinations => (
                knots.blossom(span, local, |_| x),
                [5.862, 6.549].map(|factor| factor * (order - 1) as f64),
            ),
            Scheme::Basis => {
                let (lower, mut basis) = (knots.of_derivative(derivative), [0.0; ANY_ORDER]);
                lower.bounded_basis(span - derivative, x, Scaling::UnitSum, &mut basis[..order]);
                (combine(&basis[..order], local), [7.745 * order as f64; 2])
            }
        };
        let roundings = match has_one_sign {
            true => (absolute * size).min(relative * value.abs()),
            false => absolute * size,
        };
        let bound = UNIT_ROUNDOFF * roundings + 1.1 * inherited;
        Bounded { value, bound }
    }
}
