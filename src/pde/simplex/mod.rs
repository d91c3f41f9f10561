//! Bernstein polynomials on triangles and tetrahedra, and quadrature on every kind of cell.

pub mod bezier;
mod rule;

pub use rule::{Collapsed, Rule};

use super::mesh::Point;

/// The highest degree. Beyond it the Bernstein basis has lost all the digits of double precision.
pub const MAX_DEGREE: usize = 30;

/// `n!`, exact up to 22.
pub fn factorial(n: usize) -> f64 {
    (2..=n).map(|factor| factor as f64).product()
}

/// The exponents of the Bernstein polynomials on a simplex, in the order of their coefficients.
pub fn exponents(dimension: usize, degree: usize) -> impl Iterator<Item = [usize; 4]> + Clone {
    bezier::indices(degree).flat_map(move |[i, j, rest]| {
        (0..=if dimension == 3 { rest } else { 0 }).map(move |l| [i, j, rest - l, l])
    })
}

/// The value of a Bernstein polynomial at a reference point, and its derivatives along the reference axes.
pub fn bernstein(exponents: [usize; 4], at: Point) -> (f64, Point) {
    let coordinates = [1.0 - at[0] - at[1] - at[2], at[0], at[1], at[2]];
    let scale = exponents
        .iter()
        .fold(factorial(exponents.iter().sum()), |scale, &n| {
            scale / factorial(n)
        });
    let powers: [f64; 4] = std::array::from_fn(|i| coordinates[i].powi(exponents[i] as i32));
    let slope = |i: usize| {
        let own = exponents[i] as f64 * coordinates[i].powi(exponents[i].saturating_sub(1) as i32);
        scale * own * powers[(i + 1) % 4] * powers[(i + 2) % 4] * powers[(i + 3) % 4]
    };
    (
        scale * powers.iter().product::<f64>(),
        std::array::from_fn(|axis| slope(axis + 1) - slope(0)),
    )
}
