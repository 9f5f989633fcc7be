//! The exact solves of every test graph by every method.

use std::collections::HashMap;
use std::sync::Mutex;
use std::{iter, panic, thread};

use anyhow::{Context as _, Result, anyhow, ensure};
use fracopt::Outcome;
use fracopt::graph::{BranchOn, Variant};
use fracopt_experiment::Stage;
use fracopt_graph::{check, search};
use fracopt_stable::{self as stable, Report};

use super::graphs::TestGraph;
use super::{Context, timed};

/// The relaxation and branching rule of one of our trees.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tree {
    Mis,
    RfpOnX,
    /// RFP branching on x, with our own rule for excluding vertices.
    Tightened,
    RfpOnY,
}

/// The thesis prints figures for the first two.
pub const TREES: [(Tree, &str); 4] = [
    (Tree::Mis, "MIS"),
    (Tree::RfpOnX, "RFP on x"),
    (Tree::Tightened, "RFP on x, tightened"),
    (Tree::RfpOnY, "RFP on y"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Method {
    Search,
    Milp,
    FpMilp,
    Plain(Tree),
    Improved(Tree),
}

/// The solves whose times the headline compares: MIS, then FP without and with our tightening.
pub const HEADLINE: [Method; 3] = [
    Method::Improved(Tree::Mis),
    Method::Improved(Tree::RfpOnX),
    Method::Improved(Tree::Tightened),
];

impl Method {
    /// Whether a finding rests on its finishing, so that it gets the longer limit.
    fn is_meant_to_finish(self) -> bool {
        HEADLINE.contains(&self) || matches!(self, Self::Plain(Tree::Mis | Tree::Tightened))
    }
}

/// One checked solve.
pub struct Run {
    pub report: Report,
    pub seconds: f64,
}

impl Run {
    /// The value, with the gap if the solve hit its limit.
    pub fn result(&self) -> String {
        match self.report.outcome {
            Outcome::Optimal { objective, .. } => format!("{objective}, proved"),
            Outcome::Feasible { objective, bound: Some(bound), .. } => {
                format!("{objective}, gap {}", bound - objective)
            }
            ref stopped => format!(
                "none, bound {}",
                stopped.bound().map_or("-".into(), |bound| bound.to_string())
            ),
        }
    }
}

/// Every solve, by the graph's name and the method.
pub type Runs = HashMap<(String, Method), Run>;

pub fn run_all(context: &Context, graphs: &[TestGraph]) -> Result<Runs> {
    let on_each = |method| graphs.iter().rev().map(move |test| (test, method));
    // CBC solves one MILP at a time, so the MILPs form one batch. Every other solve is its own.
    let mut batches =
        vec![[Method::Milp, Method::FpMilp].into_iter().flat_map(on_each).collect::<Vec<_>>()];
    let trees = TREES.iter().flat_map(|&(tree, _)| [Method::Plain(tree), Method::Improved(tree)]);
    batches.extend(trees.chain([Method::Search]).flat_map(on_each).map(|job| vec![job]));
    // The longest solves start first, so that the threads finish together.
    batches.sort_by_key(|batch| (batch[0].1 != HEADLINE[1], !batch[0].1.is_meant_to_finish()));

    let stage = Stage::start("Exact methods", batches.iter().map(Vec::len).sum());
    let solve_one = |(test, method): (&TestGraph, Method)| {
        stage.begin(&test.name);
        let run =
            solve(context, test, method).with_context(|| format!("{}, {method:?}", test.name))?;
        stage.advance();
        Ok(((test.name.clone(), method), run))
    };
    // Plain threads: one of rayon's would take up other solves while it waits on the search's pool.
    let queue = Mutex::new(batches.into_iter());
    let next = || queue.lock().ok()?.next();
    let work = || iter::from_fn(next).flatten().map(solve_one).collect::<Vec<_>>();
    thread::scope(|scope| {
        let workers: Vec<_> =
            (0..rayon::current_num_threads()).map(|_| scope.spawn(work)).collect();
        workers
            .into_iter()
            .flat_map(|worker| worker.join().unwrap_or_else(|cause| panic::resume_unwind(cause)))
            .collect()
    })
}

fn solve(context: &Context, test: &TestGraph, method: Method) -> Result<Run> {
    let (graph, backend) = (&test.graph, context.backend.as_ref());
    let mut settings = stable::Settings {
        limits: context.limits(method.is_meant_to_finish()),
        threads: 1,
        seed: context.seed,
        ..Default::default()
    };
    settings.variant =
        if matches!(method, Method::Plain(_)) { Variant::Plain } else { Variant::Improved };
    let (report, seconds) = timed(|| -> Result<Report> {
        Ok(match method {
            Method::Milp => stable::solve_milp(graph, backend, &settings)?,
            Method::FpMilp => stable::solve_fp_milp(graph, backend, &settings)?,
            Method::Plain(Tree::Mis) | Method::Improved(Tree::Mis) => {
                stable::solve_edge_tree(graph, backend, &settings)?
            }
            Method::Plain(tree) | Method::Improved(tree) => {
                settings.branch_on = if tree == Tree::RfpOnY { BranchOn::Y } else { BranchOn::X };
                settings.tightening = tree == Tree::Tightened;
                stable::solve_rfp(graph, backend, &settings)?
            }
            Method::Search => {
                let stable::Settings { limits, threads, seed, progress, .. } = settings;
                let settings = search::Settings { limits, threads, seed, progress };
                let search::Report { outcome, nodes } =
                    search::maximum_independent_set(graph, &settings)?;
                Report { outcome, nodes, first_feasible: None }
            }
        })
    });
    let report = report?;
    let set = report.outcome.solution().map_or(&[][..], Vec::as_slice);
    check::independent_set(graph, set)
        .map_err(|cause| anyhow!("the answer failed its check: {cause}"))?;
    let (size, bound, alpha) =
        (set.len(), report.outcome.bound().unwrap_or(usize::MAX), test.alpha());
    ensure!(size <= alpha && alpha <= bound, "it gives [{size}, {bound}], and alpha is {alpha}");
    Ok(Run { report, seconds })
}
