//! The curves that may bound a domain, as level sets over the plane of the grid.

use std::sync::Arc;

use super::roots::{Sample, zero_between};
use crate::error::invalid;
use crate::pde::web::jet::{Jet, Point, Rectangle, difference, dot, length};
use crate::pde::web::shape::{Ellipse, Line, Node, Outline, Piece, Segment, Shape, sample_jets};
use crate::pde::{Batch, Coefficient};
use crate::{Result, memory};

/// A point of the grid's plane, and what the map makes of it.
#[derive(Clone, Copy, Default)]
pub struct Place {
    pub parameter: Point,
    pub point: Point,
    /// The gradients of the physical coordinates.
    pub jacobian: [Point; 2],
}

pub enum Curve {
    Line(Line),
    Edge(Segment),
    Ellipse(Ellipse),
    Piece(Arc<Outline>, usize),
    Function(Coefficient),
    /// A side of the box, in the grid's own coordinates.
    Side(Line),
}

impl Curve {
    fn piece(&self) -> Option<&Piece> {
        match self {
            Self::Piece(outline, index) => Some(&outline.pieces[*index]),
            _ => None,
        }
    }

    /// False only if it stays outside the disc around `rectangle`, which is physical.
    pub fn may_meet(&self, rectangle: Rectangle) -> bool {
        let (centre, radius) = (rectangle.centre(), 0.5 * rectangle.diagonal());
        match self {
            Self::Line(line) => line.jet(centre).value().abs() <= radius,
            Self::Edge(segment) => segment.distance(centre) <= radius,
            Self::Ellipse(ellipse) => ellipse.least_distance(centre) <= radius,
            _ => self.piece().is_none_or(|piece| {
                !piece.bounds.common(rectangle).is_empty() && piece.distance(centre) <= radius
            }),
        }
    }

    /// The lines that cut it off from the rest of its level set.
    pub fn ends(&self) -> Option<[Line; 2]> {
        match self {
            Self::Edge(segment) => Some(segment.ends()),
            _ => self.piece().map(Piece::ends),
        }
    }

    /// Whether a point of the level set is on the curve.
    pub fn has(&self, point: Point) -> bool {
        match self {
            Self::Edge(segment) => segment
                .ends()
                .iter()
                .all(|end| end.jet(point).value() > 0.0),
            _ => self.piece().is_none_or(|piece| piece.has(point)),
        }
    }

    /// The level function, with its gradient in the grid's coordinates.
    #[inline(always)]
    pub fn level(&self, place: &Place) -> Result<(f64, Point)> {
        let jet = match self {
            Self::Side(line) => return Ok((line.jet(place.parameter).value(), line.normal)),
            Self::Line(line) => line.jet(place.point),
            Self::Edge(segment) => segment.line().jet(place.point),
            Self::Ellipse(ellipse) => ellipse.jet(place.point),
            Self::Piece(outline, index) => outline.pieces[*index].level(place.point),
            Self::Function(function) => jet_of(function, place.point)?,
        };
        Ok((jet.value(), place.pulled_back(jet.gradient())))
    }
}

fn jet_of(function: &Coefficient, point: Point) -> Result<Jet> {
    let mut jet = [Jet::default()];
    sample_jets("the shape's function", function, &[point], &mut jet).map(|()| jet[0])
}

impl Place {
    #[inline(always)]
    pub fn unmapped(point: Point) -> Self {
        Self {
            parameter: point,
            point,
            jacobian: [[1.0, 0.0], [0.0, 1.0]],
        }
    }

    pub fn determinant(&self) -> f64 {
        crate::pde::web::jet::cross(self.jacobian[0], self.jacobian[1])
    }

    /// A physical gradient in the grid's coordinates.
    #[inline(always)]
    pub fn pulled_back(&self, gradient: Point) -> Point {
        [0, 1].map(|a| gradient[0] * self.jacobian[0][a] + gradient[1] * self.jacobian[1][a])
    }

