//! Algorithm 9, and the same branch and bound on the integer program for comparison.
//!
//! The printed algorithm loses optima. This one is exact because each node rebuilds the envelopes
//! on its own bounds for `y`, only free variables are branched on, solutions come from (2.9)
//! itself, and a node is pruned only when the floor of its bound is no better than the best set.

use fracopt_graph::{Graph, heuristics};
use fracopt_linearize::{Linearization, linearize};
use fracopt_milp::branch_and_bound::{self, Domain, Rules, Split};
use fracopt_milp::{Backend, Change, Problem};

use crate::{BranchOn, Error, Report, Settings, Variant, formulations, set_outcome, whole_bound};

const TOLERANCE: f64 = 1e-6;

/// Algorithm 9: branch and bound on the LP of Problem RFP.
pub fn solve_rfp(
    graph: &Graph,
    backend: &dyn Backend,
    settings: &Settings,
) -> Result<Report, Error> {
    let compiled = linearize(&formulations::bilinear_program(graph), &Default::default())?;
    let rules = &mut RfpRules { graph, compiled: &compiled, settings };
    search(graph, compiled.problem(), rules, backend, settings)
}

/// Branch and bound on the edge LP, with the same engine and heuristics: the "IP formulation" of
/// Tables 14 and 15.
pub fn solve_edge_tree(
    graph: &Graph,
    backend: &dyn Backend,
    settings: &Settings,
) -> Result<Report, Error> {
    let compiled = linearize(&formulations::integer_program(graph), &Default::default())?;
    search(
        graph,
        compiled.problem(),
        &mut EdgeRules { graph, variant: settings.variant },
        backend,
        settings,
    )
}

fn search(
    graph: &Graph,
    relaxation: &Problem,
    rules: &mut impl Rules<Solution = Vec<usize>>,
    backend: &dyn Backend,
    settings: &Settings,
) -> Result<Report, Error> {
    let (limits, progress) = (settings.limits.clone(), settings.progress.clone());
    let engine = branch_and_bound::Settings { limits, progress, gap: 0.0 };
    let solved = branch_and_bound::search(backend, relaxation, rules, &engine)?;
    let outcome =
        set_outcome(&solved.outcome, solved.outcome.solution().cloned(), graph.vertex_count())?;
    Ok(Report { outcome, nodes: solved.nodes, first_feasible: solved.first_feasible })
}

/// The best set that an LP's point suggests. `solves` says that the point solves the true problem.
fn set_from(
    graph: &Graph,
    point: &[f64],
    solves: bool,
    variant: Variant,
) -> Option<(f64, Vec<usize>)> {
    let x: Vec<f64> = point[..graph.vertex_count()].iter().map(|x| x.clamp(0.0, 1.0)).collect();
    let exact = solves.then(|| heuristics::set_behind(graph, &x));
    let set = match variant {
        Variant::Plain => exact?,
        Variant::Improved => {
            let sets = exact.into_iter().chain([heuristics::round_lp(graph, &x)]);
            sets.map(|set| heuristics::grow(graph, &set)).max_by_key(Vec::len)?
        }
    };
    Some((set.len() as f64, set))
}

fn fraction(value: f64) -> f64 {
    (value - value.round()).abs()
}

/// The vertex with the greatest score, ties to the least degree and then the lowest number.
fn greatest(
    graph: &Graph,
    vertices: impl Iterator<Item = usize>,
    score: impl Fn(usize) -> f64,
) -> Option<usize> {
    vertices.min_by_key(|&v| ((-score(v) / TOLERANCE).round() as i64, graph.degree(v)))
}

fn split_binary(column: usize, point: &[f64]) -> Split {
    Split { column, below: 0.0, above: 1.0, up_first: point[column] > 0.5 - TOLERANCE }
}

struct EdgeRules<'a> {
    graph: &'a Graph,
    variant: Variant,
}

