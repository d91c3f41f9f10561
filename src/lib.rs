//! Fast, safe splines for simulation codes.
//!
//! C, C++ and Fortran programs use knotwork through its C interface or as a drop-in for FITPACK
//! and SPLPAK. Rust programs use these modules, each of which stands on the ones before it:
//!
//! - [`simd`]: the run-time choice of instruction set;
//! - [`linalg`]: banded factorisations;
//! - [`spline`]: knots, bases, evaluation and calculus;
//! - [`fit`]: interpolation, least squares and smoothing.
//!
//! ```
//! use knotwork::spline::{Curve, Knots, Outside};
//!
//! let knots = Knots::new(&[0.0, 0.0, 0.0, 1.0, 1.0, 1.0], 2)?;
//! let parabola = Curve::new(knots, &[0.0, 0.0, 1.0])?;
//! assert_eq!(parabola.value(0.5, Outside::Clamp), 0.25);
//! # Ok::<(), knotwork::Error>(())
//! ```
#![deny(unsafe_code)]

mod error;
pub mod memory;
mod real;
pub mod threads;

pub mod simd;

pub mod linalg;

pub mod spline;

pub mod fit;

mod legacy;

#[allow(unsafe_code)]
mod capi;

pub use error::{Error, Result};
pub use real::{Precision, Real};
