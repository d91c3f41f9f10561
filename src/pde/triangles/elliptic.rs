//! `-div(A grad u) + b . grad u + c u = f`.

use std::any::Any;
use std::sync::Arc;

use super::assembly::Pass;
use super::moments::{Form, Group, Tensor};
use super::{Family, Spline, TriangleSpace};
use crate::error::invalid;
use crate::linalg::sparse::Csr;
use crate::pde::assembled::{Assembled, Structure};
use crate::pde::mesh::vector::spectrum;
use crate::pde::{Coefficient, Field, MatrixKind, Problem, Run, Settings, System, Term};
use crate::{Error, Result, memory};

const TERMS: &[(Term, &[usize])] = &[
    (Term::Diffusion, &[1, 4]),
    (Term::Advection, &[2]),
    (Term::Reaction, &[1]),
    (Term::Source, &[1]),
];
/// The terms of the matrix, with the orders of their derivatives of the test and trial functions.
const OPERATOR: [(Term, usize, usize); 3] = [
    (Term::Diffusion, 1, 1),
    (Term::Advection, 0, 1),
    (Term::Reaction, 0, 0),
];
const ONE: Tensor = Tensor {
    values: &[1.0],
    stride: 0,
    is_isotropic: true,
};

/// A term on a group, unless it is zero. `room` takes the values of a function.
fn tensor<'a>(
    problem: &'a Problem,
    term: Term,
    group: &Group,
    room: &'a mut Vec<f64>,
) -> Result<Option<Tensor<'a>>> {
    let Some(coefficient) = problem.term(term) else {
        return Ok((term == Term::Diffusion).then_some(ONE));
    };
    let (width, is_isotropic) = (coefficient.width(), coefficient.width() == 1);
    if let Some(values) = coefficient.as_constant() {
        return Ok((!coefficient.is_zero()).then_some(Tensor {
            values,
            stride: 0,
            is_isotropic,
        }));
    }
    coefficient.sample(term, &group.batch(), room)?;
    Ok(Some(Tensor {
        values: room,
        stride: width,
        is_isotropic,
    }))
}

/// Refuses a diffusion that is not elliptic, and says whether it is symmetric.
fn check_diffusion(group: &Group, tensor: Tensor) -> Result<bool> {
    let mut is_symmetric = true;
    for (point, matrix) in tensor
        .values
        .chunks_exact(if tensor.is_isotropic { 1 } else { 4 })
        .enumerate()
    {
        let (least, greatest) = spectrum(matrix);
        if least < -1e-14 * greatest.abs() {
            let cell = group.cells[point / group.rule.point_count()];
            return Err(group.mesh.fault(
                Error::NotElliptic,
                cell,
                format_args!("has a diffusion with the negative eigenvalue {least:?}"),
            ));
        }
        is_symmetric &= matrix.get(1) == matrix.get(2);
    }
    Ok(is_symmetric)
}

impl TriangleSpace {
    /// A pass that gives a row to each unknown.
    pub(super) fn pass(&self, rule_points: Option<usize>) -> Pass {
        Pass {
            size: self.basis.interior,
            rule_points,
            has_points: true,
        }
    }

    /// The inner products of the unknowns' functions.
    pub(super) fn mass(&self, rule_points: Option<usize>) -> Result<Csr> {
        let pass = Pass {
            has_points: false,
            ..self.pass(rule_points)
        };
        self.matrix(pass, &mut |group, elements| {
            elements.add(
                group,
                Form {
                    test: 0,
                    trial: Some(0),
                    tensor: ONE,
                },
            )
        })
    }

    /// The function with these unknowns and the problem's boundary data.
    pub(super) fn completed(
        self: &Arc<Self>,
        problem: &Problem,
        unknowns: &[f64],
    ) -> Result<Spline> {
        let mut spline = self.held(problem)?;
        spline.parameters[..unknowns.len()].copy_from_slice(unknowns);
        Ok(spline)
    }

    /// The unknowns of a function of this space.
    pub(super) fn unknowns(&self, field: &dyn Field) -> Result<Vec<f64>> {
        match (field as &dyn Any).downcast_ref::<Spline>() {
            Some(spline) if std::ptr::eq(&*spline.space, self) => {
                memory::copied(&spline.parameters[..self.basis.interior])
            }
            _ => invalid!("the field is not of the solver's space"),
        }
    }
}

/// The equation on a space, assembled.
pub struct Elliptic {
    space: Arc<TriangleSpace>,
    rule_points: Option<usize>,
    pub(super) system: Assembled,
}

