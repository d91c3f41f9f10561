//! From the stencils of the B-splines to the matrix of the unknowns: `E A Eᵀ`, with the scales.

use std::ops::Range;

use super::cell::plus;
use super::grid::{Index, unflattened};
use super::splines::MAX_DEGREE;
use super::unknowns::{Role, Unknowns};
use crate::linalg::sparse::Csr;
use crate::simd::{Lanes, Number, Simd, dispatch};
use crate::{Result, memory, threads};

/// The rows that make one task.
const ROWS_PER_TASK: usize = 512;

pub fn reduced(unknowns: &Unknowns, scales: &[f64], stencils: &[f64]) -> Result<Csr> {
    let count = unknowns.count();
    let mut parts =
        memory::collected((0..count).step_by(ROWS_PER_TASK).map(|first| (first, None)))?;
    threads::for_each(
        20 * stencils.len(),
        parts.iter_mut(),
        |sums: &mut Vec<f64>, (first, part)| {
            let stride = unknowns.slots[0] + 2 * (unknowns.degree + MAX_DEGREE);
            if sums.is_empty() {
                *sums = memory::zeroed(stride * (unknowns.slots[1] + 2 * unknowns.degree))?;
            }
            let mut row = Sums {
                unknowns,
                sums,
                stride,
                reach: [[0; 2]; 2],
            };
            let rows = *first..count.min(*first + ROWS_PER_TASK);
            *part = Some(dispatch!(|simd| row.matrix(simd, rows, scales, stencils))?);
            Ok(())
        },
    )?;
    Csr::stacked(
        count,
        Vec::from_iter(parts.into_iter().filter_map(|(_, part)| part)),
    )
}

/// One row over all the B-splines, with margins into which stencils and vectors can reach. Between rows it is zero.
struct Sums<'a> {
    unknowns: &'a Unknowns,
    sums: &'a mut [f64],
    stride: usize,
    /// The first index of what has been added to, and the end.
    reach: [Index; 2],
}

impl Sums<'_> {
    #[inline(always)]
    fn at(&self, [x, y]: Index) -> usize {
        (y + self.unknowns.degree) * self.stride + x + self.unknowns.degree
    }

    #[inline(always)]
    fn include(&mut self, index: Index, before: usize) {
        for a in 0..2 {
            self.reach[0][a] = self.reach[0][a].min(index[a].saturating_sub(before));
            self.reach[1][a] = self.reach[1][a]
                .max(index[a] + self.unknowns.degree + 1)
                .min(self.unknowns.slots[a]);
        }
    }

    #[inline(always)]
    fn matrix<S: Simd>(
        &mut self,
        simd: S,
        rows: Range<usize>,
        scales: &[f64],
        stencils: &[f64],
    ) -> Result<Csr> {
        let (mut matrix, side) = (Csr::new(scales.len())?, 2 * self.unknowns.degree + 1);
        matrix
            .indices
            .try_reserve(rows.len() * side * side * 9 / 8)?;
        matrix
            .values
            .try_reserve(rows.len() * side * side * 9 / 8)?;
        for row in rows {
            self.reach = [self.unknowns.slots, [0; 2]];
            for (slot, factor) in self.unknowns.extension.row_entries(row) {
                self.add_stencil(
                    simd,
                    slot,
                    factor,
                    &stencils[slot * side * side..][..side * side],
                );
            }
            self.spread_ties::<S>();
            self.drain(row, scales, &mut matrix)?;
        }
        Ok(matrix)
    }

    #[inline(always)]
    fn add_stencil<S: Simd>(&mut self, simd: S, slot: usize, factor: f64, stencil: &[f64]) {
        let (index, side) = (
            unflattened(slot, self.unknowns.slots),
            2 * self.unknowns.degree + 1,
        );
        self.include(index, self.unknowns.degree);
        for y in 0..side {
            let (source, target) = (
                &stencil[y * side..][..side],
                &mut self.sums[(index[1] + y) * self.stride + index[0]..],
            );
            let mut x = 0;
            while x < side {
                let sum = Lanes::load_partial(simd, &source[x..])
                    .times_plus(Lanes::splat(simd, factor), Lanes::load(simd, &target[x..]));
                sum.store(&mut target[x..]);
                x += S::F64_LANES;
            }
        }
    }

    /// Adds the entry of each tied B-spline to those of its block.
    #[inline(always)]
    fn spread_ties<S: Simd>(&mut self) {
        let (
            Unknowns {
                degree,
                slots,
                roles,
                ties,
                ..
            },
            [first, end],
        ) = (self.unknowns, self.reach);
        for y in first[1]..end[1] {
            for (x, &role) in (first[0]..).zip(&roles[y * slots[0]..][first[0]..end[0]]) {
                let Role::Tied(tie) = role else { continue };
                let (value, tie) = (self.sums[self.at([x, y])], &ties[tie as usize]);
                if value != 0.0 {
                    self.include(tie.corner, 0);
                    for (line, factor) in tie.factors[1][..=*degree].iter().enumerate() {
                        let start = self.at(tie.corner) + line * self.stride;
                        if let Some(run) = self.sums[start..].first_chunk_mut() {
                            plus::<S>(run, value * factor, &tie.factors[0]);
                        }
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn drain(&mut self, row: usize, scales: &[f64], matrix: &mut Csr) -> Result<()> {
        let ([first, end], mut count) = (self.reach, matrix.values.len());
        let room = (end[0] - first[0]) * (end[1] - first[1]);
        matrix.indices.try_reserve(room)?;
        matrix.values.try_reserve(room)?;
        matrix.indices.resize(count + room, 0);
        matrix.values.resize(count + room, 0.0);
        let (indices, values, own) = (
            &mut matrix.indices[..count + room],
            &mut matrix.values[..count + room],
            scales[row],
        );
        for y in first[1]..end[1] {
            let (roles, start) = (
                &self.unknowns.roles[y * self.unknowns.slots[0]..][first[0]..end[0]],
                self.at([first[0], y]),
            );
            for (&role, sum) in roles.iter().zip(&mut self.sums[start..]) {
                if let (Role::Free(column), value) = (role, std::mem::take(sum)) {
                    (indices[count], values[count]) =
                        (column, value * own * scales[column as usize]);
                    count += usize::from(value != 0.0 || column as usize == row);
                }
            }
        }
        matrix.indices.truncate(count);
        matrix.values.truncate(count);
        matrix.push_row([])
    }
}
