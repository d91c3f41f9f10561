//! The product of two cubics, with the terms of Mørken's formula shared among the coefficients of an interval.
//!
//! Each break of the product stands at least four times. So a coefficient's six inner knots are the two ends of one
//! interval, which makes it a Bézier coefficient there, or else a fourfold break with one knot from each side.

use crate::Result;
use crate::spline::Knots;

/// A factor's blossom on the interval from `a` to `b`.
struct Blossoms {
    bezier: [f64; 4],
    /// At the break before `a`, at `a` and at `b`.
    across: f64,
}

impl Blossoms {
    /// The span holds the interval.
    #[inline(always)]
    fn new(knots: Knots, coefficients: &[f64], span: usize, [before, a, b]: [f64; 3]) -> Self {
        let (t, c) = (&knots.around(span, 4)[..6], &coefficients[span - 3..][..4]);
        let between = |low: f64, high: f64| {
            let scale = (high - low).recip();
            move |x: f64, [u, v]: [f64; 2]| (high - x) * scale * u + (x - low) * scale * v
        };
        let first = [
            between(t[0], t[3]),
            between(t[1], t[4]),
            between(t[2], t[5]),
        ];
        let (second, third) = (
            [between(t[1], t[3]), between(t[2], t[4])],
            between(t[2], t[3]),
        );
        let with_first = |x| {
            [
                first[0](x, [c[0], c[1]]),
                first[1](x, [c[1], c[2]]),
                first[2](x, [c[2], c[3]]),
            ]
        };
        let with_second = |x: [f64; 2], c: [f64; 3]| {
            [second[0](x[0], [c[0], c[1]]), second[1](x[1], [c[1], c[2]])]
        };
        let (at_a, at_b) = (with_first(a), with_first(b));
        let (at_a_a, at_b_b) = (with_second([a; 2], at_a), with_second([b; 2], at_b));
        Self {
            bezier: [
                third(a, at_a_a),
                third(b, at_a_a),
                third(a, at_b_b),
                third(b, at_b_b),
            ],
            // Where `before` is outside the span, `a` is its start, which gives the second value no weight.
            across: third(a, with_second([before, before.max(t[2])], at_b)),
        }
    }
}

/// Appends the coefficients on the clamped `knots`, and returns the number of terms that they have.
pub fn multiply(
    factors: [Knots; 2],
    coefficients: [&[f64]; 2],
    knots: Knots,
    product: &mut Vec<f64>,
) -> Result<usize> {
    product.try_reserve(knots.coefficient_count())?;
    let mut runs = knots.values().chunk_by(|a, b| a == b);
    let mut start = runs.next().expect("there are knots");
    let (mut spans, mut before) = (factors.map(|factor| factor.span(start[0])), start[0]);
    let (mut earlier, mut terms) = ([0.0; 2], 0);
    for end in runs {
        let points = [before, start[0], end[0]];
        for (knots, span) in factors.iter().zip(&mut spans) {
            // Which factor has the break is hard to predict, so the usual single step is no branch.
            *span += usize::from(knots.at(*span + 1) <= start[0]);
            while knots.at(*span + 1) <= start[0] {
                *span += 1;
            }
        }
        let first = Blossoms::new(factors[0], coefficients[0], spans[0], points);
        let second = Blossoms::new(factors[1], coefficients[1], spans[1], points);
        let (f, g) = (first.bezier, second.bezier);
        let term = |weight: f64, i: usize, j: usize| weight * f[i] * g[j];
        let mut push = |value: f64, count: usize| {
            product.push(value);
            terms += count;
        };
        if start.len() >= 6 {
            push(f[0] * g[0], 1);
        }
        if start.len() >= 5 {
            push(term(0.5, 0, 1) + term(0.5, 1, 0), 2);
        } else {
            let split = 0.3 * earlier[0] * g[1] + 0.3 * f[1] * earlier[1];
            push(
                split + (0.2 * first.across * g[0] + 0.2 * f[0] * second.across),
                4,
            );
        }
        push(term(0.2, 0, 2) + term(0.2, 2, 0) + term(0.6, 1, 1), 3);
        push(
            term(0.05, 0, 3) + term(0.05, 3, 0) + (term(0.45, 1, 2) + term(0.45, 2, 1)),
            4,
        );
        push(term(0.2, 1, 3) + term(0.2, 3, 1) + term(0.6, 2, 2), 3);
        if end.len() >= 5 {
            push(term(0.5, 2, 3) + term(0.5, 3, 2), 2);
        }
        if end.len() == 7 {
            push(f[3] * g[3], 1);
        }
        (before, start, earlier) = (start[0], end, [f[2], g[2]]);
    }
    Ok(terms)
}
