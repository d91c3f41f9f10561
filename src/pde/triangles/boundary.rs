//! Boundary data: fitted by the modified Argyris space, and lifted for the continuous one.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::interpolation::Collocation;
use super::{Family, Spline, TriangleSpace};
use crate::error::invalid;
use crate::linalg::gauss;
use crate::linalg::sparse::{Csr, Direct};
use crate::pde::mesh::vector::length;
use crate::pde::mesh::{Face, NONE};
use crate::pde::simplex::bezier::{indices, multinomial, position, product_term, raised, turned};
use crate::pde::{Batch, Coefficient, ConditionKind, Problem};
use crate::{Result, memory};

/// The Gauss points on an edge.
const EDGE_POINTS: usize = 6;
const NAME: &str = "the boundary condition";

/// A domain point, by its vertices and their weights, which its triangles agree on.
type Node = [(u32, usize); 3];

impl TriangleSpace {
    fn data<'a>(&self, problem: &'a Problem, face: &Face) -> Option<&'a Coefficient> {
        problem
            .condition(self.mesh.tag(face) as usize)
            .data
            .as_ref()
            .filter(|data| !data.is_zero())
    }

    /// Refuses conditions that the space cannot meet.
    pub(super) fn check_conditions(&self, problem: &Problem) -> Result<()> {
        let tags: BTreeSet<_> = self
            .mesh
            .boundary()
            .map(|face| self.mesh.tag(face) as usize)
            .collect();
        let kind = if self.family == Family::Argyris {
            ConditionKind::Neumann
        } else {
            ConditionKind::Dirichlet
        };
        if self.family == Family::Argyris
            && tags.iter().any(|&tag| problem.condition(tag).kind != kind)
        {
            invalid!(
                "the plain Argyris space takes only Neumann conditions; the modified one takes Dirichlet data"
            );
        }
        problem.check_conditions(|tag| tags.contains(&tag), &[(kind, 1)])
    }

    /// The parameters in the trace on a boundary edge: the step along it, the parameter and its factor.
    fn trace(&self, face: &Face) -> Vec<(usize, usize, f64)> {
        let rows =
            |step: usize| position(turned(face.sides[0].into(), [0, self.degree - step, step]));
        let mut terms = Vec::new();
        self.basis
            .for_each_entry(face.cells[0] as usize, |row, parameter, value| {
                terms.extend(
                    (0..=self.degree)
                        .find(|&step| rows(step) == row)
                        .map(|step| (step, parameter, value)),
                );
            });
        terms
    }

    /// The integrals over the boundary of its data times each function of the basis.
    pub(super) fn boundary_load(&self, problem: &Problem) -> Result<Vec<f64>> {
        let (rule, mut values) = (gauss::legendre(EDGE_POINTS)?, Vec::new());
        let mut load = memory::filled(self.basis.dimension, 0.0)?;
        for (face, data) in self
            .mesh
            .boundary()
            .filter_map(|face| Some((face, self.data(problem, face)?)))
        {
            let edge = self.mesh.face_polytope(face);
            let normal = edge.vector_area();
            let points: Vec<_> = rule
                .iter()
                .flat_map(|at| edge.map([at.from_start, 0.0, 0.0]).0.into_iter().take(2))
                .collect();
            let normals = [normal[0], normal[1]]
                .map(|value| value / length(normal))
                .repeat(EDGE_POINTS);
            data.sample(
                NAME,
                &Batch {
                    normals: &normals,
                    ..Batch::new(2, &points)
                },
                &mut values,
            )?;
            for (step, parameter, factor) in self.trace(face) {
                let rest = self.degree - step;
                let terms = rule.iter().zip(&values).map(|(at, value)| {
                    at.weight
                        * value
                        * at.from_start.powi(step as i32)
                        * at.from_end.powi(rest as i32)
                });
                load[parameter] +=
                    factor * length(normal) * multinomial([0, rest, step]) * terms.sum::<f64>();
            }
        }
        Ok(load)
    }

    /// The boundary's parameters that make the trace nearest to the data in L2, after zeros for the others.
    fn fit(&self, problem: &Problem) -> Result<Vec<f64>> {
        let (first, degree, mut triplets) = (self.basis.interior, self.degree, Vec::new());
        for face in self.mesh.boundary() {
            let mut terms = self.trace(face);
            terms.retain(|&(_, parameter, _)| parameter >= first);
            let scale = self.mesh.face_polytope(face).diameter() / (2 * degree + 1) as f64;
            for (&(i, row, a), &(j, column, b)) in
                terms.iter().flat_map(|a| terms.iter().map(move |b| (a, b)))
            {
                let mass = scale * product_term([0, degree - i, i], [0, degree - j, j]).1;
                memory::push(&mut triplets, (row - first, column - first, a * b * mass))?;
            }
        }
        let (size, mut parameters) = (self.basis.dimension - first, self.boundary_load(problem)?);
        parameters[..first].fill(0.0);
        Direct::cholesky(&Csr::from_triplets(size, size, &triplets)?)?
            .solve(&mut parameters[first..])?;
        Ok(parameters)
    }

    fn node(&self, cell: usize, index: [usize; 3]) -> Node {
        let corners = self.mesh.cells()[cell].corners();
        let mut node = [0, 1, 2].map(|i| (if index[i] > 0 { corners[i] } else { NONE }, index[i]));
        node.sort_unstable();
        node
    }

    /// The data at the domain points of the straight boundary and of the pies.
    fn nodal_data(
        &self,
        problem: &Problem,
        collocation: &Collocation,
    ) -> Result<BTreeMap<Node, f64>> {
        let mut nodes = BTreeMap::new();
        let is_arc = |face: &&Face| self.mesh.pie(face.cells[0] as usize).is_some();
        for face in self
            .mesh
            .boundary()
            .filter(is_arc)
            .chain(self.mesh.boundary().filter(|face| !is_arc(face)))
        {
            let (cell, side) = (face.cells[0] as usize, usize::from(face.sides[0]));
            let pie = self.mesh.pie(cell);
            let chosen = indices(self.degree).filter(|index| pie.is_some() || index[side] == 0);
            let points: Vec<_> = chosen
                .clone()
                .map(|index| collocation.points[position(index)])
                .collect();
            let values = match self.data(problem, face) {
                Some(data) => self.values_at(cell, &points, &|batch, values| {
                    data.sample(NAME, batch, values)
                })?,
                None => vec![0.0; points.len()],
            };
            let size = values.iter().fold(0.0, |most, value| value.abs().max(most));
            for ((index, &point), value) in chosen.zip(&points).zip(&values) {
                // A multiple of q clears the interior vertex, which pies with other data may share.
                let value =
                    value - pie.map_or(0.0, |pie| pie.value(point) * values[values.len() - 1]);
                let known = *nodes.entry(self.node(cell, index)).or_insert(value);
                if pie.is_some() && (known - value).abs() > 1e-9 * size.max(known.abs()) {
                    invalid!(
                        "the boundary data of {} differ from a curved neighbour's where they meet",
                        self.mesh.name(cell)
                    );
                }
            }
        }
        Ok(nodes)
    }

    /// A continuous spline that interpolates the data, and is zero at the domain points away from them.
    fn lift(&self, problem: &Problem) -> Result<Vec<(usize, Vec<f64>)>> {
        let (collocation, mut lift) = (Collocation::new(self.degree), Vec::new());
        let (nodes, is_outer) = (
            self.nodal_data(problem, &collocation)?,
            self.mesh.boundary_vertices()?,
        );
        for (number, cell) in self.mesh.cells().iter().enumerate() {
            if cell
                .corners()
                .iter()
                .any(|&vertex| is_outer[vertex as usize])
            {
                let values = indices(self.degree)
                    .map(|index| nodes.get(&self.node(number, index)).copied().unwrap_or(0.0));
                let coefficients = collocation.solve(&values.collect::<Vec<_>>())?;
                memory::push(
                    &mut lift,
                    (
                        number,
                        raised(
                            self.degree,
                            &coefficients,
                            self.degree(number) - self.degree,
                        )?,
                    ),
                )?;
            }
        }
        Ok(lift)
    }

    /// The function with the problem's Dirichlet data whose unknowns are zero.
    pub(super) fn held(self: &Arc<Self>, problem: &Problem) -> Result<Spline> {
        self.check_conditions(problem)?;
        let mut spline = Spline::new(self.clone(), memory::filled(self.basis.dimension, 0.0)?);
        match self.family {
            _ if self
                .mesh
                .boundary()
                .all(|face| self.data(problem, face).is_none()) => {}
            Family::Continuous => spline.lift = self.lift(problem)?,
            Family::ModifiedArgyris => spline.parameters = self.fit(problem)?,
            Family::Argyris => {}
        }
        Ok(spline)
    }
}
