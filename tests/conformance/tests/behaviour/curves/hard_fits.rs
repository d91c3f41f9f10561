//! Fits on which the original crashes, hangs, reads unset memory or returns junk.

use knotwork_conformance::curves::{Convex, Fit, Fitter, Spline};
use knotwork_conformance::{
    Flavour, Outcome, Rng, assert_close, cases, distance, largest, same_bits,
};

use super::{counting, run, tabulate};

/// A finite spline on distinct knots, whose `fp` is its residual sum and agrees with `ier`.
#[track_caller]
fn assert_sound(fit: &Fit, outcome: &Outcome, tolerance: f64) {
    let (spline, s, fp) = (
        Spline::fitted(outcome),
        outcome.real("s"),
        outcome.real("fp"),
    );
    assert!(spline.breaks().is_sorted_by(|a, b| a < b), "{outcome:?}");
    assert!(
        distance(&[fp], &[fit.residual_sum(outcome)], s) < tolerance,
        "{outcome:?}"
    );
    match outcome.code() {
        0 => assert!((fp - s).abs() < 0.0011 * s, "{outcome:?}"),
        -2 | -1 => assert!(fp < 1.0011 * s, "{outcome:?}"),
        code => assert!(matches!(code, 2 | 3), "{outcome:?}"),
    }
}

#[test]
fn a_knot_search_in_which_no_interval_has_a_share() {
    let x = counting(12);
    let spikes = Fit::new(
        Fitter::Curfit,
        1,
        &x,
        &tabulate(&x, |x| if x % 5.0 == 0.0 { 10.0 } else { 0.0 }),
    );
    for flavour in Flavour::ALL {
        let outcome = flavour.run_in_child(&spikes.smoothing(1.0));
        assert_sound(&spikes, &outcome, 1e-4);
        assert_close(outcome.reals("fp"), &[1.0], 0.001);
    }
    for mut rng in cases(600) {
        let (fitter, m) = (rng.pick(&Fitter::ALL), rng.between(8, 40));
        let mut y = vec![0.0; m];
        for _ in 0..2 {
            y[rng.between(1, m - 2)] = 10.0;
        }
        let fit = Fit::new(
            fitter,
            fitter.nearest_degree(rng.pick(&[1, 1, 2])),
            &counting(m),
            &y,
        );
        let flavour = rng.pick(&[Flavour::Double, Flavour::Scipy]);
        assert_sound(
            &fit,
            &flavour.run_in_child(&fit.smoothing(rng.decades(-3.0, 1.0))),
            1e-8,
        );
    }
}

#[test]
fn a_restart_after_interpolation_or_given_knots_starts_cold() {
    for mut rng in cases(100) {
        let fitter = rng.pick(&Fitter::ALL);
        let fit = Fit {
            chord_length: false,
            nest: Some(60),
            ..Fit::random(&mut rng, fitter, 40)
        };
        let s = 2.0 * fit.noise_level();
        let cold = run(&fit.smoothing(s));
        for first in [
            fit.smoothing(0.0),
            fit.on_knots(&fit.spread_knots(&mut rng, 5)),
        ] {
            // What an earlier use of the workspace might have left.
            let (reals, ints) = (vec![1e6; first.size("lwrk")], vec![3_i64; 60]);
            let first = run(&first.with("wrk", reals).with("iwrk", ints));
            let warm = run(&fit.restart(&first, s));
            assert_eq!(warm.code(), cold.code());
            let [warm, cold] = [&warm, &cold].map(Spline::fitted);
            assert!(same_bits(&warm.t, &cold.t));
            assert_close(&warm.c.concat(), &cold.c.concat(), 1e-12);
        }
    }
}

