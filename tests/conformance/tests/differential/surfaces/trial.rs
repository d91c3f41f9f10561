//! Compares fits with an original's, and keeps the score.

use knotwork_conformance::surfaces::{Fit, Fitter, Surface};
use knotwork_conformance::{
    Agreement, Call, Flavour, Outcome, Rng, distance, is_unset, largest, unset_reals,
};

use super::original_for;

#[derive(Default)]
pub struct Trial {
    /// Full rank, and the original's answer survives a change in the last bits of the data.
    regular: Agreement,
    ill_conditioned: Agreement,
    /// The original crashed, or met one of its known defects.
    without_oracle: usize,
    flaws: Vec<String>,
}

/// How far apart two fits are, if they have the same `ier` and knots.
pub fn gap(fit: &Fit, ours: &Outcome, theirs: &Outcome, knot_tolerance: f64) -> Option<f64> {
    if ours.code() != theirs.code() || ours.code() >= 10 {
        return None;
    }
    let [a, b] = [ours, theirs].map(Surface::fitted);
    let same = |axis: usize| {
        let [low, high] = fit.domain[axis];
        largest(a.t[axis].iter().zip(&b.t[axis]).map(|(a, b)| a - b))
            <= knot_tolerance * (high - low)
    };
    let sums = distance(ours.reals("fp"), theirs.reals("fp"), fit.noise_level());
    (a.counts() == b.counts() && same(0) && same(1)).then(|| distance(&a.c, &b.c, 0.0).max(sums))
}

/// The largest difference in the documented parts of the workspaces.
fn state_gap(fit: &Fit, ours: &Outcome, theirs: &Outcome) -> f64 {
    let (mode, counts) = (ours.int("iopt"), Surface::fitted(ours).counts());
    let [(reals, len), (ints, int_len)] = fit.fitter.state();
    let part = |range: std::ops::Range<usize>, floor| {
        distance(
            &ours.reals(reals)[range.clone()],
            &theirs.reals(reals)[range],
            floor,
        )
    };
    if !fit.fitter.takes_grid() {
        let solved = fit.fitter == Fitter::Surfit || counts != [8, 8];
        let pivots = if solved { fit.unknowns(counts) } else { 0 };
        return part(usize::from(mode < 0)..1, fit.noise_level()).max(part(1..pivots + 1, 1.0));
    }
    if mode < 0 || ours.real("s") == 0.0 {
        return 0.0;
    }
    // The original measures its probes from unset memory in a restart, and from beyond the data
    // while there are no interior knots.
    let (len, int_len) = if mode == 0 && counts[0] > 8 {
        (len, int_len)
    } else {
        (4 + 3 * fit.fitter.poles(), 3)
    };
    if ours.ints(ints)[..int_len] != theirs.ints(ints)[..int_len] {
        return f64::INFINITY;
    }
    part(0..4, fit.noise_level()).max(part(4..len, largest(fit.z.iter().copied())))
}

/// Whether the original is known to go wrong on the way to `ours`.
fn meets_defect(fit: &Fit, flavour: Flavour, ours: &Outcome) -> bool {
    let (surface, [kx, ky]) = (Surface::fitted(ours), fit.k);
    let smoothing = ours.int("iopt") >= 0 && ours.real("s") > 0.0;
    match fit.fitter {
        // Its band is too narrow for the penalty.
        Fitter::Surfit => {
            let ([rows, columns], room) = (surface.shape(), fit.surfit_bandwidths()[1]);
            let (bx, by) = (kx * columns + ky, ky * rows + kx);
            smoothing
                && (bx <= by && (kx + 1) * columns >= room || by <= bx && (ky + 1) * rows >= room)
        }
        // SciPy spoils ty when it moves the x knots.
        Fitter::Regrid => {
            flavour == Flavour::Scipy
                && smoothing
                && kx % 2 == 1
                && surface.counts()[0] == fit.interpolation_counts()[0]
        }
        _ => false,
    }
}

/// Whether the data leave a pole's value or slope undetermined on `nu` knots.
pub fn has_loose_pole(fit: &Fit, nu: usize) -> bool {
    let poles = 0..fit.fitter.poles();
    let values = poles
        .clone()
        .filter(|&pole| fit.ider[2 * pole] == -1)
        .count();
    let slopes = poles
        .filter(|&pole| fit.options[pole] == 1 && fit.ider[2 * pole + 1] == 0)
        .count();
    fit.fitter.takes_pole_data() && fit.interpolation_counts()[0] < nu + values.max(slopes)
}

