//! The C header and the Fortran modules, from the Rust source and the table of legacy routines.

pub mod exports;
mod forms;
mod fortran;
pub mod header;
pub mod interfaces;
pub mod wrappers;

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;
