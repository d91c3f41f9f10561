//! Interpolation on a grid, one axis at a time.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::collocation::{Collocation, end_rows, pose};
use super::lines::{Lines, sorted_values};
use super::options::spline_axis;
use super::{End, FitOptions, cubic, end_values, even_cubic};
use crate::error::{check_finite, invalid};
use crate::fit::{Ends, Samples, interpolation};
use crate::memory::{self, Buffer, area};
use crate::simd::scan;
use crate::spline::{Axis, Layout, Order, Spline};
use crate::{Error, Result};

/// The factors for interpolating any number of data sets on one grid.
pub struct Interpolator {
    options: FitOptions,
    axes: Arc<[Collocation]>,
}

impl FitOptions {
    /// Factorises for the grid with these `lines` on each axis, which may come in any order. On a
    /// periodic axis, a line at the end of the period is ignored if there is one at its start.
    pub fn interpolator(&self, lines: &[&[f64]]) -> Result<Interpolator> {
        self.check_grid(lines, None)?;
        let collocation = |axis: usize| {
            Collocation::new(Lines::new(lines[axis], &self.axes[axis])?, &self.axes[axis])
        };
        let axes =
            (0..lines.len()).map(|axis| collocation(axis).map_err(|error| error.on_axis(axis)));
        Ok(Interpolator {
            options: self.try_clone()?,
            axes: axes.collect::<Result<_>>()?,
        })
    }

    /// The spline that takes `values` on that grid.
    pub fn interpolate(&self, lines: &[&[f64]], values: &[f64]) -> Result<Spline> {
        self.check_grid(lines, Some(values.len()))?;
        let [axis] = &self.axes[..] else {
            return self.interpolator(lines)?.solve(values);
        };
        let is_plain = |end: &End| match end {
            End::NotAKnot => true,
            End::Natural => axis.degree == 3,
            End::Derivatives {
                first_order,
                values,
            } => axis.degree == 3 && (1..=2).contains(first_order) && values.len() == 1,
        };
        let is_plain = self.components == 1
            && !axis.is_periodic
            && axis.knots.is_none()
            && axis.domain.is_none()
            && axis.ends.iter().all(is_plain)
            && values.len() >= cubic::FEWEST_COEFFICIENTS;
        if is_plain {
            self.interpolate_in_one_pass(lines[0], values)
        } else {
            self.interpolator(lines)?.solve(values)
        }
    }

    /// The commonest curves need no factor kept.
    fn interpolate_in_one_pass(&self, x: &[f64], values: &[f64]) -> Result<Spline> {
        let options = &self.axes[0];
        if options.degree == 3
            && let Some((knots, coefficients)) = even_cubic::interpolate(x, values, &options.ends)?
        {
            let axis = Axis::of_checked(knots, 3);
            return Spline::from_stored(vec![axis], 1, coefficients, self.layout.order);
        }
        let lines = Lines::new(x, options).map_err(|error| error.on_axis(0))?;
        let y = sorted_values(values, &[Some(&lines)], 1, self.layout, self.layout)?;
        let (knots, coefficients) = if options.degree == 3 {
            end_rows(&lines, options).map_err(|error| error.on_axis(0))?;
            cubic::interpolate(&lines.sorted, &y, &options.ends)?
        } else {
            let (knots, _) = pose(&lines, options).map_err(|error| error.on_axis(0))?;
            let mut coefficients = memory::filled(x.len(), 0.0)?;
            let samples = Samples {
                x: &lines.sorted,
                y: &y,
                weights: &[],
                components: 1,
            };
            interpolation::interpolate(
                &samples,
                knots.view(),
                Ends::FREE,
                &mut coefficients,
                Buffer::default(),
            )?;
            (knots.into_values(), coefficients)
        };
        let axis = Axis::new(knots, options.degree)?;
        // A value that is not finite spoils its own coefficient, so it need not be looked for sooner.
        finished(vec![axis], 1, coefficients, self.layout.order)
            .or_else(|error| check_finite("values", values).and(Err(error)))
    }
}

/// The spline with these fitted coefficients, unless they have overflowed.
pub(super) fn finished(
    axes: Vec<Axis>,
    components: usize,
    coefficients: Vec<f64>,
    order: Order,
) -> Result<Spline> {
    if scan::position(&coefficients, |value| !value.is_finite()).is_some() {
        return Err(Error::Singular);
    }
    Spline::from_stored(axes, components, coefficients, order)
}

impl Interpolator {
    /// The number of values in a data set.
    pub fn value_count(&self) -> usize {
        self.axes
            .iter()
            .map(|axis| axis.lines.given_count)
            .product::<usize>()
            * self.options.components
    }

    /// A copy with options of its own. The factors never change, so they are shared.
    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            options: self.options.try_clone()?,
            axes: Arc::clone(&self.axes),
        })
    }

    /// Replaces the values of the derivatives that were given at some `ends` (0 and 1) of an axis.
    pub fn set_end_values(&mut self, axis: usize, ends: Range<usize>, new: &[f64]) -> Result<()> {
        check_finite("end values", new)?;
        let mut options = self.options.try_clone()?;
        for end in ends {
            match options
                .axes
                .get_mut(axis)
                .and_then(|axis| axis.ends.get_mut(end))
            {
                Some(End::Derivatives { values, .. }) => *values = memory::copied(new)?,
                _ => invalid!("end {end} of axis {axis} has no given derivatives"),
            }
        }
        end_values::faces(&options, &self.axes, axis)?;
        self.options = options;
        Ok(())
    }

    /// The spline that takes `values` on the grid.
    pub fn solve(&self, values: &[f64]) -> Result<Spline> {
        let FitOptions {
            components, layout, ..
        } = self.options;
        if values.len() != self.value_count() {
            invalid!(
                "the grid needs {} values, not {}",
                self.value_count(),
                values.len()
            );
        }
        let lines: Vec<_> = self.axes.iter().map(|axis| Some(&axis.lines)).collect();
        let mut data = sorted_values(
            values,
            &lines,
            components,
            layout,
            Layout {
                separate_components: false,
                ..layout
            },
        )?;

        let mut inner = data.len();
        for index in layout.order.axes(self.axes.len()) {
            let (lines, rows) = (
                self.axes[index].lines.sorted.len(),
                self.axes[index].row_count(),
            );
            inner /= lines;
            if rows > lines {
                let faces = end_values::faces(&self.options, &self.axes, index)
                    .map_err(|error| error.on_axis(index))?;
                data = Cow::Owned(end_values::append_rows(
                    &data,
                    lines,
                    inner,
                    &faces,
                    rows - lines,
                )?);
            }
        }

        // Each solve moves its axis from slowest to fastest, which leaves the components slowest.
        let mut spare = Vec::new();
        for axis in layout
            .order
            .axes(self.axes.len())
            .map(|index| &self.axes[index])
        {
            let len = area(
                data.len() / axis.row_count(),
                axis.knots.view().coefficient_count(),
            )?;
            let mut solutions = if spare.len() == len {
                std::mem::take(&mut spare)
            } else {
                memory::filled(len, 0.0)?
            };
            axis.solve(&data, &mut solutions)?;
            if let Cow::Owned(used) = std::mem::replace(&mut data, Cow::Owned(solutions)) {
                spare = used;
            }
        }
        let axes = self
            .axes
            .iter()
            .map(|axis| spline_axis(&axis.knots))
            .collect::<Result<_>>()?;
        // A value that is not finite spoils its own coefficient, unless its line is ignored.
        finished(axes, components, data.into_owned(), layout.order)
            .or_else(|error| check_finite("values", values).and(Err(error)))
    }
}
