//! The comparison of many fits between one of our libraries and an original.

use knotwork_conformance::curves::{Fit, Fitter, Spline};
use knotwork_conformance::{
    Agreement, Call, Flavour, Original, Outcome, Rng, distance, is_unset, same_bits,
};

use super::{documented_code, for_original};

/// Above this condition number, two sound methods can differ by more than the tolerance.
const ILL_CONDITIONED: f64 = 1e6;

pub struct Trial {
    ours: Flavour,
    original: Original,
    same_knots: Agreement,
    same_values: Agreement,
}

impl Trial {
    pub fn new(ours: Flavour, original: Original) -> Trial {
        Trial {
            ours,
            original,
            same_knots: Agreement::default(),
            same_values: Agreement::default(),
        }
    }

    /// A cold start, restarts from each side's state, interpolation, and a fit on given knots.
    pub fn every_mode(&mut self, rng: &mut Rng, fit: &Fit) {
        let s = fit.noise_level() * rng.decades(-2.0, 2.5);
        let fewest = 2 * fit.k + 2 + usize::from(fit.fitter.is_periodic());
        let mut tight = fit.clone();
        if rng.chance(0.3) && fewest <= fit.most_knots() {
            tight.nest = Some(rng.between(fewest, fit.most_knots()));
        }
        let cold = self.compare(rng, &tight, |fit| fit.smoothing(s));
        let warm = cold.and_then(|state| self.restart(rng, fit, &state, s * 0.4));
        if let Some(state) = warm {
            let s = s * rng.decades(-1.0, 1.0);
            self.restart(rng, fit, &state, s);
        }
        self.compare(rng, fit, |fit| fit.smoothing(0.0));
        let least = usize::from(fit.fitter.is_periodic());
        let count = rng.between(least, least.max(fit.u.len().saturating_sub(fit.k + 3) / 3));
        let knots = fit.spread_knots(rng, count);
        self.compare(rng, fit, |fit| fit.on_knots(&knots));
    }

    /// Our outcome and the original's, if they have the same code and knots.
    pub fn compare(
        &mut self,
        rng: &Rng,
        fit: &Fit,
        call: impl Fn(&Fit) -> Call,
    ) -> Option<[Outcome; 2]> {
        let ours = self.ours.run(&call(fit));
        let their_call = call(&for_original(fit, self.original));
        let theirs = self.original.run(&their_call);
        self.judge(rng, fit, &ours, &their_call, &theirs)
            .then_some([ours, theirs])
    }

    /// Ours resumes from its own state and from the original's.
    pub fn restart(
        &mut self,
        rng: &Rng,
        fit: &Fit,
        state: &[Outcome; 2],
        s: f64,
    ) -> Option<[Outcome; 2]> {
        let their_call = for_original(fit, self.original).restart(&state[1], s);
        let theirs = self.original.run(&their_call);
        let [ours, adopted] = [0, 1].map(|side| self.ours.run(&fit.restart(&state[side], s)));
        self.judge(rng, fit, &adopted, &their_call, &theirs);
        self.judge(rng, fit, &ours, &their_call, &theirs)
            .then_some([ours, theirs])
    }

    /// Whether there are fits, with the same code and knots. Panics at what no rounding explains.
    fn judge(
        &mut self,
        rng: &Rng,
        fit: &Fit,
        ours: &Outcome,
        their_call: &Call,
        theirs: &Outcome,
    ) -> bool {
        let code = documented_code(theirs, self.original);
        let case = || {
            let (m, iopt) = (fit.u.len(), ours.int("iopt"));
            format!(
                "seed {}: {} k={} m={m} iopt={iopt} s={:e}",
                rng.seed,
                ours.routine,
                fit.k,
                ours.real("s")
            )
        };
        if code >= 10 || ours.code() >= 10 {
            assert_eq!(ours.code(), code, "{}: {}", case(), ours.message);
            return false;
        }
        check_alone(fit, ours);
        let (mine, reference) = (Spline::fitted(ours), Spline::fitted(theirs));
        let same = ours.code() == code && same_bits(&mine.t, &reference.t);
        let counts = || {
            format!(
                "ier {} and {code}, n {} and {}",
                ours.code(),
                mine.t.len(),
                reference.t.len()
            )
        };
        if !self
            .same_knots
            .record(same, || format!("{}: {}", case(), counts()))
        {
            return false;
        }
        check_by_products(fit, ours, theirs);
        let error = difference(fit, ours, theirs);
        if !self.same_values.record(error <= self.tolerance(), || {
            format!("{}: off by {error:.1e}", case())
        }) {
            let condition = fit.condition(theirs);
            assert!(
                condition > ILL_CONDITIONED
                    || self.rounding_moves_original(fit, their_call, theirs, 0.1 * error),
                "{}: off by {error:.1e}, ier {code}, condition {condition:.1e}",
                case()
            );
        }
        true
    }

