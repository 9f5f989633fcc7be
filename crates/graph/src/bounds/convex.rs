//! The convex bound (2.21) of Luz and Schrijver.

use faer::Mat;
use fracopt_core::Limits;

use super::{Estimate, dense_components, eigenvalue_ceiling};
use crate::formulas::around;
use crate::{Error, Graph};

/// The bound has converged once it is this near a feasible value, relative to it.
const CONVERGED: f64 = 1e-8;
const MAX_SWEEPS: usize = 200_000;

/// The maximum of `2e'x - x'Qx` over `x >= 0`, where `Q = I + A / t` and `-t` is the least
/// eigenvalue of the adjacency matrix `A`. A graph with no edges has `Q = I`.
///
/// `Q` is positive semidefinite, so any `z` with `Qz >= e` proves the bound `z'Qz`.
pub fn convex(graph: &Graph, limits: &Limits) -> Result<Estimate, Error> {
    let mut best =
        Estimate { value: graph.vertex_count() as f64, converged: graph.edge_count() == 0 };
    let mut t = 1.0_f64;
    for part in dense_components(graph)? {
        if limits.expired() {
            return Ok(best);
        }
        let mut negated = Mat::zeros(part.vertex_count(), part.vertex_count());
        part.edges().for_each(|(u, v)| (negated[(u, v)], negated[(v, u)]) = (-1.0, -1.0));
        t = t.max(eigenvalue_ceiling(&negated));
    }
    let rounding = 1.0 + 8.0 * f64::EPSILON * graph.vertex_count() as f64;
    let mut x = vec![0.0; graph.vertex_count()];
    for _ in (0..MAX_SWEEPS).step_by(10) {
        if best.converged || limits.expired() {
            break;
        }
        // Coordinate ascent.
        for v in std::iter::repeat_n(graph.vertices(), 10).flatten() {
            x[v] = (1.0 - around(graph, &x, v) / t).max(0.0);
        }
        let (mut form, mut least) = (0.0, f64::INFINITY);
        for v in graph.vertices() {
            let row = x[v] + around(graph, &x, v) / t;
            (form, least) = (form + x[v] * row, least.min(row));
        }
        best.value = best.value.min(form / (least * least) * rounding);
        let reached = 2.0 * x.iter().sum::<f64>() - form;
        best.converged = best.value - reached <= CONVERGED * best.value;
    }
    Ok(best)
}
