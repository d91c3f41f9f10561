//! Least squares on given knots: the spline, its condition and its standard deviations.

use std::ffi::c_int;

use super::boundary::{call, give, hand_over, input, length, required, room};
use super::fit::{KW_STATISTIC_POINTS, KW_STATISTIC_RESIDUAL};
use super::lsq::{kw_lsq, orders};
use super::spline::kw_spline;
use super::status::KW_WARNING_RANK;
use crate::error::{check_finite, invalid};
use crate::fit::linear::{Solution, Variance};
use crate::{Error, Result, memory};

/// For a `kw_lsq`, as are the following: the number of coefficients.
pub const KW_STATISTIC_COEFFICIENTS: c_int = 5;
/// The rank of data and constraints together.
pub const KW_STATISTIC_RANK: c_int = 6;
/// The number of independent constraints.
pub const KW_STATISTIC_CONSTRAINT_RANK: c_int = 7;
/// The standard deviation of a datum of weight 1, as the residuals show it; 0 for an interpolant.
pub const KW_STATISTIC_DEVIATION: c_int = 8;
/// An estimate from below of the spectral condition number, at about the cost of the solution.
pub const KW_STATISTIC_CONDITION: c_int = 9;

/// Standard deviations come from the full covariance of the coefficients.
pub const KW_VARIANCE_FULL: c_int = 0;
/// They take the coefficients as independent, as Nielsen's `splval` does, and can be too large or too small.
pub const KW_VARIANCE_NIELSEN: c_int = 1;

fn variance_from(variance: c_int) -> Result<Variance> {
    match variance {
        KW_VARIANCE_FULL => Ok(Variance::Full),
        KW_VARIANCE_NIELSEN => Ok(Variance::Nielsen),
        _ => invalid!("variance = {variance} is not a KW_VARIANCE value"),
    }
}

fn deliver(solution: &Solution, handle: &mut *mut kw_spline) -> Result<Option<(c_int, String)>> {
    let spline = solution.spline().try_clone()?;
    let (rank, count) = (solution.rank(), spline.coefficient_count());
    give(spline.into(), handle);
    Ok((rank < count).then(|| {
        (
            KW_WARNING_RANK,
            format!("the system has rank {rank} of {count}"),
        )
    }))
}

/// Makes the spline that fits the data so far best and meets the constraints. More data may follow.
#[unsafe(no_mangle)]
pub extern "C" fn kw_lsq_solve(lsq: Option<&kw_lsq>, spline: Option<&mut *mut kw_spline>) -> c_int {
    call("kw_lsq_solve", || {
        deliver(
            required("lsq", lsq)?.solution()?,
            required("spline", spline)?,
        )
    })
}

/// As `kw_lsq_solve`, but refuses more points than the spline is sure to pass through: one for each coefficient
/// that the constraints leave free.
#[unsafe(no_mangle)]
pub extern "C" fn kw_lsq_interpolate(
    lsq: Option<&kw_lsq>,
    spline: Option<&mut *mut kw_spline>,
) -> c_int {
    call("kw_lsq_interpolate", || {
        let solution = required("lsq", lsq)?.solution()?;
        let (points, freedom) = (solution.point_count(), solution.freedom());
        if points > freedom as u64 {
            return Err(Error::Inconsistent(format!(
                "{freedom} free coefficients cannot interpolate {points} points"
            )));
        }
        deliver(solution, required("spline", spline)?)
    })
}

/// Gets `KW_STATISTIC_POINTS`, `KW_STATISTIC_RESIDUAL`, or a statistic from `KW_STATISTIC_COEFFICIENTS` on. All but the
/// two counts need the fit to have a solution.
#[unsafe(no_mangle)]
pub extern "C" fn kw_lsq_statistic(
    lsq: Option<&kw_lsq>,
    statistic: c_int,
    value: Option<&mut f64>,
) -> c_int {
    call("kw_lsq_statistic", || {
        let (lsq, value) = (required("lsq", lsq)?, required("value", value)?);
        *value = match statistic {
            KW_STATISTIC_POINTS => lsq.problem.point_count() as f64,
            KW_STATISTIC_COEFFICIENTS => lsq.problem.coefficient_count() as f64,
            KW_STATISTIC_RESIDUAL => lsq.solution()?.residual(),
            KW_STATISTIC_RANK => lsq.solution()?.rank() as f64,
            KW_STATISTIC_CONSTRAINT_RANK => lsq.solution()?.constraint_rank() as f64,
            KW_STATISTIC_DEVIATION => lsq.solution()?.data_deviation(),
            KW_STATISTIC_CONDITION => lsq.solution()?.condition()?,
            _ => invalid!("statistic = {statistic} is not one that a kw_lsq has"),
        };
        Ok(())
    })
}

/// Gets the fitted spline less `values` at `count` points.
///
/// # Safety
/// `points` has the coordinates of each point together; `values` and `residuals` have `count` entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_lsq_residuals(
    lsq: Option<&kw_lsq>,
    count: usize,
    points: *const f64,
    values: *const f64,
    residuals: *mut f64,
) -> c_int {
    // SAFETY: the contract above.
    call("kw_lsq_residuals", || unsafe {
        let spline = required("lsq", lsq)?.solution()?.spline();
        let (points, values) = (
            input(
                "points",
                points,
                length("points", [count, spline.dimension()])?,
            )?,
            input("values", values, count)?,
        );
        check_finite("values", values)?;

        let mut fitted = memory::filled(count, 0.0)?;
        spline.evaluate(&[], points, &mut fitted)?;
        fitted
            .iter_mut()
            .zip(values)
            .for_each(|(fitted, value)| *fitted -= value);
        hand_over("residuals", &fitted, residuals, count, None)
    })
}

