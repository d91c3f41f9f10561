//! A curve at many points.
//!
//! A run of points in one span streams through that piece's Bernstein form. Other points go a
//! vector at a time through the B-spline recurrence, each lane with its own knots.

use super::span_finder::{SHARED_PROBES, SpanFinder};
use super::{Beyond, Curve, bernstein, with_order};
use crate::Real;
use crate::simd::{Lanes, MAX_LANES, Number, Simd, dispatch};

/// Fewer points do not repay the dispatch.
const FEW_POINTS: usize = 4;
/// The shortest run that repays setting up a piece.
const SHORTEST_RUN: usize = 6;
/// Values converted at a time from single precision.
const BLOCK: usize = 256;

impl<R: Real> Curve<'_, R> {
    /// Evaluates at `points`, in any order, writing the components of each point together. A NaN
    /// point gives NaN. Nothing is allocated.
    ///
    /// # Panics
    /// If `values` is too short.
    pub fn evaluate(&self, points: &[R], beyond: Beyond, values: &mut [R]) {
        let components = self.components;
        let values = &mut values[..points.len() * components];
        if points.len() < FEW_POINTS || components > BLOCK {
            return self.one_by_one(points, beyond, values);
        }
        if let (Some(points), Some(values)) = (R::as_doubles(points), R::as_doubles_mut(values)) {
            return self.evaluate_doubles(points, beyond, values);
        }
        let (mut wide_points, mut wide_values) = ([0.0; BLOCK], [0.0; BLOCK]);
        let count = BLOCK / components;
        for (points, values) in points
            .chunks(count)
            .zip(values.chunks_mut(count * components))
        {
            for (wide, point) in wide_points.iter_mut().zip(points) {
                *wide = point.widen();
            }
            let wide_values = &mut wide_values[..values.len()];
            self.evaluate_doubles(&wide_points[..points.len()], beyond, wide_values);
            R::store(values, wide_values);
        }
    }

    #[inline(never)]
    fn one_by_one<P: Real>(&self, points: &[P], beyond: Beyond, values: &mut [P]) {
        for (x, point) in points.iter().zip(values.chunks_exact_mut(self.components)) {
            self.point(x.widen(), beyond, point);
        }
    }

    fn evaluate_doubles(&self, points: &[f64], beyond: Beyond, values: &mut [f64]) {
        with_order!(self.knots.order(), N => self.batch::<N>(points, beyond, values), else match self.knots.order() {
            1 => self.batch::<1>(points, beyond, values),
            _ => self.one_by_one(points, beyond, values),
        });
    }

    fn batch<const N: usize>(&self, points: &[f64], beyond: Beyond, values: &mut [f64]) {
        dispatch!(|simd| Batch::<_, R, N>::new(simd, *self, beyond).run(points, values));
    }
}

struct Batch<'a, S: Simd, R, const N: usize> {
    simd: S,
    curve: Curve<'a, R>,
    limits: (Lanes<S>, Lanes<S>),
    first_span: usize,
    last_span: usize,
    everywhere: SpanFinder<'a, R>,
}

impl<'a, S: Simd, R: Real, const N: usize> Batch<'a, S, R, N> {
    const LANES: usize = Lanes::<S>::LEN;

    #[inline(always)]
    fn new(simd: S, curve: Curve<'a, R>, beyond: Beyond) -> Self {
        let (low, high) = curve.limits(beyond);
        let (first_span, last_span) = curve.knots.end_spans();
        let limits = (Lanes::splat(simd, low), Lanes::splat(simd, high));
        Self {
            simd,
            curve,
            limits,
            first_span,
            last_span,
            everywhere: SpanFinder::new(&curve.knots, first_span..last_span + 1),
        }
    }

    #[inline(always)]
    fn run(&self, mut points: &[f64], mut values: &mut [f64]) {
        let mut span = self.first_span;
        while !points.is_empty() {
            let x = Lanes::load_repeating(self.simd, points);
            let mut spans = [0; MAX_LANES];
            let spans = &mut spans[..Self::LANES];
            self.locate(x, span, spans);

            let run_end = points.get(SHORTEST_RUN.max(Self::LANES) - 1);
            let (start, end) = self.reach(spans[0], spans[0]);
            let mut done = 0;
            if spans[0] == spans[Self::LANES - 1]
                && run_end.is_some_and(|x| (start..end).contains(x))
            {
                done = self.stream(spans[0], points, values);
            }
            if done == 0 {
                done = Self::LANES.min(points.len());
                self.scattered(x, spans, &mut values[..done * self.curve.components]);
            }
            span = spans[Self::LANES - 1];
            (points, values) = (&points[done..], &mut values[done * self.curve.components..]);
        }
    }

