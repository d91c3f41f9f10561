//! Writes the header's constants and functions as three Fortran modules, of which `knotwork_c` has them all.
//!
//! | Rust | Fortran |
//! |---|---|
//! | a number | by value |
//! | `&T`, `&mut T`, or an `Option` of either | a scalar by reference |
//! | a raw pointer | an assumed-size array, optional if the function's documentation speaks of null |
//! | any pointer to `c_void` or to a type of ours | `type(c_ptr)` by value |
//! | a function pointer | `type(c_funptr)` by value |

use quote::ToTokens;
use syn::{Attribute, Expr, FnArg, GenericArgument, Item, ItemConst, ItemFn, Lit, Meta};
use syn::{PathArguments, ReturnType, Type};

use super::Result;
use super::fortran::{c_interface, comment, layout};
use crate::generator::model::Routine;

/// The name of each module, and its text.
pub fn sources(exports: &[Item], routines: &[Routine]) -> Result<[(&'static str, String); 3]> {
    let types = Types { exports };
    let queries: Vec<_> = routines.iter().flat_map(query_names).collect();
    let (mut constants, mut classic, mut others) = (String::new(), Vec::new(), Vec::new());
    for item in exports {
        match item {
            Item::Const(item) => constants += &constant(&types, item)?,
            Item::Fn(item) => {
                let name = item.sig.ident.to_string();
                let pure = queries.contains(&name) || is_inquiry(item);
                let interface =
                    function(&types, item, pure).map_err(|error| format!("{name}: {error}"))?;
                let list = if is_classic(&name, routines) {
                    &mut classic
                } else {
                    &mut others
                };
                list.push((name, interface));
            }
            _ => {}
        }
    }
    let interfaces = |functions: &[(String, String)]| {
        let (names, bodies): (Vec<_>, Vec<_>) = functions.iter().cloned().unzip();
        let names: String = names
            .iter()
            .map(|name| format!("public :: {name}\n"))
            .collect();
        format!("{names}\ninterface\n{}end interface\n", bodies.join("\n"))
    };
    let module = |name, summary: &str, head: &str, body: &str| {
        let text = format!(
            "!> {summary}\nmodule {name}\nuse, intrinsic :: iso_c_binding\n{head}\n{body}end module\n"
        );
        (name, layout(&text))
    };
    let own = "implicit none\nprivate";
    // What the other two modules have stays public here, so the kinds are hidden by name.
    let all =
        format!("use knotwork_classic\nuse knotwork_constants\nimplicit none\nprivate :: {KINDS}");
    let (name, whole) = module(
        "knotwork_c",
        "Everything in knotwork.h, as it is there.",
        &all,
        &interfaces(&others),
    );
    Ok([
        module(
            "knotwork_constants",
            "The constants of knotwork.h.",
            own,
            &constants,
        ),
        module(
            "knotwork_classic",
            "The classic calls of knotwork.h, and those for threads.",
            own,
            &interfaces(&classic),
        ),
        (
            name,
            whole.replacen("iso_c_binding", &format!("iso_c_binding, only: {KINDS}"), 1),
        ),
    ])
}

const KINDS: &str = "c_char, c_double, c_funptr, c_int, c_int8_t, c_ptr, c_size_t";

/// Whether `use knotwork` offers a function as it is: it takes no object, and has no other form under its name.
fn is_classic(name: &str, routines: &[Routine]) -> bool {
    let routine = name.split('_').nth(1).unwrap_or_default();
    name.ends_with("_threads")
        || ["decosp", "convev", "splfit", "splval", "splext"].contains(&routine)
        || routines.iter().any(|known| known.name == routine)
}

/// Whether a function only asks about an object: it takes a shared reference and then numbers alone.
fn is_inquiry(item: &ItemFn) -> bool {
    let mut types = item.sig.inputs.iter().filter_map(|input| match input {
        FnArg::Typed(input) => Some(input.ty.to_token_stream().to_string()),
        FnArg::Receiver(_) => None,
    });
    types
        .next()
        .is_some_and(|ty| ty.starts_with("Option < & kw_"))
        && types.all(|ty| ["c_int", "usize", "f64"].contains(&ty.as_str()))
}

fn query_names(routine: &Routine) -> impl Iterator<Item = String> {
    let queries = routine.queries.iter();
    queries.map(|query| format!("kw_{}_{}", routine.name, query.name))
}

fn constant(types: &Types, item: &ItemConst) -> Result<String> {
    let value = item.expr.to_token_stream().to_string().replace(' ', "");
    let kind = types
        .value(&item.ty)
        .filter(|kind| kind.starts_with("integer"));
    let (Some(kind), Ok(value)) = (kind, value.replace('_', "").parse::<i32>()) else {
        return Err(format!("{} must be an integer literal", item.ident).into());
    };
    let (docs, name) = (documentation(&item.attrs), &item.ident);
    Ok(format!(
        "{docs}{kind}, parameter, public :: {name} = {value}\n"
    ))
}

fn function(types: &Types, item: &ItemFn, pure: bool) -> Result<String> {
    let unknown = |ty: &Type| format!("no Fortran type for `{}`", ty.to_token_stream());
    let (mut declared, docs) = (Vec::new(), documentation(&item.attrs));
    for input in &item.sig.inputs {
        let FnArg::Typed(input) = input else { continue };
        let name = input.pat.to_token_stream().to_string();
        let name = name.trim_start_matches("mut ").trim_start_matches('_');
        let declaration = types.declare(name, &input.ty).map(|text| {
            match text.ends_with("(*)") && docs.contains("null") {
                true => text.replace(" :: ", ", optional :: "),
                false => text,
            }
        });
        declared.push((
            name.to_owned(),
            declaration.ok_or_else(|| unknown(&input.ty))?,
        ));
    }
    let result = match &item.sig.output {
        ReturnType::Default => None,
        ReturnType::Type(_, ty) => Some(types.value(ty).ok_or_else(|| unknown(ty))?),
    };
    let arguments: Vec<_> = declared
        .iter()
        .map(|(n, d)| (n.as_str(), d.clone()))
        .collect();
    let name = item.sig.ident.to_string();
    Ok(docs + &c_interface(pure, &name, &arguments, result))
}

fn documentation(attributes: &[Attribute]) -> String {
    let lines = attributes
        .iter()
        .filter_map(|attribute| match &attribute.meta {
            Meta::NameValue(pair) if pair.path.is_ident("doc") => match &pair.value {
                Expr::Lit(syn::ExprLit {
                    lit: Lit::Str(text),
                    ..
                }) => Some(text.value().trim().to_owned()),
                _ => None,
            },
            _ => None,
        });
    comment(lines.filter(|line| line != "# Safety"))
}

/// Translates Rust types, seeing through the aliases among `exports`.
struct Types<'a> {
    exports: &'a [Item],
}

