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
mod interpolator;
mod lsq;
mod lsq_results;
#[cfg(feature = "pde")]
mod pde;
mod spline;
mod spline_parts;
mod status;
mod team;

pub use boundary::call;
