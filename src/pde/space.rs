//! What a family of finite elements supplies.

use std::any::Any;
use std::sync::Arc;

use super::{Coefficient, Field, Problem, Quantity, Settings, Statistic, Warning};
use crate::Result;
use crate::error::invalid;
use crate::linalg::krylov::Progress;
use crate::linalg::lanczos::Pencil;
use crate::linalg::sparse::Csr;
use crate::team::Team;

/// The functions among which a solution is sought, with their domain.
pub trait Space: Any + Send + Sync {
    /// The number of coordinates.
    fn dimension(&self) -> usize;

    /// The number of coefficients of a function.
    fn coefficient_count(&self) -> usize;

    /// The function with these coefficients, which are finite and as many as that.
    fn field(self: Arc<Self>, coefficients: Vec<f64>) -> Result<Arc<dyn Field>>;

    /// The space's own interpolant or projection of a function.
    fn approximate(self: Arc<Self>, _function: &Coefficient) -> Result<Arc<dyn Field>> {
        invalid!("this space has no approximation of a function")
    }

    /// Likewise for a field of another space, which has as many coordinates.
    fn transfer(self: Arc<Self>, field: Arc<dyn Field>) -> Result<Arc<dyn Field>> {
        self.approximate(&Coefficient::of_field(field, Quantity::Value)?)
    }

    /// Checks a problem, and does the part of the work that does not depend on its loads.
    #[doc(hidden)]
    fn discretise(
        self: Arc<Self>,
        problem: &Problem,
        settings: &Settings,
    ) -> Result<Box<dyn System>>;

    /// Checks a problem in time, and stands at `time` with its initial values.
    #[doc(hidden)]
    fn stepper(
        self: Arc<Self>,
        _problem: &Problem,
        _settings: &Settings,
        _time: f64,
    ) -> Result<Box<dyn Stepper>> {
        invalid!("this space has no stepper")
    }

    /// The processes among which it is cut.
    #[doc(hidden)]
    fn team(&self) -> Team {
        Team::default()
    }
}

/// The matrices of a problem. Their rows and columns are its unknowns, unless they say otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MatrixKind {
    /// That of the equation.
    System,
    /// The inner products of the unknowns' functions.
    Mass,
    /// From the scalar functions that vanish on the boundary to the unknowns of their gradients.
    Gradient,
    /// From the unknowns to the coefficients of their curl.
    Curl,
}

/// One solution under way: what it is given, and what it leaves behind even if it fails.
#[non_exhaustive]
pub struct Run<'a> {
    /// The stopping rule and the history.
    pub progress: Progress<'a>,
    /// Where to start.
    pub guess: Option<&'a dyn Field>,
    /// A finite right-hand side, one value for each unknown, to use instead of the problem's own.
    pub load: Option<&'a [f64]>,
    /// The solution, or the last iterate.
    pub iterate: Option<Arc<dyn Field>>,
    /// Figures that the caller can ask for.
    pub statistics: Vec<(Statistic, f64)>,
    /// A doubt about the solution.
    pub warning: Option<Warning>,
}

impl<'a> Run<'a> {
    /// Another run under the same stopping rule and monitor.
    pub fn again<'b>(&self, guess: Option<&'b dyn Field>) -> Run<'b>
    where
        'a: 'b,
    {
        let mut progress = Progress::new(self.progress.tolerance, self.progress.limit);
        progress.monitor = self.progress.monitor;
        Run {
            progress,
            guess,
            load: None,
            iterate: None,
            statistics: Vec::new(),
            warning: None,
        }
    }
}

/// A problem on a space, set up. Each method takes a problem that [has the matrix](Problem::has_the_matrix_of) of the
/// one that it was set up for, and whose loads and boundary data it has yet to check.
pub trait System: Any + Send {
    /// The number of coefficients that the conditions leave free.
    fn unknown_count(&self) -> usize;

    /// A doubt that holds for its eigenvalues as much as for its solutions.
    fn warning(&self) -> Option<Warning> {
        None
    }

    /// Solves, and sets `run.iterate`.
    fn solve(&mut self, problem: &Problem, run: &mut Run) -> Result<()>;

    /// One of the matrices.
    fn matrix(&mut self, problem: &Problem, kind: MatrixKind) -> Result<Csr>;

    /// The matrices of the eigenvalue problem. An inner iteration must serve for eigenvalues of this tolerance.
    fn pencil(&mut self, problem: &Problem, _tolerance: f64) -> Result<Pencil> {
        let stiffness = self.matrix(problem, MatrixKind::System)?;
        Ok(Pencil::new(
            stiffness,
            self.matrix(problem, MatrixKind::Mass)?,
        ))
    }

    /// The right-hand side, with the share of the boundary data.
    fn load(&mut self, problem: &Problem) -> Result<Vec<f64>>;

    /// The function with these unknowns and the problem's boundary data.
    fn field(&mut self, problem: &Problem, unknowns: &[f64]) -> Result<Arc<dyn Field>>;

    /// The unknowns of a function of the space.
    fn unknowns(&self, field: &dyn Field) -> Result<Vec<f64>>;
}

/// A solution that moves through time.
pub trait Stepper: Any + Send {
    /// Where it stands.
    fn time(&self) -> f64;

    /// The solution then.
    fn field(&self) -> Result<Arc<dyn Field>>;

    /// Moves on by a positive `step`. After an error it stands where it did.
    #[doc(hidden)]
    fn advance(&mut self, step: f64, run: &mut Run) -> Result<()>;
}
