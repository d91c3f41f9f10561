//! Tensor-product spline elements on boxes and their images.

mod algebra;
mod assembly;
mod basis;
mod cells;
mod curl;
mod diagonalisation;
mod elliptic;
mod field;
mod geometry;
mod interpolation;
mod settings;
mod space;
pub mod symbols;
mod table;
mod transfer;

pub use basis::{Basis, MAX_DEGREE};
pub use curl::CurlSpace;
pub use field::TensorField;
pub use settings::{PostPreconditioning, TensorSettings};
pub use space::TensorSpace;
