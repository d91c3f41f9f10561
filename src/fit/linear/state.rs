//! A fit in the making as a flat array: to save, to send, and to merge with others.
//!
//! In turn: the format; the dimension; for each axis its degree, knot count and knots; the rank rule and
//! threshold; the number of points, the range of their weights and the residual sum; the rows of the panels;
//! the number of constraints, and for each its value, its length and its pairs of index and factor.

use super::constraints::Constraint;
use super::{LeastSquares, RankRule};
use crate::error::{check_finite, invalid};
use crate::spline::{Axis, MAX_AXES, MAX_DEGREE};
use crate::{Error, Result, memory};

/// Marks a state. Another layout must take another number.
const FORMAT: f64 = 7_587_001.0;

impl LeastSquares {
    /// The length of the state, which does not depend on the data.
    pub fn state_len(&self) -> usize {
        let axes = self
            .axes()
            .iter()
            .map(|axis| 2 + axis.knots().values().len());
        let shape = self.panels.shape();
        9 + axes.sum::<usize>() + shape.columns * shape.stride() + self.constraints_len()
    }

    /// The constraints' share of that.
    pub(super) fn constraints_len(&self) -> usize {
        self.constraints
            .iter()
            .map(|constraint| 2 + 2 * constraint.row.len())
            .sum()
    }

    /// Writes the state at the start of `state`.
    pub fn export(&self, mut state: &mut [f64]) -> Result<()> {
        let (room, needed) = (state.len(), self.state_len());
        if room < needed {
            return Err(Error::Capacity { room, needed });
        }
        let mut write = |values: &[f64]| {
            state
                .split_off_mut(..values.len())
                .expect("there is room")
                .copy_from_slice(values)
        };
        write(&[FORMAT, self.axes().len() as f64]);
        for knots in self.axes().iter().map(Axis::knots) {
            write(&[knots.degree() as f64, knots.values().len() as f64]);
            write(knots.values());
        }
        write(&[self.rule as u8 as f64, self.threshold, self.points as f64]);
        write(&[self.weight_range.0, self.weight_range.1, self.unexplained()]);
        for (band, side) in (0..self.panels.shape().columns).map(|index| self.panels.row(index)) {
            write(band);
            write(side);
        }
        write(&[self.constraints.len() as f64]);
        for Constraint { row, value } in &self.constraints {
            write(&[*value, row.len() as f64]);
            row.iter()
                .for_each(|&(index, factor)| write(&[index as f64, factor]));
        }
        Ok(())
    }

    /// The fit whose state is at the start of `state`.
    pub fn import(state: &[f64]) -> Result<Self> {
        let mut reader = Reader(state);
        if reader.real() != Ok(FORMAT) {
            invalid!("state[0] is not the mark of an exported fit");
        }
        let read_axis = |reader: &mut Reader| {
            let (degree, count) = (reader.whole(MAX_DEGREE)?, reader.whole(state.len())?);
            Axis::new(memory::copied(reader.reals(count)?)?, degree)
        };
        let axes: Vec<_> = (0..reader.whole(MAX_AXES)?)
            .map(|_| read_axis(&mut reader))
            .collect::<Result<_>>()?;
        // Nothing is allocated for panels that the state does not hold.
        if memory::volume(
            axes.iter()
                .flat_map(|axis| [axis.knots().spans().len(), axis.order(), axis.order()]),
        )? > state.len()
        {
            invalid!("the state is cut short");
        }
        let mut fit = Self::new(axes)?;
        fit.rule = RankRule::ALL[reader.whole(RankRule::ALL.len() - 1)?];
        fit.set_rank_threshold(reader.real()?)?;
        fit.points = reader.whole(usize::MAX)? as u64;
        (fit.weight_range, fit.set_aside) = ((reader.real()?, reader.real()?), reader.real()?);
        if fit.weight_range.0 <= 0.0 || fit.weight_range.1 < 0.0 || fit.set_aside < 0.0 {
            invalid!("the state is damaged: it has a negative weight or residual sum");
        }
        let local = fit.space.local_count();
        let mut band = memory::filled(local, 0.0)?;
        for index in 0..fit.panels.shape().columns {
            band.copy_from_slice(reader.reals(local)?);
            if band[local - index % local..]
                .iter()
                .any(|&entry| entry != 0.0)
            {
                invalid!("the state is damaged: row {index} leaves its panel");
            }
            fit.absorb(index, &mut band, reader.real()?);
        }
        for _ in 0..reader.whole(state.len())? {
            let (value, len) = (reader.real()?, reader.whole(state.len())?);
            let mut row = memory::with_capacity(len)?;
            for _ in 0..len {
                row.push((reader.whole(fit.coefficient_count() - 1)?, reader.real()?));
            }
            memory::push(&mut fit.constraints, Constraint { row, value })?;
        }
        Ok(fit)
    }

    /// Takes in the data of a fit on the same knots, and those of its constraints that are new.
    pub fn merge(&mut self, other: Self) -> Result<()> {
        fn key(axis: &Axis) -> (usize, &[f64]) {
            (axis.order(), axis.knots().values())
        }
        if !self.axes().iter().map(key).eq(other.axes().iter().map(key)) {
            invalid!("the state belongs to a fit with other knots or degrees");
        }
        self.constraints.try_reserve(other.constraints.len())?;
        let mut band = memory::filled(self.space.local_count(), 0.0)?;
        for index in 0..self.panels.shape().columns {
            let (row, side) = other.panels.row(index);
            band.copy_from_slice(row);
            self.absorb(index, &mut band, side[0]);
        }
        self.count(other.points, other.weight_range);
        self.set_aside += other.unexplained();
        for constraint in other.constraints {
            if !self.constraints.contains(&constraint) {
                self.constraints.push(constraint);
            }
        }
        Ok(())
    }

    /// The residual sum that no coefficients can remove.
    pub(super) fn unexplained(&self) -> f64 {
        self.set_aside + self.panels.residual()
    }
}

struct Reader<'a>(&'a [f64]);

impl<'a> Reader<'a> {
    fn reals(&mut self, count: usize) -> Result<&'a [f64]> {
        let Some(values) = self.0.split_off(..count) else {
            invalid!("the state is cut short");
        };
        check_finite("", values)
            .map_err(|_| Error::NotFinite("the state holds a number that is not finite".into()))?;
        Ok(values)
    }

    fn real(&mut self) -> Result<f64> {
        Ok(self.reals(1)?[0])
    }

    fn whole(&mut self, greatest: usize) -> Result<usize> {
        let value = self.real()?;
        if value as usize as f64 != value || value as usize > greatest {
            invalid!("the state is damaged: {value:?} should be a whole number up to {greatest}");
        }
        Ok(value as usize)
    }
}
