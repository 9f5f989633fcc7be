//! The exact methods, on every back end, through the library's front door.

use std::ops::ControlFlow;
use std::time::Duration;

use fracopt::graph::{
    BranchOn, Graph, Loops, Method, Optima, OptimaKind, Problem, Settings, Variant, bounds,
    generate, solve,
};
use fracopt::{Limits, backend};
use fracopt_graph::exhaustive;
use petgraph::graphmap::DiGraphMap;
use petgraph::stable_graph::StableUnGraph;

/// Every method and variant, on every back end.
fn every_way() -> Vec<(String, Settings)> {
    let mut ways = vec![("search".into(), Settings::default())];
    for backend in backend::available() {
        for (method, variant, branch_on, tightening) in [
            (Method::Milp, Variant::Improved, BranchOn::X, true),
            (Method::FpMilp, Variant::Improved, BranchOn::X, true),
            (Method::EdgeTree, Variant::Improved, BranchOn::X, true),
            (Method::Rfp, Variant::Improved, BranchOn::X, true),
            (Method::Rfp, Variant::Improved, BranchOn::X, false),
            (Method::Rfp, Variant::Improved, BranchOn::Y, true),
            (Method::Rfp, Variant::Plain, BranchOn::X, true),
            (Method::Rfp, Variant::Plain, BranchOn::X, false),
            (Method::Rfp, Variant::Plain, BranchOn::Y, false),
        ] {
            let mut settings = Settings::default();
            (settings.method, settings.variant, settings.branch_on) = (method, variant, branch_on);
            settings.tightening = tightening;
            settings.backend = backend.clone();
            ways.push((
                format!("{method:?} {variant:?} {branch_on:?} {tightening} on {}", backend.name()),
                settings,
            ));
        }
    }
    ways
}

fn random(vertices: usize, percent: usize, seed: usize) -> Graph {
    let edges = vertices * vertices.saturating_sub(1) / 2 * percent / 100;
    generate(&format!("random.{vertices}.{edges}"), seed as u64).unwrap()
}

fn assert_every_way_proves(graph: &Graph, alpha: usize) {
    for (name, settings) in every_way() {
        let outcome =
            solve(graph, &settings).unwrap_or_else(|error| panic!("{name}: {error}")).outcome;
        assert!(
            outcome.is_optimal() && outcome.objective() == Some(alpha),
            "{name}: {outcome:?} on {graph:?}"
        );
    }
}

#[test]
fn every_method_matches_enumeration() {
    for seed in 0..220 {
        let graph = random(seed % 11, [0, 15, 25, 35, 45, 60, 80, 100][seed % 8], seed);
        assert_every_way_proves(&graph, exhaustive::optima(&graph).unwrap().alpha);
    }
}

/// The MILPs start from the greedy set, so only these graphs show that they can find a better one.
#[test]
fn every_method_improves_on_a_greedy_set() {
    let graphs = (0..)
        .map(|seed| random(11, 35, seed))
        .map(|graph| (exhaustive::optima(&graph).unwrap().alpha, graph));
    for (alpha, graph) in graphs
        .filter(|(alpha, graph)| fracopt_graph::heuristics::greedy(graph).len() < *alpha)
        .take(25)
    {
        assert_every_way_proves(&graph, alpha);
    }
}

#[test]
fn the_tree_on_the_edge_lp_matches_enumeration() {
    for (backend, seed) in
        backend::available().iter().flat_map(|backend| (0..200).map(move |seed| (backend, seed)))
    {
        let graph = random(seed % 13, 10 + seed % 7 * 10, seed);
        let variant = [Variant::Plain, Variant::Improved][seed % 2];
        let settings = fracopt_stable::Settings { variant, ..Default::default() };
        let outcome =
            fracopt_stable::solve_edge_tree(&graph, backend.as_ref(), &settings).unwrap().outcome;
        let sets = exhaustive::optima(&graph).unwrap().sets;
        assert!(outcome.is_optimal() && sets.contains(outcome.solution().unwrap()), "{graph:?}");
    }
}

#[test]
fn lp_bounds_agree_with_the_matching_and_hold() {
    for (backend, seed) in
        backend::available().iter().flat_map(|backend| (0..150).map(move |seed| (backend, seed)))
    {
        let (graph, unlimited) = (random(seed % 13, 10 + seed % 7 * 12, seed), &Limits::default());
        let lps = [fracopt_stable::edge_lp, fracopt_stable::rfp_lp, fracopt_stable::clique_lp];
        let [edge, rfp, clique] =
            lps.map(|lp| lp(&graph, backend.as_ref(), unlimited).unwrap().unwrap().value);
        let alpha = exhaustive::optima(&graph).unwrap().alpha as f64;
        assert!((edge - fracopt_graph::bounds::edge_lp(&graph, unlimited).value).abs() < 1e-7);
        assert!(alpha <= rfp && alpha <= clique && clique <= edge + 1e-7, "{graph:?}");
    }
}

