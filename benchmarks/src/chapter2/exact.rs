//! Tables 14 and 15, the four exact methods side by side, and Problem RFP as printed.

use std::collections::HashMap;
use std::sync::Mutex;
use std::{iter, panic, thread};

use anyhow::{Context as _, Result, anyhow, ensure};
use fracopt::Outcome;
use fracopt::graph::{BranchOn, Graph, Variant, generate};
use fracopt::linearize::linearize;
use fracopt_graph::{check, search};
use fracopt_report::{Block, Cell, Table};
use fracopt_stable::{self as stable, Report, formulations};

use super::graphs::TestGraph;
use super::{Context, Part, printed, short, timed};
use crate::progress::Stage;

const OTHER_TREE: &str = "Another tree. The thesis does not give its order of nodes or its ties, and for RFP it \
    hands over to Gurobi after the first solution. Ours is the corrected Algorithm 9 throughout.";

/// The relaxation and branching rule of one of our trees.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tree {
    Mis,
    RfpOnX,
    RfpOnY,
}

const TREES: [(Tree, &str); 3] =
    [(Tree::Mis, "MIS"), (Tree::RfpOnX, "RFP on x"), (Tree::RfpOnY, "RFP on y")];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Method {
    Search,
    Milp,
    FpMilp,
    Plain(Tree),
    Improved(Tree),
}

/// The solves whose times the headline compares: MIS, then FP.
pub const HEADLINE: [Method; 2] = [Method::Improved(Tree::Mis), Method::Improved(Tree::RfpOnX)];

/// One checked solve.
pub struct Run {
    pub report: Report,
    pub seconds: f64,
}

impl Run {
    /// The value, with the gap if the solve hit its limit.
    fn result(&self) -> String {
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
    batches.sort_by_key(|batch| batch[0].1 != HEADLINE[1]);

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
    let limits = context.limits(HEADLINE.contains(&method));
    let mut settings =
        stable::Settings { limits: limits.clone(), seed: context.seed, ..Default::default() };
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
                stable::solve_rfp(graph, backend, &settings)?
            }
            Method::Search => {
                let settings = search::Settings {
                    limits,
                    threads: 1,
                    seed: context.seed,
                    ..Default::default()
                };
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

pub fn part(context: &Context, graphs: &[TestGraph], runs: &Runs) -> Result<Part> {
    let (relaxation, too_high) = printed_rfp(context)?;
    let stopped = runs.values().filter(|run| !run.report.outcome.is_optimal()).count();
    let findings = vec![
        format!(
            "Problem RFP (2.17) is a relaxation of FP, not its equal: as a MILP it gives {too_high}."
        ),
        format!(
            "Corrected, Algorithm 9 is exact. None of the {} exact solves contradicts alpha, and {stopped} hit the time limit.",
            runs.len()
        ),
    ];
    let blocks = vec![
        Block::Text(
            "The thesis calls Problem RFP equivalent to FP. Its envelopes are exact only where y or z is at a \
             bound, so a solver that is handed RFP returns more than alpha."
                .into(),
        ),
        Block::Table(relaxation),
        Block::Text(
            "Our Algorithm 9 rebuilds the envelopes at every node, takes solutions from the fractional \
             objective itself, and prunes on the floor of the bound. MIS is the same branch and bound on the \
             edge LP. The thesis suggests branching on y but prints no figures for it. A solve that hit its \
             limit shows its gap: the bound less the value. A printed dash is a solve stopped at 7,200 s."
                .into(),
        ),
        Block::Table(trees(14, "branch and bound, plain", graphs, runs, Method::Plain)),
        Block::Table(trees(15, "branch and bound, with Algorithms 8 and 5 at every node", graphs, runs, Method::Improved)),
        Block::Table(methods(graphs, runs)),
    ];
    Ok(Part::new("Exact methods", blocks, findings))
}

fn trees(
    number: u32,
    title: &str,
    graphs: &[TestGraph],
    runs: &Runs,
    method: fn(Tree) -> Method,
) -> Table {
    let headers = [
        "Graph",
        "Tree",
        "Result",
        "Nodes",
        "Seconds",
        "Nodes to first",
        "Seconds to first",
        "First value",
    ];
    let mut table =
        Table::new(&format!("table{number}"), &format!("Table {number}: {title}"), &headers);
    for test in graphs {
        for (at, (tree, name)) in TREES.into_iter().enumerate() {
            let run = &runs[&(test.name.clone(), method(tree))];
            let is_plain = matches!(method(tree), Method::Plain(_));
            let printed =
                if is_plain { &test.printed.plain } else { &test.printed.improved }.get(at);
            let count = |ours: Option<u64>, column: usize| {
                let ours = ours.map_or("-".into(), |count| count.to_string());
                printed.map_or(Cell::from(&ours), |printed| {
                    test.beside(&ours, printed[column], OTHER_TREE)
                })
            };
            let time = |ours: Option<f64>, column: usize| match (ours, printed) {
                (Some(ours), Some(printed)) => printed::seconds(ours, printed[column]),
                (Some(ours), None) => short(ours).into(),
                (None, _) => count(None, column),
            };
            let first = run.report.first_feasible;
            table.push([
                Cell::from(&test.name),
                name.into(),
                run.result().into(),
                count(Some(run.report.nodes), 0),
                time(Some(run.seconds), 1),
                count(first.map(|first| first.nodes), 2),
                time(first.map(|first| first.time.as_secs_f64()), 3),
                count(first.map(|first| first.objective as u64), 4),
            ]);
        }
    }
    table
}

fn methods(graphs: &[TestGraph], runs: &Runs) -> Table {
    let headers =
        ["Graph", "search", "search s", "milp", "milp s", "fp-milp", "fp-milp s", "rfp", "rfp s"];
    let mut table =
        Table::new("methods", "The four methods of fracopt graph solve, on one thread", &headers);
    for test in graphs {
        let methods =
            [Method::Search, Method::Milp, Method::FpMilp, Method::Improved(Tree::RfpOnX)];
        let runs = methods.map(|method| &runs[&(test.name.clone(), method)]);
        let cells = runs.into_iter().flat_map(|run| [run.result(), short(run.seconds)]);
        table.push([test.name.clone()].into_iter().chain(cells).map(Cell::from));
    }
    table
}

/// Problem RFP handed to the back end as it is printed, and its results in words.
fn printed_rfp(context: &Context) -> Result<(Table, String)> {
    let mut table =
        Table::new("rfp", "Problem RFP solved as a MILP", &["Graph", "Alpha", "Optimum of RFP"]);
    let mut results = Vec::new();
    for (name, title) in [("cycle.5", "the 5-cycle"), ("petersen", "the Petersen graph")] {
        let graph: Graph = generate(name, 0)?;
        let alpha = fracopt::graph::solve(&graph, &Default::default())?
            .outcome
            .objective()
            .context("no alpha")?;
        let compiled = linearize(&formulations::bilinear_program(&graph), &Default::default())?;
        let solved = fracopt::milp::solve(
            context.backend.as_ref(),
            compiled.problem(),
            &Default::default(),
        )?;
        let optimum = format!("{:.2}", solved.outcome.objective().context("RFP has no solution")?);
        results.push(format!("{optimum} on {title}, where alpha is {alpha}"));
        table.push([name.into(), alpha.into(), optimum.into()]);
    }
    Ok((table, results.join(", and ")))
}
