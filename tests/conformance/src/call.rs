//! The description of one call, independent of any library's widths and added arguments.

use std::fmt;

use crate::Rng;

/// Fills reals that hold nothing yet: a NaN whose payload survives a trip through `f32`.
pub const UNSET: f64 = f64::from_bits(0x7FFD_EAD0_0000_0000);
/// Fills integers that hold nothing yet.
pub const UNSET_INT: i64 = -0x5A5A_5A5A;

/// Whether all of `values` still hold [`UNSET`].
pub fn is_unset(values: &[f64]) -> bool {
    values.iter().all(|v| v.to_bits() == UNSET.to_bits())
}

pub fn unset_reals(len: usize) -> Value {
    Value::Reals(vec![UNSET; len])
}

pub fn unset_ints(len: usize) -> Value {
    Value::Ints(vec![UNSET_INT; len])
}

/// What an argument points to. A scalar is an array of one, and a logical is an integer.
#[derive(Clone, Debug)]
pub enum Value {
    Ints(Vec<i64>),
    Reals(Vec<f64>),
    /// The addresses of a function's 4-byte and 8-byte versions.
    Callback {
        single: usize,
        double: usize,
    },
    /// The same memory as the argument of that name.
    SameAs(&'static str),
    Null,
}

macro_rules! value_from {
    ($($source:ty: $v:ident => $value:expr;)*) => {$(
        impl From<$source> for Value {
            fn from($v: $source) -> Self {
                $value
            }
        }
    )*};
}

value_from! {
    i32: v => Value::Ints(vec![v.into()]);
    i64: v => Value::Ints(vec![v]);
    usize: v => Value::Ints(vec![v as i64]);
    &[i64]: v => Value::Ints(v.to_vec());
    Vec<i64>: v => Value::Ints(v);
    f64: v => Value::Reals(vec![v]);
    &[f64]: v => Value::Reals(v.to_vec());
    &Vec<f64>: v => Value::Reals(v.clone());
    Vec<f64>: v => Value::Reals(v);
}

impl Value {
    /// Equality that tells one NaN from another.
    pub(crate) fn is_identical(&self, other: &Value) -> bool {
        match (self, other) {
            (Value::Ints(a), Value::Ints(b)) => a == b,
            (Value::Reals(a), Value::Reals(b)) => crate::same_bits(a, b),
            _ => true,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Must not change.
    Input,
    /// A result, which the routine may also read first.
    Output,
    /// Workspace, documented in part or not at all.
    Workspace,
}

/// A group of arguments that only some libraries take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extra {
    /// `e` of splev and splder.
    Extrapolation,
    /// What SciPy added after 1.9, such as `nc`.
    Scipy,
    /// `tol` and `maxit` of scijit's fitters.
    Iteration,
}

#[derive(Clone)]
pub(crate) struct Argument {
    pub name: &'static str,
    pub role: Role,
    pub value: Value,
    pub extra: Option<Extra>,
    /// Words of zeros on each side that an original may use.
    pub slack: usize,
}

/// A routine and its arguments, in order. Arrays get exactly the length that they have here.
#[derive(Clone)]
pub struct Call {
    pub routine: &'static str,
    pub(crate) arguments: Vec<Argument>,
    pub(crate) returns_real: bool,
}

impl Call {
    /// `routine` is the symbol without its trailing underscore.
    pub fn new(routine: &'static str) -> Self {
        Call {
            routine,
            arguments: Vec::new(),
            returns_real: false,
        }
    }

    /// A function with a real result.
    pub fn function(routine: &'static str) -> Self {
        Call {
            returns_real: true,
            ..Call::new(routine)
        }
    }

    fn push(mut self, name: &'static str, role: Role, value: Value, extra: Option<Extra>) -> Self {
        self.arguments.push(Argument {
            name,
            role,
            value,
            extra,
            slack: 0,
        });
        self
    }

    pub fn input(self, name: &'static str, value: impl Into<Value>) -> Self {
        self.push(name, Role::Input, value.into(), None)
    }

    pub fn output(self, name: &'static str, value: impl Into<Value>) -> Self {
        self.push(name, Role::Output, value.into(), None)
    }

    pub fn workspace(self, name: &'static str, value: impl Into<Value>) -> Self {
        self.push(name, Role::Workspace, value.into(), None)
    }

    /// An input that is passed only to the libraries that take `extra`.
    pub fn extra(self, extra: Extra, name: &'static str, value: impl Into<Value>) -> Self {
        self.push(name, Role::Input, value.into(), Some(extra))
    }

    /// scijit's `tol` and `maxit`, at the values that the other libraries have built in.
    pub fn iteration_limits(self) -> Self {
        self.extra(Extra::Iteration, "tol", 0.001)
            .extra(Extra::Iteration, "maxit", 20)
    }

    pub fn ier(self) -> Self {
        self.output("ier", unset_ints(1))
    }

    /// Gives an original, which is known to stray from the array `name`, `len` zeros on each side of it.
    pub fn slack_for_originals(mut self, name: &str, len: usize) -> Self {
        let index = self.position(name);
        self.arguments[index].slack = len;
        self
    }

