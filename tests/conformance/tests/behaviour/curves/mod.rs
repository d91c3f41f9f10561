//! FITPACK's curve routines.

mod calculus;
mod evaluation;
mod fitting;
mod hard_fits;
mod hosts;
mod refusals;

use knotwork_conformance::curves::{Fit, Fitter, Spline};
use knotwork_conformance::{Call, Flavour, Outcome};

/// Runs a call in the plain double-precision library.
#[track_caller]
fn run(call: &Call) -> Outcome {
    Flavour::Double.run(call)
}

/// 0, 1, ... `len` - 1.
fn counting(len: usize) -> Vec<f64> {
    (0..len).map(|i| i as f64).collect()
}

fn tabulate(x: &[f64], f: impl Fn(f64) -> f64) -> Vec<f64> {
    x.iter().map(|&x| f(x)).collect()
}

/// curfit's cubic through `f` at 0, 1, ... `len` - 1.
fn interpolant(len: usize, f: impl Fn(f64) -> f64) -> Spline {
    let x = counting(len);
    Spline::fitted(&run(
        &Fit::new(Fitter::Curfit, 3, &x, &tabulate(&x, f)).smoothing(0.0)
    ))
}

/// The tolerance for small whole numbers and halves, which every flavour holds exactly.
fn tolerance(flavour: Flavour) -> f64 {
    if flavour == Flavour::Single {
        1e-5
    } else {
        1e-12
    }
}
