use std::fmt::Arguments;

use crate::Error;
use crate::simd::Shield;

/// A result that the caller should be told more about than its code says.
///
/// It is one pointer wide, so that routines return in registers.
#[derive(Debug)]
pub struct Failure(Box<(Option<i32>, String)>);

impl Failure {
    /// Bad input or lack of memory, reported by the old library's general code for that.
    #[cold]
    pub fn refusal(message: Arguments) -> Self {
        // Printing a NaN compares it, which the host may trap.
        let _shield = Shield::raise();
        Self(Box::new((None, message.to_string())))
    }

    /// A failure with a code of its own. The routine may have written a usable result.
    #[cold]
    pub fn with_code(code: i32, message: Arguments) -> Self {
        Self::refusal(message).recoded(Some(code))
    }

    /// The same message under another code.
    pub fn recoded(mut self, code: Option<i32>) -> Self {
        self.0.0 = code;
        self
    }

    pub fn code(&self) -> Option<i32> {
        self.0.0
    }

    pub fn message(&self) -> &str {
        &self.0.1
    }
}

impl From<Error> for Failure {
    #[cold]
    fn from(error: Error) -> Self {
        Self::refusal(format_args!("{error}"))
    }
}

/// Returns a [`Failure::refusal`] with this message.
macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::legacy::Failure::refusal(format_args!($($message)*)))
    };
}
pub(super) use refuse;
