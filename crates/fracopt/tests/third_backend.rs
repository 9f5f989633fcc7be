//! A back end from outside needs one trait and one test call. This one has no warm starts, so it also
//! covers the path that solves every LP afresh.

use fracopt::Limits;
use fracopt::backend::{Backend, Cbc, LpAnswer, MilpAnswer};
use fracopt::milp::{Error, Problem, Settings};

struct Cold;

impl Backend for Cold {
    fn name(&self) -> &str {
        "cold"
    }

    fn version(&self) -> String {
        Cbc.version()
    }

    fn solve_milp(&self, problem: &Problem, settings: &Settings) -> Result<MilpAnswer, Error> {
        let mut settings = settings.clone();
        settings.start = None;
        Cbc.solve_milp(problem, &settings)
    }

    fn solve_lp(&self, problem: &Problem, limits: &Limits) -> Result<LpAnswer, Error> {
        Cbc.solve_lp(problem, limits)
    }
}

mod conformance {
    fracopt::conformance_tests!(super::Cold, skip: [start_is_used => "this example drops its starts"]);
}
