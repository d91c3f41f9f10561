//! Newton's and Picard's iterations.

use crate::linalg::krylov::Progress;
use crate::{Error, Result, memory};

/// A step is halved at most this often.
const MAX_HALVINGS: i32 = 12;

/// The greatest magnitude.
pub fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| value.abs().max(most))
}

/// A nonlinear system of equations.
pub trait Nonlinear {
    /// Moves to `x`, and gives the size of the residual there.
    fn residual(&mut self, x: &[f64]) -> Result<f64>;

    /// Sets `step` to the change of `x`, where the last residual was taken, that a linearisation calls for.
    fn step(&mut self, x: &[f64], step: &mut [f64]) -> Result<()>;

    /// The size of a step or of an iterate.
    fn norm(&self, x: &[f64]) -> f64 {
        largest(x)
    }

    /// What a step to `x` is measured against.
    fn scale(&self, x: &[f64]) -> f64 {
        self.norm(x)
    }
}

/// What is done with a step that raises the residual.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Damping {
    /// It is taken, as in Picard's iteration.
    None,
    /// It is halved until it does not.
    Halving,
}

/// Improves `x` until a whole step, relative to the system's scale, is within the tolerance. `progress` records
/// those ratios, after a 1 for the start. `x` is the last iterate whatever the outcome.
pub fn solve(
    system: &mut dyn Nonlinear,
    damping: Damping,
    x: &mut [f64],
    progress: &mut Progress,
) -> Result<()> {
    let (mut step, mut trial) = (memory::filled(x.len(), 0.0)?, memory::copied(x)?);
    progress.start(1.0);
    let mut residual = system.residual(x)?;
    let mut is_done = progress.is_done(if residual == 0.0 { 0.0 } else { 1.0 })?;
    while !is_done {
        system.step(x, &mut step)?;
        let size = system.norm(&step);
        if size.is_nan() || size > 1e100 {
            return Err(Error::NoConvergence);
        }
        let mut ratio = 0.0;
        for halvings in 0.. {
            let share = 0.5_f64.powi(halvings);
            trial
                .iter_mut()
                .zip(x.iter().zip(&step))
                .for_each(|(trial, (x, step))| *trial = x + share * step);
            if halvings == 0 && size > 0.0 {
                ratio = size / system.scale(&trial).max(size * 1e-20);
            }
            let may_halve = damping == Damping::Halving && ratio > progress.tolerance;
            match system.residual(&trial) {
                Ok(new) if new < residual || !may_halve => {
                    residual = new;
                    break;
                }
                // A step may leave the region where the equation is defined.
                Ok(_) | Err(Error::NotFinite(_)) if may_halve && halvings < MAX_HALVINGS => {}
                Ok(_) => return Err(Error::NoConvergence),
                Err(error) => return Err(error),
            }
        }
        x.copy_from_slice(&trial);
        is_done = progress.is_done(ratio)?;
    }
    Ok(())
}
