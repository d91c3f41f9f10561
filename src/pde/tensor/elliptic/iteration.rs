//! The choice of a method for the linear system, and its set-up.

use std::sync::Arc;

use super::factored::Factored;
use super::levels::{DirectSolver, Levels, Purpose};
use super::model::Model;
use super::operator::Nature;
use super::post_smoother::PostSmoother;
use super::smoother;
use super::unknowns::Unknowns;
use super::weighted::{self, Weighted};
use crate::error::invalid;
use crate::linalg::krylov::{self, Acceleration, Krylov, Operator, Progress};
use crate::pde::multigrid::{Hierarchy, Multigrid};
use crate::pde::tensor::algebra::Matrix;
use crate::pde::tensor::diagonalisation::Diagonalisation;
use crate::pde::tensor::settings::RESTART;
use crate::pde::{Cycle, Method, Preconditioning, Settings};
use crate::{Error, Result};

/// The most unknowns in three dimensions that are factorised when multigrid does not suit the problem.
const MOST_FACTORISED: usize = 20_000;
/// The iterations after which a method that the caller did not choose gives way to a factorisation.
const PATIENCE: usize = 80;

enum Inverse {
    None,
    Direct(DirectSolver),
    Jacobi(Factored),
    Ssor(f64),
    Diagonalisation(Diagonalisation, f64),
    Cycle(Multigrid<Levels>, Option<PostSmoother>),
}

pub struct Iteration {
    acceleration: Acceleration,
    inverse: Inverse,
    krylov: Krylov,
    /// What each residual is multiplied by when it is measured.
    weights: Option<Vec<f64>>,
    /// What a factorisation needs to know, if one may take over.
    last_resort: Option<(Nature, bool)>,
}

/// Whether the settings leave the method open, and a factorisation is affordable.
fn may_factorise(unknowns: &Unknowns, settings: &Settings) -> bool {
    let is_open = (
        settings.method,
        settings.preconditioning,
        settings.smoother,
        settings.levels,
        settings.cycle,
    ) == Default::default();
    let is_small = unknowns.space.axes.len() < 3 || unknowns.layout.len() <= MOST_FACTORISED;
    is_open
        && is_small
        && !PostSmoother::is_wanted(&settings.tensor)
        && unknowns.layout.team.count() == 1
}

/// The method and preconditioner for which the settings ask, or else those that suit.
fn choose(
    unknowns: &Unknowns,
    nature: Nature,
    settings: &Settings,
) -> Result<(Method, Preconditioning)> {
    let (is_positive, [before, after]) = (
        nature.is_symmetric && nature.is_diffusive,
        smoother::steps(settings),
    );
    let usual = if is_positive {
        Preconditioning::Multigrid
    } else {
        Preconditioning::LaplaceMultigrid
    };
    let preconditioning = settings.preconditioning.unwrap_or(usual);
    let is_cycle = matches!(
        preconditioning,
        Preconditioning::Multigrid | Preconditioning::LaplaceMultigrid
    );
    let is_lopsided = is_cycle && (PostSmoother::is_wanted(&settings.tensor) || before != after);
    let suits_factors = unknowns.space.axes.len() == 1 || !nature.is_diffusive;
    let method = match settings.method {
        Some(Method::Cg) if is_lopsided => {
            invalid!("plain CG needs equal sweeps before and after, and no steps after the cycle")
        }
        Some(Method::Cg | Method::FlexibleCg) if !nature.is_symmetric => {
            invalid!("CG needs a symmetric matrix")
        }
        Some(method) => method,
        None if suits_factors && may_factorise(unknowns, settings) => Method::Direct,
        None if !is_positive => Method::Gmres,
        None if is_lopsided => Method::FlexibleCg,
        None => Method::Cg,
    };
    let needs_whole = method == Method::Direct
        || matches!(
            preconditioning,
            Preconditioning::Ssor | Preconditioning::Diagonalisation
        );
    if needs_whole && unknowns.layout.team.count() > 1 {
        invalid!(
            "factorisations, SSOR and fast diagonalisation need the whole problem on one rank"
        );
    }
    Ok((method, preconditioning))
}

