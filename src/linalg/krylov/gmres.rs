//! GMRES in the form of Saad, "A flexible inner-outer preconditioned GMRES algorithm".

use super::{Krylov, Operator, Preconditioner, Progress};
use crate::linalg::vectors;
use crate::{Error, Result, memory};

/// The small least-squares problem, kept triangular by rotations.
struct Projected {
    columns: Vec<Vec<f64>>,
    /// Cosine and sine.
    rotations: Vec<(f64, f64)>,
    right_side: Vec<f64>,
}

impl Projected {
    /// Adds a column whose entry under the diagonal is `below`, and returns the new residual.
    fn extend(&mut self, mut column: Vec<f64>, below: f64) -> Result<f64> {
        for (i, &(cos, sin)) in self.rotations.iter().enumerate() {
            let (upper, lower) = (column[i], column[i + 1]);
            (column[i], column[i + 1]) = (cos * upper + sin * lower, cos * lower - sin * upper);
        }
        let last = self.columns.len();
        let length = column[last].hypot(below);
        if !(length > 0.0 && length.is_finite()) {
            return Err(Error::Breakdown("GMRES found no new direction".into()));
        }
        let (cos, sin) = (column[last] / length, below / length);
        let residual = -sin * self.right_side[last];
        memory::push(&mut self.right_side, residual)?;
        memory::push(&mut self.rotations, (cos, sin))?;
        column[last] = length;
        memory::push(&mut self.columns, column)?;
        self.right_side[last] *= cos;
        Ok(residual.abs())
    }

    fn solution(mut self) -> Vec<f64> {
        self.right_side.truncate(self.columns.len());
        for (j, column) in self.columns.iter().enumerate().rev() {
            self.right_side[j] /= column[j];
            let (earlier, found) = self.right_side.split_at_mut(j);
            for (value, entry) in earlier.iter_mut().zip(column) {
                *value -= entry * found[0];
            }
        }
        self.right_side
    }
}

impl Krylov {
    /// Vector `2j` is the basis's vector `j`, and the next is that one preconditioned.
    pub(super) fn gmres(
        &mut self,
        (matrix, precondition): (&dyn Operator, &mut Preconditioner),
        restart: usize,
        b: &[f64],
        x: &mut [f64],
        progress: &mut Progress,
    ) -> Result<()> {
        self.reserve(matrix, 1)?;
        loop {
            matrix.residual(b, x, &mut self.vectors[0])?;
            let length = matrix.norm(&self.vectors[0]);
            if (progress.residuals.is_empty() && progress.is_done(length)?) || length == 0.0 {
                return Ok(());
            }
            self.vectors[0]
                .iter_mut()
                .for_each(|value| *value /= length);
            let mut projected = Projected {
                columns: Vec::new(),
                rotations: Vec::new(),
                right_side: vec![length],
            };
            let mut outcome = Ok(false);
            while outcome == Ok(false) && projected.columns.len() < restart {
                outcome = self
                    .arnoldi_step(matrix, precondition, &mut projected)
                    .and_then(|residual| progress.is_done(residual));
            }
            for (j, weight) in projected.solution().into_iter().enumerate() {
                vectors::add_multiple(x, weight, &self.vectors[2 * j + 1]);
            }
            if outcome? {
                return Ok(());
            }
        }
    }

    fn arnoldi_step(
        &mut self,
        matrix: &dyn Operator,
        precondition: &mut Preconditioner,
        projected: &mut Projected,
    ) -> Result<f64> {
        let j = projected.columns.len();
        self.reserve(matrix, 2 * j + 3)?;
        let (earlier, [correction, next, ..]) = self.vectors.split_at_mut(2 * j + 1) else {
            unreachable!()
        };
        precondition(&earlier[2 * j], correction)?;
        matrix.apply(correction, next)?;
        let column = memory::collected(earlier.iter().step_by(2).map(|basis| {
            let share = matrix.dot(next, basis);
            vectors::add_multiple(next, -share, basis);
            share
        }))?;
        let length = matrix.norm(next);
        if length > 0.0 {
            next.iter_mut().for_each(|value| *value /= length);
        }
        projected.extend(column, length)
    }
}
