//! A spline of one variable at many points.
//!
//! Points that come in runs stream through [`Curve`](crate::spline::Curve). Others find their piece
//! in the lookup table and its Bernstein form in a table of its own.

use super::axis::Placed;
use super::{Outside, Spline};
use crate::simd::{dispatch, scan};
use crate::spline::basis::combine;
use crate::spline::{Beyond, bernstein, with_order};
use crate::{Result, memory};

/// More values than this would not stay in the cache, where a table does its good.
const MAX_TABLE: usize = 1 << 18;
/// Points for which one method is chosen.
const STRETCH: usize = 4096;
/// Streaming wins if a span has this many points.
const RUN: usize = 16;

/// For each span, the reciprocal of its length and then each component's Bernstein coefficients.
pub(super) fn tabulate_pieces(spline: &Spline) -> Result<Vec<f64>> {
    let curve = spline.as_curve()?;
    let (knots, record) = (curve.knots(), 1 + curve.knots().order() * spline.components);
    let len = knots.spans().len().saturating_mul(record);
    if len > MAX_TABLE {
        return Ok(Vec::new());
    }
    with_order!(knots.order(), N => {
        let mut table = memory::filled(len, 0.0)?;
        for (span, record) in knots.spans().zip(table.chunks_exact_mut(record)).filter(|(span, _)| !knots.is_empty_span(*span)) {
            record[0] = (knots.at(span + 1) - knots.at(span)).recip();
            for (component, piece) in record[1..].as_chunks_mut::<N>().0.iter_mut().enumerate() {
                *piece = knots.piece::<N>(span, curve.coefficients(component));
            }
        }
        Ok(table)
    }, else Ok(Vec::new()))
}

pub(super) fn evaluate(spline: &Spline, derivative: usize, points: &[f64], values: &mut [f64]) {
    let curve = spline.as_curve().expect("there is one axis");
    for (points, values) in points
        .chunks(STRETCH)
        .zip(values.chunks_mut(STRETCH * spline.components))
    {
        if let Some(beyond) = streaming_mode(spline, points).filter(|_| derivative == 0) {
            curve.evaluate(points, beyond, values);
        } else if spline.pieces.is_empty() {
            spline.evaluate_blocks(&std::array::from_fn(|_| derivative), points, values);
        } else {
            with_order!(spline.axes[0].order(), N => dispatch!(|_| match (derivative, spline.components) {
                (0, 1) => from_table::<N>(spline, 0, 1, points, values),
                (_, components) => from_table::<N>(spline, derivative, components, points, values),
            }), else unreachable!("only common orders have a table"));
        }
    }
}

/// How a curve would treat these points as the axis does, if a sample shows them to come in runs.
/// The sample decides only the speed.
fn streaming_mode(spline: &Spline, points: &[f64]) -> Option<Beyond> {
    let axis = &spline.axes[0];
    let sample = [0, 1, 2, 3, 4].map(|quarter| points[(points.len() - 1) * quarter / 4]);
    if points.len() < RUN || !(sample.is_sorted() || sample.is_sorted_by(|a, b| a >= b)) {
        return None;
    }
    let spans = axis.piece(sample[0]).0.abs_diff(axis.piece(sample[4]).0);
    let (start, end) = axis.domain();
    match axis.outside {
        _ if spans * RUN > points.len() => None,
        Outside::Error | Outside::Clamp => Some(Beyond::Clamp),
        Outside::Extrapolate => Some(Beyond::Extrapolate),
        _ => scan::position(points, |x| (x < start) | (x > end))
            .is_none()
            .then_some(Beyond::Clamp),
    }
}

/// One point of a spline that has a table.
#[inline]
pub(super) fn point(spline: &Spline, derivative: usize, x: f64, values: &mut [f64]) {
    with_order!(spline.axes[0].order(), N => from_table::<N>(spline, derivative, values.len(), &[x], values),
        else unreachable!("only common orders have a table"));
}

#[inline(always)]
fn from_table<const N: usize>(
    spline: &Spline,
    derivative: usize,
    components: usize,
    points: &[f64],
    values: &mut [f64],
) {
    let (axis, record) = (&spline.axes[0], 1 + N * components);
    for (&x, values) in points.iter().zip(values.chunks_exact_mut(components)) {
        let x = match axis.place(x, derivative) {
            Placed::At(x) => x,
            Placed::Constant(value) => {
                values.fill(value);
                continue;
            }
        };
        let (piece, left, right) = axis.piece(x);
        let (scale, pieces) = spline.pieces[piece * record..][..record].split_at(1);
        let basis = bernstein::derivative_basis::<N>(
            (x - left) * scale[0],
            (right - x) * scale[0],
            scale[0],
            derivative,
        );
        for (value, piece) in values.iter_mut().zip(pieces.as_chunks::<N>().0) {
            *value = combine(&basis, piece);
        }
    }
}
