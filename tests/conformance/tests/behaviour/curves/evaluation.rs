//! splev, splder, curev, spalde and cualde.

use knotwork_conformance::curves::{Spline, clamped_knots};
use knotwork_conformance::{Flavour, Rng, assert_close, cases, distance, is_unset, largest};

use super::{interpolant, run, tabulate, tolerance};

/// Counts of points on either side of the widths of vectors and blocks.
const BATCHES: [usize; 12] = [1, 2, 3, 7, 8, 9, 17, 33, 63, 130, 257, 1500];

#[test]
fn values_and_derivatives_follow_the_recurrence() {
    for mut rng in cases(200) {
        let (k, intervals, count) = (rng.between(0, 9), rng.between(1, 30), rng.pick(&BATCHES));
        let spline = Spline::random(&mut rng, k, intervals, 3);
        let function = Spline::new(k, &spline.t, &spline.c[0]);
        let mut x = [
            rng.uniforms(count, 0.0, 1.0),
            vec![rng.pick(spline.breaks())],
        ]
        .concat();
        x.sort_by(f64::total_cmp);
        assert_close(
            run(&function.splev(&x)).reals("y"),
            &function.values(&x, 0),
            1e-13,
        );
        assert_close(
            run(&spline.curev(&x)).reals("x"),
            &spline.values(&x, 0),
            1e-13,
        );
        let (one, all) = (run(&function.spalde(x[0])), run(&spline.cualde(x[0])));
        for nu in 0..=k {
            let scale = largest(spline.basis(x[0], nu));
            let close = |actual: &[f64], of: &Spline, x: &[f64]| {
                distance(actual, &of.values(x, nu), scale) <= 1e-12
            };
            assert!(
                close(run(&function.splder(nu, &x)).reals("y"), &function, &x),
                "splder, k={k} nu={nu}"
            );
            assert!(
                close(&one.reals("d")[nu..=nu], &function, &x[..1]),
                "spalde, k={k} nu={nu}"
            );
            assert!(
                close(&all.reals("d")[3 * nu..][..3], &spline, &x[..1]),
                "cualde, k={k} nu={nu}"
            );
        }
    }
}

/// On Bézier knots, coefficients of 1 give 1 and coefficients of j/k give x.
#[test]
fn degrees_up_to_64() {
    for &flavour in Flavour::ALL {
        let tolerance = 10.0 * tolerance(flavour);
        for k in [6, 7, 12, 20, 25, 30, 64] {
            let t = clamped_knots(&[0.0, 1.0], k);
            let one = Spline::new(k, &t, &vec![1.0; k + 1]);
            let line = Spline::new(
                k,
                &t,
                &(0..=k).map(|j| j as f64 / k as f64).collect::<Vec<_>>(),
            );
            for count in [2, 200] {
                let x = Rng::new(0).increasing(count, 0.0, 1.0);
                assert_close(
                    flavour.run(&one.splev(&x)).reals("y"),
                    &vec![1.0; count],
                    tolerance,
                );
                assert_close(flavour.run(&line.splev(&x)).reals("y"), &x, tolerance);
                assert_close(flavour.run(&line.curev(&x)).reals("x"), &x, tolerance);
                assert_close(
                    flavour.run(&line.splder(1, &x)).reals("y"),
                    &vec![1.0; count],
                    tolerance,
                );
            }
            for call in [one.spalde(0.25), one.cualde(0.25)] {
                assert_close(
                    flavour.run(&call).reals("d"),
                    &[vec![1.0], vec![0.0; k]].concat(),
                    tolerance,
                );
            }
            assert_close(
                &[flavour.run(&one.splint(0.0, 1.0)).result],
                &[1.0],
                tolerance,
            );
            assert_close(
                &[flavour.run(&line.splint(0.0, 0.5)).result],
                &[0.125],
                tolerance,
            );
            assert_close(
                &flavour.run(&one.insert(0.5, false)).reals("cc")[..k + 2],
                &vec![1.0; k + 2],
                tolerance,
            );
        }
    }
}

