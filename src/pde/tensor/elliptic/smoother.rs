//! The relaxation on one level.

use std::f64::consts::PI;

use super::factored::Factored;
use super::model::Model;
use crate::error::invalid;
use crate::linalg::krylov::{Acceleration, Krylov, Operator, Progress};
use crate::linalg::vectors;
use crate::pde::multigrid::Stage;
use crate::pde::tensor::algebra::{Direction, Matrix, Relaxation};
use crate::pde::{Settings, Smoother};
use crate::{Error, Result};

/// The time of the factored preconditioner, in squares of the width of a coarse cell.
const TIME: f64 = 0.045;
/// The ratio of the ends of the range of eigenvalues that is damped.
const RANGE: f64 = 3.5;
/// The steps that estimate the largest eigenvalue, and the margin for their falling short of it.
const ESTIMATE_STEPS: usize = 4;
const MARGIN: f64 = 1.12;
/// More steps repeat a polynomial of this degree, since they are taken root by root.
const HIGHEST_POLYNOMIAL: usize = 4;

enum Kind {
    /// Richardson steps with the reciprocals of the roots of Chebyshev's polynomial below this bound.
    Chebyshev(Factored, f64),
    /// Richardson steps with this weight.
    Jacobi(Factored, f64),
    /// With the direction after the coarse correction.
    Sweeps(Relaxation, Direction),
}

pub struct LevelSmoother {
    kind: Kind,
    /// Before and after the coarse correction.
    steps: [usize; 2],
}

/// The steps before and after the coarse correction.
pub fn steps(settings: &Settings) -> [usize; 2] {
    [settings.sweeps_before, settings.sweeps_after].map(|steps| steps.unwrap_or(2))
}

/// Divides by the diagonal. Processes make it on their own.
pub fn jacobi(matrix: &Matrix) -> Result<Factored> {
    let (mut jacobi, mut scale) = (
        Factored::of_bands(&matrix.rows, [None; 3])?,
        matrix.diagonal()?,
    );
    scale
        .iter_mut()
        .for_each(|entry| *entry = entry.abs().sqrt().recip());
    jacobi.scale = Some(check_scale(scale)?);
    Ok(jacobi)
}

fn check_scale(scale: Vec<f64>) -> Result<Vec<f64>> {
    scale
        .iter()
        .all(|entry| entry.is_finite())
        .then_some(scale)
        .ok_or(Error::Singular)
}

fn degree(matrix: &Matrix) -> usize {
    matrix
        .reach
        .iter()
        .map(|reach| reach.below)
        .max()
        .unwrap_or(0)
}

/// The model's factors, scaled so that they follow the matrix where its coefficients vary.
fn factored(matrix: &Matrix, model: &Model, width: f64) -> Result<Factored> {
    // The corners of a cube have outliers along all three axes, which a long time would hide.
    let is_solid = matrix.reach[1].width > 1;
    let time = if is_solid {
        TIME * (3.0 / degree(matrix) as f64).min(1.0)
    } else {
        TIME
    };
    let mut factored = Factored::of_model(&matrix.rows, model, time * width * width)?;
    let mut scale = model.diagonal_over(matrix)?;
    scale.iter_mut().for_each(|entry| *entry = entry.sqrt());
    if scale.iter().any(|entry| (entry - 1.0).abs() > 1e-12) {
        factored.scale = Some(check_scale(scale)?);
    }
    Ok(factored)
}

