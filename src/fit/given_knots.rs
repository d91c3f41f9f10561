//! Knots of a curve that the caller fixes: how to make them, whether data suit them, and the interpolant
//! on them.

use super::uniqueness::unsupported_on_any_knots;
use crate::error::{check_finite, check_finite_scalar, invalid};
use crate::linalg::BandedQr;
use crate::memory::{self, Buffer};
use crate::simd::scan;
use crate::spline::{Axis, Knots, Layout, MAX_DEGREE, Spline};
use crate::{Error, Result};

/// Where the `degree` knots beyond each end lie. They change the basis and its condition, not the spline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Exterior {
    /// On the end, which is as a rule the best conditioned.
    Coincident,
    /// As far apart as the nearest interval is long.
    EndInterval,
    /// As far apart as the mean interval is long.
    MeanInterval,
}

/// Refuses values that are not finite, or that have a step which `is_wrong`.
fn check_steps(
    name: &str,
    values: &[f64],
    rule: &str,
    is_wrong: impl Fn(f64, f64) -> bool,
) -> Result<()> {
    check_finite(name, values)?;
    match scan::position_of_step(values, is_wrong) {
        Some(i) => invalid!(
            "{name}[{i}] = {:?} is {rule} {name}[{}] = {:?}",
            values[i],
            i - 1,
            values[i - 1]
        ),
        None => Ok(()),
    }
}

/// The axis that has these breaks, the two ends among them.
pub fn axis_from_breaks(breaks: &[f64], degree: usize, exterior: Exterior) -> Result<Axis> {
    if breaks.len() < 2 || degree > MAX_DEGREE {
        invalid!(
            "there must be two breaks and a degree up to {MAX_DEGREE}, not {} and {degree}",
            breaks.len()
        );
    }
    check_steps("breaks", breaks, "below", |a, b| b < a)?;
    let last = breaks.len() - 1;
    let (start, end) = (breaks[0], breaks[last]);
    let (before, after) = match exterior {
        Exterior::Coincident => (0.0, 0.0),
        Exterior::EndInterval => (breaks[1] - start, end - breaks[last - 1]),
        Exterior::MeanInterval => ((end - start) / last as f64, (end - start) / last as f64),
    };
    let mut knots = memory::with_capacity(breaks.len() + 2 * degree)?;
    knots.extend((1..=degree).rev().map(|i| start - i as f64 * before));
    knots.extend(breaks);
    knots.extend((1..=degree).map(|i| end + i as f64 * after));
    Axis::new(knots, degree)
}

/// The axis on which a spline has one coefficient for each of the increasing points, and one for each
/// condition at the start and at the end. An end takes up to `degree / 2` conditions.
pub fn interpolating_axis(
    x: &[f64],
    degree: usize,
    conditions: [usize; 2],
    exterior: Exterior,
) -> Result<Axis> {
    check_steps("x", x, "not above", |a, b| b <= a)?;
    if conditions.iter().any(|&count| count > degree / 2) {
        invalid!(
            "the usual knots of degree {degree} allow {} conditions at an end",
            degree / 2
        );
    }
    let needed = (degree + 1 - conditions[0] - conditions[1]).max(2);
    if x.len() < needed {
        return Err(Error::TooFewPoints(format!(
            "degree {degree} needs {needed} points, not {}",
            x.len()
        )));
    }
    let mut breaks = memory::with_capacity(x.len() + 2)?;
    breaks.push(x[0]);
    breaks.extend(super::interpolation::knots_from(
        x,
        degree,
        degree / 2 + 1 - conditions[0],
        x.len() + conditions[0] + conditions[1] - degree - 1,
    ));
    breaks.push(x[x.len() - 1]);
    axis_from_breaks(&breaks, degree, exterior)
}

/// Refuses points, in any order, whose least-squares spline is not unique. Repeated points count once, and
/// those of weight zero not at all.
pub fn check_uniqueness(axis: &Axis, x: &[f64], weights: Option<&[f64]>) -> Result<()> {
    if weights.is_some_and(|weights| weights.len() != x.len()) {
        invalid!("the weights do not fit {} points", x.len());
    }
    check_finite("weights", weights.unwrap_or_default())?;
    let (knots, mut used) = (axis.knots(), memory::with_capacity(x.len())?);
    for (i, &x) in x
        .iter()
        .enumerate()
        .filter(|&(i, _)| weights.is_none_or(|weights| weights[i] != 0.0))
    {
        check_finite_scalar(format_args!("x[{i}]"), x)?;
        if !axis.contains(x) {
            return Err(Error::Outside(format!(
                "x[{i}] = {x:?} is outside the domain"
            )));
        }
        used.push(x);
    }
    if used.len() < knots.coefficient_count() {
        return Err(Error::TooFewPoints(format!(
            "{} points cannot determine {} coefficients",
            used.len(),
            knots.coefficient_count()
        )));
    }
    used.sort_unstable_by(f64::total_cmp);
    used.dedup();
    match unsupported_on_any_knots(&used, knots) {
        Some(i) => Err(Error::NotUnique(format!(
            "B-spline {i}, on {:?}..{:?}, has no point of its own",
            knots.at(i),
            knots.at(i + knots.order())
        ))),
        None => Ok(()),
    }
}

/// An interpolating curve, and how far to trust it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Interpolant {
    /// The spline.
    pub spline: Spline,
    /// Cox's estimate of how far the values would have to move for the spline to take them exactly.
    pub backward_error: f64,
    /// The greatest coefficient over the greatest value. If it is large, the spline swings between the points.
    pub amplification: f64,
}

/// The spline that takes `y` at the increasing `x`, of which there must be one for each coefficient.
pub fn interpolate(axis: Axis, x: &[f64], y: &[f64]) -> Result<Interpolant> {
    check_steps("x", x, "not above", |a, b| b <= a)?;
    check_finite("y", y)?;
    check_uniqueness(&axis, x, None)?;
    let knots: Knots = axis.knots();
    if x.len() != knots.coefficient_count() || y.len() != x.len() {
        invalid!(
            "these knots interpolate {} points, not {}",
            knots.coefficient_count(),
            y.len().max(x.len())
        );
    }
    let (mut factor, mut row) = (
        BandedQr::new(Buffer::default(), knots.order(), 1),
        memory::filled(knots.order(), 0.0)?,
    );
    factor.reset(x.len(), 0)?;
    for (&x, &y) in x.iter().zip(y) {
        let span = knots.span(x);
        knots.derivative_weights(span, x, 0, &mut row);
        factor.absorb(span - knots.degree(), &mut row, &mut [y]);
    }
    let mut coefficients = memory::filled(x.len(), 0.0)?;
    factor.solve(0, &mut coefficients);
    let (size, data_size) = (
        scan::magnitude_range(&coefficients).1,
        scan::magnitude_range(y).1,
    );
    if !size.is_finite() || factor.diagonal().any(|pivot| pivot == 0.0) {
        return Err(Error::Singular);
    }
    Ok(Interpolant {
        // Rotations let no entry grow, so his growth factor is 1.
        backward_error: 3.0
            * (knots.order() as f64 + 1.0).powi(3)
            * 1.06
            * (0.5 * f64::EPSILON)
            * size,
        amplification: if size == 0.0 { 1.0 } else { size / data_size },
        spline: Spline::new(vec![axis], 1, &coefficients, Layout::C)?,
    })
}
