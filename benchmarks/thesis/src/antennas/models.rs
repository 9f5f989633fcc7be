//! One solve of one model, and a table of such solves.

use anyhow::{Context as _, Result, ensure};
use fracopt::das::{self, Engine, Method, Problem, Reading, Size};
use fracopt_experiment::{Stage, short};
use fracopt_report::{Cell, Table};
use itertools::Itertools;

use super::found::Found;
use super::printed::Printed;
use super::{Context, unlinearized};
use crate::reproduction::timed;

/// How a model is solved.
#[derive(Clone, Copy, PartialEq)]
pub enum Way {
    Search,
    Compact,
    /// DASLP, CLAP or DASFP on SCIP, as written.
    Unlinearized,
    /// The MILP of DASLP, CLAP or DASFP on an engine, and whether it has the tightening rows.
    Linearized(Engine, bool),
    Approximate,
}

/// Which problem is made of a scenario's gains.
#[derive(Clone, Copy, PartialEq)]
pub struct Variant {
    pub colocated: bool,
    pub reading: Reading,
}

impl Variant {
    pub const CORRECTED: Self = Self { colocated: false, reading: Reading::Corrected };
    pub const PRINTED: Self = Self { colocated: false, reading: Reading::Printed };
    pub const COLOCATED: Self = Self { colocated: true, ..Self::CORRECTED };
    pub const PRINTED_COLOCATED: Self = Self { colocated: true, ..Self::PRINTED };

    pub fn of(self, problem: &Problem) -> Problem {
        let mut problem = problem.clone();
        (problem.colocated, problem.reading) = (self.colocated, self.reading);
        problem
    }
}

pub struct Run {
    pub way: Way,
    pub variant: Variant,
    pub name: String,
    /// It is `None` if this build cannot solve the model that way.
    pub found: Option<Found>,
    pub seconds: f64,
}

impl Run {
    /// Whether its own model was solved to optimality.
    pub fn is_finished(&self) -> bool {
        self.found.as_ref().is_some_and(|found| found.bound == Some(found.value))
    }

    pub fn report(&self) -> Result<&das::Report> {
        self.found.as_ref().and_then(|found| found.report.as_ref()).context("a solve has no report")
    }
}

/// Solves a scenario in each way. It fails if two exact solves of one problem contradict each other.
pub fn run_all(
    context: &Context,
    title: &str,
    scenario: &Problem,
    ways: &[(Way, Variant)],
    to_finish: bool,
) -> Result<Vec<Run>> {
    let (stage, mut runs) = (Stage::start(title, ways.len()), Vec::new());
    for &(way, variant) in ways {
        let problem = variant.of(scenario);
        let name = name(way, &problem);
        stage.begin(&name);
        let (found, seconds) = timed(|| solve(context, way, &problem, to_finish));
        runs.push(Run {
            way,
            variant,
            found: found.with_context(|| format!("{title}, {name}"))?,
            name,
            seconds,
        });
        stage.advance();
    }
    let exact = || {
        runs.iter()
            .filter(|run| run.way != Way::Approximate)
            .filter_map(|run| Some((run, run.found.as_ref()?)))
    };
    for ((run, found), (other, limit)) in exact().flat_map(|a| exact().map(move |b| (a, b))) {
        let contradicts =
            run.variant == other.variant && limit.bound.is_some_and(|bound| bound < found.value);
        ensure!(
            !contradicts,
            "{title}: {} serves {}, past the bound of {}",
            run.name,
            found.value,
            other.name
        );
    }
    Ok(runs)
}

