//! Least squares, and smoothing to a target, on untidy data.

use knotwork_conformance::objects::api::{ALL, OK, TOO_FEW_POINTS, WARNING_RANK, WARNING_TARGET};
use knotwork_conformance::objects::{Fit, Spline, Statistic, in_layout, last_error, nodes};
use knotwork_conformance::{Rng, assert_close, cases, largest};

use super::{Basis, dot, even, mapped};

/// Noisy data in the unit box, in no order. Points that do not count hold NaN.
struct Data {
    dimension: usize,
    /// Empty unless the points are a grid's nodes.
    lines: Vec<Vec<f64>>,
    points: Vec<f64>,
    values: Vec<f64>,
    weights: Vec<f64>,
    mask: Vec<u8>,
}

impl Data {
    fn random(rng: &mut Rng, dimension: usize, side: usize) -> Self {
        let (is_grid, has_ties, noise) = (rng.chance(0.5), rng.chance(0.3), rng.decades(-2.0, 0.0));
        let mut lines = Vec::new();
        let mut points = rng.uniforms(side.pow(dimension as u32) * dimension, 0.0, 1.0);
        if is_grid {
            for _ in 0..dimension {
                let mut line = rng.increasing(side, 0.0, 1.0);
                line.extend(has_ties.then(|| rng.pick(&line)));
                rng.shuffle(&mut line);
                lines.push(line);
            }
            points = nodes(&lines);
        } else if has_ties {
            points.extend_from_within(..3 * dimension);
        }
        let count = points.len() / dimension;
        let height =
            |point: &[f64]| (5.0 * point.iter().sum::<f64>()).sin() + f64::from(point[0] > 0.6);
        let mut values: Vec<f64> = points
            .chunks(dimension)
            .map(|point| height(point) + noise * rng.noise())
            .collect();
        let (mut weights, mut mask) = (Vec::new(), Vec::new());
        if rng.chance(0.4) {
            weights = (0..count)
                .map(|_| f64::from(rng.chance(0.9)) * rng.decades(-1.0, 1.0))
                .collect();
        }
        if rng.chance(0.3) {
            mask = points
                .chunks(dimension)
                .map(|point| u8::from(point.iter().any(|x| (x - 0.4).abs() > 0.08)))
                .collect();
        }
        for (i, value) in values.iter_mut().enumerate() {
            if weights.get(i) == Some(&0.0) || mask.get(i) == Some(&0) {
                *value = f64::NAN;
            }
        }
        Self {
            dimension,
            lines,
            points,
            values,
            weights,
            mask,
        }
    }

    fn fitted(&self, fit: &Fit) -> Spline {
        let Self {
            values,
            weights,
            mask,
            ..
        } = self;
        if self.lines.is_empty() {
            fit.points(&self.points, values, weights, mask)
        } else {
            fit.grid(&self.lines, values, weights, mask)
        }
        .unwrap()
    }

    /// The place, value and squared weight of each point that counts.
    fn counted(&self) -> impl Iterator<Item = (&[f64], f64, f64)> {
        let all = self
            .points
            .chunks(self.dimension)
            .zip(&self.values)
            .enumerate();
        all.map(|(i, (point, &value))| (point, value, self.weights.get(i).map_or(1.0, |w| w * w)))
            .filter(|(_, value, _)| !value.is_nan())
    }

    fn residual(&self, spline: &Spline) -> f64 {
        self.counted()
            .map(|(point, value, weight)| weight * (value - spline.values(point)[0]).powi(2))
            .sum()
    }
}

