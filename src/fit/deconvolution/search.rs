//! The rounds in which a deconvolution gains knots.

use super::matrix::{Instrument, Matrix};
use super::system::{Data, Triangle, residual_shares};
use crate::fit::knot_search::{HugeEstimate, next_batch_size};
use crate::fit::smoothing::{Rules, Target, Verdict};
use crate::fit::uniqueness::is_supported_after_blur;
use crate::spline::Knots;
use crate::{Result, memory};

/// A residual sum below this fraction of the data's own is rounding error.
const NEGLIGIBLE_RESIDUAL: f64 = 1e-28;

pub struct Search<'a> {
    pub instrument: &'a Instrument,
    pub data: &'a Data,
    pub max_knots: usize,
}

impl Search<'_> {
    /// Adds knots to a system of full rank until its least-squares fit reaches the target, or says why
    /// it cannot. The rank stays full.
    pub fn run(
        &self,
        matrix: &mut Matrix,
        triangle: &mut Triangle,
        target: Target,
    ) -> Result<Option<Verdict>> {
        let margin = Rules::STANDARD.tolerance * target.residual;
        let sizes = self.data.y.iter().zip(&self.data.weights);
        let negligible = NEGLIGIBLE_RESIDUAL * sizes.map(|(y, w)| (y * w).powi(2)).sum::<f64>();
        let (mut batch, mut previous, mut barred) = (0, f64::INFINITY, Vec::new());
        while triangle.residual > target.residual && !target.is_met_by(triangle.residual) {
            let room = self.max_knots.saturating_sub(matrix.knots().values().len());
            if triangle.residual <= negligible {
                return Ok(Some(Verdict::Interpolant));
            } else if room == 0 {
                return Ok(Some(Verdict::OutOfKnots));
            }
            let (excess, gain) = (
                triangle.residual - target.residual,
                previous - triangle.residual,
            );
            batch = next_batch_size(batch, excess, gain, margin, HugeEstimate::Saturates).min(room);
            previous = triangle.residual;
            let shares = residual_shares(matrix, self.data, &triangle.least_squares()?.0)?;
            // A batch that loses rank is halved, down to the one knot that is to blame.
            loop {
                let (added, all) = self.bisect(matrix.knots(), &shares, batch, &barred)?;
                if added.is_empty() {
                    return Ok(Some(Verdict::NoPlaceForKnot));
                }
                let all = Knots::new(&all, matrix.knots().degree())?;
                let refined = matrix.refined(self.instrument, &added, all)?;
                let reduced = Triangle::new(&refined, self.data)?;
                if reduced.has_full_rank()? {
                    (*matrix, *triangle) = (refined, reduced);
                    break;
                }
                batch = added.len().div_ceil(2);
                if let [knot] = added[..] {
                    memory::push(&mut barred, knot)?;
                }
            }
        }
        Ok(None)
    }

    /// Up to `count` new knots, each in the middle of the interval with the largest share, and all the
    /// knots with them. The halves divide the share as their neighbours' shares stand.
    fn bisect(
        &self,
        knots: Knots,
        shares: &[f64],
        count: usize,
        barred: &[f64],
    ) -> Result<(Vec<f64>, Vec<f64>)> {
        let (degree, reach) = (knots.degree(), self.instrument.response.reach());
        let (mut added, mut all) = (
            memory::with_capacity(count)?,
            memory::copied(knots.values())?,
        );
        // Each share, and whether its interval may yet be split.
        let mut intervals = memory::collected(shares.iter().map(|&share| (share, true)))?;
        all.try_reserve(count)?;
        intervals.try_reserve(count)?;
        while added.len() < count {
            let open = (0..intervals.len()).rev().filter(|&i| intervals[i].1);
            let Some(index) = open.max_by(|&a, &b| intervals[a].0.total_cmp(&intervals[b].0))
            else {
                break;
            };
            let (left, right) = (all[degree + index], all[degree + index + 1]);
            let knot = left.midpoint(right);
            all.insert(degree + index + 1, knot);
            let is_usable = left < knot
                && knot < right
                && !barred.contains(&knot)
                && is_supported_after_blur(&self.data.sites, Knots::new(&all, degree)?, reach);
            if !is_usable {
                all.remove(degree + index + 1);
                intervals[index].1 = false;
                continue;
            }
            let fraction = match (intervals[..index].last(), intervals.get(index + 1)) {
                (Some((before, _)), Some((after, _))) if before + after > 0.0 => {
                    before / (before + after)
                }
                _ => 0.5,
            };
            let share = intervals[index].0;
            intervals[index].0 = share * fraction;
            intervals.insert(index + 1, (share * (1.0 - fraction), true));
            added.push(knot);
        }
        Ok((added, all))
    }
}
