//! Meshes.

use std::ffi::c_int;
use std::sync::Arc;

use super::make;
use crate::capi::objects::boundary::{
    call, choice, free, input, length, natural, output, required,
};
use crate::pde::mesh::vector::padded;
use crate::pde::mesh::{Cut, Mark, Mesh, NONE};
use crate::{Result, memory};

/// The boxes of a grid are its cells.
pub const KW_CUT_NONE: c_int = 0;
/// They are cut into two triangles or six tetrahedra, round the diagonal from the lowest corner to the highest.
pub const KW_CUT_RISING: c_int = 1;
/// Likewise, mirrored in the first axis: in two dimensions the diagonals are parallel to `x + y = 0`.
pub const KW_CUT_FALLING: c_int = 2;

/// A cell is joined to its siblings, if all of them are so marked.
pub const KW_MARK_COARSEN: c_int = -1;
/// It is left as it is.
pub const KW_MARK_KEEP: c_int = 0;
/// Each of its edges is halved.
pub const KW_MARK_REFINE: c_int = 1;

/// Intervals, triangles, quadrilaterals, tetrahedra or hexahedra, checked. Spaces keep what they need of it, so it can be
/// changed or freed after they are made.
#[allow(non_camel_case_types)]
#[derive(Clone)]
pub struct kw_mesh(pub(super) Arc<Mesh>);

fn make_mesh(
    function: &str,
    handle: Option<&mut *mut kw_mesh>,
    mesh: impl FnOnce() -> Result<Mesh>,
) -> c_int {
    make(function, "mesh", handle, || Ok(kw_mesh(Arc::new(mesh()?))))
}

/// The mesh, copied first if anything else holds it.
fn to_change(mesh: Option<&mut kw_mesh>) -> Result<&mut Mesh> {
    let shared = &mut required("mesh", mesh)?.0;
    if Arc::get_mut(shared).is_none() {
        *shared = Arc::new(shared.try_clone()?);
    }
    Ok(Arc::make_mut(shared))
}

/// An index as the caller counts, or the number before the first for none.
fn number(mesh: &Mesh, index: u32) -> c_int {
    mesh.base() as c_int + if index == NONE { -1 } else { index as c_int }
}

/// A mesh from the coordinates of its vertices and `width` vertex numbers for each cell. The numbers start from `base`,
/// 0 or 1, as do those in messages and in the other calls. Corners are in VTK's order, either way round. In a mesh of two
/// shapes, the cells with fewer corners end with numbers below `base`. Hanging nodes are found from the geometry.
///
/// # Safety
/// `coordinates` has `dimension` values for each vertex, and `cells` has `width` for each cell.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_mesh_new(
    dimension: usize,
    vertex_count: usize,
    coordinates: *const f64,
    width: usize,
    cell_count: usize,
    cells: *const c_int,
    base: c_int,
    mesh: Option<&mut *mut kw_mesh>,
) -> c_int {
    make_mesh("kw_mesh_new", mesh, || {
        // SAFETY: the contract above.
        let (coordinates, cells) = unsafe {
            (
                input(
                    "coordinates",
                    coordinates,
                    length("coordinates", [dimension, vertex_count])?,
                )?,
                input("cells", cells, length("cells", [width, cell_count])?)?,
            )
        };
        Mesh::new(dimension, coordinates, width, cells, natural("base", base)?)
    })
}

/// A box with `counts[a]` equal parts along axis `a`, cut as a `KW_CUT` says. The low and the high end of axis `a`
/// have the tags `2a` and `2a + 1`.
///
/// # Safety
/// Each array has `dimension` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_mesh_box(
    dimension: usize,
    low: *const f64,
    high: *const f64,
    counts: *const usize,
    cut: c_int,
    mesh: Option<&mut *mut kw_mesh>,
) -> c_int {
    make_mesh("kw_mesh_box", mesh, || {
        let cuts = [
            (KW_CUT_NONE, Cut::None),
            (KW_CUT_RISING, Cut::Rising),
            (KW_CUT_FALLING, Cut::Falling),
        ];
        // SAFETY: the contract above.
        let (low, high, counts) = unsafe {
            (
                input("low", low, dimension)?,
                input("high", high, dimension)?,
                input("counts", counts, dimension)?,
            )
        };
        Mesh::grid(low, high, counts, choice("cut", cut, &cuts)?)
    })
}

/// A fan of triangles from the average of a convex polygon's corners. The edges have the tags 0, 1 and so on.
///
/// # Safety
/// `corners` has two coordinates for each of `count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_mesh_polygon(
    count: usize,
    corners: *const f64,
    mesh: Option<&mut *mut kw_mesh>,
) -> c_int {
    make_mesh("kw_mesh_polygon", mesh, || {
        // SAFETY: the contract above.
        Mesh::polygon(unsafe { input("corners", corners, length("corners", [2, count])?) }?)
    })
}

/// An ellipse round `(x, y)` with the radii `a` and `b` along the axes, as four curved triangles. The arcs of the
/// quadrants have the tags 0 to 3.
#[unsafe(no_mangle)]
pub extern "C" fn kw_mesh_ellipse(
    x: f64,
    y: f64,
    a: f64,
    b: f64,
    mesh: Option<&mut *mut kw_mesh>,
) -> c_int {
    make_mesh("kw_mesh_ellipse", mesh, || Mesh::ellipse([x, y], [a, b]))
}

