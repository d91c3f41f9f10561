//! A surface at scattered points, a vector of them at a time.

use super::Surface;
use crate::Real;
use crate::simd::{Lanes, MAX_LANES, Number, Simd, dispatch};
use crate::spline::with_order;

/// The orders that have vector code.
const ORDERS: std::ops::RangeInclusive<usize> = 2..=MAX_ORDER;
const MAX_ORDER: usize = 6;

impl<R: Real> Surface<'_, R> {
    /// Evaluates at the points `(x[i], y[i])`, as many as `values` has room for.
    ///
    /// # Panics
    /// If `x` or `y` is shorter.
    pub fn evaluate_points(&self, x: &[R], y: &[R], values: &mut [R]) {
        let (x, y) = (&x[..values.len()], &y[..values.len()]);
        if values.len() > 2
            && self
                .knots
                .iter()
                .all(|knots| ORDERS.contains(&knots.order()))
        {
            return dispatch!(|simd| self.points_by_lanes(simd, x, y, values));
        }
        for ((value, &x), &y) in values.iter_mut().zip(x).zip(y) {
            *value = R::narrow(self.value_outlined(x, y));
        }
    }

    #[inline(always)]
    fn points_by_lanes<S: Simd>(&self, simd: S, x: &[R], y: &[R], values: &mut [R]) {
        let len = Lanes::<S>::LEN;
        let ends = self.knots.map(|knots| knots.end_spans());
        let mut weights = [[Lanes::splat(simd, 0.0); MAX_ORDER]; 2];
        let mut spans = [[0; MAX_LANES]; 2];
        for (step, target) in values.chunks_mut(len).enumerate() {
            for (axis, points) in [x, y].into_iter().enumerate() {
                let (knots, spans, (first, last)) =
                    (&self.knots[axis], &mut spans[axis][..len], ends[axis]);
                let points = Lanes::load_repeating(simd, &points[step * len..]);
                knots.find_spans(points.as_slice(), first..last.max(first) + 1, spans);
                let points = points.clamp(
                    points.constant(knots.domain().0),
                    points.constant(knots.domain().1),
                );
                let (derivative, weights) = (self.derivatives[axis], &mut weights[axis]);
                with_order!(knots.order(), N => knots.lane_weights(spans, points, derivative, &mut weights[..N]), else unreachable!());
                // A highest derivative does not depend on the point, but must pass its NaN on.
                weights[1] = points.times_plus(points.constant(0.0), weights[1]);
            }
            let sum = with_order!(self.knots[1].order(), N => self.contract_lanes::<S, N>(&spans, &weights), else unreachable!());
            sum.store_real(target);
        }
    }

    #[inline(always)]
    fn contract_lanes<S: Simd, const N: usize>(
        &self,
        spans: &[[usize; MAX_LANES]; 2],
        [across, along]: &[[Lanes<S>; MAX_ORDER]; 2],
    ) -> Lanes<S> {
        let (rows, stride) = (self.knots[0].order(), self.knots[1].coefficient_count());
        let mut starts = [0; MAX_LANES];
        for (lane, start) in starts[..Lanes::<S>::LEN].iter_mut().enumerate() {
            *start = (spans[0][lane] + 1 - rows) * stride + spans[1][lane] + 1 - N;
        }
        let zero = along[0].constant(0.0);
        let (mut sum, mut origin) = (zero, zero);
        for (i, weight) in across[..rows].iter().enumerate() {
            let mut windows = [self.coefficients; MAX_LANES];
            for (window, start) in windows[..Lanes::<S>::LEN].iter_mut().zip(starts) {
                *window = &self.coefficients[start + i * stride..][..N];
            }
            let first = zero.gather(&windows, 0);
            let (mut row, base) = if self.derivatives[1] == 0 {
                (along[0] * first, zero)
            } else {
                (zero, first)
            };
            for (j, weight) in along[..N].iter().enumerate().skip(1) {
                row = weight.times_plus(zero.gather(&windows, j) - base, row);
            }
            if i == 0 && self.derivatives[0] > 0 {
                origin = row;
            }
            sum = weight.times_plus(row - origin, sum);
        }
        sum
    }
}
