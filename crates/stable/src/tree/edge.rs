//! Branch and bound on the edge LP: the "IP formulation" of Tables 14 and 15.

use fracopt_graph::Graph;
use fracopt_linearize::linearize;
use fracopt_milp::branch_and_bound::{Branching, Relaxed, Rules};
use fracopt_milp::{Backend, Change, Domain};
use fracopt_numerics::tolerance::{INTEGRALITY, fractionality};

use super::{Search, split_on};
use crate::{Error, Report, Settings, formulations};

/// Solves the integer program (2.1) on the tree of Algorithm 9, with the same heuristics.
pub fn solve_edge_tree(
    graph: &Graph,
    backend: &dyn Backend,
    settings: &Settings,
) -> Result<Report, Error> {
    let compiled = linearize(&formulations::integer_program(graph), &Default::default())?;
    let search = Search::new(graph, settings);
    let bound = search.run(backend, compiled.problem(), || EdgeRules(&search))?;
    search.report(bound)
}

struct EdgeRules<'a>(&'a Search<'a>);

impl Rules for EdgeRules<'_> {
    /// Remark (b) of Section 2.3.2: a chosen vertex excludes its neighbours.
    fn tighten(&mut self, domain: &mut Domain, _: &mut Vec<Change>) {
        for v in self.0.graph.vertices() {
            if domain.lower[v] == 1.0 {
                self.0.graph.neighbors(v).for_each(|u| domain.narrow(u, 0.0, 0.0));
            }
        }
    }

    fn find_solutions(&mut self, point: &[f64]) {
        self.0.offer_sets(point, point.iter().all(|&x| fractionality(x) < INTEGRALITY));
    }

    fn branch(&mut self, Relaxed { domain, point, .. }: Relaxed) -> Branching {
        let free = self.0.graph.vertices().filter(|&v| domain.is_free(v));
        split_on(self.0.greatest(free, |v| fractionality(point[v])), point)
    }
}
