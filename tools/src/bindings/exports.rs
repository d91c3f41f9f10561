//! Collects the Rust items that make up the C interface.

use std::fs;
use std::path::{Path, PathBuf};

use syn::{Item, Visibility};

use super::Result;
use crate::generator::entries;
use crate::generator::model::Routine;

/// The version constants, what the files under `capi` export, and then the classic calls.
pub fn read(capi: &Path, routines: &[Routine]) -> Result<Vec<Item>> {
    let mut items = syn::parse_file(&version_constants())?.items;
    for path in rust_files(capi)? {
        let file = syn::parse_file(&fs::read_to_string(&path)?);
        items.extend(file.map_err(|e| format!("{}: {e}", path.display()))?.items);
    }
    items.extend(syn::parse_file(&entries::classic_source(routines))?.items);
    items.retain(is_exported);
    Ok(items)
}

fn version_constants() -> String {
    let parts = [
        ("MAJOR", env!("CARGO_PKG_VERSION_MAJOR")),
        ("MINOR", env!("CARGO_PKG_VERSION_MINOR")),
        ("PATCH", env!("CARGO_PKG_VERSION_PATCH")),
    ];
    let constant = |(part, number)| format!("pub const KW_VERSION_{part}: c_int = {number};\n");
    "/// The release that these declarations belong to.\n".to_owned()
        + &parts.map(constant).concat()
}

fn rust_files(directory: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(directory)? {
        let path = entry?.path();
        if path.is_dir() {
            files.extend(rust_files(&path)?);
        } else if path.extension().is_some_and(|e| e == "rs") {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}

/// Any public type passes: the header declares only those that a function uses.
fn is_exported(item: &Item) -> bool {
    let (visibility, named_for_c) = match item {
        Item::Fn(function) => {
            let name = function.sig.ident.to_string();
            let named = name.starts_with("kw_") && !name.starts_with("kw_compat_");
            (&function.vis, named && function.sig.abi.is_some())
        }
        Item::Const(constant) => (&constant.vis, constant.ident.to_string().starts_with("KW_")),
        Item::Struct(structure) => (&structure.vis, true),
        Item::Type(alias) => (&alias.vis, true),
        _ => return false,
    };
    named_for_c && matches!(visibility, Visibility::Public(_))
}
