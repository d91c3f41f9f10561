//! The time-fractional biharmonic equation, as a pair of second-order ones for `u` and `v = -laplace u`.
//!
//! After Mandaliya, Kumar and Chaudhary, "Mesh-free mixed finite element approximation for nonlinear time-fractional
//! biharmonic problem using weighted b-splines".
//!
//! Each step solves for the changes of both. With `K U = M V`, the system is symmetric:
//! `[a M + K, K; K, -M]`, where `a` is the newest weight of the derivative over `1 - σ`.

use std::sync::Arc;

use super::assembly::{Assembler, Integrand};
use super::caputo;
use super::cell::Cell;
use super::field::WebField;
use super::forms;
use super::region::Over;
use crate::error::invalid;
use crate::linalg::krylov::{Acceleration, Krylov, Progress};
use crate::linalg::sparse::{Csr, Direct};
use crate::linalg::vectors::add_multiple;
use crate::pde::newton::{self, Damping, Nonlinear};
use crate::pde::{Coefficient, Field, Problem, Run, Stepper, Term};
use crate::{Error, Result, memory};

/// Old factors serve as a preconditioner while `a` stays within this ratio of theirs.
const DRIFT: f64 = 1.1;

/// The stepper of [`Equation::FractionalBiharmonic`](crate::pde::Equation::FractionalBiharmonic).
pub struct Fractional {
    assembler: Assembler,
    problem: Problem,
    order: f64,
    time: f64,
    stiffness: Csr,
    mass: Csr,
    /// The system without `a`, and what `a` multiplies.
    blocks: [Csr; 2],
    /// With their `a`.
    factors: Option<(f64, Direct)>,
    krylov: Krylov,
    /// The unknowns of `u` and then of `v`.
    state: Vec<f64>,
    steps: Vec<f64>,
    /// The change of `u` in each step.
    changes: Vec<Vec<f64>>,
}

/// A matrix of two by two blocks, each a multiple of a matrix.
fn blocked(blocks: [[(f64, &Csr); 2]; 2]) -> Result<Csr> {
    let size = blocks[0][0].1.rows;
    let mut matrix = Csr::new(2 * size)?;
    for (pair, row) in blocks
        .iter()
        .flat_map(|pair| (0..size).map(move |row| (pair, row)))
    {
        let part = |side: usize| {
            pair[side]
                .1
                .row_entries(row)
                .map(move |(column, value)| (side * size + column, pair[side].0 * value))
        };
        matrix.push_row(part(0).chain(part(1)))?;
    }
    Ok(matrix)
}

fn times(matrix: &Csr, x: &[f64]) -> Result<Vec<f64>> {
    memory::collected((0..matrix.rows).map(|row| matrix.row_times(row, x)))
}

impl Fractional {
    pub(super) fn new(assembler: Assembler, problem: &Problem, time: f64) -> Result<Self> {
        let Some(&[order]) = problem
            .term(Term::TimeOrder)
            .and_then(Coefficient::as_constant)
        else {
            invalid!("the equation FractionalBiharmonic needs a constant for the term TimeOrder");
        };
        caputo::check_order(order)?;
        if let Some(point) = assembler.basis.region.hollow()? {
            invalid!(
                "the equation FractionalBiharmonic needs a convex domain, but the tangent at {point:.6?} cuts this one"
            );
        }
        let matrix = |form| {
            assembler
                .matrix(&[form])
                .map(|matrix| assembler.stabilised(matrix))
        };
        let (stiffness, mass) = (
            matrix(forms::second_order(problem))?,
            matrix(forms::mass())?,
        );
        let blocks = [
            blocked([
                [(1.0, &stiffness), (1.0, &stiffness)],
                [(1.0, &stiffness), (-1.0, &mass)],
            ])?,
            blocked([
                [(1.0, &mass), (0.0, &stiffness)],
                [(0.0, &stiffness), (0.0, &mass)],
            ])?,
        ];
        let mut state = memory::filled(2 * mass.rows, 0.0)?;
        if let Some(initial) = problem.term(Term::Initial) {
            let has_gradient = initial.width() > 1;
            let mut u = assembler.vector(&[Integrand::new(
                Over::Area,
                usize::from(has_gradient),
                |cell, [samples, ..], values| {
                    let mut batch = cell.rule.batch();
                    batch.time = time;
                    initial.sample(Term::Initial, &batch, samples)?;
                    values.copy_from_slice(samples);
                    values
                        .iter_mut()
                        .step_by(3)
                        .filter(|_| has_gradient)
                        .for_each(|value| *value = 0.0);
                    Ok(())
                },
            )])?;
            Direct::cholesky(if has_gradient { &stiffness } else { &mass })?.solve(&mut u)?;
            let mut v = times(&stiffness, &u)?;
            Direct::cholesky(&mass)?.solve(&mut v)?;
            state
                .iter_mut()
                .zip(u.iter().chain(&v))
                .for_each(|(slot, value)| *slot = *value);
        }
        let (problem, krylov) = (problem.clone(), Krylov::default());
        Ok(Self {
            assembler,
            problem,
            order,
            time,
            stiffness,
            mass,
            blocks,
            factors: None,
            krylov,
            state,
            steps: Vec::new(),
            changes: Vec::new(),
        })
    }

