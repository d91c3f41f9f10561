//! curfit, percur, parcur, clocur, concur and fpcurf, with the least workspace that each allows.

use std::f64::consts::TAU;

use super::spline::{Spline, padded};
use crate::{Call, Outcome, Rng, UNSET, UNSET_INT, condition_number, unset_ints, unset_reals};

/// The standard deviation of the noise in [`Fit::noisy`].
const NOISE: f64 = 0.05;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fitter {
    Curfit,
    Percur,
    Parcur,
    Clocur,
    Concur,
}

use Fitter::{Clocur, Concur, Curfit, Parcur, Percur};

impl Fitter {
    pub const ALL: [Fitter; 5] = [Curfit, Percur, Parcur, Clocur, Concur];

    pub fn name(self) -> &'static str {
        ["curfit", "percur", "parcur", "clocur", "concur"][self as usize]
    }

    pub fn is_periodic(self) -> bool {
        matches!(self, Percur | Clocur)
    }

    pub fn is_parametric(self) -> bool {
        !matches!(self, Curfit | Percur)
    }

    /// `k`, or the next degree if this routine takes only odd ones.
    pub fn nearest_degree(self, k: usize) -> usize {
        if self == Concur { k | 1 } else { k }
    }
}

/// Data and settings for one of the fitting routines.
#[derive(Clone, Debug)]
pub struct Fit {
    pub fitter: Fitter,
    pub k: usize,
    pub idim: usize,
    /// Abscissae, or the parameter values of a curve.
    pub u: Vec<f64>,
    /// Ordinates, with the coordinates of a curve interleaved.
    pub y: Vec<f64>,
    pub w: Vec<f64>,
    /// How far the base interval of curfit and parcur extends beyond the data.
    pub margin: f64,
    /// Whether parcur and clocur work out `u` themselves.
    pub chord_length: bool,
    /// concur's `db` and `de`.
    pub end_derivatives: [Vec<f64>; 2],
    /// `nest`, if not the number of knots of the interpolant.
    pub nest: Option<usize>,
}

impl Fit {
    /// With unit weights and no constraints.
    pub fn new(fitter: Fitter, k: usize, u: &[f64], y: &[f64]) -> Fit {
        Fit {
            fitter,
            k,
            idim: y.len() / u.len(),
            u: u.to_vec(),
            y: y.to_vec(),
            w: vec![1.0; u.len()],
            margin: 0.0,
            chord_length: false,
            end_derivatives: Default::default(),
            nest: None,
        }
    }

    /// Noisy waves at `m` uneven points of [0, 1], in `idim` dimensions if the routine fits curves.
    pub fn noisy(rng: &mut Rng, fitter: Fitter, k: usize, m: usize, idim: usize) -> Fit {
        let waves = rng.between(1, 3);
        Fit::noisy_waves(rng, fitter, k, m, idim, waves)
    }

    pub fn noisy_waves(
        rng: &mut Rng,
        fitter: Fitter,
        k: usize,
        m: usize,
        idim: usize,
        waves: usize,
    ) -> Fit {
        let idim = if fitter.is_parametric() { idim } else { 1 };
        let u = rng.increasing(m, 0.0, 1.0);
        let phases = rng.uniforms(idim, 0.0, TAU);
        let wave = |i: usize| (TAU * waves as f64 * u[i / idim] + phases[i % idim]).sin();
        let mut y: Vec<f64> = (0..m * idim)
            .map(|i| wave(i) + NOISE * rng.noise())
            .collect();
        if fitter.is_periodic() {
            y.copy_within(..idim, (m - 1) * idim);
        }
        Fit::new(fitter, k, &u, &y)
    }

    /// [`noisy`](Self::noisy) with random degree, dimension, weights, ends and constraints.
    pub fn random(rng: &mut Rng, fitter: Fitter, m: usize) -> Fit {
        let k = fitter.nearest_degree(rng.between(1, 5));
        let idim = rng.pick(&[1, 2, 2, 3, 3, 4, 10]);
        let mut fit = Fit::noisy(rng, fitter, k, m, idim);
        if rng.chance(0.6) {
            fit.w = rng.uniforms(m, 0.5, 2.0);
        }
        fit.chord_length = matches!(fitter, Parcur | Clocur) && idim > 1 && rng.chance(0.5);
        if matches!(fitter, Curfit | Parcur) && !fit.chord_length && rng.chance(0.3) {
            fit.margin = rng.uniform(0.0, 0.5) / m as f64;
        }
        if fitter == Concur {
            fit.end_derivatives = [0, m - 1].map(|i| {
                let count = rng.between(0, k.div_ceil(2));
                (0..count * idim)
                    .map(|j| if j < idim { fit.y[i * idim + j] } else { 0.0 } + NOISE * rng.noise())
                    .collect()
            });
        }
        fit
    }

