//! The derivative of a spline, as a spline.

use super::parts::Parts;
use crate::error::invalid;
use crate::spline::calculus::differentiate;
use crate::spline::{Outside, Spline};
use crate::{Result, memory};

impl Spline {
    /// The spline differentiated some `times` along an axis. It has that many knots fewer at each
    /// end. No interior knot may be repeated more often than the new order.
    pub fn derivative(&self, index: usize, times: usize) -> Result<Self> {
        let knots = self.axis(index)?.knots();
        if times > knots.degree() {
            invalid!("times = {times} is above the degree, {}", knots.degree());
        }
        let ((start, end), order) = (knots.domain(), knots.order() - times);
        let is_jump = |run: &&[f64]| run[0] == run[order] && start < run[0] && run[0] < end;
        if let Some(run) = knots
            .values()
            .windows(order + 1)
            .find(is_jump)
            .filter(|_| times > 0)
        {
            invalid!(
                "the knot {:?} occurs more than {order} times, so a lower derivative may jump there",
                run[0]
            );
        }

        let mut parts = Parts::of(self)?;
        let (width, coefficients) = (
            parts.coefficients.inner(index),
            &mut parts.coefficients.values,
        );
        let (old, new) = (knots.coefficient_count(), knots.coefficient_count() - times);
        let slabs = coefficients.len() / (old * width);
        for slab in 0..slabs {
            let from = slab * old * width;
            for taken in 0..times {
                differentiate(knots.of_derivative(taken), &mut coefficients[from..], width);
            }
            coefficients.copy_within(from..from + new * width, slab * new * width);
        }
        coefficients.truncate(slabs * new * width);
        parts.coefficients.shape[index + 1] = new;

        let axis = &mut parts.axes[index];
        axis.knots = memory::copied(knots.of_derivative(times).values())?;
        axis.degree -= times;
        if axis.outside == Outside::Clamp && times > 0 {
            axis.outside = Outside::Zero;
        }
        parts.into_spline()
    }
}
