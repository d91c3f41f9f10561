//! Scattered points on a sphere (`sphere`) or inside a boundary round the origin (`polar`).

use super::axis::Axis;
use super::scattered_fit::{Outputs, Request, checked_request};
use super::surface_values::polar_coordinates;
use super::verdict;
use crate::fit::Ends;
use crate::fit::scattered::{
    Deficiency, PolarShape, PolarSpace, ScatteredData, ScatteredFit, Space,
};
use crate::fit::smoothing::Verdict;
use crate::legacy::checks::{self, Check};
use crate::legacy::table::{self, Polar, Sphere};
use crate::legacy::{Failure, Integer, Status, refuse};
use crate::memory;
use crate::{Error, Real};

/// The simplest fit has no rank test, so only pivots that are rounding noise count as zero.
const NOISE_PIVOT: f64 = 1e-13;

pub fn sphere<R: Real, I: Integer>(call: Sphere<R, I>) -> Status {
    let Sphere {
        m,
        ntest,
        npest,
        c,
        fp,
        wrk1,
        ..
    } = call;
    let request = checked_request(call.dialect, call.iopt, call.s, call.eps, call.lwrk2)?;
    checks::at_least("m", m, 2)?;
    checks::at_least("ntest", ntest, 8)?;
    checks::at_least("npest", npest, 8)?;
    checks::at_least("lwrk1", call.lwrk1, table::sphere_lwrk1(m, ntest, npest))?;
    checks::at_least("kwrk", call.kwrk, table::sphere_kwrk(m, ntest, npest))?;
    let pi = R::PRECISION.pi();
    checks::positive("w", call.w)?;
    checks::inside("teta", call.teta, (0.0, pi))?;
    checks::inside("phi", call.phi, (0.0, 2.0 * pi))?;
    checks::finite("r", call.r)?;

    let axes = [
        Axis {
            names: ["nt", "tt", "ntest"],
            n: call.nt,
            t: call.tt,
            degree: 3,
            ends: Ends::FREE,
            domain: (0.0, pi),
        },
        Axis {
            names: ["np", "tp", "npest"],
            n: call.np,
            t: call.tp,
            degree: 3,
            ends: Ends::Periodic,
            domain: (0.0, 2.0 * pi),
        },
    ];
    let problem = Problem {
        request,
        shape: PolarShape::Sphere,
        least_given: [0, 1],
        first_intervals: 4,
    };
    problem.fit(
        [call.teta, call.phi, call.r, call.w],
        Outputs {
            axes,
            c,
            fp,
            wrk1,
            limits: "ntest and npest",
        },
    )
}

/// The Taylor coefficients at the origin, and the most unknowns in all.
fn polar_unknowns(iopt2: i64, iopt3: i64, nuest: i64, nvest: i64) -> [i128; 4] {
    let [continuity, boundary, nuest, nvest] =
        [iopt2, iopt3, nuest, nvest].map(|value| i128::from(value.min(1 << 40)));
    let (taylor, radial, angular) = (1 + continuity * (continuity + 3) / 2, nuest - 7, nvest - 7);
    [
        taylor,
        taylor + angular * (radial + 2 - continuity - boundary),
        radial,
        angular,
    ]
}

pub fn polar_lwrk1(iopt2: i64, iopt3: i64, m: i64, nuest: i64, nvest: i64) -> i64 {
    let [taylor, unknowns, radial, angular] = polar_unknowns(iopt2, iopt3, nuest, nvest);
    let rest = 128 + taylor + 10 * radial + 21 * angular + radial * angular + 8 * i128::from(m);
    unknowns
        .saturating_mul(1 + 8 * angular + taylor)
        .saturating_add(rest)
        .try_into()
        .unwrap_or(i64::MAX)
}

pub fn polar_lwrk2(iopt2: i64, iopt3: i64, nuest: i64, nvest: i64) -> i64 {
    let [taylor, unknowns, _, angular] = polar_unknowns(iopt2, iopt3, nuest, nvest);
    (unknowns + 1)
        .saturating_mul(4 * angular + taylor)
        .saturating_add(unknowns)
        .try_into()
        .unwrap_or(i64::MAX)
}

