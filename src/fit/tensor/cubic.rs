//! The commonest interpolant: one cubic curve whose knots are the data's own points.
//!
//! At a knot only three B-splines do not vanish, so the system is tridiagonal but for the second row
//! from each end. That row is folded into its neighbour first.

use super::End;
use crate::linalg::tridiagonal::{BLOCK_ROWS, RowBlock, Tridiagonal};
use crate::simd::{MAX_LANES, dispatch, prefetch};
use crate::spline::Knots;
use crate::spline::basis::fill_derivatives;
use crate::{Result, memory};

/// With fewer coefficients, the rows that the two ends change would overlap.
pub const FEWEST_COEFFICIENTS: usize = 6;

/// Seen from an end, the second coefficient is `side` less `weights` times the next two.
struct Folded {
    weights: [f64; 2],
    side: f64,
}

impl Folded {
    /// `outermost` is the point at that end and `next` the one beside it, each with its value.
    fn new(knots: Knots, span: usize, end: &End, outermost: (f64, f64), next: (f64, f64)) -> Self {
        let (x, derivative, given) = match end {
            End::NotAKnot => (next.0, 0, next.1),
            End::Natural => (outermost.0, 2, 0.0),
            End::Derivatives {
                first_order,
                values,
            } => (outermost.0, *first_order, values[0]),
        };
        let mut inwards = [0.0; 4];
        // In units of the first gap, whose square may be out of range.
        let (around, gap) = (knots.around(span, 4), (next.0 - outermost.0).abs());
        fill_derivatives(&mut inwards, |i| (around[i] - x) / gap, 0.0, derivative);
        let given = (0..derivative).fold(given, |given, _| given * gap);
        if next.0 < outermost.0 {
            inwards.reverse();
        }
        Self {
            weights: [inwards[2] / inwards[1], inwards[3] / inwards[1]],
            side: (given - inwards[0] * outermost.1) / inwards[1],
        }
    }

    /// The third row's diagonal, inner entry and side, without the second coefficient.
    fn fold_into(&self, [outer, diagonal, inner]: [f64; 3], side: f64) -> [f64; 3] {
        [
            diagonal - outer * self.weights[0],
            inner - outer * self.weights[1],
            side - outer * self.side,
        ]
    }

    fn coefficient(&self, third: f64, fourth: f64) -> f64 {
        self.side - self.weights[0] * third - self.weights[1] * fourth
    }
}

/// The three B-splines at the middle one of five knots.
#[inline(always)]
fn at_knot(t: &[f64]) -> [f64; 3] {
    let (before, after) = (t[2] - t[1], t[3] - t[2]);
    let scale = 1.0 / (t[3] - t[1]);
    let falling = after * scale / (t[3] - t[0]);
    let rising = before * scale / (t[4] - t[1]);
    let middle = falling * (t[2] - t[0]) + rising * (t[4] - t[2]);
    [falling * after, middle, rising * before]
}

/// The knots and coefficients of the cubic through `y` at the strictly ascending `x`.
pub fn interpolate(x: &[f64], y: &[f64], ends: &[End; 2]) -> Result<(Vec<f64>, Vec<f64>)> {
    let skipped = ends
        .each_ref()
        .map(|end| 1 + usize::from(*end == End::NotAKnot));
    let interior = skipped[0]..x.len() - skipped[1];
    let mut knots = memory::with_capacity(interior.len() + 8)?;
    for part in [&[x[0]; 4], &x[interior.clone()], &[x[x.len() - 1]; 4]] {
        knots.extend_from_slice(part);
    }
    let coefficients = solve(Knots::new(&knots, 3)?, x, y, &y[interior], ends)?;
    Ok((knots, coefficients))
}

fn solve(
    knots: Knots,
    x: &[f64],
    y: &[f64],
    at_knots: &[f64],
    ends: &[End; 2],
) -> Result<Vec<f64>> {
    let (t, count, last) = (knots.values(), knots.coefficient_count(), x.len() - 1);
    let point = |i: usize| (x[i], y[i]);
    let start = Folded::new(knots, 3, &ends[0], point(0), point(1));
    let end = Folded::new(knots, count - 1, &ends[1], point(last), point(last - 1));

    let mut system = Tridiagonal::new(count)?;
    let push_known = |system: &mut Tridiagonal, value| system.push([0.0, 1.0, 0.0], value);
    push_known(&mut system, y[0]);
    push_known(&mut system, 0.0);
    let [diagonal, upper, side] = start.fold_into(at_knot(&t[2..]), at_knots[0]);
    system.push([0.0, diagonal, upper], side);

    let (blocks, rest) = at_knots[1..count - 5].as_chunks::<BLOCK_ROWS>();
    let mut rows = RowBlock::default();
    dispatch!(|simd| for (index, sides) in blocks.iter().enumerate() {
        let t = &t[3 + index * BLOCK_ROWS..][..BLOCK_ROWS + 4];
        for line in 0..BLOCK_ROWS / MAX_LANES {
            prefetch(t, 3 * BLOCK_ROWS + line * MAX_LANES);
            prefetch(sides, 3 * BLOCK_ROWS + line * MAX_LANES);
        }
        for i in 0..BLOCK_ROWS {
            [rows.lower[i], rows.diagonal[i], rows.upper[i]] = at_knot(&t[i..]);
        }
        system.push_block(simd, &rows, sides);
    });
    for (row, &side) in (3 + blocks.len() * BLOCK_ROWS..).zip(rest) {
        system.push(at_knot(&t[row..]), side);
    }

    let [lower, diagonal, outer] = at_knot(&t[count - 3..]);
    let [diagonal, lower, side] = end.fold_into([outer, diagonal, lower], at_knots[count - 5]);
    system.push([lower, diagonal, 0.0], side);
    push_known(&mut system, 0.0);
    push_known(&mut system, y[last]);

    let mut c = system.solve();
    c[1] = start.coefficient(c[2], c[3]);
    c[count - 2] = end.coefficient(c[count - 3], c[count - 4]);
    Ok(c)
}
