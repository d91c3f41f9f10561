use std::sync::Arc;

use super::csr::sparse_dot;
use super::scaling::{Scaling, folded};
use super::{Csr, Pattern, Place, lu, prepare_products, symmetric};
use crate::error::{check_finite, invalid};
use crate::linalg::vectors::noise;
use crate::{Error, Result, memory};

/// An equilibrated matrix with a larger condition number is singular to working precision.
const WORST_CONDITION: f64 = 0.25 / f64::EPSILON;
/// Symmetric pivoting has failed if it leaves a larger backward error.
const WORST_BACKWARD_ERROR: f64 = 1e-9;

#[derive(Clone, Copy, PartialEq)]
enum Method {
    Cholesky,
    Symmetric,
    Lu,
}

enum Factors {
    Empty,
    Symmetric(symmetric::Factors),
    Lu(Box<lu::Factors>),
}

/// The factors of a square sparse matrix. Any number of threads may solve with them.
///
/// A matrix that is singular, exactly or to working precision, gives [`Error::Singular`].
pub struct Direct {
    method: Method,
    pattern: Arc<Pattern>,
    scaling: Scaling,
    factors: Factors,
}

impl Direct {
    /// Factorises a positive definite matrix, of which both triangles are stored. One that is not
    /// positive definite counts as singular.
    pub fn cholesky(matrix: &Csr) -> Result<Self> {
        Self::cholesky_at(matrix, &[])
    }

    /// As [`Self::cholesky`]. `places` is empty, or says where each unknown is on a grid, for a better ordering.
    pub fn cholesky_at(matrix: &Csr, places: &[Place]) -> Result<Self> {
        Self::new(Method::Cholesky, matrix, places, None)
    }

    /// Factorises a symmetric matrix, of which both triangles are stored. If symmetric pivoting is
    /// unstable, as it can be with zeros on the diagonal, this falls back on [`Self::lu`].
    pub fn symmetric(matrix: &Csr) -> Result<Self> {
        Self::symmetric_at(matrix, &[])
    }

    /// As [`Self::symmetric`], with `places` as for [`Self::cholesky_at`].
    pub fn symmetric_at(matrix: &Csr, places: &[Place]) -> Result<Self> {
        Self::new(Method::Symmetric, matrix, places, None)
    }

    /// Factorises any square matrix, with partial pivoting.
    pub fn lu(matrix: &Csr) -> Result<Self> {
        Self::new(Method::Lu, matrix, &[], None)
    }

    /// Factorises another matrix by the same method. If it stores the same places, their ordering
    /// and analysis are reused.
    pub fn refactored(&self, matrix: &Csr) -> Result<Self> {
        Self::new(self.method, matrix, &[], Some(self))
    }

    /// [`Self::symmetric`], with the analysis of these factors if it serves.
    pub fn symmetric_like(&self, matrix: &Csr) -> Result<Self> {
        Self::new(Method::Symmetric, matrix, &[], Some(self))
    }

    /// The number of rows.
    pub fn size(&self) -> usize {
        self.scaling.rows.len()
    }

    /// The number of negative eigenvalues, which LU factors do not tell.
    pub fn negative_count(&self) -> Option<usize> {
        match &self.factors {
            Factors::Empty => Some(0),
            Factors::Symmetric(factors) => Some(factors.negative_count),
            Factors::Lu(_) => None,
        }
    }

    /// Replaces a right-hand side by the solution.
    pub fn solve(&self, x: &mut [f64]) -> Result<()> {
        self.solve_using(x, &mut Vec::new())
    }

    /// As [`Self::solve`], with memory that the caller keeps for the next time.
    pub fn solve_using(&self, x: &mut [f64], spare: &mut Vec<f64>) -> Result<()> {
        if x.len() != self.size() {
            invalid!("{} values do not fit {} rows", x.len(), self.size());
        }
        std::iter::zip(&mut *x, &self.scaling.rows).for_each(|(x, scale)| *x *= scale);
        self.factors.solve(x, spare)?;
        std::iter::zip(x, &self.scaling.columns).for_each(|(x, scale)| *x *= scale);
        Ok(())
    }

