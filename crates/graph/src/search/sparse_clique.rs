//! Maximum cliques of sparse graphs, without their complements.
//!
//! In a degeneracy order each vertex has few later neighbours, and every clique lies among the
//! later neighbours of its first vertex. That leaves one small dense search for each vertex.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::Run;
use super::dense;
use super::incumbent::Incumbent;
use super::portfolio::Portfolio;
use crate::{Graph, bits};

/// The largest clique found. Its bound is left in `run`.
pub(super) fn search(graph: &Graph, run: &Run) -> Vec<usize> {
    let order = degeneracy_order(graph);
    let later = later_neighbors(graph, &order);
    run.bound.store(later.iter().map(|list| list.len() + 1).max().unwrap_or(0), Relaxed);

    let mut start = Vec::new();
    for &u in order.iter().rev() {
        if start.iter().all(|&v| graph.has_edge(u, v)) {
            start.push(u);
        }
    }
    run.size.store(start.len(), Relaxed);
    let best = Mutex::new(start);

    // Returns a bound on the cliques whose first vertex is `first`.
    let search_from = |&first: &usize| {
        let (around, known) = (&later[first], run.size.load(Relaxed));
        if around.len() < known || around.len() > bits::MAX_VERTICES || run.must_stop() {
            return around.len() + 1;
        }
        let mut edges = Vec::new();
        for (&u, at) in around.iter().zip(0..) {
            let inside = later[u].iter().filter_map(|v| around.binary_search(v).ok());
            edges.extend(inside.map(|other| (at, other as u32)));
        }
        if edges.len() < known * (known - 1) / 2 {
            return known;
        }
        let conflicts = Graph::from_edges(around.len(), &edges).complement_of_any_size();
        let (found, portfolio) = (Incumbent::above(known - 1), Portfolio::without_helpers(run));
        let bound = dense::search_part(&conflicts, &found, &portfolio).max(found.size());
        portfolio.end_slice();
        if let Some(found) = found.into_set() {
            let mut best = best.lock().unwrap_or_else(PoisonError::into_inner);
            if found.len() >= best.len() {
                *best = found.into_iter().map(|v| around[v]).chain([first]).collect();
                run.size.store(best.len(), Relaxed);
            }
        }
        bound + 1
    };
    run.bound.store(order.par_iter().rev().map(search_from).max().unwrap_or(0), Relaxed);
    best.into_inner().unwrap_or_else(PoisonError::into_inner)
}

/// Each vertex's neighbours that come after it in an order, rising.
pub(crate) fn later_neighbors(graph: &Graph, order: &[usize]) -> Vec<Vec<usize>> {
    let mut place = vec![0; order.len()];
    order.iter().enumerate().for_each(|(at, &v)| place[v] = at);
    graph
        .vertices()
        .map(|u| graph.neighbors(u).filter(|&v| place[v] > place[u]).collect())
        .collect()
}

/// Each vertex has the least degree among those from it on.
pub(crate) fn degeneracy_order(graph: &Graph) -> Vec<usize> {
    const PLACED: u32 = u32::MAX;
    let mut degree: Vec<u32> = graph.vertices().map(|v| graph.degree(v) as u32).collect();
    // A vertex is listed again each time that its degree falls, and the older entries are skipped.
    let mut by_degree = vec![Vec::new(); 1 + degree.iter().max().map_or(0, |&most| most as usize)];
    degree.iter().zip(0..).for_each(|(&d, v)| by_degree[d as usize].push(v));
    let (mut order, mut least) = (Vec::new(), 0);
    while order.len() < degree.len() {
        let Some(u) = by_degree[least].pop().map(|u: u32| u as usize) else {
            least += 1;
            continue;
        };
        if std::mem::replace(&mut degree[u], PLACED) != PLACED {
            order.push(u);
            for v in graph.neighbors(u) {
                if degree[v] != PLACED {
                    degree[v] -= 1;
                    by_degree[degree[v] as usize].push(v as u32);
                }
            }
            least = least.saturating_sub(1);
        }
    }
    order
}
