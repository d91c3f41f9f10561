//! Least squares and smoothing: picks the solver that suits the data, and reports on the fit.

use super::cross_validation::CrossValidation;
use super::interpolator::finished;
use super::lines::{Lines, sorted_values, with_period_end};
use super::options::spline_axis;
use super::point_set::PointSet;
use super::smoothers::{CurveModel, RANK_THRESHOLD, ScatteredModel, Smoother};
use super::{End, FitOptions, Method, Observations};
use crate::error::{check_finite, invalid};
use crate::fit::axis_search::{AxisPlan, AxisProgress, AxisSearch};
use crate::fit::grid::{GridAxis, GridSystem};
use crate::fit::scattered::{BoxSpace, ScatteredData, ScatteredFit};
use crate::fit::smoothing::{Rules, Target, Verdict};
use crate::fit::{AxisKnots, CurveSystem, Samples, interpolation};
use crate::memory::{self, Buffer, Scratch};
use crate::simd::scan;
use crate::spline::{Layout, Order, Spline};
use crate::{Error, Result};

/// A residual sum below this fraction of the polynomial's is as good as zero.
const NEGLIGIBLE_RESIDUAL: f64 = 1e-20;
/// Coefficients so many times the data make a spline that swings far between them, and loses digits at them.
const WILD_SWING: f64 = 1e6;
/// Fitted values are good to about this many rounding errors of the coefficients.
const ROUNDING_ERRORS: f64 = 16.0;

/// A way in which a usable fit is not quite what was asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shortfall {
    /// Tied points or the limits on the knots keep the residual sum above the target.
    TargetOutOfReach,
    /// The data leave some coefficients open, so this is the least-squares fit of least norm.
    DeficientRank,
}

/// Facts about a fit.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// The sum of the squared weighted residuals.
    pub residual: f64,
    /// The part of it that tied points make unavoidable. It is not looked for in least squares and
    /// cross-validation in several variables.
    pub residual_floor: f64,
    /// The number of points that counted.
    pub points: usize,
    /// The trace of the fit as a linear map of the data: for least squares, the rank. It is not
    /// computed for a target.
    pub degrees_of_freedom: Option<f64>,
    /// The score that cross-validation reached.
    pub score: Option<f64>,
    /// What the fit lacks.
    pub shortfall: Option<Shortfall>,
}

/// A fitted spline.
#[derive(Debug)]
#[non_exhaustive]
pub struct Fit {
    /// The spline.
    pub spline: Spline,
    /// Facts about it.
    pub report: Report,
}

impl FitOptions {
    /// Approximates data at `points`, in any order, whose coordinates lie together.
    pub fn fit_points(&self, points: &[f64], data: Observations) -> Result<Fit> {
        self.check_for_approximation()?;
        let mut set = PointSet::new(self, points, data)?;
        if self.axes.len() == 1 || matches!(self.method, Method::Target(_)) {
            set.merge_ties()?;
        }
        let report = Report {
            points: set.observations,
            residual_floor: set.floor,
            ..Report::default()
        };
        let (least, greatest) = scan::magnitude_range(&set.weights);
        let rank_threshold = RANK_THRESHOLD * least / greatest;

        if let [axis] = &self.axes[..] {
            let closed = if axis.is_periodic {
                Some(with_period_end(&set.coordinates[0], axis, set.domains[0])?)
            } else {
                None
            };
            let samples = Samples {
                x: closed.as_deref().unwrap_or(&set.coordinates[0]),
                y: &set.values,
                weights: &set.weights,
                components: self.components,
            };
            let system = CurveSystem::new(
                samples,
                axis.degree,
                axis.fit_ends(),
                set.domains[0],
                0,
                &mut Scratch::default(),
            );
            let mut model = CurveModel {
                system,
                knots: self.starting_knots(0, set.domains[0])?,
                rank_threshold,
                greatest_weight: greatest,
            };
            if let Some(fit) = self.approximate(&mut model, report)? {
                return Ok(fit);
            }
        }

        let axes = 0..self.axes.len();
        let distinct = |axis: usize| match self.method {
            Method::LeastSquares => Ok(Vec::new()),
            _ => with_period_end(&set.distinct(axis)?, &self.axes[axis], set.domains[axis]),
        };
        let knots = axes
            .clone()
            .map(|axis| Ok((self.starting_knots(axis, set.domains[axis])?, usize::MAX)))
            .collect::<Result<Vec<_>>>()?;
        let coordinates: Vec<&[f64]> = set
            .coordinates
            .iter()
            .map(|coordinates| &coordinates[..])
            .collect();
        let data = ScatteredData {
            coordinates: &coordinates,
            values: &set.values,
            weights: &set.weights,
        };
        let fit = ScatteredFit::new(data, BoxSpace::new(knots), rank_threshold, &|_, _| Ok(()));
        let mut model = ScatteredModel {
            fit,
            lines: axes.map(distinct).collect::<Result<_>>()?,
            points: set.weights.len(),
            greatest_weight: greatest,
        };
        if let Some(fit) = self.approximate(&mut model, report)? {
            return Ok(fit);
        }
        let degrees_of_freedom = model.fit.deficient_rank().map(|rank| rank as f64);
        let (residual, shortfall) = (
            model.fit.measure_residual()? + set.floor,
            Some(Shortfall::DeficientRank),
        );
        self.collect(
            &model,
            Report {
                residual,
                degrees_of_freedom,
                shortfall,
                ..report
            },
        )
    }

