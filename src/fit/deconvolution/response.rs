//! An instrument's response, and its convolution with the pieces of a spline.

use crate::error::invalid;
use crate::linalg::gauss::{self, GaussPoint};
use crate::spline::basis::combine;
use crate::spline::{ANY_ORDER, Curve, Knots, bernstein, known_order, with_order};
use crate::{Result, memory};

/// A response that is zero outside its domain, prepared for signals of one degree.
#[derive(Debug)]
pub struct Response {
    breaks: Vec<f64>,
    /// The Bernstein coefficients of each piece, times the binomials.
    pieces: Vec<f64>,
    order: usize,
    rule: Vec<GaussPoint>,
}

impl Response {
    /// From a spline of one component.
    pub fn new(curve: Curve, signal_degree: usize) -> Result<Self> {
        if curve.components() != 1 {
            invalid!(
                "the response has {} components, not one",
                curve.components()
            );
        }
        let (knots, order) = (curve.knots(), curve.knots().order());
        let binomials = bernstein::binomials::<ANY_ORDER>(order);
        let mut breaks = memory::with_capacity(knots.spans().len() + 1)?;
        let mut pieces = memory::with_capacity(memory::area(knots.spans().len(), order)?)?;
        for span in knots.piece_spans() {
            let piece = knots.piece::<ANY_ORDER>(span, curve.coefficients(0));
            pieces.extend((0..order).map(|i| piece[i] * binomials[i]));
            breaks.push(knots.at(span));
        }
        breaks.push(knots.domain().1);
        Ok(Self {
            breaks,
            pieces,
            order,
            rule: gauss::exact_for(knots.degree() + signal_degree)?,
        })
    }

    /// The ends of the domain.
    pub fn reach(&self) -> (f64, f64) {
        (self.breaks[0], self.breaks[self.breaks.len() - 1])
    }

    /// The numbers that define it.
    pub(super) fn numbers(&self) -> impl Iterator<Item = &f64> {
        self.breaks.iter().chain(&self.pieces)
    }

    /// Sets `moments` to the convolutions at `x` with the Bernstein polynomials of an interval.
    pub(super) fn moments(&self, interval: (f64, f64), x: f64, moments: &mut [f64]) {
        with_order!(moments.len(), N => self.moments_of_order::<N>(interval, x, moments));
    }

    #[inline(always)]
    fn moments_of_order<const N: usize>(
        &self,
        (start, end): (f64, f64),
        x: f64,
        moments: &mut [f64],
    ) {
        let order = known_order::<N>(moments.len());
        // In the response's own variable, so that a narrow one loses nothing far from the origin.
        let (low, high, scale) = (x - end, x - start, (end - start).recip());
        let first = self.breaks[1..].partition_point(|&end| end <= low);
        let pieces = self.pieces[first * self.order..].chunks_exact(self.order);
        let mut sums = [0.0; N];
        for (ends, piece) in self.breaks[first..].windows(2).zip(pieces) {
            if ends[0] >= high {
                break;
            }
            let (from, to) = (ends[0].max(low), ends[1].min(high));
            let (length, own_scale) = (to - from, (ends[1] - ends[0]).recip());
            for point in &self.rule {
                let (after, before) = (length * point.from_start, length * point.from_end);
                let (u, v) = (from - ends[0] + after, ends[1] - to + before);
                let response = bernstein::evaluate(piece, u * own_scale, v * own_scale);
                let (u, v) = ((high - to + before) * scale, (from - low + after) * scale);
                let weight = length * point.weight * response;
                let terms = bernstein::weighted_basis::<f64, N>(order, weight, u, v);
                (0..order).for_each(|i| sums[i] += terms[i]);
            }
        }
        moments.copy_from_slice(&sums[..order]);
    }

    /// The convolution at `x` with a spline of the degree prepared for, which is zero outside its domain.
    pub fn convolve(&self, knots: Knots, coefficients: &[f64], x: f64) -> f64 {
        if !x.is_finite() {
            return if x.is_nan() { x } else { 0.0 };
        }
        let ((near, far), mut moments) = (self.reach(), [0.0; ANY_ORDER]);
        let moments = &mut moments[..knots.order()];
        let spans = knots.span((x - far).next_down())..=knots.span((x - near).next_up());
        let pieces = spans.filter(|&span| !knots.is_empty_span(span));
        pieces.fold(0.0, |sum, span| {
            self.moments((knots.at(span), knots.at(span + 1)), x, moments);
            sum + combine(moments, &knots.piece::<ANY_ORDER>(span, coefficients))
        })
    }
}
