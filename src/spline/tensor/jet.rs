//! The value, gradient and Hessian in one pass over the coefficients.
//!
//! A *jet* over the `n` fastest axes holds the value and then, for each of those axes from the
//! fastest on, the first derivative along it and its second derivatives with the axes so far.

use super::Spline;
use super::points::COMMON_ORDER;
use crate::Result;
use crate::error::invalid;
use crate::spline::{MAX_AXES, MAX_DEGREE};

const JET: usize = 1 + MAX_AXES * (MAX_AXES + 3) / 2;

/// Where [`Spline::evaluate_derivatives`] puts its results.
#[non_exhaustive]
pub struct Derivatives<'a> {
    /// `values[point][component]`.
    pub values: &'a mut [f64],
    /// `gradients[point][component][axis]`.
    pub gradients: &'a mut [f64],
    /// `hessians[point][component][axis][axis]`, if they are wanted.
    pub hessians: Option<&'a mut [f64]>,
}

impl<'a> Derivatives<'a> {
    /// Room for the values and the gradients. That for the Hessians can be set afterwards.
    pub fn new(values: &'a mut [f64], gradients: &'a mut [f64]) -> Self {
        Self {
            values,
            gradients,
            hessians: None,
        }
    }
}

/// The place in a jet of the first derivative along the axis that is `depth` from the fastest.
const fn slope(depth: usize) -> usize {
    1 + depth * (depth + 3) / 2
}

/// The weights of one axis for the value and the first and second derivative.
#[derive(Clone, Copy, Default)]
struct Stencil<'a> {
    weights: [&'a [f64]; 3],
    stride: usize,
}

impl Spline {
    /// Evaluates the value and all first and second derivatives at each of `points`.
    pub fn evaluate_derivatives(&self, points: &[f64], results: Derivatives) -> Result<()> {
        self.check_points(points, results.values.len())?;
        let slopes = results.values.len() * self.dimension();
        if results.gradients.len() != slopes
            || results
                .hessians
                .as_ref()
                .is_some_and(|all| all.len() != slopes * self.dimension())
        {
            invalid!(
                "the gradients or Hessians do not fit {} values",
                results.values.len()
            );
        }
        if self.has_common_orders() {
            self.jets::<COMMON_ORDER>(points, results);
        } else {
            self.jets::<{ MAX_DEGREE + 1 }>(points, results);
        }
        Ok(())
    }

    #[inline(never)]
    fn jets<const MOST: usize>(&self, points: &[f64], mut results: Derivatives) {
        let dimension = self.dimension();
        let depth = |axis: usize| dimension - 1 - self.order.axis_at(axis, dimension);
        let mut weights = [[[0.0; MOST]; 3]; MAX_AXES];
        for (index, point) in points.chunks_exact(dimension).enumerate() {
            let (mut stencils, mut offset) = ([Stencil::default(); MAX_AXES], 0);
            for ((index, axis), [value, first, second]) in
                self.axes.iter().enumerate().zip(&mut weights)
            {
                offset +=
                    self.strides[index] * axis.jet_weights(point[index], [value, first, second]);
                let weights = [
                    &value[..axis.order()],
                    &first[..axis.order()],
                    &second[..axis.order()],
                ];
                stencils[depth(index)] = Stencil {
                    weights,
                    stride: self.strides[index],
                };
            }
            for component in 0..self.components {
                let (jet, at) = (
                    jet(&stencils[..dimension], &self.component(component)[offset..]),
                    index * self.components + component,
                );
                results.values[at] = jet[0];
                for a in 0..dimension {
                    results.gradients[at * dimension + a] = jet[slope(depth(a))];
                    let Some(hessians) = &mut results.hessians else {
                        continue;
                    };
                    for (b, entry) in hessians[(at * dimension + a) * dimension..][..dimension]
                        .iter_mut()
                        .enumerate()
                    {
                        *entry = jet[slope(depth(a).max(depth(b))) + 1 + depth(a).min(depth(b))];
                    }
                }
            }
        }
    }
}

/// The stencils run from the fastest axis to the slowest.
fn jet(stencils: &[Stencil], coefficients: &[f64]) -> [f64; JET] {
    let one = |offset| lift::<0, 1, 3>(&stencils[0], offset, |at| [coefficients[at]]);
    let two = |offset| lift::<1, 3, 6>(&stencils[1], offset, one);
    let three = |offset| lift::<2, 6, 10>(&stencils[2], offset, two);
    let four = |offset| lift::<3, 10, 15>(&stencils[3], offset, three);
    let five = |offset| lift::<4, 15, 21>(&stencils[4], offset, four);
    let mut jet = [0.0; JET];
    match stencils.len() {
        1 => jet[..3].copy_from_slice(&one(0)),
        2 => jet[..6].copy_from_slice(&two(0)),
        3 => jet[..10].copy_from_slice(&three(0)),
        4 => jet[..15].copy_from_slice(&four(0)),
        5 => jet[..21].copy_from_slice(&five(0)),
        _ => jet = lift::<5, 21, JET>(&stencils[5], 0, five),
    }
    jet
}

/// Combines the jets over `DEPTH` axes along one more.
#[inline(always)]
fn lift<const DEPTH: usize, const INNER: usize, const OUTER: usize>(
    stencil: &Stencil,
    offset: usize,
    inner: impl Fn(usize) -> [f64; INNER],
) -> [f64; OUTER] {
    let [values, slopes, curvatures] = stencil.weights;
    let mut jet = [0.0; OUTER];
    for (i, ((value, first), second)) in values.iter().zip(slopes).zip(curvatures).enumerate() {
        let inner = inner(offset + i * stencil.stride);
        (0..INNER).for_each(|j| jet[j] += value * inner[j]);
        jet[INNER] += first * inner[0];
        (0..DEPTH).for_each(|depth| jet[INNER + 1 + depth] += first * inner[slope(depth)]);
        jet[OUTER - 1] += second * inner[0];
    }
    jet
}
