//! How a command can fail, by exit code.

use std::fmt::Display;
use std::io;

pub enum Failure {
    /// Bad input or usage: exit code 2.
    Input(String),
    /// A solver failed, an answer failed its check, or the output could not be written: exit code 1.
    Run(String),
    /// The reader of the output has had enough, as `head` does. That is no error.
    ClosedPipe,
}

/// Names the file or flag that an error is about.
pub fn within<T>(place: &str, result: Result<T, impl Display>) -> Result<T, Failure> {
    result.map_err(|error| Failure::Input(format!("{place}: {error}")))
}

impl From<fracopt::Error> for Failure {
    fn from(error: fracopt::Error) -> Self {
        match error {
            fracopt::Error::Input(message) => Self::Input(message),
            other => Self::Run(other.to_string()),
        }
    }
}

impl From<fracopt::das::Invalid> for Failure {
    fn from(error: fracopt::das::Invalid) -> Self {
        Self::Input(error.to_string())
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Run(format!("cannot write the output: {error}")),
        }
    }
}
