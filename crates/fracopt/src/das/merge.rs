//! Joins the results of shards.

use fracopt_core::{Outcome, Shard};
use fracopt_radio::Loads;

use super::plan::checked;
use super::{Plan, Problem, Report, check};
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

/// The best plan of some shards of one problem, and a bound on all plans. Each plan is checked again.
/// While a shard is missing, the bound is the capacity of any set of antennas.
pub fn merge(problem: &Problem, parts: &[Part]) -> Result<Report, Error> {
    problem.validate()?;
    let best = parts.iter().rev().max_by_key(|part| part.plan.connections.len());
    let best = best.ok_or_else(|| Error::Input("there is no shard to merge".into()))?;
    // A shard that ran twice has the lesser of its bounds.
    let mut bounds = std::collections::BTreeMap::new();
    for Part { shard, plan, bound } in parts {
        if shard.count() != best.shard.count() {
            let other = best.shard;
            return Err(Error::Input(format!(
                "the shards {other} and {shard} are of different splits"
            )));
        }
        if let Some(fault) = check(problem, plan)?.faults.first() {
            return Err(Error::Check(format!("shard {shard}: {fault}")));
        }
        let known = bounds.entry(shard.index()).or_insert(*bound);
        *known = *bound.min(known);
    }
    let (value, is_whole) = (best.plan.connections.len(), bounds.len() == best.shard.count());
    let bound =
        bounds.into_values().max().filter(|_| is_whole).unwrap_or_else(|| Loads::ceiling(problem));
    let outcome = Outcome::largest(best.plan.clone(), value, bound.max(value));
    checked(problem, fracopt_das::Report { outcome, nodes: 0, first_feasible: None, size: None })
}
