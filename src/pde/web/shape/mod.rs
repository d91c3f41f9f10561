//! Functions of the plane that are positive on a region. One serves as a domain, by its sign, or as a weight.

mod bezier;
mod polygon;
mod primitives;
mod stretch;
mod weight;

use std::sync::Arc;

pub use bezier::{Outline, Piece};
pub use polygon::Polygon;
pub use primitives::{Ellipse, Line, Segment, check_length};
use stretch::Stretch;
pub use weight::Part;

use super::jet::{Jet, Point, Rectangle, along};
use crate::error::{check_finite, check_finite_scalar, invalid};
use crate::pde::{Batch, Coefficient};
use crate::{Result, memory};

/// The points that go through an expression together.
pub const CHUNK: usize = 16;
/// Deeper expressions would not fit a small stack.
const MAX_DEPTH: usize = 48;
/// An expression that uses its parts twice can be exponentially large.
const MAX_NODES: usize = 100_000;

/// How two functions `f` and `g` make one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operation {
    /// `f + g - sqrt(f² + g²)`.
    Intersection,
    /// `f + g + sqrt(f² + g²)`.
    Union,
    /// `f g`, which is smooth. As a domain it is the intersection.
    Product,
    /// `f g / (f + g)`, for functions that are not negative. As a domain it is the intersection.
    #[doc(hidden)]
    Parallel,
}

impl Operation {
    #[inline]
    fn apply(self, f: Jet, g: Jet) -> Jet {
        match self {
            Self::Intersection => f + g - (f * f + g * g).sqrt(),
            Self::Union => f + g + (f * f + g * g).sqrt(),
            Self::Product => f * g,
            Self::Parallel => (f * g).over(f + g),
        }
    }
}

/// The last field of a primitive is the tag of its boundary.
pub(super) enum Node {
    Constant(f64),
    Line(Line, usize),
    Ellipse(Ellipse, usize),
    Polygon(Polygon),
    Outline(Arc<Outline>, usize),
    Function(Coefficient, usize),
    /// Only in weights.
    Trimmed(Segment),
    /// Only in weights.
    Stretch(Stretch),
    Complement(Shape),
    Combination(Operation, Vec<Shape>),
}

/// A function of the plane, whose zeros carry tags. It never changes, and clones share it.
#[derive(Clone)]
pub struct Shape {
    pub(super) node: Arc<Node>,
    depth: usize,
    size: usize,
}

impl Shape {
    pub(super) fn of(node: Node) -> Self {
        let operands = node.operands();
        Self {
            depth: 1 + operands
                .iter()
                .map(|operand| operand.depth)
                .max()
                .unwrap_or(0),
            size: 1 + operands.iter().map(|operand| operand.size).sum::<usize>(),
            node: Arc::new(node),
        }
    }

    fn checked(self) -> Result<Self> {
        if self.depth > MAX_DEPTH || self.size > MAX_NODES {
            invalid!(
                "the expression is nested more than {MAX_DEPTH} deep, or has more than {MAX_NODES} parts"
            );
        }
        Ok(self)
    }

    /// The same value everywhere.
    pub fn constant(value: f64) -> Result<Self> {
        check_finite_scalar("value", value).map(|()| Self::of(Node::Constant(value)))
    }

    /// The distance from the line through two points, positive on the left of the way from `start` to `end`.
    pub fn half_plane(start: Point, end: Point, tag: usize) -> Result<Self> {
        check_finite("the points", [start, end].as_flattened())?;
        let segment = Segment::new(start, end);
        check_length("the distance between the points", segment.length)?;
        Ok(Self::of(Node::Line(segment.line(), tag)))
    }

    /// `radius²` less the square of the distance from the centre.
    pub fn disc(centre: Point, radius: f64, tag: usize) -> Result<Self> {
        Ok(Self::of(Node::Ellipse(
            Ellipse::new(centre, [radius; 2], 0.0, radius * radius)?,
            tag,
        )))
    }

