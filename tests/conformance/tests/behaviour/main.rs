//! Our libraries against mathematics and against their own promises. Needs no original.

mod curves;

#[cfg(target_env = "gnu")]
knotwork_conformance::count_allocations!();
