//! The B-splines that do not vanish on a span.

use super::{Knots, known_order};
use crate::Real;
use crate::simd::{Lanes, MAX_LANES, Number, Simd, dispatch};

/// Sets `values` to those at `x` of the B-splines of a span, by the recurrence of Cox and de Boor.
/// Their order is `values.len()`, and `knot(i)` is entry `i` of [`Knots::around`].
#[inline(always)]
pub fn fill_values<T: Number>(values: &mut [T], knot: impl Fn(usize) -> T, x: T) {
    fill_derivatives(values, knot, x, 0);
}

/// As [`fill_values`], for a derivative whose order does not exceed the degree.
#[inline(always)]
pub fn fill_derivatives<T: Number>(
    values: &mut [T],
    knot: impl Fn(usize) -> T,
    x: T,
    derivative: usize,
) {
    let degree = values.len() - 1;
    let one = x.constant(1.0);
    values[0] = one;
    for level in 1..degree + 1 {
        let mut rising = one;
        for (i, value) in values[..level].iter_mut().enumerate() {
            let (left, right) = (knot(degree + i - level), knot(degree + i));
            // The reciprocals depend on neither `x` nor each other, so they run side by side.
            let share = *value * (one / (right - left));
            let (down, up) = match level + derivative > degree {
                false => (right - x, x - left),
                true => (x.constant(-(level as f64)), x.constant(level as f64)),
            };
            *value = if i == 0 {
                share * down
            } else {
                share.times_plus(down, rising)
            };
            rising = share * up;
        }
        values[level] = rising;
    }
}

impl<R: Real> Knots<'_, R> {
    /// The values at `x` of the B-splines `span - degree..=span`. `N` is the order, or
    /// [`ANY_ORDER`](super::ANY_ORDER).
    #[inline(always)]
    pub(crate) fn basis<const N: usize>(&self, span: usize, x: f64) -> [f64; N] {
        self.basis_of_order(known_order::<N>(self.order()), span, x)
    }

    #[inline(always)]
    pub(super) fn basis_of_order<const N: usize>(
        &self,
        order: usize,
        span: usize,
        x: f64,
    ) -> [f64; N] {
        let order = known_order::<N>(order);
        let knots = self.around(span, order);
        let mut values = [0.0; N];
        fill_values(
            &mut values[..order],
            #[inline(always)]
            |i| knots[i].widen(),
            x,
        );
        values
    }

    /// Sets `weights`, one for each B-spline of `span`, to a derivative of it at `x`.
    #[inline(always)]
    pub(crate) fn derivative_weights(
        &self,
        span: usize,
        x: f64,
        derivative: usize,
        weights: &mut [f64],
    ) {
        let knots = self.around(span, weights.len());
        fill_derivatives(
            weights,
            #[inline(always)]
            |i| knots[i].widen(),
            x,
            derivative,
        );
    }

    /// As [`derivative_weights`](Self::derivative_weights), each lane with its own span. `N` is the
    /// order.
    #[inline(always)]
    pub(crate) fn lane_weights<S: Simd, const N: usize>(
        &self,
        spans: &[usize],
        x: Lanes<S>,
        derivative: usize,
    ) -> [Lanes<S>; N] {
        let mut windows = [self.values(); MAX_LANES];
        for (window, &span) in windows.iter_mut().zip(spans) {
            *window = self.around(span, N);
        }
        let (mut knots, mut weights) = ([[x; 2]; N], [x; N]);
        let knots = &mut knots.as_flattened_mut()[..2 * (N - 1)];
        for (i, knot) in knots.iter_mut().enumerate() {
            *knot = x.gather(&windows, i);
        }
        fill_derivatives(
            &mut weights,
            #[inline(always)]
            |i| knots[i],
            x,
            derivative,
        );
        weights
    }

    /// For each of the `degree + 2` B-splines whose highest derivative jumps at the simple knot
    /// `span`, that jump times `weight / degree!`, with lengths in units of the mean span. The common
    /// sign is left open.
    #[inline(always)]
    pub(crate) fn jumps(&self, span: usize, weight: f64, jumps: &mut [f64]) {
        let order = jumps.len() - 1;
        let (start, end) = self.domain();
        let scale = self.spans().len() as f64 / (end - start);
        let knots = &self.values()[span - order..][..2 * order + 1];
        let distance = |i: usize, j: usize| (knots[i].widen() - knots[j].widen()) * scale;
        for (first, jump) in jumps.iter_mut().enumerate() {
            let mut product = 1.0;
            for i in first..first + order {
                product *= distance(order, i + usize::from(i >= order));
            }
            *jump = weight * distance(first + order, first) / product;
        }
    }
}

