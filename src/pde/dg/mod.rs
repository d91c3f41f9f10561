//! Discontinuous Galerkin methods, on meshes and on mapped patches of B-splines.
//!
//! `engine` has the kernels of diffusion, convection and divergence for any cells. Each equation is a file that
//! samples its terms and combines them.

mod elasticity;
mod element;
mod elliptic;
mod engine;
mod estimate;
mod field;
mod flow;
mod gauge;
mod limiter;
mod local;
mod on_mesh;
mod options;
pub mod patches;
mod penalty;
mod porous;
mod reference;
mod scalar;
mod steady;
mod strong;
mod terms;
mod time;
mod transfer;

use std::sync::Arc;

pub use element::{MAX_DEGREE, Polynomials};
pub use field::Piecewise;
pub use options::{Indicator, Options, Scheme, Variant};
pub use steady::Steady;
pub use time::Tableau;

use super::mesh::Mesh;
use super::{Coefficient, Equation, Field, Problem, Settings, Space, Stepper, System};
use crate::error::invalid;
use crate::{Error, Result, memory};
use engine::{Broken, Region, RuleChange};
use on_mesh::{Choice, OnMesh};

/// Polynomials on each cell of a mesh, with no ties between cells.
pub struct DiscontinuousSpace(Arc<Broken>);

impl DiscontinuousSpace {
    /// With one degree and kind of polynomials for all cells, or one for each.
    pub fn new(mesh: Arc<Mesh>, elements: &[(usize, Polynomials)]) -> Result<Self> {
        let count = mesh.cells().len();
        if elements.len() != 1 && elements.len() != count {
            invalid!("there are {} degrees for {count} cells", elements.len());
        }
        if let Some((degree, _)) = elements.iter().find(|(degree, _)| *degree > MAX_DEGREE) {
            invalid!("the degree {degree} is above {MAX_DEGREE}");
        }
        if let Some(cell) = (0..count).find(|&cell| mesh.pie(cell).is_some()) {
            return Err(mesh.fault(
                Error::MeshCondition,
                cell,
                "has an arc, but discontinuous elements are straight",
            ));
        }
        // The rule is exact to degree 2k + 3.
        let choices = memory::collected((0..count).map(|cell| {
            let (degree, polynomials) = elements[cell.min(elements.len() - 1)];
            Choice {
                degree: degree as u8,
                polynomials,
                points: degree as u8 + 2,
            }
        }))?;
        let cells = OnMesh::new(mesh, choices)?;
        Ok(Self(Arc::new(Broken::new(Box::new(cells))?)))
    }
}

/// A space with the rule that the settings ask for.
fn ruled(space: &Arc<Broken>, settings: &Settings) -> Result<Arc<Broken>> {
    match settings.rule_points {
        None => Ok(space.clone()),
        points => space
            .with_rule(RuleChange { points, extra: 0 })
            .map(Arc::new),
    }
}

impl Space for DiscontinuousSpace {
    fn dimension(&self) -> usize {
        self.0.dimension()
    }

    fn coefficient_count(&self) -> usize {
        self.0.size()
    }

    fn field(self: Arc<Self>, coefficients: Vec<f64>) -> Result<Arc<dyn Field>> {
        Ok(Arc::new(Piecewise::new(&self.0, coefficients)))
    }

    fn approximate(self: Arc<Self>, function: &Coefficient) -> Result<Arc<dyn Field>> {
        let samples = self
            .0
            .sample(Region::Cells, ("the function", function), 0.0, None)?;
        let mut values = memory::with_capacity(memory::area(function.width(), self.0.size())?)?;
        for component in 0..function.width() {
            values.extend(self.0.project(|point| samples.at(point)[component])?);
        }
        self.field(values)
    }

    fn transfer(self: Arc<Self>, field: Arc<dyn Field>) -> Result<Arc<dyn Field>> {
        match Piecewise::of(&*field)
            .ok()
            .map(|old| transfer::nested(old, &self.0))
            .transpose()?
            .flatten()
        {
            Some(values) => self.field(values),
            None => self.approximate(&Coefficient::of_field(field, super::Quantity::Value)?),
        }
    }

    fn discretise(
        self: Arc<Self>,
        problem: &Problem,
        settings: &Settings,
    ) -> Result<Box<dyn System>> {
        let (space, options) = (ruled(&self.0, settings)?, &settings.dg);
        let is_local =
            options.variant == Variant::Local && problem.equation() == Equation::Elliptic;
        if options.is_strong && (is_local || problem.equation() != Equation::Elliptic) {
            invalid!(
                "only elliptic problems with interior penalties take their Dirichlet data strongly"
            );
        }
        if options.max_cells.is_some() || options.target_estimate.is_some() {
            invalid!("only patches refine themselves; a mesh is adapted by its own call");
        }
        let made = match (problem.equation(), space.cells_as::<OnMesh>()) {
            _ if is_local => local::discretise(space.clone(), problem, options),
            (Equation::Elliptic | Equation::Transport, _) => {
                elliptic::discretise(space.clone(), None, problem, options)
            }
            (Equation::Elasticity, _) => elasticity::discretise(space.clone(), problem, options),
            (Equation::Stokes | Equation::NavierStokes, Some(mesh)) => {
                flow::discretise(space.clone(), mesh, problem, options)
            }
            (other, _) => {
                invalid!("discontinuous elements have no steady solver for the equation {other:?}")
            }
        };
        Ok(Box::new(Steady::new(made?, settings)?))
    }

    fn stepper(
        self: Arc<Self>,
        problem: &Problem,
        settings: &Settings,
        time: f64,
    ) -> Result<Box<dyn Stepper>> {
        let space = ruled(&self.0, settings)?;
        match problem.equation() {
            Equation::Elliptic | Equation::Transport => Ok(Box::new(time::Evolution::new(
                space, problem, settings, time,
            )?)),
            Equation::TwoPhase | Equation::Miscible => Ok(Box::new(porous::Displacement::new(
                space, problem, settings, time,
            )?)),
            other => invalid!("discontinuous elements have no stepper for the equation {other:?}"),
        }
    }
}
