//! C1 quintics: the Argyris space, and its modification with a basis that splits at the boundary (Davydov
//! and Saeed, "Numerical solution of fully nonlinear elliptic equations by Böhmer's method").

use super::basis::Basis;
use crate::pde::mesh::vector::{cross, length, minus};
use crate::pde::mesh::{Mesh, NONE, Point};
use crate::pde::simplex::bezier::{barycentric, count, indices, position, turned};
use crate::{Error, Result, memory};

/// The degree.
pub const DEGREE: usize = 5;
/// A corner whose sine is less counts as straight, since its data would be amplified by the inverse.
const STRAIGHT: f64 = 1e-7;

/// A triangle and one of its corners.
type Corner = (usize, usize);

/// The triangles at each vertex counter-clockwise, from the boundary if the vertex is on it.
struct Fans {
    starts: Vec<Option<Corner>>,
    is_outer: Vec<bool>,
}

impl Fans {
    fn new(mesh: &Mesh) -> Result<Self> {
        let mut starts = memory::filled(mesh.vertices().len(), None)?;
        let mut counts = memory::filled(starts.len(), 0)?;
        for (number, cell) in mesh.cells().iter().enumerate() {
            for (corner, &vertex) in cell.corners().iter().enumerate() {
                let start = &mut starts[vertex as usize];
                if start.is_none() || mesh.across(number, (corner + 2) % 3).is_none() {
                    *start = Some((number, corner));
                }
                counts[vertex as usize] += 1;
            }
        }
        for (&start, count) in starts.iter().zip(counts) {
            if let Some(start) = start.filter(|&start| fan(mesh, start).count() != count) {
                return Err(mesh.fault(
                    Error::BadMesh,
                    start.0,
                    "has a vertex at which the domain is pinched",
                ));
            }
        }
        Ok(Self {
            starts,
            is_outer: mesh.boundary_vertices()?,
        })
    }
}

fn fan(mesh: &Mesh, start: Corner) -> impl Iterator<Item = Corner> {
    std::iter::successors(Some(start), move |&(cell, corner)| {
        let (next, side) = mesh.across(cell, (corner + 1) % 3)?;
        (next != start.0).then_some((next, (side + 1) % 3))
    })
}

fn place(mesh: &Mesh, (cell, corner): Corner, step: usize) -> Point {
    mesh.vertices()[mesh.cells()[cell].corners()[(corner + step) % 3] as usize]
}

/// The barycentric coordinates of a point, starting from a corner. Those that should be zero are.
fn coordinates(mesh: &Mesh, (cell, corner): Corner, point: Point) -> Point {
    let mut shares = barycentric(mesh.polytope(cell).invert(point).unwrap_or_default());
    shares.rotate_left(corner);
    shares.map(|share| if share.abs() < 1e-15 { 0.0 } else { share })
}

/// The parameters of one vertex, and the six coefficients nearest to it in each of its triangles.
struct Rings {
    /// For each corner of each triangle, where its rows start in `rows`.
    starts: Vec<usize>,
    rows: Vec<f64>,
}

impl Rings {
    /// Walks round a vertex with `width` parameters. Those beyond six are second coefficients on its edges.
    fn add(&mut self, mesh: &Mesh, start: Corner, width: usize) -> Result<()> {
        let mut before = None;
        for (step, here) in fan(mesh, start).enumerate() {
            let at = self.rows.len();
            self.rows.try_reserve(6 * width)?;
            self.rows.resize(at + 6 * width, 0.0);
            self.starts[3 * here.0 + here.1] = at;
            let (old, new) = self.rows.split_at_mut(at);
            let Some(before) = before.replace(here) else {
                (0..6).for_each(|row| new[row * width + row] = 1.0);
                continue;
            };
            let ([a, b, c], old) = (
                coordinates(mesh, before, place(mesh, here, 2)),
                &old[at - 6 * width..],
            );
            for column in 0..width {
                let r = |row: usize| old[row * width + column];
                let (slope, twist) = (
                    a * r(0) + b * r(1) + c * r(2),
                    a * r(2) + b * r(4) + c * r(5),
                );
                let curvature = match width {
                    6 => a * slope + b * (a * r(1) + b * r(3) + c * r(4)) + c * twist,
                    _ => f64::from(column == 5 + step),
                };
                for (row, value) in [r(0), r(2), slope, r(5), twist, curvature]
                    .into_iter()
                    .enumerate()
                {
                    new[row * width + column] = value;
                }
            }
        }
        Ok(())
    }
}

/// The space, with the triangle and the coefficient that each parameter is.
pub struct Argyris {
    /// The basis.
    pub basis: Basis,
    /// The determining set.
    pub places: Vec<(usize, usize)>,
}

/// Parameters in the order in which triangles meet them, before those of the boundary are moved to the end.
#[derive(Default)]
struct Parameters {
    places: Vec<(usize, usize)>,
    is_outer: Vec<bool>,
}

