//! `surfit`: scattered points on a rectangle.

use super::axis::Axis;
use super::scattered_fit::{Outputs, checked_request};
use crate::Real;
use crate::fit::Ends;
use crate::fit::scattered::{BoxSpace, Deficiency, ScatteredData, Space};
use crate::legacy::table::{Surfit, surfit_kwrk};
use crate::legacy::{Failure, Integer, Status, checks, refuse};
use crate::memory;

/// Sizes in a type that no 64-bit arguments of sensible degree overflow.
fn size(value: i64) -> i128 {
    value.min(1 << 40).into()
}

/// The number of coefficients, and the widths of the band without and with the penalty rows.
fn band_sizes(kx: i128, ky: i128, nxest: i128, nyest: i128) -> (i128, i128, i128) {
    let (u, v) = (nxest - kx - 1, nyest - ky - 1);
    let (by_rows, by_columns) = (kx * v + ky + 1, ky * u + kx + 1);
    let (width, extra) = if by_rows <= by_columns {
        (by_rows, v - ky)
    } else {
        (by_columns, u - kx)
    };
    (u * v, width, width + extra)
}

pub fn surfit_lwrk1(m: i64, kx: i64, ky: i64, nxest: i64, nyest: i64) -> i64 {
    let [m, kx, ky, nxest, nyest] = [m, kx, ky, nxest, nyest].map(size);
    let (count, width, penalised_width) = band_sizes(kx, ky, nxest, nyest);
    let (order, knots) = (kx.max(ky) + 1, nxest.max(nyest));
    let lines = nxest + nyest - 2 * (kx + ky + 1) + order * (m + knots) + knots;
    let total = count
        .saturating_mul(2 + width + penalised_width)
        .saturating_add(2 * lines + penalised_width + 1);
    total.try_into().unwrap_or(i64::MAX)
}

/// With unequal degrees either axis may end up as the outer one, so this covers both.
pub fn surfit_lwrk2(kx: i64, ky: i64, nxest: i64, nyest: i64) -> i64 {
    let [kx, ky, nxest, nyest] = [kx, ky, nxest, nyest].map(size);
    let (count, width, documented) = band_sizes(kx, ky, nxest, nyest);
    let lower = kx.min(ky).max(1);
    let width = if kx == ky {
        documented
    } else {
        documented.max((width - 1) * (lower + 1) / lower + 1)
    };
    count
        .saturating_mul(width + 1)
        .saturating_add(width)
        .try_into()
        .unwrap_or(i64::MAX)
}

fn checked_range<R: Real>(
    (low_name, low): (&str, R),
    (high_name, high): (&str, R),
) -> Result<(f64, f64), Failure> {
    let range = (
        checks::finite_scalar(low_name, low)?,
        checks::finite_scalar(high_name, high)?,
    );
    if low >= high {
        refuse!("{high_name} = {high:?} is not above {low_name} = {low:?}");
    }
    Ok(range)
}

pub fn surfit<R: Real, I: Integer>(call: Surfit<R, I>) -> Status {
    let Surfit {
        iopt,
        m,
        kx,
        ky,
        nxest,
        nyest,
        c,
        fp,
        wrk1,
        ..
    } = call;
    let request = checked_request(call.dialect, iopt, call.s, call.eps, call.lwrk2)?;
    let degrees = [
        checks::count_within("kx", kx, 1..=5)?,
        checks::count_within("ky", ky, 1..=5)?,
    ];
    checks::at_least("m", m, (kx + 1) * (ky + 1))?;
    checks::at_least("nmax", call.nmax, 2 * kx.max(ky) + 2)?;
    let tx = &mut call.tx[..checks::count_within("nxest", nxest, 2 * kx + 2..=call.nmax)?];
    let ty = &mut call.ty[..checks::count_within("nyest", nyest, 2 * ky + 2..=call.nmax)?];
    // FITPACK accepts one less than it documents.
    checks::at_least(
        "lwrk1",
        call.lwrk1,
        surfit_lwrk1(m, kx, ky, nxest, nyest) - 1,
    )?;
    checks::at_least("kwrk", call.kwrk, surfit_kwrk(m, kx, ky, nxest, nyest))?;
    let domains = [
        checked_range(("xb", call.xb), ("xe", call.xe))?,
        checked_range(("yb", call.yb), ("ye", call.ye))?,
    ];
    checks::positive("w", call.w)?;
    checks::inside("x", call.x, domains[0])?;
    checks::inside("y", call.y, domains[1])?;
    checks::finite("z", call.z)?;

    let mut axes = [
        Axis {
            names: ["nx", "tx", "nxest"],
            n: call.nx,
            t: tx,
            degree: degrees[0],
            ends: Ends::FREE,
            domain: domains[0],
        },
        Axis {
            names: ["ny", "ty", "nyest"],
            n: call.ny,
            t: ty,
            degree: degrees[1],
            ends: Ends::FREE,
            domain: domains[1],
        },
    ];
    let is_fresh = iopt >= 0 && !request.resumes(wrk1);
    let mut start = |index: usize| -> Result<_, Failure> {
        let axis = &mut axes[index];
        if iopt == -1 {
            // FITPACK writes the two ends before it checks the knots between them.
            let last = axis.given_count(0)? - axis.degree - 1;
            (axis.t[axis.degree], axis.t[last]) =
                (R::narrow(axis.domain.0), R::narrow(axis.domain.1));
        }
        Ok((
            if is_fresh {
                axis.without_interior()?
            } else {
                axis.given_knots(0)?
            },
            axis.room(),
        ))
    };
    let space = BoxSpace::new([start(0)?, start(1)?]);

    let (x, y) = (memory::widened(call.x)?, memory::widened(call.y)?);
    let data = ScatteredData {
        coordinates: &[&x, &y],
        values: &memory::widened(call.z)?,
        weights: &memory::widened(call.w)?,
    };
    request.fit(
        data,
        space,
        is_fresh,
        band_width,
        Outputs {
            axes,
            c,
            fp,
            wrk1,
            limits: "nxest and nyest",
        },
    )
}

fn band_width(space: &BoxSpace, deficiency: Deficiency) -> usize {
    let [outer, inner] = [0, 1].map(|position| space.knots()[space.frame()[position]].view());
    if deficiency.is_penalised {
        outer.order() * inner.coefficient_count() + 1
    } else {
        space.band_width()
    }
}
