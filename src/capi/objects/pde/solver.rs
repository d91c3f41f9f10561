//! Solving.

use std::ffi::{c_int, c_void};
use std::sync::Arc;

use super::batch::{Context, outcome};
use super::field::kw_field;
use super::make;
use super::problem::kw_problem;
use super::space::kw_space;
use crate::Result;
use crate::capi::objects::boundary::{call, free, give, input, required};
use crate::capi::objects::status::{
    KW_WARNING_CELL_LIMIT, KW_WARNING_OBTUSE_CORNER, KW_WARNING_PENALTY,
};
use crate::error::invalid;
use crate::pde::{Problem, SharedMonitor, Solver, Warning};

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

/// Frees it. Null is allowed.
///
/// # Safety
/// It is not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_solver_free(solver: *mut kw_solver) {
    // SAFETY: the contract above.
    unsafe { free(solver) }
}
