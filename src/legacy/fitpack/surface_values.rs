//! Values and derivatives of surfaces at points.

use super::curve_values::named_knots;
use crate::Real;
use crate::legacy::checks::{self};
use crate::legacy::table::{self, Bispeu, Bispev, Evapol, Parder, Pardeu, Surev};
use crate::legacy::{Dialect, Failure, Status, refuse};
use crate::spline::{Knots, Surface};

#[inline(always)]
pub(super) fn checked_surface<'a, R: Real>(
    (tx, nx, kx): (&'a [R], i64, i64),
    (ty, ny, ky): (&'a [R], i64, i64),
    c: &'a [R],
) -> Result<Surface<'a, R>, Failure> {
    let knots = [
        named_knots(["tx", "nx", "kx"], tx, nx, kx)?,
        named_knots(["ty", "ny", "ky"], ty, ny, ky)?,
    ];
    Ok(Surface::new(knots, c)?)
}

#[inline(always)]
fn bicubic_knots<'a, R: Real>(
    (tu, nu): (&'a [R], i64),
    (tv, nv): (&'a [R], i64),
) -> Result<[Knots<'a, R>; 2], Failure> {
    Ok([
        named_knots(["tu", "nu", ""], tu, nu, 3)?,
        named_knots(["tv", "nv", ""], tv, nv, 3)?,
    ])
}

/// FITPACK refuses a derivative whose order is the degree.
pub(super) fn checked_orders<R: Real>(
    surface: &Surface<R>,
    nux: i64,
    nuy: i64,
) -> Result<[usize; 2], Failure> {
    let [kx, ky] = surface.knots().map(|knots| knots.degree() as i64);
    Ok([
        checks::count_within("nux", nux, 0..=kx - 1)?,
        checks::count_within("nuy", nuy, 0..=ky - 1)?,
    ])
}

#[inline(always)]
pub fn bispev<R: Real, I>(call: Bispev<R, I>) -> Status {
    let Bispev {
        dialect,
        kx,
        ky,
        x,
        mx,
        y,
        my,
        z,
        ..
    } = call;
    let surface = checked_surface((call.tx, call.nx, kx), (call.ty, call.ny, ky), call.c)?;
    checks::at_least("lwrk", call.lwrk, table::bispev_lwrk(mx, my, kx, ky))?;
    checks::at_least("kwrk", call.kwrk, table::bispev_kwrk(mx, my))?;
    if let ([x], [y], [z]) = (x, y, &mut *z) {
        *z = point(dialect, &surface, x.widen(), y.widen());
        return Ok(0);
    }
    grid(dialect, surface, [("x", x), ("y", y)], z)
}

pub fn parder<R: Real, I>(call: Parder<R, I>) -> Status {
    let Parder {
        nx,
        ny,
        kx,
        ky,
        nux,
        nuy,
        mx,
        my,
        ..
    } = call;
    let surface = checked_surface((call.tx, nx, kx), (call.ty, ny, ky), call.c)?;
    let surface = surface.derivative(checked_orders(&surface, nux, nuy)?)?;
    checks::at_least(
        "lwrk",
        call.lwrk,
        table::parder_lwrk(nx, ny, kx, ky, nux, nuy, mx, my),
    )?;
    checks::at_least("kwrk", call.kwrk, table::parder_kwrk(mx, my))?;
    grid(
        call.dialect,
        surface,
        [("x", call.x), ("y", call.y)],
        call.z,
    )
}

pub fn surev<R: Real, I>(call: Surev<R, I>) -> Status {
    let Surev {
        idim, u, mu, v, mv, ..
    } = call;
    let knots = bicubic_knots((call.tu, call.nu), (call.tv, call.nv))?;
    checks::at_least("idim", idim, 1)?;
    checks::at_least("lwrk", call.lwrk, table::surev_lwrk(mu, mv))?;
    checks::at_least("kwrk", call.kwrk, table::surev_kwrk(mu, mv))?;
    checks::at_least("mf", call.mf, mu.saturating_mul(mv).saturating_mul(idim))?;
    let components = call
        .c
        .chunks_exact(knots[0].coefficient_count() * knots[1].coefficient_count());
    for (index, coefficients) in components.enumerate() {
        let values = &mut call.f[index * u.len() * v.len()..];
        grid(
            call.dialect,
            Surface::new(knots, coefficients)?,
            [("u", u), ("v", v)],
            values,
        )?;
    }
    Ok(0)
}

#[inline(always)]
fn point<R: Real>(dialect: Dialect, surface: &Surface<R>, x: f64, y: f64) -> R {
    let is_zero =
        dialect.is_scipy_fork() && has_empty_end(surface) && is_on_empty_end(surface, [x, y]);
    R::narrow(if is_zero { 0.0 } else { surface.value(x, y) })
}

#[inline(never)]
fn grid<R: Real>(
    dialect: Dialect,
    surface: Surface<R>,
    axes: [(&str, &[R]); 2],
    z: &mut [R],
) -> Status {
    for (name, points) in axes {
        if points.is_empty() {
            refuse!("m{name} must be at least 1");
        }
        checks::sorted_points(name, points)?;
    }
    let [(_, x), (_, y)] = axes;
    surface.evaluate_grid(x, y, z);
    zero_empty_ends(
        dialect,
        &surface,
        x.iter().flat_map(|x| y.iter().map(move |y| (x, y))),
        z,
    );
    Ok(0)
}

pub fn bispeu<R: Real, I>(call: Bispeu<R, I>) -> Status {
    let surface = checked_surface(
        (call.tx, call.nx, call.kx),
        (call.ty, call.ny, call.ky),
        call.c,
    )?;
    checks::at_least("lwrk", call.lwrk, table::bispeu_lwrk(call.kx, call.ky))?;
    scattered(call.dialect, surface, call.m, call.x, call.y, call.z)
}

pub fn pardeu<R: Real, I>(call: Pardeu<R, I>) -> Status {
    let Pardeu {
        nx,
        ny,
        kx,
        ky,
        nux,
        nuy,
        m,
        ..
    } = call;
    let surface = checked_surface((call.tx, nx, kx), (call.ty, ny, ky), call.c)?;
    let surface = surface.derivative(checked_orders(&surface, nux, nuy)?)?;
    checks::at_least(
        "lwrk",
        call.lwrk,
        table::pardeu_lwrk(nx, ny, kx, ky, nux, nuy, m),
    )?;
    checks::at_least("kwrk", call.kwrk, table::pardeu_kwrk(m))?;
    scattered(call.dialect, surface, m, call.x, call.y, call.z)
}

fn scattered<R: Real>(
    dialect: Dialect,
    surface: Surface<R>,
    m: i64,
    x: &[R],
    y: &[R],
    z: &mut [R],
) -> Status {
    checks::at_least("m", m, 1)?;
    surface.evaluate_points(x, y, z);
    zero_empty_ends(dialect, &surface, x.iter().zip(y), z);
    Ok(0)
}

/// SciPy evaluates on a last span even if it is empty, where its B-splines are 0.
fn zero_empty_ends<'a, R: Real>(
    dialect: Dialect,
    surface: &Surface<R>,
    points: impl Iterator<Item = (&'a R, &'a R)>,
    z: &mut [R],
) {
    if dialect.is_scipy_fork() && has_empty_end(surface) {
        for (_, value) in points
            .zip(z)
            .filter(|((x, y), _)| is_on_empty_end(surface, [x.widen(), y.widen()]))
        {
            *value = R::narrow(0.0);
        }
    }
}