/// Makes the numbers of vertices and cells start from 0 or from 1. Those of a ready-made mesh start from 0.
#[unsafe(no_mangle)]
pub extern "C" fn kw_mesh_set_base(mesh: Option<&mut kw_mesh>, base: c_int) -> c_int {
    call("kw_mesh_set_base", || {
        to_change(mesh)?.set_base(natural("base", base)?)
    })
}

/// Gives tags, from 0, to `count` sides on the boundary, each named by `width` vertices in any order. Until then a side
/// has the tag 0.
///
/// # Safety
/// `sides` has `width` numbers for each, and `tags` one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_mesh_set_tags(
    mesh: Option<&mut kw_mesh>,
    width: usize,
    count: usize,
    sides: *const c_int,
    tags: *const c_int,
) -> c_int {
    call("kw_mesh_set_tags", || {
        // SAFETY: the contract above.
        let (sides, tags) = unsafe {
            (
                input("sides", sides, length("sides", [width, count])?)?,
                input("tags", tags, count)?,
            )
        };
        to_change(mesh)?.set_tags(width, sides, tags)
    })
}

/// Makes `count` boundary edges of a triangulation conic arcs. Each has two vertices, a middle control point and a
/// positive weight: below 1 for an ellipse, 1 for a parabola, above for a hyperbola.
///
/// # Safety
/// `edges` and `controls` have two values for each, and `weights` one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_mesh_set_arcs(
    mesh: Option<&mut kw_mesh>,
    count: usize,
    edges: *const c_int,
    controls: *const f64,
    weights: *const f64,
) -> c_int {
    call("kw_mesh_set_arcs", || {
        let (mesh, len) = (&mut required("mesh", mesh)?.0, length("edges", [2, count])?);
        // SAFETY: the contract above.
        let (edges, controls, weights) = unsafe {
            (
                input("edges", edges, len)?,
                input("controls", controls, len)?,
                input("weights", weights, count)?,
            )
        };
        mesh.with_arcs(edges, controls, weights)
            .map(|curved| *mesh = Arc::new(curved))
    })
}

/// The mesh with every edge halved, `levels` times. Tags and arcs carry over.
#[unsafe(no_mangle)]
pub extern "C" fn kw_mesh_refine(
    coarse: Option<&kw_mesh>,
    levels: c_int,
    mesh: Option<&mut *mut kw_mesh>,
) -> c_int {
    make_mesh("kw_mesh_refine", mesh, || {
        required("coarse", coarse)?
            .0
            .refined(natural("levels", levels)?)
    })
}

/// The mesh with a `KW_MARK` carried out on each of its `count` cells, which leaves hanging nodes. Children take their
/// parent's place in the order of the cells.
///
/// # Safety
/// `marks` has `count` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_mesh_adapt(
    original: Option<&kw_mesh>,
    count: usize,
    marks: *const c_int,
    mesh: Option<&mut *mut kw_mesh>,
) -> c_int {
    make_mesh("kw_mesh_adapt", mesh, || {
        let meanings = [
            (KW_MARK_COARSEN, Mark::Coarsen),
            (KW_MARK_KEEP, Mark::Keep),
            (KW_MARK_REFINE, Mark::Refine),
        ];
        // SAFETY: the contract above.
        let (codes, mut marks) = (
            unsafe { input("marks", marks, count) }?,
            memory::with_capacity(count)?,
        );
        for &code in codes {
            marks.push(choice("a mark", code, &meanings)?);
        }
        required("original", original)?.0.adapted(&marks)
    })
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

/// The vertices' coordinates and the cells' corners, as `kw_mesh_new` takes them; either array may be null. Cells are
/// positively oriented, and an arc joins the first two corners of its triangle.
///
/// # Safety
/// `coordinates` has room for those of every vertex, and `cells` for `kw_mesh_width` numbers for each cell.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_mesh_cells(
    mesh: Option<&kw_mesh>,
    coordinates: *mut f64,
    cells: *mut c_int,
) -> c_int {
    call("kw_mesh_cells", || {
        let (width, mesh) = (kw_mesh_width(mesh), &*required("mesh", mesh)?.0);
        // SAFETY: the contract above.
        unsafe {
            fill(
                coordinates,
                mesh.dimension(),
                mesh.vertices(),
                |point, row| row.copy_from_slice(&point[..row.len()]),
            )?;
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
/// For each face `cells` has room for two values, `tags` for one, and the others for a point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_mesh_faces(
    mesh: Option<&kw_mesh>,
    cells: *mut c_int,
    tags: *mut c_int,
    centres: *mut f64,
    areas: *mut f64,
) -> c_int {
    call("kw_mesh_faces", || {
        let mesh = &*required("mesh", mesh)?.0;
        let (faces, dimension) = (mesh.faces(), mesh.dimension());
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
/// For each cell the arrays have room for two values, one and three.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_mesh_arcs(
    mesh: Option<&kw_mesh>,
    controls: *mut f64,
    weights: *mut f64,
    equations: *mut f64,
) -> c_int {
    call("kw_mesh_arcs", || {
        let mesh = &*required("mesh", mesh)?.0;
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

/// An independent copy.
#[unsafe(no_mangle)]
pub extern "C" fn kw_mesh_clone(mesh: Option<&kw_mesh>, copy: Option<&mut *mut kw_mesh>) -> c_int {
    make("kw_mesh_clone", "copy", copy, || {
        required("mesh", mesh).cloned()
    })
}

/// Frees it. Null is allowed.
///
/// # Safety
/// It is not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_mesh_free(mesh: *mut kw_mesh) {
    // SAFETY: the contract above.
    unsafe { free(mesh) }
}