    /// The residual sum that the noise alone would give.
    pub fn noise_level(&self) -> f64 {
        NOISE * NOISE * self.idim as f64 * self.w.iter().map(|w| w * w).sum::<f64>()
    }

    /// `ib` and `ie`.
    pub fn constraints(&self) -> [usize; 2] {
        [0, 1].map(|end| self.end_derivatives[end].len() / self.idim)
    }

    /// The indices of the points that count in the residual.
    pub fn active(&self) -> std::ops::Range<usize> {
        let [ib, ie] = self.constraints();
        usize::from(ib > 0)..self.u.len() - usize::from(ie > 0 || self.fitter.is_periodic())
    }

    /// The number of knots of the interpolant.
    pub fn most_knots(&self) -> usize {
        let slopes: usize = self
            .constraints()
            .iter()
            .map(|count| count.saturating_sub(1))
            .sum();
        self.u.len()
            + self.k
            + if self.fitter.is_periodic() {
                self.k
            } else {
                1 + slopes
            }
    }

    /// `count` interior knots, each among its own share of the points.
    pub fn spread_knots(&self, rng: &mut Rng, count: usize) -> Vec<f64> {
        let share = (self.u.len() - 1) as f64 / (count + 1) as f64;
        let knot = |j: usize| {
            let place = share * (j as f64 + rng.uniform(-0.3, 0.3));
            let (left, right) = (self.u[place as usize], self.u[place as usize + 1]);
            left + place.fract() * (right - left)
        };
        (1..=count).map(knot).collect()
    }

    /// `iopt` = 0.
    pub fn smoothing(&self, s: f64) -> Call {
        let (m, k, idim) = (self.u.len(), self.k, self.idim);
        let nest = self.nest.unwrap_or(self.most_knots());
        let per_knot = 6
            + idim
            + if self.fitter.is_periodic() {
                1 + 5 * k
            } else {
                3 * k
            };
        let lwrk = m * (k + 1) + nest * per_knot;
        let mut call = self
            .data()
            .input("k", k)
            .input("s", s)
            .input("nest", nest)
            .output("n", unset_ints(1))
            .output("t", unset_reals(nest));
        if self.fitter.is_parametric() {
            call = call.input("nc", nest * idim);
        }
        call = call.output("c", unset_reals(nest * idim));
        if self.fitter == Concur {
            let np = 2 * (k + 1) * idim;
            call = call.input("np", np).output("cp", unset_reals(np));
        }
        call.output("fp", unset_reals(1))
            .workspace("wrk", unset_reals(lwrk))
            .input("lwrk", lwrk)
            .workspace("iwrk", unset_ints(nest))
            .iteration_limits()
            .ier()
    }

    /// The arguments before `k`.
    fn data(&self) -> Call {
        let Fit { u, y, w, .. } = self;
        let m = u.len();
        let [first, last] = [u[0] - self.margin, u[m - 1] + self.margin];
        let call = Call::new(self.fitter.name()).input("iopt", 0);
        let unless_chord = |values: &[f64]| {
            if self.chord_length {
                vec![UNSET; values.len()]
            } else {
                values.to_vec()
            }
        };
        let curve = |call: Call| {
            call.input("ipar", i32::from(!self.chord_length))
                .input("idim", self.idim)
                .input("m", m)
                .output("u", unless_chord(u))
                .input("mx", y.len())
                .input("x", y)
        };
        // The last point of a period repeats the first, so its value and weight are not for reading.
        let but_last = |values: &[f64]| padded(&values[..m - 1], m);
        match self.fitter {
            Curfit => call
                .input("m", m)
                .input("x", u)
                .input("y", y)
                .input("w", w)
                .input("xb", first)
                .input("xe", last),
            Percur => call
                .input("m", m)
                .input("x", u)
                .input("y", but_last(y))
                .input("w", but_last(w)),
            Parcur => curve(call)
                .input("w", w)
                .output("ub", unless_chord(&[first]))
                .output("ue", unless_chord(&[last])),
            Clocur => curve(call).input("w", but_last(w)),
            Concur => {
                let ([ib, ie], [db, de]) = (self.constraints(), &self.end_derivatives);
                call.input("idim", self.idim)
                    .input("m", m)
                    .input("u", u)
                    .input("mx", y.len())
                    .input("x", y)
                    .output("xx", unset_reals(y.len()))
                    .input("w", w)
                    .input("ib", ib)
                    .input("db", db)
                    .input("nb", db.len())
                    .input("ie", ie)
                    .input("de", de)
                    .input("ne", de.len())
            }
        }
    }

    /// `iopt` = -1.
    pub fn on_knots(&self, interior: &[f64]) -> Call {
        let n = interior.len() + 2 * self.k + 2;
        let nest = self.nest.unwrap_or(n).max(n);
        let t = padded(&[&vec![UNSET; self.k + 1], interior].concat(), nest);
        let fit = Fit {
            nest: Some(nest),
            ..self.clone()
        };
        fit.smoothing(0.0)
            .with("iopt", -1)
            .with("n", n)
            .with("t", t)
    }

