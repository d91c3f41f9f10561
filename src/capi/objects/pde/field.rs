//! Computed functions: values, errors and files.

use std::any::Any;
use std::ffi::{CStr, c_char, c_int, c_void};
use std::sync::Arc;

use super::batch::{coefficient, kw_coefficient, optional_coefficient};
use super::space::kw_space;
use super::{make, unless_zero};
use crate::capi::objects::boundary::{
    call, choice, free, hand_over, input, length, output, required,
};
use crate::error::{check_finite, invalid};
use crate::pde::{Coefficient, Field, Quantity, vtk};
use crate::{Result, memory};

/// The components.
pub const KW_QUANTITY_VALUE: c_int = 0;
/// The gradient of one component after another, by the physical coordinates.
pub const KW_QUANTITY_GRADIENT: c_int = 1;
/// The whole matrix of second derivatives of one component after another.
pub const KW_QUANTITY_HESSIAN: c_int = 2;
/// The local discontinuous Galerkin method's own approximation of the gradient.
pub const KW_QUANTITY_MIXED_GRADIENT: c_int = 300;
/// The total velocity in a porous medium.
pub const KW_QUANTITY_VELOCITY: c_int = 301;
/// The curl.
pub const KW_QUANTITY_CURL: c_int = 3;
/// The stress, as a whole matrix.
pub const KW_QUANTITY_STRESS: c_int = 100;

pub(super) const QUANTITIES: &[(c_int, Quantity)] = &[
    (KW_QUANTITY_VALUE, Quantity::Value),
    (KW_QUANTITY_GRADIENT, Quantity::Gradient),
    (KW_QUANTITY_HESSIAN, Quantity::Hessian),
    (KW_QUANTITY_STRESS, Quantity::Stress),
    (KW_QUANTITY_MIXED_GRADIENT, Quantity::MixedGradient),
    (KW_QUANTITY_VELOCITY, Quantity::Velocity),
    (KW_QUANTITY_CURL, Quantity::Curl),
];

/// A function on a domain. It never changes, so any number of threads may share it.
#[allow(non_camel_case_types)]
#[derive(Clone)]
pub struct kw_field(pub(super) Arc<dyn Field>);

impl kw_field {
    /// The field as one of a family, which `family` names in the error.
    pub(super) fn of_family<T: Field>(&self, family: &str) -> Result<&T> {
        match (&*self.0 as &dyn Any).downcast_ref() {
            Some(field) => Ok(field),
            None => invalid!("the field is not {family}"),
        }
    }
}

/// The function of a space that has these coefficients, as `kw_field_coefficients` gives them.
///
/// # Safety
/// `coefficients` has `count` entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_field_new(
    space: Option<&kw_space>,
    count: usize,
    coefficients: *const f64,
    field: Option<&mut *mut kw_field>,
) -> c_int {
    make("kw_field_new", "field", field, || {
        let space = required("space", space)?.0.clone();
        if count != space.coefficient_count() {
            invalid!(
                "count = {count}, but the space has {} coefficients",
                space.coefficient_count()
            );
        }
        // SAFETY: the contract above.
        let coefficients = unsafe { input("coefficients", coefficients, count) }?;
        check_finite("coefficients", coefficients)?;
        space.field(memory::copied(coefficients)?).map(kw_field)
    })
}

/// The space's own interpolant or projection of a function with `width` values at a point.
///
/// # Safety
/// The function can be called with `context`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_field_approximate(
    space: Option<&kw_space>,
    width: usize,
    function: kw_coefficient,
    context: *mut c_void,
    field: Option<&mut *mut kw_field>,
) -> c_int {
    make("kw_field_approximate", "field", field, || {
        // SAFETY: the contract above.
        let function = unsafe { coefficient(width, function, context) }?;
        required("space", space)?
            .0
            .clone()
            .approximate(&function)
            .map(kw_field)
    })
}

