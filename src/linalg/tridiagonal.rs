//! Elimination for a tridiagonal system whose rows are weighted means, a block of rows at a time.

use crate::Result;
use crate::memory;
use crate::simd::{Simd, add_multiple};

/// The most rows in a block.
pub const BLOCK_ROWS: usize = 32;
/// While a block's determinant is above this, scaling by it loses nothing to underflow.
const LEAST_DETERMINANT: f64 = 1e-20;
/// An entry of the factor up to this costs no digit in a product.
const MODEST_ENTRY: f64 = 4.0;

#[inline(always)]
fn fused<S: Simd>(sum: f64, a: f64, b: f64) -> f64 {
    add_multiple::<S, 1>([sum], a, &[b])[0]
}

/// Out of line, so that the usual case does not wait for it.
#[cold]
#[inline(never)]
fn cautious(side: f64, upper: f64, next: f64) -> f64 {
    side - upper * next
}

/// The entries of some rows before, on and after the diagonal. They are not negative, and add up to at
/// most 1.
#[derive(Default)]
#[repr(align(64))]
pub struct RowBlock {
    /// Before the diagonal.
    pub lower: [f64; BLOCK_ROWS],
    /// On it.
    pub diagonal: [f64; BLOCK_ROWS],
    /// After it.
    pub upper: [f64; BLOCK_ROWS],
}

/// A totally positive system with one right-hand side, which needs no pivoting.
pub struct Tridiagonal {
    /// Both are scaled to a unit diagonal.
    upper: Vec<f64>,
    side: Vec<f64>,
}

impl Tridiagonal {
    /// Room for this many rows.
    pub fn new(rows: usize) -> Result<Self> {
        Ok(Self {
            upper: memory::with_capacity(rows)?,
            side: memory::with_capacity(rows)?,
        })
    }

    #[inline(always)]
    fn last_row(&self) -> (f64, f64) {
        match (self.upper.last(), self.side.last()) {
            (Some(&upper), Some(&side)) => (upper, side),
            _ => (0.0, 0.0),
        }
    }

    /// Adds a row.
    pub fn push(&mut self, [lower, diagonal, upper]: [f64; 3], side: f64) {
        let (last_upper, last_side) = self.last_row();
        let pivot = diagonal - lower * last_upper;
        self.upper.push(upper / pivot);
        self.side.push((side - lower * last_side) / pivot);
    }

    /// Adds a block of rows. A pivot is the quotient of two leading minors, whose recurrence has no
    /// division to wait for; the divisions then run side by side.
    #[inline(always)]
    pub fn push_block<S: Simd>(&mut self, _: S, rows: &RowBlock, sides: &[f64; BLOCK_ROWS]) {
        let (last_upper, mut scaled_side) = self.last_row();
        let [mut couplings, mut minors, mut side, mut upper] = [[0.0; BLOCK_ROWS]; 4];
        couplings[0] = -rows.lower[0] * last_upper;
        for (i, coupling) in couplings[1..].iter_mut().enumerate() {
            *coupling = -rows.lower[i + 1] * rows.upper[i];
        }
        let (mut earlier, mut minor) = (1.0, 1.0);
        for i in 0..BLOCK_ROWS {
            scaled_side = fused::<S>(sides[i] * minor, -rows.lower[i], scaled_side);
            (earlier, minor) = (
                minor,
                fused::<S>(couplings[i] * earlier, rows.diagonal[i], minor),
            );
            (upper[i], minors[i], side[i]) = (earlier, minor, scaled_side);
        }
        if minor > LEAST_DETERMINANT {
            for i in 0..BLOCK_ROWS {
                let scale = 1.0 / minors[i];
                (upper[i], side[i]) = (scale * upper[i] * rows.upper[i], scale * side[i]);
            }
            self.upper.extend_from_slice(&upper);
            self.side.extend_from_slice(&side);
        } else {
            for (i, &side) in sides.iter().enumerate() {
                self.push([rows.lower[i], rows.diagonal[i], rows.upper[i]], side);
            }
        }
    }

    /// The solution.
    pub fn solve(mut self) -> Vec<f64> {
        let mut next = 0.0;
        let (first_side, sides) = self.side.as_rchunks_mut::<2>();
        let (first_upper, uppers) = self.upper.as_rchunks::<2>();
        for (side, upper) in sides.iter_mut().zip(uppers).rev() {
            let later = side[1] - upper[1] * next;
            // Two rows a step halve the chain of dependent operations, but large entries would cancel.
            let earlier = if upper[1] <= MODEST_ENTRY {
                (side[0] - upper[0] * side[1]) + (upper[0] * upper[1]) * next
            } else {
                cautious(side[0], upper[0], later)
            };
            *side = [earlier, later];
            next = side[0];
        }
        if let ([side], [upper]) = (first_side, first_upper) {
            *side -= upper * next;
        }
        self.side
    }
}
