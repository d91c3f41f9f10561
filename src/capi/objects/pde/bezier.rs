//! Polynomials on one triangle in Bernstein-Bezier form.

use std::ffi::c_int;

use crate::Result;
use crate::capi::objects::boundary::{call, input, length, natural, output};
use crate::error::{check_finite, invalid};
use crate::pde::mesh::vector::padded;
use crate::pde::mesh::{Point, Polytope, Shape};
use crate::pde::simplex::{MAX_DEGREE, bezier};

fn checked_degree(name: &str, degree: c_int) -> Result<usize> {
    match natural(name, degree)? {
        degree @ ..=MAX_DEGREE => Ok(degree),
        degree => invalid!("{name} = {degree} is above {MAX_DEGREE}"),
    }
}

/// # Safety
/// `start` is null or has the coefficients of this degree.
unsafe fn polynomial<'a>(
    name: &str,
    degree: c_int,
    start: *const f64,
) -> Result<(usize, &'a [f64])> {
    let degree = checked_degree("the degree", degree)?;
    // SAFETY: the contract above.
    let coefficients = unsafe { input(name, start, bezier::count(degree)) }?;
    check_finite(name, coefficients).map(|()| (degree, coefficients))
}

/// # Safety
/// `start` is null or has room for the coefficients.
unsafe fn store(coefficients: Vec<f64>, start: *mut f64) -> Result<()> {
    // SAFETY: the contract above.
    unsafe { output("result", start, coefficients.len()) }
        .map(|result| result.copy_from_slice(&coefficients))
}

/// A polynomial on the triangle with these `corners`, at `count` points anywhere: its value and its derivatives in x, y,
/// xx, xy and yy. The coefficient of `b1^i b2^j b3^k d!/(i! j! k!)` is at `(j+k)(j+k+1)/2 + k`, and `d` is at most 30.
///
/// # Safety
/// `corners` has six values. For each point `points` has two, and `values` has room for six.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_bezier_triangle_evaluate(
    degree: c_int,
    coefficients: *const f64,
    corners: *const f64,
    count: usize,
    points: *const f64,
    values: *mut f64,
) -> c_int {
    call("kw_bezier_triangle_evaluate", || {
        let len = length("values", [6, count])?;
        // SAFETY: the contract above.
        let ((degree, coefficients), corners, points, values) = unsafe {
            let polynomial = polynomial("coefficients", degree, coefficients)?;
            (
                polynomial,
                input("corners", corners, 6)?,
                input("points", points, len / 3)?,
                output("values", values, len)?,
            )
        };
        check_finite("corners", corners)?;
        let triangle = Polytope::new(Shape::Triangle, |i| padded(&corners[2 * i..][..2]));
        let (frame, mut room) = (
            triangle.frame(Point::default()),
            [0.0; bezier::count(MAX_DEGREE)],
        );
        if !frame.determinant.is_normal() {
            invalid!("the triangle is degenerate");
        }
        for (point, jet) in points.chunks_exact(2).zip(values.chunks_exact_mut(6)) {
            room[..coefficients.len()].copy_from_slice(coefficients);
            let at = bezier::barycentric(triangle.invert(padded(point)).unwrap_or_default());
            jet.copy_from_slice(&if at[0].is_nan() {
                [f64::NAN; 6]
            } else {
                bezier::jet(&mut room, degree, at, &frame)
            });
        }
        Ok(())
    })
}

/// The same polynomial with its degree raised `by` this much.
///
/// # Safety
/// Each array has the length for its degree.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_bezier_triangle_raise_degree(
    degree: c_int,
    coefficients: *const f64,
    by: c_int,
    result: *mut f64,
) -> c_int {
    call("kw_bezier_triangle_raise_degree", || {
        // SAFETY: the contract above.
        let (degree, coefficients) = unsafe { polynomial("coefficients", degree, coefficients) }?;
        let by = natural("by", by)?;
        if degree + by > MAX_DEGREE {
            invalid!("by = {by} takes the degree {degree} above {MAX_DEGREE}");
        }
        // SAFETY: the contract above.
        unsafe { store(bezier::raised(degree, coefficients, by)?, result) }
    })
}

/// The product of two polynomials on one triangle. Its degree is the sum of theirs.
///
/// # Safety
/// Each array has the length for its degree.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_bezier_triangle_multiply(
    first_degree: c_int,
    first: *const f64,
    second_degree: c_int,
    second: *const f64,
    result: *mut f64,
) -> c_int {
    // SAFETY: the contract above.
    call("kw_bezier_triangle_multiply", || unsafe {
        store(
            bezier::product(
                polynomial("first", first_degree, first)?,
                polynomial("second", second_degree, second)?,
            )?,
            result,
        )
    })
}

/// The same polynomial on another triangle, each of whose `corners` is given by three barycentric coordinates.
///
/// # Safety
/// `corners` has nine values, and the other arrays the length for the degree.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_bezier_triangle_subdivide(
    degree: c_int,
    coefficients: *const f64,
    corners: *const f64,
    result: *mut f64,
) -> c_int {
    call("kw_bezier_triangle_subdivide", || {
        // SAFETY: the contract above.
        let ((degree, coefficients), corners) = unsafe {
            (
                polynomial("coefficients", degree, coefficients)?,
                input("corners", corners, 9)?,
            )
        };
        check_finite("corners", corners)?;
        let corners: [Point; 3] = std::array::from_fn(|i| padded(&corners[3 * i..]));
        if let Some(corner) = corners
            .iter()
            .find(|corner| (corner.iter().sum::<f64>() - 1.0).abs() > 1e-9)
        {
            invalid!("the barycentric coordinates {corner:?} do not add up to 1");
        }
        // SAFETY: the contract above.
        unsafe { store(bezier::subdivided(degree, coefficients, corners)?, result) }
    })
}
