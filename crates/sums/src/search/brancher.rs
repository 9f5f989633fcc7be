//! What is done with one node: bound it, look for a point in it, and split it.

use std::convert::Infallible;

use fracopt_core::Limits;
use itertools::Itertools;

use super::bundle::Bundle;
use super::incumbent::Incumbent;
use super::instance::Instance;
use super::node::Node;
use super::spans::Budget;

// These steer the search and cannot change its result. They were chosen on seeded models.

/// The rounds of cuts at the root and elsewhere.
const ROOT_ROUNDS: usize = 200;
const ROUNDS: usize = 15;
/// A node that is left with this share of its variables is bounded again, on narrower spans.
const SHRUNK: f64 = 0.7;

/// One thread's workspace.
pub struct Brancher<'a> {
    instance: &'a Instance,
    best: &'a Incumbent<'a>,
    limits: &'a Limits,
    bundle: Bundle<'a>,
    /// How much each variable alone changed the ratios when it was last free.
    weights: Vec<f64>,
    rounded: u64,
}

impl fracopt_tree::Brancher for Brancher<'_> {
    type Node = Node;
    type Error = Infallible;

    /// Pushes the node's children, the more promising last, unless it holds no point that reaches the target.
    fn expand(&mut self, mut node: Node, stack: &mut Vec<Node>) -> Result<f64, Infallible> {
        let is_root = node.values.iter().all(Option::is_none);
        if !node.propagate(self.instance) || !self.narrow(&mut node, is_root) {
            return Ok(f64::NEG_INFINITY);
        }
        if is_root {
            tracing::info!(
                "the root's bound is {}, with {} variables free",
                node.bound,
                node.free.len()
            );
        }
        // The cuts are loosest on the variables that move the ratios most, fractional or not.
        let score = |(&at, x): (&usize, &f64)| (x * (1.0 - x) + 0.1) * self.weights[at].powi(3);
        let Some(place) =
            node.free.iter().zip(&node.centre).map(score).position_max_by(f64::total_cmp)
        else {
            self.best.offer(node.chosen(), false);
            return Ok(f64::NEG_INFINITY);
        };
        let (variable, likely) = (node.free[place], node.centre[place] > 0.5);
        for (mut child, value) in [(node.clone(), !likely), (node, likely)] {
            stack.extend(child.fix(self.instance, variable, value).then_some(child));
        }
        Ok(f64::NEG_INFINITY)
    }
}

impl<'a> Brancher<'a> {
    pub fn new(instance: &'a Instance, best: &'a Incumbent<'a>, limits: &'a Limits) -> Self {
        let (bundle, weights) = (Bundle::new(instance), vec![0.0; instance.size]);
        Self { instance, best, limits, bundle, weights, rounded: 0 }
    }

    /// Bounds the node and fixes variables, for as long as that pays. Tells whether any point is left.
    fn narrow(&mut self, node: &mut Node, is_root: bool) -> bool {
        let mut budget = Budget::new(self.instance, node, self.best.target());
        while !node.free.is_empty() {
            let (before, effort) =
                (node.free.len(), (if is_root { ROOT_ROUNDS } else { ROUNDS }, is_root));
            self.bundle.tighten(node, &budget, self.best.target(), effort, self.limits);
            if node.bound < self.best.target() {
                return false;
            }
            self.round(node);
            let weights = node.free.iter().zip(self.bundle.relaxation.weigh(node));
            weights.for_each(|(&at, weight)| self.weights[at] = weight);
            if !self.bundle.fix(node, self.best.target()) || !node.propagate(self.instance) {
                return false;
            }
            let earlier = std::mem::replace(
                &mut budget,
                Budget::new(self.instance, node, self.best.target()),
            );
            let has_changed = budget.fewest > earlier.fewest || node.free.len() < before;
            let has_shrunk = (node.free.len() as f64) < SHRUNK * before as f64;
            if !(has_shrunk || is_root && has_changed) || self.limits.expired() {
                break;
            }
        }
        true
    }

    /// Tries the variables with the greatest values at the centre, and ever more rarely local search too.
    fn round(&mut self, node: &Node) {
        let (mut chosen, capacity) = (node.chosen(), &self.instance.capacity);
        let mut rooms = capacity.left(node);
        let count = node.centre.iter().sum::<f64>().round() as usize;
        let likely = node.free.iter().zip(&node.centre).filter(|(_, x)| **x > 0.01);
        for (&at, _) in likely.sorted_by(|a, b| b.1.total_cmp(a.1)).take(count) {
            let (room, weight) = (&mut rooms[capacity.rows[at]], capacity.weights[at]);
            if weight <= *room {
                (chosen[at], *room) = (true, *room - weight);
            }
        }
        self.rounded += 1;
        self.best.offer(chosen, self.rounded.is_power_of_two());
    }
}
