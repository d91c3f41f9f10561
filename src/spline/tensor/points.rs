//! A spline at scattered points.
//!
//! For a block of points, each axis first finds every point's weights. Whole lines of coefficients
//! along the fastest axis are then blended, and that axis is summed last.

use super::{Axis, Spline, line};
use crate::Result;
use crate::error::invalid;
use crate::simd::{Simd, add_multiple, dispatch};
use crate::spline::basis::combine;
use crate::spline::{ANY_ORDER, MAX_AXES, MAX_DEGREE, known_order, with_order};

/// Points in a block.
const BLOCK: usize = 64;
/// Room for the weights of a block at common degrees, and for one point's at any.
const WEIGHTS: usize = 2 * MAX_AXES * (MAX_DEGREE + 1);
/// Room for the weights of one point at common degrees.
const FEW_WEIGHTS: usize = 6 * MAX_AXES;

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
        let coordinates = |axis: usize| points.get(axis..).unwrap_or_default();
        self.axes
            .iter()
            .enumerate()
            .try_for_each(|(index, axis)| axis.check(index, coordinates(index), dimension))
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
            _ => self.evaluate_blocks(&derivatives, points, values),
        }
        Ok(())
    }

    /// As [`evaluate`](Self::evaluate) for one point, by a short path that raises no floating-point
    /// exception. It does nothing, and returns false, unless the point is inside the domain and the
    /// lengths are right.
    #[inline]
    pub fn try_point(&self, derivatives: &[usize], point: &[f64], values: &mut [f64]) -> bool {
        let is_inside = |(axis, x): (&Axis, &f64)| {
            !x.is_nan() && axis.contains(*x) && axis.order() * MAX_AXES <= FEW_WEIGHTS
        };
        let are_lengths_right = point.len() == self.dimension()
            && values.len() == self.components
            && [0, point.len()].contains(&derivatives.len());
        if !(are_lengths_right && self.axes.iter().zip(point).all(is_inside)) {
            return false;
        }
        let derivative = |axis: usize| derivatives.get(axis).copied().unwrap_or(0);
        if self.dimension() == 1 && !self.pieces.is_empty() {
            line::point(self, derivative(0), point[0], values);
            return true;
        }
        let mut weights = [0.0; FEW_WEIGHTS];
        let (mut stencils, mut offset) = ([Stencil::default(); MAX_AXES], 0);
        for ((axis, stencil), weights) in self
            .order
            .axes(point.len())
            .zip(&mut stencils)
            .zip(weights.chunks_exact_mut(FEW_WEIGHTS / MAX_AXES))
        {
            let stride = self.strides[axis];
            offset += stride * self.axes[axis].weights_at(point[axis], derivative(axis), weights);
            *stencil = Stencil {
                weights: &weights[..self.axes[axis].order()],
                stride,
            };
        }
        for (component, value) in values.iter_mut().enumerate() {
            *value = contract(
                &stencils[..point.len()],
                &self.component(component)[offset..],
            );
        }
        true
    }

    pub(super) fn evaluate_blocks(
        &self,
        derivatives: &[usize; MAX_AXES],
        points: &[f64],
        values: &mut [f64],
    ) {
        let dimension = self.dimension();
        let block = BLOCK.min(WEIGHTS / self.axes.iter().map(Axis::order).sum::<usize>());
        let mut weights = [0.0; WEIGHTS];
        for (points, values) in points
            .chunks(block * dimension)
            .zip(values.chunks_mut(block * self.components))
        {
            let count = points.len() / dimension;
            let (mut offsets, mut stencils, mut rest) =
                ([0; BLOCK], [Stencil::default(); MAX_AXES], &mut weights[..]);
            for (axis, stencil) in self.order.axes(dimension).zip(&mut stencils) {
                let (own, stride);
                ((own, rest), stride) = (
                    rest.split_at_mut(count * self.axes[axis].order()),
                    self.strides[axis],
                );
                let job = AxisJob {
                    axis: &self.axes[axis],
                    derivative: derivatives[axis],
                    coordinates: &points[axis..],
                    dimension,
                    stride,
                };
                job.run(own, &mut offsets);
                *stencil = Stencil {
                    weights: own,
                    stride,
                };
            }
            for component in 0..self.components {
                let block = Block {
                    stencils: &stencils[..dimension],
                    offsets: &offsets[..count],
                    coefficients: self.component(component),
                };
                block.run(&mut values[component..], self.components);
            }
        }
    }
}

struct AxisJob<'a> {
    axis: &'a Axis,
    derivative: usize,
    coordinates: &'a [f64],
    dimension: usize,
    stride: usize,
}

