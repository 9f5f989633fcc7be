//! Bounds on the heaviest independent set, without a search.

use fracopt_core::Limits;

use super::Instance;
use super::incumbent::Incumbent;
use super::local::LocalSearch;
use super::lp::{LpSolver, Tree};
use super::reduce::EdgeLp;
use crate::Graph;
use crate::search::{Run, Settings};

/// The local search makes this many sweeps over the graph.
const SWEEPS: usize = 200;

/// Two sets and some bounds. Each upper bound comes with whether it was finished, and holds either way.
pub struct Bounds {
    /// The sum of `weight / (1 + degree)`, which some set reaches.
    pub caro_wei: f64,
    /// The set that takes the vertices by their share of their neighbourhoods' weights.
    pub greedy: Vec<usize>,
    /// The best set of a short local search from there, and of rounding the LPs' points.
    pub local_search: Vec<usize>,
    /// The LP with a row for each edge, rounded down.
    pub edge_lp: (i128, bool),
    /// A greedy cover by cliques that split the weights.
    pub clique_cover: i128,
    /// The LP with the rows for cliques and odd cycles that a heuristic finds, rounded down.
    pub clique_lp: (i128, bool),
}

/// Bounds the heaviest independent set of a graph with positive weights.
pub fn bounds(
    graph: &Graph,
    weights: &[i128],
    lps: &dyn LpSolver,
    limits: &Limits,
    seed: u64,
) -> Bounds {
    let instance = &Instance { graph: graph.clone(), weights: weights.to_vec() };
    let (greedy, clique_cover) = (instance.greedy(instance.by_share()), instance.cover_bound());
    let (best, share) = (Incumbent::above(weights, -1), limits.share(3));
    best.offer(greedy.clone());
    let mut local = LocalSearch::new(graph, &best, seed);
    (0..SWEEPS)
        .take_while(|_| !share.expired())
        .for_each(|_| local.advance(instance.sweep(), &best));
    let edge_lp = EdgeLp::solve(instance, &limits.share(2));

    let settings = Settings { limits: limits.clone(), ..Settings::default() };
    let clique_lp = Tree::root_bound(instance, lps, &best, &Run::new(&settings, 0, 0));
    Bounds {
        caro_wei: graph.vertices().map(|v| weights[v] as f64 / (1 + graph.degree(v)) as f64).sum(),
        greedy,
        local_search: best.set().unwrap_or_default(),
        edge_lp: (edge_lp.bound, edge_lp.is_finished),
        clique_cover,
        clique_lp,
    }
}
