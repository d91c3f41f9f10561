//! Polynomials on a triangle in Bernstein-Bezier form.
//!
//! The coefficient of `d!/(i! j! k!) b1^i b2^j b3^k` is at `(j+k)(j+k+1)/2 + k`.

use super::factorial;
use crate::pde::mesh::{Frame, Point};
use crate::{Result, memory};

/// The number of coefficients of a degree.
#[inline(always)]
pub const fn count(degree: usize) -> usize {
    (degree + 1) * (degree + 2) / 2
}

/// The place of a coefficient, which does not depend on the degree.
#[inline(always)]
pub const fn position([_, j, k]: [usize; 3]) -> usize {
    (j + k) * (j + k + 1) / 2 + k
}

/// The indices of a degree, in order.
pub fn indices(degree: usize) -> impl Iterator<Item = [usize; 3]> + Clone {
    (0..=degree).flat_map(move |row| (0..=row).map(move |k| [degree - row, row - k, k]))
}

/// The index with these entries at `corner` and the two corners after it.
#[inline]
pub fn turned(corner: usize, [i, j, k]: [usize; 3]) -> [usize; 3] {
    [[i, j, k], [k, i, j], [j, k, i]][corner % 3]
}

/// The barycentric coordinates of a point of the reference triangle.
#[inline(always)]
pub fn barycentric(at: Point) -> Point {
    [1.0 - at[0] - at[1], at[0], at[1]]
}

/// `d!/(i! j! k!)`.
pub fn multinomial(index: [usize; 3]) -> f64 {
    (factorial(index.iter().sum()) / index.map(factorial).iter().product::<f64>()).round()
}

/// One step of de Casteljau's algorithm, in place, from `degree` to the one below.
#[inline(always)]
fn lower(coefficients: &mut [f64], degree: usize, [a, b, c]: Point) {
    let mut rest = coefficients;
    for len in 1..=degree {
        let (row, after) = rest.split_at_mut(len);
        for (value, next) in row.iter_mut().zip(after[..=len].windows(2)) {
            *value = a * *value + b * next[0] + c * next[1];
        }
        rest = after;
    }
}

/// A value, the derivatives in x and y, and those in xx, xy and yy.
pub type Jet = [f64; 6];

/// The jet at barycentric coordinates `at`, on a triangle with this frame. The coefficients are used up.
#[inline]
pub fn jet(coefficients: &mut [f64], degree: usize, at: Point, frame: &Frame) -> Jet {
    (3..=degree)
        .rev()
        .for_each(|degree| lower(coefficients, degree, at));
    let (c, d) = (&*coefficients, degree as f64);
    let [s, t, _] = frame.gradients;
    let mut jet = [c[0], 0.0, 0.0, 0.0, 0.0, 0.0];
    if degree >= 2 {
        let (first, second) = (c[1] - c[0], c[2] - c[0]);
        let curvatures = [
            c[3] - c[1] - first,
            c[4] - c[2] - first,
            c[5] - c[2] - second,
        ];
        let [ss, st, tt] = curvatures.map(|value| d * (d - 1.0) * value);
        for (slot, (a, b)) in jet[3..].iter_mut().zip([(0, 0), (0, 1), (1, 1)]) {
            *slot = ss * s[a] * s[b] + st * (s[a] * t[b] + t[a] * s[b]) + tt * t[a] * t[b];
        }
        lower(coefficients, 2, at);
    }
    if degree >= 1 {
        let c = &*coefficients;
        let (first, second) = (d * (c[1] - c[0]), d * (c[2] - c[0]));
        jet[0] = at[0] * c[0] + at[1] * c[1] + at[2] * c[2];
        (jet[1], jet[2]) = (first * s[0] + second * t[0], first * s[1] + second * t[1]);
    }
    jet
}

/// The share of `B_first * B_second` in the Bernstein polynomial of their sum, and where that is.
pub fn product_term(first: [usize; 3], second: [usize; 3]) -> (usize, f64) {
    let sum = std::array::from_fn(|i| first[i] + second[i]);
    (
        position(sum),
        multinomial(first) * multinomial(second) / multinomial(sum),
    )
}

/// The product of two polynomials, each given as its degree and coefficients.
pub fn product((m, first): (usize, &[f64]), (n, second): (usize, &[f64])) -> Result<Vec<f64>> {
    let mut result = memory::filled(count(m + n), 0.0)?;
    let mut scaled = memory::copied(second)?;
    scaled
        .iter_mut()
        .zip(indices(n))
        .for_each(|(value, index)| *value *= multinomial(index));
    for (a, value) in indices(m).zip(first) {
        let value = value * multinomial(a);
        for (b, other) in indices(n).zip(&scaled) {
            result[position([0, a[1] + b[1], a[2] + b[2]])] += value * other;
        }
    }
    result
        .iter_mut()
        .zip(indices(m + n))
        .for_each(|(value, index)| *value /= multinomial(index));
    Ok(result)
}

/// The same polynomial with a degree that is higher by `by`.
pub fn raised(degree: usize, coefficients: &[f64], by: usize) -> Result<Vec<f64>> {
    product(
        (degree, coefficients),
        (by, &memory::filled(count(by), 1.0)?),
    )
}

/// The same polynomial on the triangle whose corners have these barycentric coordinates.
pub fn subdivided(degree: usize, coefficients: &[f64], corners: [Point; 3]) -> Result<Vec<f64>> {
    let mut result = memory::filled(count(degree), 0.0)?;
    let mut outer = memory::copied(coefficients)?;
    let (mut middle, mut inner) = (memory::copied(coefficients)?, memory::copied(coefficients)?);
    // Each coefficient is a value of the blossom. They share their first steps.
    for i in 0..=degree {
        middle.copy_from_slice(&outer);
        for j in 0..=degree - i {
            let k = degree - i - j;
            inner[..count(k)].copy_from_slice(&middle[..count(k)]);
            (1..=k)
                .rev()
                .for_each(|degree| lower(&mut inner, degree, corners[2]));
            result[position([i, j, k])] = inner[0];
            lower(&mut middle, k, corners[1]);
        }
        lower(&mut outer, degree - i, corners[0]);
    }
    Ok(result)
}
