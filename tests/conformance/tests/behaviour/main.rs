//! Our libraries against mathematics and against their own promises. Needs no original.

mod curves;
mod harness;

#[cfg(target_env = "gnu")]
knotwork_conformance::count_allocations!();
