//! The classic calls of Nielsen's cubic fit.

use std::ffi::c_int;

use super::guard::{self, guard};
use super::pointers::{Array, address, scalar_mut};
use crate::fit::linear::Variance;
use crate::legacy::Failure;
use crate::legacy::splfit::{NO_ROOM, Problem, Stored, workspace_len};
use crate::simd::Shield;

const BAD_INPUT: c_int = 10;

fn classic(routine: &str, body: impl FnOnce() -> Result<(), Failure>) -> c_int {
    let _shield = Shield::raise();
    guard::status(guard(routine, BAD_INPUT, || body().map(|()| 0)))
}

fn check_length(name: &str, value: c_int, least: usize) -> Result<i64, Failure> {
    match usize::try_from(value) {
        Ok(length) if length >= least => Ok(value.into()),
        _ => Err(Failure::refusal(format_args!(
            "{name} = {value} is below {least}"
        ))),
    }
}

fn unless_null(name: &str, start: *const f64, len: i64) -> Result<Option<Array<f64>>, Failure> {
    (!start.is_null())
        .then(|| Array::new(name, start, len))
        .transpose()
}

/// The `lwrk` that `kw_splfit` needs, `19*nb - 5`, or -1 if there is no such `int`.
#[unsafe(no_mangle)]
pub extern "C" fn kw_splfit_lwrk(nb: c_int) -> c_int {
    usize::try_from(nb)
        .ok()
        .and_then(|breaks| workspace_len(breaks).try_into().ok())
        .unwrap_or(-1)
}

/// Fits a cubic spline by least squares to `m` points in any order, on `nb` breaks that include the ends.
/// A weight multiplies its point's residual, and a point of weight zero is not read. `bc` has four numbers
/// for the start and four for the end, for the condition `b1*s + b2*s' + b3*s'' = b4`; four zeros mean none.
///
/// `c` gets the `nb+2` coefficients, `sdc` their standard deviations and `sdy` that of the data. `pp` gets
/// five numbers for each of the `np` distinct breaks: the break, and the Taylor coefficients there. `wrk` gets
/// the fit, for `kw_splval` and `kw_splext`. `w`, `bc`, `pp` (with `np`) and `sdc` may be null.
///
/// The result is 0, or with nothing written: 1 too few breaks, 2 breaks out of order, 3 a point outside
/// them, 4 too few points, 5 no unique fit, 6 impossible end conditions, 7 a number that is not finite,
/// 10 other bad input.
///
/// # Safety
/// `x`, `y` and `w` have `m` values, `pp` room for `5*nb` and `wrk` for `lwrk`. No outputs overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_splfit(
    m: c_int,
    x: *const f64,
    y: *const f64,
    w: *const f64,
    nb: c_int,
    breaks: *const f64,
    bc: *const f64,
    c: *mut f64,
    pp: *mut f64,
    np: Option<&mut c_int>,
    sdy: Option<&mut f64>,
    sdc: *mut f64,
    wrk: *mut f64,
    lwrk: c_int,
) -> c_int {
    classic("splfit", || {
        let (m, nb) = (check_length("m", m, 0)?, check_length("nb", nb, 0)?);
        let needed = workspace_len(nb as usize);
        check_length("lwrk", lwrk, needed)?;
        let (c, wrk) = (
            Array::new("c", c, nb + 2)?,
            Array::new("wrk", wrk, needed as i64)?,
        );
        let (pp, sdc) = (
            unless_null("pp", pp, 5 * nb)?,
            unless_null("sdc", sdc, nb + 2)?,
        );
        // SAFETY: the contract above. The inputs are done with before an output is written.
        unsafe {
            let sdy = scalar_mut("sdy", address(sdy))?;
            let np = pp.map(|_| scalar_mut("np", address(np))).transpose()?;
            let fit = Problem {
                x: Array::new("x", x, m)?.borrow(),
                y: Array::new("y", y, m)?.borrow(),
                weights: unless_null("w", w, m)?.map(|w| w.borrow()),
                breaks: Array::new("breaks", breaks, nb)?.borrow(),
                conditions: unless_null("bc", bc, 8)?.map(|bc| bc.borrow()),
            }
            .fit()?;
            let stored = Stored::new(&fit.workspace)?;
            c.write().copy_from_slice(stored.curve.coefficients(0));
            wrk.write().copy_from_slice(&fit.workspace);
            *sdy = fit.data_deviation;
            if let Some(sdc) = sdc {
                sdc.write().copy_from_slice(stored.deviations);
            }
            if let Some((pp, np)) = pp.zip(np) {
                *np = stored.write_pieces(pp.write()) as c_int;
            }
        }
        Ok(())
    })
}

