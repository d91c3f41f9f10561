//! The constants and the result codes that all the smoothing fitters share.

use crate::Real;
use crate::fit::smoothing::{Rules, Verdict};
use crate::legacy::{Dialect, Failure, Status};

/// SciPy's fork left most of its literals in single precision, and they show in the coefficients.
pub fn rules<R: Real>(dialect: Dialect) -> Rules {
    if R::IS_SINGLE || dialect.is_scipy_fork() {
        Rules::STANDARD.in_single_precision()
    } else {
        Rules::STANDARD
    }
}

/// The `ier` of a fit that has been written. `limit` names the caller's bound on the knots.
pub fn status(verdict: Verdict, fp: f64, s: f64, limit: &str) -> Status {
    let miss = |code, reason: std::fmt::Arguments| {
        Err(Failure::with_code(
            code,
            format_args!("fp = {fp:?} has not reached s = {s:?}: {reason}"),
        ))
    };
    match verdict {
        Verdict::Met => Ok(0),
        Verdict::Interpolant => Ok(-1),
        Verdict::Simplest => Ok(-2),
        Verdict::OutOfKnots => miss(
            1,
            format_args!("there is no room for more knots in {limit}"),
        ),
        Verdict::OutOfPoints => miss(
            4,
            format_args!("there are already more coefficients than points"),
        ),
        Verdict::NoPlaceForKnot => miss(
            5,
            format_args!("a further knot would be too close to an old one"),
        ),
        Verdict::Stalled => miss(
            2,
            format_args!("rounding errors stalled the smoothing, so s is probably too small"),
        ),
        Verdict::OutOfTrials => miss(3, format_args!("the smoothing trials ran out")),
    }
}
