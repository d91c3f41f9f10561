//! Many products with one matrix.

use super::Csr;
use crate::simd::{Lanes, MAX_LANES, Number, Simd, dispatch};
use crate::{Result, memory};

/// Neighbouring entries of a row, with zeros for those that it has not.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Block([f64; MAX_LANES]);

/// A matrix ready for products. The rows of spline matrices come in runs of neighbouring columns, and are then kept in
/// blocks that need no gathering.
pub struct Multiplier<'a> {
    matrix: &'a Csr,
    /// The end of each row's blocks; empty if blocks would be mostly zeros.
    ends: Vec<usize>,
    firsts: Vec<u32>,
    blocks: Vec<Block>,
}

impl<'a> Multiplier<'a> {
    /// It costs about as much as a few products.
    pub fn new(matrix: &'a Csr) -> Result<Self> {
        let plain = || Self {
            matrix,
            ends: Vec::new(),
            firsts: Vec::new(),
            blocks: Vec::new(),
        };
        let Some(last) = matrix.columns.checked_sub(MAX_LANES) else {
            return Ok(plain());
        };
        let (mut blocked, most) = (plain(), matrix.values.len() / 4);
        blocked.ends.try_reserve_exact(matrix.rows)?;
        for row in 0..matrix.rows {
            let (mut columns, mut values) = matrix.row(row);
            while let Some(&first) = columns.first() {
                let (first, mut block) = (first.min(last as u32), [0.0; MAX_LANES]);
                let count = columns
                    .iter()
                    .take_while(|&&column| column < first + MAX_LANES as u32)
                    .count();
                (0..count)
                    .for_each(|i| block[(columns[i] - first) as usize % MAX_LANES] = values[i]);
                (columns, values) = (&columns[count..], &values[count..]);
                memory::push(&mut blocked.firsts, first)?;
                memory::push(&mut blocked.blocks, Block(block))?;
            }
            if blocked.blocks.len() > most
                || (row == 200 && 3 * blocked.blocks.len() > matrix.starts[row])
            {
                return Ok(plain());
            }
            blocked.ends.push(blocked.blocks.len());
        }
        Ok(blocked)
    }

    /// Sets `y` to the matrix times a finite `x`.
    pub fn multiply(&self, x: &[f64], y: &mut [f64]) {
        match self.ends.is_empty() {
            true => self.matrix.multiply(x, y),
            false => dispatch!(|simd| self.multiply_blocks(simd, x, y)),
        }
    }

    #[inline(always)]
    fn multiply_blocks<S: Simd>(&self, simd: S, x: &[f64], y: &mut [f64]) {
        let mut start = 0;
        for (&end, y) in self.ends.iter().zip(y) {
            // The two sums take turns, so that neither waits for the other.
            let (mut sum, mut other) = (Lanes::splat(simd, 0.0), Lanes::splat(simd, 0.0));
            for (&first, block) in self.firsts[start..end].iter().zip(&self.blocks[start..end]) {
                let x = &x[first as usize..first as usize + MAX_LANES];
                for i in 0..MAX_LANES / S::F64_LANES {
                    let at = i * S::F64_LANES;
                    (sum, other) = (
                        other,
                        Lanes::load(simd, &block.0[at..])
                            .times_plus(Lanes::load(simd, &x[at..]), sum),
                    );
                }
            }
            (*y, start) = ((sum + other).sum(), end);
        }
    }
}
