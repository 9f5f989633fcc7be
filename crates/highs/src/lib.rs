//! The HiGHS back end. HiGHS's shared library is opened at run time, so it adds nothing to the build.
//!
//! This crate knows no other back end and no problem.

#![expect(unsafe_code, reason = "HiGHS is called through its C API")]

mod api;
mod instance;
mod locate;
mod lp;
mod milp;

use std::path::Path;

use fracopt_core::Limits;
use fracopt_milp::{Backend, Error, LpAnswer, LpEngine, MilpAnswer, Problem, Settings};

use crate::api::Api;

/// HiGHS, for MILPs and LPs. Each thread may solve its own problem.
#[derive(Clone, Copy, Debug)]
pub struct Highs(&'static Api);

impl Highs {
    /// Opens the library that the environment variable `FRACOPT_HIGHS` names. Without that variable, it opens the
    /// one that is installed with this program, with Python or conda, or on the system.
    ///
    /// Where there is none that can be used, the error says why and how to get one.
    pub fn find() -> Result<Self, String> {
        locate::find().map(Self)
    }

    /// Opens the library in a given file. It stays in memory until the process ends.
    pub fn open(file: impl AsRef<Path>) -> Result<Self, String> {
        locate::open(file.as_ref()).map(Self)
    }
}

impl Backend for Highs {
    fn name(&self) -> &str {
        "highs"
    }

    fn version(&self) -> String {
        self.0.version.to_string()
    }

    fn solve_milp(&self, problem: &Problem, settings: &Settings) -> Result<MilpAnswer, Error> {
        milp::solve(self.0, problem, settings)
    }

    fn solve_lp(&self, problem: &Problem, limits: &Limits) -> Result<LpAnswer, Error> {
        lp::Simplex::load(self.0, problem)?.resolve(problem, &[], limits)
    }

    fn load_lp(&self, problem: &Problem) -> Result<Option<Box<dyn LpEngine>>, Error> {
        Ok(Some(Box::new(lp::Simplex::load(self.0, problem)?)))
    }
}
