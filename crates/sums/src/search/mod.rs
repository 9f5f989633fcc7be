//! Branch and bound on *cuts*: affine functions that are at least the objective at every point of a node.
//!
//! Each ratio gives a cut of its own at any fractional point, from `concave` if it is a constant less a
//! convex term and from `envelope` if not. `bundle` (Kiwiel, 1990) mixes their sums, and moves the point, until the best
//! value of the mix under the rows is as low as it gets. Any mix is a cut, so an early stop only weakens
//! the bound. The reduced costs then fix variables, and `spans` narrows the denominators for the next cuts.

mod brancher;
mod bundle;
mod capacity;
mod concave;
mod dominance;
mod envelope;
mod fixing;
mod incumbent;
mod instance;
mod multipliers;
mod node;
mod ratio;
mod relaxation;
mod spans;
#[cfg(test)]
mod trials;

use fracopt_core::{Limits, Progress};

use self::brancher::Brancher;
use self::incumbent::Incumbent;
use self::instance::Instance;
use self::node::Node;
use crate::Sum;

/// What rounding may take off a cut, relative to its terms.
const ROUNDING: f64 = 1e-13;

/// Settings of a search.
#[derive(Clone, Debug)]
pub struct Settings {
    /// When to stop.
    pub limits: Limits,
    /// How far above the best value the final bound is: relative, or absolute below 1.
    pub gap: f64,
    /// Threads to use, or 0 for one on each core.
    pub threads: usize,
    /// Whether to pass over points that a swap for a variable that is never worse would keep as good.
    pub dominance: bool,
    /// A point to start from.
    pub start: Option<Vec<bool>>,
    /// Where progress goes.
    pub progress: Progress,
}

/// The result of a search.
#[derive(Clone, Debug)]
pub struct Report {
    /// The best point.
    pub best: Option<Vec<bool>>,
    /// No point is better. It is minus infinity if there is none.
    pub bound: f64,
    /// Nodes visited.
    pub nodes: u64,
}

/// Whether every denominator is a positive number plus terms that are not negative.
pub fn fits(sum: &Sum) -> bool {
    (sum.ratios..2 * sum.ratios)
        .all(|at| sum.base[at] > 0.0 && sum.terms(at).all(|term| term >= 0.0))
}

/// Finds the best point of a sum that [`fits`].
pub fn solve(sum: &Sum, settings: &Settings) -> Report {
    let Settings { limits, progress, .. } = settings;
    let best = Incumbent::new(sum, settings.gap, limits);
    best.offer(settings.start.clone().unwrap_or_else(|| vec![false; sum.columns.len()]), true);
    let instance = Instance::new(sum, settings);
    let tree = fracopt_tree::Settings {
        limits: limits.clone(),
        threads: settings.threads,
        progress: progress.clone(),
    };
    let brancher = || Ok(Brancher::new(&instance, &best, limits));
    let Ok(bound) = fracopt_tree::search(Node::root(&instance), &best.shared, &tree, brancher);
    Report {
        bound: bound.max(best.target()),
        nodes: best.shared.nodes(),
        best: best.shared.finish().0,
    }
}

#[cfg(test)]
mod tests {
    use super::trials::settings;
    use super::*;
    use crate::trials::{best, covers, points, sums};

    #[test]
    fn the_search_agrees_with_enumeration() {
        for (seed, sum) in sums(4000) {
            let (most, report) = (
                best(points(&sum).iter()),
                solve(&sum, &settings(1 + seed as usize % 2, seed % 3 > 0)),
            );
            let found =
                best(points(&sum).iter().filter(|point| Some(&point.0) == report.best.as_ref()));
            assert!(fits(&sum) && covers(report.bound, most, 1e-13), "{seed}");
            assert!(covers(found, report.bound, 2e-10), "{seed}: {found} and {}", report.bound);
        }
    }

    #[test]
    fn the_bound_is_valid_at_every_stop() {
        let mut stopped = 0;
        for (seed, sum) in sums(1500) {
            let mut settings = settings(1, true);
            settings.limits = match seed % 3 {
                0 => settings.limits.with_time(std::time::Duration::ZERO),
                nodes => settings.limits.with_nodes(nodes),
            };
            let (most, bound) = (best(points(&sum).iter()), solve(&sum, &settings).bound);
            assert!(covers(bound, most, 1e-13), "{seed}");
            stopped += usize::from(!covers(most, bound, 1e-6));
        }
        assert!(stopped > 100, "{stopped}");
    }
}
