//! The trait that a solver implements to join fracopt.

use fracopt_core::Limits;

use crate::{Change, Error, Problem};

/// Settings of one MILP solve.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// When to stop. Default: never.
    pub limits: Limits,
    /// How far from the bound an optimal value may be: relative, or absolute below 1.
    /// Default: 1e-6.
    pub gap: f64,
    /// A solution to start from, with a value for every column. Default: none.
    pub start: Option<Vec<f64>>,
    /// The seed of the solver's random choices. Default: 0.
    pub seed: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self { limits: Limits::default(), gap: 1e-6, start: None, seed: 0 }
    }
}

/// What a back end claims of a MILP, before any check.
#[derive(Clone, Debug, PartialEq)]
pub struct MilpAnswer {
    /// The best solution found.
    pub values: Option<Vec<f64>>,
    /// A value that no solution is below: infinity if there is none, minus infinity if nothing
    /// was proved. With `values` it gives the status, so the two cannot disagree.
    pub bound: f64,
    /// Branch-and-bound nodes visited.
    pub nodes: u64,
}

impl MilpAnswer {
    /// What `solve` gives on a thread of its own, or only the bound that is `known` if that overruns the
    /// limits.
    #[doc(hidden)]
    pub fn in_time(
        problem: &Problem,
        settings: &Settings,
        known: f64,
        solve: impl FnOnce(&Problem, &Settings) -> Result<Self, Error> + Send + 'static,
    ) -> Result<Self, Error> {
        let own = (problem.clone(), settings.clone());
        let answer = settings.limits.or_abandon(move || solve(&own.0, &own.1));
        let answer =
            answer.map_err(|error| Error::Backend(format!("it cannot be started: {error}")))?;
        answer.unwrap_or_else(|| {
            tracing::info!("the back end is past its limit, and is not waited for");
            Ok(Self { values: None, bound: known, nodes: 0 })
        })
    }
}

/// What a back end claims of an LP, before any check.
#[derive(Clone, Debug, PartialEq)]
pub enum LpAnswer {
    /// An optimal point.
    Optimal {
        /// A value for every column.
        values: Vec<f64>,
        /// For every row, the change in the optimum per unit of change in the row's side.
        duals: Vec<f64>,
    },
    /// The LP is infeasible or unbounded. The caller works out which.
    NoOptimum,
    /// A limit stopped the solve.
    Stopped,
}

/// A MILP and LP solver.
///
/// Callers go through [`solve`](crate::solve) and [`WarmLp`](crate::WarmLp), so a back end may
/// rely on this: the problem is valid, minimised, and has no constant, no crossed bounds and at
/// least one column. A MILP also has an integer column, whole bounds on such columns and a bounded
/// relaxation, and its start is feasible.
///
/// A back end prints nothing and leaves signal handlers alone. The `conformance` feature has the
/// tests that it must pass.
pub trait Backend: Send + Sync {
    /// The name that selects it, in lower case.
    fn name(&self) -> &str;

    /// The version of the solver behind it.
    fn version(&self) -> String;

    /// Solves a MILP, or stops at a limit.
    fn solve_milp(&self, problem: &Problem, settings: &Settings) -> Result<MilpAnswer, Error>;

    /// Solves a problem with integrality ignored, or stops at a limit.
    fn solve_lp(&self, problem: &Problem, limits: &Limits) -> Result<LpAnswer, Error>;

    /// Loads an LP to be solved many times from the last basis. The default has no such engine,
    /// and every solve then goes to [`Backend::solve_lp`].
    fn load_lp(&self, problem: &Problem) -> Result<Option<Box<dyn LpEngine>>, Error> {
        let _ = problem;
        Ok(None)
    }
}

/// An LP held inside a solver between solves.
pub trait LpEngine {
    /// Solves `problem`, which is the one last seen with `changes` already made, in that order.
    /// On a kind of change that it does not know, an engine loads `problem` afresh.
    fn resolve(
        &mut self,
        problem: &Problem,
        changes: &[Change],
        limits: &Limits,
    ) -> Result<LpAnswer, Error>;
}
