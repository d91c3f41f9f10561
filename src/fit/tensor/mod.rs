//! Makes [`Spline`](crate::spline::Spline)s from data as they come: unsorted, tied, with gaps.
//!
//! ```
//! use knotwork::fit::FitOptions;
//!
//! let x = [0.0, 3.0, 1.0, 2.0, 4.0];
//! let spline = FitOptions::new(1)?.interpolate(&[&x], &x.map(|x| x * x))?;
//! let mut value = [0.0];
//! spline.evaluate(&[], &[2.5], &mut value)?;
//! assert!((value[0] - 6.25).abs() < 1e-14);
//! # Ok::<(), knotwork::Error>(())
//! ```

mod approximate;
mod collocation;
mod cross_validation;
mod cubic;
mod end_values;
mod even_cubic;
mod interpolator;
mod lines;
mod options;
mod point_set;
mod smoothers;

pub use approximate::{Fit, Report, Shortfall};
pub use interpolator::Interpolator;
pub use options::{AxisOptions, End, FitOptions, Method};
pub use point_set::Observations;
