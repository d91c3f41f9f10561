//! Fits in the L1 and maximum norms, with bounds on the spline and its derivatives.

use super::series::{Series, fitted_spline, free_system};
use crate::error::{check_finite_scalar, invalid};
use crate::linalg::banded_lp::{BandedProgramme, Cost};
use crate::spline::basis::combine;
use crate::spline::{ANY_ORDER, Axis, Beyond, Curve, Knots, Spline};
use crate::{Error, Result, memory};

/// The programme's unit is at least this share of the coefficients, so that their rounding errors
/// stay below its tolerances.
const LEAST_UNIT: f64 = 1e-4;
/// In the search for a spline that meets the conditions, the price of a coefficient's size.
const ANCHOR: f64 = 1e-10;
/// Conditions that cannot be met more closely than this, in the programme's unit, are infeasible.
const INFEASIBLE: f64 = 1e-9;

/// What a fit minimises.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Norm {
    /// The sum of the sizes of the weighted residuals.
    L1,
    /// The largest of them.
    Maximum,
}

/// Limits on a derivative, at a point or throughout an interval.
///
/// On an interval the limits apply to the derivative's Bernstein coefficients on each piece. That is
/// exact if the derivative is linear or constant there, and a little stricter than need be otherwise.
#[derive(Clone, Copy, Debug)]
pub struct Condition {
    /// Its order: 1 for a monotone fit, and 2 for a convex or concave one.
    pub derivative: usize,
    /// The two ends, which may be equal.
    pub interval: (f64, f64),
    /// The least and the greatest value, either of which may be infinite.
    pub limits: (f64, f64),
}

/// `band · coefficients[first..] <= limit`, where the largest entry has size 1.
struct Inequality {
    condition: usize,
    first: usize,
    band: Vec<f64>,
    limit: f64,
}

impl Inequality {
    fn slack(&self, coefficients: &[f64]) -> f64 {
        self.limit - combine(&self.band, &coefficients[self.first..])
    }
}

impl Condition {
    fn check(&self, index: usize, knots: Knots) -> Result<()> {
        let ((from, to), (lower, upper)) = (self.interval, self.limits);
        if self.derivative > knots.degree() {
            invalid!(
                "condition {index}: the derivative {} is above the degree",
                self.derivative
            );
        }
        for end in [from, to] {
            check_finite_scalar(format_args!("condition {index}: the end"), end)?;
            knots.check_inside(format_args!("condition {index}: the end"), end)?;
        }
        if from > to {
            invalid!("condition {index}: the interval {from:?}..{to:?} is reversed");
        }
        if lower.is_nan() || upper.is_nan() {
            return Err(Error::NotFinite(format!(
                "condition {index}: a limit is NaN"
            )));
        }
        if lower > upper || lower == f64::INFINITY || upper == f64::NEG_INFINITY {
            return Err(Error::Infeasible(format!(
                "condition {index}: no value lies in {lower:?}..{upper:?}"
            )));
        }
        Ok(())
    }

    fn add_inequalities(
        &self,
        index: usize,
        knots: Knots,
        all: &mut Vec<Inequality>,
    ) -> Result<()> {
        let ((from, to), order) = (self.interval, knots.order());
        let first_span = knots.span(from);
        for span in first_span..=knots.span(to) {
            let (start, end) = (from.max(knots.at(span)), to.min(knots.at(span + 1)));
            if start >= end && span > first_span {
                continue;
            }
            let count = if start < end {
                order - self.derivative
            } else {
                1
            };
            for ends_used in 0..count {
                let mut band = [0.0; ANY_ORDER];
                for (column, entry) in band[..order].iter_mut().enumerate() {
                    let mut unit = [0.0; ANY_ORDER];
                    unit[column] = 1.0;
                    knots.differentiate_piece(span, self.derivative, &mut unit[..order]);
                    let argument = |level| if level < ends_used { end } else { start };
                    *entry = knots.blossom(span, &mut unit[..order - self.derivative], argument);
                }
                let size = largest(band.iter().copied());
                for (limit, scale) in [(self.limits.0, -size), (self.limits.1, size)] {
                    if limit.abs() < f64::MAX && (limit / scale).is_finite() {
                        let inequality = Inequality {
                            condition: index,
                            first: span + 1 - order,
                            band: memory::collected(
                                band[..order].iter().map(|entry| entry / scale),
                            )?,
                            limit: limit / scale,
                        };
                        memory::push(all, inequality)?;
                    }
                }
            }
        }
        Ok(())
    }
}

fn largest(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(0.0, |most, value| most.max(value.abs()))
}

