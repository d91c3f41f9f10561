//! Least-squares and penalised fits of one data set, on knots that can change.

use super::partition::{Partition, add_data_rows, residuals};
use super::summary::Summariser;
use super::{Ends, Factor, Samples};
use crate::linalg::BandedQr;
use crate::memory::{Buffer, Scratch, area};
use crate::spline::{Knots, with_order};
use crate::{Real, Result};

/// The state of a fit. Once an interval's points are summarised, fits and residual sums cost the
/// same however many points it has.
pub struct CurveSystem<'a, R = f64> {
    data: Partition<'a, R>,
    summariser: Summariser<'a>,
    least_squares: Factor<'a>,
    penalised: Factor<'a>,
    coefficients: Buffer<'a>,
}

impl<'a, R: Real> CurveSystem<'a, R> {
    /// A system without knots yet. The samples must lie in `domain`. Room for `expected_knots` is
    /// taken from `scratch`, as far as that goes.
    pub fn new(
        samples: Samples<'a, R>,
        degree: usize,
        ends: Ends,
        domain: (f64, f64),
        expected_knots: usize,
        scratch: &mut Scratch<'a>,
    ) -> Self {
        let (sides, count) = (
            samples.components,
            expected_knots.saturating_sub(degree + 1),
        );
        let (knots, coefficients) = (
            scratch.take(expected_knots),
            scratch.take(count.saturating_mul(sides)),
        );
        Self {
            data: Partition::new(samples, degree, ends, domain, knots),
            coefficients,
            least_squares: Factor::new(ends, degree, (degree + 1, sides), count, scratch),
            penalised: Factor::new(ends, degree, (degree + 2, sides), count, scratch),
            summariser: Summariser::new(&samples, degree + 1, scratch),
        }
    }

    /// The data.
    pub fn samples(&self) -> Samples<'a, R> {
        self.data.samples
    }

    /// The degree of the spline.
    pub fn degree(&self) -> usize {
        self.data.degree
    }

    /// The conditions at its ends.
    pub fn ends(&self) -> Ends {
        self.data.ends
    }

    /// All the current knots.
    pub fn knots(&self) -> Knots<'_> {
        self.data.knots()
    }

    /// The coefficients of the latest fit, those of each component together.
    pub fn coefficients(&self) -> &[f64] {
        &self.coefficients
    }

    /// The latest least-squares factor, and the coefficients, for a caller that solves it in
    /// another way.
    pub fn factor_and_coefficients(&mut self) -> (Knots<'_>, &Factor<'a>, &mut [f64]) {
        (
            self.data.knots(),
            &self.least_squares,
            &mut self.coefficients,
        )
    }

    /// Replaces the knots by these, in ascending order, and the boundary knots.
    pub fn set_interior_knots(
        &mut self,
        interior: impl ExactSizeIterator<Item = f64>,
    ) -> Result<()> {
        let data = &mut self.data;
        let (degree, count) = (data.degree, interior.len());
        let knots = data.knots.resize(count + 2 * degree + 2)?;
        for (slot, knot) in knots[degree + 1..].iter_mut().zip(interior) {
            *slot = knot;
        }
        data.ends
            .set_boundary_knots(knots, degree, data.domain, R::PRECISION);
        Ok(())
    }

    /// Replaces all the knots, the boundary knots included.
    pub fn set_knots(&mut self, knots: &[R]) -> Result<()> {
        let own = self.data.knots.resize(knots.len())?;
        own.iter_mut()
            .zip(knots)
            .for_each(|(slot, knot)| *slot = knot.widen());
        Knots::new(own, self.data.degree).map(drop)
    }

    /// Fits by least squares on the current knots, and returns the weighted residual sum.
    pub fn fit_least_squares(&mut self) -> Result<f64> {
        self.data.divide(&mut self.summariser)?;
        let count = self.data.knots().coefficient_count();
        self.coefficients
            .resize(area(count, self.data.samples.components)?)?;
        self.least_squares.reset(count)?;
        let (data, factor) = (&self.data, &mut self.least_squares);
        let unexplained = with_order!(data.degree + 1, N => add_data_rows::<R, N>(data, factor));
        factor.solve(&mut self.coefficients);

        let is_square = factor.triangle().shape().columns
            == data.ends.active_points(data.samples.x.len()).len();
        Ok(if is_square {
            0.0
        } else {
            unexplained + factor.triangle().residual()
        })
    }

    /// A smoothing parameter at which data and penalty weigh about the same, from the latest
    /// least-squares fit.
    pub fn balanced_parameter(&self) -> f64 {
        self.least_squares.triangle().balanced_parameter()
    }

    /// On the knots of the latest least-squares fit, minimises the residual sum plus the squared
    /// [jumps](Knots::jumps) over `parameter²`, and returns the residual sum.
    pub fn fit_penalised(&mut self, parameter: f64) -> Result<f64> {
        self.penalised
            .penalise(&self.least_squares, self.data.knots(), parameter)?;
        self.penalised.solve(&mut self.coefficients);
        Ok(self.residual())
    }

    /// The triangles of the latest least-squares fit and of the latest penalised one.
    pub fn triangles(&self) -> (&BandedQr<'a>, &BandedQr<'a>) {
        (self.least_squares.triangle(), self.penalised.triangle())
    }

    /// The weighted residual sum of the current coefficients.
    pub fn residual(&self) -> f64 {
        let mut sum = 0.0;
        self.for_each_residual(&mut |first, rest| sum += first + rest);
        sum
    }

    /// Divides the residual sum among the intervals. A point on a knot gives half to each side,
    /// but the first point of a period counts in full at both ends.
    pub fn residual_shares(&self, shares: &mut Vec<f64>) -> Result<()> {
        shares.clear();
        shares.try_reserve(self.data.knots.len().max(16))?;
        let mut seam = 0.0;
        self.for_each_residual(&mut |first, rest| match shares.last_mut() {
            Some(previous) => {
                *previous += 0.5 * first;
                shares.push(0.5 * first + rest);
            }
            None => {
                seam = first;
                shares.push(first + rest);
            }
        });
        if let (Ends::Periodic, Some(last)) = (self.data.ends, shares.last_mut()) {
            *last += seam;
        }
        Ok(())
    }

    fn for_each_residual(&self, visit: &mut dyn FnMut(f64, f64)) {
        with_order!(self.data.degree + 1, N => residuals::<R, N>(&self.data, &self.coefficients, visit));
    }
}
