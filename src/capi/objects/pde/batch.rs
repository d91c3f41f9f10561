//! Callbacks for the terms of an equation.

use std::ffi::{c_int, c_void};

use crate::capi::objects::boundary::required;
use crate::pde::{Batch, Coefficient};
use crate::{Error, Result};

/// What is known about the points of a callback besides their coordinates. It lives for that one call.
#[allow(non_camel_case_types)]
pub struct kw_batch {
    // The arrays outlive the call, which is all that C is promised.
    batch: Batch<'static>,
    width: usize,
}

/// A function on a domain. `points` holds the coordinates of `count` points, one point after another. It sets the
/// values of one point after another and returns 0, or returns anything else to stop with `KW_ERROR_STOPPED`. If the
/// library has more than one thread, several may call it at once.
#[allow(non_camel_case_types)]
pub type kw_coefficient = Option<
    unsafe extern "C" fn(
        context: *mut c_void,
        count: usize,
        points: *const f64,
        values: *mut f64,
        batch: *const kw_batch,
    ) -> c_int,
>;

/// The caller's pointer, which only its own callback reads.
#[derive(Clone, Copy)]
pub(super) struct Context(pub *mut c_void);

// SAFETY: callers are told that callbacks may run on any thread.
unsafe impl Send for Context {}
// SAFETY: as above.
unsafe impl Sync for Context {}

impl Context {
    /// A closure that calls this captures the whole context, and not the bare pointer.
    pub(super) fn pointer(self) -> *mut c_void {
        self.0
    }
}

/// What a callback's result means.
pub(super) fn outcome(result: c_int) -> Result<()> {
    match result {
        0 => Ok(()),
        _ => Err(Error::Stopped(result)),
    }
}

/// A callback with `width` values at a point.
///
/// # Safety
/// `function` is null or can be called with `context` for as long as the result or a clone of it is used.
pub(super) unsafe fn coefficient(
    width: usize,
    function: kw_coefficient,
    context: *mut c_void,
) -> Result<Coefficient> {
    let (function, context) = (required("function", function)?, Context(context));
    Coefficient::function(width, move |batch, values| {
        // SAFETY: the copy is dropped before this call returns.
        let batch = unsafe { std::mem::transmute::<Batch<'_>, Batch<'static>>(*batch) };
        let (count, points, more) = (
            batch.count(),
            batch.points.as_ptr(),
            kw_batch { batch, width },
        );
        // SAFETY: the contract above; `values` has `width` entries for each point.
        outcome(unsafe { function(context.pointer(), count, points, values.as_mut_ptr(), &more) })
    })
}

/// As [`coefficient`], where null means that it is left out.
///
/// # Safety
/// As for [`coefficient`].
pub(super) unsafe fn optional_coefficient(
    width: usize,
    function: kw_coefficient,
    context: *mut c_void,
) -> Result<Option<Coefficient>> {
    // SAFETY: the contract above.
    function
        .map(|_| unsafe { coefficient(width, function, context) })
        .transpose()
}

fn start_of(array: Option<&[f64]>) -> *const f64 {
    array
        .filter(|array| !array.is_empty())
        .map_or(std::ptr::null(), <[f64]>::as_ptr)
}

/// The number of coordinates of a point.
#[unsafe(no_mangle)]
pub extern "C" fn kw_batch_dimension(batch: Option<&kw_batch>) -> usize {
    batch.map_or(0, |more| more.batch.dimension)
}

/// The number of values to set for a point.
#[unsafe(no_mangle)]
pub extern "C" fn kw_batch_width(batch: Option<&kw_batch>) -> usize {
    batch.map_or(0, |more| more.width)
}

/// The time, which is 0 outside a stepper.
#[unsafe(no_mangle)]
pub extern "C" fn kw_batch_time(batch: Option<&kw_batch>) -> f64 {
    batch.map_or(f64::NAN, |more| more.batch.time)
}

/// The points before the map of a mapped space, or else the points themselves.
#[unsafe(no_mangle)]
pub extern "C" fn kw_batch_parameters(batch: Option<&kw_batch>) -> *const f64 {
    start_of(batch.map(|more| match more.batch.parameters {
        [] => more.batch.points,
        parameters => parameters,
    }))
}

/// The outward unit normal at each point of a flux condition, or else null.
#[unsafe(no_mangle)]
pub extern "C" fn kw_batch_normals(batch: Option<&kw_batch>) -> *const f64 {
    start_of(batch.map(|more| more.batch.normals))
}

/// The solution at each point, for a term that depends on it, or else null.
#[unsafe(no_mangle)]
pub extern "C" fn kw_batch_state(batch: Option<&kw_batch>) -> *const f64 {
    start_of(batch.map(|more| more.batch.state))
}

/// The number of values that the state has at a point.
#[unsafe(no_mangle)]
pub extern "C" fn kw_batch_state_width(batch: Option<&kw_batch>) -> usize {
    batch.map_or(0, |more| more.batch.state.len() / more.batch.count().max(1))
}
