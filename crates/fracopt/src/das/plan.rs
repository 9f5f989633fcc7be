//! Finding a plan, and checking it before it is returned.

use fracopt_core::{Outcome, Shard};
use fracopt_das::{self as das, approximate};
use fracopt_radio::refusals;

use super::{
    Engine, FirstFeasible, Method, Part, Plan, Problem, Reason, Refusal, Settings, Size, check,
    least_powers, merge,
};
use crate::Error;

/// Enough for the search to solve most problems that a back end can.
const REFEREE_NODES: u64 = 2000;

/// The result of [`plan()`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// How it ended, with the plan, its connections and a bound on them. There is always a plan,
    /// since admitting no one is one.
    pub outcome: Outcome<Plan, usize>,
    /// The SINR of each of the plan's connections, as the checker computed it.
    pub sinr: Vec<f64>,
    /// Who is left out, and why.
    pub refusals: Vec<Refusal>,
    /// Branch-and-bound nodes visited.
    pub nodes: u64,
    /// When the method first admitted anyone, if it can tell.
    pub first_feasible: Option<FirstFeasible>,
    /// The size of the method's MILP, or of its largest.
    pub size: Option<Size>,
    /// What ADASLP says, under [`Method::Approximate`].
    pub claim: Option<Claim>,
    /// Under [`Settings::shard`], a bound on the plans of that shard's sets of antennas. The outcome's
    /// own bound always holds for the whole problem.
    pub shard_bound: Option<usize>,
}

/// ADASLP's own result, which need not be a plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Claim {
    /// The connections that it admits.
    pub connections: usize,
    /// Whether that is ADASLP's optimum. A limit may have stopped it short.
    pub optimal: bool,
    /// Whether any powers serve those very connections.
    pub servable: bool,
}

/// Chooses the antennas that serve the most connections, each at its least power.
pub fn plan(problem: &Problem, settings: &Settings) -> Result<Report, Error> {
    problem.validate()?;
    let Settings { limits, threads, seed, progress, shard, .. } = settings.clone();
    let (inner, backend) =
        (das::Settings { limits, threads, seed, progress, shard }, settings.backend.as_ref());
    if let Some(shard) = shard {
        return plan_shard(problem, settings.method, shard, &inner);
    }
    let tightened = settings.method == Method::Rdaslp2;
    let (solved, claim) = match (settings.method, settings.engine) {
        (Method::Search, _) => (das::search::solve(problem, &inner), None),
        (Method::Compact, _) => (das::milp::solve_compact(problem, backend, &inner)?, None),
        (Method::Approximate, _) => approximately(problem, settings, &inner)?,
        (_, Engine::Solver) => {
            (das::milp::solve_literal(problem, tightened, backend, &inner)?, None)
        }
        (_, Engine::Thesis) => (das::tree::solve(problem, tightened, backend, &inner)?, None),
    };
    if settings.method != Method::Search
        && let Some(bound) = solved.outcome.bound()
    {
        referee(problem, bound, &inner)?;
    }
    Ok(Report { claim, ..checked(problem, solved)? })
}

fn plan_shard(
    problem: &Problem,
    method: Method,
    shard: Shard,
    settings: &das::Settings,
) -> Result<Report, Error> {
    if method != Method::Search {
        return Err(Error::Input("only the method `search` can be split into shards".into()));
    }
    let das::Report { outcome, nodes, first_feasible, .. } = das::search::solve(problem, settings);
    let own = outcome
        .solution()
        .zip(outcome.bound())
        .map(|(plan, bound)| Part::new(shard, plan.clone(), bound));
    Ok(Report {
        nodes,
        first_feasible,
        shard_bound: outcome.bound(),
        ..merge(problem, own.as_slice())?
    })
}

