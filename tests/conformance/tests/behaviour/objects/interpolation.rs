//! Interpolation on grids.

use std::f64::consts::TAU;

use knotwork_conformance::objects::api::ALL;
use knotwork_conformance::objects::{Fit, Mode, in_layout, nodes};
use knotwork_conformance::{Rng, assert_close, cases, distance};

use super::{Polynomial, along, even, mapped, random_degrees};

fn random_lines(rng: &mut Rng, degrees: &[usize]) -> Vec<Vec<f64>> {
    let spare = [150, 40, 8, 2, 1, 1][degrees.len() - 1];
    let line = |&k: &usize| {
        let count = rng.between(k.max(1) + 1, k + 1 + spare);
        let mut line = rng.increasing(count, 0.0, 1.0);
        if rng.chance(0.3) {
            rng.shuffle(&mut line);
        }
        line
    };
    degrees.iter().map(line).collect()
}

fn laid_out(values: &[f64], lines: &[Vec<f64>], layout: i32) -> Vec<f64> {
    in_layout(
        values,
        &lines.iter().map(Vec::len).collect::<Vec<_>>(),
        layout,
    )
}

#[test]
fn polynomials_are_reproduced_with_end_derivatives_that_vary_over_the_faces() {
    for mut rng in cases(300) {
        let degrees = random_degrees(&mut rng);
        let (dimension, components, layout) = (
            degrees.len(),
            rng.pick(&[1, 1, 2]),
            rng.between(0, 3) as i32,
        );
        let (lines, polynomial) = (
            random_lines(&mut rng, &degrees),
            Polynomial::random(&mut rng, &degrees, components),
        );
        let fit = Fit::new(&degrees);
        fit.components(components).layout(layout);
        for (axis, end) in (0..dimension).flat_map(|axis| [(axis, 0), (axis, 1)]) {
            if (2..=5).contains(&degrees[axis]) && rng.chance(0.4) {
                let (count, mut face) = (degrees[axis] / 2, lines.clone());
                face[axis] = vec![f64::from(end)];
                let first = rng.between(1, count + 1);
                let given = |order| {
                    laid_out(
                        &polynomial
                            .derivative(&along(dimension, &vec![axis; order]), &nodes(&face)),
                        &face,
                        layout,
                    )
                };
                fit.end_derivatives(
                    axis as i32,
                    end,
                    first,
                    &(first..first + count).flat_map(given).collect::<Vec<_>>(),
                );
            }
        }
        let data = laid_out(&polynomial.values(&nodes(&lines)), &lines, layout);
        let points = rng.uniforms(20 * dimension, 0.0, 1.0);
        for spline in [
            fit.interpolate(&lines, &data),
            fit.interpolator(&lines).solve(&data),
        ] {
            let spline = spline.unwrap();
            assert_close(&spline.values(&points), &polynomial.values(&points), 1e-10);
            let (lower, upper) = (&points[..dimension], &points[dimension..2 * dimension]);
            let moment = |axis: usize, power: usize| {
                (upper[axis].powi(power as i32 + 1) - lower[axis].powi(power as i32 + 1))
                    / (power + 1) as f64
            };
            assert_close(
                &spline.integral(lower, upper),
                &polynomial.apply(moment),
                1e-10,
            );
        }
    }
}

#[test]
fn extrapolation_continues_a_polynomial() {
    for mut rng in cases(40) {
        let degrees: Vec<_> = (0..rng.between(1, 2)).map(|_| rng.between(0, 4)).collect();
        let (lines, polynomial) = (
            vec![even(6, 1.0); degrees.len()],
            Polynomial::random(&mut rng, &degrees, 1),
        );
        let mut spline = Fit::new(&degrees)
            .interpolate(&lines, &polynomial.values(&nodes(&lines)))
            .unwrap();
        spline.set_outside(ALL, Mode::Extrapolate);
        let points = rng.uniforms(70 * degrees.len(), -0.5, 1.5);
        for orders in [vec![], along(degrees.len(), &[0])] {
            assert_close(
                &spline.derivative(&orders, &points),
                &polynomial.derivative(&orders, &points),
                1e-11,
            );
        }
    }
}

#[test]
fn any_data_are_met_with_natural_and_periodic_ends() {
    for mut rng in cases(200) {
        let degrees: Vec<_> = random_degrees(&mut rng).iter().map(|&k| k.min(5)).collect();
        let (dimension, lines) = (degrees.len(), random_lines(&mut rng, &degrees));
        let (axis, is_periodic, fit) = (
            rng.between(0, dimension - 1),
            rng.chance(0.5),
            Fit::new(&degrees),
        );
        if is_periodic {
            fit.periodic(axis as i32).domain(axis as i32, 0.0, 1.125);
        } else {
            fit.natural(axis as i32, ALL);
        }
        let data = rng.uniforms(lines.iter().map(Vec::len).product(), -1.0, 1.0);
        let spline = fit.interpolate(&lines, &data).unwrap();
        assert_close(&spline.on_grid(&[], &lines, 0), &data, 1e-11);

        let at = |x: f64, order: usize| {
            let mut face = lines.clone();
            face[axis] = vec![x];
            spline.on_grid(&along(dimension, &vec![axis; order]), &face, 0)
        };
        let k = degrees[axis];
        for order in if is_periodic {
            0..k
        } else {
            k / 2 + 1..k / 2 * 2 + 1
        } {
            let (start, end) = (
                at(0.0, order),
                at(if is_periodic { 1.125 } else { 1.0 }, order),
            );
            let scale = (3.0 * lines[axis].len() as f64).powi(order as i32);
            let zeros = vec![0.0; start.len()];
            let expected = if is_periodic { &start } else { &zeros };
            assert!(distance(&start, expected, scale).max(distance(&end, expected, scale)) < 1e-10);
        }
    }
}

