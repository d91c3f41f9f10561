//! The Krylov steps that Tran and Ratnani put after each cycle, to damp the highest frequencies at a high degree.

use super::factored::Factored;
use super::model::{Model, each_slot};
use super::unknowns::Unknowns;
use crate::Result;
use crate::error::invalid;
use crate::linalg::krylov::{Acceleration, Krylov, Progress};
use crate::pde::Method;
use crate::pde::tensor::algebra::{Band, Kronecker, Matrix};
use crate::pde::tensor::symbols::{Kind, Symbol};
use crate::pde::tensor::{PostPreconditioning, TensorSettings};

enum Inverse {
    Factored(Box<Factored>),
    /// With its factor of over-relaxation.
    Ssor(Box<Matrix>, f64),
}

pub struct PostSmoother {
    steps: usize,
    acceleration: Acceleration,
    inverse: Inverse,
    krylov: Krylov,
}

impl PostSmoother {
    /// Whether the settings ask for one.
    pub fn is_wanted(settings: &TensorSettings) -> bool {
        settings.post_steps.map_or(
            settings.post_preconditioning.is_some() || settings.post_method.is_some(),
            |steps| steps > 0,
        )
    }

    pub fn new(unknowns: &Unknowns, model: &Model, settings: &TensorSettings) -> Result<Self> {
        let (bases, layout) = (&unknowns.bases, &unknowns.layout);
        let steps = settings.post_steps.unwrap_or(
            bases
                .iter()
                .map(|basis| basis.degree + 1)
                .max()
                .unwrap_or(1),
        );
        let acceleration = match settings.post_method.unwrap_or(Method::Cg) {
            Method::Cg => Acceleration::Cg,
            Method::Gmres => Acceleration::Gmres(steps),
            other => invalid!("the steps after a cycle are CG or GMRES, not {other:?}"),
        };
        let toeplitz = |slot: usize, kind: Kind, degree: usize| {
            let basis = &bases[slot];
            Band::toeplitz(
                basis.unknown_count(),
                basis.reach(basis),
                &Symbol::new(kind, degree)?.entries,
            )
        };
        let factored = match settings
            .post_preconditioning
            .unwrap_or(PostPreconditioning::Mass)
        {
            PostPreconditioning::Mass if bases[2].is_point() => Factored::of_bands(
                layout,
                [
                    Some(&toeplitz(0, Kind::Mass, bases[0].degree - 1)?),
                    None,
                    None,
                ],
            )?,
            PostPreconditioning::Mass => Factored::of_model(layout, model, 0.0)?,
            // That diagonal is constant, and a Krylov method does not notice a scale.
            PostPreconditioning::ToeplitzJacobi => Factored::of_bands(layout, [None; 3])?,
            PostPreconditioning::ToeplitzSsor if layout.team.count() > 1 => {
                invalid!("SSOR needs the whole problem on one rank")
            }
            PostPreconditioning::ToeplitzSsor => {
                let factors =
                    each_slot(|slot| Ok(vec![toeplitz(slot, Kind::Mass, bases[slot].degree)?]))?;
                let mut sum = Kronecker {
                    factors,
                    terms: Vec::new(),
                };
                for &slot in unknowns.space.slots() {
                    sum.factors[slot].push(toeplitz(slot, Kind::Stiffness, bases[slot].degree)?);
                    let ([start, end], numbers) = (
                        bases[slot].ends(),
                        [0, 1, 2].map(|other| usize::from(other == slot)),
                    );
                    sum.terms.push((
                        model.diffusion[slot]
                            * (bases[slot].cells() as f64 / (end - start)).powi(2),
                        numbers,
                    ));
                }
                let inverse = Inverse::Ssor(
                    Matrix::of_factors(layout, sum)?.into(),
                    settings.post_relaxation.unwrap_or(1.6),
                );
                return Ok(Self {
                    steps,
                    acceleration,
                    inverse,
                    krylov: Krylov::default(),
                });
            }
        };
        Ok(Self {
            steps,
            acceleration,
            inverse: Inverse::Factored(factored.into()),
            krylov: Krylov::default(),
        })
    }

    pub fn improve(&mut self, matrix: &Matrix, b: &[f64], x: &mut [f64]) -> Result<()> {
        let precondition = &mut |residual: &[f64], correction: &mut [f64]| match &mut self.inverse {
            Inverse::Factored(factored) => factored.correct(residual, correction),
            Inverse::Ssor(toeplitz, weight) => toeplitz.ssor(*weight, residual, correction),
        };
        self.krylov.solve(
            self.acceleration,
            (matrix, precondition),
            b,
            x,
            &mut Progress::steps(self.steps),
        )
    }
}
