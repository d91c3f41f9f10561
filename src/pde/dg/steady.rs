//! What every steady problem does with its matrix and its load.

use std::any::Any;
use std::sync::Arc;

use super::engine::{Broken, stack};
use super::field::Piecewise;
use super::gauge::Gauge;
use crate::error::invalid;
use crate::linalg::krylov::Progress;
use crate::linalg::sparse::Csr;
use crate::linalg::vectors::add_multiple;
use crate::pde::assembled::{Assembled, Structure};
use crate::pde::newton::{self, Damping, Nonlinear};
use crate::pde::{Field, MatrixKind, Problem, Run, Settings, Statistic, System, Warning};
use crate::{Result, memory};

/// A kind of equation, discretised. Vectors hold the coefficients of one variable after another.
pub trait Class: Any + Send {
    /// The space of each variable.
    fn variables(&self) -> Vec<Arc<Broken>>;

    /// Checks a problem, and gives its right-hand side.
    fn load(&self, problem: &Problem) -> Result<Vec<f64>>;

    /// What the balance of a floating variable's load is judged against, if the load does not show it.
    fn gross(&self, _problem: &Problem) -> Result<f64> {
        Ok(0.0)
    }

    /// The part of the solution that a subspace leaves out, and what that takes from the load.
    fn lift(&self, _problem: &Problem) -> Result<Option<[Vec<f64>; 2]>> {
        Ok(None)
    }

    /// The solution with these coefficients.
    fn field(&self, problem: &Problem, values: Vec<f64>) -> Result<Piecewise>;

    /// What leaves the first cell of each face.
    fn fluxes(&self, problem: &Problem, field: &Piecewise) -> Result<Vec<f64>>;

    /// For a nonlinear problem: what to add to the matrix and to the load, near a solution.
    fn linearise(&self, _problem: &Problem, _values: &[f64]) -> Result<Option<(Csr, Vec<f64>)>> {
        Ok(None)
    }

    /// The size of a change of the solution, and the least size that the solution itself is taken to have.
    fn sizes(&self, change: &[f64]) -> (f64, f64) {
        (newton::largest(change), 0.0)
    }
}

/// A class with its matrix.
pub struct Discretised {
    /// The class.
    pub class: Box<dyn Class>,
    /// The matrix on the whole of the broken spaces.
    pub matrix: Csr,
    /// What is known of it.
    pub structure: Structure,
    /// The orthogonal columns that span the solutions, if not all functions are allowed.
    pub subspace: Option<Csr>,
    /// The variable that floats.
    pub gauge: Option<Gauge>,
    /// Whether [`Class::linearise`] has anything to add.
    pub is_nonlinear: bool,
    /// Whether a penalty is below the bound for stability.
    pub has_low_penalty: bool,
}

impl Discretised {
    /// A linear problem on the whole of the spaces.
    pub fn new(class: impl Class, matrix: Csr, structure: Structure) -> Self {
        Self {
            class: Box::new(class),
            matrix,
            structure,
            subspace: None,
            gauge: None,
            is_nonlinear: false,
            has_low_penalty: false,
        }
    }
}

/// A steady problem, set up.
pub struct Steady {
    pub(super) class: Box<dyn Class>,
    system: Assembled,
    subspace: Option<Csr>,
    /// With the place that is pinned in the matrix, and what was there.
    gauge: Option<(Gauge, Option<(usize, f64)>)>,
    is_nonlinear: bool,
    has_low_penalty: bool,
}

fn restricted(subspace: Option<&Csr>, matrix: Csr) -> Result<Csr> {
    match subspace {
        Some(columns) => columns.transposed()?.product(&matrix.product(columns)?),
        None => Ok(matrix),
    }
}

