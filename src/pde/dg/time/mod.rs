//! Diffusion and transport in time: `M z' + A(t) z = F(t, z)`.

mod group;
mod tableau;

use std::sync::Arc;

pub use tableau::Tableau;

use super::engine::{Broken, Region};
use super::field::Piecewise;
use super::limiter::{Limiter, surroundings};
use super::scalar::{self, Operator};
use super::terms::Posed;
use crate::error::invalid;
use crate::linalg::sparse::Csr;
use crate::linalg::vectors::add_multiple;
use crate::pde::{ConditionKind, Field, Problem, Run, Settings, Statistic, Stepper, Term, Warning};
use crate::{Error, Result, memory};
use group::{Group, Kept};

/// `A` at some time.
struct Stiffness {
    operator: Operator,
    matrix: Csr,
}

/// The equation at one node of a step.
struct Node {
    time: f64,
    stiffness: Arc<Stiffness>,
    load: Vec<f64>,
}

/// What never changes.
struct Setup {
    space: Arc<Broken>,
    problem: Problem,
    settings: Settings,
    tableau: Tableau,
    mass: Csr,
}

/// A solution in time.
pub struct Evolution {
    setup: Setup,
    time: f64,
    values: Vec<f64>,
    latest: Arc<Stiffness>,
    /// Whether a term of `A` is a function, and so may change.
    may_change: bool,
    kept: Vec<Kept>,
    factorisations: usize,
}

/// Refuses a state that has overflowed.
pub fn check_stable(values: &[f64]) -> Result<()> {
    match values.iter().all(|value| value.abs() < 1e150) {
        true => Ok(()),
        false => Err(Error::Unstable(
            "the solution has grown without bound: the step is too long, or a penalty too small"
                .into(),
        )),
    }
}

impl Evolution {
    /// Stands at `time` with the projection of the initial values.
    pub fn new(
        space: Arc<Broken>,
        problem: &Problem,
        settings: &Settings,
        time: f64,
    ) -> Result<Self> {
        let posed = Posed {
            space: &space,
            problem,
            time,
        };
        scalar::check(posed, true)?;
        if settings.dg.is_strong {
            invalid!("a stepper takes its Dirichlet data weakly");
        }
        let values = space
            .unweigh(&posed.source_load(posed.term(Term::Initial, Region::Cells)?.as_ref(), 0)?)?;
        let operator = Operator::new(posed, &settings.dg)?;
        let latest = Arc::new(Stiffness {
            matrix: operator.matrix(&space)?,
            operator,
        });
        let terms = [
            Term::Diffusion,
            Term::Advection,
            Term::Reaction,
            Term::Penalty,
        ]
        .map(|term| problem.term(term));
        let conditions = space
            .cells
            .links()
            .iter()
            .filter(|link| link.is_on_boundary())
            .map(|link| problem.condition(link.tag as usize));
        let exchanges = conditions
            .filter(|condition| condition.kind == ConditionKind::Robin)
            .map(|condition| condition.data.as_ref());
        let may_change = terms
            .into_iter()
            .chain(exchanges)
            .flatten()
            .any(|term| term.as_constant().is_none());
        let tableau = Tableau::new(&settings.dg)?;
        let kept = tableau.groups().iter().map(|_| Kept::default()).collect();
        let setup = Setup {
            mass: space.mass()?,
            space,
            problem: problem.clone(),
            settings: settings.clone(),
            tableau,
        };
        Ok(Self {
            setup,
            time,
            values,
            latest,
            may_change,
            kept,
            factorisations: 0,
        })
    }

    /// The equation at a time. `A` is assembled again only if its coefficients have changed.
    fn node(&mut self, time: f64) -> Result<Node> {
        let posed = self.setup.posed(time);
        if self.may_change {
            let operator = Operator::new(posed, &self.setup.settings.dg)?;
            if operator != self.latest.operator {
                self.latest = Arc::new(Stiffness {
                    matrix: operator.matrix(posed.space)?,
                    operator,
                });
            }
        }
        Ok(Node {
            time,
            stiffness: self.latest.clone(),
            load: self.latest.operator.load(posed)?,
        })
    }

    fn limit(&self, time: f64, values: &mut [f64]) -> Result<()> {
        let (posed, operator) = (self.setup.posed(time), &self.latest.operator);
        let data = scalar::data(posed)?;
        let beyond = surroundings(
            posed.space,
            &operator.kinds,
            operator.velocity.as_ref(),
            |point| data.at(point)[0],
        )?;
        Limiter::new(&self.setup.settings.dg, 1.0).apply(posed.space, &beyond, values)
    }
}

impl Setup {
    fn posed(&self, time: f64) -> Posed<'_> {
        Posed {
            space: &self.space,
            problem: &self.problem,
            time,
        }
    }
}

impl Stepper for Evolution {
    fn time(&self) -> f64 {
        self.time
    }

    fn field(&self) -> Result<Arc<dyn Field>> {
        Ok(Arc::new(Piecewise::new(
            &self.setup.space,
            memory::copied(&self.values)?,
        )))
    }

    fn advance(&mut self, step: f64, run: &mut Run) -> Result<()> {
        let nodes = self
            .setup
            .tableau
            .times
            .clone()
            .iter()
            .map(|share| self.node(self.time + share * step))
            .collect::<Result<Vec<_>>>()?;
        let (setup, size) = (&self.setup, self.values.len());
        let (groups, ends) = (setup.tableau.groups(), setup.tableau.ends());
        let (mut rates, mut values) =
            (vec![Vec::new(); nodes.len()], memory::copied(&self.values)?);
        for ((increments, own), kept) in groups.into_iter().zip(&mut self.kept) {
            let (count, before) = (
                |kept: &Kept| {
                    kept.system
                        .as_ref()
                        .map_or(0, |system| system.factorisations)
                },
                increments.start,
            );
            let earlier = count(kept);
            let mut group = Group {
                setup,
                start: &self.values,
                step,
                increments,
                nodes: own,
                all_nodes: &nodes,
                rates: &mut rates,
                slopes: Vec::new(),
                residual: Vec::new(),
                kept,
            };
            let found = group.solve(&mut run.progress)?;
            if ends.is_none() || group.nodes.end < nodes.len() {
                group.find_rates(&found)?;
            }
            self.factorisations += count(kept).saturating_sub(earlier);
            for (factor, increment) in ends
                .iter()
                .flat_map(|ends| &ends[before..])
                .zip(found.chunks_exact(size))
            {
                add_multiple(&mut values, *factor, increment);
            }
        }
        if ends.is_none() {
            let mut sum = memory::filled(size, 0.0)?;
            rates
                .iter()
                .zip(&setup.tableau.weights)
                .for_each(|(rate, weight)| add_multiple(&mut sum, step * weight, rate));
            add_multiple(&mut values, 1.0, &setup.space.unweigh(&sum)?);
        }
        check_stable(&values)?;
        if setup.settings.dg.limits == Some(true) {
            self.limit(self.time + step, &mut values)?;
        }
        (self.time, self.values) = (self.time + step, values);
        run.statistics
            .push((Statistic::Factorisations, self.factorisations as f64));
        run.warning = self
            .latest
            .operator
            .penalties
            .is_low
            .then_some(Warning::LowPenalty);
        Ok(())
    }
}
