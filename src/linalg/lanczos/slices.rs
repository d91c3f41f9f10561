//! All the eigenpairs of an interval, in slices that are counted by inertia and solved independently.

use super::round::Lanczos;
use super::search::inverse_by;
use super::{Options, Pencil, Spectrum};
use crate::linalg::sparse::Direct;
use crate::{Result, memory, threads};

/// The eigenvalues of a slice: fewer cost factorisations, and more cost orthogonalisation.
const SLICE: usize = 40;
/// A slice that is narrower than this, relative to its ends, holds one multiple eigenvalue.
const NARROWEST: f64 = 1e-6;

/// A limit, and the number of eigenvalues below it.
type Cut = (f64, usize);

impl Pencil {
    pub(super) fn search_within(&self, low: f64, high: f64, options: &Options) -> Result<Spectrum> {
        self.check()?;
        if self.mass.rows == 0 || low == high {
            return Ok(Spectrum::default());
        }
        let (low, high) = match self.has_indefinite_mass {
            true => (low.max(0.0), high.min(self.farthest_factor()?)),
            false => self.tightened(low, high)?,
        };
        if high <= low {
            return Ok(Spectrum::default());
        }
        self.slices(low, high, usize::MAX, options)
    }

    /// The pairs of an interval, or at least the `most` lowest of them.
    pub(super) fn slices(
        &self,
        low: f64,
        high: f64,
        most: usize,
        options: &Options,
    ) -> Result<Spectrum> {
        let least_nudge = 1e-13 * self.high_scale()?;
        let nudge = |end: f64| (1e-10 * end.abs()).max(least_nudge);
        let (high, like) = self.factors_near(high, nudge(high), None)?;
        let last = (high, like.negative_count().unwrap_or(0));
        let mut cuts = vec![self.count_below(low, -nudge(low), Some(&like))?, last];
        let end = cuts[0]
            .1
            .saturating_add(most)
            .saturating_add(self.kernel.len());
        while self.subdivide(&mut cuts, end, &like)? {}

        let mut parts = memory::collected(cuts.windows(2).map(|ends| (ends, Spectrum::default())))?;
        parts.retain(|(ends, _)| ends[0].1 < end.min(ends[1].1));
        threads::for_each(self.cost(), parts.iter_mut(), |(), (ends, part)| {
            self.slice(ends[0], ends[1], &like, options)
                .map(|found| *part = found)
        })?;
        let mut spectrum = Spectrum::default();
        for (_, part) in parts {
            spectrum.pairs.try_reserve(part.pairs.len())?;
            spectrum.pairs.extend(part.pairs);
            spectrum.solves += part.solves;
        }
        spectrum
            .pairs
            .sort_unstable_by(|a, b| a.value.total_cmp(&b.value));
        Ok(spectrum)
    }

    /// What the tasks of a search cost. An inner iteration shares out its own work.
    fn cost(&self) -> usize {
        if self.inverter.is_some() {
            0
        } else {
            1000 * self.mass.values.len()
        }
    }

    /// Cuts the slices that hold too many eigenvalues, and says whether there were any.
    fn subdivide(&self, cuts: &mut Vec<Cut>, end: usize, like: &Direct) -> Result<bool> {
        let mut fresh = Vec::new();
        for ends in cuts.windows(2).filter(|ends| ends[0].1 < end) {
            let ((low, below), (high, above)) = (ends[0], ends[1]);
            let count = above.saturating_sub(below);
            if 2 * count <= 3 * SLICE || high - low <= NARROWEST * low.abs().max(high.abs()) {
                continue;
            }
            // An even number, for two threads, and off the round values where simple shapes have eigenvalues.
            let parts = count.div_ceil(SLICE).next_multiple_of(2);
            for part in 1..parts {
                let limit = low + (high - low) * (part as f64 + 0.013_7) / parts as f64;
                memory::push(&mut fresh, ((limit, 0), 1e-9 * (high - low)))?;
            }
        }
        threads::for_each(self.cost(), fresh.iter_mut(), |(), (cut, nudge)| {
            self.count_below(cut.0, *nudge, Some(like))
                .map(|counted| *cut = counted)
        })?;
        cuts.try_reserve(fresh.len())?;
        cuts.extend(fresh.iter().map(|&(cut, _)| cut));
        cuts.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        Ok(!fresh.is_empty())
    }

    /// Moves the ends of an interval in to where the spectrum is, since eigenvalues that are all far from a shift
    /// are found slowly and with few digits.
    fn tightened(&self, mut low: f64, mut high: f64) -> Result<(f64, f64)> {
        let scale = self.high_scale()?;
        let mut trial = -1e-9 * scale;
        while low < 4.0 * trial && trial < high {
            if self.count_below(trial, 0.1 * trial, None)?.1 == 0 {
                low = trial;
            }
            trial *= 8.0;
        }
        trial = scale;
        while high > 4.0 * trial {
            if low < trial && self.count_below(trial, 0.1 * trial, None)?.1 == self.mass.rows {
                high = trial;
            }
            trial *= 4.0;
        }
        Ok((low, high))
    }

    fn slice(
        &self,
        (low, below): Cut,
        (high, above): Cut,
        like: &Direct,
        options: &Options,
    ) -> Result<Spectrum> {
        let (middle, half) = (0.5 * (low + high), 0.5 * (high - low));
        let count = above.saturating_sub(below.max(self.kernel.len()));
        let (shift, inverse) = match &self.inverter {
            Some(inverter) => (middle, inverter(middle)?),
            None => {
                let (shift, factors) = self.factors_near(middle, 1e-9 * half, Some(like))?;
                (shift, inverse_by(factors))
            }
        };
        let mut lanczos = Lanczos::new((self, options), shift, inverse, true)?;
        let slack = (shift - middle).abs() + 1e-9 * (middle.abs() + half);
        lanczos.complete(count, half + slack)?;
        lanczos.finish(count)
    }
}
