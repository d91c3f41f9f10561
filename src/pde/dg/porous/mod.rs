//! Flow in porous media: a pressure equation, and the transport of a saturation or a concentration by its velocity.
//!
//! On the faces that velocity is the pressure equation's own flux, so what is transported is conserved.

mod coupled;
mod laws;
mod miscible;
mod two_phase;

use std::sync::Arc;

use super::Options;
use super::engine::{Broken, Kind, Mass, Region, Samples};
use super::field::Piecewise;
use super::gauge::Gauge;
use super::limiter::{Limiter, surroundings};
use super::penalty::Scaling;
use super::scalar::Operator;
use super::terms::Posed;
use super::time::check_stable;
use crate::error::invalid;
use crate::linalg::krylov::Progress;
use crate::linalg::sparse::Csr;
use crate::linalg::vectors::add_multiple;
use crate::pde::assembled::Assembled;
use crate::pde::{
    ConditionKind, Equation, Field, Problem, Quantity, Run, Settings, Statistic, Stepper, Term,
    Warning,
};
use crate::{Result, memory};

/// The rock, the fluids and the boundary at one time.
struct Medium<'a> {
    posed: Posed<'a>,
    options: &'a Options,
    permeability: Samples,
    porosity: Samples,
    viscosities: Samples,
    /// On the boundary: the pressure or the inflow, and the saturation or the concentration.
    data: Samples,
    /// What holds on each face for the pressure, and for what is transported.
    kinds: [Vec<Kind>; 2],
}

/// The pressure, the velocity at all points, and what is transported.
struct State {
    pressure: Vec<f64>,
    velocity: Samples,
    fraction: Vec<f64>,
}

/// The matrices of the last step, whose orderings serve the next, as do their factors if nothing has changed.
#[derive(Default)]
struct Kept {
    pressure: Option<Assembled>,
    transport: Option<Assembled>,
    coupled: Option<Assembled>,
    has_low_penalty: bool,
}

impl<'a> Medium<'a> {
    fn new(posed: Posed<'a>, options: &'a Options) -> Result<Self> {
        let pressure = posed.kinds_by(|kind| {
            if kind == ConditionKind::Neumann {
                Kind::Flux
            } else {
                Kind::Held
            }
        })?;
        let fraction = posed.kinds_by(|kind| {
            if kind == ConditionKind::Dirichlet {
                Kind::Held
            } else {
                Kind::Inflow
            }
        })?;
        Ok(Self {
            posed,
            options,
            permeability: posed.term_or(Term::Permeability, Region::All, &[1.0])?,
            porosity: posed.positive(Term::Porosity, Region::Cells, &[1.0])?,
            viscosities: posed.positive(Term::Viscosity, Region::All, &[1.0; 2])?,
            data: posed.data(2)?,
            kinds: [pressure, fraction],
        })
    }

    /// The permeability times a factor.
    fn conductivity(&self, factor: impl Fn(usize) -> f64 + Sync) -> Result<Samples> {
        self.posed
            .space
            .by_point(Region::All, self.permeability.width(), |point, entries| {
                entries
                    .iter_mut()
                    .zip(self.permeability.at(point))
                    .for_each(|(entry, value)| *entry = factor(point) * value);
            })
    }

    /// The diffusion of one of the two variables, with penalties that scale with it.
    fn operator(
        &self,
        variable: usize,
        tensor: Samples,
        velocity: Option<Samples>,
    ) -> Result<Operator> {
        let operator = Operator {
            kinds: memory::copied(&self.kinds[variable])?,
            velocity,
            ..Operator::default()
        };
        operator.diffusing(
            self.posed,
            self.options,
            (Term::Permeability, tensor),
            Scaling::RELATIVE,
        )
    }

    /// The pressure and the velocity for a conductivity and the load of the sources. `other` is the weak form of a
    /// further flow that is known.
    fn pressure(
        &self,
        conductivity: Samples,
        mut load: Vec<f64>,
        other: Option<&Samples>,
        kept: &mut Kept,
    ) -> Result<(Vec<f64>, Samples)> {
        let (space, operator, datum) = (
            self.posed.space,
            self.operator(0, conductivity, None)?,
            |point: usize| self.data.at(point)[0],
        );
        operator.add_data(space, &datum, &mut load)?;
        let (mut matrix, gauge) = (
            operator.matrix(space)?,
            operator
                .is_floating()
                .then(|| Gauge::new(space, 0))
                .transpose()?,
        );
        if let Some(gauge) = &gauge {
            gauge.check(&load, gauge.gross(&load))?;
            gauge.balance(&mut load);
            gauge.pin(&mut matrix);
        }
        if let Some(other) = other {
            add_multiple(
                &mut load,
                -1.0,
                &space.test(Region::All, &|point| other.jet(point))?,
            );
        }
        kept.has_low_penalty |= operator.penalties.is_low;
        let mut pressure = memory::filled(load.len(), 0.0)?;
        Assembled::renew(&mut kept.pressure, matrix, operator.structure(self.options))?.solve(
            &load,
            &mut pressure,
            &mut Progress::steps(0),
        )?;
        gauge.iter().for_each(|gauge| gauge.centre(&mut pressure));
        let mut integrand =
            operator.integrand(space, &space.jets(Region::All, &pressure)?, &datum)?;
        if let Some(other) = other {
            integrand = integrand.map(4, |point, own, sums| {
                (0..4).for_each(|i| sums[i] = own[i] + other.at(point)[i])
            })?;
        }
        Ok((pressure, space.flow(&integrand)?))
    }

    /// The pores' mass matrix.
    fn storage(&self) -> Result<Csr> {
        self.posed.space.matrix(&[&Mass(&self.porosity)])
    }

