//! Steady diffusion and transport by interior penalties.

use std::sync::Arc;

use super::Options;
use super::engine::{Broken, Region};
use super::field::Piecewise;
use super::gauge::Gauge;
use super::patches::Patches;
use super::scalar::{self, Operator, Production};
use super::steady::{Class, Discretised};
use super::strong::Strong;
use super::terms::Posed;
use crate::Result;
use crate::error::invalid;
use crate::linalg::sparse::Csr;
use crate::pde::{Problem, Term};

/// The equation on a space.
pub struct Elliptic {
    pub(super) space: Arc<Broken>,
    pub(super) operator: Operator,
    /// The B-splines that the solution is made of, if the cells are their knot spans.
    pub(super) patches: Option<Arc<Patches>>,
    strong: Option<Strong>,
}

/// Checks the problem, and assembles its matrix.
pub fn discretise(
    space: Arc<Broken>,
    patches: Option<Arc<Patches>>,
    problem: &Problem,
    options: &Options,
) -> Result<Discretised> {
    let posed = Posed::steady(&space, problem);
    scalar::check(posed, false)?;
    let mut operator = Operator::new(posed, options)?;
    let is_nonlinear = problem.term(Term::Nonlinearity).is_some();
    let gauge = (operator.is_floating() && !is_nonlinear)
        .then(|| Gauge::new(&space, 0))
        .transpose()?;
    let (strong, subspace) = match (&patches, options.is_strong) {
        (Some(_), true) => invalid!("patches take their Dirichlet data weakly"),
        (Some(patches), false) => (None, Some(patches.gather().copied()?)),
        (None, true) => Some(Strong::new(&space, &mut operator.kinds)?).unzip(),
        (None, false) => (None, None),
    };
    let (matrix, structure, has_low_penalty) = (
        operator.matrix(&space)?,
        operator.structure(options),
        operator.penalties.is_low,
    );
    let class = Elliptic {
        space,
        operator,
        patches,
        strong,
    };
    Ok(Discretised {
        subspace,
        gauge,
        is_nonlinear,
        has_low_penalty,
        ..Discretised::new(class, matrix, structure)
    })
}

impl Class for Elliptic {
    fn variables(&self) -> Vec<Arc<Broken>> {
        vec![self.space.clone()]
    }

    fn load(&self, problem: &Problem) -> Result<Vec<f64>> {
        let posed = Posed::steady(&self.space, problem);
        scalar::check(posed, false)?;
        self.operator.load(posed)
    }

    fn lift(&self, problem: &Problem) -> Result<Option<[Vec<f64>; 2]>> {
        let Some(strong) = &self.strong else {
            return Ok(None);
        };
        let lift = strong.lift(
            &self.space,
            &scalar::data(Posed::steady(&self.space, problem))?,
        )?;
        let integrand =
            self.operator
                .integrand(&self.space, &self.space.jets(Region::All, &lift)?, &|_| 0.0)?;
        Ok(Some([
            lift,
            self.space
                .test(Region::All, &|point| integrand.jet(point))?,
        ]))
    }

    fn field(&self, _: &Problem, values: Vec<f64>) -> Result<Piecewise> {
        match &self.patches {
            Some(patches) => patches.field_of_spans(values),
            None => Ok(Piecewise::new(&self.space, values)),
        }
    }

    fn fluxes(&self, problem: &Problem, field: &Piecewise) -> Result<Vec<f64>> {
        if self.strong.is_some() || self.patches.is_some() {
            invalid!(
                "fluxes balance only on a mesh, and with Dirichlet data that are taken weakly"
            );
        }
        let (space, posed) = (&*self.space, Posed::steady(&self.space, problem));
        scalar::check(posed, false)?;
        let data = scalar::data(posed)?;
        space.fluxes(&self.operator.integrand(
            space,
            &space.jets(Region::All, &field.values)?,
            &|point| data.at(point)[0],
        )?)
    }

    fn linearise(&self, problem: &Problem, values: &[f64]) -> Result<Option<(Csr, Vec<f64>)>> {
        let Some(Production { mut load, slope }) =
            Production::new(Posed::steady(&self.space, problem), values)?
        else {
            return Ok(None);
        };
        load.iter_mut()
            .enumerate()
            .for_each(|(row, sum)| *sum -= slope.row_times(row, values));
        Ok(Some((Csr::combination(&[(-1.0, &slope)])?, load)))
    }
}