#[test]
fn a_stopped_method_brackets_the_optimum() {
    let graph = random(22, 30, 4);
    let alpha = solve(&graph, &Settings::default()).unwrap().outcome.objective();
    for (name, mut settings) in every_way() {
        for limits in [Limits::default().with_time(Duration::ZERO), Limits::default().with_nodes(3)]
        {
            settings.limits = limits;
            let outcome = solve(&graph, &settings).unwrap().outcome;
            assert!(
                outcome.objective() <= alpha && alpha <= outcome.bound(),
                "{name}: {outcome:?}"
            );
        }
    }
}

/// These trees are large enough for every thread to take part.
#[test]
fn one_thread_repeats_itself_and_several_agree_with_it() {
    let graph = random(30, 25, 1);
    let alpha = solve(&graph, &Settings::default()).unwrap().outcome.objective();
    for (backend, method) in
        itertools::iproduct!(backend::available(), [Method::Rfp, Method::EdgeTree])
    {
        let mut settings = Settings::default();
        (settings.backend, settings.method, settings.variant) = (backend, method, Variant::Plain);
        let [first, second, third] = [1, 1, 3].map(|threads| {
            settings.threads = threads;
            solve(&graph, &settings).unwrap()
        });
        assert_eq!((&first.outcome, first.nodes), (&second.outcome, second.nodes));
        assert!(third.outcome.is_optimal() && third.outcome.objective() == alpha);
    }
}

#[test]
fn the_tightening_shrinks_the_tree() {
    let nodes = |tightening| {
        let mut settings = Settings::default();
        (settings.method, settings.threads, settings.tightening) = (Method::Rfp, 1, tightening);
        solve(&random(24, 30, 2), &settings).unwrap().nodes
    };
    assert!(nodes(true) < nodes(false));
}

#[test]
fn only_the_improved_variant_has_a_solution_at_the_root() {
    let first = |variant| {
        let mut settings = Settings::default();
        (settings.method, settings.variant) = (Method::Rfp, variant);
        let report = solve(&generate("petersen", 0).unwrap(), &settings).unwrap();
        assert!(report.first_feasible.unwrap().nodes <= report.nodes);
        report.first_feasible.unwrap().nodes
    };
    assert!(first(Variant::Improved) == 1 && first(Variant::Plain) > 1);
}

#[test]
fn cliques_and_loops_hold_for_every_method() {
    // A triangle with a loop on one corner, and a tail.
    let graph =
        Graph::new(5, [(0, 1), (1, 2), (0, 2), (2, 2), (2, 3), (3, 4), (4, 4), (3, 3)]).unwrap();
    for (name, mut settings) in every_way() {
        for (problem, loops, size) in [
            (Problem::Clique, Loops::Ignore, 3),
            (Problem::Clique, Loops::Exclude, 2),
            (Problem::IndependentSet, Loops::Ignore, 2),
            (Problem::IndependentSet, Loops::Exclude, 1),
        ] {
            (settings.problem, settings.loops) = (problem, loops);
            assert_eq!(solve(&graph, &settings).unwrap().outcome.objective(), Some(size), "{name}");
        }
    }
}

#[test]
fn petgraph_graphs_get_answers_in_their_own_nodes() {
    let mut path = StableUnGraph::<(), ()>::default();
    let [gone, a, b, c] = [(); 4].map(|()| path.add_node(()));
    path.extend_with_edges([(gone, a), (a, b), (b, c)]);
    path.remove_node(gone);
    assert_eq!(solve(&path, &Settings::default()).unwrap().outcome.solution(), Some(&vec![a, c]));
    assert_eq!(bounds(&path, &Settings::default()).unwrap().outcome.solution(), Some(&vec![a, c]));

    let arcs = DiGraphMap::<&str, ()>::from_edges([("hub", "east"), ("west", "hub")]);
    let mut listed = Vec::new();
    let keep = |set: &[&'static str]| {
        listed.push(set.to_vec());
        ControlFlow::Continue(())
    };
    assert!(
        Optima::find(&arcs, &Settings::default()).unwrap().list(OptimaKind::Sets, keep).unwrap()
    );
    assert_eq!(listed, [["east", "west"]]);
}

#[test]
fn back_ends_go_by_name() {
    assert_eq!(backend::by_name("CBC").unwrap().name(), "cbc");
    match backend::by_name("scip") {
        Ok(scip) => assert_eq!(scip.name(), "scip"),
        Err(error) => {
            assert!(!cfg!(feature = "scip") && error.to_string().contains("cargo xtask build"))
        }
    }
    assert!(backend::by_name("gurobi").is_err());
}
