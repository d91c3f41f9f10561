//! What a mesh tells of itself.

use std::ffi::c_int;
use std::ptr::NonNull;

use super::mesh::kw_mesh;
use crate::capi::objects::boundary::{call, check_room, input, length, output, required};
use crate::pde::mesh::vector::padded;
use crate::pde::mesh::{Mesh, NONE};
use crate::{Result, memory};

/// An index as the caller counts, or the number before the first for none.
fn number(mesh: &Mesh, index: u32) -> c_int {
    mesh.base() as c_int + if index == NONE { -1 } else { index as c_int }
}

/// The number of coordinates. A null pointer gives 0.
#[unsafe(no_mangle)]
pub extern "C" fn kw_mesh_dimension(mesh: Option<&kw_mesh>) -> usize {
    mesh.map_or(0, |mesh| mesh.0.dimension())
}

/// The number of vertices. A null pointer gives 0.
#[unsafe(no_mangle)]
pub extern "C" fn kw_mesh_vertex_count(mesh: Option<&kw_mesh>) -> usize {
    mesh.map_or(0, |mesh| mesh.0.vertices().len())
}

/// The number of cells. A null pointer gives 0.
#[unsafe(no_mangle)]
pub extern "C" fn kw_mesh_cell_count(mesh: Option<&kw_mesh>) -> usize {
    mesh.map_or(0, |mesh| mesh.0.cells().len())
}

/// The most corners that a cell has. A null pointer gives 0.
#[unsafe(no_mangle)]
pub extern "C" fn kw_mesh_width(mesh: Option<&kw_mesh>) -> usize {
    mesh.and_then(|mesh| mesh.0.cells().iter().map(|cell| cell.corners().len()).max())
        .unwrap_or(0)
}

/// The number of faces: the overlaps of two cells, and the pieces of the boundary. A null pointer gives 0.
#[unsafe(no_mangle)]
pub extern "C" fn kw_mesh_face_count(mesh: Option<&kw_mesh>) -> usize {
    mesh.map_or(0, |mesh| mesh.0.faces().len())
}

/// Fills an array that has `width` places for each item, unless it is null.
///
/// # Safety
/// `start` is null or has that room.
unsafe fn fill<T: Copy, I>(
    start: *mut T,
    width: usize,
    items: &[I],
    value: impl Fn(&I, &mut [T]),
) -> Result<()> {
    if !start.is_null() {
        // SAFETY: the contract above.
        let rows =
            unsafe { output("an array", start, width * items.len()) }?.chunks_exact_mut(width);
        items
            .iter()
            .zip(rows)
            .for_each(|(item, row)| value(item, row));
    }
    Ok(())
}

/// The coordinates of the vertices, as `kw_mesh_new` takes them.
///
/// # Safety
/// `coordinates` has room for those of `vertex_capacity` vertices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_mesh_vertices(
    mesh: Option<&kw_mesh>,
    coordinates: *mut f64,
    vertex_capacity: usize,
) -> c_int {
    call("kw_mesh_vertices", || {
        let mesh = &*required("mesh", mesh)?.0;
        check_room(mesh.vertices().len(), vertex_capacity, &mut 0)?;
        required("coordinates", NonNull::new(coordinates))?;
        // SAFETY: the contract above.
        unsafe {
            fill(
                coordinates,
                mesh.dimension(),
                mesh.vertices(),
                |point, row| row.copy_from_slice(&point[..row.len()]),
            )
        }
    })
}

/// The corners of the cells, as `kw_mesh_new` takes them. Cells are positively oriented, and an arc joins the first two
/// corners of its triangle.
///
/// # Safety
/// `cells` has room for `kw_mesh_width` numbers for each of `cell_capacity` cells.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_mesh_cells(
    mesh: Option<&kw_mesh>,
    cells: *mut c_int,
    cell_capacity: usize,
) -> c_int {
    call("kw_mesh_cells", || {
        let (width, mesh) = (kw_mesh_width(mesh), &*required("mesh", mesh)?.0);
        check_room(mesh.cells().len(), cell_capacity, &mut 0)?;
        required("cells", NonNull::new(cells))?;
        // SAFETY: the contract above.
        unsafe {
            fill(cells, width, mesh.cells(), |cell, row| {
                let corners = cell.corners().iter().chain(&[NONE; 8]);
                row.iter_mut()
                    .zip(corners)
                    .for_each(|(slot, &vertex)| *slot = number(mesh, vertex));
            })
        }
    })
}

