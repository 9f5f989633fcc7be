//! Antenna placement: the formulations of Chapters 3 and 4, and the load search.
//!
//! This crate does not know which back end runs. Every function takes a problem that has passed
//! `Problem::validate`. Numbers of formulas refer to Liu Jianing's thesis (Nanyang Technological
//! University, 2017).

mod antenna_sets;
pub mod approximate;
mod bisection;
pub mod formulations;
mod heuristic;
pub mod milp;
mod ranking;
pub mod search;
mod tailing_off;
pub mod tree;
mod worth;

use fracopt_core::{Limits, Outcome, Progress, Shard};
use fracopt_model::Model;
use fracopt_radio::{Plan, Study};
use fracopt_tree::FirstFeasible;

/// Settings of a solve.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// When to stop. Default: never.
    pub limits: Limits,
    /// Threads of the load search and of the thesis's branch and bound. Default: 0, which is one for each core.
    pub threads: usize,
    /// The seed of the back end and of the load search's annealing. Default: 0.
    pub seed: u64,
    /// The part of the antenna sets that the load search proves its bound for. Default: all.
    pub shard: Option<Shard>,
    /// How many sets of antennas to find after the best. Default: 0.
    pub alternatives: usize,
    /// Where progress goes. Default: nowhere.
    pub progress: Progress,
}

impl Settings {
    /// How many sets to rank.
    fn places(&self) -> usize {
        self.alternatives.saturating_add(1)
    }
}

/// The best sets of antennas, the best first, each with a plan for every snapshot. An outcome is optimal if
/// its place is proved, and its bound holds for every set that is not before it.
pub type Ranked = Vec<Outcome<Vec<Plan>>>;

/// The size of the program that a method solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Size {
    /// Its variables.
    pub variables: usize,
    /// The integer ones among them.
    pub integers: usize,
    /// Its constraints.
    pub constraints: usize,
}

impl Size {
    /// The size of a model as it is written.
    #[doc(hidden)]
    pub fn of_model(model: &Model) -> Self {
        let integers = model.variables().iter().filter(|variable| variable.integer).count();
        Self {
            variables: model.variables().len(),
            integers,
            constraints: model.constraints().len(),
        }
    }

    fn of_milp(milp: &fracopt_milp::Problem) -> Self {
        let integers = milp.columns().iter().filter(|column| column.integer).count();
        Self { variables: milp.columns().len(), integers, constraints: milp.rows().len() }
    }
}

/// The result of a solve.
#[derive(Clone, Debug, PartialEq)]
pub struct Report<O = Outcome<Plan, usize>> {
    /// How it ended. There is always a plan, since admitting no one is one.
    pub outcome: O,
    /// Branch-and-bound nodes visited.
    pub nodes: u64,
    /// When it first admitted anyone, where the method can tell.
    pub first_feasible: Option<FirstFeasible>,
    /// The size of its program, or of the largest if it solved several.
    pub size: Option<Size>,
}

/// A solve that could not be carried out.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    /// The formulation would be past its size limit.
    #[error("{0}")]
    TooLarge(String),
    /// The formulation did not compile.
    #[error(transparent)]
    Compile(#[from] fracopt_linearize::Error),
    /// The back end failed or gave a wrong answer.
    #[error(transparent)]
    Solve(#[from] fracopt_milp::Error),
}

/// The outcome of some plans under a bound from elsewhere, or with none under the capacity of any set.
pub fn bounded(study: &Study, solution: Vec<Plan>, bound: Option<f64>) -> Outcome<Vec<Plan>> {
    let (scale, objective) = (worth::Scale::of(study), study.objective(&solution));
    let ceiling =
        || scale.weight(study.goal().combine(study.problems().map(|it| scale.ceiling(it))));
    let bound = bound.unwrap_or_else(ceiling).max(objective);
    if scale.proves(objective, bound) {
        Outcome::Optimal { solution, objective, bound }
    } else {
        Outcome::Feasible { solution, objective, bound: Some(bound) }
    }
}

/// The plan that admits no one.
fn empty_plan(antennas: Vec<usize>) -> Plan {
    let mut plan = Plan::default();
    plan.antennas = antennas;
    plan
}

/// A plan is optimal exactly when it meets the bound.
fn plan_outcome(solution: Plan, bound: usize) -> Outcome<Plan, usize> {
    let objective = solution.connections.len();
    Outcome::largest(solution, objective, bound)
}
