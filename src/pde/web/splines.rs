//! The uniform B-splines of one cell and one axis.

use crate::simd::{Simd, add_multiple};
use crate::spline::basis::fill_derivatives;

/// The highest degree.
pub const MAX_DEGREE: usize = 7;
/// A value for each B-spline of a cell, padded with zeros to the length of a vector.
pub type Row = [f64; MAX_DEGREE + 1];
pub const ZERO: Row = [0.0; MAX_DEGREE + 1];
/// The values, and the first and second derivatives.
pub type Table = [Row; 3];

#[derive(Clone)]
pub struct Uniform {
    pub degree: usize,
    /// About either end of the cell, so that the B-splines that vanish there keep their digits.
    taylor: [[Row; MAX_DEGREE + 1]; 2],
    inverse_width: f64,
}

impl Uniform {
    pub fn new(degree: usize, width: f64) -> Self {
        let taylor = [0.0, 1.0].map(|end| {
            let (mut rows, mut factorial) = ([ZERO; MAX_DEGREE + 1], 1.0);
            for (order, row) in rows[..=degree].iter_mut().enumerate() {
                fill_derivatives(
                    &mut row[..=degree],
                    |i| (i + 1) as f64 - degree as f64,
                    end,
                    order,
                );
                *row = row.map(|value| value / factorial);
                factorial *= (order + 1) as f64;
            }
            rows
        });
        Self {
            degree,
            taylor,
            inverse_width: 1.0 / width,
        }
    }

    /// The table at this distance from the start of a cell.
    #[inline(always)]
    pub fn at<S: Simd>(&self, distance: f64) -> Table {
        let share = distance * self.inverse_width;
        let end = usize::from(share > 0.5);
        let (offset, [mut value, mut slope, mut bend]) = (share - end as f64, [ZERO; 3]);
        for &row in self.taylor[end][..=self.degree].iter().rev() {
            bend = add_multiple::<S, _>(slope, offset, &bend);
            slope = add_multiple::<S, _>(value, offset, &slope);
            value = add_multiple::<S, _>(row, offset, &value);
        }
        let scale = self.inverse_width;
        [
            value,
            add_multiple::<S, _>(ZERO, scale, &slope),
            add_multiple::<S, _>(ZERO, 2.0 * scale * scale, &bend),
        ]
    }
}

/// The B-splines of half the width that make up one: binomial coefficients over `2^degree`.
pub fn subdivision_mask(degree: usize) -> Vec<f64> {
    let mut mask = vec![0.0; degree + 2];
    mask[..2].fill(1.0);
    for _ in 0..degree {
        (0..mask.len())
            .rev()
            .for_each(|i| mask[i] = 0.5 * (mask[i] + if i > 0 { mask[i - 1] } else { 0.0 }));
    }
    mask
}
