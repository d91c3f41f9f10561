//! A surface at scattered points, a vector of them at a time.

use super::Surface;
use crate::Real;
use crate::simd::{Lanes, MAX_LANES, Number, Simd, add_multiple, dispatch};
use crate::spline::span_finder::SpanFinder;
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
        let orders = self.knots.map(|knots| knots.order());
        let finders = self
            .knots
            .map(|knots| SpanFinder::new(&knots, knots.end_spans().0..knots.end_spans().1 + 1));
        let mut weights = [[Lanes::splat(simd, 0.0); MAX_ORDER]; 2];
        let mut spans = [[0; MAX_LANES]; 2];
        for (step, target) in values.chunks_mut(len).enumerate() {
            for (axis, points) in [x, y].into_iter().enumerate() {
                let (knots, spans, weights) = (
                    &self.knots[axis],
                    &mut spans[axis][..len],
                    &mut weights[axis],
                );
                let points = Lanes::load_repeating(simd, &points[step * len..]);
                finders[axis].find(points, spans);
                let points = points.clamp(
                    points.constant(knots.domain().0),
                    points.constant(knots.domain().1),
                );
                match (orders[axis], self.derivatives[axis]) {
                    (4, 0) => {
                        weights[..4].copy_from_slice(&knots.lane_weights::<S, 4>(spans, points, 0))
                    }
                    (order, derivative) => {
                        with_order!(order, N => weights[..N].copy_from_slice(&knots.lane_weights::<S, N>(spans, points, derivative)), else unreachable!());
                        // A highest derivative does not depend on the point, but must pass its NaN on.
                        weights[1] = points.times_plus(points.constant(0.0), weights[1]);
                    }
                }
            }
            let sum = match (orders, self.derivatives) {
                ([4, 4], [0, 0]) => self.contract_lanes::<S, 4, false>(simd, 4, &spans, &weights),
                ([rows, columns], _) => {
                    with_order!(columns, N => self.contract_lanes::<S, N, true>(simd, rows, &spans, &weights), else unreachable!())
                }
            };
            sum.store_real(target);
        }
    }

    #[inline(always)]
    fn contract_lanes<S: Simd, const N: usize, const DIFFERENCES: bool>(
        &self,
        simd: S,
        rows: usize,
        spans: &[[usize; MAX_LANES]; 2],
        [across, along]: &[[Lanes<S>; MAX_ORDER]; 2],
    ) -> Lanes<S> {
        let stride = self.knots[1].coefficient_count();
        let zero = along[0].constant(0.0);
        // Each point blends its rows of coefficients whole, and then the lanes sum along them.
        let mut lines = [[0.0; N]; MAX_LANES];
        for (lane, line) in lines[..Lanes::<S>::LEN].iter_mut().enumerate() {
            let start = (spans[0][lane] + 1 - rows) * stride + spans[1][lane] + 1 - N;
            let first = &self.coefficients[start..][..N];
            for (i, weights) in across[..rows].iter().enumerate() {
                let (given, mut row) = (&self.coefficients[start + i * stride..][..N], [0.0; N]);
                for j in 0..N {
                    row[j] = given[j].widen();
                    if DIFFERENCES && self.derivatives[0] > 0 {
                        row[j] -= first[j].widen();
                    }
                }
                let base = if DIFFERENCES && self.derivatives[1] > 0 {
                    row[0]
                } else {
                    0.0
                };
                for value in &mut row {
                    *value -= base;
                }
                *line = add_multiple::<S, N>(*line, weights.as_slice()[lane], &row);
            }
        }
        let mut sum = zero;
        for (j, weight) in along[..N].iter().enumerate() {
            sum = weight.times_plus(
                Lanes::from_fn(
                    simd,
                    #[inline(always)]
                    |lane| lines[lane][j],
                ),
                sum,
            );
        }
        sum
    }
}
