//! Spline finite elements.
//!
//! Every family works in one way: make a [`Space`], state a [`Problem`], give both to a [`Solver`],
//! and get a [`Field`] to evaluate.

mod assembled;
mod coefficient;
pub mod dg;
mod distributed;
mod field;
pub mod mesh;
mod modes;
pub mod multigrid;
pub mod newton;
mod problem;
mod settings;
pub mod simplex;
mod solver;
mod space;
pub mod tensor;
pub mod triangles;
pub mod vtk;
pub mod web;

pub use coefficient::{Batch, Coefficient};
pub use field::{Field, Quantity, Visitor};
pub use modes::Modes;
pub use problem::{Condition, ConditionKind, Equation, Problem, Term};
pub use settings::{Cycle, Method, Preconditioning, Settings, Smoother};
pub use solver::{Report, SharedMonitor, Solver, Statistic, Warning};
pub use space::{MatrixKind, Run, Space, Stepper, System};
