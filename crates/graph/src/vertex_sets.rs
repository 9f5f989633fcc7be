//! The thesis's vertex sets, and the lower bounds on the number of optima that they give.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use num_bigint::BigUint;

use crate::Graph;

/// Numbers of optima of the two formulations.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Of the integer program (2.1): maximum independent sets.
    pub sets: BigUint,
    /// Of the fractional program (2.9), among 0-1 points.
    pub fractional: BigUint,
}

/// Algorithm 4: for each vertex `k` of an independent set, what is left of the graph without the
/// set's other vertices and their neighbours. For a maximum set these are disjoint cliques.
pub fn vertex_sets(graph: &Graph, set: &[usize]) -> Vec<Vec<usize>> {
    let mut covers = vec![0_u32; graph.vertex_count()];
    let closed = |k: usize| graph.neighbors(k).chain([k]);
    set.iter().flat_map(|&k| closed(k)).for_each(|v| covers[v] += 1);
    let common: Vec<usize> = graph.vertices().filter(|&v| covers[v] == 0).collect();
    let of = |&k: &usize| {
        let mut own: Vec<_> = closed(k).filter(|&v| covers[v] == 1).chain(common.clone()).collect();
        own.sort_unstable();
        own
    };
    set.iter().map(of).collect()
}

/// Algorithm 6: deletes vertices until no edge joins two of the disjoint `sets`. The vertex with
/// the most such edges goes first, ties to the lowest number.
pub fn refine(graph: &Graph, sets: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut owner = owners(graph, sets);
    let mut degree = vec![0_usize; graph.vertex_count()];
    edges_between(graph, &owner).flat_map(|(u, v)| [u, v]).for_each(|v| degree[v] += 1);
    let mut heap: BinaryHeap<_> = sets.iter().flatten().map(|&v| (degree[v], Reverse(v))).collect();
    while let Some((recorded @ 1.., Reverse(u))) = heap.pop() {
        if recorded != degree[u] {
            heap.push((degree[u], Reverse(u)));
            continue;
        }
        let own = owner[u].take();
        graph
            .neighbors(u)
            .filter(|&v| owner[v].is_some() && owner[v] != own)
            .for_each(|v| degree[v] -= 1);
    }
    sets.iter().map(|set| set.iter().copied().filter(|&v| owner[v].is_some()).collect()).collect()
}

/// Theorem 5: lower bounds from the refined vertex sets of a **maximum** independent set.
pub fn vertex_deletion_bound(graph: &Graph, maximum_set: &[usize]) -> Counts {
    let refined = refine(graph, &vertex_sets(graph, maximum_set));
    Counts { sets: product(&refined, one_of), fractional: product(&refined, some_of) }
}

/// (2.12): lower bounds from the vertex sets of a **maximum** independent set, less the choices
/// that hold an edge between two sets.
///
/// Every such edge is subtracted. The thesis subtracts one edge for each pair of sets, which is no
/// lower bound.
pub fn edge_deletion_bound(graph: &Graph, maximum_set: &[usize]) -> Counts {
    let sets = vertex_sets(graph, maximum_set);
    let owner = owners(graph, &sets);
    let size = |v: usize| owner[v].map_or(0, |set| sets[set].len());
    // Edges between sets of the same sizes spoil equally many choices.
    let mut edges = BTreeMap::<_, usize>::new();
    edges_between(graph, &owner)
        .for_each(|(u, v)| *edges.entry((size(u), size(v))).or_default() += 1);
    let bound = |choices: fn(usize) -> BigUint, holding_one: fn(usize) -> BigUint| {
        let all = product(&sets, choices);
        let spoilt = |(&(s, t), &count): (_, &usize)| {
            &all / (choices(s) * choices(t)) * holding_one(s) * holding_one(t) * count
        };
        let spoilt: BigUint = edges.iter().map(spoilt).sum();
        if spoilt < all { all - spoilt } else { BigUint::ZERO }
    };
    Counts {
        sets: bound(one_of, |_| BigUint::from(1_u8)),
        fractional: bound(some_of, |size| BigUint::from(1_u8) << (size - 1)),
    }
}

/// The ways to choose one vertex of a clique.
fn one_of(size: usize) -> BigUint {
    size.into()
}

/// The ways to choose one vertex of a clique or more.
fn some_of(size: usize) -> BigUint {
    (BigUint::from(1_u8) << size) - 1_u8
}

fn product(sets: &[Vec<usize>], choices: fn(usize) -> BigUint) -> BigUint {
    let mut sizes = BTreeMap::<_, u32>::new();
    sets.iter().for_each(|set| *sizes.entry(set.len()).or_default() += 1);
    sizes.into_iter().map(|(size, times)| choices(size).pow(times)).product()
}

fn owners(graph: &Graph, sets: &[Vec<usize>]) -> Vec<Option<usize>> {
    let mut owner = vec![None; graph.vertex_count()];
    for (index, set) in sets.iter().enumerate() {
        set.iter().for_each(|&v| owner[v] = Some(index));
    }
    owner
}

fn edges_between<'a>(
    graph: &'a Graph,
    owner: &'a [Option<usize>],
) -> impl Iterator<Item = (usize, usize)> + 'a {
    graph.edges().filter(|&(u, v)| owner[u].zip(owner[v]).is_some_and(|(s, t)| s != t))
}
