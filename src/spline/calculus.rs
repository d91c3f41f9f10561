//! Derivatives and integrals.

use std::ops::Range;

use super::basis::combine;
use super::{Beyond, Curve, Knots, basis, known_order, with_order};
use crate::Real;

/// Replaces the `coefficients` of a spline by those of its derivative, which are one fewer and
/// belong to [`Knots::of_derivative`]. The coefficient of a B-spline that vanishes is left alone.
/// Each coefficient is a run of `width` values, which are differentiated alike.
#[inline(always)]
pub fn differentiate<R: Real>(knots: Knots<'_, R>, coefficients: &mut [R], width: usize) {
    differentiate_many(knots, coefficients, width, (1, 0));
}

/// As [`differentiate`], for several `splines` whose coefficients start `stride` apart.
#[inline(always)]
pub fn differentiate_many<R: Real>(
    knots: Knots<'_, impl Real>,
    coefficients: &mut [R],
    width: usize,
    (splines, stride): (usize, usize),
) {
    let (degree, count) = (knots.degree(), knots.coefficient_count() - 1);
    let (starts, ends) = (
        &knots.values()[1..][..count],
        &knots.values()[degree + 1..][..count],
    );
    let coefficients = &mut coefficients[..(splines - 1) * stride + (count + 1) * width];
    for i in 0..count {
        let length = ends[i].widen() - starts[i].widen();
        if length > 0.0 {
            let scale = degree as f64 / length;
            for start in (0..splines).map(|spline| spline * stride + i * width) {
                let (these, next) = coefficients[start..][..2 * width].split_at_mut(width);
                for (this, next) in these.iter_mut().zip(next) {
                    *this = R::narrow(scale * (next.widen() - this.widen()));
                }
            }
        }
    }
}

impl<R: Real> Curve<'_, R> {
    /// The value and every derivative at `x` of the piece on `span`, which must not be empty.
    /// Derivative `d` of a component goes to `derivatives[d * components + component]`.
    #[inline]
    pub fn all_derivatives(&self, span: usize, x: f64, derivatives: &mut [R]) {
        with_order!(self.knots.order(), N => self.derivatives_of_order::<N>(span, x, derivatives));
    }

    #[inline(always)]
    fn derivatives_of_order<const N: usize>(&self, span: usize, x: f64, derivatives: &mut [R]) {
        let order = known_order::<N>(self.knots.order());
        let knots = self.knots.around(span, order);
        for component in 0..self.components {
            let mut local = [0.0; N];
            let coefficients = &self.coefficients(component)[span + 1 - order..][..order];
            for (slot, value) in local.iter_mut().zip(coefficients) {
                *slot = value.widen();
            }
            for taken in 0..order {
                let degree = order - 1 - taken;
                let knot = |i: usize| knots[taken + i].widen();
                let mut basis = [0.0; N];
                basis::fill_values(&mut basis[..degree + 1], knot, x);
                let value = combine(&basis[..degree + 1], &local);
                derivatives[taken * self.components + component] = R::narrow(value);
                for i in 0..degree {
                    let scale = (knot(i + degree) - knot(i)).recip();
                    local[i] = degree as f64 * (local[i + 1] - local[i]) * scale;
                }
            }
        }
    }
}

impl<R: Real> Knots<'_, R> {
    /// Calls `visit(index, integral)` for each B-spline that meets `from..to`, and returns the range of
    /// those indices. The limits are clamped to the domain, or else the end pieces are extrapolated.
    /// The integrals are negative if `to < from`.
    #[inline]
    pub(crate) fn basis_integrals(
        &self,
        from: f64,
        to: f64,
        beyond: Beyond,
        visit: impl FnMut(usize, f64),
    ) -> Range<usize> {
        let (low, high, sign) = if from <= to {
            (from, to, 1.0)
        } else {
            (to, from, -1.0)
        };
        let (low, high) = if beyond == Beyond::Clamp {
            (self.clamp(low), self.clamp(high))
        } else {
            (low, high)
        };
        if low >= high {
            return 0..0;
        }
        with_order!(self.order() + 1, N => self.integrals_of_order::<N>(low, high, sign, visit))
    }

    /// The integral of a B-spline up to a point is the sum there of the B-splines of the next
    /// order from it on, times its whole integral. `N` is that next order.
    #[inline(always)]
    fn integrals_of_order<const N: usize>(
        &self,
        low: f64,
        high: f64,
        sign: f64,
        mut visit: impl FnMut(usize, f64),
    ) -> Range<usize> {
        let order = known_order::<N>(self.order() + 1) - 1;
        let fractions_before = |x: f64| {
            let span = self.span(x);
            let mut sums = self.basis_of_order::<N>(order + 1, span, x);
            for i in (1..order).rev() {
                sums[i] += sums[i + 1];
            }
            sums[0] = 1.0;
            (span, sums)
        };
        let fraction = |(span, sums): &(usize, [f64; N]), index: usize| {
            if index > *span {
                0.0
            } else {
                sums[(index + order).saturating_sub(*span)]
            }
        };
        let (before_low, before_high) = (fractions_before(low), fractions_before(high));
        let indices = before_low.0 + 1 - order..before_high.0 + 1;
        let scale = sign / order as f64;
        for index in indices.clone() {
            let share = fraction(&before_high, index) - fraction(&before_low, index);
            visit(
                index,
                share * (self.at(index + order) - self.at(index)) * scale,
            );
        }
        indices
    }
}
