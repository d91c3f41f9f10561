//! Convex and concave cubics: `cocosp` on given knots, and `concon`, which finds its own.

use super::knot_checks;
use crate::fit::convex::ConvexSolver;
use crate::fit::{CurveSystem, Ends, Samples};
use crate::legacy::checks::{self, Check, Ties};
use crate::legacy::table::{Cocosp, Concon, cocosp_kwrk, cocosp_lwrk, concon_kwrk, concon_lwrk};
use crate::legacy::{Failure, Integer, Status};
use crate::memory::{self, Scratch};
use crate::spline::{Beyond, Curve, Knots};
use crate::{Error, Real};

fn checked_samples<'a, R: Real>([x, y, weights]: [&'a [R]; 3]) -> Result<Samples<'a, R>, Failure> {
    checks::ascending("x", x, Ties::Refused)?;
    checks::finite("y", y)?;
    checks::positive("w", weights)?;
    Ok(Samples {
        x,
        y,
        weights,
        components: 1,
    })
}

fn check_limits(m: i64, maxtr: i64, maxbin: i64) -> Result<usize, Failure> {
    checks::at_least("m", m, 4)?;
    checks::at_least("maxtr", maxtr, 1)?;
    checks::at_least("maxbin", maxbin, 1)
}

/// Replaces each value by its sign, as FITPACK does.
fn keep_signs<R: Real>(name: &str, values: &mut [R]) -> Check {
    checks::finite(name, values)?;
    for value in values.iter_mut().filter(|value| value.widen() != 0.0) {
        *value = R::narrow(value.widen().signum());
    }
    Ok(())
}

/// A fit and the caller's arrays for its results.
struct ConvexFit<'a, R, I> {
    system: CurveSystem<'a, R>,
    solver: ConvexSolver<'a>,
    maxbin: usize,
    c: &'a mut [R],
    sq: &'a mut R,
    sx: &'a mut [R],
    bind: &'a mut [I],
}

impl<R: Real, I: Integer> ConvexFit<'_, R, I> {
    /// Fits on the knots `t`, with the shape `sign(j)` at knot `j` of the domain.
    fn run(&mut self, t: &[R], sign: impl Fn(usize) -> f64) -> Check {
        self.system.set_knots(t)?;
        self.system.fit_least_squares()?;
        let (knots, factor, coefficients) = self.system.factor_and_coefficients();
        self.solver
            .solve(knots, factor.triangle(), sign, coefficients)
            .map_err(|error| {
                let code = (error == Error::NoConvergence).then_some(3);
                Failure::from(error).recoded(code)
            })?;
        checks::storable::<R>(coefficients)?;
        let (binding, maxbin) = (
            self.solver.binding().filter(|&binds| binds).count(),
            self.maxbin,
        );
        if binding > maxbin {
            return Err(Failure::with_code(
                1,
                format_args!("maxbin = {maxbin} is too small: {binding} constraints bind"),
            ));
        }

        R::store(self.c, coefficients);
        for (slot, binds) in self.bind.iter_mut().zip(self.solver.binding()) {
            *slot = i32::from(binds).into();
        }
        let samples = self.system.samples();
        Curve::new(Knots::new(t, 3)?, self.c)?.evaluate(samples.x, Beyond::Clamp, self.sx);
        *self.sq = R::narrow(squared_residuals(&samples, self.sx, 0..samples.x.len()));
        Ok(())
    }

    /// The middle point of the interval with most residual that a knot could help, given each
    /// knot's point.
    fn next_site(&self, sites: &[usize]) -> Option<usize> {
        let samples = self.system.samples();
        let end_share = |site: usize| {
            let is_shared = site != 0 && site != samples.x.len() - 1;
            squared_residuals(&samples, self.sx, site..site + 1) * if is_shared { 0.5 } else { 1.0 }
        };
        let (mut worst, mut largest) = (None, 0.0);
        for (pair, bind) in sites.windows(2).zip(self.bind.windows(2)) {
            let (left, right) = (pair[0], pair[1]);
            if right >= left + 2 && (bind[0].get() == 0 || bind[1].get() == 0) {
                let share = end_share(left)
                    + squared_residuals(&samples, self.sx, left + 1..right)
                    + end_share(right);
                if share > largest {
                    (worst, largest) = (Some(left + (right - left) / 2), share);
                }
            }
        }
        worst
    }
}

