//! Linear algebra on boxes of unknowns, which may be cut among processes.
//!
//! A box has three *slots*, of which the unused ones have length 1. Slot 0 runs fastest and is never cut; its runs
//! of values are *lines*, and the kernels work on whole lines.

mod band;
mod cholesky;
mod halo;
mod kronecker;
mod layout;
pub mod lines;
mod matrix;
mod passes;
mod substitution;
mod sweep;

pub use band::{Band, Reach};
pub use cholesky::Cholesky;
pub use halo::Neighbours;
pub use kronecker::Kronecker;
pub use layout::{Extent, Layout};
pub use matrix::{Entries, Matrix};
pub use passes::{Passes, Step};
pub use substitution::{Half, LineSolver};
pub use sweep::{Direction, Relaxation};
