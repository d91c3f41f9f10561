//! Writes the safe side of each routine: its argument struct and its size formulas.

use super::formula;
use super::model::{Argument, Intent, Kind, Routine};

/// The source of `legacy::table`.
pub fn source(routines: &[Routine]) -> String {
    let originals = routines.iter().filter(|r| r.single_of.is_none());
    originals.map(|r| structure(r) + &formulas(r)).collect()
}

fn structure(routine: &Routine) -> String {
    let field = |a| format!("    pub {},\n", declaration(routine, a));
    let fields: String = routine.passed_arguments().map(field).collect();
    let name = routine.type_name();
    format!(
        "pub struct {name}<'a, R, I> {{\n    pub dialect: super::Dialect,\n{fields}    \
         pub integer: std::marker::PhantomData<I>,\n}}\n"
    )
}

fn declaration(routine: &Routine, argument: &Argument) -> String {
    let element = element(argument);
    let rust_type = match (argument.kind, &argument.shape) {
        (Kind::Radius, _) => "&'a dyn Fn(R) -> R".into(),
        (Kind::Real, None) if argument.is_value() => "R".into(),
        _ if argument.is_value() => "i64".into(),
        (_, None) => format!("&'a mut {element}"),
        (Kind::Real, _) if routine.aliased => "&'a [std::cell::Cell<R>]".into(),
        _ if argument.intent == Intent::In => format!("&'a [{element}]"),
        _ => format!("&'a mut [{element}]"),
    };
    format!("{}: {rust_type}", argument.name)
}

/// The type parameter that stands for the argument's scalar type.
pub fn element(argument: &Argument) -> &'static str {
    if argument.kind == Kind::Real {
        "R"
    } else {
        "I"
    }
}

fn formulas(routine: &Routine) -> String {
    let functions = routine.queries.iter().filter_map(|query| {
        let body = formula::rust(query.formula.as_ref()?);
        let parameters = query.parameters.join(": i64, ");
        let name = format!("{}_{}", routine.name, query.name);
        Some(format!(
            "#[inline]\npub fn {name}({parameters}: i64) -> i64 {{ {body} }}\n"
        ))
    });
    functions.collect()
}
