//! The CBC back end: CBC for MILPs, and Clp, which is in the same build, for LPs.
//!
//! This crate knows no other back end and no problem.

#![expect(unsafe_code, reason = "CBC and Clp are called through their C interfaces")]

#[cfg(feature = "bundled")]
extern crate cbc_src;

mod arrays;
mod clp;
mod lp;
mod milp;

use std::ffi::CStr;

use fracopt_core::Limits;
use fracopt_milp::{Backend, Error, LpAnswer, LpEngine, MilpAnswer, Problem, Settings};

/// COIN-OR's CBC and Clp.
///
/// CBC keeps global state, so one process solves one MILP at a time and other threads wait. LPs
/// run side by side.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cbc;

impl Backend for Cbc {
    fn name(&self) -> &str {
        "cbc"
    }

    fn version(&self) -> String {
        // SAFETY: CBC returns a string constant.
        unsafe { CStr::from_ptr(coin_cbc_sys::Cbc_getVersion()) }.to_string_lossy().into_owned()
    }

    fn solve_milp(&self, problem: &Problem, settings: &Settings) -> Result<MilpAnswer, Error> {
        milp::solve(problem, settings)
    }

    fn solve_lp(&self, problem: &Problem, limits: &Limits) -> Result<LpAnswer, Error> {
        lp::Clp::load(problem)?.resolve(problem, &[], limits)
    }

    fn load_lp(&self, problem: &Problem) -> Result<Option<Box<dyn LpEngine>>, Error> {
        Ok(Some(Box::new(lp::Clp::load(problem)?)))
    }
}
