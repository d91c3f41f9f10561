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
    let mut modules = Vec::from(interfaces::sources(&exports, &routines)?);
    modules.push(("knotwork_legacy", wrappers::source(&routines)));
    let header = (
        "include/knotwork.h".into(),
        header::source(&root, &exports)?,
    );
    let modules = modules
        .into_iter()
        .map(|(name, text)| (format!("fortran/src/{name}.f90"), text));
    for (name, text) in modules.chain([header]) {
        let path = root.join(&name);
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
