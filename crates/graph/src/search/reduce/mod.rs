//! Reductions that shrink a graph and preserve some maximum independent set.

mod editable;
mod remainder;
mod rules;

use fracopt_core::Limits;

pub use self::editable::EditableGraph;
use self::remainder::Remainder;
use crate::{Graph, bounds};

/// The reduced graph, and what is needed to lift its sets to the original graph.
pub struct Kernel {
    pub graph: Graph,
    /// Whether the point with every value at 1/2 is proved to be the unique optimum of its edge LP.
    halves_are_optimal: bool,
    /// For each vertex of `graph`, its number among the original and the merged vertices.
    ids: Vec<usize>,
    log: Log,
    original_count: usize,
}

/// The choices that were put off. Each is three lists of vertices: if a set has any of the first, it
/// gains the second, and otherwise the third.
#[derive(Default)]
struct Log {
    vertices: Vec<u32>,
    lengths: Vec<[u32; 3]>,
    /// How many vertices the choices add to any set.
    gain: usize,
    /// The original and the merged vertices.
    count: usize,
}

impl Log {
    fn push(&mut self, lists: [&[u32]; 3]) {
        lists.iter().for_each(|list| self.vertices.extend(*list));
        self.lengths.push(lists.map(|list| list.len() as u32));
        self.gain += lists[2].len();
    }
}

/// A connected part of a kernel.
pub struct Component {
    pub graph: Graph,
    /// The kernel's number of each of its vertices.
    pub vertices: Vec<usize>,
    /// A size that none of its independent sets exceeds.
    pub bound: usize,
}

impl Kernel {
    fn of((graph, ids): (Graph, Vec<usize>), remainder: Remainder, original_count: usize) -> Self {
        Self { graph, halves_are_optimal: false, ids, log: remainder.log, original_count }
    }

    /// The components, the smallest first.
    pub fn components(&self) -> Vec<Component> {
        let component = |vertices: Vec<usize>| {
            // The LP's unique optimum is then fractional, so no set reaches its value.
            let bound =
                if self.halves_are_optimal { (vertices.len() - 1) / 2 } else { vertices.len() };
            Component { graph: self.graph.induced(&vertices), vertices, bound }
        };
        let mut parts: Vec<_> = self.graph.components().map(component).collect();
        parts.sort_by_key(|part| part.vertices.len());
        parts
    }

    /// How many vertices lifting adds to a set.
    pub fn gain(&self) -> usize {
        self.log.gain
    }

    /// Lifts an independent set of the kernel to the original graph.
    pub fn lift(&self, set: &[usize]) -> Vec<usize> {
        let (mut chosen, mut rest) = (vec![false; self.log.count], &self.log.vertices[..]);
        set.iter().for_each(|&v| chosen[self.ids[v]] = true);
        for &[test, then, otherwise] in self.log.lengths.iter().rev() {
            let [otherwise, then, test] = [otherwise, then, test]
                .map(|length| rest.split_off(rest.len() - length as usize..).unwrap_or_default());
            let gained = if test.iter().any(|&v| chosen[v as usize]) { then } else { otherwise };
            gained.iter().for_each(|&v| chosen[v as usize] = true);
        }
        (0..self.original_count).filter(|&v| chosen[v]).collect()
    }
}

/// Applies the rules until none applies or the time is up.
pub fn reduce(graph: &Graph, limits: &Limits) -> Kernel {
    let mut remainder = Remainder::of(graph);
    loop {
        rules::apply(&mut remainder, rules::ALL, limits);
        let (left, ids) = remainder.graph.graph();
        // Some maximum set holds the ones of the edge LP (Nemhauser and Trotter, 1975).
        let ones = bounds::critical_set(&left, limits);
        if ones.as_ref().is_none_or(Vec::is_empty) {
            let kernel = Kernel::of((left, ids), remainder, graph.vertex_count());
            return Kernel { halves_are_optimal: ones.is_some(), ..kernel };
        }
        ones.into_iter().flatten().for_each(|v| remainder.take(ids[v] as u32));
    }
}
