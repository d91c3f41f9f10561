//! The one inner loop of assembly: the jets of test functions, times couplings, times those of trial functions.

use super::table::resize;
use super::{Coupling, Table};
use crate::Result;
use crate::simd::{Lanes, Number, Simd, dispatch};

/// The test functions whose sums stay in registers together.
const TILE: usize = 4;

/// Room for the coupled trial functions.
#[derive(Default)]
pub struct Products {
    rows: Vec<f64>,
    /// For each of those rows, where its row of test functions starts.
    tests: Vec<usize>,
}

impl Products {
    /// Adds the integral over a site to `block`, whose rows are as long as the trial table's and as many as the test
    /// table's length.
    pub fn add(
        &mut self,
        test: &Table,
        couplings: &[Coupling],
        trial: &Table,
        block: &mut [f64],
    ) -> Result<()> {
        let most = (couplings.len() * test.depth * trial.pitch).max(self.rows.len());
        resize(&mut self.rows, most)?;
        self.tests.clear();
        self.tests.try_reserve(couplings.len() * test.depth)?;
        dispatch!(|simd| {
            match test.depth {
                2 => self.couple::<_, 2>(simd, test, couplings, trial),
                3 => self.couple::<_, 3>(simd, test, couplings, trial),
                _ => self.couple::<_, 4>(simd, test, couplings, trial),
            }
            self.multiply(simd, test, trial, block);
        });
        Ok(())
    }

    #[inline(always)]
    fn couple<S: Simd, const DEPTH: usize>(
        &mut self,
        simd: S,
        test: &Table,
        couplings: &[Coupling],
        trial: &Table,
    ) {
        let (pitch, mut rows) = (trial.pitch, self.rows.chunks_exact_mut(trial.pitch));
        for (point, (coupling, jets)) in couplings
            .iter()
            .zip(trial.jets.chunks_exact(DEPTH * pitch))
            .enumerate()
        {
            for (entry, factors) in coupling[..DEPTH].iter().enumerate() {
                if factors[..DEPTH]
                    .iter()
                    .fold(true, |all, &factor| all & (factor == 0.0))
                {
                    continue;
                }
                let Some(row) = rows.next() else { return };
                self.tests.push((point * DEPTH + entry) * test.pitch);
                for (part, slot) in row.chunks_exact_mut(S::F64_LANES).enumerate() {
                    let mut sum = Lanes::splat(simd, 0.0);
                    for (j, &factor) in factors[..DEPTH].iter().enumerate() {
                        let values = Lanes::load(simd, &jets[j * pitch + part * S::F64_LANES..]);
                        sum = values.times_plus(Lanes::splat(simd, factor), sum);
                    }
                    (sum * Lanes::splat(simd, test.weights[point])).store(slot);
                }
            }
        }
    }

    #[inline(always)]
    fn multiply<S: Simd>(&self, simd: S, test: &Table, trial: &Table, block: &mut [f64]) {
        let mut column = 0;
        while column < trial.size {
            column += if column + S::F64_LANES < trial.size {
                self.strip::<S, 2>(simd, test, trial.pitch, column, block)
            } else {
                self.strip::<S, 1>(simd, test, trial.pitch, column, block)
            };
        }
    }

    /// `N` vectors of columns. It gives their width.
    #[inline(always)]
    fn strip<S: Simd, const N: usize>(
        &self,
        simd: S,
        test: &Table,
        pitch: usize,
        column: usize,
        block: &mut [f64],
    ) -> usize {
        let lanes = S::F64_LANES;
        for first in (0..test.size).step_by(TILE) {
            let mut sums = [[Lanes::splat(simd, 0.0); N]; TILE];
            for (&start, row) in self.tests.iter().zip(self.rows.chunks_exact(pitch)) {
                let (factors, row) = (
                    &test.jets[start + first..][..TILE],
                    &row[column..][..N * lanes],
                );
                for part in 0..N {
                    let values = Lanes::load(simd, &row[part * lanes..]);
                    for (sums, &factor) in sums.iter_mut().zip(factors) {
                        sums[part] = values.times_plus(Lanes::splat(simd, factor), sums[part]);
                    }
                }
            }
            for (i, sums) in sums.into_iter().enumerate() {
                let slots =
                    block[(first + i) * pitch + column..][..N * lanes].chunks_exact_mut(lanes);
                for (slot, sum) in slots.zip(sums) {
                    (Lanes::load(simd, slot) + sum).store(slot);
                }
            }
        }
        N * lanes
    }
}