impl Parameters {
    fn add(&mut self, (cell, corner): Corner, index: [usize; 3]) -> Result<()> {
        memory::push(&mut self.places, (cell, position(turned(corner, index))))?;
        memory::push(&mut self.is_outer, false)
    }

    fn add_vertex(&mut self, mesh: &Mesh, start: Corner, is_split: bool) -> Result<()> {
        let (first, mut last) = (self.places.len(), start);
        indices(DEGREE)
            .take(6)
            .try_for_each(|index| self.add(start, index))?;
        if is_split {
            for here in fan(mesh, start).skip(1) {
                self.add(here, [3, 0, 2])?;
                last = here;
            }
            let vertex = place(mesh, start, 0);
            let (from, to) = (
                minus(place(mesh, start, 1), vertex),
                minus(place(mesh, last, 2), vertex),
            );
            let is_outer = &mut self.is_outer[first..];
            [0, 1, 3, is_outer.len() - 1]
                .into_iter()
                .for_each(|i| is_outer[i] = true);
            is_outer[2] = cross(from, to)[2].abs() > STRAIGHT * length(from) * length(to);
        }
        Ok(())
    }
}

/// The space on a checked, straight triangulation. If `is_split` it is C2 at interior vertices only, and the
/// parameters that bear on the boundary come last.
pub fn space(mesh: &Mesh, is_split: bool) -> Result<Argyris> {
    let (fans, cells) = (Fans::new(mesh)?, mesh.cells().len());
    let mut rings = Rings {
        starts: memory::filled(3 * cells, 0)?,
        rows: Vec::new(),
    };
    let mut of_vertex = memory::filled(mesh.vertices().len(), 0..0)?;
    let mut of_edge = memory::filled(mesh.faces().len(), NONE as usize)?;
    let mut all = Parameters::default();
    for (number, cell) in mesh.cells().iter().enumerate() {
        for (corner, &vertex) in cell.corners().iter().enumerate() {
            let (vertex, face) = (vertex as usize, mesh.face_at(number, corner));
            if let Some(start) = fans.starts[vertex].filter(|_| of_vertex[vertex].is_empty()) {
                let first = all.places.len();
                all.add_vertex(mesh, start, is_split && fans.is_outer[vertex])?;
                of_vertex[vertex] = first..all.places.len();
                rings.add(mesh, start, of_vertex[vertex].len())?;
            }
            if of_edge[face] == NONE as usize {
                of_edge[face] = all.places.len();
                all.add((number, corner), [1, 2, 2])?;
            }
        }
    }
    let mut basis = Basis::default();
    (basis.dimension, basis.interior) = (
        all.places.len(),
        all.is_outer.iter().filter(|&&is_outer| !is_outer).count(),
    );
    let mut next = [0, basis.interior as u32];
    let numbers = memory::collected(all.is_outer.iter().map(|&is_outer| {
        next[usize::from(is_outer)] += 1;
        next[usize::from(is_outer)] - 1
    }))?;
    let (mut parameters, mut matrix) = (Vec::new(), Vec::new());
    for (number, cell) in mesh.cells().iter().enumerate() {
        let ranges = [0, 1, 2].map(|corner| of_vertex[cell.corners()[corner] as usize].clone());
        let edges = [0, 1, 2].map(|side| of_edge[mesh.face_at(number, side)]);
        parameters.clear();
        parameters.extend(
            ranges
                .iter()
                .cloned()
                .flatten()
                .chain(edges)
                .map(|parameter| numbers[parameter]),
        );
        let width = parameters.len();
        let matrix = memory::zero(&mut matrix, count(DEGREE) * width)?;
        let row = |corner: usize, index| position(turned(corner, index)) * width;
        let mut column = 0;
        for (corner, range) in ranges.iter().enumerate() {
            let ring = rings.rows[rings.starts[3 * number + corner]..].chunks_exact(range.len());
            for (index, values) in indices(DEGREE).take(6).zip(ring) {
                matrix[row(corner, index) + column..][..range.len()].copy_from_slice(values);
            }
            column += range.len();
        }
        for side in 0..3 {
            // Across an edge that the neighbour holds, the first derivatives must agree.
            let holder = mesh
                .across(number, side)
                .filter(|_| all.places[edges[side]].0 != number);
            let [own, end, start] = holder.map_or([1.0, 0.0, 0.0], |holder| {
                coordinates(mesh, holder, place(mesh, (number, side), 0))
            });
            let [middle, near_start, near_end] =
                [[1, 2, 2], [0, 3, 2], [0, 2, 3]].map(|index| row(side, index));
            (0..column).for_each(|i| {
                matrix[middle + i] = start * matrix[near_start + i] + end * matrix[near_end + i]
            });
            matrix[middle + column + side] = own;
        }
        basis.push_mapped(DEGREE, &parameters, matrix)?;
    }
    let mut places = memory::copied(&all.places)?;
    numbers
        .iter()
        .zip(all.places)
        .for_each(|(&number, place)| places[number as usize] = place);
    Ok(Argyris { basis, places })
}
