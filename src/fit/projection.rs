//! The spline closest to a function, in the integral of the squared difference.

use super::Samples;
use super::series::{check_basis, fitted_spline, free_system};
use crate::error::invalid;
use crate::linalg::gauss;
use crate::spline::{Axis, Spline};
use crate::{Result, memory};

/// The closest spline on an axis, and the root of that integral. Integrals use Gauss rules of
/// `rule_points` on each piece; `function(x, values)` is called once, for all of them.
///
/// The rule is exact for products of B-splines, so least squares at its points solves the Gram
/// system without forming it.
pub fn project(
    axis: &Axis,
    rule_points: usize,
    function: impl FnOnce(&[f64], &mut [f64]) -> Result<()>,
) -> Result<(Spline, f64)> {
    let knots = axis.knots();
    check_basis(knots)?;
    if rule_points < knots.order() {
        invalid!(
            "{rule_points} points on each piece are fewer than the order, {}",
            knots.order()
        );
    }
    let rule = gauss::legendre(rule_points)?;
    let count = memory::area(knots.piece_spans().count(), rule_points)?;
    let (mut x, mut weights) = (memory::with_capacity(count)?, memory::with_capacity(count)?);
    for span in knots.piece_spans() {
        let (start, length) = (knots.at(span), knots.at(span + 1) - knots.at(span));
        x.extend(rule.iter().map(|point| start + length * point.from_start));
        weights.extend(rule.iter().map(|point| (length * point.weight).sqrt()));
    }
    let mut y = memory::filled(count, 0.0)?;
    function(&x, &mut y)?;
    let samples = Samples {
        x: &x,
        y: &y,
        weights: &weights,
        components: 1,
    };
    let mut system = free_system(samples, knots)?;
    let distance = system.fit_least_squares()?.sqrt();
    Ok((fitted_spline(knots, system.coefficients())?, distance))
}
