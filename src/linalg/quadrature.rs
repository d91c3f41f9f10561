//! Gauss quadrature.

use std::f64::consts::PI;

/// Newton's method doubles the correct digits each time, from a guess that has two.
const NEWTON_STEPS: usize = 6;

/// Sets the ascending `points` and the `weights`, of equal length, to the Gauss-Legendre rule on `0..1`.
pub fn gauss_legendre(points: &mut [f64], weights: &mut [f64]) {
    let count = points.len();
    for index in 0..count.div_ceil(2) {
        let mut root = (PI * (index as f64 + 0.75) / (count as f64 + 0.5)).cos();
        for _ in 0..NEWTON_STEPS {
            let (value, slope) = legendre(count, root);
            root -= value / slope;
        }
        let weight = ((1.0 - root * root) * legendre(count, root).1.powi(2)).recip();
        let mirror = count - 1 - index;
        (points[index], points[mirror]) = ((1.0 - root) / 2.0, (1.0 + root) / 2.0);
        (weights[index], weights[mirror]) = (weight, weight);
    }
}

/// The value and the slope of a Legendre polynomial inside `-1..1`.
fn legendre(degree: usize, x: f64) -> (f64, f64) {
    let (mut previous, mut value) = (0.0, 1.0);
    for n in (0..degree).map(|n| n as f64) {
        (previous, value) = (
            value,
            ((2.0 * n + 1.0) * x * value - n * previous) / (n + 1.0),
        );
    }
    (
        value,
        degree as f64 * (previous - x * value) / (1.0 - x * x),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rule_is_exact_below_twice_its_count() {
        for count in 1..40 {
            let (mut points, mut weights) = (vec![0.0; count], vec![0.0; count]);
            gauss_legendre(&mut points, &mut weights);
            for power in 0..2 * count as i32 {
                let terms = points.iter().zip(&weights).map(|(x, w)| w * x.powi(power));
                assert!((terms.sum::<f64>() * f64::from(power + 1) - 1.0).abs() < 1e-13);
            }
        }
    }
}
