//! Integrals of B-splines, alone and against a function, by Gauss rules on each piece.

use super::BSplines;
use crate::error::invalid;
use crate::linalg::gauss::{self, GaussPoint};
use crate::spline::{Knots, MAX_DEGREE, basis};
use crate::{Result, memory};

/// About this many points go to a function at a time.
const BATCH: usize = 1024;

/// Two limits in ascending order, cut to a domain, and the sign of the integral between them.
pub(super) fn oriented(
    (from, to): (f64, f64),
    (start, end): (f64, f64),
) -> Result<((f64, f64), f64)> {
    if from.is_nan() || to.is_nan() {
        invalid!("the limits {from:?} and {to:?} must be numbers");
    }
    let (low, high) = (from.min(to).max(start), from.max(to).min(end));
    Ok(((low, high.max(low)), if from <= to { 1.0 } else { -1.0 }))
}

impl Knots<'_> {
    /// The part of each span that lies between two limits, where that is not empty.
    pub(super) fn pieces_within(
        &self,
        (low, high): (f64, f64),
    ) -> impl Iterator<Item = (usize, f64, f64)> {
        let cut = move |span: usize| (span, self.at(span).max(low), self.at(span + 1).min(high));
        (self.span(low)..=self.span(high))
            .map(cut)
            .filter(|(_, left, right)| left < right)
    }

    /// The B-splines of `span` at a point of a rule on `left..right`. Measuring from `left` keeps the
    /// point exact where neighbouring knots differ in their last bits.
    #[inline]
    pub(super) fn at_gauss_point(
        &self,
        (span, left, right): (usize, f64, f64),
        point: &GaussPoint,
        values: &mut [f64],
    ) {
        let knots = self.around(span, values.len());
        basis::fill_values(
            values,
            |i| knots[i] - left,
            point.from_start * (right - left),
        );
    }

    /// Calls `add(index, part)` with parts of the integral of each B-spline between two limits, which
    /// are cut to the domain. No parts cancel, so even the shortest range keeps full precision.
    pub(crate) fn accurate_integrals(
        &self,
        limits: (f64, f64),
        mut add: impl FnMut(usize, f64),
    ) -> Result<()> {
        let (((low, high), sign), order) = (oriented(limits, self.domain())?, self.order());
        let (first, last) = (self.span(low), self.span(high));
        let is_whole = |index: usize| low <= self.at(index) && self.at(index + order) <= high;
        for index in (first + 1 - order..=last).filter(|&index| is_whole(index)) {
            add(
                index,
                sign * (self.at(index + order) - self.at(index)) / order as f64,
            );
        }
        let (rule, mut values) = (gauss::exact_for(order - 1)?, [0.0; MAX_DEGREE + 1]);
        for piece in self
            .pieces_within((low, high))
            .filter(|&(span, ..)| span < first + order || span + order > last)
        {
            for point in &rule {
                self.at_gauss_point(piece, point, &mut values[..order]);
                let terms = (piece.0 + 1 - order..)
                    .zip(&values[..order])
                    .filter(|&(index, _)| !is_whole(index));
                terms.for_each(|(index, value)| {
                    add(index, sign * point.weight * (piece.2 - piece.1) * value)
                });
            }
        }
        Ok(())
    }

    /// The integral of each B-spline times a function, by a rule of `points` points on each piece.
    pub(crate) fn moments(
        &self,
        limits: (f64, f64),
        points: usize,
        mut function: impl FnMut(&[f64], &mut [f64]) -> Result<()>,
    ) -> Result<Vec<f64>> {
        let ((limits, sign), rule, order) = (
            oriented(limits, self.domain())?,
            gauss::legendre(points)?,
            self.order(),
        );
        let (mut moments, mut basis) = (
            memory::filled(self.coefficient_count(), 0.0)?,
            [0.0; MAX_DEGREE + 1],
        );
        let mut pieces = self.pieces_within(limits).peekable();
        while pieces.peek().is_some() {
            let batch: Vec<_> = pieces.by_ref().take(BATCH.div_ceil(points)).collect();
            let nodes = || {
                batch
                    .iter()
                    .flat_map(|&piece| rule.iter().map(move |point| (piece, point)))
            };
            let x: Vec<f64> = nodes()
                .map(|((_, left, right), point)| left + point.from_start * (right - left))
                .collect();
            let mut values = vec![0.0; x.len()];
            function(&x, &mut values)?;
            for ((piece, point), value) in nodes().zip(values) {
                self.at_gauss_point(piece, point, &mut basis[..order]);
                let factor = sign * point.weight * (piece.2 - piece.1) * value;
                moments[piece.0 + 1 - order..]
                    .iter_mut()
                    .zip(&basis[..order])
                    .for_each(|(moment, basis)| *moment += factor * basis);
            }
        }
        Ok(moments)
    }
}

impl BSplines {
    /// The integral of each between two limits.
    pub fn integrals(&self, limits: (f64, f64)) -> Result<Vec<f64>> {
        let mut integrals = memory::filled(self.count(), 0.0)?;
        self.padded().accurate_integrals(limits, |index, part| {
            self.own_index(index)
                .into_iter()
                .for_each(|own| integrals[own] += part)
        })?;
        Ok(integrals)
    }

    /// The integral of each B-spline times a function, by a Gauss rule of so many points on each piece.
    pub fn moments(
        &self,
        limits: (f64, f64),
        points: usize,
        function: impl FnMut(&[f64], &mut [f64]) -> Result<()>,
    ) -> Result<Vec<f64>> {
        let mut indices = (0..).map(|index| self.own_index(index));
        let mut moments = self.padded().moments(limits, points, function)?;
        moments.retain(|_| indices.next().flatten().is_some());
        Ok(moments)
    }

    /// The nodes and weights of the Gauss rule whose weight function is the first B-spline, scaled to
    /// integrate to 1. It is exact to degree `2 * count - 1`.
    pub fn gauss_rule(&self, count: usize) -> Result<Vec<(f64, f64)>> {
        if !(1..=gauss::MAX_POINTS / 2).contains(&count) {
            invalid!(
                "the rule may have 1 to {} points, not {count}",
                gauss::MAX_POINTS / 2
            );
        }
        let single = Self::new(self.support(0), self.order() - 1)?;
        let (knots, order) = (single.padded(), self.order());
        let ((start, end), rule) = (knots.domain(), gauss::exact_for(order + 2 * count)?);
        let (middle, length) = (0.5 * start + 0.5 * end, end - start);
        let (mut points, mut masses, mut values) = (Vec::new(), Vec::new(), [0.0; MAX_DEGREE + 1]);
        for piece @ (span, left, right) in knots.pieces_within((start, end)) {
            let own = (span + 1 - order..)
                .position(|index| single.own_index(index).is_some())
                .unwrap_or(0);
            for point in &rule {
                knots.at_gauss_point(piece, point, &mut values[..order]);
                points.push((left - middle + point.from_start * (right - left)) / length);
                masses.push(point.weight * (right - left) / length * order as f64 * values[own]);
            }
        }
        let mut rule = gauss::for_measure(&points, &masses, count)?;
        rule.iter_mut()
            .for_each(|(node, _)| *node = middle + length * *node);
        Ok(rule)
    }
}
