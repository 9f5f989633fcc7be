//! Chapter 1's methods, and the choice among them, for any model with ratios and products.
//!
//! This crate does not know which back end runs. A model is first made one to maximise, and split
//! into *regions* in which every denominator has one sign (`prepare`). Each region goes to the method
//! that its objective suits (`methods`), and those end in MILPs or in spatial branch and bound
//! (`global`). Numbers of formulas refer to Liu Jianing's thesis (Nanyang Technological University,
//! 2017).

mod export;
mod global;
mod methods;
mod prepare;
mod shape;
mod solver;
mod standing;
mod union;

use fracopt_core::{Limits, Outcome, Progress};
use fracopt_milp::Backend;
use fracopt_model::Model;

pub use self::export::{Export, export};
pub use self::methods::Method;
use self::methods::listing;
use self::prepare::Unwrapped;
use self::solver::Solver;

/// Settings of a solve.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// The method. Default: the one that suits the model.
    pub method: Option<Method>,
    /// When to stop. Default: never.
    pub limits: Limits,
    /// How far from the bound an optimal value may be: relative, or absolute below 1.
    pub gap: f64,
    /// The seed of the back end. Default: 0.
    pub seed: u64,
    /// Threads of [`Method::Search`] and of spatial branch and bound. Default: 0, which is one for each core.
    pub threads: usize,
    /// Whether [`Method::Search`] uses dominance among variables.
    pub dominance: bool,
    /// Where progress goes. Default: nowhere.
    pub progress: Progress,
}

/// The result of a solve.
#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    /// How it ended. A solution has passed the model's own check.
    pub outcome: Outcome<Vec<f64>>,
    /// The method and why it was chosen, unless the model was settled before any ran.
    pub choice: Option<(Method, String)>,
    /// Branch-and-bound nodes visited.
    pub nodes: u64,
}

/// A solve that could not be carried out.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    /// The model has no meaning, or is outside what can be proved. The text names the term and the mend.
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
    model.validate().map_err(|error| Error::Refused(error.to_string()))?;
    if !(0.0..1.0).contains(&settings.gap) {
        return Err(Error::Refused(format!(
            "the gap is {}; it must be from 0 to below 1",
            settings.gap
        )));
    }
    let (nodes, sign) = (0.into(), -model.sense().sign());
    let solver = Solver::new(backend, settings, sign, &nodes);
    let unwrapped = Unwrapped::of(model);
    let can_list = settings.method.is_none() && listing::fits(&unwrapped.model);
    let listed = |why: &str| {
        let reason = format!("the model has few points, and {why}");
        tracing::info!("method enumeration: {reason}");
        (listing::solve(&unwrapped.model, &solver), Some((Method::Enumeration, reason)))
    };
    let (mut standing, choice) = if can_list && listing::is_safer(&unwrapped.model) {
        listed("numbers too far apart for a MILP")
    } else {
        match union::solve(&unwrapped.model, settings.method, &solver) {
            Err(_) if can_list => listed("no other method takes it"),
            solved => solved?,
        }
    };
    if let Some((value, point)) = &mut standing.best {
        *point = unwrapped.restore(model, point);
        *value =
            sign * model.check(point).map_err(|violation| Error::Check(violation.to_string()))?;
    }
    Ok(Report { outcome: standing.outcome(sign, solver.gap), choice, nodes: nodes.get() })
}
