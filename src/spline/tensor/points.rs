//! A spline at scattered points.

use super::{Axis, Outside, Spline, block, line};
use crate::Result;
use crate::error::invalid;
use crate::simd::{add_multiple, dispatch};
use crate::spline::basis::combine;
use crate::spline::{MAX_AXES, MAX_DEGREE, with_order};

/// The highest order that has kernels of its own.
pub(super) const COMMON_ORDER: usize = 6;
/// Fewer points do not repay setting up a block.
const FEW_POINTS: usize = 6;
/// A multiple of every dimension and of four vectors' length.
const CHECKED_TOGETHER: usize = 480;

/// The weights of one point along one axis, and the distance between that axis's coefficients.
#[derive(Clone, Copy, Default)]
pub(super) struct Stencil<'a> {
    pub weights: &'a [f64],
    pub stride: usize,
}

impl Spline {
    /// Checks that `points` and this many `values` fit each other, and
    /// that no point is outside where that is an error.
    pub(super) fn check_points(&self, points: &[f64], values: usize) -> Result<()> {
        let (dimension, count) = (self.dimension(), points.len() / self.dimension());
        if count * dimension != points.len() || count.checked_mul(self.components) != Some(values) {
            invalid!(
                "{} coordinates and {values} values do not fit {dimension} variables and {} components",
                points.len(),
                self.components
            );
        }
        let rest = &points[self.admitted_prefix(points)..];
        let check = |points: &[f64]| {
            self.axes.iter().enumerate().try_for_each(|(index, axis)| {
                axis.check(index, points.get(index..).unwrap_or_default(), dimension)
            })
        };
        // The second check is for the point's index.
        check(rest).or_else(|_| check(points))
    }

    /// A number of leading coordinates, of whole points, among which none is refused.
    fn admitted_prefix(&self, points: &[f64]) -> usize {
        if self.axes.iter().all(|axis| axis.outside != Outside::Error) {
            return points.len();
        }
        if points.len() < 2 * CHECKED_TOGETHER {
            return 0;
        }
        // Loads that straddle cache lines would halve the speed.
        let dimension = self.dimension();
        let lead = points.as_ptr().addr().wrapping_neg() % 64 / size_of::<f64>();
        let (mut low, mut high) = (
            [f64::NEG_INFINITY; CHECKED_TOGETHER],
            [f64::INFINITY; CHECKED_TOGETHER],
        );
        for (i, axis) in (0..CHECKED_TOGETHER).zip(self.axes.iter().cycle().skip(lead)) {
            if axis.outside == Outside::Error {
                (low[i], high[i]) = axis.domain();
            }
        }
        let chunks = points[lead..].as_chunks::<CHECKED_TOGETHER>().0;
        let is_lead_inside = points[..lead]
            .iter()
            .zip(self.axes.iter().cycle())
            .all(|(&x, axis)| axis.contains(x));
        let is_any_refused = dispatch!(|_| match dimension {
            1 => is_any_outside(
                chunks,
                #[inline(always)]
                |_| (low[0], high[0])
            ),
            _ => is_any_outside(
                chunks,
                #[inline(always)]
                |i| (low[i], high[i])
            ),
        });
        if is_lead_inside && !is_any_refused {
            (lead + chunks.len() * CHECKED_TOGETHER) / dimension * dimension
        } else {
            0
        }
    }

    pub(super) fn has_common_orders(&self) -> bool {
        self.axes.iter().all(|axis| axis.order() <= COMMON_ORDER)
    }

    /// Evaluates a partial derivative at each of `points`. `derivatives` has an order for each axis,
    /// or is empty for the value. A NaN coordinate gives NaN. After an error nothing is written.
    pub fn evaluate(
        &self,
        derivatives: &[usize],
        points: &[f64],
        values: &mut [f64],
    ) -> Result<()> {
        let derivatives = self.derivative_orders(derivatives)?;
        self.check_points(points, values.len())?;
        match self.dimension() {
            1 => line::evaluate(self, derivatives[0], points, values),
            _ => self.evaluate_scattered(&derivatives, points, values),
        }
        Ok(())
    }

    /// As [`evaluate`](Self::evaluate) for one point, by a short path that raises no floating-point
    /// exception. It does nothing, and returns false, unless the point is inside the domain and the
    /// lengths are right.
    #[inline]
    pub(crate) fn try_point(
        &self,
        derivatives: &[usize],
        point: &[f64],
        values: &mut [f64],
    ) -> bool {
        let is_inside = |(axis, x): (&Axis, &f64)| {
            !x.is_nan() && axis.contains(*x) && axis.order() <= COMMON_ORDER
        };
        let are_lengths_right = point.len() == self.dimension()
            && values.len() == self.components
            && [0, point.len()].contains(&derivatives.len());
        if !(are_lengths_right && self.axes.iter().zip(point).all(is_inside)) {
            return false;
        }
        if self.pieces.is_empty() {
            self.at_point::<COMMON_ORDER>(derivatives, point, values);
        } else {
            line::point(
                self,
                derivatives.first().copied().unwrap_or(0),
                point[0],
                values,
            );
        }
        true
    }

