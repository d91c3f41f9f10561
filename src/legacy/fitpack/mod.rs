//! Dierckx's FITPACK.

mod convex;
mod curve_fit;
mod curve_tools;
mod curve_values;
mod function_fits;
mod knot_checks;
mod parametric_fits;
mod verdict;

pub use convex::{cocosp, concon};
pub use curve_tools::{fourco, insert, splint, sproot};
pub use curve_values::{cualde, curev, spalde, splder, splev};
pub use function_fits::{curfit, fpcurf, percur};
pub use knot_checks::fpchec;
pub use parametric_fits::{clocur, concur, parcur};
