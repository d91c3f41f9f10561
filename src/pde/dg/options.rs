//! The choices among the discontinuous Galerkin methods. Whatever is `None` has its default.

use super::time::Tableau;

/// How diffusion is discretised.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Variant {
    /// Symmetric interior penalties, SIPG.
    #[default]
    Symmetric,
    /// Incomplete ones, IIPG.
    Incomplete,
    /// Nonsymmetric ones, NIPG.
    Nonsymmetric,
    /// The local method, LDG.
    Local,
}

impl Variant {
    /// The factor of the adjoint term.
    pub(super) fn adjoint(self) -> f64 {
        match self {
            Self::Symmetric | Self::Local => -1.0,
            Self::Incomplete => 0.0,
            Self::Nonsymmetric => 1.0,
        }
    }
}

/// How time is discretised.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Scheme {
    /// Backward Euler.
    #[default]
    BackwardEuler,
    /// Forward Euler.
    ForwardEuler,
    /// Crank-Nicolson, with the data at the middle of the step.
    CrankNicolson,
    /// The classical Runge-Kutta method of order 4.
    RungeKutta4,
    /// The strong-stability-preserving one of three stages.
    StrongStability3,
    /// Discontinuous Galerkin in time.
    Galerkin,
    /// Any Runge-Kutta method.
    Given(Tableau),
}

/// What tells where to refine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Indicator {
    /// The residual in a cell with the jumps on its faces, which bounds the error up to a constant.
    #[default]
    Residual,
    /// Randrianarivony's, from the residual in a cell alone.
    Interior,
}

/// The settings of the discontinuous spaces.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// How diffusion is discretised.
    pub variant: Variant,
    /// The `sigma` of the penalty `sigma / |e|^beta`.
    pub penalty: Option<f64>,
    /// That on the boundary, if it differs.
    pub boundary_penalty: Option<f64>,
    /// The `beta`.
    pub penalty_power: Option<f64>,
    /// The penalty on jumps of the flux.
    pub flux_penalty: Option<f64>,
    /// The vector that tilts the local method's averages.
    pub drift: [f64; 3],
    /// Whether Dirichlet data are built into the space.
    pub is_strong: bool,
    /// Whether the diffusive flux is upwinded where the flow enters a more diffusive cell.
    pub upwinds_diffusion: bool,
    /// How time is discretised.
    pub scheme: Scheme,
    /// The degree of [`Scheme::Galerkin`].
    pub time_degree: Option<usize>,
    /// Whether slopes are limited after each step.
    pub limits: Option<bool>,
    /// The slope, as a change over half a cell, up to which the limiter leaves a cell alone.
    pub limiter_bound: Option<f64>,
    /// The share of a difference of means that it allows.
    pub limiter_factor: Option<f64>,
    /// Whether the two equations of two-phase flow are solved together.
    pub is_coupled: bool,
    /// The most cells that adaptivity may make.
    pub max_cells: Option<usize>,
    /// The estimate of the error at which it stops.
    pub target_estimate: Option<f64>,
    /// What it marks by.
    pub indicator: Indicator,
    /// The share of the squared indicators that the marked cells hold.
    pub marked_share: Option<f64>,
    /// Whether each round starts from zero, and not from the last one's solution.
    pub starts_afresh: bool,
}
