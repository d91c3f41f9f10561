//! Values and derivatives: `splev`, `splder`, `curev`, `spalde` and `cualde`.

use crate::Real;
use crate::legacy::checks::{self, Check};
use crate::legacy::table::{Cualde, Curev, Spalde, Splder, Splev};
use crate::legacy::{Dialect, Failure, Status, refuse};
use crate::simd::{dispatch, scan};
use crate::spline::{Beyond, Curve, Knots, MAX_DEGREE, calculus};

/// SciPy's `e`, for points outside the domain. Any other value extrapolates.
const ZERO: i64 = 1;
const STOP: i64 = 2;
const CLAMP: i64 = 3;

/// Checks what can be checked in constant time.
#[inline(always)]
pub fn named_knots<'a, R: Real>(
    [t_name, n_name, k_name]: [&str; 3],
    t: &'a [R],
    n: i64,
    k: i64,
) -> Result<Knots<'a, R>, Failure> {
    let degree = checks::count_within(k_name, k, 0..=MAX_DEGREE as i64)?;
    checks::at_least(n_name, n, 2 * k + 2)?;
    let knots = Knots::new(t, degree)?;
    let (start, end) = knots.domain();
    if start < end {
        Ok(knots)
    } else {
        Err(no_domain(t_name, t, degree))
    }
}

#[inline(always)]
pub fn checked_knots<R: Real>(t: &[R], n: i64, k: i64) -> Result<Knots<'_, R>, Failure> {
    named_knots(["t", "n", "k"], t, n, k)
}

#[cold]
fn no_domain<R: Real>(name: &str, t: &[R], degree: usize) -> Failure {
    let last = t.len() - degree - 1;
    let (start, end) = (t[degree], t[last]);
    Failure::refusal(format_args!(
        "{name}({}) = {end:?} is not above {name}({}) = {start:?}",
        last + 1,
        degree + 1
    ))
}

#[inline(always)]
pub fn splev<R: Real, I>(call: Splev<R, I>) -> Status {
    let Splev {
        dialect, x, y, e, ..
    } = call;
    let curve = Curve::new(checked_knots(call.t, call.n, call.k)?, call.c)?;
    if let ([x], [y]) = (x, &mut *y) {
        let (start, end) = curve.knots().domain();
        // The dialects and modes differ only from the ends outwards.
        if dialect == Dialect::Netlib || x.widen().is_nan() || (start..end).contains(&x.widen()) {
            *y = R::narrow(curve.value(x.widen(), Beyond::Clamp));
            return Ok(0);
        }
    }
    splev_in_general(dialect, curve, x, e, y)
}

#[inline(never)]
fn splev_in_general<R: Real>(
    dialect: Dialect,
    curve: Curve<R>,
    x: &[R],
    e: i64,
    y: &mut [R],
) -> Status {
    check_points(dialect, "x", x)?;
    evaluate(dialect, curve, x, e, y)
}

pub fn splder<R: Real, I>(call: Splder<R, I>) -> Status {
    let Splder {
        dialect, x, wrk, ..
    } = call;
    let knots = checked_knots(call.t, call.n, call.k)?;
    let order = checks::count_within("nu", call.nu, 0..=call.k)?;
    check_points(dialect, "x", x)?;

    wrk.copy_from_slice(call.c);
    dispatch!(|_| for taken in 0..order {
        calculus::differentiate(knots.of_derivative(taken), wrk, 1);
    });
    // Here SciPy extrapolates when asked to clamp.
    let e = if dialect.is_scipy_fork() && call.e == CLAMP {
        0
    } else {
        call.e
    };
    evaluate(
        dialect,
        Curve::new(knots.of_derivative(order), wrk)?,
        x,
        e,
        call.y,
    )
}

pub fn curev<R: Real, I>(call: Curev<R, I>) -> Status {
    let components = checks::at_least("idim", call.idim, 1)?;
    let knots = checked_knots(call.t, call.n, call.k)?;
    check_points(Dialect::Netlib, "u", call.u)?;
    checks::at_least("mx", call.mx, call.m.saturating_mul(call.idim))?;
    let curve = Curve::with_components(knots, call.c, components, call.t.len())?;
    evaluate(
        call.dialect,
        curve,
        call.u,
        CLAMP,
        &mut call.x[..components * call.u.len()],
    )
}

