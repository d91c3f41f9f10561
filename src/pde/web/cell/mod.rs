//! The sums over one cell, factorised along the lines of its rule.
//!
//! The weight and the map are folded into the coefficients, so that the sums run over products of B-splines. A jet
//! of a B-spline has its derivatives across a line before those along it.

use super::basis::{Basis, check_weight};
use super::grid::Index;
use super::jet::Jet;
use super::region::{Nodes, Over, Place, Rule};
use super::splines::{MAX_DEGREE, Row, Table, ZERO};
use crate::Result;
use crate::simd::{Simd, add_multiple, dispatch};

/// The derivatives across and along a line in each entry of a jet.
const ORDERS: [(usize, usize); 6] = [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2)];

/// The entries of a jet up to the derivatives of an order.
pub const fn jet_len(order: usize) -> usize {
    (order + 1) * (order + 2) / 2
}

/// Runs the expression with `$j` as the constant length of the jets, and `$d` as the number of orders.
macro_rules! with_jets {
    ($order:expr, $j:ident, $d:ident => $body:expr) => {
        match $order {
            0 => {
                const $j: usize = 1;
                const $d: usize = 1;
                $body
            }
            1 => {
                const $j: usize = 3;
                const $d: usize = 2;
                $body
            }
            _ => {
                const $j: usize = 6;
                const $d: usize = 3;
                $body
            }
        }
    };
}

// It comes after the macro, which it uses.
mod matrix;

pub use matrix::Lines;

/// A row for each B-spline across the lines of one axis.
pub type Square = [Row; MAX_DEGREE + 1];

/// A rule, with the weight and the B-splines at its points.
#[derive(Default)]
pub struct Cell {
    pub rule: Rule,
    order: usize,
    weights: Vec<Jet>,
    /// For each line.
    across: Vec<Table>,
    /// For each point.
    along: Vec<Table>,
    /// Whether the tables are those of a whole cell, which are the same for all.
    has_whole_tables: bool,
}

#[inline(always)]
pub fn plus<S: Simd>(sum: &mut Row, factor: f64, row: &Row) {
    *sum = add_multiple::<S, _>(*sum, factor, row);
}

/// The physical jet of the weight times a function, in terms of that function's jet on a line along `axis`.
#[inline(always)]
fn product_rule(weight: Jet, place: Option<&Place>, axis: usize) -> [Row; 6] {
    let [w, x, y, xx, xy, yy] = weight.0;
    let [u, v] = match place {
        Some(place) => [
            place.pushed_forward([w, 0.0]),
            place.pushed_forward([0.0, w]),
        ],
        None => [[w, 0.0], [0.0, w]],
    };
    let row = |[value, x, y, xx, xy, yy]: [f64; 6]| match axis {
        0 => [value, y, x, yy, xy, xx, 0.0, 0.0],
        _ => [value, x, y, xx, xy, yy, 0.0, 0.0],
    };
    [
        row([w, 0.0, 0.0, 0.0, 0.0, 0.0]),
        row([x, u[0], v[0], 0.0, 0.0, 0.0]),
        row([y, u[1], v[1], 0.0, 0.0, 0.0]),
        row([xx, 2.0 * x, 0.0, w, 0.0, 0.0]),
        row([xy, y, x, 0.0, w, 0.0]),
        row([yy, 0.0, 2.0 * y, 0.0, 0.0, w]),
    ]
}

/// The coefficients of a cell, for lines along either axis.
#[inline(always)]
fn gathered(basis: &Basis, cell: Index, coefficients: &[f64]) -> [Square; 2] {
    let (degree, mut squares) = (basis.degree(), [[ZERO; MAX_DEGREE + 1]; 2]);
    let stride = basis.region.grid.cells[0] + degree;
    for y in 0..=degree {
        for (x, &value) in coefficients[(cell[1] + y) * stride + cell[0]..][..=degree]
            .iter()
            .enumerate()
        {
            (squares[0][y][x], squares[1][x][y]) = (value, value);
        }
    }
    squares
}

#[inline(always)]
fn on_line<S: Simd, const D: usize>(square: &[Row], across: &Table) -> [Row; D] {
    let mut rows = [ZERO; D];
    for (i, row) in square.iter().enumerate() {
        for order in 0..D {
            plus::<S>(&mut rows[order], across[order][i], row);
        }
    }
    rows
}

#[inline(always)]
fn at_point<const J: usize, const D: usize>(
    rows: &[Row; D],
    along: &Table,
    rule: &[Row; 6],
) -> Jet {
    let mut jet = Jet::default();
    for (entry, &(across, order)) in ORDERS[..J].iter().enumerate() {
        let (a, b) = (&rows[across], &along[order]);
        let pair = |i: usize| a[i] * b[i] + a[i + 4] * b[i + 4];
        let plain = (pair(0) + pair(2)) + (pair(1) + pair(3));
        for k in 0..J {
            jet.0[k] += rule[k][entry] * plain;
        }
    }
    jet
}

