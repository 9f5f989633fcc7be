//! Finding one maximum set.

use fracopt_core::Outcome;
use fracopt_graph::search;
use fracopt_stable as stable;

use super::GraphLike;
use super::instance::Instance;
use super::{FirstFeasible, Method, Problem, Settings};
use crate::Error;

/// The result of [`solve()`] or of [`solve_weighted`](super::solve_weighted).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report<V, W = usize> {
    /// How it ended, with the set, its size or weight, and a bound on that.
    pub outcome: Outcome<Vec<V>, W>,
    /// Branch-and-bound nodes visited.
    pub nodes: u64,
    /// When [`Method::Rfp`] or [`Method::EdgeTree`] found its first solution.
    pub first_feasible: Option<FirstFeasible>,
}

/// Finds a maximum independent set or clique, and checks it against `graph`.
pub fn solve<'a, G: GraphLike<'a>>(
    graph: G,
    settings: &Settings,
) -> Result<Report<G::Vertex>, Error> {
    let instance = Instance::new(graph, settings)?;
    let Report { outcome, nodes, first_feasible } = run(&instance, settings)?;
    Ok(Report { outcome: instance.checked(outcome)?, nodes, first_feasible })
}

/// The chosen method's answer, unchecked.
pub(super) fn run<V: Copy>(
    instance: &Instance<V>,
    settings: &Settings,
) -> Result<Report<usize>, Error> {
    let Settings { limits, progress, threads, seed, variant, branch_on, tightening, .. } =
        settings.clone();
    let method = match settings.method {
        Method::Milp => stable::solve_milp,
        Method::FpMilp => stable::solve_fp_milp,
        Method::Rfp => stable::solve_rfp,
        Method::EdgeTree => stable::solve_edge_tree,
        Method::Search => {
            let method = match settings.problem {
                Problem::IndependentSet => search::maximum_independent_set,
                Problem::Clique => search::maximum_clique,
            };
            let search::Report { outcome, nodes } =
                method(instance.graph(), &search::Settings { limits, threads, seed, progress })?;
            return Ok(Report { outcome, nodes, first_feasible: None });
        }
    };
    let inner =
        stable::Settings { limits, threads, seed, progress, variant, branch_on, tightening };
    let stable::Report { outcome, nodes, first_feasible } =
        method(&*instance.conflicts()?, settings.backend.as_ref(), &inner)?;
    Ok(Report { outcome, nodes, first_feasible })
}
