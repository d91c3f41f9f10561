//! Writes the module `knotwork_legacy`: each legacy routine with assumed-shape arrays.
//!
//! The wrappers call the by-address entry points, because a pure procedure with outputs must be a
//! subroutine and the classic calls are functions.

mod statements;

use super::forms::{self, Form};
use super::fortran::{c_interface, comment, declarations, layout};
use crate::generator::model::{Argument, Intent, Kind, Routine};

pub fn source(routines: &[Routine]) -> String {
    let (mut entries, mut generics, mut procedures) = (Vec::new(), String::new(), Vec::new());
    for routine in routines {
        let forms = forms::of(routine).into_iter();
        let wrappers: Vec<_> = forms.map(|form| Wrapper::new(routine, form)).collect();
        entries.push(wrappers[0].entry_interface());
        procedures.push(comment(&routine.docs) + &wrappers[0].procedure());
        procedures.extend(wrappers[1..].iter().map(Wrapper::procedure));
        if wrappers.len() > 1 {
            let specifics: Vec<_> = wrappers.iter().map(Wrapper::name).collect();
            let (name, specifics) = (&routine.name, specifics.join(", "));
            generics +=
                &format!("interface {name}\nmodule procedure {specifics}\nend interface\n\n");
        }
    }
    let names: Vec<_> = routines.iter().map(|r| r.name.as_str()).collect();
    layout(&format!(
        "!> The routines of FITPACK and SPLPAK, with lengths taken from the arrays and workspace optional.\n\
         module knotwork_legacy\nuse, intrinsic :: iso_c_binding\nuse knotwork_c\nuse knotwork_support\n\
         implicit none\nprivate\npublic :: {}\n\ninterface\n{}end interface\n\n{generics}contains\n\n{}end module\n",
        names.join(", "),
        entries.join("\n"),
        procedures.join("\n"),
    ))
}

/// What becomes of a legacy argument.
#[derive(Clone, Copy)]
enum Role<'a> {
    /// The caller gives it.
    Given,
    /// The length of this array.
    LengthOf(&'a Argument),
    /// The value of this expression.
    Derived(&'static str),
    /// Optional, and allocated if absent.
    Workspace,
    /// Never given: scratch, or an output of a function, which could not be pure with one.
    Private,
}

struct Wrapper<'a> {
    routine: &'a Routine,
    form: Form,
    arguments: Vec<&'a Argument>,
}

impl<'a> Wrapper<'a> {
    fn new(routine: &'a Routine, form: Form) -> Self {
        let arguments = routine.arguments_in(routine.classic_library()).collect();
        Self {
            routine,
            form,
            arguments,
        }
    }

    fn name(&self) -> String {
        format!("{}{}", self.routine.name, self.form.suffix)
    }

