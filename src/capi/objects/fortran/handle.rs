//! The Fortran types that own one object of any kind.

use std::ffi::c_void;

use super::ticket::Ticket;
use crate::capi::objects::boundary::give;

/// An object of any kind, with the function that frees it.
struct Held {
    object: *mut c_void,
    free: unsafe extern "C" fn(*mut c_void),
}

impl Drop for Held {
    fn drop(&mut self) {
        // SAFETY: `kw_compat_handle_keep` was given the two together.
        unsafe { (self.free)(self.object) }
    }
}

/// # Safety
/// Nothing else owns `object`, and `free` is the function for it.
#[unsafe(no_mangle)]
unsafe extern "C" fn kw_compat_handle_keep(
    ticket: &Ticket,
    object: *mut c_void,
    free: unsafe extern "C" fn(*mut c_void),
) {
    let mut held = std::ptr::null_mut();
    give(Held { object, free }, &mut held);
    // SAFETY: it was made just now.
    unsafe { ticket.keep(held) };
}

/// The object, or null if the ticket is void.
///
/// # Safety
/// Only `kw_compat_handle_keep` has been given the ticket.
#[unsafe(no_mangle)]
unsafe extern "C" fn kw_compat_handle_object(ticket: &Ticket) -> *mut c_void {
    // SAFETY: the contract above.
    ticket.object().map_or(std::ptr::null_mut(), |held| unsafe {
        (*held.cast::<Held>()).object
    })
}

/// As [`kw_compat_handle_object`], but a copy of a good ticket will do.
///
/// # Safety
/// Only `kw_compat_handle_keep` has been given the ticket, and no other thread is freeing its original.
#[unsafe(no_mangle)]
unsafe extern "C" fn kw_compat_handle_original(ticket: &Ticket) -> *mut c_void {
    let held = ticket.original_object();
    // SAFETY: the contract above.
    held.map_or(std::ptr::null_mut(), |held| unsafe {
        (*held.cast::<Held>()).object
    })
}