#[test]
fn least_squares_leaves_residuals_orthogonal_to_the_basis() {
    for mut rng in cases(150) {
        let dimension = rng.pick(&[1, 1, 2, 2, 3, 4]);
        let degrees: Vec<_> = (0..dimension)
            .map(|_| rng.between(0, [7, 4, 2, 1][dimension - 1]))
            .collect();
        let (basis, fit) = (
            Basis::random(&mut rng, &degrees, 8 / dimension, 2),
            Fit::new(&degrees),
        );
        let data = Data::random(&mut rng, dimension, [150, 24, 10, 6][dimension - 1]);
        for axis in 0..dimension {
            fit.domain(ALL, 0.0, 1.0)
                .knots(axis as i32, basis.interior(axis));
        }
        let spline = data.fitted(&fit);
        let mut products = vec![0.0; basis.size()];
        for (point, value, weight) in data.counted() {
            let residual = weight * (value - spline.values(point)[0]);
            products
                .iter_mut()
                .zip(basis.row(&[], point))
                .for_each(|(sum, b)| *sum += residual * b);
        }
        let scale =
            data.counted().map(|each| each.2).sum::<f64>() * largest(spline.coefficients(0));
        assert!(largest(products) < 1e-12 * scale);
        assert_close(
            &[spline.statistic(Statistic::Residual)],
            &[data.residual(&spline)],
            1e-9,
        );
        assert_eq!(
            spline.statistic(Statistic::Points),
            data.counted().count() as f64
        );
    }
}

#[test]
fn components_are_fitted_alike_in_every_layout() {
    let (mut rng, lines) = (Rng::new(0), [even(9, 1.0), even(8, 1.0)]);
    let values = rng.uniforms(2 * 72, -1.0, 1.0);
    let fit = Fit::new(&[3, 2]);
    fit.knots(ALL, &[0.4]);
    for weights in [vec![], rng.uniforms(72, 0.5, 2.0)] {
        let alone = |own: &[f64]| {
            fit.components(1)
                .layout(0)
                .points(&nodes(&lines), own, &weights, &[])
                .unwrap()
                .coefficients(0)
        };
        let expected: Vec<f64> = in_layout(&values, &[9, 8], 2)
            .chunks(72)
            .flat_map(alone)
            .collect();
        for layout in 0..4 {
            let [values, weights] =
                [&values, &weights].map(|array| in_layout(array, &[9, 8], layout));
            let spline = fit
                .components(2)
                .layout(layout)
                .grid(&lines, &values, &weights, &[])
                .unwrap();
            assert_close(&spline.coefficients(2), &expected, 1e-12);
        }
    }
}

#[test]
fn a_coefficient_without_data_is_zero_and_reported() {
    let (x, fit) = ([0.0, 0.5, 1.0, 3.0, 3.5, 4.0], Fit::new(&[1]));
    let spline = fit
        .knots(0, &[1.0, 2.0, 3.0])
        .points(&x, &x, &[], &[])
        .unwrap();
    assert_eq!(
        (spline.status, spline.statistic(Statistic::Freedom)),
        (WARNING_RANK, 4.0)
    );
    assert_close(&spline.coefficients(0), &[0.0, 1.0, 0.0, 3.0, 4.0], 1e-13);
}

#[test]
fn a_target_is_met_whenever_ties_allow() {
    // In case 815 the knots that the search picks give coefficients of 1e14.
    for mut rng in cases(400).chain([Rng::new(815)]) {
        let dimension = rng.pick(&[1, 1, 1, 1, 2, 2, 2, 3]);
        let degrees: Vec<_> = (0..dimension)
            .map(|_| rng.between(usize::from(dimension > 1), [5, 3, 2][dimension - 1]))
            .collect();
        let side = [rng.between(14, 120), rng.between(7, 11), 5][dimension - 1];
        let (data, fit) = (Data::random(&mut rng, dimension, side), Fit::new(&degrees));
        if rng.chance(0.25) {
            fit.periodic(0).domain(0, 0.0, 1.125);
        }
        let simplest = data.fitted(&fit).statistic(Statistic::Residual);
        let target = simplest * rng.decades(-6.0, 0.2);
        let spline = data.fitted(fit.target(target));
        let (residual, floor) = (data.residual(&spline), spline.statistic(Statistic::Floor));
        let about = format!(
            "{residual} for {target}, floor {floor}, status {}, degrees {degrees:?}",
            spline.status
        );
        assert!(
            (spline.statistic(Statistic::Residual) / residual - 1.0).abs() < 1e-6,
            "{about}"
        );
        assert_eq!(
            spline.status,
            if floor > 1.0001 * target {
                WARNING_TARGET
            } else {
                OK
            },
            "{about}"
        );
        assert!(
            (residual / target.min(simplest).max(floor) - 1.0).abs() < 1.01e-4,
            "{about}"
        );
    }
}

