//! The convolutions of the response with each B-spline, at each point.

use std::ops::Range;

use super::Response;
use crate::spline::basis::combine;
use crate::spline::{ANY_ORDER, Knots};
use crate::{Result, memory};

/// A column is integrated afresh when updates may have multiplied its errors by this much.
const MAX_GROWTH: f64 = 64.0;

/// What is measured: the response, and the points in ascending order.
pub struct Instrument {
    pub response: Response,
    pub x: Vec<f64>,
}

impl Instrument {
    /// The points that see some of an interval.
    fn rows(&self, (start, end): (f64, f64)) -> Range<usize> {
        let (near, far) = self.response.reach();
        let first = self.x.partition_point(|&x| x - start <= near);
        first..self.x.partition_point(|&x| x - end < far).max(first)
    }
}

/// The entries of one B-spline that can differ from zero.
pub struct Column {
    first: usize,
    pub values: Vec<f64>,
    /// The scale of their errors. Integration leaves it at the length of the support.
    pub error: f64,
}

impl Column {
    fn zero(instrument: &Instrument, knots: Knots, index: usize) -> Result<Self> {
        let support = (knots.at(index), knots.at(index + knots.order()));
        let rows = instrument.rows(support);
        Ok(Self {
            first: rows.start,
            values: memory::filled(rows.len(), 0.0)?,
            error: support.1 - support.0,
        })
    }

    #[inline]
    pub fn rows(&self) -> Range<usize> {
        self.first..self.first + self.values.len()
    }

    #[inline]
    pub fn at(&self, row: usize) -> f64 {
        self.values
            .get(row.wrapping_sub(self.first))
            .copied()
            .unwrap_or(0.0)
    }
}

/// The matrix on one set of knots, which are simple between the ends.
pub struct Matrix {
    knots: Vec<f64>,
    degree: usize,
    pub columns: Vec<Column>,
}

impl Matrix {
    /// The right pattern, full of zeros.
    pub fn zero(instrument: &Instrument, knots: Knots) -> Result<Self> {
        let mut columns = memory::with_capacity(knots.coefficient_count())?;
        for index in 0..knots.coefficient_count() {
            columns.push(Column::zero(instrument, knots, index)?);
        }
        Ok(Self {
            knots: memory::copied(knots.values())?,
            degree: knots.degree(),
            columns,
        })
    }

    pub fn new(instrument: &Instrument, knots: Knots) -> Result<Self> {
        let mut matrix = Self::zero(instrument, knots)?;
        integrate(instrument, knots, 0, &mut matrix.columns)?;
        Ok(matrix)
    }

