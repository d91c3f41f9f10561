//! Splines of two variables over borrowed knots and coefficients.

mod grid;
mod points;

use super::basis::{combine, combine_differences};
use super::{ANY_ORDER, Knots, known_order, with_order};
use crate::{Error, Real, Result};

/// A tensor-product spline, or one of its partial derivatives. The second variable's index runs
/// fastest in the coefficients.
///
/// A coordinate outside the domain counts as the nearer end, and NaN gives NaN. Evaluation
/// allocates nothing, and a point costs only its own coefficients.
#[derive(Clone, Copy, Debug)]
pub struct Surface<'a, R = f64> {
    knots: [Knots<'a, R>; 2],
    coefficients: &'a [R],
    derivatives: [usize; 2],
}

impl<'a, R: Real> Surface<'a, R> {
    /// Spare coefficients are ignored.
    #[inline(always)]
    pub fn new(knots: [Knots<'a, R>; 2], coefficients: &'a [R]) -> Result<Self> {
        if coefficients.len()
            < knots[0]
                .coefficient_count()
                .saturating_mul(knots[1].coefficient_count())
        {
            return Err(invalid("there are too few coefficients for these knots"));
        }
        Ok(Self {
            knots,
            coefficients,
            derivatives: [0; 2],
        })
    }

    /// The partial derivative of these orders, which must not exceed the degrees.
    #[inline(always)]
    pub fn derivative(self, derivatives: [usize; 2]) -> Result<Self> {
        if derivatives[0] > self.knots[0].degree() || derivatives[1] > self.knots[1].degree() {
            return Err(invalid("the order of a derivative is above the degree"));
        }
        Ok(Self {
            derivatives,
            ..self
        })
    }

    /// The knots of each axis.
    #[inline(always)]
    pub fn knots(&self) -> [Knots<'a, R>; 2] {
        self.knots
    }

    /// The coefficients that have one index on the first axis.
    #[inline(always)]
    pub fn row(&self, index: usize) -> &'a [R] {
        let len = self.knots[1].coefficient_count();
        &self.coefficients[index * len..][..len]
    }

    /// The value at one point.
    #[inline(always)]
    pub fn value(&self, x: f64, y: f64) -> f64 {
        if x.is_nan() || y.is_nan() {
            return f64::NAN;
        }
        match (
            self.knots[0].order(),
            self.knots[1].order(),
            self.derivatives,
        ) {
            (4, 4, [0, 0]) => self.bicubic_value(x, y),
            _ => self.value_of_any_orders(x, y),
        }
    }

    #[inline(always)]
    fn bicubic_value(&self, x: f64, y: f64) -> f64 {
        let [across, along] = &self.knots;
        let (row, column) = (across.span(x), along.span(y));
        let (row_weights, column_weights) = (
            across.basis::<4>(row, across.clamp(x)),
            along.basis::<4>(column, along.clamp(y)),
        );

        let stride = along.coefficient_count();
        let block = &self.coefficients[(row - 3) * stride + column - 3..][..3 * stride + 4];
        let mut line = [0.0; 4];
        for (i, weight) in row_weights.iter().enumerate() {
            let row = &block[i * stride..][..4];
            for j in 0..4 {
                line[j] += weight * row[j].widen();
            }
        }
        let term = |j: usize| column_weights[j] * line[j];
        (term(0) + term(2)) + (term(1) + term(3))
    }

    #[inline(always)]
    fn value_of_orders<const M: usize, const N: usize>(&self, x: f64, y: f64) -> f64 {
        let (mut across, mut along) = ([0.0; M], [0.0; N]);
        let (across, along) = (
            &mut across[..known_order::<M>(self.knots[0].order())],
            &mut along[..known_order::<N>(self.knots[1].order())],
        );
        let firsts = (self.weights(0, x, across), self.weights(1, y, along));
        self.contract(firsts, across, along, &mut [0.0; M])
    }

    #[inline(never)]
    fn value_of_any_orders(&self, x: f64, y: f64) -> f64 {
        const COMMON: usize = 6;
        let [rows, columns] = self.knots.map(|knots| knots.order());
        if [rows, columns] == [4, 4] {
            return self.value_of_orders::<4, 4>(x, y);
        }
        if rows.max(columns) > COMMON {
            return self.value_of_orders::<ANY_ORDER, ANY_ORDER>(x, y);
        }
        let (mut across, mut along) = ([0.0; COMMON], [0.0; COMMON]);
        let (across, along) = (&mut across[..rows], &mut along[..columns]);
        let firsts = (
            self.weights_of_any_order(0, x, across),
            self.weights_of_any_order(1, y, along),
        );
        self.contract(firsts, across, along, &mut [0.0; COMMON])
    }

    /// Sets the weights of the coefficients at `x` along an axis, and returns the first's index.
    #[inline(always)]
    fn weights(&self, axis: usize, x: f64, weights: &mut [f64]) -> usize {
        let knots = &self.knots[axis];
        let span = knots.span(x);
        knots.derivative_weights(span, knots.clamp(x), self.derivatives[axis], weights);
        span + 1 - weights.len()
    }

    #[inline(never)]
    fn weights_of_any_order(&self, axis: usize, x: f64, weights: &mut [f64]) -> usize {
        with_order!(weights.len(), N => self.weights(axis, x, &mut weights[..N]), else self.weights(axis, x, weights))
    }

    #[inline(always)]
    fn contract(
        &self,
        (row, column): (usize, usize),
        across: &[f64],
        along: &[f64],
        sums: &mut [f64],
    ) -> f64 {
        for (i, sum) in sums[..across.len()].iter_mut().enumerate() {
            *sum = self.combine(1, along, &self.row(row + i)[column..]);
        }
        self.combine(0, across, sums)
    }

    #[inline(always)]
    fn combine(&self, axis: usize, weights: &[f64], values: &[impl Real]) -> f64 {
        if self.derivatives[axis] == 0 {
            combine(weights, values)
        } else {
            combine_differences(weights, values)
        }
    }

    /// Writes the coefficients of the curve that is left when one axis is fixed at `x`.
    pub fn section(&self, fixed_axis: usize, x: f64, coefficients: &mut [R]) {
        with_order!(self.knots[fixed_axis].order(), N => {
            let (mut weights, mut local) = ([0.0; N], [0.0; N]);
            let weights = &mut weights[..known_order::<N>(self.knots[fixed_axis].order())];
            let first = self.weights(fixed_axis, x, weights);
            let (len, count) = (self.knots[1].coefficient_count(), self.knots[1 - fixed_axis].coefficient_count());
            let (fixed_stride, free_stride) = if fixed_axis == 0 { (len, 1) } else { (1, len) };
            for (index, slot) in coefficients[..count].iter_mut().enumerate() {
                for (i, value) in local[..weights.len()].iter_mut().enumerate() {
                    *value = self.coefficients[(first + i) * fixed_stride + index * free_stride].widen();
                }
                *slot = R::narrow(self.combine(fixed_axis, weights, &local));
            }
        });
    }
}

#[cold]
fn invalid(reason: &str) -> Error {
    Error::Invalid(reason.into())
}
