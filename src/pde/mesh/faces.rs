//! Which cells meet, and where.

use std::collections::HashMap;

use super::vector::dot;
use super::{Mesh, NONE, Polytope, Shape};
use crate::{Error, Result, memory};

/// The overlap of two cells, or a piece of the boundary.
#[derive(Clone, Copy, Debug)]
pub struct Face {
    /// Its cells. The second is [`NONE`] on the boundary.
    pub cells: [u32; 2],
    /// The side of each cell that it lies in.
    pub sides: [u8; 2],
    /// Its place in each reference cell.
    pub patches: [u32; 2],
    /// Whether it is all of that side, and has the same vertices.
    pub is_whole: [bool; 2],
}

impl Face {
    /// Whether it has one cell only.
    #[inline]
    pub fn is_on_boundary(&self) -> bool {
        self.cells[1] == NONE
    }
}

/// For each cell, its faces and whether it is their first or second cell.
#[derive(Clone, Debug, Default)]
pub struct Incidence {
    starts: Vec<usize>,
    entries: Vec<(u32, u8)>,
}

impl Incidence {
    /// From the two cells of each face.
    pub fn new(cell_count: usize, faces: impl Iterator<Item = [u32; 2]> + Clone) -> Result<Self> {
        let ends = faces
            .zip(0..)
            .flat_map(|(cells, face)| [0, 1].map(|end| (cells[usize::from(end)], (face, end))));
        let ends = ends.filter(|&(cell, _)| cell != NONE);
        let mut starts = memory::filled(cell_count + 2, 0)?;
        ends.clone()
            .for_each(|(cell, _)| starts[cell as usize + 2] += 1);
        (2..starts.len()).for_each(|i| starts[i] += starts[i - 1]);
        let mut entries = memory::filled(starts[cell_count + 1], (0, 0))?;
        ends.for_each(|(cell, entry)| {
            entries[starts[cell as usize + 1]] = entry;
            starts[cell as usize + 1] += 1;
        });
        Ok(Self { starts, entries })
    }

    /// Those of one cell.
    #[inline]
    pub fn of(&self, cell: usize) -> &[(u32, u8)] {
        &self.entries[self.starts[cell]..self.starts[cell + 1]]
    }
}

/// Numbers the distinct places of faces in reference cells.
#[derive(Default)]
pub(super) struct Patches {
    list: Vec<Polytope>,
    numbers: HashMap<(Shape, [[i64; 3]; 4]), u32>,
}

impl Patches {
    pub(super) fn number(&mut self, patch: Polytope) -> Result<u32> {
        let mut key = [[0; 3]; 4];
        for (key, corner) in key.iter_mut().zip(patch.corners()) {
            *key = corner.map(|value| (value * (1_u64 << 48) as f64 + 0.5) as i64);
        }
        self.numbers.try_reserve(1)?;
        let number = *self
            .numbers
            .entry((patch.shape, key))
            .or_insert(self.list.len() as u32);
        if number as usize == self.list.len() {
            memory::push(&mut self.list, patch)?;
        }
        Ok(number)
    }
}

impl Mesh {
    pub(super) fn find_faces(&mut self) -> Result<()> {
        let mut sides =
            memory::with_capacity(self.cells.iter().map(|cell| cell.shape.sides().len()).sum())?;
        for (cell, number) in self.cells.iter().zip(0_u32..) {
            sides.extend(
                (0..cell.shape.sides().len()).map(|side| (cell.side_key(side), number, side as u8)),
            );
        }
        sides.sort_unstable();
        let (mut patches, mut faces, mut unmatched) = (Patches::default(), Vec::new(), Vec::new());
        for group in sides.chunk_by(|a, b| a.0 == b.0) {
            let side = |i: usize| (group[i].1 as usize, usize::from(group[i].2));
            match group.len() {
                1 => memory::push(&mut unmatched, side(0))?,
                2 => {
                    self.check_opposed(side(0), side(1))?;
                    memory::push(
                        &mut faces,
                        self.whole_face(side(0), Some(side(1)), &mut patches)?,
                    )?;
                }
                _ => {
                    return Err(self.fault(
                        Error::BadMesh,
                        side(2).0,
                        "shares a side with two other cells",
                    ));
                }
            }
        }
        unmatched.sort_unstable();
        self.find_overlaps(&unmatched, &mut patches, &mut faces)?;
        faces.sort_unstable_by_key(|face| {
            (face.cells[0], face.sides[0], face.cells[1], face.patches)
        });
        (self.faces, self.patches) = (faces, patches.list);
        self.index_faces()
    }

    pub(super) fn index_faces(&mut self) -> Result<()> {
        let mut incidence =
            Incidence::new(self.cells.len(), self.faces.iter().map(|face| face.cells))?;
        for range in incidence.starts[..=self.cells.len()].windows(2) {
            incidence.entries[range[0]..range[1]].sort_unstable_by_key(|&(face, end)| {
                (self.faces[face as usize].sides[usize::from(end)], face)
            });
        }
        self.incidence = incidence;
        Ok(())
    }

    fn check_opposed(&self, first: (usize, usize), second: (usize, usize)) -> Result<()> {
        let [a, b] = [first, second].map(|(cell, side)| self.polytope(cell).outward(side));
        if dot(a, b) < 0.0 {
            Ok(())
        } else {
            Err(self.overlap_fault(second.0, first.0))
        }
    }

    pub(super) fn overlap_fault(&self, cell: usize, other: usize) -> Error {
        self.fault(
            Error::BadMesh,
            cell.max(other),
            format_args!("overlaps {}", self.name(cell.min(other))),
        )
    }

    /// The face that is a whole side of a cell, and of another with the same vertices.
    pub(super) fn whole_face(
        &self,
        (cell, side): (usize, usize),
        other: Option<(usize, usize)>,
        patches: &mut Patches,
    ) -> Result<Face> {
        let first = &self.cells[cell];
        let own = patches.number(Polytope::reference(first.shape).side(side))?;
        let mut face = Face {
            cells: [cell as u32, NONE],
            sides: [side as u8, 0],
            patches: [own; 2],
            is_whole: [true; 2],
        };
        if let Some((other, other_side)) = other {
            let second = &self.cells[other];
            let patch = Polytope::new(first.shape.side_shape(), |i| {
                let vertex = first.corners[first.shape.sides()[side][i]];
                second.shape.corners()[second
                    .corners
                    .iter()
                    .position(|&own| own == vertex)
                    .unwrap_or(0)]
            });
            (face.cells[1], face.sides[1], face.patches[1]) =
                (other as u32, other_side as u8, patches.number(patch)?);
        }
        Ok(face)
    }
}
