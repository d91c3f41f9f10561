//! Points of the plane, and functions at a point with their first two derivatives.

use std::ops::{Add, Mul, Neg, Sub};

/// A point or a vector.
pub type Point = [f64; 2];

#[inline]
pub fn difference(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1]]
}

/// `start + factor * direction`.
#[inline]
pub fn along(start: Point, factor: f64, direction: Point) -> Point {
    [
        start[0] + factor * direction[0],
        start[1] + factor * direction[1],
    ]
}

#[inline]
pub fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

/// Positive if `b` points to the left of `a`.
#[inline]
pub fn cross(a: Point, b: Point) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

#[inline]
pub fn length(a: Point) -> f64 {
    dot(a, a).sqrt()
}

#[inline]
pub fn unit(a: Point) -> Point {
    along([0.0; 2], 1.0 / length(a), a)
}

/// A quarter turn anticlockwise.
#[inline]
pub fn left_of(a: Point) -> Point {
    [-a[1], a[0]]
}

/// A rectangle with its sides along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rectangle {
    pub lower: Point,
    pub upper: Point,
}

impl Rectangle {
    pub const EMPTY: Self = Self {
        lower: [f64::INFINITY; 2],
        upper: [f64::NEG_INFINITY; 2],
    };
    pub const PLANE: Self = Self {
        lower: Self::EMPTY.upper,
        upper: Self::EMPTY.lower,
    };

    pub fn around(points: impl IntoIterator<Item = Point>) -> Self {
        points.into_iter().fold(Self::EMPTY, |all, point| {
            all.joined(Self {
                lower: point,
                upper: point,
            })
        })
    }

    pub fn joined(self, other: Self) -> Self {
        Self {
            lower: [0, 1].map(|a| self.lower[a].min(other.lower[a])),
            upper: [0, 1].map(|a| self.upper[a].max(other.upper[a])),
        }
    }

    pub fn common(self, other: Self) -> Self {
        let common = Self {
            lower: [0, 1].map(|a| self.lower[a].max(other.lower[a])),
            upper: [0, 1].map(|a| self.upper[a].min(other.upper[a])),
        };
        if common.is_empty() {
            Self::EMPTY
        } else {
            common
        }
    }

    pub fn is_empty(self) -> bool {
        self.lower[0] > self.upper[0] || self.lower[1] > self.upper[1]
    }

    pub fn widened(self, margin: f64) -> Self {
        Self {
            lower: self.lower.map(|x| x - margin),
            upper: self.upper.map(|x| x + margin),
        }
    }

    pub fn centre(self) -> Point {
        [0, 1].map(|a| 0.5 * (self.lower[a] + self.upper[a]))
    }

    pub fn diagonal(self) -> f64 {
        length(difference(self.upper, self.lower))
    }

    /// Zero inside.
    pub fn distance(self, point: Point) -> f64 {
        length([0, 1].map(|a| {
            (self.lower[a] - point[a])
                .max(point[a] - self.upper[a])
                .max(0.0)
        }))
    }

    /// The point at these shares of the sides, which is exact at the corners.
    pub fn at(self, shares: Point) -> Point {
        [0, 1].map(|a| (1.0 - shares[a]) * self.lower[a] + shares[a] * self.upper[a])
    }
}

/// The value and the derivatives by `x`, `y`, `xx`, `xy` and `yy`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Jet(pub [f64; 6]);

impl Jet {
    pub const ONE: Self = Self::constant(1.0);

    #[inline]
    pub const fn constant(value: f64) -> Self {
        Self::affine(value, [0.0; 2])
    }

    #[inline]
    pub const fn affine(value: f64, [x, y]: Point) -> Self {
        Self([value, x, y, 0.0, 0.0, 0.0])
    }

    #[inline]
    pub fn value(self) -> f64 {
        self.0[0]
    }

    #[inline]
    pub fn gradient(self) -> Point {
        [self.0[1], self.0[2]]
    }

    #[inline]
    pub fn laplacian(self) -> f64 {
        self.0[3] + self.0[5]
    }

    /// A function of this one, given its value and two derivatives here.
    #[inline]
    pub fn composed(self, [value, slope, bend]: [f64; 3]) -> Self {
        let [_, x, y, xx, xy, yy] = self.0;
        Self([
            value,
            slope * x,
            slope * y,
            slope * xx + bend * x * x,
            slope * xy + bend * x * y,
            slope * yy + bend * y * y,
        ])
    }

    /// At zero, where there are no derivatives, they are taken to vanish.
    #[inline]
    pub fn sqrt(self) -> Self {
        match self.value().sqrt() {
            root if root > 1e-100 => {
                self.composed([root, 0.5 / root, -0.25 / (root * self.value())])
            }
            _ => Self::default(),
        }
    }

    /// The quotient, or zero if the divisor vanishes.
    #[inline]
    pub fn over(self, divisor: Self) -> Self {
        match 1.0 / divisor.value() {
            r if r.abs() < 1e100 => self * divisor.composed([r, -r * r, 2.0 * r * r * r]),
            _ => Self::default(),
        }
    }

    #[inline]
    pub fn power(self, exponent: usize) -> Self {
        (0..exponent).fold(Self::ONE, |product, _| product * self)
    }

    /// The power where this is positive, and zero elsewhere.
    #[inline]
    pub fn truncated_power(self, exponent: usize) -> Self {
        if self.value() > 0.0 {
            self.power(exponent)
        } else {
            Self::default()
        }
    }
}

impl Add for Jet {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] + other.0[i]))
    }
}

impl Sub for Jet {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Neg for Jet {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        self * -1.0
    }
}

impl Mul<f64> for Jet {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self(std::array::from_fn(|i| self.0[i] * factor))
    }
}

impl Mul for Jet {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        let ([f, fx, fy, fxx, fxy, fyy], [g, gx, gy, gxx, gxy, gyy]) = (self.0, other.0);
        Self([
            f * g,
            fx * g + f * gx,
            fy * g + f * gy,
            fxx * g + 2.0 * fx * gx + f * gxx,
            fxy * g + fx * gy + fy * gx + f * gxy,
            fyy * g + 2.0 * fy * gy + f * gyy,
        ])
    }
}
