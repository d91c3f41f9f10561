//! A banded elimination kept for many right-hand sides.

use super::{BandedLu, PANEL};
use crate::memory::{self, Buffer, area};
use crate::simd::{MAX_LANES, dispatch};
use crate::{Error, Result};

/// A [`BandedLu`] with the multipliers that led to it.
pub struct StoredLu {
    upper: BandedLu<'static>,
    width: usize,
    /// For each row, the reciprocal of its pivot and then its multipliers.
    lower: Vec<f64>,
    /// For each row, how many multipliers it has.
    depths: Vec<u8>,
}

impl StoredLu {
    /// Room for `rows` rows of `width <= 256` entries.
    pub fn new(rows: usize, width: usize) -> Result<Self> {
        let (lower, depths) = (
            memory::filled(area(rows, width)?, 0.0)?,
            memory::with_capacity(rows)?,
        );
        Ok(Self {
            upper: BandedLu::new(Buffer::default(), rows, width)?,
            width,
            lower,
            depths,
        })
    }

    /// Adds the next row, which starts at column `first`. That must not decrease from row to row.
    #[inline(always)]
    pub fn push(&mut self, first: usize, band: &mut [f64]) -> Result<()> {
        let index = self.depths.len();
        let depth = index
            .checked_sub(first)
            .filter(|&depth| depth < band.len())
            .ok_or(Error::Singular)?;
        let lower = &mut self.lower[index * band.len()..][..band.len()];
        lower[0] = self.upper.eliminate(index, first, band, |multiple, row| {
            lower[1 + row - first] = multiple
        });
        self.depths.push(depth as u8);
        if lower[0].is_finite() {
            Ok(())
        } else {
            Err(Error::Singular)
        }
    }

    /// As [`Sweep::solve`](super::Sweep::solve). `source(row)` is the row of `data` that is a row's
    /// right-hand side, if that is not zero.
    pub fn solve(
        &self,
        source: impl Fn(usize) -> Option<usize>,
        data: &[f64],
        stride: usize,
        count: usize,
        panel: &mut Vec<f64>,
    ) -> Result<usize> {
        let width = [1, MAX_LANES]
            .into_iter()
            .find(|&width| count <= width)
            .unwrap_or(PANEL);
        let panel = memory::zero(panel, area(self.depths.len(), width)?)?;
        let side =
            |row: usize| source(row).map_or(&[][..], |source| &data[source * stride..][..count]);
        match width {
            1 => self.substitute::<1>(side, panel.as_chunks_mut().0),
            MAX_LANES => dispatch!(|_| self.substitute::<MAX_LANES>(side, panel.as_chunks_mut().0)),
            _ => dispatch!(|_| self.substitute::<PANEL>(side, panel.as_chunks_mut().0)),
        }
        Ok(width)
    }

    /// `rows` are zero at first.
    #[inline(always)]
    fn substitute<'a, const W: usize>(
        &self,
        side: impl Fn(usize) -> &'a [f64],
        rows: &mut [[f64; W]],
    ) {
        let less = |sum: &mut [f64; W], factor: f64, row: &[f64; W]| {
            sum.iter_mut()
                .zip(row)
                .for_each(|(sum, value)| *sum -= factor * value)
        };
        for (index, (lower, &depth)) in self
            .lower
            .chunks_exact(self.width)
            .zip(&self.depths)
            .enumerate()
        {
            let side = side(index);
            let mut sum = side
                .try_into()
                .unwrap_or_else(|_| std::array::from_fn(|i| side.get(i).copied().unwrap_or(0.0)));
            for (&multiple, row) in lower[1..]
                .iter()
                .zip(&rows[index - usize::from(depth)..index])
            {
                less(&mut sum, multiple, row);
            }
            for (slot, sum) in rows[index].iter_mut().zip(sum) {
                *slot = lower[0] * sum;
            }
        }
        for index in (0..rows.len()).rev() {
            let mut sum = rows[index];
            let upper = &self.upper.upper[index * (self.width - 1)..][..self.width - 1];
            for (&entry, row) in upper
                .iter()
                .zip(&rows[index + 1..])
                .rev()
                .filter(|(entry, _)| **entry != 0.0)
            {
                less(&mut sum, entry, row);
            }
            rows[index] = sum;
        }
    }
}
