//! A spline's derivative, and its conversion from and to other forms.

use std::ffi::c_int;

use super::boundary::{call, check_room, choice, give, input, length, natural, output, required};
use super::spline::kw_spline;
use crate::error::invalid;
use crate::spline::forms::{Form, Pieces, from_powers};
use crate::spline::{Axis, Layout, Spline};
use crate::{Result, memory};

/// A piece on `a..b` is the sum of `terms[j]*(x-a)^j`.
pub const KW_FORM_POWER: c_int = 0;
/// It is the sum of `terms[j]*T_j((2x-a-b)/(b-a))`, with the first and the last term halved. A constant is
/// halved once.
pub const KW_FORM_CHEBYSHEV: c_int = 1;

fn form_from(code: c_int) -> Result<Form> {
    choice(
        "form",
        code,
        &[
            (KW_FORM_POWER, Form::Power),
            (KW_FORM_CHEBYSHEV, Form::Chebyshev),
        ],
    )
}

/// # Safety
/// `knots` is null or has `count` values.
pub(super) unsafe fn axis_from(degree: c_int, count: usize, knots: *const f64) -> Result<Axis> {
    // SAFETY: the contract above.
    let knots = unsafe { input("knots", knots, count) }?;
    Axis::new(memory::copied(knots)?, natural("degree", degree)?)
}

/// Makes the spline that results from differentiating some `times` along an axis, up to its degree. It is
/// refused if an interior knot occurs more often than the new degree plus one.
#[unsafe(no_mangle)]
pub extern "C" fn kw_spline_differentiate(
    spline: Option<&kw_spline>,
    axis: c_int,
    times: c_int,
    derivative: Option<&mut *mut kw_spline>,
) -> c_int {
    call("kw_spline_differentiate", || {
        let (spline, handle) = (
            &required("spline", spline)?.spline,
            required("derivative", derivative)?,
        );
        give(
            spline
                .derivative(natural("axis", axis)?, natural("times", times)?)?
                .into(),
            handle,
        );
        Ok(())
    })
}

/// Makes the spline on these knots that is the sum of `powers[j]*x^j`, for up to `degree+1` powers.
///
/// # Safety
/// `knots` has `knot_count` values, and `powers` has `power_count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_spline_from_powers(
    degree: c_int,
    knot_count: usize,
    knots: *const f64,
    power_count: usize,
    powers: *const f64,
    spline: Option<&mut *mut kw_spline>,
) -> c_int {
    call("kw_spline_from_powers", || {
        let handle = required("spline", spline)?;
        // SAFETY: the contract above.
        let (axis, powers) = unsafe {
            (
                axis_from(degree, knot_count, knots)?,
                input("powers", powers, power_count)?,
            )
        };
        let coefficients = from_powers(axis.knots(), powers)?;
        give(
            Spline::new(vec![axis], 1, &coefficients, Layout::C)?.into(),
            handle,
        );
        Ok(())
    })
}

/// Writes one component of a spline of one variable as `count` polynomial pieces in a `KW_FORM`. If `piece_capacity` is
/// less, the result is `KW_ERROR_CAPACITY` and only `count` is written.
///
/// # Safety
/// `breaks` has room for `piece_capacity+1` values, and `terms` for `degree+1` times `piece_capacity`. Both may be null if `piece_capacity` is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_spline_pieces(
    spline: Option<&kw_spline>,
    component: usize,
    form: c_int,
    breaks: *mut f64,
    terms: *mut f64,
    piece_capacity: usize,
    count: Option<&mut usize>,
) -> c_int {
    call("kw_spline_pieces", || {
        let (curve, count) = (
            required("spline", spline)?.spline.as_curve()?,
            required("count", count)?,
        );
        let (form, needed) = (form_from(form)?, curve.knots().piece_spans().count());
        if component >= curve.components() {
            invalid!(
                "component = {component} is not below {}",
                curve.components()
            );
        }
        if piece_capacity < needed {
            return check_room(needed, piece_capacity, count);
        }
        let total = needed * curve.knots().order();
        // SAFETY: the contract above.
        let (breaks, terms) = unsafe {
            (
                output("breaks", breaks, needed + 1)?,
                output("terms", terms, total)?,
            )
        };
        curve.write_pieces(component, form, breaks, terms);
        *count = needed;
        Ok(())
    })
}

/// Evaluates polynomial pieces in a `KW_FORM`. The end pieces go on beyond the breaks, which must increase.
///
/// # Safety
/// `breaks` has `piece_count+1` values, `terms` has `degree+1` for each piece, and `x` and `values` have `count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_pieces_evaluate(
    form: c_int,
    degree: c_int,
    piece_count: usize,
    breaks: *const f64,
    terms: *const f64,
    count: usize,
    x: *const f64,
    values: *mut f64,
) -> c_int {
    call("kw_pieces_evaluate", || {
        let degree = natural("degree", degree)?;
        // SAFETY: the contract above.
        let (breaks, terms, x, values) = unsafe {
            (
                input("breaks", breaks, piece_count.saturating_add(1))?,
                input("terms", terms, length("terms", [piece_count, degree + 1])?)?,
                input("x", x, count)?,
                output("values", values, count)?,
            )
        };
        let pieces = Pieces::new(form_from(form)?, degree, breaks, terms)?;
        values
            .iter_mut()
            .zip(x)
            .for_each(|(value, &x)| *value = pieces.value(x));
        Ok(())
    })
}
