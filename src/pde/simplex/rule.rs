//! Gauss rules on boxes, and Gauss-Jacobi rules on collapsed ones.

use crate::linalg::gauss;
use crate::pde::mesh::{Pie, Point, Shape};
use crate::{Result, memory};

/// The nodes and weights of the Gauss rule on the unit interval for the weight `t^power`.
fn jacobi(count: usize, power: usize) -> Result<Vec<(f64, f64)>> {
    let exact = gauss::legendre(count + power)?;
    let nodes = memory::collected(exact.iter().map(|point| point.from_start))?;
    let masses = memory::collected(
        exact
            .iter()
            .map(|point| point.weight * point.from_start.powi(power as i32)),
    )?;
    if power == 0 {
        return memory::collected(nodes.into_iter().zip(masses));
    }
    gauss::for_measure(&nodes, &masses, count)
}

/// A rule on a reference cell. The weights add up to its volume.
#[derive(Clone, Debug, Default)]
pub struct Rule {
    /// The points.
    pub points: Vec<Point>,
    /// Their weights.
    pub weights: Vec<f64>,
}

impl Rule {
    /// The rule with `count` points along each axis, which is exact to degree `2 * count - 1`.
    pub fn new(shape: Shape, count: usize) -> Result<Self> {
        let mut rule = Self {
            points: vec![[0.0; 3]],
            weights: vec![1.0],
        };
        for axis in 0..shape.dimension() {
            let line = jacobi(count, if shape.is_simplex() { axis } else { 0 })?;
            let len = memory::area(rule.points.len(), count)?;
            let mut next = Self {
                points: memory::with_capacity(len)?,
                weights: memory::with_capacity(len)?,
            };
            for &(t, weight) in &line {
                next.weights
                    .extend(rule.weights.iter().map(|own| own * weight));
                next.points.extend(rule.points.iter().map(|&point| {
                    // A simplex is the cone over the one before.
                    let (scale, last) = if shape.is_simplex() {
                        (t, 1.0 - t)
                    } else {
                        (1.0, t)
                    };
                    let mut point = point.map(|value| scale * value);
                    point[axis] = last;
                    point
                }));
            }
            rule = next;
        }
        Ok(rule)
    }
}

/// The two factors of a rule on a triangle, straight or curved, that is swept by rays from its third corner.
#[derive(Clone, Debug)]
pub struct Collapsed {
    /// The rays: where each crosses the chord, and its weight.
    pub rays: Vec<(f64, f64)>,
    /// The points on a ray, as shares of its length, and their weights.
    pub radii: Vec<(f64, f64)>,
}

impl Collapsed {
    /// With `count` rays of `count` points.
    pub fn new(count: usize) -> Result<Self> {
        Ok(Self {
            rays: jacobi(count, 0)?,
            radii: jacobi(count, 1)?,
        })
    }

    /// The average over the rays of a power of their lengths. For 2 it is a curved triangle's area over its straight one's.
    pub fn mean_reach(&self, pie: &Pie, power: usize) -> f64 {
        self.rays
            .iter()
            .map(|&(share, weight)| weight * pie.reach(share).powi(power as i32))
            .sum()
    }

    /// The number of points.
    pub fn point_count(&self) -> usize {
        self.rays.len() * self.radii.len()
    }

    /// Each point's barycentric coordinates and its weight on the reference triangle, ray by ray.
    pub fn points(&self, pie: Option<&Pie>) -> impl Iterator<Item = (Point, f64)> {
        self.rays.iter().flat_map(move |&(share, ray_weight)| {
            let reach = pie.map_or(1.0, |pie| pie.reach(share));
            self.radii.iter().map(move |&(radius, weight)| {
                let radius = reach * radius;
                (
                    [(1.0 - share) * radius, share * radius, 1.0 - radius],
                    ray_weight * reach * reach * weight,
                )
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pde::simplex::{bernstein, exponents};

    #[test]
    fn every_bernstein_polynomial_has_the_same_integral() {
        for (shape, volume) in [(Shape::Triangle, 0.5), (Shape::Tetrahedron, 1.0 / 6.0)] {
            for count in [1, 2, 5, 8] {
                let rule = Rule::new(shape, count).unwrap();
                let all = exponents(shape.dimension(), 2 * count - 1);
                for exponents in all.clone() {
                    let terms = rule.points.iter().zip(&rule.weights);
                    let integral: f64 = terms
                        .map(|(&at, weight)| weight * bernstein(exponents, at).0)
                        .sum();
                    assert!((integral * all.clone().count() as f64 / volume - 1.0).abs() < 1e-13);
                }
            }
        }
    }
}
