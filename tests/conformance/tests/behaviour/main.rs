//! Our libraries against mathematics and against their own promises. Needs no original.

mod curves;
mod harness;
mod objects;
mod splpak;
mod surfaces;

#[cfg(target_env = "gnu")]
knotwork_conformance::count_allocations!();