impl AxisJob<'_> {
    fn run(&self, weights: &mut [f64], offsets: &mut [usize]) {
        with_order!(self.axis.order(), N => dispatch!(|simd| match self.derivative {
            0 => self.of_order::<_, N>(simd, 0, weights, offsets),
            derivative => self.of_order::<_, N>(simd, derivative, weights, offsets),
        }), else self.of_order::<_, ANY_ORDER>(pulp::Scalar128b, self.derivative, weights, offsets));
    }

    #[inline(always)]
    fn of_order<S: Simd, const N: usize>(
        &self,
        _: S,
        derivative: usize,
        weights: &mut [f64],
        offsets: &mut [usize],
    ) {
        let order = known_order::<N>(self.axis.order());
        for (point, (weights, offset)) in weights.chunks_exact_mut(order).zip(offsets).enumerate() {
            *offset += self.stride
                * self.axis.weights::<S, N>(
                    self.coordinates[point * self.dimension],
                    derivative,
                    weights,
                );
        }
    }
}

/// Here each stencil has the weights of all the block's points, one point after another.
struct Block<'a> {
    stencils: &'a [Stencil<'a>],
    offsets: &'a [usize],
    coefficients: &'a [f64],
}

impl Block<'_> {
    fn run(&self, values: &mut [f64], spacing: usize) {
        let count = self.offsets.len();
        let order = self.stencils[0].weights.len() / count;
        if self
            .stencils
            .iter()
            .all(|stencil| stencil.weights.len() == order * count)
        {
            match (self.stencils.len(), order) {
                (2, 2) => {
                    return dispatch!(|simd| self.of_one_order::<_, 2, 2>(simd, values, spacing));
                }
                (3, 2) => {
                    return dispatch!(|simd| self.of_one_order::<_, 3, 2>(simd, values, spacing));
                }
                (2, 4) => {
                    return dispatch!(|simd| self.of_one_order::<_, 2, 4>(simd, values, spacing));
                }
                (3, 4) => {
                    return dispatch!(|simd| self.of_one_order::<_, 3, 4>(simd, values, spacing));
                }
                _ => {}
            }
        }
        let mut own = [Stencil::default(); MAX_AXES];
        let orders: [usize; MAX_AXES] = std::array::from_fn(|axis| {
            self.stencils
                .get(axis)
                .map_or(0, |all| all.weights.len() / count)
        });
        for (point, &offset) in self.offsets.iter().enumerate() {
            for ((own, all), order) in own.iter_mut().zip(self.stencils).zip(orders) {
                *own = Stencil {
                    weights: &all.weights[point * order..][..order],
                    ..*all
                };
            }
            values[point * spacing] =
                contract(&own[..self.stencils.len()], &self.coefficients[offset..]);
        }
    }

    #[inline(always)]
    fn of_one_order<S: Simd, const D: usize, const N: usize>(
        &self,
        _: S,
        values: &mut [f64],
        spacing: usize,
    ) {
        let count = self.offsets.len();
        let weights = |axis: usize| &self.stencils[axis].weights.as_chunks::<N>().0[..count];
        let (outer, middle, inner) = (weights(0), weights(D - 2), weights(D - 1));
        let (outer_stride, stride) = (self.stencils[0].stride, self.stencils[D - 2].stride);
        for (point, &offset) in self.offsets.iter().enumerate() {
            let mut line = [0.0; N];
            if D == 2 {
                line = blend_lines::<S, N>(&middle[point], stride, &self.coefficients[offset..]);
            } else {
                for (i, &weight) in outer[point].iter().enumerate() {
                    let plane = blend_lines::<S, N>(
                        &middle[point],
                        stride,
                        &self.coefficients[offset + i * outer_stride..],
                    );
                    line = add_multiple::<S, N>(line, weight, &plane);
                }
            }
            values[point * spacing] = sum_of_products(&inner[point], &line);
        }
    }
}

/// Adds the halves first, as a vector does.
#[inline(always)]
fn sum_of_products<const N: usize>(a: &[f64; N], b: &[f64; N]) -> f64 {
    match std::array::from_fn::<f64, N, _>(|i| a[i] * b[i])[..] {
        [p, q, r, s] => (p + r) + (q + s),
        _ => combine(a, b),
    }
}

#[inline(always)]
fn blend_lines<S: Simd, const N: usize>(
    weights: &[f64],
    stride: usize,
    coefficients: &[f64],
) -> [f64; N] {
    let first = &coefficients[..N];
    let mut line = std::array::from_fn(|i| weights[0] * first[i]);
    for (i, &weight) in weights.iter().enumerate().skip(1) {
        line = add_multiple::<S, N>(line, weight, &coefficients[i * stride..]);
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
    type Portable = pulp::Scalar128b;
    let (Stencil { weights, stride }, rest) = (stencils[0], &stencils[1..]);
    if rest.is_empty() {
        return blend_lines::<Portable, N>(weights, stride, coefficients);
    }
    weights
        .iter()
        .enumerate()
        .fold([0.0; N], |line, (i, &weight)| {
            let slab = match rest {
                [last] => blend_lines::<Portable, N>(
                    last.weights,
                    last.stride,
                    &coefficients[i * stride..],
                ),
                _ => blend_slabs(rest, &coefficients[i * stride..]),
            };
            add_multiple::<Portable, N>(line, weight, &slab)
        })
}
