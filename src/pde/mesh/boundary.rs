//! The boundary: its faces, vertices and tags.

use std::collections::HashMap;

use super::{Face, Mesh, Shape, sorted_key};
use crate::error::invalid;
use crate::{Error, Result, memory};

impl Mesh {
    /// The faces on the boundary.
    pub(crate) fn boundary(&self) -> impl Iterator<Item = &Face> + Clone {
        self.faces.iter().filter(|face| face.is_on_boundary())
    }

    /// The cell and side of each boundary side that `vertices` lists, `width` numbers for each.
    pub(super) fn boundary_sides(
        &self,
        width: usize,
        vertices: &[i32],
    ) -> Result<Vec<(usize, usize)>> {
        if Shape::with_corners(self.dimension - 1, width).is_none() {
            invalid!(
                "no side has {width} corners in {} dimensions",
                self.dimension
            );
        }
        let mut known = HashMap::new();
        known.try_reserve(self.boundary().count())?;
        for face in self.boundary() {
            let (cell, side) = (face.cells[0] as usize, usize::from(face.sides[0]));
            known.insert(self.cells[cell].side_key(side), (cell, side));
        }
        let mut sides = memory::with_capacity(vertices.len() / width)?;
        for (number, corners) in (self.base..).zip(vertices.chunks_exact(width)) {
            let listed = corners.iter().filter(|&&vertex| vertex >= self.base as i32);
            let key = sorted_key(listed.map(|&vertex| vertex as u32 - self.base as u32));
            let Some(&side) = known.get(&key) else {
                return Err(Error::BadMesh(format!(
                    "side {number}, with the vertices {corners:?}, is not on the boundary"
                )));
            };
            sides.push(side);
        }
        Ok(sides)
    }

    /// Tags the boundary sides that `vertices` lists, `width` numbers for each.
    pub fn set_tags(&mut self, width: usize, vertices: &[i32], tags: &[i32]) -> Result<()> {
        if let Some(i) = tags.iter().position(|&tag| tag < 0) {
            invalid!("tags[{i}] = {} is negative", tags[i]);
        }
        for ((cell, side), &tag) in self.boundary_sides(width, vertices)?.into_iter().zip(tags) {
            self.cells[cell].tags[side] = tag;
        }
        Ok(())
    }

    /// Refuses anything but triangles that meet in whole edges.
    pub(crate) fn check_triangulation(&self) -> Result<()> {
        if let Some(cell) = self
            .cells
            .iter()
            .position(|cell| cell.shape != Shape::Triangle)
        {
            return Err(self.fault(Error::BadMesh, cell, "is not a triangle"));
        }
        let Some(face) = self.faces.iter().find(|face| face.is_whole != [true; 2]) else {
            return Ok(());
        };
        let [first, second] = face.cells.map(|cell| cell as usize);
        Err(if face.is_on_boundary() {
            self.fault(
                Error::BadMesh,
                first,
                "has a hanging node: the mesh is not conforming",
            )
        } else {
            let text = format_args!(
                "meets {} in no common edge: the mesh is not conforming",
                self.name(first)
            );
            self.fault(Error::BadMesh, second, text)
        })
    }

    /// Whether each vertex is on the boundary.
    pub(crate) fn boundary_vertices(&self) -> Result<Vec<bool>> {
        let mut is_outer = memory::filled(self.vertices.len(), false)?;
        for face in self.boundary() {
            let cell = &self.cells[face.cells[0] as usize];
            for &corner in cell.shape.sides()[usize::from(face.sides[0])] {
                is_outer[cell.corners[corner] as usize] = true;
            }
        }
        Ok(is_outer)
    }
}
