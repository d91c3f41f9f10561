//! What defines each kind of fit.

use knotwork_conformance::curves::{Convex, Fit, Fitter, Spline};
use knotwork_conformance::{Outcome, Rng, assert_close, cases, distance, largest};

use super::{run, tabulate};

fn any_fit(rng: &mut Rng) -> Fit {
    let (fitter, m) = (rng.pick(&Fitter::ALL), rng.pick(&[24, 60, 150, 1200]));
    Fit::random(rng, fitter, m)
}

/// Periodicity, concur's conditions at the ends, and the meaning of `fp`.
#[track_caller]
fn assert_conditions_hold(fit: &Fit, outcome: &Outcome) {
    let spline = Spline::fitted(outcome);
    let ends = [
        spline.breaks()[0],
        spline.breaks()[spline.breaks().len() - 1],
    ];
    let scale =
        |nu| largest(spline.c.concat()) * largest(ends.iter().flat_map(|&x| spline.basis(x, nu)));
    for nu in (0..fit.k).filter(|_| fit.fitter.is_periodic()) {
        assert!(
            distance(
                &spline.values(&ends[..1], nu),
                &spline.values(&ends[1..], nu),
                scale(nu)
            ) < 1e-11,
            "order {nu} at the seam"
        );
    }
    for (end, prescribed) in ends.iter().zip(&fit.end_derivatives) {
        for (nu, expected) in prescribed.chunks(fit.idim).enumerate() {
            assert!(
                distance(&spline.values(&[*end], nu), expected, scale(nu)) < 1e-11,
                "order {nu} at {end}"
            );
        }
    }
    let error = distance(
        outcome.reals("fp"),
        &[fit.residual_sum(outcome)],
        fit.noise_level(),
    );
    assert!(error < 1e-9, "fp is off by {error:.1e} in {outcome:?}");
}

#[test]
fn polynomials_of_the_degree_are_reproduced() {
    for mut rng in cases(100) {
        let (fitter, m) = (
            rng.pick(&[Fitter::Curfit, Fitter::Parcur, Fitter::Concur]),
            rng.pick(&[30, 900]),
        );
        let k = fitter.nearest_degree(rng.between(1, 5));
        let powers = rng.uniforms(k + 1, -1.0, 1.0);
        let polynomial = |x: f64| powers.iter().fold(0.0, |sum, a| sum * x + a);
        let (u, between) = (rng.increasing(m, 0.0, 1.0), rng.uniforms(20, 0.0, 1.0));
        let fit = Fit {
            w: rng.uniforms(m, 0.5, 2.0),
            ..Fit::new(fitter, k, &u, &tabulate(&u, polynomial))
        };
        for (call, code) in [
            (fit.smoothing(1e-9), -2),
            (fit.smoothing(0.0), -1),
            (fit.on_knots(&fit.spread_knots(&mut rng, 4)), 0),
        ] {
            let outcome = run(&call);
            assert_eq!(outcome.code(), code, "{call:?}");
            assert!((0.0..1e-24).contains(&outcome.real("fp")), "{outcome:?}");
            assert_close(
                &Spline::fitted(&outcome).values(&between, 0),
                &tabulate(&between, polynomial),
                1e-11,
            );
        }
    }
}

#[test]
fn least_squares_residuals_are_orthogonal_to_the_basis() {
    for mut rng in cases(150) {
        let fit = any_fit(&mut rng);
        let count = rng.between(1, 6);
        let outcome = run(&fit.on_knots(&fit.spread_knots(&mut rng, count)));
        if fit.chord_length && outcome.code() == 10 {
            continue;
        }
        assert_conditions_hold(&fit, &outcome);
        let (columns, rows) = fit.design(&outcome);
        let mut products = vec![0.0; columns * fit.idim];
        for (row, residual) in rows.zip(fit.residuals(&outcome).chunks(fit.idim)) {
            for (index, product) in products.iter_mut().enumerate() {
                *product += row[index / fit.idim] * residual[index % fit.idim];
            }
        }
        assert_close(
            &products,
            &vec![0.0; products.len()],
            1e-13 * fit.u.len() as f64,
        );
    }
}

