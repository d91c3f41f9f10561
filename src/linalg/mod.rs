//! Factorisations of the banded systems that splines lead to, and quadrature.

pub mod band_rows;
pub mod banded_lp;
mod banded_lu;
mod banded_qr;
mod frontal;
pub mod gauss;
pub mod householder;
pub mod inverse;
#[cfg(feature = "pde")]
pub mod krylov;
#[cfg(feature = "pde")]
pub mod lanczos;
mod matrix;
pub mod minimise;
pub mod minimum_norm;
mod orthonormal;
mod rotation;
#[cfg(feature = "pde")]
pub mod sparse;
mod sparse_rows;
mod stored_lu;
mod sweep;
pub mod tridiagonal;
pub mod vectors;

pub use banded_lu::BandedLu;
pub use banded_qr::{BandShape, BandedQr, RowLanes};
pub use frontal::{FrontalQr, Method};
pub use matrix::Matrix;
pub use orthonormal::Orthonormal;
pub use rotation::Rotation;
pub use sparse_rows::SparseRows;
pub use stored_lu::StoredLu;
pub use sweep::{PANEL, Sweep};
