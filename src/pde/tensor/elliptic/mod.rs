//! `-div(C grad u) + b . grad u + c u = f` on a tensor-product space.

mod coarsening;
mod dirichlet;
mod factored;
mod iteration;
mod levels;
mod loads;
mod model;
mod operator;
mod post_smoother;
mod smoother;
mod unknowns;
mod weighted;

use std::sync::Arc;

use dirichlet::Held;
pub(super) use factored::Factored;
use iteration::Iteration;
use model::Model;
pub(super) use model::each_slot;
use operator::{Nature, Terms};
use unknowns::{Face, Unknowns};

use super::TensorSpace;
use super::algebra::Matrix;
use crate::error::invalid;
use crate::linalg::krylov::Operator;
use crate::linalg::sparse::Csr;
use crate::linalg::vectors;
use crate::pde::{
    Coefficient, ConditionKind, Equation, Field, MatrixKind, Problem, Run, Settings, Statistic,
    System, Term,
};
use crate::team::Team;
use crate::{Error, Result, memory};

/// About how many vectors a solution needs.
const VECTORS: usize = 10;
/// Constants are null vectors of a matrix whose row sums are below this fraction of its diagonal.
const FLOATING: f64 = 64.0 * f64::EPSILON;

/// On a distributed space, all processes call each method together.
pub struct Elliptic {
    unknowns: Unknowns,
    matrix: Arc<Matrix>,
    model: Model,
    nature: Nature,
    settings: Settings,
    /// Made for the first solution, since a caller may want only the matrix.
    iteration: Option<Iteration>,
    /// The integrals of the functions, if the solution is to have the mean zero.
    volumes: Option<Vec<f64>>,
}

fn check(space: &TensorSpace, problem: &Problem) -> Result<()> {
    let dimension = space.axes.len();
    if problem.equation() != Equation::Elliptic {
        invalid!("this space has no equation {:?}", problem.equation());
    }
    problem.check_terms(&[
        (Term::Diffusion, &[1, dimension * dimension]),
        (Term::Advection, &[dimension]),
        (Term::Reaction, &[1]),
        (Term::Source, &[1]),
    ])?;
    let kinds = [
        (ConditionKind::Dirichlet, 1),
        (ConditionKind::Neumann, 1),
        (ConditionKind::Robin, 2),
    ];
    problem.check_conditions(|tag| Face::all(space).any(|face| face.tag() == tag), &kinds)
}

impl Elliptic {
    pub fn new(space: Arc<TensorSpace>, problem: &Problem, settings: &Settings) -> Result<Self> {
        let team = &space.team;
        let checked = check(&space, problem).and_then(|()| {
            Ok((
                Unknowns::new(space.clone(), problem, settings.rule_points)?,
                Terms::new(&space, problem)?,
            ))
        });
        let (unknowns, terms) = team.agree(checked)?;
        team.agree(
            unknowns
                .layout
                .volume()
                .and_then(|_| memory::check_room_for([unknowns.layout.len(), VECTORS])),
        )?;
        let parts = terms
            .matrix(&unknowns, problem)
            .and_then(|matrix| Ok((matrix, Model::of(&terms, &unknowns)?)));
        let ((mut matrix, model), nature) = (team.agree(parts)?, terms.nature());
        matrix.is_symmetric = nature.is_symmetric;
        Ok(Self {
            nature,
            unknowns,
            matrix: matrix.into(),
            model,
            settings: settings.clone(),
            iteration: None,
            volumes: None,
        })
    }

    fn team(&self) -> &Team {
        &self.unknowns.layout.team
    }

    fn check_whole(&self) -> Result<()> {
        if self.team().count() > 1 {
            invalid!("matrices and vectors of unknowns need the whole problem on one rank");
        }
        Ok(())
    }

    fn held(&self, problem: &Problem) -> Result<Held> {
        check(&self.unknowns.space, problem).and_then(|()| Held::new(&self.unknowns, problem))
    }

    fn load_vector(&self, problem: &Problem, held: &Held) -> Result<Vec<f64>> {
        let mut load = loads::natural_load(&self.unknowns, problem)?;
        held.lift(&self.unknowns, &self.matrix, &mut load);
        self.unknowns.layout.tie(&mut load);
        Ok(load)
    }

    /// Whether the problem leaves a constant open.
    fn is_floating(&self) -> Result<bool> {
        if self
            .unknowns
            .bases
            .iter()
            .any(|basis| basis.held != [false; 2])
        {
            return Ok(false);
        }
        if !self.nature.has_mass {
            return Ok(true);
        }
        let (mut ones, mut sums) = (self.matrix.vector()?, self.matrix.vector()?);
        ones.fill(1.0);
        self.matrix.apply(&ones, &mut sums)?;
        Ok(self.matrix.norm(&sums)
            <= FLOATING
                * self
                    .matrix
                    .norm(&self.team().agree(self.matrix.diagonal())?))
    }

