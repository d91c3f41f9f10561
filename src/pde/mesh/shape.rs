//! The reference cells, and the maps from them.

use super::vector::{self, Frame, Point, Rows, along, centre, cross, minus};

/// The kind of a cell or of a face. Corners are in VTK's order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Shape {
    /// The face of an interval.
    Vertex,
    /// Two corners.
    Interval,
    /// Three corners.
    Triangle,
    /// Four corners, in order round it.
    Quadrilateral,
    /// Four corners.
    Tetrahedron,
    /// Four corners round the bottom, then the four above them.
    Hexahedron,
}

const SIMPLEX: [Point; 4] = [[0., 0., 0.], [1., 0., 0.], [0., 1., 0.], [0., 0., 1.]];
const CUBE: [Point; 8] = [
    [0., 0., 0.],
    [1., 0., 0.],
    [1., 1., 0.],
    [0., 1., 0.],
    [0., 0., 1.],
    [1., 0., 1.],
    [1., 1., 1.],
    [0., 1., 1.],
];

impl Shape {
    /// The shape with this many corners in this many dimensions.
    pub fn with_corners(dimension: usize, count: usize) -> Option<Self> {
        use Shape::*;
        [
            Vertex,
            Interval,
            Triangle,
            Quadrilateral,
            Tetrahedron,
            Hexahedron,
        ]
        .into_iter()
        .find(|shape| shape.dimension() == dimension && shape.corners().len() == count)
    }

    /// The unit box of a dimension.
    pub fn cube(dimension: usize) -> Self {
        [
            Self::Vertex,
            Self::Interval,
            Self::Quadrilateral,
            Self::Hexahedron,
        ][dimension]
    }

    /// What messages call it.
    pub fn name(self) -> &'static str {
        [
            "vertex",
            "interval",
            "triangle",
            "quadrilateral",
            "tetrahedron",
            "hexahedron",
        ][self as usize]
    }

    /// From 0 to 3.
    #[inline]
    pub fn dimension(self) -> usize {
        [0, 1, 2, 2, 3, 3][self as usize]
    }

    /// Whether it is a triangle or a tetrahedron. An interval counts as a box.
    #[inline]
    pub fn is_simplex(self) -> bool {
        matches!(self, Self::Triangle | Self::Tetrahedron)
    }

    /// The corners of the reference cell.
    #[inline]
    pub fn corners(self) -> &'static [Point] {
        if self.is_simplex() {
            &SIMPLEX[..=self.dimension()]
        } else {
            &CUBE[..1 << self.dimension()]
        }
    }

    /// The corners of each side, so ordered that the normal points outwards. A simplex's side `i` is
    /// opposite corner `i`; a box's sides `2a` and `2a + 1` are the ends of axis `a`.
    #[inline]
    pub fn sides(self) -> &'static [&'static [usize]] {
        match self {
            Self::Vertex => &[],
            Self::Interval => &[&[0], &[1]],
            Self::Triangle => &[&[1, 2], &[2, 0], &[0, 1]],
            Self::Quadrilateral => &[&[3, 0], &[1, 2], &[0, 1], &[2, 3]],
            Self::Tetrahedron => &[&[1, 2, 3], &[0, 3, 2], &[0, 1, 3], &[0, 2, 1]],
            Self::Hexahedron => &[
                &[0, 4, 7, 3],
                &[1, 2, 6, 5],
                &[0, 1, 5, 4],
                &[3, 7, 6, 2],
                &[0, 3, 2, 1],
                &[4, 5, 6, 7],
            ],
        }
    }

    /// The shape of its sides.
    pub fn side_shape(self) -> Self {
        match self {
            Self::Tetrahedron => Self::Triangle,
            _ => Self::cube(self.dimension().saturating_sub(1)),
        }
    }

    /// The exchanges of corners that turn a cell inside out.
    pub(super) fn mirror(self) -> &'static [(usize, usize)] {
        match self {
            Self::Vertex => &[],
            Self::Interval => &[(0, 1)],
            Self::Triangle | Self::Tetrahedron => &[(1, 2)],
            Self::Quadrilateral => &[(1, 3)],
            Self::Hexahedron => &[(1, 3), (5, 7)],
        }
    }

    /// How far a reference point is inside a side.
    #[inline]
    pub fn clearance(self, side: usize, point: Point) -> f64 {
        match (self.is_simplex(), side) {
            (true, 0) => 1.0 - point[0] - point[1] - point[2],
            (true, _) => point[side - 1],
            (false, _) if side.is_multiple_of(2) => point[side / 2],
            (false, _) => 1.0 - point[side / 2],
        }
    }

    /// How far a reference point is inside the cell: negative outside.
    #[inline]
    pub fn depth(self, point: Point) -> f64 {
        (0..self.sides().len()).fold(1.0, |least, side| self.clearance(side, point).min(least))
    }
}

/// A cell or a face with straight edges: the multilinear image of its reference cell.
#[derive(Clone, Copy, Debug)]
pub struct Polytope {
    /// Its kind.
    pub shape: Shape,
    corners: [Point; 8],
}

