//! Spline finite elements.
//!
//! Every family works in one way: make a [`Space`], state a [`Problem`], give both to a [`Solver`],
//! and get a [`Field`] to evaluate.

mod assembled;
mod coefficient;
pub(crate) mod dg;
mod distributed;
mod field;
pub(crate) mod mesh;
mod modes;
pub(crate) mod multigrid;
pub(crate) mod newton;
mod problem;
mod settings;
pub(crate) mod simplex;
mod solver;
mod space;
pub(crate) mod tensor;
pub(crate) mod triangles;
pub(crate) mod vtk;
pub(crate) mod web;

pub use coefficient::{Batch, Coefficient};
pub use dg::{DiscontinuousSpace, Polynomials};
pub use field::{Field, Quantity};
pub use mesh::{Cut, Mark, Mesh};
pub use modes::Modes;
pub use problem::{Condition, ConditionKind, Equation, Problem, Term};
pub use settings::{Cycle, Method, Preconditioning, Settings, Smoother};
pub use solver::{Report, Solver, Statistic, Warning};
pub use space::{Space, Stepper};
pub use tensor::{Basis, CurlSpace, TensorSpace};
pub use triangles::TriangleSpace;
pub use web::{Operation, Shape, WebOptions, WebSpace};

pub(crate) use field::Visitor;
pub(crate) use solver::SharedMonitor;
pub(crate) use space::{MatrixKind, Run, System};
