//! The zeros of a spline of any degree.

use super::{Curve, bernstein, known_order, with_order};
use crate::Real;

/// A value within this many rounding errors of the piece's size counts as zero.
const ROUNDING_ERRORS: f64 = 4.0;
/// Enough for bisection alone to reach full precision.
const MAX_STEPS: usize = 100;

impl<R: Real> Curve<'_, R> {
    /// Calls `found` with each zero of the first component in the domain, in ascending order.
    ///
    /// A zero on a knot, and a point where the spline touches zero to within rounding, are reported
    /// once. Of a stretch on which the spline vanishes, only the ends that adjoin other pieces are.
    /// A jump across zero is not a zero.
    pub fn for_each_root(&self, mut found: impl FnMut(f64)) {
        let mut latest = f64::NEG_INFINITY;
        let mut report = |root: f64| {
            let root = R::rounded(root);
            if root > latest {
                latest = root;
                found(root);
            }
        };
        with_order!(self.knots.order(), N => self.roots_of_order::<N>(&mut report));
    }

    #[inline(always)]
    fn roots_of_order<const N: usize>(&self, report: &mut impl FnMut(f64)) {
        let (knots, coefficients) = (self.knots, self.coefficients(0));
        let order = known_order::<N>(knots.order());
        // Both pieces at a knot must see the same value there, or a zero is lost or doubled.
        let mut shared_value = None;
        for span in knots.spans().filter(|&span| !knots.is_empty_span(span)) {
            let (mut least, mut greatest) = (f64::INFINITY, f64::NEG_INFINITY);
            for value in &coefficients[span + 1 - order..][..order] {
                let value = value.widen();
                least = if value < least { value } else { least };
                greatest = if value > greatest { value } else { greatest };
            }
            let noise = ROUNDING_ERRORS * R::EPSILON * greatest.max(-least);
            let start_value = shared_value.take();
            if least > noise || greatest < -noise || noise == 0.0 {
                continue;
            }

            let mut piece = knots.piece::<N>(span, coefficients);
            let (left, right) = (knots.at(span), knots.at(span + 1));
            let is_continuous = knots.at(span + 1 - order) < left;
            piece[0] = start_value
                .filter(|_| is_continuous)
                .unwrap_or(denoised(piece[0], noise));
            piece[order - 1] = denoised(piece[order - 1], noise);
            shared_value = Some(piece[order - 1]);

            if piece[0] == 0.0 {
                report(left);
            }
            let mut fractions = [0.0; N];
            let count = interior_roots(&piece, order, noise, &mut fractions);
            for u in &fractions[..count] {
                report((left + u * (right - left)).min(right));
            }
            if piece[order - 1] == 0.0 {
                report(right);
            }
        }
    }
}

fn denoised(value: f64, noise: f64) -> f64 {
    if value.abs() <= noise { 0.0 } else { value }
}

/// Puts the zeros strictly inside a piece in `roots`, as fractions of the span, and counts them.
#[inline(always)]
fn interior_roots<const N: usize>(
    piece: &[f64; N],
    order: usize,
    noise: f64,
    roots: &mut [f64; N],
) -> usize {
    let order = known_order::<N>(order);
    let coefficients = &piece[..order];
    // Descartes' rule of signs settles most pieces.
    if coefficients.iter().all(|c| c.abs() > noise) {
        let changes = coefficients
            .windows(2)
            .filter(|pair| (pair[0] < 0.0) != (pair[1] < 0.0));
        match changes.count() {
            0 => return 0,
            1 => {
                let polynomial = Polynomial::new(piece, order);
                roots[0] = polynomial.root_between((0.0, piece[0]), (1.0, piece[order - 1]));
                return 1;
            }
            _ => {}
        }
    }
    roots_from_derivatives(piece, order, noise, roots)
}

/// Each derivative is monotone between the zeros of the next, so work down from the highest.
#[inline(never)]
fn roots_from_derivatives<const N: usize>(
    piece: &[f64; N],
    order: usize,
    noise: f64,
    roots: &mut [f64; N],
) -> usize {
    let mut count = 0;
    for taken in (0..order - 1).rev() {
        let mut differences = *piece;
        for step in 0..taken {
            for i in 0..order - 1 - step {
                differences[i] = 0.5 * (differences[i + 1] - differences[i]);
            }
        }
        let polynomial = Polynomial::new(&differences, order - taken);
        let noise = if taken == 0 { noise } else { 0.0 };
        let (turns, turn_count) = (*roots, std::mem::take(&mut count));
        let inner = turns[..turn_count]
            .iter()
            .map(|&u| (u, denoised(polynomial.value(u), noise)));
        let mut low = (0.0, differences[0]);
        for high in inner.chain([(1.0, differences[order - taken - 1])]) {
            // Turning points that all touch zero are one multiple root.
            let touches = high.1 == 0.0 && low.1 != 0.0 && high.0 < 1.0;
            if touches || (low.1 < 0.0 && high.1 > 0.0) || (low.1 > 0.0 && high.1 < 0.0) {
                roots[count] = if touches {
                    high.0
                } else {
                    polynomial.root_between(low, high)
                };
                count += 1;
            } else if high == (1.0, 0.0) && low.1 == 0.0 && low.0 > 0.0 {
                // That root is the one at the end of the span.
                count = count.saturating_sub(1);
            }
            low = high;
        }
    }
    count
}

