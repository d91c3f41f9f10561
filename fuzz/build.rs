//! Derives the targets' view of the library from its header and from the table of legacy routines.

#[path = "../compat/generator/mod.rs"]
mod compat;
#[path = "generator/header.rs"]
mod header;
#[path = "generator/table.rs"]
mod table;

use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// These need several processes.
const OVER_MPI: [&str; 6] = [
    "kw_team_from_fortran",
    "kw_team_clone",
    "kw_team_traffic",
    "kw_team_evaluate",
    "kw_lsq_reduce",
    "kw_space_distributed",
];

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=../compat/table");
    println!("cargo::rerun-if-changed=../include/knotwork.h");
    let routines = compat::parse::read_table(Path::new("../compat/table"));
    let header = header::Header::read(&fs::read_to_string("../include/knotwork.h")?);
    let mut left_out = table::names(&routines);
    left_out.extend(OVER_MPI.map(String::from));
    let directory = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    for (name, source) in [
        ("raw.rs", header.declarations()),
        ("constants.rs", header.constants()),
        ("wrappers.rs", header.wrappers(&left_out)),
        ("routines.rs", table::source(&routines)),
    ] {
        fs::write(directory.join(name), source)?;
    }
    Ok(())
}
