//! The exact search for a maximum independent set: reductions, and then branch and bound on each component.
//!
//! The search is exact because every reduction preserves some maximum set (Akiba and Iwata, 2016), and because
//! a node is pruned only by a clique cover, whose cliques each give an independent set at most one vertex (Li
//! and Quan, 2010). Local searches run beside each tree, and only offer sets and covers.

pub(crate) mod dense;
mod helpers;
mod incumbent;
mod local;
mod packing;
mod partition;
mod portfolio;
mod reduce;
mod sparse;
pub(crate) mod sparse_clique;
mod transversal;
#[cfg(test)]
mod trials;
pub mod weighted;
mod weighting;

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use fracopt_core::{Limits, Outcome, Progress};
use rayon::prelude::*;

use self::helpers::Unreduced;
use self::portfolio::Portfolio;
use crate::{Error, Graph, bits, threads};

/// Both trees recurse, at worst a few times for each vertex. Only the part that they reach takes memory.
const STACK: usize = 256 << 20;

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
    // On a large graph the reductions must leave time for the local search.
    let kernel = reduce::reduce(graph, &settings.limits.share(3));
    let (vertices, edges) = (kernel.graph.vertex_count(), kernel.graph.edge_count());
    tracing::info!("reductions leave {vertices} vertices and {edges} edges");
    let run = Run::new(settings, kernel.gain(), kernel.gain() + vertices);
    if vertices == 0 {
        return Ok(run.report(kernel.lift(&[])));
    }
    tracing::info!(
        "branch and bound uses {} instructions",
        crate::lanes::Instructions::best().name()
    );
    let unreduced = (vertices < graph.vertex_count()).then(|| Unreduced::new(graph, &run));
    let set = threads::pool(settings.threads, STACK)?
        .install(|| solve_components(&kernel, unreduced.as_ref(), &run));
    let sets = [kernel.lift(&set)].into_iter().chain(unreduced.and_then(|it| it.best.into_set()));
    let set = sets.max_by_key(Vec::len).unwrap_or_default();
    Ok(run.report(set))
}

/// Finds a maximum clique. The complement of a sparse graph is never built.
pub fn maximum_clique(graph: &Graph, settings: &Settings) -> Result<Report, Error> {
    if graph.has_small_complement() {
        return maximum_independent_set(&graph.complement()?, settings);
    }
    let run = Run::new(settings, 0, graph.vertex_count());
    let set =
        threads::pool(settings.threads, STACK)?.install(|| sparse_clique::search(graph, &run));
    Ok(run.report(set))
}

/// An item's place in an order that each `noise` shuffles anew, for breaking ties.
#[inline]
fn shuffled(item: u32, noise: u32) -> u32 {
    (item ^ noise).wrapping_mul(0x9e37_79b9)
}

/// For benchmarks: a call that covers a graph greedily by cliques, and counts them.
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
    /// The incumbent's size and the dual bound on the unreduced graph. `size` and `bound` are sums over the
    /// kernel's components.
    unreduced: [AtomicUsize; 2],
}

impl<'a> Run<'a> {
    fn new(settings: &'a Settings, size: usize, bound: usize) -> Self {
        Self {
            settings,
            nodes: AtomicU64::new(0),
            size: size.into(),
            bound: bound.into(),
            unreduced: [0.into(), usize::MAX.into()],
        }
    }

    /// The primal bound, which is the incumbent's size, and the dual bound.
    fn bounds(&self) -> [usize; 2] {
        let [size, bound] = self.unreduced.each_ref().map(|it| it.load(Relaxed));
        [size.max(self.size.load(Relaxed)), bound.min(self.bound.load(Relaxed))]
    }

    /// Reports progress, and says whether to stop.
    fn must_stop(&self) -> bool {
        let nodes = self.nodes.load(Relaxed);
        let [size, bound] = self.bounds().map(|value| Some(value as f64));
        self.settings.progress.report(size, bound, nodes);
        self.settings.limits.reached(nodes)
    }

    fn report(&self, mut set: Vec<usize>) -> Report {
        set.sort_unstable();
        let outcome = Outcome::largest_set(set, self.bounds()[1]);
        Report { outcome, nodes: self.nodes.load(Relaxed) }
    }
}

/// The best set of a kernel.
fn solve_components(
    kernel: &reduce::Kernel,
    unreduced: Option<&Unreduced>,
    run: &Run,
) -> Vec<usize> {
    let parts = kernel.components();
    let sweep = |graph: &Graph| graph.vertex_count() + 2 * graph.edge_count();
    // Every component gets a good set and a bound before any one can use up the time.
    let portfolios: Vec<Portfolio> = parts
        .par_iter()
        .map(|part| Portfolio::new(&part.graph, part.bound, unreduced, run))
        .collect();
    parts
        .par_iter()
        .zip(&portfolios)
        .for_each(|(part, portfolio)| portfolio.improve(8 * sweep(&part.graph)));
    let mut set = Vec::new();
    for (part, portfolio) in parts.iter().zip(portfolios) {
        portfolio.tighten(
            run.unreduced[1].load(Relaxed) - (run.size.load(Relaxed) - portfolio.best.size()),
        );
        let (size, is_sparse) =
            (part.vertices.len(), sparse::suits(&part.graph) && sparse::fits(&part.graph));
        // Branch and reduce is slow at each node, so a small tree on bitsets goes first.
        if !portfolio.is_over() && size <= if is_sparse { 1024 } else { bits::MAX_VERTICES } {
            portfolio.tighten(dense::search(
                &part.graph,
                if is_sparse { 1e8 } else { f64::INFINITY },
                &portfolio,
            ));
        }
        if !portfolio.is_over() && is_sparse {
            portfolio.tighten(sparse::search(&part.graph, &portfolio));
        }
        if !portfolio.is_over() {
            tracing::warn!(
                "after reductions a component of {} vertices is too large for a proof; it gets local search alone",
                part.vertices.len()
            );
            let has_deadline = run.settings.limits.remaining().is_some();
            portfolio.improve(if has_deadline { usize::MAX } else { 1000 * sweep(&part.graph) });
        }
        set.extend(portfolio.best.into_set().into_iter().flatten().map(|v| part.vertices[v]));
    }
    rayon::broadcast(|_| Portfolio::without_helpers(run).end_slice());
    set
}
