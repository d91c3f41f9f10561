//! Takes batches of data into the panels' triangles.

use std::mem::take;
use std::ops::Range;

use super::LeastSquares;
use crate::Result;
use crate::error::{check_finite, check_finite_scalar, check_weight, invalid};
use crate::fit::summary::Summariser;
use crate::fit::{Samples, gallop};
use crate::linalg::householder::{ROW_GROUP, are_alike, reduce_block};
use crate::memory::{self, Scratch};
use crate::simd::{dispatch, scan};
use crate::spline::with_order;

/// Points that stay in the cache between their check and their reduction.
const STRETCH: usize = 8192;
/// The most points that are sorted by panel together.
const MAX_SORTED: usize = 1 << 18;
/// Rows of a panel that are reflected together.
const BLOCK_ROWS: usize = 128;

#[derive(Clone, Copy)]
struct Batch<'a> {
    points: &'a [f64],
    values: &'a [f64],
    weights: Option<&'a [f64]>,
}

impl Batch<'_> {
    #[inline]
    fn weight(&self, index: usize) -> f64 {
        self.weights.map_or(1.0, |weights| weights[index])
    }

    fn has_plain_values(&self, part: Range<usize>) -> bool {
        let weights = self
            .weights
            .map_or(&[][..], |weights| &weights[part.clone()]);
        scan::position(&self.values[part], |y| !y.is_finite()).is_none()
            && scan::position(weights, |w| !((w > 0.0) & (w < f64::INFINITY))).is_none()
    }
}

/// What the reduction of a batch needs. Its memory is reserved first, so that a lack of it leaves the fit as it was.
struct Workspace {
    summariser: Option<Summariser<'static>>,
    row: Vec<f64>,
    matrix: Vec<f64>,
    block: Vec<f64>,
    /// The panel and the index of each unsorted point, and those points in order of their panels.
    labelled: Vec<(usize, usize)>,
    sorted: Vec<f64>,
    /// Where the next point of each panel goes in `sorted`.
    next: Vec<usize>,
}

impl LeastSquares {
    /// Adds data in any order. The coordinates of a point lie together, and a weight multiplies its
    /// point's residual. A point of weight zero is not read. If a point is refused, none is added.
    pub fn add(&mut self, points: &[f64], values: &[f64], weights: Option<&[f64]>) -> Result<()> {
        let batch = self.batch(points, values, weights)?;
        self.check(batch, 0..values.len())?;
        self.take(batch)
    }

    /// As [`add`](Self::add), but the data are read from memory only once, and an error ends the fit.
    pub(crate) fn with(
        mut self,
        points: &[f64],
        values: &[f64],
        weights: Option<&[f64]>,
    ) -> Result<Self> {
        self.take(self.batch(points, values, weights)?)?;
        Ok(self)
    }

    /// Adds the nodes of a grid, whose values and weights have the last axis fastest.
    pub fn add_grid(
        &mut self,
        lines: &[&[f64]],
        values: &[f64],
        weights: Option<&[f64]>,
    ) -> Result<()> {
        let nodes = memory::volume(lines.iter().map(|lines| lines.len()))?;
        if lines.len() != self.axes().len() || nodes != values.len() {
            invalid!(
                "the lines and the values do not make a grid of {} variables",
                self.axes().len()
            );
        }
        let mut points = memory::filled(memory::area(nodes, lines.len())?, 0.0)?;
        for (mut node, point) in points.chunks_exact_mut(lines.len()).enumerate() {
            for (slot, lines) in point.iter_mut().zip(lines).rev() {
                (*slot, node) = (lines[node % lines.len()], node / lines.len());
            }
        }
        self.add(&points, values, weights)
    }

    /// Adds observations of linear functions of a curve's coefficients. Row `i` has the factors of the
    /// `degree + 1` coefficients from `firsts[i]` on.
    pub fn add_rows(&mut self, firsts: &[usize], rows: &[f64], values: &[f64]) -> Result<()> {
        let (order, panels) = (self.space.local_count(), self.space.panel_count());
        if self.axes().len() != 1
            || firsts.len() != values.len()
            || rows.len() != memory::area(values.len(), order)?
        {
            invalid!(
                "rows are for curves, and each needs a first index, degree + 1 factors and a value"
            );
        }
        check_finite("rows", rows)?;
        check_finite("values", values)?;
        if let Some(i) = firsts.iter().position(|&first| first >= panels) {
            invalid!("firsts[{i}] = {} is not below {panels}", firsts[i]);
        }
        let mut band = memory::filled(order, 0.0)?;
        for ((&panel, row), &value) in firsts.iter().zip(rows.chunks_exact(order)).zip(values) {
            band.copy_from_slice(row);
            self.absorb(panel * order, &mut band, value);
        }
        self.count(values.len() as u64, (1.0, 1.0));
        Ok(())
    }

