//! Turns the table of legacy routines into the data that `src/classic/` interprets.

use crate::compat::formula::map_words;
use crate::compat::model::{Argument, Intent, Kind, Library, Routine};

/// The classic calls and their size queries.
pub fn names(routines: &[Routine]) -> Vec<String> {
    let mut names = Vec::new();
    for Routine { name, queries, .. } in routines {
        names.push(format!("kw_{name}"));
        names.extend(queries.iter().map(|q| format!("kw_{name}_{}", q.name)));
    }
    names
}

fn list<T>(items: impl IntoIterator<Item = T>, text: impl Fn(T) -> String) -> String {
    items.into_iter().map(text).collect::<Vec<_>>().join(", ")
}

pub fn source(routines: &[Routine]) -> String {
    format!(
        "static ROUTINES: &[Routine] = &[{}];",
        list(routines, routine)
    )
}

fn routine(routine: &Routine) -> String {
    let name = &routine.name;
    let queries = list(&routine.queries, |query| {
        let values = list(&query.parameters, |p| format!("v.int(\"{p}\") as i32"));
        format!(
            "(\"{0}\", |v| unsafe {{ raw::kw_{name}_{0}({values}) }})",
            query.name
        )
    });
    format!(
        "Routine {{ name: \"{name}\", parameters: &[{}], queries: &[{queries}], entries: &[{}, {}] }}\n",
        list(&routine.arguments, parameter),
        classic(routine),
        list(routine.libraries(), |library| by_address(routine, library)),
    )
}

fn parameter(argument: &Argument) -> String {
    let length = argument.shape.as_ref().map_or("None".into(), |shape| {
        // Like the original, curev takes no notice of `nc`, so there the extent can be the longer.
        let longer = format!("max({}, {})", shape.length, shape.extent);
        let formula = map_words(&longer, |word, before| match word {
            "max" | "min" => format!("Ord::{word}"),
            "product" => "v.product".into(),
            _ if before.ends_with("product(") => format!("\"{word}\""),
            _ if word.parse::<i64>().is_ok() => format!("Saturating({word})"),
            _ => format!("Saturating(v.int(\"{word}\").max(0))"),
        });
        format!("Some(|v| ({formula}).0)")
    });
    let Argument {
        name, kind, intent, ..
    } = argument;
    format!(
        "Parameter {{ name: \"{name}\", kind: Kind::{kind:?}, intent: Intent::{intent:?}, length: {length} }}"
    )
}

/// The arguments that a library has, with their places among all of the routine's.
fn places<'a>(
    routine: &'a Routine,
    library: &'a Library,
) -> impl Iterator<Item = (usize, &'a Argument)> {
    let all = routine.arguments.iter().enumerate();
    all.filter(|(_, argument)| argument.is_in(library))
}

fn entry(routine: &Routine, library: &Library, name: &str, body: &str) -> String {
    let (single, wide) = (routine.is_single_in(library), library.integer == "i64");
    format!(
        "Entry {{ name: \"{name}\", single: {single}, wide: {wide}, call: |p| unsafe {{ {body}; }} }}"
    )
}

fn classic(routine: &Routine) -> String {
    let library = routine.classic_library();
    let is_result =
        |a: &Argument| a.kind == Kind::Status && a.intent == Intent::Out && !routine.returns_real;
    let passed = places(routine, library).filter(|(_, a)| !is_result(a));
    let values = list(passed, |(i, a)| {
        let by_value = a.is_value()
            && a.kind != Kind::Radius
            && !(a.kind == Kind::Status && routine.returns_real);
        format!("{}p[{i}].cast()", if by_value { "*" } else { "" })
    });
    let name = format!("kw_{}", routine.name);
    let store = match places(routine, library).find(|(_, a)| a.kind == Kind::Status) {
        Some((i, _)) if !routine.returns_real => format!("*p[{i}].cast() = "),
        _ => String::new(),
    };
    entry(
        routine,
        library,
        &name,
        &format!("{store}raw::{name}({values})"),
    )
}

fn by_address(routine: &Routine, library: &Library) -> String {
    let name = routine.entry_point(library);
    let declared = list(places(routine, library), |_| "_: *mut u8".into());
    let values = list(places(routine, library), |(i, _)| format!("p[{i}]"));
    let body = format!("unsafe extern \"C\" {{ fn {name}({declared}); }} {name}({values})");
    entry(routine, library, &name, &body)
}
