//! Tensor-product fits to scattered points.
//!
//! The points of each *panel*, a cell of the knot grid, are reduced to a few rows in a local basis.
//! Fits and residual sums then cost the same however many points there are, and a new knot touches
//! only the panels that it splits. A [`Space`] says how coefficients depend on the unknowns and where
//! knots may go, so that one search serves a box, a disc and a sphere.

mod box_space;
pub mod natural;
mod panel;
mod polar_space;
mod search;
mod space;
mod spline_points;
mod system;

pub use box_space::BoxSpace;
pub use polar_space::{PolarShape, PolarSpace};
pub use search::{Deficiency, ScatteredFit};
pub use space::{Embedding, Space};
pub use spline_points::ScatteredData;