    /// Approximates data on the grid that has these `lines` on each axis, in any order. The weights
    /// and the mask have an entry for each node. Without them, and without tied lines, the fit
    /// separates by axis, which is far faster.
    pub fn fit_grid(&self, lines: &[&[f64]], data: Observations) -> Result<Fit> {
        self.check_for_approximation()?;
        self.check_grid(lines, Some(data.values.len()))?;
        let nodes = data.values.len() / self.components;
        data.check_lengths(nodes, self.components)?;
        let sorted = |axis: usize| {
            Lines::new(lines[axis], &self.axes[axis]).map_err(|error| error.on_axis(axis))
        };
        let axes = (0..lines.len()).map(sorted).collect::<Result<Vec<_>>>()?;
        let is_full = data.weights.is_none() && !data.mask.is_some_and(|mask| mask.contains(&0));
        if is_full && axes.len() > 1 && axes.iter().all(|lines| lines.first_tie().is_none()) {
            let all: Vec<_> = axes.iter().map(Some).collect();
            let values = sorted_values(
                data.values,
                &all,
                self.components,
                self.layout,
                Layout::separate(Order::C),
            )?;
            check_finite("values", &values).or_else(|_| check_finite("values", data.values))?;
            let grid_axis = |(index, lines): (usize, &Lines)| {
                Ok(GridAxis::new(
                    with_period_end(&lines.sorted, &self.axes[index], lines.domain)?,
                    self.starting_knots(index, lines.domain)?,
                ))
            };
            let grid = axes
                .iter()
                .enumerate()
                .map(grid_axis)
                .collect::<Result<_>>()?;
            let mut system = GridSystem::new(grid, &values, Buffer::default(), Buffer::default());
            if let Some(fit) = self.approximate(
                &mut system,
                Report {
                    points: values.len() / self.components,
                    ..Report::default()
                },
            )? {
                return Ok(fit);
            }
        }
        self.fit_nodes(lines, &axes, data)
    }

    /// Fits the nodes of a grid as scattered points.
    fn fit_nodes(&self, lines: &[&[f64]], axes: &[Lines], data: Observations) -> Result<Fit> {
        let (nodes, shape): (_, Vec<usize>) = (
            data.values.len() / self.components,
            lines.iter().map(|lines| lines.len()).collect(),
        );
        let strides = self.layout.strides(&shape, 1).0;
        let mut points = memory::filled(memory::area(nodes, shape.len())?, 0.0)?;
        let mut mask = data
            .mask
            .map_or_else(|| memory::filled(nodes, 1), memory::copied)?;
        for (axis, sorted) in axes.iter().enumerate() {
            let mut is_used = memory::filled(shape[axis], false)?;
            (0..sorted.sorted.len()).for_each(|line| is_used[sorted.source(line)] = true);
            for (node, (point, counts)) in points
                .chunks_exact_mut(shape.len())
                .zip(&mut mask)
                .enumerate()
            {
                let line = node / strides[axis] % shape[axis];
                (point[axis], *counts) =
                    (lines[axis][line], if is_used[line] { *counts } else { 0 });
            }
        }
        // The domain is the grid's, even where its edge is a gap.
        let mut options = self.try_clone()?;
        options
            .axes
            .iter_mut()
            .zip(axes)
            .for_each(|(axis, lines)| axis.domain = Some(lines.domain));
        options.fit_points(
            &points,
            Observations {
                mask: Some(&mask),
                ..data
            },
        )
    }

    fn check_for_approximation(&self) -> Result<()> {
        self.check()?;
        match self
            .axes
            .iter()
            .position(|axis| axis.ends != [End::NotAKnot, End::NotAKnot])
        {
            Some(axis) => invalid!("axis {axis} has end conditions, which are for interpolation"),
            None => Ok(()),
        }
    }

    /// Smoothing measures jumps, which need simple knots.
    fn starting_knots(&self, index: usize, domain: (f64, f64)) -> Result<AxisKnots> {
        let axis = &self.axes[index];
        let repeats = if self.method == Method::LeastSquares {
            axis.degree + 1
        } else {
            1
        };
        axis.given_knots(domain, repeats)
            .map_err(|error| error.on_axis(index))
    }

