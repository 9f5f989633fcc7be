//! Weighted sets and maximal sets, against enumeration and against each other.
//!
//! `FRACOPT_SEEDS=1000..3000` draws other graphs, and more.

use std::ops::{ControlFlow, Range};

use fracopt::graph::{
    Graph, Loops, Method, Problem, Settings, Weight, bounds_weighted, count_maximal,
    count_weighted, generate, list_maximal, solve, solve_weighted,
};
use fracopt::{Limits, backend};
use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn seeds(count: u64) -> Range<u64> {
    let asked = std::env::var("FRACOPT_SEEDS").ok();
    let ends = asked.and_then(|it| it.split("..").map(|end| end.parse().unwrap()).collect_tuple());
    ends.map_or(0..count, |(first, end)| first..end)
}

/// The problem and the back end take turns with the seed.
fn settings(seed: u64) -> Settings {
    let (mut settings, backends) = (Settings::default(), backend::available());
    settings.problem =
        if seed.is_multiple_of(2) { Problem::IndependentSet } else { Problem::Clique };
    settings.backend = backends[seed as usize / 2 % backends.len()].clone();
    (settings.threads, settings.seed) = (1 + usize::from(seed.is_multiple_of(3)), seed);
    settings
}

fn graph(random: &mut ChaCha8Rng, vertices: usize) -> Graph {
    let density = random.random_range(0.05..0.95);
    Graph::new(vertices, (0..vertices).tuple_combinations().filter(|_| random.random_bool(density)))
        .unwrap()
}

/// Small whole numbers of any sign, decimals, nearly equal large ones, or all the digits of an `f64`.
fn weights(random: &mut ChaCha8Rng, count: usize) -> Vec<Weight> {
    let kind = random.random_range(0..5);
    let weight = |_| match kind {
        0 => random.random_range(-3..9).into(),
        1 => format!("{}e-3", random.random_range(0..5000)).parse().unwrap(),
        2 => ((random.random_range(1..4_i64) << 36) + random.random_range(0..5)).into(),
        3 => (i64::MAX / count as i64 - random.random_range(0..9)).into(),
        _ => random.random_range(0.001..1.0).try_into().unwrap(),
    };
    (0..count).map(weight).collect()
}

/// Every solution of a small problem.
fn solutions(graph: &Graph, problem: Problem) -> Vec<Vec<usize>> {
    let fits = |set: &Vec<usize>| {
        set.iter()
            .tuple_combinations()
            .all(|(&u, &v)| graph.has_edge(u, v) == (problem == Problem::Clique))
    };
    graph.vertices().powerset().filter(fits).collect()
}

fn total(weights: &[Weight], set: &[usize]) -> Weight {
    set.iter().fold(Weight::default(), |sum, &v| sum.checked_add(weights[v]).unwrap())
}

#[test]
fn counts_of_the_heaviest_sets_agree_with_enumeration() {
    for seed in seeds(600) {
        let (random, settings) = (&mut ChaCha8Rng::seed_from_u64(seed), settings(seed));
        let graph = graph(random, seed as usize % 14);
        let weights =
            Vec::from_iter(graph.vertices().map(|_| Weight::from(random.random_range(0..4))));
        let mut sets = solutions(&graph, settings.problem);
        sets.retain(|set| set.iter().all(|&v| weights[v] > Weight::default()));
        let best = sets.iter().map(|set| total(&weights, set)).max_set();
        let (report, count) = count_weighted(&graph, |v| weights[v], &settings).unwrap();
        assert_eq!(
            (report.outcome.objective(), count),
            (Some(best[0]), Some(best.len().into())),
            "seed {seed}"
        );
    }
}

#[test]
fn equal_weights_give_the_plain_count_and_a_stopped_count_gives_none() {
    let (graph, mut settings) = (generate("1et.64", 0).unwrap(), Settings::default());
    assert_eq!(count_weighted(&graph, |_| 3.into(), &settings).unwrap().1, Some(3600_u32.into()));
    settings.limits = Limits::default().with_time(std::time::Duration::ZERO);
    assert_eq!(count_weighted(&graph, |_| 3.into(), &settings).unwrap().1, None);
}

#[test]
fn each_method_and_bound_agrees_with_enumeration() {
    for seed in seeds(300) {
        let (random, mut settings) = (&mut ChaCha8Rng::seed_from_u64(seed), settings(seed));
        let graph = graph(random, seed as usize % 14);
        let weights = weights(random, graph.vertex_count());
        let best = solutions(&graph, settings.problem).iter().map(|set| total(&weights, set)).max();

        let found = solve_weighted(&graph, |v| weights[v], &settings).unwrap().outcome;
        assert!(found.is_optimal() && found.objective() == best, "seed {seed}: {found:?}");
        assert_eq!(found.solution().map(|set| total(&weights, set)), best);

        let bounds = bounds_weighted(&graph, |v| weights[v], &settings).unwrap();
        assert!(
            bounds.outcome.objective() <= best && best <= bounds.outcome.bound(),
            "seed {seed}"
        );
        let value = best.unwrap().to_f64();
        assert!(
            bounds.lower.iter().all(|it| it.value.unwrap() <= value * (1.0 + 1e-12)),
            "seed {seed}"
        );
        assert!(
            bounds.upper.iter().all(|it| it.value.unwrap() >= value && it.shortfall.is_none()),
            "seed {seed}"
        );

        settings.method = Method::Milp;
        let found = solve_weighted(&graph, |v| weights[v], &settings).unwrap().outcome;
        assert!(found.objective() <= best && best <= found.bound(), "seed {seed}: {found:?}");
        let is_short = weights.iter().all(|it| it.to_string().len() < 8);
        assert!(found.is_optimal() || !is_short, "seed {seed}: {found:?}");
    }
}

