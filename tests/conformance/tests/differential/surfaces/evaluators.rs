//! The routines that take a surface.

use knotwork_conformance::surfaces::{Boundary, Surface};
use knotwork_conformance::{Call, Flavour, Rng, cases, distance};

use super::original_for;

/// Points in the domain, beyond it, on knots and repeated.
fn points(rng: &mut Rng, knots: &[f64], len: usize) -> Vec<f64> {
    let (low, high) = (knots[0], knots[knots.len() - 1]);
    let point = |_| {
        if rng.chance(0.15) {
            rng.pick(knots)
        } else {
            low + (high - low) * rng.uniform(-0.1, 1.1)
        }
    };
    (0..len).map(point).collect()
}

fn calls(rng: &mut Rng, scale: f64, offset: f64) -> Vec<Call> {
    let (k, most) = ([(); 2].map(|()| rng.between(1, 5)), rng.pick(&[2, 8, 40]));
    let intervals = [(); 2].map(|()| rng.between(1, most));
    let components = rng.between(1, 4);
    let mut surface = Surface::random(rng, k, intervals, 1);
    let mut bicubic = Surface::random(rng, [3, 3], intervals, components);
    for (t, k) in surface.t.iter_mut().zip(k) {
        if rng.chance(0.3) {
            (0..k).for_each(|i| t[i] -= 0.125 * (k - i) as f64);
        }
    }
    surface
        .t
        .iter_mut()
        .chain(&mut bicubic.t)
        .flatten()
        .for_each(|t| *t = offset + scale * *t);
    let lines = [0, 1].map(|axis| {
        let len = rng.pick(&[1, 1, 3, 17, 150]);
        let mut lines = points(rng, &surface.t[axis], len);
        lines.sort_by(f64::total_cmp);
        lines
    });
    let len = rng.pick(&[1, 5, 70, 3000]);
    let scattered = [0, 1].map(|axis| points(rng, &surface.t[axis], len));
    let orders = if scale == 1.0 {
        k.map(|k| rng.between(0, k - 1))
    } else {
        k.map(|k| rng.between(0, 1).min(k - 1))
    };
    let mut inside = || offset + scale * rng.uniform(0.0, 1.0);
    let (section, corner) = (inside(), inside());
    let limits = [0, 1].map(|axis| [corner, points(rng, &surface.t[axis], 1)[0]]);
    let polar = Surface::random_polar(rng, intervals);
    let boundary = rng.pick(&[
        Boundary::Circle,
        Boundary::Oval,
        Boundary::Oval,
        Boundary::Negative,
    ]);
    vec![
        surface.bispev(&lines),
        surface.parder(orders, &lines),
        bicubic.surev(&lines),
        surface.bispeu(&scattered),
        surface.pardeu(orders, &scattered),
        surface.pardtc(orders),
        surface.dblint(limits),
        surface.profil(rng.pick(&[0, 0, 1, -3]), section),
        polar.evapol(
            boundary,
            [(); 2].map(|()| rng.uniform(-1.5, 1.5) * f64::from(rng.chance(0.8))),
        ),
    ]
}

/// Differences are relative to the largest result or to the size that its terms can have.
fn assert_same(flavour: Flavour, call: &Call, scale: f64, tolerance: f64) {
    let (ours, theirs) = (
        flavour.run(call),
        original_for(flavour, call.routine).run(call),
    );
    let order = if call.has("nux") {
        call.int("nux") + call.int("nuy")
    } else {
        0
    };
    let outputs = ours.results().into_iter().zip(theirs.results());
    for (index, (ours, theirs)) in outputs.enumerate() {
        let floor = match (call.routine, index) {
            ("dblint", index) => scale.powi(index as i32 + 1),
            _ => (scale / 10.0).powi(-order as i32),
        };
        let error = distance(&ours, &theirs, floor);
        assert!(
            error <= tolerance,
            "{flavour:?}: output {index} is off by {error:.1e} in {call:?}"
        );
    }
}

#[test]
fn every_flavour() {
    for mut rng in cases(250) {
        let flavour = Flavour::ALL[rng.seed as usize % Flavour::ALL.len()];
        for call in calls(&mut rng, 1.0, 0.0) {
            match flavour {
                Flavour::Single => assert_same(flavour, &call.rounded_to_single(), 1.0, 1e-5),
                _ => assert_same(flavour, &call, 1.0, 1e-12),
            }
        }
    }
}

#[test]
fn extreme_scales_and_offsets() {
    for mut rng in cases(40) {
        for (scale, offset) in [(1e100, 0.0), (1e-100, 0.0), (2.0, 1e9)] {
            for call in calls(&mut rng, scale, offset) {
                assert_same(Flavour::Double, &call, scale, 1e-12);
            }
        }
    }
}
