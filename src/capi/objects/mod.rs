//! The object interface: opaque handles, `size_t` lengths, and one set of status codes.

mod algebra;
mod approximation;
mod boundary;
mod bounded;
mod callback;
mod deconvolver;
mod elimination;
mod evaluation;
mod fit;
mod fit_options;
mod forms;
mod fortran;
mod given_knots;
mod lsq;
mod lsq_results;
#[cfg(feature = "pde")]
mod pde;
mod spline;
#[cfg_attr(not(feature = "pde"), allow(dead_code))]
mod status;
mod team;

pub use boundary::call;
