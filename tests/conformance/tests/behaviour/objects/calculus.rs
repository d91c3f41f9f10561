//! Integrals, roots and extrema, and what lies outside the domain.

use std::f64::consts::TAU;

use knotwork_conformance::objects::api::ALL;
use knotwork_conformance::objects::{Fit, Mode, Spline, nodes};
use knotwork_conformance::{assert_close, cases};

use super::{Basis, dot, even, mapped};

/// Gauss's rule, exact to degree 5, between the knots of a few periods.
fn quadrature(knots: &[f64], from: f64, to: f64) -> (Vec<f64>, Vec<f64>) {
    let shifted = (-2..=2).flat_map(|shift| mapped(knots, |knot| knot + f64::from(shift)));
    let mut cuts: Vec<f64> = shifted
        .filter(|x| (from.min(to)..from.max(to)).contains(x))
        .chain([from, to])
        .collect();
    cuts.sort_by(f64::total_cmp);
    cuts.dedup();
    let rule = [(-0.6f64.sqrt(), 5.0), (0.0, 8.0), (0.6f64.sqrt(), 5.0)];
    let on_piece = |ends: &[f64]| {
        let half = 0.5 * (ends[1] - ends[0]);
        rule.map(|(x, weight)| {
            (
                ends[0] + half * (1.0 + x),
                weight / 9.0 * half.copysign(to - from),
            )
        })
    };
    cuts.windows(2).flat_map(on_piece).unzip()
}

#[test]
fn integrals_are_those_of_the_values_in_every_mode() {
    for mut rng in cases(200) {
        let degrees: Vec<_> = (0..rng.between(1, 3)).map(|_| rng.between(0, 5)).collect();
        let basis = Basis::random(&mut rng, &degrees, 3, 3);
        let mut spline = basis.random_spline(&mut rng, 1);
        let (lower, upper) = (
            rng.uniforms(degrees.len(), -1.2, 2.2),
            rng.uniforms(degrees.len(), -1.2, 2.2),
        );
        let mut rules = (Vec::new(), Vec::new());
        for axis in 0..degrees.len() {
            spline.set_outside(
                axis as i32,
                rng.pick(&[Mode::Extrapolate, Mode::Clamp, Mode::Zero, Mode::Periodic]),
            );
            rules.extend([quadrature(&basis.knots[axis], lower[axis], upper[axis])]);
        }
        let weights: Vec<f64> = nodes(&rules.1)
            .chunks(degrees.len())
            .map(|each| each.iter().product())
            .collect();
        let expected = dot(&weights, &spline.on_grid(&[], &rules.0, 0));
        assert_close(&spline.integral(&lower, &upper), &[expected], 1e-11);
    }
}

#[test]
fn value_slope_and_integral_agree_outside() {
    let x = even(6, 5.0);
    let mut square = Fit::new(&[3])
        .interpolate(std::slice::from_ref(&x), &mapped(&x, |x| x * x))
        .unwrap();
    let lines = [x.clone(), x];
    let sums: Vec<f64> = nodes(&lines)
        .chunks(2)
        .map(|point| point[0] + point[1])
        .collect();
    let mut plane = Fit::new(&[3, 3]).interpolate(&lines, &sums).unwrap();
    let answers = |square: &Spline, plane: &Spline| {
        let [value, gradient, _] = plane.jets(&[7.0, 1.0]);
        [
            square.values(&[7.0]),
            square.derivative(&[1], &[7.0]),
            square.integral(&[6.0], &[7.0]),
            value,
            gradient,
        ]
        .concat()
    };
    for (mode, expected) in [
        (Mode::Extrapolate, [49.0, 14.0, 127.0 / 3.0, 8.0, 1.0, 1.0]),
        (Mode::Clamp, [25.0, 0.0, 25.0, 6.0, 0.0, 1.0]),
        (Mode::Zero, [0.0; 6]),
        (Mode::Periodic, [4.0, 4.0, 7.0 / 3.0, 3.0, 1.0, 1.0]),
    ] {
        square.set_outside(ALL, mode);
        plane.set_outside(0, mode);
        assert_close(&answers(&square, &plane), &expected, 1e-13);
    }
    square.set_outside(ALL, Mode::Nan);
    plane.set_outside(0, Mode::Nan);
    assert!(answers(&square, &plane).iter().all(|value| value.is_nan()));
    assert_eq!(square.derivative(&[4], &[2.5]), [0.0]);
}

