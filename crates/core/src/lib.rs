//! The words that every fracopt crate shares: outcomes, limits, progress, text, tables and files.
//!
//! This crate knows no problem and no solver.

#[doc(hidden)]
pub mod dense;
pub mod files;
mod limits;
mod outcome;
pub mod packed;
pub mod pool;
mod progress;
mod shard;
pub mod table;
pub mod text;

pub use limits::{Cancel, Limits};
pub use outcome::{Outcome, Sense};
pub use progress::{Progress, ProgressEvent};
pub use shard::Shard;