    fn batch<'a>(
        &self,
        points: &'a [f64],
        values: &'a [f64],
        weights: Option<&'a [f64]>,
    ) -> Result<Batch<'a>> {
        let count = values.len();
        if points.len() != memory::area(count, self.axes().len())?
            || weights.is_some_and(|w| w.len() != count)
        {
            invalid!("the points or the weights do not fit {count} values");
        }
        Ok(Batch {
            points,
            values,
            weights,
        })
    }

    fn check(&self, batch: Batch, part: Range<usize>) -> Result<()> {
        let (dimension, (start, end)) = (self.axes().len(), self.axes()[0].domain());
        if dimension == 1
            && scan::position(&batch.points[part.clone()], |x| {
                !((x >= start) & (x <= end))
            })
            .is_none()
            && batch.has_plain_values(part.clone())
        {
            return Ok(());
        }
        for i in part.filter(|&i| batch.weight(i) != 0.0) {
            check_weight(batch.weights, i)?;
            self.space
                .check_point("points", i, &batch.points[i * dimension..][..dimension])?;
            check_finite_scalar(format_args!("values[{i}]"), batch.values[i])?;
        }
        Ok(())
    }

    #[expect(clippy::neg_cmp_op_on_partial_ord, reason = "NaN must fail")]
    fn is_tidy_curve(&self, batch: Batch, part: Range<usize>) -> bool {
        let ([axis], x) = (self.axes(), &batch.points[part.clone()]) else {
            return false;
        };
        axis.contains(x[0])
            && axis.contains(x[x.len() - 1])
            && scan::position_of_step(x, |a, b| !(a <= b)).is_none()
            && batch.has_plain_values(part)
    }

    /// How many unsorted points are put in order together.
    fn sorting_length(&self) -> usize {
        self.space
            .panel_count()
            .saturating_mul(512)
            .clamp(STRETCH, MAX_SORTED)
    }

    fn workspace(&self, batch: Batch) -> Result<Workspace> {
        let (count, dimension) = (batch.values.len(), self.axes().len());
        let (local, panels) = (self.space.local_count(), self.space.panel_count());
        let unsorted = count.min(self.sorting_length());
        let (sorts, reflects) = (unsorted >= panels, count >= fewest_to_reflect(local));
        let room = |is_needed: bool, len: usize| if is_needed { len } else { 0 };
        let summarises = dimension == 1 && with_order!(local, N => local == N, else false);
        Ok(Workspace {
            summariser: summarises.then(|| {
                Summariser::new(
                    &samples(batch.points, batch.values, &[]),
                    local,
                    &mut Scratch::default(),
                )
            }),
            row: memory::filled(local, 0.0)?,
            matrix: memory::with_capacity(room(reflects, local * (local + 1)))?,
            block: memory::with_capacity(room(reflects, BLOCK_ROWS * (local + 1)))?,
            labelled: memory::with_capacity(unsorted)?,
            sorted: memory::with_capacity(room(sorts, unsorted * (dimension + 2)))?,
            next: memory::with_capacity(room(sorts, panels + 1))?,
        })
    }

    fn take(&mut self, batch: Batch) -> Result<()> {
        let count = batch.values.len();
        let ones = memory::filled(
            if batch.weights.is_some() {
                0
            } else {
                count.min(STRETCH)
            },
            1.0,
        )?;
        let mut work = self.workspace(batch)?;
        let mut start = 0;
        while start < count {
            let mut part = start..count.min(start + STRETCH);
            if self.is_tidy_curve(batch, part.clone()) {
                let weights = batch
                    .weights
                    .map_or_else(|| &ones[..part.len()], |weights| &weights[part.clone()]);
                self.take_sorted(
                    samples(
                        &batch.points[part.clone()],
                        &batch.values[part.clone()],
                        weights,
                    ),
                    &mut work,
                )?;
            } else {
                part.end = count.min(start + self.sorting_length());
                self.check(batch, part.clone())?;
                self.take_unsorted(batch, part.clone(), &mut work)?;
            }
            start = part.end;
        }
        Ok(())
    }

    fn take_sorted(&mut self, data: Samples, work: &mut Workspace) -> Result<()> {
        let mut start = 0;
        while start < data.x.len() {
            let knots = self.axes()[0].knots();
            let span = knots.span(data.x[start]);
            let end = gallop(start + 1, data.x.len(), |i| data.x[i] < knots.at(span + 1));
            self.take_panel(span - knots.degree(), data, start..end, work)?;
            start = end;
        }
        Ok(())
    }

    fn take_unsorted(
        &mut self,
        batch: Batch,
        part: Range<usize>,
        work: &mut Workspace,
    ) -> Result<()> {
        let dimension = self.axes().len();
        let point = |i: usize| &batch.points[i * dimension..][..dimension];
        let (mut labelled, mut sorted) = (take(&mut work.labelled), take(&mut work.sorted));
        labelled.clear();
        let active = part.filter(|&i| batch.weight(i) > 0.0);
        if let [axis] = self.axes() {
            let knots = axis.knots();
            labelled.extend(active.map(|i| (knots.span(batch.points[i]) - knots.degree(), i)));
        } else {
            labelled.extend(active.map(|i| (self.space.panel(point(i)), i)));
        }
        let (count, panels) = (labelled.len(), self.space.panel_count());
        if count < panels {
            labelled.iter().try_for_each(|&(panel, i)| {
                self.take_panel(
                    panel,
                    samples(point(i), &batch.values[i..=i], &[batch.weight(i)]),
                    0..1,
                    work,
                )
            })?;
            (work.labelled, work.sorted) = (labelled, sorted);
            return Ok(());
        }

        let mut next = take(&mut work.next);
        next.clear();
        next.resize(panels + 1, 0);
        labelled.iter().for_each(|&(panel, _)| next[panel + 1] += 1);
        (0..panels).for_each(|panel| next[panel + 1] += next[panel]);
        memory::zero(&mut sorted, count * (dimension + 2))?;
        let (points, rest) = sorted.split_at_mut(count * dimension);
        let (values, weights) = rest.split_at_mut(count);
        for &(panel, i) in &labelled {
            let at = next[panel];
            next[panel] += 1;
            (values[at], weights[at]) = (batch.values[i], batch.weight(i));
            match point(i) {
                [x] => points[at] = *x,
                point => points[at * dimension..][..dimension].copy_from_slice(point),
            }
        }
        let mut start = 0;
        for (panel, &end) in next[..panels].iter().enumerate() {
            self.take_panel(panel, samples(points, values, weights), start..end, work)?;
            start = end;
        }
        (work.labelled, work.sorted, work.next) = (labelled, sorted, next);
        Ok(())
    }

    /// `data.x` has all the coordinates of each point.
    fn take_panel(
        &mut self,
        panel: usize,
        data: Samples,
        part: Range<usize>,
        work: &mut Workspace,
    ) -> Result<()> {
        let range = dispatch!(|_| scan::magnitude_range(&data.weights[part.clone()]));
        self.count(part.len() as u64, range);
        if self.take_summary(panel, data, part.clone(), work)? {
            return Ok(());
        }
        let (local, dimension) = (self.space.local_count(), self.axes().len());
        let point = |i: usize| &data.x[i * dimension..][..dimension];
        if part.len() < fewest_to_reflect(local) || !are_alike(range) {
            for i in part {
                self.space
                    .basis(point(i), &[], data.weights[i], &mut work.row);
                self.absorb(panel * local, &mut work.row, data.weights[i] * data.y[i]);
            }
            return Ok(());
        }

        let triangle = memory::zero(&mut work.matrix, local * (local + 1))?;
        for start in part.clone().step_by(BLOCK_ROWS) {
            let rows = start..part.end.min(start + BLOCK_ROWS);
            let height = rows.len().next_multiple_of(ROW_GROUP);
            let block = memory::zero(&mut work.block, height * (local + 1))?;
            for (at, i) in rows.enumerate() {
                self.space
                    .basis(point(i), &[], data.weights[i], &mut work.row);
                work.row
                    .iter()
                    .enumerate()
                    .for_each(|(column, &entry)| block[column * height + at] = entry);
                block[local * height + at] = data.weights[i] * data.y[i];
            }
            self.set_aside += dispatch!(|simd| reduce_block(simd, triangle, block, height));
        }
        for row in triangle.chunks_exact_mut(local + 1) {
            let (band, side) = row.split_at_mut(local);
            self.absorb(panel * local, band, side[0]);
        }
        Ok(())
    }

    /// The fast way for many points of a curve of a common degree. Says whether it applies.
    fn take_summary(
        &mut self,
        panel: usize,
        data: Samples,
        part: Range<usize>,
        work: &mut Workspace,
    ) -> Result<bool> {
        let Some(summariser) = work
            .summariser
            .as_mut()
            .filter(|it| it.is_worthwhile(part.len()))
        else {
            return Ok(false);
        };
        let knots = self.space.axes[0].knots();
        let (span, order) = (panel + knots.degree(), knots.order());
        let Some(summary) =
            summariser.summarise(&data, part, (knots.at(span), knots.at(span + 1)))?
        else {
            return Ok(false);
        };
        with_order!(order, N => {
            let extraction = knots.extraction::<N>(span);
            for (row, sides) in summary.rows::<N>(1) {
                let mut band: [f64; N] = std::array::from_fn(|j| (0..N).map(|b| row[b] * extraction[b][j]).sum());
                self.panels.absorb(panel * N, &mut band, &mut [sides[0]]);
            }
        }, else unreachable!("only common orders have summaries"));
        self.set_aside += summary.residual;
        Ok(true)
    }

    #[inline(never)]
    pub(super) fn absorb(&mut self, first: usize, band: &mut [f64], side: f64) {
        self.panels.absorb(first, band, &mut [side]);
    }
}

/// Fewer points of a panel with this many B-splines are quicker to rotate in one by one.
fn fewest_to_reflect(local: usize) -> usize {
    2 * local.max(ROW_GROUP)
}

fn samples<'a>(x: &'a [f64], y: &'a [f64], weights: &'a [f64]) -> Samples<'a> {
    Samples {
        x,
        y,
        weights,
        components: 1,
    }
}
