//! Heaviest cliques of sparse graphs, without their complements.
//!
//! Every clique lies among the later neighbours of its first vertex in a degeneracy order. That leaves one small search on
//! bitsets for each vertex.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::incumbent::Incumbent;
use super::{Reporter, dense};
use crate::Graph;
use crate::bits::{self, with_words};
use crate::search::portfolio::Portfolio;
use crate::search::sparse_clique::{degeneracy_order, later_neighbors};

/// The heaviest clique found, and a bound.
pub(super) fn search(graph: &Graph, weights: &[i128], reporter: &Reporter) -> (Vec<usize>, i128) {
    let order = degeneracy_order(graph);
    let (later, best) = (later_neighbors(graph, &order), Incumbent::above(weights, -1));
    let reach =
        |first: usize| later[first].iter().map(|&v| weights[v]).sum::<i128>() + weights[first];
    let heaviest_first = |first: usize| {
        let mut around = later[first].clone();
        around.sort_by_key(|&v| Reverse(weights[v]));
        around
    };
    for &first in order.iter().rev() {
        if reach(first) > best.weight() && (best.weight() == 0 || !reporter.run.must_stop()) {
            let (mut clique, mut fits) = (vec![first], heaviest_first(first));
            while let Some(&v) = fits.first() {
                clique.push(v);
                fits.retain(|&u| graph.has_edge(u, v));
            }
            best.offer(clique);
        }
    }
    let ceiling = graph.vertices().map(reach).max().unwrap_or(0);
    reporter.show([best.weight(), ceiling]);

    // Returns a bound on the cliques whose first vertex is `first`. `places` is all `u32::MAX` between calls.
    let search_from = |places: &mut Vec<u32>, &first: &usize| {
        if reach(first) <= best.weight()
            || later[first].len() > bits::MAX_VERTICES
            || reporter.run.must_stop()
        {
            return reach(first);
        }
        let around = &later[first];
        let own_weights = Vec::from_iter(around.iter().map(|&v| weights[v]));
        let (own, portfolio) = (
            Incumbent::above(&own_weights, best.weight() - weights[first]),
            Portfolio::without_helpers(reporter.run),
        );
        let unsearched = with_words!(around.len(), W => {
            let rows = bits::induced_rows::<W>(around, std::iter::empty(), &later, places);
            let matrix = dense::by_degeneracy(&rows, &own);
            dense::search_matrix(&matrix, &own, &portfolio, usize::MAX).0
        });
        if let Some(set) = own.set() {
            best.offer(set.into_iter().map(|v| around[v]).chain([first]).collect());
            reporter.show([best.weight(), ceiling]);
        }
        (weights[first] + unsearched).min(reach(first))
    };
    // Each thread's share of the vertices is large, so that it seldom needs new places.
    let shares = order.par_iter().rev().with_min_len(order.len() / 256 + 1);
    let bound = shares.map_init(|| vec![u32::MAX; order.len()], search_from).max().unwrap_or(0);
    (best.set().unwrap_or_default(), bound.max(best.weight()))
}
