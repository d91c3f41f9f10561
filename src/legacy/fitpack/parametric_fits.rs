//! Fits of curves in several dimensions: `parcur`, `clocur` and `concur`.

use super::curve_fit::{Arrays, MAX_COMPONENTS, Problem, check_mode, split_workspace};
use super::verdict;
use crate::Real;
use crate::fit::automatic::Start;
use crate::fit::{Ends, Samples};
use crate::legacy::checks::{self, Check, Ties};
use crate::legacy::table::{Clocur, Concur, Parcur, clocur_lwrk, concur_lwrk, parcur_lwrk};
use crate::legacy::{Dialect, Failure, Integer, Status, refuse};
use crate::spline::{bernstein, with_order};

/// The most Bernstein coefficients that `concur`'s polynomial has.
const MAX_ORDER: usize = 6;

/// Checks the sizes that depend on `idim`, and returns it with the lengths of `x` and `c` in use.
fn check_sizes(
    idim: i64,
    (m, mx): (i64, i64),
    (nest, nc): (i64, i64),
) -> Result<[usize; 3], Failure> {
    let components = checks::count_within("idim", idim, 1..=MAX_COMPONENTS as i64)?;
    checks::at_least("mx", mx, m.saturating_mul(idim))?;
    checks::at_least("nc", nc, nest.saturating_mul(idim))?;
    Ok([
        components,
        m as usize * components,
        nest as usize * components,
    ])
}

/// Sets `u` to the fraction of the polygon's length up to each point. Knots are copies of `u`, so
/// every operation is rounded as FITPACK rounds it.
fn chord_parameter<R: Real>(points: &[R], components: usize, u: &mut [R]) -> Check {
    let mut length = 0.0;
    u[0] = R::narrow(0.0);
    let pairs = points
        .chunks_exact(components)
        .zip(points[components..].chunks_exact(components));
    for (slot, (from, to)) in u[1..].iter_mut().zip(pairs) {
        let squares = from
            .iter()
            .zip(to)
            .map(|(a, b)| R::rounded(R::rounded(b.widen() - a.widen()).powi(2)));
        let square = squares.fold(0.0, |sum, square| R::rounded(sum + square));
        length = R::rounded(length + R::rounded(square.sqrt()));
        *slot = R::narrow(length);
    }
    if !(length > 0.0 && length.is_finite()) {
        refuse!(
            "the polygon through the points of x has length {length:?}, so it gives no parameter"
        );
    }
    u.iter_mut()
        .for_each(|slot| *slot = R::narrow(slot.widen() / length));
    Ok(())
}

/// Checks the parameter and the weights. The domain is the parameter's range.
fn problem<'a, R: Real>(
    (dialect, iopt): (Dialect, i64),
    samples: Samples<'a, R>,
    degree: usize,
    ends: Ends,
    s: R,
) -> Result<Problem<'a, R>, Failure> {
    let u = samples.x;
    checks::ascending("u", u, Ties::Refused)?;
    checks::positive("w", samples.weights)?;
    Ok(Problem {
        iopt,
        abscissa: "u",
        samples,
        degree,
        ends,
        domain: (u[0].widen(), u[u.len() - 1].widen()),
        s,
        rules: verdict::rules::<R>(dialect),
        knot_check: Some(dialect),
        restart: Start::Resumed,
    })
}

pub fn parcur<R: Real, I: Integer>(call: Parcur<R, I>) -> Status {
    let Parcur {
        dialect,
        iopt,
        m,
        u,
        ub,
        ue,
        k,
        nest,
        n,
        t,
        fp,
        ..
    } = call;
    let degree = check_mode(iopt, k, nest)?;
    checks::within("ipar", call.ipar, 0..=1)?;
    checks::at_least("m", m, k + 1)?;
    let [components, x_len, c_len] = check_sizes(call.idim, (m, call.mx), (nest, call.nc))?;
    let needed = parcur_lwrk(call.idim, m, k, nest);
    checks::at_least("lwrk", call.lwrk, needed)?;
    let points = &call.x[..x_len];
    checks::finite("x", points)?;
    checks::finite("w", call.w)?;
    if call.ipar == 0 && iopt <= 0 {
        chord_parameter(points, components, u)?;
        (*ub, *ue) = (R::narrow(0.0), R::narrow(1.0));
    }

    let samples = Samples {
        x: u,
        y: points,
        weights: call.w,
        components,
    };
    let mut problem = problem((dialect, iopt), samples, degree, Ends::FREE, call.s)?;
    problem.domain = checks::enclosing(("ub", *ub), ("ue", *ue), ("u", u))?;
    let (sums, scratch) = split_workspace(call.wrk, nest, needed);
    problem.fit(
        Arrays {
            n,
            t,
            c: &mut call.c[..c_len],
            fp,
            sums,
            counts: call.iwrk,
            clears_c: true,
        },
        scratch,
    )
}

