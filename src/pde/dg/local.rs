//! The local discontinuous Galerkin method for `-laplace p = f`, with the gradient `U` as a second variable.
//!
//! With `G` the weak gradient, `J` the jumps of `U . n` and `S` those of `p`, it is `(M + J) U = G p` and `G' U + S p = f`.

use std::sync::Arc;

use super::Options;
use super::engine::{
    Broken, Divergence, Jumps, Kernel, Kind, Mass, Natural, Region, Samples, Trace, stack,
};
use super::field::Piecewise;
use super::gauge::Gauge;
use super::penalty::Penalties;
use super::steady::{Class, Discretised};
use super::terms::Posed;
use crate::error::invalid;
use crate::linalg::sparse::Csr;
use crate::pde::assembled::Structure;
use crate::pde::mesh::vector::dot;
use crate::pde::{ConditionKind, Problem, Quantity, Term};
use crate::{Result, memory};

struct Local {
    space: Arc<Broken>,
    kinds: Vec<Kind>,
    penalties: Vec<f64>,
    /// The factor of `J`. If it is zero, `U` is eliminated.
    gradient_penalty: f64,
    drift: [f64; 3],
    /// `G`, for each axis.
    gradients: Vec<Csr>,
}

fn check(posed: Posed) -> Result<()> {
    posed.check(
        &[(Term::Source, &[1]), (Term::Penalty, &[1])],
        &[(ConditionKind::Dirichlet, 1), (ConditionKind::Neumann, 1)],
    )
}

/// Checks the problem, and assembles its matrix.
pub fn discretise(space: Arc<Broken>, problem: &Problem, options: &Options) -> Result<Discretised> {
    let (posed, dimension) = (Posed::steady(&space, problem), space.dimension());
    check(posed)?;
    let (kinds, listed) = (posed.kinds()?, Penalties::listed(posed)?);
    let penalties = space.collect(0..kinds.len(), |_, face| {
        let measure = space.cells.scale(face)?.measure;
        let given =
            listed
                .get(face)
                .copied()
                .or(options.given_penalty(kinds[face], measure, dimension));
        match given.unwrap_or(options.per_measure(1.0, measure, dimension)) {
            0.0 => invalid!("the local method needs a positive penalty"),
            penalty => Ok(if kinds[face].is_tied() { penalty } else { 0.0 }),
        }
    })?;
    let gauge = (!kinds.contains(&Kind::Held))
        .then(|| Gauge::new(&space, 0))
        .transpose()?;
    let gradient_penalty = options.flux_penalty.unwrap_or(0.0);
    let mut local = Local {
        space: space.clone(),
        kinds,
        penalties,
        gradient_penalty,
        drift: options.drift,
        gradients: Vec::new(),
    };
    local.gradients = (0..dimension)
        .map(|axis| space.matrix(&[&local.gradient(axis)]))
        .collect::<Result<_>>()?;
    let transposed = local
        .gradients
        .iter()
        .map(Csr::transposed)
        .collect::<Result<Vec<_>>>()?;
    let mut matrix = space.matrix(&[&local.jumps()])?;
    if gradient_penalty == 0.0 {
        for (gradient, transposed) in local.gradients.iter().zip(&transposed) {
            matrix = Csr::combination(&[
                (1.0, &matrix),
                (
                    1.0,
                    &transposed.product(&space.inverse_mass()?.product(gradient)?)?,
                ),
            ])?;
        }
    } else {
        let inner = (0..dimension * dimension).map(|pair| {
            let (i, j) = (pair / dimension, pair % dimension);
            let jumps = Jumps(|at: &Trace| local.gradient_jump(at) * at.normal[i] * at.normal[j]);
            space.matrix(&[&jumps, &Mass(&Samples::constant(&[f64::from(i == j)]))])
        });
        let inner = inner.collect::<Result<Vec<_>>>()?;
        matrix = stack(&vec![space.size(); 1 + dimension], |i, j| match (i, j) {
            (0, 0) => Some((1.0, &matrix)),
            (0, _) => Some((1.0, &transposed[j - 1])),
            (_, 0) => Some((1.0, &local.gradients[i - 1])),
            _ => Some((-1.0, &inner[(i - 1) * dimension + j - 1])),
        })?;
    }
    let structure = if gradient_penalty == 0.0 {
        Structure::Definite
    } else {
        Structure::Symmetric
    };
    Ok(Discretised {
        gauge,
        ..Discretised::new(local, matrix, structure)
    })
}

