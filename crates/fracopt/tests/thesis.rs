//! The true values of Chapter 2's examples, and each place where the printed text is wrong.
//!
//! Vertices are numbered from 1 here, as in the thesis. The counterexamples to its conjectures are
//! tested beside the search for them, in `benchmarks/thesis/src/chapter2/claims.rs`.

use fracopt::graph::{
    BranchOn, Graph, Method, Optima, OptimaKind, Settings, Variant, generate, solve,
};
use fracopt::linearize::linearize;
use fracopt::milp::{self, Change, WarmLp};
use fracopt::{Limits, backend};
use fracopt_graph::vertex_sets::{self, Counts};
use fracopt_graph::{bounds, check, formulas, heuristics};
use fracopt_stable::formulations;

const SET_OF_1DC: [usize; 10] = [1, 4, 13, 16, 19, 46, 49, 52, 61, 64];
const SET_OF_1ET: [usize; 18] = [1, 2, 4, 8, 9, 11, 15, 16, 25, 29, 30, 32, 36, 50, 52, 57, 60, 64];

fn named(name: &str) -> Graph {
    generate(name, 0).unwrap()
}

/// A graph from edges written as two digits.
fn written(vertices: usize, edges: &[usize]) -> Graph {
    Graph::new(vertices, edges.iter().map(|edge| (edge / 10 - 1, edge % 10 - 1))).unwrap()
}

fn set(vertices: &[usize]) -> Vec<usize> {
    vertices.iter().map(|v| v - 1).collect()
}

fn figure_3() -> Graph {
    written(7, &[12, 46, 57, 67, 13, 23, 34, 35, 36, 37])
}

/// For MIS and FP: Theorem 5, then (2.12), then the exact numbers.
fn counts(graph: &Graph, from: &[usize]) -> [u32; 6] {
    check::independent_set(graph, &set(from)).unwrap();
    let optima = Optima::find(graph, &Settings::default()).unwrap();
    assert_eq!(optima.outcome().objective(), Some(from.len()));
    let pair = |counts: Counts| [counts.sets, counts.fractional];
    let [a, b] = pair(vertex_sets::vertex_deletion_bound(graph, &set(from)));
    let [c, d] = pair(vertex_sets::edge_deletion_bound(graph, &set(from)));
    let [e, f] =
        [OptimaKind::Sets, OptimaKind::Fractional].map(|kind| optima.count(kind).unwrap().unwrap());
    [a, b, c, d, e, f].map(|count| count.try_into().unwrap())
}

/// (2.12a) as the text words it: one subtraction for each pair of vertex sets that an edge joins.
fn each_pair_once(graph: &Graph, from: &[usize]) -> usize {
    let sets = vertex_sets::vertex_sets(graph, &set(from));
    let all: usize = sets.iter().map(Vec::len).product();
    let pairs = sets.iter().enumerate().flat_map(|(at, s)| sets[..at].iter().map(move |t| (s, t)));
    let joined = pairs.filter(|(s, t)| s.iter().any(|&u| t.iter().any(|&v| graph.has_edge(u, v))));
    all - joined.map(|(s, t)| all / s.len() / t.len()).sum::<usize>()
}

#[test]
fn the_bounds_of_the_two_code_graphs() {
    for (name, edges, alpha, expected) in [
        ("1dc.64", 543, 10, [3.8311, 9.0, 32.0, 32.0, 16.5473, 10.0]),
        ("1et.64", 264, 18, [9.3596, 18.0, 33.0, 33.0, 22.1429, 18.8]),
    ] {
        let graph = named(name);
        assert_eq!(graph.edge_count(), edges);
        assert_eq!(solve(&graph, &Settings::default()).unwrap().outcome.objective(), Some(alpha));
        for backend in backend::available() {
            let mut settings = Settings::default();
            (settings.backend, settings.theta) = (backend, true);
            let found = fracopt::graph::bounds(&graph, &settings).unwrap();
            for (key, expected) in
                ["caro_wei", "greedy", "edge_lp", "rfp_lp", "convex", "theta"].iter().zip(expected)
            {
                let bound = found
                    .lower
                    .iter()
                    .chain(&found.upper)
                    .find(|bound| bound.name == *key)
                    .unwrap();
                assert!((bound.value.unwrap() - expected).abs() < 5e-5, "{name}: {bound:?}");
            }
            assert_eq!(found.outcome.bound(), Some(alpha), "theta, rounded down");
        }
    }
}