impl Elliptic {
    /// Assembles the matrix.
    pub fn new(space: Arc<TriangleSpace>, problem: &Problem, settings: &Settings) -> Result<Self> {
        problem.check_terms(TERMS)?;
        space.check_conditions(problem)?;
        let varies = |&(term, ..): &(Term, usize, usize)| {
            problem
                .term(term)
                .is_some_and(|term| term.as_constant().is_none())
        };
        let pass = Pass {
            has_points: OPERATOR.iter().any(varies),
            ..space.pass(settings.rule_points)
        };
        let (mut room, mut is_symmetric) = (
            Vec::new(),
            problem
                .term(Term::Advection)
                .is_none_or(Coefficient::is_zero),
        );
        let matrix = space.matrix(pass, &mut |group, elements| {
            for (term, test, trial) in OPERATOR {
                let Some(tensor) = tensor(problem, term, group, &mut room)? else {
                    continue;
                };
                if term == Term::Diffusion {
                    is_symmetric &= check_diffusion(group, tensor)?;
                }
                elements.add(
                    group,
                    Form {
                        test,
                        trial: Some(trial),
                        tensor,
                    },
                )?;
            }
            Ok(())
        })?;
        let system = Assembled::new(matrix, Structure::elliptic(is_symmetric), settings)?;
        Ok(Self {
            space,
            rule_points: settings.rule_points,
            system,
        })
    }

    /// The load, less the operator applied to `held`.
    fn load_for(&self, problem: &Problem, held: &Spline) -> Result<Vec<f64>> {
        problem.check_terms(TERMS)?;
        let (mut room, mut jets, mut weights, mut fluxes) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let mut load =
            self.space
                .load(self.space.pass(self.rule_points), &mut |group, elements| {
                    if let Some(tensor) = tensor(problem, Term::Source, group, &mut room)? {
                        elements.add(
                            group,
                            Form {
                                test: 0,
                                trial: None,
                                tensor,
                            },
                        )?;
                    }
                    if group.cells.iter().all(|&cell| held.vanishes_on(cell)) {
                        return Ok(());
                    }
                    held.sample_group(group, &[0, 1, 2], &mut jets, &mut weights)?;
                    memory::zero(&mut fluxes, jets.len())?;
                    for (term, test, trial) in OPERATOR {
                        let Some(tensor) = tensor(problem, term, group, &mut room)? else {
                            continue;
                        };
                        for (point, (flux, jet)) in fluxes
                            .chunks_exact_mut(3)
                            .zip(jets.chunks_exact(3))
                            .enumerate()
                        {
                            let values = &tensor.values[point * tensor.stride..];
                            for (i, j) in (0..=test).flat_map(|i| (0..=trial).map(move |j| (i, j)))
                            {
                                let entry = if tensor.is_isotropic {
                                    values[0] * f64::from(i == j)
                                } else {
                                    values[2 * i + j]
                                };
                                flux[test + i] -= entry * jet[trial + j];
                            }
                        }
                    }
                    (0..2).try_for_each(|test| {
                        elements.add(
                            group,
                            Form {
                                test,
                                trial: None,
                                tensor: Tensor::among(&fluxes, test, 3),
                            },
                        )
                    })
                })?;
        if self.space.family == Family::Argyris {
            load.iter_mut()
                .zip(self.space.boundary_load(problem)?)
                .for_each(|(sum, flux)| *sum += flux);
        }
        Ok(load)
    }
}

impl System for Elliptic {
    fn unknown_count(&self) -> usize {
        self.space.basis.interior
    }

    fn solve(&mut self, problem: &Problem, run: &mut Run) -> Result<()> {
        let mut spline = self.space.held(problem)?;
        let load = run
            .load
            .map_or_else(|| self.load_for(problem, &spline), memory::copied)?;
        let unknowns = &mut spline.parameters[..load.len()];
        if let Some(guess) = run.guess.filter(|_| self.system.is_iterative()) {
            unknowns.copy_from_slice(&self.space.unknowns(guess)?);
        }
        let outcome = self.system.solve(&load, unknowns, &mut run.progress);
        if outcome.is_ok() || self.system.is_iterative() {
            run.iterate = Some(Arc::new(spline));
        }
        outcome
    }

    fn matrix(&mut self, _: &Problem, kind: MatrixKind) -> Result<Csr> {
        match kind {
            MatrixKind::System => self.system.matrix.copied(),
            MatrixKind::Mass => self.space.mass(self.rule_points),
            other => invalid!("this problem has no matrix {other:?}"),
        }
    }

    fn load(&mut self, problem: &Problem) -> Result<Vec<f64>> {
        self.load_for(problem, &self.space.held(problem)?)
    }

    fn field(&mut self, problem: &Problem, unknowns: &[f64]) -> Result<Arc<dyn Field>> {
        Ok(Arc::new(self.space.completed(problem, unknowns)?))
    }

    fn unknowns(&self, field: &dyn Field) -> Result<Vec<f64>> {
        self.space.unknowns(field)
    }
}