#[test]
fn errors_fall_at_the_order_of_the_spline() {
    let curves = (0..=7).map(|k| (1, k, 24));
    for (dimension, k, count) in curves.chain([
        (2, 2, 24),
        (2, 5, 16),
        (3, 3, 12),
        (4, 3, 8),
        (5, 2, 5),
        (6, 1, 4),
    ]) {
        for is_periodic in [false, true]
            .into_iter()
            .take(if dimension < 4 { 2 } else { 1 })
        {
            let function = |points: &[f64]| -> Vec<f64> {
                let at = |sum: f64| {
                    if is_periodic {
                        (TAU * sum).sin()
                    } else {
                        (k as f64 * sum / 4.0 / dimension as f64 + sum / 2.0).exp()
                    }
                };
                points
                    .chunks(dimension)
                    .map(|point| at(point.iter().sum()))
                    .collect()
            };
            let error = |count: usize| {
                let (lines, fit) = (
                    vec![even(count + 1, 1.0); dimension],
                    Fit::new(&vec![k; dimension]),
                );
                if is_periodic {
                    fit.periodic(ALL);
                }
                let spline = fit.interpolate(&lines, &function(&nodes(&lines))).unwrap();
                let diagonal: Vec<f64> = even(997, 1.0)
                    .iter()
                    .flat_map(|&x| vec![x; dimension])
                    .collect();
                distance(&spline.values(&diagonal), &function(&diagonal), 0.0)
            };
            let order = (error(count) / error(2 * count)).log2();
            assert!(
                order > k as f64 + 0.6,
                "{order} for degree {k} in {dimension}-D"
            );
        }
    }
}

#[test]
fn a_cubic_curve_meets_its_data_on_wildly_uneven_points() {
    for mut rng in cases(100) {
        let (mut x, spread) = (vec![0.0], rng.pick(&[0.5, 6.0]));
        for i in 0..rng.between(5, 300) {
            x.push(x[i] + rng.decades(-spread, 0.0));
        }
        let (y, fit) = (mapped(&x, f64::sin), Fit::new(&[3]));
        if rng.chance(0.5) {
            fit.natural(0, rng.pick(&[0, 1, ALL]));
        }
        let lines = [x];
        for spline in [
            fit.interpolate(&lines, &y),
            fit.interpolator(&lines).solve(&y),
        ] {
            assert_close(&spline.unwrap().values(&lines[0]), &y, 1e-13);
        }
    }
}

#[test]
fn one_factorisation_serves_new_data_and_new_end_values() {
    let (mut rng, lines) = (Rng::new(0), [even(7, 1.0), even(5, 2.0)]);
    let fit = Fit::new(&[3, 2]);
    let mut interpolator = fit.end_derivatives(0, ALL, 1, &[0.0]).interpolator(&lines);
    for _ in 0..3 {
        let (data, slopes) = (rng.uniforms(35, -1.0, 1.0), rng.uniforms(5, -1.0, 1.0));
        interpolator.set_end_values(0, 1, &slopes);
        let spline = interpolator.solve(&data).unwrap();
        let at_ends = spline.on_grid(&[1, 0], &[vec![0.0, 1.0], lines[1].clone()], 0);
        assert_close(&at_ends, &[&[0.0; 5], &slopes[..]].concat(), 1e-12);
        let one_shot = fit
            .end_derivatives(0, 1, 1, &slopes)
            .interpolate(&lines, &data)
            .unwrap();
        assert_eq!(spline.coefficients(0), one_shot.coefficients(0));
    }
}

/// Many points that are even but for rounding have a path of their own. Taking them as exactly even would miss this noise by 1e-10.
#[test]
fn a_long_even_curve_takes_its_values_at_the_points_as_given() {
    for mut rng in cases(5) {
        let (count, start) = (rng.between(2048, 9000), rng.pick(&[0.0, -300.0, 1e5]));
        let line: Vec<f64> = (0..count).map(|i| start + 0.1 * i as f64).collect();
        let data = rng.uniforms(count, -1.0, 1.0);
        let spline = Fit::new(&[3])
            .interpolate(std::slice::from_ref(&line), &data)
            .unwrap();
        assert_close(&spline.values(&line), &data, 1e-14);
    }
}

/// The natural cubic through 0, 1, 0, 1, 0, 1 has the moments -48/11, 60/11, ..., and so the value 17/22 at 1/2.
#[test]
fn natural_ends_do_not_depend_on_the_unit_of_length() {
    for unit in [1e-290, 1e-160, 1.0, 1e160, 1e290] {
        let (fit, line) = (
            Fit::new(&[3]),
            (0..6).map(|i| f64::from(i) * unit).collect(),
        );
        fit.natural(0, -1);
        let spline = fit
            .interpolate(&[line], &[0.0, 1.0, 0.0, 1.0, 0.0, 1.0])
            .unwrap();
        assert_close(&spline.values(&[0.5 * unit]), &[17.0 / 22.0], 1e-14);
    }
}
