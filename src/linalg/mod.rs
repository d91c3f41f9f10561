//! Factorisations of the banded systems that splines lead to.

mod banded_lu;
mod banded_qr;
pub mod householder;
mod rotation;

pub use banded_lu::BandedLu;
pub use banded_qr::{BandShape, BandedQr};
pub use rotation::Rotation;
