//! Least squares on given knots: its data, constraints and state.

use std::ffi::c_int;
use std::sync::OnceLock;

use super::boundary::{
    self, by_axis, call, give, input, length, natural, optional, output, required,
};
use crate::error::invalid;
use crate::fit::linear::{LeastSquares, RankRule, Solution, Term};
use crate::spline::Axis;
use crate::spline::tensor::check_dimension;
use crate::{Result, memory};

/// If data and constraints leave coefficients open: give `KW_ERROR_TOO_FEW_POINTS` or `KW_ERROR_NOT_UNIQUE`.
/// This is the default for a curve.
pub const KW_RANK_REFUSE: c_int = 0;
/// Take the best fit whose coefficients have the least norm. This is the default in several variables.
pub const KW_RANK_MINIMUM_NORM: c_int = 1;
/// Set the open coefficients to zero, as Cox does. The others can become huge.
pub const KW_RANK_ZERO: c_int = 2;

/// A least-squares fit on given knots, which takes data in batches and keeps none of them. Coefficients are
/// numbered with the last axis fastest. Any number of threads may use one through `const` pointers.
#[allow(non_camel_case_types)]
pub struct kw_lsq {
    pub(super) problem: LeastSquares,
    solution: OnceLock<Solution>,
}

impl From<LeastSquares> for kw_lsq {
    fn from(problem: LeastSquares) -> Self {
        Self {
            problem,
            solution: OnceLock::new(),
        }
    }
}

impl kw_lsq {
    /// Solves, unless nothing has changed since the last time.
    pub(super) fn solution(&self) -> Result<&Solution> {
        match self.solution.get() {
            Some(solution) => Ok(solution),
            None => self
                .problem
                .solve()
                .map(|solution| self.solution.get_or_init(|| solution)),
        }
    }
}

/// Runs a function that changes the fit. Its body also gets the dimension.
fn change(
    function: &str,
    lsq: Option<&mut kw_lsq>,
    body: impl FnOnce(&mut LeastSquares, usize) -> Result<()>,
) -> c_int {
    call(function, || {
        let lsq = required("lsq", lsq)?;
        let dimension = lsq.problem.axes().len();
        lsq.solution.take();
        body(&mut lsq.problem, dimension)
    })
}

/// # Safety
/// `derivatives` is null or has `len` entries.
pub(super) unsafe fn orders(derivatives: *const c_int, len: usize) -> Result<Vec<usize>> {
    // SAFETY: the contract above.
    let given = unsafe { optional("derivatives", derivatives, len) }?.unwrap_or_default();
    let mut orders = memory::filled(len, 0)?;
    for (i, &order) in given.iter().enumerate() {
        orders[i] = natural(format_args!("derivatives[{i}]"), order)?;
    }
    Ok(orders)
}

/// Starts a fit on all the knots of each axis, given as for `kw_spline_new`. `kw_curve_knots` makes them from
/// breaks.
///
/// # Safety
/// `degrees` and `knot_counts` have `dimension` entries, and `knots` holds those of each axis in turn.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_lsq_new(
    dimension: usize,
    degrees: *const c_int,
    knot_counts: *const usize,
    knots: *const f64,
    lsq: Option<&mut *mut kw_lsq>,
) -> c_int {
    call("kw_lsq_new", || {
        let handle = required("lsq", lsq)?;
        check_dimension(dimension)?;
        // SAFETY: the contract above.
        let (degrees, knots) = unsafe {
            (
                input("degrees", degrees, dimension)?,
                by_axis("knots", knots, knot_counts, dimension)?,
            )
        };
        let axis = |i: usize| Axis::new(memory::copied(knots[i])?, natural("degree", degrees[i])?);
        let axes = (0..dimension).map(|i| axis(i).map_err(|error| error.on_axis(i)));
        give(
            LeastSquares::new(axes.collect::<Result<_>>()?)?.into(),
            handle,
        );
        Ok(())
    })
}

/// Frees a fit.
///
/// # Safety
/// `lsq` is null, or is not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_lsq_free(lsq: *mut kw_lsq) {
    // SAFETY: the contract above.
    unsafe { boundary::free(lsq) }
}

