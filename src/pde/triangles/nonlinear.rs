//! Böhmer's method for `G(x, u, Du, D²u) = f`: Newton's method on C1 quintics, tested against those that vanish on
//! the boundary. The linearisation is assembled as it stands, not in divergence form, so `dG/d(D²u)` is never
//! differentiated.

use std::sync::Arc;

use super::elliptic::Elliptic;
use super::moments::{Form, Group, Tensor};
use super::{Family, Spline, TriangleSpace};
use crate::error::invalid;
use crate::linalg::sparse::{Csr, Direct};
use crate::linalg::vectors::dot;
use crate::pde::assembled::{Assembled, Structure};
use crate::pde::mesh::Mark;
use crate::pde::newton::{self, Damping, Nonlinear};
use crate::pde::{
    Batch, Coefficient, Equation, Field, MatrixKind, Problem, Quantity, Run, Settings, Statistic,
    System, Term,
};
use crate::{Error, Result, memory};

/// The state at a point: u, its gradient and its Hessian, as entries of a jet.
const STATE: [usize; 7] = [0, 1, 2, 3, 4, 4, 5];
/// The operator's values: G, then its derivative by each entry of the state.
const WIDTH: usize = 1 + STATE.len();

/// The solver's space and, if there is more than one level, those on the meshes that it was refined from.
pub struct Continuation {
    /// Coarsest first.
    spaces: Vec<Arc<TriangleSpace>>,
    rule_points: Option<usize>,
    allowed_share: f64,
}

fn check(space: &TriangleSpace, problem: &Problem) -> Result<()> {
    if space.family != Family::ModifiedArgyris {
        invalid!(
            "the equation {:?} needs the modified Argyris space",
            problem.equation()
        );
    }
    let (terms, needed): (&[(Term, &[usize])], _) = match problem.equation() {
        Equation::MongeAmpere => (&[(Term::Source, &[1])], Term::Source),
        _ => (
            &[(Term::Source, &[1]), (Term::Operator, &[WIDTH])],
            Term::Operator,
        ),
    };
    if problem.term(needed).is_none() {
        invalid!("the equation {:?} needs {needed}", problem.equation());
    }
    problem.check_terms(terms)?;
    space.check_conditions(problem)
}

/// The right-hand side of the Monge-Ampere equation, which must be positive.
fn sample_density(density: &Coefficient, batch: &Batch, values: &mut Vec<f64>) -> Result<()> {
    density.sample(Term::Source, batch, values)?;
    let Some(at) = values.iter().position(|&value| value <= 0.0) else {
        return Ok(());
    };
    let (value, point) = (values[at], &batch.points[2 * at..][..2]);
    Err(Error::NotElliptic(format!(
        "det D²u = {value:?} at {point:?} is not positive, so the equation is not elliptic"
    )))
}

/// Newton's method on one space.
struct Level<'a> {
    problem: &'a Problem,
    rule_points: Option<usize>,
    spline: Spline,
    mass: Direct,
    jacobian: Option<Assembled>,
    /// The integrals of `G - f` times the test functions.
    residual: Vec<f64>,
    survey: Survey,
}

/// What the last residual showed.
#[derive(Default)]
struct Survey {
    square: f64,
    projected: f64,
    area: f64,
    /// The area on which the linearisation is not elliptic, and the first triangle of it.
    lost: (f64, usize),
}

#[derive(Default)]
struct Samples {
    state: Vec<f64>,
    weights: Vec<f64>,
    source: Vec<f64>,
    values: Vec<f64>,
}

impl Level<'_> {
    fn sample(&self, group: &Group, samples: &mut Samples) -> Result<()> {
        let Samples {
            state,
            weights,
            source,
            values,
        } = samples;
        self.spline.sample_group(group, &STATE, state, weights)?;
        let (batch, density) = (
            Batch {
                state,
                ..group.batch()
            },
            self.problem.term(Term::Source),
        );
        if let Some(operator) = self.problem.term(Term::Operator) {
            operator.sample(Term::Operator, &batch, values)?;
            density.map_or(Ok(()), |density| {
                density.sample(Term::Source, &group.batch(), source)
            })?;
        } else {
            let slots = memory::zero(values, WIDTH * weights.len())?.chunks_exact_mut(WIDTH);
            for (values, &[.., xx, xy, _, yy]) in slots.zip(state.as_chunks::<7>().0) {
                values.copy_from_slice(&[xx * yy - xy * xy, 0.0, 0.0, 0.0, yy, -xy, -xy, xx]);
            }
            density.map_or(Ok(()), |density| {
                sample_density(density, &group.batch(), source)
            })?;
        }
        values
            .iter_mut()
            .step_by(WIDTH)
            .zip(&*source)
            .for_each(|(value, source)| *value -= source);
        Ok(())
    }
}

