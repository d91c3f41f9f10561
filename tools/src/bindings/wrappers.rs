//! Writes the module `knotwork_legacy`: each legacy routine with assumed-shape arrays.
//!
//! The wrappers call the by-address entry points, because a pure procedure with outputs must be a
//! subroutine and the classic calls are functions.

use super::fortran::{c_interface, comment, declarations, layout};
use crate::generator::formula::map_words;
use crate::generator::model::{Argument, Intent, Kind, Routine};

pub fn source(routines: &[Routine]) -> String {
    let wrappers: Vec<_> = routines.iter().map(Wrapper::new).collect();
    let names: Vec<_> = routines.iter().map(|r| r.name.as_str()).collect();
    let each = |write: &dyn Fn(&Wrapper) -> String| {
        wrappers.iter().map(write).collect::<Vec<_>>().join("\n")
    };
    layout(&format!(
        "!> The routines of FITPACK and SPLPAK, with lengths taken from the arrays and workspace optional.\n\
         module knotwork_legacy\nuse, intrinsic :: iso_c_binding\nuse knotwork_c\nuse knotwork_support\n\
         implicit none\nprivate\npublic :: {}\n\ninterface\n{}end interface\n\ncontains\n\n{}end module\n",
        names.join(", "),
        each(&|wrapper| wrapper.entry_interface()),
        each(&|wrapper| wrapper.procedure()),
    ))
}

/// What becomes of a legacy argument.
#[derive(Clone, Copy)]
enum Role<'a> {
    /// The caller gives it.
    Given,
    /// The length of this array.
    LengthOf(&'a Argument),
    /// Optional, and allocated if absent.
    Workspace,
    /// Never given: scratch, or an output of a function, which could not be pure with one.
    Private,
}

struct Wrapper<'a> {
    routine: &'a Routine,
    arguments: Vec<&'a Argument>,
}

impl<'a> Wrapper<'a> {
    fn new(routine: &'a Routine) -> Self {
        let arguments = routine.arguments_in(routine.classic_library()).collect();
        Self { routine, arguments }
    }

    fn role(&self, argument: &Argument) -> Role<'a> {
        let is_output = argument.intent != Intent::In;
        if argument.intent == Intent::Scratch || (is_output && self.routine.returns_real) {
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
        let Routine { name, docs, .. } = self.routine;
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

        let prefix = if self.routine.pure { "pure " } else { "" };
        let unit = if self.routine.returns_real {
            "function"
        } else {
            "subroutine"
        };
        let mut text = comment(docs) + &format!("{prefix}{unit} {name}({})\n", names.join(", "));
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
        let shape = if argument.shape.is_some() { "(:)" } else { "" };
        format!(
            "{kind}{}{optional} :: {}{shape}",
            intent(argument),
            argument.name
        )
    }

