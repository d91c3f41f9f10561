//! Collects the Rust items that make up the C interface.

use std::fs;
use std::path::{Path, PathBuf};

use quote::ToTokens;
use syn::{Item, Visibility};

use super::Result;
use crate::generator::entries;
use crate::generator::model::Routine;

/// The order in which a reader of the header meets the files under `capi`. Each goes with the longest entry that starts its path.
const READING_ORDER: [&str; 18] = [
    "objects/status",
    "last_error",
    "library",
    "objects/spline",
    "objects/evaluation",
    "objects/fit_options",
    "objects/fit",
    "objects/interpolator",
    "objects/",
    "objects/algebra/",
    "objects/pde/space",
    "objects/pde/problem",
    "objects/pde/solver",
    "objects/pde/settings",
    "objects/pde/field",
    "objects/pde/",
    "objects/team/",
    "",
];

/// The version constants, what the files under `capi` export, and then the classic calls.
pub fn read(capi: &Path, routines: &[Routine]) -> Result<Vec<Item>> {
    let mut items = syn::parse_file(&version_constants())?.items;
    let mut paths = rust_files(capi)?;
    paths.sort_by_key(|path| {
        let path = path.strip_prefix(capi).unwrap_or(path).to_string_lossy();
        let places =
            (0..READING_ORDER.len()).filter(|&place| path.starts_with(READING_ORDER[place]));
        places.max_by_key(|&place| READING_ORDER[place].len())
    });
    for path in paths {
        let file = syn::parse_file(&fs::read_to_string(&path)?);
        items.extend(file.map_err(|e| format!("{}: {e}", path.display()))?.items);
    }
    items.extend(syn::parse_file(&entries::classic_source(routines))?.items);
    items.retain(is_exported);
    gather_constants(&mut items);
    Ok(items)
}

/// Puts the constants first, and those of one family, such as `KW_SETTING`, together and in the order of their values.
fn gather_constants(items: &mut [Item]) {
    let mut families = Vec::new();
    items.sort_by_cached_key(|item| {
        let Item::Const(constant) = item else {
            return (usize::MAX, 0);
        };
        let name = constant.ident.to_string();
        let family = name.split('_').nth(1).unwrap_or_default();
        let family = ["KW_WEB_MATRIX", "KW_END_CONDITION"]
            .into_iter()
            .find(|longer| name.starts_with(longer))
            .unwrap_or(family)
            .to_owned();
        let place = families
            .iter()
            .position(|known| *known == family)
            .unwrap_or_else(|| {
                families.push(family.clone());
                families.len() - 1
            });
        let value = constant.expr.to_token_stream().to_string();
        (
            place,
            value
                .parse()
                .ok()
                .filter(|_| family != "VERSION")
                .unwrap_or(u32::MAX),
        )
    });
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