impl<'a> Types<'a> {
    fn declare(&self, name: &str, ty: &'a Type) -> Option<String> {
        let indirect = match self.resolve(ty) {
            Type::Ptr(pointer) => Some((&*pointer.elem, pointer.mutability.is_some(), "(*)")),
            Type::Reference(reference) => {
                Some((&*reference.elem, reference.mutability.is_some(), ""))
            }
            _ => None,
        };
        if let Some((target, mutable, shape)) = indirect
            && let Some(kind) = self.value(target)
        {
            // Never intent(out): a refused call leaves its outputs as they were.
            let intent = if mutable { "inout" } else { "in" };
            return Some(format!("{kind}, intent({intent}) :: {name}{shape}"));
        }
        Some(format!("{}, value :: {name}", self.value(ty)?))
    }

    /// The Fortran type with the same representation, or `None` for an opaque one.
    fn value(&self, ty: &'a Type) -> Option<&'static str> {
        let name = match self.resolve(ty) {
            Type::Ptr(_) | Type::Reference(_) => return Some("type(c_ptr)"),
            Type::BareFn(_) => return Some("type(c_funptr)"),
            Type::Path(path) => path.path.segments.last()?.ident.to_string(),
            _ => return None,
        };
        Some(match name.as_str() {
            "f64" | "c_double" => "real(c_double)",
            "f32" | "c_float" => "real(c_float)",
            "c_int" | "c_uint" => "integer(c_int)",
            "i8" | "u8" => "integer(c_int8_t)",
            "i32" | "u32" => "integer(c_int32_t)",
            "i64" | "u64" => "integer(c_int64_t)",
            "usize" | "size_t" => "integer(c_size_t)",
            "isize" => "integer(c_intptr_t)",
            "bool" => "logical(c_bool)",
            "c_char" => "character(kind=c_char)",
            "Box" | "NonNull" => "type(c_ptr)",
            _ => return None,
        })
    }

    /// Strips aliases and `Option`, which only says that a pointer may be null.
    fn resolve(&self, ty: &'a Type) -> &'a Type {
        let Type::Path(path) = ty else { return ty };
        let Some(last) = path.path.segments.last() else {
            return ty;
        };
        if last.ident == "Option"
            && let PathArguments::AngleBracketed(generics) = &last.arguments
            && let Some(GenericArgument::Type(inner)) = generics.args.first()
        {
            return self.resolve(inner);
        }
        let alias = self.exports.iter().find_map(|item| match item {
            Item::Type(alias) if alias.ident == last.ident => Some(&*alias.ty),
            _ => None,
        });
        alias.map_or(ty, |target| self.resolve(target))
    }
}

#[test]
fn handles_arrays_and_callbacks_are_told_apart() {
    let exports = [syn::parse_quote!(
        pub type Field = Option<extern "C" fn(x: f64) -> f64>;
    )];
    for (rust, fortran) in [
        ("usize", "integer(c_size_t), value :: a"),
        ("*const f64", "real(c_double), intent(in) :: a(*)"),
        ("Option<&mut c_int>", "integer(c_int), intent(inout) :: a"),
        ("Option<&Spline>", "type(c_ptr), value :: a"),
        ("*mut c_void", "type(c_ptr), value :: a"),
        ("Option<Box<Spline>>", "type(c_ptr), value :: a"),
        (
            "Option<&mut *mut Spline>",
            "type(c_ptr), intent(inout) :: a",
        ),
        (
            "*const c_char",
            "character(kind=c_char), intent(in) :: a(*)",
        ),
        ("Field", "type(c_funptr), value :: a"),
    ] {
        let ty = syn::parse_str(rust).unwrap();
        assert_eq!(
            Types { exports: &exports }.declare("a", &ty).unwrap(),
            fortran
        );
    }
}
