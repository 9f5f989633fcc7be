//! The thesis's nonlinear models on SCIP, in place of its runs of BARON and OQNLP.

use anyhow::Result;
use fracopt::das::{Problem, Settings};

use super::found::Found;

/// SCIP's antennas and users as a checked plan, with SCIP's bound.
#[cfg(feature = "scip")]
pub fn solve(problem: &Problem, settings: &Settings) -> Result<Option<Found>> {
    let form = fracopt_das::formulations::literal(problem, false)?;
    let solved = fracopt_scip::solve_nonlinear(&form.model, &settings.limits, settings.seed)?;
    let mut found = Found {
        bound: Some(
            problem
                .survey
                .demand()
                .min(fracopt_numerics::tolerance::whole_bound(solved.answer.bound) as usize),
        ),
        size: Some(fracopt::das::Size::of_model(&form.model)),
        nodes: solved.answer.nodes,
        first: solved.first_feasible,
        ..Found::default()
    };
    if let Some(point) = solved.answer.values {
        let plan = form.round(problem, &point).plan;
        let faults = fracopt::das::check(problem, &plan)?.faults;
        anyhow::ensure!(faults.is_empty(), "the plan failed its check: {}", faults.join("; "));
        (found.value, found.antennas) = (plan.connections.len(), plan.antennas);
    }
    Ok(Some(found))
}

#[cfg(not(feature = "scip"))]
pub fn solve(_: &Problem, _: &Settings) -> Result<Option<Found>> {
    Ok(None)
}
