//! MILPs on HiGHS.

use std::ptr::null;

use fracopt_milp::{Error, Findings, MilpAnswer, Problem, Settings, solve_in_time};

use crate::api::{self, Api, Int, status};
use crate::instance::{Instance, Value, check};

/// The most columns of a problem that is solved sooner than the first heuristic gives up.
const SMALL: usize = 500;

pub fn solve(
    api: &'static Api,
    problem: &Problem,
    settings: &Settings,
) -> Result<MilpAnswer, Error> {
    problem.validate()?;
    solve_in_time(problem, settings, f64::NEG_INFINITY, move |problem, settings, findings| {
        branch(api, problem, settings, findings)
    })
}

/// HiGHS's own solve.
fn branch(
    api: &'static Api,
    problem: &Problem,
    settings: &Settings,
    findings: &Findings,
) -> Result<MilpAnswer, Error> {
    let (mut highs, limits) = (Instance::new(api)?, &settings.limits);
    highs.load(problem, true)?;
    // Presolve leads HiGHS to "prove" a wrong optimum, or infeasibility, of about one small MILP in 8,000 that has a continuous
    // column. With binaries alone it has shown no fault, and it makes graphs several times faster.
    let is_binary =
        problem.columns().iter().all(|it| it.integer && it.lower >= 0.0 && it.upper <= 1.0);
    let nodes = limits.nodes().map_or(Int::MAX, |nodes| Int::try_from(nodes).unwrap_or(Int::MAX));
    highs.set(&[
        (c"presolve", Value::Text(if is_binary { c"on" } else { c"off" })),
        (c"mip_rel_gap", Value::Real(settings.gap / 2.0)),
        (c"mip_abs_gap", Value::Real(settings.gap / 2.0)),
        (c"random_seed", Value::Int((settings.seed % (1 << 30)) as Int)),
        (c"mip_max_nodes", Value::Int(nodes)),
        // This heuristic takes some milliseconds however small the problem, and a method may solve thousands.
        (c"mip_heuristic_run_feasibility_jump", Value::Bool(problem.columns().len() > SMALL)),
        // Presolve and the LPs of the tree watch this limit, and do not call back.
        (
            c"time_limit",
            Value::Real(limits.remaining().map_or(f64::INFINITY, |it| it.as_secs_f64())),
        ),
    ])?;
    if let Some(start) = settings.start.as_ref().filter(|start| start.len() == highs.columns) {
        // SAFETY: `raw` is live, and the start has a value for each column.
        let status =
            unsafe { (api.setSolution)(highs.raw, start.as_ptr(), null(), null(), null()) };
        check(status, "take the start")?;
    }
    let bound = match highs.run(limits, Some(findings))? {
        // A back end is given bounded problems only.
        status::INFEASIBLE | status::UNBOUNDED_OR_INFEASIBLE => f64::INFINITY,
        status::OPTIMAL | status::TIME_LIMIT | status::SOLUTION_LIMIT | status::INTERRUPT => {
            highs.info(api.getDoubleInfoValue, c"mip_dual_bound").unwrap_or(f64::NEG_INFINITY)
        }
        status::UNBOUNDED => return Err(Error::Backend("HiGHS calls it unbounded".into())),
        other => return Err(Error::Backend(format!("HiGHS gave up with status {other}"))),
    };
    let is_feasible =
        highs.info(api.getIntInfoValue, c"primal_solution_status") == Some(api::FEASIBLE);
    let nodes = highs.info(api.getInt64InfoValue, c"mip_node_count").unwrap_or(0);
    Ok(MilpAnswer {
        values: is_feasible.then(|| highs.values()),
        bound,
        nodes: nodes.try_into().unwrap_or(0),
    })
}

#[cfg(all(test, feature = "library-tests"))]
mod tests {
    #[test]
    fn each_incumbent_is_recorded_as_it_is_found() {
        let api = crate::locate::find().unwrap();
        fracopt_milp::conformance::assert_findings_are_kept(move |problem, settings, findings| {
            super::branch(api, problem, settings, findings)
        });
    }
}