pub fn polar<R: Real, I: Integer>(call: Polar<R, I>) -> Status {
    let Polar {
        iopt,
        m,
        rad,
        nuest,
        nvest,
        u,
        v,
        c,
        fp,
        wrk1,
        ..
    } = call;
    let mode = checks::entry_within("iopt", iopt, 0, -1..=1)?;
    let request = checked_request(call.dialect, mode, call.s, call.eps, call.lwrk2)?;
    let (continuity, boundary) = (
        checks::entry_within("iopt", iopt, 1, 0..=2)?,
        checks::entry_within("iopt", iopt, 2, 0..=1)?,
    );
    checks::at_least("m", m, 4 - continuity - boundary)?;
    checks::at_least("nuest", nuest, 8)?;
    checks::at_least("nvest", nvest, 8)?;
    checks::at_least(
        "lwrk1",
        call.lwrk1,
        polar_lwrk1(continuity, boundary, m, nuest, nvest),
    )?;
    checks::at_least("kwrk", call.kwrk, table::polar_kwrk(m, nuest, nvest))?;
    checks::positive("w", call.w)?;
    checks::finite("z", call.z)?;
    let pi = R::PRECISION.pi();
    if mode <= 0 {
        to_polar(call.x, call.y, rad, u, v)?;
    }
    checks::inside("u", u, (0.0, 1.0))?;
    checks::inside("v", v, (-pi, pi))?;

    let axes = [
        Axis {
            names: ["nu", "tu", "nuest"],
            n: call.nu,
            t: call.tu,
            degree: 3,
            ends: Ends::FREE,
            domain: (0.0, 1.0),
        },
        Axis {
            names: ["nv", "tv", "nvest"],
            n: call.nv,
            t: call.tv,
            degree: 3,
            ends: Ends::Periodic,
            domain: (-pi, pi),
        },
    ];
    let (continuity, vanishes_on_boundary) = (continuity as usize, boundary == 1);
    let shape = PolarShape::Disc {
        continuity,
        vanishes_on_boundary,
        boundary: &|angle| rad(R::narrow(angle)).widen(),
    };
    let first_intervals = 2 + continuity * (continuity + 1);
    let problem = Problem {
        request,
        shape,
        least_given: [1, first_intervals - 1],
        first_intervals,
    };
    problem.fit(
        [u, v, call.z, call.w],
        Outputs {
            axes,
            c,
            fp,
            wrk1,
            limits: "nuest and nvest",
        },
    )
}

fn to_polar<R: Real>(x: &[R], y: &[R], rad: &dyn Fn(R) -> R, u: &mut [R], v: &mut [R]) -> Check {
    checks::finite("x", x)?;
    checks::finite("y", y)?;
    for (i, (&x, &y)) in x.iter().zip(y).enumerate() {
        let Some((distance, angle)) = polar_coordinates(x, y) else {
            (u[i], v[i]) = (R::narrow(0.0), R::narrow(0.0));
            continue;
        };
        let boundary = rad(angle);
        let fraction = R::narrow(distance / boundary.widen());
        if !(boundary.widen() > 0.0 && fraction.widen() <= 1.0) {
            refuse!(
                "x({0}), y({0}) = {x:?}, {y:?} is outside the boundary: rad({angle:?}) = {boundary:?}",
                i + 1
            );
        }
        (u[i], v[i]) = (fraction, angle);
    }
    Ok(())
}

struct Problem<'a> {
    request: Request,
    shape: PolarShape<'a>,
    /// The fewest interior knots that the caller may give on each axis.
    least_given: [usize; 2],
    /// The number of equal angular intervals that a search starts from.
    first_intervals: usize,
}

