//! B-splines on cells of mapped patches.

use std::ffi::{c_int, c_void};

use super::batch::{coefficient, kw_coefficient};
use super::field::kw_field;
use super::make;
use super::space::{kw_space, make_space};
use crate::capi::objects::boundary::{
    by_axis, call, check_room, free, input, natural, output, required,
};
use crate::capi::objects::spline::kw_spline;
use crate::error::invalid;
use crate::memory;
use crate::pde::dg::Piecewise;
use crate::pde::dg::patches::{Patches, Plan, rational_map};

const FAMILY: &str = "of patches";

/// Patches and their cells, as they are gathered for `kw_space_patches`. A patch is the image of the unit box. Side `s` of
/// patch `p`, both from 0, has the tag `2 * dimension * p + s`, where `s` is twice the axis, plus 1 at its far end.
#[allow(non_camel_case_types)]
#[derive(Clone)]
pub struct kw_patches(Plan);

/// No patches yet, in two or three dimensions.
#[unsafe(no_mangle)]
pub extern "C" fn kw_patches_new(dimension: usize, patches: Option<&mut *mut kw_patches>) -> c_int {
    make("kw_patches_new", "patches", patches, || {
        Plan::new(dimension).map(kw_patches)
    })
}

/// Adds a patch. For each point of parameters the map sets the physical point, and then its derivatives row by row.
///
/// # Safety
/// The map can be called with `context` whenever a space made from these patches, or a field of one, is used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_patches_add_map(
    patches: Option<&mut kw_patches>,
    map: kw_coefficient,
    context: *mut c_void,
) -> c_int {
    call("kw_patches_add_map", || {
        let plan = &mut required("patches", patches)?.0;
        // SAFETY: the contract above.
        plan.add_patch(unsafe {
            coefficient(plan.dimension() * (plan.dimension() + 1), map, context)
        }?)
    })
}

/// Adds a patch whose map is a copy of a spline, with its domain stretched to the unit box. For NURBS it has one more
/// component: the weights, by which the others have been multiplied.
#[unsafe(no_mangle)]
pub extern "C" fn kw_patches_add_spline(
    patches: Option<&mut kw_patches>,
    map: Option<&kw_spline>,
) -> c_int {
    call("kw_patches_add_spline", || {
        required("patches", patches)?
            .0
            .add_patch(rational_map(required("map", map)?.spline.try_clone()?)?)
    })
}

/// Tiles the last patch with `cells[a]` equal cells along axis `a`, each with `spans[a]` equal spans and a degree from 1 to 10.
///
/// # Safety
/// Each array has a value for each axis.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_patches_add_grid(
    patches: Option<&mut kw_patches>,
    degree: c_int,
    cells: *const usize,
    spans: *const usize,
) -> c_int {
    call("kw_patches_add_grid", || {
        let plan = &mut required("patches", patches)?.0;
        // SAFETY: the contract above.
        let (cells, spans) = unsafe {
            (
                input("cells", cells, plan.dimension())?,
                input("spans", spans, plan.dimension())?,
            )
        };
        plan.add_grid(natural("degree", degree)?, cells, spans)
    })
}

/// Adds one cell to the last patch. `knots` has `counts[0]` of them for the first axis, and then the next axis's. The
/// first and the last of each are the cell's ends, and are given once.
///
/// # Safety
/// `counts` has a value for each axis, and `knots` their sum.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_patches_add_cell(
    patches: Option<&mut kw_patches>,
    degree: c_int,
    counts: *const usize,
    knots: *const f64,
) -> c_int {
    call("kw_patches_add_cell", || {
        let plan = &mut required("patches", patches)?.0;
        // SAFETY: the contract above.
        let knots = unsafe { by_axis("knots", knots, counts, plan.dimension()) }?;
        plan.add_cell(natural("degree", degree)?, &knots)
    })
}

