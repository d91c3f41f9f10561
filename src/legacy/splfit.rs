//! Nielsen's `splfit` and `splval`: a cubic fit with end conditions, and its standard deviations.
//!
//! The workspace carries the fit: the number of breaks, the knots, the coefficients, their standard
//! deviations, and for each interval a factor of the covariance of its coefficients.

use super::checks::{at_least, finite, finite_scalar, within};
use super::{Failure, refuse};
use crate::fit::given_knots::{Exterior, axis_from_breaks};
use crate::fit::linear::{LeastSquares, Solution, Term, Variance};
use crate::linalg::Orthonormal;
use crate::simd::scan;
use crate::spline::basis::{combine, combine_differences};
use crate::spline::tensor::ExtremumKind;
use crate::spline::{Axis, Beyond, Curve, Knots, Layout, Spline, turning};
use crate::{Error, memory};

const FEW_BREAKS: i32 = 1;
const UNORDERED_BREAKS: i32 = 2;
const OUTSIDE: i32 = 3;
const FEW_POINTS: i32 = 4;
const NOT_UNIQUE: i32 = 5;
const INCONSISTENT: i32 = 6;
const NOT_FINITE: i32 = 7;
/// There are more points than the caller has room for.
pub const NO_ROOM: i32 = 8;

/// Weights that differ by more than this can hide a loss of rank.
const STIFF_WEIGHTS: f64 = 1e-3;

/// The length of the workspace for this many breaks.
pub fn workspace_len(breaks: usize) -> usize {
    19 * breaks.max(2) - 5
}

fn coded(error: Error) -> Failure {
    let code = match error {
        Error::Outside(_) => Some(OUTSIDE),
        Error::TooFewPoints(_) => Some(FEW_POINTS),
        Error::NotUnique(_) => Some(NOT_UNIQUE),
        Error::Inconsistent(_) => Some(INCONSISTENT),
        Error::NotFinite(_) => Some(NOT_FINITE),
        _ => None,
    };
    Failure::from(error).recoded(code)
}

/// The inputs of `splfit`.
#[derive(Clone, Copy)]
pub struct Problem<'a> {
    pub x: &'a [f64],
    pub y: &'a [f64],
    pub weights: Option<&'a [f64]>,
    pub breaks: &'a [f64],
    /// For each end, the factors of the value and the first two derivatives, and their sum.
    pub conditions: Option<&'a [f64]>,
}

/// The results of `splfit`, before they are handed over.
pub struct Fit {
    pub workspace: Vec<f64>,
    pub data_deviation: f64,
}

