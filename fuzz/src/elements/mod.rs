//! Finite elements. A family makes a space; what is then done with problems, solvers and fields is the same for all.

mod callbacks;
mod fields;
pub mod grids;
pub mod meshes;
mod problems;
mod solvers;
mod weighted;

use crate::api::*;
use crate::arguments::Spoilt;
use crate::calls::Handle;
use crate::data::Interval;
use crate::objects::use_matrix;
use crate::source::Source;

type Space = Handle<kw_space>;
type Field = Handle<kw_field>;
type Problem = Handle<kw_problem>;

/// A space, and what a user would know about it.
struct Setting {
    space: Space,
    /// A box that holds the domain, more or less.
    domain: Vec<Interval>,
    equations: &'static [i32],
    /// The settings that its solvers heed.
    options: &'static [i32],
}

/// As a rule the unit interval, on which the callbacks make most sense.
fn extent(s: &mut Source) -> Interval {
    if s.one_in(4) {
        s.interval()
    } else {
        (0.0, 1.0)
    }
}

fn corners(s: &mut Source, domain: &[Interval]) -> [Vec<f64>; 2] {
    let (lower, upper): (Vec<_>, Vec<_>) = domain.iter().copied().unzip();
    [lower.spoilt(s), upper.spoilt(s)]
}

/// The corners of a polygon in a square: regular, or like a star.
fn polygon(s: &mut Source, count: usize, side: Interval) -> Vec<f64> {
    let (dent, phase, turn) = (
        s.pick(&[0.0, 0.0, 0.1, 0.6]),
        s.pick(&[0.0, 0.5, 0.123]),
        s.pick(&[1.0, 1.0, -1.0]),
    );
    let corner = |i: usize| {
        let angle = turn * std::f64::consts::TAU * (i as f64 + phase) / count as f64;
        [angle.cos(), angle.sin()]
            .map(|x| crate::data::between(side, 0.5 + 0.5 * x * (1.0 - dent * (i % 2) as f64)))
    };
    (0..count).flat_map(corner).collect::<Vec<_>>().spoilt(s)
}
