//! The factored interpolation problem along one axis.

use std::ops::Range;

use super::lines::{Lines, with_period_end};
use super::{AxisOptions, End};
use crate::error::invalid;
use crate::fit::grid::{GridAxis, solve_by_panels};
use crate::fit::{AxisKnots, Ends, interpolation};
use crate::linalg::StoredLu;
use crate::spline::basis::fill_derivatives;
use crate::spline::{known_order, with_order};
use crate::{Error, Result};

/// Below this ratio of pivots, a cyclic system counts as singular.
const LEAST_PIVOT_RATIO: f64 = 1e-14;

/// The derivatives that are prescribed at one end.
#[derive(Clone, Debug)]
pub struct EndRows {
    pub orders: Range<usize>,
    /// Whether they have values. Otherwise they are zero.
    pub are_given: bool,
}

impl EndRows {
    fn new(end: &End, options: &AxisOptions) -> Result<Self> {
        let count = options.degree / 2;
        let (first, are_given) = match *end {
            End::NotAKnot => {
                return Ok(Self {
                    orders: 0..0,
                    are_given: false,
                });
            }
            _ if options.is_periodic => {
                invalid!("a periodic axis has no ends to put conditions on")
            }
            End::Natural => (count + 1, false),
            End::Derivatives { first_order, .. }
                if (1..=count + 1).contains(&first_order) && count > 0 =>
            {
                (first_order, true)
            }
            End::Derivatives { first_order, .. } => {
                invalid!(
                    "degree {} takes {count} derivatives at an end, from an order in 1..{}, not from {first_order}",
                    options.degree,
                    count + 1
                )
            }
        };
        Ok(Self {
            orders: first..first + count,
            are_given,
        })
    }

    /// The number of rows of data that hold their values.
    pub fn given_count(&self) -> usize {
        if self.are_given { self.orders.len() } else { 0 }
    }
}

/// Checks that the lines can be interpolated with the options' ends, and returns the rows of those.
pub fn end_rows(lines: &Lines, options: &AxisOptions) -> Result<[EndRows; 2]> {
    if let Some(line) = lines.first_tie() {
        let (first, second) = (lines.source(line - 1), lines.source(line));
        invalid!(
            "lines[{first}] and lines[{second}] are both at {:?}, so no interpolant exists",
            lines.sorted[line]
        );
    }
    let ends = [
        EndRows::new(&options.ends[0], options)?,
        EndRows::new(&options.ends[1], options)?,
    ];
    let (degree, conditions) = (
        options.degree,
        lines.sorted.len() + ends[0].orders.len() + ends[1].orders.len(),
    );
    if !options.is_periodic && (conditions <= degree || (lines.sorted.len() < 2 && conditions > 1))
    {
        return Err(Error::TooFewPoints(format!(
            "{} points and their end conditions cannot determine degree {degree}",
            lines.sorted.len()
        )));
    }
    Ok(ends)
}

/// Checks that the lines and the options make a square system, and returns its knots and end rows.
pub fn pose(lines: &Lines, options: &AxisOptions) -> Result<(AxisKnots, [EndRows; 2])> {
    let (ends, degree) = (end_rows(lines, options)?, options.degree);
    let conditions = lines.sorted.len() + ends[0].orders.len() + ends[1].orders.len();
    let mut knots = options.given_knots(lines.domain, degree + 1)?;
    if options.knots.is_none() && options.is_periodic {
        let closed = with_period_end(&lines.sorted, options, lines.domain)?;
        knots.insert(interpolation::interior_knots(
            &closed,
            degree,
            Ends::Periodic,
        ))?;
    } else if options.knots.is_none() {
        let pinned = Ends::Pinned {
            start: 1 + ends[0].orders.len(),
            end: 1 + ends[1].orders.len(),
        };
        knots.insert(interpolation::interior_knots(&lines.sorted, degree, pinned))?;
    }
    let unknowns = knots
        .ends()
        .unknowns(knots.view().coefficient_count(), degree)
        .len();
    if unknowns != conditions {
        invalid!("the knots give {unknowns} unknowns, but there are {conditions} conditions");
    }
    Ok((knots, ends))
}

