//! How a problem is to be solved. Whatever is `None` is left to the space.

use super::tensor::TensorSettings;
use crate::Result;
use crate::error::invalid;
use crate::linalg::krylov::Acceleration;

/// What solves the linear system.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// A factorisation.
    Direct,
    /// The preconditioner alone, again and again: multigrid as a solver.
    Stationary,
    /// Conjugate gradients.
    Cg,
    /// Conjugate gradients that allow a nonlinear preconditioner.
    FlexibleCg,
    /// GMRES.
    Gmres,
}

/// What stands in for the inverse in an iteration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Preconditioning {
    /// Nothing.
    None,
    /// The diagonal.
    Jacobi,
    /// One multigrid cycle.
    Multigrid,
    /// One cycle for the Laplacian that is closest to the operator.
    LaplaceMultigrid,
    /// The inverse of that Laplacian, by fast diagonalisation.
    Diagonalisation,
    /// A Gauss-Seidel sweep, and one back.
    Ssor,
    /// For edge elements, relaxation and solves in auxiliary spaces by turns.
    Auxiliary,
    /// The sum of the two.
    AdditiveAuxiliary,
}

/// The path of a cycle through the levels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cycle {
    /// Each level turns to the next once.
    V,
    /// Each level turns to the next twice.
    W,
    /// From the coarsest level up, with a V cycle on each.
    Full,
    /// Up or down as the residuals say.
    Dynamic,
}

/// The relaxation on each level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Smoother {
    /// Weighted Jacobi.
    Jacobi,
    /// Gauss-Seidel in the order of the unknowns.
    GaussSeidel,
    /// Gauss-Seidel by whole rings of a round domain, or by lines along the first axis of another.
    Rings,
    /// Chebyshev steps with a preconditioner from the symbol of the operator.
    Glt,
    /// A multiple of the residual.
    Richardson,
    /// Gauss-Seidel forwards and then backwards.
    Ssor,
    /// The same by colours, whose unknowns are independent.
    ColouredSsor,
    /// An incomplete factorisation.
    Ilu,
}

/// What a set-up depends on, besides the space and the problem.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Those of the tensor-product elements.
    pub(crate) tensor: TensorSettings,
    /// What solves the linear system.
    pub method: Option<Method>,
    /// What stands in for the inverse.
    pub preconditioning: Option<Preconditioning>,
    /// The steps after which GMRES starts afresh.
    pub restart: Option<usize>,
    /// The Gauss points along each axis of a cell.
    pub rule_points: Option<usize>,
    /// Those of the discontinuous spaces.
    pub(crate) dg: super::dg::Options,
    /// The share of the domain on which a fully nonlinear equation may fail to be elliptic at its solution.
    pub non_elliptic_share: Option<f64>,
    /// The levels of multigrid, the finest included.
    pub levels: Option<usize>,
    /// The level of fill of an incomplete factorisation.
    pub fill: Option<usize>,
    /// The share of the residual above which a dynamic cycle's sweeps have stalled.
    pub stall_ratio: Option<f64>,
    /// Its tolerance on the first visit to a level, over the discretisation error there.
    pub first_tolerance: Option<f64>,
    /// Its tolerance on later visits.
    pub later_tolerance: Option<f64>,
    /// Its tolerance on the finest level.
    pub finest_tolerance: Option<f64>,
    /// The sweeps of the finest level that its work may amount to.
    pub work_limit: Option<f64>,
    /// The spacing of the knots of the splines that carry boundary data.
    pub edge_spacing: Option<f64>,
    /// The path through the levels.
    pub cycle: Option<Cycle>,
    /// The relaxation on each.
    pub smoother: Option<Smoother>,
    /// Its steps before the coarse correction.
    pub sweeps_before: Option<usize>,
    /// Its steps after it.
    pub sweeps_after: Option<usize>,
    /// The weight of Jacobi's method, or the factor of over-relaxation.
    pub relaxation: Option<f64>,
}

/// The Gauss points along a cell that were asked for, or else `default`. Too few for the degree are refused.
pub(super) fn checked_rule(asked: Option<usize>, degree: usize, default: usize) -> Result<usize> {
    let count = asked.unwrap_or(default);
    if count <= degree {
        invalid!("a rule of {count} points is too short for the degree {degree}");
    }
    Ok(count)
}

impl Settings {
    /// The iteration that a method stands for. `restart` is the default for GMRES.
    pub(crate) fn acceleration(&self, method: Method, restart: usize) -> Acceleration {
        match method {
            Method::Direct | Method::Stationary => Acceleration::None,
            Method::Cg => Acceleration::Cg,
            Method::FlexibleCg => Acceleration::FlexibleCg,
            Method::Gmres => Acceleration::Gmres(self.restart.unwrap_or(restart)),
        }
    }
}
