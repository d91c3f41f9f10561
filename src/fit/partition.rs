//! A curve's samples divided among the knot intervals: their rows, and their residuals.

use std::cell::OnceCell;
use std::ops::Range;

use super::summary::{Summariser, Summary};
use super::{Ends, Factor, Samples, gallop};
use crate::linalg::{RowLanes, householder};
use crate::memory::Buffer;
use crate::simd::{Lanes, Number, Simd, dispatch, scan};
use crate::spline::basis::{combine, fill_values};
use crate::spline::{ANY_ORDER, Knots, known_order};
use crate::{Real, Result};

/// The most vectors of rows, and the most intervals, that are reflected together outside a summary.
const GROUP_VECTORS: usize = 8;
const GROUP_SPANS: usize = 4;

/// The samples, divided among the knot intervals.
pub struct Partition<'a, R> {
    pub samples: Samples<'a, R>,
    pub degree: usize,
    pub ends: Ends,
    pub domain: (f64, f64),
    pub knots: Buffer<'a>,
    /// The first point of each interval, then the end of the last.
    starts: Vec<usize>,
    summaries: Vec<Summary>,
    are_weights_alike: OnceCell<bool>,
}

impl<'a, R: Real> Partition<'a, R> {
    pub fn new(
        samples: Samples<'a, R>,
        degree: usize,
        ends: Ends,
        domain: (f64, f64),
        knots: Buffer<'a>,
    ) -> Self {
        Self {
            samples,
            degree,
            ends,
            domain,
            knots,
            starts: Vec::new(),
            summaries: Vec::new(),
            are_weights_alike: OnceCell::new(),
        }
    }

    /// Finds each interval's points, and summarises the long intervals that are new.
    pub fn divide(&mut self, summariser: &mut Summariser) -> Result<()> {
        let (x, active) = (
            self.samples.x,
            self.ends.active_points(self.samples.x.len()),
        );
        let breaks = &self.knots[self.degree..self.knots.len() - self.degree];
        self.starts.clear();
        self.starts.try_reserve(breaks.len().max(16))?;
        self.starts.push(active.start);

        let mut earlier = std::mem::take(&mut self.summaries).into_iter().peekable();
        let mut start = active.start;
        for (index, pair) in breaks.windows(2).enumerate() {
            let interval = (pair[0], pair[1]);
            let is_last = index + 2 == breaks.len();
            let end = if is_last {
                active.end
            } else {
                gallop(start, active.end, |i| x[i].widen() < interval.1)
            };
            if summariser.is_worthwhile(end - start) && interval.0 < interval.1 {
                while earlier
                    .next_if(|summary| summary.interval < interval)
                    .is_some()
                {}
                let summary = match earlier.next_if(|summary| summary.interval == interval) {
                    None => summariser.summarise(&self.samples, start..end, interval)?,
                    kept => kept,
                };
                self.summaries.try_reserve(1)?;
                self.summaries.extend(summary);
            }
            self.starts.push(end);
            start = end;
        }
        Ok(())
    }

    pub fn knots(&self) -> Knots<'_> {
        Knots::new(&self.knots, self.degree).expect("the knots have been set")
    }

    fn are_weights_alike(&self) -> bool {
        *self.are_weights_alike.get_or_init(|| {
            householder::are_alike(dispatch!(|_| scan::magnitude_range(self.samples.weights)))
        })
    }

    /// Each interval's span, points and summary.
    #[inline(always)]
    fn intervals(&self) -> impl Iterator<Item = (usize, Range<usize>, Option<&Summary>)> {
        let mut summaries = self.summaries.iter().peekable();
        let spans = (self.degree..).zip(self.knots[self.degree..].windows(2));
        spans
            .zip(self.starts.windows(2))
            .map(move |((span, ends), points)| {
                let summary = summaries.next_if(|summary| summary.interval == (ends[0], ends[1]));
                (span, points[0]..points[1], summary)
            })
    }
}

/// Returns the part of the residual sum that the summaries have already set aside.
pub fn add_data_rows<R: Real, const N: usize>(data: &Partition<R>, factor: &mut Factor) -> f64 {
    let (knots, samples) = (data.knots(), &data.samples);
    let order = known_order::<N>(knots.order());
    let (mut unexplained, mut grouped) = (0.0, None);
    for (span, points, summary) in data.intervals() {
        let first = span + 1 - order;
        if N != ANY_ORDER
            && summary.is_none()
            && points.len() > 1
            && samples.components <= 4
            && data.are_weights_alike()
            && factor.is_inner(first, order)
        {
            grouped.get_or_insert(span..span).end = span + 1;
            continue;
        }
        add_groups::<R, N>(data, grouped.take(), factor);
        if let Some(summary) = summary.filter(|_| N != ANY_ORDER) {
            let extraction = knots.extraction::<N>(span);
            for (i, (row, sides)) in summary.rows::<N>(samples.components).enumerate() {
                let values: [f64; N] =
                    std::array::from_fn(|j| (i..N).map(|b| row[b] * extraction[b][j]).sum());
                factor.add_row(first, &values, |side| sides[side]);
            }
            unexplained += summary.residual;
        } else {
            add_points::<R, N>(data, span, points, factor);
        }
    }
    add_groups::<R, N>(data, grouped, factor);
    unexplained
}

