//! An assembled matrix, solved directly or by a Krylov method.

use super::{Method, Preconditioning, Settings};
use crate::error::invalid;
use crate::linalg::krylov::{Acceleration, Krylov, Progress};
use crate::linalg::sparse::{Csr, Direct};
use crate::{Error, Result, memory};

/// The steps after which GMRES starts afresh by default.
const RESTART: usize = 100;

/// What is known of a matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Structure {
    /// It is symmetric, and likely to be positive definite.
    Definite,
    /// It is symmetric.
    Symmetric,
    /// Nothing.
    General,
}

impl Structure {
    /// That of an elliptic operator, which is likely to be definite if it is symmetric.
    pub fn elliptic(is_symmetric: bool) -> Self {
        if is_symmetric {
            Self::Definite
        } else {
            Self::General
        }
    }
}

/// A matrix that is factorised when it is first needed.
pub struct Assembled {
    /// The matrix.
    pub matrix: Csr,
    structure: Structure,
    /// None for a direct solution.
    acceleration: Option<Acceleration>,
    is_scaled: bool,
    factors: Option<Direct>,
    /// Whether the factors are of an earlier matrix, and good only for their ordering.
    is_stale: bool,
    /// How often it has been factorised.
    pub factorisations: usize,
}

impl Assembled {
    /// To be solved as the settings say: by default directly, and otherwise with Jacobi's preconditioner.
    pub fn new(matrix: Csr, structure: Structure, settings: &Settings) -> Result<Self> {
        let acceleration = match settings.method.unwrap_or(Method::Direct) {
            Method::Direct => None,
            method @ Method::Gmres => Some(settings.acceleration(method, RESTART)),
            method @ (Method::Cg | Method::FlexibleCg) if structure == Structure::Definite => {
                Some(settings.acceleration(method, RESTART))
            }
            method => invalid!("the method {method:?} does not suit this problem's matrix"),
        };
        let is_scaled = match settings.preconditioning.filter(|_| acceleration.is_some()) {
            None | Some(Preconditioning::Jacobi) => true,
            Some(Preconditioning::None) => false,
            Some(other) => invalid!("this space has no preconditioner {other:?}"),
        };
        Ok(Self {
            matrix,
            structure,
            acceleration,
            is_scaled,
            factors: None,
            is_stale: false,
            factorisations: 0,
        })
    }

    /// Whether it is solved by iteration.
    pub fn is_iterative(&self) -> bool {
        self.acceleration.is_some()
    }

    /// As [`Self::new`], keeping the factors of an earlier one with the same settings if the matrix is the same, and
    /// their ordering if its pattern is.
    pub fn after(
        earlier: Option<Self>,
        matrix: Csr,
        structure: Structure,
        settings: &Settings,
    ) -> Result<Self> {
        match earlier.filter(|earlier| earlier.structure == structure) {
            Some(earlier) => Ok(Self {
                is_stale: earlier.is_stale || matrix != earlier.matrix,
                matrix,
                ..earlier
            }),
            None => Self::new(matrix, structure, settings),
        }
    }

    /// Puts a matrix that is to be solved directly in a place that may hold an earlier one.
    pub fn renew(place: &mut Option<Self>, matrix: Csr, structure: Structure) -> Result<&mut Self> {
        let renewed = Self::after(place.take(), matrix, structure, &Settings::default())?;
        Ok(place.insert(renewed))
    }

    /// The factors.
    pub fn factors(&mut self) -> Result<&Direct> {
        let matrix = &self.matrix;
        let made = match (self.factors.take(), self.structure) {
            (Some(factors), _) if !self.is_stale => return Ok(self.factors.insert(factors)),
            (Some(earlier), _) => earlier.refactored(matrix),
            (None, Structure::Definite) => Direct::cholesky(matrix),
            (None, Structure::Symmetric) => Direct::symmetric(matrix),
            (None, Structure::General) => Direct::lu(matrix),
        };
        let factors = match made {
            Err(Error::Singular) if self.structure == Structure::Definite => {
                Direct::symmetric(matrix)
            }
            made => made,
        }?;
        (self.is_stale, self.factorisations) = (false, self.factorisations + 1);
        Ok(self.factors.insert(factors))
    }

    /// Sets `x` to the solution. An iteration starts from `x`, and leaves its last iterate there.
    pub fn solve(&mut self, load: &[f64], x: &mut [f64], progress: &mut Progress) -> Result<()> {
        let Some(acceleration) = self.acceleration else {
            let factors = self.factors()?;
            x.copy_from_slice(load);
            factors.solve(x)?;
            return x
                .iter()
                .all(|value| value.is_finite())
                .then_some(())
                .ok_or(Error::Singular);
        };
        let mut scales = if self.is_scaled {
            self.matrix.diagonal()?
        } else {
            memory::filled(x.len(), 1.0)?
        };
        scales.iter_mut().for_each(|scale| {
            *scale = if scale.is_normal() {
                scale.recip()
            } else {
                1.0
            }
        });
        let mut precondition = |residual: &[f64], correction: &mut [f64]| {
            let scaled = residual.iter().zip(&scales);
            correction
                .iter_mut()
                .zip(scaled)
                .for_each(|(slot, (value, scale))| *slot = value * scale);
            Ok(())
        };
        Krylov::default().solve(
            acceleration,
            (&self.matrix, &mut precondition),
            load,
            x,
            progress,
        )
    }
}
