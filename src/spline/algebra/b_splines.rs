//! The B-splines of a knot sequence, each on its whole support.

use std::ops::Range;

use crate::error::{check_ascending, invalid};
use crate::spline::{Axis, Knots, Layout, MAX_DEGREE, Outside, Spline};
use crate::{Result, memory};

/// The `n - degree - 1` B-splines on `n` knots, however few. Unlike a spline's, their domain runs
/// from the first knot to the last.
#[derive(Debug)]
pub struct BSplines {
    /// With each end repeated until it is clamped.
    padded: Vec<f64>,
    degree: usize,
    /// The caller's B-splines among those of the padded knots.
    pub(super) own: Range<usize>,
}

/// Refuses knots out of order, and one that stands more often than `order`.
pub(super) fn check_multiplicities(knots: &[f64], order: usize) -> Result<()> {
    check_ascending("knots", knots)?;
    match crate::simd::scan::position_in_pair(
        knots,
        knots.get(order..).unwrap_or_default(),
        |a, b| a == b,
    ) {
        Some(i) => invalid!(
            "knots[{}] = {:?} stands more often than the order, {order}",
            i + order,
            knots[i]
        ),
        None => Ok(()),
    }
}

impl BSplines {
    /// Copies and checks the knots.
    pub fn new(knots: &[f64], degree: usize) -> Result<Self> {
        if degree > MAX_DEGREE || knots.len() < degree + 2 {
            invalid!(
                "{} knots carry no B-spline of degree {degree}, or that is above {MAX_DEGREE}",
                knots.len()
            );
        }
        check_multiplicities(knots, degree + 1)?;
        let (first, last) = (knots[0], knots[knots.len() - 1]);
        let missing = [
            knots.partition_point(|&knot| knot == first),
            knots.len() - knots.partition_point(|&knot| knot < last),
        ]
        .map(|count| degree + 1 - count);
        let mut padded = memory::with_capacity(knots.len() + missing[0] + missing[1])?;
        padded.resize(missing[0], first);
        padded.extend_from_slice(knots);
        padded.resize(padded.len() + missing[1], last);
        Ok(Self {
            padded,
            degree,
            own: missing[0]..missing[0] + knots.len() - degree - 1,
        })
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.own.len()
    }

    /// The degree plus one.
    pub fn order(&self) -> usize {
        self.degree + 1
    }

    pub(super) fn padded(&self) -> Knots<'_> {
        Knots::checked_before(&self.padded, self.degree)
    }

    /// The caller's index of a B-spline of the padded knots, if it has one.
    #[inline]
    pub(super) fn own_index(&self, padded_index: usize) -> Option<usize> {
        self.own
            .contains(&padded_index)
            .then(|| padded_index - self.own.start)
    }

    /// The knots of one B-spline.
    pub(super) fn support(&self, index: usize) -> &[f64] {
        &self.padded[self.own.start + index..][..self.order() + 1]
    }

    /// Their combination with these coefficients, which is zero outside the knots.
    pub fn spline(&self, coefficients: &[f64]) -> Result<Spline> {
        crate::error::check_finite("coefficients", coefficients)?;
        if coefficients.len() != self.count() {
            invalid!(
                "there are {} B-splines, but {} coefficients",
                self.count(),
                coefficients.len()
            );
        }
        let mut padded = memory::filled(self.padded().coefficient_count(), 0.0)?;
        padded[self.own.clone()].copy_from_slice(coefficients);
        let mut spline = Spline::new(
            vec![Axis::new(memory::copied(&self.padded)?, self.degree)?],
            1,
            &padded,
            Layout::C,
        )?;
        spline.set_outside(0, Outside::Zero)?;
        Ok(spline)
    }
}
