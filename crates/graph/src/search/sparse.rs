//! Branch and reduce, for graphs that fall apart as vertices are decided (Akiba and Iwata, 2016).
//!
//! Every node reduces its graph and splits it into components. A small or dense one goes to the search
//! on bitsets, and any other is branched on.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::incumbent::Incumbent;
use super::portfolio::Portfolio;
use super::reduce::reduce;
use super::{dense, packing};
use crate::graph::{Graph, sorted_distinct};

/// The most neighbours in the graphs along one branch. A node past it is left unsearched.
const MAX_HELD: usize = 24 << 20;
/// Up to this many vertices, the search on bitsets is always the quicker.
const SMALL: usize = 100;
/// The work of a node, for each neighbour in its graph.
const WORK: usize = 12;

/// Whether this search suits a connected graph better than the one on bitsets.
pub fn suits(graph: &Graph) -> bool {
    let vertices = graph.vertex_count();
    // The line between the two was fitted on random graphs.
    let is_sparse = || {
        (2 * graph.edge_count()) as f64 / (vertices as f64)
            < (vertices as f64 / 36.0).min(6.0 + vertices as f64 / 200.0)
    };
    vertices > crate::bits::MAX_VERTICES || vertices > SMALL && is_sparse()
}

/// Whether a graph is small enough for a tree of useful depth.
pub fn fits(graph: &Graph) -> bool {
    64 * size(graph) <= MAX_HELD
}

fn size(graph: &Graph) -> usize {
    8 * graph.vertex_count() + 2 * graph.edge_count()
}

/// Searches the portfolio's own graph, and returns a bound on what was left unsearched.
pub fn search(graph: &Graph, portfolio: &Portfolio) -> usize {
    portfolio.allow(1 << 27);
    let found = branch(
        graph,
        portfolio.bound(),
        Cutoff { need: 0, outside: 0, room: MAX_HELD, suits },
        portfolio,
    );
    found.set.into_iter().for_each(|set| portfolio.best.offer(set));
    found.unsearched
}

/// Which sets of a node's graph matter.
#[derive(Clone, Copy)]
struct Cutoff {
    /// A set matters only if it has this size or more.
    need: usize,
    /// It must also beat the incumbent together with this many vertices from the rest of the graph.
    outside: usize,
    /// The size that the graphs of the node's descendants may have together.
    room: usize,
    /// Whether a graph is branched on here, and not searched on bitsets.
    suits: fn(&Graph) -> bool,
}

impl Cutoff {
    fn least(self, portfolio: &Portfolio) -> usize {
        self.need.max((portfolio.best.size() + 1).saturating_sub(self.outside))
    }

    /// The cutoff in a part of the graph, if the rest gives at most `rest` vertices.
    fn beside(self, rest: usize) -> Self {
        Self { need: self.need.saturating_sub(rest), outside: self.outside + rest, ..self }
    }
}

/// A node's result. The set is maximum if such sets meet the cutoff and none is unsearched.
#[derive(Default)]
struct Found {
    set: Option<Vec<usize>>,
    /// A bound on the part that was left unsearched, or 0.
    unsearched: usize,
}

impl Found {
    fn bound(&self) -> usize {
        self.unsearched.max(self.set.as_ref().map_or(0, Vec::len))
    }

    /// With the set mapped to a larger graph, where it gains `gain` vertices.
    fn lifted(self, gain: usize, lift: impl FnOnce(&[usize]) -> Vec<usize>) -> Self {
        Self {
            set: self.set.map(|set| lift(&set)),
            unsearched: if self.unsearched > 0 { self.unsearched + gain } else { 0 },
        }
    }
}

fn solve(graph: &Graph, cutoff: Cutoff, portfolio: &Portfolio) -> Found {
    portfolio.count(WORK * size(graph));
    let kernel = reduce(graph, portfolio.limits());
    let cutoff =
        Cutoff { room: cutoff.room.saturating_sub(size(graph)), ..cutoff.beside(kernel.gain()) };
    let mut parts = kernel.components();
    parts.iter_mut().for_each(|part| part.bound = part.bound.min(packing::cover(&part.graph, 0).1));
    let (mut total, mut set, mut is_whole) =
        (parts.iter().map(|part| part.bound).sum::<usize>(), Some(Vec::new()), true);
    // Small parts go first: their exact sizes sharpen what the large ones need.
    for part in parts {
        let (rest, own) = (total - part.bound, cutoff.beside(total - part.bound));
        let found = match () {
            _ if part.bound < own.least(portfolio) => Found::default(),
            _ if portfolio.is_over() || cutoff.room == 0 => {
                Found { set: None, unsearched: part.bound }
            }
            _ if (cutoff.suits)(&part.graph) => branch(&part.graph, part.bound, own, portfolio),
            _ => on_bitsets(&part.graph, part.bound, own, portfolio),
        };
        if found.bound() == 0 {
            return Found::default();
        }
        (total, is_whole) = (rest + found.bound(), is_whole && found.unsearched == 0);
        set = set.zip(found.set).map(|(all, own)| {
            all.into_iter().chain(own.into_iter().map(|v| part.vertices[v])).collect()
        });
    }
    Found { set, unsearched: if is_whole { 0 } else { total } }
        .lifted(kernel.gain(), |set| kernel.lift(set))
}

