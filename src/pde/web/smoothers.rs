//! Relaxation with an assembled matrix.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::linalg::krylov::Operator;
use crate::linalg::sparse::Csr;
use crate::pde::Smoother;
use crate::{Result, memory, threads};

/// The unknowns of one colour that make a task.
const TASK: usize = 2048;

/// What smooths, and how often.
#[derive(Clone, Copy)]
pub struct Sweeps {
    pub smoother: Smoother,
    pub before: usize,
    pub after: usize,
    pub relaxation: f64,
    pub fill: usize,
}

enum Kind {
    Richardson,
    Jacobi,
    /// Forwards before the coarse correction and backwards after it, which keeps a cycle symmetric.
    Sor,
    Ssor,
    /// The unknowns of each colour.
    Coloured(Vec<Vec<u32>>),
    Ilu(Incomplete),
}

pub struct Relaxation {
    kind: Kind,
    factor: f64,
}

impl Relaxation {
    pub fn new(
        sweeps: &Sweeps,
        matrix: &Csr,
        inverse_diagonal: &[f64],
        colours: Option<&[u32]>,
    ) -> Result<Self> {
        // A bound on the eigenvalues, after scaling rows and columns.
        let norm = |scale: &dyn Fn(usize) -> f64| {
            let row_sum = |i| {
                scale(i)
                    * matrix
                        .row_entries(i)
                        .map(|(j, value)| value.abs() * scale(j))
                        .sum::<f64>()
            };
            (0..matrix.rows)
                .map(row_sum)
                .fold(f64::MIN_POSITIVE, f64::max)
        };
        let (kind, divisor) = match sweeps.smoother {
            Smoother::Richardson => (Kind::Richardson, norm(&|_| 1.0)),
            Smoother::Jacobi => (Kind::Jacobi, norm(&|i| inverse_diagonal[i].abs().sqrt())),
            Smoother::Ssor => (Kind::Ssor, 1.0),
            Smoother::ColouredSsor => (Kind::Coloured(classes(matrix, colours)?), 1.0),
            Smoother::Ilu => (Kind::Ilu(Incomplete::new(matrix, sweeps.fill)?), 1.0),
            _ => (Kind::Sor, 1.0),
        };
        Ok(Self {
            kind,
            factor: sweeps.relaxation / divisor,
        })
    }

    pub fn sweep(
        &self,
        (matrix, inverse_diagonal): (&Csr, &[f64]),
        is_backward: bool,
        b: &[f64],
        x: &mut [f64],
        spare: &mut [f64],
    ) -> Result<()> {
        let change = |row: usize, x: &[f64]| {
            self.factor * inverse_diagonal[row] * (b[row] - matrix.row_times(row, x))
        };
        match &self.kind {
            Kind::Sor | Kind::Ssor => {
                let is_symmetric = matches!(self.kind, Kind::Ssor);
                if is_symmetric || !is_backward {
                    (0..x.len()).for_each(|row| x[row] += change(row, x));
                }
                if is_symmetric || is_backward {
                    (0..x.len()).rev().for_each(|row| x[row] += change(row, x));
                }
            }
            Kind::Coloured(classes) => {
                // Without over-relaxation a second pass over the last colour would change nothing.
                for class in classes
                    .iter()
                    .chain(classes.iter().rev().skip(usize::from(self.factor == 1.0)))
                {
                    let (known, cost) = (&*x, 4 * matrix.values.len() / classes.len());
                    threads::for_each(
                        cost,
                        class.chunks(TASK).zip(spare.chunks_mut(TASK)),
                        |(), (rows, changes)| {
                            rows.iter()
                                .zip(changes)
                                .for_each(|(&row, slot)| *slot = change(row as usize, known));
                            Ok(())
                        },
                    )?;
                    class
                        .iter()
                        .zip(&*spare)
                        .for_each(|(&row, change)| x[row as usize] += change);
                }
            }
            simultaneous => {
                matrix.residual(b, x, spare)?;
                match simultaneous {
                    Kind::Jacobi => spare
                        .iter_mut()
                        .zip(inverse_diagonal)
                        .for_each(|(value, inverse)| *value *= inverse),
                    Kind::Ilu(factors) => factors.solve(spare),
                    _ => {}
                }
                x.iter_mut()
                    .zip(&*spare)
                    .for_each(|(x, change)| *x += self.factor * change);
            }
        }
        Ok(())
    }
}