    pub fn knots(&self) -> Knots<'_> {
        Knots::checked_before(&self.knots, self.degree)
    }

    /// For each row in turn, the columns that reach it.
    pub fn bands(&self) -> impl Iterator<Item = Range<usize>> {
        let (columns, mut band) = (&self.columns, 0..0);
        (0..columns[columns.len() - 1].rows().end).map(move |row| {
            while columns.get(band.end).is_some_and(|next| next.first <= row) {
                band.end += 1;
            }
            while band.start < band.end && columns[band.start].rows().end <= row {
                band.start += 1;
            }
            band.clone()
        })
    }

    /// The matrix with some `added` knots, which make `all`.
    pub fn refined(&self, instrument: &Instrument, added: &[f64], all: Knots) -> Result<Self> {
        // Each update integrates over `order` spans.
        if added.len() * all.order() >= all.spans().len() {
            return Self::new(instrument, all);
        }
        let mut matrix = Self::zero(instrument, self.knots())?;
        for (copy, column) in matrix.columns.iter_mut().zip(&self.columns) {
            copy.values.copy_from_slice(&column.values);
            copy.error = column.error;
        }
        added
            .iter()
            .try_for_each(|&knot| matrix.insert(instrument, knot))?;
        Ok(matrix)
    }

    /// Old column `j` is `share(j)` times new column `j` plus `1 - share(j + 1)` times the next. One new
    /// column is integrated, where the shares pass one half, and the others follow outwards from it.
    fn insert(&mut self, instrument: &Instrument, knot: f64) -> Result<()> {
        let (span, degree) = (self.knots().span(knot), self.degree);
        self.knots.try_reserve(1)?;
        self.columns.try_reserve(1)?;
        self.knots.insert(span + 1, knot);
        let (knots, first) = (Knots::new(&self.knots, degree)?, span - degree);
        let share = |j: usize| match j {
            _ if j == first => 1.0,
            _ => (knot - knots.at(j)) / (knots.at(j + degree + 1) - knots.at(j)),
        };
        let centre = (first..=span).rfind(|&j| share(j) >= 0.5).unwrap_or(first);

        let mut new = memory::with_capacity(degree + 2)?;
        for index in first..span + 2 {
            new.push(Column::zero(instrument, knots, index)?);
        }
        integrate(instrument, knots, centre, &mut new[centre - first..][..1])?;
        let leftwards = (first..centre)
            .rev()
            .map(|j| (j, j + 1, share(j), 1.0 - share(j + 1)));
        let rightwards = (centre..=span).map(|j| (j + 1, j, 1.0 - share(j + 1), share(j)));
        for (index, neighbour, own_share, other_share) in leftwards.chain(rightwards) {
            let old = &self.columns[index.min(neighbour)];
            let [column, known] = new
                .get_disjoint_mut([index - first, neighbour - first])
                .expect("they are neighbours");
            let error = (old.error + other_share * known.error) / own_share;
            if error > MAX_GROWTH * column.error {
                integrate(instrument, knots, index, std::slice::from_mut(column))?;
                continue;
            }
            column.error = error;
            for (row, value) in column.rows().zip(&mut column.values) {
                *value = (old.at(row) - other_share * known.at(row)) / own_share;
            }
        }
        self.columns.splice(first..=span, new);
        Ok(())
    }
}

/// Fills zero `columns`, which are those from `first` on.
fn integrate(
    instrument: &Instrument,
    knots: Knots,
    first: usize,
    columns: &mut [Column],
) -> Result<()> {
    let (order, degree, end) = (knots.order(), knots.degree(), first + columns.len());
    let (mut extraction, mut transposed) = (memory::filled(order * order, 0.0)?, Vec::new());
    let transposed = memory::zero(&mut transposed, order * order)?;
    let moments = &mut [0.0; ANY_ORDER][..order];
    for span in first.max(degree)..(end + degree).min(knots.coefficient_count()) {
        knots.write_extraction(span, &mut extraction);
        for (at, entry) in transposed.iter_mut().enumerate() {
            *entry = extraction[at % order * order + at / order];
        }
        let interval = (knots.at(span), knots.at(span + 1));
        for row in instrument.rows(interval) {
            instrument
                .response
                .moments(interval, instrument.x[row], moments);
            for index in first.max(span - degree)..end.min(span + 1) {
                let (column, piece) = (&mut columns[index - first], index + degree - span);
                column.values[row - column.first] += combine(moments, &transposed[piece * order..]);
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spline::Curve;

    #[test]
    fn updates_agree_with_integration() {
        let hat = Knots::new(&[-0.7, -0.7, 0.1, 1.0, 1.0], 1).unwrap();
        for degree in 0..7 {
            let response =
                Response::new(Curve::new(hat, &[0.2, 1.0, 0.0]).unwrap(), degree).unwrap();
            let x = (0..60).map(|i| -5.0 + i as f64 / 6.0).collect();
            let instrument = Instrument { response, x };
            let ends = [vec![-4.4; degree + 1], vec![4.4; degree + 1]].concat();
            let mut matrix = Matrix::new(&instrument, Knots::new(&ends, degree).unwrap()).unwrap();
            for step in 0..100 {
                let knots = matrix.knots();
                let span = degree + step * step % 7 % knots.spans().len() + step / 2 * (step % 2);
                let span = span.min(knots.coefficient_count() - 1);
                matrix
                    .insert(&instrument, knots.at(span).midpoint(knots.at(span + 1)))
                    .unwrap();
                let direct = Matrix::new(&instrument, matrix.knots()).unwrap();
                for (a, b) in matrix.columns.iter().zip(&direct.columns) {
                    assert!((0..60).all(|row| (a.at(row) - b.at(row)).abs() < 1e-13));
                }
            }
        }
    }
}
