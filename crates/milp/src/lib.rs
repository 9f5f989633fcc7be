//! Linear models, the trait behind which solvers sit, and LP-based branch and bound.
//!
//! This crate knows no one solver. [`solve`] and [`Lp`] stand between callers and any [`Backend`]: they
//! validate and scale what goes in, and check what comes out.

mod abandon;
mod backend;
pub mod branch_and_bound;
mod check;
#[cfg(feature = "conformance")]
pub mod conformance;
mod domain;
mod error;
mod export;
mod lp;
mod matrix;
mod problem;
mod scaling;
mod solve;
mod warm;

pub use abandon::{Findings, solve_in_time};
pub use backend::{Backend, Basis, BasisStatus, LpAnswer, LpEngine, MilpAnswer, Settings};
pub use domain::Domain;
pub use error::Error;
pub use lp::{CutLp, Lp, SavedBasis, Solved, Verdict};
pub use matrix::{ColumnMajor, RowMajor};
pub use problem::{Change, Column, Problem, Row};
pub use solve::{Report, propose, solve};
pub use warm::{LpSolution, WarmLp};
