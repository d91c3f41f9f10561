//! The auxiliary-space preconditioner of El Akri and others, after Hiptmair and Xu. Relaxation misses smooth
//! fields and gradients, so it solves for the first among scalar splines and for the second among their potentials.

use std::sync::Arc;

use super::CurlSpace;
use super::blocks::{Blocks, band, differences};
use crate::linalg::krylov::{Acceleration, Krylov, Operator, Progress};
use crate::linalg::sparse::Csr;
use crate::linalg::{gauss, vectors};
use crate::pde::Settings;
use crate::pde::tensor::algebra::Passes;
use crate::pde::tensor::diagonalisation::Diagonalisation;
use crate::pde::tensor::elliptic::{Factored, each_slot};
use crate::pde::tensor::{Basis, MAX_DEGREE};
use crate::{Result, memory};

/// The matrix that takes a spline to the one of a degree less that has the same integrals between Greville points.
fn histopolation(basis: &Basis) -> Result<Csr> {
    let ((sites, factors), rule) = (basis.interpolation()?, gauss::exact_for(basis.degree)?);
    let (count, mut values) = (sites.len(), [0.0; MAX_DEGREE + 1]);
    let mut columns = Csr::new(count - 1)?;
    for function in 1..count - 1 {
        let mut integral = |cell: usize, end: f64| -> f64 {
            let (start, end) = (basis.breaks()[cell], end.min(basis.breaks()[cell + 1]));
            let terms = rule.iter().filter(|_| end > start).map(|point| {
                basis.values(
                    cell as isize,
                    start + (end - start) * point.from_start,
                    0,
                    &mut values,
                );
                (end - start) * point.weight * values[function - cell]
            });
            terms.sum()
        };
        let support = function.saturating_sub(basis.degree)..basis.cells().min(function + 1);
        let mut antiderivative = memory::collected(sites.iter().map(|&site| {
            support
                .clone()
                .map(|cell| integral(cell, site))
                .sum::<f64>()
        }))?;
        factors.solve(&mut antiderivative)?;
        let entries = antiderivative
            .windows(2)
            .map(|pair| pair[1] - pair[0])
            .enumerate();
        // The entries die away, and what is left of the far ones is rounding.
        let least = 8.0 * f64::EPSILON * antiderivative[count - 1];
        columns.push_row(entries.filter(|(_, entry)| entry.abs() > least))?;
    }
    columns.transposed()
}

/// A map from the scalar splines into one component, and its transpose.
struct Embedding {
    into: Passes,
    back: Passes,
}

/// The solves in the two auxiliary spaces.
struct Corrector {
    reaction: f64,
    laplacian: Diagonalisation,
    fields: [Embedding; 3],
    gradients: [Embedding; 3],
    scalars: [Vec<f64>; 2],
}

impl Corrector {
    fn new(space: &CurlSpace, blocks: &Blocks, reaction: f64) -> Result<Self> {
        let bases = space.bases(|_| false);
        let layout = space.scalar.layout(&bases, true);
        let embedding = |component: usize, matrix: Csr| {
            let along = |matrix: Arc<Csr>| {
                [0, 1, 2].map(|slot| (slot == component).then(|| matrix.clone()))
            };
            let back =
                Passes::serial(blocks.layout(component), along(matrix.transposed()?.into()))?;
            Ok(Embedding {
                into: Passes::serial(&layout, along(matrix.into()))?,
                back,
            })
        };
        let bands = |order: usize| each_slot(|slot| band(&bases[slot], &bases[slot], [order; 2]));
        Ok(Self {
            reaction,
            laplacian: Diagonalisation::new(&layout, &bands(1)?, &bands(0)?)?,
            fields: each_slot(|component| embedding(component, histopolation(&bases[component])?))?,
            gradients: each_slot(|component| {
                embedding(component, differences(&bases[component])?)
            })?,
            scalars: [memory::zeroed(layout.len())?, memory::zeroed(layout.len())?],
        })
    }

    /// The shift makes the vector Laplacian a norm on a box of about unit size, as in the paper.
    fn add(&mut self, blocks: &Blocks, residual: &[f64], x: &mut [f64]) -> Result<()> {
        let [load, solution] = &mut self.scalars;
        for (embedding, range) in self.fields.iter_mut().zip(&blocks.ranges) {
            embedding.back.apply(&residual[range.clone()], 0.0, load)?;
            self.laplacian.solve(1.0 + self.reaction, load, solution)?;
            embedding.into.apply(solution, 1.0, &mut x[range.clone()])?;
        }
        for ((embedding, range), keep) in self
            .gradients
            .iter_mut()
            .zip(&blocks.ranges)
            .zip([0.0, 1.0, 1.0])
        {
            embedding.back.apply(&residual[range.clone()], keep, load)?;
        }
        load.iter_mut().for_each(|value| *value /= self.reaction);
        self.laplacian.solve(0.0, load, solution)?;
        let mut parts = self.gradients.iter_mut().zip(&blocks.ranges);
        parts.try_for_each(|(embedding, range)| {
            embedding.into.apply(solution, 1.0, &mut x[range.clone()])
        })
    }
}

pub struct Auxiliary {
    corrector: Corrector,
    masses: [Factored; 3],
    sweeps: usize,
    steps: usize,
    rounds: usize,
    krylov: Krylov,
    residual: Vec<f64>,
}

impl Auxiliary {
    pub fn new(
        space: &CurlSpace,
        blocks: &Blocks,
        reaction: f64,
        settings: &Settings,
    ) -> Result<Self> {
        let masses = each_slot(|component| {
            let bases = space.component(component);
            let bands = each_slot(|slot| band(&bases[slot], &bases[slot], [0; 2]))?;
            Factored::of_bands(blocks.layout(component), bands.each_ref().map(Some))
        })?;
        let order = space
            .scalar
            .axes
            .iter()
            .map(|axis| axis.degree + 1)
            .max()
            .unwrap_or(1);
        Ok(Self {
            corrector: Corrector::new(space, blocks, reaction)?,
            masses,
            sweeps: settings.sweeps_before.unwrap_or(1),
            steps: settings.tensor.post_steps.unwrap_or(order),
            rounds: settings.tensor.auxiliary_rounds.unwrap_or(3),
            krylov: Krylov::default(),
            residual: blocks.vector()?,
        })
    }

    /// Relaxation plus the corrections, which is linear and symmetric.
    pub fn add(&mut self, blocks: &Blocks, b: &[f64], x: &mut [f64]) -> Result<()> {
        x.fill(0.0);
        blocks.relax((self.sweeps, 1.0), b, x, &mut self.residual)?;
        self.corrector.add(blocks, b, x)
    }

    /// Rounds of relaxation, CG steps with the mass matrix, and the corrections, one after another.
    pub fn alternate(&mut self, blocks: &Blocks, b: &[f64], x: &mut [f64]) -> Result<()> {
        x.fill(0.0);
        for _ in 0..self.rounds {
            blocks.relax((self.sweeps, 1.0), b, x, &mut self.residual)?;
            let precondition = &mut |residual: &[f64], correction: &mut [f64]| {
                vectors::copy(correction, residual);
                self.masses
                    .iter_mut()
                    .zip(&blocks.ranges)
                    .try_for_each(|(mass, range)| mass.solve(&mut correction[range.clone()]))
            };
            self.krylov.solve(
                Acceleration::Cg,
                (blocks, precondition),
                b,
                x,
                &mut Progress::steps(self.steps),
            )?;
            blocks.residual(b, x, &mut self.residual)?;
            self.corrector.add(blocks, &self.residual, x)?;
        }
        Ok(())
    }
}