    /// The quadratic that is 1 at the centre and 0 on the ellipse, whose first half axis is turned by `angle`.
    pub fn ellipse(centre: Point, radii: Point, angle: f64, tag: usize) -> Result<Self> {
        Ok(Self::of(Node::Ellipse(
            Ellipse::new(centre, radii, angle, 1.0)?,
            tag,
        )))
    }

    /// A simple polygon. The edge that leaves vertex `i` has the tag `tag(i)`.
    pub fn polygon(vertices: &[Point], tag: &dyn Fn(usize) -> usize) -> Result<Self> {
        Ok(Self::of(Node::Polygon(Polygon::new(vertices, tag)?)))
    }

    /// A closed loop of Bézier curves with `degree` points each, and a weight for each point if they are rational.
    /// The function rises as `1 - (1 - distance / width)^power` to 1.
    pub fn bezier(
        degree: usize,
        (points, weights): (&[Point], Option<&[f64]>),
        (width, power): (Option<f64>, usize),
        tag: usize,
    ) -> Result<Self> {
        let outline = Outline::new(degree, points, weights, width, power)?;
        Ok(Self::of(Node::Outline(Arc::new(outline), tag)))
    }

    /// A callback that gives its value, its gradient, and its derivatives by `xx`, `xy` and `yy`.
    pub fn function(function: Coefficient, tag: usize) -> Result<Self> {
        function.check_width("the shape's function", &[6])?;
        Ok(Self::of(Node::Function(function, tag)))
    }

    /// The negative.
    pub fn complement(&self) -> Result<Self> {
        Self::of(Node::Complement(self.clone())).checked()
    }

    /// This function combined with another.
    pub fn combined(&self, operation: Operation, other: &Self) -> Result<Self> {
        let mut operands = match &*self.node {
            Node::Combination(own, operands) if *own == operation => memory::copied(operands)?,
            _ => vec![self.clone()],
        };
        memory::push(&mut operands, other.clone())?;
        Self::of(Node::Combination(operation, operands)).checked()
    }

    /// Sets `values` to the function and its derivatives by `x`, `y`, `xx`, `xy` and `yy` at each point. One that is
    /// not finite yields NaN.
    pub fn evaluate(&self, points: &[Point], values: &mut [[f64; 6]]) -> Result<()> {
        // A callback may fail at a later point, and then nothing is to be written.
        let mut found = memory::filled(points.len().min(values.len()), [f64::NAN; 6])?;
        for (&point, found) in points.iter().zip(&mut found) {
            if point.iter().all(|x| x.is_finite()) {
                *found = self.jet(point)?.0;
            }
        }
        values[..found.len()].copy_from_slice(&found);
        Ok(())
    }

    /// Sets `jets` to the function at `points`.
    pub(crate) fn jets(&self, points: &[Point], jets: &mut [Jet]) -> Result<()> {
        fn each(points: &[Point], jets: &mut [Jet], formula: impl Fn(Point) -> Jet) {
            std::iter::zip(jets, points).for_each(|(jet, &point)| *jet = formula(point));
        }
        match &*self.node {
            Node::Constant(value) => jets.fill(Jet::constant(*value)),
            Node::Line(line, _) => each(points, jets, |point| line.jet(point)),
            Node::Ellipse(ellipse, _) => each(points, jets, |point| ellipse.jet(point)),
            Node::Outline(outline, _) => each(points, jets, |point| outline.jet(point)),
            Node::Trimmed(segment) => each(points, jets, |point| segment.trimmed(point)),
            Node::Stretch(stretch) => each(points, jets, |point| stretch.jet(point)),
            Node::Polygon(polygon) => polygon.jets(points, jets)?,
            Node::Function(function, _) => {
                sample_jets("the shape's function", function, points, jets)?
            }
            Node::Complement(shape) => {
                shape.jets(points, jets)?;
                jets.iter_mut().for_each(|jet| *jet = -*jet);
            }
            Node::Combination(operation, operands) => {
                operands[0].jets(points, jets)?;
                let mut others = [Jet::default(); CHUNK];
                for (points, jets) in points.chunks(CHUNK).zip(jets.chunks_mut(CHUNK)) {
                    for operand in &operands[1..] {
                        operand.jets(points, &mut others[..points.len()])?;
                        std::iter::zip(&mut *jets, &others)
                            .for_each(|(f, &g)| *f = operation.apply(*f, g));
                    }
                }
            }
        }
        Ok(())
    }

