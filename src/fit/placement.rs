//! Least squares with knots that are free to stand anywhere: three ways of placing them.

use super::CurveSystem;
use super::knot_search::{HugeEstimate, next_batch_size};
use super::series::{Series, fitted_spline, free_system};
use super::tensor::{Fit, Report, Shortfall};
use crate::error::{check_finite_scalar, invalid};
use crate::linalg::minimise::minimise;
use crate::spline::{Axis, Beyond, Curve, Knots, calculus};
use crate::{Result, memory};

/// Noise alone exceeds this many standard deviations of the correlation one time in twenty.
const TREND_THRESHOLD: f64 = 1.645;
/// Moving the knots ends with a pass that gains less than this share of the residual sum.
const LEAST_GAIN: f64 = 1e-3;
const MAX_PASSES: usize = 20;
/// How closely a knot is placed, as a share of the distance between its neighbours.
const KNOT_TOLERANCE: f64 = 1e-8;
/// Residuals of this many rounding errors of the data are as good as zero.
const ROUNDING_ERRORS: f64 = 16.0;

/// How knots are placed. No step of any scheme raises the residual sum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Placement {
    /// Split each interval whose neighbouring residuals are correlated (Powell, "Curve fitting by
    /// splines in one variable").
    Trend,
    /// Move one knot at a time to its best place, then bisect the worst interval (de Boor and Rice,
    /// "Least squares cubic spline approximation II: variable knots").
    Descent,
    /// Give each interval an equal share of the estimated error, then add knots (de Boor, "Good
    /// approximation by splines with variable knots").
    Equidistribution,
}

impl Placement {
    /// Starts from the knots of `axis`, and adds more, up to `max_knots` in all, until the residual
    /// sum is at most `target`. With a target of zero, [`Trend`](Self::Trend) is content when it finds none.
    pub fn fit(
        self,
        axis: &Axis,
        (x, y, weights): (&[f64], &[f64], Option<&[f64]>),
        target: f64,
        max_knots: usize,
    ) -> Result<Fit> {
        let knots = axis.knots();
        check_finite_scalar("target", target)?;
        if target < 0.0 {
            invalid!("target = {target:?} is negative");
        }
        if max_knots < knots.values().len() {
            invalid!(
                "max_knots = {max_knots} is below the {} knots given",
                knots.values().len()
            );
        }
        let series = Series::new(x, y, weights, knots)?;
        let sizes = series.y.iter().zip(&series.weights);
        let negligible = sizes.map(|(y, w)| (ROUNDING_ERRORS * f64::EPSILON * y * w).powi(2));
        let goal = target.max(negligible.sum());
        let mut search = Search {
            series: &series,
            system: free_system(series.samples(), knots)?,
            knots: memory::copied(knots.values())?,
            residual: 0.0,
        };
        search.refit()?;

        let (mut batch, mut previous, mut is_content) = (0, f64::INFINITY, false);
        loop {
            search.move_knots(self)?;
            if search.residual <= goal {
                break;
            }
            let (excess, gain) = (search.residual - goal, previous - search.residual);
            batch = next_batch_size(batch, excess, gain, 0.0, HugeEstimate::Saturates);
            previous = search.residual;
            let (candidates, wanted) = match self {
                Self::Trend => (search.trends()?, usize::MAX),
                Self::Descent => (search.midpoints()?, 1),
                Self::Equidistribution => (search.midpoints()?, batch),
            };
            is_content = self == Self::Trend && target == 0.0 && candidates.is_empty();
            if !search.insert(candidates, wanted.min(max_knots - search.knots.len()))? {
                break;
            }
        }
        let is_short = search.residual > goal && !is_content;
        Ok(Fit {
            spline: fitted_spline(search.system.knots(), search.system.coefficients())?,
            report: Report {
                residual: search.residual,
                points: series.x.len(),
                shortfall: is_short.then_some(Shortfall::TargetOutOfReach),
                ..Report::default()
            },
        })
    }
}

/// A place for a new knot, after how much it is needed.
type Candidate = (f64, f64);

/// Between its methods, `system` holds the fit on `knots`, whose residual sum is `residual`.
struct Search<'a> {
    series: &'a Series,
    system: CurveSystem<'a>,
    knots: Vec<f64>,
    residual: f64,
}

