//! The lowest eigenpairs, and the counts and factorisations that searches share.

use std::borrow::Borrow;
use std::rc::Rc;

use super::round::{Goal, Lanczos};
use super::{Options, Pencil, Spectrum};
use crate::error::invalid;
use crate::linalg::krylov::Preconditioner;
use crate::linalg::sparse::Direct;
use crate::{Error, Result, memory};

/// More eigenpairs than this are found sooner in slices.
const MOST_AT_ONE_SHIFT: usize = 80;
/// How far above the last eigenvalue, relative to its distance from the shift, the count is taken.
const MARGIN: f64 = 1e-3;

pub(super) fn inverse_by(factors: impl Borrow<Direct> + 'static) -> Box<Preconditioner<'static>> {
    let mut spare = Vec::new();
    Box::new(move |load, solution| {
        solution.copy_from_slice(load);
        factors.borrow().solve_using(solution, &mut spare)
    })
}

impl Pencil {
    pub(super) fn search_lowest(&self, count: usize, options: &Options) -> Result<Spectrum> {
        self.check()?;
        let available = self.mass.rows - self.kernel.len();
        if !(1..=available).contains(&count) {
            invalid!("count = {count} is not in 1..{available}, the number of unknowns");
        }
        let (shift, factors, inverse) = match &self.inverter {
            Some(inverter) => (self.lowest_shift, None, inverter(self.lowest_shift)?),
            None => {
                let (shift, factors) = self.below_the_spectrum()?;
                (shift, Some(factors.clone()), inverse_by(factors))
            }
        };
        let like = factors.as_deref();
        let mut lanczos = Lanczos::new((self, options), shift, inverse, false)?;
        if self.has_indefinite_mass {
            self.check_positive_count(count, like)?;
        }
        let is_sliced = count > MOST_AT_ONE_SHIFT && self.inverter.is_none();
        let first = if is_sliced { 8 } else { count };
        lanczos.complete(first, f64::MAX)?;
        let mut reach = nearest(&lanczos, first)?;
        if is_sliced {
            drop((lanczos, factors));
            return self.lowest_in_slices(count, (shift, reach, first), options);
        }
        if self.inverter.is_none() {
            // An eigenvalue at zero has no distance from the shift to speak of.
            let margin = (MARGIN * reach).max(-shift);
            let (limit, below) = self.count_below(shift + reach + margin, 0.1 * margin, like)?;
            lanczos.complete(
                below.saturating_sub(self.kernel.len()),
                limit - shift + 0.1 * margin,
            )?;
            return lanczos.finish(count);
        }
        // Without a factorisation there is no count: a fresh start that finds nothing new stands in for it.
        while lanczos.room() > 0 {
            lanczos.round(Goal {
                count,
                reach,
                rough: 1e-4,
            })?;
            let last = std::mem::replace(&mut reach, nearest(&lanczos, count)?);
            if reach >= last * (1.0 - 10.0 * options.tolerance) {
                break;
            }
        }
        lanczos.finish(count)
    }

    /// `known` eigenvalues lie within `reach` above `shift`.
    fn lowest_in_slices(
        &self,
        count: usize,
        (shift, mut reach, mut known): (f64, f64, usize),
        options: &Options,
    ) -> Result<Spectrum> {
        while known < count {
            reach *= (1.05 * count as f64 / known.max(1) as f64).min(16.0);
            let (_, below) = self.count_below(shift + reach, 1e-9 * reach, None)?;
            known = below.saturating_sub(self.kernel.len());
        }
        let mut spectrum = self.slices(shift, shift + reach, count, options)?;
        spectrum.pairs.truncate(count);
        Ok(spectrum)
    }

    pub(super) fn check(&self) -> Result<()> {
        let size = self.mass.rows;
        for (name, matrix) in [("stiffness", &self.stiffness), ("mass", &self.mass)] {
            if (matrix.rows, matrix.columns) != (size, size) {
                invalid!("the matrices of a pencil must be square and of one size");
            }
            if !matrix.is_symmetric()? {
                invalid!("the {name} matrix is not symmetric");
            }
        }
        if let Some(row) = self
            .metric()
            .diagonal()?
            .iter()
            .position(|&entry| entry <= 0.0)
        {
            invalid!("unknown {row} has no positive mass or stiffness");
        }
        Ok(())
    }

    /// The order of the largest eigenvalues: the median of the quotients of the diagonals.
    pub fn high_scale(&self) -> Result<f64> {
        let mut quotients = self.stiffness.diagonal()?;
        for (quotient, mass) in quotients.iter_mut().zip(self.mass.diagonal()?) {
            *quotient = (*quotient / mass).abs();
        }
        let middle = quotients.len() / 2;
        let median = *quotients.select_nth_unstable_by(middle, f64::total_cmp).1;
        Ok(if median.is_normal() { median } else { 1.0 })
    }

    /// A shift below every wanted eigenvalue, and the factors there.
    fn below_the_spectrum(&self) -> Result<(f64, Rc<Direct>)> {
        let mut shift = 0.0;
        for _ in 0..40 {
            let shifted = (shift != 0.0).then(|| self.shifted(shift)).transpose()?;
            match Direct::cholesky_at(shifted.as_ref().unwrap_or(&self.stiffness), &self.places) {
                Err(Error::Singular) if self.has_indefinite_mass => break,
                Err(Error::Singular) if shift == 0.0 => shift = -1e-9 * self.high_scale()?,
                Err(Error::Singular) => shift *= 4.0,
                factors => return Ok((shift, Rc::new(factors?))),
            }
        }
        Err(Error::Singular)
    }

    /// With an indefinite mass, the eigenvalues beyond this are those of its null space and of rounding.
    pub(super) fn farthest_factor(&self) -> Result<f64> {
        let diagonal = self.stiffness.diagonal()?;
        let scaled = self
            .mass
            .entries()
            .map(|(i, j, value)| value.abs() / (diagonal[i] * diagonal[j]).sqrt());
        let largest = scaled.fold(0.0, f64::max);
        Ok(if largest > 0.0 { 1e3 / largest } else { 0.0 })
    }

    /// Refuses to look for more positive eigenvalues than there are.
    fn check_positive_count(&self, count: usize, like: Option<&Direct>) -> Result<()> {
        let limit = self.farthest_factor()?;
        let positive = self.count_below(limit, 0.1 * limit, like)?.1;
        if positive < count {
            invalid!("count = {count}, but the problem has only {positive} positive eigenvalues");
        }
        Ok(())
    }

    /// Factors that tell the inertia, at `shift` or a few times `nudge` from it, and the shift that was used.
    pub(super) fn factors_near(
        &self,
        mut shift: f64,
        mut nudge: f64,
        like: Option<&Direct>,
    ) -> Result<(f64, Direct)> {
        for _ in 0..8 {
            let matrix = self.shifted(shift)?;
            match like.map_or_else(
                || Direct::symmetric_at(&matrix, &self.places),
                |like| like.symmetric_like(&matrix),
            ) {
                Ok(factors) if factors.negative_count().is_some() => return Ok((shift, factors)),
                Ok(_) | Err(Error::Singular) => (shift, nudge) = (shift + nudge, 7.3 * nudge),
                Err(error) => return Err(error),
            }
        }
        Err(Error::Singular)
    }

    /// A limit near `limit`, and the number of eigenvalues below it.
    pub(super) fn count_below(
        &self,
        limit: f64,
        nudge: f64,
        like: Option<&Direct>,
    ) -> Result<(f64, usize)> {
        let (limit, factors) = self.factors_near(limit, nudge, like)?;
        Ok((limit, factors.negative_count().unwrap_or(0)))
    }
}

/// The distance from the shift within which `count` of the eigenvalues found lie.
fn nearest(lanczos: &Lanczos, count: usize) -> Result<f64> {
    let mut distances =
        memory::collected(lanczos.found.iter().map(|pair| lanczos.distance(pair.0)))?;
    Ok(*distances
        .select_nth_unstable_by(count - 1, f64::total_cmp)
        .1)
}
