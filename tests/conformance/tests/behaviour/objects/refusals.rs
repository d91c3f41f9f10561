//! Bad input gets its code and a message that names it, and nothing is written.

use std::ptr::{null, null_mut};

use knotwork_conformance::objects::api::{
    ALL, ARGUMENT, CAPACITY, MEMORY, NOT_FINITE, OUTSIDE, SINGULAR, TOO_FEW_POINTS,
};
use knotwork_conformance::objects::{Fit, Mode, Refusal, Spline, last_error, nodes};
use knotwork_conformance::{UNSET, kw, same_bits};

use super::even;

#[track_caller]
fn assert_refused(outcome: Result<Spline, Refusal>, code: i32, text: &str) {
    let (status, message) = outcome.unwrap_err();
    assert!(
        status == code && message.contains(text),
        "{status}: {message}"
    );
}

/// `call` gets an output array, which it must leave alone.
#[track_caller]
fn assert_call_refused(code: i32, text: &str, call: impl FnOnce(*mut f64) -> i32) {
    let mut output = [UNSET; 2000];
    let status = call(output.as_mut_ptr());
    assert!(
        status == code && last_error().contains(text),
        "{status}: {}",
        last_error()
    );
    assert!(same_bits(&output, &[UNSET; 2000]));
}

fn with(values: &[f64], index: usize, value: f64) -> Vec<f64> {
    let mut values = values.to_vec();
    values[index] = value;
    values
}

fn ramp(dimension: usize) -> Spline {
    let count = 1 << dimension;
    Spline::new(
        &vec![1; dimension],
        &vec![vec![0.0, 0.0, 1.0, 1.0]; dimension],
        1,
        &even(count, 1.0),
        0,
    )
    .unwrap()
}

#[test]
fn bad_knots_and_coefficients() {
    let (t, c) = ([0.0, 0.0, 1.0, 2.0, 2.0], [1.0, 2.0, 3.0]);
    let new = |k, t: &[f64], c: &[f64]| Spline::new(&[k], &[t.to_vec()], 1, c, 0);
    assert_refused(new(1, &with(&t, 2, 3.0), &c), ARGUMENT, "knots[3]");
    assert_refused(new(1, &with(&t, 2, f64::NAN), &c), NOT_FINITE, "knots[2]");
    assert_refused(
        new(1, &with(&t, 4, f64::INFINITY), &c),
        NOT_FINITE,
        "knots[4]",
    );
    assert_refused(new(1, &[1.0; 5], &c), ARGUMENT, "domain");
    assert_refused(
        new(1, &t, &with(&c, 1, f64::NAN)),
        NOT_FINITE,
        "coefficients[1]",
    );
    assert_refused(new(1, &t, &c[..2]), ARGUMENT, "3 coefficients");
    assert_refused(new(3, &t, &c), ARGUMENT, "axis 0");
    assert_refused(
        Spline::new(&[1], &[t.to_vec()], 1, &c, 4),
        ARGUMENT,
        "layout",
    );
    assert_refused(
        Spline::new(&[1], &[t.to_vec()], 0, &c, 0),
        ARGUMENT,
        "component",
    );
    assert_refused(
        Spline::new(&[1; 7], &vec![t.to_vec(); 7], 1, &c, 0),
        ARGUMENT,
        "dimension",
    );
    assert_refused(
        Spline::new(&[1], &[t.to_vec()], usize::MAX, &c, 0),
        MEMORY,
        "memory",
    );
    let periodic = |t: &[f64]| {
        Spline::made_by(|made| {
            kw!(spline_from_fitpack_curve(
                t.as_ptr(),
                5,
                c.as_ptr(),
                1,
                1,
                1,
                made
            ))
        })
    };
    assert_refused(periodic(&t), ARGUMENT, "period");
    assert_refused(periodic(&even(5, 4.0)), ARGUMENT, "must repeat");
}

#[test]
fn a_point_outside_is_named_and_spoils_nothing() {
    for dimension in 1..=6 {
        let (mut spline, last) = (ramp(dimension), dimension - 1);
        for (count, point) in [(1, 0), (300, 0), (300, 123), (301, 300)] {
            let points = with(&vec![0.5; count * dimension], point * dimension + last, 1.5);
            let (text, handle) = (
                format!("point {point} has 1.5 on axis {last}"),
                spline.handle,
            );
            assert_call_refused(OUTSIDE, &text, |out| {
                kw!(spline_evaluate(handle, null(), count, points.as_ptr(), out))
            });
            spline.set_outside(last as i32, Mode::Zero);
            assert_eq!(spline.values(&points)[point], 0.0);
            spline.set_outside(ALL, Mode::Error);
            let values = spline.values(&with(&points, point * dimension + last, f64::NAN));
            assert!((0..count).all(|i| values[i].is_nan() == (i == point)));
        }
        let (handle, beyond) = (spline.handle, [2.0; 6].as_ptr());
        assert_call_refused(OUTSIDE, "axis", |out| {
            kw!(spline_evaluate_grid(
                handle,
                null(),
                [1; 6].as_ptr(),
                beyond,
                0,
                out
            ))
        });
        assert_call_refused(OUTSIDE, "axis", |out| {
            kw!(spline_evaluate_derivatives(
                handle,
                1,
                beyond,
                out,
                out.wrapping_add(9),
                null_mut()
            ))
        });
        assert_call_refused(OUTSIDE, "axis", |out| {
            kw!(spline_integrate(handle, beyond, beyond, out))
        });
    }
}

