//! The same spline on finer knots (the Oslo algorithm), and its antiderivative.

use std::ops::Range;

use super::BSplines;
use super::b_splines::check_multiplicities;
use super::parts::Parts;
use crate::Result;
use crate::error::{check_finite, invalid};
use crate::linalg::Matrix;
use crate::memory::{self, area};
use crate::spline::{Knots, MAX_DEGREE, Outside, Spline};

/// Sets `row` to the weights of the coefficients of `span` in the blossom of its piece. The
/// arguments must ascend: in the other order the same sum can lose every digit.
pub(crate) fn blossom_row(
    knots: Knots,
    span: usize,
    arguments: impl Iterator<Item = f64>,
    row: &mut [f64],
) {
    row[0] = 1.0;
    for (level, argument) in (1..row.len()).zip(arguments) {
        let mut rising = 0.0;
        for (j, weight) in row[..level].iter_mut().enumerate() {
            let (left, right) = (knots.at(span + 1 + j - level), knots.at(span + 1 + j));
            let falling = *weight * ((right - argument) / (right - left));
            (*weight, rising) = (
                falling + rising,
                *weight * ((argument - left) / (right - left)),
            );
        }
        row[level] = rising;
    }
}

/// Whether `new` has the knots of `old` from its very first to its very last, and not just in its domain.
fn refines_throughout(old: Knots, new: Knots) -> bool {
    let [outer, inner] = [old, new].map(|knots| (knots.at(0), knots.at(knots.values().len() - 1)));
    outer.0 <= inner.0
        && inner.1 <= outer.1
        && merged_breaks(old, new, inner).all(|(_, [before, after])| after >= before)
}

/// Each row is a blossom of the piece that holds the start of a new B-spline, cut to `starts`. It has no
/// negative weight unless that start was cut.
fn oslo_matrix(old: Knots, new: Knots, starts: (f64, f64), own: Range<usize>) -> Result<Matrix> {
    let (mut matrix, mut row) = (Matrix::new(own.len()), [0.0; MAX_DEGREE + 1]);
    for support in new.values().windows(new.order() + 1) {
        let span = old.span(support[0].clamp(starts.0, starts.1));
        blossom_row(
            old,
            span,
            support[1..].iter().copied(),
            &mut row[..old.order()],
        );
        let first = span + 1 - old.order();
        let kept = first.clamp(own.start, own.end)..(span + 1).clamp(own.start, own.end);
        matrix.push_run(
            kept.start - own.start,
            row.get(kept.start.wrapping_sub(first)..kept.end.wrapping_sub(first))
                .unwrap_or_default(),
        )?;
    }
    Ok(matrix)
}

fn starts_in_domain(knots: Knots) -> (f64, f64) {
    (knots.domain().0, knots.at(knots.end_spans().1))
}

/// The matrix that takes coefficients on `old` to those on `new`, which must refine them.
pub(super) fn refinement_matrix(old: Knots, new: Knots) -> Result<Matrix> {
    let is_clamped = (new.at(0), new.at(new.values().len() - 1)) == new.domain();
    if !is_clamped
        && refines_throughout(old, new)
        && check_multiplicities(old.values(), old.order()).is_ok()
    {
        return BSplines::new(old.values(), old.degree())?.matrix_to(new);
    }
    oslo_matrix(old, new, starts_in_domain(new), 0..old.coefficient_count())
}

/// Each different knot strictly between two limits, with its multiplicity up to the order.
pub(super) fn breaks_within(
    knots: Knots,
    (low, high): (f64, f64),
) -> impl Iterator<Item = (f64, usize)> {
    let values = knots.values();
    let inside = &values
        [values.partition_point(|&knot| knot <= low)..values.partition_point(|&knot| knot < high)];
    inside
        .chunk_by(|a, b| a == b)
        .map(move |run| (run[0], run.len().min(knots.order())))
}

/// The clamped knots of this order that have these interior breaks and multiplicities.
pub(super) fn clamped(
    order: usize,
    (low, high): (f64, f64),
    breaks: impl Iterator<Item = (f64, usize)>,
) -> Result<Vec<f64>> {
    let mut knots = Vec::new();
    for (knot, count) in [(low, order)]
        .into_iter()
        .chain(breaks)
        .chain([(high, order)])
    {
        knots.try_reserve(count)?;
        knots.resize(knots.len() + count, knot);
    }
    Ok(knots)
}

/// The knots of the same splines cut down to a part of their domain.
pub(super) fn clamped_within(knots: Knots, limits: (f64, f64)) -> Result<Vec<f64>> {
    clamped(knots.order(), limits, breaks_within(knots, limits))
}

/// The breaks of two bases, each with its multiplicity in both.
pub(super) fn merged_breaks(
    x: Knots,
    y: Knots,
    limits: (f64, f64),
) -> impl Iterator<Item = (f64, [usize; 2])> {
    let (mut x, mut y) = (
        breaks_within(x, limits).peekable(),
        breaks_within(y, limits).peekable(),
    );
    std::iter::from_fn(
        #[inline(always)]
        move || {
            let knot = match (x.peek(), y.peek()) {
                (Some(a), Some(b)) => {
                    if a.0 < b.0 {
                        a.0
                    } else {
                        b.0
                    }
                }
                (a, b) => a.or(b)?.0,
            };
            let counts = [
                x.next_if(|next| next.0 == knot),
                y.next_if(|next| next.0 == knot),
            ];
            Some((
                knot,
                counts.map(|taken| taken.map_or(0, |(_, count)| count)),
            ))
        },
    )
}

