//! The object interface: opaque handles, `size_t` lengths, and one set of status codes.

mod boundary;
#[expect(dead_code, reason = "no function takes a callback yet")]
mod callback;
mod evaluation;
mod fit;
mod fit_options;
mod fortran;
mod spline;
mod status;

pub use boundary::call;
