use std::ops::Range;

use crate::simd::last_passing;
use crate::{Error, Precision, Real, Result};

/// The highest degree that a spline may have.
pub const MAX_DEGREE: usize = 127;

/// A knot sequence with a degree.
///
/// The knots should not decrease. Checking that would cost more than evaluating at a point, so it
/// is left to whoever makes them: other knots give meaningless values, but no panic.
#[derive(Clone, Copy, Debug)]
pub struct Knots<'a, R = f64> {
    values: &'a [R],
    degree: usize,
}

impl<'a, R: Real> Knots<'a, R> {
    /// Refuses a degree above [`MAX_DEGREE`], and fewer than `2 * degree + 2` knots.
    #[inline(always)]
    pub(crate) fn new(values: &'a [R], degree: usize) -> Result<Self> {
        if degree > MAX_DEGREE || values.len() < 2 * degree + 2 {
            return Err(unusable(values.len(), degree));
        }
        Ok(Self { values, degree })
    }

    /// For knots that [`new`](Self::new) has accepted.
    #[inline(always)]
    pub(crate) fn checked_before(values: &'a [R], degree: usize) -> Self {
        Self { values, degree }
    }

    /// The knots.
    #[inline(always)]
    pub fn values(&self) -> &'a [R] {
        self.values
    }

    /// One knot.
    #[inline(always)]
    pub(crate) fn at(&self, index: usize) -> f64 {
        self.values[index].widen()
    }

    /// The degree of the pieces.
    #[inline(always)]
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The degree plus one.
    #[inline(always)]
    pub fn order(&self) -> usize {
        self.degree + 1
    }

    /// The number of B-splines.
    #[inline(always)]
    pub fn coefficient_count(&self) -> usize {
        self.values.len() - self.order()
    }

    /// The spans of the domain, empty ones included.
    #[inline(always)]
    pub(crate) fn spans(&self) -> Range<usize> {
        self.degree..self.coefficient_count()
    }

    /// The two ends of the domain.
    #[inline(always)]
    pub fn domain(&self) -> (f64, f64) {
        (self.at(self.degree), self.at(self.coefficient_count()))
    }

    /// `x`, or the nearer end if it is outside the domain.
    #[inline(always)]
    pub(crate) fn clamp(&self, x: f64) -> f64 {
        let (start, end) = self.domain();
        let x = if x < start { start } else { x };
        if x > end { end } else { x }
    }

    /// Whether the span has no length.
    #[inline(always)]
    pub(crate) fn is_empty_span(&self, span: usize) -> bool {
        self.at(span) >= self.at(span + 1)
    }

    /// The last span that starts at or before `x`, or else the first. Only the first and the last
    /// can be empty.
    #[inline(always)]
    pub(crate) fn raw_span(&self, x: f64) -> usize {
        let (point, starts) = (Threshold::new(x), &self.values[self.spans()]);
        self.degree + last_passing(starts, |&knot| point.reaches(knot))
    }

    /// The span whose piece gives the value at `x`: the one to the right of an interior knot, and
    /// the nearest one that is not empty at or beyond an end.
    #[inline(always)]
    pub(crate) fn span(&self, x: f64) -> usize {
        let span = self.raw_span(x);
        if self.is_empty_span(span) {
            self.nearest_piece(span)
        } else {
            span
        }
    }

    /// The spans of the first and the last piece.
    #[inline(always)]
    pub(crate) fn end_spans(&self) -> (usize, usize) {
        let piece = |span| {
            if self.is_empty_span(span) {
                self.nearest_piece(span)
            } else {
                span
            }
        };
        let first = piece(self.degree);
        (first, piece(self.coefficient_count() - 1).max(first))
    }

    #[cold]
    fn nearest_piece(self, span: usize) -> usize {
        let is_piece = |&span: &usize| !self.is_empty_span(span);
        let before = (self.degree..span).rfind(is_piece);
        before
            .or_else(|| self.spans().find(is_piece))
            .unwrap_or(span)
    }

    /// The `2 * (order - 1)` knots that shape the B-splines of that order on `span`. The span's own
    /// ends are the middle two.
    #[inline(always)]
    pub(crate) fn around(&self, span: usize, order: usize) -> &'a [R] {
        &self.values[span + 2 - order..][..2 * (order - 1)]
    }

    /// The knots of a derivative, whose order must not exceed the degree.
    #[inline(always)]
    pub(crate) fn of_derivative(&self, order: usize) -> Self {
        Self {
            values: &self.values[order..self.values.len() - order],
            degree: self.degree - order,
        }
    }
}

/// A point to compare knots with. A search is a chain of loads and comparisons, and as integers
/// those take half as long.
#[derive(Clone, Copy)]
struct Threshold {
    value: f64,
    /// Reverses the order of the magnitudes if the point is negative.
    mask: i64,
    key: i64,
}

impl Threshold {
    #[inline(always)]
    fn new(value: f64) -> Self {
        // Adding zero turns -0 into +0.
        let bits = (value + 0.0).to_bits() as i64;
        let mask = (bits >> 63) & i64::MAX;
        Self {
            value,
            mask,
            key: bits ^ mask,
        }
    }

    /// Whether `knot <= value`.
    #[inline(always)]
    fn reaches<R: Real>(self, knot: R) -> bool {
        if R::IS_SINGLE {
            knot.widen() <= self.value
        } else {
            knot.widen().to_bits() as i64 ^ self.mask <= self.key
        }
    }
}

#[cold]
fn unusable(count: usize, degree: usize) -> Error {
    Error::Invalid(match degree {
        0..=MAX_DEGREE => format!(
            "degree {degree} needs {} knots, not {count}",
            2 * degree + 2
        ),
        _ => format!("degree {degree} is above the limit of {MAX_DEGREE}"),
    })
}

/// The number of whole periods by which `x` is beyond a domain, and its image in `start..end`.
pub fn wrap(x: f64, (start, end): (f64, f64)) -> (f64, f64) {
    if (start..end).contains(&x) {
        return (0.0, x);
    }
    let period = end - start;
    let image = start + (x - start).rem_euclid(period);
    let image = if image >= end { start } else { image };
    (((x - image) / period).round(), image)
}

/// Sets the `degree` knots beyond each end of the domain so that the spacing repeats.
pub fn extend_periodically<R: Real>(knots: &mut [R], degree: usize, precision: Precision) {
    let (start, end) = (degree, knots.len() - degree - 1);
    let period = precision.round(knots[end].widen() - knots[start].widen());
    for step in 1..=degree {
        knots[end + step] = R::narrow(precision.round(knots[start + step].widen() + period));
        knots[start - step] = R::narrow(precision.round(knots[end - step].widen() - period));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spans_are_closed_on_the_left_and_never_empty() {
        let knots = Knots::new(&[0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 2.0], 1).unwrap();
        let spans = [-1.0, 0.0, 0.5, 1.0, 2.0, 3.0].map(|x| knots.span(x));
        assert_eq!(spans, [2, 2, 2, 4, 4, 4]);
        assert_eq!(knots.end_spans(), (2, 4));
    }

    #[test]
    fn the_search_orders_signs_and_zeros_as_numbers() {
        let values = [-3.0, -2.0, -1e-300, -0.0, 0.0, 1e-300, 2.0];
        for (knot, x) in values.iter().flat_map(|&knot| values.map(|x| (knot, x))) {
            assert_eq!(Threshold::new(x).reaches(knot), knot <= x, "{knot} and {x}");
        }
    }
}
