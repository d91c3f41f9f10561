//! Cross-validation, against a dense calculation of its score and against the truth behind the noise.

use knotwork_conformance::objects::api::ALL;
use knotwork_conformance::objects::{Fit, Statistic, nodes};
use knotwork_conformance::{Rng, assert_close, cases};

use super::{Basis, b_spline, dot, even, mapped};

type Matrix = Vec<Vec<f64>>;

/// For each interior knot of an axis and each line of coefficients along it, the jump in the highest
/// derivative, with lengths in mean spans.
fn jumps(basis: &Basis, axis: usize) -> Matrix {
    let (t, k, shape) = (&basis.knots[axis], basis.degrees[axis], basis.shape());
    let (stride, spans) = (shape[axis + 1..].iter().product::<usize>(), shape[axis] - k);
    let starts = (0..basis.size()).filter(|index| index / stride % shape[axis] == 0);
    let row = |(start, &knot): (usize, &f64)| {
        let mut row = vec![0.0; basis.size()];
        for i in 0..shape[axis] {
            row[start + i * stride] = (b_spline(t, k, i, k, knot)
                - b_spline(t, k, i, k, knot.next_down()))
                / (spans as f64).powi(k as i32);
        }
        row
    };
    starts
        .flat_map(|start| basis.interior(axis).iter().map(move |knot| (start, knot)))
        .map(row)
        .collect()
}

/// The fitted values and the trace of the smoother, by Gram and Schmidt's method on the stacked rows.
fn dense_fit(design: &Matrix, penalty: &Matrix, weight: f64, y: &[f64]) -> (Vec<f64>, f64) {
    let (mut columns, mut fitted, mut trace): (Matrix, _, _) =
        (Vec::new(), vec![0.0; y.len()], 0.0);
    for j in 0..design[0].len() {
        let mut column: Vec<f64> = design
            .iter()
            .map(|row| row[j])
            .chain(penalty.iter().map(|row| weight * row[j]))
            .collect();
        for earlier in columns.iter().chain(&columns) {
            let part = dot(earlier, &column);
            column
                .iter_mut()
                .zip(earlier)
                .for_each(|(a, b)| *a -= part * b);
        }
        let norm = dot(&column, &column).sqrt();
        let column = mapped(&column, |entry| entry / norm);
        let (top, part) = (&column[..y.len()], dot(&column, y));
        fitted.iter_mut().zip(top).for_each(|(a, b)| *a += part * b);
        trace += dot(top, top);
        columns.push(column);
    }
    (fitted, trace)
}

fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum()
}

#[test]
fn the_score_is_that_of_the_dense_smoother_at_its_best_parameter() {
    // In case 44 the score has two valleys, and the deeper one lies between two decades.
    for mut rng in cases(16).chain([Rng::new(44)]) {
        let dimension = 1 + rng.seed as usize % 2;
        let (k, count) = (rng.between(1, 3), 150 * dimension);
        let knots = [
            vec![0.0; k],
            even([20, 7][dimension - 1], 1.0),
            vec![1.0; k],
        ]
        .concat();
        let basis = Basis {
            degrees: vec![k; dimension],
            knots: vec![knots; dimension],
        };
        let mut points = rng.uniforms(count * dimension, 0.0, 1.0);
        points.copy_within(..5 * dimension, 5 * dimension);
        let y: Vec<f64> = points
            .chunks(dimension)
            .map(|at| (7.0 * at[0]).sin() + (6.0 * at[dimension - 1]).cos() + 0.3 * rng.noise())
            .collect();
        let fit = Fit::new(&basis.degrees);
        let spline = fit
            .domain(ALL, 0.0, 1.0)
            .knots(ALL, basis.interior(0))
            .cross_validation()
            .points(&points, &y, &[], &[])
            .unwrap();

        let design = points
            .chunks(dimension)
            .map(|point| basis.row(&[], point))
            .collect();
        let penalty = (0..dimension)
            .flat_map(|axis| jumps(&basis, axis))
            .collect();
        let at = |decade: f64| dense_fit(&design, &penalty, 10f64.powf(decade), &y);
        let score = |(fitted, trace): (Vec<f64>, f64)| {
            count as f64 * squared_distance(&fitted, &y) / (count as f64 - trace).powi(2)
        };
        let (mut low, mut high) = (-6.0, 6.0);
        for _ in 0..28 {
            let middle = 0.5 * (low + high);
            *(if at(middle).1 > spline.statistic(Statistic::Freedom) {
                &mut low
            } else {
                &mut high
            }) = middle;
        }
        assert_close(&spline.values(&points), &at(low).0, 1e-5);
        assert!((spline.statistic(Statistic::Score) / score(at(low)) - 1.0).abs() < 1e-5);
        let best = (-12..12)
            .map(|step| score(at(0.2 * f64::from(step))))
            .fold(f64::INFINITY, f64::min);
        assert!(spline.statistic(Statistic::Score) < 1.002 * best);
    }
}

