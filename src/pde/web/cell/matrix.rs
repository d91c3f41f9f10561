//! The matrix of a cell: sums along each line first, and then across the lines.

use super::{Cell, ORDERS, jet_len, plus};
use crate::pde::web::splines::{MAX_DEGREE, Row, Table, ZERO};
use crate::simd::{Simd, add_multiple, dispatch};
use crate::{Result, memory};

/// The partial sums of a matrix, for the lines along one axis.
#[derive(Default)]
pub struct Lines {
    across: Vec<Table>,
    /// By test function along the lines, by line, and by the derivatives across it of the test and the trial function.
    along: Vec<Row>,
    /// By point of one line, by entry of the test function's jet, and by derivative across of the trial function.
    trials: Vec<Row>,
}

impl Cell {
    /// Adds a bilinear form to the stencils of the B-splines from the cell's first on, of which `stride` values make a
    /// row of the grid. At each point `form` has a row for each entry of the test function's jet.
    pub fn add_matrix(
        &self,
        order: usize,
        form: &[f64],
        (stencils, stride): (&mut [f64], usize),
        lines: &mut Lines,
    ) -> Result<()> {
        for axis in 0..2 {
            lines.across.clear();
            let tables = self
                .across
                .iter()
                .zip(&self.rule.axes)
                .filter(|(_, own)| **own == axis);
            tables
                .into_iter()
                .try_for_each(|(table, _)| memory::push(&mut lines.across, *table))?;
            if lines.across.is_empty() {
                continue;
            }
            let needed = lines.across.len() * self.order * (order + 1).pow(2);
            lines
                .along
                .try_reserve(needed.saturating_sub(lines.along.len()))?;
            lines.along.resize(needed, ZERO);
            lines
                .trials
                .resize(self.rule.per_line * jet_len(order) * (order + 1), ZERO);
            with_jets!(order, J, D => dispatch!(|simd| {
                self.sum_along::<_, J, D>(simd, form.as_chunks().0.as_chunks().0, axis, lines);
                self.sum_across::<_, D>(simd, axis, lines, stencils, stride);
            }));
        }
        Ok(())
    }

    #[inline(always)]
    fn sum_along<S: Simd, const J: usize, const D: usize>(
        &self,
        _: S,
        form: &[[[f64; J]; J]],
        axis: usize,
        lines: &mut Lines,
    ) {
        let (per_line, count) = (self.rule.per_line, lines.across.len());
        let trials = &mut lines.trials.as_chunks_mut::<D>().0.as_chunks_mut::<J>().0[..per_line];
        let along = lines.along.as_chunks_mut::<D>().0.as_chunks_mut::<D>().0;
        for (place, line) in (0..self.rule.axes.len())
            .filter(|&line| self.rule.axes[line] == axis)
            .enumerate()
        {
            let tables = &self.along[line * per_line..][..per_line];
            for (point, (table, trials)) in (line * per_line..).zip(tables.iter().zip(&mut *trials))
            {
                let plain = self.on_plain_jets::<S, J>(&form[point], point, axis);
                for test in 0..J {
                    let mut rows = [ZERO; D];
                    for trial in 0..J {
                        plus::<S>(
                            &mut rows[ORDERS[trial].0],
                            plain[test][trial],
                            &table[ORDERS[trial].1],
                        );
                    }
                    trials[test] = rows;
                }
            }
            for k in 0..self.order.min(MAX_DEGREE + 1) {
                let mut sums = [[ZERO; D]; D];
                for (table, trials) in tables.iter().zip(&*trials) {
                    for test in 0..J {
                        for trial in 0..D {
                            plus::<S>(
                                &mut sums[ORDERS[test].0][trial],
                                table[ORDERS[test].1][k],
                                &trials[test][trial],
                            );
                        }
                    }
                }
                along[k * count + place] = sums;
            }
        }
    }

    /// `i` and `j` number the test and the trial functions across the lines, and `k` and `l` along them.
    #[inline(always)]
    fn sum_across<S: Simd, const D: usize>(
        &self,
        _: S,
        axis: usize,
        lines: &Lines,
        stencils: &mut [f64],
        stride: usize,
    ) {
        let (order, degree) = (self.order.min(MAX_DEGREE + 1), self.order - 1);
        let side = 2 * degree + 1;
        let (slot_steps, steps) = ([side * side, stride], [1, side]);
        let along = lines.along.as_chunks::<D>().0.as_chunks::<D>().0;
        for (k, along) in along.chunks(lines.across.len()).enumerate() {
            for j in 0..order {
                // Four test functions at a time keep their sums in registers.
                for first in [0, 4] {
                    if first >= order {
                        break;
                    }
                    let mut sums = [ZERO; 4];
                    for (across, along) in lines.across.iter().zip(along) {
                        for test in 0..D {
                            let mut row = ZERO;
                            for trial in 0..D {
                                plus::<S>(&mut row, across[trial][j], &along[test][trial]);
                            }
                            for i in 0..4 {
                                plus::<S>(&mut sums[i], across[test][first + i], &row);
                            }
                        }
                    }
                    for (i, sum) in (first..order).zip(&sums) {
                        let slot = i * slot_steps[1 - axis] + k * slot_steps[axis];
                        let run = &mut stencils[slot
                            + (degree + j - i) * steps[1 - axis]
                            + (degree - k) * steps[axis]..];
                        match run.first_chunk_mut().filter(|_| axis == 0) {
                            Some(run) => plus::<S>(run, 1.0, sum),
                            None => (0..order).for_each(|l| run[l * steps[axis]] += sum[l]),
                        }
                    }
                }
            }
        }
    }

    /// A form at a point, times the point's weight, in terms of the jets of B-splines.
    #[inline(always)]
    fn on_plain_jets<S: Simd, const J: usize>(
        &self,
        form: &[[f64; J]; J],
        point: usize,
        axis: usize,
    ) -> [[f64; J]; J] {
        let (rule, weight) = (self.product_rule(point, axis), self.rule.weights[point]);
        let mut plain = [[0.0; J]; J];
        for test in 0..J {
            let mut row = [0.0; J];
            for trial in 0..J {
                row = add_multiple::<S, J>(row, weight * form[test][trial], &rule[trial]);
            }
            for (entry, plain) in plain.iter_mut().enumerate() {
                *plain = add_multiple::<S, J>(*plain, rule[test][entry], &row);
            }
        }
        plain
    }
}
