//! Writes the C header and the generated Fortran modules. With `--check` it writes nothing, and
//! fails if the committed ones are stale.

#[path = "../bindings/mod.rs"]
mod bindings;
#[path = "../../../compat/generator/mod.rs"]
mod generator;

use std::path::Path;
use std::process::ExitCode;
use std::{env, fs};

use bindings::{Result, exports, header, interfaces, wrappers};

fn main() -> ExitCode {
    let outcome = match env::args().nth(1).as_deref() {
        None => update(false),
        Some("--check") => update(true),
        Some(_) => Err("usage: bindings [--check]".into()),
    };
    outcome.map_or_else(
        |error| {
            eprintln!("{error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn update(only_check: bool) -> Result<()> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let routines = generator::parse::read_table(&root.join("compat/table"));
    let exports = exports::read(&root.join("src/capi"), &routines)?;
    for (name, text) in [
        ("include/knotwork.h", header::source(&root, &exports)?),
        (
            "fortran/src/knotwork_c.f90",
            interfaces::source(&exports, &routines)?,
        ),
        (
            "fortran/src/knotwork_legacy.f90",
            wrappers::source(&routines),
        ),
    ] {
        let path = root.join(name);
        if fs::read_to_string(&path).is_ok_and(|old| old == text) {
            continue;
        }
        if only_check {
            return Err(format!("{name} is stale: run `make bindings`").into());
        }
        fs::write(path, text)?;
        println!("wrote {name}");
    }
    Ok(())
}
