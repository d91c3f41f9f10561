//! Writes the bare symbols. Each is a jump to its `kw_compat_` entry point.

use super::model::{Kind, Library, Routine};

/// A C file that defines `<routine>_` for `library`.
pub fn source(routine: &Routine, library: &Library) -> String {
    let (result, statement) = match (routine.returns_real, routine.is_single_in(library)) {
        (false, _) => ("void", ""),
        (true, false) => ("double", "return "),
        (true, true) => ("float", "return "),
    };
    let (parameters, names): (Vec<_>, Vec<_>) = routine
        .arguments_in(library)
        .map(|a| match a.kind {
            Kind::Radius => (format!("void (*{})(void)", a.name), a.name.as_str()),
            _ => (format!("void *{}", a.name), a.name.as_str()),
        })
        .unzip();
    let (parameters, names) = (parameters.join(", "), names.join(", "));
    let (symbol, entry) = (&routine.name, routine.entry_point(library));
    format!(
        "/* Generated from compat/table. */\n\
         {result} {entry}({parameters});\n\
         {result} {symbol}_({parameters});\n\n\
         {result} {symbol}_({parameters})\n{{\n    {statement}{entry}({names});\n}}\n"
    )
}
