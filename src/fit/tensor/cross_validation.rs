//! Chooses the knots and the smoothing parameter that minimise the generalised cross-validation score
//! of Craven and Wahba, "Smoothing noisy data with spline functions".

use super::smoothers::{Cost, Smoother};
use crate::Result;
use crate::fit::axis_search::AxisPlan;
use crate::fit::interpolation;

/// The powers of ten by which the parameter may differ from the balanced one.
const DECADES: std::ops::RangeInclusive<i32> = -8..=3;
/// The search for a parameter ends when it expects the score to fall by less than this fraction.
const TOLERANCE: f64 = 1e-6;
/// The same where trials are dear. Other noise would move the score far more.
const ROUGH_TOLERANCE: f64 = 5e-4;
/// The decades in one step of a walk.
const STRIDE: f64 = 0.6;
/// A valley is searched if its score at a whole decade is within this factor of the best.
const RIVAL_VALLEY: f64 = 1.03;
/// The most trials inside a bracket.
const REFINEMENTS: usize = 24;
/// The same where they are dear.
const ROUGH_REFINEMENTS: usize = 2;
/// Near interpolation the score is a quotient of two vanishing numbers, with spurious minima.
const MAX_FREEDOM: f64 = 0.95;

#[derive(Clone, Copy)]
pub struct Trial {
    pub score: f64,
    /// With the floor that tied points leave.
    pub residual: f64,
    pub freedom: f64,
    /// The parameter's power of ten, beside the balanced one.
    decade: f64,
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
        let growth: usize = if self.plans.len() == 1 { 4 } else { 2 };
        let (mut intervals, mut size) = (2, self.set_knots(model, 2)?);
        model.prepare()?;
        let mut level = Level {
            task: self,
            intervals,
        };
        let mut latest = match model.cost(size) {
            Cost::Low => level.scan(model)?,
            _ => level.descend(model, -1.0, f64::INFINITY)?,
        };
        let mut best = latest;
        loop {
            intervals *= growth;
            let finer = self.set_knots(model, intervals)?;
            let cost = model.cost(finer);
            if finer == size || cost == Cost::Prohibitive {
                break;
            }
            model.prepare()?;
            (size, level.intervals) = (finer, intervals);
            latest = match cost {
                Cost::Low => level.scan(model)?,
                _ => {
                    // On shorter spans, the same smoothness takes a smaller parameter.
                    let orders = (0..self.plans.len()).map(|axis| model.axis(axis).1.degree() + 1);
                    let order = orders.sum::<usize>() as f64 / self.plans.len() as f64;
                    let guess = latest.decade.clamp(-3.0, 1.0) - order * (growth as f64).log10();
                    level.descend(model, guess, best.score)?
                }
            };
            best = best.or_better(latest);
        }
        self.set_knots(model, best.intervals)?;
        model.prepare()?;
        let residual =
            model.fit_penalised(model.first_parameter() * 10f64.powf(best.decade))? + self.floor;
        let score = self.score(residual, best.freedom);
        Ok(Trial {
            residual,
            score,
            ..best
        })
    }

    fn score(&self, residual: f64, freedom: f64) -> f64 {
        let count = self.observations as f64;
        count * residual / (count - freedom).powi(2)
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
}

impl Trial {
    fn or_better(self, other: Self) -> Self {
        if other.score < self.score {
            other
        } else {
            self
        }
    }
}

/// The search for a parameter on one set of knots.
struct Level<'a> {
    task: &'a CrossValidation<'a>,
    intervals: usize,
}