fn check_points<R: Real>(dialect: Dialect, name: &str, points: &[R]) -> Check {
    if points.is_empty() {
        refuse!("m must be at least 1");
    }
    if dialect.is_scipy_fork() {
        Ok(())
    } else {
        checks::sorted_points(name, points)
    }
}

fn evaluate<R: Real>(dialect: Dialect, curve: Curve<R>, x: &[R], e: i64, y: &mut [R]) -> Status {
    let (start, end) = curve.knots().domain();
    let is_outside = move |x: f64| (x < start) | (x > end);
    let stop = if e == STOP {
        scan::position(x, is_outside)
    } else {
        None
    };
    let points = &x[..stop.unwrap_or(x.len())];

    let beyond = if matches!(e, ZERO | CLAMP) {
        Beyond::Clamp
    } else {
        Beyond::Extrapolate
    };
    curve.evaluate(points, beyond, y);
    if dialect.is_scipy_fork() {
        use_empty_end_spans(curve, points, beyond, y);
    }
    if e == ZERO {
        for (x, y) in x.iter().zip(y) {
            *y = if is_outside(x.widen()) {
                R::narrow(0.0)
            } else {
                *y
            };
        }
    }
    match stop {
        Some(i) => Err(Failure::with_code(
            1,
            format_args!("x({}) = {:?} is outside {start:?}..{end:?}", i + 1, x[i]),
        )),
        None => Ok(0),
    }
}

/// SciPy evaluates on an end span even if it is empty, where its B-splines of positive degree are 0.
fn use_empty_end_spans<R: Real>(curve: Curve<R>, points: &[R], beyond: Beyond, values: &mut [R]) {
    let knots = curve.knots();
    if !knots.is_empty_span(knots.spans().start) && !knots.is_empty_span(knots.spans().end - 1) {
        return;
    }
    let (start, components) = (knots.domain().0, curve.components());
    for (x, point) in points
        .iter()
        .zip(values.chunks_exact_mut(components))
        .filter(|(x, _)| !x.widen().is_nan())
    {
        let span = knots.raw_span(if beyond == Beyond::Clamp {
            x.widen().max(start)
        } else {
            x.widen()
        });
        for (component, value) in point
            .iter_mut()
            .enumerate()
            .filter(|_| knots.is_empty_span(span))
        {
            *value = if knots.degree() == 0 {
                curve.coefficients(component)[span]
            } else {
                R::narrow(0.0)
            };
        }
    }
}

#[inline(always)]
pub fn spalde<R: Real, I>(call: Spalde<R, I>) -> Status {
    checks::within("k1", call.k1, 1..=MAX_DEGREE as i64 + 1)?;
    let curve = Curve::new(checked_knots(call.t, call.n, call.k1 - 1)?, call.c)?;
    all_derivatives(curve, ("x", call.x), call.d)
}

#[inline(always)]
pub fn cualde<R: Real, I>(call: Cualde<R, I>) -> Status {
    let components = checks::at_least("idim", call.idim, 1)?;
    checks::within("k1", call.k1, 1..=MAX_DEGREE as i64 + 1)?;
    let knots = checked_knots(call.t, call.n, call.k1 - 1)?;
    checks::at_least("nd", call.nd, call.k1.saturating_mul(call.idim))?;
    let curve = Curve::with_components(knots, call.c, components, call.t.len())?;
    all_derivatives(
        curve,
        ("u", call.u),
        &mut call.d[..components * knots.order()],
    )
}

#[inline(never)]
fn all_derivatives<R: Real>(
    curve: Curve<R>,
    (name, x): (&str, R),
    derivatives: &mut [R],
) -> Status {
    if x.widen().is_nan() {
        derivatives.fill(x);
        return Ok(0);
    }
    let span = span_inside(curve.knots(), name, x)?;
    if curve.knots().is_empty_span(span) {
        refuse!(
            "{name} = {x:?} is in the empty interval that starts at t({})",
            span + 1
        );
    }
    curve.all_derivatives(span, x.widen(), derivatives);
    Ok(0)
}

#[inline(always)]
fn span_inside<R: Real>(knots: Knots<R>, name: &str, x: R) -> Result<usize, Failure> {
    let (start, end) = knots.domain();
    if x.widen() < start || x.widen() > end {
        refuse!("{name} = {x:?} is outside {start:?}..{end:?}");
    }
    Ok(knots.raw_span(x.widen()))
}
