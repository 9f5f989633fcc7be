//! Algorithm 9: branch and bound on the LP of Problem RFP.
//!
//! The LP is solved in a smaller form that has the same optimum. Each `y` is replaced by the sum that it
//! stands for, and of the envelope's four rows only the two that hold `z` from above are written. Among `n`
//! vertices, the columns of vertex `v` are `v` for `x` and `n + v` for `z`, and its rows are `2v` and
//! `2v + 1`. To branch on `y`, column `2n + v` carries its bounds.

use fracopt_core::Sense;
use fracopt_graph::Graph;
use fracopt_linearize::planes_above_quotient;
use fracopt_milp::branch_and_bound::{Branching, Relaxed, Rules};
use fracopt_milp::{Backend, Change, Column, Domain, Problem, Row};
use fracopt_numerics::Interval;
use fracopt_numerics::tolerance::{INTEGRALITY, fractionality};

use super::{Search, split_on};
use crate::{BranchOn, Error, Report, Settings};

/// Solves the fractional program (2.9) by Algorithm 9.
pub fn solve_rfp(
    graph: &Graph,
    backend: &dyn Backend,
    settings: &Settings,
) -> Result<Report, Error> {
    let search = Search::new(graph, settings);
    let relaxation = relaxation(graph, settings.branch_on);
    let bound = search.run(backend, &relaxation, || RfpRules::new(&search))?;
    search.report(bound)
}

/// The range of a vertex's denominator at the root.
fn widest(graph: &Graph, vertex: usize) -> Interval {
    Interval::new(1.0, 1.0 + graph.degree(vertex) as f64)
}

fn relaxation(graph: &Graph, branch_on: BranchOn) -> Problem {
    let (mut problem, count) = (Problem::new(Sense::Maximize), graph.vertex_count());
    for column in [Column::integer("", 0.0, 1.0), Column::continuous("", 0.0, 1.0).with_cost(1.0)] {
        graph.vertices().for_each(|_| _ = problem.add_column(column.clone()));
    }
    for v in graph.vertices() {
        for plane in planes_above_quotient(widest(graph, v)) {
            let around = graph.neighbors(v).map(|u| (u, plane.denominator));
            let entries = around.chain([(v, plane.numerator), (count + v, plane.quotient)]);
            let sides = plane.sides - Interval::point(plane.denominator);
            problem.add_row(Row::new("", sides.lower, entries, sides.upper));
        }
    }
    for v in graph.vertices().filter(|_| branch_on == BranchOn::Y) {
        let y = problem.add_column(Column::integer("", 1.0, widest(graph, v).upper));
        problem.add_row(Row::new(
            "",
            1.0,
            graph.neighbors(v).map(|u| (u, -1.0)).chain([(y, 1.0)]),
            1.0,
        ));
    }
    problem
}

struct RfpRules<'a> {
    search: &'a Search<'a>,
    /// The range of `y` on which each vertex's rows in the LP are built.
    built_on: Vec<Interval>,
    /// Each vertex's `|x - y z|` at the last point.
    discrepancies: Vec<f64>,
}

impl<'a> RfpRules<'a> {
    fn new(search: &'a Search<'a>) -> Self {
        let built_on = search.graph.vertices().map(|v| widest(search.graph, v)).collect();
        Self { search, built_on, discrepancies: Vec::new() }
    }

    fn split_on_y(&self, point: &[f64], domain: &Domain) -> Option<Branching> {
        let (graph, first) = (self.search.graph, 2 * self.search.graph.vertex_count());
        let is_wrong =
            |&v: &usize| domain.is_free(first + v) && self.discrepancies[v] > INTEGRALITY;
        let column = first
            + self.search.greatest(graph.vertices().filter(is_wrong), |v| self.discrepancies[v])?;
        let below = (point[column] + INTEGRALITY).floor();
        let below = below.clamp(domain.lower[column], domain.upper[column] - 1.0);
        Some(Branching::Split { column, below, above: below + 1.0, up_first: false })
    }
}

