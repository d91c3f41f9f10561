//! The exact L2 projection between meshes whose cells nest, as after refinement and coarsening.

use super::engine::{Broken, Cells};
use super::field::Piecewise;
use super::on_mesh::OnMesh;
use crate::pde::mesh::{Polytope, SLACK};
use crate::pde::simplex::Rule;
use crate::{Result, memory};

/// The cell of `outer` that holds the whole of a polytope.
fn holder(outer: &OnMesh, inner: &Polytope) -> Option<usize> {
    let (cell, _) = outer.locate(inner.centre(), 0)?;
    let polytope = outer.mesh.polytope(cell);
    inner
        .corners()
        .iter()
        .all(|&corner| {
            polytope
                .invert(corner)
                .is_some_and(|at| polytope.shape.depth(at) > -SLACK)
        })
        .then_some(cell)
}

/// The coefficients in `space` of each component, or none if the cells do not nest.
pub fn nested(field: &Piecewise, space: &Broken) -> Result<Option<Vec<f64>>> {
    let (Some(old), Some(new)) = (
        field.parts[0].cells_as::<OnMesh>(),
        space.cells_as::<OnMesh>(),
    ) else {
        return Ok(None);
    };
    // Each piece is a cell of one mesh inside a cell of the other: the old cell, the new one, and the piece itself.
    let holders =
        memory::collected((0..new.count()).map(|cell| holder(old, &new.mesh.polytope(cell))))?;
    let small =
        (0..new.count()).filter_map(|cell| Some((holders[cell]?, cell, new.mesh.polytope(cell))));
    let large = (0..old.count()).filter_map(|cell| {
        let piece = old.mesh.polytope(cell);
        Some((
            cell,
            holder(new, &piece).filter(|&holder| holders[holder].is_none())?,
            piece,
        ))
    });
    let (mut moments, mut volumes) = (
        memory::filled(memory::area(field.parts.len(), space.size())?, 0.0)?,
        memory::filled(new.count(), 0.0)?,
    );
    let (mut rule, mut known, mut values) = (Rule::default(), None, Vec::new());
    for (from, to, piece) in small.chain(large) {
        let key = (
            piece.shape,
            old.element(from).degree.max(new.element(to).degree) + 2,
        );
        if known.replace(key) != Some(key) {
            rule = Rule::new(key.0, key.1)?;
        }
        for (&at, weight) in rule.points.iter().zip(&rule.weights) {
            let (point, weight) = (piece.map(at).0, weight * piece.frame(at).determinant);
            let [source, target] = [old.mesh.polytope(from), new.mesh.polytope(to)]
                .map(|cell| cell.invert(point).unwrap_or_default());
            values.clear();
            field.jets_at(from, source, |jet| values.push(weight * jet[0]))?;
            new.evaluate(to, target, &mut |function, jet| {
                let slots = moments[space.unknowns(to).start + function..]
                    .iter_mut()
                    .step_by(space.size());
                slots
                    .zip(&values)
                    .for_each(|(slot, value)| *slot += value * jet[0]);
            })?;
            volumes[to] += weight;
        }
    }
    if space
        .cell_integrals(|_| 1.0)?
        .iter()
        .zip(volumes)
        .any(|(whole, covered)| (covered / whole - 1.0).abs() > 1e-7)
    {
        return Ok(None);
    }
    for own in moments.chunks_exact_mut(space.size()) {
        own.copy_from_slice(&space.unweigh(own)?);
    }
    Ok(Some(moments))
}
