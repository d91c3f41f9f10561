//! `curl curl u + c u = f`, with no tangential component on the boundary.

use std::any::Any;
use std::sync::Arc;

use super::auxiliary::Auxiliary;
use super::blocks::{Blocks, derivative, joined};
use super::{CurlField, CurlSpace};
use crate::error::invalid;
use crate::linalg::krylov::{self, Krylov, Operator};
use crate::linalg::sparse::{Csr, Direct};
use crate::linalg::vectors;
use crate::pde::tensor::Basis;
use crate::pde::tensor::assembly::{Form, Product, Samples};
use crate::pde::tensor::elliptic::each_slot;
use crate::pde::tensor::settings::RESTART;
use crate::pde::{
    Batch, Coefficient, Equation, Field, MatrixKind, Method, Preconditioning, Problem, Run,
    Settings, Space, System, Term,
};
use crate::{Error, Result, memory};

/// About how many vectors a solution needs.
const VECTORS: usize = 16;

enum Inverse {
    None,
    Direct(Direct),
    Jacobi(Vec<f64>),
    /// With room for a vector.
    Ssor(Vec<f64>),
    Auxiliary(Box<Auxiliary>),
}

pub struct CurlCurl {
    space: Arc<CurlSpace>,
    blocks: Blocks,
    reaction: f64,
    settings: Settings,
    inverse: Option<Inverse>,
    krylov: Krylov,
}

fn check(problem: &Problem) -> Result<f64> {
    if problem.equation() != Equation::CurlCurl {
        invalid!("this space has no equation {:?}", problem.equation());
    }
    problem.check_terms(&[(Term::Reaction, &[1]), (Term::Source, &[3])])?;
    problem.check_conditions(|_| true, &[])?;
    match problem
        .term(Term::Reaction)
        .map_or(Some(&[0.0][..]), Coefficient::as_constant)
    {
        Some(&[reaction]) if reaction >= 0.0 => Ok(reaction),
        _ => invalid!("{} must be a positive constant", Term::Reaction),
    }
}

impl CurlCurl {
    pub fn new(space: Arc<CurlSpace>, problem: &Problem, settings: &Settings) -> Result<Self> {
        let reaction = check(problem)?;
        memory::check_room_for([space.coefficient_count(), VECTORS])?;
        let blocks = Blocks::new(&space, 1.0, reaction)?;
        Ok(Self {
            space,
            blocks,
            reaction,
            settings: settings.clone(),
            inverse: None,
            krylov: Krylov::default(),
        })
    }

    fn preconditioning(&self) -> Preconditioning {
        self.settings
            .preconditioning
            .unwrap_or(Preconditioning::Auxiliary)
    }

    fn method(&self) -> Result<Method> {
        match (
            self.settings.method,
            self.preconditioning() == Preconditioning::Auxiliary,
        ) {
            (Some(Method::Cg), true) => {
                invalid!("plain CG needs the additive form of the auxiliary-space preconditioner")
            }
            (method, is_nonlinear) => Ok(method.unwrap_or(if is_nonlinear {
                Method::FlexibleCg
            } else {
                Method::Cg
            })),
        }
    }

    fn new_inverse(&self) -> Result<Inverse> {
        Ok(match self.preconditioning() {
            _ if self.method()? == Method::Direct => {
                Inverse::Direct(Direct::cholesky(&self.blocks.sparse(true)?)?)
            }
            Preconditioning::None => Inverse::None,
            Preconditioning::Jacobi => Inverse::Jacobi(self.blocks.diagonal()?),
            Preconditioning::Ssor => Inverse::Ssor(self.blocks.vector()?),
            Preconditioning::Auxiliary | Preconditioning::AdditiveAuxiliary => Inverse::Auxiliary(
                Auxiliary::new(&self.space, &self.blocks, self.reaction, &self.settings)?.into(),
            ),
            other => invalid!("this equation has no preconditioner {other:?}"),
        })
    }

    /// For each unknown, the number of its coefficient.
    fn places(&self) -> impl Iterator<Item = usize> {
        let components = (0..3).scan(0, |start, component| {
            let bases = self.space.component(component);
            let ([length, rows, planes], first) =
                (bases.each_ref().map(Basis::function_count), *start);
            *start += length * rows * planes;
            let ([i, j, k], along) = (bases.each_ref().map(Basis::first), bases[0].unknown_count());
            let lines = self.blocks.layout(component).lines();
            Some(lines.flat_map(move |line| {
                (first + ((k + line[1]) * rows + j + line[0]) * length + i..).take(along)
            }))
        });
        components.flatten()
    }
}

impl System for CurlCurl {
    fn unknown_count(&self) -> usize {
        self.blocks.size()
    }

