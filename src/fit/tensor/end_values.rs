//! Puts given end derivatives beside the data, as extra rows of their axis.
//!
//! Where two faces with given derivatives meet, the spline also needs a mixed derivative. That is
//! taken from the polynomial through the nearest values on the later face, so polynomials of the
//! spline's own degree are still reproduced.

use super::collocation::Collocation;
use super::lines::sorted_values;
use super::{End, FitOptions};
use crate::Result;
use crate::error::invalid;
use crate::memory::{self, area, volume};
use crate::spline::Layout;

/// The derivatives at the two ends of an axis, one face after another, each sorted and extended as the
/// data will be when that axis's turn comes. `axes` is in the caller's order.
pub fn faces(options: &FitOptions, axes: &[Collocation], axis: usize) -> Result<Vec<f64>> {
    let (layout, components) = (options.layout, options.components);
    let others: Vec<_> = axes
        .iter()
        .enumerate()
        .map(|(index, other)| (index != axis).then_some(&other.lines))
        .collect();
    let face_len = volume(
        others
            .iter()
            .flatten()
            .map(|lines| lines.given_count)
            .chain([components]),
    )?;
    let sorted_len = volume(
        others
            .iter()
            .flatten()
            .map(|lines| lines.sorted.len())
            .chain([components]),
    )?;

    let mut faces = Vec::new();
    for (end, rows) in options.axes[axis].ends.iter().zip(&axes[axis].ends) {
        let End::Derivatives { values, .. } = end else {
            continue;
        };
        let count = rows.orders.len();
        if values.len() != count * components && values.len() != area(count, face_len)? {
            invalid!(
                "an end has {} values, but needs {} or, to vary over the face, {}",
                values.len(),
                count * components,
                count * face_len
            );
        }
        for values in values.chunks_exact(values.len() / count) {
            let mut face = if values.len() == face_len {
                memory::copied(&sorted_values(
                    values,
                    &others,
                    components,
                    layout,
                    Layout {
                        separate_components: false,
                        ..layout
                    },
                )?)?
            } else {
                memory::collected((0..sorted_len).map(|index| values[index % components]))?
            };
            let mut inner = sorted_len;
            for earlier in layout
                .order
                .axes(axes.len())
                .take_while(|&other| other != axis)
                .map(|other| &axes[other])
            {
                inner /= earlier.lines.sorted.len();
                face = with_estimates(face, earlier, inner)?;
            }
            faces.try_reserve(face.len())?;
            faces.extend(face);
        }
    }
    Ok(faces)
}

/// Appends to each slab of `data`, which has `lines` rows, one row from each of the `count` faces.
pub fn append_rows(
    data: &[f64],
    lines: usize,
    inner: usize,
    faces: &[f64],
    count: usize,
) -> Result<Vec<f64>> {
    let mut extended = memory::with_capacity(data.len() + faces.len())?;
    for (index, slab) in data.chunks_exact(lines * inner).enumerate() {
        extended.extend_from_slice(slab);
        faces
            .chunks_exact(faces.len() / count)
            .for_each(|face| extended.extend_from_slice(&face[index * inner..][..inner]));
    }
    Ok(extended)
}

/// Extends `data` along an axis, after which come `inner` values, by estimates of its given derivatives.
fn with_estimates(data: Vec<f64>, axis: &Collocation, inner: usize) -> Result<Vec<f64>> {
    let (lines, count) = (
        &axis.lines.sorted[..],
        axis.row_count() - axis.lines.sorted.len(),
    );
    if count == 0 {
        return Ok(data);
    }
    let used = lines.len().min(axis.knots.degree() + 1);
    let mut faces = memory::with_capacity(data.len() / lines.len() * count)?;
    for (rows, (first, own)) in axis
        .ends
        .iter()
        .zip([(0, 0), (lines.len() - used, lines.len() - 1)])
        .filter(|(rows, _)| rows.are_given)
    {
        for order in rows.orders.clone() {
            let weights = difference_weights(&lines[first..first + used], lines[own], order);
            for slab in data.chunks_exact(lines.len() * inner) {
                let term = |at: usize, line: usize, weight: &f64| {
                    weight * (slab[line * inner + at] - slab[own * inner + at])
                };
                faces.extend((0..inner).map(|at| {
                    (first..)
                        .zip(&weights)
                        .map(|(line, weight)| term(at, line, weight))
                        .sum::<f64>()
                }));
            }
        }
    }
    append_rows(&data, lines.len(), inner, &faces, count)
}

/// A derivative at `x` of each Lagrange polynomial of the nodes.
fn difference_weights(nodes: &[f64], x: f64, order: usize) -> Vec<f64> {
    let derivative = |own: &f64| {
        // The derivatives at `x` of the product so far, by Leibniz's rule.
        let mut derivatives = vec![0.0; order + 1];
        derivatives[0] = 1.0;
        for other in nodes.iter().filter(|other| *other != own) {
            for taken in (0..=order).rev() {
                let lower = taken
                    .checked_sub(1)
                    .map_or(0.0, |lower| taken as f64 * derivatives[lower]);
                derivatives[taken] = ((x - other) * derivatives[taken] + lower) / (own - other);
            }
        }
        derivatives[order]
    };
    nodes.iter().map(derivative).collect()
}
