//! Knot insertion.

use std::cell::Cell;

use crate::Real;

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
#[inline]
pub fn insert_knot<R: Real>(old: SharedSpline<R>, span: usize, x: R, new: SharedSpline<R>) {
    let degree = old.knots.len() - old.coefficients.len() - 1;
    let read = |cell: &Cell<R>| cell.get().widen();

    // Working from the right leaves each old value in place until its last use.
    copy_from_right(&old.coefficients[span..], &new.coefficients[span + 1..]);
    for i in (span + 1 - degree..span + 1).rev() {
        let (left, right) = (read(&old.knots[i]), read(&old.knots[i + degree]));
        let fraction = (x.widen() - left) / (right - left);
        let (before, this) = (read(&old.coefficients[i - 1]), read(&old.coefficients[i]));
        new.coefficients[i].set(R::narrow(fraction * this + (1.0 - fraction) * before));
    }
    copy_from_right(&old.coefficients[..span + 1 - degree], new.coefficients);

    copy_from_right(&old.knots[span + 1..], &new.knots[span + 2..]);
    new.knots[span + 1].set(x);
    copy_from_right(&old.knots[..span + 1], new.knots);
}

#[inline(always)]
fn copy_from_right<R: Copy>(source: &[Cell<R>], target: &[Cell<R>]) {
    if std::ptr::eq(source.as_ptr(), target.as_ptr()) {
        return;
    }
    // Reading a group before writing it lets the compiler use vectors despite the overlap.
    let (source_head, source_groups) = source.as_rchunks::<4>();
    let (target_head, target_groups) = target[..source.len()].as_rchunks::<4>();
    for (source, target) in source_groups.iter().zip(target_groups).rev() {
        let values = source.each_ref().map(Cell::get);
        target
            .iter()
            .zip(values)
            .for_each(|(cell, value)| cell.set(value));
    }
    for (source, target) in source_head.iter().zip(target_head).rev() {
        target.set(source.get());
    }
}
