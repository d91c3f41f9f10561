//! Replays a banded factorisation on many right-hand sides, with SIMD across them.

use super::{BandedQr, Rotation};
use crate::simd::{Lanes, MAX_LANES, Number, Simd, dispatch};
use crate::{Result, memory};

/// The most right-hand sides solved together.
pub const PANEL: usize = 4 * MAX_LANES;

/// The rotations that took each row of a system into its triangle.
#[derive(Debug, Default)]
pub struct Sweep {
    /// For each row, the row of data that is its right-hand side, and its first step.
    rows: Vec<(Option<usize>, usize)>,
    /// A row of the triangle, and its rotation with the incoming row.
    steps: Vec<(usize, Rotation)>,
}

impl Sweep {
    /// Forgets the rows, and makes room for this many, of this width.
    pub fn reset(&mut self, rows: usize, width: usize) -> Result<()> {
        self.rows.clear();
        self.steps.clear();
        self.rows.try_reserve(rows)?;
        Ok(self.steps.try_reserve(memory::area(rows, width + 1)?)?)
    }

    /// Starts a row that will take at most `steps` rotations, and returns their recorder. Its
    /// right-hand side is the data row `source`, or zero.
    pub fn begin_row(
        &mut self,
        source: Option<usize>,
        steps: usize,
    ) -> Result<impl FnMut(usize, Rotation)> {
        memory::push(&mut self.rows, (source, self.steps.len()))?;
        self.steps.try_reserve(steps)?;
        Ok(|row, rotation| self.steps.push((row, rotation)))
    }

    /// Solves for the first `count <= PANEL` columns of `data`, whose rows are `stride` apart.
    /// `panel` receives a row for each unknown; this returns their length.
    pub fn solve(
        &self,
        triangle: &BandedQr,
        data: &[f64],
        stride: usize,
        count: usize,
        panel: &mut Vec<f64>,
    ) -> Result<usize> {
        let width = if count <= MAX_LANES { MAX_LANES } else { PANEL };
        let panel = memory::zero(panel, memory::area(triangle.shape().columns, width)?)?;
        let job = Job {
            sweep: self,
            triangle,
            data,
            stride,
            count,
            width,
        };
        match width {
            PANEL => dispatch!(|simd| job.run::<_, 4>(simd, panel)),
            _ => dispatch!(|simd| job.run::<_, 1>(simd, panel)),
        }
        Ok(width)
    }
}

struct Job<'a> {
    sweep: &'a Sweep,
    triangle: &'a BandedQr<'a>,
    data: &'a [f64],
    stride: usize,
    count: usize,
    width: usize,
}

impl Job<'_> {
    /// Works on `G` vectors of columns at a time, which hides the latency of each rotation.
    #[inline(always)]
    fn run<S: Simd, const G: usize>(&self, simd: S, panel: &mut [f64]) {
        if panel.is_empty() {
            return;
        }
        for start in (0..self.count).step_by(G * Lanes::<S>::LEN) {
            self.rotate::<S, G>(simd, start, &mut panel[start..]);
            self.back_substitute::<S, G>(simd, &mut panel[start..]);
        }
    }

    #[inline(always)]
    fn rotate<S: Simd, const G: usize>(&self, simd: S, start: usize, panel: &mut [f64]) {
        let len = Lanes::<S>::LEN;
        let (rows, steps) = (&self.sweep.rows, &self.sweep.steps);
        for (index, &(source, first_step)) in rows.iter().enumerate() {
            let mut moving = [Lanes::splat(simd, 0.0); G];
            if let Some(source) = source {
                let values = &self.data[source * self.stride..][start..self.count];
                for (g, lanes) in moving.iter_mut().enumerate() {
                    *lanes = Lanes::load_real(simd, &values[values.len().min(g * len)..]);
                }
            }
            let end = rows.get(index + 1).map_or(steps.len(), |next| next.1);
            for &(row, Rotation { cos, sin }) in &steps[first_step..end] {
                let [cos, sin, minus_sin] = [
                    Lanes::splat(simd, cos),
                    Lanes::splat(simd, sin),
                    Lanes::splat(simd, -sin),
                ];
                let row = &mut panel[row * self.width..][..G * len];
                for (g, moving) in moving.iter_mut().enumerate() {
                    let kept = Lanes::load(simd, &row[g * len..]);
                    sin.times_plus(*moving, cos * kept)
                        .store(&mut row[g * len..]);
                    *moving = cos.times_plus(*moving, minus_sin * kept);
                }
            }
        }
    }

    #[inline(always)]
    fn back_substitute<S: Simd, const G: usize>(&self, simd: S, panel: &mut [f64]) {
        let (len, shape) = (Lanes::<S>::LEN, self.triangle.shape());
        let banded = shape.banded_columns();
        for index in (0..shape.columns).rev() {
            let (band, border) = self.triangle.row(index);
            let (diagonal, band, skipped) = match index.checked_sub(banded) {
                None => (band[0], &band[1..band.len().min(banded - index)], 0),
                Some(offset) => (border[offset], &[][..], offset + 1),
            };
            let mut sums = [Lanes::splat(simd, 0.0); G];
            self.add_row(simd, &mut sums, 1.0, panel, index);
            for (offset, &entry) in border[..shape.border].iter().enumerate().skip(skipped) {
                self.add_row(simd, &mut sums, -entry, panel, banded + offset);
            }
            for (offset, &entry) in band.iter().enumerate().rev() {
                self.add_row(simd, &mut sums, -entry, panel, index + 1 + offset);
            }
            let scale = Lanes::splat(
                simd,
                if diagonal == 0.0 {
                    0.0
                } else {
                    diagonal.recip()
                },
            );
            let row = &mut panel[index * self.width..][..G * len];
            for (g, sum) in sums.into_iter().enumerate() {
                (sum * scale).store(&mut row[g * len..]);
            }
        }
    }

    #[inline(always)]
    fn add_row<S: Simd, const G: usize>(
        &self,
        simd: S,
        sums: &mut [Lanes<S>; G],
        factor: f64,
        panel: &[f64],
        index: usize,
    ) {
        let len = Lanes::<S>::LEN;
        let (factor, row) = (
            Lanes::splat(simd, factor),
            &panel[index * self.width..][..G * len],
        );
        for (g, sum) in sums.iter_mut().enumerate() {
            *sum = factor.times_plus(Lanes::load(simd, &row[g * len..]), *sum);
        }
    }
}