impl Nonlinear for Level<'_> {
    fn residual(&mut self, x: &[f64]) -> Result<f64> {
        self.spline.parameters[..x.len()].copy_from_slice(x);
        let (space, mut samples, mut survey) =
            (&self.spline.space, Samples::default(), Survey::default());
        self.residual = space.load(space.pass(self.rule_points), &mut |group, elements| {
            self.sample(group, &mut samples)?;
            for (point, (&[value, .., xx, xy, yx, yy], weight)) in samples
                .values
                .as_chunks::<WIDTH>()
                .0
                .iter()
                .zip(&samples.weights)
                .enumerate()
            {
                survey.square += weight * value * value;
                survey.area += weight;
                if xx <= 0.0 || 4.0 * xx * yy <= (xy + yx) * (xy + yx) {
                    let first = if survey.lost.0 > 0.0 {
                        survey.lost.1
                    } else {
                        group.cells[point / group.rule.point_count()]
                    };
                    survey.lost = (survey.lost.0 + weight, first);
                }
            }
            elements.add(
                group,
                Form {
                    test: 0,
                    trial: None,
                    tensor: Tensor::among(&samples.values, 0, WIDTH),
                },
            )
        })?;
        let mut projection = memory::copied(&self.residual)?;
        self.mass.solve(&mut projection)?;
        self.survey = Survey {
            projected: dot(&projection, &self.residual).abs().sqrt(),
            ..survey
        };
        Ok(self.survey.projected)
    }

    fn step(&mut self, _: &[f64], step: &mut [f64]) -> Result<()> {
        let (space, mut samples) = (&self.spline.space, Samples::default());
        let matrix = space.matrix(space.pass(self.rule_points), &mut |group, elements| {
            self.sample(group, &mut samples)?;
            let first = if self.problem.equation() == Equation::MongeAmpere {
                2
            } else {
                0
            };
            (first..3).try_for_each(|order| {
                elements.add(
                    group,
                    Form {
                        test: 0,
                        trial: Some(order),
                        tensor: Tensor::among(&samples.values, 1 << order, WIDTH),
                    },
                )
            })
        })?;
        step.iter_mut()
            .zip(&self.residual)
            .for_each(|(step, residual)| *step = -residual);
        Assembled::renew(&mut self.jacobian, matrix, Structure::General)?
            .factors()?
            .solve(step)
    }

    fn scale(&self, x: &[f64]) -> f64 {
        self.norm(x)
            .max(self.norm(&self.spline.parameters[x.len()..]))
    }
}

impl Continuation {
    /// Checks the problem, and makes the coarser spaces.
    pub fn new(space: Arc<TriangleSpace>, problem: &Problem, settings: &Settings) -> Result<Self> {
        check(&space, problem)?;
        let (levels, mut spaces) = (settings.levels.unwrap_or(1), vec![space]);
        while spaces.len() < levels {
            let fine = &spaces[0].mesh;
            let coarse = fine.adapted(&memory::filled(fine.cells().len(), Mark::Coarsen)?)?;
            if coarse.cells().len() == fine.cells().len() {
                invalid!(
                    "{levels} levels need a mesh that has been refined {} times",
                    levels - 1
                );
            }
            spaces.insert(0, Arc::new(TriangleSpace::argyris(Arc::new(coarse), true)?));
        }
        Ok(Self {
            spaces,
            rule_points: settings.rule_points,
            allowed_share: settings.non_elliptic_share.unwrap_or(0.0),
        })
    }

    fn finest(&self) -> &Arc<TriangleSpace> {
        &self.spaces[self.spaces.len() - 1]
    }

    /// The solution of `Δu = 2 sqrt(f)` for Monge-Ampere, which is near it if the Hessian is nearly isotropic, or else of `Δu = 0`.
    fn poisson_start(&self, problem: &Problem) -> Result<Vec<f64>> {
        let mut poisson = problem.with_conditions_only(Equation::Elliptic);
        if let Some(density) = problem
            .term(Term::Source)
            .filter(|_| problem.equation() == Equation::MongeAmpere)
            .cloned()
        {
            let source = Coefficient::function(1, move |batch, values| {
                let mut densities = Vec::new();
                sample_density(&density, batch, &mut densities)?;
                values
                    .iter_mut()
                    .zip(densities)
                    .for_each(|(value, density)| *value = -2.0 * density.sqrt());
                Ok(())
            });
            poisson.set(Term::Source, source?);
        }
        let settings = Settings {
            rule_points: self.rule_points,
            ..Settings::default()
        };
        let mut system = Elliptic::new(self.spaces[0].clone(), &poisson, &settings)?;
        let mut unknowns = system.load(&poisson)?;
        system
            .system
            .factors()?
            .solve(&mut unknowns)
            .map(|()| unknowns)
    }

