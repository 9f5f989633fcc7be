//! Seeded nodes for the tests of the search's parts.

use fracopt_core::{Limits, Progress};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Settings;
use super::instance::Instance;
use super::node::Node;
use crate::trials;

pub struct Trial<'a> {
    pub seed: u64,
    pub instance: &'a Instance,
    pub node: Node,
    /// The free variables of each feasible point of the node, and its value.
    pub points: Vec<(Vec<f64>, f64)>,
    pub random: &'a mut ChaCha8Rng,
}

pub fn settings(threads: usize, dominance: bool) -> Settings {
    Settings {
        limits: Limits::default(),
        gap: 1e-10,
        threads,
        dominance,
        start: None,
        progress: Progress::default(),
    }
}

/// Tests a node with a few variables fixed in each of `count` sums, once the rows are seen to have cut
/// off none of its points.
pub fn nodes(count: u64, mut test: impl FnMut(Trial)) {
    for (seed, sum) in trials::sums(count) {
        let (instance, random) =
            (&Instance::new(&sum, &settings(1, false)), &mut ChaCha8Rng::seed_from_u64(!seed));
        let (mut node, mut points) = (Node::root(instance), trials::points(&sum));
        for at in 0..instance.size {
            let value = random.random_bool(0.4);
            assert!(random.random_bool(0.8) || node.fix(instance, at, value));
        }
        let lies_in = |node: &Node, point: &[bool]| {
            node.values.iter().zip(point).all(|(value, on)| value.is_none_or(|value| value == *on))
        };
        points.retain(|point| lies_in(&node, &point.0));
        if !node.propagate(instance) {
            assert!(points.is_empty(), "{seed}");
            continue;
        }
        assert!(points.iter().all(|point| lies_in(&node, &point.0)), "{seed}");
        let free = |(point, value): (Vec<bool>, f64)| {
            (node.free.iter().map(|&at| point[at].into()).collect(), value)
        };
        let points = points.into_iter().map(free).collect();
        test(Trial { seed, instance, node, points, random });
    }
}
