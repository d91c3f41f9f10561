//! What only the SciPy flavour does.

use knotwork_conformance::curves::{Fit, Fitter, Spline};
use knotwork_conformance::{Flavour, Original, cases};

use super::evaluators::assert_same;
use super::trial::Trial;

const PAIR: (Flavour, Original) = (Flavour::Scipy, Original::Scipy);

#[test]
fn fpcurf_as_the_spline_classes_call_it() {
    let mut trial = Trial::new(PAIR.0, PAIR.1);
    for mut rng in cases(300) {
        let m = rng.between(12, 90);
        let fit = Fit::random(&mut rng, Fitter::Curfit, m);
        let (tol, maxit) = (
            rng.pick(&[0.001, 0.001, 0.05, 1e-6]),
            rng.pick(&[20, 20, 2, 50]),
        );
        let s = fit.noise_level() * rng.decades(-1.0, 2.5);
        let tight = Fit {
            nest: Some((m / 2).max(2 * fit.k + 2)),
            ..fit.clone()
        };
        let mut state = trial.compare(&rng, &tight, |fit| fit.fpcurf(s, tol, maxit));
        for s in [s, s * rng.decades(-1.0, 0.5)] {
            state = state.and_then(|[ours, _]| {
                trial.compare(&rng, &fit, |fit| fit.fpcurf_restart(&ours, s))
            });
        }
        trial.compare(&rng, &fit, |fit| fit.fpcurf(0.0, tol, maxit));
        let given = fit.on_knots(&fit.spread_knots(&mut rng, 2));
        let exact = Fit {
            nest: Some(given.size("n")),
            ..fit
        };
        trial.compare(&rng, &exact, |fit| {
            fit.fpcurf(s, tol, maxit)
                .with("iopt", -1)
                .with("n", given.int("n"))
                .with("t", given.reals("t"))
        });
    }
    trial.finish();
}

#[test]
fn fpcurf_reports_the_room_that_interpolation_needs() {
    for mut rng in cases(10) {
        let call = Fit {
            nest: Some(14),
            ..Fit::random(&mut rng, Fitter::Curfit, 30)
        }
        .fpcurf(0.0, 0.001, 20);
        let (ours, theirs) = (PAIR.0.run(&call), PAIR.1.run(&call));
        assert_eq!(
            (ours.code(), ours.int("n")),
            (theirs.code(), theirs.int("n"))
        );
    }
}

#[test]
fn curfit_with_tied_abscissae_and_zero_or_negative_weights() {
    let mut trial = Trial::new(PAIR.0, PAIR.1);
    for mut rng in cases(300) {
        let m = rng.pick(&[60, 90, 1500]);
        let mut fit = Fit::random(&mut rng, Fitter::Curfit, m);
        let knots = fit.spread_knots(&mut rng, 4);
        for _ in 0..m / 12 {
            let index = rng.between(2, m - 3);
            fit.u[index] = fit.u[index - 1];
        }
        fit.w[rng.between(1, m - 2)] = 0.0;
        fit.w[rng.between(1, m - 2)] = -1.5;
        let s = fit.noise_level() * rng.uniform(1.5, 6.0);
        // The search may take one abscissa twice, and the original's result then means nothing.
        let spline = Spline::fitted(&PAIR.1.run(&fit.smoothing(s)));
        if spline.breaks().is_sorted_by(|a, b| a < b) && spline.c[0].iter().all(|c| c.is_finite()) {
            trial.compare(&rng, &fit, |fit| fit.smoothing(s));
        }
        trial.compare(&rng, &fit, |fit| fit.on_knots(&knots));
    }
    trial.finish();
}

#[test]
fn splev_up_to_degree_19() {
    for mut rng in cases(100) {
        let (k, intervals) = (rng.between(6, 19), rng.between(1, 10));
        let spline = Spline::random(&mut rng, k, intervals, 1);
        let count = rng.pick(&[1, 10, 500]);
        assert_same(
            PAIR,
            &spline.splev(&rng.uniforms(count, 0.0, 1.0)),
            &["y"],
            1.0,
            1e-12,
        );
    }
}

#[test]
fn an_empty_last_interval() {
    for mut rng in cases(50) {
        let k = rng.between(1, 5);
        let mut spline = Spline::random(&mut rng, k, 5, 1);
        spline.t[k + 4] = 1.0;
        let x = [0.5, 1.0];
        assert_same(PAIR, &spline.splev(&x), &["y"], 1.0, 1e-12);
        assert_same(
            PAIR,
            &spline.splder(rng.between(0, k), &x),
            &["y"],
            1.0,
            1e-12,
        );
        assert_same(PAIR, &spline.spalde(1.0), &["d"], 1.0, 1e-12);
        assert_same(PAIR, &spline.insert(1.0, false), &["tt", "cc"], 1.0, 1e-12);
    }
}
