//! Domains and weights.

use std::ffi::{c_int, c_void};

use super::batch::{coefficient, kw_coefficient};
use super::make;
use crate::capi::objects::boundary::{
    call, choice, free, input, length, natural, optional, output, required,
};
use crate::pde::web::{Operation, Point, Shape, check_box};
use crate::{Result, memory};

/// `f + g - sqrt(f^2 + g^2)`.
pub const KW_SHAPE_INTERSECTION: c_int = 1;
/// `f + g + sqrt(f^2 + g^2)`.
pub const KW_SHAPE_UNION: c_int = 2;
/// The intersection with `-g`.
pub const KW_SHAPE_DIFFERENCE: c_int = 3;
/// `f g`, which is smooth. As a domain it is the intersection.
pub const KW_SHAPE_PRODUCT: c_int = 4;

/// A function of the plane that is positive on a region: a domain, or a weight. Each piece of its boundary has a tag,
/// by which conditions name it. Whatever is given a shape keeps it as it is then.
#[allow(non_camel_case_types)]
#[derive(Clone)]
pub struct kw_shape(pub(super) Shape);

fn make_shape(
    function: &str,
    handle: Option<&mut *mut kw_shape>,
    shape: impl FnOnce() -> Result<Shape>,
) -> c_int {
    make(function, "shape", handle, || shape().map(kw_shape))
}

/// # Safety
/// `start` is null or has the coordinates of `count` points.
pub(super) unsafe fn points<'a>(
    name: &str,
    start: *const f64,
    count: usize,
) -> Result<&'a [Point]> {
    // SAFETY: the contract above.
    Ok(unsafe { input(name, start, length(name, [count, 2])?) }?
        .as_chunks()
        .0)
}

/// # Safety
/// `tags` is null or has `count` entries.
unsafe fn edge_tags(tags: *const c_int, count: usize) -> Result<Vec<usize>> {
    let mut numbers = memory::collected(0..count)?;
    // SAFETY: the contract above.
    for (i, &tag) in unsafe { optional("tags", tags, count) }?
        .unwrap_or_default()
        .iter()
        .enumerate()
    {
        numbers[i] = natural(format_args!("tags[{i}]"), tag)?;
    }
    Ok(numbers)
}

/// The same value everywhere. With 1 it is the whole plane, or the weight of a boundary that is not held.
#[unsafe(no_mangle)]
pub extern "C" fn kw_shape_constant(value: f64, shape: Option<&mut *mut kw_shape>) -> c_int {
    make_shape("kw_shape_constant", shape, || Shape::constant(value))
}

/// What is on the left of the way from `(x0, y0)` to `(x1, y1)`. The function is the distance from that line.
#[unsafe(no_mangle)]
pub extern "C" fn kw_shape_half_plane(
    x0: f64,
    y0: f64,
    x1: f64,
    y1: f64,
    tag: c_int,
    shape: Option<&mut *mut kw_shape>,
) -> c_int {
    make_shape("kw_shape_half_plane", shape, || {
        Shape::half_plane([x0, y0], [x1, y1], natural("tag", tag)?)
    })
}

/// A disc. The function is `radius^2` less the square of the distance from `(x, y)`.
#[unsafe(no_mangle)]
pub extern "C" fn kw_shape_disc(
    x: f64,
    y: f64,
    radius: f64,
    tag: c_int,
    shape: Option<&mut *mut kw_shape>,
) -> c_int {
    make_shape("kw_shape_disc", shape, || {
        Shape::disc([x, y], radius, natural("tag", tag)?)
    })
}

/// An ellipse with the half axes `a` and `b`, the first at `angle` radians from the x axis. The function is the
/// quadratic that is 1 at the centre.
#[unsafe(no_mangle)]
pub extern "C" fn kw_shape_ellipse(
    x: f64,
    y: f64,
    a: f64,
    b: f64,
    angle: f64,
    tag: c_int,
    shape: Option<&mut *mut kw_shape>,
) -> c_int {
    make_shape("kw_shape_ellipse", shape, || {
        Shape::ellipse([x, y], [a, b], angle, natural("tag", tag)?)
    })
}

/// The rectangle from `(x0, y0)` up to `(x1, y1)`. `tags` are those of its left, right, lower and upper side; null
/// means 0 to 3.
///
/// # Safety
/// `tags` has 4 entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_shape_rectangle(
    x0: f64,
    y0: f64,
    x1: f64,
    y1: f64,
    tags: *const c_int,
    shape: Option<&mut *mut kw_shape>,
) -> c_int {
    make_shape("kw_shape_rectangle", shape, || {
        check_box([[x0, y0], [x1, y1]])?;
        // SAFETY: the contract above.
        let tags = unsafe { edge_tags(tags, 4) }?;
        Shape::polygon(&[[x0, y0], [x1, y0], [x1, y1], [x0, y1]], &|edge| {
            tags[[2, 1, 3, 0][edge]]
        })
    })
}

