//! How the last solution went.

use super::solver::kw_solver;
use crate::capi::objects::boundary::{call, choice, hand_over, required};
use crate::error::invalid;
use crate::pde::Statistic;
use std::ffi::c_int;

/// The number of iterations.
pub const KW_REPORT_ITERATIONS: c_int = 1;

/// The number of factorisations that a set-up or a stepper has made.
pub const KW_REPORT_FACTORISATIONS: c_int = 300;

/// The number of cells in a round of refinement.
pub const KW_REPORT_CELLS: c_int = 301;

/// The estimate of the error then.
pub const KW_REPORT_ESTIMATE: c_int = 302;

/// The L2 norm of a nonlinear equation's residual.
pub const KW_REPORT_EQUATION_RESIDUAL: c_int = 200;

/// That of its projection on the test functions.
pub const KW_REPORT_PROJECTED_RESIDUAL: c_int = 201;

/// The share of the domain on which its linearisation is not elliptic.
pub const KW_REPORT_NON_ELLIPTIC_SHARE: c_int = 202;

/// The last residual, relative to the load.
pub const KW_REPORT_RESIDUAL: c_int = 2;

/// The number of levels of multigrid.
pub const KW_REPORT_LEVELS: c_int = 3;

/// The work of a dynamic cycle, in sweeps of the finest level.
pub const KW_REPORT_WORK: c_int = 100;

const STATISTICS: &[(c_int, Statistic)] = &[
    (KW_REPORT_ITERATIONS, Statistic::Iterations),
    (KW_REPORT_WORK, Statistic::Work),
    (KW_REPORT_FACTORISATIONS, Statistic::Factorisations),
    (KW_REPORT_CELLS, Statistic::Cells),
    (KW_REPORT_ESTIMATE, Statistic::Estimate),
    (KW_REPORT_EQUATION_RESIDUAL, Statistic::EquationResidual),
    (KW_REPORT_PROJECTED_RESIDUAL, Statistic::ProjectedResidual),
    (KW_REPORT_NON_ELLIPTIC_SHARE, Statistic::NonEllipticShare),
    (KW_REPORT_RESIDUAL, Statistic::Residual),
    (KW_REPORT_LEVELS, Statistic::Levels),
];

/// A `KW_REPORT` figure of the last solution or step.
#[unsafe(no_mangle)]
pub extern "C" fn kw_solver_report(
    solver: Option<&kw_solver>,
    figure: c_int,
    value: Option<&mut f64>,
) -> c_int {
    call("kw_solver_report", || {
        let (report, wanted) = (
            required("solver", solver)?.0.report(),
            choice("figure", figure, STATISTICS)?,
        );
        let Some(found) = report.statistic(wanted) else {
            invalid!("the last solution has no figure {wanted:?}");
        };
        *required("value", value)? = found;
        Ok(())
    })
}

/// A `KW_REPORT` figure on each level of a continuation, or in each round of an adaptive solution. `count`, unless
/// null, gets their number.
///
/// # Safety
/// `values` has room for `capacity` of them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_solver_report_series(
    solver: Option<&kw_solver>,
    figure: c_int,
    values: *mut f64,
    capacity: usize,
    count: Option<&mut usize>,
) -> c_int {
    call("kw_solver_report_series", || {
        let series = required("solver", solver)?
            .0
            .report()
            .series(choice("figure", figure, STATISTICS)?);
        // SAFETY: the contract above.
        unsafe { hand_over("values", &series, values, capacity, count) }
    })
}

/// The relative residual at the start of the last solution and after each iteration. `count`, unless null, gets their
/// number.
///
/// # Safety
/// `values` has room for `capacity` of them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_solver_residuals(
    solver: Option<&kw_solver>,
    values: *mut f64,
    capacity: usize,
    count: Option<&mut usize>,
) -> c_int {
    call("kw_solver_residuals", || {
        // SAFETY: the contract above.
        unsafe {
            hand_over(
                "values",
                &required("solver", solver)?.0.report().residuals,
                values,
                capacity,
                count,
            )
        }
    })
}
