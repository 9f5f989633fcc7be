//! Chapter 2's formulations of the maximum independent set problem, and its Algorithm 9.
//!
//! This crate does not know which back end runs. Numbers of formulas, algorithms and tables refer
//! to Liu Jianing's thesis (Nanyang Technological University, 2017).

pub mod formulations;
mod lp_bounds;
mod milp;
mod packing_lp;
mod tree;

use fracopt_core::{Limits, Outcome, Progress};
use fracopt_numerics::tolerance::whole_bound;
use fracopt_tree::FirstFeasible;

pub use lp_bounds::{LpBound, clique_lp, edge_lp, rfp_lp};
pub use milp::{solve_fp_milp, solve_milp, solve_weighted_milp};
pub use packing_lp::PackingLps;
pub use tree::{solve_edge_tree, solve_rfp};

/// Where Algorithm 9 gets its solutions from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Variant {
    /// Table 14: only from nodes whose LP point solves the true problem.
    Plain,
    /// Table 15: from every node, by Algorithms 8 and 5.
    #[default]
    Improved,
}

/// The variables that Algorithm 9 branches on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum BranchOn {
    /// The vertices' 0-1 variables.
    #[default]
    X,
    /// The denominators.
    Y,
}

/// Settings of a solve.
#[derive(Clone, Debug)]
pub struct Settings {
    /// When to stop. Default: never.
    pub limits: Limits,
    /// Threads of branch and bound. Default: 0, which is one for each core.
    pub threads: usize,
    /// The seed of the back end. Default: 0.
    pub seed: u64,
    /// Where progress goes. Default: nowhere.
    pub progress: Progress,
    /// Where branch and bound gets its solutions from. Default: every node.
    pub variant: Variant,
    /// What Algorithm 9 branches on. Default: `x`.
    pub branch_on: BranchOn,
    /// Whether Algorithm 9 sets to 0 the vertices that no optimum can add to those chosen. Default: yes.
    pub tightening: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            limits: Limits::default(),
            threads: 0,
            seed: 0,
            progress: Progress::default(),
            variant: Variant::default(),
            branch_on: BranchOn::default(),
            tightening: true,
        }
    }
}

/// The result of a solve.
#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    /// How it ended. The set is rising.
    pub outcome: Outcome<Vec<usize>, usize>,
    /// Branch-and-bound nodes visited.
    pub nodes: u64,
    /// When our own branch and bound found its first solution.
    pub first_feasible: Option<FirstFeasible>,
}

/// A solve that could not be carried out.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    /// The formulation did not compile.
    #[error(transparent)]
    Compile(#[from] fracopt_linearize::Error),
    /// The back end failed or gave a wrong answer.
    #[error(transparent)]
    Solve(#[from] fracopt_milp::Error),
}

/// The outcome for a graph of `vertices` vertices, from a solver's set and fractional bound.
fn set_outcome<S>(
    solved: &Outcome<S>,
    set: Option<Vec<usize>>,
    vertices: usize,
) -> Result<Outcome<Vec<usize>, usize>, Error> {
    if matches!(solved, Outcome::Infeasible | Outcome::Unbounded) {
        let cause = format!("it calls the independent set problem {}", solved.status());
        return Err(fracopt_milp::Error::Rejected(cause).into());
    }
    let bound = solved.bound().map_or(vertices, |bound| vertices.min(whole_bound(bound) as usize));
    Ok(set.map_or(Outcome::Unknown { bound: Some(bound) }, |set| Outcome::largest_set(set, bound)))
}