/// Alternating Bézier coefficients give (1 - 2x)^k, which a change to powers of x would ruin.
#[test]
fn high_degrees_stay_accurate_on_long_runs() {
    for k in [5, 8, 19, 40, 64] {
        let signs: Vec<f64> = (0..=k).map(|j| (-1.0_f64).powi(j as i32)).collect();
        let spline = Spline::new(k, &clamped_knots(&[0.0, 1.0], k), &signs);
        let x = Rng::new(0).increasing(500, 0.0, 1.0);
        assert_close(
            run(&spline.splev(&x)).reals("y"),
            &tabulate(&x, |x| (1.0 - 2.0 * x).powi(k as i32)),
            1e-13,
        );
    }
}

#[test]
fn an_empty_last_interval_gives_the_limit_from_the_left() {
    let spline = Spline::new(1, &[0.0, 0.0, 1.0, 2.0, 2.0, 2.0], &[0.0, 1.0, 2.0, 9.0]);
    for &flavour in Flavour::ALL {
        let scipy = matches!(flavour, Flavour::E | Flavour::Scipy);
        for count in [1, 100] {
            let (x, expected) = (vec![2.0; count], vec![if scipy { 0.0 } else { 2.0 }; count]);
            assert_eq!(
                flavour.run(&spline.splev(&x)).reals("y"),
                expected,
                "{flavour:?}"
            );
            assert_eq!(
                flavour.run(&spline.splder(0, &x)).reals("y"),
                expected,
                "{flavour:?}"
            );
            assert_eq!(
                flavour.run(&spline.curev(&x)).reals("x"),
                expected,
                "{flavour:?}"
            );
        }
        assert_close(
            &[flavour.run(&spline.splint(0.0, 2.0)).result],
            &[2.0],
            tolerance(flavour),
        );
        assert_eq!(flavour.run(&spline.spalde(2.0)).code(), 10);
        assert_eq!(flavour.run(&spline.cualde(2.0)).code(), 10);
    }
    for mut rng in cases(40) {
        let k = rng.between(2, 5);
        let mut spline = Spline::random(&mut rng, k, 6, 1);
        spline.t[k + rng.between(4, 5)..].fill(1.0);
        let (x, nu) = ([0.5, 1.0], rng.between(0, k - 1));
        assert_close(
            run(&spline.splder(nu, &x)).reals("y"),
            &spline.values(&x, nu),
            1e-12,
        );
        let inserted = run(&spline.insert(1.0, false));
        assert_eq!(inserted.code(), 0, "{}", inserted.message);
        let refined = Spline::new(
            k,
            inserted.reals("tt"),
            &inserted.reals("cc")[..=spline.dimension()],
        );
        assert_close(
            &refined.values(&[0.5, 0.99, 1.0], 0),
            &spline.values(&[0.5, 0.99, 1.0], 0),
            1e-13,
        );
    }
}

#[test]
fn outside_the_base_interval() {
    let square = interpolant(6, |x| x * x);
    let x = [-1.0, 2.0, 7.0];
    // netlib holds the value at the end, and the slope too although the value no longer changes.
    assert_close(run(&square.splev(&x)).reals("y"), &[0.0, 4.0, 25.0], 1e-13);
    assert_close(
        run(&square.splder(1, &x)).reals("y"),
        &[0.0, 4.0, 10.0],
        1e-13,
    );
    for flavour in [Flavour::E, Flavour::Scipy] {
        let modes = [
            (0, [1.0, 4.0, 49.0], [-2.0, 4.0, 14.0]),
            (1, [0.0, 4.0, 0.0], [0.0, 4.0, 0.0]),
            (3, [0.0, 4.0, 25.0], [-2.0, 4.0, 14.0]),
        ];
        for (e, values, slopes) in modes {
            assert_close(
                flavour.run(&square.splev(&x).with("e", e)).reals("y"),
                &values,
                1e-13,
            );
            assert_close(
                flavour.run(&square.splder(1, &x).with("e", e)).reals("y"),
                &slopes,
                1e-13,
            );
        }
        let stopped = flavour.run(&square.splev(&[2.0, 7.0, 3.0]).with("e", 2));
        assert_eq!(stopped.code(), 1);
        assert_close(&stopped.reals("y")[..1], &[4.0], 1e-13);
        assert!(is_unset(&stopped.reals("y")[1..]));
    }
}

