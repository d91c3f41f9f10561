//! insert, splint, fourco and sproot.

use knotwork_conformance::curves::{Fit, Fitter, Spline, clamped_knots};
use knotwork_conformance::{Flavour, Outcome, assert_close, cases, is_unset, same_bits};

use super::{interpolant, run, tabulate};

/// The integral of `weight` times the spline, by Boole's rule on 200 panels of each piece.
fn quadrature(spline: &Spline, from: f64, to: f64, weight: impl Fn(f64) -> f64) -> f64 {
    const PANELS: usize = 200;
    let piece = |ends: &[f64]| {
        let (a, b) = (ends[0].clamp(from, to), ends[1].clamp(from, to));
        let step = (b - a) / (4 * PANELS) as f64;
        let x: Vec<f64> = (0..=4 * PANELS).map(|i| a + step * i as f64).collect();
        let f: Vec<f64> = spline
            .values(&x, 0)
            .iter()
            .zip(&x)
            .map(|(s, &x)| s * weight(x))
            .collect();
        let panel = |f: &[f64]| 7.0 * (f[0] + f[4]) + 32.0 * (f[1] + f[3]) + 12.0 * f[2];
        f.windows(5).step_by(4).map(panel).sum::<f64>() * step * 2.0 / 45.0
    };
    spline.breaks().windows(2).map(piece).sum()
}

fn zeros(outcome: &Outcome) -> &[f64] {
    &outcome.reals("zero")[..outcome.size("m")]
}

#[test]
fn inserting_a_knot_keeps_the_function_and_works_in_place() {
    for mut rng in cases(150) {
        let (k, periodic) = (rng.between(1, 5), rng.chance(0.5));
        let fit = Fit::noisy(
            &mut rng,
            if periodic {
                Fitter::Percur
            } else {
                Fitter::Curfit
            },
            k,
            20,
            1,
        );
        let spline = Spline::fitted(&run(&fit.smoothing(0.0)));
        let x = if rng.chance(0.3) {
            rng.pick(&spline.breaks()[1..12])
        } else {
            rng.uniform(0.0, 1.0)
        };
        let call = spline.insert(x, periodic);
        let inserted = run(&call);
        assert_eq!(
            (inserted.code(), inserted.size("nn")),
            (0, spline.t.len() + 1)
        );
        let count = spline.dimension() + 1;
        let refined = Spline::new(k, inserted.reals("tt"), &inserted.reals("cc")[..count]);
        let points = rng.uniforms(50, 0.0, 1.0);
        assert_close(
            &refined.values(&points, 0),
            &spline.values(&points, 0),
            1e-13,
        );
        if periodic {
            assert!(same_bits(&refined.c[0][..k], &refined.c[0][count - k..]));
        }

        let flavour = rng.pick(Flavour::ALL);
        let aliased = call
            .clone()
            .in_place("tt", "t")
            .in_place("nn", "n")
            .in_place("cc", "c");
        assert!(
            flavour.run(&call).is_identical(&flavour.run(&aliased)),
            "{flavour:?}: {aliased:?}"
        );
    }
}

#[test]
fn integrals_agree_with_quadrature() {
    for mut rng in cases(60) {
        let k = rng.between(1, 5);
        let spline = Spline::random(&mut rng, k, 6, 1);
        let (a, b) = (rng.uniform(-0.2, 0.6), rng.uniform(0.6, 1.2));
        let (forwards, backwards) = (run(&spline.splint(a, b)), run(&spline.splint(b, a)));
        let expected = quadrature(&spline, a, b, |_| 1.0);
        let by_parts = forwards
            .reals("wrk")
            .iter()
            .zip(&spline.c[0])
            .map(|(integral, c)| integral * c)
            .sum();
        assert_close(
            &[forwards.result, -backwards.result, by_parts],
            &[expected; 3],
            1e-13,
        );

        let whole: Vec<f64> = spline
            .t
            .windows(k + 2)
            .map(|t| (t[k + 1] - t[0]) / (k + 1) as f64)
            .collect();
        let everywhere = run(&spline.splint(f64::NEG_INFINITY, f64::INFINITY));
        assert_close(&everywhere.reals("wrk")[..whole.len()], &whole, 1e-14);
    }
}