#[test]
fn null_pointers_huge_sizes_and_too_little_room() {
    let (curve, surface, fit) = (ramp(1), ramp(2), Fit::new(&[3, 3]));
    let (line, plane, x, huge) = (
        curve.handle,
        surface.handle,
        [0.5; 8].as_ptr(),
        [usize::MAX / 2; 2].as_ptr(),
    );
    let refused = |text, call: &dyn Fn(*mut f64) -> i32| assert_call_refused(ARGUMENT, text, call);
    refused("spline", &|out| {
        kw!(spline_evaluate(null_mut(), null(), 1, x, out))
    });
    refused("points", &|out| {
        kw!(spline_evaluate(line, null(), 1, null(), out))
    });
    refused("values", &|_| {
        kw!(spline_evaluate(line, null(), 1, x, null_mut()))
    });
    refused("points", &|out| {
        kw!(spline_evaluate(plane, null(), usize::MAX, x, out))
    });
    refused("derivatives[1]", &|out| {
        kw!(spline_evaluate(plane, [0, -1].as_ptr(), 1, x, out))
    });
    refused("lines", &|out| {
        kw!(spline_evaluate_grid(plane, null(), huge, x, 0, out))
    });
    refused("counts", &|out| {
        kw!(spline_evaluate_grid(plane, null(), null(), x, 0, out))
    });
    refused("gradients", &|out| {
        kw!(spline_evaluate_derivatives(
            plane,
            1,
            x,
            out,
            null_mut(),
            null_mut()
        ))
    });
    refused("upper", &|out| kw!(spline_integrate(plane, x, null(), out)));
    refused("axis", &|out| kw!(spline_knots(line, 1, out, 9)));
    refused("statistic", &|out| kw!(spline_statistic(line, 0, out)));
    refused("needs one", &|out| {
        kw!(spline_roots(plane, 0, 0.0, out, 9, &mut 0))
    });
    refused("component", &|out| {
        kw!(spline_roots(line, 1, 0.0, out, 9, &mut 0))
    });
    refused("mode", &|_| kw!(spline_set_outside(line, 0, 6)));
    refused("spline", &|_| {
        kw!(fit_points(fit.handle, 4, x, x, null(), null(), null_mut()))
    });
    assert_refused(
        Spline::made_by(|made| kw!(fit_interpolate(fit.handle, huge, x, x, made))),
        ARGUMENT,
        "lines",
    );
    assert_refused(
        Spline::made_by(|made| {
            kw!(fit_points(
                fit.handle,
                usize::MAX,
                x,
                x,
                null(),
                null(),
                made
            ))
        }),
        ARGUMENT,
        "points",
    );

    let mut count = 0;
    assert_call_refused(CAPACITY, "are 4", |out| kw!(spline_knots(line, 0, out, 3)));
    assert_call_refused(CAPACITY, "are 4", |out| {
        kw!(spline_coefficients(plane, 0, out, 3))
    });
    assert_call_refused(CAPACITY, "1", |out| {
        kw!(spline_roots(line, 0, 0.5, out, 0, &mut count))
    });
    assert_eq!(count, 1);
    assert_eq!(
        kw!(spline_evaluate(plane, null(), 0, null(), null_mut())),
        0
    );
    assert_eq!(kw!(spline_dimension(null_mut())), 0);
    kw!(spline_free(null_mut()));
}

