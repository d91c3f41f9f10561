//! insert, splint, fourco, sproot and fpchec.

use knotwork_conformance::curves::{Fit, Fitter, Spline, clamped_knots, fpchec};
use knotwork_conformance::{Flavour, Original, assert_close, cases, is_unset};

use super::evaluators::{assert_same, awkward_point, awkward_spline};
use super::{documented_code, for_original, pairings};

#[test]
fn insert() {
    for mut rng in cases(400) {
        let spline = awkward_spline(&mut rng, 1);
        let call = spline.insert(awkward_point(&mut rng, &spline), false);
        let pair = rng.pick(&pairings("insert"));
        assert_same(pair, &call, &["cc"], 1.0, 1e-12);
        assert_same(pair, &call, &["tt"], 1.0, 0.0);
        assert_eq!(pair.0.run(&call).int("nn"), pair.1.run(&call).int("nn"));
    }
}

#[test]
fn insert_into_a_periodic_spline() {
    for mut rng in cases(300) {
        let (k, m) = (rng.between(1, 5), rng.between(4, 20));
        let fit = for_original(
            &Fit::noisy(&mut rng, Fitter::Percur, k, m, 1),
            Original::Netlib,
        );
        let spline = Spline::fitted(&Original::Netlib.run(&fit.smoothing(0.0)));
        let call = spline.insert(awkward_point(&mut rng, &spline), true);
        let pair = rng.pick(&pairings("insert"));
        assert_same(pair, &call, &["cc"], 1.0, 1e-12);
        assert_same(pair, &call, &["tt"], 1.0, 0.0);
    }
}

#[test]
fn splint() {
    for mut rng in cases(500) {
        let spline = awkward_spline(&mut rng, 1);
        let a = awkward_point(&mut rng, &spline);
        let b = if rng.chance(0.05) {
            a
        } else {
            awkward_point(&mut rng, &spline)
        };
        // The original is wrong when the limits enclose none of the base interval.
        if a == b || (a.max(b) > 0.0 && a.min(b) < 1.0) {
            assert_same(
                rng.pick(&pairings("splint")),
                &spline.splint(a, b),
                &["wrk"],
                1.0,
                1e-12,
            );
        }
    }
}

/// The original cuts a series off at 1e-8, so full precision is tested against closed forms instead.
#[test]
fn fourco() {
    for mut rng in cases(300) {
        let (intervals, m) = (rng.between(2, 30), rng.between(0, 6));
        let spline = Spline::random(&mut rng, 3, intervals, 1);
        let alfa: Vec<f64> = (0..m)
            .map(|_| rng.pick(&[-1.0, 0.0, 1.0, 1.0]) * rng.decades(-3.0, 3.0))
            .collect();
        let outputs = ["ress", "resc", "wrk1", "wrk2"];
        assert_same(
            rng.pick(&pairings("fourco")),
            &spline.fourco(&alfa),
            &outputs,
            1.0,
            1e-8,
        );
    }
}

#[test]
fn sproot() {
    for mut rng in cases(500) {
        let intervals = rng.between(1, 40);
        let spline = Spline::random(&mut rng, 3, intervals, 1);
        let mest = if rng.chance(0.2) {
            rng.between(1, 6)
        } else {
            3 * intervals
        };
        let (ours, original) = rng.pick(&pairings("sproot"));
        let (mine, reference) = (
            ours.run(&spline.sproot(mest)),
            original.run(&spline.sproot(mest)),
        );
        assert_eq!(
            (mine.code(), mine.int("m")),
            (reference.code(), reference.int("m")),
            "{mine:?}\n{reference:?}"
        );
        let (zeros, rest) = mine.reals("zero").split_at(mine.size("m"));
        assert!(is_unset(rest), "{mine:?}");
        assert_close(&spline.values(zeros, 0), &vec![0.0; zeros.len()], 1e-13);
        // With too little room, which zeros of the last interval are kept is left open.
        for (&zero, &theirs) in zeros
            .iter()
            .zip(reference.reals("zero"))
            .filter(|_| mine.code() == 0)
        {
            // The original takes one Newton step, and now and then needs a second.
            let step = spline.values(&[theirs], 0)[0] / spline.values(&[theirs], 1)[0];
            assert_close(&[zero], &[theirs - step], 1e-12);
        }
    }
}

#[test]
fn fpchec_gives_the_number_of_the_condition_that_fails() {
    let mut seen = Vec::new();
    for mut rng in cases(2000) {
        let (k, m, interior) = (rng.between(1, 5), rng.between(2, 14), rng.between(0, 6));
        let mut on_grid = |count: usize| {
            let mut values: Vec<f64> = (0..count).map(|_| rng.between(1, 23) as f64).collect();
            values.sort_by(f64::total_cmp);
            values
        };
        let x = on_grid(m);
        let mut t = clamped_knots(&[vec![0.0], on_grid(interior), vec![24.0]].concat(), k);
        if rng.chance(0.3) {
            let index = rng.between(0, t.len() - 1);
            t[index] += rng.pick(&[-3.0, 3.0]);
        }
        let call = fpchec(&x, &t, k);
        let expected = documented_code(&Original::Scipy.run(&call), Original::Scipy);
        let ours = Flavour::Scipy.run(&call);
        assert_eq!(ours.code(), expected, "{call:?}");
        seen.push(expected);
    }
    assert!(
        [0, 10, 20, 30, 40, 50]
            .iter()
            .all(|code| seen.contains(code)),
        "the cases miss a condition"
    );
}