pub fn clocur<R: Real, I: Integer>(call: Clocur<R, I>) -> Status {
    let Clocur {
        dialect,
        iopt,
        m,
        u,
        k,
        nest,
        n,
        t,
        fp,
        ..
    } = call;
    let degree = check_mode(iopt, k, nest)?;
    checks::within("ipar", call.ipar, 0..=1)?;
    checks::at_least("m", m, 2)?;
    let [components, x_len, c_len] = check_sizes(call.idim, (m, call.mx), (nest, call.nc))?;
    let needed = clocur_lwrk(call.idim, m, k, nest);
    checks::at_least("lwrk", call.lwrk, needed)?;
    let points = &call.x[..x_len];
    checks::finite("x", points)?;
    checks::finite("w", call.w)?;
    if let Some((first, last)) = (0..components)
        .zip(x_len - components..)
        .find(|&(i, j)| points[i] != points[j])
    {
        let (start, end) = (points[first], points[last]);
        refuse!(
            "the curve is not closed: x({}) = {end:?} differs from x({}) = {start:?}",
            last + 1,
            first + 1
        );
    }
    if call.ipar == 0 && iopt <= 0 {
        chord_parameter(points, components, u)?;
    }

    let samples = Samples {
        x: u,
        y: points,
        weights: call.w,
        components,
    };
    let problem = problem((dialect, iopt), samples, degree, Ends::Periodic, call.s)?;
    let (sums, scratch) = split_workspace(call.wrk, nest, needed);
    problem.fit(
        Arrays {
            n,
            t,
            c: &mut call.c[..c_len],
            fp,
            sums,
            counts: call.iwrk,
            clears_c: true,
        },
        scratch,
    )
}

/// Fits the data less a polynomial that meets the end conditions, then adds the polynomial back.
pub fn concur<R: Real, I: Integer>(call: Concur<R, I>) -> Status {
    let Concur {
        iopt,
        idim,
        m,
        u,
        ib,
        ie,
        k,
        nest,
        n,
        t,
        cp,
        fp,
        ..
    } = call;
    let degree = check_mode(iopt, k, nest)?;
    if degree % 2 == 0 {
        refuse!("k = {k} must be odd");
    }
    let start = checks::count_within("ib", ib, 0..=(k + 1) / 2)?;
    let end = checks::count_within("ie", ie, 0..=(k + 1) / 2)?;
    checks::at_least("m", m, k + 3 - ib.max(1) - ie.max(1))?;
    let [components, x_len, c_len] = check_sizes(idim, (m, call.mx), (nest, call.nc))?;
    checks::at_least("nb", call.nb, idim * ib)?;
    checks::at_least("ne", call.ne, idim * ie)?;
    checks::at_least("np", call.np, 2 * (k + 1) * idim)?;
    let needed = concur_lwrk(idim, m, k, nest);
    checks::at_least("lwrk", call.lwrk, needed)?;

    // The knot check reports 10 here even in SciPy, and even with free ends.
    let samples = Samples {
        x: u,
        y: &[],
        weights: call.w,
        components,
    };
    let problem = problem(
        (call.dialect, iopt),
        samples,
        degree,
        Ends::Pinned { start, end },
        call.s,
    )?;
    let problem = Problem {
        knot_check: Some(Dialect::Netlib),
        ..problem
    };
    let conditions = [&call.db[..components * start], &call.de[..components * end]];
    if iopt <= 0 {
        checks::finite("x", &call.x[..x_len])?;
        checks::finite("db", conditions[0])?;
        checks::finite("de", conditions[1])?;
    }
    problem.check_request(*n, t)?;

    let (order, (low, high), remainder) = (degree + 1, problem.domain, &mut call.xx[..x_len]);
    if iopt <= 0 {
        for (component, stored) in cp.chunks_mut(2 * order).take(components).enumerate() {
            let derivatives =
                conditions.map(|values| values.iter().skip(component).step_by(components));
            R::store(
                stored,
                &end_polynomial(degree, high - low, derivatives)[..order],
            );
            let values = call.x[component..].iter().step_by(components);
            let slots = remainder[component..].iter_mut().step_by(components);
            with_order!(order, N => subtract::<R, N>(stored, u, values.zip(slots)), else unreachable!());
        }
    }
    checks::finite("xx", remainder)?;

    let problem = Problem {
        samples: Samples {
            y: remainder,
            ..samples
        },
        ..problem
    };
    let (sums, scratch) = split_workspace(call.wrk, nest, needed);
    let c = &mut call.c[..c_len];
    let status = problem.fit(
        Arrays {
            n,
            t,
            c,
            fp,
            sums,
            counts: call.iwrk,
            clears_c: true,
        },
        scratch,
    );
    if status
        .as_ref()
        .is_err_and(|failure| failure.code().is_none())
    {
        return status;
    }
    let knots = &t[..n.get() as usize];
    for (coefficients, stored) in c
        .chunks_mut(knots.len())
        .zip(cp.chunks(2 * order))
        .take(components)
    {
        with_order!(order, N => add::<R, N>(stored, knots, coefficients), else unreachable!());
    }
    status
}