    /// `iopt` = 1, in fresh arrays that hold only what a caller has to keep of `previous`.
    pub fn restart(&self, previous: &Outcome, s: f64) -> Call {
        resume(self.smoothing(s), previous)
    }

    /// SciPy's `fpcurf`, the core of curfit, entered with `ier` = 0.
    pub fn fpcurf(&self, s: f64, tol: f64, maxit: usize) -> Call {
        let (curfit, k) = (self.smoothing(s), self.k);
        let (m, nest) = (self.u.len(), curfit.size("nest"));
        let copy = |call: Call, name| call.input(name, curfit.value(name).clone());
        let call = ["iopt", "x", "y", "w", "m", "xb", "xe", "k", "s", "nest"]
            .into_iter()
            .fold(Call::new("fpcurf"), copy)
            .input("tol", tol)
            .input("maxit", maxit)
            .input("k1", k + 1)
            .input("k2", k + 2)
            .output("n", unset_ints(1))
            .output("t", unset_reals(nest))
            .output("c", unset_reals(nest))
            .output("fp", unset_reals(1));
        let workspaces = [
            ("wrk", nest),
            ("z", nest),
            ("a", nest * (k + 1)),
            ("b", nest * (k + 2)),
            ("g", nest * (k + 2)),
            ("q", m * (k + 1)),
        ];
        workspaces
            .into_iter()
            .fold(call, |call, (name, len)| {
                call.workspace(name, unset_reals(len))
            })
            .workspace("iwrk", unset_ints(nest))
            .output("ier", 0)
    }

    /// fpcurf with `iopt` = 1 and the previous `ier`, as SciPy's classes call it.
    pub fn fpcurf_restart(&self, previous: &Outcome, s: f64) -> Call {
        let call = self.fpcurf(s, previous.real("tol"), previous.size("maxit"));
        resume(call, previous).with("ier", previous.code())
    }

    /// The abscissae that a call used.
    pub fn abscissae<'a>(&self, outcome: &'a Outcome) -> &'a [f64] {
        outcome.reals(if outcome.has("u") { "u" } else { "x" })
    }

    /// The number of unknowns, and the row of the weighted design matrix for each active point.
    pub fn design(&self, outcome: &Outcome) -> (usize, impl Iterator<Item = Vec<f64>>) {
        let (spline, [ib, ie]) = (Spline::fitted(outcome), self.constraints());
        let free = ib..spline.dimension() - ie;
        let columns = free.len() - if self.fitter.is_periodic() { self.k } else { 0 };
        let u = self.abscissae(outcome);
        let row = move |i: usize| {
            let mut row = vec![0.0; columns];
            for (j, value) in spline.basis(u[i], 0)[free.clone()].iter().enumerate() {
                row[j % columns] += self.w[i] * value;
            }
            row
        };
        (columns, self.active().map(row))
    }

    /// The condition number of the least-squares problem on the knots of `outcome`.
    pub fn condition(&self, outcome: &Outcome) -> f64 {
        let (columns, rows) = self.design(outcome);
        condition_number(columns, rows)
    }

    /// The weighted residuals at the active points, with the coordinates interleaved.
    pub fn residuals(&self, outcome: &Outcome) -> Vec<f64> {
        let values = Spline::fitted(outcome).values(self.abscissae(outcome), 0);
        let entries = self.active().start * self.idim..self.active().end * self.idim;
        entries
            .map(|i| self.w[i / self.idim] * (self.y[i] - values[i]))
            .collect()
    }

    /// What `fp` ought to be for the spline of `outcome`.
    pub fn residual_sum(&self, outcome: &Outcome) -> f64 {
        self.residuals(outcome).iter().map(|r| r * r).sum()
    }
}

fn resume(mut call: Call, previous: &Outcome) -> Call {
    let n = previous.size("n");
    for name in ["t", "wrk"] {
        let kept = padded(&previous.reals(name)[..n], call.reals(name).len());
        call = call.with(name, kept);
    }
    for name in ["u", "ub", "ue", "xx", "cp"] {
        if call.has(name) && previous.has(name) {
            call = call.with(name, previous.value(name).clone());
        }
    }
    let mut iwrk = previous.ints("iwrk")[..n].to_vec();
    iwrk.resize(call.size("nest"), UNSET_INT);
    call.with("iopt", 1).with("n", n).with("iwrk", iwrk)
}

/// The Schoenberg-Whitney check.
pub fn fpchec(x: &[f64], t: &[f64], k: usize) -> Call {
    Call::new("fpchec")
        .input("x", x)
        .input("m", x.len())
        .input("t", t)
        .input("n", t.len())
        .input("k", k)
        .ier()
}