impl Local {
    fn gradient(&self, axis: usize) -> Divergence<'_> {
        Divergence {
            axis,
            kinds: &self.kinds,
            drift: self.drift,
            held: [0.0, 1.0],
            free: 1.0,
        }
    }

    fn jumps(&self) -> impl Kernel {
        Jumps(|at: &Trace| self.penalties[at.face])
    }

    fn gradient_jump(&self, at: &Trace) -> f64 {
        if self.kinds[at.face] == Kind::Held {
            0.0
        } else {
            self.gradient_penalty
        }
    }

    /// The right-hand side of `G p - (M + J) U`, for one axis.
    fn gradient_load(&self, axis: usize, data: &Samples) -> Result<Vec<f64>> {
        let mut load = memory::filled(self.space.size(), 0.0)?;
        let fluxes = Jumps(|at: &Trace| -self.gradient_jump(at) * at.normal[axis]);
        self.space
            .add_data(
                &[&self.gradient(axis), &fluxes],
                &|point| data.at(point)[0],
                &mut load,
            )
            .map(|()| load)
    }
}

impl Class for Local {
    fn variables(&self) -> Vec<Arc<Broken>> {
        vec![
            self.space.clone();
            if self.gradient_penalty == 0.0 {
                1
            } else {
                1 + self.gradients.len()
            }
        ]
    }

    fn load(&self, problem: &Problem) -> Result<Vec<f64>> {
        let posed = Posed::steady(&self.space, problem);
        check(posed)?;
        let (mut load, data) = (
            posed.source_load(posed.term(Term::Source, Region::Cells)?.as_ref(), 0)?,
            posed.data(1)?,
        );
        self.space.add_data(
            &[
                &self.jumps(),
                &Natural {
                    kinds: &self.kinds,
                    exchange: None,
                },
            ],
            &|point| data.at(point)[0],
            &mut load,
        )?;
        for (axis, gradient) in self.gradients.iter().enumerate() {
            let own = self.gradient_load(axis, &data)?;
            if self.gradient_penalty == 0.0 {
                let own = self.space.unweigh(&own)?;
                gradient
                    .entries()
                    .for_each(|(row, column, value)| load[column] += value * own[row]);
            } else {
                load.try_reserve(own.len())?;
                load.extend(own);
            }
        }
        Ok(load)
    }

    fn field(&self, problem: &Problem, mut values: Vec<f64>) -> Result<Piecewise> {
        let (size, posed) = (self.space.size(), Posed::steady(&self.space, problem));
        check(posed)?;
        let (mut slopes, data) = (
            memory::with_capacity(size * self.gradients.len())?,
            posed.data(1)?,
        );
        slopes.extend(values.drain(size..));
        for (axis, gradient) in self
            .gradients
            .iter()
            .enumerate()
            .filter(|_| self.gradient_penalty == 0.0)
        {
            let mut moments = self.gradient_load(axis, &data)?;
            moments
                .iter_mut()
                .enumerate()
                .for_each(|(row, moment)| *moment = gradient.row_times(row, &values) - *moment);
            slopes.extend(self.space.unweigh(&moments)?);
        }
        Ok(Piecewise::new(&self.space, values)
            .with(Quantity::MixedGradient, Piecewise::new(&self.space, slopes)))
    }

    fn fluxes(&self, problem: &Problem, field: &Piecewise) -> Result<Vec<f64>> {
        let (space, posed) = (&*self.space, Posed::steady(&self.space, problem));
        let Some((Quantity::MixedGradient, slopes)) = &field.derived else {
            invalid!("the field is no solution by the local method");
        };
        check(posed)?;
        let (data, values) = (posed.data(1)?, space.jets(Region::Sides, &field.values)?);
        let slopes = slopes
            .components()
            .map(|(_, own)| space.jets(Region::Sides, own))
            .collect::<Result<Vec<_>>>()?;
        space.face_integrals(|at| {
            let outward = |point: usize| {
                slopes
                    .iter()
                    .zip(at.normal)
                    .map(|(slope, normal)| slope.at(point)[0] * normal)
                    .sum::<f64>()
            };
            let (own, other, penalty) =
                (outward(at.own), outward(at.other), self.penalties[at.face]);
            match self.kinds[at.face] {
                Kind::Interior => {
                    let jump = values.at(at.own)[0] - values.at(at.other)[0];
                    penalty * jump + dot(self.drift, at.normal) * (own - other)
                        - 0.5 * (own + other)
                }
                Kind::Held => penalty * (values.at(at.own)[0] - data.at(at.own)[0]) - own,
                _ => -data.at(at.own)[0],
            }
        })
    }
}
