//! The edits that the rules make, each with its entry in the log.

use super::{EditableGraph, Log};
use crate::graph::{Graph, sorted_distinct};

/// What is left of a graph, and the choices that were put off.
pub struct Remainder {
    pub graph: EditableGraph,
    pub(super) log: Log,
}

impl Remainder {
    pub fn of(graph: &Graph) -> Self {
        Self {
            graph: EditableGraph::of(graph),
            log: Log { count: graph.vertex_count(), ..Log::default() },
        }
    }

    /// Puts a vertex in the set.
    pub fn take(&mut self, v: u32) {
        self.log.push([&[], &[], &[v]]);
        self.graph.remove_with_neighbors(v);
    }

    /// Replaces the independent set `inner`, and its neighbours `outer`, which are independent and one more,
    /// by a vertex that stands for `outer`.
    pub fn fold(&mut self, inner: &[u32], outer: &[u32]) {
        inner.iter().for_each(|&v| _ = self.graph.remove(v));
        let mut union: Vec<u32> = outer.iter().flat_map(|&v| self.graph.remove(v)).collect();
        union.sort();
        union.dedup();
        let merged = self.graph.add(union);
        self.log.count += 1;
        self.log.push([&[merged], outer, inner]);
    }

    /// Removes two sets of one size, of which some maximum set holds one and avoids the other. Their
    /// common neighbours go too, and the other neighbours of one are joined to those of the other.
    pub fn alternate(&mut self, a: &[u32], b: &[u32]) {
        let graph = &mut self.graph;
        let [mut left, mut right] =
            [a, b].map(|side| sorted_distinct(side.iter().flat_map(|&v| graph.remove(v))));
        left.iter().filter(|v| right.binary_search(v).is_ok()).for_each(|&v| _ = graph.remove(v));
        for side in [&mut left, &mut right] {
            side.retain(|&v| graph.is_alive(v));
        }
        graph.join(&left, &right);
        self.log.push([&left, b, a]);
    }
}