    /// Gives nothing if this is least squares and the data do not determine the fit.
    fn approximate(&self, model: &mut impl Smoother, report: Report) -> Result<Option<Fit>> {
        let (axes, floor) = (0..self.axes.len(), report.residual_floor);
        if self.method == Method::LeastSquares {
            let unknowns = |axis| {
                let knots: &AxisKnots = model.axis(axis).1;
                knots
                    .ends()
                    .unknowns(knots.view().coefficient_count(), knots.degree())
                    .len() as f64
            };
            let degrees_of_freedom = Some(axes.map(unknowns).product());
            let fit = model.fit_least_squares()?.map(|residual| {
                self.collect(
                    model,
                    Report {
                        residual: residual + floor,
                        degrees_of_freedom,
                        ..report
                    },
                )
            });
            return fit.transpose();
        }

        axes.clone()
            .try_for_each(|axis| model.axis_mut(axis).1.set_interior(std::iter::empty()))?;
        let Some(polynomial_residual) = model.fit_least_squares()? else {
            return Err(Error::TooFewPoints(
                "the points do not even determine a polynomial of these degrees".into(),
            ));
        };
        if matches!(self.method, Method::Target(target) if polynomial_residual + floor <= target) {
            return self
                .collect(
                    model,
                    Report {
                        residual: polynomial_residual + floor,
                        ..report
                    },
                )
                .map(Some);
        }
        let size = scan::magnitude_range(model.coefficients()).1 * model.greatest_weight();
        let plans = axes
            .map(|axis| self.plan(model, axis))
            .collect::<Result<Vec<_>>>()?;
        let report = if let Method::Target(target) = self.method {
            // The data's own rounding errors are a residual that no knots should chase.
            let noise = report.points as f64 * (ROUNDING_ERRORS * f64::EPSILON * size).powi(2);
            let least = noise.max(NEGLIGIBLE_RESIDUAL * polynomial_residual);
            let wild = WILD_SWING * (size + polynomial_residual.sqrt());
            let residual = smooth(model, &plans, target - floor, least, wild)? + floor;
            let is_short = residual > (1.0 + Rules::BRACKETING.tolerance) * target.max(least);
            Report {
                residual,
                shortfall: is_short.then_some(Shortfall::TargetOutOfReach),
                ..report
            }
        } else {
            let best = CrossValidation {
                plans: &plans,
                observations: report.points,
                floor,
            }
            .run(model)?;
            Report {
                residual: best.residual,
                degrees_of_freedom: Some(best.freedom),
                score: Some(best.score),
                ..report
            }
        };
        self.collect(model, report).map(Some)
    }

    /// Puts back an axis's given knots, or else says where it may have some.
    fn plan(&self, model: &mut impl Smoother, axis: usize) -> Result<AxisPlan> {
        let (lines, knots) = model.axis_mut(axis);
        if let Some(given) = &self.axes[axis].knots {
            knots.set_interior(given.iter().copied())?;
            return Ok(AxisPlan {
                candidates: 0..0,
                interpolating: usize::MAX,
                room: 0,
                first_batch: 1,
            });
        }
        let interpolating =
            interpolation::interior_knots(lines, knots.degree(), knots.ends()).len();
        Ok(AxisPlan {
            candidates: 1..lines.len().max(2) - 1,
            interpolating,
            room: self.axes[axis].max_knots,
            first_batch: 1,
        })
    }

    fn collect(&self, model: &impl Smoother, report: Report) -> Result<Fit> {
        let axes = (0..self.axes.len())
            .map(|axis| spline_axis(model.axis(axis).1))
            .collect::<Result<_>>()?;
        Ok(Fit {
            spline: finished(
                axes,
                self.components,
                memory::copied(model.coefficients())?,
                Order::C,
            )?,
            report,
        })
    }
}

/// Smooths to `target`, or comes as close as it can if that is below `least`, and returns the residual sum.
/// Weighted coefficients above `wild` show that the knots suit the data badly.
fn smooth(
    model: &mut impl Smoother,
    plans: &[AxisPlan],
    target: f64,
    least: f64,
    wild: f64,
) -> Result<f64> {
    let goal = Target {
        residual: target.max(least).max(f64::MIN_POSITIVE),
        rules: Rules::BRACKETING,
    };
    let mut search = AxisSearch {
        plans,
        progress: AxisProgress::default(),
        snaps_to_interpolation: true,
    };
    let can_interpolate =
        model.can_interpolate() && plans.iter().all(|plan| plan.room >= plan.interpolating);
    if target > least || !can_interpolate {
        // Smoothing up to the level of rounding would take many trials, and only move away from the target.
        let (verdict, residual) = if target > least {
            search.run(model, goal)?
        } else {
            search.reach(model, goal)?
        };
        let is_wild =
            scan::magnitude_range(model.coefficients()).1 * model.greatest_weight() > wild;
        match verdict {
            // The search takes that residual for zero.
            Verdict::Interpolant => return model.fit_closest(),
            Verdict::Stalled | Verdict::OutOfKnots if can_interpolate => {}
            _ if is_wild && can_interpolate => {}
            _ => return Ok(residual),
        }
    }
    // On the interpolation knots every target is within reach, and the system is well conditioned.
    for axis in 0..plans.len() {
        let (lines, knots) = model.axis_mut(axis);
        knots.set_interior(interpolation::interior_knots(
            lines,
            knots.degree(),
            knots.ends(),
        ))?;
    }
    if target > least {
        Ok(search.run(model, goal)?.1)
    } else {
        model.fit_closest()
    }
}
