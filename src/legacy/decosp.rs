//! The deconvolution as a classic call, with the modes of Dierckx's DECOSP.

use super::{Failure, Status, refuse};
use crate::error::check_finite;
use crate::fit::deconvolution::{Deconvolver, KnotChoice};
use crate::fit::smoothing::{Rules, Target, Verdict};
use crate::spline::{Axis, Curve};
use crate::{Error, memory};

/// The arguments of `kw_decosp`, with arrays as long as their sizes say.
pub struct Decosp<'a> {
    pub iopt: i32,
    pub iflag: i32,
    pub x: &'a [f64],
    pub y: &'a [f64],
    pub w: &'a [f64],
    pub response: Curve<'a>,
    pub domain: (f64, f64),
    pub l: usize,
    pub s: f64,
    pub n: &'a mut i32,
    pub t: &'a mut [f64],
    pub c: &'a mut [f64],
    pub fp: &'a mut f64,
    pub wrk: &'a mut [f64],
}

/// The refusals that have codes of their own.
pub fn coded(error: Error) -> Failure {
    let code = match error {
        Error::NotFinite(_) => Some(11),
        Error::TooFewPoints(_) => Some(12),
        Error::Singular => Some(13),
        _ => None,
    };
    Failure::from(error).recoded(code)
}

/// Checks all the knots and coefficients of a spline.
pub fn checked_curve<'a>(
    knots: &'a [f64],
    coefficients: &'a [f64],
    degree: usize,
) -> crate::Result<Curve<'a>> {
    Axis::new(memory::copied(knots)?, degree)?;
    check_finite("coefficients", coefficients)?;
    Curve::new(crate::spline::Knots::new(knots, degree)?, coefficients)
}

/// The length of `wrk`.
pub fn workspace(m: usize, l: usize, nest: usize) -> Option<usize> {
    Deconvolver::saved_length(m, nest.checked_sub(l + 1)?)
}

pub fn decosp(call: Decosp) -> Status {
    let (order, nest, iflag) = (call.l + 1, call.t.len(), call.iflag);
    let (choice, residual) = match call.iopt {
        -1 => (KnotChoice::Fixed, 0.0),
        0 => (KnotChoice::Fresh, call.s),
        1 => (KnotChoice::Continued, call.s),
        iopt => refuse!("iopt = {iopt} is not in -1..1"),
    };
    if choice == KnotChoice::Continued && !(0..=1).contains(&iflag) {
        refuse!("iflag = {iflag} is not in 0..1");
    }
    let mut deconvolver =
        Deconvolver::new(call.response, call.l, call.domain, call.x).map_err(coded)?;
    let Some(interior) = nest.checked_sub(2 * order) else {
        refuse!(
            "nest = {nest} is below the {} knots of degree {}",
            2 * order,
            call.l
        );
    };
    deconvolver.set_max_knots(interior);
    let needed = workspace(call.x.len(), call.l, nest).unwrap_or(usize::MAX);
    if call.wrk.len() < needed {
        refuse!("lwrk = {} is below {needed}", call.wrk.len());
    }
    deconvolver.set_data(call.y, Some(call.w)).map_err(coded)?;
    if choice != KnotChoice::Fresh {
        let Some(n) = usize::try_from(*call.n)
            .ok()
            .filter(|n| (2 * order..=nest).contains(n))
        else {
            refuse!("n = {} is not in {}..{nest}", call.n, 2 * order);
        };
        deconvolver
            .set_knots(&call.t[order..n - order])
            .map_err(coded)?;
    }
    if choice == KnotChoice::Continued {
        deconvolver.restore(call.wrk, iflag == 1)?;
    }

    let rules = Rules::STANDARD;
    let found = deconvolver
        .solve(choice, Target { residual, rules })
        .map_err(coded)?;
    let (knots, coefficients) = (deconvolver.knots().values(), found.spline.component(0));
    call.t[..knots.len()].copy_from_slice(knots);
    call.c[..coefficients.len()].copy_from_slice(coefficients);
    (*call.n, *call.fp) = (knots.len() as i32, found.residual);
    deconvolver.save(call.wrk);
    let (code, reason) = match found.verdict {
        _ if choice == KnotChoice::Fixed => return Ok(0),
        Verdict::Met => return Ok(0),
        Verdict::Interpolant => return Ok(-1),
        Verdict::Simplest => return Ok(-2),
        Verdict::OutOfKnots => (1, "nest allows no more knots"),
        Verdict::Stalled => (2, "rounding errors stopped the smoothing"),
        Verdict::OutOfTrials => (3, "the smoothing ran out of trials"),
        Verdict::OutOfPoints | Verdict::NoPlaceForKnot => (4, "the data support no more knots"),
    };
    let (fp, s) = (found.residual, call.s);
    Err(Failure::with_code(
        code,
        format_args!("fp = {fp:?} misses s = {s:?}: {reason}"),
    ))
}