/// The Bernstein coefficients, on an interval of this length, of the polynomial that has the given
/// derivatives at each end and zeros for its other coefficients.
fn end_polynomial<'a, R: Real>(
    degree: usize,
    length: f64,
    derivatives: [impl Iterator<Item = &'a R>; 2],
) -> [f64; MAX_ORDER] {
    let mut piece = [0.0; MAX_ORDER];
    for (derivatives, step) in derivatives.into_iter().zip([length, -length]) {
        // Derivative `l` fixes the `l`-th difference, and summing differences gives the next value.
        let (mut differences, mut scale) = ([0.0; MAX_ORDER], 1.0);
        for (l, derivative) in derivatives.enumerate() {
            differences[l] = derivative.widen() * scale;
            (0..l)
                .rev()
                .for_each(|i| differences[i] += differences[i + 1]);
            piece[if step > 0.0 { l } else { degree - l }] = differences[0];
            scale *= step / (degree - l) as f64;
        }
    }
    piece
}

/// For each `u`, stores the value less the polynomial.
fn subtract<'a, R: Real, const N: usize>(
    piece: &[R],
    u: &[R],
    values: impl Iterator<Item = (&'a R, &'a mut R)>,
) {
    let binomials = bernstein::binomials::<N>(N);
    let scaled: [f64; N] = std::array::from_fn(|i| piece[i].widen() * binomials[i]);
    let (low, high) = (u[0].widen(), u[u.len() - 1].widen());
    let scale = (high - low).recip();
    for (u, (value, slot)) in u.iter().zip(values) {
        let polynomial = bernstein::evaluate(
            &scaled,
            (u.widen() - low) * scale,
            (high - u.widen()) * scale,
        );
        *slot = R::narrow(value.widen() - polynomial);
    }
}

/// Adds the polynomial to a spline on clamped knots.
fn add<R: Real, const N: usize>(piece: &[R], knots: &[R], coefficients: &mut [R]) {
    let piece: [f64; N] = std::array::from_fn(|i| piece[i].widen());
    let (low, high) = (knots[0].widen(), knots[knots.len() - 1].widen());
    for (coefficient, support) in coefficients.iter_mut().zip(knots.windows(N + 1)) {
        let fractions = support[1..N]
            .iter()
            .map(|knot| (knot.widen() - low) / (high - low));
        *coefficient =
            R::narrow(coefficient.widen() + bernstein::blossom(&mut { piece }, fractions));
    }
}
