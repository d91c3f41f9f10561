//! Facts about the library as a whole.

use std::ffi::{c_char, c_int};

use super::objects::call;
use crate::simd::Level;
use crate::threads;

/// The version of the library that is running, as "major.minor.patch".
#[unsafe(no_mangle)]
pub extern "C" fn kw_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// The instruction set in use: "avx512", "avx2", "neon" or "portable". The environment variable
/// `KNOTWORK_SIMD`, read once, can name a lower one than the processor's best.
#[unsafe(no_mangle)]
pub extern "C" fn kw_simd_level() -> *const c_char {
    Level::current().name().as_ptr()
}

/// Lets large fits use `count` threads, the caller's included, from now on and in the whole process.
/// Results do not depend on the count. `count` must be in 1..1024.
#[unsafe(no_mangle)]
pub extern "C" fn kw_set_threads(count: c_int) -> c_int {
    call("kw_set_threads", || {
        threads::set_count(usize::try_from(count).unwrap_or(0))
    })
}

/// The number of threads that large fits may use: 1, unless `kw_set_threads` or the environment
/// variable `KNOTWORK_NUM_THREADS` has asked for more.
#[unsafe(no_mangle)]
pub extern "C" fn kw_get_threads() -> c_int {
    threads::count() as c_int
}
