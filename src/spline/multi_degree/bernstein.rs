//! The Bernstein form of the basis by repeated integration, and the generalised de Boor-Cox relations
//! that follow from it, after Ma and Shen.

use super::MultiDegree;
use crate::Result;
use crate::error::{check_finite, invalid};
use crate::linalg::Matrix;
use crate::memory::{self, area};
use crate::spline::algebra::blossom_row;
use crate::spline::{Knots, bernstein};

/// A function `N` with support `a..b`, as `(t - a) L + (b - t) R` on one interval.
#[derive(Debug)]
pub struct Split {
    /// The Taylor coefficients of `L` about the point asked for. It has one degree less than `N`.
    pub left: Vec<f64>,
    /// Those of `R`.
    pub right: Vec<f64>,
}

/// The recurrence subtracts, and on very smooth pieces above this degree that begins to cost digits.
const HIGHEST_RECURRENCE_DEGREE: usize = 25;

impl MultiDegree {
    /// The Bernstein coefficients of each basis function on an interval, from those of the B-splines
    /// that it is made of. That never subtracts.
    fn extracted_pieces(&self, interval: usize) -> Result<Vec<f64>> {
        let (degree, ends) = (self.shape.degrees[interval], &self.breaks()[interval..]);
        let local = match degree {
            0 => memory::copied(&ends[..2])?,
            _ => memory::collected(
                (0..2 * degree + 2)
                    .map(|i| self.joined.local_knot(interval, i.clamp(1, 2 * degree) - 1)),
            )?,
        };
        let (mut pieces, mut blossoms) = (
            memory::filled((degree + 1) * (degree + 1), 0.0)?,
            memory::filled(degree + 1, 0.0)?,
        );
        for index in 0..=degree {
            let arguments = (0..degree).map(|i| ends[usize::from(i + index >= degree)]);
            blossom_row(
                Knots::checked_before(&local, degree),
                degree,
                arguments,
                &mut blossoms,
            );
            self.combine_joined(
                interval,
                &blossoms,
                pieces[index..].iter_mut().step_by(degree + 1),
            );
        }
        Ok(pieces)
    }

    /// For each of some intervals, the Bernstein coefficients of each function of `level` on it. They are
    /// right for the functions whose support lies among those intervals.
    fn pieces(&self, level: usize, intervals: std::ops::Range<usize>) -> Result<Vec<Vec<f64>>> {
        let (shape, mut pieces) = (&self.shape, memory::filled(intervals.len(), Vec::new())?);
        if level == 0 && self.highest_degree() > HIGHEST_RECURRENCE_DEGREE {
            return intervals
                .map(|interval| self.extracted_pieces(interval))
                .collect();
        }
        let (offset, end) = (
            shape.firsts[intervals.start],
            shape.functions_on(intervals.end - 1, 0).end,
        );
        for level in (level..=self.highest_degree()).rev() {
            // The integral of each function of the level above, before and after each interval.
            let integral = |interval: usize, piece: &[f64]| {
                shape.length(interval) * piece.iter().sum::<f64>() / piece.len() as f64
            };
            let (mut running, mut after) = (
                memory::filled(end - offset, 0.0)?,
                memory::filled(intervals.len(), Vec::new())?,
            );
            for ((interval, pieces), after) in intervals.clone().zip(&pieces).zip(&mut after).rev()
            {
                let functions = shape.functions_on(interval, level + 1);
                let running = &mut running[functions.start - offset..functions.end - offset];
                *after = memory::copied(running)?;
                running
                    .iter_mut()
                    .zip(pieces.chunks(functions.len().max(1)))
                    .for_each(|(sum, piece)| *sum += integral(interval, piece));
            }
            let (totals, mut before) = (running, memory::filled(end - offset, 0.0)?);

            for ((interval, pieces), after) in intervals.clone().zip(&mut pieces).zip(after) {
                let (order, first) = (
                    shape.functions_on(interval, level).len(),
                    shape.firsts[interval] - offset,
                );
                // Rows 0 and `order` stand for the functions that have ended and that have not begun.
                let mut fractions = memory::filled(area(order + 1, order)?, (0.0, 1.0))?;
                fractions[..order].fill((1.0, 0.0));
                for (function, piece) in pieces.chunks(order.max(2) - 1).enumerate() {
                    let (step, total) = (
                        shape.length(interval) / piece.len() as f64,
                        totals[first + function],
                    );
                    let row = &mut fractions[(function + 1) * order..][..order];
                    let (mut rising, mut falling) = (0.0, 0.0);
                    for i in 0..order {
                        row[i].0 = (before[first + function] + step * rising) / total;
                        row[order - 1 - i].1 = (after[function] + step * falling) / total;
                        rising += piece.get(i).unwrap_or(&0.0);
                        falling += piece.iter().rev().nth(i).unwrap_or(&0.0);
                    }
                    before[first + function] += integral(interval, piece);
                }
                // Of the two differences, that of the smaller numbers keeps the tails accurate.
                let difference = |(earlier, later): (&(f64, f64), &(f64, f64))| {
                    if earlier.0 <= later.1 {
                        earlier.0 - later.0
                    } else {
                        later.1 - earlier.1
                    }
                };
                *pieces =
                    memory::collected(fractions.iter().zip(&fractions[order..]).map(difference))?;
            }
        }
        Ok(pieces)
    }

