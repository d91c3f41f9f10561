use crate::simd::scan;

/// Why a computation was refused or could not finish. The texts name the argument, the index (from
/// 0) and the rule.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument breaks a rule.
    #[error("{0}")]
    Invalid(String),
    /// An input is NaN or infinite.
    #[error("{0}")]
    NotFinite(String),
    /// A point is outside the domain.
    #[error("{0}")]
    Outside(String),
    /// There are too few data for the spline asked for.
    #[error("{0}")]
    TooFewPoints(String),
    /// The memory that the problem needs is not available.
    #[error("out of memory")]
    OutOfMemory,
    /// The data do not determine a finite answer.
    #[error("the system is singular: the input does not determine one finite spline")]
    Singular,
    /// No spline has the shape asked for.
    #[error("{0}")]
    Infeasible(String),
    /// Equality constraints contradict each other.
    #[error("{0}")]
    Inconsistent(String),
    /// There are enough data, but they lie so that more than one spline fits them best.
    #[error("{0}")]
    NotUnique(String),
    /// A mesh has a degenerate cell, or cells that do not fit together.
    #[error("{0}")]
    BadMesh(String),
    /// A mesh breaks a condition that curved boundaries set.
    #[error("{0}")]
    MeshCondition(String),
    /// The sources and the boundary data of a problem with no fixed value do not balance.
    #[error("{0}")]
    Incompatible(String),
    /// A solution in time has grown without bound.
    #[error("{0}")]
    Unstable(String),
    /// An arc is no conic.
    #[error("{0}")]
    BadConic(String),
    /// An equation, or its linearisation, is not elliptic.
    #[error("{0}")]
    NotElliptic(String),
    /// An iteration ran out of steps.
    #[error("the iteration did not converge")]
    NoConvergence,
    /// An iteration cannot take its next step.
    #[error("{0}")]
    Breakdown(String),
    /// A file cannot be written.
    #[error("{0}")]
    File(String),
    /// A domain has no area on its grid.
    #[error("{0}")]
    EmptyDomain(String),
    /// A grid has no whole cell near some part of its domain.
    #[error("{0}")]
    GridTooCoarse(String),
    /// A weight is not positive inside its domain, or does not vanish as the conditions ask.
    #[error("{0}")]
    BadWeight(String),
    /// The tractions on a loop of the boundary have a net force or moment.
    #[error("{0}")]
    Unbalanced(String),
    /// No smooth function has the data of both edges at a corner.
    #[error("{0}")]
    IncompatibleCorner(String),
    /// The library was built without what is needed.
    #[error("{0}")]
    Unsupported(String),
    /// A callback asked to stop, with this result.
    #[error("the callback returned {0}")]
    Stopped(i32),
    /// An array has too little room for a result whose size the caller could not know.
    #[error("there is room for {room} results, but there are {needed}")]
    #[non_exhaustive]
    Capacity {
        /// The length of the array.
        room: usize,
        /// The length that it needs.
        needed: usize,
    },
}

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn misplaced_points() -> Self {
        Self::NotUnique(
            "the points lie so that more than one spline on these knots fits them best".into(),
        )
    }

    /// The same error, with the axis that it concerns named in its text.
    pub(crate) fn on_axis(self, axis: usize) -> Self {
        let named = |text: String| format!("axis {axis}: {text}");
        match self {
            Self::Invalid(text) => Self::Invalid(named(text)),
            Self::NotFinite(text) => Self::NotFinite(named(text)),
            Self::Outside(text) => Self::Outside(named(text)),
            Self::TooFewPoints(text) => Self::TooFewPoints(named(text)),
            other => other,
        }
    }
}

impl From<std::collections::TryReserveError> for Error {
    fn from(_: std::collections::TryReserveError) -> Self {
        Self::OutOfMemory
    }
}

/// Returns [`Error::Invalid`] with this text.
macro_rules! invalid {
    ($($text:tt)*) => {
        return Err($crate::Error::Invalid(format!($($text)*)))
    };
}
pub(crate) use invalid;

pub(crate) fn check_finite(name: &str, values: &[f64]) -> Result<()> {
    match scan::position(values, |value| !value.is_finite()) {
        Some(i) => check_finite_scalar(format_args!("{name}[{i}]"), values[i]),
        None => Ok(()),
    }
}

/// The weight of a point, or 1 if there are none. It must be finite and not negative.
#[inline]
pub(crate) fn check_weight(weights: Option<&[f64]>, point: usize) -> Result<f64> {
    let weight = weights.map_or(1.0, |weights| weights[point]);
    check_finite_scalar(format_args!("weights[{point}]"), weight)?;
    if weight < 0.0 {
        invalid!("weights[{point}] = {weight:?} is negative");
    }
    Ok(weight)
}

/// Finite, and none below the one before.
pub(crate) fn check_ascending(name: &str, values: &[f64]) -> Result<()> {
    check_finite(name, values)?;
    match scan::position_of_step(values, |a, b| b < a) {
        Some(i) => invalid!(
            "{name}[{i}] = {:?} is below {name}[{}] = {:?}",
            values[i],
            i - 1,
            values[i - 1]
        ),
        None => Ok(()),
    }
}

#[inline]
pub(crate) fn check_finite_scalar(name: impl std::fmt::Display, value: f64) -> Result<()> {
    if value.is_finite() {
        Ok(())
    } else {
        Err(Error::NotFinite(format!(
            "{name} = {value:?} is not finite"
        )))
    }
}
