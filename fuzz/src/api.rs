//! The functions and constants of `knotwork.h`, which `build.rs` reads.
//!
//! The functions take slices, with an empty one for a null pointer. A target must still give each the length that
//! the call claims: one that is too short ends at a guard page, and counts as a find.
#![allow(
    clippy::too_many_arguments,
    clippy::let_unit_value,
    clippy::unused_unit,
    clippy::type_complexity,
    unused_mut,
    unused_variables
)]

use crate::calls::{Argument, Call, Handle, Object};
pub use constants::*;
pub use raw::{
    kw_antiderivatives, kw_batch, kw_coefficient, kw_deconvolver, kw_field, kw_fit, kw_function,
    kw_interpolator, kw_lsq, kw_matrix, kw_mesh, kw_modes, kw_monitor, kw_multi_degree, kw_patches,
    kw_problem, kw_product, kw_shape, kw_solver, kw_space, kw_spline, kw_stepper, kw_team,
    kw_web_options,
};

#[allow(non_camel_case_types, dead_code)]
pub mod raw {
    include!(concat!(env!("OUT_DIR"), "/raw.rs"));
}

#[allow(dead_code)]
mod constants {
    include!(concat!(env!("OUT_DIR"), "/constants.rs"));
}

include!(concat!(env!("OUT_DIR"), "/wrappers.rs"));
