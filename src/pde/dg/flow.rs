//! Stokes flow, and steady Navier-Stokes flow by Picard's iteration. The pressure has one degree less than the velocity.

use std::sync::Arc;

use super::Options;
use super::engine::{Broken, Convection, Divergence, Kind, Mass, Region, Samples, Skew, stack};
use super::field::Piecewise;
use super::gauge::Gauge;
use super::on_mesh::{Choice, OnMesh};
use super::penalty::Scaling;
use super::scalar::Operator;
use super::steady::{Class, Discretised};
use super::terms::Posed;
use crate::error::invalid;
use crate::linalg::sparse::Csr;
use crate::pde::assembled::Structure;
use crate::pde::mesh::vector::{dot, length};
use crate::pde::{ConditionKind, Equation, Problem, Term};
use crate::{Result, memory};

struct Flow {
    velocity: Arc<Broken>,
    pressure: Arc<Broken>,
    viscous: Operator,
    /// For Navier-Stokes flow: the velocity's mass matrix, and the L2 norm of a flow whose Reynolds number is 1.
    inertia: Option<(Csr, f64)>,
}

fn check(posed: Posed) -> Result<()> {
    let d = posed.space.dimension();
    if d == 1 {
        invalid!("incompressible flow needs two or three dimensions");
    }
    let terms: [(Term, &[usize]); 3] = [
        (Term::Viscosity, &[1]),
        (Term::Source, &[d]),
        (Term::Penalty, &[1]),
    ];
    posed.check(
        &terms,
        &[(ConditionKind::Dirichlet, d), (ConditionKind::Neumann, d)],
    )
}

/// Checks the problem, and assembles the matrix of its Stokes part.
pub fn discretise(
    velocity: Arc<Broken>,
    mesh: &OnMesh,
    problem: &Problem,
    options: &Options,
) -> Result<Discretised> {
    let (posed, d) = (Posed::steady(&velocity, problem), velocity.dimension());
    check(posed)?;
    let viscosity = posed.positive(Term::Viscosity, Region::All, &[1.0])?;
    let least = viscosity
        .all()
        .fold(f64::MAX, |least, value| least.min(value[0]));
    let viscous = Operator {
        kinds: posed.kinds()?,
        ..Operator::default()
    };
    let viscous = viscous.diffusing(
        posed,
        options,
        (Term::Viscosity, viscosity),
        Scaling {
            is_relative: true,
            ..Scaling::ABSOLUTE
        },
    )?;
    let pressure = Arc::new(Broken::new(Box::new(mesh.changed(|choice| Choice {
        degree: choice.degree - 1,
        ..choice
    })?))?);
    let is_nonlinear = problem.equation() == Equation::NavierStokes;
    let volume: f64 = velocity.cell_integrals(|_| 1.0)?.iter().sum();
    let inertia = is_nonlinear
        .then(|| {
            velocity
                .mass()
                .map(|mass| (mass, least * volume.powf(0.5 - 1.0 / d as f64)))
        })
        .transpose()?;
    let flow = Flow {
        velocity: velocity.clone(),
        pressure,
        viscous,
        inertia,
    };

    let gradients = (0..d)
        .map(|axis| velocity.mixed_matrix(&flow.pressure, &[&flow.gradient(axis, [1.0, 0.0])]))
        .collect::<Result<Vec<_>>>()?;
    let divergences = gradients
        .iter()
        .map(Csr::transposed)
        .collect::<Result<Vec<_>>>()?;
    let (diffusion, zeros) = (
        flow.viscous.matrix(&velocity)?,
        flow.pressure.matrix(&[&Mass(&Samples::constant(&[0.0]))])?,
    );
    let matrix = stack(&flow.lengths(), |i, j| match (i == d, j == d) {
        (false, false) => (i == j).then_some((1.0, &diffusion)),
        (false, true) => Some((1.0, &gradients[i])),
        (true, false) => Some((1.0, &divergences[j])),
        (true, true) => Some((1.0, &zeros)),
    })?;
    let gauge = (!flow.viscous.kinds.contains(&Kind::Flux))
        .then(|| Gauge::new(&flow.pressure, d * velocity.size()))
        .transpose()?;
    let structure = if flow.viscous.structure(options) == Structure::Definite {
        Structure::Symmetric
    } else {
        Structure::General
    };
    Ok(Discretised {
        gauge,
        is_nonlinear,
        has_low_penalty: flow.viscous.penalties.is_low,
        ..Discretised::new(flow, matrix, structure)
    })
}

