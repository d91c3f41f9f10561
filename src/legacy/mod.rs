//! The old libraries' checks, workspace layouts and error codes, over the mathematics of the other
//! modules. Each routine takes the struct that [`table`] derives from its argument list.

mod checks;
pub mod decosp;
mod failure;
pub mod fitpack;
pub mod splfit;
pub mod splpak;

pub use failure::Failure;
use failure::refuse;

/// Argument structs and size formulas, which `build.rs` writes from the table in `compat/`.
#[allow(
    dead_code,
    unused_parens,
    clippy::double_parens,
    clippy::unnecessary_min_or_max,
    clippy::too_many_arguments
)]
pub mod table {
    include!(concat!(env!("OUT_DIR"), "/arguments.rs"));
}

/// The error code of a routine that succeeded.
pub type Status = Result<i32, Failure>;

/// Whose copy of an old library a caller was written for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// The library as its authors published it.
    Netlib,
    /// SciPy's fork up to 1.9, which Dierckx.jl also has.
    EarlyScipy,
    /// SciPy 1.16.
    Scipy,
}

impl Dialect {
    fn is_scipy_fork(self) -> bool {
        self != Self::Netlib
    }
}

/// A Fortran `INTEGER` or `LOGICAL` of either width.
pub trait Integer: Copy + From<i32> + Into<i64> + TryFrom<usize> {
    /// A count that the caller's own sizes bound, or else the largest 32-bit integer.
    fn of(count: usize) -> Self {
        Self::try_from(count).unwrap_or(i32::MAX.into())
    }

    fn get(self) -> i64 {
        self.into()
    }
}

impl Integer for i32 {}
impl Integer for i64 {}
