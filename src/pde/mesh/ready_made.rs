//! Meshes of boxes, convex polygons and ellipses.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use super::vector::{centre, cross, dot, minus, padded};
use super::{Cell, MAX_COUNT, Mesh, Shape, check_dimension};
use crate::error::{check_finite, invalid};
use crate::{Error, Result, memory};

/// How the boxes of a grid are cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cut {
    /// Not at all.
    None,
    /// Into simplices round the diagonal from the lowest corner to the highest.
    Rising,
    /// Into their mirror images in the first axis.
    Falling,
}

impl Cut {
    /// The corners of each piece of a box, with bit `a` set at the far end of axis `a`.
    pub(super) fn pieces(self, dimension: usize) -> &'static [&'static [usize]] {
        match (self, dimension) {
            (_, 1) => &[&[0, 1]],
            (Self::None, 2) => &[&[0, 1, 3, 2]],
            (Self::None, _) => &[&[0, 1, 3, 2, 4, 5, 7, 6]],
            (_, 2) => &[&[0, 1, 3], &[0, 3, 2]],
            _ => &[
                &[0, 1, 3, 7],
                &[0, 1, 5, 7],
                &[0, 2, 3, 7],
                &[0, 2, 6, 7],
                &[0, 4, 5, 7],
                &[0, 4, 6, 7],
            ],
        }
    }
}

impl Mesh {
    /// A box with `counts[a]` equal cells along axis `a`, whose ends have the tags `2a` and `2a + 1`.
    pub fn grid(lower: &[f64], upper: &[f64], counts: &[usize], cut: Cut) -> Result<Self> {
        let dimension = counts.len();
        check_dimension(dimension)?;
        check_finite("lower", lower)?;
        check_finite("upper", upper)?;
        for axis in 0..dimension {
            if counts[axis] == 0 {
                invalid!("cells[{axis}] is 0");
            }
            if lower[axis] >= upper[axis] || lower[axis].abs().max(upper[axis].abs()) > 1e50 {
                invalid!(
                    "axis {axis}: {:?}..{:?} is not an interval within 1e50",
                    lower[axis],
                    upper[axis]
                );
            }
        }
        let (pieces, boxes) = (
            cut.pieces(dimension),
            memory::volume(counts.iter().copied())?,
        );
        if memory::area(boxes, pieces.len())? > MAX_COUNT {
            return Err(Error::OutOfMemory);
        }
        let mut strides = [1; 4];
        (0..dimension).for_each(|axis| strides[axis + 1] = strides[axis] * (counts[axis] + 1));
        let index = |vertex: usize, axis: usize| vertex / strides[axis] % (counts[axis] + 1);
        let vertices = memory::collected((0..strides[dimension]).map(|vertex| {
            let mut point = [0.0; 3];
            for axis in 0..dimension {
                let share = index(vertex, axis) as f64 / counts[axis] as f64;
                point[axis] = (1.0 - share) * lower[axis] + share * upper[axis];
            }
            point
        }))?;
        let mut cells = memory::with_capacity(boxes * pieces.len())?;
        let flip = usize::from(cut == Cut::Falling);
        for origin in (0..vertices.len())
            .filter(|&vertex| (0..dimension).all(|axis| index(vertex, axis) < counts[axis]))
        {
            let vertex = |bits: usize| {
                (0..dimension).fold(origin, |at, axis| {
                    at + ((bits ^ flip) >> axis & 1) * strides[axis]
                })
            };
            for piece in pieces {
                let shape = Shape::with_corners(dimension, piece.len()).unwrap_or(Shape::Interval);
                cells.push(Cell::new(shape, |i| vertex(piece[i]) as u32));
            }
        }
        let mut mesh = Self {
            dimension,
            vertices,
            cells,
            ..Self::default()
        }
        .connected()?;
        for face in mesh.faces.iter().filter(|face| face.is_on_boundary()) {
            let (cell, side) = (face.cells[0] as usize, usize::from(face.sides[0]));
            let normal = mesh.polytope(cell).outward(side);
            let axis = (1..3).fold(0, |best, axis| {
                if normal[axis].abs() > normal[best].abs() {
                    axis
                } else {
                    best
                }
            });
            mesh.cells[cell].tags[side] = 2 * axis as i32 + i32::from(normal[axis] > 0.0);
        }
        Ok(mesh)
    }

    /// A fan of triangles from the average of a convex polygon's corners. The edge after corner `i` has the tag `i`.
    pub fn polygon(coordinates: &[f64]) -> Result<Self> {
        check_finite("corners", coordinates)?;
        let corners = memory::collected(coordinates.chunks_exact(2).map(padded))?;
        let count = corners.len();
        if !(3..MAX_COUNT).contains(&count) {
            invalid!("a polygon cannot have {count} corners");
        }
        let turn = |i: usize| {
            let [before, here, after] = [count - 1, 0, 1].map(|step| corners[(i + step) % count]);
            let (from, to) = (minus(here, before), minus(after, here));
            cross(from, to)[2].atan2(dot(from, to))
        };
        let total: f64 = (0..count).map(turn).sum();
        if let Some(i) = (0..count)
            .find(|&i| turn(i) * total.signum() < -1e-9 || (total.abs() - 2.0 * PI).abs() > 1.0)
        {
            return Err(Error::BadMesh(format!(
                "the polygon is not convex at corner {i}"
            )));
        }
        let mut vertices = memory::with_capacity(coordinates.len() + 2)?;
        vertices.extend(coordinates.iter().chain(&centre(&corners)[..2]));
        let triangles = memory::collected(
            (0..count).map(|i| [i, (i + 1) % count, count].map(|vertex| vertex as i32)),
        )?;
        let mut mesh = Self::new(2, &vertices, 3, triangles.as_flattened(), 0)?;
        (mesh.cells.iter_mut().zip(0..)).for_each(|(cell, tag)| cell.tags.fill(tag));
        Ok(mesh)
    }

    /// Four curved triangles, with corners at the ends of the axes. The quadrants' arcs have the tags 0 to 3.
    pub fn ellipse([x, y]: [f64; 2], [a, b]: [f64; 2]) -> Result<Self> {
        check_finite("centre", &[x, y])?;
        check_finite("radii", &[a, b])?;
        if a <= 0.0 || b <= 0.0 {
            invalid!("the radii {a:?} and {b:?} are not both positive");
        }
        let diamond = Self::polygon(&[x + a, y, x, y + b, x - a, y, x, y - b])?;
        let edges = [0, 1, 1, 2, 2, 3, 3, 0];
        let controls = [x + a, y + b, x - a, y + b, x - a, y - b, x + a, y - b];
        diamond.with_arcs(&edges, &controls, &[FRAC_1_SQRT_2; 4])
    }
}