impl Iteration {
    /// All processes call this together.
    pub fn new(
        unknowns: &Unknowns,
        (matrix, model): (&Arc<Matrix>, &Model),
        nature: Nature,
        is_floating: bool,
        settings: &Settings,
    ) -> Result<Self> {
        let ((method, preconditioning), layout) =
            (choose(unknowns, nature, settings)?, &unknowns.layout);
        let needs_symmetry = matches!(method, Method::Cg | Method::FlexibleCg);
        let cycle = |matrix: Arc<Matrix>, nature: Nature, is_floating: bool| -> Result<Inverse> {
            let levels = Levels::new(
                unknowns,
                matrix,
                model,
                settings,
                Purpose {
                    nature,
                    is_floating,
                    needs_symmetry,
                },
            )?;
            let post = PostSmoother::is_wanted(&settings.tensor)
                .then(|| PostSmoother::new(unknowns, model, &settings.tensor));
            let visits = match settings.cycle.unwrap_or(Cycle::V) {
                Cycle::V => 1,
                Cycle::W => 2,
                other => invalid!("tensor-product elements have no cycle {other:?}"),
            };
            Ok(Inverse::Cycle(
                Multigrid::new(levels, visits)?,
                layout.team.agree(post.transpose())?,
            ))
        };
        let inverse = match preconditioning {
            _ if method == Method::Direct => {
                Inverse::Direct(DirectSolver::new(matrix, nature, is_floating)?)
            }
            Preconditioning::None => Inverse::None,
            Preconditioning::Jacobi => {
                Inverse::Jacobi(layout.team.agree(smoother::jacobi(matrix))?)
            }
            Preconditioning::Ssor => Inverse::Ssor(settings.relaxation.unwrap_or(1.0)),
            Preconditioning::Diagonalisation if model.radial.is_some() => {
                invalid!("fast diagonalisation has no polar form")
            }
            Preconditioning::Diagonalisation => Inverse::Diagonalisation(
                Diagonalisation::new(layout, &model.stiffness, &model.mass)?,
                model.reaction,
            ),
            Preconditioning::Multigrid => cycle(matrix.clone(), nature, is_floating)?,
            Preconditioning::LaplaceMultigrid => {
                let laplacian = layout.team.agree(model.matrix(layout))?;
                cycle(
                    laplacian.into(),
                    Nature {
                        is_symmetric: true,
                        is_diffusive: true,
                        has_mass: true,
                    },
                    false,
                )?
            }
            other => invalid!("this equation has no preconditioner {other:?}"),
        };
        Ok(Self {
            acceleration: settings.acceleration(method, RESTART),
            inverse,
            krylov: Krylov::default(),
            weights: if method == Method::Direct {
                None
            } else {
                weighted::weights(matrix, model)?
            },
            last_resort: may_factorise(unknowns, settings).then_some((nature, is_floating)),
        })
    }

    pub fn levels(&self) -> usize {
        if let Inverse::Cycle(multigrid, _) = &self.inverse {
            multigrid.hierarchy.depth()
        } else {
            1
        }
    }

    pub fn solve(
        &mut self,
        matrix: &Matrix,
        b: &[f64],
        x: &mut [f64],
        progress: &mut Progress,
    ) -> Result<()> {
        let limit = progress.limit;
        let Some((nature, is_floating)) = self.last_resort.filter(|_| limit > PATIENCE) else {
            return self.iterate(matrix, b, x, progress);
        };
        progress.limit = PATIENCE;
        let outcome = self.iterate(matrix, b, x, progress);
        progress.limit = limit;
        if !matches!(outcome, Err(Error::NoConvergence | Error::Breakdown(_))) {
            return outcome;
        }
        self.inverse = Inverse::Direct(DirectSolver::new(matrix, nature, is_floating)?);
        self.iterate(matrix, b, x, progress)?;
        let mut residual = matrix.vector()?;
        matrix.residual(b, x, &mut residual)?;
        progress
            .record(
                Weighted::new(matrix, self.weights.as_deref(), self.acceleration).norm(&residual),
            )
            .map(drop)
    }

    fn iterate(
        &mut self,
        matrix: &Matrix,
        b: &[f64],
        x: &mut [f64],
        progress: &mut Progress,
    ) -> Result<()> {
        if let Inverse::Direct(factors) = &self.inverse {
            return factors.solve(b, x);
        }
        let precondition = &mut |residual: &[f64], correction: &mut [f64]| match &mut self.inverse {
            Inverse::None | Inverse::Direct(_) => krylov::identity(residual, correction),
            Inverse::Jacobi(diagonal) => diagonal.correct(residual, correction),
            Inverse::Ssor(weight) => matrix.ssor(*weight, residual, correction),
            Inverse::Diagonalisation(modes, shift) => modes.solve(*shift, residual, correction),
            Inverse::Cycle(multigrid, post) => {
                multigrid.cycle(residual, correction)?;
                post.iter_mut()
                    .try_for_each(|post| post.improve(matrix, residual, correction))
            }
        };
        let measured = Weighted::new(matrix, self.weights.as_deref(), self.acceleration);
        self.krylov
            .solve(self.acceleration, (&measured, precondition), b, x, progress)?;
        if self.weights.is_none() {
            return Ok(());
        }
        // Iterates may have been huge on the way, and their rounding is not in the recurrence for the residual. Starting
        // again mends that, for as long as it helps.
        let (mut residual, mut before, scale) =
            (measured.vector()?, f64::INFINITY, measured.norm(b));
        loop {
            measured.residual(b, x, &mut residual)?;
            let length = measured.norm(&residual);
            if !(length > progress.tolerance * scale && length < before / 10.0) {
                return Ok(());
            }
            let mut again = Progress::new(
                progress.tolerance,
                progress.limit - progress.iterations().min(progress.limit),
            );
            let outcome = self.krylov.solve(
                self.acceleration,
                (&measured, precondition),
                b,
                x,
                &mut again,
            );
            again
                .residuals
                .iter()
                .skip(1)
                .try_for_each(|relative| progress.record(relative * scale).map(drop))?;
            outcome?;
            before = length;
        }
    }
}
