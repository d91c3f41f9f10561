//! A spline taken apart, so that its axes can be changed one at a time.

use crate::linalg::Matrix;
use crate::memory::{self, area};
use crate::simd::scan;
use crate::spline::{Axis, Knots, Layout, Order, Outside, Spline};
use crate::{Error, Result};

/// Values in C order.
pub struct Array {
    pub shape: Vec<usize>,
    pub values: Vec<f64>,
}

impl Array {
    /// A spline's coefficients, with the components as a further axis before the first.
    pub fn of(spline: &Spline) -> Result<Self> {
        let mut values = memory::filled(spline.coefficient_count(), 0.0)?;
        spline.copy_coefficients(Layout::separate(Order::C), &mut values)?;
        Ok(Self {
            shape: [spline.components()]
                .into_iter()
                .chain(spline.axes().iter().map(Axis::coefficient_count))
                .collect(),
            values,
        })
    }

    /// Applies a matrix to each line along one of the spline's axes.
    pub fn apply(&mut self, axis: usize, matrix: &Matrix) -> Result<()> {
        let (count, inner) = (matrix.rows.row_count(), self.inner(axis));
        let mut mapped = memory::filled(area(self.values.len() / matrix.columns, count)?, 0.0)?;
        for (slab, target) in self
            .values
            .chunks_exact(matrix.columns * inner)
            .zip(mapped.chunks_exact_mut(count * inner))
        {
            for (row, target) in target.chunks_exact_mut(inner).enumerate() {
                for &(column, factor) in matrix.rows.row(row) {
                    target
                        .iter_mut()
                        .zip(&slab[column * inner..])
                        .for_each(|(sum, value)| *sum += factor * value);
                }
            }
        }
        (self.shape[axis + 1], self.values) = (count, mapped);
        Ok(())
    }

    /// The distance between neighbours along one of the spline's axes.
    pub fn inner(&self, axis: usize) -> usize {
        self.shape[axis + 2..].iter().product()
    }

    /// Combines with an array of the same shape, where a single component serves for all.
    pub fn combine(self, other: Self, operation: impl Fn(f64, f64) -> f64) -> Result<Self> {
        let pairs = self.values.iter().cycle().zip(other.values.iter().cycle());
        let mut values = memory::with_capacity(self.values.len().max(other.values.len()))?;
        values.extend(
            pairs
                .take(self.values.len().max(other.values.len()))
                .map(|(&a, &b)| operation(a, b)),
        );
        Ok(Self {
            shape: self.shape.max(other.shape),
            values,
        })
    }
}

pub struct AxisParts {
    pub knots: Vec<f64>,
    pub degree: usize,
    pub outside: Outside,
    pub is_periodic: bool,
}

impl AxisParts {
    pub fn view(&self) -> Knots<'_> {
        Knots::checked_before(&self.knots, self.degree)
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            knots: memory::copied(&self.knots)?,
            ..*self
        })
    }
}

pub struct Parts {
    pub axes: Vec<AxisParts>,
    pub coefficients: Array,
}

impl Parts {
    pub fn of(spline: &Spline) -> Result<Self> {
        let parts = |axis: &Axis| {
            Ok(AxisParts {
                knots: memory::copied(axis.knots().values())?,
                degree: axis.order() - 1,
                outside: axis.outside(),
                is_periodic: axis.is_periodic(),
            })
        };
        Ok(Self {
            axes: spline.axes().iter().map(parts).collect::<Result<_>>()?,
            coefficients: Array::of(spline)?,
        })
    }

    /// Gives an axis new knots, and the coefficients that `matrix` makes of the old.
    pub fn change(
        &mut self,
        axis: usize,
        knots: Vec<f64>,
        degree: usize,
        matrix: &Matrix,
    ) -> Result<()> {
        let old = &self.axes[axis];
        let is_same_domain = Knots::checked_before(&knots, degree).domain() == old.view().domain();
        let outside = if is_same_domain {
            old.outside
        } else {
            Outside::Error
        };
        self.axes[axis] = AxisParts {
            knots,
            degree,
            outside,
            is_periodic: false,
        };
        self.coefficients.apply(axis, matrix)
    }

    pub fn into_spline(self) -> Result<Spline> {
        if scan::position(&self.coefficients.values, |value| !value.is_finite()).is_some() {
            return Err(Error::NotFinite(
                "the result's coefficients overflow".into(),
            ));
        }
        let modes: Vec<Outside> = self.axes.iter().map(|axis| axis.outside).collect();
        let build = |axis: AxisParts| {
            if axis.is_periodic {
                Axis::periodic(axis.knots, axis.degree)
            } else {
                Axis::new(axis.knots, axis.degree)
            }
        };
        let axes = self.axes.into_iter().map(build).collect::<Result<_>>()?;
        let mut spline = Spline::from_stored(
            axes,
            self.coefficients.shape[0],
            self.coefficients.values,
            Order::C,
        )?;
        modes
            .into_iter()
            .enumerate()
            .try_for_each(|(axis, mode)| spline.set_outside(axis, mode))?;
        Ok(spline)
    }
}