/// Evaluates the fit in `wrk` at `m` points. Beyond an end it is its quadratic Taylor polynomial there.
///
/// With `iopt = 0`, `f` gets the values and `sd` may be null. With 1, `f` gets `s`, `s'` and `s''` for each
/// point, and `sd` their standard deviations. With 2 those ignore the covariance, as Nielsen's do. The result
/// is 0, or 10 for bad input.
///
/// # Safety
/// `wrk` has `lwrk` values and `x` has `m`. `f` and `sd` have room for `m` or `3*m`, and overlap nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_splval(
    iopt: c_int,
    wrk: *const f64,
    lwrk: c_int,
    x: *const f64,
    m: c_int,
    f: *mut f64,
    sd: *mut f64,
) -> c_int {
    classic("splval", || {
        let m = check_length("m", m, 0)?;
        let variance = match iopt {
            0 => None,
            1 => Some(Variance::Full),
            2 => Some(Variance::Nielsen),
            _ => {
                return Err(Failure::refusal(format_args!(
                    "iopt = {iopt} is not in 0..2"
                )));
            }
        };
        // SAFETY: the contract above.
        unsafe {
            let stored = Stored::new(Array::new("wrk", wrk, lwrk.into())?.borrow())?;
            let x = Array::new("x", x, m)?.read(&[f.addr(), sd.addr()])?;
            match variance {
                None => stored.write_values(&x, Array::new("f", f, m)?.write()),
                Some(variance) => stored.write_with_deviations(
                    variance,
                    &x,
                    Array::new("f", f, 3 * m)?.write(),
                    Array::new("sd", sd, 3 * m)?.write(),
                ),
            }
        }
        Ok(())
    })
}

/// Finds `m` points of the fit in `wrk`, in ascending order. With `iopt = 0` they are its maxima (kind 1)
/// and minima (-1), corners included, and the other zeros of its slope (0). With `iopt = 1` they are where it
/// equals `level`, and `kinds` is the sign of the slope.
///
/// The result is 0, 7 if `level` is not finite, 8 if `m` is above `mest` (only `m` is written), or 10 for bad
/// input. `mest = 4*nb` is always enough.
///
/// # Safety
/// `wrk` has `lwrk` values, and `x` and `kinds` have room for `mest`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_splext(
    iopt: c_int,
    wrk: *const f64,
    lwrk: c_int,
    level: f64,
    x: *mut f64,
    kinds: *mut c_int,
    mest: c_int,
    m: Option<&mut c_int>,
) -> c_int {
    classic("splext", || {
        let room = check_length("mest", mest, 0)?;
        let (x, kinds) = (Array::new("x", x, room)?, Array::new("kinds", kinds, room)?);
        // SAFETY: the contract above.
        unsafe {
            let m = scalar_mut("m", address(m))?;
            let points = Stored::new(Array::new("wrk", wrk, lwrk.into())?.borrow())?
                .special_points(iopt, level)?;
            *m = points.len() as c_int;
            if *m > mest {
                return Err(Failure::with_code(
                    NO_ROOM,
                    format_args!("mest = {mest}, but there are {m} points"),
                ));
            }
            for ((x, kind), point) in x.write().iter_mut().zip(kinds.write()).zip(points) {
                (*x, *kind) = point;
            }
        }
        Ok(())
    })
}
