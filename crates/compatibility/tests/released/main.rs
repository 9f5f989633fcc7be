//! The released API of `fracopt`, as an outside program sees it.
//!
//! These tests may grow, but they are never edited to fit a change.

#[macro_use]
mod macros;

mod backend;
mod das;
mod features;
mod graph;
mod linearize;
mod milp;
mod model;
mod root;

/// Whether a value is within the default gap of the expected one, with room for rounding.
fn is_near(found: Option<f64>, expected: f64) -> bool {
    found.is_some_and(|found| (found - expected).abs() <= 1e-5 * expected.abs().max(1.0))
}
