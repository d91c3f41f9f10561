//! A hierarchy of assembled matrices, each the Galerkin product of the one before.

use std::sync::Arc;

use super::smoothers::{Relaxation, Sweeps};
use crate::linalg::krylov::Operator;
use crate::linalg::sparse::{Csr, Direct};
use crate::pde::Smoother;
use crate::pde::multigrid::{Hierarchy, Stage};
use crate::{Result, memory};

/// Between a level and the next.
#[derive(Clone)]
pub struct Transfer {
    pub prolongation: Arc<Csr>,
    restriction: Arc<Csr>,
}

/// What a space knows of its coarser grids, whatever the matrix.
#[derive(Clone)]
pub struct Ladder {
    pub transfers: Vec<Transfer>,
    /// The order of the discretisation error on each level.
    pub accuracies: Vec<f64>,
    /// A colour for each unknown of each level. Where there are none, they are found from the matrix.
    pub colours: Vec<Arc<Vec<u32>>>,
    /// The share by which the diagonal of the coarsest matrix is raised, since it may be singular: in a basin, or where
    /// coarse functions are cut down to the same few fine ones.
    pub margin: f64,
    /// The default.
    pub smoother: Smoother,
}

impl Ladder {
    pub fn new(accuracy: f64, smoother: Smoother) -> Self {
        Self {
            transfers: Vec::new(),
            accuracies: vec![accuracy],
            colours: Vec::new(),
            margin: 1e-11,
            smoother,
        }
    }

    pub fn add(&mut self, prolongation: Csr, accuracy: f64) -> Result<()> {
        let restriction = Arc::new(prolongation.transposed()?);
        self.transfers.push(Transfer {
            prolongation: Arc::new(prolongation),
            restriction,
        });
        self.accuracies.push(accuracy);
        Ok(())
    }
}

pub fn galerkin(matrix: &Csr, transfer: &Transfer) -> Result<Csr> {
    transfer
        .restriction
        .product(matrix)?
        .product(&transfer.prolongation)
}

/// A matrix whose residuals are measured as if its diagonal were 1, so that B-splines with little support count.
struct Level {
    matrix: Arc<Csr>,
    inverse_diagonal: Vec<f64>,
}

impl Operator for Level {
    fn size(&self) -> usize {
        self.matrix.rows
    }

    fn apply(&self, x: &[f64], product: &mut [f64]) -> Result<()> {
        self.matrix.apply(x, product)
    }

    fn norm(&self, a: &[f64]) -> f64 {
        std::iter::zip(a, &self.inverse_diagonal)
            .map(|(a, inverse)| a * a * inverse.abs())
            .sum::<f64>()
            .sqrt()
    }
}

pub fn inverse_diagonal(matrix: &Csr) -> Result<Vec<f64>> {
    let mut diagonal = matrix.diagonal()?;
    diagonal.iter_mut().for_each(|entry| {
        *entry = if entry.is_normal() {
            entry.recip()
        } else {
            0.0
        }
    });
    Ok(diagonal)
}

pub struct Levels {
    levels: Vec<Level>,
    transfers: Vec<Transfer>,
    relaxations: Vec<Relaxation>,
    sweeps: Sweeps,
    coarsest: Direct,
}

impl Levels {
    pub fn new(mut matrix: Arc<Csr>, ladder: &Ladder, sweeps: Sweeps) -> Result<Self> {
        let (mut levels, mut relaxations) = (Vec::new(), Vec::new());
        for (index, transfer) in ladder.transfers.iter().enumerate() {
            let level = Level {
                inverse_diagonal: inverse_diagonal(&matrix)?,
                matrix,
            };
            let colours = ladder.colours.get(index).map(|colours| &colours[..]);
            relaxations.push(Relaxation::new(
                &sweeps,
                &level.matrix,
                &level.inverse_diagonal,
                colours,
            )?);
            matrix = Arc::new(galerkin(&level.matrix, transfer)?);
            levels.push(level);
        }

        let margins = memory::collected(matrix.diagonal()?.iter().map(|entry| {
            if *entry == 0.0 {
                1.0
            } else {
                ladder.margin * entry.abs()
            }
        }))?;
        let coarsest = Direct::lu(&Csr::combination(&[
            (1.0, &matrix),
            (1.0, &Csr::from_diagonal(&margins)?),
        ])?)?;
        levels.push(Level {
            inverse_diagonal: inverse_diagonal(&matrix)?,
            matrix,
        });
        Ok(Self {
            levels,
            transfers: ladder.transfers.clone(),
            relaxations,
            sweeps,
            coarsest,
        })
    }
}

impl Hierarchy for Levels {
    fn depth(&self) -> usize {
        self.levels.len()
    }

    fn operator(&self, level: usize) -> &dyn Operator {
        &self.levels[level]
    }

    fn smooth(
        &mut self,
        level: usize,
        stage: Stage,
        b: &[f64],
        x: &mut [f64],
        spare: &mut [f64],
    ) -> Result<()> {
        if stage == Stage::FromZero {
            x.fill(0.0);
        }
        let (
            Level {
                matrix,
                inverse_diagonal,
            },
            is_after,
        ) = (&self.levels[level], stage == Stage::After);
        let count = if is_after {
            self.sweeps.after
        } else {
            self.sweeps.before
        };
        (0..count).try_for_each(|_| {
            self.relaxations[level].sweep((matrix, inverse_diagonal), is_after, b, x, spare)
        })
    }

    fn restrict(&mut self, level: usize, fine: &[f64], coarse: &mut [f64]) -> Result<()> {
        self.transfers[level].restriction.multiply(fine, coarse);
        Ok(())
    }

    fn add_prolonged(&mut self, level: usize, coarse: &[f64], fine: &mut [f64]) -> Result<()> {
        let prolongation = &self.transfers[level].prolongation;
        fine.iter_mut()
            .enumerate()
            .for_each(|(row, value)| *value += prolongation.row_times(row, coarse));
        Ok(())
    }

    fn solve_coarsest(&mut self, b: &[f64], x: &mut [f64]) -> Result<()> {
        x.copy_from_slice(b);
        self.coarsest.solve(x)
    }
}
