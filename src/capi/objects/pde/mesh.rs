//! Meshes.

use std::ffi::c_int;
use std::sync::Arc;

use super::make;
use crate::capi::objects::boundary::{call, choice, free, input, length, natural, required};
use crate::pde::mesh::{Cut, Mark, Mesh};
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

/// A box with `cells[a]` equal parts along axis `a`, cut as a `KW_CUT` says. The lower and the upper end of axis `a`
/// have the tags `2a` and `2a + 1`.
///
/// # Safety
/// Each array has `dimension` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_mesh_box(
    dimension: usize,
    cells: *const usize,
    lower: *const f64,
    upper: *const f64,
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
        let (lower, upper, cells) = unsafe {
            (
                input("lower", lower, dimension)?,
                input("upper", upper, dimension)?,
                input("cells", cells, dimension)?,
            )
        };
        Mesh::grid(lower, upper, cells, choice("cut", cut, &cuts)?)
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
