//! The libraries under test, the originals, and how their argument lists differ.

use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use crate::{Call, Extra, Fault, Frame, Outcome};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Width {
    Four = 4,
    Eight = 8,
}

/// How a library's argument lists differ from a [`Call`].
#[derive(Clone, Copy, Debug)]
pub struct Dialect {
    pub real: Width,
    pub int: Width,
    pub extras: &'static [Extra],
}

impl Dialect {
    pub const DOUBLE: Dialect = Dialect {
        real: Width::Eight,
        int: Width::Four,
        extras: &[],
    };
    pub const SINGLE: Dialect = Dialect {
        real: Width::Four,
        ..Dialect::DOUBLE
    };
    const I8: Dialect = Dialect {
        int: Width::Eight,
        ..Dialect::DOUBLE
    };
    const E: Dialect = Dialect::taking(&[Extra::Extrapolation]);
    const SCIPY: Dialect = Dialect::taking(&[Extra::Extrapolation, Extra::Scipy]);
    const SCIJIT: Dialect = Dialect::taking(&[Extra::Extrapolation, Extra::Iteration]);

    const fn taking(extras: &'static [Extra]) -> Dialect {
        Dialect {
            extras,
            ..Dialect::DOUBLE
        }
    }
}

fn locate(variable: &str, default: &str, name: &str) -> PathBuf {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let directory = std::env::var_os(variable).unwrap_or_else(|| default.into());
    root.join(directory)
        .join(format!("lib{name}{}", std::env::consts::DLL_SUFFIX))
}

/// The path of a library that `make libs` builds.
pub fn built_library(name: &str) -> PathBuf {
    locate("KNOTWORK_LIB_DIR", "build/lib", name)
}

/// The path of a library that `make originals` fetches.
pub fn original_library(name: &str) -> PathBuf {
    locate("KNOTWORK_ORIGINALS_DIR", "build/originals", name)
}

/// A loaded shared library. It is never unloaded.
pub struct Library {
    pub name: String,
    pub dialect: Dialect,
    handle: usize,
}

impl Library {
    pub fn open(path: &Path, dialect: Dialect) -> Library {
        let file = CString::new(path.as_os_str().as_encoded_bytes()).expect("a path without NUL");
        // SAFETY: a C string that names one of the libraries that this package is there to run.
        let handle = unsafe { libc::dlopen(file.as_ptr(), libc::RTLD_NOW | libc::RTLD_LOCAL) };
        if handle.is_null() {
            // SAFETY: dlopen has just failed on this thread, so there is a message.
            let reason = unsafe { CStr::from_ptr(libc::dlerror()) };
            panic!("{} (run `make libs originals`)", reason.to_string_lossy());
        }
        let name = path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        let library = Library {
            name,
            dialect,
            handle: handle as usize,
        };
        // Settles the instruction set now: a fork in the middle of that would hang the child.
        library.simd_level();
        library
    }

    pub(crate) fn symbol(&self, name: &str) -> Option<*mut c_void> {
        let name = CString::new(name).ok()?;
        // SAFETY: a live handle and a C string.
        let address = unsafe { libc::dlsym(self.handle as *mut c_void, name.as_ptr()) };
        (!address.is_null()).then_some(address)
    }

    pub fn has(&self, routine: &str) -> bool {
        self.symbol(&format!("{routine}_")).is_some()
    }

    fn text_from(&self, function: &str) -> Option<String> {
        let address = self.symbol(function)?;
        // SAFETY: both functions used here take nothing and return a C string or null.
        unsafe {
            let text =
                std::mem::transmute::<*mut c_void, extern "C" fn() -> *const c_char>(address)();
            (!text.is_null()).then(|| CStr::from_ptr(text).to_string_lossy().into_owned())
        }
    }

    pub(crate) fn last_error(&self) -> String {
        self.text_from("kw_last_error").unwrap_or_default()
    }

    /// The instruction set in use; `None` for an original.
    pub fn simd_level(&self) -> Option<String> {
        self.text_from("kw_simd_level")
    }

    pub(crate) fn is_ours(&self) -> bool {
        self.symbol("kw_last_error").is_some()
    }

    /// Calls `kw_set_threads`, which holds for the whole process.
    pub fn set_threads(&self, count: c_int) {
        let address = self.symbol("kw_set_threads").expect("one of our libraries");
        // SAFETY: its signature in knotwork.h.
        let set =
            unsafe { std::mem::transmute::<*mut c_void, extern "C" fn(c_int) -> c_int>(address) };
        assert_eq!(set(count), 0, "{}", self.last_error());
    }

    /// Runs ours in this process, and an original in a child.
    pub fn try_run(&self, call: &Call) -> Result<Outcome, Fault> {
        let frame = Frame::new(self, call);
        if self.is_ours() {
            frame.run()
        } else {
            frame.run_in_child()
        }
    }

    /// As [`try_run`](Self::try_run), but a fault fails the test.
    #[track_caller]
    pub fn run(&self, call: &Call) -> Outcome {
        self.expect(call, self.try_run(call))
    }

    /// As [`run`](Self::run), always in a child: for input that could crash or hang a library.
    #[track_caller]
    pub fn run_in_child(&self, call: &Call) -> Outcome {
        self.expect(call, Frame::new(self, call).run_in_child())
    }

    #[track_caller]
    fn expect(&self, call: &Call, outcome: Result<Outcome, Fault>) -> Outcome {
        match outcome {
            Ok(outcome) => outcome,
            Err(fault) => panic!("{} {fault} in {call:?}", self.name),
        }
    }
}

/// An enum of libraries, each of which is loaded when first used as a [`Library`].
macro_rules! libraries {
    ($(#[$doc:meta])* $set:ident in $locate:ident { $($(#[$about:meta])* $member:ident: $file:literal, $dialect:ident;)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $set { $($(#[$about])* $member),* }

        impl $set {
            pub const ALL: &[$set] = &[$($set::$member),*];

            pub fn library(self) -> &'static Library {
                match self {$(
                    $set::$member => {
                        static LOADED: OnceLock<Library> = OnceLock::new();
                        LOADED.get_or_init(|| Library::open(&$locate($file), Dialect::$dialect))
                    }
                )*}
            }
        }

        impl Deref for $set {
            type Target = Library;

            fn deref(&self) -> &Library {
                self.library()
            }
        }
    };
}

libraries! {
    /// Our FITPACK libraries.
    Flavour in built_library {
        Double: "knotwork_fitpack", DOUBLE;
        Single: "knotwork_fitpack_single", SINGLE;
        I8: "knotwork_fitpack_i8", I8;
        E: "knotwork_fitpack_e", E;
        Scipy: "knotwork_fitpack_scipy", SCIPY;
    }
}

libraries! {
    /// Our SPLPAK library, as its routines of each width see it.
    Splpak in built_library {
        Double: "knotwork_splpak", DOUBLE;
        Single: "knotwork_splpak", SINGLE;
    }
}

libraries! {
    /// The black boxes of `scripts/originals.sh`.
    Original in original_library {
        /// The curve routines but percur. Its codes for bad input are 10 and above.
        Netlib: "netlib", DOUBLE;
        NetlibSingle: "netlib_single", SINGLE;
        /// Tuned for this machine, and so with other rounding.
        NetlibFast: "netlib_fast", DOUBLE;
        /// Every routine, as in SciPy 1.4 to 1.8.
        Scijit: "scijit", SCIJIT;
        /// The routines that SciPy 1.16 links.
        Scipy: "scipy", SCIPY;
        Splpak: "splpak", DOUBLE;
        SplpakSingle: "splpak", SINGLE;
    }
}