fn name(way: Way, problem: &Problem) -> String {
    let femto = !problem.femtocells.is_empty();
    let name = match (way, problem.colocated, femto) {
        (Way::Approximate, ..) => "ADASLP",
        (Way::Compact, false, _) => "Compact MILP",
        (Way::Linearized(..), true, _) => "Linearized CLAP",
        (_, true, _) => "CLAP",
        (Way::Linearized(_, false), _, false) => "RDASLP",
        (Way::Linearized(_, true), _, false) => "RDASLP-2",
        (Way::Linearized(_, false), _, true) => "RDASFP",
        (Way::Linearized(_, true), _, true) => "RDASFP, tightened",
        (_, _, false) => "DASLP",
        (_, _, true) => "DASFP",
    };
    if problem.reading == Reading::Printed { format!("{name}, as printed") } else { name.into() }
}

fn solve(context: &Context, way: Way, problem: &Problem, to_finish: bool) -> Result<Option<Found>> {
    let mut settings = context.settings(to_finish || matches!(way, Way::Search | Way::Approximate));
    (settings.method, settings.engine) = match way {
        Way::Unlinearized => return unlinearized::solve(problem, &settings),
        Way::Search => (Method::Search, Engine::Solver),
        Way::Compact => (Method::Compact, Engine::Solver),
        Way::Approximate => (Method::Approximate, Engine::Solver),
        Way::Linearized(engine, tightened) => {
            (if tightened { Method::Rdaslp2 } else { Method::Rdaslp }, engine)
        }
    };
    let report = das::plan(problem, &settings)?;
    let mut found = Found {
        value: report.outcome.objective().unwrap_or(0),
        bound: report.outcome.bound(),
        antennas: report.outcome.solution().map(|plan| plan.antennas.clone()).unwrap_or_default(),
        size: report.size,
        nodes: report.nodes,
        first: report.first_feasible,
        report: None,
    };
    if let Some(claim) = report.claim {
        (found.value, found.bound) =
            (claim.connections, claim.optimal.then_some(claim.connections));
        (found.size, found.first) =
            (Some(Size::of_model(&fracopt_das::approximate::model(problem))), None);
    }
    Ok(Some(Found { report: Some(report), ..found }))
}

/// How many users a run's plan is below the optimum that the load search has proved, among the `runs` of one
/// scenario. ADASLP's own figure is no plan.
fn shortfall(run: &Run, runs: &[Run]) -> Option<usize> {
    let is_proof =
        |it: &&Run| (it.way, it.variant) == (Way::Search, run.variant) && it.is_finished();
    let optimum = runs.iter().find(is_proof)?.found.as_ref()?.value;
    optimum.checked_sub(run.found.as_ref().filter(|_| run.way != Way::Approximate)?.value)
}

/// Why the runs of one scenario that have no proof stopped at their limit.
pub fn stops(runs: &[Run]) -> Vec<String> {
    let open = runs.iter().filter(|run| run.found.is_some() && !run.is_finished());
    let cause = |run: &Run| match run.way {
        Way::Linearized(..) => {
            "The thesis's MILPs stop at their limit with the plan that Proposition 1 gave. Their LP lets a user \
             who is nine tenths admitted feel almost no interference, so the bound stays near the number \
             of users, or at the pole capacity."
        }
        Way::Unlinearized => {
            "SCIP on the nonlinear model stops at its limit. It relaxes the same products, and has no heuristic \
             for them."
        }
        Way::Compact => {
            "The compact MILP stops at its limit, which the sets of antennas have to share."
        }
        Way::Search | Way::Approximate => {
            "The limit is too short for the load search or for ADASLP."
        }
    };
    open.map(cause).unique().map(String::from).collect()
}

