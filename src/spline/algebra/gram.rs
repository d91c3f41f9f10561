//! Inner products of B-splines, within a basis and between two.

use super::BSplines;
use super::integrals::oriented;
use super::knot_lists::{Pascal, Recurrence, by_divided_differences};
use super::refinement::{clamped_within, refinement_matrix};
use crate::error::invalid;
use crate::linalg::Matrix;
use crate::linalg::gauss::{self, GaussPoint};
use crate::simd::{Lanes, Number, Simd, dispatch};
use crate::spline::{Knots, MAX_DEGREE, basis, with_order};
use crate::{Result, memory};

/// How to compute the inner product of two B-splines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum GramMethod {
    /// An exact Gauss rule on each piece.
    #[default]
    Gauss,
    /// The recurrence of de Boor, Lyche and Schumaker. It is as accurate, and slower.
    Recurrence,
    /// A double divided difference. It is unstable, and here for comparison.
    DividedDifferences,
}

/// Calls `visit` with each piece between ascending limits on which both are polynomials, once as a
/// piece of each.
pub(super) fn for_each_common_piece(
    x: Knots,
    y: Knots,
    limits: (f64, f64),
    mut visit: impl FnMut([(usize, f64, f64); 2]),
) {
    for (span, left, right) in x.pieces_within(limits) {
        y.pieces_within((left, right))
            .for_each(|piece| visit([(span, piece.1, piece.2), piece]));
    }
}

/// The part of two domains that they share, which may be empty.
pub(super) fn common_domain(x: Knots, y: Knots) -> (f64, f64) {
    (
        x.domain().0.max(y.domain().0),
        x.domain().1.min(y.domain().1),
    )
}

/// Calls `add(i, j, part)` with parts of the integral of each B-spline of `x` times each of `y`.
pub(super) fn for_each_part(
    x: Knots,
    y: Knots,
    limits: (f64, f64),
    method: GramMethod,
    add: &mut dyn FnMut(usize, usize, f64),
) -> Result<()> {
    let ((low, high), sign) = oriented(limits, common_domain(x, y))?;
    if low == high {
        return Ok(());
    }
    let (m, n) = (x.order(), y.order());
    if method == GramMethod::Gauss {
        let (rule, mut across, mut along) = (
            gauss::exact_for(m + n - 2)?,
            [0.0; MAX_DEGREE + 1],
            [0.0; MAX_DEGREE + 1],
        );
        let mut sums = memory::filled(m * n, 0.0)?;
        for_each_common_piece(x, y, (low, high), |[of_x, of_y]| {
            for point in &rule {
                x.at_gauss_point(of_x, point, &mut across[..m]);
                y.at_gauss_point(of_y, point, &mut along[..n]);
                for (sums, across) in sums.chunks_exact_mut(n).zip(across) {
                    sums.iter_mut()
                        .zip(&along)
                        .for_each(|(sum, along)| *sum += point.weight * across * along);
                }
            }
            for (index, sum) in sums.iter_mut().enumerate() {
                add(
                    of_x.0 + 1 - m + index / n,
                    of_y.0 + 1 - n + index % n,
                    sign * (of_x.2 - of_x.1) * std::mem::take(sum),
                );
            }
        });
        return Ok(());
    }

    // The other methods integrate whole B-splines, so the limits become clamped ends first.
    let (u, v) = (
        clamped_within(x, (low, high))?,
        clamped_within(y, (low, high))?,
    );
    let (from_x, from_y) = (
        refinement_matrix(x, Knots::new(&u, m - 1)?)?,
        refinement_matrix(y, Knots::new(&v, n - 1)?)?,
    );
    let pascal = Pascal::up_to(m + n - 1)?;
    let (mut recurrence, scale) = (
        Recurrence::new(&u, &v, &pascal),
        (m + n - 1) as f64 * pascal.choose(m + n - 2, m - 1),
    );
    for p in (0..u.len() - m).filter(|&p| u[p] < u[p + m]) {
        recurrence.forget_before(p);
        for q in overlapping(&v, n, (u[p], u[p + m])).filter(|&q| v[q] < v[q + n]) {
            let (i, j) = (p..p + m + 1, q..q + n + 1);
            let scaled = if method == GramMethod::Recurrence {
                recurrence.product(i, j)?
            } else {
                by_divided_differences(&u[i], &v[j], &pascal)
            };
            let product = sign * scaled * (u[p + m] - u[p]) * ((v[q + n] - v[q]) / scale);
            for &(i, share) in from_x.rows.row(p) {
                from_y
                    .rows
                    .scaled_row(q, share * product)
                    .for_each(|(j, part)| add(i, j, part));
            }
        }
    }
    Ok(())
}

/// The B-splines whose support meets the inside of an interval.
fn overlapping(knots: &[f64], order: usize, (left, right): (f64, f64)) -> std::ops::Range<usize> {
    let count = knots.len() - order;
    knots[order..].partition_point(|&end| end <= left)
        ..knots[..count].partition_point(|&start| start < right)
}

