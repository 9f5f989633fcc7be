//! The local rules, after Akiba and Iwata (2016) and Xiao and Nagamochi (2013). Each looks at one vertex,
//! and tells whether it changed the graph.

use fracopt_core::Limits;

use super::EditableGraph;
use super::remainder::Remainder;
use crate::graph::sorted_distinct;

type Rule = fn(&mut Remainder, u32, &mut Marks) -> bool;

pub const ALL: &[Rule] = &[low_degree, unconfined, twin, funnel, desk];

/// Rules that copy or scan lists pass over longer ones. Doing that again and again at a hub would be
/// quadratic.
const HUB: usize = 2000;

/// Applies rules until none applies or the time is up.
pub fn apply(left: &mut Remainder, rules: &[Rule], limits: &Limits) {
    let (mut marks, mut steps) = (Marks::default(), 0_usize);
    loop {
        let (mut visits, mut changes) = (0, 0);
        while let Some(v) = left.graph.next() {
            (steps, visits) = (steps + 1, visits + 1);
            if steps.is_multiple_of(64) && limits.expired() {
                return;
            }
            changes += usize::from(rules.iter().any(|rule| rule(left, v, &mut marks)));
        }
        // A change can also enable a rule two steps away. Another sweep is worth it while changes are common.
        if changes <= visits / 1000 {
            return;
        }
        left.graph.touch_all();
    }
}

/// A vertex whose neighbours, at most two, are all adjacent is in some maximum set. If the two are not
/// adjacent, some maximum set holds either it or both of them.
fn low_degree(left: &mut Remainder, v: u32, _: &mut Marks) -> bool {
    let graph = &left.graph;
    match *graph.around(v) {
        [] | [_] => left.take(v),
        [a, b] if graph.adjacent(a, b) => left.take(v),
        [a, b] if graph.degree(a) + graph.degree(b) <= HUB => left.fold(&[v], &[a, b]),
        _ => return false,
    }
    true
}

/// Two vertices with the same three neighbours are in some maximum set, unless all three are.
fn twin(left: &mut Remainder, v: u32, _: &mut Marks) -> bool {
    let graph = &left.graph;
    let &[a, b, c] = graph.around(v) else { return false };
    let is_twin =
        |&u: &u32| u != v && graph.degree(u) == 3 && graph.adjacent(u, b) && graph.adjacent(u, c);
    let is_small = graph.degree(a) + graph.degree(b) + graph.degree(c) <= HUB;
    let Some(u) = is_small.then(|| graph.neighbors(a).find(is_twin)).flatten() else {
        return false;
    };
    if graph.adjacent(a, b) || graph.adjacent(a, c) || graph.adjacent(b, c) {
        left.take(v);
        left.take(u);
    } else {
        left.fold(&[u, v], &[a, b, c]);
    }
    true
}

/// If the neighbours of `v` but `u` are a clique, some maximum set holds `u` or `v`. This is used only
/// where it removes more edges than it adds, since new edges spoil the covers by cliques.
fn funnel(left: &mut Remainder, v: u32, _: &mut Marks) -> bool {
    let (graph, around) = (&left.graph, left.graph.around(v));
    let pairs =
        || (1..around.len()).flat_map(|at| around[..at].iter().map(move |&a| [a, around[at]]));
    let gaps = || pairs().filter(|&[a, b]| !graph.adjacent(a, b));
    let saves_edges = |u: u32| {
        let outside = || graph.neighbors(u).filter(|&w| w != v && !graph.adjacent(v, w));
        let inside = around.iter().filter(|&&w| w != u && !graph.adjacent(u, w));
        let added: usize =
            inside.map(|&w| outside().filter(|&x| !graph.adjacent(w, x)).count()).sum();
        added < graph.degree(u) + around.len()
    };
    let is_outlet = |u: &u32| {
        graph.degree(*u) * around.len() <= HUB
            && gaps().all(|gap| gap.contains(u))
            && saves_edges(*u)
    };
    let Some(gap) = gaps().next() else {
        // All its neighbours are a clique.
        left.take(v);
        return true;
    };
    let Some(u) = gap.into_iter().find(is_outlet) else { return false };
    left.alternate(&[v], &[u]);
    true
}

/// In a chordless square whose opposite pairs each have at most two other neighbours, and none in common,
/// some maximum set holds one of the pairs.
fn desk(left: &mut Remainder, v: u32, _: &mut Marks) -> bool {
    find_desk(&left.graph, v).inspect(|[first, second]| left.alternate(first, second)).is_some()
}

