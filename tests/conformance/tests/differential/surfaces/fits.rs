//! The seven fitting routines, in every mode.

use knotwork_conformance::surfaces::{Fit, Fitter, Surface};
use knotwork_conformance::{Agreement, Flavour, Original, Rng, cases, distance};

use super::trial::{Trial, gap, has_loose_pole, without_wrk2};
use super::{flavour_for, original_for};

/// A small problem, with little room for knots now and then.
fn small(rng: &mut Rng, fitter: Fitter) -> Fit {
    let sides = if fitter.takes_grid() {
        (6, 24)
    } else {
        (10, 20)
    };
    let size = [(); 2].map(|()| rng.between(sides.0, sides.1));
    let mut fit = Fit::random(rng, fitter, size);
    for axis in 0..2 {
        if rng.chance(0.2) {
            // With only 8 angular knots, the original plans its first batch from unset memory.
            let fewest = 2 * fit.k[axis] + 2 + usize::from(axis == 1 && fitter.poles() > 0);
            fit.limits[axis] = fewest + rng.between(0, 6);
        }
    }
    fit
}

/// Smooths, resumes from either side's state, and fits on the knots found.
fn sequence(trial: &mut Trial, rng: &mut Rng, fit: &Fit, s: f64) {
    let (seed, flavour) = (rng.seed, flavour_for(rng.seed));
    let Some(mut state) = trial.compare(seed, flavour, fit, &fit.smoothing(s)) else {
        return;
    };
    let knots = Surface::fitted(&state[1]).interior_knots();
    if fit.fitter.poles() == 0 || !fit.fitter.takes_grid() && !knots[0].is_empty() {
        trial.compare(seed, flavour, fit, &fit.on_knots(&knots));
    }
    // In a restart the original reads a pole's datum from unset memory.
    if fit.ider[0] == 0 || fit.ider[2] == 0 {
        return;
    }
    for s in [s * rng.uniform(0.6, 1.0), s * rng.decades(0.0, 3.0)] {
        let call = fit.restart(&state[rng.between(0, 1)], s);
        let Some(next) = trial.compare(seed, flavour, fit, &call) else {
            return;
        };
        state = next;
    }
}

fn small_problems(fitter: Fitter) {
    let mut trial = Trial::default();
    for mut rng in cases(200) {
        let fit = small(&mut rng, fitter);
        let s = fit.noise_level() * rng.decades(0.0, 1.5);
        sequence(&mut trial, &mut rng, &fit, s);
        if fitter.takes_grid() {
            let fit = fit.with_room();
            trial.compare(rng.seed, flavour_for(rng.seed), &fit, &fit.smoothing(0.0));
        }
    }
    trial.finish(fitter.names().routine, 0.7);
}

macro_rules! each_fitter {
    ($($test:ident: $fitter:ident),*) => {$(
        #[test]
        fn $test() {
            small_problems(Fitter::$fitter);
        }
    )*};
}

each_fitter!(surfit: Surfit, sphere: Sphere, polar: Polar, regrid: Regrid, parsur: Parsur, spgrid: Spgrid, pogrid: Pogrid);

#[test]
fn thousands_of_points_a_panel() {
    let mut trial = Trial::default();
    for fitter in Fitter::ALL {
        for mut rng in cases(4) {
            let size = [(); 2].map(|()| rng.between(150, 220));
            let mut fit = Fit::random(&mut rng, fitter, size);
            if !fitter.takes_grid() {
                fit.limits = [2 * fit.k[0] + 5, 16];
            }
            let s = fit.noise_level() * rng.uniform(1.7, 3.0);
            sequence(&mut trial, &mut rng, &fit, s);
            if fitter.takes_grid() {
                trial.compare(rng.seed, flavour_for(rng.seed), &fit, &fit.smoothing(0.0));
            }
        }
    }
    trial.finish("large problems", 0.8);
}

/// Grids run out of lines, and scattered fits out of points and rank.
#[test]
fn s_far_below_the_noise() {
    for fitter in Fitter::ALL {
        let mut trial = Trial::default();
        for mut rng in cases(60) {
            let size = [(); 2].map(|()| rng.between(6, 11));
            let fit = Fit::random(&mut rng, fitter, size);
            let exact = !fitter.takes_grid() && rng.chance(0.3);
            let s = if exact {
                0.0
            } else {
                fit.noise_level() * rng.decades(-3.0, -0.7)
            };
            trial.compare(rng.seed, flavour_for(rng.seed), &fit, &fit.smoothing(s));
        }
        trial.finish(
            &format!("{}, small s", fitter.names().routine),
            if fitter.takes_grid() { 0.1 } else { 0.0 },
        );
    }
}

#[test]
fn scipy_moves_the_knots_of_a_saturated_axis() {
    let (mut trial, mut saturated) = (Trial::default(), 0);
    for mut rng in cases(150) {
        let size = [rng.between(6, 30), rng.between(6, 10)];
        let fit = Fit::random(&mut rng, Fitter::Regrid, size);
        let call = fit
            .smoothing(fit.noise_level() * rng.decades(-1.5, -0.3))
            .with("scipy_maxit", rng.pick(&[20, 20, 20, 0, 2, 50]));
        if let Some([ours, _]) = trial.compare(rng.seed, Flavour::Scipy, &fit, &call) {
            saturated += usize::from(ours.size("ny") == fit.interpolation_counts()[1]);
        }
    }
    trial.finish("SciPy's regrid", 0.5);
    assert!(saturated >= 30, "only {saturated} fits filled an axis");
}