    /// Whether changing the last bits of the weights can move the original's own result by `amount`.
    /// The smoothing iteration can magnify rounding, or branch on it, even on well-conditioned knots.
    fn rounding_moves_original(
        &self,
        fit: &Fit,
        call: &Call,
        outcome: &Outcome,
        amount: f64,
    ) -> bool {
        let mut rng = Rng::new(0);
        (0..50).any(|_| {
            let common = rng.uniform(-8.0, 8.0);
            let nudged = fit
                .w
                .iter()
                .map(|w| w * (1.0 + (common + rng.noise()) * f64::EPSILON));
            let call = call.clone().with("w", nudged.collect::<Vec<_>>());
            difference(fit, &self.original.run(&call), outcome) >= amount
        })
    }

    /// The older fork has some constants of the smoothing iteration in single precision, which is worth
    /// up to 1e-6 in the coefficients.
    fn tolerance(&self) -> f64 {
        if self.original == Original::Scijit {
            1e-5
        } else {
            1e-9
        }
    }

    #[track_caller]
    pub fn finish(self) {
        let pair = format!("{:?} against {:?}", self.ours, self.original);
        self.same_knots
            .assert_at_least(0.995, &format!("{pair}, same ier and knots"));
        self.same_values
            .assert_at_least(0.98, &format!("{pair}, same c and fp"));
    }
}

/// The larger of the relative differences in the coefficients and in `fp`.
fn difference(fit: &Fit, actual: &Outcome, expected: &Outcome) -> f64 {
    let [a, b] = [actual, expected].map(|outcome| Spline::fitted(outcome).c.concat());
    let in_fp = distance(
        actual.reals("fp"),
        expected.reals("fp"),
        1e-6 * fit.noise_level(),
    );
    distance(&a, &b, 0.0).max(in_fp)
}

/// What holds of any fit, whichever knots it chose.
fn check_alone(fit: &Fit, ours: &Outcome) {
    let (n, s, fp) = (ours.size("n"), ours.real("s"), ours.real("fp"));
    // A restart can begin afresh and end with fewer knots than it was given.
    assert!(
        ours.int("iopt") == 1 || is_unset(&ours.reals("t")[n..]),
        "t written beyond n in {ours:?}"
    );
    if !fit.fitter.is_parametric() {
        assert!(
            is_unset(&ours.reals("c")[n - fit.k - 1..]),
            "c written beyond n-k-1 in {ours:?}"
        );
    }
    if ours.code() == 0 && ours.int("iopt") >= 0 {
        let tol = if ours.routine == "fpcurf" {
            ours.real("tol")
        } else {
            f64::from(0.001_f32)
        };
        assert!((fp - s).abs() < tol * s, "fp is not near s in {ours:?}");
    }
}

/// The parameter values, concur's polynomial, and the state for a restart.
fn check_by_products(fit: &Fit, ours: &Outcome, theirs: &Outcome) {
    for name in ["u", "ub", "ue"].into_iter().filter(|name| ours.has(name)) {
        assert!(
            same_bits(ours.reals(name), theirs.reals(name)),
            "{name} differs in {ours:?}"
        );
    }
    if fit.fitter == Fitter::Concur {
        assert!(
            distance(ours.reals("xx"), theirs.reals("xx"), 1.0) < 1e-12,
            "xx differs in {ours:?}"
        );
        let blocks = |outcome: &Outcome| {
            outcome
                .reals("cp")
                .chunks(fit.k + 1)
                .map(<[f64]>::to_vec)
                .collect::<Vec<_>>()
        };
        for (index, (mine, reference)) in blocks(ours).iter().zip(blocks(theirs)).enumerate() {
            let sound = if index % 2 == 0 {
                distance(mine, &reference, 1.0) < 1e-12
            } else {
                is_unset(mine)
            };
            assert!(sound, "cp has {mine:?} for {reference:?}");
        }
    }
    let n = ours.size("n");
    if ours.int("iopt") >= 0 && ours.real("s") > 0.0 && n < fit.most_knots() {
        let constant = fit.fitter.is_periodic() && n == 2 * fit.k + 2;
        let intervals = if constant { 0 } else { n - 2 * fit.k - 1 };
        let counts = |outcome: &Outcome| {
            [
                &outcome.ints("iwrk")[..intervals],
                &outcome.ints("iwrk")[n - 1..n],
            ]
            .concat()
        };
        assert_eq!(
            counts(ours),
            counts(theirs),
            "the counts and batch size in iwrk of {ours:?}"
        );
        let [mine, reference] = [ours, theirs].map(|outcome| &outcome.reals("wrk")[n - 2..n]);
        assert!(
            distance(mine, reference, 1e-6 * fit.noise_level()) < 1e-9,
            "wrk has {mine:?} for {reference:?} in {ours:?}"
        );
    }
}
