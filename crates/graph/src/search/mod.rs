//! The fast exact method: reductions, components, a local-search start, then bit-parallel branch
//! and bound on all cores.

mod branch;
mod kernel;
mod local;
mod reduce;
mod sparse_clique;

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use fracopt_core::{Limits, Outcome, Progress};
use rayon::prelude::*;

use self::local::LocalSearch;
use crate::{Error, Graph, bits, bounds, threads};

/// Settings of a search.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// When to stop. Default: never.
    pub limits: Limits,
    /// Threads to use. Default: 0, which is one for each core.
    pub threads: usize,
    /// The seed of the local search. One thread and one seed always give the same set. Default: 0.
    pub seed: u64,
    /// Where progress goes. Default: nowhere.
    pub progress: Progress,
}

/// The result of a search.
#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    /// How it ended. There is always a set, rising, and a bound.
    pub outcome: Outcome<Vec<usize>, usize>,
    /// Branch-and-bound nodes visited.
    pub nodes: u64,
}

/// Finds a maximum independent set.
pub fn maximum_independent_set(graph: &Graph, settings: &Settings) -> Result<Report, Error> {
    let kernel = reduce::reduce(graph, &settings.limits);
    let (vertices, edges) = (kernel.graph.vertex_count(), kernel.graph.edge_count());
    tracing::info!("reductions leave {vertices} vertices and {edges} edges");
    let run = Run::new(settings, kernel.gain(), kernel.gain() + vertices);
    let mut set = Vec::new();
    if vertices > 0 {
        tracing::info!(
            "branch and bound uses {} instructions",
            kernel::Instructions::best().name()
        );
        set = threads::pool(settings.threads, 0)?.install(|| solve_components(&kernel, &run));
    }
    Ok(run.report(kernel.lift(&set)))
}

/// Finds a maximum clique. The complement of a sparse graph is never built.
pub fn maximum_clique(graph: &Graph, settings: &Settings) -> Result<Report, Error> {
    if graph.pair_count() <= 5 * graph.edge_count() {
        return maximum_independent_set(&graph.complement()?, settings);
    }
    let run = Run::new(settings, 0, graph.vertex_count());
    let set = threads::pool(settings.threads, 0)?.install(|| sparse_clique::search(graph, &run));
    Ok(run.report(set))
}

/// For benchmarks: a call that covers a graph by cliques as a node does, and counts them.
pub fn colouring_probe(graph: &Graph) -> Box<dyn Fn() -> usize> {
    bits::with_words!(graph.vertex_count(), W => {
        let matrix = bits::Matrix::<W>::new(graph);
        let all = matrix.all();
        Box::new(move || matrix.cover(std::hint::black_box(all)).count())
    })
}

/// What the threads of one search share. `size` and `bound` are those of the whole problem.
struct Run<'a> {
    settings: &'a Settings,
    nodes: AtomicU64,
    size: AtomicUsize,
    bound: AtomicUsize,
}

impl<'a> Run<'a> {
    fn new(settings: &'a Settings, size: usize, bound: usize) -> Self {
        Self { settings, nodes: AtomicU64::new(0), size: size.into(), bound: bound.into() }
    }

    /// Counts new nodes, reports progress, and says whether to stop.
    fn must_stop(&self, new_nodes: u64) -> bool {
        let nodes = self.nodes.fetch_add(new_nodes, Relaxed) + new_nodes;
        let [size, bound] = [&self.size, &self.bound].map(|value| Some(value.load(Relaxed) as f64));
        self.settings.progress.report(size, bound, nodes);
        self.settings.limits.reached(nodes)
    }

    fn report(self, mut set: Vec<usize>) -> Report {
        set.sort_unstable();
        let outcome = Outcome::largest_set(set, self.bound.into_inner());
        Report { outcome, nodes: self.nodes.into_inner() }
    }
}

/// One connected component, with its best set in `local`.
struct Component<'a> {
    vertices: &'a [usize],
    graph: &'a Graph,
    local: LocalSearch<'a>,
    bound: usize,
}

fn solve_components(kernel: &reduce::Kernel, run: &Run) -> Vec<usize> {
    let graph = &kernel.graph;
    let lp_bound = |size: usize| if kernel.halves_are_optimal { size / 2 } else { size };
    let mut parts: Vec<_> = graph.components().map(|part| (graph.induced(&part), part)).collect();
    parts.sort_by_key(|(_, vertices)| vertices.len());
    // Every component gets a good set and a bound before any one can use up the time.
    let mut components: Vec<_> =
        parts.par_iter().map(|(g, v)| Component::start(g, v, lp_bound(v.len()), run)).collect();
    let mut set = Vec::new();
    for component in &mut components {
        let found = component.finish(run);
        set.extend(found.into_iter().map(|v| component.vertices[v]));
    }
    set
}

impl<'a> Component<'a> {
    fn start(graph: &'a Graph, vertices: &'a [usize], lp_bound: usize, run: &Run) -> Self {
        let bound = lp_bound.min(bounds::clique_cover(graph));
        run.bound.fetch_sub(vertices.len() - bound, Relaxed);
        let local = LocalSearch::new(graph, run.settings.seed);
        run.size.fetch_add(local.best().len(), Relaxed);
        let mut component = Self { vertices, graph, bound, local };
        component.improve(20, run);
        component
    }

    /// Runs the local search for `sweeps` times the work of reading the graph.
    fn improve(&mut self, sweeps: usize, run: &Run) {
        const SLICE: usize = 1 << 20;
        let mut work = sweeps.saturating_mul(self.vertices.len() + 2 * self.graph.edge_count());
        while work > 0 && self.local.best().len() < self.bound && !run.must_stop(0) {
            let before = self.local.best().len();
            self.local.advance(work.min(SLICE));
            run.size.fetch_add(self.local.best().len() - before, Relaxed);
            work = work.saturating_sub(SLICE);
        }
    }

    fn finish(&mut self, run: &Run) -> Vec<usize> {
        let (count, known) = (self.vertices.len(), self.local.best().len());
        if known == self.bound || run.must_stop(0) {
            return self.local.best().to_vec();
        }
        if count > bits::MAX_VERTICES {
            tracing::warn!(
                "after reductions a component has {count} vertices, past the {} that branch and \
                 bound takes; it gets local search alone",
                bits::MAX_VERTICES
            );
            let has_deadline = run.settings.limits.remaining().is_some();
            self.improve(if has_deadline { usize::MAX } else { 1000 }, run);
            return self.local.best().to_vec();
        }
        let start = self.local.best().to_vec();
        let goal = branch::Goal { beat: known, bound: self.bound, whole: true };
        let (found, bound) = branch::search(self.graph, goal, Some(&mut self.local), run);
        run.bound.fetch_sub(self.bound - bound, Relaxed);
        found.unwrap_or(start)
    }
}