    fn new(method: Method, matrix: &Csr, places: &[Place], earlier: Option<&Self>) -> Result<Self> {
        if !places.is_empty() && places.len() != matrix.rows {
            invalid!("{} places do not fit {} rows", places.len(), matrix.rows);
        }
        if matrix.rows != matrix.columns {
            invalid!(
                "a matrix of {} by {} is not square",
                matrix.rows,
                matrix.columns
            );
        }
        check_finite("matrix", &matrix.values)?;
        prepare_products(matrix.rows)?;
        let earlier = earlier.filter(|earlier| earlier.pattern.fits(matrix));
        let pattern = match earlier {
            Some(earlier) => Arc::clone(&earlier.pattern),
            None => Arc::new(Pattern::of(matrix)?),
        };
        let (scaling, values) = match method {
            Method::Lu => Scaling::of(matrix),
            _ => Scaling::of_symmetric(matrix, method == Method::Cholesky),
        }?;
        let factors = match matrix.rows {
            0 => Factors::Empty,
            _ => Factors::new(
                method,
                &pattern,
                &values,
                places,
                earlier.map(|e| &e.factors),
            )?,
        };
        Ok(Self {
            method,
            pattern,
            scaling,
            factors,
        })
    }
}

impl Factors {
    fn new(
        method: Method,
        pattern: &Pattern,
        values: &[f64],
        places: &[Place],
        earlier: Option<&Self>,
    ) -> Result<Self> {
        if method != Method::Lu {
            let analysis = match earlier {
                Some(Self::Symmetric(factors)) => factors.analysis.clone(),
                _ => symmetric::analyse(pattern, places)?,
            };
            let pivoted = method == Method::Symmetric;
            let factors = symmetric::Factors::new(analysis, pattern, values, pivoted)?;
            if !pivoted && factors.negative_count > 0 {
                return Err(Error::Singular);
            }
            let factors = Self::Symmetric(factors);
            let (condition, backward_error) = factors.probe(pattern, values)?;
            if !pivoted || backward_error <= WORST_BACKWARD_ERROR {
                return factors.unless_singular(condition);
            }
        }
        let analysis = match earlier {
            Some(Self::Lu(factors)) => Arc::clone(&factors.analysis),
            _ => lu::analyse(pattern)?,
        };
        let factors = Self::Lu(Box::new(lu::Factors::new(analysis, pattern, values)?));
        let (condition, _) = factors.probe(pattern, values)?;
        factors.unless_singular(condition)
    }

    fn unless_singular(self, condition: f64) -> Result<Self> {
        (condition <= WORST_CONDITION)
            .then_some(self)
            .ok_or(Error::Singular)
    }

    fn solve(&self, x: &mut [f64], spare: &mut Vec<f64>) -> Result<()> {
        match self {
            Self::Empty => Ok(()),
            Self::Symmetric(factors) => factors.solve(x, spare),
            Self::Lu(factors) => factors.solve(x),
        }
    }

    /// A lower bound on the condition number from two steps of inverse iteration, and the backward
    /// error of the first. Small pivots alone do not reveal a null vector that is spread out.
    fn probe(&self, pattern: &Pattern, values: &[f64]) -> Result<(f64, f64)> {
        let length = |x: &[f64]| x.iter().map(|x| x * x).sum::<f64>().sqrt();
        let size = pattern.starts.len() - 1;
        let irregular = |i: usize| noise(i as u64) + 0.4;
        let mut residual = memory::collected((0..size).map(irregular))?;
        let (mut x, mut spare) = (memory::copied(&residual)?, Vec::new());
        self.solve(&mut x, &mut spare)?;
        let mut norm = 0.0_f64;
        for (ends, residual) in pattern.starts.windows(2).zip(&mut residual) {
            let range = ends[0] as usize..ends[1] as usize;
            *residual -= sparse_dot(&pattern.indices[range.clone()], &values[range.clone()], &x);
            norm = norm.max(
                folded(&values[range], |sum, value| sum + value.abs())
                    .iter()
                    .sum(),
            );
        }
        let first = length(&x);
        self.solve(&mut x, &mut spare)?;
        Ok((
            norm * length(&x) / first,
            length(&residual) / (norm * first),
        ))
    }
}