/// Cycles of two and three among some patients, which conflict where they share one. The LP is nearly tight.
fn exchanges(random: &mut ChaCha8Rng, count: usize) -> Graph {
    let cycles = Vec::from_iter(
        (0..count)
            .map(|at| Vec::from_iter((0..2 + at % 2).map(|_| random.random_range(0..count / 4)))),
    );
    let conflicts = (0..count)
        .tuple_combinations()
        .filter(|&(a, b)| cycles[a].iter().any(|it| cycles[b].contains(it)));
    Graph::new(count, conflicts).unwrap()
}

/// These graphs are too large to enumerate, and large enough for every part of the portfolio to take its turn. A vertex of weight
/// `k` is `k` copies of itself to the search without weights.
#[test]
fn small_whole_weights_agree_with_copies_of_the_vertices() {
    for seed in seeds(12) {
        let (random, mut settings) = (&mut ChaCha8Rng::seed_from_u64(seed), settings(seed));
        settings.problem = Problem::IndependentSet;
        let graph = if seed % 2 == 0 {
            exchanges(random, 130)
        } else {
            generate("random.150.520", seed).unwrap()
        };
        let owners = Vec::from_iter(
            graph.vertices().flat_map(|v| vec![v; 1 + usize::from(random.random_bool(0.15))]),
        );
        let edges = (0..owners.len())
            .tuple_combinations()
            .filter(|&(a, b)| graph.has_edge(owners[a], owners[b]));
        let best = solve(&Graph::new(owners.len(), edges).unwrap(), &settings)
            .unwrap()
            .outcome
            .objective()
            .map(Weight::from);
        let weight = |v: usize| owners.iter().filter(|&&it| it == v).count().into();

        let found = solve_weighted(&graph, weight, &settings).unwrap().outcome;
        assert!(found.is_optimal() && found.objective() == best, "seed {seed}: {found:?}");
        settings.limits = Limits::default().with_nodes(seed % 3);
        let stopped = solve_weighted(&graph, weight, &settings).unwrap().outcome;
        assert!(stopped.objective() <= best && best <= stopped.bound(), "seed {seed}: {stopped:?}");
    }
}

#[test]
fn a_petgraph_graph_gives_its_own_weights_and_nodes() {
    let mut graph = petgraph::graph::UnGraph::<i64, ()>::default();
    let [a, b, c] = [2, 3, 9].map(|weight| graph.add_node(weight));
    graph.extend_with_edges([(a, b), (c, c)]);
    let mut settings = Settings::default();
    settings.loops = Loops::Exclude;
    let report = solve_weighted(&graph, |node| graph[node].into(), &settings).unwrap();
    assert_eq!(report.outcome.solution(), Some(&vec![b]));
    settings.method = Method::Rfp;
    assert!(solve_weighted(&graph, |node| graph[node].into(), &settings).is_err());
}

#[test]
fn maximal_sets_agree_with_enumeration() {
    for seed in seeds(300) {
        let (graph, settings) =
            (graph(&mut ChaCha8Rng::seed_from_u64(seed), seed as usize % 13), settings(seed));
        let all = solutions(&graph, settings.problem);
        let is_maximal = |set: &&Vec<usize>| {
            !all.iter().any(|it| it.len() == set.len() + 1 && set.iter().all(|v| it.contains(v)))
        };
        let (expected, mut listed) =
            (Vec::from_iter(all.iter().filter(is_maximal).cloned().sorted()), Vec::new());
        let visit = |set: &[usize]| {
            listed.push(set.to_vec());
            ControlFlow::Continue(())
        };
        assert_eq!(list_maximal(&graph, &settings, visit), Ok(true));
        listed.sort();
        assert_eq!(listed, expected, "seed {seed}");
        assert_eq!(
            count_maximal(&graph, &settings),
            Ok(Some(expected.len().into())),
            "seed {seed}"
        );
    }
}

/// The numbers of maximal independent sets of cycles are Perrin's. Rows of several words start past 64 candidates.
#[test]
fn maximal_sets_of_larger_graphs_have_their_known_counts() {
    let perrin = (0..50).fold([3_u64, 0, 2], |[a, b, c], _| [b, c, a + b])[0];
    assert_eq!(
        count_maximal(&generate("cycle.50", 0).unwrap(), &Settings::default()),
        Ok(Some(perrin.into()))
    );
    let parts =
        Graph::new(150, (0..150).tuple_combinations().filter(|(a, b)| a % 3 != b % 3)).unwrap();
    assert_eq!(count_maximal(&parts, &settings(1)), Ok(Some(125_000_u32.into())));
    let edges = Graph::new(200, (0..100).map(|at| (at, 100 + at))).unwrap();
    assert_eq!(count_maximal(&edges, &settings(0)), Ok(Some((1_u128 << 100).into())));
    assert_eq!(list_maximal(&edges, &settings(0), |_| ControlFlow::Break(())), Ok(false));
}
