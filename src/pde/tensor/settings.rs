//! The settings that only the tensor-product elements have.

use crate::pde::Method;

/// The steps after which GMRES starts afresh by default.
pub(super) const RESTART: usize = 40;

/// The preconditioner of the Krylov steps that follow a cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PostPreconditioning {
    /// The mass matrix, or in one dimension the Toeplitz matrix of that of one degree less.
    Mass,
    /// The diagonal of the Toeplitz matrix of the Laplacian's symbol.
    ToeplitzJacobi,
    /// One SSOR step on that matrix.
    ToeplitzSsor,
}

/// Whatever is `None` is left to the space.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct TensorSettings {
    /// The Krylov steps after each cycle, or after each sweep of the auxiliary-space preconditioner.
    pub post_steps: Option<usize>,
    /// CG or GMRES.
    pub post_method: Option<Method>,
    /// Their preconditioner.
    pub post_preconditioning: Option<PostPreconditioning>,
    /// Its factor of over-relaxation.
    pub post_relaxation: Option<f64>,
    /// The rounds of smoothing and correction in one application of the auxiliary-space preconditioner.
    pub auxiliary_rounds: Option<usize>,
    /// Whether a problem that leaves a constant open is solved with the mean zero, rather than refused.
    pub has_zero_mean: bool,
}
