//! An equation with its terms and boundary conditions, apart from any space.

use std::collections::BTreeMap;
use std::fmt;

use super::Coefficient;
use crate::Result;
use crate::error::invalid;

/// The kinds of equation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Equation {
    /// `-div(C grad u) + b . grad u + c u = f`.
    Elliptic,
    /// `-div(H grad u) = f` in a basin of depth `H`, with no flow through the shore.
    Basin,
    /// `D_t^a u + laplace² u - laplace u = F(u) + f`, with Caputo's derivative.
    FractionalBiharmonic,
    /// The bending of a Kirchhoff plate under the pressure `f`.
    Plate,
    /// The buckling of such a plate under a multiple of a stress.
    Buckling,
    /// Airy's function of the stress that tractions on its edges cause in a sheet.
    PlaneStress,
    /// `div(b u - C grad u) + c u = f + F(u)`.
    Transport,
    /// `-div stress(u) = f`.
    Elasticity,
    /// `-mu laplace u + grad p = f` and `div u = 0`.
    Stokes,
    /// The same with `u . grad u` added.
    NavierStokes,
    /// The flow of two fluids that do not mix, in a porous medium.
    TwoPhase,
    /// That of a solvent and the fluid that it displaces.
    Miscible,
    /// `det D²u = f`, for a convex `u`.
    MongeAmpere,
    /// `G(x, u, Du, D²u) = f`.
    FullyNonlinear,
    /// `curl curl u + c u = f`.
    CurlCurl,
}

/// The functions in an equation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Term {
    /// `C`: a scalar, or a matrix row by row. By default 1.
    Diffusion,
    /// The vector `b`.
    Advection,
    /// `c`.
    Reaction,
    /// The penalty on each face of a discontinuous space.
    Penalty,
    /// Lamé's `lambda` and `mu`, or the whole tensor from strain to stress.
    Elasticity,
    /// The viscosity of each fluid. By default 1.
    Viscosity,
    /// A scalar, or a matrix row by row. By default 1.
    Permeability,
    /// The share of a medium that is pores. By default 1.
    Porosity,
    /// The exponent, the entry pressure and the two residual saturations. By default 2, 0, 0 and 0.
    BrooksCorey,
    /// In their place: two relative permeabilities and the capillary pressure's slope, at the saturation in the state.
    Laws,
    /// Molecular diffusion, and the dispersivities along and across the flow.
    Dispersion,
    /// `G`, and its derivatives by the state.
    Operator,
    /// `f`.
    Source,
    /// A function with the boundary data, and its first and second derivatives.
    Lift,
    /// The order of a fractional derivative.
    TimeOrder,
    /// `F(u)` and its derivative.
    Nonlinearity,
    /// A plate's flexural rigidity. By default 1.
    Rigidity,
    /// Poisson's ratio. By default 0.3.
    PoissonRatio,
    /// The stress in the plane of a plate, as a matrix.
    Stress,
    /// The straight beams on a plate, with eight numbers for each.
    Stiffeners,
    /// The solution at the start of time.
    Initial,
}

impl Term {
    /// Whether the matrix is the same for any value of this term.
    fn is_load(self) -> bool {
        matches!(self, Self::Source | Self::Initial | Self::Lift)
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "the term {self:?}")
    }
}

/// What a boundary condition prescribes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ConditionKind {
    /// The value.
    Dirichlet,
    /// The outward flux, `n . C grad u`.
    Neumann,
    /// The value and the outward slope.
    Clamped,
    /// The force on a unit of the boundary.
    Traction,
    /// A normal traction, positive inwards.
    Pressure,
    /// What flows in has the given value, and nothing diffuses through the boundary.
    Inflow,
    /// Two values, `a` and `g`, with `n . C grad u + a u = g`.
    Robin,
}

impl ConditionKind {
    /// Whether the matrix is the same for any data.
    fn has_only_load(self) -> bool {
        self != Self::Robin
    }
}

/// A boundary condition.
#[derive(Clone, PartialEq)]
#[non_exhaustive]
pub struct Condition {
    /// What it prescribes.
    pub kind: ConditionKind,
    /// Its data, which are zero if there are none.
    pub data: Option<Coefficient>,
}

impl Condition {
    /// A condition with these data, or with zeros.
    pub const fn new(kind: ConditionKind, data: Option<Coefficient>) -> Self {
        Self { kind, data }
    }
}

/// Holds a boundary for which nothing else is said.
static HELD_AT_ZERO: Condition = Condition::new(ConditionKind::Dirichlet, None);

/// An equation to solve.
#[derive(Clone, PartialEq)]
pub struct Problem {
    equation: Equation,
    terms: BTreeMap<Term, Coefficient>,
    /// By tag; `None` stands for all that have no entry.
    conditions: BTreeMap<Option<usize>, Condition>,
}

