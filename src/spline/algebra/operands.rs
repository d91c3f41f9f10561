//! What two splines must have in common to be combined, and the knots and modes of the result.

use super::gram::common_domain;
use super::refinement::{clamped, merged_breaks};
use crate::Result;
use crate::error::invalid;
use crate::spline::{Axis, Knots, MAX_DEGREE, Outside, Spline};

/// Checks that two splines can be combined, and returns the number of components of the result.
pub(super) fn common_components(a: &Spline, b: &Spline) -> Result<usize> {
    let (fewer, more) = (
        a.components().min(b.components()),
        a.components().max(b.components()),
    );
    if a.dimension() != b.dimension() || (fewer != 1 && fewer != more) {
        invalid!(
            "splines of {} and {} variables with {} and {} components do not go together",
            a.dimension(),
            b.dimension(),
            a.components(),
            b.components()
        );
    }
    Ok(more)
}

pub(super) fn checked_common_domain(index: usize, a: &Axis, b: &Axis) -> Result<(f64, f64)> {
    let (start, end) = common_domain(a.knots(), b.knots());
    if start >= end {
        invalid!(
            "on axis {index} the domains {:?} and {:?} do not overlap",
            a.domain(),
            b.domain()
        );
    }
    Ok((start, end))
}

/// The mode of a result is that of both operands, where it then describes the same function.
pub(super) fn common_mode(a: &Axis, b: &Axis, is_product: bool) -> Outside {
    let carries_over = a.domain() == b.domain() || (is_product && a.outside() == Outside::Zero);
    if a.outside() == b.outside() && carries_over {
        a.outside()
    } else {
        Outside::Error
    }
}

/// The clamped knots of a degree that keep the continuity of both bases at each of their knots.
pub(super) fn common_knots(
    factors: [Knots; 2],
    degree: usize,
    domain: (f64, f64),
) -> Result<Vec<f64>> {
    if degree > MAX_DEGREE {
        invalid!("the result's degree, {degree}, would be above {MAX_DEGREE}");
    }
    let needed = |count: usize, factor: Knots| {
        if count == 0 {
            0
        } else {
            count + degree - factor.degree()
        }
    };
    let breaks = merged_breaks(factors[0], factors[1], domain)
        .map(|(knot, [x, y])| (knot, needed(x, factors[0]).max(needed(y, factors[1]))));
    clamped(degree + 1, domain, breaks)
}