#[test]
fn a_target_beyond_the_knots_is_reported() {
    for mut rng in cases(30) {
        let dimension = rng.between(1, 2);
        let (data, fit) = (
            Data::random(&mut rng, dimension, 20),
            Fit::new(&vec![3; dimension]),
        );
        let spline = data.fitted(fit.max_knots(ALL, 3).target(1e-9));
        assert_eq!((spline.status, spline.knots(0).len()), (WARNING_TARGET, 11));
        assert_close(
            &[spline.statistic(Statistic::Residual)],
            &[data.residual(&spline)],
            1e-8,
        );
    }
}

#[test]
fn tied_points_are_fitted_down_to_their_floor() {
    let (x, y) = (
        [0.0, 1.0, 2.0, 3.0, 3.0, 4.0, 5.0, 6.0],
        [0.0, 1.0, 0.0, 1.0, 2.0, 0.0, 1.0, 0.0],
    );
    let spline = Fit::new(&[3]).target(0.1).points(&x, &y, &[], &[]).unwrap();
    assert!(spline.status == WARNING_TARGET && last_error().contains("0.5"));
    assert_close(
        &[
            spline.statistic(Statistic::Floor),
            spline.statistic(Statistic::Residual),
        ],
        &[0.5; 2],
        1e-12,
    );
    assert_close(&spline.values(&x[2..4]), &[0.0, 1.5], 1e-12);
}

#[test]
fn a_point_of_zero_weight_is_left_out() {
    let (x, mut weights) = (even(8, 7.0), [1.0; 8]);
    let mut y = mapped(&x, |x| x * x);
    (weights[3], y[3]) = (0.0, 1e6);
    let spline = Fit::new(&[3])
        .target(0.0)
        .points(&x, &y, &weights, &[])
        .unwrap();
    assert_eq!(spline.status, OK);
    assert_close(&spline.values(&[3.0]), &[9.0], 1e-13);
    assert_eq!(
        Fit::new(&[3]).points(&x, &y, &[0.0; 8], &[]).unwrap_err().0,
        TOO_FEW_POINTS
    );
}

#[test]
fn spikes_that_defeat_fitpack_reach_their_targets() {
    for (count, period, target) in [(12, 5.0, 1.0), (14, 2.0, 0.01)] {
        let x = even(count, count as f64 - 1.0);
        let y = mapped(&x, |x| 10.0 * f64::from(x % period == 0.0));
        let spline = Fit::new(&[1])
            .target(target)
            .points(&x, &y, &[], &[])
            .unwrap();
        let errors: Vec<f64> = spline
            .values(&x)
            .iter()
            .zip(&y)
            .map(|(a, b)| a - b)
            .collect();
        assert!(spline.status == OK && (dot(&errors, &errors) / target - 1.0).abs() <= 1e-4);
    }
}

#[test]
fn a_smoothed_grid_stays_near_its_data_between_them() {
    let lines = [even(40, 39.0), even(6, 5.0)];
    let height =
        |at: &[f64]| (7.0 * at[0] * at[0] + 13.0 * at[1] * at[1] + 3.0 * at[0] * at[1]) % 101.0;
    let values: Vec<f64> = nodes(&lines).chunks(2).map(height).collect();
    let spline = Fit::new(&[3, 3])
        .target(1.0)
        .grid(&lines, &values, &[], &[])
        .unwrap();
    let centres = lines.map(|line| mapped(&line[1..], |x| x - 0.5));
    let interpolant = Fit::new(&[3, 3])
        .interpolate(&[even(40, 39.0), even(6, 5.0)], &values)
        .unwrap();
    assert_close(
        &spline.on_grid(&[], &centres, 0),
        &interpolant.on_grid(&[], &centres, 0),
        0.01,
    );
}
