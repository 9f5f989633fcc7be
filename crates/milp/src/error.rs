//! What can go wrong in a solve. An infeasible problem is an outcome, not an error.

/// A solve that could not be carried out.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The problem or a setting has no meaning.
    #[error("{0}")]
    Invalid(String),
    /// The back end reported a failure.
    #[error("the back end failed: {0}")]
    Backend(String),
    /// The back end's answer did not pass the check.
    #[error("the back end's answer is wrong: {0}")]
    Rejected(String),
}
