//! Cutting cells into their children, and joining them again.

use super::vector::{centre, distance};
use super::{Cell, Conic, MAX_COUNT, Mesh, NONE, Point, Polytope, Shape, sorted_key};
use crate::error::invalid;
use crate::{Error, Result, memory};

/// What is to become of a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mark {
    /// Join it to its siblings, if all of them are so marked.
    Coarsen,
    /// Leave it.
    Keep,
    /// Halve each of its edges.
    Refine,
}

/// A child's corner, as the set of its parent's corners that it is the middle of.
type Amid = u8;

fn members(amid: Amid) -> impl Iterator<Item = usize> + Clone {
    (0..8).filter(move |corner| amid >> corner & 1 == 1)
}

/// The children of a cell. Child `i` keeps corner `i`, and the others fill the middle of a simplex.
fn children(cell: &Polytope) -> impl Iterator<Item = [Amid; 8]> {
    let (shape, count) = (cell.shape, cell.corners().len());
    let reference = shape.corners();
    let between = move |a: usize, b: usize| -> Amid {
        let is_between = |c: &usize| {
            (0..3).all(|axis| {
                reference[a][axis] != reference[b][axis]
                    || reference[*c][axis] == reference[a][axis]
            })
        };
        if shape.is_simplex() {
            1 << a | 1 << b
        } else {
            (0..count).filter(is_between).map(|c| 1 << c).sum()
        }
    };
    let outer =
        (0..count).map(move |a| std::array::from_fn(|b| if b < count { between(a, b) } else { 0 }));
    let mut inner = [[0; 8]; 4];
    if shape == Shape::Triangle {
        inner[0][..3].copy_from_slice(&[0b110, 0b101, 0b011]);
    } else if shape == Shape::Tetrahedron {
        // Round the octahedron's shortest diagonal, which keeps the children well shaped.
        let middle = |a: usize, b: usize| centre(&[cell.corners()[a], cell.corners()[b]]);
        let span = |&[a, b, c, d]: &[usize; 4]| distance(middle(a, b), middle(c, d));
        let orders = [[0, 1, 2, 3], [0, 2, 3, 1], [0, 3, 1, 2]];
        let [a, b, c, d] = orders
            .into_iter()
            .min_by(|x, y| span(x).total_cmp(&span(y)))
            .unwrap_or(orders[0]);
        let ring = [between(a, c), between(a, d), between(b, d), between(b, c)];
        for (i, child) in inner.iter_mut().enumerate() {
            child[..4].copy_from_slice(&[between(a, b), between(c, d), ring[i], ring[(i + 1) % 4]]);
        }
    }
    outer.chain(inner).take(1 << shape.dimension())
}

impl Mesh {
    /// The mesh with every cell refined, this many times.
    pub fn refined(&self, levels: usize) -> Result<Self> {
        let shift = levels.saturating_mul(self.dimension);
        if shift > 28 || self.cells.len() << shift > MAX_COUNT {
            return Err(Error::OutOfMemory);
        }
        let once = |mesh: &Self| mesh.adapted(&memory::filled(mesh.cells.len(), Mark::Refine)?);
        let first = if levels == 0 {
            self.try_clone()
        } else {
            once(self)
        };
        (1..levels).try_fold(first?, |mesh, _| once(&mesh))
    }

    /// The mesh with a mark carried out on each cell. Children take their parent's place in the order.
    pub fn adapted(&self, marks: &[Mark]) -> Result<Self> {
        if marks.len() != self.cells.len() {
            invalid!(
                "there are {} marks for {} cells",
                marks.len(),
                self.cells.len()
            );
        }
        let (mut mesh, family) = (self.lineage()?, 1 << self.dimension);
        let mut number = 0;
        while let Some(cell) = self.cells.get(number) {
            let is_willing = |sibling: usize| {
                marks.get(sibling) == Some(&Mark::Coarsen)
                    && self.cells[sibling].parent == cell.parent
            };
            if cell.parent != NONE && (number..number + family).all(is_willing) {
                memory::push(&mut mesh.cells, self.ancestors[cell.parent as usize])?;
                number += family;
                continue;
            }
            match marks[number] {
                Mark::Refine => mesh.add_children(self, number)?,
                _ => memory::push(&mut mesh.cells, *cell)?,
            }
            number += 1;
        }
        let mesh = mesh.connected()?;
        mesh.check_arcs()?;
        Ok(mesh)
    }

    fn add_children(&mut self, old: &Self, number: usize) -> Result<()> {
        let (cell, polytope) = (old.cells[number], old.polytope(number));
        let (shape, conic) = (cell.shape, old.pie(number).map(|pie| pie.conic));
        let parent = self.ancestors.len() as u32;
        memory::push(&mut self.ancestors, cell)?;
        for (index, corners) in children(&polytope).enumerate() {
            let mut child = Cell {
                parent,
                ..Cell::new(shape, |_| 0)
            };
            for (vertex, &amid) in child
                .corners
                .iter_mut()
                .zip(&corners[..cell.corners().len()])
            {
                *vertex = self.vertex_amid(&cell, amid, conic.filter(|_| amid == 0b011))?;
            }
            for (tag, side) in child.tags.iter_mut().zip(shape.sides()) {
                let used = side.iter().fold(0, |all, &corner| all | corners[corner]);
                let holds = |outer: &&[usize]| members(used).all(|corner| outer.contains(&corner));
                *tag = shape
                    .sides()
                    .iter()
                    .position(holds)
                    .map_or(0, |outer| cell.tags[outer]);
            }
            memory::push(&mut self.cells, child)?;
            if let Some(pie) = old.pie(number).filter(|_| index < 2) {
                self.bend_half(self.cells.len() - 1, (pie, &polytope), index)?;
            }
        }
        Ok(())
    }

    fn vertex_amid(&mut self, cell: &Cell, amid: Amid, conic: Option<Conic>) -> Result<u32> {
        let key: [u32; 8] = sorted_key(members(amid).map(|corner| cell.corners[corner]));
        let count = amid.count_ones() as usize;
        if count == 1 {
            return Ok(key[0]);
        }
        self.midpoints.try_reserve(1)?;
        let vertex = *self
            .midpoints
            .entry(key)
            .or_insert(self.vertices.len() as u32);
        if vertex as usize == self.vertices.len() {
            let ends: [Point; 8] =
                key.map(|end| self.vertices.get(end as usize).copied().unwrap_or_default());
            let ends = &ends[..count];
            memory::push(
                &mut self.vertices,
                conic.map_or_else(|| centre(ends), |conic| conic.middle(ends)),
            )?;
        }
        Ok(vertex)
    }
}
