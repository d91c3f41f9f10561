//! Scattered data made tidy: without the points that do not count, inside the domain, ties merged.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::FitOptions;
use super::lines::settle;
use crate::Result;
use crate::error::{check_finite_scalar, check_weight, invalid};
use crate::memory::{self, area};
use crate::simd::scan;

/// The values to approximate, at points or on a grid.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Observations<'a> {
    /// The components at each point.
    pub values: &'a [f64],
    /// A factor for each point's residual, if not 1. A point of weight zero is not read.
    pub weights: Option<&'a [f64]>,
    /// Zero for each point that is a gap, which is not read either.
    pub mask: Option<&'a [u8]>,
}

impl<'a> Observations<'a> {
    /// Values without weights or gaps, which can be set afterwards.
    pub fn new(values: &'a [f64]) -> Self {
        Self {
            values,
            ..Self::default()
        }
    }

    pub(super) fn check_lengths(&self, points: usize, components: usize) -> Result<()> {
        let lengths = [self.weights.map(<[f64]>::len), self.mask.map(<[u8]>::len)];
        if self.values.len() != area(points, components)?
            || lengths.into_iter().flatten().any(|len| len != points)
        {
            invalid!(
                "the values, weights or mask do not fit {points} points with {components} components"
            );
        }
        Ok(())
    }

    /// The weight of a point, which is zero if it does not count.
    fn checked_weight(&self, point: usize) -> Result<f64> {
        if self.mask.is_some_and(|mask| mask[point] == 0) {
            return Ok(0.0);
        }
        check_weight(self.weights, point)
    }
}

pub struct PointSet<'a> {
    pub coordinates: Vec<Cow<'a, [f64]>>,
    /// The components of each point together.
    pub values: Cow<'a, [f64]>,
    pub weights: Cow<'a, [f64]>,
    pub domains: Vec<(f64, f64)>,
    /// The number of points before ties were merged.
    pub observations: usize,
    /// The residual sum that tied points leave, whatever the spline.
    pub floor: f64,
}

impl<'a> PointSet<'a> {
    /// `points` has the coordinates of each point together.
    pub fn new(options: &FitOptions, points: &'a [f64], data: Observations<'a>) -> Result<Self> {
        let (dimension, components) = (options.axes.len(), options.components);
        let count = points.len() / dimension;
        if count * dimension != points.len() {
            invalid!(
                "{} coordinates do not make points of {dimension} variables",
                points.len()
            );
        }
        data.check_lengths(count, components)?;
        let is_finite =
            |values: &[f64]| scan::position(values, |value| !value.is_finite()).is_none();
        let all_count = data.mask.is_none()
            && scan::position(data.weights.unwrap_or_default(), |w| {
                !((w > 0.0) & (w < f64::INFINITY))
            })
            .is_none();
        let is_tidy = all_count
            && is_finite(points)
            && is_finite(data.values)
            && (components == 1 || !options.layout.separate_components);

        let (point_stride, component_stride) = if options.layout.separate_components {
            (1, count)
        } else {
            (components, 1)
        };
        let value_indices = |point: usize| {
            (0..components)
                .map(move |component| point * point_stride + component * component_stride)
        };
        let mut used = Vec::new();
        let (values, weights) = if is_tidy {
            (
                Cow::Borrowed(data.values),
                data.weights.map_or_else(
                    || memory::filled(count, 1.0).map(Cow::Owned),
                    |weights| Ok(weights.into()),
                )?,
            )
        } else {
            let (mut values, mut weights) = (
                memory::with_capacity(data.values.len())?,
                memory::with_capacity(count)?,
            );
            for point in 0..count {
                let weight = data.checked_weight(point)?;
                if weight > 0.0 {
                    (point * dimension..(point + 1) * dimension).try_for_each(|i| {
                        check_finite_scalar(format_args!("points[{i}]"), points[i])
                    })?;
                    value_indices(point).try_for_each(|i| {
                        check_finite_scalar(format_args!("values[{i}]"), data.values[i])
                    })?;
                    values.extend(value_indices(point).map(|i| data.values[i]));
                    weights.push(weight);
                    memory::push(&mut used, point)?;
                }
            }
            (Cow::Owned(values), Cow::Owned(weights))
        };

        let source = |point: usize| if is_tidy { point } else { used[point] };
        let mut set = Self {
            coordinates: Vec::new(),
            domains: Vec::new(),
            observations: weights.len(),
            values,
            weights,
            floor: 0.0,
        };
        for (index, axis) in options.axes.iter().enumerate() {
            let mut coordinates = match dimension {
                1 if is_tidy => Cow::Borrowed(points),
                _ => Cow::Owned(memory::collected(
                    (0..set.observations).map(|point| points[source(point) * dimension + index]),
                )?),
            };
            set.domains.push(
                settle(&mut coordinates, axis, source).map_err(|error| error.on_axis(index))?,
            );
            set.coordinates.push(coordinates);
        }
        Ok(set)
    }

    /// Sorts the points, and replaces those at one place by their weighted mean.
    pub fn merge_ties(&mut self) -> Result<()> {
        if scan::position_of_step(&self.coordinates[0], |a, b| b <= a).is_none() {
            return Ok(());
        }
        let compare = |&a: &usize, &b: &usize| {
            let orders = self
                .coordinates
                .iter()
                .filter_map(|coordinates| coordinates[a].partial_cmp(&coordinates[b]));
            orders.fold(Ordering::Equal, Ordering::then)
        };
        let mut order = memory::collected(0..self.weights.len())?;
        order.sort_unstable_by(|a, b| compare(a, b).then(a.cmp(b)));

        let components = self.values.len() / self.weights.len();
        let (mut firsts, mut weights) = (
            memory::with_capacity(order.len())?,
            memory::with_capacity(order.len())?,
        );
        let mut values = memory::with_capacity(self.values.len())?;
        for tied in order.chunk_by(|a, b| compare(a, b).is_eq()) {
            let greatest = tied
                .iter()
                .fold(0.0, |greatest, &point| self.weights[point].max(greatest));
            let square = |point: usize| (self.weights[point] / greatest).powi(2);
            let total: f64 = tied.iter().map(|&point| square(point)).sum();
            for component in 0..components {
                let value = |point: usize| self.values[point * components + component];
                let mean = value(tied[0])
                    + tied
                        .iter()
                        .map(|&point| square(point) * (value(point) - value(tied[0])))
                        .sum::<f64>()
                        / total;
                self.floor += tied
                    .iter()
                    .map(|&point| (self.weights[point] * (value(point) - mean)).powi(2))
                    .sum::<f64>();
                values.push(mean);
            }
            firsts.push(tied[0]);
            weights.push(greatest * total.sqrt());
        }
        for coordinates in &mut self.coordinates {
            *coordinates = Cow::Owned(memory::collected(
                firsts.iter().map(|&point| coordinates[point]),
            )?);
        }
        (self.values, self.weights) = (values.into(), weights.into());
        Ok(())
    }

    /// The different coordinates along an axis, in ascending order.
    pub fn distinct(&self, axis: usize) -> Result<Vec<f64>> {
        let mut coordinates = memory::copied(&self.coordinates[axis])?;
        coordinates.sort_unstable_by(f64::total_cmp);
        coordinates.dedup();
        Ok(coordinates)
    }
}
