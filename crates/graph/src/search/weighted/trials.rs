//! What the tests of the weighted searches share.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Instance;
use crate::Graph;

/// A graph with weights of one of several kinds: few values, many, nearly equal ones past a machine word, and far apart ones.
pub fn weighted(graph: Graph, seed: usize) -> Instance {
    let mut random = ChaCha8Rng::seed_from_u64(seed as u64);
    let weight = |_| match seed % 5 {
        0 => random.random_range(1..4),
        1 => random.random_range(1..200),
        2 => random.random_range(50..60),
        3 => (random.random_range(1..4) << 70) + random.random_range(0..9),
        _ => random.random_range(1..9) << (9 * random.random_range(0..4)),
    };
    Instance { weights: graph.vertices().map(weight).collect(), graph }
}

/// Seeded graphs of up to 34 vertices, from very sparse to dense.
pub fn samples() -> impl Iterator<Item = Instance> {
    let graphs = crate::search::trials::samples().filter(|graph| graph.vertex_count() <= 34);
    graphs.enumerate().map(|(at, graph)| weighted(graph, at + at / 30))
}

/// A heaviest set, by a recursion that has no bound to get wrong.
pub fn heaviest_set(instance: &Instance) -> Vec<usize> {
    let set = crate::exhaustive::heaviest_set(&instance.graph, &instance.weights);
    set.expect("the graph is small")
}

pub fn optimum(instance: &Instance) -> i128 {
    instance.weight_of(&heaviest_set(instance))
}

/// Checks that a set is independent and as heavy as any.
#[track_caller]
pub fn assert_optimal(instance: &Instance, set: &[usize], at: usize) {
    crate::check::independent_set(&instance.graph, set).unwrap();
    assert_eq!(instance.weight_of(set), optimum(instance), "graph {at}");
}
