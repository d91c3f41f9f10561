//! A spline of one variable at many points.
//!
//! A spline that is small enough keeps the Bernstein form of each piece in a table. Without one, points
//! that come in runs stream through [`Curve`](crate::spline::Curve).

use super::places::{BLOCK, Places, for_each_constant};
use super::{Outside, Spline};
use crate::simd::{Lanes, MAX_LANES, Number, Simd, dispatch, scan, transpose};
use crate::spline::basis::combine;
use crate::spline::{Beyond, bernstein, with_order};
use crate::{Result, memory};

/// More values than this would not stay in the cache, where a table does its good.
const MAX_TABLE: usize = 1 << 18;
/// Points for which one method is chosen.
const STRETCH: usize = 4096;
/// Streaming wins if a span has this many points.
const RUN: usize = 16;
/// From the table, where scattered points are quick too, it takes this many.
const LONG_RUN: usize = 64;

/// A record starts with the ends of its span and the reciprocal of its length.
const HEAD: usize = 3;
/// Room for the record of one component, in groups of four.
const FIELDS: usize = 12;

/// For each span, a head and then each component's Bernstein coefficients. A few spare values at the end
/// let any be read in a group of four.
pub(super) fn tabulate_pieces(spline: &Spline) -> Result<Vec<f64>> {
    let curve = spline.as_curve()?;
    let (knots, record) = (
        curve.knots(),
        HEAD + curve.knots().order() * spline.components,
    );
    let len = knots.spans().len().saturating_mul(record);
    if len > MAX_TABLE {
        return Ok(Vec::new());
    }
    with_order!(knots.order(), N => {
        let mut table = memory::filled(len + 3, 0.0)?;
        let records = knots.spans().zip(table.chunks_exact_mut(record));
        for (span, record) in records.filter(|(span, _)| !knots.is_empty_span(*span)) {
            let (left, right) = (knots.at(span), knots.at(span + 1));
            record[..HEAD].copy_from_slice(&[left, right, (right - left).recip()]);
            for (component, piece) in record[HEAD..].as_chunks_mut::<N>().0.iter_mut().enumerate() {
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
        let run = if derivative == 0 {
            run_length(spline, points)
        } else {
            0
        };
        if !spline.pieces.is_empty() && derivative == 0 && spline.components == 1 {
            match run {
                LONG_RUN.. => runs_from_table(spline, points, values),
                _ => values_from_table(spline, &mut Places::new(), points, values),
            }
        } else if let Some(beyond) = (run >= RUN).then(|| curve_mode(spline, points)).flatten() {
            curve.evaluate(points, beyond, values);
        } else {
            spline.evaluate_scattered(&std::array::from_fn(|_| derivative), points, values);
        }
    }
}

/// The points to a span, if a sample shows them to be in order. It decides only the speed.
fn run_length(spline: &Spline, points: &[f64]) -> usize {
    let (axis, last) = (&spline.axes[0], points.len() - 1);
    let sample = [0, 1, 2, 3, 4].map(|quarter| points[last * quarter / 4]);
    let is_ordered = sample.is_sorted() || sample.is_sorted_by(|a, b| a >= b);
    if is_ordered && axis.contains(sample[2]) {
        points.len() / (1 + axis.piece(sample[0]).abs_diff(axis.piece(sample[4])))
    } else {
        0
    }
}

/// How a curve would treat these points as the axis does.
fn curve_mode(spline: &Spline, points: &[f64]) -> Option<Beyond> {
    let (start, end) = spline.axes[0].domain();
    match spline.axes[0].outside {
        Outside::Error | Outside::Clamp => Some(Beyond::Clamp),
        Outside::Extrapolate => Some(Beyond::Extrapolate),
        _ => scan::position(points, |x| (x < start) | (x > end))
            .is_none()
            .then_some(Beyond::Clamp),
    }
}

/// A point in the domain of a spline that has a table.
#[inline]
pub(super) fn point(spline: &Spline, derivative: usize, x: f64, values: &mut [f64]) {
    let axis = &spline.axes[0];
    if derivative >= axis.order() {
        return values.fill(0.0);
    }
    with_order!(axis.order(), N => {
        let len = HEAD + N * values.len();
        let record = &spline.pieces[axis.piece(x) * len..][..len];
        let (left, right, scale) = (record[0], record[1], record[2]);
        let (u, v) = ((x - left) * scale, (right - x) * scale);
        let basis = bernstein::derivative_basis::<N>(u, v, scale, derivative);
        for (value, piece) in values.iter_mut().zip(record[HEAD..].as_chunks::<N>().0) {
            *value = combine(&basis, piece);
        }
    }, else unreachable!("only common orders have a table"));
}

/// Streams whole cache lines of results from one piece, and takes those between as scattered points.
fn runs_from_table(spline: &Spline, points: &[f64], values: &mut [f64]) {
    let (axis, mut places) = (&spline.axes[0], Places::new());
    let mut irregular = 0..values.as_ptr().addr().wrapping_neg() / size_of::<f64>() % MAX_LANES;
    loop {
        let (start, end) = (irregular.start, irregular.end.min(points.len()));
        values_from_table(
            spline,
            &mut places,
            &points[start..end],
            &mut values[start..end],
        );
        let Some(&x) = points.get(end) else {
            return;
        };
        let (points, values) = (&points[end..], &mut values[end..]);
        let piece = if x.is_nan() { 0 } else { axis.piece(x) };
        let done = with_order!(axis.order(), N => {
            let record = &spline.pieces[piece * (HEAD + N)..];
            dispatch!(|simd| stream::<_, N>(simd, record, points, values))
        }, else unreachable!("only common orders have a table"));
        let next = end + done / MAX_LANES * MAX_LANES;
        irregular = next..next + MAX_LANES;
    }
}

/// Evaluates the leading vectors of points that lie in a record's span, and counts the points.
#[inline(always)]
fn stream<S: Simd, const N: usize>(
    simd: S,
    record: &[f64],
    points: &[f64],
    values: &mut [f64],
) -> usize {
    let len = Lanes::<S>::LEN;
    let mut fields = [Lanes::splat(simd, 0.0); FIELDS];
    for i in 0..HEAD + N {
        fields[i] = Lanes::splat(simd, record[i]);
    }
    let mut done = 0;
    for (points, values) in points.chunks_exact(len).zip(values.chunks_exact_mut(len)) {
        let x = Lanes::load(simd, points);
        if x.leading_within(fields[0], fields[1]) < len {
            break;
        }
        piece_value::<S, N>(&fields, x).store(values);
        done += len;
    }
    done
}

#[inline(always)]
fn piece_value<S: Simd, const N: usize>(fields: &[Lanes<S>; FIELDS], x: Lanes<S>) -> Lanes<S> {
    let (binomials, mut scaled) = (bernstein::binomials::<N>(N), [x; N]);
    for i in 0..N {
        scaled[i] = fields[HEAD + i] * x.constant(binomials[i]);
    }
    let (left, right, scale) = (fields[0], fields[1], fields[2]);
    bernstein::evaluate(&scaled, (x - left) * scale, (right - x) * scale)
}

/// For a spline of one component.
fn values_from_table(spline: &Spline, places: &mut Places, points: &[f64], values: &mut [f64]) {
    let axis = &spline.axes[0];
    for (points, values) in points.chunks(BLOCK).zip(values.chunks_mut(BLOCK)) {
        let is_ordinary = places.find(axis, 0, points);
        with_order!(axis.order(), N => dispatch!(|simd| block_values::<_, N>(simd, &spline.pieces, places, values)),
            else unreachable!("only common orders have a table"));
        if !is_ordinary {
            for_each_constant(axis, 0, points, |point, value| values[point] = value);
        }
    }
}

#[inline(always)]
fn block_values<S: Simd, const N: usize>(
    simd: S,
    table: &[f64],
    places: &Places,
    values: &mut [f64],
) {
    let (len, quads) = (Lanes::<S>::LEN, (HEAD + N).div_ceil(4));
    for vector in 0..values.len().min(BLOCK).div_ceil(len) {
        let at = vector * len;
        let x = Lanes::load(simd, &places.coordinates[at..]);
        let mut records = [table; MAX_LANES];
        for (lane, record) in records[..len].iter_mut().enumerate() {
            let start = places.pieces[at + lane] * (HEAD + N);
            *record = &table[start..start + 4 * quads];
        }
        let mut fields = [x; FIELDS];
        for quad in 0..quads {
            fields[4 * quad..][..4].copy_from_slice(&transpose::fields(
                simd,
                #[inline(always)]
                |lane| &records[lane][4 * quad..],
            ));
        }
        piece_value::<S, N>(&fields, x).store_real(&mut values[at..]);
    }
}
