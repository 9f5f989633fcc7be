//! The results of a solve, and the check that they pass before they are returned.

use fracopt_core::Outcome;
use fracopt_das::{self as das, Ranked};
use fracopt_radio::refusals;

use super::{FirstFeasible, Plan, Reason, Refusal, Size, Study, Verdict, check_study};
use crate::Error;

/// How much rounding may put a worth above a bound that it meets.
pub(super) const ROUNDING: f64 = 1.0 + 1e-11;

/// The result of [`plan`](super::plan()).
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
    /// As [`StudyReport::alternatives`].
    pub alternatives: Vec<Outcome<Plan, usize>>,
    /// Branch-and-bound nodes visited.
    pub nodes: u64,
    /// When the method first admitted anyone, if it can tell.
    pub first_feasible: Option<FirstFeasible>,
    /// The size of the method's MILP, or of its largest.
    pub size: Option<Size>,
    /// What ADASLP says, under [`Method::Approximate`](super::Method::Approximate).
    pub claim: Option<Claim>,
    /// Under [`Settings::shard`](super::Settings::shard), a bound on the plans of that shard's sets of antennas. The outcome's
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

/// The result of [`plan_study`](super::plan_study()).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StudyReport {
    /// How it ended, with a plan for each snapshot, the study's objective and a bound on it. The plans have
    /// the same antennas.
    pub outcome: Outcome<Vec<Plan>>,
    /// What each of those plans achieves.
    pub snapshots: Vec<SnapshotReport>,
    /// The next best sets of antennas, as many as [`Settings::alternatives`](super::Settings::alternatives)
    /// asks for or as there are. One is optimal if its place is proved. Its bound holds for every set that is
    /// not before it.
    pub alternatives: Vec<Outcome<Vec<Plan>>>,
    /// Branch-and-bound nodes visited.
    pub nodes: u64,
    /// When the method first had an objective above 0, if it can tell.
    pub first_feasible: Option<FirstFeasible>,
    /// The size of the method's MILP, or of its largest.
    pub size: Option<Size>,
    /// What ADASLP says, under [`Method::Approximate`](super::Method::Approximate).
    pub claim: Option<Claim>,
    /// As [`Report::shard_bound`].
    pub shard_bound: Option<f64>,
}

/// What the plan of one snapshot achieves.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SnapshotReport {
    /// The sum of its connections' weights.
    pub worth: f64,
    /// The SINR of each of its connections, as the checker computed it.
    pub sinr: Vec<f64>,
    /// Who is left out, and why.
    pub refusals: Vec<Refusal>,
}

impl Report {
    /// The report of a study of one snapshot with no weights.
    pub(super) fn of(mut study: StudyReport) -> Self {
        let counted = |outcome: Outcome<Vec<Plan>>| {
            let plan = outcome.solution().map(|plans| plans[0].clone()).unwrap_or_default();
            let objective = plan.connections.len();
            match outcome.bound() {
                Some(bound) => Outcome::largest(plan, objective, bound as usize),
                None => Outcome::Feasible { solution: plan, objective, bound: None },
            }
        };
        let SnapshotReport { sinr, refusals, .. } = study.snapshots.remove(0);
        Self {
            outcome: counted(study.outcome),
            sinr,
            refusals,
            alternatives: study.alternatives.into_iter().map(counted).collect(),
            nodes: study.nodes,
            first_feasible: study.first_feasible,
            size: study.size,
            claim: study.claim,
            shard_bound: study.shard_bound.map(|bound| bound as usize),
        }
    }
}

/// The first rule that a study's plans break.
pub(super) fn first_fault(study: &Study, verdicts: &[Verdict]) -> Option<String> {
    let mut faults = study.snapshots().iter().zip(verdicts);
    let (snapshot, fault) =
        faults.find_map(|(snapshot, it)| Some((snapshot, it.faults.first()?)))?;
    Some(if verdicts.len() > 1 {
        format!("snapshot `{}`: {fault}", snapshot.name)
    } else {
        fault.clone()
    })
}

/// Refuses a plan that breaks a rule, and a bound that the plans or one more connection in each disprove.
pub(super) fn checked(study: &Study, solved: das::Report<Ranked>) -> Result<StudyReport, Error> {
    let das::Report { outcome: mut alternatives, nodes, first_feasible, size } = solved;
    let mut reports = Vec::new();
    for outcome in alternatives.iter().rev() {
        let plans = outcome.solution().ok_or_else(|| Error::Check("there is no plan".into()))?;
        let verdicts =
            check_study(study, plans).map_err(|error| Error::Check(error.to_string()))?;
        if let Some(fault) = first_fault(study, &verdicts) {
            return Err(Error::Check(fault));
        }
        let mut possible = Vec::new();
        reports.clear();
        for ((problem, plan), Verdict { sinr, .. }) in study.problems().zip(plans).zip(verdicts) {
            let (worth, refusals) = (problem.worth(plan), refusals(problem, plan));
            let fitting = refusals.iter().filter(|refusal| refusal.reason == Reason::StoppedEarly);
            let weights =
                fitting.map(|refusal| problem.survey.users()[refusal.user].service.weight);
            possible.push(worth + weights.fold(0.0, f64::max));
            reports.push(SnapshotReport { worth, sinr, refusals });
        }
        let known = study.goal().combine(possible);
        if let Some(bound) = outcome.bound().filter(|&bound| bound * ROUNDING < known) {
            return Err(Error::Check(format!("its bound is {bound}, and {known} can be served")));
        }
    }
    let outcome = alternatives.remove(0);
    Ok(StudyReport {
        outcome,
        snapshots: reports,
        alternatives,
        nodes,
        first_feasible,
        size,
        claim: None,
        shard_bound: None,
    })
}