/// Sets the least number of quadrature points across a patch, so that wide cells do not miss narrow data. By default 192,
/// and in three dimensions 16.
#[unsafe(no_mangle)]
pub extern "C" fn kw_patches_set_resolution(
    patches: Option<&mut kw_patches>,
    points: usize,
) -> c_int {
    call("kw_patches_set_resolution", || {
        required("patches", patches)?.0.set_resolution(points)
    })
}

/// An independent copy, with the same maps.
#[unsafe(no_mangle)]
pub extern "C" fn kw_patches_clone(
    patches: Option<&kw_patches>,
    copy: Option<&mut *mut kw_patches>,
) -> c_int {
    make("kw_patches_clone", "copy", copy, || {
        required("patches", patches).cloned()
    })
}

/// Frees them. Null is allowed.
///
/// # Safety
/// They are not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_patches_free(patches: *mut kw_patches) {
    // SAFETY: the contract above.
    unsafe { free(patches) }
}

/// The B-splines of all the cells, with no ties between cells. Patches that share a side are joined there.
#[unsafe(no_mangle)]
pub extern "C" fn kw_space_patches(
    patches: Option<&kw_patches>,
    space: Option<&mut *mut kw_space>,
) -> c_int {
    make_space("kw_space_patches", space, || {
        required("patches", patches)?.0.space()
    })
}

/// A space of patches with each cell whose mark is not 0 cut across its longest side, in the parameters.
///
/// # Safety
/// `marks` has `count` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_space_bisect(
    original: Option<&kw_space>,
    count: usize,
    marks: *const c_int,
    space: Option<&mut *mut kw_space>,
) -> c_int {
    make_space("kw_space_bisect", space, || {
        // SAFETY: the contract above.
        let marks = memory::collected(
            unsafe { input("marks", marks, count) }?
                .iter()
                .map(|&mark| mark != 0),
        )?;
        required("original", original)?
            .of_family::<Patches>(FAMILY)?
            .bisected(&marks)
    })
}

/// For each cell of a space of patches: its patch, from 0, and the low and then the high corner of its parameters. `count`,
/// unless null, gets the number of cells.
///
/// # Safety
/// For each of `cell_capacity` cells, `patches` has room for one value and `boxes` for two points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_space_patch_cells(
    space: Option<&kw_space>,
    patches: *mut c_int,
    boxes: *mut f64,
    cell_capacity: usize,
    count: Option<&mut usize>,
) -> c_int {
    call("kw_space_patch_cells", || {
        let space = required("space", space)?;
        let (dimension, space) = (space.0.dimension(), space.of_family::<Patches>(FAMILY)?);
        let len = space.blocks().len();
        let room = len.min(cell_capacity);
        // SAFETY: the contract above.
        let (patches, boxes) = unsafe {
            (
                output("patches", patches, room)?,
                output("boxes", boxes, 2 * dimension * room)?,
            )
        };
        check_room(len, cell_capacity, count.unwrap_or(&mut 0))?;
        for (block, (patch, corners)) in space.blocks().iter().zip(
            patches
                .iter_mut()
                .zip(boxes.chunks_exact_mut(2 * dimension)),
        ) {
            *patch = block.patch as c_int;
            corners[..dimension].copy_from_slice(&block.bounds().low[..dimension]);
            corners[dimension..].copy_from_slice(&block.bounds().high[..dimension]);
        }
        Ok(())
    })
}

/// The space of a field on patches, which after refinement is not the solver's.
#[unsafe(no_mangle)]
pub extern "C" fn kw_field_patch_space(
    field: Option<&kw_field>,
    space: Option<&mut *mut kw_space>,
) -> c_int {
    make(
        "kw_field_patch_space",
        "space",
        space,
        || match Piecewise::of(&*required("field", field)?.0)?.patches() {
            Some(patches) => Ok(kw_space(patches.clone())),
            None => invalid!("the field is not {FAMILY}"),
        },
    )
}
