//! Agreement with SciPy, whose answers `scripts/object_references.py` has recorded.

use std::collections::HashMap;

use knotwork_conformance::assert_close;
use knotwork_conformance::objects::api::ALL;
use knotwork_conformance::objects::{Fit, Mode, Spline};

const TOLERANCE: f64 = 1e-12;

/// Named arrays.
type Case = HashMap<&'static str, Vec<f64>>;

/// The file has a paragraph for each case: its kind, then a line for each array.
fn recorded(kind: &str) -> Vec<Case> {
    let array = |line: &'static str| {
        let mut words = line.split(' ');
        (
            words.next().unwrap(),
            words.map(|word| word.parse().unwrap()).collect(),
        )
    };
    let paragraphs = include_str!("scipy.txt").split("\n\n").map(str::lines);
    let cases: Vec<Case> = paragraphs
        .filter_map(|mut lines| (lines.next() == Some(kind)).then(|| lines.map(array).collect()))
        .collect();
    assert!(!cases.is_empty());
    cases
}

fn whole(values: &[f64]) -> Vec<usize> {
    values.iter().map(|&value| value as usize).collect()
}

fn spline_of(case: &Case) -> Spline {
    let degrees = whole(&case["k"]);
    let knots: Vec<_> = (0..degrees.len())
        .map(|axis| case[&*format!("t{axis}")].clone())
        .collect();
    Spline::new(&degrees, &knots, 1, &case["c"], 0).unwrap()
}

#[test]
fn make_interp_spline() {
    for case in recorded("interpolation") {
        let fit = Fit::new(&whole(&case["k"]));
        if case.contains_key("periodic") {
            fit.periodic(0);
        }
        if case.contains_key("natural") {
            fit.natural(0, ALL);
        }
        for (end, name) in [(0, "lower"), (1, "upper")] {
            if let Some(given) = case.get(name) {
                fit.end_derivatives(0, end, given[0] as usize, &given[1..]);
            }
        }
        let (lines, y) = ([case["x"].clone()], &case["y"]);
        for spline in [
            fit.interpolate(&lines, y).unwrap(),
            fit.interpolator(&lines).solve(y).unwrap(),
        ] {
            assert_close(&spline.values(&case["points"]), &case["values"], TOLERANCE);
            assert_close(
                &spline.derivative(&[1], &case["points"]),
                &case["slopes"],
                TOLERANCE,
            );
        }
    }
}

#[test]
fn nd_b_spline() {
    for case in recorded("tensor") {
        let mut spline = spline_of(&case);
        spline.set_outside(ALL, Mode::Extrapolate);
        assert_close(&spline.values(&case["points"]), &case["values"], TOLERANCE);
        assert_close(
            &spline.derivative(&whole(&case["orders"]), &case["points"]),
            &case["derivatives"],
            TOLERANCE,
        );
    }
}

#[test]
fn p_poly() {
    for case in recorded("pieces") {
        let (spline, limits) = (spline_of(&case), &case["limits"]);
        assert_close(&spline.roots(0.0), &case["roots"], TOLERANCE);
        assert_close(
            &spline.integral(&limits[..1], &limits[1..]),
            &case["integral"],
            TOLERANCE,
        );
        if let Some(turns) = case.get("turns") {
            assert_close(&spline.extrema().0, turns, TOLERANCE);
        }
    }
}

#[test]
fn make_lsq_spline() {
    for case in recorded("least-squares") {
        let fit = Fit::new(&whole(&case["k"]));
        let spline = fit
            .knots(0, &case["knots"])
            .points(&case["x"], &case["y"], &case["w"], &[])
            .unwrap();
        assert_close(&spline.coefficients(0), &case["c"], TOLERANCE);
    }
}
