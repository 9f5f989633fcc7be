//! What is special to models with ratios: signs, poles, attainment, Chapter 1's transforms, and the choice of method.
//!
//! This crate does not know which back end runs, or how a node of a spatial search is bounded. A model goes one way:
//!
//! 1. It becomes a program to maximise, without the variables that only name its objective or a part of it (`presolve`).
//! 2. It is split into sign cases, in each of which every denominator has one sign (`signs`).
//! 3. Each case goes to the method that its form suits (`methods`).
//! 4. The best point is checked in the model as written, and gets its status and the reason for it (`status`).
//!
//! Numbers of formulas refer to Liu Jianing's thesis (Nanyang Technological University, 2017).

mod approach;
mod duals;
mod export;
mod fractions;
mod methods;
mod polynomial;
mod presolve;
mod settings;
mod signs;
mod solver;
mod status;

use fracopt_core::Outcome;
use fracopt_milp::Backend;
use fracopt_model::{Expr, Model};
use fracopt_numerics::tolerance::LEAST_GAP;

pub use self::export::{Export, export};
use self::presolve::Presolved;
pub use self::settings::{Method, Settings};
use self::solver::Solver;

/// A second solve in a finer unit only sharpens a proved answer, so it gets this many times the nodes of the first
/// solve.
const FINER_NODES: u64 = 16;

/// The result of a solve.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// How it ended. A solution has a value for each variable, and has passed [`Model::check`].
    pub outcome: Outcome<Vec<f64>>,
    /// The method that ran, unless the bounds alone showed that no point is feasible.
    pub method: Option<Method>,
    /// Why the status holds, and why that method ran.
    pub reason: String,
    /// Branch-and-bound nodes visited.
    pub nodes: u64,
    /// The solution's [`Model::violation`], which is at most 1e-8.
    pub violation: Option<f64>,
    /// For a model with no integers, the change in the objective per unit of change in each constraint's side, in the order of
    /// [`ConstraintId::index`](fracopt_model::ConstraintId::index). There are none unless they meet the Karush-Kuhn-Tucker conditions at the solution.
    pub duals: Option<Vec<f64>>,
    /// For [`Outcome::NotAttained`], a point that has passed [`Model::check`] and whose value is near the bound.
    pub near: Option<Vec<f64>>,
}

impl Report {
    /// The value of a variable or an expression in the solution, if there is one.
    pub fn value(&self, expr: impl Into<Expr>) -> Option<f64> {
        expr.into().evaluate(self.outcome.solution()?)
    }
}

/// A solve that could not be carried out.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    /// The model has no meaning, or does not fit what was asked for. The text says how to fix that.
    #[error("{0}")]
    Refused(String),
    /// The back end failed or gave a wrong answer.
    #[error(transparent)]
    Solve(fracopt_milp::Error),
    /// An answer failed its check in the original model.
    #[error("{0}")]
    Check(String),
}

type Result<T> = std::result::Result<T, Error>;

impl From<fracopt_linearize::Error> for Error {
    fn from(error: fracopt_linearize::Error) -> Self {
        Self::Refused(error.to_string())
    }
}

impl From<fracopt_milp::Error> for Error {
    fn from(error: fracopt_milp::Error) -> Self {
        match error {
            fracopt_milp::Error::Invalid(cause) => Self::Refused(cause),
            other => Self::Solve(other),
        }
    }
}

/// Solves a model to global optimality, or stops at a limit.
pub fn solve(model: &Model, backend: &dyn Backend, settings: &Settings) -> Result<Report> {
    let mut presolved = Presolved::of(model)?;
    if !(0.0..1.0).contains(&settings.gap) {
        return Err(Error::Refused(format!(
            "the gap is {}; it must be from 0 to below 1",
            settings.gap
        )));
    }
    let start = settings.start.as_deref().map(|start| presolved.reduce(start)).transpose()?;
    let run = |presolved: &Presolved, settings: &Settings| {
        let passes_check = |point: &[f64]| presolved.restore(point).is_ok();
        let (program, solver) =
            (&presolved.program, Solver::new(backend, settings, presolved.factor, &passes_check));
        let mut solved = methods::solve(program, start.as_deref(), &solver)?;
        solved.near = approach::near_limit(program, &solved.answer, &solver.search);
        Result::Ok(solved)
    };
    let (mut solved, gap) = (run(&presolved, settings)?, settings.gap.max(LEAST_GAP));
    if let Some(unit) = presolved.finer_unit(&solved.answer, gap) {
        tracing::info!(
            "the objective is far smaller than its terms suggested, and is solved again in a finer unit"
        );
        presolved.rescale(unit);
        let limits = settings.limits.clone().with_nodes(
            settings.limits.nodes().unwrap_or(FINER_NODES * (solved.answer.nodes + 10)),
        );
        solved.answer.rescale(unit);
        solved.answer.refine(run(&presolved, &Settings { limits, ..settings.clone() })?.answer);
    }
    let mut report = status::report(&presolved, solved, gap)?;
    report.duals = report
        .outcome
        .solution()
        .and_then(|point| duals::duals(model, point, backend, &settings.limits));
    Ok(report)
}
