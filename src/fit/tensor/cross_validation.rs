//! Chooses the knots and the smoothing parameter that minimise the generalised cross-validation score
//! of Craven and Wahba, "Smoothing noisy data with spline functions".

use super::smoothers::Smoother;
use crate::Result;
use crate::fit::axis_search::AxisPlan;
use crate::fit::interpolation;

/// The powers of ten by which the parameter may differ from the balanced one.
const DECADES: std::ops::RangeInclusive<i32> = -8..=3;
/// Golden-section steps, which narrow two decades to about one percent.
const REFINEMENTS: usize = 12;
/// Near interpolation the score is a quotient of two vanishing numbers, with spurious minima.
const MAX_FREEDOM: f64 = 0.95;

#[derive(Clone, Copy)]
pub struct Trial {
    pub score: f64,
    /// With the floor that tied points leave.
    pub residual: f64,
    pub freedom: f64,
    parameter: f64,
    intervals: usize,
}

pub struct CrossValidation<'a> {
    pub plans: &'a [AxisPlan],
    pub observations: usize,
    pub floor: f64,
}

impl CrossValidation<'_> {
    /// Tries ever finer knots, since a coarse set can mistake detail for noise and a fine one cannot
    /// be smoothed far. The best fit stays in `model`.
    pub fn run(&self, model: &mut impl Smoother) -> Result<Trial> {
        let growth = if self.plans.len() == 1 { 4 } else { 2 };
        let (mut best, mut intervals, mut size): (Option<Trial>, _, _) = (None, 2, 0);
        loop {
            let finer = self.set_knots(model, intervals)?;
            if let Some(best) =
                best.filter(|_| finer == size || finer > model.cross_validation_size())
            {
                self.set_knots(model, best.intervals)?;
                model.prepare()?;
                model.fit_penalised(best.parameter)?;
                return Ok(best);
            }
            model.prepare()?;
            let trial = self.best_parameter(model, intervals)?;
            best = Some(
                best.filter(|best| best.score <= trial.score)
                    .unwrap_or(trial),
            );
            (intervals, size) = (intervals * growth, finer);
        }
    }

    /// Puts knots at quantiles of the coordinates, and returns the number of coefficients.
    fn set_knots(&self, model: &mut impl Smoother, intervals: usize) -> Result<usize> {
        let mut size: usize = 1;
        for (axis, plan) in self.plans.iter().enumerate() {
            let (lines, knots) = model.axis_mut(axis);
            let count = (intervals - 1).min(plan.room).min(plan.interpolating);
            if plan.candidates.is_empty() {
                // Its knots were given, or it has no line to spare.
            } else if count == plan.interpolating {
                knots.set_interior(interpolation::interior_knots(
                    lines,
                    knots.degree(),
                    knots.ends(),
                ))?;
            } else {
                knots.set_interior(
                    (1..count + 1)
                        .map(|i| lines[(i * (lines.len() - 1) + count / 2) / (count + 1)]),
                )?;
            }
            size = size.saturating_mul(knots.view().coefficient_count());
        }
        Ok(size)
    }

    fn best_parameter(&self, model: &mut impl Smoother, intervals: usize) -> Result<Trial> {
        let (balanced, count) = (model.first_parameter(), self.observations as f64);
        let mut trial = |decade: f64| -> Result<(f64, Trial)> {
            let parameter = balanced * 10f64.powf(decade);
            let (residual, freedom) = (
                model.fit_penalised(parameter)? + self.floor,
                model.degrees_of_freedom(parameter)?,
            );
            let score = count * residual / (count - freedom).powi(2);
            let score = if freedom <= MAX_FREEDOM * count && score >= 0.0 {
                score
            } else {
                f64::INFINITY
            };
            Ok((
                decade,
                Trial {
                    score,
                    residual,
                    freedom,
                    parameter,
                    intervals,
                },
            ))
        };
        let mut best = trial(f64::from(*DECADES.start()))?;
        for decade in DECADES.skip(1) {
            let next = trial(f64::from(decade))?;
            best = if next.1.score < best.1.score {
                next
            } else {
                best
            };
        }
        let (mut low, mut high) = (best.0 - 1.0, best.0 + 1.0);
        for _ in 0..REFINEMENTS {
            let far = if high - best.0 > best.0 - low {
                high
            } else {
                low
            };
            let next = trial(best.0 + 0.382 * (far - best.0))?;
            let loser = if next.1.score < best.1.score {
                std::mem::replace(&mut best, next).0
            } else {
                next.0
            };
            if loser < best.0 {
                low = loser
            } else {
                high = loser
            }
        }
        Ok(best.1)
    }
}
