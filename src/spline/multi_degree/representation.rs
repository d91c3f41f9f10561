//! Reverse knot insertion and reverse degree elevation, without a subtraction.
//!
//! Each step makes the space smaller by one function, by lowering a degree or raising a continuity, and
//! the new functions blend neighbours among the old. The shares at each level follow from those of the
//! level above and from the integrals of its functions.

use super::Shape;
use crate::linalg::Matrix;
use crate::spline::ANY_ORDER;
use crate::{Result, memory};

/// A list from which entries are removed near a place that moves forwards, each in constant time.
struct Shrinking<T> {
    entries: Vec<T>,
    /// The unused entries.
    gap: std::ops::Range<usize>,
}

impl<T: Default> Shrinking<T> {
    fn new(entries: Vec<T>) -> Self {
        Self { entries, gap: 0..0 }
    }

    fn at(&mut self, index: usize) -> &mut T {
        &mut self.entries[if index < self.gap.start {
            index
        } else {
            index + self.gap.len()
        }]
    }

    fn remove(&mut self, index: usize) -> T {
        while self.gap.start < index {
            self.entries.swap(self.gap.start, self.gap.end);
            self.gap = self.gap.start + 1..self.gap.end + 1;
        }
        while self.gap.start > index {
            self.gap = self.gap.start - 1..self.gap.end - 1;
            self.entries.swap(self.gap.start, self.gap.end);
        }
        self.gap.end += 1;
        std::mem::take(&mut self.entries[self.gap.end - 1])
    }

    fn into_vec(mut self) -> Vec<T> {
        self.entries.drain(self.gap);
        self.entries
    }
}

/// A row of the matrix.
#[derive(Default)]
struct Run {
    first: usize,
    values: Vec<f64>,
}

impl Run {
    /// Becomes `share` of itself plus `next_share` of `next`, which does not start before it.
    fn blend(&mut self, share: f64, next: &Self, next_share: f64) -> Result<()> {
        let offset = next.first - self.first;
        if share != 1.0 {
            self.values.iter_mut().for_each(|value| *value *= share);
        }
        let len = self.values.len().max(offset + next.values.len());
        self.values.try_reserve(len - self.values.len())?;
        self.values.resize(len, 0.0);
        self.values[offset..]
            .iter_mut()
            .zip(&next.values)
            .for_each(|(value, next)| *value += next_share * next);
        Ok(())
    }
}

struct Reduction {
    rows: Shrinking<Run>,
    /// For each level, the integrals of its functions, padded with zeros.
    levels: Vec<Shrinking<f64>>,
}

impl Reduction {
    /// Makes `top + 1` functions, from `first` on, out of one more. `top` is the new degree or continuity.
    fn step(&mut self, first: usize, top: usize) -> Result<()> {
        for level in &mut self.levels[top + 1..] {
            level.remove(first);
        }
        // New function `i` is `own[i]` of old function `i` and `next[i]` of old function `i + 1`.
        let (mut own, mut next) = ([1.0; ANY_ORDER], [1.0; ANY_ORDER]);
        let (mut old, mut new) = ([0.0; ANY_ORDER], [0.0; ANY_ORDER]);
        for (count, integrals) in (1..).zip(self.levels[..=top].iter_mut().rev()) {
            for i in (0..count - 1).rev() {
                (own[i + 1], next[i]) = (own[i] * old[i] / new[i], next[i] * old[i + 1] / new[i]);
            }
            (0..=count).for_each(|i| old[i] = *integrals.at(first + i));
            for i in 0..count {
                new[i] = own[i] * old[i] + next[i] * old[i + 1];
                *integrals.at(first + i) = new[i];
            }
            integrals.remove(first + count);
        }
        for i in 0..=top {
            let mut row = std::mem::take(self.rows.at(first + i));
            row.blend(own[i], self.rows.at(first + i + 1), next[i])?;
            *self.rows.at(first + i) = row;
        }
        self.rows.remove(first + top + 1);
        Ok(())
    }
}

/// The basis of `shape` in terms of that of `larger`, which is only continuous where its degree
/// changes, and the integrals of the functions of each level.
pub fn build(shape: &Shape, larger: &Shape) -> Result<(Matrix, Vec<Vec<f64>>)> {
    let (count, intervals) = (larger.coefficient_count(), 0..shape.degrees.len());
    let mut rows = memory::with_capacity(count)?;
    for first in 0..count {
        rows.push(Run {
            first,
            values: memory::filled(1, 1.0)?,
        });
    }
    let integrals_of = |level: usize| {
        let mut integrals = memory::filled(count, 0.0)?;
        for interval in intervals.clone() {
            let functions = larger.functions_on(interval, level);
            let share = larger.length(interval) / functions.len() as f64;
            integrals[functions]
                .iter_mut()
                .for_each(|integral| *integral += share);
        }
        Ok(Shrinking::new(integrals))
    };
    let levels = (0..=larger.highest_degree())
        .map(integrals_of)
        .collect::<Result<_>>()?;
    let mut reduction = Reduction {
        rows: Shrinking::new(rows),
        levels,
    };

    let mut first = 0;
    for interval in intervals.clone() {
        (shape.degrees[interval]..larger.degrees[interval])
            .rev()
            .try_for_each(|degree| reduction.step(first, degree))?;
        first += shape.degrees[interval] - larger.continuities.get(interval).unwrap_or(&0);
    }
    for (join, (&from, &to)) in larger
        .continuities
        .iter()
        .zip(&shape.continuities)
        .enumerate()
    {
        (from + 1..=to).try_for_each(|continuity| {
            reduction.step(
                shape.firsts[join] + shape.degrees[join] - continuity,
                continuity,
            )
        })?;
    }

    let mut matrix = Matrix::new(count);
    reduction
        .rows
        .into_vec()
        .iter()
        .try_for_each(|row| matrix.push_run(row.first, &row.values))?;
    Ok((
        matrix,
        reduction
            .levels
            .into_iter()
            .map(Shrinking::into_vec)
            .collect(),
    ))
}
