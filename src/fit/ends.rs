use std::ops::Range;

use crate::spline::extend_periodically;
use crate::{Precision, Real};

/// What holds at the two ends of a fitted spline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ends {
    /// The first `start` and the last `end` coefficients are zero, and so are that many
    /// derivatives, the value included. A point at such an end takes no part in the fit.
    Pinned {
        /// The number of conditions at the start.
        start: usize,
        /// The number of conditions at the end.
        end: usize,
    },
    /// The spline repeats. The last point only marks the end of the period.
    Periodic,
}

impl Ends {
    /// No condition at either end.
    pub const FREE: Self = Self::Pinned { start: 0, end: 0 };

    /// Which of `count` points are fitted.
    pub fn active_points(self, count: usize) -> Range<usize> {
        match self {
            Self::Pinned { start, end } => start.min(1)..count - end.min(1),
            Self::Periodic => 0..count - 1,
        }
    }

    /// The coefficients that a fit determines. The others are zero or repeat these.
    #[inline]
    pub fn unknowns(self, coefficient_count: usize, degree: usize) -> Range<usize> {
        match self {
            Self::Pinned { start, end } => start..coefficient_count - end,
            Self::Periodic => 0..coefficient_count - degree,
        }
    }

    /// How many derivatives, not counting the value, are pinned at each end.
    pub fn pinned_derivatives(self) -> (usize, usize) {
        match self {
            Self::Pinned { start, end } => (start.saturating_sub(1), end.saturating_sub(1)),
            Self::Periodic => (0, 0),
        }
    }

    /// The number of knots at which there are as many unknowns as fitted points.
    pub fn interpolating_knot_count(self, points: usize, degree: usize) -> usize {
        let (start, end) = self.pinned_derivatives();
        match self {
            Self::Pinned { .. } => points + degree + 1 + start + end,
            Self::Periodic => points + 2 * degree,
        }
    }

    /// Writes the `degree + 1` outer knots at each end of `knots`.
    pub fn set_boundary_knots<R: Real>(
        self,
        knots: &mut [R],
        degree: usize,
        domain: (f64, f64),
        precision: Precision,
    ) {
        let last = knots.len() - degree - 1;
        knots[..=degree].fill(R::narrow(domain.0));
        knots[last..].fill(R::narrow(domain.1));
        if self == Self::Periodic {
            extend_periodically(knots, degree, precision);
        }
    }
}
