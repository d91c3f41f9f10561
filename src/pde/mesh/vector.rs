//! Points and directions. Coordinates beyond a mesh's dimension are zero.

/// A point or a direction.
pub type Point = [f64; 3];

/// A matrix, by rows.
pub type Rows = [Point; 3];

/// The point with these first coordinates.
#[inline(always)]
pub fn padded(coordinates: &[f64]) -> Point {
    match *coordinates {
        [] => [0.0; 3],
        [x] => [x, 0.0, 0.0],
        [x, y] => [x, y, 0.0],
        [x, y, z, ..] => [x, y, z],
    }
}

/// `a - b`.
#[inline(always)]
pub fn minus(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

/// `a + factor * b`.
#[inline(always)]
pub fn along(a: Point, factor: f64, b: Point) -> Point {
    [
        a[0] + factor * b[0],
        a[1] + factor * b[1],
        a[2] + factor * b[2],
    ]
}

/// `factor * a`.
#[inline(always)]
pub fn times(factor: f64, a: Point) -> Point {
    [factor * a[0], factor * a[1], factor * a[2]]
}

/// The scalar product.
#[inline(always)]
pub fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// The vector product.
#[inline(always)]
pub fn cross(a: Point, b: Point) -> Point {
    [
        a[1] * b[2] - a[2] * b[1],
        a[2] * b[0] - a[0] * b[2],
        a[0] * b[1] - a[1] * b[0],
    ]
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
    #[inline(always)]
    pub fn new(dimension: usize, [x, y, z]: Rows) -> Self {
        let y = if dimension < 2 { [0.0, 1.0, 0.0] } else { y };
        let z = if dimension < 3 { [0.0, 0.0, 1.0] } else { z };
        let determinant = dot(x, cross(y, z));
        let scale = if determinant.is_normal() {
            determinant.recip()
        } else {
            0.0
        };
        let gradients = [
            times(scale, cross(y, z)),
            times(scale, cross(z, x)),
            times(scale, cross(x, y)),
        ];
        Self {
            gradients,
            determinant,
        }
    }

    /// The reference displacement that gives this physical one.
    #[inline(always)]
    pub fn pull(&self, displacement: Point) -> Point {
        let [x, y, z] = self.gradients;
        [
            dot(x, displacement),
            dot(y, displacement),
            dot(z, displacement),
        ]
    }

    /// The physical gradient of a function with these reference derivatives.
    #[inline(always)]
    pub fn push(&self, derivatives: Point) -> Point {
        let [x, y, z] = self.gradients;
        along(
            along(times(derivatives[0], x), derivatives[1], y),
            derivatives[2],
            z,
        )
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
