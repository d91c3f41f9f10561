//! The C library's allocator: the system's, which is asked for huge pages under large arrays.
//!
//! Faulting in a fresh array one small page at a time takes longer than most of what is then done with it.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::{c_int, c_void};

const HUGE_PAGE: usize = 2 << 20;
const MADV_HUGEPAGE: c_int = 14;

unsafe extern "C" {
    fn madvise(start: *mut c_void, len: usize, advice: c_int) -> c_int;
}

struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

/// Advises on the whole huge pages inside a block. A refusal costs only speed.
fn advised(block: *mut u8, size: usize) -> *mut u8 {
    let lead = block.addr().wrapping_neg() % HUGE_PAGE;
    let len = size.saturating_sub(lead) / HUGE_PAGE * HUGE_PAGE;
    if len > 0 && !block.is_null() {
        // SAFETY: the range lies inside the block, and this advice changes no contents.
        unsafe { madvise(block.add(lead).cast(), len, MADV_HUGEPAGE) };
    }
    block
}

// SAFETY: every call goes to the system's allocator with the same arguments.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's contract.
        advised(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's contract.
        advised(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller's contract.
        advised(unsafe { System.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller's contract.
        unsafe { System.dealloc(block, layout) }
    }
}
