//! What one thread does, and how it shares its work between the tree and the [`Scout`].

use std::collections::HashMap;
use std::sync::Arc;

use fracopt_tree::Pool;

use super::brancher::Brancher;
use super::incumbent::Incumbent;
use super::instance::Instance;
use super::node::Node;
use super::scout::Scout;
use crate::Settings;
use crate::antenna_sets::AntennaSets;

/// The nodes that a thread visits depth first before it turns to the best bound again.
const DIVE: u64 = 16;
/// The bytes of instances that a thread keeps for the next task on the same antennas.
const CACHE: usize = 8 << 20;
/// The work that the tree does before the scout does any. Small cells are proved by then.
const HEAD_START: f64 = 2e7;
/// With no time limit, sampling ends after this many sets in a row bring no better plan.
const PATIENCE: u32 = 2000;

/// What the threads of one search share.
pub struct Job<'a, F> {
    pub instance: &'a F,
    pub sets: &'a AntennaSets,
    pub best: &'a Incumbent,
    /// A bound for any set of antennas.
    pub ceiling: usize,
    pub settings: &'a Settings,
}

impl<F: Fn(&[usize]) -> Instance> Job<'_, F> {
    /// Takes tasks from the pool until there are none or a limit is reached.
    pub fn prove<S: Iterator<Item = Arc<[usize]>>>(
        &self,
        pool: &Pool<S, Node>,
        thread: usize,
        mut scout: Scout,
    ) {
        let Self { instance, sets, best, settings, .. } = *self;
        let (mut brancher, mut stack, mut known) =
            (Brancher::default(), Vec::new(), HashMap::new());
        let mut allowance = -HEAD_START;
        while let Some((antennas, node)) = pool.take(thread, || best.0.target()) {
            if known.values().next().is_some_and(|one: &Instance| known.len() * one.bytes() > CACHE)
            {
                known.clear();
            }
            let own = known.entry(antennas.clone()).or_insert_with(|| instance(&antennas));
            // Every set's root is bounded before any is searched.
            let mut dive = if node.is_some() { DIVE } else { 1 };
            stack.push(node.unwrap_or_else(|| Node::root(own)));
            while !stack.is_empty() {
                let (before, mut visited, mut work) = (best.0.nodes(), 0, 0);
                while visited < dive
                    && !settings.limits.reached(before + visited)
                    && let Some(node) = stack.pop()
                {
                    work += 8 * (node.ranges.len() + 20) * (own.loads.count + 2).pow(2);
                    brancher.expand(own, node, best, &mut stack);
                    visited += 1;
                }
                best.0.count(visited);
                pool.give(thread, &antennas, &mut stack);
                let bound = pool.bound() as usize;
                allowance += work as f64 * self.scouts_share(bound);
                while (scout.work as f64) < allowance
                    && best.value() < bound
                    && !self.must_stop(bound)
                {
                    scout.step(instance, sets, best, &settings.limits);
                }
                if self.must_stop(bound) {
                    return pool.stop();
                }
                dive = DIVE;
            }
        }
    }

    /// The scout's work for a unit of the tree's. While the bound is near the ceiling, a better plan
    /// is more likely to close the gap than a better bound.
    fn scouts_share(&self, bound: usize) -> f64 {
        if bound as f64 >= 0.97 * self.ceiling as f64 { 1.5 } else { 0.1 }
    }

    /// Tries sets until a plan meets the ceiling or a limit is reached. A set counts as a node.
    pub fn sample(&self, mut scout: Scout) {
        let (mut idle, mut value) = (0, 0);
        let has_deadline = self.settings.limits.remaining().is_some();
        while value < self.ceiling
            && (has_deadline || idle < PATIENCE)
            && !self.must_stop(self.ceiling)
        {
            scout.step(self.instance, self.sets, self.best, &self.settings.limits);
            self.best.0.count(1);
            idle = if self.best.value() > value { 0 } else { idle + 1 };
            value = self.best.value();
        }
    }

    /// Reports progress, and says whether a limit is reached.
    fn must_stop(&self, bound: usize) -> bool {
        let (value, nodes) = (self.best.value(), self.best.0.nodes());
        self.settings.progress.report(Some(value as f64), Some(bound.max(value) as f64), nodes);
        self.settings.limits.reached(nodes)
    }
}