impl Level<'_> {
    fn trial(&self, model: &mut impl Smoother, decade: f64) -> Result<Trial> {
        let parameter = model.first_parameter() * 10f64.powf(decade);
        let (residual, freedom) = model.residual_and_freedom(parameter)?;
        let residual = residual + self.task.floor;
        let score = self.task.score(residual, freedom);
        let is_usable = freedom <= MAX_FREEDOM * self.task.observations as f64 && score >= 0.0;
        Ok(Trial {
            score: if is_usable { score } else { f64::INFINITY },
            residual,
            freedom,
            decade,
            intervals: self.intervals,
        })
    }

    /// Looks at every decade, and into each valley that may be the deepest.
    fn scan(&self, model: &mut impl Smoother) -> Result<Trial> {
        let trials = DECADES.map(|decade| self.trial(model, decade.into()));
        let trials = trials.collect::<Result<Vec<_>>>()?;
        let by_score = |&a: &usize, &b: &usize| trials[a].score.total_cmp(&trials[b].score);
        let best = (0..trials.len()).min_by(by_score).unwrap_or(0);
        let mut deepest = trials[best];
        for (first, three) in trials.windows(3).enumerate() {
            let [low, middle, high] = [three[0], three[1], three[2]];
            let is_valley = middle.score < low.score.min(high.score);
            if first + 1 == best || is_valley && middle.score < RIVAL_VALLEY * trials[best].score {
                deepest = deepest.or_better(self.refine(
                    model,
                    [low, middle, high],
                    TOLERANCE,
                    REFINEMENTS,
                )?);
            }
        }
        Ok(deepest)
    }

    /// Walks downhill from a guess or from the balanced parameter, at which detail shows that coarser
    /// knots took for noise. If neither is better than the `rival` score, that is all.
    fn descend(&self, model: &mut impl Smoother, guess: f64, rival: f64) -> Result<Trial> {
        let (smooth, close) = (
            self.trial(model, guess.min(-STRIDE))?,
            self.trial(model, 0.0)?,
        );
        let mut best = smooth.or_better(close);
        if rival.is_finite() && best.score >= (1.0 - ROUGH_TOLERANCE) * rival {
            return Ok(best);
        }
        let (mut behind, step) = if best.decade == smooth.decade {
            (close, -STRIDE)
        } else {
            (smooth, STRIDE)
        };
        while DECADES.contains(&((best.decade + step).round() as i32)) {
            let ahead = self.trial(model, best.decade + step)?;
            if ahead.score >= best.score && best.score.is_finite() {
                let bracket = if step < 0.0 {
                    [ahead, best, behind]
                } else {
                    [behind, best, ahead]
                };
                return self.refine(model, bracket, ROUGH_TOLERANCE, ROUGH_REFINEMENTS);
            }
            let is_flat = ahead.score > (1.0 - ROUGH_TOLERANCE) * best.score;
            (behind, best) = (best, ahead);
            if is_flat {
                break;
            }
        }
        Ok(best)
    }

    /// Narrows three ascending trials, of which the middle one is best, by parabolas and bisection.
    fn refine(
        &self,
        model: &mut impl Smoother,
        bracket: [Trial; 3],
        tolerance: f64,
        trials: usize,
    ) -> Result<Trial> {
        let [mut low, mut best, mut high] = bracket;
        for _ in 0..trials {
            let (before, after) = (best.decade - low.decade, high.decade - best.decade);
            let fall = (low.score / best.score - 1.0) / before;
            let rise = (high.score / best.score - 1.0) / after;
            let curvature = (fall + rise) / (before + after);
            let mut step = 0.5 * (fall / curvature - before);
            let is_narrow = before.max(after) < 1.1 * STRIDE;
            if is_narrow && curvature * step * step < tolerance || curvature == 0.0 {
                break;
            }
            // A parabola through far or unusable trials is no guide, and from one side it only creeps.
            let (near, far) = (before.min(after), before.max(after));
            if !step.is_finite()
                || far > 2.0 * STRIDE
                || far > 3.0 * near
                || step.abs() < 0.02 * far
            {
                step = if after > before {
                    0.4 * after
                } else {
                    -0.4 * before
                };
            }
            let next = self.trial(model, best.decade + step)?;
            let loser = if next.score < best.score {
                std::mem::replace(&mut best, next)
            } else {
                next
            };
            *(if loser.decade < best.decade {
                &mut low
            } else {
                &mut high
            }) = loser;
        }
        Ok(best)
    }
}
