//! Conjugate gradients.

use super::{Krylov, Operator, Preconditioner, Progress};
use crate::linalg::vectors;
use crate::{Error, Result, memory};

impl Krylov {
    /// The flexible form makes each direction conjugate to the one before by computing that condition,
    /// as in Notay, "Flexible conjugate gradients".
    pub(super) fn conjugate_gradients(
        &mut self,
        (matrix, precondition): (&dyn Operator, &mut Preconditioner),
        is_flexible: bool,
        b: &[f64],
        x: &mut [f64],
        progress: &mut Progress,
    ) -> Result<()> {
        self.reserve(matrix, 3 + usize::from(is_flexible))?;
        self.steps.clear();
        let [residual, direction, image, spare @ ..] = &mut self.vectors[..] else {
            unreachable!()
        };
        // A product costs far more than finding that it is not needed.
        match matrix.dot(x, x) == 0.0 {
            true => vectors::copy(residual, b),
            false => matrix.residual(b, x, residual)?,
        }
        let mut before = None;
        while !progress.is_done(matrix.norm(residual))? {
            // The plain form has no more use for the last image.
            let correction = if is_flexible {
                &mut spare[0]
            } else {
                &mut *image
            };
            precondition(residual, correction)?;
            let correction = if is_flexible { &spare[0] } else { &*image };
            let mut descent = matrix.dot(residual, correction);
            let share =
                before.map_or(
                    0.0,
                    |(descent_before, curvature): (f64, f64)| match is_flexible {
                        true => -matrix.dot(correction, image) / curvature,
                        false => descent / descent_before,
                    },
                );
            match before {
                None => vectors::copy(direction, correction),
                Some(_) => vectors::update(direction, correction, |old, new| new + share * old),
            }
            if is_flexible {
                descent = matrix.dot(residual, direction);
            }
            matrix.apply(direction, image)?;
            let curvature = matrix.dot(direction, image);
            let step = descent / curvature;
            if !(curvature > 0.0 && step.is_finite() && (is_flexible || descent > 0.0)) {
                return Err(Error::Breakdown(
                    "the matrix or its preconditioner is not positive definite to working precision, as CG needs".into(),
                ));
            }
            vectors::add_multiple(x, step, direction);
            vectors::add_multiple(residual, -step, image);
            memory::push(&mut self.steps, (step, share))?;
            before = Some((descent, curvature));
        }
        Ok(())
    }

    /// An estimate from below of the largest eigenvalue of the preconditioned matrix, from the
    /// tridiagonal matrix that the last run of plain conjugate gradients implies.
    pub fn largest_ritz_value(&self) -> f64 {
        let is_above_all = |shift: f64| {
            let (mut pivot, mut step_before) = (1.0, 1.0);
            self.steps.iter().all(|&(step, share)| {
                let carried = share / step_before;
                pivot = shift - step.recip() - carried - carried / (step_before * pivot);
                step_before = step;
                pivot > 0.0
            })
        };
        let mut high = self.steps.first().map_or(1.0, |first| first.0.recip());
        while high.is_finite() && !is_above_all(high) {
            high *= 2.0;
        }
        let mut low = high / 2.0;
        for _ in 0..40 {
            let middle = (low + high) / 2.0;
            *(if is_above_all(middle) {
                &mut high
            } else {
                &mut low
            }) = middle;
        }
        high
    }
}
