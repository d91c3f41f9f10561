//! Turns the table of legacy routines into Rust.

#[path = "compat/generator/mod.rs"]
mod generator;

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=compat/table");
    let routines = generator::parse::read_table(Path::new("compat/table"));
    let directory = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    for (name, source) in [
        ("arguments.rs", generator::arguments::source(&routines)),
        ("classic.rs", generator::entries::classic_source(&routines)),
        ("entries.rs", generator::entries::internal_source(&routines)),
    ] {
        fs::write(directory.join(name), source)?;
    }
    Ok(())
}