#[test]
fn a_restart_from_a_corrupt_state_stays_in_bounds() {
    for mut rng in cases(300) {
        let fitter = rng.pick(&Fitter::ALL);
        let fit = Fit::random(&mut rng, fitter, 40);
        let first = run(&fit.smoothing(2.0 * fit.noise_level()));
        let (n, call) = (
            first.size("n"),
            fit.restart(&first, 0.2 * fit.noise_level()),
        );
        let mut iwrk = call.ints("iwrk").to_vec();
        iwrk[rng.between(0, n - 1)] =
            rng.pick(&[-1, 0, 39, 1000, i32::MAX.into(), i32::MIN.into()]);
        let call = match rng.between(0, 3) {
            0 => call.with("iwrk", iwrk),
            1 => call.with_entry(
                "wrk",
                n - rng.between(1, 2),
                rng.pick(&[f64::NAN, f64::INFINITY, -1.0]),
            ),
            2 => call.with_entry(
                "t",
                rng.between(0, n - 1),
                rng.pick(&[f64::NAN, -5.0, 0.5, 5.0]),
            ),
            _ => call.with("n", rng.pick(&[-1, 0, 3, 1000, i32::MAX])),
        };
        let outcome = Flavour::Double.run_in_child(&call);
        assert!(
            (-2..=3).contains(&outcome.code()) || outcome.code() == 10,
            "{}: {call:?}",
            outcome.message
        );
    }
}

#[test]
fn a_cold_start_ignores_the_incoming_n() {
    for fitter in Fitter::ALL {
        let fit = Fit::noisy(&mut Rng::new(0), fitter, 3, 30, 2);
        let (roomy, tight) = (
            fit.smoothing(fit.noise_level()),
            Fit {
                nest: Some(8),
                ..fit.clone()
            }
            .smoothing(fit.noise_level()),
        );
        for stale in [0, 8, 1000] {
            assert!(run(&roomy.clone().with("n", stale)).is_identical(&run(&roomy)));
            assert_eq!(run(&tight.clone().with("n", stale)).code(), 1);
        }
    }
}

/// The data lie on the periodic broken line through (0, 1), (2, 3), (4, -1), (6, 1), and none but the
/// repeated end is in its last interval.
#[test]
fn periodic_knots_with_no_point_in_the_last_interval() {
    let (x, y) = (
        [0.0, 1.0, 1.5, 2.5, 3.0, 3.5, 6.0],
        [1.0, 2.0, 2.5, 2.0, 1.0, 0.0, 1.0],
    );
    for fitter in [Fitter::Percur, Fitter::Clocur] {
        let outcome = run(&Fit::new(fitter, 1, &x, &y).on_knots(&[2.0, 4.0]));
        assert_eq!(outcome.code(), 0, "{}", outcome.message);
        assert_close(
            &Spline::fitted(&outcome).c[0],
            &[1.0, 3.0, -1.0, 1.0],
            1e-14,
        );
        assert_close(outcome.reals("fp"), &[0.0], 1e-25);
    }
}

#[test]
fn three_periodic_points_at_even_degree() {
    for fitter in [Fitter::Percur, Fitter::Clocur] {
        for k in [2, 4] {
            let fit = Fit::new(fitter, k, &[0.0, 1.0, 3.0], &[1.0, 5.0, 1.0]);
            let outcome = run(&fit.smoothing(0.5));
            assert_eq!(
                (outcome.code(), Spline::fitted(&outcome).breaks()),
                (0, &[0.0, 0.5, 3.0][..])
            );
            assert_sound(&fit, &outcome, 1e-10);
        }
    }
}

/// With a gain of 1e-11 of the residual, the estimate of the next batch is near 1e11 times the last.
/// An overflow on x86 makes that the smallest batch, which is half the last one.
#[test]
fn an_overflowing_batch_estimate_halves_the_batch() {
    for fitter in Fitter::ALL {
        let fit = Fit::noisy(&mut Rng::new(1), fitter, 3, 200, 2);
        let s = 1e-14 * fit.noise_level();
        let first = run(&Fit {
            nest: Some(20),
            ..fit.clone()
        }
        .smoothing(s));
        let call = Fit {
            nest: Some(21),
            ..fit
        }
        .restart(&first, s);
        let mut iwrk = call.ints("iwrk").to_vec();
        iwrk[19] = 8;
        let outcome =
            run(&call
                .with("iwrk", iwrk)
                .with_entry("wrk", 18, first.real("fp") * (1.0 + 1e-11)));
        assert_eq!(
            (outcome.code(), outcome.ints("iwrk")[20]),
            (1, 4),
            "{fitter:?}"
        );
    }
}

#[test]
fn twenty_trials_that_do_not_reach_s() {
    let x = counting(14);
    let fit = Fit::new(
        Fitter::Curfit,
        1,
        &x,
        &tabulate(&x, |x| if x % 2.0 == 0.0 { 10.0 } else { 0.0 }),
    );
    let outcome = run(&fit.smoothing(0.01));
    assert_eq!(outcome.code(), 3);
    assert_sound(&fit, &outcome, 1e-9);
}

