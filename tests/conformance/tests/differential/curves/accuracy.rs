//! Offsets, extreme scales and wild weights cost no more accuracy than they cost the original.

use knotwork_conformance::curves::{Fit, Fitter, Spline};
use knotwork_conformance::{Call, Flavour, Library, Original, Rng, cases, distance};

use super::for_original;

/// Errors of ours and of the original against a better answer.
#[derive(Default)]
struct Errors([Vec<f64>; 2]);

impl Errors {
    fn push(&mut self, errors: [f64; 2]) {
        self.0
            .iter_mut()
            .zip(errors)
            .for_each(|(list, error)| list.push(error));
    }

    /// Single errors are luck, so this compares the medians and the worst. Below `floor` all are equal.
    #[track_caller]
    fn assert_no_worse(mut self, floor: f64, what: &str) {
        self.0
            .iter_mut()
            .for_each(|list| list.sort_by(f64::total_cmp));
        let [ours, theirs] = &self.0;
        for (rank, index) in [("median", ours.len() / 2), ("worst", ours.len() - 1)] {
            let summary = format!(
                "{what}: {rank} error {:.1e}, and the original's {:.1e}",
                ours[index], theirs[index]
            );
            println!("{summary}");
            assert!(ours[index] <= 3.0 * theirs[index] + floor, "{summary}");
        }
    }
}

/// x becomes `offset + scale * x`.
#[derive(Clone, Copy, Debug)]
struct Map {
    offset: f64,
    scale: f64,
}

const SAME: Map = Map {
    offset: 0.0,
    scale: 1.0,
};
const TIME_STAMPS: Map = Map {
    offset: 1e9,
    scale: 1.0,
};
const TINY: Map = Map {
    offset: 0.0,
    scale: 1e-100,
};
const HUGE: Map = Map {
    offset: 0.0,
    scale: 1e100,
};

impl Map {
    fn apply(self, values: &[f64]) -> Vec<f64> {
        values
            .iter()
            .map(|v| self.offset + self.scale * v)
            .collect()
    }

    fn undo(self, values: &[f64]) -> Vec<f64> {
        values
            .iter()
            .map(|v| (v - self.offset) / self.scale)
            .collect()
    }
}

/// Rounds to multiples of 2⁻²⁰, to which 1e9 can be added exactly.
fn coarse(values: &[f64]) -> Vec<f64> {
    values
        .iter()
        .map(|v| (v * 1_048_576.0).round() / 1_048_576.0)
        .collect()
}

fn plain_fit(rng: &mut Rng) -> Fit {
    let (fitter, k, m) = (
        rng.pick(&Fitter::ALL),
        rng.between(1, 5),
        rng.pick(&[60, 200, 3000]),
    );
    let fit = Fit::noisy(rng, fitter, fitter.nearest_degree(k), m, 2);
    Fit {
        u: coarse(&fit.u),
        y: coarse(&fit.y),
        ..fit
    }
}

/// The coefficients from ours and from the original; none after a refusal.
fn coefficients(fit: &Fit, call: impl Fn(&Fit) -> Call) -> [Vec<f64>; 2] {
    let outcomes = [
        Flavour::Double.run(&call(fit)),
        Original::Netlib.run(&call(&for_original(fit, Original::Netlib))),
    ];
    outcomes.map(|outcome| {
        if outcome.code() < 10 {
            Spline::fitted(&outcome).c.concat()
        } else {
            Vec::new()
        }
    })
}

#[test]
fn fits_of_moved_and_scaled_data() {
    let maps = [TIME_STAMPS, TINY, HUGE];
    let moved = maps
        .map(|map| [map, SAME, SAME])
        .into_iter()
        .chain(maps.map(|map| [SAME, map, SAME]));
    for [x, y, w] in moved.chain([
        [SAME, SAME, TINY],
        [SAME, SAME, HUGE],
        [HUGE, TINY, HUGE],
        [TINY, HUGE, TINY],
    ]) {
        let mut errors: [Errors; 3] = Default::default();
        for mut rng in cases(20) {
            let plain = plain_fit(&mut rng);
            let (knots, s) = (
                coarse(&plain.spread_knots(&mut rng, 8)),
                2.0 * plain.noise_level(),
            );
            let mapped = Fit {
                u: x.apply(&plain.u),
                y: y.apply(&plain.y),
                w: w.apply(&plain.w),
                ..plain.clone()
            };
            for (mode, errors) in errors.iter_mut().enumerate() {
                let call = |fit: &Fit, x: Map, unit: f64| match mode {
                    0 => fit.on_knots(&x.apply(&knots)),
                    1 => fit.smoothing(0.0),
                    _ => fit.smoothing(s * unit * unit),
                };
                let [_, expected] = coefficients(&plain, |fit| call(fit, SAME, 1.0));
                let results = coefficients(&mapped, |fit| call(fit, x, y.scale * w.scale));
                errors.push(results.map(|c| distance(&y.undo(&c), &expected, 0.0)));
            }
        }
        for (errors, mode) in errors
            .into_iter()
            .zip(["given knots", "interpolation", "smoothing"])
        {
            errors.assert_no_worse(1e-12, &format!("{mode}, x {x:?}, y {y:?}, w {w:?}"));
        }
    }
}

