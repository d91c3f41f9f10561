use super::Ends;
use crate::spline::{Knots, with_order};
use crate::{Precision, Result, memory};

/// The knots of one axis of a fit, which can be changed.
#[derive(Clone, Debug)]
pub struct AxisKnots {
    values: Vec<f64>,
    degree: usize,
    ends: Ends,
    domain: (f64, f64),
    precision: Precision,
}

impl AxisKnots {
    /// An axis without interior knots.
    pub fn new(
        degree: usize,
        ends: Ends,
        domain: (f64, f64),
        precision: Precision,
    ) -> Result<Self> {
        let values = memory::with_capacity(2 * degree + 16)?;
        let mut knots = Self {
            values,
            degree,
            ends,
            domain,
            precision,
        };
        knots.set_interior(std::iter::empty())?;
        Knots::new(&knots.values, degree)?;
        Ok(knots)
    }

    /// An independent copy.
    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            values: memory::copied(&self.values)?,
            ..*self
        })
    }

    /// All the knots, to keep.
    pub fn into_values(self) -> Vec<f64> {
        self.values
    }

    /// All the knots.
    pub fn view(&self) -> Knots<'_> {
        Knots::checked_before(&self.values, self.degree)
    }

    /// The degree of the pieces.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The conditions at the ends.
    pub fn ends(&self) -> Ends {
        self.ends
    }

    /// How the knots will be stored.
    pub fn precision(&self) -> Precision {
        self.precision
    }

    /// The interior knots and the ends of the domain.
    pub fn breaks(&self) -> &[f64] {
        &self.values[self.degree..self.values.len() - self.degree]
    }

    /// The interior knots.
    pub fn interior(&self) -> &[f64] {
        &self.values[self.degree + 1..self.values.len() - self.degree - 1]
    }

    /// Replaces the interior knots by these, in any order.
    pub fn set_interior(&mut self, interior: impl ExactSizeIterator<Item = f64>) -> Result<()> {
        self.values.resize(2 * self.degree + 2, 0.0);
        self.insert(interior)
    }

    /// Adds interior knots, in any order.
    pub fn insert(&mut self, knots: impl ExactSizeIterator<Item = f64>) -> Result<()> {
        let order = self.degree + 1;
        self.values.try_reserve(knots.len())?;
        self.values.truncate(self.values.len() - order);
        self.values
            .extend(knots.map(|knot| self.precision.round(knot)));
        self.values[order..].sort_unstable_by(f64::total_cmp);
        self.values.resize(self.values.len() + order, 0.0);
        self.ends
            .set_boundary_knots(&mut self.values, self.degree, self.domain, self.precision);
        Ok(())
    }

    /// Sets `row`, of length `degree + 2`, to the [jumps](Knots::jumps) at an interior knot times
    /// `weight`. They belong to the coefficients from that knot's index on.
    pub fn jumps(&self, interior_knot: usize, weight: f64, row: &mut [f64]) {
        let (knots, span) = (self.view(), self.degree + 1 + interior_knot);
        with_order!(row.len(), N => knots.jumps(span, weight, &mut row[..N]), else knots.jumps(span, weight, row));
    }
}
