//! Reads the table of legacy routines and writes the code that follows from it.
//!
//! The build script and the tools each include this module and use a part of it.
#![allow(dead_code)]

pub mod arguments;
pub mod entries;
pub mod formula;
pub mod model;
pub mod parse;
pub mod shims;
