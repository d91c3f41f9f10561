//! Dierckx's FITPACK.

mod axis;
mod convex;
mod curve_fit;
mod curve_tools;
mod curve_values;
mod function_fits;
mod grid_fit;
mod knot_checks;
mod parametric_fits;
mod polar_grids;
mod polar_points;
mod rectangular_grids;
mod scattered_fit;
mod surface_tools;
mod surface_values;
mod surfit;
mod verdict;

pub use convex::{cocosp, concon};
pub use curve_tools::{fourco, insert, splint, sproot};
pub use curve_values::{cualde, curev, spalde, splder, splev};
pub use function_fits::{curfit, fpcurf, percur};
pub use knot_checks::fpchec;
pub use parametric_fits::{clocur, concur, parcur};
pub use polar_grids::{pogrid, spgrid};
pub use polar_points::{polar, polar_lwrk1, polar_lwrk2, sphere};
pub use rectangular_grids::{parsur, regrid};
pub use surface_tools::{dblint, pardtc, profil};
pub use surface_values::{bispeu, bispev, evapol, parder, pardeu, surev};
pub use surfit::{surfit, surfit_lwrk1, surfit_lwrk2};