/// Chooses a `KW_RANK` rule.
#[unsafe(no_mangle)]
pub extern "C" fn kw_lsq_set_rank_rule(lsq: Option<&mut kw_lsq>, rule: c_int) -> c_int {
    change("kw_lsq_set_rank_rule", lsq, |problem, _| {
        problem.set_rank_rule(match rule {
            KW_RANK_REFUSE => RankRule::Refuse,
            KW_RANK_MINIMUM_NORM => RankRule::MinimumNorm,
            KW_RANK_ZERO => RankRule::Zero,
            _ => invalid!("rule = {rule} is not a KW_RANK value"),
        });
        Ok(())
    })
}

/// A pivot counts as zero up to this fraction of the greatest, at first 1e-10, times the least weight over the
/// greatest.
#[unsafe(no_mangle)]
pub extern "C" fn kw_lsq_set_rank_threshold(lsq: Option<&mut kw_lsq>, threshold: f64) -> c_int {
    change("kw_lsq_set_rank_threshold", lsq, |problem, _| {
        problem.set_rank_threshold(threshold)
    })
}

/// Adds `count` points in any order. A weight multiplies its point's residual, and a point of weight zero is not
/// read; `weights` may be null. If a point is refused, none is added.
///
/// # Safety
/// `points` has the coordinates of each point together; `values` and `weights` have `count` entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_lsq_add(
    lsq: Option<&mut kw_lsq>,
    count: usize,
    points: *const f64,
    values: *const f64,
    weights: *const f64,
) -> c_int {
    // SAFETY: the contract above.
    change("kw_lsq_add", lsq, |problem, dimension| unsafe {
        problem.add(
            input("points", points, length("points", [count, dimension])?)?,
            input("values", values, count)?,
            optional("weights", weights, count)?,
        )
    })
}

/// As `kw_lsq_add`, for the nodes of the grid with `counts[a]` lines on axis `a`. `weights` may be null.
///
/// # Safety
/// `lines` holds those of each axis in turn. `values` and `weights` have an entry for each node, with the last
/// axis fastest.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_lsq_add_grid(
    lsq: Option<&mut kw_lsq>,
    counts: *const usize,
    lines: *const f64,
    values: *const f64,
    weights: *const f64,
) -> c_int {
    // SAFETY: the contract above.
    change("kw_lsq_add_grid", lsq, |problem, dimension| unsafe {
        let lines = &by_axis("lines", lines, counts, dimension)?[..dimension];
        let nodes = length("values", lines.iter().map(|lines| lines.len()))?;
        problem.add_grid(
            lines,
            input("values", values, nodes)?,
            optional("weights", weights, nodes)?,
        )
    })
}

/// Adds `count` rows of a curve's banded system, in any order. Row `i` has the factors of the `degree+1`
/// coefficients from `firsts[i]` on, and `values[i]` is what their sum was observed to be.
///
/// # Safety
/// `firsts` and `values` have `count` entries, and `rows` has `count*(degree+1)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_lsq_add_rows(
    lsq: Option<&mut kw_lsq>,
    count: usize,
    firsts: *const usize,
    rows: *const f64,
    values: *const f64,
) -> c_int {
    // SAFETY: the contract above.
    change("kw_lsq_add_rows", lsq, |problem, _| unsafe {
        let rows = input(
            "rows",
            rows,
            length("rows", [count, problem.axes()[0].order()])?,
        )?;
        problem.add_rows(
            input("firsts", firsts, count)?,
            rows,
            input("values", values, count)?,
        )
    })
}

/// Demands that `count` terms add up to `value`. A term is a factor times a derivative at a point. `derivatives`
/// may be null for values, and `factors` for ones. Contradictions come to light when the fit is solved.
///
/// # Safety
/// `points` and `derivatives` have an entry for each axis of each term, and `factors` has `count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_lsq_constrain(
    lsq: Option<&mut kw_lsq>,
    count: usize,
    points: *const f64,
    derivatives: *const c_int,
    factors: *const f64,
    value: f64,
) -> c_int {
    change("kw_lsq_constrain", lsq, |problem, dimension| {
        let len = length("points", [count, dimension])?;
        // SAFETY: the contract above.
        let (points, orders, factors) = unsafe {
            (
                input("points", points, len)?,
                orders(derivatives, len)?,
                optional("factors", factors, count)?,
            )
        };
        let terms = memory::collected((0..count).map(|i| Term {
            point: &points[i * dimension..][..dimension],
            derivatives: &orders[i * dimension..][..dimension],
            factor: factors.map_or(1.0, |factors| factors[i]),
        }))?;
        problem.constrain(&terms, value)
    })
}