#[inline(always)]
fn has_empty_end<R: Real>(surface: &Surface<R>) -> bool {
    surface
        .knots()
        .iter()
        .any(|knots| knots.is_empty_span(knots.spans().end - 1))
}

#[cold]
fn is_on_empty_end<R: Real>(surface: &Surface<R>, point: [f64; 2]) -> bool {
    let is_on_end = |(knots, x): (Knots<R>, f64)| {
        knots.degree() > 0 && knots.is_empty_span(knots.raw_span(knots.clamp(x)))
    };
    !point.iter().any(|x| x.is_nan()) && surface.knots().into_iter().zip(point).any(is_on_end)
}

#[inline(always)]
pub fn evapol<R: Real, I>(call: Evapol<R, I>) -> Result<R, Failure> {
    let surface = Surface::new(
        bicubic_knots((call.tu, call.nu), (call.tv, call.nv))?,
        call.c,
    )?;
    Ok(polar_value(call.dialect, surface, call.rad, call.x, call.y))
}

#[inline(never)]
fn polar_value<R: Real>(
    dialect: Dialect,
    surface: Surface<R>,
    rad: &dyn Fn(R) -> R,
    x: R,
    y: R,
) -> R {
    if x.widen().is_nan() || y.widen().is_nan() {
        return R::narrow(f64::NAN);
    }
    let Some((distance, angle)) = polar_coordinates(x, y) else {
        return point(dialect, &surface, 0.0, 0.0);
    };
    let boundary = rad(angle).widen();
    if boundary.is_nan() {
        return R::narrow(boundary);
    }
    // The divisor is never zero, because the compiler may divide before it tests.
    let fraction = distance / boundary.max(distance);
    point(
        dialect,
        &surface,
        if boundary > 0.0 { fraction } else { 0.0 },
        angle.widen(),
    )
}

/// The distance and angle of a point other than the origin, rounded as FITPACK rounds them: whether
/// a point on the boundary is inside depends on it.
pub fn polar_coordinates<R: Real>(x: R, y: R) -> Option<(f64, R)> {
    let (x, y) = (x.widen(), y.widen());
    if x.abs().max(y.abs()) > if R::IS_SINGLE { 1e18 } else { 1e150 } {
        return Some(far_polar_coordinates(x, y));
    }
    let square = R::rounded(R::rounded(x * x) + R::rounded(y * y));
    (square > 0.0).then(|| (R::rounded(square.sqrt()), R::narrow(y.atan2(x))))
}

/// For a point whose squared distance would overflow.
#[cold]
#[inline(never)]
fn far_polar_coordinates<R: Real>(x: f64, y: f64) -> (f64, R) {
    let half_distance = (0.5 * x).hypot(0.5 * y);
    (
        2.0 * half_distance.min(0.5 * f64::MAX),
        R::narrow(y.atan2(x)),
    )
}