    /// A gradient in the grid's coordinates as a physical one.
    #[inline]
    pub fn pushed_forward(&self, [u, v]: Point) -> Point {
        let ([[a, b], [c, d]], scale) = (self.jacobian, 1.0 / self.determinant());
        [(d * u - c * v) * scale, (a * v - b * u) * scale]
    }
}

/// A domain as the grid sees it.
pub struct Boundary {
    pub shape: Shape,
    /// The box, beyond which there is nothing.
    pub frame: Rectangle,
    pub map: Option<Coefficient>,
    /// With their tags. The four sides come last.
    pub curves: Vec<(Curve, usize)>,
    /// Lengths below this are rounding.
    pub tolerance: f64,
}

/// The point with the coordinate `height` on `axis`, and `base` on the other.
#[inline]
pub fn point_at(axis: usize, base: f64, height: f64) -> Point {
    if axis == 0 {
        [height, base]
    } else {
        [base, height]
    }
}

impl Boundary {
    pub fn new(shape: Shape, frame: Rectangle, map: Option<Coefficient>) -> Self {
        let mut curves = Vec::new();
        shape.for_each_primitive(&mut |node| match node {
            Node::Line(line, tag) => curves.push((Curve::Line(*line), *tag)),
            Node::Ellipse(ellipse, tag) => curves.push((Curve::Ellipse(*ellipse), *tag)),
            Node::Function(function, tag) => curves.push((Curve::Function(function.clone()), *tag)),
            Node::Polygon(polygon) => curves.extend(
                polygon
                    .edges
                    .iter()
                    .map(|&(edge, tag)| (Curve::Edge(edge), tag)),
            ),
            Node::Outline(outline, tag) => curves.extend(
                (0..outline.pieces.len()).map(|i| (Curve::Piece(outline.clone(), i), *tag)),
            ),
            _ => {}
        });
        for tag in 0..4 {
            let (origin, sign) = if tag % 2 == 0 {
                (frame.lower, 1.0)
            } else {
                (frame.upper, -1.0)
            };
            curves.push((
                Curve::Side(Line {
                    origin,
                    normal: point_at(tag / 2, 0.0, sign),
                }),
                tag,
            ));
        }
        let scale = frame
            .lower
            .iter()
            .chain(&frame.upper)
            .fold(0.0, |most, x| x.abs().max(most));
        Self {
            shape,
            frame,
            map,
            curves,
            tolerance: 4e-14 * scale,
        }
    }

    /// The sides of the box, in the order of their tags.
    pub fn sides(&self) -> std::ops::Range<usize> {
        self.curves.len() - 4..self.curves.len()
    }

    /// Fills in places whose parameters are set.
    pub fn complete(&self, places: &mut [Place]) -> Result<()> {
        let Some(map) = &self.map else {
            places
                .iter_mut()
                .for_each(|place| *place = Place::unmapped(place.parameter));
            return Ok(());
        };
        let (parameters, mut values) = (
            Vec::from_iter(places.iter().flat_map(|place| place.parameter)),
            Vec::new(),
        );
        map.sample("the map", &Batch::new(2, &parameters), &mut values)?;
        // Beyond this, the squares of lengths and areas overflow, and no box can be told from the boundary.
        const GREATEST: f64 = 1e70;
        if let Some(i) = values.iter().position(|value| value.abs() > GREATEST) {
            invalid!(
                "the map or a derivative of it at {:?} is above {GREATEST:?}",
                places[i / 6].parameter
            );
        }
        for (place, &[x, y, a, b, c, d]) in places.iter_mut().zip(values.as_chunks().0) {
            (place.point, place.jacobian) = ([x, y], [[a, b], [c, d]]);
        }
        Ok(())
    }

    #[inline]
    pub fn place(&self, parameter: Point) -> Result<Place> {
        let mut place = [Place::unmapped(parameter)];
        if self.map.is_some() {
            self.complete(&mut place)?;
        }
        Ok(place[0])
    }