fn on_bitsets(graph: &Graph, bound: usize, cutoff: Cutoff, portfolio: &Portfolio) -> Found {
    let best = Incumbent::above(cutoff.least(portfolio).saturating_sub(1));
    let unsearched = dense::search_part(graph, &best, portfolio).min(bound);
    Found { set: best.into_set(), unsearched }
}

/// Some maximum set either holds a vertex, or avoids it and all its mirrors.
fn branch(graph: &Graph, bound: usize, cutoff: Cutoff, portfolio: &Portfolio) -> Found {
    let pivot = pivot(graph);
    let without = |gone: Vec<usize>, taken: Option<usize>, cutoff: Cutoff| {
        let mut is_kept = vec![true; graph.vertex_count()];
        gone.into_iter().chain([pivot]).for_each(|v| is_kept[v] = false);
        let (kept, gain) = (
            Vec::from_iter(graph.vertices().filter(|&v| is_kept[v])),
            usize::from(taken.is_some()),
        );
        solve(&graph.induced(&kept), cutoff.beside(gain), portfolio)
            .lifted(gain, |set| set.iter().map(|&v| kept[v]).chain(taken).collect())
    };
    let avoiding = || without(mirrors(graph, pivot), None, cutoff);
    let holding = |need: usize| match need <= bound {
        true => without(
            graph.neighbors(pivot).collect(),
            Some(pivot),
            Cutoff { need: need.max(cutoff.need), ..cutoff },
        ),
        false => Found::default(),
    };
    // If another thread takes the second branch, it starts before the first has a set.
    let first_size = AtomicUsize::new(0);
    let (first, second) = rayon::join(
        || {
            let found = avoiding();
            first_size.store(found.set.as_ref().map_or(0, |set| set.len() + 1), Relaxed);
            found
        },
        || holding(first_size.load(Relaxed)),
    );
    Found {
        unsearched: first.unsearched.max(second.unsearched).min(bound),
        set: first.set.into_iter().chain(second.set).max_by_key(Vec::len),
    }
}

/// A vertex of greatest degree, with the fewest edges among its neighbours.
fn pivot(graph: &Graph) -> usize {
    let most = graph.vertices().map(|v| graph.degree(v)).max().unwrap_or(0);
    let links = |&v: &usize| {
        graph
            .neighbors(v)
            .flat_map(|u| graph.neighbors(u))
            .filter(|&w| graph.has_edge(v, w))
            .count()
    };
    graph.vertices().filter(|&v| graph.degree(v) == most).take(16).min_by_key(links).unwrap_or(0)
}

/// The vertices two steps from `v` that are adjacent to all its neighbours but a clique. If no maximum set
/// holds `v`, each holds two of its neighbours, and so no mirror (Fomin, Grandoni and Kratsch, 2009).
fn mirrors(graph: &Graph, v: usize) -> Vec<usize> {
    let mut near = sorted_distinct(graph.neighbors(v).flat_map(|u| graph.neighbors(u)));
    near.retain(|&u| {
        let others = || graph.neighbors(v).filter(move |&w| !graph.has_edge(u, w));
        u != v
            && !graph.has_edge(u, v)
            && others().all(|a| others().take_while(|&b| b < a).all(|b| graph.has_edge(a, b)))
    });
    near
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::trials::{alpha, samples, with_portfolio};
    use crate::{check, threads};

    #[test]
    fn it_matches_plain_recursion_with_any_aim_on_any_threads() {
        let pools = [1, 3].map(|count| threads::pool(count, 0).unwrap());
        for (at, graph) in samples().enumerate() {
            let alpha = alpha(&graph);
            for (need, room) in
                [(0, MAX_HELD), (alpha, MAX_HELD), (alpha + 1, MAX_HELD), (0, size(&graph))]
            {
                let cutoff =
                    Cutoff { need, outside: 0, room, suits: |graph| graph.vertex_count() > 8 };
                let found = with_portfolio(|portfolio| {
                    pools[at % 2]
                        .install(|| branch(&graph, graph.vertex_count(), cutoff, portfolio))
                })
                .0;
                found.set.iter().for_each(|set| check::independent_set(&graph, set).unwrap());
                assert!(room < MAX_HELD || found.unsearched == 0, "graph {at}");
                assert!(need > alpha || found.bound() >= alpha, "graph {at}, need {need}");
            }
        }
    }
}
