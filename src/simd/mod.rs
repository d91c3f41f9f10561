//! The run-time choice of instruction set.
//!
//! A kernel is an `#[inline(always)]` function, generic over [`Simd`], that computes with
//! [`Lanes`] or with plain loops. `dispatch!` compiles it for each instruction set and runs the
//! best one. Whatever a kernel calls, closures included, must be `#[inline(always)]` too, or it is
//! compiled for the baseline.

mod lanes;
#[allow(unsafe_code)]
mod prefetch;
pub mod scan;
#[allow(unsafe_code)]
mod shield;
pub mod transpose;
#[allow(unsafe_code)]
mod unchecked;

use std::sync::OnceLock;

pub use lanes::{Lanes, MAX_LANES, Number, add_multiple};
pub(crate) use prefetch::prefetch;
pub use pulp::Simd;
pub(crate) use shield::Shield;
pub(crate) use unchecked::{copy_cells, last_passing};

/// An instruction set that this processor is known to have.
#[derive(Clone, Copy, Debug)]
pub enum Level {
    /// Plain code, which the compiler vectorises for the target's baseline.
    Portable,
    /// AVX2 with FMA.
    #[cfg(target_arch = "x86_64")]
    Avx2(pulp::x86::V3),
    /// AVX-512.
    #[cfg(target_arch = "x86_64")]
    Avx512(pulp::x86::V4),
    /// NEON.
    #[cfg(target_arch = "aarch64")]
    Neon(pulp::aarch64::Neon),
}

impl Level {
    /// The levels of this processor, lowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        [
            Some(Self::Portable),
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V3::try_new().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V4::try_new().map(Self::Avx512),
            #[cfg(target_arch = "aarch64")]
            pulp::aarch64::Neon::try_new().map(Self::Neon),
        ]
        .into_iter()
        .flatten()
    }

    /// The level in use: the one that `KNOTWORK_SIMD` names if the processor has it, else the best.
    #[inline]
    pub fn current() -> Self {
        static CHOICE: OnceLock<Level> = OnceLock::new();
        *CHOICE.get_or_init(|| {
            let wanted = std::env::var_os("KNOTWORK_SIMD").unwrap_or_default();
            let is_wanted = |level: &Self| {
                let name = level.name().to_bytes();
                name.eq_ignore_ascii_case(wanted.as_encoded_bytes())
            };
            let forced = Self::available().find(is_wanted);
            forced
                .or_else(|| Self::available().last())
                .unwrap_or(Self::Portable)
        })
    }

    /// This level, or a lower one if it has more than four lanes.
    #[inline]
    pub fn at_most_four_lanes(self) -> Self {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(token) => Self::Avx2(*token),
            _ => self,
        }
    }

    /// The name by which `KNOTWORK_SIMD` selects this level.
    pub fn name(self) -> &'static std::ffi::CStr {
        match self {
            Self::Portable => c"portable",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => c"avx2",
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => c"avx512",
            #[cfg(target_arch = "aarch64")]
            Self::Neon(_) => c"neon",
        }
    }
}

/// Keeps the portable copy of a kernel out of its caller, as `vectorize` does for the others.
#[inline(never)]
pub(crate) fn outlined<T>(kernel: impl FnOnce() -> T) -> T {
    kernel()
}

/// Makes a closure `FnOnce` only. Any other kind is called through an adapter that the compiler may
/// leave out of line, and the kernel is then compiled without its instruction set.
#[inline(always)]
pub(crate) fn once<T, F: FnOnce() -> T>(kernel: F) -> F {
    kernel
}

/// `dispatch!(|simd| kernel(simd, ...))` runs the expression compiled for the current [`Level`].
/// `dispatch!(at level, ...)` names another.
macro_rules! dispatch {
    (|$simd:pat_param| $body:expr) => {
        $crate::simd::dispatch!(at $crate::simd::Level::current(), |$simd| $body)
    };
    (at $level:expr, |$simd:pat_param| $body:expr) => {
        match $level {
            $crate::simd::Level::Portable => $crate::simd::outlined(
                #[inline(always)]
                || {
                    let $simd = pulp::Scalar128b;
                    $body
                },
            ),
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Level::Avx2(token) => $crate::simd::dispatch!(@ token, $simd, $body),
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Level::Avx512(token) => $crate::simd::dispatch!(@ token, $simd, $body),
            #[cfg(target_arch = "aarch64")]
            $crate::simd::Level::Neon(token) => $crate::simd::dispatch!(@ token, $simd, $body),
        }
    };
    (@ $token:ident, $simd:pat_param, $body:expr) => {
        $token.vectorize($crate::simd::once(
            #[inline(always)]
            || {
                let $simd = $token;
                $body
            },
        ))
    };
}
pub(crate) use dispatch;

#[cfg(all(test, target_arch = "aarch64"))]
mod tests {
    #[test]
    fn kernels_run_on_neon_unless_another_level_is_named() {
        let is_held_back = std::env::var("KNOTWORK_SIMD").is_ok_and(|name| name == "portable");
        let token = dispatch!(|simd| std::any::type_name_of_val(&simd));
        assert_eq!(token.ends_with("Neon"), !is_held_back, "{token}");
    }
}
