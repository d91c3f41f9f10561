//! Weighted splines: finite elements on curved domains, without a mesh.
//!
//! A [`Shape`] says where the domain is. A [`WebSpace`] lays a uniform grid over it and multiplies the B-splines by a
//! weight that vanishes where the boundary is held; see Höllig, "Finite Element Methods with B-TriangleSpace". A [`Basin`]
//! does the like with hat functions and gridded depths.
//!
//! ```
//! use std::sync::Arc;
//! use knotwork::pde::{Shape, WebOptions, WebSpace};
//! use knotwork::pde::{Equation, Problem, Solver};
//!
//! let drum = WebSpace::new(&Shape::disc([0.0, 0.0], 1.0, 0)?, 3, 0.125, &WebOptions::default())?;
//! let modes = Solver::new(Arc::new(drum)).lowest_modes(&Problem::new(Equation::Elliptic), 1)?;
//! assert!((modes.values()[0].sqrt() - 2.404_825_557).abs() < 1e-8);
//! # Ok::<(), knotwork::Error>(())
//! ```
// The small loops over the entries of jets index several arrays alike.
#![allow(clippy::needless_range_loop)]

mod airy;
mod assembly;
mod basin;
mod basis;
pub mod caputo;
mod cell;
mod field;
mod forms;
mod fractional;
mod grid;
mod inverse;
mod jet;
mod levels;
mod lift;
mod reduction;
mod region;
mod shape;
mod smoothers;
mod space;
mod splines;
mod stiffener;
mod system;
mod unknowns;

pub use basin::Basin;
pub use fractional::Fractional;
pub use jet::Point;
pub use shape::{Operation, Shape};
pub use space::{WebOptions, WebSpace, check_box};
pub use stiffener::Stiffener;
pub use system::{WebMatrix, WebSystem};
