//! Ties an object to the one Fortran variable that owns it.
//!
//! Fortran copies variables without telling anyone, as in `allocate(b, source=a)`, so no count of
//! references can be kept. Instead a variable holds all that is needed to make its object again, and
//! a ticket that is good only at the address for which it was issued. A copy finds its ticket void,
//! and makes an object of its own when it is first used.

use std::collections::BTreeMap;
use std::ffi::c_void;
use std::ptr::{from_ref, null_mut};
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicPtr, AtomicUsize};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::capi::objects::algebra::kw_multi_degree;
use crate::capi::objects::boundary::free;
use crate::capi::objects::deconvolver::kw_deconvolver;
use crate::capi::objects::interpolator::kw_interpolator;

/// Two words of a Fortran variable, zero at first.
#[repr(C)]
pub struct Ticket {
    slot: AtomicPtr<Slot>,
    issue: AtomicUsize,
}

/// Slots are reused but never freed, so a void ticket can always be checked.
#[derive(Default)]
struct Slot {
    /// The address of the good ticket, or 0.
    owner: AtomicUsize,
    /// How many tickets the slot has had.
    issue: AtomicUsize,
    object: AtomicPtr<c_void>,
}

type Free = unsafe fn(*mut c_void);

struct Registry {
    /// By the address of their ticket.
    taken: BTreeMap<usize, (&'static Slot, Free)>,
    spare: Vec<&'static Slot>,
}

static REGISTRY: Mutex<Registry> = Mutex::new(Registry {
    taken: BTreeMap::new(),
    spare: Vec::new(),
});

fn registry() -> MutexGuard<'static, Registry> {
    REGISTRY.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Registry {
    /// Frees the object of the latest ticket issued at an address.
    ///
    /// # Safety
    /// Nothing is using that object.
    unsafe fn vacate(&mut self, address: usize) {
        if let Some((slot, free)) = self.taken.remove(&address) {
            slot.owner.store(0, Release);
            // SAFETY: the contract above; `keep` stored the two together.
            unsafe { free(slot.object.swap(null_mut(), Relaxed)) };
            self.spare.push(slot);
        }
    }
}

impl Ticket {
    #[inline(always)]
    fn slot(&self) -> Option<&'static Slot> {
        // SAFETY: the pointer is null or came from `keep`, and slots live for ever.
        let slot = unsafe { self.slot.load(Acquire).as_ref() }?;
        let is_good = slot.owner.load(Acquire) == from_ref(self).addr()
            && slot.issue.load(Relaxed) == self.issue.load(Relaxed);
        is_good.then_some(slot)
    }

    /// The object, unless the ticket is void.
    #[inline(always)]
    pub fn object(&self) -> Option<*mut c_void> {
        self.slot().map(|slot| slot.object.load(Relaxed))
    }

    /// The object of this ticket or of the one that it is a copy of, while that one is good.
    pub fn original_object(&self) -> Option<*mut c_void> {
        // SAFETY: the pointer is null or came from `keep`, and slots live for ever.
        let slot = unsafe { self.slot.load(Acquire).as_ref() }?;
        let is_good =
            slot.owner.load(Acquire) != 0 && slot.issue.load(Relaxed) == self.issue.load(Relaxed);
        is_good.then(|| slot.object.load(Relaxed))
    }

    /// Takes over `object` and returns it. If another thread came first, frees it and returns that one's.
    ///
    /// # Safety
    /// `object` is a handle that nothing else owns.
    pub unsafe fn keep<T>(&self, object: *mut T) -> *mut T {
        let (mut registry, address) = (registry(), from_ref(self).addr());
        if let Some(first) = self.object() {
            // SAFETY: the contract above.
            unsafe { free(object) };
            return first.cast();
        }
        // gfortran drops OpenMP's private copies without finalising them.
        // SAFETY: an earlier ticket at this address is gone, since this one is there.
        unsafe { registry.vacate(address) };
        let slot = registry
            .spare
            .pop()
            .unwrap_or_else(|| Box::leak(Box::default()));
        // SAFETY: `vacate` calls this once, with `object`.
        let free: Free = |object| unsafe { free(object.cast::<T>()) };
        registry.taken.insert(address, (slot, free));
        slot.object.store(object.cast(), Relaxed);
        self.issue
            .store(slot.issue.fetch_add(1, Relaxed) + 1, Relaxed);
        slot.owner.store(address, Release);
        self.slot.store(from_ref(slot).cast_mut(), Release);
        object
    }
}

/// The object of a ticket, or null if that is void.
#[unsafe(no_mangle)]
extern "C" fn kw_compat_ticket_object(ticket: &Ticket) -> *mut c_void {
    ticket.object().unwrap_or(null_mut())
}

/// Frees the object of a ticket, if it has one.
///
/// # Safety
/// Nothing is using the ticket or its object.
#[unsafe(no_mangle)]
unsafe extern "C" fn kw_compat_ticket_release(ticket: &Ticket) {
    // SAFETY: the contract above.
    unsafe { registry().vacate(from_ref(ticket).addr()) }
}

/// # Safety
/// As for [`Ticket::keep`].
#[unsafe(no_mangle)]
unsafe extern "C" fn kw_compat_interpolator_keep(
    ticket: &Ticket,
    interpolator: &mut *mut kw_interpolator,
) {
    // SAFETY: the contract above.
    *interpolator = unsafe { ticket.keep(*interpolator) };
}

/// # Safety
/// As for [`Ticket::keep`].
#[unsafe(no_mangle)]
unsafe extern "C" fn kw_compat_deconvolver_keep(ticket: &Ticket, deconvolver: *mut kw_deconvolver) {
    // SAFETY: the contract above.
    unsafe { ticket.keep(deconvolver) };
}

/// # Safety
/// As for [`Ticket::keep`].
#[unsafe(no_mangle)]
unsafe extern "C" fn kw_compat_multi_degree_keep(
    ticket: &Ticket,
    space: &mut *mut kw_multi_degree,
) {
    // SAFETY: the contract above.
    *space = unsafe { ticket.keep(*space) };
}