#[test]
fn evaluation_of_moved_and_scaled_splines() {
    let maps = [TIME_STAMPS, TINY, HUGE];
    for [x, y] in maps
        .map(|map| [map, SAME])
        .into_iter()
        .chain(maps.map(|map| [SAME, map]))
        .chain([[TINY, TINY], [HUGE, HUGE]])
    {
        let mut errors: [Errors; 5] = Default::default();
        for mut rng in cases(30) {
            let (k, count) = (rng.between(1, 5), rng.pick(&[2, 20, 2000]));
            let random = Spline::random(&mut rng, k, 10, 1);
            let plain = Spline::new(k, &coarse(&random.t), &coarse(&random.c[0]));
            let points = coarse(&rng.increasing(count, 0.05, 0.95));
            let results = |library: &Library, x: Map, y: Map| {
                let (spline, at) = (
                    Spline::new(k, &x.apply(&plain.t), &y.apply(&plain.c[0])),
                    x.apply(&points),
                );
                let slope = Map {
                    offset: 0.0,
                    scale: y.scale / x.scale,
                };
                let area = library.run(&spline.splint(at[0], at[count - 1])).result / x.scale;
                [
                    y.undo(library.run(&spline.splev(&at)).reals("y")),
                    slope.undo(library.run(&spline.splder(1, &at)).reals("y")),
                    y.undo(&library.run(&spline.spalde(at[1])).reals("d")[..1]),
                    y.undo(&[area / (points[count - 1] - points[0])]),
                    y.undo(
                        &library.run(&spline.insert(at[1], false)).reals("cc")
                            [..=plain.dimension()],
                    ),
                ]
            };
            let expected = results(&Original::Netlib, SAME, SAME);
            let both = [
                results(&Flavour::Double, x, y),
                results(&Original::Netlib, x, y),
            ];
            for (i, errors) in errors.iter_mut().enumerate() {
                errors.push([0, 1].map(|side| distance(&both[side][i], &expected[i], 1.0)));
            }
        }
        for (errors, routine) in errors
            .into_iter()
            .zip(["splev", "splder", "spalde", "splint", "insert"])
        {
            errors.assert_no_worse(1e-13, &format!("{routine}, x {x:?}, y {y:?}"));
        }
    }
}

#[test]
fn zeros_of_moved_and_scaled_splines() {
    for [x, y] in [
        [TIME_STAMPS, SAME],
        [TINY, SAME],
        [HUGE, SAME],
        [SAME, TINY],
        [SAME, HUGE],
    ] {
        let mut errors = Errors::default();
        for mut rng in cases(30) {
            let plain = Spline::random(&mut rng, 3, 10, 1);
            let zeros = |library: &Library, x: Map, y: Map| {
                let found = library.run(
                    &Spline::new(3, &x.apply(&coarse(&plain.t)), &y.apply(&plain.c[0])).sproot(30),
                );
                x.undo(&found.reals("zero")[..found.size("m")])
            };
            let expected = zeros(&Original::Netlib, SAME, SAME);
            errors.push(
                [Flavour::Double.library(), &Original::Netlib]
                    .map(|library| distance(&zeros(library, x, y), &expected, 1.0)),
            );
        }
        errors.assert_no_worse(1e-13, &format!("sproot, x {x:?}, y {y:?}"));
    }
}

/// The data lie on a spline with the given knots, so its coefficients are the answer for any weights.
#[test]
fn weights_that_span_twelve_decades() {
    let at_random = |rng: &mut Rng, m: usize| (0..m).map(|_| rng.decades(-6.0, 6.0)).collect();
    let a_few_pins = |rng: &mut Rng, m: usize| {
        (0..m)
            .map(|_| {
                if rng.chance(4.0 / m as f64) {
                    1e12
                } else {
                    1.0
                }
            })
            .collect()
    };
    let sloping =
        |_: &mut Rng, m: usize| (0..m).map(|i| 1e12_f64.powf(i as f64 / m as f64)).collect();
    type Weights = fn(&mut Rng, usize) -> Vec<f64>;
    let patterns: [(&str, Weights); 3] = [
        ("at random", at_random),
        ("a few pins", a_few_pins),
        ("sloping", sloping),
    ];
    for (pattern, weights) in patterns {
        let mut errors = Errors::default();
        for mut rng in cases(60) {
            let mut fit = plain_fit(&mut rng);
            let knots = fit.spread_knots(&mut rng, 8);
            let exact = Spline::fitted(
                &Original::Netlib.run(&for_original(&fit, Original::Netlib).on_knots(&knots)),
            );
            fit.y = exact.values(&fit.u, 0);
            if fit.fitter.is_periodic() {
                fit.y.copy_within(..fit.idim, (fit.u.len() - 1) * fit.idim);
            }
            fit.w = weights(&mut rng, fit.u.len());
            errors.push(
                coefficients(&fit, |fit| fit.on_knots(&knots))
                    .map(|c| distance(&c, &exact.c.concat(), 0.0)),
            );
        }
        errors.assert_no_worse(1e-12, &format!("weights {pattern}"));
    }
}
