//! Finds the spans of a vector of points.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::Knots;
use crate::Real;
use crate::simd::{Lanes, Number, Simd};

/// The knots that are compared with all lanes at once, which needs no gather.
pub const SHARED_PROBES: usize = 16;

/// A search among some spans, set up once for many points.
pub struct SpanFinder<'a, R> {
    knots: &'a [R],
    /// A knot, and the bits of the span from which the search goes on if a point has reached it.
    probes: [(f64, f64); SHARED_PROBES],
    /// The number of spans that are still in question after the probes.
    remaining: usize,
}

impl<'a, R: Real> SpanFinder<'a, R> {
    /// `among` must not be empty.
    #[inline(always)]
    pub fn new(knots: &Knots<'a, R>, among: Range<usize>) -> Self {
        let (knots, remaining) = (
            &knots.values()[..among.end],
            among.len().div_ceil(SHARED_PROBES),
        );
        let mut probes = [(0.0, 0.0); SHARED_PROBES];
        for (index, probe) in probes.iter_mut().enumerate() {
            let span = (among.start + index * remaining).min(among.end - remaining);
            *probe = (knots[span].widen(), f64::from_bits(span as u64));
        }
        Self {
            knots,
            probes,
            remaining,
        }
    }

    /// For each lane, the last span that starts at or before `x`, or else the first.
    #[inline(always)]
    pub fn find<S: Simd>(&self, x: Lanes<S>, spans: &mut [usize]) {
        let mut starts = x.constant(self.probes[0].1);
        for &(knot, span) in &self.probes[1..] {
            starts = x.select_at_least(x.constant(knot), x.constant(span), starts);
        }
        for (span, start) in spans.iter_mut().zip(starts.as_slice()) {
            *span = start.to_bits() as usize;
        }
        // The searches advance together, so that their loads overlap.
        let mut remaining = self.remaining;
        while remaining > 1 {
            let half = remaining / 2;
            for (span, &x) in spans.iter_mut().zip(x.as_slice()) {
                *span = select_unpredictable(
                    self.knots[*span + half].widen() <= x,
                    *span + half,
                    *span,
                );
            }
            remaining -= half;
        }
    }
}