impl Problem<'_> {
    fn check(&self) -> Result<(), Failure> {
        let breaks = self.breaks;
        let not_finite = |failure: Failure| failure.recoded(Some(NOT_FINITE));
        finite("breaks", breaks).map_err(not_finite)?;
        finite("bc", self.conditions.unwrap_or_default()).map_err(not_finite)?;
        if let Some(i) = scan::position_of_step(breaks, |a, b| b < a) {
            let text = format_args!(
                "breaks({}) = {:?} is below breaks({i}) = {:?}",
                i + 1,
                breaks[i],
                breaks[i - 1]
            );
            return Err(Failure::with_code(UNORDERED_BREAKS, text));
        }
        if breaks.first() == breaks.last() {
            return Err(Failure::with_code(
                FEW_BREAKS,
                format_args!("there must be two different breaks"),
            ));
        }
        let last = breaks.len() - 1;
        if breaks[0] == breaks[1]
            || breaks[last - 1] == breaks[last]
            || breaks.windows(5).any(|run| run[0] == run[4])
        {
            return Err(Failure::with_code(
                UNORDERED_BREAKS,
                format_args!("an end may stand once in breaks, and any other break four times"),
            ));
        }
        Ok(())
    }

    fn solve(&self) -> Result<Solution, Error> {
        let mut fit = LeastSquares::new(vec![axis_from_breaks(
            self.breaks,
            3,
            Exterior::Coincident,
        )?])?;
        let ends = [self.breaks[0], self.breaks[self.breaks.len() - 1]];
        for (condition, end) in self
            .conditions
            .unwrap_or_default()
            .chunks_exact(4)
            .zip(ends.chunks(1))
        {
            let terms = [&[0], &[1], &[2]].map(|order| Term {
                point: end,
                derivatives: order,
                factor: condition[order[0]],
            });
            fit.constrain(&terms, condition[3])?;
        }
        let mut fit = fit.with(self.x, self.y, self.weights)?;
        if let Some(weights) = self.weights.filter(|_| fit.weight_ratio() < STIFF_WEIGHTS) {
            let alike = memory::collected(weights.iter().map(|&weight| f64::from(weight > 0.0)))?;
            Problem {
                weights: Some(&alike),
                ..*self
            }
            .solve()?;
            fit.set_rank_threshold(0.0)?;
        }
        fit.solve()
    }

    pub fn fit(&self) -> Result<Fit, Failure> {
        self.check()?;
        let solution = self.solve().map_err(coded)?;
        let mut workspace = memory::with_capacity(workspace_len(self.breaks.len()))?;
        workspace.push(self.breaks.len() as f64);
        workspace.extend(solution.spline().axes()[0].knots().values());
        workspace.extend(solution.spline().component(0));
        workspace.extend(solution.coefficient_deviations()?);
        for panel in 0..self.breaks.len() - 1 {
            workspace.extend(solution.panel_factor(panel)?);
        }
        Ok(Fit {
            workspace,
            data_deviation: solution.data_deviation(),
        })
    }
}

/// A fit, as it lies in a workspace.
pub struct Stored<'a> {
    pub curve: Curve<'a>,
    pub deviations: &'a [f64],
    factors: &'a [f64],
}

impl<'a> Stored<'a> {
    pub fn new(workspace: &'a [f64]) -> Result<Self, Failure> {
        let mark = workspace.first().copied().unwrap_or(0.0);
        let breaks = mark as usize;
        if breaks as f64 != mark || !(2..workspace.len()).contains(&breaks) {
            refuse!("wrk does not hold a fit from splfit");
        }
        at_least("lwrk", workspace.len() as i64, workspace_len(breaks) as i64)?;
        let (knots, rest) = workspace[1..].split_at(breaks + 6);
        let (coefficients, rest) = rest.split_at(breaks + 2);
        let (deviations, factors) = rest.split_at(breaks + 2);
        Ok(Self {
            curve: Curve::new(Knots::new(knots, 3)?, coefficients)?,
            deviations,
            factors,
        })
    }

    /// The span for `x`, and the factors of its coefficients in a derivative. Beyond an end the spline is
    /// its quadratic Taylor polynomial there.
    fn row(&self, x: f64, derivative: usize) -> (usize, [f64; 4]) {
        let knots = self.curve.knots();
        let (inside, mut row, mut term) = (knots.clamp(x), [0.0; 4], [0.0; 4]);
        let (span, mut factor) = (knots.span(inside), 1.0);
        knots.derivative_weights(span, inside, derivative, &mut row);
        for order in (derivative + 1..=2).filter(|_| x != inside) {
            factor *= (x - inside) / (order - derivative) as f64;
            knots.derivative_weights(span, inside, order, &mut term);
            row.iter_mut()
                .zip(term)
                .for_each(|(sum, entry)| *sum += factor * entry);
        }
        (span - 3, row)
    }

    fn derivative(&self, x: f64, derivative: usize) -> f64 {
        let (first, row) = self.row(x, derivative);
        let coefficients = &self.curve.coefficients(0)[first..];
        let base = if derivative == 0 {
            coefficients[0]
        } else {
            0.0
        };
        if x.is_nan() {
            x
        } else {
            base + combine_differences(&row, coefficients)
        }
    }