/// Gets the singular values of the weighted design matrix, one for each coefficient (at most 2048) and in
/// descending order, and the `rank` that they show. The first over the last is the condition number. Constraints
/// play no part.
///
/// # Safety
/// `values` has room for `capacity` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_lsq_singular_values(
    lsq: Option<&kw_lsq>,
    values: *mut f64,
    capacity: usize,
    rank: Option<&mut usize>,
) -> c_int {
    call("kw_lsq_singular_values", || {
        let (problem, rank) = (&required("lsq", lsq)?.problem, required("rank", rank)?);
        let (singular, found) = problem.singular_values()?;
        // SAFETY: the contract above.
        unsafe { hand_over("values", &singular, values, capacity, None) }?;
        *rank = found;
        Ok(())
    })
}

/// Gets the triangular factor of a curve's weighted design matrix: for each coefficient, the `degree+1` entries
/// of its row from the diagonal on. Constraints play no part.
///
/// # Safety
/// `band` has room for `capacity` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_lsq_triangle(
    lsq: Option<&kw_lsq>,
    band: *mut f64,
    capacity: usize,
) -> c_int {
    call("kw_lsq_triangle", || {
        let problem = &required("lsq", lsq)?.problem;
        let [axis] = problem.axes() else {
            invalid!(
                "the fit has {} variables, and this needs one",
                problem.axes().len()
            );
        };
        let (factor, order) = (problem.data_factor()?, axis.order());
        let entries = (0..axis.coefficient_count() * order).map(|i| {
            factor
                .triangle()
                .row(i / order)
                .0
                .get(i % order)
                .copied()
                .unwrap_or(0.0)
        });
        // SAFETY: the contract above.
        unsafe { hand_over("band", &memory::collected(entries)?, band, capacity, None) }
    })
}

/// Gets the standard deviation of a derivative of the fitted spline at `count` points, by a `KW_VARIANCE`
/// formula. `derivatives` has an order for each axis, or is null for the value.
///
/// # Safety
/// `points` has the coordinates of each point together, and `deviations` room for `count` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_lsq_deviations(
    lsq: Option<&kw_lsq>,
    variance: c_int,
    derivatives: *const c_int,
    count: usize,
    points: *const f64,
    deviations: *mut f64,
) -> c_int {
    // SAFETY: the contract above.
    call("kw_lsq_deviations", || unsafe {
        let (solution, variance) = (required("lsq", lsq)?.solution()?, variance_from(variance)?);
        let dimension = solution.spline().dimension();
        let (orders, points) = (
            orders(derivatives, dimension)?,
            input("points", points, length("points", [count, dimension])?)?,
        );
        hand_over(
            "deviations",
            &solution.deviations(variance, &orders, points)?,
            deviations,
            count,
            None,
        )
    })
}

/// Gets the standard deviation of each coefficient.
///
/// # Safety
/// `deviations` has room for `capacity` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_lsq_coefficient_deviations(
    lsq: Option<&kw_lsq>,
    deviations: *mut f64,
    capacity: usize,
) -> c_int {
    // SAFETY: the contract above.
    call("kw_lsq_coefficient_deviations", || unsafe {
        let solution = required("lsq", lsq)?.solution()?;
        hand_over(
            "deviations",
            &solution.coefficient_deviations()?,
            deviations,
            capacity,
            None,
        )
    })
}

/// Gets the whole covariance matrix of the coefficients.
///
/// # Safety
/// `matrix` has room for `capacity` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_lsq_covariance(
    lsq: Option<&kw_lsq>,
    matrix: *mut f64,
    capacity: usize,
) -> c_int {
    // SAFETY: the contract above.
    call("kw_lsq_covariance", || unsafe {
        let solution = required("lsq", lsq)?.solution()?;
        let needed = length("matrix", [solution.spline().coefficient_count(); 2])?;
        room("matrix", matrix, capacity, needed)?.copy_from_slice(&solution.covariance()?);
        Ok(())
    })
}

/// Gets the integral of the fitted spline over the box between two corners, and its standard deviation.
///
/// # Safety
/// `lower` and `upper` have an entry for each axis.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_lsq_integrate(
    lsq: Option<&kw_lsq>,
    lower: *const f64,
    upper: *const f64,
    value: Option<&mut f64>,
    deviation: Option<&mut f64>,
) -> c_int {
    // SAFETY: the contract above.
    call("kw_lsq_integrate", || unsafe {
        let (value, deviation) = (required("value", value)?, required("deviation", deviation)?);
        let solution = required("lsq", lsq)?.solution()?;
        let dimension = solution.spline().dimension();
        (*value, *deviation) = solution.integral(
            input("lower", lower, dimension)?,
            input("upper", upper, dimension)?,
        )?;
        Ok(())
    })
}