    pub(super) fn jet(&self, point: Point) -> Result<Jet> {
        let mut jet = [Jet::default()];
        self.jets(&[point], &mut jet).map(|()| jet[0])
    }

    /// Whether a point is in the open region.
    pub(super) fn contains(&self, point: Point) -> Result<bool> {
        Ok(match &*self.node {
            Node::Polygon(polygon) => polygon.contains(point),
            Node::Complement(shape) => !shape.contains(point)?,
            Node::Combination(operation, operands) => {
                let decisive = *operation == Operation::Union;
                for operand in operands {
                    if operand.contains(point)? == decisive {
                        return Ok(decisive);
                    }
                }
                !decisive
            }
            _ => self.jet(point)?.value() > 0.0,
        })
    }

    /// A rectangle around the region, which is infinite if none is known.
    pub(super) fn bounds(&self) -> Rectangle {
        let (mut bounds, mut lines) = (Rectangle::PLANE, Vec::new());
        for part in self.parts() {
            bounds = bounds.common(match (&*part.shape.node, part.is_negated) {
                (Node::Line(line, _), _) => {
                    lines.push(line.scaled(part.sign()));
                    continue;
                }
                (Node::Constant(value), _) if value * part.sign() <= 0.0 => Rectangle::EMPTY,
                (Node::Ellipse(ellipse, _), false) => ellipse.bounds(),
                (Node::Polygon(polygon), false) => polygon.bounds(),
                (Node::Outline(outline, _), false) => outline.bounds(),
                (Node::Combination(_, operands), negated) => {
                    operands.iter().fold(Rectangle::EMPTY, |all, operand| {
                        all.joined(
                            Part {
                                shape: operand.clone(),
                                is_negated: negated,
                            }
                            .signed()
                            .bounds(),
                        )
                    })
                }
                _ => continue,
            });
        }
        let ends = Vec::from_iter(
            primitives::clipped(&lines)
                .flat_map(|(i, tangent, range)| range.map(|t| (i, t, tangent))),
        );
        if lines.is_empty() || ends.iter().any(|end| end.1.is_infinite()) {
            return bounds;
        }
        bounds.common(Rectangle::around(
            ends.iter()
                .map(|&(i, t, tangent)| along(lines[i].origin, t, tangent)),
        ))
    }

    /// Calls `visit` for every primitive.
    pub(super) fn for_each_primitive<'a>(&'a self, visit: &mut dyn FnMut(&'a Node)) {
        match self.node.operands() {
            [] => visit(&self.node),
            operands => operands
                .iter()
                .for_each(|operand| operand.for_each_primitive(visit)),
        }
    }
}

impl Node {
    fn operands(&self) -> &[Shape] {
        match self {
            Self::Complement(shape) => std::slice::from_ref(shape),
            Self::Combination(_, operands) => operands,
            _ => &[],
        }
    }
}

/// Sets `jets` from a callback of width 6.
pub fn sample_jets(
    name: &str,
    function: &Coefficient,
    points: &[Point],
    jets: &mut [Jet],
) -> Result<()> {
    let mut values = Vec::new();
    function.sample(name, &Batch::new(2, points.as_flattened()), &mut values)?;
    std::iter::zip(jets, values.as_chunks().0).for_each(|(jet, &values)| *jet = Jet(values));
    Ok(())
}
