//! Memory for a call's arrays. Each touches a guard page at one end and a canary at the other.

use std::cell::RefCell;
use std::ptr::null_mut;

use crate::watch;

const PAGE: usize = 64 << 10;
const ROOM: usize = 8 << 20;
const CANARY: [u8; 64] = [0xA5; 64];

#[derive(Default)]
struct Pool {
    slots: Vec<*mut u8>,
    /// The canary of each slot in use.
    canaries: Vec<*mut [u8; 64]>,
    turn: bool,
}

thread_local! {
    static POOL: RefCell<Pool> = RefCell::default();
}

/// Zeros between two guard pages. They take no memory until they are written.
pub struct Mapping {
    pub start: *mut u8,
    size: usize,
}

impl Mapping {
    pub fn new(size: usize) -> Option<Self> {
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
        // SAFETY: a new mapping, of which the middle is then opened.
        unsafe {
            let outer = libc::mmap(null_mut(), size + 2 * PAGE, libc::PROT_NONE, flags, -1, 0);
            let mapping = (outer != libc::MAP_FAILED).then(|| Self {
                start: outer.add(PAGE).cast(),
                size,
            })?;
            (libc::mprotect(
                mapping.start.cast(),
                size,
                libc::PROT_READ | libc::PROT_WRITE,
            ) == 0)
                .then_some(mapping)
        }
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: the range that `new` mapped.
        unsafe { libc::munmap(self.start.sub(PAGE).cast(), self.size + 2 * PAGE) };
    }
}

/// Chooses the end at which arrays touch a guard page.
pub fn turn(to_the_start: bool) {
    POOL.with_borrow_mut(|pool| pool.turn = to_the_start);
}

/// How many arrays are out. A callback may make calls of its own.
pub fn mark() -> usize {
    POOL.with_borrow(|pool| pool.canaries.len())
}

/// A copy of `values` that lasts until [`release`].
pub fn lend<T: Copy>(values: &[T]) -> *mut T {
    let size = size_of_val(values);
    assert!(
        size + CANARY.len() <= ROOM,
        "the target made too long an array"
    );
    POOL.with_borrow_mut(|pool| {
        if pool.slots.len() == pool.canaries.len() {
            let mapping = std::mem::ManuallyDrop::new(Mapping::new(ROOM).expect("address space"));
            pool.slots.push(mapping.start);
        }
        let slot = pool.slots[pool.canaries.len()];
        let (array, canary) = if pool.turn {
            (0, size)
        } else {
            (ROOM - size, ROOM - size - CANARY.len())
        };
        // SAFETY: both lie inside the slot, which nothing else uses, and its ends are aligned for any type.
        unsafe {
            let (array, canary) = (
                slot.add(array).cast::<T>(),
                slot.add(canary).cast::<[u8; 64]>(),
            );
            array.copy_from_nonoverlapping(values.as_ptr(), values.len());
            canary.write(CANARY);
            pool.canaries.push(canary);
            array
        }
    })
}

/// Checks and takes back the arrays lent since `mark`.
pub fn release(mark: usize, function: &str) {
    POOL.with_borrow_mut(|pool| {
        for canary in pool.canaries.drain(mark..) {
            // SAFETY: slots are never unmapped.
            if unsafe { canary.read() } != CANARY {
                watch::found(function, "wrote outside an array");
            }
        }
    });
}

/// Whether a lent array still has the bits that it started with.
///
/// # Safety
/// `lent` came from [`lend`] with these values.
pub unsafe fn is_intact<T>(lent: *const T, values: &[T]) -> bool {
    // SAFETY: the contract above.
    unsafe { libc::memcmp(lent.cast(), values.as_ptr().cast(), size_of_val(values)) == 0 }
}
