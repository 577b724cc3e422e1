//! The ways in which a call can fail.

use std::fmt;

/// The result of a call that can be made wrongly.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a call has no answer. It never holds any of the call's input, which may be secret.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Error {
    /// The named argument has a value that the function does not take, and what it must be.
    Value(&'static str, &'static str),
    /// The named argument holds something of the wrong type, and what it must hold.
    Type(&'static str, &'static str),
    /// The machine failed.
    System(&'static str),
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Value(argument, rule) | Self::Type(argument, rule) => write!(formatter, "{argument} {rule}"),
            Self::System(failure) => formatter.write_str(failure),
        }
    }
}

impl std::error::Error for Error {}
