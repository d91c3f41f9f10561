//! Fits to a rectangular grid: `regrid`, and `parsur`, which may wrap it into a cylinder or torus.

use std::borrow::Cow;

use super::axis::Axis;
use super::grid_fit::{self, Outputs, STATE_REALS, grid_axis};
use super::{knot_checks, verdict};
use crate::fit::axis_search::{AxisPlan, AxisProgress, AxisSearch, Model};
use crate::fit::smoothing::{Rules, Target, Verdict};
use crate::fit::{Ends, interpolation};
use crate::legacy::checks::{self, Ties};
use crate::legacy::table::{self, Parsur, Regrid};
use crate::legacy::{Dialect, Failure, Integer, Status, refuse};
use crate::{Real, memory};

pub fn regrid<R: Real, I: Integer>(call: Regrid<R, I>) -> Status {
    let Regrid {
        dialect,
        iopt,
        mx,
        x,
        my,
        y,
        kx,
        ky,
        s,
        nxest,
        nyest,
        c,
        fp,
        ..
    } = call;
    checks::within("iopt", iopt, -1..=1)?;
    let degrees = [
        checks::count_within("kx", kx, 1..=5)?,
        checks::count_within("ky", ky, 1..=5)?,
    ];
    checks::at_least("mx", mx, kx + 1)?;
    checks::at_least("my", my, ky + 1)?;
    checks::at_least("nxest", nxest, 2 * kx + 2)?;
    checks::at_least("nyest", nyest, 2 * ky + 2)?;
    let needed = table::regrid_lwrk(mx, my, kx, ky, nxest, nyest);
    checks::at_least("lwrk", call.lwrk, needed)?;
    checks::at_least("kwrk", call.kwrk, table::regrid_kwrk(mx, my, nxest, nyest))?;
    checks::ascending("x", x, Ties::Refused)?;
    checks::ascending("y", y, Ties::Refused)?;
    let domains = [
        checks::enclosing(("xb", call.xb), ("xe", call.xe), ("x", x))?,
        checks::enclosing(("yb", call.yb), ("ye", call.ye), ("y", y))?,
    ];
    checks::finite("z", call.z)?;

    let axes = [
        Axis {
            names: ["nx", "tx", "nxest"],
            n: call.nx,
            t: call.tx,
            degree: degrees[0],
            ends: Ends::FREE,
            domain: domains[0],
        },
        Axis {
            names: ["ny", "ty", "nyest"],
            n: call.ny,
            t: call.ty,
            degree: degrees[1],
            ends: Ends::FREE,
            domain: domains[1],
        },
    ];
    let problem = Problem {
        dialect,
        lines: [("x", x), ("y", y)],
        data: &memory::widened(call.z)?,
        rules: Rules {
            max_trials: usize::try_from(call.maxit).unwrap_or(0),
            ..verdict::rules::<R>(dialect)
        },
        snaps_to_interpolation: dialect == Dialect::Scipy,
    };
    problem.fit(
        Outputs {
            iopt,
            s,
            axes,
            c,
            fp,
            limits: "nxest and nyest",
        },
        &mut call.wrk[..needed as usize],
        call.iwrk,
    )
}

pub fn parsur<R: Real, I: Integer>(call: Parsur<R, I>) -> Status {
    let Parsur {
        dialect,
        iopt,
        idim,
        mu,
        u,
        mv,
        v,
        s,
        nuest,
        nvest,
        c,
        fp,
        ..
    } = call;
    checks::within("iopt", iopt, -1..=1)?;
    let (pu, pv) = (call.ipar[0].get(), call.ipar[1].get());
    checks::within("ipar(1)", pu, 0..=1)?;
    checks::within("ipar(2)", pv, 0..=1)?;
    checks::within("idim", idim, 1..=3)?;
    checks::at_least("mu", mu, 4 - 2 * pu)?;
    checks::at_least("mv", mv, 4 - 2 * pv)?;
    checks::at_least("nuest", nuest, 8)?;
    checks::at_least("nvest", nvest, 8)?;
    let needed = table::parsur_lwrk(pu, pv, idim, mu, mv, nuest, nvest);
    checks::at_least("lwrk", call.lwrk, needed)?;
    checks::at_least("kwrk", call.kwrk, table::parsur_kwrk(mu, mv, nuest, nvest))?;
    checks::ascending("u", u, Ties::Refused)?;
    checks::ascending("v", v, Ties::Refused)?;

    let axis = |names, n, t, lines: &[R], periodic: i64| {
        let (ends, domain) = (
            if periodic == 1 {
                Ends::Periodic
            } else {
                Ends::FREE
            },
            (lines[0].widen(), lines[lines.len() - 1].widen()),
        );
        Axis {
            names,
            n,
            t,
            degree: 3,
            ends,
            domain,
        }
    };
    let axes = [
        axis(["nu", "tu", "nuest"], call.nu, call.tu, u, pu),
        axis(["nv", "tv", "nvest"], call.nv, call.tv, v, pv),
    ];
    let problem = Problem {
        dialect,
        lines: [("u", u), ("v", v)],
        data: &fitted_values(
            call.f,
            [u.len(), v.len()],
            [(mu - pu) as usize, (mv - pv) as usize],
        )?,
        rules: verdict::rules::<R>(dialect),
        snaps_to_interpolation: false,
    };
    problem.fit(
        Outputs {
            iopt,
            s,
            axes,
            c,
            fp,
            limits: "nuest and nvest",
        },
        &mut call.wrk[..needed as usize],
        call.iwrk,
    )
}

