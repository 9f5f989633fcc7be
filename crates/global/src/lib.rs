//! Spatial branch and bound for mixed-integer nonlinear programs.
//!
//! This crate knows no back end, and does not know that ratios are special. [`maximize`] rewrites a program to show
//! its curvature (`presolve`), and then searches a tree (`search`). A node is narrowed by interval arithmetic
//! (`propagation`) and bounded by an LP of tangents and secants (`relaxation`). It is closed only by an empty
//! interval, a checked Farkas ray, a checked dual bound, or by trying all of its points. Unboundedness is proved
//! along a path (`paths`).

mod answer;
mod convex;
mod linear_part;
mod paths;
mod presolve;
mod propagation;
mod relaxation;
mod search;
mod switches;
mod tightening;

use fracopt_core::{Limits, Progress};
use fracopt_milp::Backend;

pub use self::answer::{Answer, Limit, Solution};
pub use self::linear_part::linear_part;
pub use self::paths::unattained_limit;
pub use self::propagation::{Empty, Propagator};
pub use self::search::{CONVEX, is_convex, local_optimum, maximize};
pub use self::tightening::{proved_range, tightened_ranges};

/// What a search works with.
#[derive(Clone)]
pub struct Settings<'a> {
    /// The solver of LPs.
    pub backend: &'a dyn Backend,
    /// When to stop.
    pub limits: Limits,
    /// How far from the bound an optimal value may be: relative, or absolute below 1.
    pub gap: f64,
    /// Points whose values are not above this do not matter, and the bound need not fall below it.
    pub floor: f64,
    /// The number of threads, or 0 for one on each core.
    pub threads: usize,
    /// Where progress goes.
    pub progress: Progress,
    /// Whether a feasible point of the program also passes the check of the model that it came from.
    pub passes_check: &'a (dyn Fn(&[f64]) -> bool + Sync),
}