    fn solve(&mut self, problem: &Problem, run: &mut Run) -> Result<()> {
        if self.reaction == 0.0 {
            return Err(Error::Singular);
        }
        let load = run
            .load
            .map_or_else(|| self.load(problem), memory::copied)?;
        let mut x = run
            .guess
            .map_or_else(|| self.blocks.vector(), |guess| self.unknowns(guess))?;
        let (acceleration, is_additive) = (
            self.settings.acceleration(self.method()?, RESTART),
            self.preconditioning() == Preconditioning::AdditiveAuxiliary,
        );
        let inverse = self.inverse.take().map_or_else(|| self.new_inverse(), Ok)?;
        let (blocks, inverse) = (&self.blocks, self.inverse.insert(inverse));
        let relaxation = (
            self.settings.sweeps_before.unwrap_or(1),
            self.settings.relaxation.unwrap_or(1.0),
        );
        let outcome = if let Inverse::Direct(factors) = inverse {
            x.copy_from_slice(&load);
            factors.solve(&mut x)
        } else {
            let precondition = &mut |residual: &[f64], correction: &mut [f64]| match inverse {
                Inverse::None | Inverse::Direct(_) => krylov::identity(residual, correction),
                Inverse::Jacobi(diagonal) => krylov::identity(residual, correction)
                    .map(|()| vectors::update(correction, diagonal, |value, entry| value / entry)),
                Inverse::Ssor(spare) => {
                    correction.fill(0.0);
                    blocks.relax(relaxation, residual, correction, spare)
                }
                Inverse::Auxiliary(auxiliary) if is_additive => {
                    auxiliary.add(blocks, residual, correction)
                }
                Inverse::Auxiliary(auxiliary) => auxiliary.alternate(blocks, residual, correction),
            };
            self.krylov.solve(
                acceleration,
                (blocks, precondition),
                &load,
                &mut x,
                &mut run.progress,
            )
        };
        if x.iter().any(|value| !value.is_finite()) {
            return outcome.and(Err(Error::Singular));
        }
        run.iterate = Some(self.field(problem, &x)?);
        outcome
    }

    fn matrix(&mut self, _: &Problem, kind: MatrixKind) -> Result<Csr> {
        match kind {
            MatrixKind::System => self.blocks.sparse(true),
            MatrixKind::Mass => Blocks::new(&self.space, 0.0, 1.0)?.sparse(false),
            MatrixKind::Gradient => {
                let bases = self.space.bases(|_| false);
                let columns = 0..bases.iter().map(Basis::unknown_count).product();
                joined(
                    &each_slot(|axis| Ok(vec![Some(derivative(&bases, axis, 1.0)?)]))?,
                    &[columns],
                )
            }
            MatrixKind::Curl => {
                let block = |row: usize, component: usize| {
                    let sign = if component == (row + 2) % 3 {
                        1.0
                    } else {
                        -1.0
                    };
                    (component != row)
                        .then(|| {
                            derivative(&self.space.component(component), 3 - row - component, sign)
                        })
                        .transpose()
                };
                joined(
                    &each_slot(|row| (0..3).map(|component| block(row, component)).collect())?,
                    &self.blocks.ranges,
                )
            }
            #[allow(unreachable_patterns)]
            other => invalid!("this problem has no matrix {other:?}"),
        }
    }

    fn load(&mut self, problem: &Problem) -> Result<Vec<f64>> {
        check(problem)?;
        let mut load = self.blocks.vector()?;
        let Some(source) = problem.term(Term::Source) else {
            return Ok(load);
        };
        let points = [0, 1, 2].map(|axis| {
            self.settings
                .rule_points
                .unwrap_or(self.space.scalar.axes[axis].degree + 1)
        });
        for (component, range) in self.blocks.ranges.iter().enumerate() {
            let integrand = &|points: &[f64],
                              Samples {
                                  values, channels, ..
                              }: &mut Samples| {
                source.sample(Term::Source, &Batch::new(3, points), values)?;
                let channel = memory::at_least(channels, points.len() / 3)?;
                channel
                    .iter_mut()
                    .zip(values.chunks(3))
                    .for_each(|(value, vector)| *value = vector[component]);
                Ok(())
            };
            let bases = &self.space.component(component);
            let form = Form {
                bases,
                slots: &[0, 1, 2],
                points,
                is_bilinear: false,
                products: &[Product::PLAIN],
                integrand,
            };
            load[range.clone()].copy_from_slice(
                &form.integrate(bases.each_ref().map(|basis| 0..basis.unknown_count()))?,
            );
        }
        Ok(load)
    }

    fn field(&mut self, _: &Problem, unknowns: &[f64]) -> Result<Arc<dyn Field>> {
        let mut coefficients = memory::zeroed(self.space.coefficient_count())?;
        self.places()
            .zip(unknowns)
            .for_each(|(place, &value)| coefficients[place] = value);
        self.space.clone().field(coefficients)
    }

    fn unknowns(&self, field: &dyn Field) -> Result<Vec<f64>> {
        let own = (field as &dyn Any).downcast_ref::<CurlField>();
        if own.is_none_or(|field| field.space.scalar.axes != self.space.scalar.axes) {
            invalid!("the field is not of the solver's space");
        }
        let mut unknowns = memory::with_capacity(self.blocks.size())?;
        unknowns.extend(self.places().map(|place| field.coefficients()[place]));
        Ok(unknowns)
    }
}
