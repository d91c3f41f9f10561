//! What every object function does with its pointers and its outcome.

use std::ffi::c_int;
use std::fmt::Display;

use super::status::{self, KW_ERROR_INTERNAL, KW_OK};
use crate::capi::guard::guard;
use crate::capi::last_error;
use crate::capi::pointers::Array;
use crate::error::invalid;
use crate::legacy::Failure;
use crate::memory::volume;
use crate::simd::Shield;
use crate::spline::MAX_AXES;
use crate::{Error, Result};

/// A status other than an error.
pub trait Success {
    fn status(self, function: &str) -> c_int;
}

impl Success for () {
    fn status(self, _: &str) -> c_int {
        KW_OK
    }
}

/// A warning's code and text, if there is one.
impl<T: Display> Success for Option<(c_int, T)> {
    fn status(self, function: &str) -> c_int {
        self.map_or(KW_OK, |(code, text)| {
            last_error::set(format_args!("{function}: {text}"));
            code
        })
    }
}

/// Runs the body of an object function behind the shield, and turns its outcome into a status.
#[inline(always)]
pub fn call<T: Success>(function: &str, body: impl FnOnce() -> Result<T>) -> c_int {
    let _shield = Shield::raise();
    let outcome = guard(function, KW_ERROR_INTERNAL, || body().map_err(failure));
    outcome.map_or_else(|code| code, |success| success.status(function))
}

#[cold]
fn failure(error: Error) -> Failure {
    Failure::with_code(status::code(&error), format_args!("{error}"))
}

/// A handle, or a place for a result, that must not be null.
#[inline(always)]
pub fn required<T>(name: &str, reference: Option<T>) -> Result<T> {
    reference.ok_or_else(|| Error::Invalid(format!("{name} is a null pointer")))
}

fn array<T: Copy>(name: &str, start: *const T, len: usize) -> Result<Array<T>> {
    Array::new(name, start, len.try_into().unwrap_or(i64::MAX))
        .map_err(|failure| Error::Invalid(failure.message().into()))
}

/// The product of some counts, as the length of the named array.
pub fn length(name: &str, counts: impl IntoIterator<Item = usize>) -> Result<usize> {
    volume(counts).or_else(|_| invalid!("{name} would be longer than any array can be"))
}

/// # Safety
/// `start` is null or points to `len` values that nothing writes during the call.
pub unsafe fn input<'a, T: Copy>(name: &str, start: *const T, len: usize) -> Result<&'a [T]> {
    // SAFETY: the contract above.
    array(name, start, len).map(|array| unsafe { array.borrow() })
}

/// As [`input`], where null means that the argument is left out.
///
/// # Safety
/// As for [`input`].
pub unsafe fn optional<'a, T: Copy>(
    name: &str,
    start: *const T,
    len: usize,
) -> Result<Option<&'a [T]>> {
    // SAFETY: the contract above.
    (!start.is_null())
        .then(|| unsafe { input(name, start, len) })
        .transpose()
}

/// # Safety
/// `start` is null or points to room for `len` values that nothing else uses during the call.
pub unsafe fn output<'a, T: Copy>(name: &str, start: *mut T, len: usize) -> Result<&'a mut [T]> {
    // SAFETY: the contract above.
    array(name, start, len).map(|array| unsafe { array.write() })
}

/// The parts of an array that holds `counts[0]` values for the first axis, then the next axis's.
///
/// # Safety
/// As for [`input`]: `counts` has `dimension` entries, and `start` their sum.
pub unsafe fn by_axis<'a>(
    name: &str,
    start: *const f64,
    counts: *const usize,
    dimension: usize,
) -> Result<[&'a [f64]; MAX_AXES]> {
    // SAFETY: the contract above.
    let counts = unsafe { input("counts", counts, dimension) }?;
    // SAFETY: the contract above.
    let mut rest = unsafe {
        input(
            name,
            start,
            counts
                .iter()
                .fold(0, |sum, &count| count.saturating_add(sum)),
        )
    }?;
    Ok(std::array::from_fn(|axis| {
        rest.split_off(..counts.get(axis).copied().unwrap_or(0))
            .unwrap_or_default()
    }))
}

/// A degree or an order, which C passes as `int`.
pub fn natural(name: impl Display, value: c_int) -> Result<usize> {
    usize::try_from(value).or_else(|_| invalid!("{name} = {value} is negative"))
}

/// What a named constant stands for.
pub fn choice<T: Copy>(name: &str, code: c_int, meanings: &[(c_int, T)]) -> Result<T> {
    match meanings.iter().find(|(known, _)| *known == code) {
        Some(&(_, meaning)) => Ok(meaning),
        None => invalid!("{name} = {code} is none of the constants for it"),
    }
}

/// Checks the room for results whose number the caller could not know, and tells it that number.
pub fn check_room(needed: usize, room: usize, count: &mut usize) -> Result<()> {
    *count = needed;
    if needed > room {
        Err(Error::Capacity { room, needed })
    } else {
        Ok(())
    }
}

/// The `needed` places of an output that has room for `capacity`.
///
/// # Safety
/// As for [`output`], with `capacity` values.
pub unsafe fn room<'a, T: Copy>(
    name: &str,
    start: *mut T,
    capacity: usize,
    needed: usize,
) -> Result<&'a mut [T]> {
    check_room(needed, capacity, &mut 0)?;
    // SAFETY: the contract above.
    unsafe { output(name, start, needed) }
}

/// Copies results to an output that has room for `capacity`, and tells the caller their number if it asks.
///
/// # Safety
/// As for [`room`].
pub unsafe fn hand_over<T: Copy>(
    name: &str,
    values: &[T],
    start: *mut T,
    capacity: usize,
    count: Option<&mut usize>,
) -> Result<()> {
    // SAFETY: the contract above.
    let target = unsafe { output(name, start, values.len().min(capacity)) }?;
    check_room(values.len(), capacity, count.unwrap_or(&mut 0))?;
    target.copy_from_slice(values);
    Ok(())
}

/// Hands a new object to the caller.
pub fn give<T>(object: T, handle: &mut *mut T) {
    *handle = Box::into_raw(Box::new(object));
}

/// # Safety
/// `handle` is null, or came from [`give`] and is not used again.
pub unsafe fn free<T>(handle: *mut T) {
    if !handle.is_null() {
        // SAFETY: the contract above.
        drop(unsafe { Box::from_raw(handle) });
    }
}