fn squared_residuals<R: Real>(
    samples: &Samples<R>,
    fitted: &[R],
    points: std::ops::Range<usize>,
) -> f64 {
    let data = samples.weights[points.clone()]
        .iter()
        .zip(&samples.y[points.clone()]);
    let residuals = data
        .zip(&fitted[points])
        .map(|((w, y), fitted)| w.widen() * (y.widen() - fitted.widen()));
    residuals.fold(0.0, |sum, residual| sum + residual * residual)
}

fn new_system<'a, R: Real>(
    samples: Samples<'a, R>,
    knots: usize,
    wrk: &'a mut [R],
) -> (CurveSystem<'a, R>, ConvexSolver<'a>) {
    let mut scratch = Scratch::new(wrk);
    let solver = ConvexSolver::new(knots, &mut scratch);
    let domain = (samples.x[0].widen(), samples.x[samples.x.len() - 1].widen());
    (
        CurveSystem::new(samples, 3, Ends::FREE, domain, knots, &mut scratch),
        solver,
    )
}

pub fn cocosp<R: Real, I: Integer>(call: Cocosp<R, I>) -> Status {
    let Cocosp {
        m,
        x,
        n,
        t,
        e,
        c,
        sq,
        sx,
        bind,
        ..
    } = call;
    let maxbin = check_limits(m, call.maxtr, call.maxbin)?;
    checks::at_least("n", n, 8)?;
    let needed = cocosp_lwrk(m, n, call.maxbin);
    checks::at_least("lwrk", call.lwrk, needed)?;
    checks::at_least("kwrk", call.kwrk, cocosp_kwrk(call.maxtr, call.maxbin))?;
    let samples = checked_samples([x, call.y, call.w])?;
    knot_checks::fit_is_determined(call.dialect, ("x", x), ("t", t), 3, Ends::FREE)?;
    keep_signs("e", e)?;

    let (system, solver) = new_system(samples, t.len(), &mut call.wrk[..needed as usize]);
    ConvexFit {
        system,
        solver,
        maxbin,
        c,
        sq,
        sx,
        bind,
    }
    .run(t, |j| e[j].widen())?;
    Ok(0)
}

