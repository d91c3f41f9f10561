//! Interpolation with knots at, or midway between, the data points.

use super::{Ends, Samples};
use crate::linalg::BandedLu;
use crate::memory::Buffer;
use crate::spline::{Knots, known_order, with_order};
use crate::{Real, Result};

/// The interior knots with which a spline of this degree has one unknown for each fitted point:
/// points for an odd degree, midpoints for an even one. Free ends are "not-a-knot".
pub fn interior_knots<R: Real>(
    x: &[R],
    degree: usize,
    ends: Ends,
) -> impl ExactSizeIterator<Item = f64> {
    let count = ends
        .interpolating_knot_count(x.len(), degree)
        .saturating_sub(2 * degree + 2);
    let first = if ends == Ends::Periodic {
        1
    } else {
        degree / 2 + 1 - ends.pinned_derivatives().0
    };
    knots_from(x, degree, first, count)
}

/// That many knots at the points from `first` on or, for an even degree, midway before each.
pub(super) fn knots_from<R: Real>(
    x: &[R],
    degree: usize,
    first: usize,
    count: usize,
) -> impl ExactSizeIterator<Item = f64> {
    (first..first + count).map(move |i| match degree % 2 {
        0 => R::rounded(0.5 * x[i - 1].widen() + 0.5 * x[i].widen()),
        _ => x[i].widen(),
    })
}

/// Writes the coefficients of the interpolant, those of each component together. The weights play
/// no part. `knots` must have the [`interior_knots`] of the samples, and `ends` must not be periodic.
pub fn interpolate<R: Real>(
    samples: &Samples<R>,
    knots: Knots,
    ends: Ends,
    coefficients: &mut [f64],
    storage: Buffer,
) -> Result<()> {
    with_order!(knots.order(), N => solve::<R, N>(samples, knots, ends, coefficients, storage))
}

fn solve<R: Real, const N: usize>(
    samples: &Samples<R>,
    knots: Knots,
    ends: Ends,
    coefficients: &mut [f64],
    storage: Buffer,
) -> Result<()> {
    let (order, count) = (known_order::<N>(knots.order()), knots.coefficient_count());
    let unknowns = ends.unknowns(count, knots.degree());
    let mut factor = BandedLu::new(storage, unknowns.len(), order)?;

    for (row, point) in ends.active_points(samples.x.len()).enumerate() {
        // Each point is at the middle of the support of its own B-spline.
        let own = unknowns.start + row;
        let span = (own + (order - 1).div_ceil(2)).clamp(order - 1, count - 1);
        let mut band = knots.basis::<N>(span, samples.x[point].widen());
        let band = &mut band[..order];
        for _ in span + 1 - order..unknowns.start {
            for i in 1..order {
                band[i - 1] = band[i];
            }
            band[order - 1] = 0.0;
        }
        let first = (span + 1 - order).saturating_sub(unknowns.start);

        if let [value] = samples.values(point) {
            let mut side = value.widen();
            let subtract =
                |multiple, earlier| side -= multiple * coefficients[unknowns.start + earlier];
            let scale = factor.eliminate(row, first, band, subtract);
            coefficients[own] = scale * side;
            continue;
        }
        for (component, value) in samples.values(point).iter().enumerate() {
            coefficients[component * count + own] = value.widen();
        }
        let starts = (0..samples.components).map(|component| component * count + unknowns.start);
        let scale = factor.eliminate(row, first, band, |multiple, earlier| {
            for start in starts.clone() {
                coefficients[start + row] -= multiple * coefficients[start + earlier];
            }
        });
        starts.for_each(|start| coefficients[start + row] *= scale);
    }

    for component in coefficients.chunks_exact_mut(count) {
        component[..unknowns.start].fill(0.0);
        component[unknowns.end..].fill(0.0);
        factor.back_substitute(&mut component[unknowns.clone()], &mut [0.0; N][..order - 1]);
    }
    Ok(())
}
