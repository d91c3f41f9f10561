//! Fast, safe splines for simulation codes.
//!
//! C, C++ and Fortran programs use knotwork through its C interface or as a drop-in for FITPACK
//! and SPLPAK. Rust programs use these modules, each of which stands on the ones before it:
//!
//! - [`spline`]: splines of 1 to 6 variables, their evaluation, calculus and algebra;
//! - [`fit`]: interpolation, least squares and smoothing;
//! - [`pde`]: finite elements, behind the feature of that name.
//!
//! What these pages show is kept by every later release. The traits are for the crate's own types, and cannot be
//! implemented outside it. The C interface has more.
//!
//! ```
//! use knotwork::fit::FitOptions;
//!
//! let x = [0.0, 1.0, 2.0, 3.0, 4.0];
//! let cubic = FitOptions::new(1)?.interpolate(&[&x], &x.map(|x| x * x * x))?;
//! let mut slope = [0.0];
//! cubic.evaluate(&[1], &[1.5], &mut slope)?;
//! assert!((slope[0] - 6.75).abs() < 1e-13);
//! # Ok::<(), knotwork::Error>(())
//! ```
#![deny(unsafe_code)]
#![warn(missing_docs)]
// Some of what the lower modules offer serves the finite elements alone.
#![cfg_attr(not(feature = "pde"), allow(dead_code, unused_imports))]

// Each module uses only those before it, which `make lint` checks.
mod real;

mod simd;

mod error;

mod memory;

pub mod threads;

mod team;

mod linalg;

pub mod spline;

pub mod fit;

#[cfg(feature = "pde")]
pub mod pde;

mod legacy;

#[allow(unsafe_code)]
mod capi;

pub use error::{Error, Result};
use real::{Precision, Real};
