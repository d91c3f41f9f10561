//! The fitting routines against closed forms and defining properties.

use knotwork_conformance::surfaces::{Fit, Fitter, Surface};
use knotwork_conformance::{Flavour, Rng, assert_close, cases, unset_reals};

use super::{checked, run};

#[test]
fn smoothing_meets_its_target_and_resumes() {
    for fitter in Fitter::ALL {
        for mut rng in cases(25) {
            let size = [(); 2].map(|()| rng.between(15, 25));
            let fit = Fit::random(&mut rng, fitter, size);
            let (loose, first) = checked(&fit, &fit.smoothing(4.0 * fit.noise_level()));
            let (tight, second) = checked(&fit, &fit.restart(&loose, 2.5 * fit.noise_level()));
            assert!(loose.code() <= 1 && tight.code() <= 1, "{tight:?}");
            let [first, second] = [first, second].map(|surface| surface.interior_knots());
            assert!(
                first[0].iter().all(|knot| second[0].contains(knot)),
                "a knot was lost"
            );
        }
    }
}

/// Least squares is a projection, so the residuals are orthogonal to every spline of the space.
#[test]
fn least_squares_on_given_knots() {
    for fitter in Fitter::ALL {
        for mut rng in cases(12) {
            let side = rng.pick(&[16, 16, 70]);
            let mut fit = Fit::random(&mut rng, fitter, [side, side + 1]);
            (fit.ider[0], fit.ider[2]) = (-1, -1);
            let knots = fit.even_knots([2, 3]);
            let (outcome, best) = checked(&fit, &fit.on_knots(&knots));
            let other = fit
                .clone()
                .with_waves(&mut rng, best.c.len() / best.size(), 2.0);
            let (_, direction) = checked(&other, &other.on_knots(&knots));
            let [plus, minus] = [1.0, -1.0].map(|step| {
                let c = best
                    .c
                    .iter()
                    .zip(&direction.c)
                    .map(|(c, d)| c + step * d)
                    .collect();
                fit.residual_sum(&Surface { c, ..best.clone() })
            });
            assert_eq!(outcome.code(), 0);
            assert_close(&[plus], &[minus], 1e-11);
        }
    }
}

#[test]
fn grids_are_interpolated() {
    for fitter in Fitter::ALL.into_iter().filter(|fitter| fitter.takes_grid()) {
        for mut rng in cases(25) {
            let size = [(); 2].map(|()| rng.between(6, 40));
            let fit = Fit::random(&mut rng, fitter, size);
            let (outcome, surface) = checked(&fit, &fit.smoothing(0.0));
            assert_eq!(
                (outcome.code(), outcome.real("fp"), surface.counts()),
                (-1, 0.0, fit.interpolation_counts())
            );
            assert!(fit.residual_sum(&surface) < 1e-20);
        }
    }
}

#[test]
fn a_polynomial_needs_no_knots() {
    for &flavour in Flavour::ALL {
        for fitter in Fitter::ALL {
            let polynomial = |u: f64, v: f64| match fitter.poles() {
                0 => u * u * u - u * v * v,
                1 => 1.0 + u - u * u * u,
                _ => 1.0 + u * u * (1.5 * std::f64::consts::PI - u),
            };
            let sites = Fit::plain(&mut Rng::new(0), fitter, [9, 10], [3, 3], 1.0).sites;
            let fit = Fit::new(fitter, [3, 3], sites, polynomial);
            let outcome = flavour.run(&fit.smoothing(1e-3));
            let surface = Surface::fitted(&outcome);
            assert_eq!(
                (outcome.code(), surface.counts()),
                (-2, [8, 8]),
                "{fitter:?}"
            );
            assert_close(
                &surface.values(&fit.points(), [0, 0]),
                &fit.z,
                if flavour == Flavour::Single {
                    1e-5
                } else {
                    1e-12
                },
            );
        }
    }
}

/// Points whose B-splines do not overlap give orthogonal rows, so the shortest solution is the sum
/// of each row times its value over its squared length.
#[test]
fn a_deficient_fit_has_the_least_norm() {
    for mut rng in cases(20) {
        let (k, copies) = ([(); 2].map(|()| rng.between(1, 3)), rng.pick(&[4, 500]));
        let points = [[0.06, 0.07], [0.05, 0.93], [0.94, 0.06], [0.95, 0.94]];
        let sites = [0, 1].map(|axis| points.map(|point| point[axis]).repeat(copies));
        let f = |x: f64, y: f64| 1.0 + x - 3.0 * y;
        let fit = Fit {
            domain: [[0.0, 1.0]; 2],
            eps: 1e-10,
            ..Fit::new(Fitter::Surfit, k, sites, f)
        };
        let (outcome, surface) = checked(&fit, &fit.on_knots(&fit.even_knots([7, 7])));
        let mut expected = vec![0.0; surface.size()];
        for [x, y] in points {
            let along = surface.basis(1, y, 0);
            let row: Vec<f64> = surface
                .basis(0, x, 0)
                .iter()
                .flat_map(|a| along.iter().map(move |b| a * b))
                .collect();
            let square: f64 = row.iter().map(|b| b * b).sum();
            expected
                .iter_mut()
                .zip(row)
                .for_each(|(c, b)| *c += b * f(x, y) / square);
        }
        assert_eq!(outcome.code(), -4);
        assert_close(&surface.c, &expected, 1e-9);
    }
}

/// An oddity of FITPACK's that steers its knots: the last row's residual, here 1, is left out.
#[test]
fn a_dropped_last_row_is_missing_from_fp() {
    let corners = [vec![0.0, 0.0, 1.0, 1.0], vec![0.0, 1.0, 0.0, 1.0]];
    let fit = Fit {
        w: vec![1.0, 1.0, 1.0, 1e-6],
        eps: 1e-10,
        ..Fit::new(Fitter::Surfit, [1, 1], corners, |x, y| 1e6 * x * y)
    };
    let outcome = run(&fit.on_knots(&[vec![], vec![]]));
    assert_eq!((outcome.code(), outcome.real("fp")), (-3, 0.0));
    assert_close(&outcome.reals("wrk1")[1..5], &[1.0, 1.0, 1.0, 1e-6], 1e-15);
    assert_close(
        &[fit.residual_sum(&Surface::fitted(&outcome))],
        &[1.0],
        1e-12,
    );
}

/// On the line x = 0 already the polynomial is deficient, before the original has saved any state.
#[test]
fn a_call_that_asks_for_more_workspace_can_be_resumed() {
    let mut fit = Fit::plain(&mut Rng::new(0), Fitter::Surfit, [10, 10], [3, 3], 3.0);
    fit.sites[0].fill(0.0);
    let fit = fit.with_waves(&mut Rng::new(1), 1, 4.0);
    let s = 1.5 * fit.noise_level();
    let stopped = run(&fit
        .smoothing(s)
        .with("wrk2", unset_reals(1))
        .with("lwrk2", 1));
    assert_eq!(
        (stopped.code(), stopped.reals("wrk1")[0]),
        (16 * 16 + 16 + 16, 0.0)
    );
    assert!(
        checked(&fit, &fit.restart(&stopped, s))
            .0
            .is_identical(&run(&fit.smoothing(s)))
    );
}
