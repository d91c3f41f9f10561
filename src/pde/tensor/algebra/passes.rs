//! A Kronecker product of any sparse matrices, applied one slot at a time.

use std::sync::Arc;

use super::halo::{Halo, Stacks};
use super::lines::{blend, transpose};
use super::{Extent, Layout};
use crate::linalg::sparse::Csr;
use crate::team::Team;
use crate::{Result, memory, threads};

/// The lines that are turned together, so that a pass along them runs across them.
pub const PANEL: usize = 64;
/// The values of a layer that are done together, so that the layers in use stay in the cache.
const STRIP: usize = 512;
/// The layers of one task.
const LAYERS: usize = 16;

/// A matrix to apply along a slot, and how its rows are cut.
pub struct Step {
    pub slot: usize,
    pub matrix: Arc<Csr>,
    pub rows: Extent,
}

struct Pass {
    step: Step,
    stacks: Stacks,
    halo: Halo,
    /// What it gives, unless it is the last.
    output: Vec<f64>,
}

/// Steps with the memory between them.
pub struct Passes {
    passes: Vec<Pass>,
    team: Team,
}

impl Passes {
    /// For vectors in `layout`. There is at least one step.
    pub fn new(layout: &Layout, steps: Vec<Step>) -> Result<Self> {
        let (mut layout, mut passes, count) = (layout.clone(), Vec::new(), steps.len());
        for step in steps {
            let stacks = Stacks::of(layout.shape(), step.slot);
            let columns = std::mem::replace(&mut layout.extents[step.slot], step.rows.clone());
            let halo = Halo::new(&columns, stacks, &layout.team, |piece| {
                let rows = step.rows.range(piece);
                rows.flat_map(|row| step.matrix.row_entries(row).map(|(column, _)| column))
            })?;
            let output = memory::zeroed(if passes.len() + 1 < count {
                layout.len()
            } else {
                0
            })?;
            passes.push(Pass {
                step,
                stacks,
                halo,
                output,
            });
        }
        Ok(Self {
            passes,
            team: layout.team,
        })
    }

    /// For a matrix in each slot of a box that one process holds; `None` changes nothing.
    pub fn serial(layout: &Layout, matrices: [Option<Arc<Csr>>; 3]) -> Result<Self> {
        let steps = matrices
            .into_iter()
            .enumerate()
            .filter_map(|(slot, matrix)| {
                let matrix = matrix?;
                let rows = Extent::whole(matrix.rows, false);
                Some(Step { slot, matrix, rows })
            });
        Self::new(layout, steps.collect())
    }

    /// Sets `target` to `keep` times itself, which is 0 or 1, plus the product with `source`.
    pub fn apply<'a>(
        &'a mut self,
        mut source: &'a [f64],
        keep: f64,
        target: &mut [f64],
    ) -> Result<()> {
        let count = self.passes.len();
        for (
            index,
            Pass {
                step,
                stacks,
                halo,
                output,
            },
        ) in self.passes.iter_mut().enumerate()
        {
            halo.fetch(source, &self.team);
            let (keep, result) = if index + 1 < count {
                (0.0, &mut output[..])
            } else {
                (keep, &mut *target)
            };
            self.team.defer(match step.slot {
                _ if result.is_empty() => Ok(()),
                0 => along_lines(&step.matrix, source, keep, result),
                _ => across_lines(step, *stacks, halo, source, keep, result),
            })?;
            source = output;
        }
        Ok(())
    }
}

fn along_lines(matrix: &Csr, source: &[f64], keep: f64, target: &mut [f64]) -> Result<()> {
    let (rows, columns) = (matrix.rows, matrix.columns);
    let operations = target.len() / rows * (matrix.values.len() + rows + columns);
    let tasks = source
        .chunks(PANEL * columns)
        .zip(target.chunks_mut(PANEL * rows));
    threads::for_each(
        operations,
        tasks,
        |panel: &mut Vec<f64>, (source, target)| {
            let lines = source.len() / columns;
            let (before, after) =
                memory::at_least(panel, source.len() + target.len())?.split_at_mut(source.len());
            transpose(source, columns, before, |slot, value| *slot = value);
            for (row, sums) in after.chunks_mut(lines).enumerate() {
                blend(
                    sums,
                    0.0,
                    matrix
                        .row_entries(row)
                        .map(|(column, weight)| (weight, &before[column * lines..])),
                );
            }
            match keep == 0.0 {
                true => transpose(after, lines, target, |slot, value| *slot = value),
                false => transpose(after, lines, target, |slot, value| *slot += value),
            }
            Ok(())
        },
    )
}

fn across_lines(
    step: &Step,
    stacks: Stacks,
    halo: &Halo,
    source: &[f64],
    keep: f64,
    target: &mut [f64],
) -> Result<()> {
    let (rows, inner) = (step.rows.own(), stacks.inner);
    let operations = target.len() * step.matrix.values.len().div_ceil(step.matrix.rows);
    let tasks = target.chunks_mut(LAYERS * inner).enumerate();
    threads::for_each(operations, tasks, |(), (task, layers)| {
        for start in (0..inner).step_by(STRIP) {
            for (number, layer) in (task * LAYERS..).zip(layers.chunks_mut(inner)) {
                let (stack, row) = (number / rows.len(), rows.start + number % rows.len());
                let terms = step.matrix.row_entries(row);
                let terms = terms
                    .map(|(column, weight)| (weight, &halo.layer(source, stack, column)[start..]));
                blend(&mut layer[start..inner.min(start + STRIP)], keep, terms);
            }
        }
        Ok(())
    })
}
