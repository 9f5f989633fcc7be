//! The continuous formulations of the independence number, evaluated at a point.
//!
//! Each takes one value for every vertex, and panics if there are fewer.

use crate::Graph;

/// The vector that is 1 on `set` and 0 elsewhere.
pub fn indicator(graph: &Graph, set: &[usize]) -> Vec<f64> {
    let mut x = vec![0.0; graph.vertex_count()];
    set.iter().for_each(|&v| x[v] = 1.0);
    x
}

/// The vector that is `1 / |set|` on `set` and 0 elsewhere (Definition 3).
pub fn characteristic_vector(graph: &Graph, set: &[usize]) -> Vec<f64> {
    indicator(graph, set).into_iter().map(|x| x / set.len() as f64).collect()
}

/// (2.4), Motzkin and Straus: `x'Bx / 2`, where `B` is the complement's adjacency matrix. Its
/// maximum on the simplex is `(1 - 1/alpha) / 2`.
pub fn motzkin_straus(graph: &Graph, x: &[f64]) -> f64 {
    (total(x).powi(2) - squares(x)) / 2.0 - over_edges(graph, x)
}

/// (2.5), Bomze, on the complement: `x'Bx + x'x / 2`. Its maximum on the simplex is
/// `1 - 1 / (2 alpha)`.
pub fn bomze(graph: &Graph, x: &[f64]) -> f64 {
    2.0 * motzkin_straus(graph, x) + squares(x) / 2.0
}

/// (2.6), Shor: the sum of `x`, or `None` unless `x_i^2 = x_i` at each vertex and `x_i x_j = 0` on
/// each edge. Its maximum is alpha.
pub fn shor(graph: &Graph, x: &[f64]) -> Option<f64> {
    let binary = x.iter().all(|&x| x * x == x);
    (binary && graph.edges().all(|(u, v)| x[u] * x[v] == 0.0)).then(|| total(x))
}

/// (2.7a): the sum of `x_i` times the product of `1 - x_j` over its neighbours. Its maximum on the
/// unit cube is alpha.
pub fn polynomial(graph: &Graph, x: &[f64]) -> f64 {
    graph.vertices().map(|u| x[u] * graph.neighbors(u).map(|v| 1.0 - x[v]).product::<f64>()).sum()
}

/// (2.7b): the sum of `x` less that of `x_i x_j` over the edges. Its maximum on the unit cube is
/// alpha.
pub fn quadratic(graph: &Graph, x: &[f64]) -> f64 {
    total(x) - over_edges(graph, x)
}

/// (2.7c): `(e'x)^2 / x'(A + I)x`, or `None` at 0. Its maximum on the unit cube is alpha.
pub fn quadratic_ratio(graph: &Graph, x: &[f64]) -> Option<f64> {
    let denominator = squares(x) + 2.0 * over_edges(graph, x);
    (denominator != 0.0).then(|| total(x).powi(2) / denominator)
}

/// (2.9), Problem FP: the sum of `x_i` over 1 plus its neighbours' sum. Its maximum on the unit
/// cube is alpha.
pub fn fractional(graph: &Graph, x: &[f64]) -> f64 {
    graph.vertices().map(|u| x[u] / (1.0 + around(graph, x, u))).sum()
}

/// The sum of `x` over a vertex's neighbours.
pub(crate) fn around(graph: &Graph, x: &[f64], vertex: usize) -> f64 {
    graph.neighbors(vertex).map(|v| x[v]).sum()
}

fn total(x: &[f64]) -> f64 {
    x.iter().sum()
}

fn squares(x: &[f64]) -> f64 {
    x.iter().map(|x| x * x).sum()
}

fn over_edges(graph: &Graph, x: &[f64]) -> f64 {
    graph.edges().map(|(u, v)| x[u] * x[v]).sum()
}
