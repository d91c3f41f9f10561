//! The message of each thread's latest failure.

use std::cell::Cell;
use std::ffi::c_char;
use std::fmt::Arguments;
use std::io::Write;

const CAPACITY: usize = 512;

thread_local! {
    // A plain array needs no destructor, so the library can be unloaded while threads live on.
    static MESSAGE: Cell<[u8; CAPACITY]> = const { Cell::new([0; CAPACITY]) };
}

pub fn set(message: Arguments) {
    let mut text = [0; CAPACITY];
    // A message that does not fit is cut short.
    let _ = (&mut text[..CAPACITY - 1]).write_fmt(message);
    MESSAGE.set(text);
}

/// Says what was wrong in this thread's latest call that failed, a bare legacy call included:
/// which argument, which index (counted from 1 for legacy routines) and which rule.
///
/// The text is empty before the first failure, and a call that returns `KW_OK` leaves it alone. It belongs
/// to the library, and changes with the thread's next failure or warning.
#[unsafe(no_mangle)]
pub extern "C" fn kw_last_error() -> *const c_char {
    MESSAGE.with(|message| message.as_ptr().cast_const().cast())
}