pub fn concon<R: Real, I: Integer>(call: Concon<R, I>) -> Status {
    let Concon {
        iopt,
        m,
        x,
        v,
        s,
        nest,
        n,
        t,
        c,
        sq,
        sx,
        bind,
        ..
    } = call;
    checks::within("iopt", iopt, 0..=1)?;
    let maxbin = check_limits(m, call.maxtr, call.maxbin)?;
    checks::at_least("nest", nest, 8)?;
    checks::not_negative("s", s)?;
    let needed = concon_lwrk(m, nest, call.maxbin);
    checks::at_least("lwrk", call.lwrk, needed)?;
    checks::at_least("kwrk", call.kwrk, concon_kwrk(call.maxtr, call.maxbin))?;
    let samples = checked_samples([x, call.y, call.w])?;
    let mut sites = if iopt == 0 {
        first_sites(x, v, n, t)?
    } else {
        saved_sites(x, v, *n, t)?
    };

    let most = x.len() + 4;
    let (system, solver) = new_system(samples, t.len().min(most), &mut call.wrk[..needed as usize]);
    let mut fit = ConvexFit {
        system,
        solver,
        maxbin,
        c,
        sq,
        sx,
        bind,
    };
    // A restart adds a knot before it compares `sq` with `s`.
    let mut needs_fit = iopt == 0;
    let (mut least, mut idle_rounds) = (f64::INFINITY, 0);
    loop {
        if std::mem::replace(&mut needs_fit, true) {
            fit.run(write_knots(x, &sites, n, t), |j| v[sites[j]].widen())?;
            if *fit.sq <= s {
                return Ok(0);
            }
            // Deleting and adding knots could otherwise go round in a circle.
            idle_rounds = if fit.sq.widen() < least {
                0
            } else {
                idle_rounds + 1
            };
            least = least.min(fit.sq.widen());
        }
        let Some(site) = fit.next_site(&sites).filter(|_| idle_rounds <= most) else {
            return Ok(-1);
        };

        // A knot in the middle of a straight stretch does nothing.
        let (mut knot, count) = (0, sites.len());
        sites.retain(|_| {
            knot += 1;
            knot == 1
                || knot == count
                || fit.bind[knot - 2..=knot]
                    .iter()
                    .any(|binds| binds.get() == 0)
        });
        match sites.len() + 6 {
            count if count >= most => return Ok(-2),
            count if count >= t.len() => return Ok(-3),
            _ => sites.try_reserve(1).map_err(Error::from)?,
        }
        sites.insert(sites.partition_point(|&other| other < site), site);
    }
}

/// The end points, and those at which a stretch of one shape starts or ends.
fn first_sites<R: Real, I: Integer>(
    x: &[R],
    v: &mut [R],
    n: &mut I,
    t: &mut [R],
) -> Result<Vec<usize>, Failure> {
    keep_signs("v", v)?;
    let last = x.len() - 1;
    let is_site = |&i: &usize| {
        i == 0 || i == last || (v[i].widen() != 0.0 && (v[i] != v[i - 1] || v[i] != v[i + 1]))
    };
    let count = (0..=last).filter(is_site).count() + 6;
    if count > t.len() {
        *n = I::of(t.len() - 3);
        return Err(Failure::with_code(
            4,
            format_args!("nest = {} is too small: v needs {count} knots", t.len()),
        ));
    }
    let mut sites = memory::with_capacity(count + 8)?;
    sites.extend((0..=last).filter(is_site));
    if count > x.len() + 4 {
        write_knots(x, &sites, n, t);
        return Err(Failure::with_code(
            5,
            format_args!("v needs {count} knots, which is more than m + 4"),
        ));
    }
    Ok(sites)
}

fn saved_sites<R: Real, I: Integer>(
    x: &[R],
    v: &[R],
    n: I,
    t: &[R],
) -> Result<Vec<usize>, Failure> {
    checks::finite("v", v)?;
    let t = &t[..checks::count_within("n", n.get(), 8..=t.len().min(x.len() + 4) as i64)?];
    knot_checks::inner_knots_in_order("t", t, 3)?;
    let mut sites = memory::with_capacity(t.len())?;
    for (index, knot) in t.iter().enumerate().take(t.len() - 3).skip(3) {
        let site = match index {
            3 => 0,
            _ if index == t.len() - 4 => x.len() - 1,
            _ => x.partition_point(|point| point < knot),
        };
        if x.get(site) != Some(knot) {
            return Err(Failure::refusal(format_args!(
                "t({}) = {knot:?} is not where an earlier call on these x left it",
                index + 1
            )));
        }
        sites.push(site);
    }
    Ok(sites)
}

fn write_knots<'t, R: Real, I: Integer>(
    x: &[R],
    sites: &[usize],
    n: &mut I,
    t: &'t mut [R],
) -> &'t [R] {
    let t = &mut t[..sites.len() + 6];
    for (index, knot) in t.iter_mut().enumerate() {
        *knot = x[sites[index.saturating_sub(3).min(sites.len() - 1)]];
    }
    *n = I::of(t.len());
    t
}
