//! B-splines one by one, for the module `bsplines`.

use std::ffi::c_int;

use crate::capi::objects::boundary::{call, input, length, natural, output};
use crate::error::check_finite;
use crate::linalg::gauss;
use crate::memory;
use crate::real::Precision;
use crate::spline::{Axis, Beyond, Knots, extend_periodically, known_order, with_order, wrap};

/// Sets the `degree` knots beyond each end of the breaks, checks them all, and integrates each B-spline
/// over the domain.
///
/// # Safety
/// `knots` has `count` values, and `integrals` room for `count-degree-1`.
#[unsafe(no_mangle)]
unsafe extern "C" fn kw_compat_basis_complete(
    knots: *mut f64,
    count: usize,
    degree: c_int,
    is_periodic: bool,
    integrals: *mut f64,
) -> c_int {
    call("set_spline", || {
        // SAFETY: the contract above.
        let (knots, degree) = (
            unsafe { output("grid", knots, count) }?,
            natural("p", degree)?,
        );
        let (start, end) = Knots::new(knots, degree)?.domain();
        check_finite("grid", &knots[degree..count - degree])?;
        if is_periodic {
            extend_periodically(knots, degree, Precision::Double);
        } else {
            knots[..degree].fill(start);
            knots[count - degree..].fill(end);
        }
        let axis = Axis::new(memory::copied(knots)?, degree)?;
        // SAFETY: the contract above.
        let integrals = unsafe { output("integrals", integrals, axis.coefficient_count()) }?;
        integrals.fill(0.0);
        axis.knots()
            .basis_integrals(start, end, Beyond::Clamp, |index, integral| {
                integrals[index] = integral
            });
        Ok(())
    })
}

/// Gets the interval of `x`, and derivatives 0 to `orders-1` of the B-splines that do not vanish on it.
///
/// # Safety
/// `knots` has `count` values, and `values` has `orders` columns of `rows`, which is above the degree.
#[unsafe(no_mangle)]
unsafe extern "C" fn kw_compat_basis_values(
    knots: *const f64,
    count: usize,
    degree: c_int,
    is_periodic: bool,
    x: f64,
    rows: usize,
    orders: usize,
    values: *mut f64,
    interval: &mut c_int,
) {
    call("def_basfun", || {
        // SAFETY: the contract above.
        let (knots, values) = unsafe {
            (
                Knots::new(input("knots", knots, count)?, natural("p", degree)?)?,
                output("fun", values, length("fun", [rows, orders])?)?,
            )
        };
        let (start, end) = knots.domain();
        let wraps = is_periodic && !(start..=end).contains(&x);
        let x = if wraps { wrap(x, (start, end)).1 } else { x };
        let span = knots.span(x);
        *interval = (span - knots.degree()) as c_int;
        values.fill(if x.is_nan() { x } else { 0.0 });
        let columns = values.chunks_exact_mut(rows).take(knots.order());
        if !x.is_nan() {
            with_order!(knots.order(), N => for (derivative, column) in columns.enumerate() {
                let weights = &mut column[..known_order::<N>(knots.order())];
                knots.derivative_weights(span, x, derivative, weights);
            });
        }
        Ok(())
    });
}

/// Gets the Gauss rule of `count` points on `0..1`.
///
/// # Safety
/// `points` and `weights` have room for them.
#[unsafe(no_mangle)]
unsafe extern "C" fn kw_compat_gauss_rule(
    count: usize,
    points: *mut f64,
    weights: *mut f64,
) -> c_int {
    call("set_spline", || {
        // SAFETY: the contract above.
        let (points, weights) = unsafe {
            (
                output("points", points, count)?,
                output("weights", weights, count)?,
            )
        };
        if count == 0 {
            return Ok(());
        }
        for (index, point) in gauss::legendre(count)?.into_iter().enumerate() {
            (points[index], weights[index]) = (point.from_start, point.weight);
        }
        Ok(())
    })
}
