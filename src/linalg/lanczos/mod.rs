//! Eigenpairs of large symmetric pencils, `A u = λ B u`, by the shift-and-invert Lanczos method.
//!
//! One start vector reaches one vector of each eigenspace. So a round of the method locks what has converged, the next
//! starts orthogonally to that, and Sylvester's law of inertia tells when none is missing.

mod basis;
mod orthogonality;
mod ritz;
mod round;
mod search;
mod slices;
#[cfg(test)]
mod tests;
mod units;

use units::Units;

use super::krylov::Preconditioner;
use super::sparse::{Csr, Place};
use crate::Result;
use crate::error::{check_finite_scalar, invalid};

/// Given a shift σ, makes a solver for `A - σ B`.
pub type Inverter = dyn Fn(f64) -> Result<Box<Preconditioner<'static>>> + Send + Sync;

/// Two symmetric matrices, each with both of its triangles.
#[non_exhaustive]
pub struct Pencil {
    /// `A`.
    pub stiffness: Csr,
    /// `B`.
    pub mass: Csr,
    /// If so, it is `A` that is positive definite and not `B`, as in buckling. Only positive eigenvalues are sought
    /// then, and the vectors are orthonormal in `A`.
    pub has_indefinite_mass: bool,
    /// A basis, orthogonal in `B`, of the null space of a semidefinite `A`. Its eigenvalues are left out.
    pub kernel: Vec<Vec<f64>>,
    /// Where each unknown is on a grid, for the ordering of factorisations, or nothing.
    pub places: Vec<Place>,
    /// What solves the shifted systems in place of a factorisation.
    pub inverter: Option<Box<Inverter>>,
    /// The shift that it is given for the lowest eigenvalues, below all but those of the kernel.
    pub lowest_shift: f64,
}

impl Pencil {
    /// The pencil with a positive definite `mass`.
    pub fn new(stiffness: Csr, mass: Csr) -> Self {
        Self {
            stiffness,
            mass,
            has_indefinite_mass: false,
            kernel: Vec::new(),
            places: Vec::new(),
            inverter: None,
            lowest_shift: 0.0,
        }
    }

    /// The lowest `count` eigenpairs.
    pub fn lowest(mut self, count: usize, options: &Options) -> Result<Spectrum> {
        let units = Units::impose_on(&mut self);
        units.restored(self.search_lowest(count, options)?)
    }

    /// Every eigenpair with its value in `low..=high`.
    pub fn within(mut self, low: f64, high: f64, options: &Options) -> Result<Spectrum> {
        check_finite_scalar("lower", low)?;
        check_finite_scalar("upper", high)?;
        if low >= high {
            invalid!("lower = {low:?} is not below upper = {high:?}");
        }
        let units = Units::impose_on(&mut self);
        units.restored(self.search_within(units.limit(low), units.limit(high), options)?)
    }

    /// The matrix of the inner product.
    fn metric(&self) -> &Csr {
        match self.has_indefinite_mass {
            true => &self.stiffness,
            false => &self.mass,
        }
    }

    fn shifted(&self, shift: f64) -> Result<Csr> {
        Csr::combination(&[(1.0, &self.stiffness), (-shift, &self.mass)])
    }
}

/// What each Lanczos vector is made orthogonal to, besides the two before it and the locked eigenvectors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reorthogonalisation {
    /// All the others.
    #[default]
    Full,
    /// The Ritz vectors that have half converged (Parlett and Scott).
    Selective,
    /// All the others, when a recurrence says that half the digits are lost (Simon).
    Partial,
    /// Nothing; spurious Ritz values are recognised and dropped (Cullum and Willoughby).
    None,
}

/// How to search.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The bound on an eigenvalue's error, relative to its distance from the shift.
    pub tolerance: f64,
    /// The restarts after which a search gives up.
    pub max_restarts: usize,
    /// How the basis is kept orthogonal.
    pub reorthogonalisation: Reorthogonalisation,
    /// Whether the eigenvectors are returned.
    pub keeps_vectors: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            tolerance: 1e-10,
            max_restarts: 1000,
            reorthogonalisation: Reorthogonalisation::Full,
            keeps_vectors: true,
        }
    }
}

/// An eigenvalue and its vector.
#[derive(Clone, Debug, Default)]
pub struct Eigenpair {
    /// The eigenvalue.
    pub value: f64,
    /// How far it can be from one of the pencil's, apart from the errors of the inner solves.
    pub bound: f64,
    /// The vector, of length 1 in the definite matrix; empty if the options do not keep it.
    pub vector: Vec<f64>,
}

/// The outcome of a search.
#[derive(Debug, Default)]
pub struct Spectrum {
    /// In ascending order, each eigenvalue as often as its multiplicity.
    pub pairs: Vec<Eigenpair>,
    /// The number of shifted systems that were solved.
    pub solves: usize,
}