    fn locals(&self, argument: &Argument) -> Vec<String> {
        let (kind, name) = (self.element(argument), &argument.name);
        match self.role(argument) {
            Role::Given if argument.kind == Kind::Logical => {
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
            Role::Private | Role::LengthOf(_) => vec![format!("{kind} :: {name}")],
        }
    }

    /// What is handed to the entry point.
    fn actual(&self, argument: &Argument) -> String {
        let is_stand_in = match self.role(argument) {
            Role::Given => argument.kind == Kind::Logical,
            role => matches!(role, Role::Workspace),
        };
        format!("{}{}", argument.name, if is_stand_in { "_" } else { "" })
    }

    fn body(&self) -> String {
        // Integer arrays come first, because other lengths can depend on their contents.
        let mut arrays: Vec<_> = self
            .arguments
            .iter()
            .copied()
            .filter(|a| a.shape.is_some())
            .collect();
        arrays.sort_by_key(|a| (self.is_allocated(a), a.kind != Kind::Int));
        let (given, allocated) = arrays.split_at(arrays.partition_point(|a| self.is_given(a)));
        let flags = || {
            given
                .iter()
                .filter(|a| a.kind == Kind::Logical)
                .map(|a| &a.name)
        };

        let mut text = String::from("refusal = 0\n");
        text.extend(flags().map(|name| format!("call flags_to_c({name}, {name}_)\n")));
        text.extend(given.iter().map(|a| self.measure(a)));
        text.extend(given.iter().map(|a| self.check(a)));
        text.extend(
            allocated
                .iter()
                .map(|a| self.allocate(a) + &self.measure(a) + &self.check(a)),
        );

        let actuals: Vec<_> = self.arguments.iter().map(|a| self.actual(a)).collect();
        let call = format!("{}({})", self.entry_point(), actuals.join(", "));
        let name = &self.routine.name;
        let status = self.routine.status().map(|status| &status.name);
        let (refuse, call) = if self.routine.returns_real {
            text.extend(status.map(|status| format!("{status} = 0\n")));
            (format!("call set_nan({name})"), format!("{name} = {call}"))
        } else {
            let refuse = status.map_or("continue".into(), |status| format!("{status} = refusal"));
            (refuse, format!("call {call}"))
        };
        text += &format!("if (refusal /= 0) then\n{refuse}\nelse\n{call}\n");
        text.extend(flags().map(|name| format!("{name} = {name}_ /= 0\n")));
        text + "end if\n"
    }

    fn size(&self, array: &Argument) -> String {
        format!("size({}, kind=i8)", self.actual(array))
    }

    /// The length argument that is taken from `array`, if there is one.
    fn length_from(&self, array: &Argument) -> Option<&'a Argument> {
        let is_its_length =
            |a: &&Argument| matches!(self.role(a), Role::LengthOf(b) if b.name == array.name);
        self.arguments.iter().copied().find(is_its_length)
    }

    fn measure(&self, array: &Argument) -> String {
        let length = self.length_from(array);
        length.map_or(String::new(), |l| {
            format!("{} = length({})\n", l.name, self.size(array))
        })
    }

    /// How many values `array` must have, as a 64-bit expression.
    fn needed(&self, array: &Argument) -> String {
        let extent = &array.shape.as_ref().expect("an array").extent;
        match self.query(extent) {
            Some(query) if self.is_allocated(array) && self.length_from(array).is_some() => {
                format!("int({query}, i8)")
            }
            _ => self.wide(extent),
        }
    }

    fn wide(&self, formula: &str) -> String {
        map_words(formula, |word, before| match word {
            "max" | "min" | "product" => word.into(),
            _ if word.starts_with(|c: char| c.is_ascii_digit()) => format!("{word}_i8"),
            _ if before.ends_with("product(") => {
                let factors = self
                    .arguments
                    .iter()
                    .find(|a| a.name == word)
                    .expect("an array");
                let (size, needed) = (self.size(factors), self.needed(factors));
                format!("int({word}(:min({size}, {needed})), i8)")
            }
            _ => format!("int({word}, i8)"),
        })
    }

    fn check(&self, array: &Argument) -> String {
        let shape = array.shape.as_ref().expect("an array");
        let gives_its_own_length =
            self.length_from(array).is_some() && shape.extent == shape.length;
        if gives_its_own_length && self.is_given(array) {
            return String::new();
        }
        self.require(array, &self.size(array))
    }

    fn require(&self, array: &Argument, size: &str) -> String {
        let (routine, name, needed) = (&self.routine.name, &array.name, self.needed(array));
        let code = self.routine.family.refusal_code();
        format!("call require('{routine}', '{name}', {size}, {needed}, {code}_c_int, refusal)\n")
    }

    fn allocate(&self, array: &Argument) -> String {
        let (name, needed) = (&array.name, self.needed(array));
        if matches!(self.role(array), Role::Private) {
            return format!("call reserve({name}, {needed})\n");
        }
        // A restart reads what the last call left in the workspace, so the caller must have kept it.
        let option = self.arguments.iter().find(|a| a.name == "iopt");
        let restart = option
            .filter(|_| array.intent == Intent::InOut)
            .map(|option| {
                let restarts = if option.shape.is_some() {
                    "any(iopt(:min(1, size(iopt))) == 1)"
                } else {
                    "iopt == 1"
                };
                format!("if ({restarts}) {}", self.require(array, "0_i8"))
            });
        format!(
            "if (present({name})) then\n{name}_ => {name}\nelse\n{}call reserve({name}_own, {needed})\n\
             {name}_ => {name}_own\nend if\n",
            restart.unwrap_or_default()
        )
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
