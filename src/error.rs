/// Why a computation was refused or could not finish.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument breaks a rule, which the text states.
    #[error("{0}")]
    Invalid(String),
    /// The memory that the problem needs is not available.
    #[error("out of memory")]
    OutOfMemory,
    /// The data do not determine a finite answer.
    #[error("the data do not determine a finite spline on these knots")]
    Singular,
    /// An iteration ran out of steps.
    #[error("the iteration did not converge")]
    NoConvergence,
}

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl From<std::collections::TryReserveError> for Error {
    fn from(_: std::collections::TryReserveError) -> Self {
        Self::OutOfMemory
    }
}
