//! Simple polygons.

use super::primitives::{Segment, check_length};
use super::{Node, Operation, Shape};
use crate::error::{check_finite, invalid};
use crate::pde::web::jet::{Jet, Point, Rectangle, cross, difference};
use crate::{Result, memory};

/// The checks cost the square of the count.
const MAX_VERTICES: usize = 20_000;

/// Its edges run anticlockwise, each from the end of the one before.
pub struct Polygon {
    pub edges: Vec<(Segment, usize)>,
    pub is_convex: bool,
    /// Signed if the polygon is convex, and otherwise positive on both sides.
    function: Shape,
}

/// Twice the area, which is negative for a clockwise loop.
pub fn signed_area(vertices: &[Point]) -> f64 {
    let spoke = |vertex| difference(vertex, vertices[0]);
    vertices
        .windows(2)
        .map(|pair| cross(spoke(pair[0]), spoke(pair[1])))
        .sum()
}

/// The numbers of two edges of a loop that touch though they are not neighbours, or of two that double back.
pub fn first_contact(edges: &[Segment]) -> Option<(usize, usize)> {
    let count = edges.len();
    let straddles = |a: &Segment, b: &Segment| {
        a.line().jet(b.start).value() * a.line().jet(b.end).value() < 0.0
    };
    let touches = |a: &Segment, point| a.distance(point) <= 1e-12 * a.length;
    (0..count)
        .flat_map(|i| (i + 1..count).map(move |j| (i, j)))
        .find(|&(i, j)| {
            let (a, b) = (&edges[i], &edges[j]);
            if j == i + 1 {
                touches(a, b.end) || touches(b, a.start)
            } else if j + 1 == count + i {
                touches(a, b.start) || touches(b, a.end)
            } else {
                let [near, far] = [a, b].map(|edge| {
                    Rectangle::around([edge.start, edge.end]).widened(1e-12 * edge.length)
                });
                !near.common(far).is_empty()
                    && ((straddles(a, b) && straddles(b, a))
                        || touches(a, b.start)
                        || touches(b, a.start))
            }
        })
}

pub fn edges_of(vertices: &[Point]) -> Result<Vec<Segment>> {
    memory::collected(
        (0..vertices.len()).map(|i| Segment::new(vertices[i], vertices[(i + 1) % vertices.len()])),
    )
}

impl Polygon {
    /// Edge `i` leaves vertex `i`, and has the tag `tag(i)`.
    pub fn new(vertices: &[Point], tag: &dyn Fn(usize) -> usize) -> Result<Self> {
        if !(3..=MAX_VERTICES).contains(&vertices.len()) {
            invalid!("count = {} is not in 3..{MAX_VERTICES}", vertices.len());
        }
        check_finite("vertices", vertices.as_flattened())?;
        let edges = edges_of(vertices)?;
        for (i, edge) in edges.iter().enumerate() {
            check_length(&format!("the length of edge {i}"), edge.length)?;
        }
        if let Some((i, j)) = first_contact(&edges) {
            invalid!("edges {i} and {j} of the polygon meet");
        }
        let mut edges = memory::collected(
            edges
                .into_iter()
                .enumerate()
                .map(|(i, edge)| (edge, tag(i))),
        )?;
        if signed_area(vertices) < 0.0 {
            edges.reverse();
            edges
                .iter_mut()
                .for_each(|(edge, _)| *edge = edge.reversed());
        }
        let turn = |i: usize| cross(edges[i].0.tangent, edges[(i + 1) % edges.len()].0.tangent);
        let is_convex = (0..edges.len()).all(|i| turn(i) > 1e-12);
        let parts = edges.iter().map(|&(edge, tag)| match is_convex {
            true => Shape::of(Node::Line(edge.line(), tag)),
            false => Shape::of(Node::Trimmed(edge)),
        });
        let operation = if is_convex {
            Operation::Intersection
        } else {
            Operation::Parallel
        };
        let function = Shape::of(Node::Combination(operation, memory::collected(parts)?));
        Ok(Self {
            edges,
            is_convex,
            function,
        })
    }

    pub fn bounds(&self) -> Rectangle {
        Rectangle::around(self.edges.iter().map(|(edge, _)| edge.start))
    }

    pub fn contains(&self, [x, y]: Point) -> bool {
        let is_crossed = |(edge, _): &&(Segment, usize)| {
            let rises = edge.end[1] > y;
            (edge.start[1] > y) != rises && (edge.line().jet([x, y]).value() > 0.0) == rises
        };
        self.edges.iter().filter(is_crossed).count() % 2 == 1
    }

    pub fn jets(&self, points: &[Point], jets: &mut [Jet]) -> Result<()> {
        self.function.jets(points, jets)?;
        for (&point, jet) in std::iter::zip(points, jets).filter(|_| !self.is_convex) {
            if jet.value() > 1e-12 * self.edges[0].0.length && !self.contains(point) {
                *jet = -*jet;
            }
        }
        Ok(())
    }
}
