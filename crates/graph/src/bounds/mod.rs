//! Bounds on the independence number.
//!
//! Every upper bound is proved by a certificate and rounded outward, so its floor is a bound too.

mod convex;
mod edge_lp;
mod theta;

pub use convex::convex;
pub(crate) use edge_lp::critical_set;
pub use edge_lp::{EdgeLp, edge_lp};
pub use theta::theta;

use faer::{Mat, Side};

use crate::{Error, Graph};

/// The largest connected component that the bounds with dense matrices take.
pub const MAX_DENSE_COMPONENT: usize = 2000;

/// An upper bound that an iterative method approaches from above.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    /// A valid upper bound, whether or not the method converged.
    pub value: f64,
    /// Whether it is within about 1e-6, relative, of the exact figure.
    pub converged: bool,
}

/// (2.18), Caro and Wei: the sum of `1 / (1 + degree)`, a lower bound.
pub fn caro_wei(graph: &Graph) -> f64 {
    // Summing by degree keeps the error of a large graph from lifting the bound past a whole number.
    let mut degrees: Vec<usize> = graph.vertices().map(|v| graph.degree(v)).collect();
    degrees.sort_unstable();
    degrees
        .chunk_by(|a, b| a == b)
        .fold(0.0, |sum, run| sum + run.len() as f64 / (1 + run[0]) as f64)
}

/// The number of cliques in a greedy cover of the vertices, an upper bound.
pub fn clique_cover(graph: &Graph) -> usize {
    greedy_cover(graph).1
}

/// Each vertex's clique, and their number. Each vertex in turn joins the largest clique that it can.
pub(crate) fn greedy_cover(graph: &Graph) -> (Vec<u32>, usize) {
    let mut clique_of = vec![u32::MAX; graph.vertex_count()];
    // For each clique: its size, and how many neighbours of the vertex in hand it holds.
    let (mut cliques, mut near) = (Vec::<(u32, u32)>::new(), Vec::new());
    for u in graph.vertices() {
        near.extend(
            graph.neighbors(u).map(|v| clique_of[v] as usize).filter(|&at| at < cliques.len()),
        );
        near.iter().for_each(|&at| cliques[at].1 += 1);
        let home = near
            .iter()
            .copied()
            .filter(|&at| cliques[at].0 == cliques[at].1)
            .max_by_key(|&at| cliques[at].0);
        near.drain(..).for_each(|at| cliques[at].1 = 0);
        let home = home.unwrap_or_else(|| {
            cliques.push((0, 0));
            cliques.len() - 1
        });
        cliques[home].0 += 1;
        clique_of[u] = home as u32;
    }
    (clique_of, cliques.len())
}

/// Maximal cliques that together hold every edge. Each is grown from an edge that the earlier ones lack, by such edges first.
pub fn edge_cover(graph: &Graph) -> Vec<Vec<usize>> {
    let mut is_covered = Vec::from_iter(graph.vertices().map(|v| vec![false; graph.degree(v)]));
    let place = |u: usize, v: usize| graph.row(u).partition_point(|&it| (it as usize) < v);
    let mut cliques = Vec::new();
    for (u, v) in graph.edges() {
        if is_covered[u][place(u, v)] {
            continue;
        }
        let (mut clique, mut fits) = (vec![u, v], Vec::from_iter(graph.common_neighbors(u, v)));
        fits.sort_by_key(|&it| !is_covered[u][place(u, it)]);
        while let Some(next) = fits.pop() {
            clique.push(next);
            fits.retain(|&it| graph.has_edge(next, it));
        }
        for (&a, &b) in
            clique.iter().flat_map(|a| clique.iter().map(move |b| (a, b))).filter(|(a, b)| a != b)
        {
            is_covered[a][place(a, b)] = true;
        }
        cliques.push(clique);
    }
    cliques
}

/// The components that have an edge, if none is too large for a dense matrix.
fn dense_components(graph: &Graph) -> Result<Vec<Graph>, Error> {
    let subgraph = |vertices: Vec<usize>| match vertices.len() {
        ..=MAX_DENSE_COMPONENT => Ok(graph.induced(&vertices)),
        size => Err(Error::TooLarge(format!(
            "a component has {size} vertices, past the {MAX_DENSE_COMPONENT} that this bound takes"
        ))),
    };
    graph.components().filter(|vertices| vertices.len() > 1).map(subgraph).collect()
}

/// A number that no eigenvalue of a symmetric matrix exceeds, rounding errors included.
fn eigenvalue_ceiling(matrix: &Mat<f64>) -> f64 {
    // The computed eigenvalues are those of a matrix within a small multiple of n * eps * norm.
    let error = 8.0 * matrix.nrows() as f64 * f64::EPSILON * matrix.norm_l2();
    let largest =
        matrix.self_adjoint_eigenvalues(Side::Lower).ok().and_then(|all| all.last().copied());
    largest.map(|value| value + error).filter(|value| !value.is_nan()).unwrap_or(f64::INFINITY)
}
