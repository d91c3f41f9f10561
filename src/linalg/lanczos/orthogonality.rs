//! The cheaper ways to live with the loss of orthogonality.

use super::Reorthogonalisation;
use super::basis::recombine;
use super::ritz::{Projection, Ritz};
use crate::{Result, memory};

/// The root of the precision. A basis that is orthogonal to this level gives Ritz values of full accuracy.
const HALF_PRECISION: f64 = 1.5e-8;
/// What one step, with its inner solve, is taken to add to an inner product.
const NOISE: f64 = 1e-13;
/// Ritz values closer than this, relative to the largest, are copies of one another.
const SAME: f64 = 1e-13;

/// What a method remembers from step to step.
#[derive(Default)]
pub struct Watch {
    /// Estimates of the products of the last two Lanczos vectors with those before them.
    products: [Vec<f64>; 2],
    /// A lost vector spoils its successor too, so corrections come in pairs.
    owes_a_pass: bool,
    half_converged: Vec<Vec<f64>>,
}

impl Watch {
    /// The vectors that the next Lanczos vector must be made orthogonal to.
    pub fn offenders<'a>(
        &'a mut self,
        method: Reorthogonalisation,
        projection: &Projection,
        basis: &'a [Vec<f64>],
    ) -> Result<&'a [Vec<f64>]> {
        Ok(match method {
            Reorthogonalisation::Full => basis,
            Reorthogonalisation::Selective => self.half_converged(projection, basis)?,
            Reorthogonalisation::Partial if self.is_lost(projection)? => basis,
            Reorthogonalisation::Partial | Reorthogonalisation::None => &[],
        })
    }

    /// By Paige's theorem, orthogonality is lost only towards these.
    fn half_converged(
        &mut self,
        projection: &Projection,
        basis: &[Vec<f64>],
    ) -> Result<&[Vec<f64>]> {
        let limit = NOISE / HALF_PRECISION * projection.scale();
        let good =
            |ritz: &Ritz| Vec::from_iter((0..basis.len()).filter(|&i| ritz.bound(i) <= limit));
        if good(&projection.ends()?).len() != self.half_converged.len() {
            let ritz = projection.whole()?;
            let (chosen, copies) = (
                good(&ritz),
                basis.iter().map(|vector| memory::copied(vector)),
            );
            self.half_converged = copies.collect::<Result<_>>()?;
            recombine(&mut self.half_converged, &ritz.vectors(&chosen)?)?;
            self.half_converged.truncate(chosen.len());
        }
        Ok(&self.half_converged)
    }

    fn is_lost(&mut self, projection: &Projection) -> Result<bool> {
        let Projection { diagonal, beside } = projection;
        let (j, noise) = (projection.len() - 1, NOISE * projection.scale());
        let [before, last] = &mut self.products;
        memory::push(last, 1.0)?;
        let mut next = memory::filled(j + 1, NOISE)?;
        for k in 0..j {
            let below = if k > 0 {
                beside[k - 1] * last[k - 1]
            } else {
                0.0
            };
            let sum = beside[k] * last[k + 1] + (diagonal[k] - diagonal[j]) * last[k] + below
                - beside[j - 1] * before[k];
            next[k] = (sum + noise.copysign(sum)) / beside[j];
        }
        let is_owed = self.owes_a_pass;
        self.owes_a_pass = !is_owed && next.iter().any(|product| product.abs() > HALF_PRECISION);
        if is_owed || self.owes_a_pass {
            next.fill(NOISE);
        }
        *before = std::mem::replace(last, next);
        Ok(is_owed || self.owes_a_pass)
    }
}

/// The Ritz values of a run without reorthogonalisation that stand for eigenvalues: one of each cluster, and the
/// simple ones that do not survive the deletion of the first row and column.
pub fn genuine(projection: &Projection, ritz: &Ritz) -> Result<Vec<usize>> {
    let (same, trailing) = (SAME * projection.scale(), projection.trailing_values()?);
    let mut order = memory::collected(0..ritz.values.len())?;
    order.sort_unstable_by(|&a, &b| ritz.values[a].total_cmp(&ritz.values[b]));
    let clusters = order.chunk_by(|&a, &b| ritz.values[b] - ritz.values[a] <= same);
    let representative = |cluster: &[usize]| match *cluster {
        [only]
            if trailing
                .iter()
                .any(|value| (value - ritz.values[only]).abs() <= same) =>
        {
            None
        }
        _ => {
            let doubt = |i: usize| ritz.bound(i) / ritz.vector(i)[0].abs().max(f64::MIN_POSITIVE);
            cluster
                .iter()
                .copied()
                .min_by(|&a, &b| doubt(a).total_cmp(&doubt(b)))
        }
    };
    Ok(clusters.filter_map(representative).collect())
}
