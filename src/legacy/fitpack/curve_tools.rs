//! Knot insertion, integrals and zeros: `insert`, `splint`, `fourco` and `sproot`.

use std::cell::Cell;
use std::ops::Range;

use super::curve_values::checked_knots;
use super::knot_checks::{inner_knots_in_order, outer_knots_in_order};
use crate::Real;
use crate::legacy::checks;
use crate::legacy::table::{Fourco, Insert, Splint, Sproot};
use crate::legacy::{Failure, Integer, Status, refuse};
use crate::simd::{last_passing, scan};
use crate::spline::refine::{SharedSpline, insert_knot};
use crate::spline::{Beyond, Curve, Knots, MAX_DEGREE};

#[inline(always)]
pub fn insert<R: Real, I: Integer>(call: Insert<R, I>) -> Status {
    let Insert { t, x, .. } = call;
    let degree = checks::count_within("k", call.k, 0..=MAX_DEGREE as i64)?;
    let n = checks::at_least("n", call.n, 2 * call.k + 2)?;
    checks::at_least("nest", call.nest, call.n.saturating_add(1))?;
    let (start, end) = (t[degree].get(), t[n - degree - 1].get());
    if x.widen().is_nan() || x < start || x > end {
        refuse!("x = {x:?} is outside {start:?}..{end:?}");
    }
    // At the end of the domain, the span is the last one that is not empty.
    let limit = if x < end {
        x.widen()
    } else {
        end.widen().next_down()
    };
    let is_before = |knot: &Cell<R>| knot.get().widen() <= limit;
    let span = degree + last_passing(&t[degree..n - degree - 1], is_before);
    if t[span].get() >= t[span + 1].get() {
        refuse!(
            "x = {x:?} is in the empty interval that starts at t({})",
            span + 1
        );
    }
    let (changes_start, changes_end) = (span < 2 * degree, span + 1 >= n - 2 * degree);
    let is_periodic = call.iopt != 0;
    if is_periodic && changes_start && changes_end {
        refuse!("x = {x:?} is within k knots of both ends of the period");
    }

    let (knots, coefficients) = (&call.tt[..n + 1], &call.cc[..n - degree]);
    let old = SharedSpline {
        knots: t,
        coefficients: call.c,
    };
    insert_knot(
        old,
        span,
        x,
        SharedSpline {
            knots,
            coefficients,
        },
    );
    *call.nn = I::of(n + 1);

    if is_periodic && (changes_start || changes_end) {
        let (last, intervals) = (n - degree, n - 2 * degree);
        let period = R::rounded(end.widen() - start.widen());
        for j in 0..degree {
            if changes_end {
                coefficients[j].set(coefficients[j + intervals].get());
                knots[degree - 1 - j].set(R::narrow(knots[last - 1 - j].get().widen() - period));
            } else {
                coefficients[j + intervals].set(coefficients[j].get());
                knots[last + 1 + j].set(R::narrow(knots[degree + 1 + j].get().widen() + period));
            }
        }
    }
    Ok(0)
}

#[inline(always)]
pub fn splint<R: Real, I>(call: Splint<R, I>) -> Result<R, Failure> {
    let Splint { c, a, b, wrk, .. } = call;
    let knots = checked_knots(call.t, call.n, call.k)?;
    checks::a_number("a", a)?;
    checks::a_number("b", b)?;
    let met = basis_integrals(knots, a, b, wrk);
    Ok(R::narrow(scan::dot(&c[met.clone()], &wrk[met])))
}

/// Writes the integral of each B-spline, and returns the range of those that can be non-zero.
#[inline(never)]
pub fn basis_integrals<R: Real>(
    knots: Knots<R>,
    from: R,
    to: R,
    integrals: &mut [R],
) -> Range<usize> {
    let met = knots.basis_integrals(
        from.widen(),
        to.widen(),
        Beyond::Clamp,
        |index, integral| integrals[index] = R::narrow(integral),
    );
    let met = met.start..met.end.max(met.start);
    integrals[..met.start].fill(R::narrow(0.0));
    integrals[met.end..].fill(R::narrow(0.0));
    met
}

/// A cubic on simple interior knots.
fn checked_cubic<'a, R: Real>(t: &'a [R], c: &'a [R]) -> Result<Curve<'a, R>, Failure> {
    outer_knots_in_order("t", t, 3)?;
    inner_knots_in_order("t", t, 3)?;
    checks::finite("c", c)?;
    Ok(Curve::new(Knots::new(t, 3)?, c)?)
}

pub fn fourco<R: Real, I>(call: Fourco<R, I>) -> Status {
    let Fourco {
        ress,
        resc,
        wrk1,
        wrk2,
        ..
    } = call;
    checks::at_least("n", call.n, 10)?;
    checked_cubic(call.t, call.c)?.fourier_integrals(
        call.alfa,
        |i, integral| (ress[i], resc[i]) = (R::narrow(integral.sin), R::narrow(integral.cos)),
        |j, integral| (wrk1[j], wrk2[j]) = (R::narrow(integral.sin), R::narrow(integral.cos)),
    );
    Ok(0)
}

pub fn sproot<R: Real, I: Integer>(call: Sproot<R, I>) -> Status {
    let Sproot { zero, mest, .. } = call;
    checks::at_least("n", call.n, 8)?;
    checks::at_least("mest", mest, 0)?;
    let mut count = 0;
    checked_cubic(call.t, call.c)?.for_each_root(|root| {
        if let Some(slot) = zero.get_mut(count) {
            *slot = R::narrow(root);
        }
        count += 1;
    });
    *call.m = I::of(count.min(zero.len()));
    if count > zero.len() {
        return Err(Failure::with_code(
            1,
            format_args!("mest = {mest} is too small: there are {count} zeros"),
        ));
    }
    Ok(0)
}
