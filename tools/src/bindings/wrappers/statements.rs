//! Writes the statements of a wrapper: measure, check, allocate, call.

use super::{Role, Wrapper};
use crate::generator::formula::map_words;
use crate::generator::model::{Argument, Intent, Kind};

impl<'a> Wrapper<'a> {
    pub(super) fn body(&self) -> String {
        // Integer arrays come first, because other lengths can depend on their contents.
        let mut arrays = self.arguments.clone();
        arrays.retain(|a| a.shape.is_some());
        arrays.sort_by_key(|a| a.kind != Kind::Int);
        let (allocated, given): (Vec<_>, Vec<_>) =
            arrays.into_iter().partition(|a| self.is_allocated(a));
        let (shaped, flat): (Vec<_>, Vec<_>) = given
            .into_iter()
            .partition(|a| self.form.extents(&a.name).is_some());
        let copied = || flat.iter().filter(|a| self.is_copied(a));
        let (flags, padded): (Vec<&Argument>, Vec<_>) =
            copied().partition(|a| a.kind == Kind::Logical);

        let mut text = String::from("refusal = 0\n");
        text.extend(flags.iter().map(|a| self.copy_in(a)));
        text.extend(flat.iter().map(|a| self.measure(a)));
        text.extend(self.arguments.iter().map(|a| self.derive(a)));
        text.extend(padded.iter().map(|a| self.copy_in(a)));
        text.extend(flat.iter().map(|a| self.check(a)));
        if let Some(rank) = self.form.extents("coef").map(<[_]>::len) {
            text += &self.require("nodes", "size(nodes, kind=i8)", &format!("{rank}_i8"));
        }
        // Each stage subscripts arrays that the one before has checked.
        let stages: [String; 3] = [
            shaped.iter().map(|a| self.check_extents(a)).collect(),
            shaped
                .iter()
                .map(|a| self.measure(a))
                .chain(shaped.iter().map(|a| self.check(a)))
                .collect(),
            allocated
                .iter()
                .map(|a| self.allocate(a) + &self.measure(a) + &self.check(a))
                .collect(),
        ];
        for stage in stages.iter().filter(|stage| !stage.is_empty()) {
            text += &(self.return_if_refused() + stage);
        }
        text += &(self.return_if_refused() + &self.call());
        text.extend(copied().map(|a| self.copy_out(a)));
        text
    }

    fn return_if_refused(&self) -> String {
        let mut text = String::from("if (refusal /= 0) then\n");
        if self.routine.returns_real {
            text += &format!("call set_nan({})\n", self.name());
        }
        let status = self.routine.status().filter(|status| self.is_given(status));
        text.extend(status.map(|status| format!("{} = refusal\n", status.name)));
        text + "return\nend if\n"
    }

    fn call(&self) -> String {
        let actuals: Vec<_> = self.arguments.iter().map(|a| self.actual(a)).collect();
        // The pure interface of a function promises that its status does not change.
        let target = match self.form.reports {
            true => format!("kw_{}", self.routine.name),
            false => self.entry_point(),
        };
        let call = format!("{target}({})\n", actuals.join(", "));
        if !self.routine.returns_real {
            return format!("call {call}");
        }
        let clear = self.routine.status().map(|s| format!("{} = 0\n", s.name));
        format!("{}{} = {call}", clear.unwrap_or_default(), self.name())
    }

    /// What is handed to the entry point.
    fn actual(&self, argument: &Argument) -> String {
        let name = &argument.name;
        if let Some(extents) = self.form.extents(name) {
            format!("{name}(:{})", extents.join(", :"))
        } else if self.is_copied(argument) || matches!(self.role(argument), Role::Workspace) {
            format!("{name}_")
        } else {
            name.clone()
        }
    }

    fn copy_in(&self, array: &Argument) -> String {
        let name = &array.name;
        match array.kind {
            Kind::Logical => format!("call flags_to_c({name}, {name}_)\n"),
            _ => format!("call pad({name}, {}, {name}_)\n", self.needed(array)),
        }
    }

    fn copy_out(&self, array: &Argument) -> String {
        let name = &array.name;
        match array.kind {
            Kind::Logical => format!("{name} = {name}_ /= 0\n"),
            _ => format!("{name} = {name}_(:size({name}))\n"),
        }
    }

    fn derive(&self, argument: &Argument) -> String {
        match self.role(argument) {
            Role::Derived(value) => format!("{} = length({value})\n", argument.name),
            _ => String::new(),
        }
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
        self.require(&array.name, &self.size(array), &self.needed(array))
    }

    fn require(&self, name: &str, size: &str, needed: &str) -> String {
        let (routine, code) = (&self.routine.name, self.routine.family.refusal_code());
        format!("call require('{routine}', '{name}', {size}, {needed}, {code}_c_int, refusal)\n")
    }

    /// Checks each extent of an array of rank 2 or more, which catches a transposed grid.
    fn check_extents(&self, array: &Argument) -> String {
        let extents = self.form.extents(&array.name).unwrap_or_default();
        let name = &array.name;
        let check = |(axis, extent): (usize, &&str)| {
            let mut line = vec!["1"; extents.len()];
            line[axis] = ":";
            self.require(
                &format!("{name}({})", line.join(",")),
                &format!("size({name}, {}, kind=i8)", axis + 1),
                &format!("int({extent}, i8)"),
            )
        };
        extents.iter().enumerate().map(check).collect()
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
                format!("if ({restarts}) {}", self.require(name, "0_i8", &needed))
            });
        format!(
            "if (present({name})) then\n{name}_ => {name}\nelse\n{}call reserve({name}_own, {needed})\n\
             {name}_ => {name}_own\nend if\n",
            restart.unwrap_or_default()
        )
    }
}
