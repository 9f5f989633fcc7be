//! The types that every fracopt crate shares: outcomes, limits, progress and shards.
//!
//! This crate knows no problem and no solver.

#[doc(hidden)]
pub mod dense;
mod limits;
mod outcome;
mod progress;
mod shard;

pub use limits::{Cancel, Limits};
pub use outcome::{Outcome, Sense};
pub use progress::{Progress, ProgressEvent};
pub use shard::Shard;
