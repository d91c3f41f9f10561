//! Meshes of intervals, triangles, quadrilaterals, tetrahedra and hexahedra.
//!
//! A face is the overlap of two cells or a piece of the boundary, so hanging nodes are no special case.

mod boundary;
mod conic;
mod faces;
mod lattice;
mod locator;
mod overlap;
mod ready_made;
mod refine;
mod shape;
pub mod vector;

use std::collections::HashMap;

pub use conic::{Conic, Pie};
pub use faces::{Face, Incidence};
pub use lattice::Lattice;
pub use locator::{Bounds, Locator};
pub use ready_made::Cut;
pub use refine::Mark;
pub use shape::{Polytope, Shape};
pub use vector::{Frame, Point};

use crate::error::{check_finite, invalid};
use crate::{Error, Result, memory};

/// Stands for a cell, a vertex or an unknown that is not there.
pub const NONE: u32 = u32::MAX;
/// The most cells or vertices, so that the sides of all can be numbered in 32 bits.
const MAX_COUNT: usize = 1 << 28;
/// How far outside a cell a point may lie by rounding, in reference coordinates.
pub const SLACK: f64 = 1e-9;

/// A cell, positively oriented.
#[derive(Clone, Copy, Debug)]
pub struct Cell {
    /// Its kind.
    pub shape: Shape,
    corners: [u32; 8],
    /// The tag of each side, for where that is on the boundary.
    tags: [i32; 6],
    /// The ancestor that it was cut from.
    parent: u32,
    /// Its entry in the list of curved triangles.
    pie: u32,
}

impl Cell {
    fn new(shape: Shape, corner: impl Fn(usize) -> u32) -> Self {
        let count = shape.corners().len();
        let corners = std::array::from_fn(|i| if i < count { corner(i) } else { NONE });
        Self {
            shape,
            corners,
            tags: [0; 6],
            parent: NONE,
            pie: NONE,
        }
    }

    /// Its vertices.
    #[inline]
    pub fn corners(&self) -> &[u32] {
        &self.corners[..self.shape.corners().len()]
    }

    /// The vertices of a side in ascending order, which names the side.
    fn side_key(&self, side: usize) -> [u32; 4] {
        sorted_key(self.shape.sides()[side].iter().map(|&i| self.corners[i]))
    }
}

fn sorted_key<const N: usize>(mut vertices: impl Iterator<Item = u32>) -> [u32; N] {
    let mut key = std::array::from_fn(|_| vertices.next().unwrap_or(NONE));
    key.sort_unstable();
    key
}

/// A checked mesh.
#[derive(Clone, Debug, Default)]
pub struct Mesh {
    dimension: usize,
    /// The number that the caller gives the first vertex and the first cell.
    base: usize,
    vertices: Vec<Point>,
    cells: Vec<Cell>,
    pies: Vec<Pie>,
    faces: Vec<Face>,
    /// The places that faces take in reference cells. Few are distinct.
    patches: Vec<Polytope>,
    incidence: Incidence,
    locator: Locator,
    /// The cells that have been refined.
    ancestors: Vec<Cell>,
    /// The vertices that refinement has put amid others.
    midpoints: HashMap<[u32; 8], u32>,
}

impl Mesh {
    /// From `dimension` coordinates for each vertex and `width` vertex numbers for each cell, which count
    /// from `base`. A cell with fewer corners ends with numbers below `base`. Either orientation will do.
    pub fn new(
        dimension: usize,
        coordinates: &[f64],
        width: usize,
        corners: &[i32],
        base: usize,
    ) -> Result<Self> {
        check_dimension(dimension)?;
        check_base(base)?;
        if Shape::with_corners(dimension, width).is_none() {
            invalid!("no cell has {width} corners in {dimension} dimensions");
        }
        check_finite("coordinates", coordinates)?;
        if let Some(i) = coordinates.iter().position(|value| value.abs() > 1e50) {
            invalid!("coordinates[{i}] = {:?} is beyond 1e50", coordinates[i]);
        }
        let vertices = memory::collected(coordinates.chunks_exact(dimension).map(vector::padded))?;
        let mut cells = memory::with_capacity(corners.len() / width)?;
        let known = base as i64..(base + vertices.len()) as i64;
        for (number, corners) in (base..).zip(corners.chunks_exact(width)) {
            let count = corners
                .iter()
                .rposition(|&vertex| i64::from(vertex) >= known.start)
                .map_or(0, |last| last + 1);
            let shape = Shape::with_corners(dimension, count);
            let used = if shape.is_some() {
                &corners[..count]
            } else {
                corners
            };
            match (
                shape,
                used.iter().find(|&&vertex| !known.contains(&vertex.into())),
            ) {
                (Some(shape), None) => {
                    cells.push(Cell::new(shape, |i| corners[i] as u32 - base as u32))
                }
                (_, stray) => {
                    let name = Shape::with_corners(dimension, width).map_or("cell", Shape::name);
                    let (stray, last) = (stray.unwrap_or(&-1), known.end - 1);
                    return Err(Error::BadMesh(format!(
                        "{name} {number} names vertex {stray}, but the vertices are {base} to {last}"
                    )));
                }
            }
        }
        Self {
            dimension,
            base,
            vertices,
            cells,
            ..Self::default()
        }
        .connected()
    }

