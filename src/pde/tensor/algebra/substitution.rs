//! Solving with a banded factor along one slot of a box, with SIMD across the others.
//!
//! Along a slot that is cut, each process hands the few rows that the next one needs down the line. The work goes in
//! stages, so that they overlap. The arithmetic is that of one process.

use std::ops::Range;

use super::halo::Stacks;
use super::lines::{combine, transpose};
use super::passes::PANEL;
use super::{Cholesky, Layout};
use crate::linalg::SparseRows;
use crate::simd::dispatch;
use crate::team::Team;
use crate::{Result, memory, threads};

/// The most values of a layer in one task.
const STRIP: usize = 256;
/// The stages for each process along a cut slot, so that they wait for about an eighth of the time.
const STAGES_A_PIECE: usize = 8;
/// Fewer stages do, if a message would have fewer values than this.
const LEAST_MESSAGE: usize = 2048;

/// One of the two substitutions.
#[derive(Clone, Copy)]
pub enum Half {
    Forward,
    Backward,
}

/// Operations on rows, each of which scales one and adds multiples of others.
#[derive(Default)]
struct Program {
    targets: Vec<(usize, f64)>,
    sources: SparseRows,
    /// The ranks that the carried rows come from and go to.
    from: Option<usize>,
    to: Option<usize>,
}

impl Program {
    fn push(
        &mut self,
        target: usize,
        keep: f64,
        sources: impl IntoIterator<Item = (usize, f64)>,
    ) -> Result<()> {
        memory::push(&mut self.targets, (target, keep))?;
        self.sources.push(sources)
    }

    fn run(&self, rows: &mut [&mut [f64]]) {
        dispatch!(
            |simd| for (step, &(index, keep)) in self.targets.iter().enumerate() {
                let target = std::mem::take(&mut rows[index]);
                let sources = self.sources.row(step).iter();
                combine(
                    simd,
                    target,
                    keep,
                    sources.map(|&(source, weight)| (weight, &*rows[source])),
                );
                rows[index] = target;
            }
        );
    }
}

/// Where the factor's rows are: first this process's, then a window of its neighbour's, then the border.
struct Places<'a> {
    factor: &'a Cholesky,
    /// In the factor's numbering.
    own: Range<usize>,
}

impl Places<'_> {
    fn own(&self, m: usize) -> usize {
        self.own.end - 1 - m
    }

    fn window(&self, step: usize) -> usize {
        self.own.len() + step
    }

    fn border_rows(&self) -> Range<usize> {
        self.factor.size() - self.factor.border..self.factor.size()
    }

    fn border(&self, m: usize) -> usize {
        self.window(self.factor.depth) + m - self.border_rows().start
    }

    fn forward(&self) -> Result<Program> {
        let (factor, Range { start, end }) = (self.factor, self.own.clone());
        let (mut program, border) = (Program::default(), self.border_rows());
        let own_part = |m: usize, scale: f64| {
            let entries = factor.row(m).filter(|(c, _)| self.own.contains(c));
            entries.map(move |(c, entry)| (self.own(c), -entry * scale))
        };
        for m in start..end {
            let scale = factor.pivot(m).recip();
            let earlier = factor
                .row(m)
                .filter(|&(c, _)| c < start && !border.contains(&m));
            let earlier =
                earlier.map(|(c, entry)| (self.window(c + factor.depth - start), -entry * scale));
            let carried = (start > 0 && border.contains(&m)).then(|| (self.border(m), scale));
            program.push(
                self.own(m),
                scale,
                earlier.chain(carried).chain(own_part(m, scale)),
            )?;
        }
        if end < factor.size() {
            for m in border {
                program.push(
                    self.border(m),
                    if start > 0 { 1.0 } else { 0.0 },
                    own_part(m, 1.0),
                )?;
            }
            for step in 0..factor.depth {
                program.push(
                    self.window(step),
                    0.0,
                    [(self.own(end - factor.depth + step), 1.0)],
                )?;
            }
        }
        Ok(program)
    }

    fn backward(&self) -> Result<Program> {
        let (factor, Range { start, end }) = (self.factor, self.own.clone());
        let (mut program, border) = (Program::default(), self.border_rows());
        let place = |m: usize| match m {
            _ if m < end => self.own(m),
            _ if border.contains(&m) => self.border(m),
            _ => self.window(m - end),
        };
        for c in (start..end).rev() {
            let scale = factor.pivot(c).recip();
            program.push(
                self.own(c),
                scale,
                factor
                    .column(c)
                    .map(|(m, entry)| (place(m), -entry * scale)),
            )?;
        }
        if start > 0 {
            for m in border.clone().filter(|&m| m < end) {
                program.push(self.border(m), 0.0, [(self.own(m), 1.0)])?;
            }
            for step in 0..factor.depth {
                program.push(self.window(step), 0.0, [(self.own(start + step), 1.0)])?;
            }
        }
        Ok(program)
    }
}

/// A factor, ready to act along a slot. Pieces of that slot are empty or longer than its depth.
pub struct LineSolver {
    programs: [Program; 2],
    /// The length of this process's piece.
    length: usize,
    stacks: Stacks,
    is_along_lines: bool,
    /// The rows that go from process to process, and room for them in every task.
    carried: usize,
    carry: Vec<f64>,
    pieces: usize,
    team: Team,
}

