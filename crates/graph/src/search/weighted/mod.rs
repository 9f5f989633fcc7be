//! Independent sets and cliques of the greatest total weight.
//!
//! Weights are positive whole numbers, and every comparison of them is exact. Reductions (`reduce`) preserve
//! some heaviest set (Lamm and others, 2019), and leave some components. Each component gets a `portfolio` of a
//! local search and three exact methods: on bitsets (`dense`), by branch and reduce (`sparse`), and by LPs with
//! clique rows (`lp`).

mod bounds;
mod dense;
mod incumbent;
mod instance;
mod local;
mod lp;
mod portfolio;
mod reduce;
mod sparse;
mod sparse_clique;
#[cfg(test)]
mod trials;

use std::sync::atomic::Ordering::Relaxed;

pub use self::bounds::{Bounds, bounds};
use self::instance::Instance;
pub use self::lp::{LpSolver, PackingLp, PackingPoint};
use self::portfolio::WeightedPortfolio;
use super::{Run, STACK, Settings};
use crate::{Error, Graph, threads};

/// The result of a search.
#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    /// The best set, rising.
    pub set: Vec<usize>,
    /// A weight that no set exceeds.
    pub bound: i128,
    /// Branch-and-bound nodes visited.
    pub nodes: u64,
}

/// Finds an independent set of the greatest weight. The weights are positive, and their total is below `2^100`.
pub fn maximum_independent_set(
    graph: &Graph,
    weights: &[i128],
    lps: &dyn LpSolver,
    settings: &Settings,
) -> Result<Report, Error> {
    run_search(weights, settings, |reporter| {
        let kernel = reduce::reduce(graph, weights, &settings.limits.share(3));
        let (vertices, edges) = (kernel.instance.len(), kernel.instance.graph.edge_count());
        tracing::info!("reductions leave {vertices} vertices and {edges} edges");
        let parts = kernel.instance.components();
        // Every component gets a good set and a bound before any one can use up the time.
        let portfolios = Vec::from_iter(
            parts.iter().map(|part| WeightedPortfolio::new(&part.0, lps, reporter.run)),
        );
        let mut totals =
            portfolios.iter().map(WeightedPortfolio::bounds).fold([kernel.gain; 2], add);
        let mut set = Vec::new();
        for (mut portfolio, (_, vertices)) in portfolios.into_iter().zip(&parts) {
            let others = add(totals, portfolio.bounds().map(|it| -it));
            portfolio.run(&|own| reporter.show(add(others, own)));
            totals = add(others, portfolio.bounds());
            set.extend(portfolio.into_set().into_iter().map(|v| vertices[v]));
        }
        (kernel.lift(&set), totals[1])
    })
}

/// Finds a clique of the greatest weight, under the same conditions on the weights. The complement
/// of a sparse graph is never built.
pub fn maximum_clique(
    graph: &Graph,
    weights: &[i128],
    lps: &dyn LpSolver,
    settings: &Settings,
) -> Result<Report, Error> {
    if graph.has_small_complement() {
        return maximum_independent_set(&graph.complement()?, weights, lps, settings);
    }
    run_search(weights, settings, |reporter| sparse_clique::search(graph, weights, reporter))
}

fn add(a: [i128; 2], b: [i128; 2]) -> [i128; 2] {
    [a[0] + b[0], a[1] + b[1]]
}

/// Reports the progress of a run, whose counters hold weights in units of `2^shift`.
struct Reporter<'a> {
    run: &'a Run<'a>,
    shift: u32,
}

impl Reporter<'_> {
    /// Records the incumbent's weight and the dual bound.
    fn show(&self, [weight, bound]: [i128; 2]) {
        self.run.size.fetch_max((weight >> self.shift) as usize, Relaxed);
        self.run.bound.fetch_min((((bound - 1) >> self.shift) + 1) as usize, Relaxed);
    }
}

/// Runs a search, which gives a set and a bound, on the threads of the settings.
fn run_search(
    weights: &[i128],
    settings: &Settings,
    search: impl FnOnce(&Reporter) -> (Vec<usize>, i128) + Send,
) -> Result<Report, Error> {
    let total: i128 = weights.iter().sum();
    let shift = (total.max(1).ilog2() + 2).saturating_sub(usize::BITS);
    let settings = Settings {
        progress: settings.progress.scaled(2_f64.powi(shift as i32)),
        ..settings.clone()
    };
    let run = Run::new(&settings, 0, (total >> shift) as usize + 1);
    let (mut set, bound) = threads::pool(settings.threads, STACK)?.install(|| {
        let found = search(&Reporter { run: &run, shift });
        rayon::broadcast(|_| super::Portfolio::without_helpers(&run).end_slice());
        found
    });
    set.sort_unstable();
    Ok(Report { set, bound: bound.min(total), nodes: run.nodes.into_inner() })
}
