//! From the caller's pointers to references and slices.

use std::borrow::Cow;
use std::cell::Cell;
use std::ptr::NonNull;

use crate::legacy::{Failure, Integer};
use crate::memory;

/// An array argument whose pointer and length have been checked as far as they can be.
#[derive(Clone, Copy)]
pub struct Array<T> {
    start: NonNull<T>,
    len: usize,
}

impl<T: Copy> Array<T> {
    /// Zero if the pointer and the length are certainly in order. The flaws of several arrays can be
    /// joined and tested at once.
    #[inline(always)]
    pub fn flaws(start: *const T, len: i64) -> u64 {
        const TOP_BIT: usize = 1 << (usize::BITS - 1);
        let pointer =
            start.addr().wrapping_sub(align_of::<T>()) & (TOP_BIT | (align_of::<T>() - 1));
        pointer as u64 | (len as u64 & !((isize::MAX as usize / size_of::<T>()) as u64))
    }

    /// # Safety
    /// The arguments have no [`flaws`](Self::flaws).
    #[inline(always)]
    pub unsafe fn flawless(start: *const T, len: i64) -> Self {
        // SAFETY: a null pointer is a flaw.
        let start = unsafe { NonNull::new_unchecked(start.cast_mut()) };
        Self {
            start,
            len: len as usize,
        }
    }

    /// The array, if its pointer and its length are in order.
    #[inline(always)]
    pub fn ordinary(start: *const T, len: i64) -> Option<Self> {
        let len = usize::try_from(len)
            .ok()
            .filter(|&len| len <= isize::MAX as usize / size_of::<T>())?;
        let start = NonNull::new(start.cast_mut()).filter(|start| start.is_aligned())?;
        Some(Self { start, len })
    }

    /// Nothing of a workspace that the routine has no use for, which may therefore be any memory.
    #[inline(always)]
    pub fn unused<'a>(self) -> &'a mut [T] {
        &mut []
    }

    /// A negative length gives an empty array: the routine's own checks then name the argument
    /// that it came from. An empty array may be a null pointer.
    #[inline]
    pub fn new(name: &str, start: *const T, len: i64) -> Result<Self, Failure> {
        match Self::ordinary(start, len) {
            Some(array) => Ok(array),
            None if len <= 0 => Ok(Self {
                start: NonNull::dangling(),
                len: 0,
            }),
            None => Err(unusable(name, start)),
        }
    }

    #[inline(always)]
    pub fn is_among(self, addresses: &[usize]) -> bool {
        addresses.iter().any(|&address| address == self.address())
    }

    #[inline(always)]
    pub fn address(self) -> usize {
        self.start.addr().get()
    }

    /// # Safety
    /// The caller's array has this length, and nothing writes it while the slice lives.
    #[inline(always)]
    pub unsafe fn borrow<'a>(self) -> &'a [T] {
        // SAFETY: the contract above; `new` checked the pointer and the size.
        unsafe { std::slice::from_raw_parts(self.start.as_ptr(), self.len) }
    }

    /// An input. Old programs pass one array as both input and output, so it is copied if it is one
    /// of the `outputs`. Only the starts are compared: the lengths have yet to pass the routine's checks.
    ///
    /// # Safety
    /// The caller's array has this length, and overlaps no output that starts elsewhere.
    #[inline(always)]
    pub unsafe fn read<'a>(self, outputs: &[usize]) -> Result<Cow<'a, [T]>, Failure> {
        // SAFETY: the contract above; if anything will write it, the slice ends with the copy.
        let values = unsafe { self.borrow() };
        if self.is_among(outputs) {
            return copy(values).map(Cow::Owned);
        }
        Ok(Cow::Borrowed(values))
    }

    /// # Safety
    /// The caller's array has this length, and nothing else uses it while the slice lives.
    #[inline(always)]
    pub unsafe fn write<'a>(self) -> &'a mut [T] {
        // SAFETY: the contract above; `new` checked the pointer and the size.
        unsafe { std::slice::from_raw_parts_mut(self.start.as_ptr(), self.len) }
    }

    /// # Safety
    /// The caller's array has this length, and is reached only through cells on this thread.
    #[inline(always)]
    pub unsafe fn cells<'a>(self) -> &'a [Cell<T>] {
        // SAFETY: the contract above; a cell has the layout of its content.
        unsafe { std::slice::from_raw_parts(self.start.as_ptr().cast(), self.len) }
    }
}

#[cold]
fn copy<T: Copy>(values: &[T]) -> Result<Vec<T>, Failure> {
    Ok(memory::collected(values.iter().copied())?)
}

#[cold]
fn unusable<T>(name: &str, pointer: *const T) -> Failure {
    let fault = match pointer {
        _ if pointer.is_null() => "a null pointer",
        _ if !pointer.is_aligned() => "not aligned for its type",
        _ => "longer than any array can be, given its size arguments",
    };
    Failure::refusal(format_args!("{name} is {fault}"))
}

/// # Safety
/// `pointer` is null or can be read.
#[inline(always)]
pub unsafe fn scalar<T: Copy>(name: &str, pointer: *const T) -> Result<T, Failure> {
    if pointer.is_null() {
        return Err(unusable(name, pointer));
    }
    // SAFETY: the contract above. A `COMMON` block can leave a scalar unaligned.
    Ok(unsafe { pointer.read_unaligned() })
}

/// # Safety
/// `pointer` is null or valid, and nothing else uses it while the reference lives.
#[inline(always)]
pub unsafe fn scalar_mut<'a, T>(name: &str, pointer: *mut T) -> Result<&'a mut T, Failure> {
    if pointer.is_null() || !pointer.is_aligned() {
        return Err(unusable(name, pointer));
    }
    // SAFETY: the contract above.
    Ok(unsafe { &mut *pointer })
}

#[inline(always)]
pub fn address<T>(reference: Option<&mut T>) -> *mut T {
    reference.map_or(std::ptr::null_mut(), std::ptr::from_mut)
}

/// # Safety
/// `pointer` is null or can be written.
#[inline(always)]
pub unsafe fn store_status<I: Integer>(pointer: *mut I, status: i32) {
    if !pointer.is_null() {
        // SAFETY: the contract above.
        unsafe { pointer.write_unaligned(status.into()) };
    }
}

/// A function of one real that the caller supplies.
///
/// # Safety
/// `function` is null or can be called for as long as the result lives.
pub unsafe fn callback<R>(
    name: &str,
    function: Option<unsafe extern "C" fn(*const R) -> R>,
) -> Result<impl Fn(R) -> R, Failure> {
    let function = function.ok_or_else(|| unusable(name, std::ptr::null::<R>()))?;
    // SAFETY: the contract above. Fortran may write to its argument, so that is a copy.
    Ok(move |mut argument: R| unsafe { function(&raw mut argument) })
}