/// Adds the rows of the points of some spans by reflections, a few vectors at a time.
#[inline(always)]
fn add_groups<R: Real, const N: usize>(
    data: &Partition<R>,
    spans: Option<Range<usize>>,
    factor: &mut Factor,
) {
    let Some(spans) = spans else { return };
    if data.samples.components == 1 {
        dispatch!(|simd| add_in_lanes::<_, R, N, 1>(simd, data, spans, factor));
    } else {
        dispatch!(|simd| add_in_lanes::<_, R, N, 4>(simd, data, spans, factor));
    }
}

#[inline(always)]
fn add_in_lanes<S: Simd, R: Real, const N: usize, const SIDES: usize>(
    simd: S,
    data: &Partition<R>,
    spans: Range<usize>,
    factor: &mut Factor,
) {
    let (samples, zero) = (&data.samples, Lanes::splat(simd, 0.0));
    let blank = RowLanes {
        first: 0,
        band: [zero; N],
        sides: [zero; SIDES],
    };
    let mut group = [blank; GROUP_VECTORS];
    let (mut span, mut point) = (spans.start, data.starts[spans.start + 1 - N]);
    while span < spans.end {
        let (stop, mut count) = (spans.end.min(span + GROUP_SPANS), 0);
        while span < stop && count < GROUP_VECTORS {
            let (rows, knots) = (&mut group[count], &data.knots[span + 2 - N..][..2 * N - 2]);
            let end = data.starts[span + 2 - N];
            // The lanes left over have the weight zero, at a place where the B-splines are finite.
            let weights = Lanes::load_real(simd, &samples.weights[point..end]);
            let x = Lanes::load_real(simd, &samples.x[point..end])
                .padded(end - point, samples.x[point].widen());
            rows.first = span + 1 - N;
            fill_values(
                &mut rows.band,
                #[inline(always)]
                |i| zero.constant(knots[i]),
                x,
            );
            for entry in &mut rows.band {
                *entry = weights * *entry;
            }
            let values = &samples.y[point * samples.components..end * samples.components];
            for (side, slot) in rows.sides.iter_mut().enumerate() {
                *slot = weights
                    * match SIDES {
                        1 => Lanes::load_real(simd, values),
                        _ if side >= samples.components => zero,
                        _ => Lanes::from_fn(
                            simd,
                            #[inline(always)]
                            |lane| {
                                values
                                    .get(lane * samples.components + side)
                                    .map_or(0.0, |value| value.widen())
                            },
                        ),
                    };
            }
            (point, count) = (end.min(point + Lanes::<S>::LEN), count + 1);
            span += usize::from(point == end);
        }
        factor.add_group(&mut group[..count]);
    }
}

/// Adds the rows of an interval's points by rotations.
#[inline(always)]
fn add_points<R: Real, const N: usize>(
    data: &Partition<R>,
    span: usize,
    points: Range<usize>,
    factor: &mut Factor,
) {
    let (knots, samples) = (data.knots(), &data.samples);
    let order = known_order::<N>(knots.order());
    let first = span + 1 - order;
    for point in points {
        let (weight, values) = (samples.weights[point].widen(), samples.values(point));
        let mut row = knots.basis::<N>(span, samples.x[point].widen());
        row[..order].iter_mut().for_each(|entry| *entry *= weight);
        factor.add_row(first, &row[..order], |side| weight * values[side].widen());
    }
}

/// Visits, for each interval, the squared residual of its first point and the sum of the others.
pub fn residuals<R: Real, const N: usize>(
    data: &Partition<R>,
    coefficients: &[f64],
    visit: &mut dyn FnMut(f64, f64),
) {
    let (knots, samples) = (data.knots(), &data.samples);
    let order = known_order::<N>(knots.order());
    let component = |index: usize| &coefficients[index * knots.coefficient_count()..];
    for (span, points, summary) in data.intervals() {
        let summary = summary.filter(|_| N != ANY_ORDER);
        let visited = if summary.is_some() {
            points.start..points.start + 1
        } else {
            points
        };
        let (mut first, mut rest) = (0.0, 0.0);
        for point in visited.clone() {
            let basis = knots.basis::<N>(span, samples.x[point].widen());
            let mut square = 0.0;
            for (index, value) in samples.values(point).iter().enumerate() {
                let fitted = combine(&basis[..order], &component(index)[span + 1 - order..]);
                square += (samples.weights[point].widen() * (value.widen() - fitted)).powi(2);
            }
            if point == visited.start {
                first = square
            } else {
                rest += square
            }
        }
        if let Some(summary) = summary {
            let mut total = summary.residual;
            for index in 0..samples.components {
                let piece = knots.piece::<N>(span, component(index));
                for (row, sides) in summary.rows::<N>(samples.components) {
                    total += (combine(row, &piece) - sides[index]).powi(2);
                }
            }
            rest = total - first;
        }
        visit(first, rest);
    }
}
