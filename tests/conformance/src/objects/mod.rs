//! The spline objects, through the C functions of `libknotwork`.
//!
//! [`Spline`] and [`Fit`] size the arrays and free the handles; [`kw!`](crate::kw) calls a function as it is.

pub mod api;
mod fit;
mod spline;

use std::ffi::c_int;

pub use fit::{Fit, Interpolator};
pub use spline::{Mode, Spline, Statistic};

/// An error's code and message.
pub type Refusal = (c_int, String);

/// The message of this thread's latest error or warning.
pub fn last_error() -> String {
    api::LIBRARY.last_error()
}

#[track_caller]
fn succeed(status: c_int) {
    assert_eq!(status, api::OK, "{}", last_error());
}

/// The counts and the values of some arrays, as the C functions take those of the axes.
fn joined(arrays: &[Vec<f64>]) -> (Vec<usize>, Vec<f64>) {
    (arrays.iter().map(Vec::len).collect(), arrays.concat())
}

/// The nodes of a grid in C order, the coordinates of each together.
pub fn nodes(lines: &[Vec<f64>]) -> Vec<f64> {
    let extend = |points: Vec<Vec<f64>>, line: &Vec<f64>| {
        let longer = |point: &Vec<f64>| -> Vec<_> {
            line.iter().map(|&x| [point, &[x][..]].concat()).collect()
        };
        points.iter().flat_map(longer).collect()
    };
    lines.iter().fold(vec![vec![]], extend).concat()
}

/// Moves `values[i][j]...[component]` into the `KW_LAYOUT` with this code.
pub fn in_layout(values: &[f64], shape: &[usize], layout: c_int) -> Vec<f64> {
    let count: usize = shape.iter().product();
    let (components, mut moved) = (values.len() / count, values.to_vec());
    for (index, &value) in values.iter().enumerate() {
        let (node, component) = (index / components, index % components);
        let reversed = shape.iter().rev().fold((node, 0), |(rest, place), len| {
            (rest / len, place * len + rest % len)
        });
        let node = if layout % 2 == 1 { reversed.1 } else { node };
        moved[if layout >= 2 {
            component * count + node
        } else {
            node * components + component
        }] = value;
    }
    moved
}

/// The arrays that `compute` gives at each SIMD level, the portable one first. `test` is the full name
/// of the calling test.
pub fn at_each_simd_level(
    test: &str,
    compute: impl FnOnce() -> Vec<Vec<f64>>,
) -> Vec<(&'static str, Vec<Vec<f64>>)> {
    crate::process::at_each_simd_level(test, compute)
}

/// The same with one, two and three threads.
pub fn with_each_thread_count(
    test: &str,
    compute: impl FnOnce() -> Vec<Vec<f64>>,
) -> Vec<(&'static str, Vec<Vec<f64>>)> {
    crate::process::with_each_thread_count(&api::LIBRARY, test, compute)
}
