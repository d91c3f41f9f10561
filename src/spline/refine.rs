//! Knot insertion.

use std::cell::Cell;

use crate::Real;
use crate::simd::copy_cells;

/// The knots and coefficients of a spline, in memory that another spline may share.
#[derive(Clone, Copy)]
pub struct SharedSpline<'a, R> {
    /// The knots.
    pub knots: &'a [Cell<R>],
    /// The coefficients.
    pub coefficients: &'a [Cell<R>],
}

/// Writes `old` with the knot `x` added after knot `span` to `new`, which has one more knot and one
/// more coefficient and may start at the same addresses (Boehm, "Inserting new knots into B-spline
/// curves"). `x` must lie in that span, and the span must not be empty.
#[inline(always)]
pub fn insert_knot<R: Real>(old: SharedSpline<R>, span: usize, x: R, new: SharedSpline<R>) {
    let degree = old.knots.len() - old.coefficients.len() - 1;
    let read = |cell: &Cell<R>| cell.get().widen();

    // Working from the right leaves each old value in place until its last use.
    let first = span + 1 - degree;
    copy_cells(&old.coefficients[span..], &new.coefficients[span + 1..]);
    let (knots, before) = (
        &old.knots[first..][..2 * degree],
        &old.coefficients[first - 1..][..degree + 1],
    );
    for (i, slot) in new.coefficients[first..][..degree].iter().enumerate().rev() {
        let (left, right) = (read(&knots[i]), read(&knots[i + degree]));
        let fraction = (x.widen() - left) / (right - left);
        slot.set(R::narrow(
            fraction * read(&before[i + 1]) + (1.0 - fraction) * read(&before[i]),
        ));
    }
    copy_cells(&old.knots[span + 1..], &new.knots[span + 2..]);
    new.knots[span + 1].set(x);
    for (old, new) in [
        (&old.coefficients[..first], new.coefficients),
        (&old.knots[..span + 1], new.knots),
    ] {
        if !std::ptr::eq(old.as_ptr(), new.as_ptr()) {
            copy_cells(old, new);
        }
    }
}
