//! Splines from data.

use std::ffi::c_int;

use super::boundary::{by_axis, call, give, input, length, optional, required};
use super::fit_options::kw_fit;
use super::spline::kw_spline;
use super::status::{KW_WARNING_RANK, KW_WARNING_TARGET};
use crate::Result;
use crate::error::invalid;
use crate::fit::tensor::{Fit, FitOptions, Observations, Shortfall};
use crate::spline::MAX_AXES;

/// A statistic of an approximation: the sum of its squared weighted residuals.
pub const KW_STATISTIC_RESIDUAL: c_int = 0;
/// The part of that sum which points at one place make unavoidable.
pub const KW_STATISTIC_RESIDUAL_FLOOR: c_int = 1;
/// The number of points that counted.
pub const KW_STATISTIC_POINTS: c_int = 2;
/// The rank of a least-squares fit, or the effective number of parameters that cross-validation chose.
pub const KW_STATISTIC_FREEDOM: c_int = 3;
/// The score that cross-validation reached.
pub const KW_STATISTIC_SCORE: c_int = 4;

/// The lines of each axis, and the number of nodes.
///
/// # Safety
/// As for [`by_axis`].
pub(super) unsafe fn grid<'a>(
    options: &FitOptions,
    counts: *const usize,
    lines: *const f64,
) -> Result<([&'a [f64]; MAX_AXES], usize)> {
    // SAFETY: the contract above.
    let lines = unsafe { by_axis("lines", lines, counts, options.axes.len()) }?;
    Ok((
        lines,
        length(
            "values",
            lines[..options.axes.len()].iter().map(|lines| lines.len()),
        )?,
    ))
}

/// # Safety
/// `values` has the components of `count` points; `weights` and `mask` are null or have `count` entries.
unsafe fn observations<'a>(
    options: &FitOptions,
    count: usize,
    values: *const f64,
    weights: *const f64,
    mask: *const u8,
) -> Result<Observations<'a>> {
    // SAFETY: the contract above.
    unsafe {
        let values = input(
            "values",
            values,
            length("values", [count, options.components])?,
        )?;
        Ok(Observations {
            values,
            weights: optional("weights", weights, count)?,
            mask: optional("mask", mask, count)?,
        })
    }
}

/// Hands over a fit, and returns its warning.
fn deliver(Fit { spline, report }: Fit, handle: &mut *mut kw_spline) -> Option<(c_int, String)> {
    give(
        kw_spline {
            spline,
            report: Some(report),
        },
        handle,
    );
    Some(match report.shortfall? {
        Shortfall::TargetOutOfReach => (
            KW_WARNING_TARGET,
            format!(
                "the residual sum cannot go below {:?}, of which tied points leave {:?}",
                report.residual, report.residual_floor
            ),
        ),
        Shortfall::DeficientRank => (
            KW_WARNING_RANK,
            format!(
                "the data determine only {} of the coefficients",
                report.degrees_of_freedom?
            ),
        ),
    })
}

/// Makes the spline that takes `values` on the grid with `counts[a]` lines on axis `a`. The lines may be
/// uneven and in any order.
///
/// # Safety
/// `lines` holds those of each axis in turn, and `values` has the components of every node.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_fit_interpolate(
    fit: Option<&kw_fit>,
    counts: *const usize,
    lines: *const f64,
    values: *const f64,
    spline: Option<&mut *mut kw_spline>,
) -> c_int {
    call("kw_fit_interpolate", || {
        let (options, handle) = (&required("fit", fit)?.options, required("spline", spline)?);
        // SAFETY: the contract above.
        let (lines, nodes) = unsafe { grid(options, counts, lines) }?;
        // SAFETY: the contract above.
        let values = unsafe {
            input(
                "values",
                values,
                length("values", [nodes, options.components])?,
            )
        }?;
        give(
            options
                .interpolate(&lines[..options.axes.len()], values)?
                .into(),
            handle,
        );
        Ok(())
    })
}

/// Approximates data at `count` points, in any order and with ties. A weight multiplies its point's
/// residual. A point whose weight or `mask` is zero is not read; `weights` and `mask` may be null.
///
/// # Safety
/// `points` has the coordinates of each point together, and `values` their components.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_fit_points(
    fit: Option<&kw_fit>,
    count: usize,
    points: *const f64,
    values: *const f64,
    weights: *const f64,
    mask: *const u8,
    spline: Option<&mut *mut kw_spline>,
) -> c_int {
    call("kw_fit_points", || {
        let (options, handle) = (&required("fit", fit)?.options, required("spline", spline)?);
        // SAFETY: the contract above.
        let (points, data) = unsafe {
            (
                input(
                    "points",
                    points,
                    length("points", [count, options.axes.len()])?,
                )?,
                observations(options, count, values, weights, mask)?,
            )
        };
        Ok(deliver(options.fit_points(points, data)?, handle))
    })
}

/// As `kw_fit_points`, on a grid given as for `kw_fit_interpolate`. Without weights, gaps or tied lines
/// the fit separates by axis, which is far faster.
///
/// # Safety
/// `weights` and `mask` are null or have an entry for each node.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_fit_grid(
    fit: Option<&kw_fit>,
    counts: *const usize,
    lines: *const f64,
    values: *const f64,
    weights: *const f64,
    mask: *const u8,
    spline: Option<&mut *mut kw_spline>,
) -> c_int {
    call("kw_fit_grid", || {
        let (options, handle) = (&required("fit", fit)?.options, required("spline", spline)?);
        // SAFETY: the contract above.
        let (lines, nodes) = unsafe { grid(options, counts, lines) }?;
        // SAFETY: the contract above.
        let data = unsafe { observations(options, nodes, values, weights, mask) }?;
        Ok(deliver(
            options.fit_grid(&lines[..options.axes.len()], data)?,
            handle,
        ))
    })
}

/// Gets a `KW_STATISTIC` of a spline that came from `kw_fit_points`, `kw_fit_grid` or `kw_deconvolver_solve`.
#[unsafe(no_mangle)]
pub extern "C" fn kw_spline_statistic(
    spline: Option<&kw_spline>,
    statistic: c_int,
    value: Option<&mut f64>,
) -> c_int {
    call("kw_spline_statistic", || {
        let (report, value) = (
            required("spline", spline)?.report,
            required("value", value)?,
        );
        let known = match statistic {
            KW_STATISTIC_RESIDUAL => report.map(|report| report.residual),
            KW_STATISTIC_RESIDUAL_FLOOR => report.map(|report| report.residual_floor),
            KW_STATISTIC_POINTS => report.map(|report| report.points as f64),
            KW_STATISTIC_FREEDOM => report.and_then(|report| report.degrees_of_freedom),
            KW_STATISTIC_SCORE => report.and_then(|report| report.score),
            _ => invalid!("statistic = {statistic} is not a KW_STATISTIC value"),
        };
        let Some(known) = known else {
            invalid!("the way in which this spline was made gives no statistic {statistic}")
        };
        *value = known;
        Ok(())
    })
}
