//! The derivative of a spline, as a spline.

use super::calculus::differentiate;
use super::{Axis, Layout, Order, Outside, Spline};
use crate::error::invalid;
use crate::{Result, memory};

impl Spline {
    /// The spline differentiated some `times` along an axis. It has that many knots fewer at each
    /// end. No interior knot may be repeated more often than the new order.
    pub fn derivative(&self, index: usize, times: usize) -> Result<Self> {
        let axis = self.axis(index)?;
        let knots = axis.knots();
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

        let layout = Layout::separate(Order::C);
        let mut coefficients = memory::filled(self.coefficient_count(), 0.0)?;
        self.copy_coefficients(layout, &mut coefficients)?;
        let width: usize = self.axes()[index + 1..]
            .iter()
            .map(Axis::coefficient_count)
            .product();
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
        crate::error::check_finite("the derivative's coefficients", &coefficients)?;

        let make = if axis.is_periodic() {
            Axis::periodic
        } else {
            Axis::new
        };
        let mut axes = self
            .axes()
            .iter()
            .map(Axis::try_clone)
            .collect::<Result<Vec<_>>>()?;
        axes[index] = make(
            memory::copied(knots.of_derivative(times).values())?,
            order - 1,
        )?;
        let mut derivative = Self::from_stored(axes, self.components(), coefficients, Order::C)?;
        let outside = match axis.outside() {
            Outside::Clamp if times > 0 => Outside::Zero,
            other => other,
        };
        derivative.set_outside(index, outside)?;
        Ok(derivative)
    }
}