#[test]
fn the_numbers_of_optima_of_the_two_code_graphs() {
    assert_eq!(counts(&named("1dc.64"), &SET_OF_1DC), [1, 1, 1, 1, 9, 16]);
    assert_eq!(counts(&named("1et.64"), &SET_OF_1ET), [6, 21, 0, 0, 3600, 31_329]);
    assert_eq!(each_pair_once(&named("1et.64"), &SET_OF_1ET), 4);
}

#[test]
fn rfp_is_a_relaxation() {
    for backend in backend::available() {
        for (name, optimum) in [("cycle.5", 7.0 / 3.0), ("petersen", 4.5)] {
            let rfp = linearize(&formulations::bilinear_program(&named(name)), &Default::default())
                .unwrap();
            let outcome =
                milp::solve(backend.as_ref(), rfp.problem(), &Default::default()).unwrap().outcome;
            assert!(!rfp.is_exact() && outcome.is_optimal());
            assert!((outcome.objective().unwrap() - optimum).abs() < 1e-6, "{name}: {outcome:?}");
        }
    }
}

/// A local search finds the point. With every `x` fixed, `y` is whole and the rest is an LP.
#[test]
fn rfp_has_a_point_above_20_on_1dc_64() {
    let graph = named("1dc.64");
    let rfp = linearize(&formulations::bilinear_program(&graph), &Default::default()).unwrap();
    let mut lp = WarmLp::new(&backend::Cbc, rfp.problem()).unwrap();
    let mut value_at = |x: &[f64]| {
        for (column, &x) in x.iter().enumerate() {
            lp.apply(Change::Bounds { column, lower: x, upper: x }).unwrap();
        }
        lp.solve(&Limits::default()).unwrap().objective().unwrap()
    };
    let (mut x, mut best) = (vec![0.0; 64], 0.0);
    for v in std::iter::repeat_n(graph.vertices(), 4).flatten() {
        x[v] = 1.0 - x[v];
        match value_at(&x) {
            value if value > best => best = value,
            _ => x[v] = 1.0 - x[v],
        }
    }
    assert!(best > 20.0, "{best}");
}

#[test]
fn the_li_wu_form_of_fp_is_exact() {
    let compiled =
        linearize(&formulations::fractional_program(&named("cycle.5")), &Default::default())
            .unwrap();
    assert!(compiled.is_exact());
    for backend in backend::available() {
        let outcome =
            milp::solve(backend.as_ref(), compiled.problem(), &Default::default()).unwrap().outcome;
        assert!((outcome.objective().unwrap() - 2.0).abs() < 1e-6);
    }
}

/// The printed step 2 would stop at a first solution one short of a bound that is tight. The printed
/// bounds on `z` would forbid `x = 0` at a vertex whose `y` was branched on.
#[test]
fn algorithm_9_goes_on_from_one_short_of_the_optimum() {
    for branch_on in [BranchOn::X, BranchOn::Y] {
        let mut settings = Settings::default();
        (settings.method, settings.variant, settings.branch_on) =
            (Method::Rfp, Variant::Plain, branch_on);
        let one_short = (0..150).filter(|&seed| {
            let graph = generate("random.12.22", seed).unwrap();
            let alpha = solve(&graph, &Settings::default()).unwrap().outcome.objective().unwrap();
            let report = solve(&graph, &settings).unwrap();
            assert_eq!(report.outcome.objective(), Some(alpha));
            report.first_feasible.unwrap().objective + 1.0 == alpha as f64
        });
        assert!(one_short.count() > 0);
    }
}

#[test]
fn algorithm_8_takes_a_point_whose_ones_are_adjacent() {
    let path = written(4, &[12, 23, 34]);
    assert_eq!(heuristics::round_lp(&path, &[0.2, 1.0, 1.0, 0.3]), set(&[2, 4]));
    assert_eq!(heuristics::round_lp(&path, &[1.0, 1.0, 0.7, 0.3]), set(&[1, 3]));
}

#[test]
fn algorithm_2_reads_zero_as_in_the_set() {
    assert_eq!(heuristics::polynomial_ascent(&written(2, &[12]), &[0.0, 1.0]), set(&[1]));
    assert_eq!(
        heuristics::polynomial_ascent(&written(3, &[12, 13]), &[1.0, 0.0, 0.0]),
        set(&[2, 3])
    );
}

