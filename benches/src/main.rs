//! `knotwork-bench [FILTER]` prints Markdown tables of our times beside the originals'.
//!
//! It runs the rows whose title, or whose table's title, contains FILTER. It fails if results disagree;
//! a missed target is only marked, since a busy machine can cause one.

mod curves;
mod report;
mod splpak;
mod surfaces;
mod timing;

use std::process::ExitCode;

use knotwork_conformance::Flavour;

use report::Report;

/// Each family of routines adds its tables.
const FAMILIES: &[fn(&mut Report)] = &[curves::tables, surfaces::tables, splpak::tables];

fn main() -> ExitCode {
    let level = Flavour::Double.simd_level().unwrap_or_default();
    println!(
        "One thread unless stated, SIMD level {level}. Each time is the least of several, taken in turn."
    );
    let mut report = Report::new(std::env::args().nth(1).unwrap_or_default());
    for family in FAMILIES {
        family(&mut report);
    }
    report.finish()
}
