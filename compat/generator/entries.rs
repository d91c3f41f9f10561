//! Writes the C side of each routine: the classic call, its size queries, the by-address entry of
//! each library, and the function through which they all turn pointers into slices.

use super::arguments::element;
use super::formula;
use super::model::{Argument, Intent, Kind, Library, Query, Routine};

/// The functions that the header declares.
pub fn classic_source(routines: &[Routine]) -> String {
    let with_queries = |routine: &Routine| {
        let queries = routine
            .queries
            .iter()
            .map(|query| size_query(routine, query));
        classic(routine) + &queries.collect::<String>()
    };
    routines.iter().map(with_queries).collect()
}

/// The functions that the header does not declare.
pub fn internal_source(routines: &[Routine]) -> String {
    let mut source = String::new();
    for routine in routines {
        if routine.single_of.is_none() {
            source += &checked(routine);
        }
        source.extend(routine.libraries().map(|l| by_address(routine, l)));
    }
    source
}

fn list(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}

fn real_type(routine: &Routine, library: &Library) -> &'static str {
    if routine.is_single_in(library) {
        "f32"
    } else {
        "f64"
    }
}

fn pointer(argument: &Argument, real: &str, integer: &str) -> String {
    let target = if argument.kind == Kind::Real {
        real
    } else {
        integer
    };
    match (argument.kind, argument.intent) {
        (Kind::Radius, _) => format!("Option<unsafe extern \"C\" fn(v: *const {real}) -> {real}>"),
        (_, Intent::In) => format!("*const {target}"),
        _ => format!("*mut {target}"),
    }
}

/// The function that checks every pointer and length and calls the implementation. Short calls with
/// nothing unusual in them get a copy of their own, without the shield or any copying.
fn checked(routine: &Routine) -> String {
    let passed = || routine.passed_arguments();
    let parameters = list(passed().map(|a| match a.kind {
        Kind::Real if a.is_value() => format!("{}: R", a.name),
        Kind::Int | Kind::Status if a.is_value() => format!("{}: i64", a.name),
        _ => format!("{}: {}", a.name, pointer(a, "R", "I")),
    }));
    let result = if routine.returns_real { "R" } else { "i32" };
    let signature = format!(
        "<R: Real, I: Integer>(dialect: Dialect, {parameters}) -> Result<{result}, Failure>"
    );

    // Integer arrays come first, because other lengths can depend on their contents.
    let mut arrays: Vec<_> = passed()
        .filter_map(|a| Some((a, formula::rust(&a.shape.as_ref()?.extent))))
        .collect();
    arrays.sort_by_key(|(a, _)| element(a));
    // Evaluators have no use for their scratch arrays.
    let is_written =
        |a: &Argument| a.intent != Intent::In && !(routine.pure && a.intent == Intent::Scratch);
    let outputs = arrays.iter().filter(|(a, _)| is_written(a));
    let outputs = format!(
        "[{}]",
        list(outputs.map(|(a, _)| format!("{}.address()", a.name)))
    );

    let name = &routine.name;
    let declare = |(a, extent): &(&Argument, String)| {
        format!(
            "    let {0} = Array::new(\"{0}\", {0}, {extent})?;\n",
            a.name
        )
    };
    let general = format!(
        "{signature} {{\n    let _shield = Shield::raise();\n{}    {}\n}}\n",
        arrays.iter().map(declare).collect::<String>(),
        implementation_call(routine, &format!("read(&{outputs})?[..]")),
    );
    let Some(is_short) = &routine.unshielded else {
        return format!("#[inline(never)]\nunsafe fn {name}{general}");
    };

    // A length that depends on an array's contents must wait until that array is known to be there.
    let (mut opening, mut closing) = (format!("if {is_short} {{ "), "}".to_owned());
    for group in arrays.chunk_by(|_, (_, extent)| !extent.contains("product")) {
        let flaws = group
            .iter()
            .map(|(a, extent)| format!("Array::flaws({}, {extent})", a.name));
        opening += &format!("if {} == 0 {{ ", flaws.collect::<Vec<_>>().join(" | "));
        for (Argument { name, .. }, extent) in group {
            opening += &format!("let {name} = unsafe {{ Array::flawless({name}, {extent}) }}; ");
        }
        closing += " }";
    }
    let inputs = arrays
        .iter()
        .filter(|(a, _)| a.intent == Intent::In && a.kind == Kind::Real && !routine.aliased);
    let shared: String = inputs
        .map(|(a, _)| format!(" || {}.is_among(&{outputs})", a.name))
        .collect();
    format!(
        "#[inline(never)]\nunsafe fn general_{name}{general}\
         #[inline(always)]\nunsafe fn {name}{signature} {{\n    {opening}if !(false{shared}) {{ return {}; }} {closing}\n    \
         unsafe {{ general_{name}::<R, I>(dialect, {}) }}\n}}\n",
        implementation_call(routine, "borrow()[..]"),
        list(passed().map(|a| a.name.clone())),
    )
}

/// `read` is the method that turns an input array into a slice.
fn implementation_call(routine: &Routine, read: &str) -> String {
    let fields = list(routine.passed_arguments().map(|a| {
        let name = &a.name;
        let value = match (a.kind, &a.shape) {
            (Kind::Radius, _) => format!("&callback(\"{name}\", {name})?"),
            _ if a.is_value() => return name.clone(),
            (_, None) => format!("scalar_mut(\"{name}\", {name})?"),
            (Kind::Real, _) if routine.aliased => format!("{name}.cells()"),
            _ if a.intent == Intent::In => format!("&{name}.{read}"),
            _ if a.intent == Intent::Scratch && routine.pure => format!("{name}.unused()"),
            _ => format!("{name}.write()"),
        };
        format!("{name}: {value}")
    }));
    let (name, family, arguments) = (&routine.name, routine.family.name(), routine.type_name());
    format!(
        "unsafe {{ legacy::{family}::{name}(table::{arguments}::<R, I> {{ dialect, {fields}, integer: PhantomData }}) }}"
    )
}