    /// Looks for a jump along `count` lines of each axis. Cutting the cells along one would take very long.
    pub fn check_map_is_continuous(&self, count: usize) -> Result<()> {
        let share = |k: f64| k / count as f64;
        for (axis, line) in (0..2 * count).map(|i| (i / count, share((i % count) as f64 + 0.5))) {
            let parameter = |k: usize| self.frame.at(point_at(axis, line, share(k as f64)));
            let mut places =
                memory::collected((0..count + 1).map(|k| Place::unmapped(parameter(k))))?;
            self.complete(&mut places)?;
            for pair in places.windows(2) {
                self.check_step(axis, [pair[0], pair[1]])?;
            }
        }
        Ok(())
    }

    /// Halves a step of the map for as long as it is longer than the derivatives at its ends explain.
    fn check_step(&self, axis: usize, [mut a, mut b]: [Place; 2]) -> Result<()> {
        let distance = |a: &Place, b: &Place| length(difference(a.point, b.point));
        let speed = |place: &Place| length(place.jacobian.map(|row| row[axis]));
        for _ in 0..20 {
            let explained = speed(&a).max(speed(&b)) * (b.parameter[axis] - a.parameter[axis]);
            if distance(&a, &b) <= 4.0 * explained + 1e-13 * length(a.point) {
                return Ok(());
            }
            let middle = self.place([0, 1].map(|i| 0.5 * (a.parameter[i] + b.parameter[i])))?;
            if distance(&a, &middle) > distance(&middle, &b) {
                b = middle;
            } else {
                a = middle;
            }
        }
        invalid!(
            "the map jumps at {:?}, or its derivatives there are too small",
            a.parameter
        )
    }

    /// The parameter of a physical point, by Newton's method from `start`, if it is in the box.
    pub fn parameter_of(&self, point: Point, mut start: Point) -> Result<Option<Point>> {
        for _ in 0..40 {
            let place = self.place(start)?;
            let miss = difference(point, place.point);
            let step = [[1.0, 0.0], [0.0, 1.0]].map(|axis| dot(place.pushed_forward(axis), miss));
            if !length(step).is_finite() {
                invalid!("the map is singular at {start:?}");
            }
            start = [0, 1]
                .map(|a| (start[a] + step[a]).clamp(self.frame.lower[a], self.frame.upper[a]));
            if length(step) <= 1e-11 * self.frame.diagonal() + self.tolerance {
                return Ok(Some(start));
            }
        }
        Ok(None)
    }

    /// Whether a point of the grid's plane is in the open domain.
    pub fn contains(&self, parameter: Point) -> Result<bool> {
        Ok(self.frame.distance(parameter) == 0.0
            && self.shape.contains(self.place(parameter)?.point)?)
    }

    /// A level function with its slope in some direction.
    #[inline(always)]
    pub fn sample(&self, (value, gradient): (f64, Point), direction: Point) -> Sample {
        Sample {
            value,
            slope: dot(gradient, direction),
            noise: self.tolerance * length(gradient),
        }
    }

    /// A curve's level function at a point, with its slope along `axis`.
    #[inline(always)]
    pub fn sample_along(&self, curve: usize, axis: usize, parameter: Point) -> Result<Sample> {
        Ok(self.sample(
            self.curves[curve].0.level(&self.place(parameter)?)?,
            point_at(axis, 0.0, 1.0),
        ))
    }

    /// Where a curve crosses a line along `axis` within `range`, or the nearer end if rounding has it miss.
    pub fn height(&self, curve: usize, axis: usize, base: f64, range: [f64; 2]) -> Result<f64> {
        let level = |height| self.sample_along(curve, axis, point_at(axis, base, height));
        let (low, high) = (level(range[0])?.value, level(range[1])?.value);
        if low == 0.0 || high == 0.0 || (low < 0.0) == (high < 0.0) {
            return Ok(range[usize::from(high.abs() < low.abs())]);
        }
        zero_between(&level, (range[0], low), (range[1], high))
    }
}