    fn solve_level(
        &self,
        space: &Arc<TriangleSpace>,
        problem: &Problem,
        mut x: Vec<f64>,
        run: &mut Run,
    ) -> Result<Survey> {
        let (spline, mass) = (space.held(problem)?, Direct::cholesky(&space.mass(None)?)?);
        let mut level = Level {
            problem,
            rule_points: self.rule_points,
            spline,
            mass,
            jacobian: None,
            residual: Vec::new(),
            survey: Survey::default(),
        };
        let outcome = newton::solve(&mut level, Damping::Halving, &mut x, &mut run.progress);
        let has_failed = matches!(outcome, Err(Error::NoConvergence | Error::Singular));
        if has_failed {
            level.residual(&x)?;
        }
        level.spline.parameters[..x.len()].copy_from_slice(&x);
        run.iterate = Some(Arc::new(level.spline));
        let survey = level.survey;
        run.statistics.extend([
            (Statistic::Iterations, run.progress.iterations() as f64),
            (Statistic::EquationResidual, survey.square.sqrt()),
            (Statistic::ProjectedResidual, survey.projected),
            (
                Statistic::NonEllipticShare,
                survey.lost.0 / survey.area.max(f64::MIN_POSITIVE),
            ),
        ]);
        match outcome {
            // The limit on the steps is the caller's, so only other failures are put down to the equation.
            Err(_) if has_failed && run.progress.iterations() < run.progress.limit => {
                self.check_ellipticity(space, &survey).and(outcome)
            }
            _ => outcome,
        }
        .map(|()| survey)
    }

    fn check_ellipticity(&self, space: &TriangleSpace, survey: &Survey) -> Result<()> {
        let (share, cell) = (survey.lost.0 / survey.area, survey.lost.1);
        if share <= self.allowed_share {
            return Ok(());
        }
        let text = format_args!(
            "is in the share {share:.2e} of the domain on which the linearisation at the last iterate is not elliptic"
        );
        Err(space.mesh.fault(Error::NotElliptic, cell, text))
    }
}

impl System for Continuation {
    fn unknown_count(&self) -> usize {
        self.finest().basis.interior
    }

    fn solve(&mut self, problem: &Problem, run: &mut Run) -> Result<()> {
        check(self.finest(), problem)?;
        if run.load.is_some() {
            return self.load(problem).map(drop);
        }
        if run
            .guess
            .is_some_and(|guess| guess.dimension() != 2 || guess.width(Quantity::Value) != Some(1))
        {
            invalid!("the guess is not a scalar field in two dimensions");
        }
        let mut survey = Survey::default();
        for space in &self.spaces {
            let mut start = match run.iterate.as_deref().or(run.guess) {
                Some(field) => space.interpolate(&|batch, values| {
                    field.evaluate(
                        Quantity::Value,
                        batch.points,
                        memory::zero(values, batch.count())?,
                    )
                })?,
                None => self.poisson_start(problem)?,
            };
            start.truncate(space.basis.interior);
            survey = self.solve_level(space, problem, start, run)?;
        }
        run.statistics
            .push((Statistic::Levels, self.spaces.len() as f64));
        self.check_ellipticity(self.finest(), &survey)
    }

    fn matrix(&mut self, problem: &Problem, kind: MatrixKind) -> Result<Csr> {
        match kind {
            MatrixKind::Mass => self.finest().mass(None),
            _ => invalid!("the equation {:?} has no one matrix", problem.equation()),
        }
    }

    fn load(&mut self, problem: &Problem) -> Result<Vec<f64>> {
        invalid!("the equation {:?} has no load", problem.equation())
    }

    fn field(&mut self, problem: &Problem, unknowns: &[f64]) -> Result<Arc<dyn Field>> {
        Ok(Arc::new(self.finest().completed(problem, unknowns)?))
    }

    fn unknowns(&self, field: &dyn Field) -> Result<Vec<f64>> {
        self.finest().unknowns(field)
    }
}