    /// No order is above `MOST`.
    #[inline(never)]
    fn at_point<const MOST: usize>(
        &self,
        derivatives: &[usize],
        point: &[f64],
        values: &mut [f64],
    ) {
        let mut weights = [[0.0; MOST]; MAX_AXES];
        let (mut stencils, mut offset) = ([Stencil::default(); MAX_AXES], 0);
        let places = stencils.iter_mut().zip(&mut weights);
        for (index, (stencil, weights)) in self.order.axes(point.len()).zip(places) {
            let (axis, stride) = (&self.axes[index], self.strides[index]);
            let derivative = derivatives.get(index).copied().unwrap_or(0);
            offset += stride * axis.weights_at(point[index], derivative, weights);
            let weights = &weights[..axis.order()];
            *stencil = Stencil { weights, stride };
        }
        for (component, value) in values.iter_mut().enumerate() {
            *value = contract(
                &stencils[..point.len()],
                &self.component(component)[offset..],
            );
        }
    }

    pub(super) fn evaluate_scattered(
        &self,
        derivatives: &[usize; MAX_AXES],
        points: &[f64],
        values: &mut [f64],
    ) {
        let (dimension, is_common) = (self.dimension(), self.has_common_orders());
        if is_common && points.len() >= FEW_POINTS * dimension {
            return match dimension {
                ..=3 => {
                    block::evaluate::<3, { 3 * COMMON_ORDER }>(self, derivatives, points, values)
                }
                _ => block::evaluate::<MAX_AXES, { MAX_AXES * COMMON_ORDER }>(
                    self,
                    derivatives,
                    points,
                    values,
                ),
            };
        }
        let results = values.chunks_exact_mut(self.components);
        for (point, values) in points.chunks_exact(dimension).zip(results) {
            match is_common {
                true => self.at_point::<COMMON_ORDER>(derivatives, point, values),
                false => self.at_point::<{ MAX_DEGREE + 1 }>(derivatives, point, values),
            }
        }
    }
}

#[inline(always)]
fn is_any_outside(
    chunks: &[[f64; CHECKED_TOGETHER]],
    limits: impl Fn(usize) -> (f64, f64),
) -> bool {
    let mut is_outside = false;
    for chunk in chunks {
        for (i, &x) in chunk.iter().enumerate() {
            let (low, high) = limits(i);
            is_outside |= (x < low) | (x > high);
        }
    }
    is_outside
}

type Portable = pulp::Scalar128b;

#[inline(always)]
fn blend_lines<const N: usize>(weights: &[f64], stride: usize, coefficients: &[f64]) -> [f64; N] {
    let first = &coefficients[..N];
    let mut line = std::array::from_fn(|i| weights[0] * first[i]);
    for (i, &weight) in weights.iter().enumerate().skip(1) {
        line = add_multiple::<Portable, N>(line, weight, &coefficients[i * stride..]);
    }
    line
}

/// The weighted sum over the stencils, slowest axis first, of the coefficients from the first on.
pub(super) fn contract(stencils: &[Stencil], coefficients: &[f64]) -> f64 {
    let (inner, outer) = stencils.split_last().expect("there is an axis");
    if outer.is_empty() {
        return combine(inner.weights, coefficients);
    }
    with_order!(inner.weights.len(), N => combine(&inner.weights[..N], &blend_slabs::<N>(outer, coefficients)), else {
        let slab = |(i, weight): (usize, &f64)| weight * contract(&stencils[1..], &coefficients[i * outer[0].stride..]);
        outer[0].weights.iter().enumerate().map(slab).sum()
    })
}

fn blend_slabs<const N: usize>(stencils: &[Stencil], coefficients: &[f64]) -> [f64; N] {
    let (Stencil { weights, stride }, rest) = (stencils[0], &stencils[1..]);
    if rest.is_empty() {
        return blend_lines::<N>(weights, stride, coefficients);
    }
    weights
        .iter()
        .enumerate()
        .fold([0.0; N], |line, (i, &weight)| {
            let slab = match rest {
                [last] => blend_lines::<N>(last.weights, last.stride, &coefficients[i * stride..]),
                _ => blend_slabs(rest, &coefficients[i * stride..]),
            };
            add_multiple::<Portable, N>(line, weight, &slab)
        })
}
