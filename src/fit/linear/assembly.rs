//! From the panels' triangles to one banded triangle, and what that says about the condition.

use std::ops::Range;

use super::LeastSquares;
use super::constraints::Constraint;
use crate::linalg::householder::are_alike;
use crate::linalg::{FrontalQr, Method, inverse};
use crate::{Result, memory};

/// Below this ratio of pivots, the noise that reflections leave could decide the rank.
const SUSPECT_PIVOTS: f64 = 1e-7;

enum Source<'a> {
    Panel(usize),
    Constraint(&'a Constraint),
}

impl LeastSquares {
    /// The singular values of the weighted design matrix in descending order, and how many of them pass
    /// the rank threshold. Constraints play no part.
    pub fn singular_values(&self) -> Result<(Vec<f64>, usize)> {
        let values = inverse::singular_values(self.data_factor()?.triangle())?;
        let rank = values.partition_point(|&value| value > self.relative_threshold() * values[0]);
        Ok((values, rank))
    }

    /// The triangular factor of the weighted design matrix. In several variables its columns may take the
    /// axes in another order.
    pub(crate) fn data_factor(&self) -> Result<FrontalQr> {
        self.assemble(&[], self.space.width())
    }

    pub(super) fn relative_threshold(&self) -> f64 {
        self.threshold * self.weight_ratio()
    }

    /// The unknowns that a constraint lies among.
    pub(super) fn reach(&self, constraint: &Constraint) -> Range<usize> {
        let places = constraint
            .row
            .iter()
            .map(|&(index, _)| self.space.places[index]);
        places.clone().min().unwrap_or(0)..places.max().map_or(0, |last| last + 1)
    }

    /// Triangularises the data together with those constraints that fit in a band of this width. The
    /// constrained solution stays the same, but the constraints can make up for missing data.
    pub(super) fn assemble(&self, constraints: &[&Constraint], width: usize) -> Result<FrontalQr> {
        let space = &self.space;
        let mut sources = memory::with_capacity(space.panel_count() + constraints.len())?;
        sources.extend((0..space.panel_count()).map(|panel| {
            let first = space.places[space.first_coefficient(panel)];
            (first..first + space.width(), Source::Panel(panel))
        }));
        let reaches = constraints
            .iter()
            .map(|constraint| (self.reach(constraint), Source::Constraint(constraint)));
        sources.extend(reaches.filter(|(reach, _)| reach.len() <= width));
        sources.sort_unstable_by_key(|(reach, _)| reach.start);

        let pivot = self.panels.diagonal().fold(0.0, f64::max);
        let scale = if pivot > 0.0 { pivot } else { 1.0 };
        let mut front = FrontalQr::default();
        if space.axes.len() > 1 && are_alike(self.weight_range) {
            self.triangularise(&mut front, &sources, width, scale, Method::Reflections)?;
            if front.triangle().pivot_ratio() > SUSPECT_PIVOTS {
                return Ok(front);
            }
        }
        self.triangularise(&mut front, &sources, width, scale, Method::Rotations)?;
        Ok(front)
    }

    fn triangularise(
        &self,
        front: &mut FrontalQr,
        sources: &[(Range<usize>, Source)],
        width: usize,
        scale: f64,
        method: Method,
    ) -> Result<()> {
        let space = &self.space;
        front.reset(
            sources.len() * space.local_count(),
            (space.coefficient_count(), width),
            1,
            method,
        )?;
        for (reach, source) in sources {
            match *source {
                Source::Panel(panel) => front.add_rows(
                    reach.clone(),
                    self.panel_rows(panel).count(),
                    |part, mut new| {
                        for (at, (start, band, side)) in self
                            .panel_rows(panel)
                            .take(part.end)
                            .skip(part.start)
                            .enumerate()
                        {
                            for (&offset, &entry) in space.offsets[start..].iter().zip(band) {
                                new.column(reach.start + space.places[offset])[at] = entry;
                            }
                            new.side(0)[at] = side;
                        }
                    },
                ),
                Source::Constraint(constraint) => front.add_rows(reach.clone(), 1, |_, mut new| {
                    for &(index, factor) in &constraint.row {
                        new.column(space.places[index])[0] = scale * factor;
                    }
                    new.side(0)[0] = scale * constraint.value;
                }),
            }
        }
        front.finish();
        Ok(())
    }
}
