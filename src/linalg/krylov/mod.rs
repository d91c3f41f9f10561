//! Iterations for `A x = b` that need only products with `A`.
//!
//! Each starts from the `x` that it is given, and leaves its last iterate there whatever the outcome.

mod cg;
mod gmres;
mod progress;

pub use progress::Progress;

use super::sparse::Csr;
use super::vectors;
use crate::{Result, memory};

/// A load whose length is beyond this, or its reciprocal, is scaled.
const LARGEST_LOAD: f64 = 1e100;

/// A square matrix. If it is spread over processes, a vector is this one's share, and every method is
/// called by all of them together.
pub trait Operator {
    /// The length of a vector.
    fn size(&self) -> usize;

    /// Sets `product` to the matrix times `x`.
    fn apply(&self, x: &[f64], product: &mut [f64]) -> Result<()>;

    /// Sets `residual` to `b` less the matrix times `x`.
    fn residual(&self, b: &[f64], x: &[f64], residual: &mut [f64]) -> Result<()> {
        self.apply(x, residual)?;
        vectors::update(residual, b, |product, b| b - product);
        Ok(())
    }

    /// The inner product.
    fn dot(&self, a: &[f64], b: &[f64]) -> f64 {
        vectors::dot(a, b)
    }

    /// The length that goes with it.
    fn norm(&self, a: &[f64]) -> f64 {
        self.dot(a, a).sqrt()
    }

    /// A vector of zeros.
    fn vector(&self) -> Result<Vec<f64>> {
        memory::filled(self.size(), 0.0)
    }
}

impl Operator for Csr {
    fn size(&self) -> usize {
        self.rows
    }

    fn apply(&self, x: &[f64], product: &mut [f64]) -> Result<()> {
        self.multiply(x, product);
        Ok(())
    }
}

/// Sets its second argument to an approximation of the inverse times its first.
pub type Preconditioner<'a> = dyn FnMut(&[f64], &mut [f64]) -> Result<()> + 'a;

/// The preconditioner that does nothing.
pub fn identity(residual: &[f64], correction: &mut [f64]) -> Result<()> {
    vectors::copy(correction, residual);
    Ok(())
}

/// How the corrections of a preconditioner are combined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Acceleration {
    /// Each is added as it is.
    None,
    /// Conjugate gradients: matrix and preconditioner are symmetric and positive.
    Cg,
    /// Conjugate gradients with a preconditioner that may be unsymmetric or nonlinear.
    FlexibleCg,
    /// Flexible GMRES, started afresh after this many steps.
    Gmres(usize),
}

/// The vectors of an iteration, kept for the next one of the same size.
#[derive(Default)]
pub struct Krylov {
    vectors: Vec<Vec<f64>>,
    /// The length of each step of the last run of CG, and the share of the direction before in its direction.
    steps: Vec<(f64, f64)>,
}

impl Krylov {
    /// Improves `x` until `progress` is content or gives up.
    pub fn solve(
        &mut self,
        acceleration: Acceleration,
        (matrix, precondition): (&dyn Operator, &mut Preconditioner),
        b: &[f64],
        x: &mut [f64],
        progress: &mut Progress,
    ) -> Result<()> {
        if self.vectors.first().is_some_and(|v| v.len() != x.len()) {
            self.vectors.clear();
        }
        let scale = matrix.norm(b);
        if scale.is_nan() || (1.0 / LARGEST_LOAD..=LARGEST_LOAD).contains(&scale) {
            progress.start(scale);
            return self.iterate(acceleration, (matrix, precondition), b, x, progress);
        }
        // Squares would leave the range of the numbers, so even a length of zero may hide a load.
        let exponent = if scale < 1.0 { 600 } else { -600 };
        self.reserve(matrix, 1)?;
        vectors::copy(&mut self.vectors[0], b);
        vectors::scale_by_power_of_two(&mut self.vectors[0], exponent);
        let scale = matrix.norm(&self.vectors[0]);
        progress.start(scale);
        if scale == 0.0 {
            x.fill(0.0);
            return self.iterate(acceleration, (matrix, precondition), b, x, progress);
        }
        let load = self.vectors.swap_remove(0);
        vectors::scale_by_power_of_two(x, exponent);
        if matrix.norm(x).is_infinite() {
            x.fill(0.0);
        }
        let outcome = self.iterate(acceleration, (matrix, precondition), &load, x, progress);
        vectors::scale_by_power_of_two(x, -exponent);
        outcome
    }