#[test]
fn the_freedom_of_a_grid_is_the_trace_of_its_smoother() {
    let (mut rng, line) = (Rng::new(0), even(25, 1.0));
    let basis = Basis {
        degrees: vec![3],
        knots: vec![[vec![0.0; 3], even(10, 1.0), vec![1.0; 3]].concat()],
    };
    let lines = [line.clone(), line.clone()];
    let y: Vec<f64> = nodes(&lines)
        .chunks(2)
        .map(|at| (6.0 * at[0] * at[1]).sin() + 0.2 * rng.noise())
        .collect();
    let spline = Fit::new(&[3, 3])
        .knots(ALL, basis.interior(0))
        .cross_validation()
        .grid(&lines, &y, &[], &[])
        .unwrap();

    let (design, penalty) = (
        line.iter().map(|&x| basis.row(&[], &[x])).collect(),
        jumps(&basis, 0),
    );
    let along = |decade: f64, y: &[f64]| dense_fit(&design, &penalty, 10f64.powf(decade), y);
    let (mut low, mut high) = (-6.0, 6.0);
    for _ in 0..30 {
        let middle = 0.5 * (low + high);
        *(if along(middle, &line).1.powi(2) > spline.statistic(Statistic::Freedom) {
            &mut low
        } else {
            &mut high
        }) = middle;
    }
    let smoothed_and_transposed = |y: Vec<f64>| {
        let rows: Vec<f64> = y.chunks(25).flat_map(|row| along(low, row).0).collect();
        (0..625).map(|i| rows[i % 25 * 25 + i / 25]).collect()
    };
    assert_close(
        &spline.on_grid(&[], &lines, 0),
        &smoothed_and_transposed(smoothed_and_transposed(y)),
        1e-5,
    );
}

#[test]
fn most_of_the_noise_is_removed_and_fine_detail_is_kept() {
    // The lines of an axis, the frequency, and the most of the noise's power that may be left.
    for (dimension, side, frequency, share) in [
        (1, 500, 5.0, 0.05),
        (1, 2000, 150.0, 0.1),
        (2, 45, 4.0, 0.05),
        (2, 55, 30.0, 0.3),
        (3, 12, 3.0, 0.15),
    ] {
        let (mut rng, lines) = (Rng::new(1), vec![even(side, 1.0); dimension]);
        let (grid, fit) = (nodes(&lines), Fit::new(&vec![3; dimension]));
        let scattered = rng.uniforms(grid.len(), 0.0, 1.0);
        let mask: Vec<u8> = (0..grid.len() / dimension)
            .map(|_| rng.chance(0.9).into())
            .collect();
        for (points, mask) in [(&grid, &[][..]), (&grid, &mask), (&scattered, &[])] {
            let truth: Vec<f64> = points
                .chunks(dimension)
                .map(|at| at.iter().map(|x| (frequency * x).sin()).product())
                .collect();
            let y: Vec<f64> = truth
                .iter()
                .map(|value| value + 0.1 * rng.noise())
                .collect();
            fit.cross_validation();
            let spline = if points == &grid {
                fit.grid(&lines, &y, &[], mask)
            } else {
                fit.points(points, &y, &[], &[])
            };
            let left = squared_distance(&spline.unwrap().values(points), &truth)
                / squared_distance(&y, &truth);
            assert!(
                left < share,
                "{left} in {dimension}-D at frequency {frequency}"
            );
        }
    }
}

#[test]
fn exact_and_scanty_data_are_fitted_too() {
    for count in [4, 5, 8, 40] {
        let x = even(count, 1.0);
        for y in [
            vec![0.0; count],
            vec![2.0; count],
            mapped(&x, |x| x * x * x),
        ] {
            let spline = Fit::new(&[3])
                .cross_validation()
                .points(&x, &y, &[], &[])
                .unwrap();
            assert_close(&spline.values(&x), &y, 1e-9);
        }
    }
}