#[test]
fn a_root_on_a_knot_comes_once() {
    for (last, root) in [(6, 3.0), (8, 2.0)] {
        let x = even(last + 1, last as f64);
        let line = Fit::new(&[3])
            .interpolate(std::slice::from_ref(&x), &mapped(&x, |x| x - root))
            .unwrap();
        assert_close(&line.roots(0.0), &[root], 1e-14);
    }
}

#[test]
fn a_chebyshev_polynomial_has_its_known_roots_and_extrema() {
    for k in 1..=12 {
        let angle = |i: f64| -(0.5 * TAU * i / k as f64).cos();
        let x = mapped(&even(3 * k + 1, k as f64), angle);
        let spline = Fit::new(&[k])
            .interpolate(
                std::slice::from_ref(&x),
                &mapped(&x, |x| (k as f64 * x.acos()).cos()),
            )
            .unwrap();
        let roots: Vec<f64> = (0..k).map(|i| angle(i as f64 + 0.5)).collect();
        assert_close(&spline.roots(0.0), &roots, 1e-12);
        let (places, values, kinds) = spline.extrema();
        let signs: Vec<f64> = (1..k).map(|i| (-1f64).powi((k - i) as i32)).collect();
        assert_close(
            &places,
            &(1..k).map(|i| angle(i as f64)).collect::<Vec<_>>(),
            1e-11,
        );
        assert_close(&values, &signs, 1e-12);
        assert!(kinds.iter().map(|&kind| f64::from(kind)).eq(signs));
    }
}

#[test]
fn every_crossing_and_turn_of_a_random_curve_is_found() {
    for mut rng in cases(150) {
        let degree = rng.between(1, 9);
        let spline = Basis::random(&mut rng, &[degree], 8, degree).random_spline(&mut rng, 1);
        let (roots, (turns, _, kinds)) = (spline.roots(0.1), spline.extrema());
        assert_close(&spline.values(&roots), &vec![0.1; roots.len()], 1e-12);
        assert!(kinds.windows(2).all(|pair| pair[0] == -pair[1]));
        let x = even(2000, 1.0);
        let signed = [
            mapped(&spline.values(&x), |y| y - 0.1),
            spline.derivative(&[1], &x),
        ];
        for (found, y) in [roots, turns].iter().zip(signed) {
            assert!(found.is_sorted_by(|a, b| a < b));
            for i in 1..x.len() {
                let count = found
                    .iter()
                    .filter(|at| (x[i - 1]..x[i]).contains(at))
                    .count();
                assert_eq!(count % 2 == 1, y[i - 1] * y[i] < 0.0, "near {}", x[i]);
            }
        }
    }
}

#[test]
fn the_seam_of_a_period_counts_once() {
    let x = even(17, 1.0);
    let wave = |shape: fn(f64) -> f64| {
        Fit::new(&[3])
            .periodic(0)
            .interpolate(std::slice::from_ref(&x), &mapped(&x, |x| shape(TAU * x)))
            .unwrap()
    };
    let folded = |places: Vec<f64>| {
        let mut places = mapped(&places, |x| if x > 0.9 { x - 1.0 } else { x });
        places.sort_by(f64::total_cmp);
        places
    };
    assert_close(&folded(wave(f64::sin).roots(0.0)), &[0.0, 0.5], 1e-13);
    assert_close(&folded(wave(f64::cos).extrema().0), &[0.0, 0.5], 1e-13);
}
