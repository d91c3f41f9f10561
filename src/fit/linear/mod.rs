//! Least squares on given knots, for data that come in batches: equality constraints, loss of rank and
//! standard deviations (Cox, "Numerical methods for the interpolation and approximation of data by
//! spline functions").
//!
//! ```
//! use knotwork::fit::{LeastSquares, Term};
//! use knotwork::spline::Axis;
//!
//! let mut line = LeastSquares::new(vec![Axis::new(vec![0.0, 0.0, 2.0, 2.0], 1)?])?;
//! line.add(&[1.0, 2.0], &[1.0, 4.5], None)?;
//! line.constrain(&[Term::new(&[0.0], &[0], 1.0)], 0.0)?;
//! assert!((line.solve()?.spline().component(0)[1] - 4.0).abs() < 1e-14);
//! # Ok::<(), knotwork::Error>(())
//! ```

mod assembly;
mod constraints;
mod points;
mod reduction;
mod solution;
mod space;
mod state;
mod variance;

pub use constraints::Term;
pub use solution::Solution;
pub use variance::Variance;

use crate::Result;
use crate::error::invalid;
use crate::linalg::BandedQr;
use crate::memory::{Buffer, area};
use crate::spline::Axis;
use constraints::Constraint;
use space::Space;

/// What to do if data and constraints leave some coefficients open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RankRule {
    /// Give an error. This is the default for a curve.
    Refuse,
    /// Take the best fit whose coefficients have the least norm. This is the default otherwise.
    MinimumNorm,
    /// Set the open coefficients to zero, as Cox does. The others can become huge.
    Zero,
}

impl RankRule {
    /// The rules, in the order of their numbers in states and in C.
    pub(crate) const ALL: [Self; 3] = [Self::Refuse, Self::MinimumNorm, Self::Zero];
}

/// A fit in the making. Its memory depends on the knots and the constraints alone.
///
/// Each *panel*, a cell of the knot grid, keeps the triangular factor of its own points, so points may come
/// in any order. Coefficients are numbered with the last axis fastest.
pub struct LeastSquares {
    space: Space,
    /// The panels' triangles, as the blocks of one diagonal.
    panels: BandedQr<'static>,
    /// The part of the residual sum that did not pass through `panels`.
    set_aside: f64,
    points: u64,
    /// The least and the greatest weight that counted.
    weight_range: (f64, f64),
    constraints: Vec<Constraint>,
    rule: RankRule,
    threshold: f64,
}

impl LeastSquares {
    /// A fit without data. The axes must not be periodic.
    pub fn new(axes: Vec<Axis>) -> Result<Self> {
        let space = Space::new(axes)?;
        let mut panels = BandedQr::new(Buffer::default(), space.local_count(), 1);
        panels.reset(area(space.panel_count(), space.local_count())?, 0)?;
        Ok(Self {
            rule: if space.axes.len() == 1 {
                RankRule::Refuse
            } else {
                RankRule::MinimumNorm
            },
            space,
            panels,
            set_aside: 0.0,
            points: 0,
            weight_range: (f64::MAX, 0.0),
            constraints: Vec::new(),
            threshold: 1e-10,
        })
    }

    /// The axes.
    pub fn axes(&self) -> &[Axis] {
        &self.space.axes
    }

    /// The number of coefficients.
    pub fn coefficient_count(&self) -> usize {
        self.space.coefficient_count()
    }

    /// The number of points of positive weight so far.
    pub fn point_count(&self) -> u64 {
        self.points
    }

    /// Chooses the rule for open coefficients.
    pub fn set_rank_rule(&mut self, rule: RankRule) {
        self.rule = rule;
    }

    /// A pivot counts as zero up to this fraction of the greatest, at first 1e-10, times the least weight
    /// over the greatest.
    pub fn set_rank_threshold(&mut self, threshold: f64) -> Result<()> {
        if !(0.0..1.0).contains(&threshold) {
            invalid!("threshold = {threshold:?} must be at least 0 and below 1");
        }
        self.threshold = threshold;
        Ok(())
    }

    /// The least weight over the greatest.
    pub(crate) fn weight_ratio(&self) -> f64 {
        (self.weight_range.0 / self.weight_range.1).min(1.0)
    }

    fn count(&mut self, points: u64, (least, greatest): (f64, f64)) {
        self.points = self.points.saturating_add(points);
        if points > 0 {
            self.weight_range = (
                self.weight_range.0.min(least),
                self.weight_range.1.max(greatest),
            );
        }
    }

    /// The rows of a panel that are not empty: the local function at which each starts, its entries and its
    /// right-hand side.
    fn panel_rows(&self, panel: usize) -> impl Iterator<Item = (usize, &[f64], f64)> {
        let local = self.space.local_count();
        (0..local).filter_map(move |i| {
            let (band, side) = self.panels.row(panel * local + i);
            (band[0] != 0.0).then(|| (i, &band[..local - i], side[0]))
        })
    }
}