    fn role(&self, argument: &Argument) -> Role<'a> {
        let is_output = argument.intent != Intent::In;
        if let Some(value) = self.form.derived(self.routine, &argument.name) {
            Role::Derived(value)
        } else if argument.kind == Kind::Status && self.form.reports {
            Role::Given
        } else if argument.intent == Intent::Scratch || (is_output && self.routine.returns_real) {
            Role::Private
        } else if is_output && argument.shape.is_some() && argument.name.contains("wrk") {
            Role::Workspace
        } else {
            self.measured_array(argument)
                .map_or(Role::Given, Role::LengthOf)
        }
    }

    /// The first array whose whole length is the input `length`, if the wrapper can know its size.
    fn measured_array(&self, length: &Argument) -> Option<&'a Argument> {
        // The order `k1` is also a length, but a roomy array must not change the spline.
        if length.intent != Intent::In || length.name == "k1" {
            return None;
        }
        self.arguments.iter().copied().find(|array| {
            let is_whole = array
                .shape
                .as_ref()
                .is_some_and(|shape| shape.length == length.name)
                && !(self.routine.aliased && array.intent == Intent::In);
            is_whole && (self.is_given(array) || self.query(&length.name).is_some())
        })
    }

    fn is_given(&self, argument: &Argument) -> bool {
        matches!(self.role(argument), Role::Given)
    }

    fn is_allocated(&self, argument: &Argument) -> bool {
        argument.shape.is_some() && !self.is_given(argument)
    }

    /// Whether the routine works on a copy of this array of the caller's.
    fn is_copied(&self, argument: &Argument) -> bool {
        argument.kind == Kind::Logical || forms::is_padded(self.routine, &argument.name)
    }

    fn query(&self, size: &str) -> Option<String> {
        let query = self.routine.queries.iter().find(|q| q.name == size)?;
        // A query's `iopt2` is entry 2 of the routine's `iopt`.
        let argument = |name: &String| {
            let (array, index) = name.split_at(name.len() - 1);
            let is_array = |a: &Argument| a.name == array && a.shape.is_some();
            match self.routine.arguments.iter().any(is_array) && index.parse::<u8>().is_ok() {
                true => format!("{array}({index})"),
                false => name.clone(),
            }
        };
        let arguments: Vec<_> = query.parameters.iter().map(argument).collect();
        Some(format!(
            "kw_{}_{size}({})",
            self.routine.name,
            arguments.join(", ")
        ))
    }

    fn element(&self, argument: &Argument) -> &'static str {
        match argument.kind {
            Kind::Real => self.real(),
            Kind::Radius => "procedure(kw_radius)",
            Kind::Int | Kind::Logical | Kind::Status => "integer(c_int)",
        }
    }

    fn real(&self) -> &'static str {
        if self.routine.single_of.is_some() {
            "real(c_float)"
        } else {
            "real(c_double)"
        }
    }

    fn entry_point(&self) -> String {
        self.routine.entry_point(self.routine.classic_library())
    }

    fn entry_interface(&self) -> String {
        let declare = |a: &&'a Argument| {
            // A pure function has no outputs. Ours writes only to variables that nobody reads.
            let intent = if self.routine.returns_real && a.kind != Kind::Radius {
                ", intent(in)"
            } else {
                intent(a)
            };
            let shape = if a.shape.is_some() { "(*)" } else { "" };
            (
                a.name.as_str(),
                format!("{}{intent} :: {}{shape}", self.element(a), a.name),
            )
        };
        let arguments: Vec<_> = self.arguments.iter().map(declare).collect();
        let result = self.routine.returns_real.then(|| self.real());
        c_interface(self.routine.pure, &self.entry_point(), &arguments, result)
    }

    fn procedure(&self) -> String {
        let name = self.name();
        let with_role = |wanted: fn(Role) -> bool| {
            self.arguments
                .iter()
                .copied()
                .filter(move |a| wanted(self.role(a)))
        };
        let dummies: Vec<_> = with_role(|role| matches!(role, Role::Given))
            .chain(with_role(|role| matches!(role, Role::Workspace)))
            .collect();
        let names: Vec<_> = dummies.iter().map(|a| a.name.as_str()).collect();
        let mut locals: Vec<_> = self.arguments.iter().flat_map(|a| self.locals(a)).collect();
        locals.push("integer(c_int) :: refusal".into());
        locals.sort_by_key(|line| line.split(" :: ").next().map(str::to_owned));

        let prefix = if self.routine.pure && !self.form.reports {
            "pure "
        } else {
            ""
        };
        let unit = if self.routine.returns_real {
            "function"
        } else {
            "subroutine"
        };
        let mut text = format!("{prefix}{unit} {name}({})\n", names.join(", "));
        text += &declarations(dummies.iter().map(|a| self.dummy(a)));
        if self.routine.returns_real {
            text += &format!("{} :: {name}\n", self.real());
        }
        text + &declarations(locals) + &self.body() + &format!("end {unit}\n")
    }

    fn dummy(&self, argument: &Argument) -> String {
        let kind = if argument.kind == Kind::Logical {
            "logical"
        } else {
            self.element(argument)
        };
        let optional = if self.is_given(argument) {
            ""
        } else {
            ", optional, contiguous, target"
        };
        let rank = self.form.extents(&argument.name).map_or(1, <[_]>::len);
        let shape = match argument.shape {
            Some(_) => format!("({})", vec![":"; rank].join(", ")),
            None => String::new(),
        };
        format!(
            "{kind}{}{optional} :: {}{shape}",
            intent(argument),
            argument.name
        )
    }

    fn locals(&self, argument: &Argument) -> Vec<String> {
        let (kind, name) = (self.element(argument), &argument.name);
        match self.role(argument) {
            Role::Given if self.is_copied(argument) => {
                vec![format!("{kind}, allocatable :: {name}_(:)")]
            }
            Role::Given => Vec::new(),
            Role::Workspace => vec![
                format!("{kind}, allocatable, target :: {name}_own(:)"),
                format!("{kind}, pointer, contiguous :: {name}_(:)"),
            ],
            Role::Private if argument.shape.is_some() => {
                vec![format!("{kind}, allocatable :: {name}(:)")]
            }
            Role::Private | Role::LengthOf(_) | Role::Derived(_) => {
                vec![format!("{kind} :: {name}")]
            }
        }
    }
}

/// Only the status is `intent(out)`: a refused call leaves the other outputs as they were.
fn intent(argument: &Argument) -> &'static str {
    match (argument.kind, argument.intent) {
        (Kind::Radius, _) => "",
        (Kind::Status, Intent::Out) => ", intent(out)",
        (_, Intent::In) => ", intent(in)",
        _ => ", intent(inout)",
    }
}
