//! The SCIP back end: SCIP for MILPs, and its LP interface for LPs. Without the `scip` feature
//! the crate is empty.
//!
//! This crate knows no other back end and no problem.

#![cfg_attr(
    feature = "scip",
    expect(unsafe_code, reason = "russcip does not wrap the LP interface or expressions")
)]

#[cfg(feature = "scip")]
mod backend;
#[cfg(feature = "scip")]
mod lp;
#[cfg(feature = "scip")]
mod milp;
#[cfg(feature = "scip")]
mod nonlinear;

#[cfg(feature = "scip")]
pub use backend::Scip;
#[cfg(feature = "scip")]
pub use nonlinear::{NonlinearAnswer, solve_nonlinear};

#[cfg(feature = "scip")]
fn failure(code: russcip::Retcode) -> fracopt_milp::Error {
    fracopt_milp::Error::Backend(format!("SCIP returned {code:?}"))
}
