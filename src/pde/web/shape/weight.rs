//! The weight that a domain's conditions call for.

use super::primitives::{self, Line, Segment};
use super::{Node, Operation, Polygon, Shape, Stretch};
use crate::pde::web::jet::{along, cross, dot};
use crate::{Error, Result};

/// The product of more distances than this varies too fast for splines to make up for it.
const MOST_LINES_IN_A_PRODUCT: usize = 8;

/// One of the regions whose intersection a domain is.
#[derive(Clone)]
pub struct Part {
    pub shape: Shape,
    pub is_negated: bool,
}

/// The factors of a weight, by the order less 1 to which they vanish.
#[derive(Default)]
struct Factors {
    lines: [Vec<Line>; 2],
    segments: [Vec<Segment>; 2],
    others: [Vec<Shape>; 2],
}

fn combination(operation: Operation, mut operands: Vec<Shape>) -> Option<Shape> {
    match operands.len() {
        0 | 1 => operands.pop(),
        _ => Some(Shape::of(Node::Combination(operation, operands))),
    }
}

fn line_shape(line: Line, size: f64) -> Shape {
    Shape::of(Node::Line(line.scaled(1.0 / size), 0))
}

/// The reciprocal of the sum of the reciprocals of some lengths, over `size`.
fn in_parallel(lengths: impl Iterator<Item = Node>, size: f64) -> Option<Shape> {
    let joined = combination(Operation::Parallel, lengths.map(Shape::of).collect())?;
    combination(
        Operation::Product,
        vec![joined, Shape::of(Node::Constant(1.0 / size))],
    )
}

fn weight_of_lines(lines: &[Line], size: f64) -> Option<Shape> {
    if lines.len() <= MOST_LINES_IN_A_PRODUCT {
        let distances = lines.iter().map(|&line| line_shape(line, size));
        return combination(Operation::Product, distances.collect());
    }
    let stretches = primitives::clipped(lines).map(|(i, _, range)| Stretch {
        line: lines[i],
        range: range.map(|end| end.clamp(-1e8 * size, 1e8 * size)),
    });
    in_parallel(
        stretches
            .filter(|stretch| stretch.range[0] < stretch.range[1])
            .map(Node::Stretch),
        size,
    )
}

fn weight_of_segments(segments: &[Segment], size: f64) -> Option<Shape> {
    let length = |segment: &Segment| match segments.len() <= MOST_LINES_IN_A_PRODUCT {
        true => Node::Trimmed(*segment),
        false => Node::Stretch(Stretch::of(segment)),
    };
    in_parallel(segments.iter().map(length), size)
}

impl Shape {
    /// The regions of which this is the intersection.
    pub(in crate::pde::web) fn parts(&self) -> Vec<Part> {
        let (mut parts, mut pending) = (Vec::new(), vec![(self, false)]);
        while let Some((shape, is_negated)) = pending.pop() {
            match &*shape.node {
                Node::Complement(inner) => pending.push((inner, !is_negated)),
                Node::Combination(operation, operands)
                    if (*operation == Operation::Union) == is_negated =>
                {
                    pending.extend(operands.iter().rev().map(|operand| (operand, is_negated)));
                }
                _ => parts.push(Part {
                    shape: shape.clone(),
                    is_negated,
                }),
            }
        }
        parts
    }

    /// As [`Self::parts`], with half-planes that enclose a polygon replaced by it.
    pub(in crate::pde::web) fn loops(&self) -> Vec<Part> {
        let mut parts = self.parts();
        let line = |part: &Part| match &*part.shape.node {
            Node::Line(line, tag) => Some((line.scaled(part.sign()), *tag)),
            _ => None,
        };
        let (lines, tags): (Vec<_>, Vec<_>) = parts.iter().filter_map(line).unzip();
        let mut edges = Vec::from_iter(primitives::clipped(&lines));
        edges.sort_by(|a, b| a.1[1].atan2(a.1[0]).total_cmp(&b.1[1].atan2(b.1[0])));
        let vertices = Vec::from_iter(
            edges
                .iter()
                .map(|&(i, tangent, range)| along(lines[i].origin, range[0], tangent)),
        );
        if let Ok(shape) = Self::polygon(&vertices, &|i| tags[edges[i].0]) {
            parts.retain(|part| line(part).is_none());
            parts.insert(
                0,
                Part {
                    shape,
                    is_negated: false,
                },
            );
        }
        parts
    }

    /// The factors of a product, or else the function itself.
    pub(in crate::pde::web) fn factors(&self) -> Vec<&Self> {
        match &*self.node {
            Node::Complement(inner) => inner.factors(),
            Node::Combination(Operation::Product, operands) => {
                operands.iter().flat_map(Self::factors).collect()
            }
            _ => vec![self],
        }
    }

    /// The factors of a weight that [`Self::weight`] made, apart from constants.
    pub(in crate::pde::web) fn positive_factors(&self) -> Vec<&Self> {
        match &*self.node {
            Node::Constant(_) => Vec::new(),
            Node::Combination(Operation::Product, operands) => {
                operands.iter().flat_map(Self::positive_factors).collect()
            }
            _ => vec![self],
        }
    }

