//! Every scheme in time, in one form.
//!
//! With `R` the right-hand side at the nodes, the increments `Y` solve `M Y = dt mixing R`, the state at the nodes is the
//! old one plus `spread Y`, and the new one is the old one plus `dt M⁻¹ weights . R`. A Runge-Kutta method has a node for
//! each increment; Galerkin's has more nodes.

use std::ops::Range;

use nalgebra::{DMatrix, DVector};

use crate::error::{check_finite, invalid};
use crate::linalg::gauss;
use crate::pde::dg::element::legendre;
use crate::pde::dg::{Options, Scheme};
use crate::{Error, Result};

/// The most stages of a Runge-Kutta method.
pub const MAX_STAGES: usize = 32;

/// A scheme.
#[derive(Clone, Debug, PartialEq)]
pub struct Tableau {
    /// The nodes, as shares of the step.
    pub(super) times: Vec<f64>,
    pub(super) weights: Vec<f64>,
    pub(super) mixing: DMatrix<f64>,
    pub(super) spread: DMatrix<f64>,
}

impl Tableau {
    /// From Butcher's matrix, row by row, with the weights and the nodes.
    pub fn butcher(a: &[f64], b: &[f64], c: &[f64]) -> Result<Self> {
        let stages = b.len();
        if !(1..=MAX_STAGES).contains(&stages) || (a.len(), c.len()) != (stages * stages, stages) {
            invalid!("a tableau needs 1 to {MAX_STAGES} stages, and arrays to match");
        }
        [("a", a), ("b", b), ("c", c)]
            .into_iter()
            .try_for_each(|(name, values)| check_finite(name, values))?;
        if (b.iter().sum::<f64>() - 1.0).abs() > 1e-9 {
            invalid!("the weights b do not add up to 1");
        }
        let (mixing, spread) = (
            DMatrix::from_row_slice(stages, stages, a),
            DMatrix::identity(stages, stages),
        );
        Ok(Self {
            times: c.to_vec(),
            weights: b.to_vec(),
            mixing,
            spread,
        })
    }

    /// Polynomials of a degree in time, upwinded, with two more Gauss points than they have coefficients.
    fn galerkin(degree: usize) -> Result<Self> {
        let (nodes, order) = (gauss::legendre(degree + 3)?, degree + 1);
        let mut spread = DMatrix::from_element(nodes.len(), order, 1.0);
        for (row, node) in nodes.iter().enumerate() {
            let values = legendre(degree, node.from_start);
            (0..order).for_each(|column| spread[(row, column)] = values[column].0);
        }
        // The integral of the slope of Legendre's polynomial j times polynomial i, plus their product at the start.
        let slopes = DMatrix::from_fn(order, order, |i, j| {
            if j > i || (i + j) % 2 == 0 { 1.0 } else { -1.0 }
        });
        let tests = DMatrix::from_fn(order, nodes.len(), |i, node| {
            nodes[node].weight * spread[(node, i)]
        });
        let mixing = slopes.lu().solve(&tests).ok_or(Error::Singular)?;
        let (times, weights) = nodes
            .iter()
            .map(|node| (node.from_start, node.weight))
            .unzip();
        Ok(Self {
            times,
            weights,
            mixing,
            spread,
        })
    }

    /// The one that the options name.
    pub(super) fn new(options: &Options) -> Result<Self> {
        const SIXTH: f64 = 1.0 / 6.0;
        match &options.scheme {
            Scheme::BackwardEuler => Self::butcher(&[1.0], &[1.0], &[1.0]),
            Scheme::ForwardEuler => Self::butcher(&[0.0], &[1.0], &[0.0]),
            Scheme::CrankNicolson => Self::butcher(&[0.5], &[1.0], &[0.5]),
            Scheme::RungeKutta4 => {
                let a = [
                    [0.0; 4],
                    [0.5, 0.0, 0.0, 0.0],
                    [0.0, 0.5, 0.0, 0.0],
                    [0.0, 0.0, 1.0, 0.0],
                ];
                Self::butcher(
                    a.as_flattened(),
                    &[SIXTH, 2.0 * SIXTH, 2.0 * SIXTH, SIXTH],
                    &[0.0, 0.5, 0.5, 1.0],
                )
            }
            Scheme::StrongStability3 => {
                let a = [[0.0; 3], [1.0, 0.0, 0.0], [0.25, 0.25, 0.0]];
                Self::butcher(
                    a.as_flattened(),
                    &[SIXTH, SIXTH, 4.0 * SIXTH],
                    &[0.0, 1.0, 0.5],
                )
            }
            Scheme::Galerkin => Self::galerkin(options.time_degree.unwrap_or(1)),
            Scheme::Given(tableau) => Ok(tableau.clone()),
        }
    }

    /// The increments in the smallest groups that can be found one after another, each with its nodes.
    pub(super) fn groups(&self) -> Vec<(Range<usize>, Range<usize>)> {
        let (count, mut groups, mut start) = (self.mixing.nrows(), Vec::new(), 0);
        if !self.spread.is_square() {
            return vec![(0..count, 0..self.times.len())];
        }
        for end in 1..=count {
            if self
                .mixing
                .view_range(..end, end..)
                .iter()
                .all(|&entry| entry == 0.0)
            {
                groups.push((start..end, start..end));
                start = end;
            }
        }
        groups
    }

    /// The factors of the increments in the whole change, if they alone give it. That spares a stiff problem the rounding
    /// of a product with its matrix.
    pub(super) fn ends(&self) -> Option<Vec<f64>> {
        let (weights, matrix) = (
            DVector::from_column_slice(&self.weights),
            self.mixing.transpose(),
        );
        let ends = match self.spread.is_square() {
            true => matrix.lu().solve(&weights)?,
            false => DVector::from_element(self.mixing.nrows(), 1.0),
        };
        (ends.amax() < 100.0).then(|| ends.data.into())
    }
}
