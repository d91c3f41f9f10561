//! The increments of a step that must be found together.

use std::ops::Range;
use std::sync::Arc;

use super::{Node, Setup, Stiffness, check_stable};
use crate::linalg::krylov::Progress;
use crate::linalg::sparse::Csr;
use crate::linalg::vectors::{add_multiple, dot};
use crate::pde::Term;
use crate::pde::assembled::{Assembled, Structure};
use crate::pde::dg::engine::stack;
use crate::pde::dg::scalar::Production;
use crate::pde::newton::{self, Damping, Nonlinear};
use crate::{Result, memory};

/// The matrix of a group of increments, with the step and the `A`s that it was made for.
#[derive(Default)]
pub(super) struct Kept {
    pub system: Option<Assembled>,
    step: f64,
    stiffnesses: Vec<Arc<Stiffness>>,
}

/// The equations of one group of increments.
pub(super) struct Group<'a> {
    pub setup: &'a Setup,
    pub start: &'a [f64],
    pub step: f64,
    pub increments: Range<usize>,
    pub nodes: Range<usize>,
    pub all_nodes: &'a [Node],
    /// The right-hand side at each node, as far as it is known.
    pub rates: &'a mut [Vec<f64>],
    /// The derivative of the source at each of the group's nodes, if it has one.
    pub slopes: Vec<Csr>,
    pub residual: Vec<f64>,
    pub kept: &'a mut Kept,
}

impl Group<'_> {
    fn is_explicit(&self) -> bool {
        self.setup
            .tableau
            .mixing
            .view_range(self.increments.clone(), self.nodes.clone())
            .iter()
            .all(|&entry| entry == 0.0)
    }

    /// Sets the rates at the group's nodes for these increments.
    pub fn find_rates(&mut self, increments: &[f64]) -> Result<()> {
        self.slopes.clear();
        for number in self.nodes.clone() {
            let (node, mut state) = (&self.all_nodes[number], memory::copied(self.start)?);
            for (j, increment) in self
                .increments
                .clone()
                .zip(increments.chunks_exact(state.len()))
            {
                add_multiple(
                    &mut state,
                    self.setup.tableau.spread[(number, j)],
                    increment,
                );
            }
            check_stable(&state)?;
            let mut rate = memory::collected(
                node.load
                    .iter()
                    .enumerate()
                    .map(|(row, load)| load - node.stiffness.matrix.row_times(row, &state)),
            )?;
            if let Some(production) = Production::new(self.setup.posed(node.time), &state)? {
                add_multiple(&mut rate, 1.0, &production.load);
                self.slopes.push(production.slope);
            }
            self.rates[number] = rate;
        }
        Ok(())
    }

    /// `dt mixing R`, for the group's increments.
    fn mixed_rates(&self) -> Result<Vec<f64>> {
        let mut sums = memory::filled(self.increments.len() * self.start.len(), 0.0)?;
        for (i, sum) in self
            .increments
            .clone()
            .zip(sums.chunks_exact_mut(self.start.len()))
        {
            for (node, rate) in self.rates[..self.nodes.end]
                .iter()
                .enumerate()
                .filter(|(_, rate)| !rate.is_empty())
            {
                add_multiple(sum, self.step * self.setup.tableau.mixing[(i, node)], rate);
            }
        }
        Ok(sums)
    }

    /// The derivative of the equations, which is kept for as long as the step and the coefficients stay the same.
    fn system(&mut self) -> Result<&mut Assembled> {
        let (
            Setup {
                tableau,
                mass,
                settings,
                ..
            },
            nodes,
            count,
        ) = (
            self.setup,
            &self.all_nodes[self.nodes.clone()],
            self.increments.len(),
        );
        let is_same = self
            .kept
            .stiffnesses
            .iter()
            .zip(nodes)
            .all(|(old, node)| Arc::ptr_eq(old, &node.stiffness));
        let system = match self.kept.system.take() {
            Some(system) if is_same && self.kept.step == self.step && self.slopes.is_empty() => {
                system
            }
            earlier => {
                let block = |i: usize, j: usize| {
                    let factor = |node: usize| {
                        self.step * tableau.mixing[(i, node)] * tableau.spread[(node, j)]
                    };
                    let mut terms = vec![(f64::from(i == j), mass)];
                    terms.extend(
                        self.nodes
                            .clone()
                            .zip(nodes)
                            .map(|(number, node)| (factor(number), &node.stiffness.matrix)),
                    );
                    terms.extend(
                        self.nodes
                            .clone()
                            .zip(&self.slopes)
                            .map(|(number, slope)| (-factor(number), slope)),
                    );
                    Csr::combination(&terms)
                };
                let first = self.increments.start;
                let blocks = (0..count * count)
                    .map(|n| block(first + n / count, first + n % count))
                    .collect::<Result<Vec<_>>>()?;
                let matrix = stack(&vec![mass.rows; count], |i, j| {
                    Some((1.0, &blocks[i * count + j]))
                })?;
                let is_symmetric = count == 1
                    && nodes.iter().all(|node| {
                        node.stiffness.operator.structure(&settings.dg) == Structure::Definite
                    });
                (self.kept.step, self.kept.stiffnesses) = (
                    self.step,
                    nodes.iter().map(|node| node.stiffness.clone()).collect(),
                );
                Assembled::after(earlier, matrix, Structure::elliptic(is_symmetric), settings)?
            }
        };
        Ok(self.kept.system.insert(system))
    }

    /// The increments.
    pub fn solve(&mut self, progress: &mut Progress) -> Result<Vec<f64>> {
        if self.is_explicit() {
            return self.setup.space.unweigh(&self.mixed_rates()?);
        }
        let mut increments = memory::filled(self.increments.len() * self.start.len(), 0.0)?;
        if self.setup.problem.term(Term::Nonlinearity).is_some() {
            newton::solve(self, Damping::Halving, &mut increments, progress)?;
        } else {
            self.find_rates(&increments)?;
            let load = self.mixed_rates()?;
            self.system()?.solve(&load, &mut increments, progress)?;
        }
        Ok(increments)
    }
}

impl Nonlinear for Group<'_> {
    fn residual(&mut self, increments: &[f64]) -> Result<f64> {
        self.find_rates(increments)?;
        self.residual = self.mixed_rates()?;
        for (sums, increment) in self
            .residual
            .chunks_exact_mut(self.start.len())
            .zip(increments.chunks_exact(self.start.len()))
        {
            sums.iter_mut()
                .enumerate()
                .for_each(|(row, sum)| *sum -= self.setup.mass.row_times(row, increment));
        }
        Ok(dot(&self.residual, &self.residual).sqrt())
    }

    fn step(&mut self, _: &[f64], step: &mut [f64]) -> Result<()> {
        step.copy_from_slice(&self.residual);
        self.system()?.factors()?.solve(step)
    }

    fn scale(&self, increments: &[f64]) -> f64 {
        self.norm(increments).max(self.norm(self.start))
    }
}