/// For each face: its two cells, its tag, the average of its corners, and its normal out of the first cell times its
/// area. On the boundary the second cell is below the base, and inside the tag is -1. Any array may be null.
///
/// # Safety
/// For each of `face_capacity` faces `cells` has room for two values, `tags` for one, and the others for a point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_mesh_faces(
    mesh: Option<&kw_mesh>,
    cells: *mut c_int,
    tags: *mut c_int,
    centres: *mut f64,
    areas: *mut f64,
    face_capacity: usize,
) -> c_int {
    call("kw_mesh_faces", || {
        let mesh = &*required("mesh", mesh)?.0;
        let (faces, dimension) = (mesh.faces(), mesh.dimension());
        check_room(faces.len(), face_capacity, &mut 0)?;
        // SAFETY: the contract above.
        unsafe {
            fill(cells, 2, faces, |face, row| {
                row.copy_from_slice(&face.cells.map(|cell| number(mesh, cell)))
            })?;
            fill(tags, 1, faces, |face, row| {
                row[0] = if face.is_on_boundary() {
                    mesh.tag(face)
                } else {
                    -1
                }
            })?;
            fill(centres, dimension, faces, |face, row| {
                row.copy_from_slice(&mesh.face_polytope(face).centre()[..dimension])
            })?;
            fill(areas, dimension, faces, |face, row| {
                let area = mesh.face_polytope(face).vector_area();
                row.iter_mut()
                    .zip(area)
                    .for_each(|(slot, value)| *slot = mesh.face_sign(face) * value);
            })
        }
    })
}

/// For each triangle: its arc's control point and weight, and the Bernstein coefficients 110, 101 and 011 of the
/// quadratic that is 0 on the arc and 1 at the third corner. A straight one has zeros. Any array may be null.
///
/// # Safety
/// For each of `cell_capacity` cells the arrays have room for two values, one and three.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_mesh_arcs(
    mesh: Option<&kw_mesh>,
    controls: *mut f64,
    weights: *mut f64,
    equations: *mut f64,
    cell_capacity: usize,
) -> c_int {
    call("kw_mesh_arcs", || {
        let mesh = &*required("mesh", mesh)?.0;
        check_room(mesh.cells().len(), cell_capacity, &mut 0)?;
        let pies = memory::collected((0..mesh.cells().len()).map(|cell| mesh.pie(cell)))?;
        // SAFETY: the contract above.
        unsafe {
            fill(controls, 2, &pies, |pie, row| {
                row.copy_from_slice(&pie.map_or([0.0; 3], |pie| pie.conic.control)[..2])
            })?;
            fill(weights, 1, &pies, |pie, row| {
                row[0] = pie.map_or(0.0, |pie| pie.conic.weight)
            })?;
            fill(equations, 3, &pies, |pie, row| {
                row.copy_from_slice(&pie.map_or([0.0; 3], |pie| pie.omega))
            })
        }
    })
}

/// The cell that holds each of `count` points, or a number below the base for a point outside the mesh.
///
/// # Safety
/// `points` holds their coordinates, and `cells` has room for `count` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_mesh_locate(
    mesh: Option<&kw_mesh>,
    count: usize,
    points: *const f64,
    cells: *mut c_int,
) -> c_int {
    call("kw_mesh_locate", || {
        let (mesh, mut hint) = (&*required("mesh", mesh)?.0, 0);
        let len = length("points", [count, mesh.dimension()])?;
        // SAFETY: the contract above.
        let (points, cells) = unsafe {
            (
                input("points", points, len)?,
                output("cells", cells, count)?,
            )
        };
        for (point, slot) in points.chunks_exact(mesh.dimension()).zip(cells) {
            let found = mesh.locate(padded(point), hint).map(|(cell, _)| cell);
            (*slot, hint) = (
                number(mesh, found.map_or(NONE, |cell| cell as u32)),
                found.unwrap_or(hint),
            );
        }
        Ok(())
    })
}
