//! The weight of a boundary with many edges.
//!
//! It is the reciprocal of the integral of `1 / distance²` along the boundary. On a disc that is a quadratic, so the
//! weight gets no rougher as a polygon gains edges, as sums and products of the edges' distances do.

use std::f64::consts::TAU;

use super::primitives::{Line, Segment};
use crate::pde::web::jet::{Jet, Point, left_of};

/// A part of a line.
pub struct Stretch {
    /// Its normal has length 1.
    pub line: Line,
    /// The distances of its ends from the line's origin, with the inside on the left.
    pub range: [f64; 2],
}

/// The angle whose tangent is `ratio`, on the branch where it has this value.
fn arctangent(ratio: Jet, value: f64) -> Jet {
    let slope = 1.0 / (1.0 + ratio.value().powi(2));
    ratio.composed([value, slope, -2.0 * ratio.value() * slope * slope])
}

impl Stretch {
    pub fn of(segment: &Segment) -> Self {
        Self {
            line: segment.line(),
            range: [0.0, segment.length],
        }
    }

    /// The reciprocal of its share of the integral: the height above it, over the angle that it subtends.
    pub fn jet(&self, point: Point) -> Jet {
        let foot = Line {
            normal: left_of(self.line.normal).map(|x| -x),
            ..self.line
        }
        .jet(point);
        let [before, after] = self.range.map(|end| foot - Jet::constant(end));
        let (sine, length) = (self.line.jet(point), self.range[1] - self.range[0]);
        // Both have the same positive factor.
        let cosine = (sine * sine + before * after) * (1.0 / length);
        let (y, x) = (sine.value(), cosine.value());
        if y.abs().max(x.abs()) <= 1e-100 * length {
            return Jet::default();
        }
        if y.abs() < 0.01 * x {
            // In line with it, the height and the angle vanish together.
            let square = sine.over(cosine).power(2);
            let series = [44.0 / 945.0, -4.0 / 45.0, 1.0 / 3.0, 1.0].map(Jet::constant);
            return cosine
                * (series.into_iter()).fold(Jet::default(), |sum, term| sum * square + term);
        }
        // Points that rounding puts just outside get the derivatives of the inside.
        let is_just_outside = y.is_sign_negative() && y > 1e-9 * x;
        let angle = y.atan2(x) + if is_just_outside { TAU } else { 0.0 };
        sine.over(match y.abs() < x.abs() {
            true => arctangent(sine.over(cosine), angle),
            false => arctangent(-cosine.over(sine), angle),
        })
    }
}
