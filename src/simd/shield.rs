//! Keeps the host's floating-point settings and ours apart.
//!
//! Hosts trap on invalid operations, division by zero and overflow, and some flush subnormals to
//! zero. Idle SIMD lanes and operations that the compiler hoists out of a branch can raise those
//! exceptions without affecting any result, so a call runs in the default environment and then puts
//! the host's back, flags included.

/// The default floating-point environment is in force while this lives.
pub struct Shield {
    #[cfg(target_arch = "x86_64")]
    host: u32,
    #[cfg(target_arch = "aarch64")]
    control: u64,
    #[cfg(target_arch = "aarch64")]
    flags: u64,
}

#[cfg(target_arch = "x86_64")]
mod implementation {
    use std::arch::asm;

    use super::Shield;

    /// Every exception masked, rounding to nearest, subnormals kept.
    const DEFAULT: u32 = 0x1f80;
    const FLAGS: u32 = 0x3f;

    #[inline(always)]
    fn load(control: u32) {
        // SAFETY: the value is the default that Rust assumes, or the one that the host entered with.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &control, options(nostack)) };
    }

    impl Shield {
        #[inline(always)]
        pub fn raise() -> Self {
            let mut host = 0;
            // SAFETY: this only writes `host`.
            unsafe { asm!("stmxcsr [{}]", in(reg) &mut host, options(nostack)) };
            if host & !FLAGS != DEFAULT {
                load(DEFAULT | (host & FLAGS));
            }
            Self { host }
        }
    }

    impl Drop for Shield {
        #[inline(always)]
        fn drop(&mut self) {
            load(self.host);
        }
    }
}

#[cfg(target_arch = "aarch64")]
mod implementation {
    use std::arch::asm;

    use super::Shield;

    /// No traps, rounding to nearest, subnormals kept.
    const DEFAULT: u64 = 0;

    #[inline(always)]
    fn load(control: u64) {
        // SAFETY: the value is the default that Rust assumes, or the one that the host entered with.
        unsafe { asm!("msr fpcr, {}", in(reg) control, options(nostack)) };
    }

    impl Shield {
        #[inline(always)]
        pub fn raise() -> Self {
            let (control, flags);
            // SAFETY: this only reads two registers.
            unsafe {
                asm!("mrs {}, fpcr", "mrs {}, fpsr", out(reg) control, out(reg) flags, options(nostack));
            }
            // Writing the control register stalls many processors.
            if control != DEFAULT {
                load(DEFAULT);
            }
            Self { control, flags }
        }
    }

    impl Drop for Shield {
        #[inline(always)]
        fn drop(&mut self) {
            // SAFETY: these are the flags that the host entered with.
            unsafe { asm!("msr fpsr, {}", in(reg) self.flags, options(nostack)) };
            if self.control != DEFAULT {
                load(self.control);
            }
        }
    }
}

/// Elsewhere the environment is left as it is.
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
impl Shield {
    pub fn raise() -> Self {
        Self {}
    }
}
