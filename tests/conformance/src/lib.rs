//! Calls Fortran-style routines in shared libraries, ours and the originals, from one description.
//!
//! A [`Call`] lists the named arguments of a routine. Any [`Library`] can run it, whatever its
//! widths and added arguments, and gives back an [`Outcome`]. Every run checks the guard zones
//! round each argument and that no input changed.
//!
//! ```ignore
//! let call = Call::new("splev")
//!     .input("t", &t).input("n", t.len()).input("c", &c)
//!     .extra(Extra::Scipy, "nc", c.len())
//!     .input("k", 3).input("x", &x).output("y", unset_reals(x.len())).input("m", x.len())
//!     .extra(Extra::Extrapolation, "e", 3)
//!     .ier();
//! let (ours, theirs) = (Flavour::I8.run(&call), Original::Netlib.run(&call));
//! assert_close(ours.reals("y"), theirs.reals("y"), 1e-12);
//! ```
//!
//! Each family of routines has a module, such as [`curves`], that builds its calls.

mod call;
mod compare;
pub mod curves;
mod frame;
pub mod heap;
pub mod hosts;
mod library;
pub mod objects;
mod outcome;
mod process;
mod random;
pub mod refusal;
pub mod splpak;
pub mod surfaces;

pub use call::{Call, Extra, Role, UNSET, UNSET_INT, Value, is_unset, unset_ints, unset_reals};
pub use compare::{Agreement, assert_close, condition_number, distance, largest, same_bits};
pub use frame::Frame;
pub use library::{
    Dialect, Flavour, Library, Original, Splpak, Width, built_library, original_library,
};
pub use outcome::{Fault, Outcome};
pub use random::{Rng, cases};