impl Flow {
    fn gradient(&self, axis: usize, held: [f64; 2]) -> Divergence<'_> {
        Divergence {
            axis,
            kinds: &self.viscous.kinds,
            drift: [0.0; 3],
            held,
            free: 0.0,
        }
    }

    fn lengths(&self) -> Vec<usize> {
        self.variables().iter().map(|space| space.size()).collect()
    }

    /// The velocity in a region, and its divergence.
    fn sample(&self, region: Region, values: &[f64]) -> Result<[Samples; 2]> {
        let (space, d) = (&*self.velocity, self.velocity.dimension());
        let jets = values
            .chunks(space.size())
            .take(d)
            .map(|own| space.jets(region, own))
            .collect::<Result<Vec<_>>>()?;
        Ok([
            jets[0].map(d, |point, _, velocity| {
                velocity
                    .iter_mut()
                    .zip(&jets)
                    .for_each(|(slot, jets)| *slot = jets.at(point)[0])
            })?,
            jets[0].map(1, |point, _, sum| {
                sum[0] = jets
                    .iter()
                    .zip(1..)
                    .map(|(jets, entry)| jets.at(point)[entry])
                    .sum()
            })?,
        ])
    }

    fn data(&self, problem: &Problem) -> Result<Samples> {
        let posed = Posed::steady(&self.velocity, problem);
        check(posed)?;
        posed.data(self.velocity.dimension())
    }
}

impl Class for Flow {
    fn variables(&self) -> Vec<Arc<Broken>> {
        std::iter::repeat_n(&self.velocity, self.velocity.dimension())
            .chain([&self.pressure])
            .cloned()
            .collect()
    }

    fn load(&self, problem: &Problem) -> Result<Vec<f64>> {
        let (posed, data) = (Posed::steady(&self.velocity, problem), self.data(problem)?);
        let (source, mut load) = (
            posed.term(Term::Source, Region::Cells)?,
            memory::with_capacity(self.lengths().iter().sum())?,
        );
        let mut outflow = memory::filled(self.pressure.size(), 0.0)?;
        for axis in 0..self.velocity.dimension() {
            let (mut own, datum) = (posed.source_load(source.as_ref(), axis)?, |point: usize| {
                data.at(point)[axis]
            });
            self.viscous.add_data(&self.velocity, &datum, &mut own)?;
            self.pressure
                .add_data(&[&self.gradient(axis, [0.0, -1.0])], &datum, &mut outflow)?;
            load.extend(own);
        }
        load.extend(outflow);
        Ok(load)
    }

    /// Data that are tangential but for rounding must pass.
    fn gross(&self, problem: &Problem) -> Result<f64> {
        let data = self.data(problem)?;
        let speeds = self.velocity.face_integrals(|at| {
            if at.is_outer {
                length(data.vector(at.own))
            } else {
                0.0
            }
        })?;
        Ok(1e-6 * speeds.iter().sum::<f64>())
    }

    fn field(&self, _: &Problem, values: Vec<f64>) -> Result<Piecewise> {
        Ok(Piecewise {
            parts: self.variables(),
            values,
            derived: None,
            splines: None,
        })
    }

    fn fluxes(&self, problem: &Problem, field: &Piecewise) -> Result<Vec<f64>> {
        let (data, [velocity, _]) = (
            self.data(problem)?,
            self.sample(Region::Sides, &field.values)?,
        );
        self.velocity
            .face_integrals(|at| match self.viscous.kinds[at.face] {
                Kind::Held => dot(data.vector(at.own), at.normal),
                _ => Convection::outflow(&velocity, at),
            })
    }

    fn linearise(&self, problem: &Problem, values: &[f64]) -> Result<Option<(Csr, Vec<f64>)>> {
        let (space, data, [velocity, divergence]) = (
            &*self.velocity,
            self.data(problem)?,
            self.sample(Region::All, values)?,
        );
        let convection = Convection {
            velocity: &velocity,
            kinds: &self.viscous.kinds,
            skew: Some(Skew {
                divergence: &divergence,
                data: &data,
            }),
        };
        let (matrix, mut load) = (
            space.matrix(&[&convection])?,
            memory::filled(values.len(), 0.0)?,
        );
        for (axis, own) in load
            .chunks_mut(space.size())
            .take(space.dimension())
            .enumerate()
        {
            space.add_data(&[&convection], &|point| data.at(point)[axis], own)?;
        }
        Ok(Some((
            stack(&self.lengths(), |i, j| {
                (i == j && i < space.dimension()).then_some((1.0, &matrix))
            })?,
            load,
        )))
    }

    fn sizes(&self, change: &[f64]) -> (f64, f64) {
        let Some((mass, least)) = &self.inertia else {
            return (0.0, 0.0);
        };
        let square = |own: &[f64]| {
            own.iter()
                .enumerate()
                .map(|(row, value)| value * mass.row_times(row, own))
                .sum::<f64>()
        };
        (
            change
                .chunks(mass.rows)
                .take(self.velocity.dimension())
                .map(square)
                .sum::<f64>()
                .abs()
                .sqrt(),
            *least,
        )
    }
}
