//! Interpolation on a grid, one axis at a time.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::collocation::{Collocation, pose};
use super::lines::{Lines, sorted_values};
use super::options::spline_axis;
use super::{End, FitOptions, end_values};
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
        match &self.axes[..] {
            [axis]
                if self.components == 1
                    && !axis.is_periodic
                    && axis.knots.is_none()
                    && axis.ends == [End::NotAKnot, End::NotAKnot] =>
            {
                self.interpolate_in_one_pass(lines[0], values)
            }
            _ => self.interpolator(lines)?.solve(values),
        }
    }

    /// The commonest curve needs no factor kept.
    fn interpolate_in_one_pass(&self, x: &[f64], values: &[f64]) -> Result<Spline> {
        let lines = Lines::new(x, &self.axes[0]).map_err(|error| error.on_axis(0))?;
        let (knots, _) = pose(&lines, &self.axes[0]).map_err(|error| error.on_axis(0))?;
        check_finite("values", values)?;
        let y = sorted_values(values, &[Some(&lines)], 1, self.layout, self.layout)?;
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
        let axis = Axis::new(knots.into_values(), self.axes[0].degree)?;
        finished(vec![axis], 1, coefficients, self.layout.order)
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
        // An ignored line may hold anything.
        check_finite("values", &data).or_else(|_| check_finite("values", values))?;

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
        finished(axes, components, data.into_owned(), layout.order)
    }
}