#[test]
fn a_refused_option_changes_nothing() {
    let (fit, x) = (Fit::new(&[1]), even(5, 1.0));
    let refused = |code, text, status| assert_call_refused(code, text, |_| status);
    refused(ARGUMENT, "degree", kw!(fit_set_degree(fit.handle, 0, 128)));
    refused(ARGUMENT, "axis", kw!(fit_set_degree(fit.handle, 1, 2)));
    refused(
        ARGUMENT,
        "component",
        kw!(fit_set_component_count(fit.handle, 0)),
    );
    refused(
        ARGUMENT,
        "empty",
        kw!(fit_set_domain(fit.handle, 0, 1.0, 1.0)),
    );
    refused(
        NOT_FINITE,
        "domain",
        kw!(fit_set_domain(fit.handle, 0, 0.0, f64::NAN)),
    );
    refused(
        ARGUMENT,
        "knots[1]",
        kw!(fit_set_knots(fit.handle, 0, 2, [0.5, 0.4].as_ptr())),
    );
    refused(ARGUMENT, "target", kw!(fit_set_target(fit.handle, -1.0)));
    refused(
        ARGUMENT,
        "end",
        kw!(fit_set_end_condition(fit.handle, 0, 2, 1)),
    );
    assert_eq!(
        fit.points(&x, &x, &[], &[]).unwrap().knots(0),
        [0.0, 0.0, 1.0, 1.0]
    );
}

#[test]
fn data_that_cannot_be_interpolated() {
    let x = even(90, 1.0);
    for k in [0, 1, 2, 3] {
        let curve = |x: &[f64], y: &[f64]| Fit::new(&[k]).interpolate(&[x.to_vec()], y);
        for (index, bad) in [
            (0, f64::NEG_INFINITY),
            (1, f64::NAN),
            (40, f64::NAN),
            (89, f64::INFINITY),
        ] {
            assert_refused(
                curve(&with(&x, index, bad), &x),
                NOT_FINITE,
                &format!("lines[{index}]"),
            );
            let (y, text) = (with(&x, index, bad), format!("values[{index}]"));
            assert_refused(curve(&x, &y), NOT_FINITE, &text);
            assert_refused(
                Fit::new(&[k, 3])
                    .periodic(1)
                    .domain(1, 0.0, 2.0)
                    .interpolate(&[even(9, 1.0), even(10, 1.0)], &y),
                NOT_FINITE,
                &text,
            );
        }
        assert_refused(
            curve(&with(&x, 7, x[3]), &x),
            ARGUMENT,
            "lines[3] and lines[7]",
        );
        assert_refused(curve(&x[..k], &x), TOO_FEW_POINTS, "point");
    }
    let (lines, cubic) = ([even(6, 1.0)], || Fit::new(&[3]));
    assert_refused(
        cubic().knots(0, &[0.01, 0.02]).interpolate(&lines, &x),
        SINGULAR,
        "",
    );
    assert_refused(
        cubic().knots(0, &[0.5]).interpolate(&lines, &x),
        ARGUMENT,
        "5 unknowns",
    );
    assert_refused(
        cubic().domain(0, 0.0, 0.5).interpolate(&lines, &x),
        OUTSIDE,
        "point 3",
    );
    assert_refused(
        cubic().periodic(0).natural(0, 0).interpolate(&lines, &x),
        ARGUMENT,
        "periodic",
    );
    assert_refused(
        cubic()
            .end_derivatives(0, 0, 3, &[0.0])
            .interpolate(&lines, &x),
        ARGUMENT,
        "order",
    );
    assert_refused(
        cubic()
            .end_derivatives(0, 0, 1, &[0.0; 2])
            .interpolate(&lines, &x),
        ARGUMENT,
        "2 values",
    );
    assert_refused(cubic().interpolator(&lines).solve(&x), ARGUMENT, "6 values");
}

#[test]
fn data_that_cannot_be_approximated() {
    let lines = [even(5, 1.0), even(6, 1.0)];
    let (points, y, fit) = (nodes(&lines), even(30, 1.0), Fit::new(&[3, 3]));
    assert_refused(
        fit.points(&with(&points, 9, f64::NAN), &y, &[], &[]),
        NOT_FINITE,
        "points[9]",
    );
    assert_refused(
        fit.points(&points, &y, &with(&y, 4, -1.0), &[]),
        ARGUMENT,
        "weights[4]",
    );
    assert_refused(
        fit.points(&points, &y, &with(&y, 4, f64::NAN), &[]),
        NOT_FINITE,
        "weights[4]",
    );
    assert_refused(
        fit.grid(&lines, &with(&y, 8, f64::NAN), &[], &[]),
        NOT_FINITE,
        "values[8]",
    );
    assert_refused(
        fit.grid(&lines, &y, &[], &[0; 30]),
        TOO_FEW_POINTS,
        "no points",
    );
    assert_refused(
        fit.target(1.0).points(&points[..24], &y, &[], &[]),
        TOO_FEW_POINTS,
        "polynomial",
    );
    assert_refused(
        fit.knots(1, &[1.0]).grid(&lines, &y, &[], &[]),
        ARGUMENT,
        "knots[0]",
    );
    assert_refused(
        fit.natural(0, 0).grid(&lines, &y, &[], &[]),
        ARGUMENT,
        "end conditions",
    );
}
