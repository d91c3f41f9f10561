//! Tables of a basis on the reference cell, and their images.

use super::element::Element;
use super::engine::{Table, Wanted};
use crate::Result;
use crate::pde::mesh::{Frame, Point, Polytope};
use crate::simd::{Lanes, Number, Simd};

/// A basis at the points of a rule, which lie in a `place` of the reference cell if that is given.
pub fn reference_table(
    element: &Element,
    points: &[Point],
    place: Option<&Polytope>,
) -> Result<Table> {
    let mut table = Table::default();
    table.resize(
        Wanted::Both,
        element.shape.dimension(),
        points.len(),
        element.indices.len(),
    )?;
    for (i, &at) in points.iter().enumerate() {
        let at = place.map_or(at, |place| place.map(at).0);
        table.points[i] = at;
        element.evaluate(at, |function, jet| table.set(i, function, jet));
    }
    Ok(table)
}

/// Turns reference derivatives into physical ones.
#[inline(always)]
pub fn push_forward<S: Simd>(
    simd: S,
    reference: &Table,
    frame: impl Fn(usize) -> Frame,
    table: &mut Table,
) {
    match reference.depth {
        2 => push_rows::<S, 1>(simd, reference, frame, table),
        3 => push_rows::<S, 2>(simd, reference, frame, table),
        _ => push_rows::<S, 3>(simd, reference, frame, table),
    }
}

#[inline(always)]
fn push_rows<S: Simd, const D: usize>(
    simd: S,
    reference: &Table,
    frame: impl Fn(usize) -> Frame,
    table: &mut Table,
) {
    let (pitch, len) = (reference.pitch, (D + 1) * reference.pitch);
    for (point, (source, target)) in reference
        .jets
        .chunks_exact(len)
        .zip(table.jets.chunks_exact_mut(len))
        .enumerate()
    {
        let gradients = frame(point).gradients;
        for at in (0..pitch / S::F64_LANES).map(|part| part * S::F64_LANES) {
            Lanes::load(simd, &source[at..]).store(&mut target[at..]);
            for axis in 0..D {
                let mut sum = Lanes::splat(simd, 0.0);
                for (row, gradient) in gradients[..D].iter().enumerate() {
                    sum = Lanes::load(simd, &source[(1 + row) * pitch + at..])
                        .times_plus(Lanes::splat(simd, gradient[axis]), sum);
                }
                sum.store(&mut target[(1 + axis) * pitch + at..]);
            }
        }
    }
}
