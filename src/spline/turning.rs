//! Where a curve is level and where it changes its bend.

use super::basis::combine_differences;
use super::tensor::ExtremumKind;
use super::{ANY_ORDER, Axis, Curve, Knots, Layout, Spline, calculus};
use crate::{Result, memory};

/// Fitted coefficients are uncertain by this fraction of their size.
const NOISE: f64 = 256.0 * f64::EPSILON;

/// Each distinct knot of the domain, with the second derivative of the first component just before and
/// just after it. At an end both are the inner one.
pub fn knot_curvatures(curve: Curve) -> Result<Vec<[f64; 3]>> {
    let (knots, mut weights) = (curve.knots(), [0.0; ANY_ORDER]);
    let mut curvature = |span: usize, x: f64| {
        if knots.degree() < 2 {
            return 0.0;
        }
        let weights = &mut weights[..knots.order()];
        knots.derivative_weights(span, x, 2, weights);
        combine_differences(weights, &curve.coefficients(0)[span - knots.degree()..])
    };
    let mut rows: Vec<[f64; 3]> = memory::with_capacity(knots.spans().len() + 1)?;
    for span in knots.spans().filter(|&span| !knots.is_empty_span(span)) {
        let [start, end] = [knots.at(span), knots.at(span + 1)].map(|x| {
            let value = curvature(span, x);
            [x, value, value]
        });
        match rows.last_mut() {
            Some(row) => row[2] = start[2],
            None => rows.push(start),
        }
        rows.push(end);
    }
    Ok(rows)
}

/// The points at which the second derivative of the first component changes sign, by a jump or not.
pub fn inflexions(curve: Curve) -> Result<Vec<f64>> {
    let (knots, coefficients) = (curve.knots(), curve.coefficients(0));
    if knots.degree() < 2 {
        return Ok(Vec::new());
    }
    let noise = |i: usize| {
        let length = knots.at(i + knots.order()) - knots.at(i + 1);
        let size = coefficients[i].abs().max(coefficients[i + 1].abs());
        if length > 0.0 {
            NOISE * size * knots.degree() as f64 / length
        } else {
            0.0
        }
    };
    let slope = levelled(knots.of_derivative(1), slopes(curve)?, |i| {
        noise(i - 1) + noise(i)
    })?;
    memory::collected(slope.extrema(0)?.iter().map(|turn| turn.x))
}

/// The points at which the first component turns, corners included, and with no kind those at which it is
/// level without turning. Points within `distance` of each other count as one.
pub fn stationary_points(curve: Curve, distance: f64) -> Result<Vec<(f64, Option<ExtremumKind>)>> {
    let (knots, coefficients) = (
        curve.knots(),
        &curve.coefficients(0)[..curve.knots().coefficient_count()],
    );
    let spline = levelled(knots, memory::copied(coefficients)?, |i| {
        NOISE * coefficients[i].abs()
    })?;
    let sign = |kind| if kind == ExtremumKind::Maximum { 1 } else { -1 };
    let mut points = memory::collected(
        spline
            .extrema(0)?
            .iter()
            .map(|turn| (turn.x, sign(turn.kind))),
    )?;
    if knots.degree() > 0 {
        let slope = levelled(knots.of_derivative(1), slopes(spline.as_curve()?)?, |_| 0.0)?;
        slope
            .roots(0, 0.0)?
            .into_iter()
            .try_for_each(|x| memory::push(&mut points, (x, 0)))?;
    }
    points.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut merged = memory::with_capacity(points.len())?;
    merged.extend(points.chunk_by(|a, b| b.0 - a.0 <= distance).map(|group| {
        let turn = group.iter().map(|point| point.1).sum::<i32>().signum();
        let middle = 0.5 * group[0].0 + 0.5 * group[group.len() - 1].0;
        match group.iter().find(|point| point.1 == turn && turn != 0) {
            Some(&(x, 1)) => (x, Some(ExtremumKind::Maximum)),
            Some(&(x, _)) => (x, Some(ExtremumKind::Minimum)),
            None => (middle, None),
        }
    }));
    Ok(merged)
}

fn slopes(curve: Curve) -> Result<Vec<f64>> {
    let count = curve.knots().coefficient_count();
    let mut slopes = memory::copied(&curve.coefficients(0)[..count])?;
    calculus::differentiate(curve.knots(), &mut slopes, 1);
    slopes.truncate(count - 1);
    Ok(slopes)
}

/// The spline in which each coefficient within its `noise` of the one before repeats that one.
fn levelled(
    knots: Knots,
    mut coefficients: Vec<f64>,
    noise: impl Fn(usize) -> f64,
) -> Result<Spline> {
    for i in 1..coefficients.len() {
        if (coefficients[i] - coefficients[i - 1]).abs() <= noise(i) {
            coefficients[i] = coefficients[i - 1];
        }
    }
    Spline::new(
        vec![Axis::new(memory::copied(knots.values())?, knots.degree())?],
        1,
        &coefficients,
        Layout::C,
    )
}
