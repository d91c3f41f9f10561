//! Gauss rules.

use nalgebra::DMatrix;

use crate::error::invalid;
use crate::{Error, Result, memory};

/// The most points that a rule may have.
pub const MAX_POINTS: usize = 512;

/// A point of a rule on the unit interval.
#[derive(Clone, Copy, Debug)]
pub struct GaussPoint {
    /// Its distance from the start, to full relative precision.
    pub from_start: f64,
    /// Its distance from the end, likewise.
    pub from_end: f64,
    /// The weights add up to 1.
    pub weight: f64,
}

fn check_count(count: usize) -> Result<()> {
    if !(1..=MAX_POINTS).contains(&count) {
        invalid!("a Gauss rule has 1 to {MAX_POINTS} points, not {count}");
    }
    Ok(())
}

/// The Gauss-Legendre rule of `count` points, in ascending order. It is exact to degree `2 * count - 1`.
pub fn legendre(count: usize) -> Result<Vec<GaussPoint>> {
    check_count(count)?;
    let mut rule = memory::with_capacity(count)?;
    rule.extend((0..count.div_ceil(2)).map(|index| legendre_point(count, index)));
    for index in (0..count / 2).rev() {
        let GaussPoint {
            from_start,
            from_end,
            weight,
        } = rule[index];
        rule.push(GaussPoint {
            from_start: from_end,
            from_end: from_start,
            weight,
        });
    }
    Ok(rule)
}

/// The fewest points that are exact for a polynomial of this degree.
pub fn exact_for(degree: usize) -> Result<Vec<GaussPoint>> {
    legendre(degree / 2 + 1)
}

/// Newton's method in the distance from the end. The recurrence runs on differences of successive
/// polynomials, which keeps that distance accurate where it is small.
fn legendre_point(count: usize, index: usize) -> GaussPoint {
    let n = count as f64;
    let evaluate = |u: f64| {
        let (mut value, mut difference) = (1.0, 0.0);
        for k in (0..count).map(|k| k as f64) {
            difference = (k * difference - (2.0 * k + 1.0) * 2.0 * u * value) / (k + 1.0);
            value += difference;
        }
        (
            value,
            n * (difference - 2.0 * u * value) / (2.0 * u * (1.0 - u)),
        )
    };
    let mut u = (std::f64::consts::FRAC_PI_2 * (index as f64 + 0.75) / (n + 0.5))
        .sin()
        .powi(2);
    // The guess is good to two digits, and each step doubles them.
    for _ in 0..5 {
        let (value, slope) = evaluate(u);
        u -= value / slope;
    }
    GaussPoint {
        from_start: u,
        from_end: 1.0 - u,
        weight: (u * (1.0 - u) * evaluate(u).1.powi(2)).recip(),
    }
}

/// The `count` nodes and weights, in ascending order, of the Gauss rule for a discrete measure with
/// more points than that, by Stieltjes's process and the method of Golub and Welsch.
pub fn for_measure(points: &[f64], masses: &[f64], count: usize) -> Result<Vec<(f64, f64)>> {
    check_count(count)?;
    let total: f64 = masses.iter().sum();
    let inner = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let mut vectors = vec![memory::collected(
        masses.iter().map(|mass| (mass / total).sqrt()),
    )?];
    let mut jacobi = DMatrix::zeros(count, count);
    for row in 0..count {
        let mut next =
            memory::collected(points.iter().zip(&vectors[row]).map(|(x, value)| x * value))?;
        jacobi[(row, row)] = inner(&next, &vectors[row]);
        // Twice against all earlier polynomials, since the short recurrence drifts.
        for earlier in vectors.iter().chain(&vectors) {
            let share = inner(&next, earlier);
            next.iter_mut()
                .zip(earlier)
                .for_each(|(value, earlier)| *value -= share * earlier);
        }
        if row + 1 < count {
            let length = inner(&next, &next).sqrt();
            (jacobi[(row + 1, row)], jacobi[(row, row + 1)]) = (length, length);
            next.iter_mut().for_each(|value| *value /= length);
            vectors.push(next);
        }
    }
    let eigen = jacobi
        .try_symmetric_eigen(f64::EPSILON, 100 * count)
        .ok_or(Error::NoConvergence)?;
    let mut rule = memory::collected((0..count).map(|i| {
        (
            eigen.eigenvalues[i],
            total * eigen.eigenvectors[(0, i)].powi(2),
        )
    }))?;
    rule.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    Ok(rule)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integrates_the_highest_power_that_it_should() {
        for count in [1, 2, 3, 10, 64, MAX_POINTS] {
            let power = 2 * count as i32 - 1;
            let rule = legendre(count).unwrap();
            let integral: f64 = rule
                .iter()
                .map(|point| point.weight * point.from_start.powi(power))
                .sum();
            assert!(
                (integral * f64::from(power + 1) - 1.0).abs()
                    < 4.0 * f64::EPSILON * f64::from(power + 1),
                "{count} points"
            );
            assert!((rule.iter().map(|point| point.weight).sum::<f64>() - 1.0).abs() < 4e-15);
        }
    }
}
