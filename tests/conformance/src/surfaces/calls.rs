//! The argument lists of the seven fitting routines, each with the least workspace that it accepts.

use super::{Fit, Fitter};
use crate::{Call, Extra, Outcome, UNSET, unset_ints, unset_reals};

impl Fit {
    pub fn smoothing(&self, s: f64) -> Call {
        self.call(0, s)
    }

    /// Least squares on these interior knots.
    pub fn on_knots(&self, interior: &[Vec<f64>; 2]) -> Call {
        let names = self.fitter.names();
        (0..2).fold(self.call(-1, 0.0), |call, axis| {
            let (start, given) = (self.k[axis] + 1, &interior[axis]);
            let mut knots = vec![UNSET; call.reals(names.knots[axis]).len()];
            knots[start..][..given.len()].copy_from_slice(given);
            call.with(names.knots[axis], knots)
                .with(names.counts[axis], given.len() + 2 * start)
        })
    }

    /// Resumes from new arrays that hold only the documented part of what `earlier` left.
    pub fn restart(&self, earlier: &Outcome, s: f64) -> Call {
        let names = self.fitter.names();
        let mut kept = self.fitter.state().to_vec();
        for (count, knots) in names.counts.into_iter().zip(names.knots) {
            kept.extend([(count, 1), (knots, earlier.size(count))]);
        }
        if self.fitter == Fitter::Polar {
            kept.extend([("u", self.w.len()), ("v", self.w.len())]);
        }
        kept.into_iter().fold(self.call(1, s), |call, (name, len)| {
            call.with_start_of(earlier, name, len)
        })
    }

    /// surfit's bandwidths, without and with the penalty, for the most knots.
    pub fn surfit_bandwidths(&self) -> [usize; 2] {
        let ([kx, ky], [u, v]) = (self.k, self.most_coefficients());
        let (bx, by) = (kx * v + ky + 1, ky * u + kx + 1);
        if bx <= by {
            [bx, bx + v - ky]
        } else {
            [by, by + u - kx]
        }
    }

    fn most_coefficients(&self) -> [usize; 2] {
        [0, 1].map(|axis| self.limits[axis] - self.k[axis] - 1)
    }

    fn components(&self) -> usize {
        if self.fitter == Fitter::Parsur {
            self.z.len() / (self.sites[0].len() * self.sites[1].len())
        } else {
            1
        }
    }

    fn call(&self, mode: i64, s: f64) -> Call {
        let names = self.fitter.names();
        let mut iopt = vec![mode];
        if self.fitter == Fitter::Polar || self.fitter.takes_pole_data() {
            iopt.extend(self.options.map(|option| option as i64));
        }
        let call = Call::new(names.routine).input("iopt", iopt);
        let mut call = if self.fitter.takes_grid() {
            self.grid(call)
        } else {
            self.scattered(call)
        };
        if self.fitter.takes_degrees() {
            let [[xb, xe], [yb, ye]] = self.domain;
            call = call
                .input("xb", xb)
                .input("xe", xe)
                .input("yb", yb)
                .input("ye", ye)
                .input("kx", self.k[0])
                .input("ky", self.k[1]);
        }
        call = call
            .input("s", s)
            .input(names.limits[0], self.limits[0])
            .input(names.limits[1], self.limits[1]);
        let mut room = self.limits;
        call = match self.fitter {
            Fitter::Surfit => {
                room = [room[0].max(room[1]); 2];
                call.input("nmax", room[0]).input("eps", self.eps)
            }
            Fitter::Sphere | Fitter::Polar => call.input("eps", self.eps),
            Fitter::Regrid => call.extra(Extra::Scipy, "scipy_maxit", 20),
            _ => call,
        };
        for (axis, room) in room.into_iter().enumerate() {
            call = call
                .output(names.counts[axis], unset_ints(1))
                .output(names.knots[axis], unset_reals(room));
        }
        if self.fitter == Fitter::Polar {
            call = call
                .output("u", unset_reals(self.w.len()))
                .output("v", unset_reals(self.w.len()));
        }
        let [u, v] = self.most_coefficients();
        call = call
            .output("c", unset_reals(u * v * self.components()))
            .output("fp", unset_reals(1));
        let kwrk;
        if self.fitter.takes_grid() {
            let lwrk;
            [lwrk, kwrk] = self.grid_workspace();
            call = call.workspace("wrk", unset_reals(lwrk)).input("lwrk", lwrk);
        } else {
            let (lwrk1, lwrk2);
            [lwrk1, lwrk2, kwrk] = self.scattered_workspace();
            call = call
                .workspace("wrk1", unset_reals(lwrk1))
                .slack_for_originals("wrk1", 1)
                .input("lwrk1", lwrk1)
                .workspace("wrk2", unset_reals(lwrk2))
                .input("lwrk2", lwrk2);
        }
        call.workspace("iwrk", unset_ints(kwrk))
            .input("kwrk", kwrk)
            .iteration_limits()
            .ier()
    }

