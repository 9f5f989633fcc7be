//! Joins the results of shards.

use fracopt_core::Shard;

use super::report::{checked, first_fault};
use super::{Goal, Plan, Problem, Report, Study, StudyReport, check_study};
use crate::Error;

/// What one shard found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Part {
    /// Which one it is.
    pub shard: Shard,
    /// Its best plan.
    pub plan: Plan,
    /// Its [`Report::shard_bound`].
    pub bound: usize,
}

impl Part {
    /// A shard's result.
    pub fn new(shard: Shard, plan: Plan, bound: usize) -> Self {
        Self { shard, plan, bound }
    }
}

/// What one shard of a study found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StudyPart {
    /// Which one it is.
    pub shard: Shard,
    /// Its best plans, one for each snapshot.
    pub plans: Vec<Plan>,
    /// Its [`StudyReport::shard_bound`].
    pub bound: f64,
}

impl StudyPart {
    /// A shard's result.
    pub fn new(shard: Shard, plans: Vec<Plan>, bound: f64) -> Self {
        Self { shard, plans, bound }
    }
}

/// The best plan of some shards of one problem, and a bound on all plans. Each plan is checked again.
/// While a shard is missing, the bound is the capacity of any set of antennas.
pub fn merge(problem: &Problem, parts: &[Part]) -> Result<Report, Error> {
    let part = |part: &Part| StudyPart::new(part.shard, vec![part.plan.clone()], part.bound as f64);
    merge_study(&counted(problem)?, &parts.iter().map(part).collect::<Vec<_>>()).map(Report::of)
}

/// Like [`merge()`], for the shards of a study.
pub fn merge_study(study: &Study, parts: &[StudyPart]) -> Result<StudyReport, Error> {
    let mut best =
        parts.first().ok_or_else(|| Error::Input("there is no shard to merge".into()))?;
    // A shard that ran twice has the lesser of its bounds.
    let mut bounds = std::collections::BTreeMap::new();
    for part in parts {
        let StudyPart { shard, plans, bound } = part;
        if shard.count() != best.shard.count() {
            let other = best.shard;
            return Err(Error::Input(format!(
                "the shards {other} and {shard} are of different splits"
            )));
        }
        if bound.is_nan() || *bound < 0.0 {
            return Err(Error::Input(format!("shard {shard} has the bound {bound}")));
        }
        if let Some(fault) = first_fault(study, &check_study(study, plans)?) {
            return Err(Error::Check(format!("shard {shard}: {fault}")));
        }
        if study.objective(plans) > study.objective(&best.plans) {
            best = part;
        }
        let known = bounds.entry(shard.index()).or_insert(*bound);
        *known = bound.min(*known);
    }
    let is_whole = bounds.len() == best.shard.count();
    let bound = bounds.into_values().reduce(f64::max).filter(|_| is_whole);
    let outcome = vec![fracopt_das::bounded(study, best.plans.clone(), bound)];
    checked(study, fracopt_das::Report { outcome, nodes: 0, first_feasible: None, size: None })
}

/// The study of one problem that has no weights.
pub(super) fn counted(problem: &Problem) -> Result<Study, Error> {
    if problem.has_weights() {
        let cause = "the users have weights, so the objective is no count; use `plan_study` and `merge_study`";
        return Err(Error::Input(cause.into()));
    }
    Ok(Study::new([("", problem.clone())], Goal::Total)?)
}