impl LineSolver {
    pub fn new(factor: &Cholesky, layout: &Layout, slot: usize) -> Result<Self> {
        let (extent, size, team) = (&layout.extents[slot], factor.size(), layout.team.clone());
        let (piece, stacks) = (extent.own(), Stacks::of(layout.shape(), slot));
        let (mut programs, mut carried) = <([Program; 2], usize)>::default();
        if !piece.is_empty() {
            let own = size - piece.end..size - piece.start;
            let places = Places { factor, own };
            let rank_at =
                |index: usize| (index < size).then(|| extent.rank_of(extent.holder(index), &team));
            let (above, below) = (rank_at(piece.end), rank_at(piece.start.wrapping_sub(1)));
            programs = [
                Program {
                    from: above,
                    to: below,
                    ..places.forward()?
                },
                Program {
                    from: below,
                    to: above,
                    ..places.backward()?
                },
            ];
            carried = if piece.len() < size {
                factor.depth + factor.border
            } else {
                0
            };
        }
        let mut solver = Self {
            programs,
            length: piece.len(),
            stacks,
            is_along_lines: slot == 0,
            carried,
            carry: Vec::new(),
            pieces: extent.pieces(),
            team,
        };
        solver.carry = memory::zeroed(solver.task_count() * carried * solver.strip())?;
        Ok(solver)
    }

    /// Short layers are cut finer, so that there are tasks for several threads or stages.
    fn strip(&self) -> usize {
        let Stacks { outer, inner } = self.stacks;
        let strips = inner.div_ceil(if outer * inner < 8 * STRIP {
            STRIP / 4
        } else {
            STRIP
        });
        inner.div_ceil(strips.max(1)).next_multiple_of(8).max(8)
    }

    fn task_count(&self) -> usize {
        self.stacks.outer * self.stacks.inner.div_ceil(self.strip())
    }

    /// Replaces `x` by its solution.
    pub fn solve(&mut self, x: &mut [f64]) -> Result<()> {
        match self.carried {
            0 => self.run(0..2, x),
            _ => self.run(0..1, x).and_then(|()| self.run(1..2, x)),
        }
    }

    /// One half of that.
    pub fn substitute(&mut self, half: Half, x: &mut [f64]) -> Result<()> {
        self.run(half as usize..half as usize + 1, x)
    }

    fn run(&mut self, halves: Range<usize>, x: &mut [f64]) -> Result<()> {
        if x.is_empty() {
            return Ok(());
        }
        let (strip, tasks) = (self.strip(), self.task_count());
        let (programs, length, inner) = (&self.programs[halves], self.length, self.stacks.inner);
        let operations = 8 * x.len();
        if self.is_along_lines {
            let panels = x.chunks_mut(PANEL * length);
            return self
                .team
                .defer(threads::for_each(operations, panels, |panel, lines| {
                    along_lines(programs, length, lines, panel)
                }));
        }
        // Each task is the same strip of every layer of a stack.
        let mut strips = x.chunks_mut(length * inner).flat_map(|stack| {
            let mut layers: Vec<_> = stack
                .chunks_mut(inner)
                .map(|layer| layer.chunks_mut(strip))
                .collect();
            (0..inner.div_ceil(strip)).map(move |_| {
                layers
                    .iter_mut()
                    .filter_map(Iterator::next)
                    .collect::<Vec<_>>()
            })
        });
        let run_all = |rows: &mut [&mut [f64]]| {
            programs.iter().for_each(|program| program.run(rows));
            Ok(())
        };
        if self.carried == 0 {
            return threads::for_each(operations, strips, |(), mut rows| run_all(&mut rows));
        }
        let room = self.carried * strip;
        let stages = (self.carry.len() / LEAST_MESSAGE).clamp(1, STAGES_A_PIECE * self.pieces);
        for carry in self.carry.chunks_mut(tasks.div_ceil(stages) * room) {
            if let Some(rank) = programs[0].from {
                self.team.exchange(&[], &mut [(rank, carry)]);
            }
            threads::for_each(
                operations / stages,
                carry.chunks_mut(room).zip(&mut strips),
                |(), (carry, mut rows)| {
                    let len = rows[0].len();
                    rows.extend(carry.chunks_mut(strip).map(|row| &mut row[..len]));
                    run_all(&mut rows)
                },
            )?;
            if let Some(rank) = programs[0].to {
                self.team.exchange(&[(rank, carry)], &mut []);
            }
        }
        Ok(())
    }
}

fn along_lines(
    programs: &[Program],
    length: usize,
    lines: &mut [f64],
    panel: &mut Vec<f64>,
) -> Result<()> {
    let (panel, count) = (memory::at_least(panel, lines.len())?, lines.len() / length);
    transpose(lines, length, panel, |slot, value| *slot = value);
    let mut rows = memory::collected(panel.chunks_mut(count))?;
    programs.iter().for_each(|program| program.run(&mut rows));
    transpose(panel, count, lines, |slot, value| *slot = value);
    Ok(())
}