enum Solver {
    Open(StoredLu),
    Periodic(Box<GridAxis>),
}

/// The data along the axis have a row for each line, then one for each given derivative.
pub struct Collocation {
    pub lines: Lines<'static>,
    pub knots: AxisKnots,
    pub ends: [EndRows; 2],
    solver: Solver,
}

impl Collocation {
    pub fn new(lines: Lines, options: &AxisOptions) -> Result<Self> {
        let (knots, ends) = pose(&lines, options)?;
        let solver = if options.is_periodic {
            let mut axis = GridAxis::new(
                with_period_end(&lines.sorted, options, lines.domain)?,
                knots.try_clone()?,
            );
            axis.prepare(f64::INFINITY)?;
            if axis.factor().triangle().pivot_ratio() < LEAST_PIVOT_RATIO {
                return Err(Error::Singular);
            }
            Solver::Periodic(Box::new(axis))
        } else {
            Solver::Open(
                with_order!(options.degree + 1, N => eliminate::<N>(&lines.sorted, &knots, &ends))?,
            )
        };
        Ok(Self {
            lines: lines.into_owned()?,
            knots,
            ends,
            solver,
        })
    }

    /// The number of rows of data.
    pub fn row_count(&self) -> usize {
        self.lines.sorted.len() + self.ends[0].given_count() + self.ends[1].given_count()
    }

    /// As [`GridAxis::solve`].
    pub fn solve(&self, data: &[f64], solutions: &mut [f64]) -> Result<()> {
        let factor = match &self.solver {
            Solver::Periodic(axis) => return axis.solve(data, solutions),
            Solver::Open(factor) => factor,
        };
        let (lines, [start, end]) = (self.lines.sorted.len(), &self.ends);
        let source = |row: usize| match equation(row, lines, &self.ends) {
            (line, 0) => Some(line),
            (0, order) => start.are_given.then(|| lines + order - start.orders.start),
            (_, order) => end
                .are_given
                .then(|| lines + start.given_count() + order - end.orders.start),
        };
        let shape = (self.row_count(), self.knots.view().coefficient_count());
        solve_by_panels(
            data,
            shape,
            0,
            solutions,
            &|data, stride, count, panel| factor.solve(source, data, stride, count, panel),
            &|_| {},
        )
    }
}

/// The line and the derivative order of a row. At each end the value comes outermost and the orders
/// rise inwards, so that elimination needs no pivoting.
#[inline(always)]
fn equation(row: usize, lines: usize, [start, end]: &[EndRows; 2]) -> (usize, usize) {
    let from_end = lines + start.orders.len() + end.orders.len() - 1 - row;
    match (row, from_end) {
        (0, _) => (0, 0),
        (_, 0) => (lines - 1, 0),
        _ if row <= start.orders.len() => (0, start.orders.start + row - 1),
        _ if from_end <= end.orders.len() => (lines - 1, end.orders.start + from_end - 1),
        _ => (row - start.orders.len(), 0),
    }
}

fn eliminate<const N: usize>(
    lines: &[f64],
    knots: &AxisKnots,
    ends: &[EndRows; 2],
) -> Result<StoredLu> {
    let (view, interior) = (knots.view(), knots.interior());
    let order = known_order::<N>(view.order());
    let mut factor = StoredLu::new(view.coefficient_count(), order)?;
    let (mut first, mut band) = (0, [0.0; N]);
    for row in 0..view.coefficient_count() {
        let (line, derivative) = equation(row, lines.len(), ends);
        first += interior[first..]
            .iter()
            .take_while(|&&knot| knot <= lines[line])
            .count();
        let (span, x) = (first + order - 1, lines[line]);
        if derivative == 0 || ends[usize::from(line > 0)].are_given {
            view.derivative_weights(span, x, derivative, &mut band[..order]);
        } else {
            // A derivative that is zero may be taken in units of the span, where it cannot overflow.
            let (around, unit) = (view.around(span, order), view.at(span + 1) - view.at(span));
            fill_derivatives(
                &mut band[..order],
                |i| (around[i] - x) / unit,
                0.0,
                derivative,
            );
        }
        factor.push(first, &mut band[..order])?;
    }
    Ok(factor)
}