fn check_refines(old: Knots, new: Knots) -> Result<()> {
    let ((start, end), (low, high)) = (old.domain(), new.domain());
    if !(start <= low && low < high && high <= end) {
        invalid!("the new domain {low:?}..{high:?} is not a part of {start:?}..{end:?}");
    }
    match merged_breaks(old, new, (low, high)).find(|(_, [before, after])| after < before) {
        Some((knot, [before, after])) => {
            let index = new.values().partition_point(|&other| other < knot) + after;
            invalid!("knots[{index}] should be {knot:?}, which stood {before} times before")
        }
        None => Ok(()),
    }
}

impl BSplines {
    /// The matrix that takes coefficients of these B-splines to those on `finer` knots, which must be
    /// clamped or have `degree` spare knots at each end, and may cover just a part.
    pub fn refinement_matrix(&self, finer: &[f64]) -> Result<Matrix> {
        check_multiplicities(finer, self.order())?;
        let new = Knots::new(finer, self.order() - 1)?;
        check_refines(self.padded(), new)?;
        self.matrix_to(new)
    }

    fn matrix_to(&self, new: Knots) -> Result<Matrix> {
        let old = self.padded();
        let starts = starts_in_domain(if refines_throughout(old, new) {
            old
        } else {
            new
        });
        oslo_matrix(old, new, starts, self.own.clone())
    }
}

impl Parts {
    pub(super) fn refine(&mut self, axis: usize, knots: Vec<f64>) -> Result<()> {
        let old = self.axes[axis].view();
        let matrix = refinement_matrix(old, Knots::new(&knots, old.degree())?)?;
        self.change(axis, knots, self.axes[axis].degree, &matrix)
    }

    /// Cuts an axis down to a part of its domain, with clamped ends.
    pub(super) fn restrict(&mut self, axis: usize, limits: (f64, f64)) -> Result<()> {
        self.refine(axis, clamped_within(self.axes[axis].view(), limits)?)
    }

    /// Integrates along a clamped axis from the start of its domain.
    pub(super) fn integrate(&mut self, axis: usize) -> Result<()> {
        let (inner, parts) = (self.coefficients.inner(axis), &mut self.axes[axis]);
        let (order, count) = (parts.degree + 1, self.coefficients.shape[axis + 1]);
        if order > MAX_DEGREE {
            invalid!("the antiderivative's degree would be above {MAX_DEGREE}");
        }
        let mut sums = memory::filled(
            area(self.coefficients.values.len() / count, count + 1)?,
            0.0,
        )?;
        for (slab, sums) in self
            .coefficients
            .values
            .chunks_exact(count * inner)
            .zip(sums.chunks_exact_mut((count + 1) * inner))
        {
            for (at, value) in slab.iter().enumerate() {
                let length = parts.knots[at / inner + order] - parts.knots[at / inner];
                sums[at + inner] = sums[at] + value * length / order as f64;
            }
        }
        (self.coefficients.shape[axis + 1], self.coefficients.values) = (count + 1, sums);

        let (start, end) = parts.view().domain();
        parts.knots.try_reserve(2)?;
        parts.knots.insert(0, start);
        parts.knots.push(end);
        parts.degree = order;
        // The other modes would describe a function that is not the integral.
        if !matches!(parts.outside, Outside::Extrapolate | Outside::Nan) {
            parts.outside = Outside::Error;
        }
        Ok(())
    }
}

impl Spline {
    pub(super) fn changed(
        &self,
        axis: usize,
        change: impl FnOnce(&mut Parts, Knots) -> Result<()>,
    ) -> Result<Self> {
        let (knots, mut parts) = (self.axis(axis)?.knots(), Parts::of(self)?);
        change(&mut parts, knots)?;
        parts.into_spline()
    }

    /// The same spline with all these knots on one axis. Their domain may be a part of the old one,
    /// and inside it they must include the old knots.
    pub fn refined(&self, axis: usize, knots: &[f64]) -> Result<Self> {
        self.changed(axis, |parts, old| {
            check_multiplicities(knots, old.order())?;
            check_refines(old, Knots::new(knots, old.degree())?)?;
            parts.refine(axis, memory::copied(knots)?)
        })
    }

    /// The same spline with clamped ends and these further knots, in any order, on one axis.
    pub fn with_knots(&self, axis: usize, further: &[f64]) -> Result<Self> {
        check_finite("knots", further)?;
        self.changed(axis, |parts, old| {
            let ((start, end), mut knots) = (old.domain(), clamped_within(old, old.domain())?);
            knots.try_reserve(further.len())?;
            knots.extend(further);
            knots.sort_unstable_by(f64::total_cmp);
            let count = |knot: f64| knots.partition_point(|&other| other <= knot) - knots.partition_point(|&other| other < knot);
            if let Some(i) = further.iter().position(|&knot| knot < start || knot > end || count(knot) > old.order()) {
                invalid!("knots[{i}] = {:?} is outside {start:?}..{end:?}, or would stand more often than the order", further[i]);
            }
            parts.refine(axis, knots)
        })
    }

    /// The same spline with every knot of one axis standing `degree + 1` times, so that its
    /// coefficients along that axis are the Bézier coefficients of each piece in turn.
    pub fn bezier(&self, axis: usize) -> Result<Self> {
        self.changed(axis, |parts, old| {
            let breaks = breaks_within(old, old.domain()).map(|(knot, _)| (knot, old.order()));
            parts.refine(axis, clamped(old.order(), old.domain(), breaks)?)
        })
    }

    /// The spline integrated `times` times along one axis, from the start of its domain.
    pub fn antiderivative(&self, axis: usize, times: usize) -> Result<Self> {
        self.changed(axis, |parts, old| {
            parts.restrict(axis, old.domain())?;
            (0..times).try_for_each(|_| parts.integrate(axis))
        })
    }
}
