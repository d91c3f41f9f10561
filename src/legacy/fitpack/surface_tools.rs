//! Derivatives, sections and integrals of surfaces, as splines and numbers.

use super::curve_tools::basis_integrals;
use super::surface_values::{checked_orders, checked_surface};
use crate::Real;
use crate::legacy::checks::{self, Check};
use crate::legacy::table::{Dblint, Pardtc, Profil};
use crate::legacy::{Dialect, Failure, Status, refuse};
use crate::memory::Scratch;
use crate::simd::scan;
use crate::spline::{Surface, calculus};

pub fn pardtc<R: Real, I>(call: Pardtc<R, I>) -> Status {
    let surface = checked_surface(
        (call.tx, call.nx, call.kx),
        (call.ty, call.ny, call.ky),
        call.c,
    )?;
    let ([across, along], [nux, nuy]) = (
        surface.knots(),
        checked_orders(&surface, call.nux, call.nuy)?,
    );
    let len = along.coefficient_count();
    // The steps in `x` need more room than `newc` has.
    let mut nearby = [0.0; 128];
    let mut buffer = Scratch::new(&mut nearby).take(call.c.len());
    let coefficients = buffer.resize(call.c.len())?;
    coefficients
        .iter_mut()
        .zip(call.c)
        .for_each(|(slot, value)| *slot = value.widen());
    for taken in 0..nux {
        calculus::differentiate_many(across.of_derivative(taken), coefficients, len, (1, 0));
    }
    for taken in 0..nuy {
        calculus::differentiate_many(
            along.of_derivative(taken),
            coefficients,
            1,
            (across.coefficient_count() - nux, len),
        );
    }
    for row in 0..across.coefficient_count() - nux {
        R::store(
            &mut call.newc[row * (len - nuy)..],
            &coefficients[row * len..][..len - nuy],
        );
    }
    Ok(0)
}

pub fn dblint<R: Real, I>(call: Dblint<R, I>) -> Result<R, Failure> {
    let Dblint { xb, xe, yb, ye, .. } = call;
    let surface = checked_surface(
        (call.tx, call.nx, call.kx),
        (call.ty, call.ny, call.ky),
        call.c,
    )?;
    for (name, limit) in [("xb", xb), ("xe", xe), ("yb", yb), ("ye", ye)] {
        checks::a_number(name, limit)?;
    }
    let [across, along] = surface.knots();
    let (x_integrals, y_integrals) = call.wrk.split_at_mut(across.coefficient_count());
    let (rows, columns) = (
        basis_integrals(across, xb, xe, x_integrals),
        basis_integrals(along, yb, ye, y_integrals),
    );
    let row_integral = |row: usize| {
        scan::dot(
            &surface.row(row)[columns.clone()],
            &y_integrals[columns.clone()],
        )
    };
    Ok(R::narrow(rows.fold(0.0, |sum, row| {
        sum + x_integrals[row].widen() * row_integral(row)
    })))
}

#[inline(always)]
pub fn profil<R: Real, I>(call: Profil<R, I>) -> Status {
    let surface = checked_surface(
        (call.tx, call.nx, call.kx),
        (call.ty, call.ny, call.ky),
        call.c,
    )?;
    let fixed_axis = usize::from(call.iopt != 0);
    checks::at_least("nu", call.nu, [call.ny, call.nx][fixed_axis])?;
    section(call.dialect, surface, fixed_axis, call.u, call.cu)?;
    Ok(0)
}

#[inline(never)]
fn section<R: Real>(
    dialect: Dialect,
    surface: Surface<R>,
    fixed_axis: usize,
    u: R,
    cu: &mut [R],
) -> Check {
    let (fixed, free) = (surface.knots()[fixed_axis], surface.knots()[1 - fixed_axis]);
    let (start, end) = fixed.domain();
    if checks::a_number("u", u)? < start || u.widen() > end {
        refuse!("u = {u:?} is outside {start:?}..{end:?}");
    }
    surface.section(fixed_axis, u.widen(), cu);
    if dialect.is_scipy_fork()
        && u.widen() == end
        && fixed.degree() > 0
        && fixed.is_empty_span(fixed.spans().end - 1)
    {
        cu[..free.coefficient_count()].fill(R::narrow(0.0));
    }
    Ok(())
}