    /// One backward Euler step for what is transported, and then the limiter. `factor` is the limiter's default.
    fn transport(
        &self,
        operator: &Operator,
        mut load: Vec<f64>,
        (step, factor): (f64, f64),
        state: &mut State,
        kept: &mut Kept,
    ) -> Result<()> {
        let (space, storage, datum) = (self.posed.space, self.storage()?, |point: usize| {
            self.data.at(point)[1]
        });
        operator.add_data(space, &datum, &mut load)?;
        load.iter_mut()
            .enumerate()
            .for_each(|(row, sum)| *sum = step * *sum + storage.row_times(row, &state.fraction));
        let matrix = Csr::combination(&[(1.0, &storage), (step, &operator.matrix(space)?)])?;
        kept.has_low_penalty |= operator.penalties.is_low;
        Assembled::renew(
            &mut kept.transport,
            matrix,
            operator.structure(self.options),
        )?
        .solve(&load, &mut state.fraction, &mut Progress::steps(0))?;
        if self.options.limits == Some(false) {
            return Ok(());
        }
        let beyond = surroundings(space, &self.kinds[1], Some(&state.velocity), datum)?;
        Limiter::new(self.options, factor)
            .weighted(&self.porosity)
            .apply(space, &beyond, &mut state.fraction)
    }
}

/// Two-phase flow or miscible displacement in time.
pub struct Displacement {
    space: Arc<Broken>,
    problem: Problem,
    options: Options,
    time: f64,
    state: State,
    kept: Kept,
}

impl Displacement {
    /// Stands at `time` with the projection of the initial values, and the pressure that goes with them.
    pub fn new(
        space: Arc<Broken>,
        problem: &Problem,
        settings: &Settings,
        time: f64,
    ) -> Result<Self> {
        let (posed, options, tensor) = (
            Posed {
                space: &space,
                problem,
                time,
            },
            &settings.dg,
            [1, space.dimension().pow(2)],
        );
        let mut terms: Vec<(Term, &[usize])> = vec![
            (Term::Permeability, &tensor),
            (Term::Porosity, &[1]),
            (Term::Viscosity, &[2]),
            (Term::Source, &[2]),
            (Term::Initial, &[1]),
        ];
        let is_miscible = problem.equation() == Equation::Miscible;
        let own: &[(Term, &[usize])] = if is_miscible {
            &[(Term::Dispersion, &[3])]
        } else {
            &[(Term::BrooksCorey, &[4]), (Term::Laws, &[3])]
        };
        terms.extend(own);
        posed.check(
            &terms,
            &[
                ConditionKind::Dirichlet,
                ConditionKind::Inflow,
                ConditionKind::Neumann,
            ]
            .map(|kind| (kind, 2)),
        )?;
        if options.is_strong
            || options.scheme != Default::default()
            || (options.is_coupled && (is_miscible || options.limits == Some(true)))
        {
            invalid!(
                "porous media take backward Euler steps with weak data, and only two phases are coupled, without a limiter"
            );
        }
        let fraction = space
            .unweigh(&posed.source_load(posed.term(Term::Initial, Region::Cells)?.as_ref(), 0)?)?;
        let (medium, mut kept) = (Medium::new(posed, options)?, Kept::default());
        let state = if is_miscible {
            miscible::start(&medium, fraction, &mut kept)
        } else {
            two_phase::start(&medium, fraction, &mut kept)
        }?;
        Ok(Self {
            space: space.clone(),
            problem: problem.clone(),
            options: options.clone(),
            time,
            state,
            kept,
        })
    }
}

impl Stepper for Displacement {
    fn time(&self) -> f64 {
        self.time
    }

    fn field(&self) -> Result<Arc<dyn Field>> {
        let (
            space,
            State {
                pressure,
                velocity,
                fraction,
            },
        ) = (&self.space, &self.state);
        let (mut values, mut flow) = (
            memory::with_capacity(2 * space.size())?,
            memory::with_capacity(space.dimension() * space.size())?,
        );
        values.extend(pressure.iter().chain(fraction));
        for axis in 0..space.dimension() {
            flow.extend(space.project(|point| velocity.at(point)[axis])?);
        }
        Ok(Arc::new(
            Piecewise::new(space, values).with(Quantity::Velocity, Piecewise::new(space, flow)),
        ))
    }

    fn advance(&mut self, step: f64, run: &mut Run) -> Result<()> {
        let medium = Medium::new(
            Posed {
                space: &self.space,
                problem: &self.problem,
                time: self.time + step,
            },
            &self.options,
        )?;
        let (fraction, kept) = (memory::copied(&self.state.fraction)?, &mut self.kept);
        let state = match (self.problem.equation(), self.options.is_coupled) {
            (Equation::Miscible, _) => miscible::advance(&medium, fraction, step, kept),
            (_, false) => two_phase::advance(&medium, fraction, step, kept),
            (_, true) => coupled::advance(&medium, fraction, step, kept, &mut run.progress),
        }?;
        check_stable(&state.fraction)?;
        if self.problem.equation() == Equation::TwoPhase {
            two_phase::check_saturation(&medium, &state.fraction)?;
        }
        (self.time, self.state) = (self.time + step, state);
        let systems = [&kept.pressure, &kept.transport, &kept.coupled]
            .into_iter()
            .flatten();
        run.statistics.push((
            Statistic::Factorisations,
            systems.map(|system| system.factorisations).sum::<usize>() as f64,
        ));
        run.warning = kept.has_low_penalty.then_some(Warning::LowPenalty);
        Ok(())
    }
}
