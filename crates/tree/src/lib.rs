//! Branch and bound on all cores: the open nodes, the threads, the incumbent, limits and progress.
//!
//! This crate knows no LP and no model. Every search maximises. A problem joins by implementing
//! [`Brancher`] and calling [`search`]. A search with a tuned loop of its own uses [`Pool`] and
//! [`Incumbent`] directly.

mod incumbent;
mod pool;
mod pseudocosts;
mod search;

pub use incumbent::{FirstFeasible, Gap, Incumbent};
pub use pool::{Open, Pool};
pub use pseudocosts::Pseudocosts;
pub use search::{Brancher, Settings, search};
