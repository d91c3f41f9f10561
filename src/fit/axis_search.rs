//! Smoothing with knots on the data's own coordinates, added to one axis at a time.

use std::ops::Range;

use super::knot_search::{HugeEstimate, Sites, next_batch_size};
use super::smoothing::{Target, Verdict, find_parameter};
use super::{AxisKnots, interpolation};
use crate::spline::MAX_AXES;
use crate::{Result, memory};

/// Data that can be fitted on a tensor product of knots.
pub trait Model {
    /// Whether the first axis is a radius and the second an angle.
    const IS_POLAR: bool = false;

    /// The ascending coordinates of the data along an axis, and its knots.
    fn axis(&self, index: usize) -> (&[f64], &AxisKnots);

    /// The same, with the knots for changing.
    fn axis_mut(&mut self, index: usize) -> (&[f64], &mut AxisKnots);

    /// Fits as closely as the current knots allow, and returns the residual sum.
    fn fit_closest(&mut self) -> Result<f64>;

    /// Divides the residual sum of that fit among the knot intervals of an axis.
    fn residual_shares(&mut self, axis: usize) -> Result<Vec<f64>>;

    /// A smoothing parameter to start from on the knots of that fit.
    fn first_parameter(&self) -> f64;

    /// Fits on those knots with the jumps over `parameter` as a penalty, and returns the residual sum.
    fn fit_penalised(&mut self, parameter: f64) -> Result<f64>;

    /// Whether more knots would cost more than the data can justify.
    fn is_exhausted(&self) -> bool {
        false
    }
}

/// Where an axis may have knots, and how many.
#[derive(Clone, Debug)]
pub struct AxisPlan {
    /// The lines that can become knots.
    pub candidates: Range<usize>,
    /// The number of interior knots with which the axis interpolates.
    pub interpolating: usize,
    /// The most interior knots that there is room for.
    pub room: usize,
    /// The size of the axis's first batch.
    pub first_batch: usize,
}

impl AxisPlan {
    /// A site is a line's index plus one, which leaves room for an end before the first line.
    pub(super) fn sites(&self, (lines, knots): (&[f64], &AxisKnots)) -> Result<Sites> {
        let (first, last) = (self.candidates.start, self.candidates.end + 1);
        let site = |knot: &f64| (lines.partition_point(|line| line < knot) + 1).clamp(first, last);
        Sites::new(
            [first]
                .into_iter()
                .chain(knots.interior().iter().map(site))
                .chain([last]),
        )
    }

    fn free_room(&self, knots: &AxisKnots) -> usize {
        self.room
            .min(self.interpolating)
            .saturating_sub(knots.interior().len())
    }
}

/// What a search remembers besides its knots.
#[derive(Clone, Copy, Debug, Default)]
pub struct AxisProgress {
    /// The residual sum of the fit without interior knots.
    pub simplest_residual: f64,
    /// The residual sum before the latest batch of knots.
    pub previous_residual: f64,
    /// The axis of that batch.
    pub last_axis: Option<usize>,
    /// For each axis, the fall in the residual sum that its latest batch brought.
    pub gains: [f64; MAX_AXES],
    /// For each axis, the planned size of its latest batch.
    pub batches: [usize; MAX_AXES],
}

/// A search for knots, which can be resumed with another target.
pub struct AxisSearch<'a> {
    /// One for each axis.
    pub plans: &'a [AxisPlan],
    /// The state as of the latest closest fit.
    pub progress: AxisProgress,
    /// Whether an axis that reaches its interpolating count takes the interpolation knots. Those are
    /// well conditioned; the ones that the search has picked need not be.
    pub snaps_to_interpolation: bool,
}