impl Steady {
    /// Restricts the matrix, and pins what floats.
    pub(super) fn new(made: Discretised, settings: &Settings) -> Result<Self> {
        let Discretised {
            class,
            matrix,
            structure,
            subspace,
            gauge,
            is_nonlinear,
            has_low_penalty,
        } = made;
        let mut matrix = restricted(subspace.as_ref(), matrix)?;
        let gauge = gauge.map(|gauge| {
            let pinned = gauge.pin(&mut matrix);
            (gauge, pinned)
        });
        Ok(Self {
            class,
            system: Assembled::new(matrix, structure, settings)?,
            subspace,
            gauge,
            is_nonlinear,
            has_low_penalty,
        })
    }

    /// A set-up as one of these.
    pub fn of(system: &dyn System) -> Result<&Self> {
        match (system as &dyn Any).downcast_ref() {
            Some(steady) => Ok(steady),
            None => invalid!("the solver's space is not discontinuous, or is set to refine itself"),
        }
    }

    /// A field, if it has the form of this problem's solutions.
    pub(super) fn own<'a>(&self, field: &'a dyn Field) -> Result<&'a Piecewise> {
        let (field, variables) = (Piecewise::of(field)?, self.class.variables());
        let derived = field.derived.iter().flat_map(|(_, derived)| &derived.parts);
        let matching = field
            .parts
            .iter()
            .chain(derived)
            .zip(&variables)
            .filter(|(a, b)| a.is_like(b));
        if field.parts.len() > variables.len() || matching.count() < variables.len() {
            invalid!(
                "the field is not of the solver's space, or has other components than the problem's solution"
            );
        }
        Ok(field)
    }

    /// What leaves the first cell of each face, for each component.
    pub fn fluxes(&self, problem: &Problem, field: &dyn Field) -> Result<Vec<f64>> {
        self.class.fluxes(problem, self.own(field)?)
    }

    fn restrict(&self, whole: Vec<f64>) -> Result<Vec<f64>> {
        let Some(columns) = &self.subspace else {
            return Ok(whole);
        };
        let mut part = memory::filled(columns.columns, 0.0)?;
        columns.multiply_transposed(&whole, &mut part);
        Ok(part)
    }

    /// The coefficients in the broken spaces.
    fn extend(&self, problem: &Problem, unknowns: &[f64]) -> Result<Vec<f64>> {
        let Some(columns) = &self.subspace else {
            return memory::copied(unknowns);
        };
        let mut whole = memory::filled(columns.rows, 0.0)?;
        columns.multiply(unknowns, &mut whole);
        if let Some([lift, _]) = self.class.lift(problem)? {
            add_multiple(&mut whole, 1.0, &lift);
        }
        Ok(whole)
    }

    fn solution(&self, problem: &Problem, unknowns: &[f64]) -> Result<Arc<dyn Field>> {
        let mut whole = self.extend(problem, unknowns)?;
        self.gauge
            .iter()
            .for_each(|(gauge, _)| gauge.centre(&mut whole));
        Ok(Arc::new(self.class.field(problem, whole)?))
    }
}

/// Each step solves the problem as it is linearised at the last iterate.
struct Iteration<'a> {
    steady: &'a Steady,
    problem: &'a Problem,
    load: &'a [f64],
    system: Option<Assembled>,
}

impl Nonlinear for Iteration<'_> {
    fn residual(&mut self, _: &[f64]) -> Result<f64> {
        Ok(1.0)
    }

    fn step(&mut self, x: &[f64], step: &mut [f64]) -> Result<()> {
        let (steady, whole) = (self.steady, self.steady.extend(self.problem, x)?);
        let Some((matrix, mut load)) = steady.class.linearise(self.problem, &whole)? else {
            return Ok(());
        };
        load.iter_mut()
            .enumerate()
            .for_each(|(row, sum)| *sum -= matrix.row_times(row, &whole));
        let mut residual = steady.restrict(load)?;
        residual
            .iter_mut()
            .enumerate()
            .for_each(|(row, sum)| *sum += self.load[row] - steady.system.matrix.row_times(row, x));
        let matrix = Csr::combination(&[
            (1.0, &steady.system.matrix),
            (1.0, &restricted(steady.subspace.as_ref(), matrix)?),
        ])?;
        Assembled::renew(&mut self.system, matrix, Structure::General)?.solve(
            &residual,
            step,
            &mut Progress::steps(0),
        )
    }

    fn norm(&self, x: &[f64]) -> f64 {
        self.steady.class.sizes(x).0
    }

    fn scale(&self, x: &[f64]) -> f64 {
        let (size, least) = self.steady.class.sizes(x);
        size.max(least)
    }
}