    /// Checks and orients the cells, and finds the faces.
    fn connected(mut self) -> Result<Self> {
        if self.cells.is_empty() {
            invalid!("a mesh needs a cell");
        }
        if self.cells.len().max(self.vertices.len()) > MAX_COUNT {
            return Err(Error::OutOfMemory);
        }
        (0..self.cells.len()).try_for_each(|cell| self.orient(cell))?;
        self.index_cells()?;
        self.find_faces()?;
        Ok(self)
    }

    fn orient(&mut self, cell: usize) -> Result<()> {
        let polytope = self.polytope(cell);
        let (shape, size) = (polytope.shape, polytope.diameter());
        let noise = 16.0 * f64::EPSILON * (size + vector::length(polytope.corners()[0]));
        let least = (noise * size.powi(self.dimension as i32 - 1)).max(1e-150);
        let probes = &shape.corners()[..if shape.is_simplex() {
            1
        } else {
            shape.corners().len()
        }];
        let has_sign = |sign: f64| {
            probes
                .iter()
                .all(|&at| sign * polytope.frame(at).determinant > least)
        };
        if has_sign(1.0) {
            return Ok(());
        }
        // Refinement makes no reversed cell, unless an arc has pushed one over.
        if !has_sign(-1.0) || self.cells[cell].parent != NONE {
            let fault = if shape.is_simplex() {
                "is degenerate"
            } else {
                "is degenerate or not convex"
            };
            return Err(self.fault(Error::BadMesh, cell, fault));
        }
        shape
            .mirror()
            .iter()
            .for_each(|&(a, b)| self.cells[cell].corners.swap(a, b));
        Ok(())
    }

    fn index_cells(&mut self) -> Result<()> {
        self.locator = Locator::new((0..self.cells.len()).map(|cell| self.bounds(cell)))?;
        Ok(())
    }

    fn bounds(&self, cell: usize) -> Bounds {
        let straight = Bounds::around(self.polytope(cell).corners(), 4.0 * SLACK);
        self.pie(cell).map_or(straight, |pie| {
            straight.joined(Bounds::around(&[pie.conic.control], 0.0))
        })
    }

    /// An error that names a cell as the caller numbers it.
    pub(crate) fn fault(
        &self,
        kind: fn(String) -> Error,
        cell: usize,
        text: impl std::fmt::Display,
    ) -> Error {
        kind(format!("{} {text}", self.name(cell)))
    }

    /// A cell's kind and its number for the caller.
    pub(crate) fn name(&self, cell: usize) -> String {
        format!("{} {}", self.cells[cell].shape.name(), cell + self.base)
    }

    /// From 1 to 3.
    #[inline]
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The number that the caller gives the first vertex, cell and face.
    pub(crate) fn base(&self) -> usize {
        self.base
    }

    /// Makes those numbers start from 0 or from 1.
    pub(crate) fn set_base(&mut self, base: usize) -> Result<()> {
        check_base(base).map(|()| self.base = base)
    }

    /// The number from 0 of the cell that the caller so numbers.
    pub(crate) fn cell_index(&self, number: usize) -> Result<usize> {
        match number
            .checked_sub(self.base)
            .filter(|&cell| cell < self.cells.len())
        {
            Some(cell) => Ok(cell),
            None => invalid!(
                "cell = {number} is not in {}..{}",
                self.base,
                self.cells.len() + self.base - 1
            ),
        }
    }

    /// The vertices, of which some may be unused.
    #[inline]
    pub fn vertices(&self) -> &[Point] {
        &self.vertices
    }

    /// The cells.
    #[inline]
    pub(crate) fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// The faces.
    #[inline]
    pub(crate) fn faces(&self) -> &[Face] {
        &self.faces
    }

