//! Linear models, the trait behind which solvers sit, and LP-based branch and bound.
//!
//! This crate knows no one solver. [`solve`] and [`WarmLp`] stand between callers and any
//! [`Backend`]: they validate what goes in and check what comes out.

mod backend;
pub mod branch_and_bound;
#[cfg(feature = "conformance")]
pub mod conformance;
mod error;
mod export;
mod infeasible;
mod problem;
mod ray;
mod solve;
mod verify;
mod warm;

pub use backend::{Backend, LpAnswer, LpEngine, MilpAnswer, Settings};
pub use error::Error;
pub use problem::{Change, Column, ColumnMajor, Problem, Row};
pub use solve::{Report, propose, solve};
pub use verify::whole_bound;
pub use warm::{LpSolution, WarmLp};