/// A simple polygon, either way round. The edge that leaves vertex `i` has the tag `tags[i]`, or with null, `i`.
///
/// # Safety
/// `vertices` has `count` pairs, and `tags` as many entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_shape_polygon(
    count: usize,
    vertices: *const f64,
    tags: *const c_int,
    shape: Option<&mut *mut kw_shape>,
) -> c_int {
    make_shape("kw_shape_polygon", shape, || {
        // SAFETY: the contract above.
        let (vertices, tags) = unsafe {
            (
                points("vertices", vertices, count)?,
                edge_tags(tags, count)?,
            )
        };
        Shape::polygon(vertices, &|edge| tags[edge])
    })
}

/// The inside of a closed loop of Bezier curves. Each has `degree` of the `count` control points, and ends at the first
/// of the next. With `weights` they are rational. The function is `1 - (1 - d / width)^power` up to the distance
/// `d = width`, and 1 beyond. A `width` of 0 asks for nearly the widest that keeps it smooth. As a weight it needs a
/// `power` of at least the splines' degree plus 2.
///
/// # Safety
/// `controls` has `count` pairs, and `weights` is null or has as many entries.
#[unsafe(no_mangle)]
#[allow(clippy::too_many_arguments)]
pub unsafe extern "C" fn kw_shape_bezier(
    degree: c_int,
    count: usize,
    controls: *const f64,
    weights: *const f64,
    width: f64,
    power: c_int,
    tag: c_int,
    shape: Option<&mut *mut kw_shape>,
) -> c_int {
    make_shape("kw_shape_bezier", shape, || {
        // SAFETY: the contract above.
        let controls = unsafe {
            (
                points("controls", controls, count)?,
                optional("weights", weights, count)?,
            )
        };
        let rise = ((width != 0.0).then_some(width), natural("power", power)?);
        Shape::bezier(
            natural("degree", degree)?,
            controls,
            rise,
            natural("tag", tag)?,
        )
    })
}

/// Where a callback is positive. It gives 6 values at a point: its own, its gradient, and its derivatives by `xx`, `xy`
/// and `yy`. As a domain it is called outside too, must have a gradient where it changes sign, and needs a box.
///
/// # Safety
/// It can be called with `context` for as long as the shape, or anything made from it, is used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_shape_function(
    function: kw_coefficient,
    context: *mut c_void,
    tag: c_int,
    shape: Option<&mut *mut kw_shape>,
) -> c_int {
    make_shape("kw_shape_function", shape, || {
        // SAFETY: the contract above.
        Shape::function(
            unsafe { coefficient(6, function, context) }?,
            natural("tag", tag)?,
        )
    })
}

/// Replaces `shape`, as `f`, by a `KW_SHAPE` operation on it and `other`, as `g`. The two may be the same.
///
/// # Safety
/// Each is null or a shape.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_shape_combine(
    shape: *mut kw_shape,
    operation: c_int,
    other: *const kw_shape,
) -> c_int {
    call("kw_shape_combine", || {
        let meanings = [
            (KW_SHAPE_INTERSECTION, Operation::Intersection),
            (KW_SHAPE_UNION, Operation::Union),
            (KW_SHAPE_DIFFERENCE, Operation::Intersection),
            (KW_SHAPE_PRODUCT, Operation::Product),
        ];
        // SAFETY: the contract above.
        let other = required("other", unsafe { other.as_ref() })?.0.clone();
        let other = if operation == KW_SHAPE_DIFFERENCE {
            other.complement()?
        } else {
            other
        };
        // SAFETY: the contract above; `other` is a copy by now.
        let shape = required("shape", unsafe { shape.as_mut() })?;
        shape.0 = shape
            .0
            .combined(choice("operation", operation, &meanings)?, &other)?;
        Ok(())
    })
}

/// Replaces the function by its negative, and so the region by its outside.
#[unsafe(no_mangle)]
pub extern "C" fn kw_shape_complement(shape: Option<&mut kw_shape>) -> c_int {
    call("kw_shape_complement", || {
        let shape = required("shape", shape)?;
        shape.0.complement().map(|complement| shape.0 = complement)
    })
}

/// The function at each point: 6 values, as for `kw_shape_function`. A point that is not finite yields NaN.
///
/// # Safety
/// `points` has `count` pairs, and `values` room for 6 times `count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_shape_evaluate(
    shape: Option<&kw_shape>,
    count: usize,
    points: *const f64,
    values: *mut f64,
) -> c_int {
    call("kw_shape_evaluate", || {
        // SAFETY: the contract above.
        let (points, values) = unsafe {
            (
                self::points("points", points, count)?,
                output("values", values, length("values", [count, 6])?)?,
            )
        };
        required("shape", shape)?
            .0
            .evaluate(points, values.as_chunks_mut().0)
    })
}

/// An independent copy.
#[unsafe(no_mangle)]
pub extern "C" fn kw_shape_clone(
    shape: Option<&kw_shape>,
    copy: Option<&mut *mut kw_shape>,
) -> c_int {
    make("kw_shape_clone", "copy", copy, || {
        required("shape", shape).cloned()
    })
}

/// Frees it. Null is allowed.
///
/// # Safety
/// It is not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_shape_free(shape: *mut kw_shape) {
    // SAFETY: the contract above.
    unsafe { free(shape) }
}
