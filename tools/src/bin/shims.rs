//! `shims DIRECTORY` writes `DIRECTORY/<library>/<routine>.c` for every bare symbol.

#[path = "../../../compat/generator/mod.rs"]
mod generator;

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let directory = env::args_os().nth(1).map(PathBuf::from);
    let directory = directory.ok_or_else(|| io::Error::other("usage: shims DIRECTORY"))?;
    let table = Path::new(env!("CARGO_MANIFEST_DIR")).join("../compat/table");
    for routine in generator::parse::read_table(&table) {
        for library in routine.libraries() {
            let folder = directory.join(library.name);
            fs::create_dir_all(&folder)?;
            let path = folder.join(format!("{}.c", routine.name));
            let source = generator::shims::source(&routine, library);
            // An unchanged file keeps its time stamp, so that make does not compile it again.
            if fs::read_to_string(&path).ok().as_ref() != Some(&source) {
                fs::write(path, source)?;
            }
        }
    }
    Ok(())
}
