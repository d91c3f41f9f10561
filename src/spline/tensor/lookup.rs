//! Finds a point's span in constant time, unless the knots are very uneven.

use crate::spline::Knots;
use crate::{Result, memory};

/// With this many buckets for each span, few hold more than one knot even if the knots are random.
const BUCKETS_PER_SPAN: usize = 4;
/// Beyond this many spans, cache misses cost more than a short search, so buckets are fewer.
const MANY_SPANS: usize = 1 << 15;
/// Adding this leaves a small number's nearest integer in the low bits.
const ROUNDER: f64 = (1u64 << 52) as f64;

/// Equal buckets over the domain, each with the first span that can hold its points.
#[derive(Debug, Default)]
pub struct Lookup {
    start: f64,
    /// The greatest number below the end of the domain.
    last_inside: f64,
    scale: f64,
    /// Counted from the first span. One that does not fit is cut down, which is still a lower bound.
    first_spans: Vec<u32>,
}

impl Lookup {
    pub fn new(knots: Knots) -> Result<Self> {
        let ((start, end), spans) = (knots.domain(), knots.spans());
        let buckets = if spans.len() > MANY_SPANS {
            spans.len().min(1 << 30)
        } else {
            BUCKETS_PER_SPAN * spans.len()
        };
        let scale = buckets as f64 / (end - start);
        let mut lookup = Self {
            start,
            last_inside: end.next_down(),
            scale: if scale.is_finite() { scale } else { 0.0 },
            first_spans: Vec::new(),
        };

        // Knots are counted by the very function that sorts points, so rounding cannot part them.
        let mut first_spans = memory::filled(buckets + 2, 0u32)?;
        for (count, &knot) in (1usize..).zip(&knots.values()[spans.start + 1..spans.end]) {
            first_spans[lookup.bucket(knot) + 1] = count.try_into().unwrap_or(u32::MAX);
        }
        let mut most = 0;
        for slot in &mut first_spans {
            most = most.max(*slot);
            *slot = most;
        }
        lookup.first_spans = first_spans;
        Ok(lookup)
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            first_spans: memory::copied(&self.first_spans)?,
            ..*self
        })
    }

    pub fn memory(&self) -> usize {
        self.first_spans.capacity() * size_of::<u32>()
    }

    #[inline(always)]
    fn bucket(&self, x: f64) -> usize {
        ((x - self.start) * self.scale + ROUNDER).to_bits() as u32 as usize
    }

    /// The index, from the first span, of the piece for `x`, which must not be NaN. `breaks` are the
    /// knots of the domain.
    #[inline(always)]
    pub fn piece(&self, breaks: &[f64], x: f64) -> usize {
        let x = if x > self.start { x } else { self.start };
        let x = if x < self.last_inside {
            x
        } else {
            self.last_inside
        };
        let bucket = self.bucket(x);
        let mut piece = self.first_spans[bucket] as usize;
        piece += usize::from(breaks[piece + 1] <= x);
        if breaks[piece + 1] <= x {
            self.search(breaks, bucket, piece, x)
        } else {
            piece
        }
    }

    #[inline(never)]
    fn search(&self, breaks: &[f64], bucket: usize, first: usize, x: f64) -> usize {
        let last = match self.first_spans[bucket + 1] {
            u32::MAX => breaks.len() - 2,
            last => last as usize,
        };
        first + breaks[first + 1..last + 1].partition_point(|&knot| knot <= x)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_bisection_on_clustered_and_repeated_knots() {
        let mut values: Vec<f64> = (0..60)
            .map(|i| 0.5f64.powi(i / 2))
            .chain([0.0, 0.0, 0.0, 1.0, 0.7])
            .collect();
        values.sort_by(f64::total_cmp);
        let knots = Knots::new(&values, 1).unwrap();
        let lookup = Lookup::new(knots).unwrap();
        for x in values.iter().flat_map(|&knot| {
            [
                knot.next_down(),
                knot,
                knot.next_up(),
                0.9 * knot,
                -1.0,
                2.0,
            ]
        }) {
            assert_eq!(
                1 + lookup.piece(&values[1..values.len() - 1], x),
                knots.span(x),
                "at {x}"
            );
        }
    }
}
