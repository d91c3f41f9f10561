//! Fits to a grid on a sphere (`spgrid`) or a disc (`pogrid`).

use super::axis::Axis;
use super::grid_fit::{self, Outputs, STATE_INTEGERS, STATE_REALS, grid_axis};
use super::{knot_checks, verdict};
use crate::fit::Ends;
use crate::fit::axis_search::{AxisPlan, AxisProgress, AxisSearch};
use crate::fit::grid::{Datum, GridSystem, PolarGrid, Pole, Poles};
use crate::fit::smoothing::{Target, Verdict};
use crate::legacy::checks::{self, Check, Ties};
use crate::legacy::table::{self, Pogrid, Spgrid};
use crate::legacy::{Dialect, Failure, Integer, Status, refuse};
use crate::{Real, memory};

/// Reads one pole from entry `order` of `iopt` and entries `flag`, `flag + 1` of `ider`.
fn checked_pole<R: Real, I: Integer>(
    (iopt, order): (&[I], usize),
    (ider, flag): (&[I], usize),
    (name, value): (&str, R),
) -> Result<Pole, Failure> {
    let is_smooth = checks::entry_within("iopt", iopt, order, 0..=1)? == 1;
    let is_flat = checks::entry_within("ider", ider, flag + 1, 0..=i64::from(is_smooth))? == 1;
    let datum = match checks::entry_within("ider", ider, flag, -1..=1)? {
        -1 => Datum::Absent,
        0 => Datum::Ordinary(checks::finite_scalar(name, value)?),
        _ => Datum::Exact(checks::finite_scalar(name, value)?),
    };
    Ok(Pole::new(datum, is_smooth, is_flat))
}

/// The rest of `spgrid` and of `pogrid`, whose calls are of different types but have these fields alike.
macro_rules! check_and_fit {
    ($problem:ident, $call:ident, $lwrk:path, $kwrk:path) => {{
        let sizes @ [mu, mv, nuest, nvest] = [$call.mu, $call.mv, $call.nuest, $call.nvest];
        let iopt = $problem.check_sizes($call.iopt, sizes)?;
        let needed = $lwrk(mu, mv, nuest, nvest);
        checks::at_least("lwrk", $call.lwrk, needed)?;
        checks::at_least("kwrk", $call.kwrk, $kwrk(mu, mv, nuest, nvest))?;
        let outputs = Outputs {
            iopt,
            s: $call.s,
            axes: $problem.checked_axes(($call.nu, $call.tu), ($call.nv, $call.tv))?,
            c: $call.c,
            fp: $call.fp,
            limits: "nuest and nvest",
        };
        $problem.fit(outputs, &mut $call.wrk[..needed as usize], $call.iwrk)
    }};
}

pub fn spgrid<R: Real, I: Integer>(call: Spgrid<R, I>) -> Status {
    let poles = vec![
        checked_pole((call.iopt, 1), (call.ider, 0), ("r0", call.r0))?,
        checked_pole((call.iopt, 2), (call.ider, 2), ("r1", call.r1))?,
    ];
    let problem = Problem {
        dialect: call.dialect,
        u: call.u,
        v: call.v,
        data: ("r", call.r),
        outer_rings: 1 + usize::from(poles[1].is_smooth),
        poles,
        radius: R::PRECISION.pi(),
    };
    check_and_fit!(problem, call, table::spgrid_lwrk, table::spgrid_kwrk)
}

pub fn pogrid<R: Real, I: Integer>(call: Pogrid<R, I>) -> Status {
    let problem = Problem {
        dialect: call.dialect,
        u: call.u,
        v: call.v,
        data: ("z", call.z),
        poles: vec![checked_pole(
            (call.iopt, 1),
            (call.ider, 0),
            ("z0", call.z0),
        )?],
        outer_rings: checks::entry_within("iopt", call.iopt, 2, 0..=1)? as usize,
        radius: checks::finite_scalar("r", call.r)?,
    };
    check_and_fit!(problem, call, table::pogrid_lwrk, table::pogrid_kwrk)
}

struct Problem<'a, R> {
    dialect: Dialect,
    u: &'a [R],
    v: &'a [R],
    data: (&'static str, &'a [R]),
    poles: Vec<Pole>,
    /// The rings that are fixed at the far end of `u`, by a second pole or a zero boundary.
    outer_rings: usize,
    radius: f64,
}

