//! Upper bounds from the LP relaxations, solved on a back end.

use std::collections::BTreeSet;

use fracopt_core::Limits;
use fracopt_graph::Graph;
use fracopt_linearize::linearize;
use fracopt_milp::{Backend, WarmLp};
use fracopt_model::Model;
use fracopt_numerics::tolerance::{INTEGRALITY, NOISE};

use crate::{Error, formulations};

/// A clique's row is added if the point violates it by this much.
const LEAST_VIOLATION: f64 = 1e-4;

/// A solved LP relaxation.
#[derive(Clone, Debug, PartialEq)]
pub struct LpBound {
    /// Its value as the duals prove it, made whole if it nearly is, so its floor is a bound too.
    pub value: f64,
    /// The `x` of each vertex at the optimum.
    pub x: Vec<f64>,
}

/// The LP relaxation of (2.1), or `None` if a limit stopped it.
pub fn edge_lp(
    graph: &Graph,
    backend: &dyn Backend,
    limits: &Limits,
) -> Result<Option<LpBound>, Error> {
    relax(graph, &formulations::integer_program(graph), backend, limits)
}

/// The LP relaxation of Problem RFP (2.17), or `None` if a limit stopped it.
pub fn rfp_lp(
    graph: &Graph,
    backend: &dyn Backend,
    limits: &Limits,
) -> Result<Option<LpBound>, Error> {
    relax(graph, &formulations::bilinear_program(graph), backend, limits)
}

/// The LP with a row for each of some maximal cliques, or `None` if a limit stopped it.
///
/// The cliques cover every edge. More are added while a greedy search finds one that the LP's
/// point violates, so the value lies between those of the edge LP and the LP of all cliques.
pub fn clique_lp(
    graph: &Graph,
    backend: &dyn Backend,
    limits: &Limits,
) -> Result<Option<LpBound>, Error> {
    let (mut cliques, mut covered) = (BTreeSet::new(), BTreeSet::new());
    let level = vec![0.0; graph.vertex_count()];
    for (u, v) in graph.edges() {
        if !covered.contains(&(u, v)) {
            let clique = heavy_clique(graph, (u, v), &level);
            covered.extend(clique.iter().flat_map(|&a| clique.iter().map(move |&b| (a, b))));
            cliques.insert(clique);
        }
    }
    while let Some(bound) = relax(graph, &formulations::packing(graph, &cliques), backend, limits)?
    {
        let (x, known) = (&bound.x, cliques.len());
        let seeds = graph.edges().filter(|&(u, v)| x[u].min(x[v]) > INTEGRALITY);
        let grown = seeds.map(|edge| heavy_clique(graph, edge, x));
        let mut violated: Vec<_> =
            grown.map(|c| (c.iter().map(|&v| x[v]).sum::<f64>(), c)).collect();
        violated.retain(|(weight, _)| *weight > 1.0 + LEAST_VIOLATION);
        violated.sort_by(|a, b| b.0.total_cmp(&a.0).then_with(|| a.1.cmp(&b.1)));
        violated.dedup();
        cliques.extend(violated.into_iter().take(graph.vertex_count()).map(|(_, clique)| clique));
        if cliques.len() == known {
            return Ok(Some(bound));
        }
    }
    Ok(None)
}

/// A maximal clique around an edge, grown by the heaviest vertex that fits.
fn heavy_clique(graph: &Graph, (u, v): (usize, usize), weights: &[f64]) -> Vec<usize> {
    let mut fits: Vec<usize> = graph.neighbors(u).filter(|&w| graph.has_edge(v, w)).collect();
    fits.sort_by(|&a, &b| weights[a].total_cmp(&weights[b]));
    let mut clique = vec![u, v];
    while let Some(next) = fits.pop() {
        clique.push(next);
        fits.retain(|&w| graph.has_edge(next, w));
    }
    clique.sort_unstable();
    clique
}

fn relax(
    graph: &Graph,
    model: &Model,
    backend: &dyn Backend,
    limits: &Limits,
) -> Result<Option<LpBound>, Error> {
    let compiled = linearize(model, &Default::default())?;
    let outcome = WarmLp::new(backend, compiled.problem())?.solve(limits)?;
    Ok(outcome.solution().zip(outcome.bound()).map(|(solution, bound)| {
        // Summing the duals may leave a whole number a hair too low.
        let whole = bound.round();
        let value = if (bound - whole).abs() <= NOISE * whole { whole } else { bound };
        let x = solution.values[..graph.vertex_count()].iter().map(|x| x.clamp(0.0, 1.0)).collect();
        LpBound { value, x }
    }))
}