    /// Writes a column of five for each distinct break: the break, and the Taylor coefficients there.
    /// Returns their number.
    pub fn write_pieces(&self, table: &mut [f64]) -> usize {
        let knots = self.curve.knots();
        let starts = knots
            .spans()
            .filter(|&span| !knots.is_empty_span(span))
            .map(|span| knots.at(span));
        let (end, mut count) = (knots.domain().1, 0);
        for (x, column) in starts.chain([end]).zip(table.chunks_exact_mut(5)) {
            let [value, slope, second, third] = [0, 1, 2, 3].map(|order| self.derivative(x, order));
            column.copy_from_slice(&[
                x,
                value,
                slope,
                second / 2.0,
                if x < end { third / 6.0 } else { 0.0 },
            ]);
            count += 1;
        }
        count
    }

    pub fn write_values(&self, x: &[f64], values: &mut [f64]) {
        self.curve.evaluate(x, Beyond::Clamp, values);
        let (start, end) = self.curve.knots().domain();
        let first = scan::position(x, |x| (x < start) | (x > end)).unwrap_or(x.len());
        for (&x, value) in x
            .iter()
            .zip(values)
            .skip(first)
            .filter(|&(&x, _)| x < start || x > end)
        {
            *value = self.derivative(x, 0);
        }
    }

    /// Writes the value and two derivatives at each point, and their standard deviations.
    pub fn write_with_deviations(
        &self,
        variance: Variance,
        x: &[f64],
        values: &mut [f64],
        deviations: &mut [f64],
    ) {
        for (index, (value, deviation)) in values.iter_mut().zip(deviations).enumerate() {
            let (x, order) = (x[index / 3], index % 3);
            let (first, row) = self.row(x, order);
            let errors: [f64; 4] = std::array::from_fn(|i| match variance {
                Variance::Full => combine(&row, &self.factors[16 * first + 4 * i..]),
                Variance::Nielsen => row[i] * self.deviations[first + i],
            });
            *value = self.derivative(x, order);
            *deviation = if x.is_nan() {
                x
            } else {
                Orthonormal::length(&errors)
            };
        }
    }

    fn checked_spline(&self) -> Result<Spline, Error> {
        let axis = Axis::new(memory::copied(self.curve.knots().values())?, 3)?;
        Spline::new(vec![axis], 1, self.curve.coefficients(0), Layout::C)
    }

    /// The stationary points (`mode` 0) or the crossings of a level (1), each with its kind.
    pub fn special_points(&self, mode: i32, level: f64) -> Result<Vec<(f64, i32)>, Failure> {
        within("iopt", mode.into(), 0..=1)?;
        let (spline, knots) = (self.checked_spline()?, self.curve.knots());
        if mode == 1 {
            let level = finite_scalar("level", level)
                .map_err(|failure| failure.recoded(Some(NOT_FINITE)))?;
            let direction = |x| {
                self.derivative(x, 1)
                    .partial_cmp(&0.0)
                    .map_or(0, |order| order as i32)
            };
            return Ok(memory::collected(
                spline
                    .roots(0, level)?
                    .into_iter()
                    .map(|x| (x, direction(x))),
            )?);
        }
        let lengths = knots
            .spans()
            .map(|span| knots.at(span + 1) - knots.at(span));
        let shortest = lengths
            .filter(|&length| length > 0.0)
            .fold(f64::INFINITY, f64::min);
        let distance =
            (10.0 * f64::EPSILON * (knots.domain().1 - knots.domain().0)).max(1e-3 * shortest);
        let number = |kind| if kind == ExtremumKind::Maximum { 1 } else { -1 };
        let points = turning::stationary_points(self.curve, distance)?;
        Ok(memory::collected(
            points
                .into_iter()
                .map(|(x, kind)| (x, kind.map_or(0, number))),
        )?)
    }
}
