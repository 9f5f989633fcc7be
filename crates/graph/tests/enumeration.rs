//! Every method, bound and count against enumeration, on seeded small graphs.

use std::ops::ControlFlow;
use std::time::Duration;

use fracopt_core::Limits;
use fracopt_graph::count::{self, Optima};
use fracopt_graph::search::{Settings, maximum_clique, maximum_independent_set};
use fracopt_graph::{
    Graph, bounds, check, exhaustive, formulas, generate, heuristics, vertex_sets,
};

/// Graphs of 0 to 13 vertices, from empty to complete, with their optima.
fn small_graphs() -> impl Iterator<Item = (Graph, exhaustive::Optima)> {
    (0..700_usize).map(|seed| {
        let vertices = seed % 14;
        let percent = [0, 8, 12, 16, 20, 25, 30, 40, 55, 75, 100][seed % 11];
        let edges = vertices * vertices.saturating_sub(1) / 2 * percent / 100;
        let graph = generate::random(vertices, edges, seed as u64).unwrap();
        let optima = exhaustive::optima(&graph).unwrap();
        (graph, optima)
    })
}

fn maximum_set(graph: &Graph) -> Vec<usize> {
    let outcome = maximum_independent_set(graph, &Settings::default()).unwrap().outcome;
    assert!(outcome.is_optimal());
    check::independent_set(graph, outcome.solution().unwrap()).unwrap();
    outcome.solution().unwrap().clone()
}

fn count_of(graph: &Graph, kind: Optima) -> String {
    count::count(graph, &maximum_set(graph), kind, 2, &Limits::default())
        .unwrap()
        .unwrap()
        .to_string()
}

fn list_of(graph: &Graph, kind: Optima) -> Vec<Vec<usize>> {
    let mut listed = Vec::new();
    let keep = |set: &[usize]| {
        listed.push(set.to_vec());
        ControlFlow::Continue(())
    };
    assert!(count::list(graph, &maximum_set(graph), kind, &Limits::default(), keep).unwrap());
    listed.sort();
    listed
}

#[test]
fn search_finds_maximum_sets_and_cliques() {
    for (graph, optima) in small_graphs() {
        assert_eq!(maximum_set(&graph).len(), optima.alpha, "{graph:?}");
        let complement = graph.complement().unwrap();
        let outcome = maximum_clique(&complement, &Settings::default()).unwrap().outcome;
        check::clique(&complement, outcome.solution().unwrap()).unwrap();
        assert_eq!(
            (outcome.objective(), outcome.bound()),
            (Some(optima.alpha), Some(optima.alpha))
        );
    }
}

#[test]
fn reductions_keep_the_optimum_of_larger_sparse_graphs() {
    for seed in 0..300 {
        let graph = generate::random(70, 70 + seed as usize % 110, seed).unwrap();
        assert_eq!(maximum_set(&graph).len(), alpha_by_recursion(&graph), "seed {seed}");
    }
}

/// Alpha by (2.3), taking vertices of degree 0 and 1 at once.
fn alpha_by_recursion(graph: &Graph) -> usize {
    fn alpha(rows: &[u128], left: u128) -> usize {
        let degree = |v: &usize| (rows[*v] & left).count_ones();
        let vertices = (0..rows.len()).filter(|v| left >> v & 1 == 1);
        let leaf = vertices.clone().find(|v| degree(v) < 2);
        let Some(v) = leaf.or(vertices.max_by_key(degree)) else { return 0 };
        let with = 1 + alpha(rows, left & !(1 << v) & !rows[v]);
        if leaf.is_some() { with } else { with.max(alpha(rows, left & !(1 << v))) }
    }
    let rows: Vec<u128> =
        graph.vertices().map(|u| graph.neighbors(u).map(|v| 1 << v).sum()).collect();
    alpha(&rows, (1 << rows.len()) - 1)
}

#[test]
fn sparse_cliques_match_the_complement() {
    for seed in 0..100 {
        let graph = generate::random(90, 100 + 7 * seed as usize, seed).unwrap();
        let outcome = maximum_clique(&graph, &Settings::default()).unwrap().outcome;
        check::clique(&graph, outcome.solution().unwrap()).unwrap();
        assert!(outcome.is_optimal());
        assert_eq!(outcome.objective(), Some(maximum_set(&graph.complement().unwrap()).len()));
    }
}

