//! Thread pools for one solve.

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::Error;

/// A pool of `threads` threads, or of one for each core if that is 0, each with `stack` bytes
/// more than usual.
pub(crate) fn pool(threads: usize, stack: usize) -> Result<ThreadPool, Error> {
    ThreadPoolBuilder::new()
        .num_threads(threads)
        .stack_size((8 << 20) + stack)
        .build()
        .map_err(|error| Error::Threads(error.to_string()))
}