/// Demands that, wherever coordinate `axis` is `at`, the derivatives along that axis of orders 0, 1, ... times
/// their `factors` add up to the spline with these `coefficients` on the knots of the other axes.
///
/// # Safety
/// `factors` has `factor_count` entries, and `coefficients` has `coefficient_count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_lsq_constrain_line(
    lsq: Option<&mut kw_lsq>,
    axis: c_int,
    at: f64,
    factor_count: usize,
    factors: *const f64,
    coefficient_count: usize,
    coefficients: *const f64,
) -> c_int {
    // SAFETY: the contract above.
    change("kw_lsq_constrain_line", lsq, |problem, _| unsafe {
        problem.constrain_line(
            natural("axis", axis)?,
            at,
            input("factors", factors, factor_count)?,
            input("coefficients", coefficients, coefficient_count)?,
        )
    })
}

/// Demands that the integral over the box between two corners is `value`.
///
/// # Safety
/// `lower` and `upper` have an entry for each axis.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_lsq_constrain_integral(
    lsq: Option<&mut kw_lsq>,
    lower: *const f64,
    upper: *const f64,
    value: f64,
) -> c_int {
    change(
        "kw_lsq_constrain_integral",
        lsq,
        // SAFETY: the contract above.
        |problem, dimension| unsafe {
            problem.constrain_integral(
                input("lower", lower, dimension)?,
                input("upper", upper, dimension)?,
                value,
            )
        },
    )
}

/// Demands that the `count` coefficients times their `factors` add up to `value`.
///
/// # Safety
/// `factors` has `count` entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_lsq_constrain_coefficients(
    lsq: Option<&mut kw_lsq>,
    count: usize,
    factors: *const f64,
    value: f64,
) -> c_int {
    // SAFETY: the contract above.
    change("kw_lsq_constrain_coefficients", lsq, |problem, _| unsafe {
        problem.constrain_coefficients(input("factors", factors, count)?, value)
    })
}

/// The length of the fit's state, which depends on its knots and constraints alone. It is 0 for a null pointer.
#[unsafe(no_mangle)]
pub extern "C" fn kw_lsq_state_length(lsq: Option<&kw_lsq>) -> usize {
    lsq.map_or(0, |lsq| lsq.problem.state_len())
}

/// Writes the whole fit as `kw_lsq_state_length` numbers, to be saved or sent.
///
/// # Safety
/// `state` has room for `capacity` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_lsq_export(
    lsq: Option<&kw_lsq>,
    state: *mut f64,
    capacity: usize,
) -> c_int {
    call("kw_lsq_export", || {
        // SAFETY: the contract above.
        let state = unsafe { output("state", state, capacity) }?;
        required("lsq", lsq)?.problem.export(state)
    })
}

/// Makes a fit from an exported state.
///
/// # Safety
/// `state` has `count` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_lsq_import(
    count: usize,
    state: *const f64,
    lsq: Option<&mut *mut kw_lsq>,
) -> c_int {
    call("kw_lsq_import", || {
        // SAFETY: the contract above.
        let state = unsafe { input("state", state, count) }?;
        give(LeastSquares::import(state)?.into(), required("lsq", lsq)?);
        Ok(())
    })
}

/// Takes in the data, and any new constraints, of the exported state of a fit on the same knots.
///
/// # Safety
/// `state` has `count` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_lsq_merge(
    lsq: Option<&mut kw_lsq>,
    count: usize,
    state: *const f64,
) -> c_int {
    change("kw_lsq_merge", lsq, |problem, _| {
        // SAFETY: the contract above.
        let state = unsafe { input("state", state, count) }?;
        problem.merge(LeastSquares::import(state)?)
    })
}
