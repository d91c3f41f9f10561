//! splev, splder, curev, spalde and cualde.

use knotwork_conformance::curves::Spline;
use knotwork_conformance::{Call, Flavour, Original, Rng, cases, distance, is_unset, largest};

use super::{documented_code, pairings};

/// Any degree that the originals take, with some multiple knots and some unclamped ends.
pub fn awkward_spline(rng: &mut Rng, idim: usize) -> Spline {
    let (k, intervals) = (rng.between(0, 5), rng.pick(&[1, 2, 3, 5, 8, 20, 150]));
    let mut spline = Spline::random(rng, k, intervals, idim);
    let last = spline.dimension();
    if rng.chance(0.4) {
        for l in k + 2..last {
            if rng.chance(0.3) && spline.t[l - 1 - k] < spline.t[l - 1] {
                spline.t[l] = spline.t[l - 1];
            }
        }
    }
    if rng.chance(0.3) {
        for j in 1..=k {
            spline.t[k - j] = spline.t[k - j + 1] - rng.uniform(0.0, 0.2);
            spline.t[last + j] = spline.t[last + j - 1] + rng.uniform(0.0, 0.2);
        }
    }
    spline
}

/// A point near the base interval; often a knot, or the number just before one.
pub fn awkward_point(rng: &mut Rng, spline: &Spline) -> f64 {
    match rng.between(0, 9) {
        0 | 1 => rng.pick(spline.breaks()),
        2 => {
            1.0 - (1.0 - rng.pick(spline.breaks()))
                .next_up()
                .max(f64::EPSILON)
        }
        _ => rng.uniform(-0.05, 1.05),
    }
}

/// From one point to many for each interval, in order.
fn sorted_points(rng: &mut Rng, spline: &Spline) -> Vec<f64> {
    let count = rng.decades(0.0, 3.6) as usize;
    let mut points: Vec<f64> = (0..count).map(|_| awkward_point(rng, spline)).collect();
    points.sort_by(f64::total_cmp);
    points
}

/// Asserts the same code, the same entries of `outputs` written, and their values within `tolerance`
/// of the largest or of `scale`.
#[track_caller]
pub fn assert_same(
    pair: (Flavour, Original),
    call: &Call,
    outputs: &[&str],
    scale: f64,
    tolerance: f64,
) {
    let (ours, theirs) = (pair.0.run(call), pair.1.run(call));
    if call.has("ier") {
        assert_eq!(
            ours.code(),
            documented_code(&theirs, pair.1),
            "{pair:?}: {call:?} {}",
            ours.message
        );
    }
    assert!(
        distance(&[ours.result], &[theirs.result], scale) <= tolerance,
        "{pair:?}: {} for {} in {call:?}",
        ours.result,
        theirs.result
    );
    for name in outputs {
        let both = ours.reals(name).iter().zip(theirs.reals(name));
        let (mine, reference): (Vec<f64>, Vec<f64>) =
            both.filter(|(a, b)| !is_unset(&[**a, **b])).unzip();
        let error = distance(&mine, &reference, scale);
        assert!(
            error <= tolerance,
            "{pair:?}: {name} is off by {error:.1e}\n{ours:?}\n{theirs:?}"
        );
    }
}

/// The size of the terms that make up a derivative of order `nu`.
fn derivative_scale(spline: &Spline, nu: usize) -> f64 {
    let middles = spline
        .breaks()
        .windows(2)
        .map(|ends| ends[0].midpoint(ends[1]));
    largest(middles.flat_map(|x| spline.basis(x, nu)))
}

#[test]
fn splev_and_splder_on_sorted_points() {
    for mut rng in cases(400) {
        let spline = awkward_spline(&mut rng, 1);
        let (x, nu) = (sorted_points(&mut rng, &spline), rng.between(0, spline.k));
        let pair = rng.pick(&pairings("splev"));
        assert_same(pair, &spline.splev(&x), &["y"], 1.0, 1e-12);
        assert_same(
            pair,
            &spline.splder(nu, &x),
            &["y"],
            derivative_scale(&spline, nu),
            1e-12,
        );
    }
}

#[test]
fn splev_and_splder_on_points_in_any_order_and_each_mode_outside() {
    for mut rng in cases(600) {
        let spline = awkward_spline(&mut rng, 1);
        let (mut x, nu) = (sorted_points(&mut rng, &spline), rng.between(0, spline.k));
        match rng.between(0, 3) {
            0 => x.reverse(),
            1 => x.chunks_mut(37).for_each(|run| run.swap(0, run.len() / 2)),
            2 => rng.shuffle(&mut x),
            _ => (),
        }
        let (pair, e) = (rng.pick(&pairings("splev")), rng.pick(&[0, 1, 2, 3, 4, -1]));
        assert_same(pair, &spline.splev(&x).with("e", e), &["y"], 1.0, 1e-12);
        assert_same(
            pair,
            &spline.splder(nu, &x).with("e", e),
            &["y"],
            derivative_scale(&spline, nu),
            1e-12,
        );
    }
}

#[test]
fn splder_leaves_the_coefficients_of_the_derivative() {
    for mut rng in cases(200) {
        let spline = awkward_spline(&mut rng, 1);
        let (x, nu) = (sorted_points(&mut rng, &spline), rng.between(0, spline.k));
        let (ours, original) = rng.pick(&pairings("splder"));
        let [mine, reference] =
            [ours.library(), &original].map(|library| library.run(&spline.splder(nu, &x)));
        let count = spline.dimension() - nu;
        assert!(
            distance(
                &mine.reals("wrk")[..count],
                &reference.reals("wrk")[..count],
                1.0
            ) <= 1e-12,
            "{mine:?}"
        );
        assert!(
            is_unset(&mine.reals("wrk")[spline.dimension()..]),
            "{mine:?}"
        );
    }
}

#[test]
fn curev() {
    for mut rng in cases(300) {
        let idim = rng.between(1, 12);
        let spline = awkward_spline(&mut rng, idim);
        let mut u = sorted_points(&mut rng, &spline);
        if rng.chance(0.1) {
            rng.shuffle(&mut u);
        }
        assert_same(
            rng.pick(&pairings("curev")),
            &spline.curev(&u),
            &["x"],
            1.0,
            1e-12,
        );
    }
}

#[test]
fn spalde_and_cualde() {
    for mut rng in cases(500) {
        let idim = rng.between(1, 4);
        let spline = awkward_spline(&mut rng, idim);
        let x = awkward_point(&mut rng, &spline);
        for call in [spline.spalde(x), spline.cualde(x)] {
            let (ours, original) = rng.pick(&pairings(call.routine));
            let (mine, reference) = (ours.run(&call), original.run(&call));
            assert_eq!(
                mine.code(),
                documented_code(&reference, original),
                "{call:?}"
            );
            if mine.code() != 0 {
                assert!(mine.written().is_empty(), "{mine:?}");
                continue;
            }
            let per_order = mine.reals("d").len() / (spline.k + 1);
            for (nu, (a, b)) in mine
                .reals("d")
                .chunks(per_order)
                .zip(reference.reals("d").chunks(per_order))
                .enumerate()
            {
                assert!(
                    distance(a, b, largest(spline.basis(x, nu))) <= 1e-12,
                    "order {nu} in {mine:?}\n{reference:?}"
                );
            }
        }
    }
}
