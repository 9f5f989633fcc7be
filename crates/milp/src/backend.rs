//! The trait that a solver implements to join fracopt.

use fracopt_core::Limits;
use fracopt_numerics::tolerance::DEFAULT_GAP;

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
        Self { limits: Limits::default(), gap: DEFAULT_GAP, start: None, seed: 0 }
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
    /// A limit stopped the solve, or the cutoff did.
    Stopped,
}

/// A MILP and LP solver.
///
/// Callers go through [`solve`](crate::solve) and [`WarmLp`](crate::WarmLp), so a back end may
/// rely on this: the problem is valid, scaled, minimised, and has no constant, no crossed bounds and at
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

/// Where a column, or the sum of a row, stands in a basis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BasisStatus {
    /// In the basis.
    Basic,
    /// At its lower bound.
    Lower,
    /// At its upper bound.
    Upper,
    /// Outside the basis and at no bound, as a free column is.
    Free,
}

/// A basis of the simplex method.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Basis {
    /// The status of each column.
    pub columns: Vec<BasisStatus>,
    /// The status of each row.
    pub rows: Vec<BasisStatus>,
}

impl Basis {
    /// The basis with these statuses.
    pub fn new(columns: Vec<BasisStatus>, rows: Vec<BasisStatus>) -> Self {
        Self { columns, rows }
    }
}

/// An LP held inside a solver between solves.
///
/// Only [`LpEngine::resolve`] is needed. The other methods make searches faster, and nothing that they
/// return is taken on trust.
pub trait LpEngine {
    /// Solves `problem`, which is the one last seen with `changes` already made, in that order.
    /// On a kind of change that it does not know, an engine loads `problem` afresh.
    fn resolve(
        &mut self,
        problem: &Problem,
        changes: &[Change],
        limits: &Limits,
    ) -> Result<LpAnswer, Error>;

    /// Deletes the rows at the rising indices `removed`, and then appends the rows of `problem` that come
    /// after those left. The next `changes` count rows as `problem` does. It tells whether it did so; the
    /// default does not, and the LP is then loaded afresh.
    fn update_rows(&mut self, problem: &Problem, removed: &[usize]) -> Result<bool, Error> {
        let _ = (problem, removed);
        Ok(false)
    }

    /// Takes another LP in place of its own, and tells whether it did. The default does not, and a new
    /// engine is then loaded.
    fn replace(&mut self, problem: &Problem) -> Result<bool, Error> {
        let _ = problem;
        Ok(false)
    }

    /// The basis that the last solve ended on. The default has none.
    fn basis(&self) -> Option<Basis> {
        None
    }

    /// Makes the next solve start from a basis of the LP's present size. It may be singular, have too
    /// many or too few basic variables, or have a column at a bound that the next `changes` take away. The default passes it over.
    fn set_basis(&mut self, basis: &Basis) {
        let _ = basis;
    }

    /// Lets later solves answer [`LpAnswer::Stopped`] once the optimum is known to be above `cutoff`,
    /// which is infinite if there is none. The default solves on.
    fn set_cutoff(&mut self, cutoff: f64) {
        let _ = cutoff;
    }

    /// A multiplier for each row, as evidence for the last answer: a Farkas ray of either sign for an
    /// infeasible LP, or the duals at a cutoff. The default has none, and infeasibility is then proved by
    /// a further LP.
    fn certificate(&self) -> Option<Vec<f64>> {
        None
    }
}
