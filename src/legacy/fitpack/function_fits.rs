//! Fits of one function: `curfit`, `percur` and SciPy's `fpcurf`.

use super::curve_fit::{Arrays, Problem, check_mode, split_workspace};
use super::verdict;
use crate::Real;
use crate::fit::automatic::Start;
use crate::fit::smoothing::Rules;
use crate::fit::{Ends, Samples};
use crate::legacy::checks::{self, Ties};
use crate::legacy::table::{Curfit, Fpcurf, Percur, curfit_lwrk, percur_lwrk};
use crate::legacy::{Dialect, Failure, Integer, Status};
use crate::memory::Scratch;

/// SciPy lets abscissae repeat and weights be anything, but no interpolant has two values at a point.
fn checked_samples<'a, R: Real>(
    dialect: Dialect,
    interpolates: bool,
    [x, y, weights]: [&'a [R]; 3],
) -> Result<Samples<'a, R>, Failure> {
    let is_lenient = dialect.is_scipy_fork();
    checks::ascending(
        "x",
        x,
        if is_lenient && !interpolates {
            Ties::Allowed
        } else {
            Ties::Refused
        },
    )?;
    checks::finite("y", y)?;
    if is_lenient {
        checks::finite("w", weights)?
    } else {
        checks::positive("w", weights)?
    }
    Ok(Samples {
        x,
        y,
        weights,
        components: 1,
    })
}

/// This is the one fitter whose literals SciPy's fork has in double precision.
fn curfit_rules<R: Real>() -> Rules {
    verdict::rules::<R>(Dialect::Netlib)
}

pub fn curfit<R: Real, I: Integer>(call: Curfit<R, I>) -> Status {
    let Curfit {
        dialect,
        iopt,
        m,
        x,
        k,
        s,
        nest,
        n,
        t,
        c,
        fp,
        ..
    } = call;
    let degree = check_mode(iopt, k, nest)?;
    checks::at_least("m", m, k + 1)?;
    let needed = curfit_lwrk(m, k, nest);
    checks::at_least("lwrk", call.lwrk, needed)?;
    let problem = Problem {
        iopt,
        abscissa: "x",
        samples: checked_samples(dialect, iopt >= 0 && s.widen() == 0.0, [x, call.y, call.w])?,
        degree,
        ends: Ends::FREE,
        domain: checks::enclosing(("xb", call.xb), ("xe", call.xe), ("x", x))?,
        s,
        rules: curfit_rules::<R>(),
        knot_check: Some(dialect),
        restart: if dialect.is_scipy_fork() {
            Start::Cautious
        } else {
            Start::Resumed
        },
    };
    let (sums, scratch) = split_workspace(call.wrk, nest, needed);
    problem.fit(
        Arrays {
            n,
            t,
            c,
            fp,
            sums,
            counts: call.iwrk,
            clears_c: false,
        },
        scratch,
    )
}

pub fn percur<R: Real, I: Integer>(call: Percur<R, I>) -> Status {
    let Percur {
        dialect,
        iopt,
        m,
        x,
        k,
        s,
        nest,
        n,
        t,
        c,
        fp,
        ..
    } = call;
    let degree = check_mode(iopt, k, nest)?;
    checks::at_least("m", m, 2)?;
    let needed = percur_lwrk(m, k, nest);
    checks::at_least("lwrk", call.lwrk, needed)?;
    let problem = Problem {
        iopt,
        abscissa: "x",
        samples: checked_samples(Dialect::Netlib, false, [x, call.y, call.w])?,
        degree,
        ends: Ends::Periodic,
        domain: (x[0].widen(), x[x.len() - 1].widen()),
        s,
        rules: verdict::rules::<R>(dialect),
        knot_check: Some(dialect),
        restart: Start::Resumed,
    };
    let (sums, scratch) = split_workspace(call.wrk, nest, needed);
    problem.fit(
        Arrays {
            n,
            t,
            c,
            fp,
            sums,
            counts: call.iwrk,
            clears_c: false,
        },
        scratch,
    )
}

pub fn fpcurf<R: Real, I: Integer>(call: Fpcurf<R, I>) -> Status {
    let Fpcurf {
        iopt,
        m,
        x,
        k,
        s,
        nest,
        n,
        t,
        c,
        fp,
        ier,
        ..
    } = call;
    let degree = check_mode(iopt, k, nest)?;
    checks::at_least("m", m, k + 1)?;
    let interpolates = iopt >= 0 && s.widen() == 0.0;
    let problem = Problem {
        iopt,
        abscissa: "x",
        samples: checked_samples(Dialect::Scipy, interpolates, [x, call.y, call.w])?,
        degree,
        ends: Ends::FREE,
        domain: checks::enclosing(("xb", call.xb), ("xe", call.xe), ("x", x))?,
        s,
        rules: Rules {
            tolerance: checks::not_negative("tol", call.tol)?,
            max_trials: usize::try_from(call.maxit).unwrap_or(0),
            ..curfit_rules::<R>()
        },
        knot_check: None,
        restart: match ier {
            0 => Start::Resumed,
            -2 => Start::Simplest,
            _ => Start::Cautious,
        },
    };
    if interpolates && let Err(failure) = problem.check_request(*n, t) {
        *n = I::of(x.len() + degree + 1);
        return Err(failure.recoded(Some(1)));
    }

    let is_resumed = iopt == -1 || (iopt == 1 && problem.resumes(*n, call.fpint));
    let earlier_count = is_resumed.then(|| n.get());
    let arrays = Arrays {
        n,
        t,
        c,
        fp,
        sums: call.fpint,
        counts: call.nrdata,
        clears_c: false,
    };
    match problem.fit(arrays, Scratch::new(call.q))? {
        // SciPy's classes rely on getting their own code back when no knot was added.
        0 if earlier_count == Some(n.get()) => Ok(ier as i32),
        status => Ok(status),
    }
}