impl Rules for RfpRules<'_> {
    fn tighten(&mut self, domain: &mut Domain, changes: &mut Vec<Change>) {
        let Search { graph, settings, .. } = *self.search;
        if settings.tightening {
            exclude_induced_paths(graph, domain);
        }
        for v in graph.vertices() {
            let (z, y) = (graph.vertex_count() + v, 2 * graph.vertex_count() + v);
            let mut range = Interval::point(1.0);
            for u in graph.neighbors(v) {
                range = Interval::new(range.lower + domain.lower[u], range.upper + domain.upper[u]);
            }
            if settings.branch_on == BranchOn::Y {
                domain.narrow(y, range.lower, range.upper);
                range = Interval::new(domain.lower[y], domain.upper[y]);
            }
            // While `x` is free this leaves `z >= 0`. The printed lower bounds would exclude `x = 0`.
            let quotient = Interval::new(domain.lower[v], domain.upper[v]) / range;
            domain.narrow(z, quotient.lower, quotient.upper);
            // With `x` and `z` both 0, the root's rows say as much, and need no further change.
            let range = if domain.upper[v] == 0.0 { widest(graph, v) } else { range };
            if std::mem::replace(&mut self.built_on[v], range) != range {
                for (plane, row) in planes_above_quotient(range).into_iter().zip(2 * v..) {
                    let Interval { lower, upper } =
                        plane.sides - Interval::point(plane.denominator);
                    changes.extend([
                        Change::Coefficient { row, column: v, value: plane.numerator },
                        Change::Coefficient { row, column: z, value: plane.quotient },
                        Change::Sides { row, lower, upper },
                    ]);
                }
            }
        }
    }

    fn find_solutions(&mut self, point: &[f64]) {
        let (graph, (x, z)) = (self.search.graph, point.split_at(self.search.graph.vertex_count()));
        let y = |v| 1.0 + graph.neighbors(v).map(|u| x[u]).sum::<f64>();
        self.discrepancies.clear();
        self.discrepancies.extend(graph.vertices().map(|v| (x[v] - y(v) * z[v]).abs()));
        let solves = x.iter().all(|&x| fractionality(x) < INTEGRALITY)
            || self.discrepancies.iter().all(|&discrepancy| discrepancy < INTEGRALITY);
        self.search.offer_sets(point, solves);
    }

    fn branch(&mut self, Relaxed { domain, point, duals, .. }: Relaxed) -> Branching {
        let (search, discrepancy) = (self.search, |v: usize| self.discrepancies[v]);
        // Without an LP, only fixing vertices leads to the end of the tree.
        if search.settings.branch_on == BranchOn::Y
            && duals.is_some()
            && let Some(split) = self.split_on_y(point, domain)
        {
            return split;
        }
        let free = || search.graph.vertices().filter(|&v| domain.is_free(v));
        // A fixed vertex's discrepancy goes only when its neighbours are fixed.
        let nearby = |v| search.graph.neighbors(v).map(discrepancy).sum();
        let vertex = search.greatest(free().filter(|&v| discrepancy(v) > INTEGRALITY), discrepancy);
        split_on(vertex.or_else(|| search.greatest(free(), nearby)), point)
    }
}

/// Our own tightening. The ones of every optimum of (2.9) form cliques with no edge between them. So a
/// vertex is set to 0 unless its chosen neighbours are none, or one whole clique. Unlike the exclusion of
/// all neighbours, which the thesis rejects, this keeps every optimum.
fn exclude_induced_paths(graph: &Graph, domain: &mut Domain) {
    // For each vertex: its chosen neighbours, and the clique that holds them all, by its first vertex.
    let mut touched = vec![(0, None); graph.vertex_count()];
    let chosen: Vec<usize> = graph.vertices().filter(|&v| domain.lower[v] == 1.0).collect();
    for &v in &chosen {
        let clique = touched[v].1.or(Some(v));
        for u in graph.neighbors(v).chain([v]) {
            let (count, known) = touched[u];
            touched[u] = (count + 1, clique.filter(|_| count == 0 || known == clique));
        }
    }
    for (u, &(count, clique)) in touched.iter().enumerate() {
        if count > 0 && clique.is_none_or(|first| touched[first].0 != count) {
            domain.narrow(u, 0.0, 0.0);
        }
    }
}

