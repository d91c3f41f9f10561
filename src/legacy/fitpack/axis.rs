//! One direction of a surface fit, as the caller holds it.

use crate::fit::{AxisKnots, Ends};
use crate::legacy::checks::{self, Check, Ties};
use crate::legacy::{Failure, Integer, refuse};
use crate::{Real, Result};

/// A direction's knot arguments, and the spline that they describe.
pub struct Axis<'a, R, I> {
    /// The names of the count, of the knots and of the bound on the count.
    pub names: [&'static str; 3],
    pub n: &'a mut I,
    /// As long as the bound on the count.
    pub t: &'a mut [R],
    pub degree: usize,
    pub ends: Ends,
    pub domain: (f64, f64),
}

impl<R: Real, I: Integer> Axis<'_, R, I> {
    pub fn fewest_knots(&self) -> usize {
        2 * self.degree + 2
    }

    /// The most interior knots that `t` can hold.
    pub fn room(&self) -> usize {
        self.t.len() - self.fewest_knots()
    }

    /// Knots for this direction.
    pub fn with_interior(&self, interior: impl ExactSizeIterator<Item = f64>) -> Result<AxisKnots> {
        let mut knots = AxisKnots::new(self.degree, self.ends, self.domain, R::PRECISION)?;
        knots.insert(interior)?;
        Ok(knots)
    }

    pub fn without_interior(&self) -> Result<AxisKnots> {
        self.with_interior(std::iter::empty())
    }

    /// The caller's count, which must include `least_interior` interior knots.
    pub fn given_count(&self, least_interior: usize) -> Result<usize, Failure> {
        let least = self.fewest_knots() + least_interior;
        checks::count_within(
            self.names[0],
            self.n.get(),
            least as i64..=self.t.len() as i64,
        )
    }

    /// The caller's interior knots, which must ascend strictly inside the domain.
    pub fn given_knots(&self, least_interior: usize) -> Result<AxisKnots, Failure> {
        let (name, (start, end)) = (self.names[1], self.domain);
        let (first, last) = (
            self.degree + 1,
            self.given_count(least_interior)? - self.degree - 2,
        );
        checks::ascending_part(name, self.t, first..=last, Ties::Refused)?;
        let is_outside =
            |&i: &usize| first <= last && !(start < self.t[i].widen() && self.t[i].widen() < end);
        if let Some(i) = [first, last].into_iter().find(is_outside) {
            refuse!(
                "{name}({}) = {:?} is not strictly between {start:?} and {end:?}",
                i + 1,
                self.t[i]
            );
        }
        Ok(self.with_interior(self.t[first..last + 1].iter().map(|knot| knot.widen()))?)
    }

    /// Writes the boundary knots round the caller's interior ones, as FITPACK does before it checks
    /// them, and returns them all.
    pub fn complete_given_knots(&mut self, least_interior: usize) -> Result<&[R], Failure> {
        let count = self.given_count(least_interior)?;
        self.ends
            .set_boundary_knots(&mut self.t[..count], self.degree, self.domain, R::PRECISION);
        Ok(&self.t[..count])
    }

    /// Refuses `s` = 0 without room for this many interior knots.
    pub fn check_room_to_interpolate(&self, interior: usize) -> Check {
        if self.room() < interior {
            refuse!(
                "{} = {} is too small: s = 0 needs {} knots",
                self.names[2],
                self.t.len(),
                interior + self.fewest_knots()
            );
        }
        Ok(())
    }

    /// Writes the knots, and their count if that was not given: a given count may be a constant in
    /// read-only memory.
    pub fn write(&mut self, knots: &[f64], iopt: i64) {
        R::store(self.t, knots);
        if iopt >= 0 {
            *self.n = I::of(knots.len());
        }
    }
}
