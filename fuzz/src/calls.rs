//! What the generated wrappers do round each call: lend its arrays, and check what came back.

use std::ffi::{CStr, c_char};
use std::fmt::{self, Debug};
use std::ptr::null_mut;

use crate::api::{self, kw_batch, raw};
use crate::{fence, watch};

pub trait Object {
    const FREE: unsafe extern "C" fn(*mut Self);
}

/// An object, which frees itself, or a null pointer.
pub struct Handle<T: Object>(*mut T);

impl<T: Object> Handle<T> {
    pub fn null() -> Self {
        Self(null_mut())
    }

    pub fn exists(&self) -> bool {
        !self.0.is_null()
    }
}

impl<T: Object> Drop for Handle<T> {
    fn drop(&mut self) {
        // SAFETY: the pointer is null or came from the library, and has no other owner.
        unsafe { T::FREE(self.0) }
    }
}

impl<T: Object> Debug for Handle<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

pub struct Call {
    function: &'static str,
    mark: usize,
    status: i32,
}

impl Call {
    pub fn begin(function: &'static str, arguments: &[(&str, &dyn Debug)]) -> Self {
        if *watch::TRACE {
            let shown = arguments
                .iter()
                .map(|(name, value)| format!("{name}={value:?}"));
            eprintln!("{function}({})", shown.collect::<Vec<_>>().join(", "));
        }
        Self {
            function,
            mark: fence::mark(),
            status: 0,
        }
    }

    pub fn returned(&mut self, status: i32) {
        self.status = status;
        if *watch::TRACE && status != 0 {
            // SAFETY: the message ends in a null character.
            eprintln!("    = {status}: {:?}", unsafe {
                CStr::from_ptr(raw::kw_last_error())
            });
        }
    }

    /// Whether outputs must be as they were. Too little room leaves a count, and the routines with old argument lists
    /// have codes of their own.
    fn is_refusal(&self) -> bool {
        let is_classic = ["kw_decosp", "kw_splfit"]
            .iter()
            .any(|old| self.function.starts_with(old));
        self.status > 0 && self.status != api::KW_ERROR_CAPACITY && !is_classic
    }
}

impl Drop for Call {
    fn drop(&mut self) {
        fence::release(self.mark, self.function);
    }
}

/// A target's value that C receives as `C`.
pub trait Argument<C> {
    fn lend(&mut self) -> C;
    fn take_back(&mut self, _lent: C, _call: &Call) {}
}

macro_rules! as_they_are {
    ($($kind:ty),*) => {$(
        impl Argument<$kind> for $kind {
            fn lend(&mut self) -> $kind {
                *self
            }
        }
    )*};
}
as_they_are!(i32, usize, f64, *mut (), *const kw_batch);
as_they_are!(
    api::kw_function,
    api::kw_antiderivatives,
    api::kw_coefficient,
    api::kw_monitor
);

impl Argument<*const c_char> for &CStr {
    fn lend(&mut self) -> *const c_char {
        fence::lend(self.to_bytes_with_nul()).cast()
    }
}

impl<T: Copy> Argument<*const T> for &[T] {
    fn lend(&mut self) -> *const T {
        if self.is_empty() {
            null_mut()
        } else {
            fence::lend(self)
        }
    }

    fn take_back(&mut self, lent: *const T, call: &Call) {
        // SAFETY: `lend` made it.
        if !lent.is_null() && !unsafe { fence::is_intact(lent, self) } {
            watch::found(call.function, "changed an input");
        }
    }
}

impl<T: Copy> Argument<*mut T> for &mut [T] {
    fn lend(&mut self) -> *mut T {
        if self.is_empty() {
            null_mut()
        } else {
            fence::lend(self)
        }
    }

    fn take_back(&mut self, lent: *mut T, call: &Call) {
        // SAFETY: `lend` made it.
        if lent.is_null() || unsafe { fence::is_intact(lent, self) } {
            return;
        }
        if call.is_refusal() {
            watch::found(
                call.function,
                &format!("changed an output and returned {}", call.status),
            );
        }
        // SAFETY: the copy has this length.
        self.copy_from_slice(unsafe { std::slice::from_raw_parts(lent, self.len()) });
    }
}

impl<T: Object> Argument<*const T> for &Handle<T> {
    fn lend(&mut self) -> *const T {
        self.0
    }
}

impl<T: Object> Argument<*mut T> for &Handle<T> {
    fn lend(&mut self) -> *mut T {
        self.0
    }
}

/// A place for a new object. The old one stays unless the call makes one.
impl<T: Object> Argument<*mut *mut T> for &mut Handle<T> {
    fn lend(&mut self) -> *mut *mut T {
        fence::lend(&[null_mut()])
    }

    fn take_back(&mut self, lent: *mut *mut T, call: &Call) {
        // SAFETY: `lend` made it.
        let made = Handle(unsafe { *lent });
        if made.exists() {
            if call.is_refusal() {
                watch::found(
                    call.function,
                    &format!("made an object and returned {}", call.status),
                );
            }
            **self = made;
        }
    }
}
