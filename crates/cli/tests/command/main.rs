//! The `fracopt` command, as a script sees it.

mod das;
mod files;
mod folder;
mod graph;
mod models;
mod released;
mod snapshots;
#[cfg(unix)]
mod stopping;
mod weights;
