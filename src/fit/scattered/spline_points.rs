//! Scattered data divided among the panels of B-spline knots that can change.

use super::panel::{Panel, Source};
use crate::fit::AxisKnots;
use crate::linalg::householder::{MAX_WEIGHT_RATIO, weight_unit};
use crate::memory::{self, area};
use crate::simd::{dispatch, scan};
use crate::spline::{MAX_AXES, bernstein};
use crate::{Result, threads};

/// Weighted points in any order. A weight multiplies its point's residual.
#[derive(Clone, Copy, Debug)]
pub struct ScatteredData<'a> {
    /// For each axis, the coordinate of every point.
    pub coordinates: &'a [&'a [f64]],
    /// The values, with the components of each point together.
    pub values: &'a [f64],
    /// One weight for each point.
    pub weights: &'a [f64],
}

/// The data in the Bernstein basis of each panel, which does not depend on the other knots.
pub struct SplinePoints<'a> {
    pub data: ScatteredData<'a>,
    /// The weights are divided by this.
    pub weight_unit: f64,
    is_stiff: bool,
    shape: Vec<(usize, usize)>,
    axes: Vec<Intervals>,
}

#[derive(Default)]
struct Intervals {
    breaks: Vec<f64>,
    extractions: Vec<f64>,
}

impl<'a> SplinePoints<'a> {
    pub fn new(data: ScatteredData<'a>) -> Self {
        let (least, greatest) = dispatch!(|_| scan::magnitude_range(data.weights));
        let is_stiff = greatest > MAX_WEIGHT_RATIO * least;
        Self {
            data,
            weight_unit: weight_unit(greatest),
            is_stiff,
            shape: Vec::new(),
            axes: Vec::new(),
        }
    }

    /// The ends of a knot interval.
    pub fn interval(&self, axis: usize, index: usize) -> (f64, f64) {
        (
            self.axes[axis].breaks[index],
            self.axes[axis].breaks[index + 1],
        )
    }

    /// Moves to new knots. Panels whose sides stay where they were keep their rows.
    pub fn set_knots(&mut self, knots: &[AxisKnots], panels: &mut Vec<Panel>) -> Result<()> {
        if self.axes.is_empty() {
            // FITPACK takes a panel's points from last to first, and in a deficient system the
            // order can decide the rank.
            *panels = vec![Panel::new(
                [0; MAX_AXES],
                memory::collected((0..self.data.weights.len()).rev())?,
            )];
            let whole = |knots: &AxisKnots| Intervals {
                breaks: <[f64; 2]>::from(knots.view().domain()).to_vec(),
                ..Intervals::default()
            };
            self.axes = knots.iter().map(whole).collect();
            self.shape = vec![(0, 0); knots.len()];
        }
        for (axis, knots) in knots.iter().enumerate() {
            let view = knots.view();
            if self.axes[axis].breaks != knots.breaks() {
                self.split_panels(axis, knots.breaks(), panels)?;
                self.axes[axis].breaks = memory::collected(knots.breaks().iter().copied())?;
            } else if self.shape[axis].0 != 0 {
                continue;
            }
            self.shape[axis] = (view.order(), view.coefficient_count());
            let size = view.order().pow(2);
            let matrices = memory::zero(
                &mut self.axes[axis].extractions,
                area(view.spans().len(), size)?,
            )?;
            for (span, matrix) in view.spans().zip(matrices.chunks_exact_mut(size)) {
                view.write_extraction(span, matrix);
            }
        }
        Ok(())
    }

    fn split_panels(&self, axis: usize, breaks: &[f64], panels: &mut Vec<Panel>) -> Result<()> {
        let interior = &breaks[1..breaks.len() - 1];
        let mut changed = Vec::new();
        for panel in panels.iter_mut() {
            let (left, right) = self.interval(axis, panel.cell[axis]);
            let (first, last) = (
                interior.partition_point(|&knot| knot <= left),
                interior.partition_point(|&knot| knot < right),
            );
            panel.cell[axis] = first;
            if (breaks[first], breaks[first + 1]) != (left, right) {
                let old = Panel::new(panel.cell, std::mem::take(&mut panel.points));
                memory::push(&mut changed, (old, &interior[first..last], Vec::new()))?;
            }
        }
        panels.retain(|panel| !panel.points.is_empty());

        let (coordinates, points) = (
            self.data.coordinates[axis],
            changed
                .iter()
                .map(|(old, ..)| old.points.len())
                .sum::<usize>(),
        );
        threads::for_each(
            16 * points,
            changed.iter_mut(),
            |labels: &mut Vec<usize>, (old, cuts, parts)| {
                labels.clear();
                labels.try_reserve(old.points.len())?;
                labels.extend(
                    old.points
                        .iter()
                        .map(|&point| cuts.partition_point(|&cut| cut <= coordinates[point])),
                );
                *parts = group(&std::mem::take(&mut old.points), labels, cuts.len() + 1)?;
                Ok(())
            },
        )?;
        for (old, _, parts) in changed {
            for (offset, points) in parts
                .into_iter()
                .enumerate()
                .filter(|(_, points)| !points.is_empty())
            {
                let mut cell = old.cell;
                cell[axis] += offset;
                memory::push(panels, Panel::new(cell, points))?;
            }
        }
        Ok(())
    }
}

/// For each label below `count`, the points that have it, in their order.
pub fn group(points: &[usize], labels: &[usize], count: usize) -> Result<Vec<Vec<usize>>> {
    let mut sizes = memory::filled(count, 0)?;
    labels.iter().for_each(|&label| sizes[label] += 1);
    let mut groups = memory::with_capacity(count)?;
    for size in sizes {
        groups.push(memory::with_capacity(size)?);
    }
    for (&point, &label) in points.iter().zip(labels) {
        groups[label].push(point);
    }
    Ok(groups)
}

impl Source for SplinePoints<'_> {
    fn axes(&self) -> &[(usize, usize)] {
        &self.shape
    }

    fn sides(&self) -> usize {
        self.data.values.len() / self.data.weights.len()
    }

    fn is_stiff(&self) -> bool {
        self.is_stiff
    }

    fn load_data(&self, points: &[usize], weights: &mut [f64], sides: &mut [f64]) {
        let (scale, components) = (self.weight_unit.recip(), self.sides());
        for (weight, &point) in weights.iter_mut().zip(points) {
            *weight = scale * self.data.weights[point];
        }
        for (side, column) in sides.chunks_exact_mut(points.len()).enumerate() {
            for ((slot, weight), &point) in column.iter_mut().zip(&*weights).zip(points) {
                *slot = weight * self.data.values[point * components + side];
            }
        }
    }

    fn load_basis(&self, axis: usize, cell: usize, points: &[usize], columns: &mut [f64]) {
        let (coordinates, interval) = (self.data.coordinates[axis], self.interval(axis, cell));
        for (slot, &point) in columns.iter_mut().zip(points) {
            *slot = coordinates[point];
        }
        bernstein::fill_columns(interval, columns, points.len());
    }

    fn to_local(&self, axis: usize, cell: usize) -> Option<&[f64]> {
        let size = self.shape[axis].0.pow(2);
        Some(&self.axes[axis].extractions[cell * size..][..size])
    }
}
