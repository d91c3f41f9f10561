//! Gaussian elimination without pivoting, for totally positive banded systems.

use crate::Result;
use crate::memory::{Buffer, area};

/// The upper factor of a square system, scaled to a unit diagonal and built a row at a time.
///
/// Collocation matrices of B-splines need no pivoting: de Boor and Pinkus, "Backward error analysis
/// for totally positive linear systems".
pub struct BandedLu<'a> {
    /// For each row, the `width - 1` entries after the diagonal.
    pub(super) upper: Buffer<'a>,
}

impl<'a> BandedLu<'a> {
    /// Room in `storage` for `rows` rows of `width` entries.
    pub fn new(mut storage: Buffer<'a>, rows: usize, width: usize) -> Result<Self> {
        storage.resize(area(rows, width - 1)?)?;
        Ok(Self { upper: storage })
    }

    /// Reduces row `index`, which starts at column `first <= index`, and returns the reciprocal of
    /// its pivot. Rows must come in order, and `first` must not decrease.
    ///
    /// `subtract(factor, row)` is told of each multiple of an earlier, scaled, row that is taken
    /// off, so that it can do the same to a right-hand side.
    #[inline(always)]
    pub fn eliminate(
        &mut self,
        index: usize,
        first: usize,
        band: &mut [f64],
        mut subtract: impl FnMut(f64, usize),
    ) -> f64 {
        let stride = band.len() - 1;
        let upper = &mut *self.upper;
        for row in first..index {
            let factor = band[0];
            for (i, entry) in upper[row * stride..][..stride].iter().enumerate() {
                band[i] = band[i + 1] - factor * entry;
            }
            band[stride] = 0.0;
            subtract(factor, row);
        }
        let scale = band[0].recip();
        for (slot, entry) in upper[index * stride..][..stride].iter_mut().zip(&band[1..]) {
            *slot = scale * entry;
        }
        scale
    }

    /// Turns a reduced and scaled right-hand side into the solution. `window` has `width - 1`
    /// zeros; if that length is a constant, the latest unknowns stay in registers.
    #[inline(always)]
    pub fn back_substitute(&self, values: &mut [f64], window: &mut [f64]) {
        let stride = window.len();
        if stride == 0 {
            return;
        }
        for (value, row) in values.iter_mut().zip(self.upper.chunks_exact(stride)).rev() {
            *value = super::banded_qr::less_products(*value, row, window);
            for i in (1..stride).rev() {
                window[i] = window[i - 1];
            }
            window[0] = *value;
        }
    }
}