fn residuals<'a>(series: &'a Series, curve: Curve<'a>) -> impl Iterator<Item = f64> {
    let points = series.x.iter().zip(&series.y).zip(&series.weights);
    points.map(move |((&x, y), weight)| weight * (y - curve.value(x, Beyond::Clamp)))
}

/// The best spline on an axis among those that meet the conditions, and the norm of its residuals.
pub fn fit(
    axis: &Axis,
    (x, y, weights): (&[f64], &[f64], Option<&[f64]>),
    norm: Norm,
    conditions: &[Condition],
) -> Result<(Spline, f64)> {
    let knots = axis.knots();
    let series = Series::new(x, y, weights, knots)?;
    let mut inequalities = Vec::new();
    for (index, condition) in conditions.iter().enumerate() {
        condition.check(index, knots)?;
        condition.add_inequalities(index, knots, &mut inequalities)?;
    }

    // The unknowns are changes to the least-squares fit, so an offset in the data costs no accuracy.
    let mut system = free_system(series.samples(), knots)?;
    system.fit_least_squares()?;
    let mut coefficients = memory::copied(system.coefficients())?;
    let start = Curve::new(knots, system.coefficients())?;
    let heaviest = largest(series.weights.iter().copied());
    let violations = inequalities
        .iter()
        .map(|row| row.slack(&coefficients).min(0.0));
    let unit = (largest(residuals(&series, start)) / heaviest)
        .max(largest(violations))
        .max(LEAST_UNIT * largest(coefficients.iter().copied()));

    if unit > 0.0 {
        let mut programme =
            bounded_programme(knots, &inequalities, (&coefficients, unit), Cost::AtMost)?;
        let mut band = memory::filled(knots.order(), 0.0)?;
        for (point, residual) in residuals(&series, start).enumerate() {
            let span = knots.span(series.x[point]);
            knots.derivative_weights(span, series.x[point], 0, &mut band);
            let row = (span - knots.degree(), &band[..]);
            let (weight, target) = (series.weights[point] / heaviest, residual / heaviest / unit);
            match norm {
                Norm::L1 => programme.add_row(row, (weight, 0.0), target, Cost::Absolute)?,
                Norm::Maximum => [1.0, -1.0].into_iter().try_for_each(|sign| {
                    programme.add_row(row, (sign * weight, 1.0), sign * target, Cost::AtMost)
                })?,
            }
        }
        let changes = programme.solve();
        if changes == Err(Error::NoConvergence) {
            check_feasible(knots, &inequalities)?;
        }
        coefficients
            .iter_mut()
            .zip(changes?)
            .for_each(|(c, change)| *c += unit * change);
    }
    let misses = residuals(&series, Curve::new(knots, &coefficients)?);
    let size = match norm {
        Norm::L1 => misses.map(f64::abs).sum(),
        Norm::Maximum => largest(misses),
    };
    Ok((fitted_spline(knots, &coefficients)?, size))
}

/// The inequalities, for changes in some `unit` to the coefficients `origin`.
fn bounded_programme(
    knots: Knots,
    inequalities: &[Inequality],
    (origin, unit): (&[f64], f64),
    cost: Cost,
) -> Result<BandedProgramme> {
    let mut programme = BandedProgramme::new(knots.coefficient_count(), knots.order());
    for row in inequalities {
        // A limit further off than this cannot come into play.
        let target = (row.slack(origin) / unit).min(1e30);
        programme.add_row((row.first, &row.band), (1.0, 0.0), target, cost)?;
    }
    Ok(programme)
}

/// Minimises the violations alone, and refuses the conditions if some remain.
fn check_feasible(knots: Knots, inequalities: &[Inequality]) -> Result<()> {
    let unit = largest(inequalities.iter().map(|row| row.limit.min(0.0)));
    if unit == 0.0 {
        return Ok(());
    }
    let (count, order) = (knots.coefficient_count(), knots.order());
    let zeros = memory::filled(count, 0.0)?;
    let mut programme = bounded_programme(knots, inequalities, (&zeros, unit), Cost::Excess)?;
    for column in 0..count {
        let (first, mut band) = (column.min(count - order), [0.0; ANY_ORDER]);
        band[column - first] = 1.0;
        programme.add_row((first, &band), (ANCHOR, 0.0), 0.0, Cost::Absolute)?;
    }
    let mut closest = programme.solve()?;
    closest.iter_mut().for_each(|value| *value *= unit);
    let slacks = inequalities
        .iter()
        .map(|row| (row.slack(&closest), row.condition));
    match slacks.min_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((slack, index)) if slack < -INFEASIBLE * unit => Err(Error::Infeasible(format!(
            "no spline on these knots meets condition {index} together with the others"
        ))),
        _ => Ok(()),
    }
}
