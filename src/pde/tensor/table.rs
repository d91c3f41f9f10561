//! The values of one slot's functions at its quadrature points.

use std::ops::Range;

use super::Basis;
use super::basis::MAX_DEGREE;
use crate::{Result, memory};

/// What some rows of a slot need. A *place* is a cell that they can reach: place `row + degree - l` has that row as
/// its function `l`. Arrays run over the places fastest, and are zero where a place is beyond a clamped end.
pub struct Table {
    pub degree: usize,
    pub rows: usize,
    /// The points in a cell.
    pub count: usize,
    /// The places that are cells.
    pub cells: Range<usize>,
    /// By point.
    points: Vec<f64>,
    weights: Vec<f64>,
    /// By derivative, function and point.
    values: Vec<f64>,
}

impl Table {
    /// For some unknowns of a basis, with `derivatives` orders from 0 on.
    pub fn new(
        basis: &Basis,
        rows: Range<usize>,
        points: usize,
        derivatives: usize,
    ) -> Result<Self> {
        let (rule, degree) = (basis.rule(points)?, basis.degree);
        let (places, first) = (
            rows.len() + degree,
            (rows.start + basis.first()) as isize - degree as isize,
        );
        let place_of = |cell: usize| (cell as isize - first).clamp(0, places as isize) as usize;
        let area = memory::area(places, rule.len())?;
        let mut table = Self {
            degree,
            rows: rows.len(),
            count: rule.len(),
            cells: if basis.is_periodic {
                0..places
            } else {
                place_of(0)..place_of(basis.cells())
            },
            points: memory::zeroed(area)?,
            weights: memory::zeroed(area)?,
            values: memory::zeroed(memory::area(area, derivatives * (degree + 1))?)?,
        };
        let mut values = [0.0; MAX_DEGREE + 1];
        for place in table.cells.clone() {
            let cell = (first + place as isize).rem_euclid(basis.cells() as isize);
            for (q, point) in rule.iter().enumerate() {
                let at = q * places + place;
                (table.points[at], table.weights[at]) = basis.place(cell, point);
                for derivative in 0..derivatives {
                    basis.values(cell, table.points[at], derivative, &mut values);
                    for (l, &value) in values[..=degree].iter().enumerate() {
                        table.values[(derivative * (degree + 1) + l) * area + at] = value;
                    }
                }
            }
        }
        Ok(table)
    }

    #[inline]
    pub fn places(&self) -> usize {
        self.rows + self.degree
    }

    /// Point `q` of each place.
    #[inline]
    pub fn points(&self, q: usize) -> &[f64] {
        &self.points[q * self.places()..][..self.places()]
    }

    #[inline]
    pub fn weights(&self, q: usize) -> &[f64] {
        &self.weights[q * self.places()..][..self.places()]
    }

    /// A derivative of function `l` at point `q` of each place, and then at the later points.
    #[inline]
    pub fn values(&self, derivative: usize, l: usize, q: usize) -> &[f64] {
        &self.values[((derivative * (self.degree + 1) + l) * self.count + q) * self.places()..]
    }
}
