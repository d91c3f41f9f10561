//! The size of a residual where some rows dwarf the others, as under a penalty or at a large jump. In the plain norm
//! those rows alone would decide when an iteration stops.

use super::model::Model;
use crate::Result;
use crate::linalg::krylov::{Acceleration, Operator};
use crate::pde::tensor::algebra::Matrix;

/// Rows within this factor of the model's are measured as they are.
const TOLERATED: f64 = 1e3;

/// What brings each row to the size of the model's, if any needs it. All processes call this together.
pub fn weights(matrix: &Matrix, model: &Model) -> Result<Option<Vec<f64>>> {
    let team = &matrix.rows.team;
    let mut weights = team.agree(model.diagonal_over(matrix))?;
    weights
        .iter_mut()
        .filter(|weight| !weight.is_finite())
        .for_each(|weight| *weight = 1.0);
    let is_uneven = weights
        .iter()
        .any(|weight| !(1.0 / TOLERATED..TOLERATED).contains(weight));
    Ok(team.any(is_uneven).then_some(weights))
}

/// A matrix with a norm of its own.
pub struct Weighted<'a> {
    matrix: &'a Matrix,
    weights: Option<&'a [f64]>,
    /// GMRES minimises the norm, so its inner product must match. CG needs the one in which the matrix is symmetric.
    weights_products: bool,
}

impl<'a> Weighted<'a> {
    pub fn new(matrix: &'a Matrix, weights: Option<&'a [f64]>, acceleration: Acceleration) -> Self {
        Self {
            matrix,
            weights,
            weights_products: matches!(acceleration, Acceleration::Gmres(_)),
        }
    }

    fn weighted_dot(&self, a: &[f64], b: &[f64]) -> f64 {
        let Some(weights) = self.weights else {
            return self.matrix.dot(a, b);
        };
        let terms = a
            .iter()
            .zip(b)
            .zip(weights)
            .map(|((a, b), weight)| (weight * a) * (weight * b));
        self.matrix.rows.team.total(terms.sum())
    }
}

impl Operator for Weighted<'_> {
    fn size(&self) -> usize {
        self.matrix.size()
    }

    fn apply(&self, x: &[f64], product: &mut [f64]) -> Result<()> {
        self.matrix.apply(x, product)
    }

    fn residual(&self, b: &[f64], x: &[f64], residual: &mut [f64]) -> Result<()> {
        self.matrix.residual(b, x, residual)
    }

    fn dot(&self, a: &[f64], b: &[f64]) -> f64 {
        if self.weights_products {
            self.weighted_dot(a, b)
        } else {
            self.matrix.dot(a, b)
        }
    }

    fn norm(&self, a: &[f64]) -> f64 {
        self.weighted_dot(a, a).sqrt()
    }

    fn vector(&self) -> Result<Vec<f64>> {
        self.matrix.vector()
    }
}