impl AxisSearch<'_> {
    /// Adds knots until the closest fit reaches the positive `target`, then smooths up to it. The
    /// fit stays in `model`; this returns its residual sum.
    pub fn run(&mut self, model: &mut impl Model, target: Target) -> Result<(Verdict, f64)> {
        let (verdict, residual) = self.reach(model, target)?;
        if verdict != Verdict::Met || target.is_met_by(residual) {
            return Ok((verdict, residual));
        }
        let limits = (self.progress.simplest_residual, residual);
        find_parameter(target, limits, model.first_parameter(), |parameter| {
            model.fit_penalised(parameter)
        })
    }

    /// Only adds the knots: any residual sum below the target meets it.
    pub fn reach(&mut self, model: &mut impl Model, target: Target) -> Result<(Verdict, f64)> {
        loop {
            let residual = model.fit_closest()?;
            let mut counts = (0..self.plans.len()).map(|axis| model.axis(axis).1.interior().len());
            let is_simplest = counts.clone().all(|count| count == 0);
            let is_enough = target.is_met_by(residual) || residual < target.residual;
            if is_simplest {
                self.progress.simplest_residual = residual;
            }
            if is_enough && is_simplest {
                return Ok((Verdict::Simplest, residual));
            }
            if is_enough {
                return Ok((Verdict::Met, residual));
            }
            if self
                .plans
                .iter()
                .all(|plan| counts.next() >= Some(plan.interpolating))
            {
                return Ok((Verdict::Interpolant, 0.0));
            }
            match self.plan_batch(model, residual, target) {
                Some(axis) if !model.is_exhausted() && self.add_batch(model, axis)? => {}
                _ => return Ok((Verdict::OutOfKnots, residual)),
            }
        }
    }

    /// The axis with room that asks for the fewest knots wins; among equals, the next in turn.
    fn plan_batch<M: Model>(&mut self, model: &M, residual: f64, target: Target) -> Option<usize> {
        let (mut progress, count) = (self.progress, self.plans.len());
        if let Some(axis) = progress.last_axis {
            progress.gains[axis] = progress.previous_residual - residual;
        }
        let huge = if M::IS_POLAR {
            HugeEstimate::Wraps
        } else {
            HugeEstimate::Saturates
        };
        let proposal = |axis: usize| match model.axis(axis).1.interior() {
            [] => self.plans[axis].first_batch,
            _ => next_batch_size(
                progress.batches[axis],
                residual - target.residual,
                progress.gains[axis],
                target.margin(),
                huge,
            ),
        };
        let has_room = |&axis: &usize| self.plans[axis].free_room(model.axis(axis).1) > 0;
        let axis = match progress.last_axis {
            // Round a pole, the angle needs its knots before a gradient can be expressed.
            None if M::IS_POLAR => (0..count).rfind(has_room),
            last => (0..count)
                .map(|i| (i + last.map_or(0, |last| last + 1)) % count)
                .filter(has_room)
                .min_by_key(|&axis| proposal(axis)),
        }?;
        progress.batches[axis] = proposal(axis);
        self.progress = AxisProgress {
            previous_residual: residual,
            last_axis: Some(axis),
            ..progress
        };
        Some(axis)
    }

    /// Says whether any line was free to take a knot.
    fn add_batch(&self, model: &mut impl Model, axis: usize) -> Result<bool> {
        let (plan, shares) = (&self.plans[axis], model.residual_shares(axis)?);
        let (lines, knots) = model.axis(axis);
        let count = self.progress.batches[axis].min(plan.free_room(knots));
        let mut added = memory::with_capacity(count)?;
        plan.sites((lines, knots))?
            .split(&shares, count, |site| added.push(lines[site - 1]))?;
        if added.is_empty() {
            return Ok(false);
        }
        let (lines, knots) = model.axis_mut(axis);
        knots.insert(added.into_iter())?;
        if self.snaps_to_interpolation && knots.interior().len() == plan.interpolating {
            knots.set_interior(interpolation::interior_knots(
                lines,
                knots.degree(),
                knots.ends(),
            ))?;
        }
        Ok(true)
    }
}