#[test]
fn scipys_curfit_reports_success_when_a_restart_adds_no_knot() {
    let fit = Fit::noisy(&mut Rng::new(0), Fitter::Curfit, 3, 60, 1);
    for flavour in [Flavour::E, Flavour::Scipy] {
        let first = flavour.run(&fit.smoothing(fit.noise_level()));
        let looser = flavour.run(&fit.restart(&first, 2.0 * fit.noise_level()));
        assert_eq!((looser.code(), looser.int("n")), (0, first.int("n")));
        assert_sound(&fit, &looser, 1e-9);
    }
}

#[test]
fn scipys_curfit_ends_in_bounds_on_ties_and_zero_weights() {
    let tied = Fit::new(
        Fitter::Curfit,
        3,
        &[0.0, 1.0, 2.0, 3.0, 3.0, 4.0, 5.0, 6.0],
        &[0.0, 1.0, 0.0, 1.0, 2.0, 0.0, 1.0, 0.0],
    );
    let mut calls = vec![tied.smoothing(0.1), tied.smoothing(0.0)];
    for mut rng in cases(300) {
        let m = rng.pick(&[8, 15, 40, 300]);
        let mut fit = Fit::random(&mut rng, Fitter::Curfit, m);
        let levels = rng.between(1, 12) as f64;
        fit.u = tabulate(&fit.u, |x| (x * levels).round());
        let s = fit.noise_level() * rng.pick(&[0.0, 0.01, 1.0, 30.0]);
        let weightless = rng.pick(&[0.0, 0.3, 1.0]);
        fit.w
            .iter_mut()
            .filter(|_| rng.chance(weightless))
            .for_each(|w| *w = 0.0);
        calls.extend([fit.smoothing(s), fit.fpcurf(s, 0.001, 20)]);
    }
    for call in calls {
        let outcome = Flavour::Scipy.run_in_child(&call);
        let fitted = (-2..=3).contains(&outcome.code()) && outcome.int("n") <= call.int("nest");
        assert!(
            fitted || outcome.code() == 10,
            "{}: {outcome:?}",
            outcome.message
        );
    }
}

/// Convex data under concave constraints: all of them bind, and the fit is the least-squares line. The
/// original's search through sets of constraints would need 2^n records.
#[test]
fn convex_fits_end_whatever_the_room_for_the_search() {
    let x: Vec<f64> = (-60..=60).map(|i| f64::from(i) / 60.0).collect();
    let y = tabulate(&x, |x| x * x + x);
    let mean_square = x.iter().map(|x| x * x).sum::<f64>() / x.len() as f64;
    let line = tabulate(&x, |x| mean_square + x);
    for maxtr in [1, 10, 100] {
        let data = Convex {
            maxtr,
            maxbin: 32,
            ..Convex::new(&x, &y)
        };
        for call in [
            data.cocosp(&data.spread_knots(28), &[1.0; 30]),
            data.concon(&[1.0; 121], 0.0, 30),
        ] {
            let outcome = Flavour::Double.run_in_child(&call);
            assert!(outcome.code() <= 0, "{outcome:?}");
            assert_close(outcome.reals("sx"), &line, 1e-10);
        }
        let data = Convex { maxbin: 5, ..data };
        assert_eq!(
            run(&data.cocosp(&data.spread_knots(28), &[1.0; 30])).code(),
            1
        );
    }
}

#[test]
fn convex_fits_of_an_exact_line() {
    for mut rng in cases(200) {
        let x = rng.increasing(30, 0.0, 1.0);
        let (slope, interior) = (rng.uniform(-2.0, 2.0), rng.between(0, 7));
        let data = Convex::new(&x, &tabulate(&x, |x| 1.0 + slope * x));
        let sign = rng.pick(&[1.0, -1.0]);
        for call in [
            data.cocosp(&data.spread_knots(interior), &vec![sign; interior + 2]),
            data.concon(&[sign; 30], 0.0, 16),
        ] {
            let outcome = Flavour::Double.run_in_child(&call);
            assert!(outcome.code() <= 0, "{outcome:?}");
            assert!(largest(outcome.reals("sx").iter().zip(&data.y).map(|(a, b)| a - b)) < 1e-12);
        }
    }
}
