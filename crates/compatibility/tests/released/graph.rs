//! `fracopt::graph`.

use std::fmt::{Debug, Display};
use std::io;
use std::ops::{ControlFlow, Range};
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use fracopt::backend::Backend;
use fracopt::graph::{
    self, BigUint, Bound, Bounds, BranchOn, FirstFeasible, Format, Graph, GraphError, GraphFile,
    GraphLike, LabelledGraph, Loops, Method, Optima, OptimaKind, Problem, Report, Settings,
    Variant,
};
use fracopt::{Error, InputError, Limits, Outcome, Progress};
use petgraph::graph::{DiGraph, NodeIndex, UnGraph};
use petgraph::graphmap::UnGraphMap;
use petgraph::stable_graph::StableUnGraph;
use petgraph::visit::{IntoEdgeReferences, IntoNodeIdentifiers, NodeIndexable};

use crate::is_near;
use crate::macros::{Data, Threadsafe};

implements! {
    [Data + Clone + Debug + PartialEq] Bound, Bounds<usize>, Report<usize>;
    [Data + Clone + Debug + Eq] Graph, GraphFile, LabelledGraph;
    [Data + Copy + Debug + PartialEq] FirstFeasible;
    [Data + Copy + Debug + Eq] OptimaKind;
    [Data + Copy + Debug + Eq + Default] BranchOn, Loops, Method, Problem, Variant;
    [Data + Copy + Debug + Eq + Display + FromStr<Err = String>] Format;
    [Data + Clone + Eq + std::error::Error + 'static] GraphError;
    [Threadsafe + Clone + Default] Settings;
    [Threadsafe] Optima<'static, usize>;
    [GraphLike<'static, Vertex = usize>] &Graph;
    [GraphLike<'static, Vertex = NodeIndex>]
        &UnGraph<String, f64>, &DiGraph<(), ()>, &StableUnGraph<(), ()>;
}

functions! {
    graph::solve['a, G: GraphLike<'a>](graph: G, settings: &Settings)
        -> Result<Report<G::Vertex>, Error>;
    graph::solve[G: IntoNodeIdentifiers + IntoEdgeReferences + NodeIndexable](
        graph: G, settings: &Settings
    ) -> Result<Report<G::NodeId>, Error>;
    graph::bounds['a, G: GraphLike<'a>](graph: G, settings: &Settings)
        -> Result<Bounds<G::Vertex>, Error>;
    graph::generate(name: &str, seed: u64) -> Result<Graph, GraphError>;
    graph::read(bytes: &[u8], format: Option<Format>) -> Result<GraphFile, InputError>;
    graph::write_dimacs(graph: &Graph, comment: &str, out: impl io::Write) -> io::Result<()>;
    Graph::new(count: usize, edges: impl IntoIterator<Item = (usize, usize)>)
        -> Result<Graph, GraphError>;
    Graph::vertex_count(it: &Graph) -> usize;
    Graph::edge_count(it: &Graph) -> usize;
    Graph::loops(it: &Graph) -> &[usize];
    Graph::vertices(it: &Graph) -> Range<usize>;
    Graph::edges(it: &Graph) -> impl Iterator<Item = (usize, usize)> + Clone + Send + Sync;
    Graph::neighbors(it: &Graph, vertex: usize) -> impl Iterator<Item = usize> + Clone + Send + Sync;
    Graph::degree(it: &Graph, vertex: usize) -> usize;
    Graph::has_edge(it: &Graph, u: usize, v: usize) -> bool;
    Graph::complement(it: &Graph) -> Result<Graph, GraphError>;
    Graph::components(it: &Graph) -> impl Iterator<Item = Vec<usize>> + Send + Sync;
    LabelledGraph::graph(it: &LabelledGraph) -> &Graph;
    LabelledGraph::label(it: &LabelledGraph, vertex: usize) -> String;
    Optima::find['a, G: GraphLike<'a>](graph: G, settings: &Settings)
        -> Result<Optima<'a, G::Vertex>, Error>;
    Optima::outcome['a, V: Copy](it: &'a Optima<V>) -> &'a Outcome<Vec<V>, usize>;
    Optima::count[V: Copy](it: &Optima<V>, kind: OptimaKind) -> Result<Option<BigUint>, Error>;
    Optima::vertex_deletion_bound[V: Copy](it: &Optima<V>, kind: OptimaKind) -> Option<BigUint>;
    Optima::edge_deletion_bound[V: Copy](it: &Optima<V>, kind: OptimaKind) -> Option<BigUint>;
    Optima::list[V: Copy + Sync](
        it: &Optima<V>, kind: OptimaKind, visit: impl FnMut(&[V]) -> ControlFlow<()> + Send
    ) -> Result<bool, Error>;
}

fields! {
    Bound { name: &'static str, value: Option<f64>, shortfall: Option<String> }
    Bounds<char> { outcome: Outcome<Vec<char>, usize>, lower: Vec<Bound>, upper: Vec<Bound> }
    FirstFeasible { nodes: u64, time: Duration, objective: f64 }
    GraphFile { format: Format, graphs: Vec<LabelledGraph>, warnings: Vec<String> }
    Report<char> {
        outcome: Outcome<Vec<char>, usize>,
        nodes: u64,
        first_feasible: Option<FirstFeasible>,
    }
    Settings {
        problem: Problem,
        loops: Loops,
        method: Method,
        backend: Arc<dyn Backend>,
        variant: Variant,
        branch_on: BranchOn,
        theta: bool,
        limits: Limits,
        threads: usize,
        seed: u64,
        progress: Progress,
    }
}

choices! {
    BranchOn { X, Y }
    Format { Dimacs, DimacsBinary, Pace, Metis, MatrixMarket, Graph6, EdgeList, CountedEdgeList }
    Loops { Ignore, Exclude }
    Method { Search, Milp, FpMilp, Rfp }
    OptimaKind { Sets, Fractional }
    Problem { IndependentSet, Clique }
    Variant { Plain, Improved }
}

const _: [fn(String) -> GraphError; 3] =
    [GraphError::Invalid, GraphError::TooLarge, GraphError::Threads];
const _: fn(BigUint) -> num_bigint::BigUint = |number| number;
const _: () = assert!(Graph::MAX_VERTICES >= 50_000_000_usize);

fn pentagon() -> Graph {
    graph::generate("cycle.5", 0).unwrap()
}

#[test]
fn the_defaults_stay() {
    let it = Settings::default();
    assert_eq!((it.problem, it.loops), (Problem::IndependentSet, Loops::Ignore));
    assert_eq!((it.method, it.backend.name()), (Method::Search, "cbc"));
    assert_eq!((it.variant, it.branch_on, it.theta), (Variant::Improved, BranchOn::X, false));
    assert_eq!((it.limits.remaining(), it.threads, it.seed), (None, 0, 0));
}

#[test]
fn every_method_answers_in_the_graphs_own_vertices() {
    let graph = UnGraphMap::<_, ()>::from_edges([("a", "b"), ("b", "c"), ("c", "c")]);
    for method in [Method::Search, Method::Milp, Method::FpMilp, Method::Rfp] {
        let solve = |problem, loops| {
            let mut settings = Settings::default();
            (settings.method, settings.problem, settings.loops) = (method, problem, loops);
            let outcome = graph::solve(&graph, &settings).unwrap().outcome;
            assert!(outcome.is_optimal(), "{method:?}");
            let mut set = outcome.solution().unwrap().clone();
            set.sort_unstable();
            set
        };
        assert_eq!(solve(Problem::IndependentSet, Loops::Ignore), ["a", "c"]);
        assert_eq!(solve(Problem::Clique, Loops::Exclude), ["a", "b"]);
    }
}

#[test]
fn the_bounds_keep_their_names() {
    let mut settings = Settings::default();
    settings.theta = true;
    let Bounds { lower, upper, .. } = graph::bounds(&pentagon(), &settings).unwrap();
    let value = |bounds: &[Bound], name| bounds.iter().find(|it| it.name == name)?.value;
    for name in [
        "caro_wei",
        "greedy",
        "lp_rounding",
        "polynomial",
        "quadratic",
        "vertex_sets",
        "fractional_rounding",
    ] {
        assert!(value(&lower, name).is_some_and(|value| value <= 2.0), "{name}");
    }
    for name in ["edge_lp", "clique_cover", "convex", "rfp_lp", "theta"] {
        assert!(value(&upper, name) >= Some(2.0), "{name}");
    }
    assert!(is_near(value(&upper, "edge_lp"), 2.5));
}

#[test]
fn both_kinds_of_optima_are_counted_and_listed() {
    let graph = pentagon();
    let optima = Optima::find(&graph, &Settings::default()).unwrap();
    assert_eq!(optima.outcome().objective(), Some(2));
    for kind in [OptimaKind::Sets, OptimaKind::Fractional] {
        let expected: u32 = match kind {
            OptimaKind::Sets => 5,
            OptimaKind::Fractional => 10,
        };
        let mut listed = 0;
        let finished = optima.list(kind, |_| {
            listed += 1;
            ControlFlow::Continue(())
        });
        assert_eq!((finished, listed), (Ok(true), expected));
        assert_eq!(optima.count(kind), Ok(Some(expected.into())));
        for bound in [optima.vertex_deletion_bound(kind), optima.edge_deletion_bound(kind)] {
            assert!(bound.unwrap() <= expected.into());
        }
    }
}

#[test]
fn a_graph_is_built_written_and_read() {
    let graph = Graph::new(4, [(0, 1), (2, 1), (3, 3)]).unwrap();
    assert_eq!((graph.vertex_count(), graph.edge_count(), graph.vertices()), (4, 2, 0..4));
    assert_eq!((graph.loops(), graph.degree(1), graph.has_edge(1, 2)), (&[3][..], 2, true));
    assert!(graph.edges().eq([(0, 1), (1, 2)]) && graph.neighbors(1).eq([0, 2]));
    assert_eq!((graph.components().count(), graph.complement().unwrap().edge_count()), (2, 4));
    assert!(matches!(Graph::new(1, [(0, 1)]), Err(GraphError::Invalid(_))));

    let mut text = Vec::new();
    graph::write_dimacs(&graph, "a path and a loop", &mut text).unwrap();
    let GraphFile { format, graphs, .. } = graph::read(&text, None).unwrap();
    assert_eq!(
        (format, graphs[0].graph(), graphs[0].label(0)),
        (Format::Dimacs, &graph, "1".into())
    );
    for (format, name) in [
        (Format::Dimacs, "dimacs"),
        (Format::DimacsBinary, "dimacs-binary"),
        (Format::Pace, "pace"),
        (Format::Metis, "metis"),
        (Format::MatrixMarket, "mtx"),
        (Format::Graph6, "graph6"),
        (Format::EdgeList, "edges"),
        (Format::CountedEdgeList, "counted-edges"),
    ] {
        assert_eq!((name.parse(), format.to_string()), (Ok(format), name.into()));
    }
}
