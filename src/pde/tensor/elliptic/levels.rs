//! The Galerkin hierarchy of a matrix.

use std::sync::Arc;

use super::coarsening;
use super::model::Model;
use super::operator::Nature;
use super::smoother::LevelSmoother;
use super::unknowns::Unknowns;
use crate::linalg::krylov::Operator;
use crate::linalg::sparse::{Csr, Direct};
use crate::pde::Settings;
use crate::pde::multigrid::{Hierarchy, Stage};
use crate::pde::tensor::algebra::{Layout, Matrix, Passes};
use crate::pde::tensor::transfer::Grids;
use crate::{Error, Result};

/// The mass matrix of a high degree in three dimensions is singular to working precision. The least of these
/// fractions of the diagonal that mends it changes only functions that are negligible.
const SHIFTS: [f64; 3] = [1e-13, 1e-12, 1e-11];

/// The factors of a matrix that one process holds. On the others it does nothing.
pub struct DirectSolver {
    layout: Layout,
    factors: Option<Direct>,
}

impl DirectSolver {
    /// `is_floating` says that constants are its null vectors; one unknown is then tied down.
    pub fn new(matrix: &Matrix, nature: Nature, is_floating: bool) -> Result<Self> {
        let layout = matrix.rows.clone();
        if layout.len() == 0 {
            return Ok(Self {
                layout,
                factors: None,
            });
        }
        let mut sparse = matrix.sparse()?;
        let is_positive = nature.is_symmetric && nature.is_diffusive;
        let scale_diagonal = |sparse: &mut Csr, row: usize, factor: f64| {
            if let Some(place) = sparse.position(row, row) {
                sparse.values[place] *= factor;
            }
        };
        if is_floating {
            scale_diagonal(&mut sparse, 0, 2.0);
        }
        let mut factors = if is_positive {
            Direct::cholesky(&sparse)
        } else {
            Direct::lu(&sparse)
        };
        let is_of_high_degree = matrix.reach.iter().map(|reach| reach.below).sum::<usize>() > 16;
        for shift in SHIFTS {
            if is_positive && is_of_high_degree && matches!(factors, Err(Error::Singular)) {
                (0..sparse.rows).for_each(|row| scale_diagonal(&mut sparse, row, 1.0 + shift));
                factors = Direct::cholesky(&sparse);
            }
        }
        Ok(Self {
            layout,
            factors: Some(factors?),
        })
    }

    pub fn solve(&self, b: &[f64], x: &mut [f64]) -> Result<()> {
        let Some(factors) = &self.factors else {
            return Ok(());
        };
        self.layout
            .team
            .defer(self.layout.summed(b).and_then(|mut unknowns| {
                factors
                    .solve(&mut unknowns)
                    .map(|()| self.layout.repeat(&unknowns, x))
            }))
    }
}

struct Level {
    smoother: LevelSmoother,
    restriction: Passes,
    prolongation: Passes,
}

pub struct Levels {
    matrices: Vec<Arc<Matrix>>,
    /// For all but the last.
    levels: Vec<Level>,
    coarsest: DirectSolver,
}

/// What the levels need to know of their matrix and of the iteration round them.
#[derive(Clone, Copy)]
pub struct Purpose {
    pub nature: Nature,
    pub is_floating: bool,
    pub needs_symmetry: bool,
}

impl Levels {
    /// All processes call this together.
    pub fn new(
        unknowns: &Unknowns,
        finest: Arc<Matrix>,
        model: &Model,
        settings: &Settings,
        purpose: Purpose,
    ) -> Result<Self> {
        let team = &unknowns.layout.team;
        let grids = team.agree(coarsening::plan(unknowns, model, settings.levels))?;
        let (mut matrices, mut levels) = (vec![finest], Vec::new());
        let (mut bases, mut coarse_model) = (&unknowns.bases, None);
        for (index, grid) in grids.iter().enumerate() {
            let (matrix, model) = (
                matrices[index].clone(),
                coarse_model.as_ref().unwrap_or(model),
            );
            let smoother = LevelSmoother::new(
                &matrix,
                (model, grid.width),
                settings,
                purpose.needs_symmetry,
            )?;
            let layout = unknowns.space.layout(&grid.bases, index + 1 == grids.len());
            let pair = team.agree(Grids::new([bases, &grid.bases], [&matrix.rows, &layout]))?;
            let [restriction, prolongation] = team.agree(pair.transfers())?;
            matrices.push(Arc::new(pair.coarse_matrix(&matrix)?));
            levels.push(Level {
                smoother,
                restriction,
                prolongation,
            });
            (bases, coarse_model) = (&grid.bases, Some(team.agree(model.coarsened(&pair))?));
        }
        let coarsest = team.agree(DirectSolver::new(
            &matrices[grids.len()],
            purpose.nature,
            purpose.is_floating,
        ))?;
        Ok(Self {
            matrices,
            levels,
            coarsest,
        })
    }
}

impl Hierarchy for Levels {
    fn depth(&self) -> usize {
        self.matrices.len()
    }

    fn operator(&self, level: usize) -> &dyn Operator {
        &*self.matrices[level]
    }

    fn smooth(
        &mut self,
        level: usize,
        stage: Stage,
        b: &[f64],
        x: &mut [f64],
        spare: &mut [f64],
    ) -> Result<()> {
        self.levels[level]
            .smoother
            .smooth(&self.matrices[level], stage, b, x, spare)
    }

    fn restrict(&mut self, level: usize, fine: &[f64], coarse: &mut [f64]) -> Result<()> {
        self.levels[level].restriction.apply(fine, 0.0, coarse)?;
        self.matrices[level + 1].rows.tie(coarse);
        Ok(())
    }

    fn add_prolonged(&mut self, level: usize, coarse: &[f64], fine: &mut [f64]) -> Result<()> {
        self.levels[level].prolongation.apply(coarse, 1.0, fine)?;
        self.matrices[level].rows.tie(fine);
        Ok(())
    }

    fn solve_coarsest(&mut self, b: &[f64], x: &mut [f64]) -> Result<()> {
        self.coarsest.solve(b, x)
    }
}
