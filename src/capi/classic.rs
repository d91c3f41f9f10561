//! The legacy routines, as classic calls and by address. `build.rs` writes them from the table in
//! `compat/`.
#![allow(
    clippy::too_many_arguments,
    clippy::useless_conversion,
    clippy::double_parens,
    clippy::unnecessary_min_or_max
)]
// Each generated block relies on the array lengths that its function documents.
#![allow(clippy::undocumented_unsafe_blocks)]
#![allow(
    unused_parens,
    unused_unsafe,
    clippy::nonminimal_bool,
    clippy::collapsible_if,
    clippy::redundant_slicing
)]

use std::ffi::{CStr, c_char, c_int};
use std::marker::PhantomData;
use std::num::Saturating;

use super::guard::{self, guard};
use super::last_error;
use super::pointers::{Array, address, callback, scalar, scalar_mut, store_status};
use crate::Real;
use crate::legacy::{self, Dialect, Failure, Integer, table};
use crate::simd::Shield;

include!(concat!(env!("OUT_DIR"), "/classic.rs"));
include!(concat!(env!("OUT_DIR"), "/entries.rs"));

/// For the table's formulas.
#[inline(always)]
fn product<I: Integer>(factors: &[I]) -> Saturating<i64> {
    factors
        .iter()
        .map(|factor| Saturating(factor.get().max(0)))
        .fold(Saturating(1), |product, factor| product * factor)
}

fn size_query(arguments: &[c_int], size: impl FnOnce() -> i64) -> c_int {
    if arguments.iter().any(|&argument| argument < 0) {
        return -1;
    }
    c_int::try_from(size().max(0)).unwrap_or(-1)
}

/// Records, for the Fortran module, that an assumed-shape array is too short.
///
/// # Safety
/// `routine` and `array` end in a null character.
#[unsafe(no_mangle)]
unsafe extern "C" fn kw_compat_refuse_length(
    routine: *const c_char,
    array: *const c_char,
    length: i64,
    needed: i64,
) {
    if !routine.is_null() && !array.is_null() {
        // SAFETY: the contract above.
        let [routine, array] =
            [routine, array].map(|name| unsafe { CStr::from_ptr(name) }.to_string_lossy());
        last_error::set(format_args!(
            "{routine}: {array} has {length} elements, but needs {needed}"
        ));
    }
}
