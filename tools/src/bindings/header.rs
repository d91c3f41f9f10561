//! Writes `knotwork.h`.

use std::path::Path;
use std::{env, fs, process};

use quote::ToTokens;
use syn::Item;

use super::Result;

pub fn source(root: &Path, exports: &[Item]) -> Result<String> {
    let mut config = cbindgen::Config::from_file(root.join("cbindgen.toml"))?;
    let version = env!("CARGO_PKG_VERSION");
    config.after_includes = Some(format!("\n#define KW_VERSION_STRING \"{version}\""));
    config
        .export
        .rename
        .extend(exports.iter().filter_map(|item| {
            let name = match item {
                Item::Struct(structure) => structure.ident.to_string(),
                Item::Type(alias) => alias.ident.to_string(),
                _ => return None,
            };
            Some((name.clone(), c_type_name(&name)))
        }));

    // cbindgen reads only files.
    let path = env::temp_dir().join(format!("knotwork-exports-{}.rs", process::id()));
    let rust: Vec<_> = exports
        .iter()
        .map(|i| i.to_token_stream().to_string())
        .collect();
    fs::write(&path, rust.join("\n"))?;
    let generated = cbindgen::Builder::new()
        .with_config(config)
        .with_src(&path)
        .generate();
    fs::remove_file(path)?;

    let mut header = Vec::new();
    generated?.write(&mut header);
    Ok(String::from_utf8(header)?.replace(" * # Safety\n", ""))
}

/// `GridFit` and `KwGridFit` both become `kw_grid_fit`.
fn c_type_name(rust_name: &str) -> String {
    let mut name = String::new();
    for letter in rust_name.chars() {
        if letter.is_uppercase() {
            name.push('_');
        }
        name.push(letter.to_ascii_lowercase());
    }
    format!(
        "kw_{}",
        name.trim_start_matches('_').trim_start_matches("kw_")
    )
}

#[test]
fn type_names_get_the_prefix_once() {
    for name in ["GridFit", "KwGridFit", "kw_grid_fit"] {
        assert_eq!(c_type_name(name), "kw_grid_fit");
    }
}
