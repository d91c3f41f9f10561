//! What object functions return. Numbers are never reused.

use std::ffi::c_int;

use crate::Error;

/// Object functions return `KW_OK`, a negative warning (the result is there, but is not quite what was
/// asked for) or a positive error (nothing was written). `kw_last_error` has the details of either.
pub const KW_OK: c_int = 0;
/// The residual sum cannot come down to the target. The fit is the closest one found.
pub const KW_WARNING_TARGET: c_int = -1;
/// The data leave some coefficients open. By default the fit is the least-squares one of least norm.
pub const KW_WARNING_RANK: c_int = -2;
/// A null pointer, a wrong length, or an argument that breaks a rule.
pub const KW_ERROR_ARGUMENT: c_int = 1;
/// An input is NaN or infinite.
pub const KW_ERROR_NOT_FINITE: c_int = 2;
/// A point is outside the domain.
pub const KW_ERROR_OUTSIDE: c_int = 3;
/// There are too few data for the spline asked for.
pub const KW_ERROR_TOO_FEW_POINTS: c_int = 4;
/// The system is singular: the input does not determine one finite spline.
pub const KW_ERROR_SINGULAR: c_int = 5;
/// An iteration ran out of steps.
pub const KW_ERROR_NO_CONVERGENCE: c_int = 6;
/// The memory that the problem needs is not available.
pub const KW_ERROR_MEMORY: c_int = 7;
/// An array has too little room. The message says how much it needs, and so does `count` where there is one.
pub const KW_ERROR_CAPACITY: c_int = 8;
/// A fault in knotwork itself. Please report it.
pub const KW_ERROR_INTERNAL: c_int = 9;
/// A callback asked to stop.
pub const KW_ERROR_STOPPED: c_int = 10;
/// Equality constraints contradict each other.
pub const KW_ERROR_INCONSISTENT: c_int = 11;
/// The data lie so that more than one spline fits them best: the condition of Schoenberg and Whitney fails.
pub const KW_ERROR_NOT_UNIQUE: c_int = 12;
/// An iteration cannot take its next step, as when conjugate gradients meet a matrix that is not positive definite.
pub const KW_ERROR_BREAKDOWN: c_int = 13;
/// A file cannot be written.
pub const KW_ERROR_FILE: c_int = 14;
/// The library was built without what the call needs.
pub const KW_ERROR_UNSUPPORTED: c_int = 15;
/// No spline on the knots has the shape asked for.
pub const KW_ERROR_INFEASIBLE: c_int = 20;
/// A domain has no area on its grid.
pub const KW_ERROR_EMPTY_DOMAIN: c_int = 30;
/// A grid has no whole cell near some part of its domain.
pub const KW_ERROR_GRID_TOO_COARSE: c_int = 31;
/// A weight is not positive inside its domain, or does not vanish as the conditions ask.
pub const KW_ERROR_WEIGHT: c_int = 32;
/// The tractions on a loop of the boundary have a net force or moment.
pub const KW_ERROR_UNBALANCED: c_int = 33;
/// No smooth function has the data of both edges at a corner.
pub const KW_ERROR_CORNER: c_int = 34;
/// A mesh has a degenerate cell, or cells that do not fit together.
pub const KW_ERROR_MESH: c_int = 40;
/// A triangle breaks a condition that curved boundaries set.
pub const KW_ERROR_MESH_CONDITION: c_int = 41;
/// An arc is no conic.
pub const KW_ERROR_CONIC: c_int = 42;
/// An equation, or its linearisation, is not elliptic.
pub const KW_ERROR_NOT_ELLIPTIC: c_int = 43;
/// The sources and the boundary data of a problem with no fixed value do not balance.
pub const KW_ERROR_INCOMPATIBLE: c_int = 50;
/// A solution in time has grown without bound.
pub const KW_ERROR_UNSTABLE: c_int = 51;
/// Two simply supported edges of a plate meet at more than 95 degrees, so the result may be far off.
pub const KW_WARNING_OBTUSE_CORNER: c_int = -30;
/// A penalty is below the bound that guarantees a stable method.
pub const KW_WARNING_PENALTY: c_int = -50;
/// Refinement has reached its limit before the estimate reached its target.
pub const KW_WARNING_CELL_LIMIT: c_int = -51;

pub(super) fn code(error: &Error) -> c_int {
    match error {
        Error::Invalid(_) => KW_ERROR_ARGUMENT,
        Error::NotFinite(_) => KW_ERROR_NOT_FINITE,
        Error::Outside(_) => KW_ERROR_OUTSIDE,
        Error::TooFewPoints(_) => KW_ERROR_TOO_FEW_POINTS,
        Error::Stopped(_) => KW_ERROR_STOPPED,
        Error::Inconsistent(_) => KW_ERROR_INCONSISTENT,
        Error::NotUnique(_) => KW_ERROR_NOT_UNIQUE,
        Error::Breakdown(_) => KW_ERROR_BREAKDOWN,
        Error::File(_) => KW_ERROR_FILE,
        Error::Unsupported(_) => KW_ERROR_UNSUPPORTED,
        Error::Singular => KW_ERROR_SINGULAR,
        Error::Infeasible(_) => KW_ERROR_INFEASIBLE,
        Error::EmptyDomain(_) => KW_ERROR_EMPTY_DOMAIN,
        Error::GridTooCoarse(_) => KW_ERROR_GRID_TOO_COARSE,
        Error::BadWeight(_) => KW_ERROR_WEIGHT,
        Error::Unbalanced(_) => KW_ERROR_UNBALANCED,
        Error::IncompatibleCorner(_) => KW_ERROR_CORNER,
        Error::BadMesh(_) => KW_ERROR_MESH,
        Error::MeshCondition(_) => KW_ERROR_MESH_CONDITION,
        Error::Incompatible(_) => KW_ERROR_INCOMPATIBLE,
        Error::Unstable(_) => KW_ERROR_UNSTABLE,
        Error::BadConic(_) => KW_ERROR_CONIC,
        Error::NotElliptic(_) => KW_ERROR_NOT_ELLIPTIC,
        Error::NoConvergence => KW_ERROR_NO_CONVERGENCE,
        Error::OutOfMemory => KW_ERROR_MEMORY,
        Error::Capacity { .. } => KW_ERROR_CAPACITY,
    }
}
