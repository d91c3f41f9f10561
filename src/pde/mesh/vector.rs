//! Points and directions. Coordinates beyond a mesh's dimension are zero.

use std::array::from_fn;

/// A point or a direction.
pub type Point = [f64; 3];

/// A matrix, by rows.
pub type Rows = [Point; 3];

/// The point with these first coordinates.
#[inline(always)]
pub fn padded(coordinates: &[f64]) -> Point {
    from_fn(|axis| coordinates.get(axis).copied().unwrap_or(0.0))
}

/// `a - b`.
#[inline(always)]
pub fn minus(a: Point, b: Point) -> Point {
    from_fn(|axis| a[axis] - b[axis])
}

/// `a + factor * b`.
#[inline(always)]
pub fn along(a: Point, factor: f64, b: Point) -> Point {
    from_fn(|axis| a[axis] + factor * b[axis])
}

/// The scalar product.
#[inline(always)]
pub fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// The vector product.
#[inline(always)]
pub fn cross(a: Point, b: Point) -> Point {
    from_fn(|i| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3])
}

/// The Euclidean length.
#[inline(always)]
pub fn length(a: Point) -> f64 {
    dot(a, a).sqrt()
}

/// The distance between two points.
#[inline(always)]
pub fn distance(a: Point, b: Point) -> f64 {
    length(minus(a, b))
}

/// The average of some points.
#[inline]
pub fn centre(points: &[Point]) -> Point {
    let share = 1.0 / points.len() as f64;
    (points.iter()).fold([0.0; 3], |sum, &point| along(sum, share, point))
}

/// The greatest distance between two of the points.
pub fn diameter(points: &[Point]) -> f64 {
    let mut square = 0.0_f64;
    for (i, &a) in points.iter().enumerate() {
        for &b in &points[..i] {
            square = square.max(dot(minus(a, b), minus(a, b)));
        }
    }
    square.sqrt()
}

/// The derivative of a map at a point.
#[derive(Clone, Copy, Debug, Default)]
pub struct Frame {
    /// The gradient of each reference coordinate. All are zero where the map is singular.
    pub gradients: Rows,
    /// The Jacobian determinant.
    pub determinant: f64,
}

impl Frame {
    /// From the images of the first `dimension` reference axes.
    #[inline]
    pub fn new(dimension: usize, mut tangents: Rows) -> Self {
        for (axis, tangent) in tangents.iter_mut().enumerate().skip(dimension) {
            *tangent = from_fn(|i| f64::from(i == axis));
        }
        let cofactors: Rows = from_fn(|i| cross(tangents[(i + 1) % 3], tangents[(i + 2) % 3]));
        let determinant = dot(tangents[0], cofactors[0]);
        let scale = if determinant.is_normal() {
            determinant.recip()
        } else {
            0.0
        };
        let gradients = cofactors.map(|row| row.map(|value| value * scale));
        Self {
            gradients,
            determinant,
        }
    }

    /// The reference displacement that gives this physical one.
    #[inline(always)]
    pub fn pull(&self, displacement: Point) -> Point {
        self.gradients.map(|gradient| dot(gradient, displacement))
    }

    /// The physical gradient of a function with these reference derivatives.
    #[inline(always)]
    pub fn push(&self, derivatives: Point) -> Point {
        (0..3).fold([0.0; 3], |sum, axis| {
            along(sum, derivatives[axis], self.gradients[axis])
        })
    }
}

/// The least and the greatest eigenvalue of the symmetric part of a number, or of a matrix of two or three rows.
#[inline]
pub fn spectrum(matrix: &[f64]) -> (f64, f64) {
    match *matrix {
        [value] => (value, value),
        [a, b, c, d] => {
            let radius = (0.5 * (a - d)).hypot(0.5 * (b + c));
            (0.5 * (a + d) - radius, 0.5 * (a + d) + radius)
        }
        _ => {
            let values = nalgebra::Matrix3::from_row_slice(matrix)
                .symmetric_part()
                .symmetric_eigenvalues();
            (values.min(), values.max())
        }
    }
}
