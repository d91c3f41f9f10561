//! Solving, and the matrices and vectors behind it.

use std::ffi::{c_int, c_void};
use std::sync::Arc;

use super::batch::{Context, outcome};
use super::field::kw_field;
use super::make;
use super::problem::kw_problem;
use super::space::kw_space;
use crate::Result;
use crate::capi::objects::algebra::{give_matrix, kw_matrix};
use crate::capi::objects::boundary::{call, choice, free, give, hand_over, input, required};
use crate::capi::objects::status::{
    KW_WARNING_CELL_LIMIT, KW_WARNING_OBTUSE_CORNER, KW_WARNING_PENALTY,
};
use crate::error::invalid;
use crate::pde::{MatrixKind, Problem, SharedMonitor, Solver, Statistic, Warning};

/// The matrix of the equation.
pub const KW_MATRIX_SYSTEM: c_int = 1;
/// The inner products of the unknowns' functions.
pub const KW_MATRIX_MASS: c_int = 2;
/// For edge elements: from the scalar splines that vanish on the boundary to the unknowns of their gradients.
pub const KW_MATRIX_GRADIENT: c_int = 3;
/// For edge elements: from the unknowns to the coefficients of their curl.
pub const KW_MATRIX_CURL: c_int = 4;

const MATRICES: &[(c_int, MatrixKind)] = &[
    (KW_MATRIX_SYSTEM, MatrixKind::System),
    (KW_MATRIX_MASS, MatrixKind::Mass),
    (KW_MATRIX_GRADIENT, MatrixKind::Gradient),
    (KW_MATRIX_CURL, MatrixKind::Curl),
];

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

/// A space with options, and the set-up for the last problem that it was given. A problem that differs from that one
/// only in its loads and boundary data needs no new set-up. One thread at a time may use it.
#[allow(non_camel_case_types)]
pub struct kw_solver(pub(super) Solver);

/// Hears the number of each iteration, from 0, and its relative residual. It returns 0, or anything else to stop with
/// `KW_ERROR_STOPPED`.
#[allow(non_camel_case_types)]
pub type kw_monitor =
    Option<unsafe extern "C" fn(context: *mut c_void, iteration: usize, residual: f64) -> c_int>;

/// The first two arguments of most functions here.
pub(super) fn both<'a>(
    solver: Option<&'a mut kw_solver>,
    problem: Option<&'a kw_problem>,
) -> Result<(&'a mut Solver, &'a Problem)> {
    let solver = &mut required("solver", solver)?.0;
    if solver.space().team().count() > 1 {
        invalid!("this needs the whole problem on one rank");
    }
    Ok((solver, &required("problem", problem)?.0))
}

/// The code and the text of a doubt about the last solution or step.
pub(super) fn warning(solver: &Solver) -> Option<(c_int, &'static str)> {
    solver.report().warning.map(|warning| match warning {
        Warning::LowPenalty => (
            KW_WARNING_PENALTY,
            "a penalty is below the bound that guarantees a stable method",
        ),
        Warning::ObtuseCorner => (
            KW_WARNING_OBTUSE_CORNER,
            "two simply supported edges meet at more than 95 degrees, so the result may be far off",
        ),
        Warning::CellLimit => (
            KW_WARNING_CELL_LIMIT,
            "refinement has reached its limit, but the estimate is above its target",
        ),
    })
}

/// A solver with the defaults.
#[unsafe(no_mangle)]
pub extern "C" fn kw_solver_new(
    space: Option<&kw_space>,
    solver: Option<&mut *mut kw_solver>,
) -> c_int {
    make("kw_solver_new", "solver", solver, || {
        Ok(kw_solver(Solver::new(required("space", space)?.0.clone())))
    })
}

/// Another solver with the same space and options, and no set-up.
#[unsafe(no_mangle)]
pub extern "C" fn kw_solver_clone(
    solver: Option<&kw_solver>,
    copy: Option<&mut *mut kw_solver>,
) -> c_int {
    make("kw_solver_clone", "copy", copy, || {
        Ok(kw_solver(required("solver", solver)?.0.fresh_copy()))
    })
}

/// Sets the monitor, or with null removes it.
///
/// # Safety
/// It can be called with `context` whenever the solver is used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_solver_set_monitor(
    solver: Option<&mut kw_solver>,
    monitor: kw_monitor,
    context: *mut c_void,
) -> c_int {
    call("kw_solver_set_monitor", || {
        let context = Context(context);
        required("solver", solver)?.0.monitor = monitor.map(|monitor| -> SharedMonitor {
            Arc::new(move |iteration, residual| {
                // SAFETY: the contract above.
                outcome(unsafe { monitor(context.pointer(), iteration, residual) })
            })
        });
        Ok(())
    })
}

/// Makes iterations start from a field, or with null from their default again.
#[unsafe(no_mangle)]
pub extern "C" fn kw_solver_set_guess(
    solver: Option<&mut kw_solver>,
    guess: Option<&kw_field>,
) -> c_int {
    call("kw_solver_set_guess", || {
        required("solver", solver)?.0.guess = guess.map(|guess| guess.0.clone());
        Ok(())
    })
}