pub fn without_wrk2(call: &Call) -> Call {
    call.clone().with("wrk2", unset_reals(1)).with("lwrk2", 1)
}

impl Trial {
    /// Makes the call in both libraries. Returns both outcomes if they agree.
    pub fn compare(
        &mut self,
        seed: u64,
        flavour: Flavour,
        fit: &Fit,
        call: &Call,
    ) -> Option<[Outcome; 2]> {
        let original = original_for(flavour, call.routine);
        let ours = flavour.run(call);
        let case = format!(
            "seed {seed}, {flavour:?} {}, iopt {:?}, ider {:?}, k {:?}, s {:.3e}",
            call.routine,
            call.ints("iopt"),
            fit.ider,
            fit.k,
            call.real("s")
        );
        let brief = |outcome: &Outcome| {
            let counts = fit.fitter.names().counts.map(|name| outcome.int(name));
            format!(
                "ier {} {counts:?} fp {:e}",
                outcome.code(),
                outcome.real("fp")
            )
        };
        // A restart that has no room for the first knots leaves its outputs alone.
        if ours.code() == 1 && is_unset(ours.reals("fp")) {
            self.regular
                .record(original.run(call).is_identical(&ours), || {
                    format!("{case}: no fit")
                });
            return None;
        }
        let defective = ours.code() != 10 && meets_defect(fit, flavour, &ours);
        if let Some(flaw) = fit.flaw(&ours).filter(|_| !(defective && ours.code() > 10)) {
            self.flaws.push(format!("{case}: {flaw}"));
            return None;
        }
        let Some(theirs) = original.try_run(call).ok().filter(|_| !defective) else {
            self.without_oracle += 1;
            return None;
        };

        let knot_tolerance = if fit.fitter.takes_grid() { 1e-15 } else { 1e-6 };
        let apart = |ours: &Outcome| {
            gap(fit, ours, &theirs, knot_tolerance)
                .map(|gap| gap.max(state_gap(fit, ours, &theirs)))
        };
        // The originals' search for p has some constants in single precision.
        let tolerance = if call.int("iopt") < 0 || fit.fitter.takes_grid() && call.real("s") == 0.0
        {
            1e-9
        } else {
            1e-6
        };
        let difference = apart(&ours);
        let agree = difference.is_some_and(|difference| difference <= tolerance);
        let describe = || {
            format!(
                "{case}: {} against {}, apart by {difference:?}",
                brief(&ours),
                brief(&theirs)
            )
        };

        let deficient =
            || !fit.fitter.takes_grid() && Flavour::Double.run(&without_wrk2(call)).code() > 10;
        let loose = call.real("s") > 0.0 && has_loose_pole(fit, Surface::fitted(&ours).counts()[0]);
        let sensitive = || {
            let again =
                original.try_run(&call.nudged(&[fit.fitter.names().values, "w"], &mut Rng::new(0)));
            again
                .ok()
                .and_then(|again| apart(&again))
                .is_none_or(|moved| moved > (0.1 * difference.unwrap_or(tolerance)).min(1e-3))
        };
        if loose || deficient() || !agree && sensitive() {
            self.ill_conditioned.record(agree, describe);
        } else if self.regular.record(difference.is_some(), describe) && !agree {
            self.flaws.push(describe());
        }
        agree.then_some([ours, theirs])
    }

    /// `regular_share` of the calls must have been regular, so that the rule for those has force.
    #[track_caller]
    pub fn finish(self, what: &str, regular_share: f64) {
        let total = self.regular.total() + self.ill_conditioned.total() + self.without_oracle;
        println!(
            "{}; {} without an oracle",
            self.ill_conditioned
                .summary(&format!("{what}, ill-conditioned")),
            self.without_oracle
        );
        let first = self.flaws[..self.flaws.len().min(10)].join("\n");
        assert!(
            self.flaws.is_empty(),
            "{} flaws in {total} calls:\n{first}",
            self.flaws.len()
        );
        if regular_share > 0.0 {
            self.regular
                .assert_at_least(0.99, &format!("{what}, same ier and knots"));
        }
        assert!(
            self.regular.total() as f64 >= regular_share * total as f64,
            "only {} of {total} calls were regular",
            self.regular.total()
        );
    }
}
