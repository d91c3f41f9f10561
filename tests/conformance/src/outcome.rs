//! What a call leaves behind.

use std::{fmt, ops::Deref};

use crate::{Call, Role, UNSET_INT, Value, is_unset};

/// The arguments after a call, read through the accessors of [`Call`].
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(crate) after: Call,
    pub(crate) changed: Vec<&'static str>,
    /// The result of a function.
    pub result: f64,
    /// `kw_last_error()` after the call, which a success leaves as it was. Empty for an original.
    pub message: String,
    /// Whether the call raised the invalid, division-by-zero or overflow exception.
    pub would_trap: bool,
}

impl Outcome {
    pub fn code(&self) -> i64 {
        self.int("ier")
    }

    /// The outputs and workspaces, other than `ier`, of which any bit changed.
    pub fn written(&self) -> Vec<&'static str> {
        self.changed
            .iter()
            .copied()
            .filter(|&name| name != "ier")
            .collect()
    }

    /// The entries of an argument, integer or real, that are not unset.
    pub fn numbers(&self, name: &str) -> Vec<f64> {
        match self.value(name) {
            Value::Reals(values) => values
                .iter()
                .copied()
                .filter(|&v| !is_unset(&[v]))
                .collect(),
            _ => self
                .ints(name)
                .iter()
                .filter(|&&v| v != UNSET_INT)
                .map(|&v| v as f64)
                .collect(),
        }
    }

    /// The numbers in each output, then the result.
    pub fn results(&self) -> Vec<Vec<f64>> {
        let outputs = self.names(Role::Output).map(|name| self.numbers(name));
        outputs.chain([vec![self.result]]).collect()
    }

    /// Whether the result and the outputs, workspaces apart, are the same to the bit.
    pub fn is_identical(&self, other: &Outcome) -> bool {
        self.result.to_bits() == other.result.to_bits()
            && self
                .names(Role::Output)
                .all(|name| self.value(name).is_identical(other.value(name)))
    }
}

impl Deref for Outcome {
    type Target = Call;

    fn deref(&self) -> &Call {
        &self.after
    }
}

/// A way in which a routine broke the rules of any call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    WroteOutside(&'static str),
    ChangedInput(&'static str),
    Signal(i32),
    Exited,
    TimedOut,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Fault::WroteOutside(name) => write!(f, "wrote outside {name}"),
            Fault::ChangedInput(name) => write!(f, "changed the input {name}"),
            Fault::Signal(signal) => write!(f, "died of signal {signal}"),
            Fault::Exited => write!(f, "ended the process"),
            Fault::TimedOut => write!(f, "ran out of time"),
        }
    }
}