    /// `v`, the negative Laplacian of the solution.
    pub fn negative_laplacian(&self) -> Result<Arc<dyn Field>> {
        self.field_of(&self.state[self.mass.rows..])
    }

    fn field_of(&self, unknowns: &[f64]) -> Result<Arc<dyn Field>> {
        Ok(Arc::new(WebField::new(
            self.assembler.basis.clone(),
            self.assembler.coefficients(unknowns)?,
        )))
    }

    /// `F(u) + f` at a time, or with `entry` 1 the derivative of `F`. `u` is the present one plus a multiple of a change.
    fn reaction(
        &self,
        time: f64,
        (factor, change): (f64, &[f64]),
        entry: usize,
    ) -> Result<Integrand<'_>> {
        let mut u = memory::copied(&self.state[..self.mass.rows])?;
        add_multiple(&mut u, factor, change);
        let (coefficients, basis, problem) = (
            self.assembler.coefficients(&u)?,
            &self.assembler.basis,
            &self.problem,
        );
        Ok(Integrand::new(
            Over::Area,
            0,
            move |cell: &Cell, [samples, state, _], values| {
                let mut batch = cell.rule.batch();
                batch.time = time;
                if let Some(source) = problem.term(Term::Source).filter(|_| entry == 0) {
                    source.sample(Term::Source, &batch, samples)?;
                    values.copy_from_slice(samples);
                }
                if let Some(nonlinearity) = problem.term(Term::Nonlinearity) {
                    let mut jets = Vec::new();
                    cell.evaluate(basis, &coefficients, 0, &mut jets)?;
                    memory::zero(state, jets.len())?
                        .iter_mut()
                        .zip(&jets)
                        .for_each(|(slot, jet)| *slot = jet.value());
                    batch.state = state;
                    nonlinearity.sample(Term::Nonlinearity, &batch, samples)?;
                    values
                        .iter_mut()
                        .zip(samples.chunks(2))
                        .for_each(|(value, pair)| *value += pair[entry]);
                }
                Ok(())
            },
        ))
    }

    /// The right-hand side, given the load of the reaction. `memory` is the earlier steps' share of the derivative.
    fn right_side(&self, mut load: Vec<f64>, memory: &[f64]) -> Result<Vec<f64>> {
        let (u, v) = self.state.split_at(self.mass.rows);
        for (row, value) in load.iter_mut().enumerate() {
            *value -= self.mass.row_times(row, memory)
                + self.stiffness.row_times(row, u)
                + self.stiffness.row_times(row, v);
            *value /= 1.0 - 0.5 * self.order;
        }
        load.try_reserve_exact(u.len())?;
        load.resize(2 * u.len(), 0.0);
        Ok(load)
    }

    fn system(&self, a: f64) -> Result<Csr> {
        Csr::combination(&[(1.0, &self.blocks[0]), (a, &self.blocks[1])])
    }

    fn solve(&mut self, a: f64, mut side: Vec<f64>, tolerance: f64) -> Result<Vec<f64>> {
        let matrix = self.system(a)?;
        if let Some((_, factors)) = self
            .factors
            .as_ref()
            .filter(|(old, _)| (a / old).max(old / a) <= DRIFT)
        {
            let mut x = memory::filled(side.len(), 0.0)?;
            let mut precondition = |residual: &[f64], correction: &mut [f64]| {
                correction.copy_from_slice(residual);
                factors.solve(correction)
            };
            let progress = &mut Progress::new(tolerance, 12);
            if self
                .krylov
                .solve(
                    Acceleration::Gmres(12),
                    (&matrix, &mut precondition),
                    &side,
                    &mut x,
                    progress,
                )
                .is_ok()
            {
                return Ok(x);
            }
        }
        let factors = self.factors.as_ref().map_or_else(
            || Direct::symmetric(&matrix),
            |(_, old)| old.refactored(&matrix),
        )?;
        self.factors.insert((a, factors)).1.solve(&mut side)?;
        Ok(side)
    }
}

