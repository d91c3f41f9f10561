//! The operator `div(w u - K grad u) + c u` of every scalar equation.

use super::engine::{Broken, Convection, Kernel, Kind, Mass, Natural, Region, Samples};
use super::penalty::{Penalties, Scaling, Spectra};
use super::terms::Posed;
use super::{Options, Variant};
use crate::Result;
use crate::linalg::sparse::Csr;
use crate::pde::assembled::Structure;
use crate::pde::{ConditionKind, Equation, Term};

/// Its coefficients at the points of a space.
#[derive(Default, PartialEq)]
pub struct Operator {
    /// What holds on each face.
    pub kinds: Vec<Kind>,
    /// `K`.
    pub diffusion: Option<Samples>,
    /// Its penalties.
    pub penalties: Penalties,
    /// `w`.
    pub velocity: Option<Samples>,
    /// `c`.
    pub reaction: Option<Samples>,
    /// The factor of the value in a Robin condition.
    pub exchange: Option<Samples>,
}

/// Refuses what an elliptic or a transport problem has no use for.
pub fn check(posed: Posed, is_in_time: bool) -> Result<()> {
    let dimension = posed.space.dimension();
    let (tensor, vector) = ([1, dimension * dimension], [dimension]);
    let mut terms: Vec<(Term, &[usize])> = vec![
        (Term::Diffusion, &tensor),
        (Term::Reaction, &[1]),
        (Term::Source, &[1]),
        (Term::Penalty, &[1]),
        (Term::Nonlinearity, &[2]),
    ];
    let mut conditions = vec![
        (ConditionKind::Dirichlet, 1),
        (ConditionKind::Neumann, 1),
        (ConditionKind::Robin, 2),
    ];
    if posed.problem.equation() == Equation::Transport {
        terms.push((Term::Advection, &vector));
        conditions.push((ConditionKind::Inflow, 1));
    }
    terms.extend(is_in_time.then_some((Term::Initial, &[1][..])));
    posed.check(&terms, &conditions)
}

/// The one datum at each point of the boundary: a value or a flux.
pub fn data(posed: Posed) -> Result<Samples> {
    let (plain, robin) = (
        posed.data_of(1, |kind| kind != ConditionKind::Robin)?,
        posed.data_of(2, |kind| kind == ConditionKind::Robin)?,
    );
    plain.map(1, |point, own, datum| {
        datum[0] = own[0] + robin.at(point)[1]
    })
}

impl Operator {
    /// That of an elliptic or a transport problem.
    pub fn new(posed: Posed, options: &Options) -> Result<Self> {
        let exchange = posed
            .data_of(2, |kind| kind == ConditionKind::Robin)?
            .map(1, |_, own, factor| factor[0] = own[0])?;
        let operator = Self {
            kinds: posed.kinds()?,
            velocity: posed.term(Term::Advection, Region::All)?,
            reaction: posed.term(Term::Reaction, Region::Cells)?,
            exchange: Some(exchange).filter(|exchange| !exchange.is_zero()),
            ..Self::default()
        };
        let diffusion = (
            Term::Diffusion,
            posed.term_or(Term::Diffusion, Region::All, &[1.0])?,
        );
        let contrast = if operator.velocity.is_some() {
            Scaling::RELATIVE
        } else {
            Scaling::ABSOLUTE
        }
        .contrast;
        operator.diffusing(
            posed,
            options,
            diffusion,
            Scaling {
                contrast,
                ..Scaling::ABSOLUTE
            },
        )
    }

    /// The same with a diffusion, which a term stands for in messages.
    pub fn diffusing(
        mut self,
        posed: Posed,
        options: &Options,
        (name, tensor): (Term, Samples),
        scaling: Scaling,
    ) -> Result<Self> {
        let spectra = Spectra::of_tensor(posed.space, name, &tensor)?;
        self.penalties = Penalties::new(posed, options, &self.kinds, &spectra, scaling)?;
        if let Some(velocity) = self.velocity.as_ref().filter(|_| options.upwinds_diffusion) {
            let outflows = posed
                .space
                .face_integrals(|at| Convection::outflow(velocity, at))?;
            self.penalties.upwind(
                posed.space,
                &spectra,
                &outflows,
                options.penalty.is_some() && !scaling.is_relative,
            )?;
        }
        self.diffusion = Some(tensor).filter(|tensor| !tensor.is_zero());
        Ok(self)
    }