/// All processes call this together.
fn largest_eigenvalue(matrix: &Matrix, inverse: &mut Factored) -> Result<f64> {
    let (mut b, mut x, mut krylov) = (matrix.vector()?, matrix.vector()?, Krylov::default());
    // Scaling leaves isolated eigenvalues where the coefficients are rough, and the more the higher the degree.
    let is_scaled = matrix.rows.team.any(inverse.scale.is_some());
    let steps = ESTIMATE_STEPS
        + if is_scaled {
            2 * degree(matrix).saturating_sub(2)
        } else {
            0
        };
    matrix.rows.fill_with_noise(&mut x);
    matrix.apply(&x, &mut b)?;
    x.fill(0.0);
    let precondition =
        &mut |residual: &[f64], correction: &mut [f64]| inverse.correct(residual, correction);
    let outcome = krylov.solve(
        Acceleration::Cg,
        (matrix, precondition),
        &b,
        &mut x,
        &mut Progress::steps(steps),
    );
    matrix
        .rows
        .team
        .agree(outcome)
        .map(|()| MARGIN * krylov.largest_ritz_value())
}

impl LevelSmoother {
    /// `width` is that of the next level. `is_symmetric` asks for sweeps that go back the way that they came. All
    /// processes call this together.
    pub fn new(
        matrix: &Matrix,
        (model, width): (&Model, f64),
        settings: &Settings,
        is_symmetric: bool,
    ) -> Result<Self> {
        let (team, direction) = (
            &matrix.rows.team,
            if is_symmetric {
                Direction::Backward
            } else {
                Direction::Forward
            },
        );
        let kind = match settings.smoother.unwrap_or(Smoother::Glt) {
            Smoother::Glt => {
                let mut inverse = team.agree(factored(matrix, model, width))?;
                let bound = largest_eigenvalue(matrix, &mut inverse)?;
                Kind::Chebyshev(inverse, bound)
            }
            Smoother::Jacobi => {
                let mut inverse = team.agree(jacobi(matrix))?;
                let weight = match settings.relaxation {
                    Some(weight) => weight,
                    None => 4.0 / 3.0 / largest_eigenvalue(matrix, &mut inverse)?,
                };
                Kind::Jacobi(inverse, weight)
            }
            other if team.count() > 1 => {
                invalid!("the smoother {other:?} needs the whole problem on one rank")
            }
            Smoother::GaussSeidel => Kind::Sweeps(
                Relaxation::Points(settings.relaxation.unwrap_or(1.0)),
                direction,
            ),
            Smoother::Rings => Kind::Sweeps(Relaxation::lines(matrix)?, direction),
            other => invalid!("tensor-product elements have no smoother {other:?}"),
        };
        Ok(Self {
            kind,
            steps: steps(settings),
        })
    }

    pub fn smooth(
        &mut self,
        matrix: &Matrix,
        stage: Stage,
        b: &[f64],
        x: &mut [f64],
        spare: &mut [f64],
    ) -> Result<()> {
        let steps = self.steps[usize::from(stage == Stage::After)];
        if stage == Stage::FromZero && (steps == 0 || matches!(self.kind, Kind::Sweeps(..))) {
            x.fill(0.0);
        }
        for step in 0..steps {
            let (inverse, weight) = match &mut self.kind {
                Kind::Sweeps(relaxation, direction) => {
                    matrix.sweep(
                        relaxation,
                        if stage == Stage::After {
                            *direction
                        } else {
                            Direction::Forward
                        },
                        b,
                        x,
                    )?;
                    continue;
                }
                Kind::Jacobi(inverse, weight) => (inverse, *weight),
                Kind::Chebyshev(inverse, bound) => {
                    let place = step % HIGHEST_POLYNOMIAL;
                    let degree = HIGHEST_POLYNOMIAL.min(steps - (step - place));
                    let (low, cos) = (
                        *bound / RANGE,
                        (PI * (place as f64 + 0.5) / degree as f64).cos(),
                    );
                    (inverse, 2.0 / (*bound + low + cos * (*bound - low)))
                }
            };
            if stage == Stage::FromZero && step == 0 {
                vectors::update(x, b, |_, b| weight * b);
                inverse.solve(x)?;
            } else {
                matrix.residual(b, x, spare)?;
                inverse.solve(spare)?;
                vectors::add_multiple(x, weight, spare);
            }
        }
        Ok(())
    }
}
