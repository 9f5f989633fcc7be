//! Spatial branch and bound for mixed-integer nonlinear programs.
//!
//! [`maximize`] rewrites a program to expose its convexity (`presolve`), and then searches a tree of boxes (`search`).
//! Each box is narrowed by feasibility-based bound tightening (`propagation`) and bounded by an LP outer approximation
//! of tangents and secants (`relaxation`).
//!
//! The search is exact because a box is pruned only by an empty interval, a checked Farkas ray, a checked dual bound,
//! or by trying all of its points. Unboundedness is proved along a path (`paths`). The method follows Belotti and
//! others (2009).
//!
//! This crate knows no back end, and gives ratios no special method. A "node" is a node of the expression graph
//! wherever it is an `Id`, and otherwise a node of the tree.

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
    /// An objective limit: points whose values are at most this do not matter, and the dual bound need not fall below
    /// it.
    pub floor: f64,
    /// The number of threads, or 0 for one on each core.
    pub threads: usize,
    /// Where progress goes.
    pub progress: Progress,
    /// Whether a feasible point of the program also passes the check of the model that it came from.
    pub passes_check: &'a (dyn Fn(&[f64]) -> bool + Sync),
}
