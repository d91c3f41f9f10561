//! Every way to evaluate, against the definition of a B-spline and against each other.

use knotwork_conformance::objects::api::ALL;
use knotwork_conformance::objects::{Mode, Spline, in_layout, nodes};
use knotwork_conformance::{Rng, assert_close, cases, kw};

use super::{Basis, along, dot, mapped, random_degrees};

/// NaN must be matched by NaN.
#[track_caller]
fn assert_same(actual: &[f64], expected: &[f64]) {
    let marked = |values| mapped(values, |value| if value.is_nan() { 7.0 } else { value });
    assert_close(&marked(actual), &marked(expected), 1e-12);
}

/// Points, one point a call, the grid and the Hessian call must all give `expected` at the nodes.
fn check_every_call(
    rng: &mut Rng,
    spline: &Spline,
    orders: &[usize],
    lines: &[Vec<f64>],
    expected: &[f64],
) {
    let (points, dimension) = (nodes(lines), lines.len());
    assert_same(&spline.derivative(orders, &points), expected);
    let singly = points
        .chunks(dimension)
        .flat_map(|point| spline.derivative(orders, point));
    assert_same(&singly.collect::<Vec<_>>(), expected);
    let (layout, shape) = (
        rng.between(0, 3) as i32,
        lines.iter().map(Vec::len).collect::<Vec<_>>(),
    );
    assert_same(
        &spline.on_grid(orders, lines, layout),
        &in_layout(expected, &shape, layout),
    );

    let [values, gradients, hessians] = spline.jets(&points);
    let (a, b) = (rng.between(0, dimension - 1), rng.between(0, dimension - 1));
    let every = |array: &[f64], first: usize, step: usize| -> Vec<f64> {
        array[first..].iter().step_by(step).copied().collect()
    };
    let partial = |axes: &[usize]| spline.derivative(&along(dimension, axes), &points);
    assert_same(&values, &partial(&[]));
    assert_same(&every(&gradients, a, dimension), &partial(&[a]));
    assert_same(
        &every(&hessians, a * dimension + b, dimension * dimension),
        &partial(&[a, b]),
    );
}

/// Some of the coordinates are knots.
fn random_lines(rng: &mut Rng, basis: &Basis, low: f64, high: f64) -> Vec<Vec<f64>> {
    let most = [150, 14, 6, 4, 3, 2][basis.knots.len() - 1];
    let line = |knots: &Vec<f64>| {
        let count = rng.between(1, most);
        let mut coordinate = |_| {
            if rng.chance(0.2) {
                rng.pick(knots)
            } else {
                rng.uniform(low, high)
            }
        };
        let mut line: Vec<f64> = (0..count).map(&mut coordinate).collect();
        if rng.chance(0.5) {
            line.sort_by(f64::total_cmp);
        }
        line
    };
    basis.knots.iter().map(line).collect()
}

fn random_orders(rng: &mut Rng, degrees: &[usize]) -> Vec<usize> {
    let chance = rng.pick(&[0.0, 0.6]);
    degrees
        .iter()
        .map(|k| {
            if rng.chance(chance) {
                rng.between(0, k + 1)
            } else {
                0
            }
        })
        .collect()
}

#[test]
fn every_call_follows_the_definition_with_repeated_knots_too() {
    for mut rng in cases(300) {
        let degrees = random_degrees(&mut rng);
        let (basis, components) = (
            Basis::random(&mut rng, &degrees, 12 / degrees.len(), 9),
            rng.pick(&[1, 1, 3]),
        );
        let (c, layout) = (
            rng.uniforms(basis.size() * components, -1.0, 1.0),
            rng.between(0, 3) as i32,
        );
        let given = in_layout(&c, &basis.shape(), layout);
        let spline = Spline::new(&degrees, &basis.knots, components, &given, layout).unwrap();
        assert_eq!(
            spline.coefficients(3 - layout),
            in_layout(&c, &basis.shape(), 3 - layout)
        );
        assert_eq!(spline.knots(0), basis.knots[0]);

        let (orders, lines) = (
            random_orders(&mut rng, &degrees),
            random_lines(&mut rng, &basis, 0.0, 1.0),
        );
        let separate = in_layout(&c, &basis.shape(), 2);
        let at = |point: &[f64]| -> Vec<f64> {
            let row = basis.row(&orders, point);
            separate.chunks(row.len()).map(|c| dot(c, &row)).collect()
        };
        let expected: Vec<f64> = nodes(&lines).chunks(degrees.len()).flat_map(at).collect();
        check_every_call(&mut rng, &spline, &orders, &lines, &expected);
    }
}

