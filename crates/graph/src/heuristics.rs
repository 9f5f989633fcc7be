//! The thesis's heuristics. Each returns a maximal independent set, rising, unless it says otherwise.
//!
//! A point `x` has one value in `[0, 1]` for every vertex.

use fracopt_core::Limits;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::Graph;
use crate::formulas::around;

/// The random starts of each heuristic that takes one, as in the thesis's Table 12.
const STARTS: u64 = 5;

/// A point drawn uniformly from the unit cube.
pub fn random_point(graph: &Graph, seed: u64) -> Vec<f64> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    graph.vertices().map(|_| rng.random()).collect()
}

/// The largest set that `heuristic` finds from five random points, or `None` if the limits expired
/// before the first.
pub fn best_of_starts(
    graph: &Graph,
    heuristic: fn(&Graph, &[f64]) -> Vec<usize>,
    seed: u64,
    limits: &Limits,
) -> Option<Vec<usize>> {
    let starts = (0..STARTS).take_while(|_| !limits.expired());
    let points = starts.map(|start| random_point(graph, seed.wrapping_add(start)));
    points.map(|point| heuristic(graph, &point)).max_by_key(Vec::len)
}

/// Algorithm 1: a feasible point of the edge LP, 1 on isolated vertices and 1/2 elsewhere.
pub fn half_point(graph: &Graph) -> Vec<f64> {
    graph.vertices().map(|v| if graph.degree(v) == 0 { 1.0 } else { 0.5 }).collect()
}

/// Algorithm 2: moves each variable in turn to its better bound in the polynomial (2.7a).
///
/// As in (2.8), the variables are complemented: 0 in `start` means "in the set".
pub fn polynomial_ascent(graph: &Graph, start: &[f64]) -> Vec<usize> {
    let mut x = start.to_vec();
    let product = |x: &[f64], of: usize, without: usize| {
        let mut factors = graph.neighbors(of).filter(|&j| j != without).map(|j| x[j]);
        factors.try_fold(1.0, |product, x| (x > 0.0).then_some(product * x)).unwrap_or(0.0)
    };
    for i in graph.vertices() {
        let gain = product(&x, i, i);
        let rivals = graph.neighbors(i).filter(|&k| x[k] < 1.0);
        let enters = gain > 0.0 && gain > rivals.map(|k| (1.0 - x[k]) * product(&x, k, i)).sum();
        x[i] = if enters { 0.0 } else { 1.0 };
    }
    take_in_order(graph, graph.vertices().filter(|&i| x[i] == 0.0).chain(graph.vertices()))
}

/// Algorithm 3: moves each variable in turn to its better bound in the quadratic (2.7b).
pub fn quadratic_ascent(graph: &Graph, start: &[f64]) -> Vec<usize> {
    let mut x = start.to_vec();
    for i in graph.vertices() {
        x[i] = if around(graph, &x, i) < 1.0 { 1.0 } else { 0.0 };
    }
    take_in_order(graph, graph.vertices().filter(|&i| x[i] == 1.0).chain(graph.vertices()))
}

/// Algorithm 5: grows an independent set, of any size, by vertices common to all its vertex sets.
///
/// A vertex is common to them exactly when it has no neighbour in the set, so the sets need not be
/// built. Of such vertices, the lowest number goes first.
pub fn grow(graph: &Graph, set: &[usize]) -> Vec<usize> {
    take_in_order(graph, set.iter().copied().chain(graph.vertices()))
}

/// Algorithm 5 from a start of two vertices: the one with the largest `x`, and the largest that is
/// not adjacent to it.
pub fn grow_from_point(graph: &Graph, x: &[f64]) -> Vec<usize> {
    let largest = |a: &usize, b: &usize| x[*a].total_cmp(&x[*b]);
    let first = graph.vertices().max_by(largest);
    let fits = |&v: &usize| first.is_some_and(|u| u != v && !graph.has_edge(u, v));
    let second = graph.vertices().filter(fits).max_by(largest);
    grow(graph, &Vec::from_iter(first.into_iter().chain(second)))
}

/// Algorithm 7: takes vertices by rising degree in the whole graph, ties to the lowest number.
pub fn greedy(graph: &Graph) -> Vec<usize> {
    take_in_order(graph, by_degree(graph))
}

/// Algorithm 8: rounds an LP's point, taking vertices by falling `x` and then rising degree.
///
/// At a half-integral optimum of the edge LP this is the printed algorithm. It also serves RFP's
/// LP, whose points are not half-integral and whose ones need not be independent.
pub fn round_lp(graph: &Graph, x: &[f64]) -> Vec<usize> {
    let mut order = by_degree(graph);
    // Values that differ by an LP's noise are ties.
    order.sort_by_cached_key(|&v| -((x[v] * 1e6 + 0.5) as i64));
    take_in_order(graph, order)
}

/// Corollary 1: rounds each fractional value in turn, so that (2.9) never falls.
pub fn round_fractional(graph: &Graph, start: &[f64]) -> Vec<f64> {
    let mut x = start.to_vec();
    let mut denominator: Vec<f64> = graph.vertices().map(|v| 1.0 + around(graph, &x, v)).collect();
    for k in graph.vertices() {
        let old = x[k];
        if old == 0.0 || old == 1.0 {
            continue;
        }
        let loss = |i: usize| x[i] / ((denominator[i] - old) * denominator[i]);
        let up = graph.neighbors(k).map(loss).sum::<f64>() < 1.0 / denominator[k];
        x[k] = if up { 1.0 } else { 0.0 };
        graph.neighbors(k).for_each(|i| denominator[i] += x[k] - old);
    }
    x
}

/// An independent set at least as large as (2.9) is at `x`, not always maximal.
///
/// Corollary 1 makes `x` a 0-1 point, where (2.9) is the Caro-Wei bound of the subgraph of ones.
/// By Lemma 2, Algorithm 7 meets that bound.
pub fn set_behind(graph: &Graph, x: &[f64]) -> Vec<usize> {
    let x = round_fractional(graph, x);
    let ones: Vec<usize> = graph.vertices().filter(|&v| x[v] == 1.0).collect();
    greedy(&graph.induced(&ones)).into_iter().map(|v| ones[v]).collect()
}

fn by_degree(graph: &Graph) -> Vec<usize> {
    let mut order: Vec<usize> = graph.vertices().collect();
    order.sort_by_key(|&v| graph.degree(v));
    order
}

/// Takes each vertex that is not yet taken or next to one taken.
pub(crate) fn take_in_order(graph: &Graph, order: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let (mut blocked, mut set) = (vec![false; graph.vertex_count()], Vec::new());
    for u in order {
        if !blocked[u] {
            set.push(u);
            graph.neighbors(u).chain([u]).for_each(|v| blocked[v] = true);
        }
    }
    set.sort_unstable();
    set
}
