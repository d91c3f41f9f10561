//! The roots and extrema of a spline of one variable.

use super::Spline;
use crate::error::{check_finite_scalar, invalid};
use crate::spline::{Beyond, Curve, calculus};
use crate::{Result, memory};

/// Differences of coefficients within this many rounding errors are no slope.
const ROUNDING_ERRORS: f64 = 16.0;

/// Which way a spline turns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExtremumKind {
    /// From falling to rising.
    Minimum,
    /// From rising to falling.
    Maximum,
}

/// A point where a spline turns.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Extremum {
    /// Where it is.
    pub x: f64,
    /// The spline there.
    pub value: f64,
    /// Which way it turns.
    pub kind: ExtremumKind,
}

impl Spline {
    fn component_curve(&self, component: usize) -> Result<Curve<'_>> {
        let knots = self.as_curve()?.knots();
        if component >= self.components {
            invalid!(
                "component = {component} is not below the number of components, {}",
                self.components
            );
        }
        Curve::new(knots, self.component(component))
    }

    /// The points of the domain at which a component equals `level`, in ascending order. A root on a knot, or a
    /// touch, comes once, and of a level stretch only the ends come. The end of a period is left to its start.
    pub fn roots(&self, component: usize, level: f64) -> Result<Vec<f64>> {
        let curve = self.component_curve(component)?;
        check_finite_scalar("level", level)?;
        let shifted = memory::collected(curve.coefficients(0).iter().map(|value| value - level))?;
        let mut roots = all_roots(Curve::new(curve.knots(), &shifted)?)?;
        let (start, end) = curve.knots().domain();
        if self.axes[0].is_periodic() && roots.last() == Some(&end) {
            roots.pop();
            let is_start = |root: &f64| {
                root - start <= ROUNDING_ERRORS * f64::EPSILON * start.abs().max(end.abs())
            };
            if !roots.first().is_some_and(is_start) {
                roots.insert(0, start);
            }
        }
        Ok(roots)
    }

    /// The points at which a component turns, corners included, in ascending order. The ends of the
    /// domain do not count unless they join, and a plateau is reported at its middle.
    pub fn extrema(&self, component: usize) -> Result<Vec<Extremum>> {
        let curve = self.component_curve(component)?;
        let (knots, (start, end)) = (curve.knots(), curve.knots().domain());
        if knots.degree() == 0 {
            return Ok(Vec::new());
        }
        let slopes = slope_coefficients(curve)?;
        let slope = Curve::new(knots.of_derivative(1), &slopes)?;

        // The slope keeps its sign between its zeros and its jumps.
        let mut cuts = all_roots(slope)?;
        let jumps = knots
            .spans()
            .skip(1)
            .filter(|&span| knots.at(span + 1 - knots.degree()) == knots.at(span));
        jumps
            .map(|span| knots.at(span))
            .chain([start, end])
            .try_for_each(|cut| memory::push(&mut cuts, cut))?;
        cuts.sort_unstable_by(f64::total_cmp);
        let stretches = cuts
            .windows(2)
            .filter(|ends| ends[0] < ends[1])
            .filter_map(|ends| {
                let slope = slope.value(0.5 * ends[0] + 0.5 * ends[1], Beyond::Clamp);
                (slope != 0.0).then_some((ends[0], ends[1], slope > 0.0))
            });
        let period = end - start;
        let wrapped = stretches
            .clone()
            .next()
            .filter(|_| self.axes[0].is_periodic());
        let next = stretches
            .clone()
            .skip(1)
            .chain(wrapped.map(|(from, to, rises)| (from + period, to + period, rises)));

        let mut extrema = Vec::new();
        for ((_, from, rose), (to, _, rises)) in stretches.zip(next) {
            if rose != rises {
                let middle = from + 0.5 * (to - from);
                let x = if middle >= end {
                    start.max(middle - period)
                } else {
                    middle
                };
                let kind = if rose {
                    ExtremumKind::Maximum
                } else {
                    ExtremumKind::Minimum
                };
                memory::push(
                    &mut extrema,
                    Extremum {
                        x,
                        value: curve.value(x, Beyond::Clamp),
                        kind,
                    },
                )?;
            }
        }
        extrema.sort_unstable_by(|a, b| a.x.total_cmp(&b.x));
        Ok(extrema)
    }
}

/// Without the rounding noise that would give a constant stretch turns of its own.
fn slope_coefficients(curve: Curve) -> Result<Vec<f64>> {
    let mut slopes = memory::copied(curve.coefficients(0))?;
    calculus::differentiate(curve.knots(), &mut slopes, 1);
    for (slope, pair) in slopes.iter_mut().zip(curve.coefficients(0).windows(2)) {
        if (pair[1] - pair[0]).abs() <= ROUNDING_ERRORS * f64::EPSILON * pair[0].abs() {
            *slope = 0.0;
        }
    }
    Ok(slopes)
}

fn all_roots(curve: Curve) -> Result<Vec<f64>> {
    let (mut roots, mut outcome) = (Vec::new(), Ok(()));
    curve.for_each_root(|root| {
        if let Err(error) = memory::push(&mut roots, root) {
            outcome = Err(error);
        }
    });
    outcome.map(|()| roots)
}
