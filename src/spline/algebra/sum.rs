//! Sums of splines on unrelated knots, and degree raising.

use super::operands::{checked_common_domain, common_components, common_knots, common_mode};
use super::parts::Parts;
use super::product::AxisProduct;
use super::product_terms::Terms;
use super::refinement::clamped;
use crate::Result;
use crate::spline::{Knots, MAX_DEGREE, Spline};

impl Parts {
    /// Raises the degree of an axis, as the product with the constant 1, and cuts it to `domain`.
    fn raise(&mut self, axis: usize, by: usize, domain: (f64, f64)) -> Result<()> {
        // In one step the number of terms would grow like a binomial coefficient.
        if by > 1 && self.axes[axis].degree.saturating_add(by) <= MAX_DEGREE {
            return (0..by).try_for_each(|_| self.raise(axis, 1, domain));
        }
        let (old, one) = (
            self.axes[axis].view(),
            clamped(by.min(MAX_DEGREE) + 1, domain, std::iter::empty())?,
        );
        let (factors, degree) = (
            [old, Knots::checked_before(&one, one.len() / 2 - 1)],
            old.degree().saturating_add(by),
        );
        let knots = common_knots(factors, degree, domain)?;
        let map = AxisProduct::new(&Terms::new(
            factors,
            Knots::checked_before(&knots, degree),
            true,
        )?)?;
        self.coefficients.apply(axis, &map.blossoms[0])?;
        self.change(axis, knots, degree, &map.means)
    }
}

impl Spline {
    /// The same spline with the degree of one axis higher by `by`.
    pub fn raised(&self, axis: usize, by: usize) -> Result<Self> {
        self.changed(axis, |parts, knots| parts.raise(axis, by, knots.domain()))
    }

    /// `factor * self + other_factor * other`, where their domains overlap.
    pub fn sum(&self, factor: f64, other: &Self, other_factor: f64) -> Result<Self> {
        common_components(self, other)?;
        crate::error::check_finite("factors", &[factor, other_factor])?;
        let mut both = [Parts::of(self)?, Parts::of(other)?];
        for (index, (a, b)) in self.axes().iter().zip(other.axes()).enumerate() {
            let (degree, domain) = (
                a.order().max(b.order()) - 1,
                checked_common_domain(index, a, b)?,
            );
            for parts in &mut both {
                parts.raise(index, degree - parts.axes[index].degree, domain)?;
                parts.refine(index, common_knots([a.knots(), b.knots()], degree, domain)?)?;
                parts.axes[index].outside = common_mode(a, b, false);
            }
        }
        let [first, second] = both;
        let coefficients = first
            .coefficients
            .combine(second.coefficients, |a, b| factor * a + other_factor * b)?;
        Parts {
            axes: first.axes,
            coefficients,
        }
        .into_spline()
    }
}