/// The sum of the products of `basis` with the first `coefficients`.
#[inline(always)]
pub fn combine<R: Real>(basis: &[f64], coefficients: &[R]) -> f64 {
    let coefficients = &coefficients[..basis.len()];
    let mut sum = basis[0] * coefficients[0].widen();
    for i in 1..basis.len() {
        sum += basis[i] * coefficients[i].widen();
    }
    sum
}

/// As [`combine`], for the weights of a derivative. They add up to zero, so taking the first
/// coefficient off the others changes nothing but the rounding errors, which it keeps small.
#[inline(always)]
pub fn combine_differences<R: Real>(weights: &[f64], coefficients: &[R]) -> f64 {
    let coefficients = &coefficients[..weights.len()];
    let mut sum = 0.0;
    for i in 1..weights.len() {
        sum += weights[i] * (coefficients[i].widen() - coefficients[0].widen());
    }
    sum
}

/// [`combine`], or [`combine_differences`], for each column of some `rows` that are padded to whole
/// vectors.
#[inline]
pub fn blend_rows<R: Real>(weights: &[f64], by_differences: bool, rows: &[f64], line: &mut [R]) {
    match by_differences {
        false => dispatch!(|simd| blend_any::<_, R, false>(simd, weights, rows, line)),
        true => dispatch!(|simd| blend_any::<_, R, true>(simd, weights, rows, line)),
    }
}

#[inline(always)]
fn blend_any<S: Simd, R: Real, const DIFFERENCES: bool>(
    simd: S,
    weights: &[f64],
    rows: &[f64],
    line: &mut [R],
) {
    match *weights {
        // The copy lets the common case keep its weights in registers.
        [a, b, c, d] => blend::<S, R, DIFFERENCES>(simd, &[a, b, c, d], rows, line),
        _ => blend::<S, R, DIFFERENCES>(simd, weights, rows, line),
    }
}

#[inline(always)]
fn blend<S: Simd, R: Real, const DIFFERENCES: bool>(
    simd: S,
    weights: &[f64],
    rows: &[f64],
    line: &mut [R],
) {
    let width = rows.len() / weights.len();
    for (step, target) in line.chunks_mut(Lanes::<S>::LEN).enumerate() {
        let at = step * Lanes::<S>::LEN;
        let first = Lanes::load(simd, &rows[at..]);
        let mut sum = if DIFFERENCES {
            first.constant(0.0)
        } else {
            first * first.constant(weights[0])
        };
        for (i, &weight) in weights.iter().enumerate().skip(1) {
            let row = Lanes::load(simd, &rows[i * width + at..]);
            sum = first
                .constant(weight)
                .times_plus(if DIFFERENCES { row - first } else { row }, sum);
        }
        sum.store_real(target);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const UNIFORM: [f64; 10] = [0.0, 2.0, 4.0, 6.0, 8.0, 10.0, 12.0, 14.0, 16.0, 18.0];

    #[test]
    fn the_uniform_cubic_has_its_textbook_values() {
        let knots = Knots::new(&UNIFORM, 3).unwrap();
        for (value, expected) in knots
            .basis::<4>(4, 9.0)
            .into_iter()
            .zip([1.0, 23.0, 23.0, 1.0])
        {
            assert!((value - expected / 48.0).abs() < 2e-16);
        }
    }

    #[test]
    fn uniform_jumps_are_a_fourth_difference() {
        let mut jumps = [0.0; 5];
        Knots::new(&UNIFORM, 3).unwrap().jumps(4, 1.0, &mut jumps);
        assert_eq!(jumps, [1.0, -4.0, 6.0, -4.0, 1.0].map(|d| d / 6.0));
    }
}