#[test]
fn a_nan_point_spoils_only_its_own_value() {
    for mut rng in cases(300) {
        let (k, count, flavour) = (
            rng.between(0, 5),
            rng.pick(&BATCHES),
            rng.pick(Flavour::ALL),
        );
        let spline = Spline::random(&mut rng, k, 6, 1);
        let mut x = rng.increasing(count + 1, 0.0, 1.0).split_off(1);
        if matches!(flavour, Flavour::E | Flavour::Scipy) && rng.chance(0.5) {
            rng.shuffle(&mut x);
        }
        let mut sorted = x.clone();
        sorted.sort_by(f64::total_cmp);
        let (nu, e) = (rng.between(0, k), rng.pick(&[0, 1, 3]));
        let calls = [
            (spline.splev(&x).with("e", e), "x", "y"),
            (spline.splder(nu, &x).with("e", e), "x", "y"),
            (spline.curev(&sorted), "u", "x"),
        ];
        for (call, points, values) in calls {
            let anywhere = rng.between(0, count - 1);
            let bad = rng.pick(&[0, anywhere, count - 1]);
            let (clean, spoilt) = (
                flavour.run(&call),
                flavour.run(&call.clone().with_entry(points, bad, f64::NAN)),
            );
            let [mut clean, mut values] =
                [&clean, &spoilt].map(|outcome| outcome.reals(values).to_vec());
            let value = values.remove(bad);
            assert!(
                spoilt.code() == 0 && value.is_nan() && !is_unset(&[value]),
                "{flavour:?}, point {bad}: {spoilt:?}"
            );
            clean.remove(bad);
            assert_close(&values, &clean, tolerance(flavour));
        }
    }
}

#[test]
fn a_nan_point_gives_nan_derivatives() {
    let spline = Spline::random(&mut Rng::new(0), 3, 5, 2);
    for call in [spline.spalde(f64::NAN), spline.cualde(f64::NAN)] {
        let outcome = run(&call);
        assert!(
            outcome.code() == 0
                && outcome
                    .reals("d")
                    .iter()
                    .all(|&d| d.is_nan() && !is_unset(&[d])),
            "{outcome:?}"
        );
    }
}

#[test]
fn values_may_overwrite_their_points() {
    for mut rng in cases(100) {
        let (k, count, flavour) = (
            rng.between(1, 5),
            rng.pick(&BATCHES),
            rng.pick(Flavour::ALL),
        );
        let spline = Spline::random(&mut rng, k, 10, 1);
        let x = rng.increasing(count + 1, -0.1, 1.1).split_off(1);
        for (call, points, values) in [
            (spline.splev(&x), "x", "y"),
            (spline.splder(1, &x), "x", "y"),
            (spline.curev(&x), "u", "x"),
        ] {
            let (apart, together) = (
                flavour.run(&call),
                flavour.run(&call.clone().in_place(values, points)),
            );
            assert_eq!(together.code(), 0, "{flavour:?}: {}", together.message);
            assert_close(
                together.reals(values),
                apart.reals(values),
                tolerance(flavour),
            );
        }
    }
}

/// Its speed is for the benchmarks to judge.
#[test]
fn many_points_in_no_order_among_many_knots() {
    let mut rng = Rng::new(0);
    let spline = Spline::random(&mut rng, 3, 20_000, 1);
    let x = rng.uniforms(20_000, 0.0, 1.0);
    let scattered = Flavour::Scipy.run(&spline.splev(&x));
    assert_close(
        &scattered.reals("y")[..100],
        &spline.values(&x[..100], 0),
        1e-13,
    );
    let mut pairs: Vec<(f64, f64)> = x
        .iter()
        .copied()
        .zip(scattered.reals("y").iter().copied())
        .collect();
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (points, values): (Vec<f64>, Vec<f64>) = pairs.into_iter().unzip();
    assert_close(&values, run(&spline.splev(&points)).reals("y"), 1e-13);
}