/// A field carried over to another space on its domain, as by `kw_field_approximate`.
#[unsafe(no_mangle)]
pub extern "C" fn kw_field_transfer(
    field: Option<&kw_field>,
    space: Option<&kw_space>,
    result: Option<&mut *mut kw_field>,
) -> c_int {
    make("kw_field_transfer", "result", result, || {
        let (field, space) = (&required("field", field)?.0, &required("space", space)?.0);
        if field.dimension() != space.dimension() {
            invalid!(
                "the field has {} coordinates, but the space {}",
                field.dimension(),
                space.dimension()
            );
        }
        space.clone().transfer(field.clone()).map(kw_field)
    })
}

/// Another handle to the same field.
#[unsafe(no_mangle)]
pub extern "C" fn kw_field_clone(
    field: Option<&kw_field>,
    copy: Option<&mut *mut kw_field>,
) -> c_int {
    make("kw_field_clone", "copy", copy, || {
        required("field", field).cloned()
    })
}

/// The number of coordinates. A null pointer gives 0.
#[unsafe(no_mangle)]
pub extern "C" fn kw_field_dimension(field: Option<&kw_field>) -> usize {
    field.map_or(0, |field| field.0.dimension())
}

/// The number of values that a `KW_QUANTITY` has at a point, or 0 if the field has no such quantity.
#[unsafe(no_mangle)]
pub extern "C" fn kw_field_width(field: Option<&kw_field>, quantity: c_int) -> usize {
    let quantity = choice("quantity", quantity, QUANTITIES).ok();
    field
        .zip(quantity)
        .and_then(|(field, quantity)| field.0.width(quantity))
        .unwrap_or(0)
}

/// The number of coefficients. A null pointer gives 0.
#[unsafe(no_mangle)]
pub extern "C" fn kw_field_coefficient_count(field: Option<&kw_field>) -> usize {
    field.map_or(0, |field| field.0.coefficients().len())
}

/// The coefficients.
///
/// # Safety
/// `values` has room for `capacity` of them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_field_coefficients(
    field: Option<&kw_field>,
    values: *mut f64,
    capacity: usize,
) -> c_int {
    // SAFETY: the contract above.
    call("kw_field_coefficients", || unsafe {
        hand_over(
            "values",
            required("field", field)?.0.coefficients(),
            values,
            capacity,
            None,
        )
    })
}

/// # Safety
/// `points` holds the coordinates of `count` points.
unsafe fn points_of<'a>(field: &dyn Field, count: usize, points: *const f64) -> Result<&'a [f64]> {
    // SAFETY: the contract above.
    unsafe {
        input(
            "points",
            points,
            length("points", [count, field.dimension()])?,
        )
    }
}

/// A field, a quantity, points, and room for the values there.
type Evaluation<'a> = (&'a dyn Field, Quantity, &'a [f64], &'a mut [f64]);

/// The checked arguments of `kw_field_evaluate`.
///
/// # Safety
/// As for that function.
pub(super) unsafe fn evaluation<'a>(
    field: Option<&'a kw_field>,
    quantity: c_int,
    count: usize,
    points: *const f64,
    values: *mut f64,
) -> Result<Evaluation<'a>> {
    let (field, quantity) = (
        &*required("field", field)?.0,
        choice("quantity", quantity, QUANTITIES)?,
    );
    let len = length("values", [count, field.checked_width(quantity)?])?;
    // SAFETY: the contract above.
    unsafe {
        Ok((
            field,
            quantity,
            points_of(field, count, points)?,
            output("values", values, len)?,
        ))
    }
}

/// A `KW_QUANTITY` at `count` points. A NaN point yields NaN, and one outside the domain is refused.
/// If a callback of the space fails on the way, the values of earlier points may have been written.
///
/// # Safety
/// `points` holds their coordinates, and `values` has room for `kw_field_width` values for each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_field_evaluate(
    field: Option<&kw_field>,
    quantity: c_int,
    count: usize,
    points: *const f64,
    values: *mut f64,
) -> c_int {
    call("kw_field_evaluate", || {
        // SAFETY: the contract above.
        let (field, quantity, points, values) =
            unsafe { evaluation(field, quantity, count, points, values) }?;
        field.evaluate(quantity, points, values)
    })
}

