//! The matrix of `curl curl u + c u`: three by three blocks, each a Kronecker sum.

use std::ops::Range;

use super::CurlSpace;
use crate::linalg::krylov::Operator;
use crate::linalg::sparse::Csr;
use crate::linalg::vectors;
use crate::pde::tensor::Basis;
use crate::pde::tensor::algebra::{
    Band, Direction, Entries, Kronecker, Layout, Matrix, Relaxation,
};
use crate::pde::tensor::elliptic::each_slot;
use crate::{Result, memory};

pub struct Blocks {
    /// By the component of the rows, then that of the columns.
    blocks: [[Matrix; 3]; 3],
    /// Where each component lies in a vector.
    pub ranges: [Range<usize>; 3],
    /// Room for the longest component.
    spare: std::sync::Mutex<Vec<f64>>,
}

/// The exact integrals of a derivative of one basis times one of another.
pub fn band(test: &Basis, trial: &Basis, orders: [usize; 2]) -> Result<Band> {
    test.band(trial, orders, test.degree.max(trial.degree) + 1, |_| 1.0)
}

/// The differences that take the unknowns of an axis to the coefficients of their derivative.
pub fn differences(basis: &Basis) -> Result<Csr> {
    let (count, mut matrix) = (basis.unknown_count(), Csr::new(basis.unknown_count())?);
    for row in 0..=count {
        matrix.push_row(
            [(row.wrapping_sub(1), -1.0), (row, 1.0)]
                .into_iter()
                .filter(|&(column, _)| column < count),
        )?;
    }
    Ok(matrix)
}

/// Joins blocks, of which those that are missing are zero. Each row of them has one, and each column `columns`.
pub fn joined(blocks: &[Vec<Option<Csr>>], columns: &[Range<usize>]) -> Result<Csr> {
    let mut matrix = Csr::new(columns.last().map_or(0, |last| last.end))?;
    for blocks in blocks {
        let present = || {
            blocks
                .iter()
                .zip(columns)
                .filter_map(|(block, range)| Some((block.as_ref()?, range.start)))
        };
        for row in 0..present().next().map_or(0, |(block, _)| block.rows) {
            matrix.push_row(present().flat_map(|(block, start)| {
                block
                    .row_entries(row)
                    .map(move |(column, value)| (start + column, value))
            }))?;
        }
    }
    Ok(matrix)
}

/// `sign` times the derivative along an axis, of the functions of these bases.
pub fn derivative(bases: &[Basis; 3], axis: usize, sign: f64) -> Result<Csr> {
    let (counts, along) = (
        bases.each_ref().map(Basis::unknown_count),
        differences(&bases[axis])?,
    );
    let (inner, outer): (usize, usize) = (
        counts[..axis].iter().product(),
        counts[axis + 1..].iter().product(),
    );
    let mut matrix = Csr::new(counts.iter().product())?;
    for (stack, row) in (0..outer).flat_map(|stack| (0..along.rows).map(move |row| (stack, row))) {
        for i in 0..inner {
            matrix.push_row(along.row_entries(row).map(|(column, value)| {
                ((stack * along.columns + column) * inner + i, sign * value)
            }))?;
        }
    }
    Ok(matrix)
}

impl Blocks {
    /// `stiffness` times the curls plus `mass` times the values.
    pub fn new(space: &CurlSpace, stiffness: f64, mass: f64) -> Result<Self> {
        let block = |test: usize, trial: usize| {
            let (rows, columns) = (space.component(test), space.component(trial));
            let factor =
                |slot: usize, orders: [usize; 2]| band(&rows[slot], &columns[slot], orders);
            let mut sum = Kronecker::product(each_slot(|slot| {
                factor(
                    slot,
                    [slot == trial, slot == test].map(|is| usize::from(is && test != trial)),
                )
            })?);
            sum.terms[0].0 = if test == trial { mass } else { -stiffness };
            for slot in (0..3).filter(|&slot| test == trial && slot != test) {
                sum.factors[slot].push(factor(slot, [1, 1])?);
                sum.terms
                    .push((stiffness, [0, 1, 2].map(|other| usize::from(other == slot))));
            }
            let [rows, columns] = [rows, columns].map(|bases| space.scalar.layout(&bases, true));
            Matrix::new(rows, columns, sum.reach(), Entries::Kronecker(sum))
        };
        let blocks = each_slot(|test| each_slot(|trial| block(test, trial)))?;
        let [a, b, c] = [0, 1, 2].map(|component| blocks[component][component].rows.len());
        Ok(Self {
            blocks,
            ranges: [0..a, a..a + b, a + b..a + b + c],
            spare: memory::zeroed(a.max(b).max(c))?.into(),
        })
    }

    pub fn layout(&self, component: usize) -> &Layout {
        &self.blocks[component][component].rows
    }

    pub fn diagonal(&self) -> Result<Vec<f64>> {
        let mut diagonal = memory::with_capacity(self.size())?;
        for component in 0..3 {
            diagonal.extend(self.blocks[component][component].diagonal()?);
        }
        Ok(diagonal)
    }

    /// Block Gauss-Seidel: this many sweeps forwards, and then as many back.
    pub fn relax(
        &self,
        (sweeps, weight): (usize, f64),
        b: &[f64],
        x: &mut [f64],
        rest: &mut [f64],
    ) -> Result<()> {
        for (direction, order) in [
            (Direction::Forward, [0, 1, 2]),
            (Direction::Backward, [2, 1, 0]),
        ] {
            for own in std::iter::repeat_n(order, sweeps).flatten() {
                let (range, [next, last]) = (
                    self.ranges[own].clone(),
                    [1, 2].map(|step| (own + step) % 3),
                );
                let (rest, spare) = (
                    &mut rest[range.clone()],
                    &mut crate::threads::lock(&self.spare)[..range.len()],
                );
                self.blocks[own][next].multiply(
                    Some(&b[range.clone()]),
                    &x[self.ranges[next].clone()],
                    spare,
                )?;
                self.blocks[own][last].multiply(
                    Some(spare),
                    &x[self.ranges[last].clone()],
                    rest,
                )?;
                self.blocks[own][own].sweep(
                    &Relaxation::Points(weight),
                    direction,
                    rest,
                    &mut x[range],
                )?;
            }
        }
        Ok(())
    }

    /// With the blocks off the diagonal, or without.
    pub fn sparse(&self, is_coupled: bool) -> Result<Csr> {
        let row = |test: usize| {
            (0..3)
                .map(|trial| {
                    (is_coupled || test == trial)
                        .then(|| self.blocks[test][trial].sparse())
                        .transpose()
                })
                .collect()
        };
        joined(&each_slot(row)?, &self.ranges)
    }
}

impl Operator for Blocks {
    fn size(&self) -> usize {
        self.ranges[2].end
    }

    fn apply(&self, x: &[f64], product: &mut [f64]) -> Result<()> {
        for (blocks, range) in self.blocks.iter().zip(&self.ranges) {
            let (product, spare) = (
                &mut product[range.clone()],
                &mut crate::threads::lock(&self.spare)[..range.len()],
            );
            blocks[0].apply(&x[self.ranges[0].clone()], product)?;
            for (block, range) in blocks.iter().zip(&self.ranges).skip(1) {
                block.apply(&x[range.clone()], spare)?;
                vectors::add_multiple(product, 1.0, spare);
            }
        }
        Ok(())
    }
}