/// The unknowns of each colour. If none are given, each takes the first that no earlier neighbour has.
fn classes(matrix: &Csr, given: Option<&[u32]>) -> Result<Vec<Vec<u32>>> {
    let (mut classes, mut colours) = (
        Vec::<Vec<u32>>::new(),
        memory::with_capacity::<usize>(matrix.rows)?,
    );
    // The last row that found each colour taken.
    let mut taken = Vec::new();
    for row in 0..matrix.rows {
        let colour = given.map(|given| given[row] as usize).unwrap_or_else(|| {
            matrix
                .row(row)
                .0
                .iter()
                .filter_map(|&column| colours.get(column as usize))
                .for_each(|&colour| taken[colour] = row);
            taken
                .iter()
                .position(|&by| by != row)
                .unwrap_or(taken.len())
        });
        if colour >= classes.len() {
            classes.resize_with(colour + 1, Vec::new);
            taken.resize(colour + 1, usize::MAX);
        }
        colours.push(colour);
        memory::push(&mut classes[colour], row as u32)?;
    }
    Ok(classes)
}

/// ILU(k): Gaussian elimination that drops what more than `k` eliminations have filled in.
struct Incomplete {
    lower: Csr,
    upper: Csr,
    inverse_pivots: Vec<f64>,
}

impl Incomplete {
    fn new(matrix: &Csr, fill: usize) -> Result<Self> {
        const ABSENT: usize = usize::MAX;
        let size = matrix.rows;
        let mut factors = Self {
            lower: Csr::new(size)?,
            upper: Csr::new(size)?,
            inverse_pivots: memory::with_capacity(size)?,
        };
        let (mut values, mut levels) = (memory::filled(size, 0.0)?, memory::filled(size, ABSENT)?);
        let (mut pending, mut kept, mut upper_levels) =
            (BinaryHeap::new(), Vec::new(), Vec::<u8>::new());
        for row in 0..size {
            for (column, value) in matrix.row_entries(row) {
                (values[column], levels[column]) = (value, 0);
                pending.push(Reverse(column));
            }
            let original = values[row];
            kept.clear();
            while let Some(Reverse(column)) = pending.pop() {
                let (mut value, level) = (
                    std::mem::take(&mut values[column]),
                    std::mem::replace(&mut levels[column], ABSENT),
                );
                if level > fill {
                    continue;
                }
                if column < row {
                    value *= factors.inverse_pivots[column];
                    for ((next, entry), &next_level) in factors
                        .upper
                        .row_entries(column)
                        .zip(&upper_levels[factors.upper.starts[column]..])
                    {
                        if levels[next] == ABSENT {
                            pending.push(Reverse(next));
                        }
                        values[next] -= value * entry;
                        levels[next] = levels[next].min(level + next_level as usize + 1);
                    }
                }
                kept.push((column, value, level as u8));
            }
            // Dropping can all but cancel a pivot, and then the original serves better.
            let pivot = kept
                .iter()
                .find(|entry| entry.0 == row)
                .map_or(0.0, |entry| entry.1);
            let pivot = if pivot * original.signum() > 1e-3 * original.abs() {
                pivot
            } else {
                original
            };
            factors.inverse_pivots.push(if pivot.is_normal() {
                pivot.recip()
            } else {
                0.0
            });
            factors.lower.push_row(
                kept.iter()
                    .filter(|entry| entry.0 < row)
                    .map(|entry| (entry.0, entry.1)),
            )?;
            factors.upper.push_row(
                kept.iter()
                    .filter(|entry| entry.0 > row)
                    .map(|entry| (entry.0, entry.1)),
            )?;
            kept.iter()
                .filter(|entry| entry.0 > row)
                .try_for_each(|entry| memory::push(&mut upper_levels, entry.2))?;
        }
        Ok(factors)
    }

    fn solve(&self, x: &mut [f64]) {
        (0..x.len()).for_each(|row| x[row] -= self.lower.row_times(row, x));
        (0..x.len()).rev().for_each(|row| {
            x[row] = (x[row] - self.upper.row_times(row, x)) * self.inverse_pivots[row]
        });
    }
}