/// The first step has nothing to extrapolate the reaction from, and is implicit in it.
struct FirstStep<'a> {
    stepper: &'a Fractional,
    time: f64,
    matrix: Csr,
    residual: Vec<f64>,
}

impl FirstStep<'_> {
    fn reaction(&self, change: &[f64], entry: usize) -> Result<Integrand<'_>> {
        self.stepper.reaction(
            self.time,
            (1.0 - 0.5 * self.stepper.order, &change[..change.len() / 2]),
            entry,
        )
    }
}

impl Nonlinear for FirstStep<'_> {
    fn residual(&mut self, change: &[f64]) -> Result<f64> {
        let load = self
            .stepper
            .assembler
            .vector(&[self.reaction(change, 0)?])?;
        self.residual = self
            .stepper
            .right_side(load, &memory::filled(change.len() / 2, 0.0)?)?;
        add_multiple(&mut self.residual, -1.0, &times(&self.matrix, change)?);
        Ok(crate::linalg::vectors::dot(&self.residual, &self.residual).sqrt())
    }

    fn step(&mut self, change: &[f64], step: &mut [f64]) -> Result<()> {
        let slope = self
            .stepper
            .assembler
            .matrix(&[self.reaction(change, 1)?])?;
        let slope = blocked([
            [(-1.0, &slope), (0.0, &slope)],
            [(0.0, &slope), (0.0, &slope)],
        ])?;
        step.copy_from_slice(&self.residual);
        Direct::symmetric(&Csr::combination(&[(1.0, &self.matrix), (1.0, &slope)])?)?.solve(step)
    }

    /// That of `u` in L2, since the coefficients of slivers mean little.
    fn norm(&self, change: &[f64]) -> f64 {
        let mass = &self.stepper.mass;
        (0..mass.rows)
            .map(|row| change[row] * mass.row_times(row, change))
            .sum::<f64>()
            .abs()
            .sqrt()
    }

    fn scale(&self, change: &[f64]) -> f64 {
        self.norm(change) + self.norm(&self.stepper.state)
    }
}

impl Stepper for Fractional {
    fn time(&self) -> f64 {
        self.time
    }

    fn field(&self) -> Result<Arc<dyn Field>> {
        self.field_of(&self.state[..self.mass.rows])
    }

    fn advance(&mut self, step: f64, run: &mut Run) -> Result<()> {
        let (share, size) = (1.0 - 0.5 * self.order, self.mass.rows);
        let mut steps = memory::copied(&self.steps)?;
        memory::push(&mut steps, step)?;
        let (weights, time) = (
            caputo::weights(self.order, &steps)?,
            self.time + share * step,
        );
        let a = weights[self.steps.len()] / share;
        let change = match self.changes.last().zip(self.steps.last()) {
            None => {
                let mut change = memory::filled(2 * size, 0.0)?;
                let mut first = FirstStep {
                    stepper: self,
                    time,
                    matrix: self.system(a)?,
                    residual: Vec::new(),
                };
                // Newton's next step would be about the square of this one.
                run.progress.tolerance = run.progress.tolerance.sqrt().min(1e-7);
                newton::solve(&mut first, Damping::Halving, &mut change, &mut run.progress)?;
                change
            }
            Some((last, before)) => {
                let load = self.assembler.vector(&[self.reaction(
                    time,
                    (share * step / before, last),
                    0,
                )?])?;
                let mut memory = memory::filled(size, 0.0)?;
                self.changes
                    .iter()
                    .zip(&weights)
                    .for_each(|(change, &weight)| add_multiple(&mut memory, weight, change));
                self.solve(a, self.right_side(load, &memory)?, run.progress.tolerance)?
            }
        };
        if !change.iter().all(|value| value.is_finite()) {
            return Err(Error::NoConvergence);
        }
        memory::push(&mut self.changes, memory::copied(&change[..size])?)?;
        add_multiple(&mut self.state, 1.0, &change);
        (self.steps, self.time) = (steps, self.time + step);
        Ok(())
    }
}