fn find_desk(graph: &EditableGraph, v: u32) -> Option<[[u32; 2]; 2]> {
    let is_corner = |u: &u32| (3..=4).contains(&graph.degree(*u));
    let outside = |pair: [u32; 2], other: [u32; 2]| {
        let around = pair.iter().flat_map(|&u| graph.neighbors(u)).filter(|u| !other.contains(u));
        Some(sorted_distinct(around))
            .filter(|around| around.len() <= 2 && around.iter().all(|&u| graph.degree(u) <= HUB))
    };
    let corners = |of: u32| graph.neighbors(of).filter(is_corner);
    let square = |(b, d): (u32, u32)| {
        let opposite =
            corners(b).filter(|&c| c != v && graph.adjacent(c, d) && !graph.adjacent(c, v));
        opposite.map(|c| [[v, c], [b, d]]).find(|&[first, second]| {
            outside(first, second)
                .zip(outside(second, first))
                .is_some_and(|(left, right)| left.iter().all(|u| !right.contains(u)))
        })
    };
    let mut sides = corners(v).flat_map(|b| {
        corners(v).filter(move |&d| b < d && !graph.adjacent(b, d)).map(move |d| (b, d))
    });
    is_corner(&v).then(|| sides.find_map(square))?
}

/// For each vertex, in the test in hand: whether it is in the set, or how many neighbours it has there.
#[derive(Default)]
pub struct Marks {
    of: Vec<u8>,
    /// The vertices with a mark.
    marked: Vec<u32>,
}

const IN_SET: u8 = u8::MAX;

/// Suppose that every maximum set holds `v`, and so some set `S`. A vertex with one neighbour in `S` could
/// be swapped for it, unless each of those sets holds a neighbour of it that is not next to `S`. If it has
/// just one such neighbour, that joins `S`. If it has none, the supposition is false, and `v` can go.
fn unconfined(left: &mut Remainder, v: u32, marks: &mut Marks) -> bool {
    const MOST: usize = 24;
    let (graph, Marks { of, marked }) = (&mut left.graph, marks);
    of.resize(left.log.count, 0);
    let (mut joining, mut is_unconfined) = (Some(v), false);
    for _ in 0..MOST {
        let Some(new) = joining.take().filter(|&u| u == v || graph.degree(u) <= HUB) else { break };
        of[new as usize] = IN_SET;
        marked.push(new);
        for u in graph.neighbors(new) {
            marked.extend((of[u as usize] == 0).then_some(u));
            of[u as usize] += 1;
        }
        for &u in marked.iter().filter(|&&u| of[u as usize] == 1 && graph.degree(u) <= marked.len())
        {
            let mut beyond = graph.neighbors(u).filter(|&w| of[w as usize] == 0);
            match beyond.next() {
                None => is_unconfined = true,
                Some(w) if joining.is_none() && beyond.next().is_none() => joining = Some(w),
                _ => {}
            }
            if is_unconfined {
                joining = None;
                break;
            }
        }
    }
    marked.drain(..).for_each(|u| of[u as usize] = 0);
    if is_unconfined {
        graph.remove(v);
    }
    is_unconfined
}

#[cfg(test)]
mod tests {
    use super::super::Kernel;
    use super::*;
    use crate::{check, exhaustive, generate};

    #[test]
    fn each_rule_alone_keeps_the_optimum_and_lifts_it() {
        for (number, rules) in ALL.chunks(1).chain([ALL]).enumerate() {
            let mut shrunk = 0;
            for seed in 0..3000 {
                let vertices = 7 + seed % 6;
                let graph = generate::random(vertices, vertices + seed % 13, seed as u64).unwrap();
                let mut remainder = Remainder::of(&graph);
                apply(&mut remainder, rules, &Limits::default());
                let kernel = Kernel::of(remainder.graph.graph(), remainder, vertices);
                if kernel.graph.vertex_count() < vertices {
                    let set = kernel.lift(&crate::search::trials::maximum_set(&kernel.graph));
                    check::independent_set(&graph, &set).unwrap();
                    assert_eq!(
                        set.len(),
                        exhaustive::optima(&graph).unwrap().alpha,
                        "rule {number}, seed {seed}"
                    );
                    shrunk += 1;
                }
            }
            assert!(shrunk >= 20, "rule {number} applied {shrunk} times");
        }
    }
}
