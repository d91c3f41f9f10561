//! What the Fortran types of the finite elements need beyond the C interface.

use std::ffi::c_int;

use super::field::{kw_field, kw_field_evaluate};

/// # Safety
/// As for the function that it calls.
#[unsafe(no_mangle)]
unsafe extern "C" fn kw_compat_field_evaluate(
    field: Option<&kw_field>,
    quantity: c_int,
    count: usize,
    points: *const f64,
    values: *mut f64,
    status: &mut c_int,
) {
    // SAFETY: the contract above.
    *status = unsafe { kw_field_evaluate(field, quantity, count, points, values) };
}
