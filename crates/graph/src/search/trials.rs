//! What the tests of the search's parts share.

use super::portfolio::Portfolio;
use super::{Run, Settings};
use crate::{Graph, generate};

/// Seeded graphs of up to 44 vertices, from very sparse to dense.
pub fn samples() -> impl Iterator<Item = Graph> {
    (0..600).map(|seed: usize| {
        let vertices = 5 + seed % 40;
        let edges = vertices * (2 + seed % 7 * (1 + seed % 3)) / 2;
        generate::random(vertices, edges.min(vertices * (vertices - 1) / 2), seed as u64).unwrap()
    })
}

/// A maximum set by the plain recursion (2.3), which has no bound to get wrong.
pub fn maximum_set(graph: &Graph) -> Vec<usize> {
    crate::exhaustive::heaviest_set(graph, &vec![1; graph.vertex_count()])
        .expect("the graph is small")
}

pub fn alpha(graph: &Graph) -> usize {
    maximum_set(graph).len()
}

/// The result of some work in a portfolio with no limits and no local searches, and the nodes that it reported.
pub fn with_portfolio<T>(work: impl FnOnce(&Portfolio) -> T) -> (T, u64) {
    let settings = Settings::default();
    let run = Run::new(&settings, 0, 0);
    let result = work(&Portfolio::without_helpers(&run));
    (result, run.nodes.into_inner())
}