/// Solves a problem. After an error, `kw_solver_last_iterate` has what was reached.
#[unsafe(no_mangle)]
pub extern "C" fn kw_solver_solve(
    solver: Option<&mut kw_solver>,
    problem: Option<&kw_problem>,
    field: Option<&mut *mut kw_field>,
) -> c_int {
    call("kw_solver_solve", || {
        let solver = &mut required("solver", solver)?.0;
        let arguments = required("problem", problem)
            .and_then(|problem| Ok((problem, required("field", field)?)));
        let (problem, field) = solver.space().team().agree(arguments)?;
        solver
            .solve(&problem.0)
            .map(|solution| give(kw_field(solution), field))?;
        Ok(warning(solver))
    })
}

/// As `kw_solver_solve`, with a right-hand side of the caller's in place of that of `kw_solver_load`.
///
/// # Safety
/// `load` has `count` entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_solver_solve_load(
    solver: Option<&mut kw_solver>,
    problem: Option<&kw_problem>,
    count: usize,
    load: *const f64,
    field: Option<&mut *mut kw_field>,
) -> c_int {
    call("kw_solver_solve_load", || {
        let (field, (solver, problem)) = (required("field", field)?, both(solver, problem)?);
        // SAFETY: the contract above.
        let load = unsafe { input("load", load, count) }?;
        give(kw_field(solver.solve_with(problem, Some(load))?), field);
        Ok(warning(solver))
    })
}

/// The last iterate of the last solution, whether or not that succeeded.
#[unsafe(no_mangle)]
pub extern "C" fn kw_solver_last_iterate(
    solver: Option<&kw_solver>,
    field: Option<&mut *mut kw_field>,
) -> c_int {
    make(
        "kw_solver_last_iterate",
        "field",
        field,
        || match &required("solver", solver)?.0.report().iterate {
            Some(iterate) => Ok(kw_field(iterate.clone())),
            None => invalid!("no iteration has begun"),
        },
    )
}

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

/// Sets a problem up, and gives the number of coefficients that its conditions leave free.
#[unsafe(no_mangle)]
pub extern "C" fn kw_solver_unknown_count(
    solver: Option<&mut kw_solver>,
    problem: Option<&kw_problem>,
    count: Option<&mut usize>,
) -> c_int {
    call("kw_solver_unknown_count", || {
        let ((solver, problem), count) = (both(solver, problem)?, required("count", count)?);
        solver
            .system(problem)
            .map(|system| *count = system.unknown_count())
    })
}

/// A `KW_MATRIX` of a problem, with a row and a column for each unknown.
#[unsafe(no_mangle)]
pub extern "C" fn kw_solver_matrix(
    solver: Option<&mut kw_solver>,
    problem: Option<&kw_problem>,
    kind: c_int,
    matrix: Option<&mut *mut kw_matrix>,
) -> c_int {
    call("kw_solver_matrix", || {
        let ((solver, problem), kind) = (both(solver, problem)?, choice("kind", kind, MATRICES)?);
        give_matrix(matrix, || {
            solver.system(problem)?.matrix(problem, kind)?.to_matrix()
        })
    })
}

/// The right-hand side of a problem, with the share of its boundary data: a value for each unknown.
///
/// # Safety
/// `values` has room for `capacity` of them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_solver_load(
    solver: Option<&mut kw_solver>,
    problem: Option<&kw_problem>,
    values: *mut f64,
    capacity: usize,
) -> c_int {
    call("kw_solver_load", || {
        let (solver, problem) = both(solver, problem)?;
        // SAFETY: the contract above.
        unsafe {
            hand_over(
                "values",
                &solver.system(problem)?.load(problem)?,
                values,
                capacity,
                None,
            )
        }
    })
}

/// The unknowns of a field of the solver's space.
///
/// # Safety
/// `values` has room for `capacity` of them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_solver_unknowns(
    solver: Option<&mut kw_solver>,
    problem: Option<&kw_problem>,
    field: Option<&kw_field>,
    values: *mut f64,
    capacity: usize,
) -> c_int {
    call("kw_solver_unknowns", || {
        let ((solver, problem), field) = (both(solver, problem)?, required("field", field)?);
        // SAFETY: the contract above.
        unsafe {
            hand_over(
                "values",
                &solver.system(problem)?.unknowns(&*field.0)?,
                values,
                capacity,
                None,
            )
        }
    })
}

/// The field with these unknowns, as another solver may have found them, and the problem's boundary data.
///
/// # Safety
/// `unknowns` has `count` entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_solver_field(
    solver: Option<&mut kw_solver>,
    problem: Option<&kw_problem>,
    count: usize,
    unknowns: *const f64,
    field: Option<&mut *mut kw_field>,
) -> c_int {
    make("kw_solver_field", "field", field, || {
        let (solver, problem) = both(solver, problem)?;
        // SAFETY: the contract above.
        solver
            .field(problem, unsafe { input("unknowns", unknowns, count) }?)
            .map(kw_field)
    })
}

/// Frees it. Null is allowed.
///
/// # Safety
/// It is not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_solver_free(solver: *mut kw_solver) {
    // SAFETY: the contract above.
    unsafe { free(solver) }
}