impl Rules for EdgeRules<'_> {
    type Solution = Vec<usize>;

    fn tighten(&mut self, domain: &mut Domain, _: &mut Vec<Change>) {
        for v in self.graph.vertices() {
            if domain.lower[v] == 1.0 {
                self.graph.neighbors(v).for_each(|u| domain.narrow(u, 0.0, 0.0));
            }
        }
    }

    fn solution(&mut self, point: &[f64]) -> Option<(f64, Vec<usize>)> {
        set_from(self.graph, point, point.iter().all(|&x| fraction(x) < TOLERANCE), self.variant)
    }

    fn split(&mut self, point: &[f64], domain: &Domain) -> Option<Split> {
        let free = self.graph.vertices().filter(|&v| domain.is_free(v));
        greatest(self.graph, free, |v| fraction(point[v])).map(|v| split_binary(v, point))
    }

    fn sharpen(&self, bound: f64) -> f64 {
        whole_bound(bound)
    }
}

struct RfpRules<'a> {
    graph: &'a Graph,
    compiled: &'a Linearization,
    settings: &'a Settings,
}

impl RfpRules<'_> {
    /// The columns of a vertex's `y` and `z`.
    fn columns(&self, vertex: usize) -> (usize, usize) {
        (self.graph.vertex_count() + vertex, 2 * self.graph.vertex_count() + vertex)
    }

    fn discrepancy(&self, point: &[f64], vertex: usize) -> f64 {
        let (y, z) = self.columns(vertex);
        (point[vertex] - point[y] * point[z]).abs()
    }

    fn split_on_y(&self, point: &[f64], domain: &Domain) -> Option<Split> {
        let wrong = |&v: &usize| {
            domain.is_free(self.columns(v).0) && self.discrepancy(point, v) > TOLERANCE
        };
        let vertex = greatest(self.graph, self.graph.vertices().filter(wrong), |v| {
            self.discrepancy(point, v)
        })?;
        let column = self.columns(vertex).0;
        let below = (point[column] + TOLERANCE)
            .floor()
            .clamp(domain.lower[column], domain.upper[column] - 1.0);
        Some(Split { column, below, above: below + 1.0, up_first: false })
    }
}

impl Rules for RfpRules<'_> {
    type Solution = Vec<usize>;

    fn tighten(&mut self, domain: &mut Domain, changes: &mut Vec<Change>) {
        for v in self.graph.vertices() {
            let (y, z) = self.columns(v);
            let sum =
                |bounds: &[f64]| 1.0 + self.graph.neighbors(v).map(|u| bounds[u]).sum::<f64>();
            domain.narrow(y, sum(&domain.lower), sum(&domain.upper));
            // While `x` is free this leaves `z >= 0`. The printed lower bounds would exclude `x = 0`.
            domain.narrow(z, domain.lower[v] / domain.upper[y], domain.upper[v] / domain.lower[y]);
        }
        self.compiled.rebuild_envelopes(domain, changes);
    }

    fn solution(&mut self, point: &[f64]) -> Option<(f64, Vec<usize>)> {
        let all = |holds: &dyn Fn(usize) -> bool| self.graph.vertices().all(holds);
        let solves = all(&|v| fraction(point[v]) < TOLERANCE)
            || all(&|v| self.discrepancy(point, v) < TOLERANCE);
        set_from(self.graph, point, solves, self.settings.variant)
    }

    fn split(&mut self, point: &[f64], domain: &Domain) -> Option<Split> {
        if self.settings.branch_on == BranchOn::Y
            && let Some(split) = self.split_on_y(point, domain)
        {
            return Some(split);
        }
        let discrepancy = |v| self.discrepancy(point, v);
        let free = || self.graph.vertices().filter(|&v| domain.is_free(v));
        // A fixed vertex's discrepancy goes only when its neighbours are fixed.
        let nearby = |v| self.graph.neighbors(v).map(discrepancy).sum();
        greatest(self.graph, free().filter(|&v| discrepancy(v) > TOLERANCE), discrepancy)
            .or_else(|| greatest(self.graph, free(), nearby))
            .map(|v| split_binary(v, point))
    }

    fn sharpen(&self, bound: f64) -> f64 {
        whole_bound(bound)
    }
}
