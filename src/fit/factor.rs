//! A banded least-squares factor whose rows are given in terms of B-spline coefficients.

use std::ops::Range;

use super::Ends;
use crate::Result;
use crate::linalg::{BandedQr, RowLanes, Sweep};
use crate::memory::{Buffer, Scratch};
use crate::simd::Simd;
use crate::spline::{ANY_ORDER, Knots};

/// With this few unknowns, sweeping each jump row through a finished triangle takes fewer
/// rotations than merging the two in order.
const FEW_UNKNOWNS: usize = 12;

/// Folds or drops the columns that [`Ends`] ties down, and triangularises the rest.
pub struct Factor<'a> {
    qr: BandedQr<'a>,
    /// The row being added, laid out as the factor's rows are.
    row: Buffer<'a>,
    ends: Ends,
    degree: usize,
    sides: usize,
    unknowns: Range<usize>,
}

impl<'a> Factor<'a> {
    /// A factor for rows of `width` entries with `sides` right-hand sides. It takes room for
    /// `coefficients` from `scratch` if that has it.
    pub fn new(
        ends: Ends,
        degree: usize,
        (width, sides): (usize, usize),
        coefficients: usize,
        scratch: &mut Scratch<'a>,
    ) -> Self {
        let border = if ends == Ends::Periodic {
            degree + 1
        } else {
            0
        };
        let stride = width + border + sides;
        let row = scratch.take(stride);
        let storage = scratch.take(coefficients.saturating_mul(stride));
        let qr = BandedQr::new(storage, width, sides);
        Self {
            qr,
            row,
            ends,
            degree,
            sides,
            unknowns: 0..0,
        }
    }

    /// Starts again, for a spline with this many coefficients.
    pub fn reset(&mut self, coefficient_count: usize) -> Result<()> {
        self.unknowns = self.ends.unknowns(coefficient_count, self.degree);
        let columns = self.unknowns.len();
        // One column more than the data rows need, so that the jump rows share the layout.
        let border = if self.ends == Ends::Periodic {
            columns.min(self.degree + 1)
        } else {
            0
        };
        self.qr.reset(columns, border)?;
        self.row.resize(self.qr.shape().stride())?;
        Ok(())
    }

