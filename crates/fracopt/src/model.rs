//! Models with ratios, products and functions: build or [`read`] one, and [`solve`] it.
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

use fracopt_core::{Limits, Progress};
pub use fracopt_fractional::{Export, Method, Report};
pub use fracopt_model::formats::{Format, ModelFile, read};
pub use fracopt_model::{
    Constraint, ConstraintId, Expr, InvalidModel, Model, Var, Variable, Violation, abs, constraint,
    exp, log, log2, log10, max, min, sqrt,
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
    /// A value for each variable, such as [`ModelFile::start`]. If it is feasible, the solution is no worse, whatever the
    /// limits. Default: none.
    pub start: Option<Vec<f64>>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            method: None,
            backend: Arc::new(Cbc),
            gap: fracopt_milp::Settings::default().gap,
            limits: Limits::default(),
            seed: 0,
            threads: 0,
            dominance: true,
            progress: Progress::default(),
            start: None,
        }
    }
}

impl Settings {
    fn inner(&self) -> fracopt_fractional::Settings {
        let Self { method, gap, limits, seed, threads, dominance, progress, start, .. } =
            self.clone();
        fracopt_fractional::Settings {
            method,
            gap,
            limits,
            seed,
            threads,
            dominance,
            progress,
            start,
        }
    }
}

/// Solves a model to global optimality. Where no proof can be had, the report has the best point, an honest bound
/// or none, and a reason that says what to change.
pub fn solve(model: &Model, settings: &Settings) -> Result<Report, Error> {
    Ok(fracopt_fractional::solve(model, settings.backend.as_ref(), &settings.inner())?)
}

/// Writes a model as one MILP for another solver. Unlike [`linearize`](crate::linearize::linearize),
/// it first proves signs and finds missing bounds.
pub fn export(model: &Model, settings: &Settings) -> Result<Export, Error> {
    Ok(fracopt_fractional::export(model, settings.backend.as_ref(), &settings.inner())?)
}