impl Problem {
    /// With every term at its default, and the boundary held at zero.
    pub fn new(equation: Equation) -> Self {
        Self {
            equation,
            terms: BTreeMap::new(),
            conditions: BTreeMap::new(),
        }
    }

    /// Another equation with these boundary conditions, and its terms at their defaults.
    pub(crate) fn with_conditions_only(&self, equation: Equation) -> Self {
        Self {
            conditions: self.conditions.clone(),
            ..Self::new(equation)
        }
    }

    /// The kind of equation.
    pub fn equation(&self) -> Equation {
        self.equation
    }

    /// Sets a term, or with `None` gives it its default again.
    pub fn set(&mut self, term: Term, value: impl Into<Option<Coefficient>>) -> &mut Self {
        match value.into() {
            Some(value) => self.terms.insert(term, value),
            None => self.terms.remove(&term),
        };
        self
    }

    /// Sets the condition on the boundary with this tag, or on all that have none of their own.
    pub fn set_condition(&mut self, tag: Option<usize>, condition: Condition) -> &mut Self {
        self.conditions.insert(tag, condition);
        self
    }

    /// A term, if it has been set.
    pub(crate) fn term(&self, term: Term) -> Option<&Coefficient> {
        self.terms.get(&term)
    }

    /// The condition on the boundary with this tag.
    pub(crate) fn condition(&self, tag: usize) -> &Condition {
        let own = self.conditions.get(&Some(tag));
        own.or(self.conditions.get(&None)).unwrap_or(&HELD_AT_ZERO)
    }

    /// Refuses a term that is not listed, or has none of the widths listed with it.
    pub(crate) fn check_terms(&self, allowed: &[(Term, &[usize])]) -> Result<()> {
        self.terms.iter().try_for_each(|(term, value)| {
            match allowed.iter().find(|(known, _)| known == term) {
                Some((_, widths)) => value.check_width(term, widths),
                None => invalid!(
                    "the equation {:?} has no use for {term} on this space",
                    self.equation
                ),
            }
        })
    }

    /// Refuses a condition on a tag that does not exist, of a kind that is not listed, or with data of another width.
    pub(crate) fn check_conditions(
        &self,
        has_tag: impl Fn(usize) -> bool,
        allowed: &[(ConditionKind, usize)],
    ) -> Result<()> {
        for (tag, Condition { kind, data }) in &self.conditions {
            if let Some(tag) = tag.filter(|&tag| !has_tag(tag)) {
                invalid!("the space has no boundary with the tag {tag}");
            }
            let Some(&(_, width)) = allowed.iter().find(|(known, _)| known == kind) else {
                invalid!(
                    "the equation {:?} takes no {kind:?} condition on this space",
                    self.equation
                );
            };
            if let Some(data) = data {
                data.check_width(format_args!("a {kind:?} condition"), &[width])?;
            }
        }
        Ok(())
    }

    /// The problem with the same matrix, and neither loads nor boundary data that stay out of the matrix.
    pub(crate) fn without_loads(&self) -> Self {
        let mut bare = self.clone();
        bare.terms.retain(|term, _| !term.is_load());
        for condition in bare.conditions.values_mut() {
            condition.data.take_if(|_| condition.kind.has_only_load());
        }
        bare
    }

    /// Whether the two differ at most in their loads and boundary data, so that one set-up serves both.
    pub(crate) fn has_the_matrix_of(&self, other: &Self) -> bool {
        self.equation == other.equation
            && self.matrix_terms().eq(other.matrix_terms())
            && self.matrix_conditions().eq(other.matrix_conditions())
    }

    /// A text that is the same for two problems if they differ at most in what their callbacks do.
    pub(crate) fn outline(&self) -> String {
        let outline =
            |value: &Coefficient| (value.width(), value.as_constant().map(<[f64]>::to_vec));
        let terms: Vec<_> = self
            .terms
            .iter()
            .map(|(term, value)| (term, outline(value)))
            .collect();
        let conditions = self
            .conditions
            .iter()
            .map(|(tag, own)| (tag, own.kind, own.data.as_ref().map(outline)));
        format!(
            "{:?}",
            (self.equation, terms, conditions.collect::<Vec<_>>())
        )
    }

    fn matrix_terms(&self) -> impl Iterator<Item = (&Term, &Coefficient)> {
        self.terms.iter().filter(|(term, _)| !term.is_load())
    }

    fn matrix_conditions(
        &self,
    ) -> impl Iterator<Item = (Option<usize>, ConditionKind, Option<&Coefficient>)> {
        self.conditions
            .iter()
            .map(|(&tag, Condition { kind, data })| {
                (tag, *kind, data.as_ref().filter(|_| !kind.has_only_load()))
            })
    }
}
