//! The [`Backend`] implementation.

use fracopt_core::Limits;
use fracopt_milp::{Backend, Error, LpAnswer, LpEngine, MilpAnswer, Problem, Settings};

use crate::{lp, milp};

/// SCIP, with SoPlex for LPs. Each thread may solve its own problem.
#[derive(Clone, Copy, Debug, Default)]
pub struct Scip;

impl Backend for Scip {
    fn name(&self) -> &str {
        "scip"
    }

    fn version(&self) -> String {
        use scip_sys::{SCIPmajorVersion, SCIPminorVersion, SCIPtechVersion};
        // SAFETY: these return constants.
        unsafe { format!("{}.{}.{}", SCIPmajorVersion(), SCIPminorVersion(), SCIPtechVersion()) }
    }

    fn solve_milp(&self, problem: &Problem, settings: &Settings) -> Result<MilpAnswer, Error> {
        milp::solve(problem, settings)
    }

    fn solve_lp(&self, problem: &Problem, limits: &Limits) -> Result<LpAnswer, Error> {
        lp::Lpi::load(problem)?.resolve(problem, &[], limits)
    }

    fn load_lp(&self, problem: &Problem) -> Result<Option<Box<dyn LpEngine>>, Error> {
        Ok(Some(Box::new(lp::Lpi::load(problem)?)))
    }
}
