//! Facts about the library as a whole.

use std::ffi::c_char;

use crate::simd::Level;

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
