//! Smoothing a curve with knots chosen from the data.

use super::knot_search::{HugeEstimate, Sites, next_batch_size};
use super::smoothing::{Target, Verdict, find_parameter};
use super::{CurveSystem, interpolation};
use crate::{Real, Result, memory};

/// What a search remembers besides its knots.
#[derive(Clone, Copy, Debug, Default)]
pub struct Progress {
    /// The residual sum of the fit without interior knots.
    pub simplest_residual: f64,
    /// The residual sum before the latest batch of knots.
    pub previous_residual: f64,
    /// The planned size of that batch.
    pub batch: usize,
}

/// How a search treats the knots that it starts from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    /// Their fit is the simplest there is.
    Simplest,
    /// They come from an earlier round, and batches go on as they would have.
    Resumed,
    /// They come from an earlier round, but the first batch is a single knot.
    Cautious,
}

/// A search for knots, which can be resumed with another target.
pub struct KnotSearch {
    /// The interior knots.
    pub knots: Vec<f64>,
    /// The points at which they stand.
    pub sites: Sites,
    /// The state as of the latest least-squares fit.
    pub progress: Progress,
}

impl KnotSearch {
    /// Adds knots, up to `max_knots` in all, until a least-squares fit reaches the positive
    /// `target`, then smooths up to it. The fit stays in `system`; this returns its residual sum.
    pub fn run<R: Real>(
        &mut self,
        system: &mut CurveSystem<R>,
        target: Target,
        max_knots: usize,
        mut start: Start,
    ) -> Result<(Verdict, f64)> {
        let (x, degree, ends) = (system.samples().x, system.degree(), system.ends());
        let interpolating = interpolation::interior_knots(x, degree, ends).len();
        let room = interpolating.min(max_knots - (2 * degree + 2));
        let mut shares = Vec::new();
        loop {
            if self.knots.len() == interpolating {
                self.knots = memory::collected(interpolation::interior_knots(x, degree, ends))?;
            }
            system.set_interior_knots(self.knots.iter().copied())?;
            let residual = system.fit_least_squares()?;
            let excess = residual - target.residual;
            let progress = &mut self.progress;
            if start == Start::Simplest {
                progress.simplest_residual = residual;
                if target.is_met_by(residual) || excess < 0.0 {
                    return Ok((Verdict::Simplest, residual));
                }
            }
            if target.is_met_by(residual) {
                return Ok((Verdict::Met, residual));
            }
            if excess < 0.0 {
                let (limits, first) = (
                    (progress.simplest_residual, residual),
                    system.balanced_parameter(),
                );
                return find_parameter(target, limits, first, |parameter| {
                    system.fit_penalised(parameter)
                });
            }
            if self.knots.len() >= room {
                let verdict = if self.knots.len() >= interpolating {
                    Verdict::Interpolant
                } else {
                    Verdict::OutOfKnots
                };
                return Ok((verdict, residual));
            }

            let gain = progress.previous_residual - residual;
            progress.batch = match start {
                Start::Resumed => next_batch_size(
                    progress.batch,
                    excess,
                    gain,
                    target.margin(),
                    HugeEstimate::Wraps,
                ),
                Start::Simplest | Start::Cautious => 1,
            };
            progress.previous_residual = residual;
            start = Start::Resumed;

            let (before, count) = (
                self.knots.len(),
                progress.batch.min(room - self.knots.len()),
            );
            system.residual_shares(&mut shares)?;
            self.knots.try_reserve(count.max(8))?;
            self.sites
                .split(&shares, count, |site| self.knots.push(x[site].widen()))?;
            self.knots.sort_unstable_by(f64::total_cmp);
            if self.knots.len() == before {
                return Ok((Verdict::OutOfKnots, residual));
            }
        }
    }
}
