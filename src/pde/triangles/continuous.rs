//! Continuous splines that vanish on a boundary of lines and conics.
//!
//! On a curved triangle, a pie, the spline is q times a polynomial of degree d - 1. A straight triangle
//! next to a pie, a buffer, has degree d + 1 like the pie; the others have degree d.

use super::basis::Basis;
use crate::pde::mesh::{Mesh, NONE, Pie};
use crate::pde::simplex::bezier::{count, indices, position, product_term, turned};
use crate::{Error, Result, memory};

/// A triangle's part in the space.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// It has an arc.
    Pie,
    /// It has no edge in common with a pie.
    Ordinary,
    /// It joins the two.
    Buffer,
}

impl Role {
    /// That of a triangle.
    pub fn of(mesh: &Mesh, cell: usize) -> Self {
        let meets_pie = |side| {
            mesh.across(cell, side)
                .is_some_and(|(other, _)| mesh.pie(other).is_some())
        };
        match mesh.pie(cell) {
            Some(_) => Self::Pie,
            None if (0..3).any(meets_pie) => Self::Buffer,
            None => Self::Ordinary,
        }
    }

    /// The degree of the polynomial whose coefficients are the parameters.
    pub fn parameter_degree(self, degree: usize) -> usize {
        degree + self as usize - 1
    }
}

/// Numbers the parameters as the triangles come to need them, which keeps neighbours close.
struct Numbering<'a> {
    mesh: &'a Mesh,
    degree: usize,
    roles: Vec<Role>,
    is_outer: Vec<bool>,
    vertices: Vec<u32>,
    /// The first parameter of each edge.
    edges: Vec<u32>,
    count: u32,
}

impl Numbering<'_> {
    fn fresh(&mut self, len: usize) -> u32 {
        self.count += len as u32;
        self.count - len as u32
    }

    /// Of the two triangles at an edge, the role of the one that decides its degree.
    fn ruler(&self, cell: usize, side: usize) -> Role {
        let other = self
            .mesh
            .across(cell, side)
            .map_or(cell, |(other, _)| other);
        self.roles[cell].min(self.roles[other])
    }

    fn vertex(&mut self, vertex: u32) -> u32 {
        let vertex = vertex as usize;
        if self.vertices[vertex] == NONE && !self.is_outer[vertex] {
            self.vertices[vertex] = self.fresh(1);
        }
        self.vertices[vertex]
    }

    /// The parameters along an interior side, from the corner after `side` to the next.
    fn edge(&mut self, cell: usize, side: usize, line: &mut Vec<u32>) {
        let (ruler, face) = (self.ruler(cell, side), self.mesh.face_at(cell, side));
        let (degree, corners) = (
            ruler.parameter_degree(self.degree),
            self.mesh.cells()[cell].corners(),
        );
        let (from, to) = (corners[(side + 1) % 3], corners[(side + 2) % 3]);
        let mut ends = [self.vertex(from.min(to)), self.vertex(from.max(to))];
        if self.edges[face] == NONE {
            self.edges[face] = self.fresh(degree - 1 + usize::from(ruler == Role::Pie));
        }
        let inner = self.edges[face]..self.edges[face] + degree as u32 - 1;
        if ruler == Role::Pie {
            // The factor of q is free at the boundary too.
            ends = ends.map(|end| if end == NONE { inner.end } else { end });
        }
        line.clear();
        line.extend([ends[0]].into_iter().chain(inner).chain([ends[1]]));
        if from > to {
            line.reverse();
        }
    }

    /// The parameter at each coefficient of a triangle's own polynomial, where it has the say.
    fn own(&mut self, cell: usize, line: &mut Vec<u32>, parameters: &mut Vec<u32>) {
        let role = self.roles[cell];
        let degree = role.parameter_degree(self.degree);
        parameters.clear();
        parameters.resize(count(degree), NONE);
        for side in 0..3 {
            if self.mesh.across(cell, side).is_some() && self.ruler(cell, side) == role {
                self.edge(cell, side, line);
                for (step, &parameter) in line.iter().enumerate() {
                    parameters[position(turned(side, [0, degree - step, step]))] = parameter;
                }
            }
        }
        // A pie's chord is inside it, as far as the parameters go.
        for row in 1..degree {
            for k in usize::from(role != Role::Pie)..row {
                parameters[position([0, row - k, k])] = self.fresh(1);
            }
        }
    }

    /// A buffer takes the edges of its lower neighbours from them.
    fn add_buffer(
        &mut self,
        cell: usize,
        mut parameters: Vec<u32>,
        basis: &mut Basis,
    ) -> Result<()> {
        let (top, mut line) = (self.degree + 1, Vec::new());
        let mut entries: Vec<_> = (0..count(top))
            .filter(|&row| parameters[row] != NONE)
            .map(|row| (row, row, 1.0))
            .collect();
        for side in (0..3)
            .filter(|&side| self.ruler(cell, side) != Role::Buffer)
            .collect::<Vec<_>>()
        {
            let Some((other, other_side)) = self.mesh.across(cell, side) else {
                continue;
            };
            self.edge(cell, side, &mut line);
            // Along the edge the spline is the neighbour's polynomial times q, or times 1.
            let factor: Vec<f64> = match self.mesh.pie(other) {
                Some(pie) => (0..3)
                    .map(|step| pie.quadratic()[position(turned(other_side, [0, step, 2 - step]))])
                    .collect(),
                None => vec![1.0; 2],
            };
            let settled: Vec<usize> = entries.iter().map(|entry| entry.0).collect();
            for (step, &parameter) in line
                .iter()
                .enumerate()
                .filter(|&(_, &parameter)| parameter != NONE)
            {
                let column = parameters
                    .iter()
                    .position(|&known| known == parameter)
                    .unwrap_or(parameters.len());
                if column == parameters.len() {
                    parameters.push(parameter);
                }
                for (shift, value) in factor.iter().enumerate() {
                    let along = |len: usize, step: usize| turned(side, [0, len - 1 - step, step]);
                    let (row, share) =
                        product_term(along(line.len(), step), along(factor.len(), shift));
                    if !settled.contains(&row) {
                        entries.push((row, column, share * value));
                    }
                }
            }
        }
        let mut matrix = memory::filled(count(top) * parameters.len(), 0.0)?;
        entries
            .iter()
            .for_each(|&(row, column, value)| matrix[row * parameters.len() + column] += value);
        basis.push_mapped(top, &parameters, &matrix)
    }
}