/// Sets `inside` to 1 for each of `count` points that lies in the domain, and to 0 for the others.
///
/// # Safety
/// `points` holds their coordinates, and `inside` has room for `count` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_field_contains(
    field: Option<&kw_field>,
    count: usize,
    points: *const f64,
    inside: *mut c_int,
) -> c_int {
    call("kw_field_contains", || {
        let field = &*required("field", field)?.0;
        // SAFETY: the contract above.
        let (points, inside) = unsafe {
            (
                points_of(field, count, points)?,
                output("inside", inside, count)?,
            )
        };
        for (inside, point) in inside.iter_mut().zip(points.chunks(field.dimension())) {
            *inside = c_int::from(point.iter().all(|x| x.is_finite()) && field.contains(point));
        }
        Ok(())
    })
}

type Measure = fn(&dyn Field, Quantity, Option<usize>, Option<&Coefficient>) -> Result<f64>;

/// # Safety
/// The callback is null or can be called with its context.
unsafe fn measure(
    how: Measure,
    field: Option<&kw_field>,
    (quantity, rule_points): (c_int, usize),
    (function, context): (kw_coefficient, *mut c_void),
    result: Option<&mut f64>,
) -> Result<()> {
    let (field, quantity) = (
        &*required("field", field)?.0,
        choice("quantity", quantity, QUANTITIES)?,
    );
    if rule_points > 64 {
        invalid!("rule_points = {rule_points} is above 64");
    }
    // SAFETY: the contract above.
    let other = unsafe { optional_coefficient(field.checked_width(quantity)?, function, context) }?;
    let result = required("result", result)?;
    how(field, quantity, unless_zero(rule_points), other.as_ref()).map(|value| *result = value)
}

/// The L2 norm of a `KW_QUANTITY` less a function of the same width, or of the quantity itself if that is null. Each
/// mixed second derivative counts once. The rule has `rule_points` along each axis of a cell; 0 asks for enough.
///
/// # Safety
/// The function can be called with `context`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_field_distance(
    field: Option<&kw_field>,
    quantity: c_int,
    rule_points: usize,
    function: kw_coefficient,
    context: *mut c_void,
    result: Option<&mut f64>,
) -> c_int {
    // SAFETY: the contract above.
    call("kw_field_distance", || unsafe {
        measure(
            <dyn Field>::distance,
            field,
            (quantity, rule_points),
            (function, context),
            result,
        )
    })
}

/// The integral of the scalar product of a `KW_QUANTITY` with a function of the same width, whose values are 1 if it is
/// null. `rule_points` is as for `kw_field_distance`.
///
/// # Safety
/// The function can be called with `context`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_field_integrate(
    field: Option<&kw_field>,
    quantity: c_int,
    rule_points: usize,
    function: kw_coefficient,
    context: *mut c_void,
    result: Option<&mut f64>,
) -> c_int {
    // SAFETY: the contract above.
    call("kw_field_integrate", || unsafe {
        measure(
            <dyn Field>::integral,
            field,
            (quantity, rule_points),
            (function, context),
            result,
        )
    })
}

/// # Safety
/// `start` is null or points to text that ends in a null character.
unsafe fn text<'a>(name: &str, start: *const c_char) -> Result<&'a str> {
    required(name, (!start.is_null()).then_some(()))?;
    // SAFETY: the contract above.
    unsafe { CStr::from_ptr(start) }
        .to_str()
        .or_else(|_| invalid!("{name} is not UTF-8"))
}

/// Writes the field under `name` to a file for ParaView, whose path should end in `.vtu`. Each cell is cut into `parts`
/// along an edge, so that its curvature shows.
///
/// # Safety
/// `path` and `name` are C strings.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_field_write_vtk(
    field: Option<&kw_field>,
    path: *const c_char,
    name: *const c_char,
    parts: usize,
) -> c_int {
    call("kw_field_write_vtk", || {
        // SAFETY: the contract above.
        let (path, name) = unsafe { (text("path", path)?, text("name", name)?) };
        vtk::write(&*required("field", field)?.0, path.as_ref(), name, parts)
    })
}

/// Frees it. Null is allowed.
///
/// # Safety
/// It is not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_field_free(field: *mut kw_field) {
    // SAFETY: the contract above.
    unsafe { free(field) }
}
