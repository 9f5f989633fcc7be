//! Finding a plan by the method that is asked for.

use fracopt_core::{Outcome, Shard};
use fracopt_das::{self as das, Ranked, approximate};

use super::merge::counted;
use super::report::{ROUNDING, checked};
use super::{
    Claim, Engine, Method, Problem, Report, Settings, Study, StudyPart, StudyReport, least_powers,
    merge_study,
};
use crate::Error;

/// Enough for the search to solve most problems that a back end can.
const CROSS_CHECK_NODES: u64 = 2000;

/// Chooses the antennas that serve the most connections, each at its least power.
///
/// The objective is a count, so a problem with weights goes to [`plan_study`].
pub fn plan(problem: &Problem, settings: &Settings) -> Result<Report, Error> {
    plan_study(&counted(problem)?, settings).map(Report::of)
}

/// Chooses the antennas that best meet a study's goal, and for each snapshot the connections of the most
/// worth, each at its least power.
pub fn plan_study(study: &Study, settings: &Settings) -> Result<StudyReport, Error> {
    let Settings { limits, threads, seed, progress, shard, alternatives, .. } = settings.clone();
    let inner = das::Settings { limits, threads, seed, progress, shard, alternatives };
    require_supported(study, settings)?;
    if let Some(shard) = shard {
        return plan_shard(study, shard, &inner);
    }
    let (problem, backend) = (study.first(), settings.backend.as_ref());
    let tightened = settings.method == Method::Rdaslp2;
    let (solved, claim) = match (settings.method, settings.engine) {
        (Method::Search, _) => (das::search::solve(study, &inner), None),
        (Method::Compact, _) => (das::milp::solve_compact(study, backend, &inner)?, None),
        (Method::Approximate, _) => approximately(study, settings, &inner)?,
        (_, Engine::Solver) => {
            (ranked(das::milp::solve_literal(problem, tightened, backend, &inner)?), None)
        }
        (_, Engine::Thesis) => {
            (ranked(das::tree::solve(problem, tightened, backend, &inner)?), None)
        }
    };
    if settings.method != Method::Search {
        cross_check(study, &solved.outcome, &inner)?;
    }
    Ok(StudyReport { claim, ..checked(study, solved)? })
}

/// Refuses what the method cannot do.
fn require_supported(study: &Study, settings: &Settings) -> Result<(), Error> {
    let is_general = matches!(settings.method, Method::Search | Method::Compact);
    let general = "use `--method search` or `--method compact`";
    let cause = if settings.shard.is_some() && settings.method != Method::Search {
        "only the method `search` can be split into shards".into()
    } else if settings.shard.is_some() && settings.alternatives > 0 {
        "a shard gives no alternatives; ask for them in a run that is not split".into()
    } else if !is_general && study.snapshots().len() > 1 {
        format!("the thesis's methods take one snapshot; {general}")
    } else if !is_general && study.first().has_services() {
        format!("the thesis's methods take no services, since their users are all alike; {general}")
    } else if !is_general && settings.alternatives > 0 {
        format!("the thesis's methods give no alternatives; {general}")
    } else {
        return Ok(());
    };
    Err(Error::Input(cause))
}

/// The result of one of the thesis's methods, as a ranking of one set for one snapshot.
fn ranked(report: das::Report) -> das::Report<Ranked> {
    let das::Report { outcome, nodes, first_feasible, size } = report;
    let solution: Vec<_> = outcome.solution().cloned().into_iter().collect();
    let (objective, bound) =
        (outcome.objective().unwrap_or(0) as f64, outcome.bound().map(|it| it as f64));
    let outcome = match bound {
        Some(bound) if outcome.is_optimal() => Outcome::Optimal { solution, objective, bound },
        bound => Outcome::Feasible { solution, objective, bound },
    };
    das::Report { outcome: vec![outcome], nodes, first_feasible, size }
}

fn plan_shard(study: &Study, shard: Shard, settings: &das::Settings) -> Result<StudyReport, Error> {
    let das::Report { outcome, nodes, first_feasible, .. } = das::search::solve(study, settings);
    let (plans, shard_bound) = (outcome[0].solution().cloned(), outcome[0].bound());
    let own = plans.zip(shard_bound).map(|(plans, bound)| StudyPart::new(shard, plans, bound));
    Ok(StudyReport { nodes, first_feasible, shard_bound, ..merge_study(study, own.as_slice())? })
}

/// Tries to beat a back end's bounds with a short search. Those bounds rest on the solver's
/// tolerances, and the search's plans do not.
fn cross_check(study: &Study, claimed: &Ranked, settings: &das::Settings) -> Result<(), Error> {
    if claimed[0].bound().is_none() {
        return Ok(());
    }
    let (limits, alternatives) =
        (settings.limits.clone().with_nodes(CROSS_CHECK_NODES), settings.alternatives);
    let short = das::Settings { limits, threads: 1, alternatives, ..das::Settings::default() };
    for (claimed, found) in claimed.iter().zip(das::search::solve(study, &short).outcome) {
        if let Some((bound, known)) = claimed.bound().zip(found.objective())
            && known > bound * ROUNDING
        {
            return Err(Error::Check(format!(
                "the back end's bound is {bound}, and {known} can be served; \
                 these gains are too far apart for it, so use `--method search`"
            )));
        }
    }
    Ok(())
}

fn approximately(
    study: &Study,
    settings: &Settings,
    inner: &das::Settings,
) -> Result<(das::Report<Ranked>, Option<Claim>), Error> {
    let (problem, half) =
        (study.first(), das::Settings { limits: inner.limits.share(2), ..inner.clone() });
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

    let fixed = study.changed(|problem| problem.required.clone_from(&chosen.antennas))?;
    let served = das::search::solve(&fixed, inner);
    let solution = served.outcome[0].solution().cloned().unwrap_or_default();
    let outcome =
        vec![Outcome::Feasible { objective: study.objective(&solution), solution, bound: None }];
    Ok((das::Report { outcome, nodes: nodes + served.nodes, ..served }, Some(claim)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::das::{Cell, Connection, Plan, Reason, Survey};

    #[test]
    fn wrong_plans_and_wrong_bounds_are_withheld() {
        let problem = Problem::new(Survey::new(["base"], [("a", [1.0]), ("b", [1.0])]).unwrap(), 0);
        let study = counted(&problem).unwrap();
        let solved = |power, bound| {
            let mut plan = Plan::default();
            plan.connections.push(Connection::new(0, Cell::Macro, power));
            let outcome = Outcome::largest(plan, 1, bound);
            ranked(das::Report { outcome, nodes: 0, first_feasible: None, size: None })
        };
        let verdict = |power, bound| checked(&study, solved(power, bound));
        assert_eq!(verdict(1.0, 2).unwrap().snapshots[0].refusals[0].reason, Reason::StoppedEarly);
        assert!(matches!(verdict(11.0, 2), Err(Error::Check(_))));
        assert!(matches!(verdict(1.0, 1), Err(Error::Check(_))));
        let cross_checked =
            |bound| cross_check(&study, &solved(1.0, bound).outcome, &das::Settings::default());
        assert!(matches!(cross_checked(1), Err(Error::Check(_))));
        assert_eq!(cross_checked(2), Ok(()));
    }
}