    /// Replaces the value of an argument.
    pub fn with(mut self, name: &str, value: impl Into<Value>) -> Self {
        let index = self.position(name);
        self.arguments[index].value = value.into();
        self
    }

    /// Replaces one entry, counted from 0, of a real array.
    pub fn with_entry(self, name: &str, index: usize, value: f64) -> Self {
        let mut values = self.reals(name).to_vec();
        values[index] = value;
        self.with(name, values)
    }

    /// Replaces one entry, counted from 0, of an integer array.
    pub fn with_int_entry(self, name: &str, index: usize, value: i64) -> Self {
        let mut values = self.ints(name).to_vec();
        values[index] = value;
        self.with(name, values)
    }

    /// Copies the first `len` entries of an argument from another call.
    pub fn with_start_of(self, other: &Call, name: &str, len: usize) -> Self {
        let mut value = self.value(name).clone();
        match &mut value {
            Value::Ints(v) => v[..len].copy_from_slice(&other.ints(name)[..len]),
            Value::Reals(v) => v[..len].copy_from_slice(&other.reals(name)[..len]),
            _ => panic!("{name} is no array"),
        }
        self.with(name, value)
    }

    /// Passes the memory of the input `input` for `output` too.
    pub fn in_place(mut self, output: &str, input: &'static str) -> Self {
        let index = self.position(input);
        self.arguments[index].role = Role::Output;
        self.with(output, Value::SameAs(input))
    }

    /// Changes the last bits of those of these arrays that the call has.
    pub fn nudged(&self, names: &[&str], rng: &mut Rng) -> Self {
        let present = names.iter().filter(|name| self.has(name));
        present.fold(self.clone(), |changed, name| {
            let nudge = |v: &f64| v * (1.0 + rng.uniform(-4.0, 4.0) * f64::EPSILON);
            changed.with(name, self.reals(name).iter().map(nudge).collect::<Vec<_>>())
        })
    }

    /// Rounds every real to the nearest `f32`, so that libraries of both widths see the same data.
    pub fn rounded_to_single(mut self) -> Self {
        for argument in &mut self.arguments {
            if let Value::Reals(values) = &mut argument.value {
                values.iter_mut().for_each(|v| *v = f64::from(*v as f32));
            }
        }
        self
    }

    pub fn has(&self, name: &str) -> bool {
        self.arguments.iter().any(|a| a.name == name)
    }

    /// The names of the arguments in `role` that every library takes.
    pub fn names(&self, role: Role) -> impl Iterator<Item = &'static str> {
        let matching = self
            .arguments
            .iter()
            .filter(move |a| a.role == role && a.extra.is_none());
        matching.map(|a| a.name)
    }

    pub(crate) fn position(&self, name: &str) -> usize {
        let found = self.arguments.iter().position(|a| a.name == name);
        found.unwrap_or_else(|| panic!("{} has no argument {name}", self.routine))
    }

    pub fn value(&self, name: &str) -> &Value {
        match &self.arguments[self.position(name)].value {
            Value::SameAs(other) => self.value(other),
            value => value,
        }
    }

    pub fn reals(&self, name: &str) -> &[f64] {
        match self.value(name) {
            Value::Reals(values) => values,
            _ => panic!("{name} of {} is not real", self.routine),
        }
    }

    pub fn ints(&self, name: &str) -> &[i64] {
        match self.value(name) {
            Value::Ints(values) => values,
            _ => panic!("{name} of {} is not an integer", self.routine),
        }
    }

    pub fn real(&self, name: &str) -> f64 {
        self.reals(name)[0]
    }

    pub fn int(&self, name: &str) -> i64 {
        self.ints(name)[0]
    }

    /// An integer that counts something.
    #[track_caller]
    pub fn size(&self, name: &str) -> usize {
        usize::try_from(self.int(name)).unwrap_or_else(|_| panic!("{name} is no size in {self:?}"))
    }
}

/// Shows the inputs in full precision, and `_` for what is unset.
impl fmt::Debug for Call {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 24;
        write!(f, "{}(", self.routine)?;
        for argument in self.arguments.iter().filter(|a| a.role != Role::Workspace) {
            let show = |unset: bool, text: String| if unset { "_".into() } else { text };
            let (len, items): (usize, Vec<String>) = match &argument.value {
                Value::Ints(v) => (
                    v.len(),
                    v.iter()
                        .take(SHOWN)
                        .map(|&v| show(v == UNSET_INT, v.to_string()))
                        .collect(),
                ),
                Value::Reals(v) => (
                    v.len(),
                    v.iter()
                        .take(SHOWN)
                        .map(|&v| show(is_unset(&[v]), format!("{v:?}")))
                        .collect(),
                ),
                other => (1, vec![format!("{other:?}")]),
            };
            let (name, items) = (argument.name, items.join(" "));
            match len {
                1 => write!(f, "{name}={items} ")?,
                0..=SHOWN => write!(f, "{name}=[{items}] ")?,
                _ => write!(f, "{name}=[{items} ... of {len}] ")?,
            }
        }
        write!(f, ")")
    }
}
