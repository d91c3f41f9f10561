//! The object interface: opaque handles, `size_t` lengths, and one set of status codes.

mod boundary;
mod evaluation;
mod fit;
mod fit_options;
mod fortran;
mod spline;
mod status;

pub use boundary::call;
