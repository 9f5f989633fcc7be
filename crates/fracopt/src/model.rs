//! Models with products and ratios: build or [`read`] one, and [`solve`] it.
//!
//! ```
//! use fracopt::model::{Model, Settings, constraint, solve};
//!
//! let mut model = Model::new();
//! let [x, y] = ["x", "y"].map(|name| model.continuous(name, 0.0, 4.0));
//! model.add("area", constraint!(x * y <= 2));
//! model.maximize((x + 2 * y) / (1 + x));
//! let report = solve(&model, &Settings::default())?;
//! assert!(report.outcome.is_optimal());
//! assert!((report.value(y).unwrap() - 4.0).abs() < 1e-6);
//! # Ok::<(), fracopt::Error>(())
//! ```

use std::sync::Arc;

use fracopt_core::{Limits, Outcome, Progress};
pub use fracopt_fractional::{Export, Method};
pub use fracopt_model::formats::{Format, ModelFile, read};
pub use fracopt_model::{
    Constraint, ConstraintId, Expr, InvalidModel, Model, Var, Variable, Violation, abs, constraint,
    max, min,
};

use crate::Error;
use crate::backend::{Backend, Cbc};

/// Settings of [`solve`] and [`export`].
#[derive(Clone)]
#[non_exhaustive]
pub struct Settings {
    /// A method that does not fit the model is an error. Default: the one that suits it best.
    pub method: Option<Method>,
    /// The solver of LPs and MILPs. Default: CBC.
    pub backend: Arc<dyn Backend>,
    /// How far from the bound an optimal value may be: relative, or absolute below 1. Default: 1e-6.
    pub gap: f64,
    /// When to stop. A node limit applies to each search that a method runs. Default: never.
    pub limits: Limits,
    /// The seed of the back end. Default: 0.
    pub seed: u64,
    /// Threads of [`Method::Search`] and of spatial branch and bound. A back end uses one. Default: 0, which is one for each core.
    pub threads: usize,
    /// Whether [`Method::Search`] passes over a variable where another is never worse. Default: yes.
    pub dominance: bool,
    /// Where progress goes. Default: nowhere.
    pub progress: Progress,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            method: None,
            backend: Arc::new(Cbc),
            gap: 1e-6,
            limits: Limits::default(),
            seed: 0,
            threads: 0,
            dominance: true,
            progress: Progress::default(),
        }
    }
}

impl Settings {
    fn inner(&self) -> fracopt_fractional::Settings {
        let Self { method, gap, limits, seed, threads, dominance, progress, .. } = self.clone();
        fracopt_fractional::Settings { method, gap, limits, seed, threads, dominance, progress }
    }
}

/// The result of [`solve`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// How it ended. A solution has a value for each variable, and has passed [`Model::check`].
    pub outcome: Outcome<Vec<f64>>,
    /// The method that ran, unless the bounds alone showed that no point is feasible.
    pub method: Option<Method>,
    /// Why that one.
    pub reason: String,
    /// Branch-and-bound nodes visited.
    pub nodes: u64,
}

impl Report {
    /// The value of a variable or an expression in the solution, if there is one.
    pub fn value(&self, expr: impl Into<Expr>) -> Option<f64> {
        expr.into().evaluate(self.outcome.solution()?)
    }
}

/// Solves a model to global optimality. One that is outside what can be proved is an
/// [`Error::Input`] that names the term and the mend.
pub fn solve(model: &Model, settings: &Settings) -> Result<Report, Error> {
    let fracopt_fractional::Report { outcome, choice, nodes } =
        fracopt_fractional::solve(model, settings.backend.as_ref(), &settings.inner())?;
    let (method, reason) = choice.unzip();
    Ok(Report {
        outcome,
        method,
        reason: reason.unwrap_or_else(|| "the bounds leave no feasible point".into()),
        nodes,
    })
}

/// Writes a model as one MILP for another solver. Unlike [`linearize`](crate::linearize::linearize),
/// it first proves signs and finds missing bounds.
pub fn export(model: &Model, settings: &Settings) -> Result<Export, Error> {
    Ok(fracopt_fractional::export(model, settings.backend.as_ref(), &settings.inner())?)
}