    /// The faces of each cell.
    #[inline]
    pub(crate) fn incidence(&self) -> &Incidence {
        &self.incidence
    }

    /// The places of faces in reference cells, as [`Face::patches`] numbers them.
    #[inline]
    pub(crate) fn patches(&self) -> &[Polytope] {
        &self.patches
    }

    /// A cell's geometry, with a chord in place of an arc.
    #[inline]
    pub(crate) fn polytope(&self, cell: usize) -> Polytope {
        let cell = &self.cells[cell];
        Polytope::new(cell.shape, |i| self.vertices[cell.corners[i] as usize])
    }

    /// A face's geometry. Above one dimension its normal points out of its first cell.
    pub(crate) fn face_polytope(&self, face: &Face) -> Polytope {
        let cell = self.polytope(face.cells[0] as usize);
        if face.is_whole[0] {
            return cell.side(face.sides[0].into());
        }
        let patch = &self.patches[face.patches[0] as usize];
        Polytope::new(patch.shape, |i| cell.map(patch.corners()[i]).0)
    }

    /// What turns that normal outwards: -1 at the left end of an interval, and otherwise 1.
    pub(crate) fn face_sign(&self, face: &Face) -> f64 {
        if self.dimension == 1 && face.sides[0] == 0 {
            -1.0
        } else {
            1.0
        }
    }

    /// A boundary face's tag.
    #[inline]
    pub(crate) fn tag(&self, face: &Face) -> i32 {
        self.cells[face.cells[0] as usize].tags[usize::from(face.sides[0])]
    }

    /// The arc of a curved triangle. It joins the first two corners.
    #[inline]
    pub(crate) fn pie(&self, cell: usize) -> Option<&Pie> {
        self.pies.get(self.cells[cell].pie as usize)
    }

    /// The cell that holds a point, and the point's reference coordinates. `hint` is a likely cell.
    #[inline]
    pub(crate) fn locate(&self, point: Point, hint: usize) -> Option<(usize, Point)> {
        self.locator.find(point, hint, SLACK, |cell| {
            let polytope = self.polytope(cell);
            let at = polytope.invert(point)?;
            Some((
                self.pie(cell)
                    .map_or_else(|| polytope.shape.depth(at), |pie| pie.depth(at)),
                at,
            ))
        })
    }

    /// The cells whose boxes meet `bounds`.
    pub(crate) fn cells_near(&self, bounds: &Bounds, cells: &mut Vec<usize>) -> Result<()> {
        self.locator.near(bounds, cells)
    }

    /// In a conforming mesh: the face on a side of a cell.
    #[inline]
    pub(crate) fn face_at(&self, cell: usize, side: usize) -> usize {
        self.incidence.of(cell)[side].0 as usize
    }

    /// In a conforming mesh: the cell beyond a side, and its own number for that side.
    #[inline]
    pub(crate) fn across(&self, cell: usize, side: usize) -> Option<(usize, usize)> {
        let (face, end) = self.incidence.of(cell)[side];
        let (face, other) = (&self.faces[face as usize], 1 - usize::from(end));
        (!face.is_on_boundary()).then(|| (face.cells[other] as usize, face.sides[other].into()))
    }

    /// A copy, or an error if there is no room for one.
    pub fn try_clone(&self) -> Result<Self> {
        let mut copy = self.lineage()?;
        (copy.cells, copy.faces) = (memory::copied(&self.cells)?, memory::copied(&self.faces)?);
        copy.patches = memory::copied(&self.patches)?;
        copy.index_faces()?;
        copy.index_cells()?;
        Ok(copy)
    }

    /// A copy of what outlasts refinement.
    fn lineage(&self) -> Result<Self> {
        let mut midpoints = HashMap::new();
        midpoints.try_reserve(self.midpoints.len())?;
        midpoints.extend(&self.midpoints);
        Ok(Self {
            dimension: self.dimension,
            base: self.base,
            vertices: memory::copied(&self.vertices)?,
            pies: memory::copied(&self.pies)?,
            ancestors: memory::copied(&self.ancestors)?,
            midpoints,
            ..Self::default()
        })
    }
}

fn check_dimension(dimension: usize) -> Result<()> {
    if !(1..=3).contains(&dimension) {
        invalid!("dimension = {dimension} is not 1, 2 or 3");
    }
    Ok(())
}

fn check_base(base: usize) -> Result<()> {
    if base > 1 {
        invalid!("base = {base} is neither 0 nor 1");
    }
    Ok(())
}