/// The matrix that multiplies a polynomial of `degree` by q.
fn times_quadratic(pie: &Pie, degree: usize) -> Result<Vec<f64>> {
    let mut matrix = memory::filled(count(degree + 2) * count(degree), 0.0)?;
    for (column, index) in indices(degree).enumerate() {
        for (other, value) in indices(2).zip(pie.quadratic()) {
            let (row, share) = product_term(index, other);
            matrix[row * count(degree) + column] = share * value;
        }
    }
    Ok(matrix)
}

/// The basis on a checked triangulation. A triangle's first parameters stand at the coefficients of its own polynomial.
pub fn basis(mesh: &Mesh, degree: usize) -> Result<Basis> {
    let cells = mesh.cells().len();
    if memory::area(cells, count(degree + 1))? >= NONE as usize {
        return Err(Error::OutOfMemory);
    }
    let mut numbering = Numbering {
        mesh,
        degree,
        roles: memory::collected((0..cells).map(|cell| Role::of(mesh, cell)))?,
        is_outer: mesh.boundary_vertices()?,
        vertices: memory::filled(mesh.vertices().len(), NONE)?,
        edges: memory::filled(mesh.faces().len(), NONE)?,
        count: 0,
    };
    let (mut basis, mut line, mut parameters) = (Basis::default(), Vec::new(), Vec::new());
    for cell in 0..cells {
        numbering.own(cell, &mut line, &mut parameters);
        match (mesh.pie(cell), numbering.roles[cell]) {
            (Some(pie), _) => {
                basis.push_mapped(degree + 1, &parameters, &times_quadratic(pie, degree - 1)?)?
            }
            (None, Role::Buffer) => numbering.add_buffer(cell, parameters.clone(), &mut basis)?,
            (None, _) => basis.push_plain(degree, &parameters)?,
        }
    }
    (basis.dimension, basis.interior) = (numbering.count as usize, numbering.count as usize);
    Ok(basis)
}
