//! curfit, percur, parcur, clocur and concur.

use knotwork_conformance::curves::{Fit, Fitter};
use knotwork_conformance::{Flavour, Original, cases};

use super::pairings;
use super::trial::Trial;

fn every_flavour_and_mode(fitter: Fitter) {
    for (ours, original) in pairings(fitter.name()) {
        let mut trial = Trial::new(ours, original);
        for mut rng in cases(if ours == Flavour::Double { 300 } else { 80 }) {
            let m = rng.between(7, 90);
            let fit = Fit::random(&mut rng, fitter, m);
            trial.every_mode(&mut rng, &fit);
        }
        trial.finish();
    }
}

#[test]
fn curfit() {
    every_flavour_and_mode(Fitter::Curfit);
}

#[test]
fn percur() {
    every_flavour_and_mode(Fitter::Percur);
}

#[test]
fn parcur() {
    every_flavour_and_mode(Fitter::Parcur);
}

#[test]
fn clocur() {
    every_flavour_and_mode(Fitter::Clocur);
}

#[test]
fn concur() {
    every_flavour_and_mode(Fitter::Concur);
}

#[test]
fn the_fewest_points_that_each_routine_takes() {
    let mut trial = Trial::new(Flavour::Double, Original::Netlib);
    for mut rng in cases(500) {
        let (fitter, m) = (rng.pick(&Fitter::ALL), rng.between(2, 7));
        let fit = Fit {
            chord_length: false,
            ..Fit::random(&mut rng, fitter, m)
        };
        // The original's first knot makes this system singular.
        if fitter.is_periodic() && m == 3 && fit.k.is_multiple_of(2) {
            continue;
        }
        let fit = Fit {
            nest: Some(fit.most_knots().max(2 * fit.k + 3)),
            ..fit
        };
        for s in [0.0, fit.noise_level() * rng.decades(-1.0, 3.0)] {
            trial.compare(&rng, &fit, |fit| fit.smoothing(s));
        }
    }
    trial.finish();
}

#[test]
fn thousands_of_points_on_few_knots() {
    let mut trial = Trial::new(Flavour::Double, Original::Netlib);
    for mut rng in cases(100) {
        let (fitter, m) = (rng.pick(&Fitter::ALL), rng.decades(2.5, 4.0) as usize);
        let fit = Fit {
            nest: Some(150),
            ..Fit::random(&mut rng, fitter, m)
        };
        let s = fit.noise_level() * rng.uniform(1.2, 4.0);
        if let Some(state) = trial.compare(&rng, &fit, |fit| fit.smoothing(s)) {
            trial.restart(&rng, &fit, &state, fit.noise_level());
        }
        let count = rng.between(1, 40);
        let knots = fit.spread_knots(&mut rng, count);
        trial.compare(&rng, &fit, |fit| fit.on_knots(&knots));
    }
    trial.finish();
}

#[test]
fn hundreds_of_knots() {
    let mut trial = Trial::new(Flavour::Double, Original::Netlib);
    for mut rng in cases(15) {
        let (fitter, m) = (Fitter::ALL[rng.seed as usize % 5], rng.between(300, 700));
        let fit = Fit::random(&mut rng, fitter, m);
        trial.every_mode(&mut rng, &fit);
    }
    trial.finish();
}

#[test]
fn crowded_and_nearly_empty_intervals_side_by_side() {
    let mut trial = Trial::new(Flavour::Double, Original::Netlib);
    for mut rng in cases(100) {
        let fitter = rng.pick(&Fitter::ALL);
        let fit = Fit {
            chord_length: false,
            ..Fit::random(&mut rng, fitter, 2000)
        };
        let mut knots = Vec::new();
        let mut place = 20;
        while place < 1980 {
            knots.push(if rng.chance(0.5) {
                fit.u[place]
            } else {
                fit.u[place].midpoint(fit.u[place + 1])
            });
            place += rng.pick(&[1, 2, 3, 7, 8, 9, 16, 33, 64, 65, 257, 520]);
        }
        trial.compare(&rng, &fit, |fit| fit.on_knots(&knots));
    }
    trial.finish();
}

/// The estimate of the next batch overflows an integer when `s` is tiny and a round gains little. The
/// original's answer then depends on the processor, and ours is that of x86.
#[cfg(target_arch = "x86_64")]
#[test]
fn an_overflowing_batch_estimate() {
    let mut trial = Trial::new(Flavour::Double, Original::Netlib);
    for mut rng in cases(100) {
        let fitter = rng.pick(&Fitter::ALL);
        let fit = Fit::random(&mut rng, fitter, 80);
        let tight = Fit {
            nest: Some(2 * fit.k + 2 + rng.between(8, 20)),
            ..fit.clone()
        };
        let s = 1e-14 * fit.noise_level();
        let Some(state) = trial.compare(&rng, &tight, |fit| fit.smoothing(s)) else {
            continue;
        };
        let n = state[0].size("n");
        let roomier = Fit {
            nest: Some(n + 30),
            ..fit
        };
        let little_more = state[1].real("fp") * (1.0 + 1e-11);
        trial.compare(&rng, &roomier, |fit| {
            fit.restart(&state[1], s)
                .with_entry("wrk", n - 2, little_more)
        });
    }
    trial.finish();
}
