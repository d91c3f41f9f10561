//! cocosp and concon, with the least workspace that each allows.

use super::spline::{clamped_knots, padded};
use crate::{Call, Outcome, Rng, UNSET_INT, unset_ints, unset_reals};

const NOISE: f64 = 0.03;

/// Data and limits for a cubic fit under convexity constraints.
#[derive(Clone, Debug)]
pub struct Convex {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    pub w: Vec<f64>,
    pub maxtr: usize,
    pub maxbin: usize,
}

impl Convex {
    pub fn new(x: &[f64], y: &[f64]) -> Convex {
        Convex {
            x: x.to_vec(),
            y: y.to_vec(),
            w: vec![1.0; x.len()],
            maxtr: 2000,
            maxbin: 16,
        }
    }

    /// Noisy samples of a concave function on [0, 1].
    pub fn noisy(rng: &mut Rng, m: usize) -> Convex {
        let x = rng.increasing(m, 0.0, 1.0);
        let rate = rng.uniform(4.0, 12.0);
        let y: Vec<f64> = x
            .iter()
            .map(|x| 1.0 - (-rate * x).exp() + NOISE * rng.noise())
            .collect();
        Convex {
            w: rng.uniforms(m, 0.5, 2.0),
            ..Convex::new(&x, &y)
        }
    }

    /// The residual sum that the noise alone would give.
    pub fn noise_level(&self) -> f64 {
        self.w.iter().map(|w| (NOISE * w).powi(2)).sum()
    }

    /// A whole knot vector with `interior` knots, on evenly counted points.
    pub fn spread_knots(&self, interior: usize) -> Vec<f64> {
        let breaks: Vec<f64> = (0..interior + 2)
            .map(|j| self.x[j * (self.x.len() - 1) / (interior + 1)])
            .collect();
        clamped_knots(&breaks, 3)
    }

    fn data(&self, call: Call) -> Call {
        call.input("m", self.x.len())
            .input("x", &self.x)
            .input("y", &self.y)
            .input("w", &self.w)
    }

    /// The arguments from `c` on, for up to `n` knots.
    fn results(&self, call: Call, n: usize, reals_per_knot: usize) -> Call {
        let m = self.x.len();
        let lwrk = 4 * m + reals_per_knot * n + self.maxbin * (self.maxbin + n + 1);
        let kwrk = 4 * self.maxtr + 2 * (self.maxbin + 1);
        call.output("c", unset_reals(n))
            .output("sq", unset_reals(1))
            .output("sx", unset_reals(m))
            .output("bind", unset_ints(n))
            .workspace("wrk", unset_reals(lwrk))
            .input("lwrk", lwrk)
            .workspace("iwrk", unset_ints(kwrk))
            .input("kwrk", kwrk)
            .ier()
    }

    /// `e` has an entry for each knot of the base interval: positive for concave, negative for convex.
    pub fn cocosp(&self, t: &[f64], e: &[f64]) -> Call {
        let n = t.len();
        let call = self
            .data(Call::new("cocosp"))
            .input("n", n)
            .input("t", t)
            .output("e", padded(e, n));
        self.results(
            call.input("maxtr", self.maxtr).input("maxbin", self.maxbin),
            n,
            7,
        )
    }

    /// `iopt` = 0. `v` has an entry for each point.
    pub fn concon(&self, v: &[f64], s: f64, nest: usize) -> Call {
        let call = self
            .data(Call::new("concon").input("iopt", 0))
            .output("v", v)
            .input("s", s)
            .input("nest", nest)
            .input("maxtr", self.maxtr)
            .input("maxbin", self.maxbin)
            .output("n", unset_ints(1))
            .output("t", unset_reals(nest));
        self.results(call, nest, 8)
    }

    /// `iopt` = 1, in fresh arrays that hold only what a caller has to keep of `previous`.
    pub fn restart(&self, previous: &Outcome, s: f64, nest: usize) -> Call {
        let n = previous.size("n");
        let mut bind = previous.ints("bind")[..n - 6].to_vec();
        bind.resize(nest, UNSET_INT);
        self.concon(previous.reals("v"), s, nest)
            .with("iopt", 1)
            .with("n", n)
            .with("t", padded(&previous.reals("t")[..n], nest))
            .with("sx", previous.reals("sx"))
            .with("bind", bind)
    }
}