impl<R: Real> Problem<'_, R> {
    fn inner_rings(&self) -> usize {
        1 + usize::from(self.poles[0].is_smooth)
    }

    /// The rows that a cubic needs besides the conditions at its ends.
    fn fewest_rows(&self) -> usize {
        let conditions =
            |pole: &Pole| usize::from(pole.datum != Datum::Absent) + usize::from(pole.is_flat);
        let boundary = if self.poles.len() == 1 {
            self.outer_rings
        } else {
            0
        };
        (4 - boundary - self.poles.iter().map(conditions).sum::<usize>()).max(1)
    }

    /// Returns the mode.
    fn check_sizes<I: Integer>(
        &self,
        iopt: &[I],
        [mu, mv, nuest, nvest]: [i64; 4],
    ) -> Result<i64, Failure> {
        checks::at_least("mu", mu, self.fewest_rows() as i64)?;
        checks::at_least("mv", mv, 4)?;
        checks::at_least("nuest", nuest, 8)?;
        checks::at_least("nvest", nvest, 8)?;
        checks::entry_within("iopt", iopt, 0, -1..=1)
    }

    fn checked_axes<'a, I>(
        &self,
        (nu, tu): (&'a mut I, &'a mut [R]),
        (nv, tv): (&'a mut I, &'a mut [R]),
    ) -> Result<[Axis<'a, R, I>; 2], Failure> {
        let (u, v, pi) = (self.u, self.v, R::PRECISION.pi());
        checks::ascending("u", u, Ties::Refused)?;
        checks::ascending("v", v, Ties::Refused)?;
        let (outermost, radius) = (u[u.len() - 1], self.radius);
        if u[0].widen() <= 0.0 {
            refuse!("u(1) = {:?} is not positive", u[0]);
        }
        if outermost.widen() > radius || (outermost.widen() == radius && self.outer_rings > 0) {
            refuse!("u({}) = {outermost:?} is not inside {radius:?}", u.len());
        }
        let turn = (v[0].widen(), R::rounded(v[0].widen() + 2.0 * pi));
        if !(-pi..pi).contains(&turn.0) {
            refuse!("v(1) = {:?} is not in [-pi, pi)", v[0]);
        }
        if v[v.len() - 1].widen() >= turn.1 {
            refuse!(
                "v({}) = {:?} is not below v(1) + 2 pi",
                v.len(),
                v[v.len() - 1]
            );
        }
        checks::finite(self.data.0, self.data.1)?;
        let ends = Ends::Pinned {
            start: self.inner_rings(),
            end: self.outer_rings,
        };
        Ok([
            Axis {
                names: ["nu", "tu", "nuest"],
                n: nu,
                t: tu,
                degree: 3,
                ends,
                domain: (0.0, radius),
            },
            Axis {
                names: ["nv", "tv", "nvest"],
                n: nv,
                t: tv,
                degree: 3,
                ends: Ends::Periodic,
                domain: turn,
            },
        ])
    }

    /// Each fixed ring counts as a point near its end of the radius.
    fn check_given_knots<I: Integer>(
        &self,
        [radii, angles]: &mut [Axis<R, I>; 2],
        turn: &[R],
    ) -> Check {
        angles.given_count(3)?;
        let (tu, u) = (radii.complete_given_knots(0)?, self.u);
        let innermost = u[0].widen().min(tu[4].widen());
        let outermost = u[u.len() - 1].widen().max(tu[tu.len() - 5].widen());
        let (inner, outer) = (
            [0.0, 0.5 * innermost],
            [outermost + 0.5 * (self.radius - outermost), self.radius],
        );
        let mut points = memory::with_capacity(u.len() + 4)?;
        points.extend(
            inner[..self.inner_rings()]
                .iter()
                .map(|&point| R::narrow(point)),
        );
        points.extend(u);
        points.extend(
            outer[2 - self.outer_rings..]
                .iter()
                .map(|&point| R::narrow(point)),
        );
        knot_checks::fit_is_determined(self.dialect, ("u", &points), ("tu", tu), 3, Ends::FREE)?;
        knot_checks::fit_is_determined(
            self.dialect,
            ("v", turn),
            ("tv", angles.complete_given_knots(3)?),
            3,
            Ends::Periodic,
        )
    }

    fn fit<I: Integer>(&self, mut outputs: Outputs<R, I>, wrk: &mut [R], iwrk: &mut [I]) -> Status {
        let (iopt, axes) = (outputs.iopt, &mut outputs.axes);
        let mut turn = memory::with_capacity(self.v.len() + 1)?;
        turn.extend(self.v.iter().copied().chain([R::narrow(axes[1].domain.1)]));
        let first_radius = 2 - self.inner_rings();
        let radii = first_radius
            ..(self.u.len() + self.outer_rings)
                .saturating_sub(2)
                .max(first_radius);
        let plan = |candidates: std::ops::Range<usize>, room, first_batch| AxisPlan {
            interpolating: candidates.len(),
            candidates,
            room,
            first_batch,
        };
        let plans = [
            plan(radii, axes[0].room(), 1),
            plan(1..self.v.len(), axes[1].room(), 3),
        ];

        let s = if iopt >= 0 {
            checks::not_negative("s", outputs.s)?
        } else {
            f64::NAN
        };
        if iopt == -1 {
            self.check_given_knots(axes, &turn)?;
        } else if s == 0.0 {
            axes.iter()
                .zip(&plans)
                .try_for_each(|(axis, plan)| axis.check_room_to_interpolate(plan.interpolating))?;
        }
        let (state, scratch) = wrk.split_at_mut(STATE_REALS + 4 * self.poles.len());
        let is_resumed = s > 0.0 && grid_fit::resumes(iopt, s, state);
        let knots = |axis: &Axis<R, I>| {
            if iopt == -1 || is_resumed {
                axis.given_knots(0)
            } else {
                Ok(axis.without_interior()?)
            }
        };
        let grid = [
            grid_axis(self.u, knots(&axes[0])?)?,
            grid_axis(&turn, knots(&axes[1])?)?,
        ];
        let data = memory::widened(self.data.1)?;
        let mut system = outputs.system(grid, &data, scratch);
        let mut poles = Poles::new(self.poles.clone(), self.fewest_rows(), &system);
        if iopt == 1 {
            load_poles(
                &mut poles.poles,
                s > 0.0,
                &state[STATE_REALS..],
                &iwrk[STATE_INTEGERS..],
            );
        }

        let outcome = if iopt == -1 {
            (Verdict::Met, poles.fit(&mut system, f64::INFINITY)?)
        } else if s == 0.0 {
            interpolate(&mut system, &mut poles, &plans)?
        } else {
            let progress = if is_resumed {
                grid_fit::load_progress(state, iwrk)
            } else {
                AxisProgress::default()
            };
            let mut search = AxisSearch {
                plans: &plans,
                progress,
                snaps_to_interpolation: false,
            };
            poles.gradients_are_free = is_resumed;
            let target = Target {
                residual: s,
                rules: verdict::rules::<R>(self.dialect),
            };
            let (verdict, fp) = search.run(
                &mut PolarGrid::new(&mut system, &mut poles, &plans[0]),
                target,
            )?;
            grid_fit::save_progress(&search.progress, state, iwrk);
            (
                if is_resumed && verdict == Verdict::Simplest {
                    Verdict::Met
                } else {
                    verdict
                },
                fp,
            )
        };
        save_poles(
            &poles.poles,
            &mut state[STATE_REALS..],
            &mut iwrk[STATE_INTEGERS..],
        );
        outputs.finish(&system, outcome)
    }
}

