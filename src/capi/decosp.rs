//! The classic calls for deconvolution.

use std::ffi::c_int;

use super::guard::{self, guard};
use super::pointers::{Array, scalar_mut};
use crate::fit::deconvolution::Response;
use crate::legacy::Failure;
use crate::legacy::decosp::{Decosp, checked_curve, coded, decosp, workspace};
use crate::simd::Shield;
use crate::spline::Curve;

const REFUSED: c_int = 10;

fn size(name: &str, value: c_int) -> Result<usize, Failure> {
    usize::try_from(value)
        .map_err(|_| Failure::refusal(format_args!("{name} = {value} is negative")))
}

/// # Safety
/// `knots` has `count` values and `coefficients` has `count - degree - 1`, which nothing writes.
unsafe fn curve<'a>(
    names: [&str; 3],
    (knots, count): (*const f64, c_int),
    coefficients: *const f64,
    degree: c_int,
) -> Result<Curve<'a>, Failure> {
    let len = i64::from(count) - size(names[2], degree)? as i64 - 1;
    let (knots, coefficients) = (
        Array::new(names[0], knots, count.into())?,
        Array::new(names[1], coefficients, len)?,
    );
    // SAFETY: the contract above.
    unsafe { checked_curve(knots.borrow(), coefficients.borrow(), degree as usize) }.map_err(
        |error| {
            let failure = coded(error);
            Failure::refusal(format_args!(
                "{}, {}: {}",
                names[0],
                names[1],
                failure.message()
            ))
            .recoded(failure.code())
        },
    )
}

/// The least `lwrk` for `kw_decosp`, or -1 if the sizes are impossible or it does not fit an `int`.
#[unsafe(no_mangle)]
pub extern "C" fn kw_decosp_lwrk(m: c_int, l: c_int, nest: c_int) -> c_int {
    let length = || {
        workspace(
            m.try_into().ok()?,
            l.try_into().ok()?,
            nest.try_into().ok()?,
        )
    };
    length()
        .and_then(|length| length.try_into().ok())
        .unwrap_or(-1)
}

/// Recovers a signal of degree `l` on `c0..d0` from measurements `y` at `x`, with weights `w`, of its
/// convolution with the spline `(tau, nr, dr, kr)`. The signal is `(t, n, c, l)`, and `fp` its residual sum.
///
/// `iopt = 0` finds knots for the target `s`. `iopt = 1` goes on from the `n`, `t` and `wrk` of the last
/// call, with `iflag = 0` if `y` or `w` has changed and 1 if not. `iopt = -1` is least squares on the
/// interior knots in `t`.
///
/// The result is 0, -1 (an exact fit) or -2 (a polynomial). With 1 (`nest` is too small), 2 or 3 (the
/// smoothing failed) and 4 (the data support no more knots) there is a signal that misses `s`. With 10 (bad
/// input), 11 (not finite), 12 (too few points) and 13 (deficient rank) nothing is written.
///
/// # Safety
/// `x`, `y` and `w` have `m` values, `tau` has `nr`, `dr` has `nr-kr-1`, `t` has `nest`, `c` has `nest-l-1`
/// and `wrk` has `lwrk`. No output overlaps another argument.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_decosp(
    iopt: c_int,
    iflag: c_int,
    m: c_int,
    x: *const f64,
    y: *const f64,
    w: *const f64,
    tau: *const f64,
    nr: c_int,
    dr: *const f64,
    kr: c_int,
    c0: f64,
    d0: f64,
    l: c_int,
    s: f64,
    nest: c_int,
    n: Option<&mut c_int>,
    t: *mut f64,
    c: *mut f64,
    fp: Option<&mut f64>,
    wrk: *mut f64,
    lwrk: c_int,
) -> c_int {
    let _shield = Shield::raise();
    guard::status(guard("decosp", REFUSED, || {
        let (m, nest) = (size("m", m)? as i64, size("nest", nest)? as i64);
        // SAFETY: the contract above.
        decosp(unsafe {
            Decosp {
                iopt,
                iflag,
                x: Array::new("x", x, m)?.borrow(),
                y: Array::new("y", y, m)?.borrow(),
                w: Array::new("w", w, m)?.borrow(),
                response: curve(["tau", "dr", "kr"], (tau, nr), dr, kr)?,
                domain: (c0, d0),
                l: size("l", l)?,
                s,
                n: scalar_mut("n", super::pointers::address(n))?,
                t: Array::new("t", t, nest)?.write(),
                c: Array::new("c", c, nest - i64::from(l) - 1)?.write(),
                fp: scalar_mut("fp", super::pointers::address(fp))?,
                wrk: Array::new("wrk", wrk, lwrk.into())?.write(),
            }
        })
    }))
}

/// Sets `y` to the convolution at `x` of the splines `(tau, nr, dr, kr)` and `(t, n, c, l)`, each zero outside
/// its domain. The result is 0, 10 (bad input) or 11 (a spline is not finite).
///
/// # Safety
/// `tau` has `nr` values, `dr` has `nr-kr-1`, `t` has `n`, `c` has `n-l-1`, and `x` and `y` have `m`. `y` may be
/// `x`, but overlaps nothing else.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_convev(
    tau: *const f64,
    nr: c_int,
    dr: *const f64,
    kr: c_int,
    t: *const f64,
    n: c_int,
    c: *const f64,
    l: c_int,
    x: *const f64,
    y: *mut f64,
    m: c_int,
) -> c_int {
    let _shield = Shield::raise();
    guard::status(guard("convev", REFUSED, || {
        let m = size("m", m)? as i64;
        // SAFETY: the contract above.
        let (response, signal, x, y) = unsafe {
            (
                curve(["tau", "dr", "kr"], (tau, nr), dr, kr)?,
                curve(["t", "c", "l"], (t, n), c, l)?,
                Array::new("x", x, m)?.cells(),
                Array::new("y", y, m)?.cells(),
            )
        };
        let response = Response::new(response, signal.knots().degree())?;
        for (x, y) in x.iter().zip(y) {
            y.set(response.convolve(signal.knots(), signal.coefficients(0), x.get()));
        }
        Ok(0)
    }))
}