#[test]
fn smoothing_reaches_s_and_interpolation_reaches_the_data() {
    for mut rng in cases(150) {
        let fit = any_fit(&mut rng);
        let simplest = run(&fit.smoothing(f64::MAX)).real("fp");
        let s = (fit.noise_level() * rng.uniform(1.0, 8.0)).min(0.9 * simplest);
        let cold = run(&fit.smoothing(s));
        let warm = run(&fit.restart(&cold, 0.8 * s));
        for (outcome, s) in [(cold, s), (warm, 0.8 * s)] {
            assert_eq!(outcome.code(), 0, "{outcome:?}");
            assert!((outcome.real("fp") - s).abs() < 0.001 * s);
            assert_conditions_hold(&fit, &outcome);
        }
        let interpolant = run(&fit.smoothing(0.0));
        assert_eq!(
            (
                interpolant.code(),
                interpolant.size("n"),
                interpolant.real("fp")
            ),
            (-1, fit.most_knots(), 0.0)
        );
        assert_conditions_hold(&fit, &interpolant);
        assert!(largest(fit.residuals(&interpolant)) < 1e-10);
    }
}

#[test]
fn a_large_s_gives_the_weighted_mean_of_a_period() {
    for fitter in [Fitter::Percur, Fitter::Clocur] {
        let fit = Fit {
            w: vec![1.0, 2.0, 1.0, 9.0],
            ..Fit::new(fitter, 3, &[0.0, 1.0, 3.0, 4.0], &[1.0, 2.0, 9.0, 1.0])
        };
        let outcome = run(&fit.smoothing(1e3));
        assert_eq!(outcome.code(), -2);
        assert_close(&Spline::fitted(&outcome).c[0], &[3.0; 4], 1e-15);
        assert_close(outcome.reals("fp"), &[44.0], 1e-15);
    }
}

/// The conditions of Karush, Kuhn and Tucker, tested by their consequence: the fit is feasible, and no
/// step towards another feasible spline lowers the residual sum.
#[test]
fn convex_fits_are_feasible_and_optimal() {
    for mut rng in cases(60) {
        let (m, interior) = (rng.pick(&[130, 900]), rng.pick(&[0, 3, 10, 40]));
        let data = Convex {
            maxbin: 50,
            ..Convex::noisy(&mut rng, m)
        };
        let t = data.spread_knots(interior);
        let e: Vec<f64> = (0..interior + 2)
            .map(|_| rng.pick(&[1.0, 1.0, 1.0, 0.0, -1.0]))
            .collect();
        let outcome = run(&data.cocosp(&t, &e));
        assert_eq!(outcome.code(), 0, "{outcome:?}");
        let spline = Spline::fitted(&outcome);
        assert_close(outcome.reals("sx"), &spline.values(&data.x, 0), 1e-12);
        let slack = 1e-11 * largest(spline.breaks().iter().flat_map(|&x| spline.basis(x, 2)));
        for ((bend, e), &binding) in spline
            .values(spline.breaks(), 2)
            .iter()
            .zip(&e)
            .zip(outcome.ints("bind"))
        {
            assert!(
                e * bend <= slack
                    && (binding == 0 || (binding == 1 && *e != 0.0 && bend.abs() <= slack)),
                "{outcome:?}"
            );
        }

        let sx = outcome.reals("sx");
        let pull = |towards: &[f64]| {
            (0..m)
                .map(|i| data.w[i].powi(2) * (data.y[i] - sx[i]) * (towards[i] - sx[i]))
                .sum::<f64>()
        };
        assert_close(outcome.reals("sq"), &[pull(&data.y)], 1e-12);
        for _ in 0..5 {
            let shaken = Convex {
                y: data.y.iter().map(|y| y + 0.01 * rng.noise()).collect(),
                ..data.clone()
            };
            assert!(pull(run(&shaken.cocosp(&t, &e)).reals("sx")) <= 1e-10);
        }
    }
}

#[test]
fn concon_gives_a_concave_fit_within_s() {
    for mut rng in cases(40) {
        let m = rng.pick(&[40, 600]);
        let data = Convex::noisy(&mut rng, m);
        let s = 1.5 * data.noise_level();
        let outcome = run(&data.concon(&vec![1.0; m], s, 20));
        assert!(
            outcome.code() <= 0 && (outcome.code() == 0) == (outcome.real("sq") <= s),
            "{outcome:?}"
        );
        let spline = Spline::fitted(&outcome);
        assert!(
            spline.values(&data.x, 2).iter().all(|&bend| bend <= 1e-7),
            "{outcome:?}"
        );
        assert_close(outcome.reals("sx"), &spline.values(&data.x, 0), 1e-12);
    }
}
