//! Finite elements: spaces, problems, solvers, steppers and fields.

mod batch;
mod bezier;
mod dg;
mod dg_settings;
mod distributed;
mod field;
mod fortran;
mod fractional;
mod mesh;
mod mesh_arrays;
mod modes;
mod patches;
mod problem;
mod report;
mod settings;
mod shape;
mod solver;
mod space;
mod stepper;
mod symbols;
mod system;
mod tensor;
mod tensor_settings;
mod triangles;
mod web;
mod web_settings;

use std::ffi::c_int;

use super::boundary::{call, give, required};
use crate::Result;

/// The body of a function whose one result is a new object.
fn make<T>(
    function: &str,
    name: &str,
    handle: Option<&mut *mut T>,
    object: impl FnOnce() -> Result<T>,
) -> c_int {
    call(function, || {
        let handle = required(name, handle)?;
        object().map(|object| give(object, handle))
    })
}

/// A count for which 0 asks for the default.
fn unless_zero(count: usize) -> Option<usize> {
    (count > 0).then_some(count)
}