#[test]
fn an_integral_beyond_either_end_is_zero() {
    let square = interpolant(6, |x| x * x);
    assert_close(
        &[run(&square.splint(3.0, 7.0)).result],
        &[98.0 / 3.0],
        1e-14,
    );
    for flavour in Flavour::ALL {
        for (a, b) in [
            (6.0, 7.0),
            (7.0, 6.0),
            (5.0, 9.0),
            (-3.0, -1.0),
            (-1.0, -3.0),
            (-1.0, 0.0),
        ] {
            let outcome = flavour.run(&square.splint(a, b));
            let (integrals, rest) = outcome.reals("wrk").split_at(square.dimension());
            assert!(
                outcome.result == 0.0 && integrals.iter().all(|&v| v == 0.0) && is_unset(rest),
                "{outcome:?}"
            );
        }
    }
}

#[test]
fn fourier_integrals_agree_with_quadrature_at_every_frequency() {
    for mut rng in cases(40) {
        let intervals = rng.between(3, 9);
        let spline = Spline::random(&mut rng, 3, intervals, 1);
        let alfa = [
            0.0,
            rng.decades(-9.0, -1.0),
            -rng.decades(-1.0, 1.0),
            rng.uniform(1.0, 30.0),
        ];
        let outcome = run(&spline.fourco(&alfa));
        for (results, parts, wave) in [
            ("ress", "wrk1", f64::sin as fn(f64) -> f64),
            ("resc", "wrk2", f64::cos),
        ] {
            let expected = tabulate(&alfa, |alfa| {
                quadrature(&spline, 0.0, 1.0, |x| wave(alfa * x))
            });
            assert_close(outcome.reals(results), &expected, 1e-12);
            let last = outcome
                .reals(parts)
                .iter()
                .zip(&spline.c[0])
                .map(|(integral, c)| integral * c)
                .sum();
            assert_close(&[last], &expected[3..], 1e-12);
        }
    }
    let one = Spline::new(3, &clamped_knots(&[0.0, 0.3, 0.4, 1.0], 3), &[1.0; 6]);
    let alfa = [1e2, 1e4, -1e6];
    let outcome = run(&one.fourco(&alfa));
    assert_close(
        outcome.reals("ress"),
        &tabulate(&alfa, |a| (1.0 - a.cos()) / a),
        1e-14,
    );
    assert_close(
        outcome.reals("resc"),
        &tabulate(&alfa, |a| a.sin() / a),
        1e-14,
    );
}

#[test]
fn the_zeros_of_a_cubic() {
    let spline = interpolant(9, |x| (x - 0.5) * (x - 4.25) * (x - 4.75));
    assert_close(zeros(&run(&spline.sproot(3))), &[0.5, 4.25, 4.75], 1e-13);
    let crowded = run(&spline.sproot(2));
    assert_eq!((crowded.code(), crowded.int("m")), (1, 2));
    assert_eq!(run(&interpolant(9, |_| 0.0).sproot(3)).int("m"), 0);
}

#[test]
fn a_simple_zero_on_a_knot_is_reported_once() {
    for (len, zero) in [(7, 3.0), (9, 2.0), (9, 0.0), (9, 8.0)] {
        // A line's coefficients are its values at the means of three knots.
        let t = interpolant(len, |x| x).t;
        let c: Vec<f64> = t[1..]
            .windows(3)
            .take(len)
            .map(|t| t.iter().sum::<f64>() / 3.0 - zero)
            .collect();
        assert_close(
            zeros(&run(&Spline::new(3, &t, &c).sproot(10))),
            &[zero],
            1e-14,
        );
    }
    for (len, zero) in [(7, 3.0), (9, 2.0)] {
        assert_close(
            zeros(&run(&interpolant(len, |x| x - zero).sproot(10))),
            &[zero],
            1e-14,
        );
    }
    for mut rng in cases(1000) {
        let x = rng.increasing(12, -1.0, 2.0);
        let (zero, bend) = (x[rng.between(2, 9)], rng.pick(&[0.0, 1e-6, 0.3, 5.0]));
        let y = tabulate(&x, |x| (x - zero) * (1.0 + bend * (x - zero).powi(2)));
        let spline = Spline::fitted(&run(&Fit::new(Fitter::Curfit, 3, &x, &y).smoothing(0.0)));
        assert_close(zeros(&run(&spline.sproot(10))), &[zero], 1e-13);
    }
}
