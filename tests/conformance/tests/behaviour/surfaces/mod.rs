//! FITPACK's surface, polar and spherical routines.

mod evaluation;
mod fitting;
mod hard_fits;
mod hosts;
mod poles;
mod refusals;

use knotwork_conformance::surfaces::{Fit, Surface};
use knotwork_conformance::{Call, Flavour, Outcome};

/// Runs a call in the plain double-precision library.
#[track_caller]
fn run(call: &Call) -> Outcome {
    Flavour::Double.run(call)
}

/// Runs a fit, and checks the properties that all fits have.
#[track_caller]
fn checked(fit: &Fit, call: &Call) -> (Outcome, Surface) {
    let outcome = run(call);
    assert_eq!(fit.flaw(&outcome), None, "{call:?}");
    let surface = Surface::fitted(&outcome);
    (outcome, surface)
}

/// The lines 0, 1, ... of a grid.
fn counting(size: [usize; 2]) -> [Vec<f64>; 2] {
    size.map(|len| (0..len).map(|i| i as f64).collect())
}