    /// The kernel of its flux conditions.
    pub fn natural(&self) -> Natural<'_> {
        Natural {
            kinds: &self.kinds,
            exchange: self.exchange.as_ref(),
        }
    }

    /// Lends its kernels.
    pub fn with_kernels<T>(&self, work: impl FnOnce(&[&dyn Kernel]) -> T) -> T {
        let (kinds, natural) = (&self.kinds[..], self.natural());
        let diffusion = self
            .diffusion
            .as_ref()
            .map(|tensor| self.penalties.kernel(tensor, kinds));
        let convection = self.velocity.as_ref().map(|velocity| Convection {
            velocity,
            kinds,
            skew: None,
        });
        let reaction = self.reaction.as_ref().map(Mass);
        let all: [Option<&dyn Kernel>; 4] = [
            diffusion.as_ref().map(|kernel| kernel as _),
            convection.as_ref().map(|kernel| kernel as _),
            reaction.as_ref().map(|kernel| kernel as _),
            kinds.contains(&Kind::Flux).then_some(&natural),
        ];
        work(&all.into_iter().flatten().collect::<Vec<_>>())
    }

    /// Its matrix.
    pub fn matrix(&self, space: &Broken) -> Result<Csr> {
        self.with_kernels(|kernels| space.matrix(kernels))
    }

    /// What is known of that.
    pub fn structure(&self, options: &Options) -> Structure {
        let is_symmetric = |tensor: &[f64]| match *tensor {
            [_, a, b, _] => a == b,
            [_, a, b, c, _, d, e, f, _] => (a, b, d) == (c, e, f),
            _ => true,
        };
        let is_self_adjoint = self.velocity.is_none()
            && self
                .diffusion
                .iter()
                .all(|tensor| tensor.all().all(is_symmetric));
        Structure::elliptic(options.variant == Variant::Symmetric && is_self_adjoint)
    }

    /// Whether it takes constants to zero.
    pub fn is_floating(&self) -> bool {
        !self.kinds.contains(&Kind::Held)
            && self.velocity.is_none()
            && self.exchange.is_none()
            && self.reaction.as_ref().is_none_or(Samples::is_zero)
    }

    /// Adds the share of the boundary data to a load.
    pub fn add_data(
        &self,
        space: &Broken,
        data: &(dyn Fn(usize) -> f64 + Sync),
        load: &mut [f64],
    ) -> Result<()> {
        self.with_kernels(|kernels| space.add_data(kernels, data, load))
    }

    /// The load of an elliptic or a transport problem.
    pub fn load(&self, posed: Posed) -> Result<Vec<f64>> {
        let (mut load, data) = (
            posed.source_load(posed.term(Term::Source, Region::Cells)?.as_ref(), 0)?,
            data(posed)?,
        );
        self.add_data(posed.space, &|point| data.at(point)[0], &mut load)
            .map(|()| load)
    }

    /// Its weak form at each point, for the function with these jets and data.
    pub fn integrand(
        &self,
        space: &Broken,
        jets: &Samples,
        data: &(dyn Fn(usize) -> f64 + Sync),
    ) -> Result<Samples> {
        self.with_kernels(|kernels| space.integrand(kernels, Some(jets), data))
    }
}

/// A source that depends on the solution, near one solution.
pub struct Production {
    /// Its integrals times the test functions.
    pub load: Vec<f64>,
    /// Their derivatives.
    pub slope: Csr,
}

impl Production {
    /// That of a problem, if it has one.
    pub fn new(posed: Posed, solution: &[f64]) -> Result<Option<Self>> {
        if posed.problem.term(Term::Nonlinearity).is_none() {
            return Ok(None);
        }
        let state = posed.space.jets(Region::Cells, solution)?;
        let values = posed
            .term_of(Term::Nonlinearity, Region::Cells, Some(&state))?
            .unwrap_or(Samples::constant(&[0.0; 2]));
        let slope = posed
            .space
            .matrix(&[&Mass(&values.map(1, |_, own, slope| slope[0] = own[1])?)])?;
        Ok(Some(Self {
            load: posed.source_load(Some(&values), 0)?,
            slope,
        }))
    }
}
