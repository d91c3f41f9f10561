//! cocosp and concon.

use knotwork_conformance::curves::{Convex, Fit, Fitter, Spline};
use knotwork_conformance::{
    Agreement, Call, Flavour, Original, Outcome, Rng, cases, distance, same_bits,
};

use super::{documented_code, pairings};

/// The original solves normal equations, whose error grows with the square of the condition number.
const ILL_CONDITIONED: f64 = 1e3;

#[derive(Default)]
struct Tally {
    conclusive: Agreement,
    same: Agreement,
}

impl Tally {
    /// Both outcomes, if they are fits with the same code, knots and binding constraints.
    fn compare(
        &mut self,
        rng: &Rng,
        data: &Convex,
        pair: (Flavour, Original),
        calls: [&Call; 2],
    ) -> Option<[Outcome; 2]> {
        let ours = pair.0.run(calls[0]);
        // The original's search can run out of room, fail by rounding or loop; ours then succeeds.
        let theirs = pair
            .1
            .try_run(calls[1])
            .ok()
            .filter(|theirs| !matches!(theirs.code(), 2 | 3));
        self.conclusive
            .record(theirs.is_some(), || format!("seed {}", rng.seed));
        let theirs = theirs?;
        let code = documented_code(&theirs, pair.1);
        let choices = |outcome: &Outcome| {
            let n = outcome.size("n");
            (
                outcome.reals("t")[..n].to_vec(),
                outcome.ints("bind")[..n - 6].to_vec(),
            )
        };
        let same = ours.code() == code && (code > 0 || choices(&ours) == choices(&theirs));
        if !self
            .same
            .record(same, || format!("seed {}:\n{ours:?}\n{theirs:?}", rng.seed))
        {
            return None;
        }
        let signs = if ours.has("e") { "e" } else { "v" };
        assert!(
            same_bits(ours.reals(signs), theirs.reals(signs)),
            "{ours:?}\n{theirs:?}"
        );
        match code {
            4 | 5 => assert_eq!(ours.int("n"), theirs.int("n"), "{ours:?}"),
            ..=0 => check_values(data, &ours, &theirs),
            _ => (),
        }
        (code <= 0).then_some([ours, theirs])
    }

    #[track_caller]
    fn finish(self) {
        self.conclusive
            .assert_at_least(0.8, "the original finished its search");
        self.same
            .assert_at_least(0.995, "same ier, knots and binding constraints");
    }
}

fn check_values(data: &Convex, ours: &Outcome, theirs: &Outcome) {
    let [mine, reference] = [ours, theirs].map(|outcome| Spline::fitted(outcome).c.concat());
    if theirs.real("sq").is_nan() {
        // A restart that could add no knot.
        assert!(
            ours.real("sq").is_nan() && same_bits(&mine, &reference),
            "{ours:?}"
        );
        return;
    }
    let floor = 1e-3 * data.noise_level();
    let errors = [
        distance(&mine, &reference, 0.0),
        distance(ours.reals("sx"), theirs.reals("sx"), 0.0),
        distance(ours.reals("sq"), theirs.reals("sq"), floor),
    ];
    if errors.iter().any(|&error| error > 1e-9) {
        let condition = Fit {
            w: data.w.clone(),
            ..Fit::new(Fitter::Curfit, 3, &data.x, &data.y)
        }
        .condition(theirs);
        assert!(
            condition > ILL_CONDITIONED,
            "c, sx and sq are off by {errors:?} at condition {condition:.1e}\n{ours:?}"
        );
    }
}

/// `count` constraints in runs of one sign, of any magnitude.
fn constraints(rng: &mut Rng, count: usize) -> Vec<f64> {
    let (mut sign, changes) = (1.0, rng.pick(&[0.0, 1.0, 3.0]));
    let next = |_| {
        if rng.chance(changes / count as f64) {
            sign = rng.pick(&[1.0, 0.0, -1.0]);
        }
        sign * rng.uniform(0.5, 3.0)
    };
    (0..count).map(next).collect()
}

#[test]
fn cocosp() {
    let mut tally = Tally::default();
    for mut rng in cases(500) {
        let m = if rng.chance(0.1) {
            2000
        } else {
            rng.between(4, 60)
        };
        let data = Convex {
            maxbin: rng.pick(&[1, 3, 12, 12]),
            ..Convex::noisy(&mut rng, m)
        };
        let interior = rng.between(0, ((m - 4) / 3).min(7));
        let call = data.cocosp(
            &data.spread_knots(interior),
            &constraints(&mut rng, interior + 2),
        );
        let pair = rng.pick(&pairings("cocosp"));
        tally.compare(&rng, &data, pair, [&call; 2]);
    }
    tally.finish();
}

#[test]
fn concon_cold_and_restarted() {
    let mut tally = Tally::default();
    for mut rng in cases(400) {
        let m = if rng.chance(0.1) {
            1000
        } else {
            rng.between(12, 60)
        };
        let data = Convex {
            maxbin: rng.pick(&[2, 12, 12, 12]),
            maxtr: 20_000,
            ..Convex::noisy(&mut rng, m)
        };
        let (s, nest) = (
            data.noise_level() * rng.decades(-0.2, 1.0),
            rng.between(8, 14),
        );
        let call = data.concon(&constraints(&mut rng, m), s, nest);
        let pair = rng.pick(&pairings("concon"));
        if let Some(state) = tally.compare(&rng, &data, pair, [&call; 2]) {
            let [own, adopted] = [0, 1].map(|side| data.restart(&state[side], 0.7 * s, nest + 2));
            tally.compare(&rng, &data, pair, [&own, &adopted]);
            tally.compare(&rng, &data, pair, [&adopted; 2]);
        }
    }
    tally.finish();
}

#[test]
fn concon_with_more_knots_than_room_or_data() {
    let mut tally = Tally::default();
    for mut rng in cases(20) {
        let m = rng.between(6, 20);
        let data = Convex::noisy(&mut rng, m);
        let alternating: Vec<f64> = (0..m)
            .map(|i| if i % 2 == 0 { 1.0 } else { -1.0 })
            .collect();
        for (nest, code) in [(9, 4), (m + 10, 5)] {
            let call = data.concon(&alternating, 1.0, nest);
            assert_eq!(Flavour::Double.run(&call).code(), code);
            tally.compare(&rng, &data, (Flavour::Double, Original::Netlib), [&call; 2]);
        }
    }
    tally.finish();
}
