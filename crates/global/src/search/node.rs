//! The nodes of the tree, and what becomes of one that its bound does not close.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use fracopt_expr::Id;
use fracopt_milp::Error;
use fracopt_numerics::Interval;
use fracopt_tree::{Brancher, Open};

use super::bounding::{Closed, Visit, Worker};
use crate::relaxation::Warm;

/// After an impasse, the search looks for better solutions for this many nodes, and as many as it had visited.
const GRACE: u64 = 1000;
/// This many nodes with no finite bound are an impasse.
const MAX_UNBOUNDED_NODES: u64 = 10_000;
/// So are this many in a row whose LPs fail, unless only bounded integers are left to split.
const MAX_FAILURES: u32 = 24;

/// What two children share.
struct Parent {
    /// The ranges that differ from the search's first ones.
    ranges: Vec<(Id, Interval)>,
    warm: Option<Warm>,
    /// How many LPs have failed in a row, up to this one's.
    failures: u32,
}

/// An open node.
pub struct Node {
    bound: f64,
    parent: Option<Arc<Parent>>,
    /// The range that it has and its parent had not.
    branch: Option<(Id, Interval)>,
    /// How far that moves the parent's LP point, if it is a branch on a fractional integer.
    step: Option<f64>,
}

impl Node {
    pub fn root(bound: f64) -> Self {
        Self { bound, parent: None, branch: None, step: None }
    }
}

impl Open for Node {
    fn bound(&self) -> f64 {
        self.bound
    }

    fn bytes(&self) -> usize {
        let shared = |it: &Arc<Parent>| {
            size_of_val(&it.ranges[..]) + it.warm.as_ref().map_or(0, Warm::bytes)
        };
        size_of::<Self>() + self.parent.as_ref().map_or(0, shared)
    }
}

impl Worker<'_> {
    /// Whether the search is over but for emptying the pool.
    fn has_given_up(&self) -> bool {
        let (notes, incumbent) = (self.search.notes(), &self.search.incumbent);
        notes.unbounded.is_some()
            || notes.impasse.as_ref().is_some_and(|it| {
                it.bound >= incumbent.target() && incumbent.nodes() > 2 * it.nodes + GRACE
            })
    }

    fn split(&mut self, node: &Node, mut visit: Visit, children: &mut Vec<Node>) -> f64 {
        let search = self.search;
        let integers =
            if search.prefers_integers(&visit) { self.score_integers(&visit) } else { Vec::new() };
        let branches = search.branches(&visit, integers);
        if branches.is_none() && self.relax_equilibrated(&mut visit).is_err() {
            return visit.bound.max(visit.discarded);
        }
        let Visit { ranges, bound, discarded, relaxed, warm, .. } = visit;
        let failures = if relaxed.is_some() || !search.has_lps() {
            0
        } else {
            node.parent.as_ref().map_or(0, |it| it.failures) + 1
        };
        if bound == f64::INFINITY
            && search.unbounded_nodes.fetch_add(1, Ordering::Relaxed) >= MAX_UNBOUNDED_NODES
        {
            search.note_impasse(bound, || search.obstacle(&ranges, bound));
        }
        let is_finite = |&[(node, _), _]: &[(Id, Interval); 2]| {
            search.propagator.is_whole(node) && ranges[node].is_bounded()
        };
        let Some(branches) = branches.filter(|it| failures <= MAX_FAILURES || is_finite(it)) else {
            tracing::debug!(
                "a node with the bound {bound} cannot be split: {:?}",
                &ranges[..search.stated.variables.len()]
            );
            search.note_impasse(bound, || search.obstacle(&ranges, bound));
            return bound;
        };
        let changed = ranges
            .iter()
            .copied()
            .enumerate()
            .filter(|&(node, range)| range != search.ranges[node]);
        let parent = Arc::new(Parent { ranges: changed.collect(), warm, failures });
        children.extend(branches.into_iter().rev().map(|(node, range)| {
            let is_integer = search.layout.program.variables.get(node).is_some_and(|it| it.integer);
            let value = relaxed.as_ref().filter(|_| is_integer).map(|it| it.values[node]);
            let step = value.map(|value| range.nearest(value) - value);
            Node { bound, parent: Some(Arc::clone(&parent)), branch: Some((node, range)), step }
        }));
        discarded
    }
}

impl Brancher for Worker<'_> {
    type Node = Node;
    type Error = Error;

    fn expand(&mut self, node: Node, children: &mut Vec<Node>) -> Result<f64, Error> {
        if self.has_given_up() {
            return Ok(node.bound);
        }
        let mut ranges = self.search.ranges.to_vec();
        node.parent
            .iter()
            .flat_map(|it| &it.ranges)
            .for_each(|&(node, range)| ranges[node] = range);
        let mut visit =
            Visit { ranges, bound: node.bound, discarded: f64::NEG_INFINITY, ..Visit::default() };
        let warm = node.parent.as_ref().and_then(|it| it.warm.as_ref());
        let outcome = self.bound_node(&mut visit, node.branch, warm);
        if let Some(((variable, _), step)) = node.branch.zip(node.step) {
            self.pseudocosts.record(variable, step, node.bound - visit.bound.max(visit.discarded));
        }
        Ok(match outcome {
            Err(Closed) => visit.bound.max(visit.discarded),
            Ok(()) if self.search.settings.limits.expired() => {
                children.push(Node { bound: visit.bound, ..node });
                visit.discarded
            }
            Ok(()) => self.split(&node, visit, children),
        })
    }
}
