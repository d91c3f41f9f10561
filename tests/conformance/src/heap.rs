//! Measures the heap use of a loaded library, by standing in for glibc's allocator.

use std::cell::Cell;

use crate::{Call, Frame, Library};

/// What a thread has taken from the heap.
#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    pub allocations: usize,
    pub peak_bytes: isize,
    live_bytes: isize,
}

thread_local! {
    static USAGE: Cell<Usage> = const { Cell::new(Usage { allocations: 0, peak_bytes: 0, live_bytes: 0 }) };
}

/// This thread's use of the heap during `work`, in a program that has [`count_allocations!`](crate::count_allocations).
pub fn measure(work: impl FnOnce()) -> Usage {
    USAGE.take();
    work();
    USAGE.take()
}

/// The use of a second call, since the first on a thread sets up its storage.
pub fn usage(library: &Library, call: &Call) -> Usage {
    let mut frame = Frame::new(library, call);
    frame.repeat(1);
    measure(|| frame.repeat(1))
}

#[doc(hidden)]
pub fn note(taken: usize, returned: usize) {
    let mut usage = USAGE.get();
    usage.allocations += usize::from(taken > 0);
    usage.live_bytes += taken as isize - returned as isize;
    usage.peak_bytes = usage.peak_bytes.max(usage.live_bytes);
    USAGE.set(usage);
}

/// Defines `malloc` and its kin, which every library in the process then calls. Use it once a program.
#[macro_export]
macro_rules! count_allocations {
    () => {
        const _: () = {
            use std::ffi::{c_int, c_void};

            unsafe extern "C" {
                safe fn __libc_malloc(size: usize) -> *mut c_void;
                safe fn __libc_calloc(count: usize, size: usize) -> *mut c_void;
                safe fn __libc_memalign(alignment: usize, size: usize) -> *mut c_void;
                fn __libc_realloc(block: *mut c_void, size: usize) -> *mut c_void;
                fn __libc_free(block: *mut c_void);
                fn malloc_usable_size(block: *mut c_void) -> usize;
            }

            fn counted(block: *mut c_void, returned: usize) -> *mut c_void {
                // SAFETY: the block is null or fresh from glibc.
                $crate::heap::note(unsafe { malloc_usable_size(block) }, returned);
                block
            }

            #[unsafe(no_mangle)]
            extern "C" fn malloc(size: usize) -> *mut c_void {
                counted(__libc_malloc(size), 0)
            }

            #[unsafe(no_mangle)]
            extern "C" fn calloc(count: usize, size: usize) -> *mut c_void {
                counted(__libc_calloc(count, size), 0)
            }

            #[unsafe(no_mangle)]
            extern "C" fn posix_memalign(
                block: &mut *mut c_void,
                alignment: usize,
                size: usize,
            ) -> c_int {
                const ENOMEM: c_int = 12;
                *block = counted(__libc_memalign(alignment, size), 0);
                if block.is_null() { ENOMEM } else { 0 }
            }

            #[unsafe(no_mangle)]
            unsafe extern "C" fn realloc(block: *mut c_void, size: usize) -> *mut c_void {
                // SAFETY: realloc's contract.
                unsafe {
                    let returned = malloc_usable_size(block);
                    counted(__libc_realloc(block, size), returned)
                }
            }

            #[unsafe(no_mangle)]
            unsafe extern "C" fn free(block: *mut c_void) {
                // SAFETY: free's contract.
                unsafe {
                    $crate::heap::note(0, malloc_usable_size(block));
                    __libc_free(block);
                }
            }
        };
    };
}
