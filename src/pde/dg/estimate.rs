//! Errors in the energy norm, and indicators of where they lie.

use std::any::Any;

use super::elliptic::Elliptic;
use super::engine::{Broken, Diffusion, Kind, Region, Samples, gradient};
use super::field::Piecewise;
use super::penalty::Scaling;
use super::scalar::{self, Operator};
use super::steady::Steady;
use super::terms::Posed;
use super::{Indicator, Options};
use crate::error::invalid;
use crate::pde::mesh::vector::{dot, minus, padded};
use crate::pde::{Coefficient, Equation, Field, Problem, Term};
use crate::{Result, memory};

/// For each cell, the squares that make the indicators.
pub struct Residuals {
    /// The L2 norm of the equation's residual.
    pub interior: Vec<f64>,
    /// That times `h / p`, with the jumps on the cell's faces.
    pub whole: Vec<f64>,
}

/// `K` times a gradient, along a direction.
fn flux(tensor: &Samples, jets: &Samples, point: usize, direction: [f64; 3]) -> f64 {
    dot(
        Diffusion::conormal(tensor.at(point), direction),
        gradient(jets.at(point)),
    )
}

impl Residuals {
    /// Of the function with these coefficients in a diffusion equation. Without data, the boundary is left out.
    fn new(
        space: &Broken,
        operator: &Operator,
        source: Option<&Samples>,
        data: Option<&Samples>,
        values: &[f64],
    ) -> Result<Self> {
        let (Some(tensor), None) = (&operator.diffusion, &operator.velocity) else {
            invalid!("the indicators are for diffusion without convection");
        };
        let (jets, first) = (
            space.jets(Region::All, values)?,
            |samples: Option<&Samples>, point| samples.map_or(0.0, |own| own.at(point)[0]),
        );
        let mut residual = space.by_point(Region::Cells, 1, |point, sum| {
            sum[0] =
                first(source, point) - first(operator.reaction.as_ref(), point) * jets.at(point)[0];
        })?;
        // Differentiating the flux's projection needs no derivative of the coefficient or of a map.
        for axis in 0..space.dimension() {
            let direction = std::array::from_fn(|i| f64::from(i == axis));
            let slopes = space.jets(
                Region::Cells,
                &space.project(|point| flux(tensor, &jets, point, direction))?,
            )?;
            residual = residual.map(1, |point, own, sum| {
                sum[0] = own[0] + slopes.at(point)[1 + axis]
            })?;
        }
        let interior = space.cell_integrals(|point| residual.at(point)[0].powi(2))?;
        let jumps = space.face_integrals(|at| match (operator.kinds[at.face], data) {
            (Kind::Interior, _) => (jets.at(at.own)[0] - jets.at(at.other)[0]).powi(2),
            (Kind::Held, Some(data)) => (jets.at(at.own)[0] - data.at(at.own)[0]).powi(2),
            _ => 0.0,
        })?;
        let kinks = space.face_integrals(|at| {
            let own = flux(tensor, &jets, at.own, at.normal);
            match (operator.kinds[at.face], data) {
                (Kind::Interior, _) => (own - flux(tensor, &jets, at.other, at.normal)).powi(2),
                (Kind::Flux, Some(data)) => (own
                    + first(operator.exchange.as_ref(), at.own) * jets.at(at.own)[0]
                    - data.at(at.own)[0])
                    .powi(2),
                _ => 0.0,
            }
        })?;
        let degree = |cell: usize| space.cells.describe(cell).degree as f64;
        let mut whole = memory::collected(
            (0..space.cell_count())
                .map(|cell| (space.cells.diameter(cell) / degree(cell)).powi(2) * interior[cell]),
        )?;
        for (face, link) in space.cells.links().iter().enumerate() {
            let (share, thickness) = (
                1.0 / link.ends().count() as f64,
                space.cells.scale(face)?.thickness,
            );
            link.ends().for_each(|cell| {
                whole[cell] += share
                    * (operator.penalties.values[face] * jumps[face]
                        + thickness / degree(cell) * kinks[face])
            });
        }
        Ok(Self { interior, whole })
    }
}

