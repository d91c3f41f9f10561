//! Sides that no other cell names: they meet smaller or larger sides, or lie on the boundary.

use super::faces::Patches;
use super::vector::{along, centre, cross, dot, length, minus};
use super::{Bounds, Face, Mesh, NONE, Point, Polytope, SLACK, Shape};
use crate::{Error, Result, memory};

/// A point, a segment or a convex polygon, by its corners.
type Polygon = Vec<Point>;

/// The plane of a side, with the unit normal that points outwards.
#[derive(Clone, Copy)]
struct Plane {
    point: Point,
    normal: Point,
}

impl Plane {
    fn of(cell: &Polytope, side: usize) -> Self {
        let normal = cell.outward(side);
        Self {
            point: cell.side(side).centre(),
            normal: normal.map(|value| value / length(normal)),
        }
    }

    fn height(&self, point: Point) -> f64 {
        dot(self.normal, minus(point, self.point))
    }

    fn holds(&self, points: &[Point], tolerance: f64) -> bool {
        points
            .iter()
            .all(|&point| self.height(point).abs() <= tolerance)
    }
}

/// The part of a polygon where `height` is not positive.
fn clip(polygon: &[Point], tolerance: f64, height: impl Fn(Point) -> f64) -> Polygon {
    let level = |point| {
        Some(height(point))
            .filter(|level| level.abs() > tolerance)
            .unwrap_or(0.0)
    };
    let mut kept = Polygon::new();
    for (i, &from) in polygon.iter().enumerate() {
        let to = polygon[(i + 1) % polygon.len()];
        let (start, end) = (level(from), level(to));
        if start <= 0.0 {
            kept.push(from);
        }
        // A segment has one edge, not two.
        if start * end < 0.0 && (polygon.len() > 2 || i == 0) {
            kept.push(along(from, start / (start - end), minus(to, from)));
        }
    }
    kept
}

/// A side of a cell that lacks a partner with the same vertices.
struct Side {
    cell: usize,
    number: usize,
    solid: Polytope,
    face: Polytope,
    plane: Plane,
}

impl Side {
    fn new(mesh: &Mesh, (cell, number): (usize, usize)) -> Self {
        let solid = mesh.polytope(cell);
        Self {
            cell,
            number,
            solid,
            face: solid.side(number),
            plane: Plane::of(&solid, number),
        }
    }

    /// Whether `other` lies within this side, which need not be flat.
    fn holds(&self, other: &Self, tolerance: f64) -> bool {
        let shape = self.solid.shape;
        let probes = other
            .face
            .corners()
            .iter()
            .copied()
            .chain([other.face.centre()]);
        probes.into_iter().all(|point| {
            self.solid.invert(point).is_some_and(|at| {
                let gap = shape.clearance(self.number, at).abs() / self.steepness(at);
                gap <= tolerance && shape.depth(at) > -1e-6
            })
        })
    }

    /// How fast the clearance from this side changes with distance.
    fn steepness(&self, at: Point) -> f64 {
        let clearance = |point| self.solid.shape.clearance(self.number, point);
        let slopes = std::array::from_fn(|axis| {
            clearance(Shape::Tetrahedron.corners()[axis + 1]) - clearance([0.0; 3])
        });
        let mut gradient = self.solid.frame(at).push(slopes);
        gradient[self.solid.shape.dimension()..].fill(0.0);
        length(gradient).max(1e-150)
    }

    /// The planes that cut a flat side out of its own.
    fn rim(&self) -> impl Iterator<Item = Plane> {
        let corners = self.face.corners();
        (0..corners.len())
            .filter(move |_| corners.len() > 1)
            .map(move |i| {
                let (point, edge) = (
                    corners[i],
                    minus(corners[i], corners[(i + 1) % corners.len()]),
                );
                let normal = if corners.len() == 2 {
                    edge
                } else {
                    cross(self.plane.normal, edge)
                };
                Plane {
                    point,
                    normal: normal.map(|value| value / length(normal)),
                }
            })
    }

    /// A polygon in this side as faces, without slivers.
    fn pieces(&self, polygon: &[Point], tolerance: f64) -> Vec<Polytope> {
        let dimension = self.face.shape.dimension();
        let mut pieces = match Shape::with_corners(dimension, polygon.len()) {
            Some(shape) => vec![Polytope::new(shape, |i| polygon[i])],
            None if dimension < 2 => Vec::new(),
            None => (2..polygon.len())
                .map(|last| Polytope::new(Shape::Triangle, |i| polygon[[0, last - 1, last][i]]))
                .collect(),
        };
        pieces.retain(|piece| {
            dimension == 0
                || length(piece.vector_area())
                    > 2.0 * tolerance * piece.diameter().powi(dimension as i32 - 1)
        });
        pieces
    }

    fn patch(&self, mesh: &Mesh, piece: &Polytope, patches: &mut Patches) -> Result<u32> {
        let at = |i: usize| self.solid.invert(piece.corners()[i]);
        if (0..piece.corners().len()).any(|i| at(i).is_none()) {
            return Err(mesh.fault(
                Error::BadMesh,
                self.cell,
                "is too distorted for its hanging nodes",
            ));
        }
        patches.number(Polytope::new(piece.shape, |i| at(i).unwrap_or_default()))
    }
}