/// The interpolant leaves the poles free, so what is not given is estimated from a coarser fit.
fn interpolate(
    system: &mut GridSystem,
    poles: &mut Poles,
    plans: &[AxisPlan; 2],
) -> Result<(Verdict, f64), Failure> {
    let set_knots =
        |system: &mut GridSystem, axis: usize, lines: std::ops::Range<usize>, step: usize| {
            let (all, knots) = system.axes[axis].knots_mut();
            knots.set_interior(lines.step_by(step).map(|line| all[line]))
        };
    set_knots(system, 1, plans[1].candidates.clone(), 1)?;
    for pole in &mut poles.poles {
        if let Datum::Ordinary(value) | Datum::Exact(value) = pole.datum {
            (pole.datum, pole.parameters[0]) = (Datum::Exact(value), value);
        }
    }
    if poles
        .poles
        .iter()
        .any(|pole| pole.datum == Datum::Absent || (pole.is_smooth && !pole.is_flat))
    {
        set_knots(
            system,
            0,
            2..system.axes[0].line_count().saturating_sub(2),
            2,
        )?;
        poles.fit(system, f64::INFINITY)?;
    }
    set_knots(system, 0, plans[0].candidates.clone(), 1)?;
    system.solve(f64::INFINITY)?;
    poles.hold(system)?;
    Ok((Verdict::Interpolant, 0.0))
}

/// A negative probe sleeps until it is measured again or a fit has been made.
fn load_poles<R: Real, I: Integer>(poles: &mut [Pole], asleep: bool, reals: &[R], depths: &[I]) {
    let (parameters, probes) = reals.split_at(3 * poles.len());
    if reals.iter().any(|value| !value.widen().is_finite()) {
        return;
    }
    for (index, pole) in poles.iter_mut().enumerate() {
        pole.parameters = [0, 1, 2].map(|i| parameters[3 * index + i].widen());
        pole.probe = if asleep {
            -probes[index].widen()
        } else {
            probes[index].widen()
        };
        pole.depth = usize::try_from(depths[index].get()).unwrap_or(0);
    }
}

fn save_poles<R: Real, I: Integer>(poles: &[Pole], reals: &mut [R], depths: &mut [I]) {
    let (parameters, probes) = reals.split_at_mut(3 * poles.len());
    for (index, pole) in poles.iter().enumerate() {
        R::store(&mut parameters[3 * index..], &pole.parameters);
        (probes[index], depths[index]) = (R::narrow(pole.probe), I::of(pole.depth));
    }
}
