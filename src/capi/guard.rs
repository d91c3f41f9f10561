//! Turns failures and panics into codes.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::last_error;
use crate::Real;
use crate::legacy::Failure;

/// Runs a legacy routine. A failure leaves its message for `kw_last_error` and becomes its own
/// code, or `refusal` if it has none.
#[inline(always)]
pub fn guard<T>(
    routine: &str,
    refusal: i32,
    call: impl FnOnce() -> Result<T, Failure>,
) -> Result<T, i32> {
    match catch_unwind(AssertUnwindSafe(call)) {
        Ok(Ok(value)) => Ok(value),
        Ok(Err(failure)) => Err(record(routine, failure).unwrap_or(refusal)),
        Err(panic) => Err(record(routine, internal(panic)).unwrap_or(refusal)),
    }
}

#[cold]
fn record(routine: &str, failure: Failure) -> Option<i32> {
    last_error::set(format_args!("{routine}: {}", failure.message()));
    failure.code()
}

#[cold]
fn internal(panic: Box<dyn std::any::Any + Send>) -> Failure {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    let reason = formatted.or_else(|| panic.downcast_ref::<&str>().copied());
    Failure::refusal(format_args!(
        "internal error: {}",
        reason.unwrap_or("unknown")
    ))
}

/// The error code of a guarded subroutine.
#[inline(always)]
pub fn status(outcome: Result<i32, i32>) -> i32 {
    let (Ok(code) | Err(code)) = outcome;
    code
}

/// The result of a guarded function, which is NaN if it failed.
#[inline(always)]
pub fn value<R: Real>(outcome: Result<R, i32>) -> R {
    outcome.unwrap_or(R::narrow(f64::NAN))
}

/// The C library has its own copy of `std`, whose panic hook would print into the host's output.
#[cfg(all(feature = "c-library", target_os = "linux", not(test)))]
#[used]
#[unsafe(link_section = ".init_array")]
static SILENCE_PANICS: extern "C" fn() = {
    extern "C" fn silence() {
        std::panic::set_hook(Box::new(|_| {}));
    }
    silence
};

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_code_and_a_message() {
        assert_eq!(status(guard("curfit", 10, || panic!("lost"))), 10);
        // SAFETY: the message ends in a null character and belongs to this thread.
        let message = unsafe { std::ffi::CStr::from_ptr(last_error::kw_last_error()) };
        assert_eq!(message, c"curfit: internal error: lost");
    }
}
