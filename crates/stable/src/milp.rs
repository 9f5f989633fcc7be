//! The two methods that hand one MILP to the back end.

use fracopt_graph::{Graph, bounds, formulas, heuristics};
use fracopt_linearize::{RatioForm, linearize};
use fracopt_milp::Backend;
use fracopt_model::Model;

use crate::{Error, Report, Settings, formulations, set_outcome};

/// Solves the integer program (2.1).
pub fn solve_milp(
    graph: &Graph,
    backend: &dyn Backend,
    settings: &Settings,
) -> Result<Report, Error> {
    solve(graph, &formulations::integer_program(graph), backend, settings)
}

/// Solves the fractional program (2.9) as an exact MILP, in Li and Wu's way.
pub fn solve_fp_milp(
    graph: &Graph,
    backend: &dyn Backend,
    settings: &Settings,
) -> Result<Report, Error> {
    solve(graph, &formulations::fractional_program(graph), backend, settings)
}

fn solve(
    graph: &Graph,
    model: &Model,
    backend: &dyn Backend,
    settings: &Settings,
) -> Result<Report, Error> {
    let mut compiler = fracopt_linearize::Settings::default();
    // With a column for each ratio, not its reciprocal, both back ends need several times fewer nodes.
    compiler.ratios = RatioForm::Quotient;
    let compiled = linearize(model, &compiler)?;

    let mut milp = fracopt_milp::Settings::default();
    (milp.limits, milp.seed) = (settings.limits.clone(), settings.seed);
    milp.start = compiled.to_milp(&formulas::indicator(graph, &heuristics::greedy(graph)));
    // Alpha is a whole number, so a bound less than one above a solution proves it.
    milp.gap = 0.9 / bounds::clique_cover(graph).max(1) as f64;
    let solved = fracopt_milp::solve(backend, compiled.problem(), &milp)?;

    // An optimum of FP may hold whole cliques, of which the set takes one vertex each.
    let set =
        solved.outcome.solution().map(|x| heuristics::set_behind(graph, compiled.to_model(x)));
    let outcome = set_outcome(&solved.outcome, set, graph.vertex_count())?;
    Ok(Report { outcome, nodes: solved.nodes, first_feasible: None })
}