#[cfg(test)]
mod tests {
    use fracopt_core::Limits;
    use fracopt_graph::{check, generate};
    use fracopt_linearize::linearize;
    use fracopt_milp::WarmLp;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::formulations;

    fn value(problem: &Problem, domain: &Domain, changes: Vec<Change>) -> f64 {
        let mut lp = WarmLp::new(&fracopt_cbc::Cbc, problem).unwrap();
        let bounds = domain.lower.iter().zip(&domain.upper).enumerate();
        let bounds =
            bounds.map(|(column, (&lower, &upper))| Change::Bounds { column, lower, upper });
        changes.into_iter().chain(bounds).for_each(|change| lp.apply(change).unwrap());
        lp.solve(&Limits::default()).unwrap().objective().unwrap()
    }

    /// The compiler's RFP has the columns `x`, `y` and `z`, and all four rows of each envelope.
    #[test]
    fn each_node_has_the_value_of_problem_rfp_on_its_bounds() {
        let (settings, rng) = (
            Settings { tightening: false, ..Settings::default() },
            &mut rand_chacha::ChaCha8Rng::seed_from_u64(0),
        );
        for seed in 0..20 {
            let graph = generate::by_name("random.12.26", seed).unwrap();
            let (search, small) = (Search::new(&graph, &settings), relaxation(&graph, BranchOn::X));
            let mut model = formulations::bilinear_program(&graph);
            let (mut rules, mut changes) = (RfpRules::new(&search), Vec::new());
            for _ in 0..10 {
                let mut ours = Domain::of(&small);
                for v in graph.vertices() {
                    let (lower, upper) =
                        [(0.0, 0.0), (1.0, 1.0), (0.0, 1.0)][rng.random_range(0..3)];
                    ours.narrow(v, lower, upper);
                }
                rules.tighten(&mut ours, &mut changes);
                for v in graph.vertices() {
                    let sum = |ends: &[f64]| 1.0 + graph.neighbors(v).map(|u| ends[u]).sum::<f64>();
                    let own = |at: usize| (ours.lower[at], ours.upper[at]);
                    let ranges = [own(v), (sum(&ours.lower), sum(&ours.upper)), own(12 + v)];
                    for (variable, range) in
                        model.variables_mut()[v..].iter_mut().step_by(12).zip(ranges)
                    {
                        (variable.lower, variable.upper) = range;
                    }
                }
                let rfp = linearize(&model, &Default::default()).unwrap();
                let full = Domain::of(rfp.problem());
                let values = [
                    value(&small, &ours, changes.clone()),
                    value(rfp.problem(), &full, Vec::new()),
                ];
                assert!((values[0] - values[1]).abs() < 1e-7, "{seed}: {values:?}");
            }
        }
    }

    #[test]
    fn the_tightening_excludes_exactly_the_vertices_that_would_break_the_cliques() {
        let is_union = |graph: &Graph, set: &[usize]| {
            (0..=set.len()).any(|cliques| check::union_of_cliques(graph, set, cliques).is_ok())
        };
        for seed in 0..10 {
            let graph = generate::by_name("random.8.13", seed).unwrap();
            for bits in 0..256 {
                let ones: Vec<usize> = graph.vertices().filter(|v| bits >> v & 1 == 1).collect();
                let mut domain = Domain::of(&relaxation(&graph, BranchOn::X));
                ones.iter().for_each(|&v| domain.narrow(v, 1.0, 1.0));
                exclude_induced_paths(&graph, &mut domain);
                for v in graph.vertices().filter(|_| is_union(&graph, &ones)) {
                    let with =
                        Vec::from_iter(graph.vertices().filter(|u| *u == v || ones.contains(u)));
                    assert_eq!(domain.upper[v] == 1.0, is_union(&graph, &with), "{seed}: {with:?}");
                }
            }
        }
    }
}
