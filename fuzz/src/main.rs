//! The fuzz targets. `KNOTWORK_FUZZ_FAMILY` picks one; docs/testing.md describes them.
#![no_main]

mod api;
mod arguments;
mod calls;
mod classic;
mod data;
mod elements;
mod fence;
mod objects;
mod source;
mod watch;

use std::sync::LazyLock;

use knotwork as _;
use source::Source;

type Target = fn(&mut Source);

const FAMILIES: &[(&str, Target)] = &[
    ("curves", classic::curves::run),
    ("surfaces", classic::surfaces::run),
    ("splines", objects::splines::run),
    ("fitting", objects::fitting::run),
    ("algebra", objects::algebra::run),
    ("grids", elements::grids::run),
    ("meshes", elements::meshes::run),
];

static TARGET: LazyLock<Target> = LazyLock::new(|| {
    let wanted = std::env::var("KNOTWORK_FUZZ_FAMILY").unwrap_or_default();
    let family = FAMILIES.iter().find(|(name, _)| *name == wanted);
    let Some(&(_, target)) = family else {
        let names: Vec<_> = FAMILIES.iter().map(|(name, _)| name).collect();
        eprintln!("KNOTWORK_FUZZ_FAMILY must be one of {names:?}");
        std::process::exit(2)
    };
    watch::install();
    target
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let target = *TARGET;
    watch::begin(input);
    target(&mut Source::new(input));
    watch::end();
});