/// The leading `used` rows and columns of each grid in `f`. The others may hold anything.
fn fitted_values<R: Real>(
    f: &[R],
    shape: [usize; 2],
    used: [usize; 2],
) -> Result<Cow<'_, [f64]>, Failure> {
    if shape == used {
        checks::finite("f", f)?;
        return Ok(memory::widened(f)?);
    }
    let mut values = memory::with_capacity(f.len())?;
    for (index, row) in f
        .chunks_exact(shape[1])
        .enumerate()
        .filter(|(index, _)| index % shape[0] < used[0])
    {
        if let Some(column) = row[..used[1]]
            .iter()
            .position(|value| !value.widen().is_finite())
        {
            refuse!(
                "f({}) = {:?} is not finite",
                index * shape[1] + column + 1,
                row[column]
            );
        }
        values.extend(row[..used[1]].iter().map(|value| value.widen()));
    }
    Ok(Cow::Owned(values))
}

struct Problem<'a, R> {
    dialect: Dialect,
    lines: [(&'static str, &'a [R]); 2],
    data: &'a [f64],
    rules: Rules,
    snaps_to_interpolation: bool,
}

impl<R: Real> Problem<'_, R> {
    fn fit<I: Integer>(&self, mut outputs: Outputs<R, I>, wrk: &mut [R], iwrk: &mut [I]) -> Status {
        let (iopt, (state, scratch)) = (outputs.iopt, wrk.split_at_mut(STATE_REALS));
        let s = if iopt >= 0 {
            checks::not_negative("s", outputs.s)?
        } else {
            f64::NAN
        };
        let is_resumed = s > 0.0 && grid_fit::resumes(iopt, s, state);
        let mut start = |index: usize| -> Result<_, Failure> {
            let (axis, (name, lines)) = (&mut outputs.axes[index], self.lines[index]);
            let interpolating = interpolation::interior_knots(lines, axis.degree, axis.ends);
            let plan = AxisPlan {
                candidates: 1..lines.len() - 1,
                interpolating: interpolating.len(),
                room: axis.room(),
                first_batch: 1,
            };
            let knots = if iopt == -1 {
                let (t_name, degree, ends) = (axis.names[1], axis.degree, axis.ends);
                knot_checks::fit_is_determined(
                    self.dialect,
                    (name, lines),
                    (t_name, axis.complete_given_knots(0)?),
                    degree,
                    ends,
                )?;
                axis.given_knots(0)?
            } else if s == 0.0 {
                axis.check_room_to_interpolate(plan.interpolating)?;
                axis.with_interior(interpolating)?
            } else if is_resumed {
                axis.given_knots(0)?
            } else {
                axis.without_interior()?
            };
            Ok((grid_axis(lines, knots)?, plan))
        };
        let ((first, first_plan), (second, second_plan)) = (start(0)?, start(1)?);
        let is_polynomial = [&first, &second]
            .iter()
            .all(|axis| axis.knots().interior().is_empty());
        let mut system = outputs.system([first, second], self.data, scratch);

        let mut progress = if is_resumed {
            grid_fit::load_progress(state, iwrk)
        } else {
            AxisProgress::default()
        };
        let outcome = if iopt == -1 {
            let fp = system.fit_closest()?;
            (
                if is_polynomial {
                    Verdict::Simplest
                } else {
                    Verdict::Met
                },
                fp,
            )
        } else if s == 0.0 {
            system.solve(f64::INFINITY)?;
            (Verdict::Interpolant, 0.0)
        } else {
            let mut search = AxisSearch {
                plans: &[first_plan, second_plan],
                progress,
                snaps_to_interpolation: self.snaps_to_interpolation,
            };
            let outcome = search.run(
                &mut system,
                Target {
                    residual: s,
                    rules: self.rules,
                },
            )?;
            progress = search.progress;
            outcome
        };
        // Without a search the state is zero, so that `iopt` = 1 starts afresh.
        grid_fit::save_progress(&progress, state, iwrk);
        outputs.finish(&system, outcome)
    }
}
