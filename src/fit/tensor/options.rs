//! What kind of spline to make from data.

use crate::error::{check_ascending, check_finite, check_finite_scalar, invalid};
use crate::fit::{AxisKnots, Ends};
use crate::spline::tensor::check_dimension;
use crate::spline::{Axis, Layout, MAX_DEGREE};
use crate::{Precision, Result, memory};

/// The conditions that an interpolant of degree `k` meets at one end. There are `k / 2` of them.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum End {
    /// The nearest data points are not knots.
    #[default]
    NotAKnot,
    /// The derivatives of the orders above `k / 2` are zero.
    Natural,
    /// The derivatives from `first_order` on are given.
    Derivatives {
        /// From 1 to `k / 2 + 1`.
        first_order: usize,
        /// For each order in turn, either one value for each component, or an array over the face
        /// that is laid out like the data.
        values: Vec<f64>,
    },
}

/// The choices for one variable.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AxisOptions {
    /// 3 at first.
    pub degree: usize,
    /// Whether the spline repeats, with the domain as its period.
    pub is_periodic: bool,
    /// The two ends, if they are not those of the data.
    pub domain: Option<(f64, f64)>,
    /// The interior knots, if the fit is not to choose them.
    pub knots: Option<Vec<f64>>,
    /// The most interior knots that the fit may choose.
    pub max_knots: usize,
    /// For interpolation, the conditions at the start and at the end.
    pub ends: [End; 2],
}

/// How close an approximation is to come.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Method {
    /// As close as the given knots allow. An axis without given knots gets a polynomial.
    #[default]
    LeastSquares,
    /// The smoothest spline whose weighted residual sum is this.
    Target(f64),
    /// As smooth as generalised cross-validation says.
    CrossValidation,
}

/// The choices for a fit or an interpolant. They are checked when they are used.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FitOptions {
    /// One for each variable.
    pub axes: Vec<AxisOptions>,
    /// The number of values at each point.
    pub components: usize,
    /// How the values lie in memory.
    pub layout: Layout,
    /// This plays no part in interpolation.
    pub method: Method,
}

impl FitOptions {
    /// Cubics of this many variables, with one component, in C order.
    pub fn new(dimension: usize) -> Result<Self> {
        check_dimension(dimension)?;
        let axis = AxisOptions {
            degree: 3,
            is_periodic: false,
            domain: None,
            knots: None,
            max_knots: usize::MAX,
            ends: Default::default(),
        };
        Ok(Self {
            axes: vec![axis; dimension],
            components: 1,
            layout: Layout::C,
            method: Method::default(),
        })
    }

    /// As `clone`, but lack of memory is an error.
    pub fn try_clone(&self) -> Result<Self> {
        let copy_end = |end: &End| match *end {
            End::Derivatives {
                first_order,
                ref values,
            } => memory::copied(values).map(|values| End::Derivatives {
                first_order,
                values,
            }),
            _ => Ok(end.clone()),
        };
        let copy_axis = |axis: &AxisOptions| {
            let knots = axis.knots.as_deref().map(memory::copied).transpose()?;
            Ok(AxisOptions {
                knots,
                ends: [copy_end(&axis.ends[0])?, copy_end(&axis.ends[1])?],
                ..*axis
            })
        };
        Ok(Self {
            axes: self.axes.iter().map(copy_axis).collect::<Result<_>>()?,
            ..*self
        })
    }

    /// Refuses choices that no data could make right.
    pub fn check(&self) -> Result<()> {
        check_dimension(self.axes.len())?;
        if self.components == 0 {
            invalid!("there must be at least one component");
        }
        self.method.check()?;
        self.axes
            .iter()
            .enumerate()
            .try_for_each(|(index, axis)| axis.check().map_err(|error| error.on_axis(index)))
    }

    /// Checks the options, and that `values` has the components for each node of a grid.
    pub(super) fn check_grid(&self, lines: &[&[f64]], values: Option<usize>) -> Result<()> {
        self.check()?;
        if lines.len() != self.axes.len() {
            invalid!(
                "there are lines for {} axes, not for {}",
                lines.len(),
                self.axes.len()
            );
        }
        let needed = memory::volume(
            lines
                .iter()
                .map(|lines| lines.len())
                .chain([self.components]),
        )?;
        match values {
            Some(count) if count != needed => {
                invalid!("the grid needs {needed} values, not {count}")
            }
            _ => Ok(()),
        }
    }
}

impl Method {
    /// Refuses a target that is negative or NaN.
    pub(crate) fn check(self) -> Result<()> {
        match self {
            Self::Target(target) if target.is_nan() || target < 0.0 => {
                invalid!("the target {target:?} must be zero or positive")
            }
            _ => Ok(()),
        }
    }
}

impl AxisOptions {
    /// Refuses each choice that is wrong by itself.
    pub(crate) fn check(&self) -> Result<()> {
        if self.degree > MAX_DEGREE {
            invalid!("degree {} is above the limit of {MAX_DEGREE}", self.degree);
        }
        if let Some((start, end)) = self.domain {
            check_finite_scalar("the domain's start", start)?;
            check_finite_scalar("the domain's length", end - start)?;
            if start >= end {
                invalid!("the domain {start:?}..{end:?} is empty");
            }
        }
        let knots = self.knots.as_deref().unwrap_or_default();
        check_ascending("knots", knots)?;
        self.ends.iter().try_for_each(|end| match end {
            End::Derivatives { values, .. } => check_finite("end values", values),
            _ => Ok(()),
        })
    }

    pub(super) fn fit_ends(&self) -> Ends {
        if self.is_periodic {
            Ends::Periodic
        } else {
            Ends::FREE
        }
    }

    /// The given knots, or none, on this domain. `repeats` is the most that a knot may stand.
    pub(super) fn given_knots(&self, domain: (f64, f64), repeats: usize) -> Result<AxisKnots> {
        let given = self.knots.as_deref().unwrap_or_default();
        if let Some(i) = given
            .iter()
            .position(|&knot| knot <= domain.0 || knot >= domain.1)
        {
            invalid!(
                "knots[{i}] = {:?} is not strictly inside {:?}..{:?}",
                given[i],
                domain.0,
                domain.1
            );
        }
        if let Some(i) = given
            .windows(repeats + 1)
            .position(|run| run[0] == run[repeats])
        {
            invalid!(
                "knots[{i}] = {:?} stands more than {repeats} times, which this fit cannot have",
                given[i]
            );
        }
        let mut knots = AxisKnots::new(self.degree, self.fit_ends(), domain, Precision::Double)?;
        knots.insert(given.iter().copied())?;
        Ok(knots)
    }
}

/// The axis of a spline that was fitted on these knots.
pub(super) fn spline_axis(knots: &AxisKnots) -> Result<Axis> {
    let (values, degree) = (memory::copied(knots.view().values())?, knots.degree());
    if knots.ends() == Ends::Periodic {
        Axis::periodic(values, degree)
    } else {
        Axis::new(values, degree)
    }
}