#[test]
fn figure_1() {
    let graph = written(6, &[12, 13, 23, 34, 45, 46]);
    assert_eq!(bounds::edge_lp(&graph, &Limits::default()).value, 3.5);
    assert_eq!(heuristics::half_point(&graph).iter().sum::<f64>(), 3.0);
    assert_eq!(counts(&graph, &[1, 5, 6]), [3, 7, 3, 7, 3, 7]);
}

#[test]
fn figure_2() {
    let graph = written(8, &[12, 13, 34, 45, 46, 47, 68]);
    assert_eq!(
        vertex_sets::vertex_sets(&graph, &set(&[4, 8])),
        [set(&[1, 2, 3, 4, 5, 7]), set(&[1, 2, 8])]
    );
    assert_eq!(heuristics::grow(&graph, &set(&[4, 8])), set(&[1, 4, 8]));
    assert_eq!(
        vertex_sets::vertex_sets(&graph, &set(&[1, 4, 8])),
        [set(&[1, 2]), set(&[4, 5, 7]), set(&[8])]
    );
    assert!(
        check::independent_set(&graph, &set(&[4, 5])).is_err(),
        "the text's start is a misprint"
    );
    for start in [&[][..], &[4]] {
        assert!(heuristics::grow(&graph, &set(start)).len() >= 3, "Algorithm 5 takes any start");
    }
}

#[test]
fn figure_3_and_its_column_of_table_7() {
    let sets = vertex_sets::vertex_sets(&figure_3(), &set(&[1, 4, 5]));
    assert_eq!(sets, [set(&[1, 2]), set(&[4, 6]), set(&[5, 7])]);
    assert_eq!(vertex_sets::refine(&figure_3(), &sets), [set(&[1, 2]), set(&[4]), set(&[5, 7])]);
    assert_eq!(counts(&figure_3(), &[1, 4, 5]), [4, 9, 6, 15, 6, 15]);
}

#[test]
fn subtracting_each_pair_once_is_no_lower_bound() {
    let graph = written(5, &[12, 24, 25, 34, 35, 45]);
    let [_, _, every_edge, _, exact, _] = counts(&graph, &[1, 3]);
    assert_eq!((each_pair_once(&graph, &[1, 3]), every_edge, exact), (5, 4, 4));
}

#[test]
fn the_vector_of_the_vertex_sets_does_not_give_omega() {
    let graph = written(6, &[12, 13, 23, 34, 45, 46]);
    let omega = |vertices: &[usize]| {
        let x = formulas::characteristic_vector(&graph, &set(vertices));
        1.0 / (2.0 * (1.0 - formulas::bomze(&graph, &x)))
    };
    assert!((omega(&[1, 5, 6]) - 3.0).abs() < 1e-9);
    assert!(omega(&[1, 2, 3, 5, 6]) < 2.0);
}

#[test]
fn the_convex_bound_takes_a_graph_with_no_edges() {
    assert_eq!(bounds::convex(&written(4, &[]), &Limits::default()).unwrap().value, 4.0);
}

#[test]
fn figure_6_has_a_hump_only_with_clique_rows() {
    let mean_gap = |density: f64, bound: fn(&Graph) -> f64| {
        let graph =
            |seed| generate(&format!("random.64.{}", (2016.0 * density).round()), seed).unwrap();
        (0..6)
            .map(graph)
            .map(|graph| bound(&graph) - heuristics::greedy(&graph).len() as f64)
            .sum::<f64>()
            / 6.0
    };
    for (density, about) in [(0.02, 1.0), (0.3, 21.0), (0.98, 30.0)] {
        let gap = mean_gap(density, |graph| bounds::edge_lp(graph, &Limits::default()).value);
        assert!((gap - about).abs() <= 1.0, "{gap} at {density}");
    }
    let with_cliques = |graph: &Graph| {
        fracopt_stable::clique_lp(graph, &backend::Cbc, &Limits::default()).unwrap().unwrap().value
    };
    let [low, middle, high] = [0.02, 0.3, 0.98].map(|density| mean_gap(density, with_cliques));
    assert!(middle > low + 2.0 && middle > high + 2.0, "{low} {middle} {high}");
}
