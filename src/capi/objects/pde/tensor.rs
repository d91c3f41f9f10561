//! Tensor-product spaces.

use std::ffi::{c_int, c_void};

use super::batch::{coefficient, kw_coefficient};
use super::field::kw_field;
use super::make;
use super::space::{kw_space, make_space};
use crate::capi::objects::algebra::{give_matrix, kw_matrix};
use crate::capi::objects::boundary::{by_axis, call, input, natural, optional, required};
use crate::capi::objects::spline::kw_spline;
use crate::error::invalid;
use crate::pde::Space;
use crate::pde::tensor::{Basis, CurlSpace, TensorField, TensorSpace};
use crate::{Result, memory};

pub(super) fn tensor_space(space: Option<&kw_space>) -> Result<std::sync::Arc<TensorSpace>> {
    required("space", space)?.of_family("one of tensor-product splines")
}

pub(super) fn checked_dimension(dimension: usize) -> Result<usize> {
    if !(1..=3).contains(&dimension) {
        invalid!("the dimension {dimension} is not in 1..3");
    }
    Ok(dimension)
}

/// # Safety
/// `periodic` is null or has `dimension` entries.
unsafe fn of_axes(
    dimension: usize,
    periodic: *const c_int,
    axis: impl Fn(usize, bool) -> Result<Basis>,
) -> Result<TensorSpace> {
    // SAFETY: the contract above.
    let periodic = unsafe { optional("periodic", periodic, dimension) }?;
    let axes = (0..dimension).map(|i| {
        axis(i, periodic.is_some_and(|flags| flags[i] != 0)).map_err(|error| error.on_axis(i))
    });
    TensorSpace::new(axes.collect::<Result<_>>()?)
}

/// Splines of 1 to 3 variables, with a degree of 1 to 20 and increasing breaks for each. `breaks` holds `counts[0]` for
/// the first axis, and then those of the next. `periodic` is a flag for each axis, or null if none is. The boundary at
/// the start of axis `a` has the tag `2 * a`, and that at its end the next.
///
/// # Safety
/// The arrays have those lengths.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_space_tensor(
    dimension: usize,
    degrees: *const c_int,
    counts: *const usize,
    breaks: *const f64,
    periodic: *const c_int,
    space: Option<&mut *mut kw_space>,
) -> c_int {
    // SAFETY: the contract above.
    make_space("kw_space_tensor", space, || unsafe {
        let degrees = input("degrees", degrees, checked_dimension(dimension)?)?;
        let breaks = by_axis("breaks", breaks, counts, dimension)?;
        of_axes(dimension, periodic, |axis, is_periodic| {
            Basis::new(
                memory::copied(breaks[axis])?,
                natural("degree", degrees[axis])?,
                is_periodic,
            )
        })
    })
}

/// As `kw_space_tensor`, with one degree and `cells` of equal width along each axis. The corners `lower` and `upper`
/// are zeros and ones if they are null.
///
/// # Safety
/// The arrays have `dimension` entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_space_box(
    dimension: usize,
    degree: c_int,
    cells: *const usize,
    lower: *const f64,
    upper: *const f64,
    periodic: *const c_int,
    space: Option<&mut *mut kw_space>,
) -> c_int {
    // SAFETY: the contract above.
    make_space("kw_space_box", space, || unsafe {
        let cells = input("cells", cells, checked_dimension(dimension)?)?;
        let lower = optional("lower", lower, dimension)?.unwrap_or(&[0.0; 3]);
        let upper = optional("upper", upper, dimension)?.unwrap_or(&[1.0; 3]);
        of_axes(dimension, periodic, |axis, is_periodic| {
            Basis::even(
                (lower[axis], upper[axis]),
                cells[axis],
                natural("degree", degree)?,
                is_periodic,
            )
        })
    })
}

/// The functions of a tensor space whose variables are radius, angle and perhaps height. If the radius starts at 0,
/// the axis is no boundary, and solutions have one value there.
#[unsafe(no_mangle)]
pub extern "C" fn kw_space_polar(
    parameters: Option<&kw_space>,
    space: Option<&mut *mut kw_space>,
) -> c_int {
    make_space("kw_space_polar", space, || {
        tensor_space(parameters)?.polar()
    })
}

/// The functions of a tensor space on the image of its box. For the parameters of a point, `map` gives the point and
/// then its derivatives row by row: `dimension * (dimension + 1)` values. `has_axis` says that the face where the first
/// parameter is least shrinks to an axis, round which the second goes.
///
/// # Safety
/// The map can be called with `context` for as long as the space, or anything made from it, is used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_space_mapped(
    parameters: Option<&kw_space>,
    map: kw_coefficient,
    context: *mut c_void,
    has_axis: c_int,
    space: Option<&mut *mut kw_space>,
) -> c_int {
    make_space("kw_space_mapped", space, || {
        let parameters = tensor_space(parameters)?;
        let width = parameters.dimension() * (parameters.dimension() + 1);
        // SAFETY: the contract above.
        parameters.mapped(unsafe { coefficient(width, map, context) }?, has_axis != 0)
    })
}

/// The edge elements that hold the gradients of a tensor space on a box in three dimensions, for
/// `KW_EQUATION_CURL_CURL`.
#[unsafe(no_mangle)]
pub extern "C" fn kw_space_curl(
    scalar: Option<&kw_space>,
    space: Option<&mut *mut kw_space>,
) -> c_int {
    make_space("kw_space_curl", space, || {
        CurlSpace::new(&*tensor_space(scalar)?)
    })
}

/// The tensor space on every second break of each axis, and its last.
#[unsafe(no_mangle)]
pub extern "C" fn kw_space_coarsened(
    fine: Option<&kw_space>,
    space: Option<&mut *mut kw_space>,
) -> c_int {
    make_space("kw_space_coarsened", space, || {
        tensor_space(fine)?.coarsened()
    })
}

/// The matrix that takes the coefficients along an axis from `kw_space_coarsened` to the space itself. On a periodic
/// axis the repeated ones are left out.
#[unsafe(no_mangle)]
pub extern "C" fn kw_space_prolongation(
    fine: Option<&kw_space>,
    axis: c_int,
    matrix: Option<&mut *mut kw_matrix>,
) -> c_int {
    call("kw_space_prolongation", || {
        give_matrix(matrix, || {
            tensor_space(fine)?
                .prolongation(natural("axis", axis)?)?
                .to_matrix()
        })
    })
}

/// A scalar field of a tensor space as a spline of the parameters.
#[unsafe(no_mangle)]
pub extern "C" fn kw_field_spline(
    field: Option<&kw_field>,
    spline: Option<&mut *mut kw_spline>,
) -> c_int {
    make("kw_field_spline", "spline", spline, || {
        let field: &TensorField = required("field", field)?.of_family("a tensor-product spline")?;
        field.spline()?.try_clone().map(kw_spline::from)
    })
}
