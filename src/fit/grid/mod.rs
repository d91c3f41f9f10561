//! Fits to data on a grid: a plane, a cylinder or torus, a disc or a sphere.
//!
//! The problem separates into one banded solve along each axis, with the other axes as right-hand
//! sides (Dierckx, "A fast algorithm for smoothing data on a rectangular grid while using spline
//! functions").

mod axis;
mod poles;
mod residuals;
mod search;
mod system;

pub use axis::GridAxis;
pub use poles::{Datum, Pole, Poles};
pub use search::{AxisPlan, GridProgress, GridSearch, fit};
pub use system::GridSystem;
