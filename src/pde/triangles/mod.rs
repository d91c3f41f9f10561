//! Bernstein-Bezier splines on triangles: continuous ones that vanish on conics, and C1 quintics.
//!
//! A space is a sparse matrix T from its parameters to the coefficients of every triangle.

mod argyris;
mod assembly;
mod basis;
mod boundary;
mod continuous;
mod elliptic;
mod interpolation;
mod moments;
mod nonlinear;
mod pattern;
mod spline;

use std::sync::Arc;

pub use continuous::Role;
pub use spline::Spline;

use super::mesh::Mesh;
use super::simplex::{Collapsed, MAX_DEGREE, bezier};
use super::{Coefficient, Equation, Field, Problem, Settings, Space, System};
use crate::error::invalid;
use crate::linalg::sparse::Csr;
use crate::pde::settings::checked_rule;
use crate::{Error, Result};
use basis::Basis;

/// The most points along each axis of a pie's default rule.
const MAX_PIE_POINTS: usize = 200;

/// The kinds of space.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// Continuous, and zero on the boundary.
    Continuous,
    /// C1 quintics that are C2 at every vertex.
    Argyris,
    /// C1 quintics that are C2 at the interior vertices.
    ModifiedArgyris,
}

/// A space of splines on a triangulation.
pub struct TriangleSpace {
    mesh: Arc<Mesh>,
    family: Family,
    degree: usize,
    basis: Basis,
    /// For quintics, the triangle and the coefficient that each parameter is.
    places: Vec<(usize, usize)>,
    pie_points: usize,
}

impl TriangleSpace {
    /// Continuous splines that vanish on the boundary. Curved triangles and their neighbours have one degree more.
    pub fn continuous(mesh: Arc<Mesh>, degree: usize) -> Result<Self> {
        if !(2..MAX_DEGREE).contains(&degree) {
            invalid!("degree = {degree} is not in 2..{}", MAX_DEGREE - 1);
        }
        mesh.check_triangulation()?;
        let (basis, pie_points) = (
            continuous::basis(&mesh, degree)?,
            pie_points(&mesh, degree)?,
        );
        Ok(Self {
            mesh,
            family: Family::Continuous,
            degree,
            basis,
            places: Vec::new(),
            pie_points,
        })
    }

    /// C1 quintics on a polygon. The modified space can take Dirichlet data.
    pub fn argyris(mesh: Arc<Mesh>, is_modified: bool) -> Result<Self> {
        mesh.check_triangulation()?;
        if let Some(cell) = (0..mesh.cells().len()).find(|&cell| mesh.pie(cell).is_some()) {
            return Err(mesh.fault(
                Error::MeshCondition,
                cell,
                "has an arc, but C1 quintics need a polygon",
            ));
        }
        let argyris::Argyris { basis, places } = argyris::space(&mesh, is_modified)?;
        let family = if is_modified {
            Family::ModifiedArgyris
        } else {
            Family::Argyris
        };
        Ok(Self {
            mesh,
            family,
            degree: argyris::DEGREE,
            basis,
            places,
            pie_points: 0,
        })
    }

    /// The triangulation.
    pub(crate) fn mesh(&self) -> &Arc<Mesh> {
        &self.mesh
    }

    /// The degree on one triangle.
    pub(crate) fn degree(&self, cell: usize) -> usize {
        self.basis.degree(cell)
    }

    /// T, with the rows of one triangle after another.
    pub(crate) fn bezier_matrix(&self) -> Result<Csr> {
        let (mut triplets, mut rows) = (Vec::new(), 0);
        for cell in 0..self.basis.cell_count() {
            let len = bezier::count(self.degree(cell));
            triplets.try_reserve(len * self.basis.parameters(cell).len())?;
            self.basis.for_each_entry(cell, |row, parameter, value| {
                triplets.push((rows + row, parameter, value))
            });
            rows += len;
        }
        Csr::from_triplets(rows, self.basis.dimension, &triplets)
    }
}

/// The rule on a pie is not exact, so it grows until the highest power in a mass matrix has settled.
fn pie_points(mesh: &Mesh, degree: usize) -> Result<usize> {
    let (mut points, power) = (degree + 10, 2 * degree + 4);
    let mut rules = [Collapsed::new(points)?, Collapsed::new(points + 8)?];
    for (cell, pie) in (0..mesh.cells().len()).filter_map(|cell| Some((cell, mesh.pie(cell)?))) {
        while (rules[0].mean_reach(pie, power) / rules[1].mean_reach(pie, power) - 1.0).abs()
            > 1e-13
        {
            points += points / 4;
            if points > MAX_PIE_POINTS {
                return Err(mesh.fault(
                    Error::MeshCondition,
                    cell,
                    "is too coarse for its arc to be integrated",
                ));
            }
            rules = [Collapsed::new(points)?, Collapsed::new(points + 8)?];
        }
    }
    Ok(points)
}

impl Space for TriangleSpace {
    fn dimension(&self) -> usize {
        2
    }

    fn coefficient_count(&self) -> usize {
        self.basis.dimension
    }

    fn field(self: Arc<Self>, coefficients: Vec<f64>) -> Result<Arc<dyn Field>> {
        Ok(Arc::new(Spline::new(self, coefficients)))
    }

    fn approximate(self: Arc<Self>, function: &Coefficient) -> Result<Arc<dyn Field>> {
        function.check_width("the function", &[1])?;
        let parameters =
            self.interpolate(&|batch, values| function.sample("the function", batch, values))?;
        self.field(parameters)
    }

    fn discretise(
        self: Arc<Self>,
        problem: &Problem,
        settings: &Settings,
    ) -> Result<Box<dyn System>> {
        checked_rule(settings.rule_points, self.degree, self.degree + 1)?;
        match problem.equation() {
            Equation::Elliptic => Ok(Box::new(elliptic::Elliptic::new(self, problem, settings)?)),
            Equation::MongeAmpere | Equation::FullyNonlinear => Ok(Box::new(
                nonlinear::Continuation::new(self, problem, settings)?,
            )),
            other => invalid!("splines on triangles do not solve the equation {other:?}"),
        }
    }
}
