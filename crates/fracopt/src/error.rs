//! The error of the top-level functions.

/// A request that could not be met. An infeasible problem or a limit is an outcome, not an error.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input or a setting is wrong, or past a size limit.
    #[error("{0}")]
    Input(String),
    /// A solver failed.
    #[error("{0}")]
    Solver(String),
    /// An answer failed its check against the original problem, and was withheld.
    #[error("the answer failed its check: {0}")]
    Check(String),
}

impl From<fracopt_graph::Error> for Error {
    fn from(error: fracopt_graph::Error) -> Self {
        match error {
            fracopt_graph::Error::Threads(_) => Self::Solver(error.to_string()),
            _ => Self::Input(error.to_string()),
        }
    }
}

impl From<fracopt_stable::Error> for Error {
    fn from(error: fracopt_stable::Error) -> Self {
        Self::Solver(error.to_string())
    }
}

impl From<fracopt_radio::Invalid> for Error {
    fn from(error: fracopt_radio::Invalid) -> Self {
        Self::Input(error.to_string())
    }
}

impl From<fracopt_das::Error> for Error {
    fn from(error: fracopt_das::Error) -> Self {
        match error {
            fracopt_das::Error::TooLarge(_) => Self::Input(error.to_string()),
            _ => Self::Solver(error.to_string()),
        }
    }
}

impl From<crate::InputError> for Error {
    fn from(error: crate::InputError) -> Self {
        Self::Input(error.to_string())
    }
}

impl From<fracopt_fractional::Error> for Error {
    fn from(error: fracopt_fractional::Error) -> Self {
        match error {
            fracopt_fractional::Error::Refused(cause) => Self::Input(cause),
            fracopt_fractional::Error::Check(cause) => Self::Check(cause),
            fracopt_fractional::Error::Solve(error) => Self::Solver(error.to_string()),
        }
    }
}
