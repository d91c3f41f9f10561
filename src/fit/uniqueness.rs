//! The condition of Schoenberg and Whitney: a least-squares spline is unique if each of its
//! B-splines can be given a point of its own inside its support.

use super::{Ends, gallop};
use crate::Real;
use crate::spline::Knots;

const NO_BLUR: (f64, f64) = (0.0, 0.0);

/// The index of a B-spline that is left without a point, if there is one. `x` must be sorted, and
/// the knots of the domain strictly increasing. Equal points count as different ones.
pub fn unsupported_basis_function<R: Real>(x: &[R], knots: Knots<R>, ends: Ends) -> Option<usize> {
    if ends == Ends::Periodic {
        return unsupported_in_period(x, knots);
    }
    // The end points go to the end B-splines, for which the ends of the support count as inside.
    let (last_point, last) = (x.len() - 1, knots.coefficient_count() - 1);
    if x[0].widen() >= knots.at(knots.order()) {
        return Some(0);
    }
    if x[last_point].widen() <= knots.at(last) {
        return Some(last);
    }
    let (start, end) = ends.pinned_derivatives();
    assign(knots, NO_BLUR, 1 + start..last - end, 1..last_point, |i| {
        x[i].widen()
    })
    .err()
}

/// Whether the condition holds for B-splines convolved with a response on the interval `reach`. It is
/// then necessary, but no longer enough.
pub fn is_supported_after_blur(x: &[f64], knots: Knots, reach: (f64, f64)) -> bool {
    assign(
        knots,
        reach,
        0..knots.coefficient_count(),
        0..x.len(),
        |i| x[i],
    )
    .is_ok()
}

/// As [`unsupported_basis_function`], for any knots and for strictly increasing points of the domain.
/// A point on the edge of a support counts if the B-spline jumps there and takes its inner value.
pub fn unsupported_on_any_knots(x: &[f64], knots: Knots) -> Option<usize> {
    let (end, mut next) = (knots.domain().1, 0);
    (0..knots.coefficient_count()).find(|&function| {
        let support = &knots.values()[function..=function + knots.order()];
        let (left, right) = (support[0], support[knots.order()]);
        let has_left = left == support[knots.degree()] && left < end;
        let has_right = right == support[1] && right == end;
        let point = gallop(next, x.len(), |i| {
            x[i] < left || (x[i] == left && !has_left)
        });
        next = point + 1;
        !x.get(point)
            .is_some_and(|&x| x < right || (x == right && has_right))
    })
}

/// Gives each function the first unused point inside its support. Returns the next unused point, or
/// a function that gets none.
#[inline(always)]
fn assign<R: Real>(
    knots: Knots<R>,
    reach: (f64, f64),
    functions: std::ops::Range<usize>,
    mut points: std::ops::Range<usize>,
    x: impl Fn(usize) -> f64,
) -> Result<usize, usize> {
    for function in functions {
        let (left, right) = (
            knots.at(function) + reach.0,
            knots.at(function + knots.order()) + reach.1,
        );
        let point = gallop(points.start, points.end, |i| x(i) <= left);
        if point >= points.end || x(point) >= right {
            return Err(function);
        }
        points.start = point + 1;
    }
    Ok(points.start)
}

/// The points must come from one period of the repeated data, which may start anywhere.
fn unsupported_in_period<R: Real>(x: &[R], knots: Knots<R>) -> Option<usize> {
    let count = x.len() - 1;
    let (start, end) = knots.domain();
    let period = R::rounded(end - start);
    let repeated = |i: usize| {
        if i <= count {
            x[i].widen()
        } else {
            R::rounded(x[i - count].widen() + period)
        }
    };
    let mut first = 1;
    while first <= count {
        match assign(knots, NO_BLUR, knots.spans(), first..2 * count, repeated) {
            // Starting later only moves each choice to the right.
            Err(function) => return Some(function),
            Ok(next) if next <= first + count => return None,
            Ok(next) => first = next - count,
        }
    }
    Some(knots.coefficient_count() - 1)
}
