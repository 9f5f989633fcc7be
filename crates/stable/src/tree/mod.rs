//! Algorithm 9, and the same branch and bound on the integer program for comparison.
//!
//! The printed algorithm loses optima. This one is exact because each node rebuilds the envelopes
//! on its own bounds for `y`, only free variables are branched on, solutions come from (2.9)
//! itself, and a node is pruned only when the floor of its bound is no better than the incumbent.

mod edge;
mod rfp;

use fracopt_graph::{Graph, heuristics};
use fracopt_milp::branch_and_bound::{self, Branching, Rules};
use fracopt_milp::{Backend, Problem};
use fracopt_numerics::tolerance::INTEGRALITY;
use fracopt_tree::{Gap, Incumbent};

pub use self::edge::solve_edge_tree;
pub use self::rfp::solve_rfp;
use crate::{Error, Report, Settings, Variant, set_outcome};

/// What the threads of either search share.
struct Search<'a> {
    graph: &'a Graph,
    settings: &'a Settings,
    incumbent: Incumbent<Vec<usize>>,
}

impl<'a> Search<'a> {
    fn new(graph: &'a Graph, settings: &'a Settings) -> Self {
        Self { graph, settings, incumbent: Incumbent::new(Gap::Whole, None) }
    }

    /// Runs the tree, and returns its bound.
    fn run<R: Rules>(
        &self,
        backend: &dyn Backend,
        relaxation: &Problem,
        rules: impl Fn() -> R + Sync,
    ) -> Result<f64, Error> {
        let Settings { limits, threads, progress, .. } = self.settings.clone();
        let (settings, ceiling) = (
            fracopt_tree::Settings { limits, threads, progress },
            self.graph.vertex_count() as f64,
        );
        let rules = || Ok(rules());
        Ok(branch_and_bound::search(
            backend,
            relaxation,
            ceiling,
            &self.incumbent,
            &settings,
            rules,
        )?)
    }

    fn report(self, bound: f64) -> Result<Report, Error> {
        let nodes = self.incumbent.nodes();
        let (solved, first_feasible) = self.incumbent.conclude(bound);
        let outcome = set_outcome(&solved, solved.solution().cloned(), self.graph.vertex_count())?;
        Ok(Report { outcome, nodes, first_feasible })
    }

    /// Offers the sets that an LP's point suggests. `solves` says that the point solves the true problem.
    fn offer_sets(&self, point: &[f64], solves: bool) {
        let graph = self.graph;
        let x: Vec<f64> = point[..graph.vertex_count()].iter().map(|x| x.clamp(0.0, 1.0)).collect();
        let exact = solves.then(|| heuristics::set_behind(graph, &x));
        let best = match self.settings.variant {
            Variant::Plain => exact,
            // Algorithm 8's set is maximal, so Algorithm 5 has nothing to add to it.
            Variant::Improved => {
                let grown = exact.map(|set| heuristics::grow(graph, &set));
                grown.into_iter().chain([heuristics::round_lp(graph, &x)]).max_by_key(Vec::len)
            }
        };
        best.into_iter().for_each(|set| _ = self.incumbent.offer(set.len() as f64, set));
    }

    /// The vertex with the greatest score, ties to the least degree and then the lowest number.
    fn greatest(
        &self,
        vertices: impl Iterator<Item = usize>,
        score: impl Fn(usize) -> f64,
    ) -> Option<usize> {
        vertices.min_by_key(|&v| (-((score(v) / INTEGRALITY + 0.5) as i64), self.graph.degree(v)))
    }
}

/// The split on a vertex. With none left free, the node's one point has been offered.
fn split_on(vertex: Option<usize>, point: &[f64]) -> Branching {
    vertex.map_or(Branching::Exhausted, |v| Branching::binary(v, point[v] > 0.5 - INTEGRALITY))
}