/// A piece and its derivative, ready for [`bernstein::evaluate`].
struct Polynomial<const N: usize> {
    scaled: [f64; N],
    scaled_slope: [f64; N],
    order: usize,
}

impl<const N: usize> Polynomial<N> {
    #[inline(always)]
    fn new(piece: &[f64; N], order: usize) -> Self {
        let (mut scaled, mut scaled_slope) = (*piece, [0.0; N]);
        let mut binomial = 1.0;
        for i in 1..order {
            let slope_factor = binomial * (order - i) as f64;
            binomial = slope_factor / i as f64;
            scaled[i] *= binomial;
            scaled_slope[i - 1] = slope_factor * (piece[i] - piece[i - 1]);
        }
        Self {
            scaled,
            scaled_slope,
            order,
        }
    }

    #[inline(always)]
    fn value(&self, u: f64) -> f64 {
        bernstein::evaluate(&self.scaled[..self.order], u, 1.0 - u)
    }

    /// The only zero between two `(point, value)` pairs of opposite sign: Newton's method, with
    /// bisection whenever it leaves the bracket or is slow.
    #[inline(always)]
    fn root_between(&self, (mut low, at_low): (f64, f64), (mut high, at_high): (f64, f64)) -> f64 {
        let mut u = low + (high - low) * (at_low / (at_low - at_high));
        let (mut previous_step, mut was_newton) = (f64::INFINITY, false);
        for _ in 0..MAX_STEPS {
            let value = self.value(u);
            let step =
                value / bernstein::evaluate(&self.scaled_slope[..self.order - 1], u, 1.0 - u);
            if value == 0.0
                || step.abs() <= 2.0 * f64::EPSILON * u
                || high - low <= f64::EPSILON * high
            {
                break;
            }
            (low, high) = if (value < 0.0) == (at_low < 0.0) {
                (u, high)
            } else {
                (low, u)
            };
            let is_progress =
                (low..=high).contains(&(u - step)) && step.abs() < 0.7 * previous_step;
            // Newton's method squares its error, so after this step that is below rounding.
            if is_progress
                && was_newton
                && step.abs().powi(3) <= 0.1 * f64::EPSILON * u * previous_step.powi(2)
            {
                return u - step;
            }
            was_newton = is_progress;
            let next = if is_progress {
                u - step
            } else {
                0.5 * (low + high)
            };
            (previous_step, u) = ((next - u).abs(), next);
        }
        u
    }
}

#[cfg(test)]
mod tests {
    use crate::spline::{Curve, Knots, bernstein};

    /// The roots found for the product of `x - zero`, as a spline with a knot at 1/2.
    fn roots_of_product(zeros: &[f64]) -> Vec<f64> {
        let mut piece = vec![1.0];
        for zero in zeros {
            let degree = piece.len() as f64;
            let at = |i: usize| piece.get(i).copied().unwrap_or(0.0);
            let raised = |i: usize| {
                let share = i as f64 / degree;
                share * (1.0 - zero) * at(i.wrapping_sub(1)) - (1.0 - share) * zero * at(i)
            };
            piece = (0..=piece.len()).map(raised).collect();
        }
        let order = piece.len();
        let knots = [vec![0.0; order], vec![0.5], vec![1.0; order]].concat();
        let blossom =
            |i: usize| bernstein::blossom(&mut piece.clone(), knots[i + 1..].iter().copied());
        let coefficients: Vec<f64> = (0..=order).map(blossom).collect();
        let curve = Curve::new(Knots::new(&knots, order - 1).unwrap(), &coefficients).unwrap();
        let mut roots = Vec::new();
        curve.for_each_root(|root| roots.push(root));
        roots
    }

    #[test]
    fn each_zero_is_found_once() {
        let cases: [(&[f64], &[f64]); 7] = [
            (&[0.1, 0.2, 0.3], &[0.1, 0.2, 0.3]),
            (&[0.0, 0.5, 1.0], &[0.0, 0.5, 1.0]),
            (&[0.3, 0.3, 2.0], &[0.3]),
            (&[0.5, 0.5, 0.9], &[0.5, 0.9]),
            (&[0.5, 0.5, 0.5], &[0.5]),
            (&[0.7], &[0.7]),
            (
                &[0.05, 0.2, 0.35, 0.45, 0.6, 0.8, 0.95],
                &[0.05, 0.2, 0.35, 0.45, 0.6, 0.8, 0.95],
            ),
        ];
        for (zeros, expected) in cases {
            let roots = roots_of_product(zeros);
            assert_eq!(roots.len(), expected.len(), "{zeros:?}: {roots:?}");
            assert!(
                roots
                    .iter()
                    .zip(expected)
                    .all(|(a, b)| (a - b).abs() < 1e-13),
                "{roots:?}"
            );
        }
    }
}
