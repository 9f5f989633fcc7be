//! Arithmetic that proofs can rest on: outward-rounded intervals and sums, enclosures of the solutions
//! of linear equations, scaling by powers of two, and the named tolerances.
//!
//! This crate knows no model and no solver.

mod elementary;
pub mod equations;
mod interval;
mod rounding;
pub mod scaling;
mod sum;
pub mod tolerance;

pub use interval::Interval;
pub use sum::Sum;