#[test]
fn each_mode_defines_one_function_for_every_call() {
    for mut rng in cases(300) {
        let degrees = random_degrees(&mut rng);
        let basis = Basis::random(&mut rng, &degrees, 3, 1);
        let mut spline = basis.random_spline(&mut rng, 1 + degrees[0] / 2 % 2);
        let (orders, mut lines) = (
            random_orders(&mut rng, &degrees),
            random_lines(&mut rng, &basis, -1.5, 2.5),
        );
        if rng.chance(0.3) {
            lines[0].push(f64::NAN);
        }
        let modes: Vec<_> = degrees
            .iter()
            .map(|_| rng.pick(&[Mode::Clamp, Mode::Zero, Mode::Nan, Mode::Periodic]))
            .collect();
        // A point inside, and a factor for its result.
        let image = |(axis, &x): (usize, &f64)| match modes[axis] {
            _ if (0.0..=1.0).contains(&x) => (x, 1.0),
            _ if x.is_nan() => (0.0, f64::NAN),
            Mode::Clamp => (x.clamp(0.0, 1.0), f64::from(orders[axis] == 0)),
            Mode::Periodic => (x - x.floor(), 1.0),
            Mode::Zero => (0.0, 0.0),
            _ => (0.0, f64::NAN),
        };
        let at = |point: &[f64]| {
            let (inside, factors): (Vec<f64>, Vec<f64>) =
                point.iter().enumerate().map(image).unzip();
            mapped(&spline.derivative(&orders, &inside), |value| {
                value * factors.iter().product::<f64>()
            })
        };
        let expected: Vec<f64> = nodes(&lines).chunks(degrees.len()).flat_map(at).collect();
        (0..)
            .zip(&modes)
            .for_each(|(axis, &mode)| spline.set_outside(axis, mode));
        check_every_call(&mut rng, &spline, &orders, &lines, &expected);
    }
}

#[test]
fn long_curves_agree_with_single_points_in_any_order() {
    for mut rng in cases(40) {
        let (degree, spans) = (rng.between(0, 6), rng.pick(&[3, 300, 100_000]));
        let mut spline = Basis::random(&mut rng, &[degree], spans, 2)
            .random_spline(&mut rng, 1 + degree % 3 / 2);
        spline.set_outside(
            ALL,
            rng.pick(&[Mode::Clamp, Mode::Zero, Mode::Nan, Mode::Periodic]),
        );
        let margin = rng.pick(&[0.0, 0.1]);
        let mut points = rng.increasing(9000, -margin, 1.0 + margin);
        match rng.between(0, 3) {
            0 => rng.shuffle(&mut points),
            1 => points.reverse(),
            _ => rng.shuffle(&mut points[100..900]),
        }
        points[rng.between(0, 8999)] = f64::NAN;
        let singly: Vec<f64> = points.iter().flat_map(|&x| spline.values(&[x])).collect();
        assert_same(&spline.values(&points), &singly);
    }
}

#[test]
fn wide_grids_agree_with_points() {
    for mut rng in cases(6) {
        let spline = Basis::random(&mut rng, &[2, 3], 1500, 1).random_spline(&mut rng, 1);
        let lines = [rng.uniforms(5, 0.0, 1.0), rng.increasing(1300, 0.0, 1.0)];
        assert_same(
            &spline.on_grid(&[], &lines, 0),
            &spline.values(&nodes(&lines)),
        );
    }
}

#[test]
fn bezier_pieces_of_any_degree_reproduce_a_line() {
    for k in [7, 12, 25, 64, 127] {
        let knots = [vec![0.0; k + 1], vec![1.0; k + 1]].concat();
        let spline = Spline::new(&[k], &[knots], 1, &super::even(k + 1, 1.0), 0).unwrap();
        let points = super::even(9, 1.0);
        assert_close(&spline.values(&points), &points, 1e-13);
        assert_close(&spline.derivative(&[1], &points), &[1.0; 9], 1e-12);
        assert_close(&spline.integral(&[0.0], &[1.0]), &[0.5], 1e-13);
        assert_close(&spline.roots(0.3), &[0.3], 1e-13);
    }
}

#[test]
fn an_empty_last_interval_has_no_say() {
    let spline = Spline::new(
        &[1],
        &[vec![0.0, 0.0, 1.0, 2.0, 2.0, 2.0]],
        1,
        &[0.0, 1.0, 2.0, 9.0],
        0,
    )
    .unwrap();
    check_every_call(&mut Rng::new(0), &spline, &[], &[vec![2.0; 20]], &[2.0; 20]);
}

#[test]
fn fitpack_arrays_become_objects_that_can_be_copied() {
    let (t, c) = (
        [0.0, 0.0, 2.0, 2.0],
        [1.0, 3.0, f64::NAN, f64::NAN, 10.0, 30.0],
    );
    let curve = Spline::made_by(|made| {
        kw!(spline_from_fitpack_curve(
            t.as_ptr(),
            4,
            c.as_ptr(),
            1,
            2,
            0,
            made
        ))
    })
    .unwrap();
    let copy = Spline::made_by(|made| kw!(spline_clone(curve.handle, made))).unwrap();
    drop(curve);
    assert_eq!(copy.values(&[0.5]), [1.5, 15.0]);

    let (t, c) = (t.as_ptr(), [0.0, 2.0, 20.0, 22.0]);
    let surface = Spline::made_by(|made| {
        kw!(spline_from_fitpack_surface(
            t,
            4,
            t,
            4,
            c.as_ptr(),
            1,
            1,
            1,
            made
        ))
    })
    .unwrap();
    assert_eq!(surface.values(&[0.5, 1.5]), [6.5]);
    assert_eq!(surface.derivative(&[1, 0], &[0.5, 1.5]), [10.0]);
}
