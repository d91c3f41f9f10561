//! Data that are far from 1: offsets, extreme scales and uneven weights.

use knotwork_conformance::surfaces::{Fit, Fitter, Surface};
use knotwork_conformance::{Agreement, Flavour, Original, Rng, cases, distance};

use super::trial::Trial;

/// Alternately a few points a panel and about a thousand.
fn problem(rng: &mut Rng, fitter: Fitter) -> Fit {
    let side = if rng.seed % 4 == 3 { 90 } else { 20 };
    let fit = Fit::random(rng, fitter, [side, side + 1]);
    Fit {
        limits: [2 * fit.k[0] + 6, 17],
        ..fit
    }
}

/// Powers of two near 1e100 and 1e-100 change no digit, so the original's answer to the unscaled
/// problem is the right one. On the scaled problem it overflows.
#[test]
fn scales_of_1e100() {
    let mut same = Agreement::default();
    for fitter in Fitter::ALL {
        for mut rng in cases(12) {
            let fit = problem(&mut rng, fitter);
            let smoothing = |fit: &Fit| fit.smoothing(2.0 * fit.noise_level());
            let Ok(theirs) = Original::Scijit.try_run(&smoothing(&fit)) else {
                continue;
            };
            let expected = Surface::fitted(&theirs);
            for scale in [2f64.powi(332), 2f64.powi(-332)] {
                let mut variants = vec![(
                    "values",
                    fit.clone().with_values_mapped(scale, 0.0),
                    1.0,
                    scale,
                )];
                if fitter.poles() == 0 {
                    variants.push((
                        "sites",
                        fit.clone().with_sites_mapped(scale, 0.0),
                        scale,
                        1.0,
                    ));
                }
                if !fitter.takes_grid() {
                    let w = fit.w.iter().map(|w| w * scale).collect();
                    variants.push((
                        "weights",
                        Fit {
                            w,
                            noise: fit.noise * scale,
                            ..fit.clone()
                        },
                        1.0,
                        1.0,
                    ));
                }
                for (what, scaled, across, up) in variants {
                    let ours = Flavour::Double.run(&smoothing(&scaled));
                    let error = if ours.code() == theirs.code() {
                        let surface = Surface::fitted(&ours);
                        let back = |values: &[f64], scale: f64| {
                            values.iter().map(|v| v / scale).collect::<Vec<_>>()
                        };
                        distance(
                            &back(&surface.t.concat(), across),
                            &expected.t.concat(),
                            0.0,
                        )
                        .max(distance(
                            &back(&surface.c, up),
                            &expected.c,
                            0.0,
                        ))
                    } else {
                        f64::INFINITY
                    };
                    same.record(error <= 1e-6, || format!("seed {}, {fitter:?}, {what} times {scale:.0e}: ier {} against {}, off by {error:.0e}", rng.seed, ours.code(), theirs.code()));
                }
            }
        }
    }
    same.assert_at_least(0.99, "scaled problems");
}

#[test]
fn smoothing_far_from_the_origin_and_with_uneven_weights() {
    let mut trial = Trial::default();
    for fitter in Fitter::ALL {
        for mut rng in cases(12) {
            let mut fit = problem(&mut rng, fitter);
            let mut variants = Vec::new();
            if !fit.vanishes_at_edge() {
                variants.push(fit.clone().with_values_mapped(1e3, 1e9));
            }
            if fitter.poles() == 0 {
                variants.push(fit.clone().with_sites_mapped(1e4, 1e9));
            }
            if !fitter.takes_grid() {
                fit.w.iter_mut().for_each(|w| *w = rng.decades(-12.0, 0.0));
                variants.push(fit.with_waves(&mut rng, 1, 1.5));
            }
            for fit in variants {
                trial.compare(
                    rng.seed,
                    Flavour::Double,
                    &fit,
                    &fit.smoothing(1.3 * fit.noise_level()),
                );
            }
        }
    }
    trial.finish("offsets and weights", 0.6);
}

/// Fits samples of a spline on its own knots, and holds our errors against the original's.
fn recovers(what: &str, fitters: &[Fitter], distort: impl Fn(&mut Rng, Fit) -> Fit) {
    for &fitter in fitters {
        let mut errors = [Vec::new(), Vec::new()];
        for mut rng in cases(24) {
            let fit = Fit {
                eps: 1e-40,
                ..problem(&mut rng, fitter)
            };
            let mut fit = distort(&mut rng, fit);
            let knots = fit.even_knots([2, 3]);
            let level = Fit {
                w: vec![1.0; fit.w.len()],
                ..fit.clone()
            };
            let truth = Surface::fitted(&Original::Scijit.run(&level.on_knots(&knots)));
            fit.z = truth.values(&fit.points(), [0, 0]);
            for (library, errors) in [Flavour::Double.library(), Original::Scijit.library()]
                .into_iter()
                .zip(&mut errors)
            {
                errors.push(distance(
                    &Surface::fitted(&library.run(&fit.on_knots(&knots))).c,
                    &truth.c,
                    0.0,
                ));
            }
        }
        let [ours, theirs] = errors.map(|mut errors| {
            errors.sort_by(f64::total_cmp);
            [errors[errors.len() / 2], errors[errors.len() - 1]]
        });
        let summary = format!(
            "{fitter:?}, {what}: median and worst {:.0e} {:.0e}, the original's {:.0e} {:.0e}",
            ours[0], ours[1], theirs[0], theirs[1]
        );
        println!("{summary}");
        assert!(
            (0..2).all(|i| ours[i] <= (3.0 * theirs[i]).max(1e-12)),
            "{summary}"
        );
    }
}

#[test]
fn weights_over_twelve_decades() {
    recovers("spread weights", &Fitter::SCATTERED, |rng, mut fit| {
        fit.w.iter_mut().for_each(|w| *w = rng.decades(-6.0, 6.0));
        fit
    });
}

#[test]
fn a_few_weights_of_1e12() {
    recovers("a few heavy points", &Fitter::SCATTERED, |rng, mut fit| {
        for _ in 0..5 {
            let index = rng.between(0, fit.w.len() - 1);
            fit.w[index] = 1e12;
        }
        fit
    });
}

#[test]
fn offsets_of_1e9() {
    let rectangular = [Fitter::Surfit, Fitter::Regrid, Fitter::Parsur];
    recovers("sites near 1e9", &rectangular, |_, fit| {
        fit.with_sites_mapped(1.0, 1e9)
    });
    recovers(
        "values near 1e9",
        &[&rectangular[..], &[Fitter::Sphere, Fitter::Polar]].concat(),
        |_, fit| fit.with_values_mapped(1.0, 1e9),
    );
}