/// The original takes `ider` from unset memory in this mode, but a search that runs out of room gives
/// the same fit.
#[test]
fn polar_grids_on_given_knots() {
    let mut same = Agreement::default();
    for fitter in [Fitter::Spgrid, Fitter::Pogrid] {
        for mut rng in cases(100) {
            let size = [(); 2].map(|()| rng.between(9, 20));
            let fit = Fit {
                limits: [rng.between(8, 12), rng.between(11, 14)],
                ..Fit::random(&mut rng, fitter, size)
            };
            let theirs = Original::Scijit.run(&fit.smoothing(1e-6));
            let expected = Surface::fitted(&theirs);
            assert!(theirs.code() == 1 && !has_loose_pole(&fit, fit.limits[0]));
            let ours = flavour_for(rng.seed).run(&fit.on_knots(&expected.interior_knots()));
            assert_eq!((ours.code(), fit.flaw(&ours)), (0, None));
            let error = distance(&Surface::fitted(&ours).c, &expected.c, 0.0);
            same.record(error <= 1e-9, || {
                format!("seed {}, {fitter:?}: {error:e}", rng.seed)
            });
        }
    }
    same.assert_at_least(1.0, "polar grids on given knots");
}

/// Given knots over a region that the data fill only in part.
fn with_a_hole(rng: &mut Rng, fitter: Fitter) -> (Fit, [Vec<f64>; 2]) {
    let side = if rng.seed % 10 == 9 { 100 } else { 20 };
    let mut fit = Fit::random(rng, fitter, [side; 2]);
    let share = rng.uniform(0.3, 0.6);
    fit.sites[0].iter_mut().for_each(|u| *u *= share);
    fit.eps = 1e-10;
    let knots = fit.even_knots([rng.between(4, 6), rng.between(2, 4)]);
    (fit.with_waves(rng, 1, 1.0), knots)
}

#[test]
fn deficient_systems_and_the_workspace_that_they_ask_for() {
    for fitter in Fitter::SCATTERED {
        let (mut trial, mut ranks, mut requests) =
            (Trial::default(), Agreement::default(), Agreement::default());
        for mut rng in cases(80) {
            let ((fit, knots), flavour) = (with_a_hole(&mut rng, fitter), flavour_for(rng.seed));
            let (given, original) = (
                fit.on_knots(&knots),
                original_for(flavour, fitter.names().routine),
            );
            trial.compare(rng.seed, flavour, &fit, &given);
            let fit = Fit {
                limits: [16; 2],
                ..fit
            };
            let smoothing = fit.smoothing(0.9 * fit.noise_level());
            let stopped = flavour.run(&without_wrk2(&smoothing));
            if stopped.code() > 10 && stopped.reals("wrk1")[0] > 0.0 {
                trial.compare(
                    rng.seed,
                    flavour,
                    &fit,
                    &fit.restart(&stopped, smoothing.real("s")),
                );
            }
            for (call, score) in [
                (given.clone(), 0),
                (without_wrk2(&given), 1),
                (without_wrk2(&smoothing), 1),
            ] {
                let Ok(theirs) = original.try_run(&call) else {
                    continue;
                };
                let codes = [flavour.run(&call).code(), theirs.code()];
                [&mut ranks, &mut requests][score].record(codes[0] == codes[1], || {
                    format!("seed {}: ier {codes:?}", rng.seed)
                });
            }
        }
        let name = fitter.names().routine;
        trial.finish(&format!("{name}, with a hole"), 0.0);
        ranks.assert_at_least(0.97, &format!("{name}, same rank"));
        requests.assert_at_least(0.97, &format!("{name}, same request for wrk2"));
    }
}

/// There is no single-precision original, so the double one gets the same rounded data.
#[test]
fn single_precision() {
    let mut same = Agreement::default();
    for fitter in Fitter::ALL {
        for mut rng in cases(50) {
            let fit = Fit {
                eps: 1e-6,
                ..small(&mut rng, fitter)
            };
            let s = fit.noise_level() * rng.decades(0.2, 1.5);
            let call = fit.smoothing(s).rounded_to_single();
            let ours = Flavour::Single.run(&call);
            let Ok(theirs) = Original::Scijit.try_run(&call) else {
                continue;
            };
            let mut pairs = vec![[ours, theirs]];
            if pairs[0][0].code() != 1 && fit.ider[0] != 0 && fit.ider[2] != 0 {
                let [ours, theirs] = pairs[0]
                    .each_ref()
                    .map(|earlier| fit.restart(earlier, 0.8 * s).rounded_to_single());
                pairs.extend(
                    Original::Scijit
                        .try_run(&theirs)
                        .map(|theirs| [Flavour::Single.run(&ours), theirs]),
                );
            }
            pairs.retain(|[ours, _]| !has_loose_pole(&fit, ours.size(fitter.names().counts[0])));
            for [ours, theirs] in pairs {
                let gap = gap(&fit, &ours, &theirs, 1e-4);
                same.record(gap.is_some_and(|gap| gap < 1e-3), || {
                    format!(
                        "seed {}, {fitter:?}, iopt {}: ier {} against {}, {gap:?}",
                        rng.seed,
                        ours.int("iopt"),
                        ours.code(),
                        theirs.code()
                    )
                });
            }
        }
    }
    same.assert_at_least(0.99, "single precision");
}