    /// A function that is positive on the intersection of `parts`, and vanishes to `order(tag)` on each boundary.
    /// `size` is that of the domain.
    pub(in crate::pde::web) fn weight(
        parts: &[Part],
        order: &dyn Fn(usize) -> usize,
        size: f64,
    ) -> Result<Self> {
        let mut factors = Factors::default();
        parts
            .iter()
            .try_for_each(|part| factors.add(part, order, size))?;
        let mut product = Vec::new();
        for (index, mut group) in factors.others.into_iter().enumerate() {
            group.extend(weight_of_lines(&factors.lines[index], size));
            group.extend(weight_of_segments(&factors.segments[index], size));
            (0..=index).for_each(|_| product.extend_from_slice(&group));
        }
        Ok(combination(Operation::Product, product).unwrap_or(Self::of(Node::Constant(1.0))))
    }
}

impl Part {
    pub fn sign(&self) -> f64 {
        if self.is_negated { -1.0 } else { 1.0 }
    }

    /// The function that is positive on it.
    pub fn signed(&self) -> Shape {
        match self.is_negated {
            true => Shape::of(Node::Complement(self.shape.clone())),
            false => self.shape.clone(),
        }
    }

    /// The tags of its primitives.
    pub fn tags(&self) -> Vec<usize> {
        let mut tags = Vec::new();
        self.shape.for_each_primitive(&mut |node| match node {
            Node::Line(_, tag)
            | Node::Ellipse(_, tag)
            | Node::Outline(_, tag)
            | Node::Function(_, tag) => tags.push(*tag),
            Node::Polygon(polygon) => tags.extend(polygon.edges.iter().map(|edge| edge.1)),
            _ => {}
        });
        tags
    }

    /// The edges of a polygon, with this part on their left.
    pub fn edges(&self, polygon: &Polygon) -> Vec<(Segment, usize)> {
        match self.is_negated {
            true => polygon
                .edges
                .iter()
                .rev()
                .map(|&(edge, tag)| (edge.reversed(), tag))
                .collect(),
            false => polygon.edges.clone(),
        }
    }
}

impl Factors {
    /// A line counts once, however many edges lie on it.
    fn add_line(&mut self, index: usize, line: Line, size: f64) {
        let is_same = |known: &Line| {
            dot(known.normal, line.normal) > 1.0 - 1e-14
                && known.jet(line.origin).value().abs() <= 1e-12 * size
        };
        if !self.lines[index].iter().any(is_same) {
            self.lines[index].push(line);
        }
    }

    fn add(&mut self, part: &Part, order: &dyn Fn(usize) -> usize, size: f64) -> Result<()> {
        let tags = part.tags();
        let highest = tags.iter().map(|&tag| order(tag)).max().unwrap_or(0);
        let Some(index) = highest.checked_sub(1) else {
            return Ok(());
        };
        let lower = tags.iter().find(|&&tag| order(tag) < highest);
        match (&*part.shape.node, lower) {
            (Node::Line(line, _), _) => self.add_line(index, line.scaled(part.sign()), size),
            (Node::Ellipse(ellipse, _), _) => {
                let mut factor = Part {
                    shape: Shape::of(Node::Ellipse(ellipse.normalised(), 0)),
                    ..*part
                }
                .signed();
                if part.is_negated {
                    // It levels off, so that many holes do not make a polynomial of high degree.
                    factor = factor.combined(Operation::Parallel, &Shape::constant(1.0)?)?;
                }
                self.others[index].push(factor);
            }
            (Node::Polygon(polygon), _)
                if polygon.edges.len() > MOST_LINES_IN_A_PRODUCT
                    || !(part.is_negated && polygon.is_convex && lower.is_none()) =>
            {
                self.add_edges(&part.edges(polygon), !part.is_negated, order, size);
            }
            (_, None) => self.others[index].push(part.signed()),
            (_, Some(tag)) => {
                return Err(Error::BadWeight(format!(
                    "the boundary with the tag {tag} is in a union with one that is held otherwise; give a weight"
                )));
            }
        }
        Ok(())
    }

    /// An edge whose line stays outside gives that line, and two that make a notch give their union. The others
    /// need trimming.
    fn add_edges(
        &mut self,
        edges: &[(Segment, usize)],
        is_outer: bool,
        order: &dyn Fn(usize) -> usize,
        size: f64,
    ) {
        let (count, slack) = (edges.len(), 1e-12 * size);
        let height = |edge: &Segment, other: &Segment| edge.line().jet(other.start).value();
        let supports = Vec::from_iter(edges.iter().map(|(edge, _)| {
            is_outer && edges.iter().all(|other| height(edge, &other.0) >= -slack)
        }));
        let is_notch = |i: usize| {
            let [before, first, second, after] =
                [count - 1, 0, 1, 2].map(|step| (i + step) % count);
            [before, first, second, after].map(|i| supports[i]) == [true, false, false, true]
                && order(edges[first].1) == order(edges[second].1)
                && cross(edges[first].0.tangent, edges[second].0.tangent) < 0.0
        };
        for (i, (edge, tag)) in edges.iter().enumerate() {
            let Some(index) = order(*tag).checked_sub(1) else {
                continue;
            };
            let is_in_line = |j: &usize| {
                dot(edges[*j].0.tangent, edge.tangent) > 1.0 - 1e-14
                    && height(edge, &edges[*j].0).abs() <= slack
            };
            if supports[i]
                && (0..count)
                    .filter(is_in_line)
                    .all(|j| order(edges[j].1) == index + 1)
            {
                self.add_line(index, edge.line(), size);
            } else if is_notch(i) {
                let sides =
                    [edge, &edges[(i + 1) % count].0].map(|side| line_shape(side.line(), size));
                self.others[index].extend(combination(Operation::Union, sides.into()));
            } else if !is_notch((i + count - 1) % count) {
                self.segments[index].push(*edge);
            }
        }
    }
}
