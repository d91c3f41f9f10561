//! FITPACK's curve routines.

mod accuracy;
mod convex;
mod evaluators;
mod fits;
mod rejections;
mod scipy;
mod single;
mod tools;
mod trial;

use knotwork_conformance::curves::{Fit, Fitter};
use knotwork_conformance::{Flavour, Original, Outcome};

/// Each double-precision flavour with the original that it stands in for. The older fork takes the
/// place of SciPy 1.16 for the routines that SciPy does not link.
fn pairings(routine: &str) -> [(Flavour, Original); 4] {
    let scipy = if Original::Scipy.has(routine) {
        Original::Scipy
    } else {
        Original::Scijit
    };
    [
        (Flavour::Double, netlib_for(routine)),
        (Flavour::I8, netlib_for(routine)),
        (Flavour::E, Original::Scijit),
        (Flavour::Scipy, scipy),
    ]
}

/// The fourco in our copy of netlib's routines disagrees with quadrature, so the older fork stands in.
fn netlib_for(routine: &str) -> Original {
    if routine == "fourco" {
        Original::Scijit
    } else {
        Original::Netlib
    }
}

/// The copy of netlib's routines has no percur, which is clocur in one dimension.
fn for_original(fit: &Fit, original: Original) -> Fit {
    let fitter = if original.has(fit.fitter.name()) {
        fit.fitter
    } else {
        Fitter::Clocur
    };
    Fit {
        fitter,
        ..fit.clone()
    }
}

/// An original's `ier`, less the quirks of our copies: that of netlib's numbers its refusals from 10
/// up, and SciPy's curfit can leave 10 in `ier` after a restart that succeeded.
fn documented_code(outcome: &Outcome, original: Original) -> i64 {
    let scipy = matches!(original, Original::Scipy | Original::Scijit);
    match outcome.code() {
        10 if scipy && outcome.routine == "curfit" && outcome.real("fp").is_finite() => 0,
        code if scipy => code,
        code => code.min(10),
    }
}