    /// The Bernstein coefficients of the functions of a level (the rows). The columns are those of each
    /// interval in turn, of which there are its degree plus one less the level, or none.
    pub fn bernstein_form(&self, level: usize) -> Result<Matrix> {
        self.check_level(level)?;
        let (mut rows, mut columns) = (
            memory::filled(self.coefficient_count() - level, Vec::new())?,
            0,
        );
        for (interval, pieces) in self
            .pieces(level, 0..self.shape.degrees.len())?
            .into_iter()
            .enumerate()
        {
            let functions = self.shape.functions_on(interval, level);
            for (function, piece) in functions.clone().zip(pieces.chunks(functions.len().max(1))) {
                (columns..)
                    .zip(piece)
                    .filter(|(_, value)| **value != 0.0)
                    .try_for_each(|(column, &value)| {
                        memory::push(&mut rows[function], (column, value))
                    })?;
            }
            columns += functions.len();
        }
        let mut matrix = Matrix::new(columns);
        rows.into_iter().try_for_each(|row| matrix.rows.push(row))?;
        Ok(matrix)
    }

    /// The Bernstein coefficients of one basis function on one interval. They need only its own support.
    pub fn piece(&self, function: usize, interval: usize) -> Result<Vec<f64>> {
        if function >= self.coefficient_count() || interval >= self.shape.degrees.len() {
            invalid!("there is no function {function} or no interval {interval}");
        }
        let (functions, support) = (
            self.shape.functions_on(interval, 0),
            self.shape.intervals_of(function),
        );
        if !functions.contains(&function) {
            return memory::filled(functions.len(), 0.0);
        }
        let pieces = &self.pieces(0, support.clone())?[interval - support.start];
        memory::copied(&pieces[(function - functions.start) * functions.len()..][..functions.len()])
    }

    /// At a level that is not below any continuity, each piece of each function is one Bernstein
    /// polynomial, and a basis function is their sum with multipliers of degree `level`. Returns the
    /// first of those functions at `x`, and the value of each one's multiplier.
    pub(crate) fn multipliers(
        &self,
        function: usize,
        level: usize,
        x: f64,
    ) -> Result<(usize, Vec<f64>)> {
        let interval = self.interval(x)?;
        let levels = self.shape.continuities.iter().copied().max().unwrap_or(0)
            ..=self.shape.degrees[interval];
        if !levels.contains(&level) {
            invalid!(
                "level = {level} is not in {levels:?}, from the highest continuity to the degree at {x:?}"
            );
        }
        let (piece, fraction) = (
            self.piece(function, interval)?,
            (x - self.breaks()[interval]) / self.shape.length(interval),
        );
        let values = piece
            .windows(level + 1)
            .map(|run| bernstein::blossom(&mut run.to_vec(), std::iter::repeat(fraction)));
        Ok((self.shape.firsts[interval], values.collect()))
    }

    /// Splits a basis function on the interval that holds `x`.
    pub(crate) fn split(&self, function: usize, x: f64) -> Result<Split> {
        let interval = self.interval(x)?;
        let (mut piece, length) = (self.piece(function, interval)?, self.shape.length(interval));
        let fraction = (x - self.breaks()[interval]) / length;
        let mut taylor = Vec::new();
        while !piece.is_empty() {
            taylor.push(bernstein::blossom(
                &mut piece.clone(),
                std::iter::repeat(fraction),
            ));
            let scale = (piece.len() - 1) as f64 / (taylor.len() as f64 * length);
            piece = piece
                .windows(2)
                .map(|pair| scale * (pair[1] - pair[0]))
                .collect();
        }

        // Synthetic division gives the value at an end, and the quotient by the distance from it.
        let divide = |end: f64| {
            let mut quotient = taylor.clone();
            (1..quotient.len())
                .rev()
                .for_each(|i| quotient[i - 1] += (end - x) * quotient[i]);
            (quotient.remove(0), quotient)
        };
        let (start, end) = self.shape.support(function);
        let ((at_start, mut left), (at_end, mut right)) = (divide(start), divide(end));
        for (half, sign) in [(&mut left, 0.5), (&mut right, -0.5)] {
            half.iter_mut().for_each(|coefficient| *coefficient *= sign);
            half.resize(half.len().max(1), 0.0);
            half[0] += 0.5 * (at_start + at_end) / (end - start);
        }
        check_finite("left", &left)?;
        check_finite("right", &right)?;
        Ok(Split { left, right })
    }
}