impl Problem<'_> {
    fn fit<R: Real, I: Integer>(&self, arrays: [&[R]; 4], mut outputs: Outputs<R, I>) -> Status {
        let [radii, angles, values, weights] = arrays.map(memory::widened);
        let data = ScatteredData {
            coordinates: &[&radii?, &angles?],
            values: &values?,
            weights: &weights?,
        };
        let (target, is_resumed) = (self.request.target, self.request.resumes(outputs.wrk1));
        let rooms = outputs.axes.each_ref().map(Axis::room);
        let has_room = rooms[0] >= 1 && rooms[1] >= self.first_intervals - 1;
        let [radii, angles] = &outputs.axes;

        let (radii, angles) = if self.request.iopt == -1 {
            (
                radii.given_knots(self.least_given[0])?,
                angles.given_knots(self.least_given[1])?,
            )
        } else if is_resumed && angles.n.get() >= self.first_intervals as i64 + 7 {
            (radii.given_knots(0)?, angles.given_knots(0)?)
        } else {
            let step = R::rounded(2.0 * R::PRECISION.pi() / self.first_intervals as f64);
            let even =
                (1..self.first_intervals).map(|i| R::rounded(i as f64 * step) + angles.domain.0);
            let first = (
                radii.with_interior([0.5 * radii.domain.1].into_iter())?,
                angles.with_interior(even)?,
            );
            if !is_resumed {
                let (rings, residual) = self.simplest_fit(data, radii)?;
                outputs.wrk1[0] = R::narrow(residual);
                let is_enough = residual - target.residual < target.margin();
                if is_enough || !has_room {
                    self.write_simplest(rings, residual, &mut outputs)?;
                    let verdict = if is_enough {
                        Verdict::Simplest
                    } else {
                        Verdict::OutOfKnots
                    };
                    return verdict::status(verdict, residual, target.residual, outputs.limits);
                }
            } else if !has_room {
                return verdict::status(
                    Verdict::OutOfKnots,
                    outputs.wrk1[0].widen(),
                    target.residual,
                    outputs.limits,
                );
            }
            first
        };
        let space = PolarSpace::new(self.shape, radii, angles, rooms);
        self.request.fit(
            data,
            space,
            false,
            |space, deficiency| self.band_width(space, deficiency),
            outputs,
        )
    }

    /// The four rings of the best cubic in the radius alone, and its residual sum.
    fn simplest_fit<R: Real, I: Integer>(
        &self,
        data: ScatteredData,
        radii: &Axis<R, I>,
    ) -> Result<([f64; 4], f64), Error> {
        let data = ScatteredData {
            coordinates: &data.coordinates[..1],
            ..data
        };
        let mut fit = ScatteredFit::new(
            data,
            PolarSpace::radial(self.shape, radii.without_interior()?),
            NOISE_PIVOT,
            &|_, _| Ok::<_, Error>(()),
        );
        let mut residual = fit.fit_least_squares()?;
        if fit.deficient_rank().is_some() {
            residual = fit.measure_residual()?;
        }
        Ok((
            std::array::from_fn(|ring| fit.coefficients()[ring]),
            residual,
        ))
    }

    fn write_simplest<R: Real, I: Integer>(
        &self,
        rings: [f64; 4],
        residual: f64,
        outputs: &mut Outputs<R, I>,
    ) -> Result<(), Failure> {
        checks::storable::<R>(&rings)?;
        let [radii, angles] = &mut outputs.axes;
        radii.write(radii.without_interior()?.view().values(), 0);
        let pi = R::PRECISION.pi();
        let knots: [f64; 8] = std::array::from_fn(|i| match self.shape {
            // FITPACK clamps these, although all its other knots in longitude are periodic.
            PolarShape::Sphere => (i / 4 * 2) as f64 * pi,
            PolarShape::Disc { .. } => (2.0 * i as f64 - 7.0) * pi,
        });
        angles.write(&knots, 0);
        R::store(outputs.c, rings.map(|ring| [ring; 4]).as_flattened());
        *outputs.fp = R::narrow(residual);
        Ok(())
    }

    fn band_width(
        &self,
        space: &PolarSpace,
        Deficiency {
            unknowns,
            is_penalised,
        }: Deficiency,
    ) -> usize {
        let (knots, intervals) = (
            space.knots()[0].interior().len() + 8,
            space.knots()[1].interior().len() + 1,
        );
        match (self.shape, is_penalised, knots) {
            (PolarShape::Sphere, false, ..=10) | (PolarShape::Sphere, true, ..=11) => unknowns,
            (PolarShape::Sphere, false, 11) => 3 * intervals + 3,
            (PolarShape::Sphere, ..) => 4 * intervals + 3 * usize::from(is_penalised),
            (
                PolarShape::Disc {
                    continuity,
                    vanishes_on_boundary,
                    ..
                },
                ..,
            ) => {
                let width = if knots <= 8 + continuity + usize::from(vanishes_on_boundary) {
                    unknowns
                } else {
                    4 * intervals
                };
                if is_penalised {
                    unknowns.min(width + (continuity + 1) * (continuity + 2) / 2)
                } else {
                    width
                }
            }
        }
    }
}