#[test]
fn a_stopped_search_brackets_the_optimum() {
    let settings =
        Settings { limits: Limits::default().with_time(Duration::ZERO), ..Settings::default() };
    for seed in 0..60 {
        let graph = generate::random(80, 100 + 45 * seed as usize, seed).unwrap();
        for search in [maximum_independent_set, maximum_clique] {
            let optimum = search(&graph, &Settings::default()).unwrap().outcome.objective();
            let stopped = search(&graph, &settings).unwrap().outcome;
            assert!(stopped.objective() <= optimum && optimum <= stopped.bound(), "seed {seed}");
        }
    }
}

#[test]
fn one_thread_and_one_seed_give_one_answer() {
    let graph = generate::random(150, 3000, 1).unwrap();
    let run = || {
        maximum_independent_set(&graph, &Settings { threads: 1, seed: 9, ..Settings::default() })
    };
    assert_eq!(run(), run());
}

#[test]
fn counts_and_lists_match() {
    for (graph, optima) in small_graphs() {
        for (kind, mut expected) in
            [(Optima::Sets, optima.sets), (Optima::Fractional, optima.fractional)]
        {
            expected.sort();
            assert_eq!(count_of(&graph, kind), expected.len().to_string(), "{kind:?} of {graph:?}");
            assert_eq!(list_of(&graph, kind), expected, "{kind:?} of {graph:?}");
        }
    }
}

#[test]
fn counts_grow_past_machine_words() {
    let triangles =
        (0..100).flat_map(|t| [(3 * t, 3 * t + 1), (3 * t, 3 * t + 2), (3 * t + 1, 3 * t + 2)]);
    let triangles = Graph::new(300, triangles).unwrap();
    let power = |base: u8, exponent| num_bigint::BigUint::from(base).pow(exponent);
    assert_eq!(count_of(&triangles, Optima::Sets), power(3, 100).to_string());
    assert_eq!(count_of(&triangles, Optima::Fractional), power(7, 100).to_string());
    let complete = Graph::new(150, []).unwrap().complement().unwrap();
    assert_eq!(count_of(&complete, Optima::Fractional), (power(2, 150) - 1_u8).to_string());
    assert_eq!(count_of(&generate::by_name("cycle.601", 0).unwrap(), Optima::Sets), "601");
}

#[test]
fn counts_of_large_trees_match_dynamic_programming() {
    for seed in 0..10 {
        let draws = heuristics::random_point(&Graph::new(150, []).unwrap(), seed);
        let parent = |v: usize| v - 1 - (draws[v] * v.min(6) as f64) as usize;
        // The size and number of the best sets of each subtree, without its root and with it.
        let mut best = vec![[(0, 1_u128), (1, 1)]; 150];
        let either =
            |[a, b]: [(u32, u128); 2]| if a.0 == b.0 { (a.0, a.1 + b.1) } else { a.max(b) };
        for v in (1..150).rev() {
            let children = [either(best[v]), best[v][0]];
            for (own, child) in best[parent(v)].iter_mut().zip(children) {
                *own = (own.0 + child.0, own.1 * child.1);
            }
        }
        let tree = Graph::new(150, (1..150).map(|v| (v, parent(v)))).unwrap();
        assert_eq!(count_of(&tree, Optima::Sets), either(best[0]).1.to_string());
    }
}

#[test]
fn a_stopped_count_gives_no_number() {
    let graph = generate::by_name("1zc.128", 0).unwrap();
    let (set, expired) = (maximum_set(&graph), Limits::default().with_time(Duration::ZERO));
    assert_eq!(count::count(&graph, &set, Optima::Sets, 1, &expired), Ok(None));
    assert_eq!(
        count::list(&graph, &set, Optima::Sets, &expired, |_| ControlFlow::Continue(())),
        Ok(false)
    );
}

#[test]
fn bounds_bracket_alpha_in_the_known_order() {
    let unlimited = &Limits::default();
    for (graph, optima) in small_graphs() {
        let alpha = optima.alpha as f64;
        let (theta, convex) =
            (bounds::theta(&graph, unlimited).unwrap(), bounds::convex(&graph, unlimited).unwrap());
        assert!(theta.converged && convex.converged, "{theta:?} {convex:?} {graph:?}");
        let lp = bounds::edge_lp(&graph, unlimited);
        // No tolerance here: the floor of each upper bound must be a bound.
        for upper in [theta.value, convex.value, lp.value, bounds::clique_cover(&graph) as f64] {
            assert!(alpha <= upper && theta.value <= upper + 1e-5, "{upper} on {graph:?}");
        }
        assert!(
            bounds::caro_wei(&graph) <= heuristics::greedy(&graph).len() as f64 + 1e-12,
            "Lemma 2"
        );

        // A feasible point that reaches the matching's bound proves both optimal.
        let point = lp.point.unwrap();
        assert!(graph.edges().all(|(u, v)| point[u] + point[v] <= 1.0));
        assert_eq!(point.iter().sum::<f64>(), lp.value);

        let expired = &Limits::default().with_time(Duration::ZERO);
        let stopped =
            [bounds::theta, bounds::convex].map(|bound| bound(&graph, expired).unwrap().value);
        assert!(
            stopped
                .into_iter()
                .chain([bounds::edge_lp(&graph, expired).value])
                .all(|upper| alpha <= upper)
        );
    }
}

