//! FITPACK's surface, polar and spherical routines.

mod accuracy;
mod evaluators;
mod fits;
mod rejections;
mod trial;

use knotwork_conformance::{Flavour, Original};

/// The original that a flavour stands in for. Our copy of netlib's routines has no surfaces, so the
/// older fork takes its place, as it does that of SciPy 1.16 for the routines that SciPy does not link.
fn original_for(flavour: Flavour, routine: &str) -> Original {
    if flavour == Flavour::Scipy && Original::Scipy.has(routine) || !Original::Scijit.has(routine) {
        Original::Scipy
    } else {
        Original::Scijit
    }
}

/// Successive cases go through the double-precision flavours in turn.
fn flavour_for(seed: u64) -> Flavour {
    [Flavour::Double, Flavour::Scipy, Flavour::I8, Flavour::E][seed as usize % 4]
}