/// Tries to beat a back end's bound with a short search. That bound rests on the solver's
/// tolerances, and the search's plans do not.
fn referee(problem: &Problem, bound: usize, settings: &das::Settings) -> Result<(), Error> {
    let limits = settings.limits.clone().with_nodes(REFEREE_NODES);
    let short = das::Settings { limits, threads: 1, ..das::Settings::default() };
    let known = das::search::solve(problem, &short).outcome.objective().unwrap_or(0);
    if known > bound {
        return Err(Error::Check(format!(
            "the back end's bound is {bound}, and {known} connections can be served; \
             these gains are too far apart for it, so use `--method search`"
        )));
    }
    Ok(())
}

fn approximately(
    problem: &Problem,
    settings: &Settings,
    inner: &das::Settings,
) -> Result<(das::Report, Option<Claim>), Error> {
    let half = das::Settings { limits: inner.limits.share(2), ..inner.clone() };
    let approximate::Report { outcome, nodes } =
        approximate::solve(problem, settings.backend.as_ref(), &half)?;
    let chosen = outcome.solution().cloned().unwrap_or_default();
    let users = chosen
        .connections
        .iter()
        .enumerate()
        .flat_map(|(user, &count)| std::iter::repeat_n(user, count));
    let users: Vec<usize> = users.collect();
    let servable = least_powers(problem, &chosen.antennas, &users)?.is_some();
    let claim = Claim { connections: users.len(), optimal: outcome.is_optimal(), servable };

    let mut fixed = problem.clone();
    fixed.required = chosen.antennas;
    let mut served = das::search::solve(&fixed, inner);
    let solution = served.outcome.solution().cloned().unwrap_or_default();
    served.outcome =
        Outcome::Feasible { objective: solution.connections.len(), solution, bound: None };
    Ok((das::Report { nodes: nodes + served.nodes, ..served }, Some(claim)))
}

/// Refuses a plan that breaks a rule, and a bound that it or one more connection disproves.
pub(super) fn checked(problem: &Problem, solved: das::Report) -> Result<Report, Error> {
    let das::Report { outcome, nodes, first_feasible, size } = solved;
    let plan = outcome.solution().ok_or_else(|| Error::Check("there is no plan".into()))?;
    let verdict = check(problem, plan).map_err(|error| Error::Check(error.to_string()))?;
    if let Some(fault) = verdict.faults.into_iter().next() {
        return Err(Error::Check(fault));
    }
    let refusals = refusals(problem, plan);
    let has_room = refusals.iter().any(|refusal| refusal.reason == Reason::StoppedEarly);
    let known = plan.connections.len() + usize::from(has_room);
    if let Some(bound) = outcome.bound().filter(|&bound| bound < known) {
        return Err(Error::Check(format!(
            "its bound is {bound}, and {known} connections can be served"
        )));
    }
    Ok(Report {
        outcome,
        sinr: verdict.sinr,
        refusals,
        nodes,
        first_feasible,
        size,
        claim: None,
        shard_bound: None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::das::{Cell, Connection, Survey};

    #[test]
    fn wrong_plans_and_wrong_bounds_are_withheld() {
        let problem = Problem::new(Survey::new(["base"], [("a", [1.0]), ("b", [1.0])]).unwrap(), 0);
        let verdict = |power, bound| {
            let mut plan = Plan::default();
            plan.connections.push(Connection::new(0, Cell::Macro, power));
            let outcome = Outcome::largest(plan, 1, bound);
            checked(&problem, das::Report { outcome, nodes: 0, first_feasible: None, size: None })
        };
        assert_eq!(verdict(1.0, 2).unwrap().refusals[0].reason, Reason::StoppedEarly);
        assert!(matches!(verdict(11.0, 2), Err(Error::Check(_))));
        assert!(matches!(verdict(1.0, 1), Err(Error::Check(_))));
        assert!(matches!(referee(&problem, 1, &das::Settings::default()), Err(Error::Check(_))));
        assert_eq!(referee(&problem, 2, &das::Settings::default()), Ok(()));
    }
}