    fn iterate(
        &mut self,
        acceleration: Acceleration,
        system: (&dyn Operator, &mut Preconditioner),
        b: &[f64],
        x: &mut [f64],
        progress: &mut Progress,
    ) -> Result<()> {
        match acceleration {
            Acceleration::None => self.stationary(system, b, x, progress),
            Acceleration::Cg => self.conjugate_gradients(system, false, b, x, progress),
            Acceleration::FlexibleCg => self.conjugate_gradients(system, true, b, x, progress),
            Acceleration::Gmres(restart) => self.gmres(system, restart.max(1), b, x, progress),
        }
    }

    /// Makes sure of this many vectors.
    fn reserve(&mut self, matrix: &dyn Operator, count: usize) -> Result<()> {
        while self.vectors.len() < count {
            memory::push(&mut self.vectors, matrix.vector()?)?;
        }
        Ok(())
    }

    fn stationary(
        &mut self,
        (matrix, precondition): (&dyn Operator, &mut Preconditioner),
        b: &[f64],
        x: &mut [f64],
        progress: &mut Progress,
    ) -> Result<()> {
        self.reserve(matrix, 2)?;
        let [residual, correction, ..] = &mut self.vectors[..] else {
            unreachable!()
        };
        loop {
            matrix.residual(b, x, residual)?;
            if progress.is_done(matrix.norm(residual))? {
                return Ok(());
            }
            precondition(residual, correction)?;
            vectors::add_multiple(x, 1.0, correction);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Error;

    /// The second difference, plus `drift` times the first.
    struct Differences {
        drift: f64,
    }

    const SIZE: usize = 40;

    impl Operator for Differences {
        fn size(&self) -> usize {
            SIZE
        }

        fn apply(&self, x: &[f64], product: &mut [f64]) -> Result<()> {
            let at = |i: usize| x.get(i).copied().unwrap_or(0.0);
            for (i, product) in product.iter_mut().enumerate() {
                let (left, right) = (at(i.wrapping_sub(1)), at(i + 1));
                *product = 2.0 * x[i] - left - right + self.drift * (right - left);
            }
            Ok(())
        }
    }

    fn run(acceleration: Acceleration, drift: f64, limit: usize) -> (Result<()>, f64, Krylov) {
        let (matrix, mut krylov) = (Differences { drift }, Krylov::default());
        let answer: Vec<_> = (0..SIZE as u64).map(vectors::noise).collect();
        let (mut b, mut x) = ([0.0; SIZE], [0.0; SIZE]);
        matrix.apply(&answer, &mut b).unwrap();
        let (system, mut progress) = (
            (&matrix as _, &mut identity as _),
            Progress::new(1e-13, limit),
        );
        let outcome = krylov.solve(acceleration, system, &b, &mut x, &mut progress);
        vectors::add_multiple(&mut x, -1.0, &answer);
        (outcome, matrix.norm(&x), krylov)
    }

    #[test]
    fn each_method_ends_within_the_dimension() {
        for (acceleration, drift) in [
            (Acceleration::Cg, 0.0),
            (Acceleration::FlexibleCg, 0.0),
            (Acceleration::Gmres(SIZE), 0.3),
        ] {
            let (outcome, error, _) = run(acceleration, drift, SIZE + 1);
            assert!(outcome.is_ok() && error < 1e-10, "{acceleration:?}");
        }
        assert!(run(Acceleration::Gmres(7), 0.3, 1000).1 < 1e-10);
        assert_eq!(run(Acceleration::Cg, 0.0, 5).0, Err(Error::NoConvergence));
    }

    #[test]
    fn a_load_of_any_size_gives_the_same_digits() {
        let solve = |size: f64| {
            let (matrix, mut x) = (Differences { drift: 0.0 }, [0.0; SIZE]);
            let (system, progress) = (
                (&matrix as _, &mut identity as _),
                &mut Progress::new(1e-13, SIZE),
            );
            Krylov::default()
                .solve(Acceleration::Cg, system, &[size; SIZE], &mut x, progress)
                .map(|()| x)
        };
        for size in [0.0, 1e-300, 1.0, 1e300] {
            for (i, x) in solve(size).unwrap().into_iter().enumerate() {
                let exact = size * ((i + 1) * (SIZE - i)) as f64 / 2.0;
                assert!((x - exact).abs() <= 1e-12 * exact, "{size}, {i}");
            }
        }
    }

    #[test]
    fn the_steps_tell_the_largest_eigenvalue() {
        let exact = 2.0 + 2.0 * (std::f64::consts::PI / (SIZE + 1) as f64).cos();
        let found = run(Acceleration::Cg, 0.0, SIZE).2.largest_ritz_value();
        assert!((found - exact).abs() < 1e-8, "{found}");
    }
}