#[test]
fn heuristics_give_maximal_sets_and_keep_their_promises() {
    for ((graph, _), seed) in small_graphs().zip(0..) {
        let x = heuristics::random_point(&graph, seed);
        let complemented: Vec<f64> = x.iter().map(|x| 1.0 - x).collect();
        for (set, promise) in [
            (
                heuristics::polynomial_ascent(&graph, &complemented),
                formulas::polynomial(&graph, &x),
            ),
            (heuristics::quadratic_ascent(&graph, &x), formulas::quadratic(&graph, &x)),
            (
                heuristics::grow(&graph, &heuristics::set_behind(&graph, &x)),
                formulas::fractional(&graph, &x),
            ),
            (heuristics::grow(&graph, &[]), 0.0),
            (heuristics::grow_from_point(&graph, &x), 0.0),
            (heuristics::round_lp(&graph, &x), 0.0),
        ] {
            check::independent_set(&graph, &set).unwrap();
            assert!(
                graph
                    .vertices()
                    .all(|v| set.contains(&v) || set.iter().any(|&u| graph.has_edge(u, v)))
            );
            assert!(set.len() as f64 >= promise - 1e-9, "{set:?} is below {promise} on {graph:?}");
        }
        let rounded = heuristics::round_fractional(&graph, &x);
        assert!(rounded.iter().all(|&x| x == 0.0 || x == 1.0));
        assert!(
            formulas::fractional(&graph, &rounded) >= formulas::fractional(&graph, &x) - 1e-9,
            "Corollary 1"
        );
        let half = heuristics::half_point(&graph);
        assert_eq!(heuristics::round_lp(&graph, &half), heuristics::greedy(&graph), "Remark 3");
    }
}

#[test]
fn each_formulation_gives_alpha_at_a_maximum_set_and_no_more_elsewhere() {
    for ((graph, optima), seed) in
        small_graphs().zip(0..).filter(|((_, optima), _)| optima.alpha > 0)
    {
        let as_alpha = |x: &[f64]| {
            let total: f64 = x.iter().sum();
            let on_simplex: Vec<f64> = x.iter().map(|x| x / total).collect();
            [
                1.0 / (1.0 - 2.0 * formulas::motzkin_straus(&graph, &on_simplex)),
                1.0 / (2.0 * (1.0 - formulas::bomze(&graph, &on_simplex))),
                formulas::shor(&graph, x).unwrap_or(0.0),
                formulas::polynomial(&graph, x),
                formulas::quadratic(&graph, x),
                formulas::quadratic_ratio(&graph, x).unwrap(),
                formulas::fractional(&graph, x),
            ]
        };
        let alpha = optima.alpha as f64;
        for set in &optima.sets {
            let values = as_alpha(&formulas::indicator(&graph, set));
            assert!(
                values.iter().all(|value| (value - alpha).abs() < 1e-9),
                "{values:?} for {alpha}"
            );
        }
        let x = heuristics::random_point(&graph, seed);
        assert!(as_alpha(&x).iter().all(|&value| value <= alpha + 1e-9));
        assert_eq!(formulas::shor(&graph, &x), None);
    }
}

#[test]
fn vertex_sets_are_disjoint_cliques_and_bound_the_counts() {
    for (graph, optima) in small_graphs() {
        for set in optima.sets.iter().take(5) {
            let sets = vertex_sets::vertex_sets(&graph, set);
            sets.iter().for_each(|members| check::clique(&graph, members).unwrap());
            let refined = vertex_sets::refine(&graph, &sets).concat();
            check::union_of_cliques(&graph, &refined, optima.alpha).unwrap();
            for bound in [vertex_sets::vertex_deletion_bound, vertex_sets::edge_deletion_bound] {
                let least = bound(&graph, set);
                assert!(
                    least.sets <= optima.sets.len().into()
                        && least.fractional <= optima.fractional.len().into()
                );
            }
        }
    }
}