/// An expression for `(result, status)`; `pass` says how an argument of `library` is handed on.
fn guarded_call(
    routine: &Routine,
    library: &Library,
    pass: impl Fn(&Argument) -> String,
) -> String {
    let values = list(routine.passed_arguments().map(|a| match &a.extension {
        Some(extension) if !a.is_in(library) => extension.default.to_string(),
        _ => pass(a),
    }));
    format!(
        "guard(\"{}\", {}, #[inline(always)] move || unsafe {{ {}::<{}, {}>(Dialect::{}, {values}) }})",
        routine.name,
        routine.family.refusal_code(),
        routine.implementation(),
        real_type(routine, library),
        library.integer,
        library.dialect,
    )
}

/// The result type and the body of a function that hands its status on by address.
fn storing_status(routine: &Routine, real: &str, call: &str) -> (String, String) {
    let store = routine.status().map_or(String::new(), |status| {
        let name = &status.name;
        let code = if routine.returns_real {
            "outcome.err().unwrap_or(0)"
        } else {
            "guard::status(outcome)"
        };
        format!("unsafe {{ store_status({name}_address, {code}) }};")
    });
    if routine.returns_real {
        let body = format!("let outcome = {call}; {store} guard::value(outcome)");
        (format!(" -> {real}"), body)
    } else {
        (String::new(), format!("let outcome = {call}; {store}"))
    }
}

fn by_address(routine: &Routine, library: &Library) -> String {
    let real = real_type(routine, library);
    let name_of = |a: &Argument| match a.kind {
        Kind::Status => format!("{}_address", a.name),
        _ => a.name.clone(),
    };
    let declare = |a| format!("{}: {}", name_of(a), pointer(a, real, library.integer));
    let parameters = list(routine.arguments_in(library).map(declare));
    let call = guarded_call(routine, library, |a| match a.kind {
        Kind::Radius => name_of(a),
        _ if a.is_value() => format!("scalar(\"{}\", {})?.into()", a.name, name_of(a)),
        _ => name_of(a),
    });
    let (result, body) = storing_status(routine, real, &call);
    let name = routine.entry_point(library);
    format!(
        "#[unsafe(no_mangle)]\nunsafe extern \"C\" fn {name}({parameters}){result} {{\n    {body}\n}}\n"
    )
}

fn classic(routine: &Routine) -> String {
    let library = routine.classic_library();
    let real = real_type(routine, library);
    let parameters = list(routine.arguments_in(library).filter_map(|a| {
        let scalar = if a.kind == Kind::Real { real } else { "c_int" };
        let rust_type = match a.kind {
            Kind::Status if routine.returns_real => format!("Option<&mut {scalar}>"),
            Kind::Status if a.intent == Intent::Out => return None,
            _ if a.kind == Kind::Radius || a.shape.is_some() => pointer(a, real, "c_int"),
            _ if a.is_value() => scalar.into(),
            _ => format!("Option<&mut {scalar}>"),
        };
        Some(format!("{}: {rust_type}", a.name))
    }));
    let call = guarded_call(routine, library, |a| match a.kind {
        _ if a.kind == Kind::Radius || a.shape.is_some() => a.name.clone(),
        _ if a.is_value() => format!("{}.into()", a.name),
        _ => format!("address({})", a.name),
    });
    let (result, body) = match routine.status() {
        _ if !routine.returns_real => (" -> c_int".into(), format!("guard::status({call})")),
        None => storing_status(routine, real, &call),
        Some(Argument { name, .. }) => {
            let (result, body) = storing_status(routine, real, &call);
            (
                result,
                format!("let {name}_address = address({name}); {body}"),
            )
        }
    };
    format!(
        "{}#[unsafe(no_mangle)]\npub unsafe extern \"C\" fn kw_{}({parameters}){result} {{\n    {body}\n}}\n",
        documentation(routine),
        routine.name
    )
}

fn documentation(routine: &Routine) -> String {
    let arrays = routine.arguments.iter();
    let lengths =
        list(arrays.flat_map(|a| Some(format!("`{}[{}]`", a.name, a.shape.as_ref()?.length))));
    let mut lines = routine.docs.clone();
    lines.extend([String::new(), "# Safety".into()]);
    lines.push(format!("The arrays have these lengths: {lengths}."));
    lines
        .iter()
        .map(|line| format!("/// {line}").trim_end().to_owned() + "\n")
        .collect()
}

fn size_query(routine: &Routine, query: &Query) -> String {
    let (name, size) = (&routine.name, &query.name);
    let (module, formula) = match &query.formula {
        Some(formula) => ("table", format!(", `{formula}`")),
        None => (routine.family.name(), String::new()),
    };
    let parameters = query.parameters.join(": c_int, ");
    let given = query.parameters.join(", ");
    let values = list(query.parameters.iter().map(|p| format!("{p}.into()")));
    format!(
        "/// The `{size}` that `kw_{name}` needs{formula}.\n\
         /// It is -1 if an argument is negative or the size does not fit an `int`.\n\
         #[unsafe(no_mangle)]\n\
         pub extern \"C\" fn kw_{name}_{size}({parameters}: c_int) -> c_int {{\n    \
         size_query(&[{given}], || legacy::{module}::{}_{size}({values}))\n}}\n",
        routine.implementation()
    )
}