impl Search<'_> {
    fn view(&self) -> Knots<'_> {
        Knots::checked_before(&self.knots, self.system.degree())
    }

    /// The residual sum on the current knots, which is infinite if the data do not support them.
    fn try_fit(&mut self) -> Result<f64> {
        if !self.series.determines(self.view()) {
            return Ok(f64::INFINITY);
        }
        self.system.set_knots(&self.knots)?;
        self.system.fit_least_squares()?;
        // Taken from the coefficients, it shows when knots have made the system too ill-conditioned.
        Ok(self.system.residual().min(f64::INFINITY))
    }

    fn refit(&mut self) -> Result<()> {
        self.residual = self.try_fit()?;
        Ok(())
    }

    /// Keeps these knots if they fit at least as well.
    fn propose(&mut self, knots: Vec<f64>) -> Result<bool> {
        let (old, residual) = (std::mem::replace(&mut self.knots, knots), self.residual);
        self.refit()?;
        let is_kept = self.residual <= residual;
        if !is_kept {
            self.knots = old;
            self.refit()?;
        }
        Ok(is_kept)
    }

    /// Adds the most needed candidates that the data support, and says whether there were any.
    fn insert(&mut self, mut candidates: Vec<Candidate>, count: usize) -> Result<bool> {
        candidates.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let (mut knots, degree) = (memory::copied(&self.knots)?, self.system.degree());
        knots.try_reserve(candidates.len())?;
        for (_, knot) in candidates {
            let at = knots.partition_point(|&old| old < knot);
            if knots.len() - self.knots.len() < count && knots[at] != knot {
                knots.insert(at, knot);
                if !self.series.determines(Knots::new(&knots, degree)?) {
                    knots.remove(at);
                }
            }
        }
        Ok(knots.len() > self.knots.len() && self.propose(knots)?)
    }

    fn midpoints(&self) -> Result<Vec<Candidate>> {
        let (knots, mut shares) = (self.view(), Vec::new());
        self.system.residual_shares(&mut shares)?;
        let middles = knots
            .spans()
            .map(|span| knots.at(span).midpoint(knots.at(span + 1)));
        memory::collected(shares.into_iter().zip(middles))
    }

    /// The median of each interval that shows a trend.
    fn trends(&self) -> Result<Vec<Candidate>> {
        let (knots, Series { x, y, weights, .. }) = (self.view(), self.series);
        let curve = Curve::new(knots, self.system.coefficients())?;
        let mut candidates = memory::with_capacity(knots.spans().len())?;
        for span in knots.piece_spans() {
            let first = x.partition_point(|&x| x < knots.at(span));
            let end = x.partition_point(|&x| x <= knots.at(span + 1));
            let (mut squares, mut products, mut last) = (0.0, 0.0, 0.0);
            for i in first..end {
                let residual = weights[i] * (y[i] - curve.value(x[i], Beyond::Clamp));
                squares += residual * residual;
                products += residual * last;
                last = residual;
            }
            if products * ((end - first) as f64).sqrt() > TREND_THRESHOLD * squares {
                let median = x[(first + end - 1) / 2].midpoint(x[(first + end) / 2]);
                candidates.push((products, median));
            }
        }
        Ok(candidates)
    }

    fn move_knots(&mut self, scheme: Placement) -> Result<()> {
        for _ in 0..MAX_PASSES {
            let before = self.residual;
            match scheme {
                Placement::Trend => {}
                Placement::Descent => self.sweep()?,
                Placement::Equidistribution => self.equidistribute()?,
            }
            if self.residual >= (1.0 - LEAST_GAIN) * before {
                break;
            }
        }
        Ok(())
    }

    fn sweep(&mut self) -> Result<()> {
        for index in self.view().spans().skip(1).rev() {
            let (low, high) = (self.knots[index - 1], self.knots[index + 1]);
            let spacing = 4.0 * f64::EPSILON * low.abs().max(high.abs());
            let tolerance = KNOT_TOLERANCE * (high - low) + spacing;
            let start = (self.knots[index], self.residual);
            let best = minimise((low, high), start, tolerance, |knot| {
                self.knots[index] = knot;
                self.try_fit()
            })?;
            (self.knots[index], self.residual) = best;
        }
        self.refit()
    }

    /// Estimates the derivative beyond the degree from the jumps of the highest one.
    fn equidistribute(&mut self) -> Result<()> {
        let knots = self.view();
        let mut highest = memory::copied(self.system.coefficients())?;
        for taken in 0..knots.degree() {
            calculus::differentiate(knots.of_derivative(taken), &mut highest, 1);
        }
        let mut spans = memory::with_capacity(knots.spans().len())?;
        spans.extend(knots.piece_spans());
        if spans.len() < 2 {
            return Ok(());
        }
        let length = |span: usize| knots.at(span + 1) - knots.at(span);
        let slope_after = |piece: usize| {
            let (left, right) = (spans[piece], spans[piece + 1]);
            let jump = highest[right - knots.degree()] - highest[left - knots.degree()];
            jump.abs() / (length(left) + length(right))
        };
        let masses = memory::collected(spans.iter().enumerate().map(|(piece, &span)| {
            let size = slope_after(piece.max(1) - 1) + slope_after(piece.min(spans.len() - 2));
            length(span) * size.powf(1.0 / knots.order() as f64)
        }))?;

        let share = masses.iter().sum::<f64>() / knots.spans().len() as f64;
        let (mut moved, mut piece, mut ahead) = (memory::copied(&self.knots)?, 0, 0.0);
        for index in knots.spans().skip(1) {
            ahead += share;
            while ahead > masses[piece] && piece + 1 < spans.len() {
                ahead -= masses[piece];
                piece += 1;
            }
            moved[index] = knots.at(spans[piece]) + length(spans[piece]) * ahead / masses[piece];
        }
        if knots.spans().all(|span| moved[span] < moved[span + 1]) {
            self.propose(moved)?;
        }
        Ok(())
    }
}