impl Piecewise {
    /// How rough a scalar field is on each cell: its indicator as a solution of Laplace's equation, without the boundary.
    pub fn roughness(&self) -> Result<Vec<f64>> {
        let ([space], None) = (&self.parts[..], &self.splines) else {
            invalid!("the field is not scalar, or not on a mesh");
        };
        let problem = Problem::new(Equation::Elliptic);
        let (posed, unit) = (
            Posed::steady(space, &problem),
            (Term::Diffusion, Samples::constant(&[1.0])),
        );
        let operator = Operator {
            kinds: posed.kinds()?,
            ..Operator::default()
        }
        .diffusing(posed, &Options::default(), unit, Scaling::ABSOLUTE)?;
        Ok(roots(
            Residuals::new(space, &operator, None, None, &self.values)?.whole,
        ))
    }
}

/// The square root of each.
pub fn roots(mut squares: Vec<f64>) -> Vec<f64> {
    squares
        .iter_mut()
        .for_each(|square| *square = square.sqrt());
    squares
}

impl Steady {
    fn elliptic(&self, problem: &Problem) -> Result<&Elliptic> {
        match (&*self.class as &dyn Any).downcast_ref::<Elliptic>() {
            Some(class) if problem.term(Term::Nonlinearity).is_none() => {
                scalar::check(Posed::steady(&class.space, problem), false).map(|()| class)
            }
            _ => invalid!("this is only for linear elliptic problems with interior penalties"),
        }
    }

    pub(super) fn residuals(&self, problem: &Problem, field: &dyn Field) -> Result<Residuals> {
        let (class, field) = (self.elliptic(problem)?, self.own(field)?);
        let posed = Posed::steady(&class.space, problem);
        let (source, data) = (
            posed.term(Term::Source, Region::Cells)?,
            scalar::data(posed)?,
        );
        let residuals = Residuals::new(
            &class.space,
            &class.operator,
            source.as_ref(),
            Some(&data),
            &field.values,
        )?;
        match &class.patches {
            Some(patches) => patches.by_block(&residuals),
            None => Ok(residuals),
        }
    }

    /// An indicator for each cell.
    pub fn indicators(
        &self,
        problem: &Problem,
        field: &dyn Field,
        kind: Indicator,
    ) -> Result<Vec<f64>> {
        match (
            kind,
            self.residuals(problem, field)?,
            &self.elliptic(problem)?.patches,
        ) {
            (Indicator::Residual, residuals, _) => Ok(roots(residuals.whole)),
            (Indicator::Interior, residuals, Some(patches)) => {
                patches.interior_indicators(&residuals).map(roots)
            }
            (Indicator::Interior, _, None) => {
                invalid!("the interior indicator is only for patches")
            }
        }
    }

    /// The energy norm of a field less a continuous function, which gives its value and its gradient.
    pub fn energy_distance(
        &self,
        problem: &Problem,
        field: &dyn Field,
        other: Option<&Coefficient>,
    ) -> Result<f64> {
        let Elliptic {
            space, operator, ..
        } = self.elliptic(problem)?;
        let jets = space.jets(Region::All, &self.own(field)?.values)?;
        let exact = match other {
            Some(other) => space.sample(Region::All, ("the function", other), 0.0, None)?,
            None => Samples::constant(&[0.0]),
        };
        let error = |point: usize| jets.at(point)[0] - exact.at(point)[0];
        let cells = space.cell_integrals(|point| {
            let slope = minus(gradient(jets.at(point)), padded(&exact.at(point)[1..]));
            let diffusion = operator.diffusion.as_ref().map_or(0.0, |tensor| {
                dot(Diffusion::conormal(tensor.at(point), slope), slope)
            });
            diffusion
                + operator.reaction.as_ref().map_or(0.0, |reaction| {
                    reaction.at(point)[0].abs() * error(point).powi(2)
                })
        })?;
        let faces = space.face_integrals(|at| {
            let jump = if at.is_outer {
                error(at.own)
            } else {
                jets.at(at.own)[0] - jets.at(at.other)[0]
            };
            operator.penalties.values[at.face] * jump * jump
        })?;
        Ok(cells.iter().chain(&faces).sum::<f64>().sqrt())
    }
}