/// A row for each run, beside what `printed` has for it.
pub fn table(
    context: &Context,
    id: &str,
    title: &str,
    runs: &[Run],
    printed: impl Fn(&Run) -> Option<Printed>,
) -> Table {
    const DRAWS: &str = "The draws differ, and so do the solver and the time allowed.";
    const SIZE: &str = "The thesis counts the objective as a variable.";
    let headers = [
        "Model",
        "Solved by",
        "Users",
        "Short by",
        "Bound",
        "Antennas",
        "Variables",
        "Rows",
        "Nodes",
        "Seconds",
        "First solution",
    ];
    let (mut table, solver) =
        (Table::new(id, title, &headers), context.backend.name().to_uppercase());
    let or_dash = |value: Option<String>| {
        value.filter(|value| !value.is_empty()).unwrap_or_else(|| "-".into())
    };
    for run in runs {
        let by = match run.way {
            Way::Search => "load search".into(),
            Way::Unlinearized => "SCIP, nonlinear".into(),
            Way::Linearized(Engine::Thesis, _) => format!("thesis's B&B, {solver}"),
            Way::Approximate => format!("tangents, {solver}"),
            Way::Compact | Way::Linearized(..) => solver.clone(),
        };
        let Some(found) = &run.found else {
            table.push([run.name.as_str().into(), "not run: no SCIP in this build".into()]);
            continue;
        };
        let printed = printed(run);
        let beside = |ours: Option<String>, of: fn(&Printed) -> &'static str, reason| match printed
            .as_ref()
            .map(of)
        {
            None | Some("") => Cell::from(or_dash(ours)),
            Some(printed) => Cell::beside(or_dash(ours), printed, reason),
        };
        let antennas = found.antennas.iter().map(ToString::to_string).collect::<Vec<_>>().join(",");
        let first = found.first.map(|first| {
            format!("{} at {} s", first.objective.round(), short(first.time.as_secs_f64()))
        });
        table.push([
            run.name.as_str().into(),
            by.into(),
            beside(Some(found.value.to_string()), |it| it.users, DRAWS),
            or_dash(shortfall(run, runs).map(|users| users.to_string())).into(),
            or_dash(found.bound.map(|bound| bound.to_string())).into(),
            beside(Some(antennas).filter(|_| found.value > 0), |it| it.antennas, DRAWS),
            beside(found.size.map(|size| size.variables.to_string()), |it| it.variables, SIZE),
            or_dash(found.size.map(|size| size.constraints.to_string())).into(),
            found.nodes.into(),
            beside(Some(short(run.seconds)), |it| it.seconds, DRAWS),
            beside(first, |it| it.first, DRAWS),
        ]);
    }
    table
}

/// What the full-size runs of a chapter's scenarios add up to.
pub fn findings(scenarios: &[Vec<Run>]) -> Vec<String> {
    let runs = || scenarios.iter().flatten();
    let of =
        |wanted: fn(Way) -> bool| runs().filter(move |run| wanted(run.way) && run.found.is_some());
    let finished = |wanted| {
        format!("{} of {}", of(wanted).filter(|run| run.is_finished()).count(), of(wanted).count())
    };
    let slowest = of(|way| way == Way::Search).map(|run| run.seconds).fold(0.0, f64::max);
    let mut findings = vec![format!(
        "At full size the load search proves {} problems, the slowest in {} s. Within their limit the compact \
         MILP proves {}, and the thesis's own exact models {}.",
        finished(|way| way == Way::Search),
        short(slowest),
        finished(|way| way == Way::Compact),
        finished(|way| matches!(way, Way::Unlinearized | Way::Linearized(..))),
    )];
    let plans = scenarios.iter().flat_map(|runs| {
        let own = runs.iter().filter(|run| matches!(run.way, Way::Linearized(..)));
        own.filter_map(|run| Some((run.found.as_ref()?.value, shortfall(run, runs)?)))
    });
    let (plans, gaps): (Vec<usize>, Vec<usize>) = plans.unzip();
    if let Some((least, most)) = gaps.iter().minmax().into_option() {
        let (served, lost) =
            (plans.iter().sum::<usize>() as f64, gaps.iter().sum::<usize>() as f64);
        findings.push(format!(
            "Proposition 1 admits users in {} of the {} solves of the thesis's MILPs at full size. Its plans are \
             {least} to {most} users short of the optimum, and serve {:.0}% as many in all.",
            plans.iter().filter(|&&users| users > 0).count(),
            plans.len(),
            100.0 * served / (served + lost).max(1.0),
        ));
    }
    findings
}