impl BSplines {
    /// The integral of each of these (the rows) times each of `other` between two limits.
    pub fn cross_gram(
        &self,
        other: &Self,
        limits: (f64, f64),
        method: GramMethod,
    ) -> Result<Matrix> {
        let reach = |i: usize| {
            overlapping(
                other.padded().values(),
                other.order(),
                (self.support(i)[0], self.support(i)[self.order()]),
            )
        };
        let mut total = 0;
        let runs = memory::collected((0..self.count()).map(reach).map(|columns| {
            total += columns.len();
            (total - columns.len(), columns)
        }))?;
        let mut values = memory::filled(total, 0.0)?;
        for_each_part(
            self.padded(),
            other.padded(),
            limits,
            method,
            &mut |i, j, part| {
                if let Some((start, columns)) = self
                    .own_index(i)
                    .map(|i| &runs[i])
                    .filter(|(_, columns)| columns.contains(&j))
                {
                    values[start + j - columns.start] += part;
                }
            },
        )?;
        crate::error::check_finite("integrals", &values)?;
        let mut matrix = Matrix::new(other.count());
        for (start, columns) in runs {
            matrix.rows.push(
                columns
                    .zip(&values[start..])
                    .filter_map(|(j, &value)| Some((other.own_index(j)?, value))),
            )?;
        }
        Ok(matrix)
    }

    /// Sets `band[i * order + d]` to the integral of B-spline `i` times B-spline `i + d` between two
    /// limits, or to zero if there is no such one.
    pub fn gram(&self, limits: (f64, f64), method: GramMethod, band: &mut [f64]) -> Result<()> {
        let (knots, order) = (self.padded(), self.order());
        if band.len() != self.count() * order {
            invalid!(
                "the band needs {} values, not {}",
                self.count() * order,
                band.len()
            );
        }
        if method == GramMethod::Gauss {
            let (((low, high), sign), rule) =
                (oriented(limits, knots.domain())?, gauss::legendre(order)?);
            let job = BandJob {
                b_splines: self,
                rule: &rule,
                low,
                high,
                sign,
            };
            if with_order!(order, N => dispatch!(|simd| job.run::<_, N>(simd, band)), else false) {
                return Ok(());
            }
        }
        let matrix = self.cross_gram(self, limits, method)?;
        band.fill(0.0);
        matrix
            .entries()
            .filter(|(i, j, _)| j >= i)
            .for_each(|(i, j, value)| band[i * order + j - i] = value);
        Ok(())
    }
}

/// The Gauss rule within one basis, with a span in each lane.
struct BandJob<'a> {
    b_splines: &'a BSplines,
    rule: &'a [GaussPoint],
    low: f64,
    high: f64,
    sign: f64,
}

impl BandJob<'_> {
    #[inline(always)]
    fn run<S: Simd, const N: usize>(&self, simd: S, band: &mut [f64]) -> bool {
        let (knots, len) = (self.b_splines.padded(), Lanes::<S>::LEN);
        let (low, high, end) = (
            Lanes::splat(simd, self.low),
            Lanes::splat(simd, self.high),
            knots.span(self.high) + 1,
        );
        band.fill(0.0);
        for first in (knots.span(self.low)..end).step_by(len) {
            let mut near = [[low; 2]; N];
            let near = &mut near.as_flattened_mut()[..2 * N - 2];
            for (i, knot) in near.iter_mut().enumerate() {
                *knot = Lanes::load_repeating(simd, &knots.values()[first + 2 + i - N..]);
            }
            let left = near[N - 2].clamp(low, high);
            let length = near[N - 1].clamp(low, high) - left;
            near.iter_mut().for_each(
                #[inline(always)]
                |knot| *knot = *knot - left,
            );

            let mut sums = [[low.constant(0.0); N]; N];
            for point in self.rule {
                let mut values = [low; N];
                basis::fill_values(
                    &mut values,
                    #[inline(always)]
                    |i| near[i],
                    length * low.constant(point.from_start),
                );
                let weight = length * low.constant(self.sign * point.weight);
                for i in 0..N {
                    let weighted = weight * values[i];
                    for j in i..N {
                        sums[i][j - i] = weighted.times_plus(values[j], sums[i][j - i]);
                    }
                }
            }
            for lane in 0..len.min(end - first) {
                if length.as_slice()[lane] > 0.0 {
                    self.add::<S, N>(&sums, lane, first + lane + 1 - N, band);
                }
            }
        }
        true
    }

    #[inline(always)]
    fn add<S: Simd, const N: usize>(
        &self,
        sums: &[[Lanes<S>; N]; N],
        lane: usize,
        first: usize,
        band: &mut [f64],
    ) {
        let own = |index| self.b_splines.own_index(index);
        if let (Some(row), Some(_)) = (own(first), own(first + N - 1)) {
            let block = &mut band[row * N..][..N * N];
            for i in 0..N {
                for d in 0..N - i {
                    block[i * N + d] += sums[i][d].as_slice()[lane];
                }
            }
            return;
        }
        for (i, d) in (0..N).flat_map(|i| (0..N - i).map(move |d| (i, d))) {
            if let (Some(row), Some(_)) = (own(first + i), own(first + i + d)) {
                band[row * N + d] += sums[i][d].as_slice()[lane];
            }
        }
    }
}