impl Mesh {
    /// Adds the faces of the `unmatched` sides, which are in ascending order.
    pub(super) fn find_overlaps(
        &self,
        unmatched: &[(usize, usize)],
        patches: &mut Patches,
        faces: &mut Vec<Face>,
    ) -> Result<()> {
        let mut near = Vec::new();
        for &key in unmatched {
            let side = Side::new(self, key);
            self.cells_near(&Bounds::around(side.face.corners(), SLACK), &mut near)?;
            // What no neighbour covers is on the boundary.
            let (mut bare, mut covered) = (vec![side.face.corners().to_vec()], 0.0);
            for &cell in near.iter().filter(|&&cell| cell != side.cell) {
                let solid = self.polytope(cell);
                let tolerance = tolerance(&side.solid, &solid);
                let mut touches = false;
                for key in (0..solid.shape.sides().len()).map(|number| (cell, number)) {
                    if unmatched.binary_search(&key).is_err() {
                        continue;
                    }
                    let other = Side::new(self, key);
                    let (pieces, is_first) = shared(&side, &other, tolerance);
                    if pieces.is_empty() {
                        continue;
                    }
                    if dot(side.plane.normal, other.plane.normal) > 0.0 {
                        return Err(self.overlap_fault(side.cell, cell));
                    }
                    touches = true;
                    bare = without(bare, &side, &other, tolerance);
                    for piece in &pieces {
                        covered += dot(piece.vector_area(), side.plane.normal).abs();
                        if is_first {
                            memory::push(
                                faces,
                                self.partial_face(&side, Some(&other), piece, patches)?,
                            )?;
                        }
                    }
                }
                if !touches && pierces(&side.face, &solid, tolerance) {
                    return Err(self.overlap_fault(side.cell, cell));
                }
            }
            let tolerance = tolerance(&side.solid, &side.solid);
            if covered == 0.0 {
                memory::push(faces, self.whole_face(key, None, patches)?)?;
            } else if covered < (1.0 - 1e-7) * length(side.face.vector_area()) {
                if !side.plane.holds(side.face.corners(), tolerance) {
                    return Err(self.fault(
                        Error::BadMesh,
                        side.cell,
                        "has a twisted side that its neighbours cover only in part",
                    ));
                }
                for piece in bare
                    .iter()
                    .flat_map(|polygon| side.pieces(polygon, tolerance))
                {
                    memory::push(faces, self.partial_face(&side, None, &piece, patches)?)?;
                }
            }
        }
        Ok(())
    }

    fn partial_face(
        &self,
        first: &Side,
        second: Option<&Side>,
        piece: &Polytope,
        patches: &mut Patches,
    ) -> Result<Face> {
        let last = second.unwrap_or(first);
        Ok(Face {
            cells: [
                first.cell as u32,
                second.map_or(NONE, |side| side.cell as u32),
            ],
            sides: [first.number as u8, last.number as u8],
            patches: [
                first.patch(self, piece, patches)?,
                last.patch(self, piece, patches)?,
            ],
            is_whole: [false; 2],
        })
    }
}

/// The distance within which points of two cells count as one.
fn tolerance(a: &Polytope, b: &Polytope) -> f64 {
    let thickness = |cell: &Polytope| {
        let frame = cell.frame(centre(cell.shape.corners()));
        let gradients = frame.gradients[..cell.shape.dimension()].iter();
        gradients.fold(f64::MAX, |least, &gradient| {
            least.min(1.0 / length(gradient).max(1e-150))
        })
    };
    let noise = 8.0 * f64::EPSILON * (length(a.corners()[0]) + a.diameter() + b.diameter());
    100.0 * SLACK * thickness(a).min(thickness(b)) + noise
}

/// Where two sides overlap, and whether it falls to `side` to record that.
fn shared(side: &Side, other: &Side, tolerance: f64) -> (Vec<Polytope>, bool) {
    let comes_first = side.cell < other.cell;
    match (other.holds(side, tolerance), side.holds(other, tolerance)) {
        (true, is_same) => (vec![side.face], comes_first || !is_same),
        (false, true) => (vec![other.face], false),
        _ if other.plane.holds(side.face.corners(), tolerance)
            && other.plane.holds(other.face.corners(), tolerance) =>
        {
            let whole = side.face.corners().to_vec();
            let inside = other.rim().fold(whole, |rest, plane| {
                clip(&rest, tolerance, |point| plane.height(point))
            });
            (side.pieces(&inside, tolerance), comes_first)
        }
        _ => (Vec::new(), false),
    }
}

/// What is left of the `polygons` in `side` once `other` has covered its share.
fn without(polygons: Vec<Polygon>, side: &Side, other: &Side, tolerance: f64) -> Vec<Polygon> {
    let mut left = Vec::new();
    for mut polygon in polygons {
        for plane in other.rim() {
            let outside = clip(&polygon, tolerance, |point| -plane.height(point));
            if !side.pieces(&outside, tolerance).is_empty() {
                left.push(outside);
            }
            polygon = clip(&polygon, tolerance, |point| plane.height(point));
        }
    }
    left
}

/// Whether a face passes through the inside of a cell.
fn pierces(face: &Polytope, solid: &Polytope, tolerance: f64) -> bool {
    let sides = 0..solid.shape.sides().len();
    let is_inside = |point| {
        solid
            .invert(point)
            .is_some_and(|at| solid.shape.depth(at) > 1e-6)
    };
    let is_flat = |side: usize| Plane::of(solid, side).holds(solid.side(side).corners(), tolerance);
    let twist = match *face.corners() {
        [a, b, c, d] => {
            dot(minus(centre(&[a, c]), centre(&[b, d])), face.vector_area()).abs()
                / length(face.vector_area())
        }
        _ => 0.0,
    };
    if twist > tolerance || !sides.clone().all(is_flat) {
        return is_inside(face.centre());
    }
    let inside = sides.fold(face.corners().to_vec(), |rest, side| {
        let plane = Plane::of(solid, side);
        clip(&rest, 0.0, |point| plane.height(point) + 4.0 * tolerance)
    });
    !inside.is_empty()
}
