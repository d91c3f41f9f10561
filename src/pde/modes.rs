//! The eigenvalues and modes of a problem, on any space.

use std::sync::Arc;

use super::{Field, Problem, Solver, Statistic};
use crate::error::invalid;
use crate::linalg::lanczos::{Options, Pencil, Spectrum};
use crate::{Result, memory};

/// Eigenvalues in ascending order, each as often as its multiplicity, with their functions.
pub struct Modes {
    values: Vec<f64>,
    bounds: Vec<f64>,
    fields: Vec<Arc<dyn Field>>,
}

impl Modes {
    /// The eigenvalues.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// How far each can be from an eigenvalue of the matrices, apart from rounding.
    pub fn bounds(&self) -> &[f64] {
        &self.bounds
    }

    /// For each eigenvalue, the size of its cluster. Neighbours are in one if they differ by no more than their
    /// bounds and `tolerance` times their size.
    pub fn multiplicities(&self, tolerance: f64) -> Result<Vec<usize>> {
        if !(0.0..1.0).contains(&tolerance) {
            invalid!("tolerance = {tolerance:?} is not in 0..1");
        }
        let pairs = memory::collected(std::iter::zip(&self.values, &self.bounds))?;
        let clusters =
            pairs.chunk_by(|a, b| b.0 - a.0 <= a.1 + b.1 + tolerance * a.0.abs().max(b.0.abs()));
        let mut sizes = memory::with_capacity(pairs.len())?;
        sizes.extend(clusters.flat_map(|cluster| cluster.iter().map(|_| cluster.len())));
        Ok(sizes)
    }

    /// The function of an eigenvalue.
    pub fn field(&self, index: usize) -> Result<Arc<dyn Field>> {
        match self.fields.get(index) {
            Some(field) => Ok(field.clone()),
            None if index < self.values.len() => {
                invalid!("the solver was set not to keep the modes")
            }
            None => invalid!(
                "index = {index} is not below the count, {}",
                self.values.len()
            ),
        }
    }
}

impl Solver {
    /// The lowest `count` eigenvalues. The problem's loads and boundary data play no part.
    pub fn lowest_modes(&mut self, problem: &Problem, count: usize) -> Result<Modes> {
        self.modes(problem, &|pencil, options| pencil.lowest(count, options))
    }

    /// Every eigenvalue in `lower..=high`.
    pub fn modes_within(&mut self, problem: &Problem, lower: f64, upper: f64) -> Result<Modes> {
        self.modes(problem, &|pencil, options| {
            pencil.within(lower, upper, options)
        })
    }

    fn modes(
        &mut self,
        problem: &Problem,
        search: &dyn Fn(Pencil, &Options) -> Result<Spectrum>,
    ) -> Result<Modes> {
        let (problem, mut options) = (problem.without_loads(), self.lanczos);
        (options.tolerance, options.max_restarts) =
            (self.tolerance.max(f64::EPSILON), self.max_iterations);
        self.run(None, |solver, run| {
            let system = solver.system(&problem)?;
            run.warning = system.warning();
            let pencil = system.pencil(&problem, options.tolerance)?;
            let Spectrum { pairs, solves } = search(pencil, &options)?;
            run.statistics.push((Statistic::Iterations, solves as f64));
            let mut modes = Modes {
                values: memory::collected(pairs.iter().map(|pair| pair.value))?,
                bounds: memory::collected(pairs.iter().map(|pair| pair.bound))?,
                fields: Vec::new(),
            };
            for mut pair in pairs.into_iter().filter(|_| options.keeps_vectors) {
                // The sign is free, and a fundamental mode is expected to be positive.
                if pair.vector.iter().sum::<f64>() < 0.0 {
                    pair.vector.iter_mut().for_each(|value| *value = -*value);
                }
                memory::push(&mut modes.fields, system.field(&problem, &pair.vector)?)?;
            }
            Ok(modes)
        })
    }
}