    /// The triangle so far.
    pub fn triangle(&self) -> &BandedQr<'a> {
        &self.qr
    }

    /// Adds the equation `values · coefficients[first..] = side(i)` for each right-hand side `i`.
    /// `values` may be shorter than the factor's width.
    #[inline(always)]
    pub fn add_row(&mut self, first: usize, values: &[f64], side: impl Fn(usize) -> f64) {
        let shape = self.qr.shape();
        let column = first.wrapping_sub(self.unknowns.start);
        let is_inner = self.is_inner(first, values.len());
        if is_inner && shape.border == 0 && self.sides == 1 && values.len() == shape.width {
            return self.absorb_scalar(column, values, side(0));
        }
        let (head, sides) = self.row.split_at_mut(shape.width + shape.border);
        for (i, slot) in sides.iter_mut().enumerate() {
            *slot = side(i);
        }
        if is_inner {
            head[..values.len()].copy_from_slice(values);
            head[values.len()..].fill(0.0);
            return self.absorb_row(column);
        }
        let column = self.place_row(first, values);
        self.absorb_row(column);
    }

    /// Whether a row from coefficient `first` on avoids the border and the pinned coefficients.
    #[inline(always)]
    pub fn is_inner(&self, first: usize, width: usize) -> bool {
        first >= self.unknowns.start
            && first - self.unknowns.start + width <= self.qr.shape().banded_columns()
    }

    /// As [`BandedQr::absorb_group`], for [inner](Self::is_inner) rows that come in order.
    #[inline(always)]
    pub fn add_group<S: Simd, const WIDTH: usize, const SIDES: usize>(
        &mut self,
        group: &mut [RowLanes<S, WIDTH, SIDES>],
    ) {
        for rows in &mut *group {
            rows.first -= self.unknowns.start;
        }
        self.qr.absorb_group(group);
    }

    /// Lays out any row, and returns its first column.
    fn place_row(&mut self, first: usize, values: &[f64]) -> usize {
        let shape = self.qr.shape();
        let (band, border) = self.row[..shape.width + shape.border].split_at_mut(shape.width);
        band.fill(0.0);
        border.fill(0.0);
        let is_periodic = self.ends == Ends::Periodic;
        let wraps = is_periodic && first + values.len() > shape.columns;
        let start = if wraps {
            0
        } else {
            first.saturating_sub(self.unknowns.start)
        };
        for (mut index, &value) in (first..).zip(values) {
            while is_periodic && index >= shape.columns {
                index -= shape.columns;
            }
            if self.unknowns.contains(&index) {
                let column = index - self.unknowns.start;
                match column.checked_sub(shape.banded_columns()) {
                    None => band[column - start] += value,
                    Some(offset) => border[offset] += value,
                }
            }
        }
        start
    }

    /// Adds a row to a factor that has no right-hand sides, and records the rotations in `sweep`
    /// for the data row `source`, or for a row of zeros.
    pub fn add_recorded_row(
        &mut self,
        first: usize,
        values: &[f64],
        source: Option<usize>,
        sweep: &mut Sweep,
    ) -> Result<()> {
        let column = self.place_row(first, values);
        let (band, tail) = self.row.split_at_mut(self.qr.shape().width);
        let observe = sweep.begin_row(source, self.qr.shape().columns)?;
        self.qr.absorb_observed(column, band, tail, observe);
        Ok(())
    }

    /// Adds row `index` of a factor with the same columns and rows no wider.
    pub fn add_row_of(&mut self, other: &Self, index: usize) {
        let (band, tail) = other.qr.row(index);
        let (own_band, own_tail) = self.row.split_at_mut(self.qr.shape().width);
        for (i, slot) in own_band.iter_mut().enumerate() {
            *slot = band.get(i).copied().unwrap_or(0.0);
        }
        own_tail.copy_from_slice(tail);
        self.absorb_row(index);
    }

    /// Starts again, from the rows of a factor of `data` and the [jumps](Knots::jumps) over `parameter`.
    pub fn penalise(&mut self, data: &Self, knots: Knots, parameter: f64) -> Result<()> {
        self.reset(knots.coefficient_count())?;
        let (pinned, columns) = (self.unknowns.start, data.triangle().shape().columns);
        let lead = if columns <= FEW_UNKNOWNS { columns } else { 0 };

        let mut copied = 0;
        let mut jumps = [0.0; ANY_ORDER];
        let jumps = &mut jumps[..knots.order() + 1];
        for (first, span) in knots.spans().skip(1).enumerate() {
            while copied < columns && copied + pinned <= first + lead {
                self.add_row_of(data, copied);
                copied += 1;
            }
            knots.jumps(span, parameter.recip(), jumps);
            self.add_row(first, jumps, |_| 0.0);
        }
        (copied..columns).for_each(|index| self.add_row_of(data, index));
        Ok(())
    }

    #[inline(never)]
    fn absorb_scalar(&mut self, column: usize, values: &[f64], side: f64) {
        absorb(&mut self.qr, column, values, &mut [side], &mut self.row);
    }

    #[inline(never)]
    fn absorb_row(&mut self, column: usize) {
        let (band, tail) = self.row.split_at_mut(self.qr.shape().width);
        match band.len() {
            ..=MAX_FIXED_WIDTH => absorb(
                &mut self.qr,
                column,
                band,
                tail,
                &mut [0.0; MAX_FIXED_WIDTH],
            ),
            _ => self.qr.absorb(column, band, tail),
        }
    }

    /// Writes all the coefficients, those of each right-hand side together.
    pub fn solve(&self, coefficients: &mut [f64]) {
        let count = coefficients.len() / self.sides;
        for (side, coefficients) in coefficients.chunks_exact_mut(count).enumerate() {
            self.qr
                .solve(side, &mut coefficients[self.unknowns.clone()]);
            self.complete(coefficients);
        }
    }

    /// The coefficients that are the factor's columns.
    pub fn unknowns(&self) -> Range<usize> {
        self.unknowns.clone()
    }

    /// Sets the other coefficients from those.
    #[inline]
    pub fn complete(&self, coefficients: &mut [f64]) {
        for index in (0..self.unknowns.start).chain(self.unknowns.end..coefficients.len()) {
            coefficients[index] = match self.ends {
                Ends::Periodic => coefficients[index - self.unknowns.end],
                Ends::Pinned { .. } => 0.0,
            };
        }
    }
}

const MAX_FIXED_WIDTH: usize = 7;

/// Copies the band into registers at the common widths, and into `spare` at the others.
#[inline(always)]
fn absorb(qr: &mut BandedQr, column: usize, band: &[f64], tail: &mut [f64], spare: &mut [f64]) {
    match *band {
        [a, b] => qr.absorb(column, &mut [a, b], tail),
        [a, b, c] => qr.absorb(column, &mut [a, b, c], tail),
        [a, b, c, d] => qr.absorb(column, &mut [a, b, c, d], tail),
        [a, b, c, d, e] => qr.absorb(column, &mut [a, b, c, d, e], tail),
        [a, b, c, d, e, f] => qr.absorb(column, &mut [a, b, c, d, e, f], tail),
        [a, b, c, d, e, f, g] => qr.absorb(column, &mut [a, b, c, d, e, f, g], tail),
        _ => {
            let spare = &mut spare[..band.len()];
            spare.copy_from_slice(band);
            qr.absorb(column, spare, tail);
        }
    }
}
