//! What can go wrong with a graph, short of a bad file.

/// A request that cannot be met.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The request has no meaning.
    #[error("{0}")]
    Invalid(String),
    /// The graph is past a size limit.
    #[error("{0}")]
    TooLarge(String),
    /// The system refused to start the threads.
    #[error("cannot start the threads: {0}")]
    Threads(String),
}
