//! Lines, segments and ellipses as functions.

use crate::Result;
use crate::error::{check_finite, invalid};
use crate::pde::web::jet::{Jet, Point, Rectangle, along, difference, dot, left_of, length, unit};

/// Squares of lengths between these neither overflow nor vanish.
const LENGTHS: std::ops::RangeInclusive<f64> = 1e-30..=1e30;

pub fn check_length(name: &str, value: f64) -> Result<()> {
    crate::error::check_finite_scalar(name, value)?;
    if !LENGTHS.contains(&value) {
        invalid!("{name} = {value:?} is not a positive length in {LENGTHS:?}");
    }
    Ok(())
}

/// An affine function.
#[derive(Clone, Copy, Debug)]
pub struct Line {
    pub origin: Point,
    pub normal: Point,
}

impl Line {
    #[inline]
    pub fn jet(&self, point: Point) -> Jet {
        Jet::affine(
            dot(difference(point, self.origin), self.normal),
            self.normal,
        )
    }

    pub fn scaled(self, factor: f64) -> Self {
        Self {
            normal: self.normal.map(|x| x * factor),
            ..self
        }
    }
}

/// A directed segment, whose inside is on its left.
#[derive(Clone, Copy, Debug)]
pub struct Segment {
    pub start: Point,
    pub end: Point,
    pub tangent: Point,
    pub length: f64,
}

impl Segment {
    pub fn new(start: Point, end: Point) -> Self {
        let chord = difference(end, start);
        Self {
            start,
            end,
            tangent: unit(chord),
            length: length(chord),
        }
    }

    pub fn reversed(self) -> Self {
        Self::new(self.end, self.start)
    }

    /// The distance from its line, positive inside.
    #[inline]
    pub fn line(&self) -> Line {
        Line {
            origin: self.start,
            normal: left_of(self.tangent),
        }
    }

    /// The distances along it from its start, and back from its end.
    #[inline]
    pub fn ends(&self) -> [Line; 2] {
        [(self.start, 1.0), (self.end, -1.0)].map(|(origin, sign)| {
            Line {
                origin,
                normal: self.tangent,
            }
            .scaled(sign)
        })
    }

    pub fn at(&self, distance: f64) -> Point {
        along(self.start, distance, self.tangent)
    }

    pub fn distance(&self, point: Point) -> f64 {
        let foot = self.ends()[0].jet(point).value().clamp(0.0, self.length);
        length(difference(point, self.at(foot)))
    }

    /// A function that vanishes on the segment alone, like the distance, and is smooth but for the ends: Rvachev's
    /// trimming of the line by the disc on the segment.
    pub fn trimmed(&self, point: Point) -> Jet {
        let (height, [from_start, from_end]) = (
            self.line().jet(point),
            self.ends().map(|end| end.jet(point)),
        );
        let square = height * height * (1.0 / self.length);
        let disc = from_start * from_end * (1.0 / self.length) - square;
        let root = (disc * disc + square * square).sqrt();
        if disc.value() <= 0.0 {
            let beyond = (root - disc) * 0.5;
            return (height * height + beyond * beyond).sqrt();
        }
        // This form keeps its one-sided derivatives on the segment itself.
        let ratio = (square * height * (0.5 / self.length)).over(root + disc);
        let sign = if height.value() < -1e-12 * self.length {
            -1.0
        } else {
            1.0
        };
        height * (Jet::ONE + ratio * ratio).sqrt() * sign
    }
}

/// `peak * (1 - u² - v²)`, where `u` and `v` run to 1 along the half axes.
#[derive(Clone, Copy, Debug)]
pub struct Ellipse {
    pub centre: Point,
    pub radii: Point,
    pub direction: Point,
    pub peak: f64,
    inverse_axes: [Point; 2],
}

impl Ellipse {
    pub fn new(centre: Point, radii: Point, angle: f64, peak: f64) -> Result<Self> {
        check_finite("centre", &centre)?;
        crate::error::check_finite_scalar("angle", angle)?;
        radii
            .iter()
            .try_for_each(|&radius| check_length("radius", radius))?;
        let direction = [angle.cos(), angle.sin()];
        let inverse_axes = [
            direction.map(|x| x / radii[0]),
            left_of(direction).map(|x| x / radii[1]),
        ];
        Ok(Self {
            centre,
            radii,
            direction,
            peak,
            inverse_axes,
        })
    }

    /// With the value 1 at the centre.
    pub fn normalised(self) -> Self {
        Self { peak: 1.0, ..self }
    }

    /// `u` and `v`.
    #[inline]
    pub fn coordinates(&self, point: Point) -> [Jet; 2] {
        self.inverse_axes.map(|normal| {
            Line {
                origin: self.centre,
                normal,
            }
            .jet(point)
        })
    }

    #[inline]
    pub fn jet(&self, point: Point) -> Jet {
        let ([a, b], offset, k) = (
            self.inverse_axes,
            difference(point, self.centre),
            -2.0 * self.peak,
        );
        let (u, v) = (dot(a, offset), dot(b, offset));
        Jet([
            self.peak * (1.0 - u * u - v * v),
            k * (u * a[0] + v * b[0]),
            k * (u * a[1] + v * b[1]),
            k * (a[0] * a[0] + b[0] * b[0]),
            k * (a[0] * a[1] + b[0] * b[1]),
            k * (a[1] * a[1] + b[1] * b[1]),
        ])
    }

    /// The point of a parameter, and the velocity there, anticlockwise.
    pub fn trace(&self, angle: f64) -> (Point, Point) {
        let (sine, cosine) = angle.sin_cos();
        let combined = |start, u: f64, v: f64| {
            along(
                along(start, u * self.radii[0], self.direction),
                v * self.radii[1],
                left_of(self.direction),
            )
        };
        (
            combined(self.centre, cosine, sine),
            combined([0.0; 2], -sine, cosine),
        )
    }

    pub fn bounds(&self) -> Rectangle {
        let reach = [0, 1].map(|a| {
            (self.radii[0] * self.direction[a]).hypot(self.radii[1] * self.direction[1 - a])
        });
        Rectangle::around([-1.0, 1.0].map(|sign| along(self.centre, sign, reach)))
    }

    /// At most the distance from the curve.
    pub fn least_distance(&self, point: Point) -> f64 {
        let radius = length(self.coordinates(point).map(Jet::value));
        (radius - 1.0).abs() * self.radii[0].min(self.radii[1])
    }
}

/// The part of each line that bounds the region where all are positive, as distances along it from its origin.
pub fn clipped(lines: &[Line]) -> impl Iterator<Item = (usize, Point, [f64; 2])> {
    lines.iter().enumerate().filter_map(|(index, line)| {
        let (tangent, mut range) = (
            left_of(unit(line.normal)).map(|x| -x),
            [f64::NEG_INFINITY, f64::INFINITY],
        );
        for (other_index, other) in lines
            .iter()
            .enumerate()
            .filter(|&(other, _)| other != index)
        {
            let (value, slope) = (other.jet(line.origin).value(), dot(other.normal, tangent));
            if slope.abs() <= 1e-14 * length(other.normal) {
                if value < 0.0 || (value == 0.0 && other_index < index) {
                    return None;
                }
            } else if slope > 0.0 {
                range[0] = range[0].max(-value / slope);
            } else {
                range[1] = range[1].min(-value / slope);
            }
        }
        (range[0] < range[1]).then_some((index, tangent, range))
    })
}