impl Polytope {
    /// With the given position for each corner.
    #[inline]
    pub fn new(shape: Shape, corner: impl Fn(usize) -> Point) -> Self {
        let mut corners = [[0.0; 3]; 8];
        for (i, slot) in corners[..shape.corners().len()].iter_mut().enumerate() {
            *slot = corner(i);
        }
        Self { shape, corners }
    }

    /// The reference cell itself.
    pub fn reference(shape: Shape) -> Self {
        Self::new(shape, |i| shape.corners()[i])
    }

    /// The corners' positions.
    #[inline]
    pub fn corners(&self) -> &[Point] {
        &self.corners[..self.shape.corners().len()]
    }

    /// The average of the corners.
    pub fn centre(&self) -> Point {
        centre(self.corners())
    }

    /// The greatest distance between two corners.
    pub fn diameter(&self) -> f64 {
        vector::diameter(self.corners())
    }

    /// One side.
    pub fn side(&self, side: usize) -> Self {
        Self::new(self.shape.side_shape(), |i| {
            self.corners[self.shape.sides()[side][i]]
        })
    }

    /// The image of a reference point, and the derivative along each reference axis.
    #[inline]
    pub fn map(&self, point: Point) -> (Point, Rows) {
        let (dimension, origin) = (self.shape.dimension(), self.corners[0]);
        let (mut offset, mut tangents) = ([0.0; 3], [[0.0; 3]; 3]);
        if self.shape.is_simplex() || dimension < 2 {
            for axis in 0..dimension {
                tangents[axis] = minus(self.corners[axis + 1], origin);
                offset = along(offset, point[axis], tangents[axis]);
            }
        } else {
            for (&corner, ends) in self.corners().iter().zip(CUBE).skip(1) {
                let arm = minus(corner, origin);
                let factors: Point = std::array::from_fn(|axis| {
                    if ends[axis] > 0.0 {
                        point[axis]
                    } else {
                        1.0 - point[axis]
                    }
                });
                offset = along(offset, factors.iter().product(), arm);
                for axis in 0..dimension {
                    let slope = (2.0 * ends[axis] - 1.0)
                        * factors[(axis + 1) % 3]
                        * factors[(axis + 2) % 3];
                    tangents[axis] = along(tangents[axis], slope, arm);
                }
            }
        }
        (along(origin, 1.0, offset), tangents)
    }

    /// The derivative of the map at a reference point.
    #[inline]
    pub fn frame(&self, point: Point) -> Frame {
        Frame::new(self.shape.dimension(), self.map(point).1)
    }

    /// Whether the map is affine, to rounding.
    pub fn is_affine(&self) -> bool {
        if self.shape.is_simplex() {
            return true;
        }
        let (origin, tangents) = self.map([0.0; 3]);
        let noise = 8.0 * f64::EPSILON * (vector::length(origin) + self.diameter());
        self.corners().iter().zip(CUBE).all(|(&corner, ends)| {
            let image = (0..3).fold(origin, |sum, axis| along(sum, ends[axis], tangents[axis]));
            vector::distance(image, corner) <= noise
        })
    }

    /// The reference point that maps to `target`. Far outside a curved cell there may be none.
    #[inline]
    pub fn invert(&self, target: Point) -> Option<Point> {
        if self.shape.is_simplex() || self.shape.dimension() < 2 {
            return Some(self.frame([0.0; 3]).pull(minus(target, self.corners[0])));
        }
        // From the first corner, so that the residual is not lost in large coordinates.
        let local = Self::new(self.shape, |i| minus(self.corners[i], self.corners[0]));
        let target = minus(target, self.corners[0]);
        let mut point = centre(self.shape.corners());
        for _ in 0..30 {
            let (image, tangents) = local.map(point);
            let frame = Frame::new(self.shape.dimension(), tangents);
            let step = frame.pull(minus(target, image));
            point = along(point, 1.0, step);
            if frame.determinant <= 0.0 || vector::length(point) > 1e3 {
                break;
            } else if vector::length(step) < 1e-9 {
                return Some(point);
            }
        }
        None
    }

    /// For a face: the image of a reference point, and the normal there times the element of area.
    /// The normal of a vertex points along the axis.
    #[inline]
    pub fn surface(&self, point: Point) -> (Point, Point) {
        let (image, [first, second, _]) = self.map(point);
        let normal = match self.shape.dimension() {
            0 => [1.0, 0.0, 0.0],
            1 => [first[1], -first[0], 0.0],
            _ => cross(first, second),
        };
        (image, normal)
    }

    /// For a face: the integral of its normal.
    pub fn vector_area(&self) -> Point {
        let share = if self.shape.is_simplex() { 0.5 } else { 1.0 };
        self.surface(centre(self.shape.corners()))
            .1
            .map(|value| share * value)
    }

    /// A normal that points out of a side, as long as the side is large.
    pub fn outward(&self, side: usize) -> Point {
        match (self.shape, side) {
            (Shape::Interval, 0) => [-1.0, 0.0, 0.0],
            _ => self.side(side).vector_area(),
        }
    }
}
