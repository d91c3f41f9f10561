//! Convolution, and the object that undoes it.

use std::ffi::c_int;

use super::approximation::give_fit;
use super::boundary::{
    self, call, check_room, choice, give, input, length, natural, optional, output, required,
};
use super::spline::kw_spline;
use crate::fit::deconvolution::{Deconvolver, KnotChoice, Response};
use crate::fit::smoothing::{Rules, Target, Verdict};
use crate::fit::tensor::{Fit, Report, Shortfall};

/// A deconvolution starts without interior knots, and adds what it needs.
pub const KW_KNOTS_FRESH: c_int = 0;
/// It starts from the current knots: those of the last solution, or those set since.
pub const KW_KNOTS_CONTINUED: c_int = 1;
/// It keeps the current knots.
pub const KW_KNOTS_FIXED: c_int = 2;

/// An instrument's response and the points at which it measures, for any number of data sets and targets. It
/// keeps what it can from one solution to the next, so only one thread may use it at a time.
#[allow(non_camel_case_types)]
pub struct kw_deconvolver {
    deconvolver: Deconvolver,
}

fn inner(handle: Option<&mut kw_deconvolver>) -> crate::Result<&mut Deconvolver> {
    Ok(&mut required("deconvolver", handle)?.deconvolver)
}

/// Prepares to recover signals of a degree on `lower..upper`, from measurements at `x`, in any order, of their
/// convolution with `response`. Both splines count as zero outside their domains. The arguments are copied.
///
/// # Safety
/// `x` has `count` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_deconvolver_new(
    response: Option<&kw_spline>,
    degree: c_int,
    lower: f64,
    upper: f64,
    count: usize,
    x: *const f64,
    deconvolver: Option<&mut *mut kw_deconvolver>,
) -> c_int {
    call("kw_deconvolver_new", || {
        let (response, handle) = (
            required("response", response)?.spline.as_curve()?,
            required("deconvolver", deconvolver)?,
        );
        // SAFETY: the contract above.
        let x = unsafe { input("x", x, count) }?;
        let deconvolver =
            Deconvolver::new(response, natural("degree", degree)?, (lower, upper), x)?;
        give(kw_deconvolver { deconvolver }, handle);
        Ok(())
    })
}

/// Frees a deconvolver. Null is allowed.
///
/// # Safety
/// The handle is not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_deconvolver_free(deconvolver: *mut kw_deconvolver) {
    // SAFETY: the contract above.
    unsafe { boundary::free(deconvolver) }
}

/// Copies the measurements and their `weights`, which may be null. A point of weight zero is not read.
///
/// # Safety
/// `y` and `weights` have a value for each point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_deconvolver_set_data(
    deconvolver: Option<&mut kw_deconvolver>,
    y: *const f64,
    weights: *const f64,
) -> c_int {
    call("kw_deconvolver_set_data", || {
        let deconvolver = inner(deconvolver)?;
        let count = deconvolver.point_count();
        // SAFETY: the contract above.
        unsafe { deconvolver.set_data(input("y", y, count)?, optional("weights", weights, count)?) }
    })
}

/// Replaces the current interior knots. They must increase strictly.
///
/// # Safety
/// `knots` has `count` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_deconvolver_set_knots(
    deconvolver: Option<&mut kw_deconvolver>,
    count: usize,
    knots: *const f64,
) -> c_int {
    call("kw_deconvolver_set_knots", || {
        // SAFETY: the contract above.
        inner(deconvolver)?.set_knots(unsafe { input("knots", knots, count) }?)
    })
}

/// Limits the interior knots that a search may reach.
#[unsafe(no_mangle)]
pub extern "C" fn kw_deconvolver_set_max_knots(
    deconvolver: Option<&mut kw_deconvolver>,
    count: usize,
) -> c_int {
    call("kw_deconvolver_set_max_knots", || {
        inner(deconvolver).map(|deconvolver| deconvolver.set_max_knots(count))
    })
}

/// Makes the smoothest signal whose residual sum is `target`, on knots chosen in a `KW_KNOTS` way. On fixed
/// knots a target of 0 asks for least squares. `kw_spline_statistic` gives the residual sum.
#[unsafe(no_mangle)]
pub extern "C" fn kw_deconvolver_solve(
    deconvolver: Option<&mut kw_deconvolver>,
    knot_rule: c_int,
    target: f64,
    signal: Option<&mut *mut kw_spline>,
) -> c_int {
    call("kw_deconvolver_solve", || {
        let choices = [
            (KW_KNOTS_FRESH, KnotChoice::Fresh),
            (KW_KNOTS_CONTINUED, KnotChoice::Continued),
            (KW_KNOTS_FIXED, KnotChoice::Fixed),
        ];
        let (deconvolver, handle) = (inner(deconvolver)?, required("signal", signal)?);
        let goal = Target {
            residual: target,
            rules: Rules::BRACKETING,
        };
        let found = deconvolver.solve(choice("knot_rule", knot_rule, &choices)?, goal)?;
        let is_short = found.residual > target
            && !matches!(
                found.verdict,
                Verdict::Met | Verdict::Simplest | Verdict::Interpolant
            );
        let report = Report {
            residual: found.residual,
            points: found.points,
            shortfall: is_short.then_some(Shortfall::TargetOutOfReach),
            ..Report::default()
        };
        Ok(give_fit(
            Fit {
                spline: found.spline,
                report,
            },
            target,
            handle,
        ))
    })
}

/// Writes, for each point in turn, the convolutions there of the response with the `count` B-splines of the
/// current knots. If `column_capacity` is less, the result is `KW_ERROR_CAPACITY` and only `count` is written.
///
/// # Safety
/// `matrix` has room for `column_capacity` values for each point. It may be null if `column_capacity` is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_deconvolver_matrix(
    deconvolver: Option<&mut kw_deconvolver>,
    matrix: *mut f64,
    column_capacity: usize,
    count: Option<&mut usize>,
) -> c_int {
    call("kw_deconvolver_matrix", || {
        let (deconvolver, count) = (inner(deconvolver)?, required("count", count)?);
        let needed = deconvolver.knots().coefficient_count();
        if needed <= column_capacity {
            let total = length("matrix", [needed, deconvolver.point_count()])?;
            // SAFETY: the contract above.
            deconvolver.write_matrix(unsafe { output("matrix", matrix, total) }?)?;
        }
        check_room(needed, column_capacity, count)
    })
}

/// The integral over `u` of `response(u)*signal(x-u)` at each `x`, for splines of one variable that count as zero
/// outside their domains. The response has one component.
///
/// # Safety
/// `x` has `count` values, and `values` has room for `count` times the signal's components.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_spline_evaluate_convolution(
    response: Option<&kw_spline>,
    signal: Option<&kw_spline>,
    count: usize,
    x: *const f64,
    values: *mut f64,
) -> c_int {
    call("kw_spline_evaluate_convolution", || {
        let signal = required("signal", signal)?.spline.as_curve()?;
        let (knots, components) = (signal.knots(), signal.components());
        let response = Response::new(
            required("response", response)?.spline.as_curve()?,
            knots.degree(),
        )?;
        let total = length("values", [count, components])?;
        // SAFETY: the contract above.
        let (x, values) = unsafe { (input("x", x, count)?, output("values", values, total)?) };
        for (at, value) in values.iter_mut().enumerate() {
            *value = response.convolve(
                knots,
                signal.coefficients(at % components),
                x[at / components],
            );
        }
        Ok(())
    })
}
