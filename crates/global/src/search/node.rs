//! The nodes of the tree, and what becomes of one that its bound does not close.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use fracopt_expr::Id;
use fracopt_milp::Error;
use fracopt_numerics::Interval;
use fracopt_tree::{Brancher, Open};

use super::bounding::{FocusNode, Pruned, Worker};
use crate::relaxation::WarmStart;

/// After an impasse, the search looks for better solutions for this many nodes, and as many as it had visited.
const GRACE_NODES: u64 = 1000;
/// This many nodes with no finite bound are an impasse.
const MAX_UNBOUNDED_NODES: u64 = 10_000;
/// This many nodes in a row whose LPs fail are an impasse too, unless only bounded integers are left to split.
const MAX_FAILURES: u32 = 24;

/// What two children share.
struct Parent {
    /// The ranges that differ from the search's first ones.
    ranges: Vec<(Id, Interval)>,
    warm: Option<WarmStart>,
    /// How many LPs have failed in a row, up to this one's.
    failures: u32,
}

/// An open node.
pub struct Node {
    bound: f64,
    parent: Option<Arc<Parent>>,
    /// The branching decision that made this node.
    branch: Option<(Id, Interval)>,
    /// How far the decision moves the parent's LP point, if it branches on a fractional integer.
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
            size_of_val(&it.ranges[..]) + it.warm.as_ref().map_or(0, WarmStart::bytes)
        };
        size_of::<Self>() + self.parent.as_ref().map_or(0, shared)
    }
}

impl Worker<'_> {
    /// Whether the search is over but for emptying the pool.
    fn has_given_up(&self) -> bool {
        let (shared, incumbent) = (self.search.shared(), &self.search.incumbent);
        shared.unbounded.is_some()
            || shared.impasse.as_ref().is_some_and(|it| {
                it.bound >= incumbent.target() && incumbent.nodes() > 2 * it.nodes + GRACE_NODES
            })
    }

    fn split(&mut self, node: &Node, mut focus: FocusNode, children: &mut Vec<Node>) -> f64 {
        let search = self.search;
        let integers =
            if search.prefers_integers(&focus) { self.score_integers(&focus) } else { Vec::new() };
        let branches = search.branches(&focus, integers);
        if branches.is_none() && self.relax_equilibrated(&mut focus).is_err() {
            return focus.bound.max(focus.discarded);
        }
        let FocusNode { ranges, bound, discarded, relaxed, warm, .. } = focus;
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
                &ranges[..search.original.variables.len()]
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
        let mut focus = FocusNode::new(ranges, node.bound);
        let warm = node.parent.as_ref().and_then(|it| it.warm.as_ref());
        let outcome = self.bound_node(&mut focus, node.branch, warm);
        if let Some(((variable, _), step)) = node.branch.zip(node.step) {
            self.pseudocosts.record(variable, step, node.bound - focus.bound.max(focus.discarded));
        }
        Ok(match outcome {
            Err(Pruned) => focus.bound.max(focus.discarded),
            Ok(()) if self.search.settings.limits.expired() => {
                children.push(Node { bound: focus.bound, ..node });
                focus.discarded
            }
            Ok(()) => self.split(&node, focus, children),
        })
    }
}
