//! Fits to data on a grid: a plane, a cylinder or torus, a disc or a sphere.
//!
//! The problem separates into one banded solve along each axis, with the other axes as right-hand
//! sides (Dierckx, "A fast algorithm for smoothing data on a rectangular grid while using spline
//! functions").

mod axis;
mod models;
mod poles;
mod residuals;
mod system;

pub use axis::GridAxis;
pub(super) use axis::solve_by_panels;
pub use models::PolarGrid;
pub use poles::{Datum, Pole, Poles};
pub use system::GridSystem;