    fn prepare(&mut self) -> Result<()> {
        if self.iteration.is_some() {
            return Ok(());
        }
        let is_floating = self.is_floating()?;
        if is_floating && !(self.settings.tensor.has_zero_mean && self.nature.is_symmetric) {
            return Err(Error::Singular);
        }
        let volumes = is_floating
            .then(|| loads::moments(&self.unknowns, Some(&Coefficient::constant(&[1.0])?)));
        self.volumes = self.team().agree(volumes.transpose())?;
        self.volumes
            .iter_mut()
            .for_each(|volumes| self.unknowns.layout.tie(volumes));
        self.iteration = Some(Iteration::new(
            &self.unknowns,
            (&self.matrix, &self.model),
            self.nature,
            is_floating,
            &self.settings,
        )?);
        Ok(())
    }

    /// The held coefficients, the load, and the vector to start from.
    fn start(&self, problem: &Problem, run: &Run) -> Result<(Held, Vec<f64>, Vec<f64>)> {
        let (held, layout) = (self.held(problem)?, &self.unknowns.layout);
        let load = match run.load {
            None => self.load_vector(problem, &held)?,
            Some(sums) => {
                self.check_whole()?;
                let mut load = memory::zeroed(layout.len())?;
                layout.spread(sums, &mut load);
                load
            }
        };
        let x = run.guess.map_or_else(
            || memory::zeroed(layout.len()),
            |guess| self.unknowns.vector_of(guess),
        )?;
        Ok((held, load, x))
    }
}

impl System for Elliptic {
    fn unknown_count(&self) -> usize {
        self.unknowns.layout.unknown_count()
    }

    fn solve(&mut self, problem: &Problem, run: &mut Run) -> Result<()> {
        let (team, mut outcome) = (self.team().clone(), Ok(()));
        if self.unknowns.layout.volume()? > 0 {
            self.prepare()?;
        }
        let (held, mut load, mut x) = team.agree(self.start(problem, run))?;
        let total = |values: &[f64]| team.total(values.iter().sum());
        if let Some(volumes) = &self.volumes {
            let mean = total(&load) / total(volumes);
            vectors::add_multiple(&mut load, -mean, volumes);
        }
        if let Some(iteration) = &mut self.iteration {
            run.statistics
                .push((Statistic::Levels, iteration.levels() as f64));
            outcome = team.agree(iteration.solve(&self.matrix, &load, &mut x, &mut run.progress));
        }
        drop(load);
        if let Some(volumes) = &self.volumes {
            let mean = self.matrix.dot(&x, volumes) / total(volumes);
            x.iter_mut().for_each(|value| *value -= mean);
        }
        if team.any(x.iter().any(|value| !value.is_finite())) {
            return outcome.and(Err(Error::Singular));
        }
        run.iterate = Some(team.agree(self.unknowns.field(&self.matrix, &x, &held))?);
        outcome
    }

    fn matrix(&mut self, _: &Problem, kind: MatrixKind) -> Result<Csr> {
        self.check_whole()?;
        match kind {
            MatrixKind::System => self.matrix.sparse(),
            MatrixKind::Mass => {
                let mut mass = Problem::new(Equation::Elliptic);
                mass.set(Term::Diffusion, Coefficient::constant(&[0.0])?)
                    .set(Term::Reaction, Coefficient::constant(&[1.0])?);
                Terms::new(&self.unknowns.space, &mass)?
                    .matrix(&self.unknowns, &mass)?
                    .sparse()
            }
            other => invalid!("this problem has no matrix {other:?}"),
        }
    }

    fn load(&mut self, problem: &Problem) -> Result<Vec<f64>> {
        self.check_whole()?;
        self.unknowns
            .layout
            .summed(&self.load_vector(problem, &self.held(problem)?)?)
    }

    fn field(&mut self, problem: &Problem, unknowns: &[f64]) -> Result<Arc<dyn Field>> {
        self.check_whole()?;
        let mut x = self.matrix.vector()?;
        self.unknowns.layout.repeat(unknowns, &mut x);
        self.unknowns.field(&self.matrix, &x, &self.held(problem)?)
    }

    fn unknowns(&self, field: &dyn Field) -> Result<Vec<f64>> {
        self.check_whole()?;
        self.unknowns
            .layout
            .unknowns(&self.unknowns.vector_of(field)?)
    }
}
