//! The methods that hand one MILP to the back end.

use fracopt_core::Sense;
use fracopt_graph::search::weighted;
use fracopt_graph::{Graph, bounds, formulas, heuristics};
use fracopt_linearize::{RatioForm, linearize};
use fracopt_milp::{Backend, Column, Problem, Row};
use fracopt_model::Model;
use fracopt_numerics::tolerance::INTEGRALITY;

use crate::{Error, Report, Settings, formulations, set_outcome};

/// What rounding may take off a bound as it returns to the user's unit, relative to it.
const ROUNDING: f64 = 1e-12;
/// A back end's bound is trusted to this share of the largest cost.
const RESOLUTION: f64 = 1e-8;

/// Solves the integer program (2.1) with positive weights as its costs, and with its edges gathered into cliques. Past a weight of about `1 / RESOLUTION`, the back end's
/// bound is too coarse to prove the last digits.
pub fn solve_weighted_milp(
    graph: &Graph,
    weights: &[i128],
    backend: &dyn Backend,
    settings: &Settings,
) -> Result<weighted::Report, Error> {
    // Solvers refuse costs far past 1e9.
    let most = weights.iter().copied().max().unwrap_or(1);
    let (mut problem, unit) =
        (Problem::new(Sense::Maximize), 2_f64.powi(most.ilog2().saturating_sub(29) as i32));
    for (v, &weight) in weights.iter().enumerate() {
        problem.add_column(
            Column::integer(format!("x{}", v + 1), 0.0, 1.0).with_cost(weight as f64 / unit),
        );
    }
    for clique in bounds::edge_cover(graph) {
        problem.add_row(Row::new("", f64::NEG_INFINITY, clique.into_iter().map(|v| (v, 1.0)), 1.0));
    }
    let (mut milp, start) = (fracopt_milp::Settings::default(), heuristics::greedy(graph));
    (milp.limits, milp.seed, milp.gap) = (settings.limits.clone(), settings.seed, 0.0);
    milp.start = Some(formulas::indicator(graph, &start));
    let solved = fracopt_milp::solve(backend, &problem, &milp)?;

    let set = solved
        .outcome
        .solution()
        .map_or(start, |x| graph.vertices().filter(|&v| x[v] > 0.5).collect());
    let total = weights.iter().sum::<i128>();
    let trusted = |bound: f64| {
        (bound * unit * (1.0 + ROUNDING) + RESOLUTION * most as f64 + INTEGRALITY).floor() as i128
    };
    Ok(weighted::Report {
        set,
        bound: solved.outcome.bound().map_or(total, |it| trusted(it).min(total)),
        nodes: solved.nodes,
    })
}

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