    fn scattered(&self, call: Call) -> Call {
        let names = self.fitter.names();
        let polar = self.fitter == Fitter::Polar;
        let [x, y] = if polar {
            let along = |part: fn(f64) -> f64| {
                self.points()
                    .iter()
                    .map(|&[u, v]| u * self.boundary.radius(v) * part(v))
                    .collect()
            };
            [along(f64::cos), along(f64::sin)]
        } else {
            self.sites.clone()
        };
        let call = call
            .input("m", self.z.len())
            .input(names.sites[0], x)
            .input(names.sites[1], y)
            .input(names.values, &self.z)
            .input("w", &self.w);
        if polar {
            call.input("rad", self.boundary.callback())
        } else {
            call
        }
    }

    fn grid(&self, call: Call) -> Call {
        let (names, [u, v]) = (self.fitter.names(), &self.sites);
        let [mu, mv] = if self.fitter == Fitter::Regrid {
            ["mx", "my"]
        } else {
            ["mu", "mv"]
        };
        let call = match self.fitter {
            Fitter::Regrid => call,
            Fitter::Parsur => call
                .input("ipar", self.options.map(|p| p as i64).to_vec())
                .input("idim", self.components()),
            fitter => call.input("ider", &self.ider[..2 * fitter.poles()]),
        };
        let call = call
            .input(mu, u.len())
            .input(names.sites[0], u)
            .input(mv, v.len())
            .input(names.sites[1], v)
            .input(names.values, &self.z);
        let [first, last] = self.pole_values;
        match self.fitter {
            Fitter::Spgrid => call
                .slack_for_originals("r", v.len())
                .input("r0", first)
                .input("r1", last),
            Fitter::Pogrid => call.input("z0", first).input("r", self.domain[0][1]),
            _ => call,
        }
    }

    fn grid_workspace(&self) -> [usize; 2] {
        let ([mu, mv], [nu, nv]) = (self.sites.each_ref().map(Vec::len), self.limits);
        let ([kx, ky], [pu, pv], idim) = (self.k, self.options, self.components());
        let polar = nu * (mv + nv + 3) + 4 * mu + nu.max(mv + nv);
        let lwrk = match self.fitter {
            Fitter::Regrid => {
                4 + nu * (mv + 2 * kx + 5)
                    + nv * (2 * ky + 5)
                    + mu * (kx + 1)
                    + mv * (ky + 1)
                    + mv.max(nu)
            }
            Fitter::Parsur => {
                4 + nu * (mv * idim + 11 + 4 * pu)
                    + nv * (11 + 4 * pv)
                    + 4 * (mu + mv)
                    + idim * mv.max(nu)
            }
            Fitter::Spgrid => 12 + 24 * nv + 8 * mv + polar,
            _ => 8 + 21 * nv + 6 * mv + polar,
        };
        [lwrk, 3 + self.fitter.poles() + mu + mv + nu + nv]
    }

    fn scattered_workspace(&self) -> [usize; 3] {
        let (m, [kx, ky], [u, v]) = (self.z.len(), self.k, self.most_coefficients());
        let (a, b) = (u - kx, v - ky);
        let [lwrk1, lwrk2] = match self.fitter {
            Fitter::Surfit => {
                let ([b1, b2], ne) = (self.surfit_bandwidths(), self.limits[0].max(self.limits[1]));
                [
                    u * v * (2 + b1 + b2) + 2 * (a + b + (kx.max(ky) + 1) * (m + ne) + ne) + b2,
                    u * v * (b2 + 1) + b2,
                ]
            }
            Fitter::Sphere => [
                185 + 52 * b + 10 * a + 14 * a * b + 8 * (a - 1) * b * b + 8 * m,
                48 + 21 * b + 7 * a * b + 4 * (a - 1) * b * b,
            ],
            _ => {
                let (p, n) = ([1, 3, 6][self.options[0]], self.unknowns(self.limits));
                [
                    128 + p + 10 * a + 21 * b + a * b + n * (1 + 8 * b + p) + 8 * m,
                    (n + 1) * (4 * b + p) + n,
                ]
            }
        };
        [lwrk1, lwrk2, m + a * b]
    }
}