impl System for Steady {
    fn unknown_count(&self) -> usize {
        self.system.matrix.rows
    }

    fn solve(&mut self, problem: &Problem, run: &mut Run) -> Result<()> {
        let load = run
            .load
            .map_or_else(|| self.load(problem), memory::copied)?;
        let is_iterative = self.is_nonlinear || self.system.is_iterative();
        let mut x = match run.guess.filter(|_| is_iterative) {
            Some(guess) => self.unknowns(guess)?,
            None => memory::filled(load.len(), 0.0)?,
        };
        let outcome = match self.is_nonlinear {
            true => newton::solve(
                &mut Iteration {
                    steady: self,
                    problem,
                    load: &load,
                    system: None,
                },
                Damping::None,
                &mut x,
                &mut run.progress,
            ),
            false => self.system.solve(&load, &mut x, &mut run.progress),
        };
        if outcome.is_ok() || (is_iterative && x.iter().all(|value| value.is_finite())) {
            run.iterate = Some(self.solution(problem, &x)?);
        }
        run.statistics
            .push((Statistic::Factorisations, self.system.factorisations as f64));
        run.warning = self.has_low_penalty.then_some(Warning::LowPenalty);
        outcome
    }

    fn matrix(&mut self, _: &Problem, kind: MatrixKind) -> Result<Csr> {
        if kind == MatrixKind::Mass {
            let masses = self
                .class
                .variables()
                .iter()
                .map(|space| space.mass())
                .collect::<Result<Vec<_>>>()?;
            let sizes: Vec<_> = masses.iter().map(|mass| mass.rows).collect();
            return restricted(
                self.subspace.as_ref(),
                stack(&sizes, |i, j| (i == j).then_some((1.0, &masses[i])))?,
            );
        }
        let mut matrix = self.system.matrix.copied()?;
        if let Some((_, Some((place, entry)))) = self.gauge {
            matrix.values[place] = entry;
        }
        Ok(matrix)
    }

    fn load(&mut self, problem: &Problem) -> Result<Vec<f64>> {
        let mut load = self.class.load(problem)?;
        if let Some([_, taken]) = self.class.lift(problem)? {
            add_multiple(&mut load, -1.0, &taken);
        }
        if let Some((gauge, _)) = &self.gauge {
            gauge.check(&load, gauge.gross(&load).max(self.class.gross(problem)?))?;
            gauge.balance(&mut load);
        }
        self.restrict(load)
    }

    fn field(&mut self, problem: &Problem, unknowns: &[f64]) -> Result<Arc<dyn Field>> {
        self.solution(problem, unknowns)
    }

    fn unknowns(&self, field: &dyn Field) -> Result<Vec<f64>> {
        let (field, len) = (
            self.own(field)?,
            self.class
                .variables()
                .iter()
                .map(|space| space.size())
                .sum(),
        );
        let mut whole = memory::with_capacity(len)?;
        whole.extend(
            field
                .values
                .iter()
                .chain(
                    field
                        .derived
                        .iter()
                        .flat_map(|(_, derived)| &derived.values),
                )
                .take(len),
        );
        let mut unknowns = self.restrict(whole)?;
        if let Some(columns) = &self.subspace {
            let mut squares = memory::filled(unknowns.len(), 0.0)?;
            columns
                .entries()
                .for_each(|(_, column, value)| squares[column] += value * value);
            unknowns
                .iter_mut()
                .zip(squares)
                .for_each(|(value, square)| *value /= square);
        }
        Ok(unknowns)
    }
}