    /// The half-open range of the points that belong to the spans `first..=last`.
    #[inline(always)]
    fn reach(&self, first: usize, last: usize) -> (f64, f64) {
        let knots = &self.curve.knots;
        let start = if first == self.first_span {
            f64::NEG_INFINITY
        } else {
            knots.at(first)
        };
        let end = if last == self.last_span {
            f64::INFINITY
        } else {
            knots.at(last + 1)
        };
        (start, end)
    }

    /// Ordered points are sought just ahead of the `previous` span first.
    #[inline(always)]
    fn locate(&self, x: Lanes<S>, previous: usize, spans: &mut [usize]) {
        let last_nearby = self.last_span.min(previous + SHARED_PROBES - 1);
        let (start, end) = self.reach(previous, last_nearby);
        if x.leading_within(x.constant(start), x.constant(end)) == Self::LANES {
            SpanFinder::new(&self.curve.knots, previous..last_nearby + 1).find(x, spans);
        } else {
            self.everywhere.find(x, spans);
        }
    }

    /// Evaluates the leading points that lie in `span`, and returns how many they are.
    #[inline(always)]
    fn stream(&self, span: usize, points: &[f64], values: &mut [f64]) -> usize {
        let components = self.curve.components;
        if components == 1 {
            return self.stream_component(span, 0, points, values, 1);
        }
        let mut count = 0;
        for component in 0..components {
            count = self.stream_component(
                span,
                component,
                points,
                &mut values[component..],
                components,
            );
        }
        count
    }

    /// The lanes past the end of the run are stored too, and overwritten by the next step.
    #[inline(always)]
    fn stream_component(
        &self,
        span: usize,
        component: usize,
        points: &[f64],
        values: &mut [f64],
        spacing: usize,
    ) -> usize {
        let (simd, knots) = (self.simd, &self.curve.knots);
        let piece = knots.piece::<N>(span, self.curve.coefficients(component));
        let binomials = bernstein::binomials::<N>(N);
        let mut scaled = [Lanes::splat(simd, 0.0); N];
        for i in 0..N {
            scaled[i] = Lanes::splat(simd, piece[i] * binomials[i]);
        }
        let (left, right) = (knots.at(span), knots.at(span + 1));
        let scale = Lanes::splat(simd, (right - left).recip());
        let (left, right) = (Lanes::splat(simd, left), Lanes::splat(simd, right));
        let (start, end) = self.reach(span, span);
        let (start, end) = (Lanes::splat(simd, start), Lanes::splat(simd, end));

        let mut count = 0;
        for vector in points.chunks_exact(Self::LANES) {
            let x = Lanes::load(simd, vector);
            let within = x.leading_within(start, end);
            let x = x.clamp(self.limits.0, self.limits.1);
            let value = bernstein::evaluate(&scaled, (x - left) * scale, (right - x) * scale);
            Self::store(
                Self::with_nans(value, x),
                &mut values[count * spacing..],
                spacing,
            );
            if within < Self::LANES {
                return count + within;
            }
            count += Self::LANES;
        }
        count
    }

    #[inline(always)]
    fn scattered(&self, x: Lanes<S>, spans: &[usize], values: &mut [f64]) {
        let basis =
            self.curve
                .knots
                .lane_weights::<S, N>(spans, x.clamp(self.limits.0, self.limits.1), 0);
        let mut windows = [self.curve.coefficients(0); MAX_LANES];
        for component in 0..self.curve.components {
            let coefficients = self.curve.coefficients(component);
            for (window, &span) in windows.iter_mut().zip(spans) {
                *window = &coefficients[span + 1 - N..][..N];
            }
            let mut sum = x.constant(0.0);
            for (i, value) in basis.into_iter().enumerate() {
                sum = value.times_plus(x.gather(&windows, i), sum);
            }
            Self::store(
                Self::with_nans(sum, x),
                &mut values[component..],
                self.curve.components,
            );
        }
    }

    /// A constant piece does not depend on the point, but must pass its NaN on.
    #[inline(always)]
    fn with_nans(value: Lanes<S>, x: Lanes<S>) -> Lanes<S> {
        let zero = x.constant(0.0);
        if N == 1 {
            value + x.clamp(zero, zero)
        } else {
            value
        }
    }

    /// Stores as many lanes as fit, `spacing` apart.
    #[inline(always)]
    fn store(lanes: Lanes<S>, target: &mut [f64], spacing: usize) {
        if spacing == 1 && target.len() >= Self::LANES {
            return lanes.store(target);
        }
        for (lane, &value) in lanes.as_slice().iter().enumerate() {
            if let Some(slot) = target.get_mut(lane * spacing) {
                *slot = value;
            }
        }
    }
}
