//! Checks that programs written against a release of `fracopt` work with every later release.
//!
//! This library is empty. The tests in `tests/released/` use every documented item of release 0.1.0
//! as an outside program would, through the `fracopt` crate alone. Most of those items are
//! re-exported from internal crates, which cargo-semver-checks does not follow. Items marked
//! `#[doc(hidden)]` are not released, and are left out.
//!
//! **These tests may grow, but they are never edited to fit a change.** If one fails or no longer
//! compiles, the change breaks a user's program: fix the change. Each release adds its new items.
//!
//! The same rule holds for the tests of the command in `crates/cli/tests/command/released.rs`, for
//! those of the experiments in `benchmarks/tests/released.rs`, and for the files that they read.