impl Basis {
    /// The function with these coefficients at one place of a cell.
    pub fn jet_at(&self, coefficients: &[f64], cell: Index, place: &Place) -> Result<Jet> {
        type S = pulp::Scalar;
        let (corner, mut weight) = (self.region.grid.corner(cell), [Jet::default()]);
        self.weights(&[place.point], &[*place], &mut weight)?;
        let [along, across] =
            [0, 1].map(|axis| self.splines.at::<S>(place.parameter[axis] - corner[axis]));
        let rows = on_line::<S, 3>(
            &gathered(self, cell, coefficients)[0][..=self.degree()],
            &across,
        );
        Ok(at_point::<6, 3>(
            &rows,
            &along,
            &product_rule(weight[0], Some(place), 0),
        ))
    }
}

impl Cell {
    /// Moves to a cell, and says whether it has any points. The basis and the nodes never change.
    pub fn visit(&mut self, basis: &Basis, cell: Index, over: Over, nodes: &Nodes) -> Result<bool> {
        if !basis.region.fill(cell, over, nodes, &mut self.rule)? {
            return Ok(false);
        }
        let Rule {
            points,
            places,
            axes,
            is_whole,
            ..
        } = &self.rule;
        self.order = basis.degree() + 1;
        self.weights
            .try_reserve(points.len().saturating_sub(self.weights.len()))?;
        self.weights.resize(points.len(), Jet::default());
        basis.weights(points, places, &mut self.weights)?;
        // The corner of a whole cell may lie on the boundary, where the weight is zero.
        if *is_whole && !nodes.includes_ends() {
            std::iter::zip(&self.weights, points)
                .try_for_each(|(jet, &point)| check_weight(jet.value(), point))?;
        }
        if !(std::mem::replace(&mut self.has_whole_tables, *is_whole) && *is_whole) {
            self.across.clear();
            self.along.clear();
            self.across.try_reserve(axes.len())?;
            self.along.try_reserve(points.len())?;
            dispatch!(|simd| self.tabulate(simd, basis));
        }
        Ok(true)
    }

    #[inline(always)]
    fn tabulate<S: Simd>(&mut self, _: S, basis: &Basis) {
        let corner = basis.region.grid.corner(self.rule.cell);
        for (&axis, line) in self
            .rule
            .axes
            .iter()
            .zip(self.rule.parameters.chunks(self.rule.per_line))
        {
            self.across
                .push(basis.splines.at::<S>(line[0][1 - axis] - corner[1 - axis]));
            for parameter in line {
                self.along
                    .push(basis.splines.at::<S>(parameter[axis] - corner[axis]));
            }
        }
    }

    #[inline(always)]
    fn product_rule(&self, point: usize, axis: usize) -> [Row; 6] {
        product_rule(self.weights[point], self.rule.places.get(point), axis)
    }

    /// Makes `jets` those of the function with these coefficients, up to the derivatives of an order.
    pub fn evaluate(
        &self,
        basis: &Basis,
        coefficients: &[f64],
        order: usize,
        jets: &mut Vec<Jet>,
    ) -> Result<()> {
        let squares = gathered(basis, self.rule.cell, coefficients);
        jets.clear();
        jets.try_reserve(self.along.len())?;
        with_jets!(order, J, D => dispatch!(|simd| self.evaluate_jets::<_, J, D>(simd, &squares, jets)));
        Ok(())
    }

    #[inline(always)]
    fn evaluate_jets<S: Simd, const J: usize, const D: usize>(
        &self,
        _: S,
        squares: &[Square; 2],
        jets: &mut Vec<Jet>,
    ) {
        for (line, &axis) in self.rule.axes.iter().enumerate() {
            let rows = on_line::<S, D>(&squares[axis][..self.order], &self.across[line]);
            for point in line * self.rule.per_line..(line + 1) * self.rule.per_line {
                jets.push(at_point::<J, D>(
                    &rows,
                    &self.along[point],
                    &self.product_rule(point, axis),
                ));
            }
        }
    }

    /// The integrals of `loads`, a jet for each point, against the basis: the share of the lines along each axis.
    pub fn vector(&self, order: usize, loads: &[f64]) -> [Square; 2] {
        let mut squares = [[ZERO; MAX_DEGREE + 1]; 2];
        with_jets!(order, J, D => dispatch!(|simd| self.add_vector::<_, J, D>(simd, loads.as_chunks().0, &mut squares)));
        squares
    }

    #[inline(always)]
    fn add_vector<S: Simd, const J: usize, const D: usize>(
        &self,
        _: S,
        loads: &[[f64; J]],
        squares: &mut [Square; 2],
    ) {
        for (line, &axis) in self.rule.axes.iter().enumerate() {
            let mut rows = [ZERO; D];
            for point in line * self.rule.per_line..(line + 1) * self.rule.per_line {
                let (rule, weight) = (self.product_rule(point, axis), self.rule.weights[point]);
                for (entry, &(across, along)) in ORDERS[..J].iter().enumerate() {
                    let mut load = 0.0;
                    for k in 0..J {
                        load += loads[point][k] * rule[k][entry];
                    }
                    plus::<S>(&mut rows[across], weight * load, &self.along[point][along]);
                }
            }
            for (i, sum) in squares[axis][..self.order].iter_mut().enumerate() {
                for (order, row) in rows.iter().enumerate() {
                    plus::<S>(sum, self.across[line][order][i], row);
                }
            }
        }
    }
}
