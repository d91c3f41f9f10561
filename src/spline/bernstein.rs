//! One polynomial piece in the Bernstein basis of its span.
//!
//! That basis is not negative and B-splines are convex combinations of it, so working in it is as
//! accurate as the B-spline recurrence, but needs no division for each point.

use super::{ANY_ORDER, Knots, known_order, with_order};
use crate::Real;
use crate::simd::{Lanes, Number, Simd, dispatch};

impl<R: Real> Knots<'_, R> {
    /// Turns the B-spline coefficients of a span into Bernstein coefficients, by inserting its two
    /// ends. `blend(a, p, b, q)` is `a·p + b·q`.
    #[inline(always)]
    fn extract<T: Copy>(&self, span: usize, piece: &mut [T], blend: impl Fn(f64, T, f64, T) -> T) {
        let degree = piece.len() - 1;
        let knots = self.around(span, piece.len());
        let at = |x: usize, left: usize, right: usize, p: T, q: T| {
            let (x, left, right) = (knots[x].widen(), knots[left].widen(), knots[right].widen());
            let scale = (right - left).recip();
            blend((right - x) * scale, p, (x - left) * scale, q)
        };
        for level in 1..degree {
            for i in 0..degree - level {
                piece[i] = at(
                    degree - 1,
                    i + level - 1,
                    i + degree,
                    piece[i],
                    piece[i + 1],
                );
            }
        }
        for level in 1..degree {
            for i in (level + 1..degree + 1).rev() {
                piece[i] = at(
                    degree,
                    degree - 1,
                    degree + i - level,
                    piece[i - 1],
                    piece[i],
                );
            }
        }
    }

    /// The Bernstein coefficients of the piece on `span`, from all the spline's `coefficients`.
    #[inline(always)]
    pub(crate) fn piece<const N: usize>(
        &self,
        span: usize,
        coefficients: &[impl Real],
    ) -> [f64; N] {
        let order = known_order::<N>(self.order());
        let mut piece = [0.0; N];
        for (slot, value) in piece
            .iter_mut()
            .zip(&coefficients[span + 1 - order..][..order])
        {
            *slot = value.widen();
        }
        self.extract(span, &mut piece[..order], |a, p, b, q| a * p + b * q);
        piece
    }

    /// The matrix that takes a span's B-spline coefficients to its Bernstein coefficients. `N` must
    /// be the order itself.
    #[inline(always)]
    pub(crate) fn extraction<const N: usize>(&self, span: usize) -> [[f64; N]; N] {
        let mut rows = [[0.0; N]; N];
        for (i, row) in rows.iter_mut().enumerate() {
            row[i] = 1.0;
        }
        self.extract(span, &mut rows, |a, p, b, q| {
            std::array::from_fn(|j| a * p[j] + b * q[j])
        });
        rows
    }

    /// Writes the [`extraction`](Self::extraction) matrix of any order, row by row.
    pub(crate) fn write_extraction(&self, span: usize, matrix: &mut [f64]) {
        let order = self.order();
        with_order!(order, N => matrix.copy_from_slice(self.extraction::<N>(span).as_flattened()), else {
            for column in 0..order {
                let mut piece = [0.0; ANY_ORDER];
                piece[column] = 1.0;
                self.extract(span, &mut piece[..order], |a, p, b, q| a * p + b * q);
                (0..order).for_each(|row| matrix[row * order + column] = piece[row]);
            }
        });
    }
}

/// Row `order - 1` of Pascal's triangle.
#[inline(always)]
pub fn binomials<const N: usize>(order: usize) -> [f64; N] {
    let order = known_order::<N>(order);
    let mut row = [1.0; N];
    for i in 1..order {
        row[i] = row[i - 1] * (order - i) as f64 / i as f64;
    }
    row
}

/// The sum of `scaled[i] · uⁱ · vᵏ⁻ⁱ`: a piece whose coefficients were multiplied by [`binomials`],
/// at the point a fraction `u` from its start and `v` from its end.
#[inline(always)]
pub fn evaluate<T: Number>(scaled: &[T], u: T, v: T) -> T {
    let (mut sum, mut power) = (scaled[0], u);
    for &coefficient in &scaled[1..] {
        sum = sum.times_plus(v, coefficient * power);
        power = power * u;
    }
    sum
}

/// The Bernstein polynomials of an order times `weight`, at `u` and `v` as in [`evaluate`].
#[inline(always)]
pub fn weighted_basis<T: Number, const N: usize>(order: usize, weight: T, u: T, v: T) -> [T; N] {
    let order = known_order::<N>(order);
    let binomials = binomials::<N>(order);
    let mut values = [weight; N];
    for i in 1..order {
        values[i] = values[i - 1] * u;
    }
    let mut power = v;
    for i in (0..order - 1).rev() {
        values[i] = values[i] * (power * v.constant(binomials[i]));
        power = power * v;
    }
    values
}

/// A derivative, of order below `N`, of the `N` Bernstein polynomials of an interval whose length
/// is `1 / scale`.
#[inline(always)]
pub fn derivative_basis<const N: usize>(u: f64, v: f64, scale: f64, derivative: usize) -> [f64; N] {
    if derivative == 0 {
        return weighted_basis(N, 1.0, u, v);
    }
    let mut values = [0.0; N];
    values[0] = 1.0;
    for level in 1..N {
        let slope = level as f64 * scale;
        let (down, up) = if level + derivative < N {
            (v, u)
        } else {
            (-slope, slope)
        };
        for i in (1..=level).rev() {
            values[i] = down * values[i] + up * values[i - 1];
        }
        values[0] *= down;
    }
    values
}

/// Replaces the points in the first of some `columns` by the Bernstein polynomials of an interval
/// at them, one in each column.
pub fn fill_columns(interval: (f64, f64), columns: &mut [f64], height: usize) {
    with_order!(columns.len() / height, N => dispatch!(|simd| columns_of_order::<_, N>(simd, interval, columns, height)),
        else columns_of_order::<_, ANY_ORDER>(pulp::Scalar, interval, columns, height));
}

#[inline(always)]
fn columns_of_order<S: Simd, const N: usize>(
    simd: S,
    (left, right): (f64, f64),
    columns: &mut [f64],
    height: usize,
) {
    let (order, scale) = (
        known_order::<N>(columns.len() / height),
        Lanes::splat(simd, (right - left).recip()),
    );
    for at in (0..height).step_by(Lanes::<S>::LEN) {
        let x = Lanes::load_real(simd, &columns[at..height]);
        let (u, v) = (
            (x - x.constant(left)) * scale,
            (x.constant(right) - x) * scale,
        );
        let values = weighted_basis::<_, N>(order, x.constant(1.0), u, v);
        for (column, value) in values[..order].iter().enumerate() {
            value.store_real(&mut columns[column * height + at..(column + 1) * height]);
        }
    }
}

/// The blossom of a piece, at one fraction of the span for each degree. `piece` is used up. Taken
/// at the inner knots of a B-spline, it is the polynomial's coefficient of that B-spline.
#[inline(always)]
pub fn blossom(piece: &mut [f64], fractions: impl Iterator<Item = f64>) -> f64 {
    for (level, u) in (1..piece.len()).rev().zip(fractions) {
        for i in 0..level {
            piece[i] = (1.0 - u) * piece[i] + u * piece[i + 1];
        }
    }
    piece[0]
}
