//! Tables 14 and 15, the exact methods side by side, and Problem RFP as printed.

use anyhow::{Context as _, Result};
use fracopt::graph::{Graph, generate};
use fracopt::linearize::linearize;
use fracopt_report::{Block, Cell, Table};
use fracopt_stable::formulations;
use itertools::Itertools;

use super::graphs::TestGraph;
use super::solves::{HEADLINE, Method, Runs, TREES, Tree};
use super::{Context, Part, printed, short};

const OTHER_TREE: &str = "Another tree. The thesis does not give its order of nodes or its ties, and for RFP it \
    hands over to Gurobi after the first solution. Ours is the corrected Algorithm 9 throughout.";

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
        real_graphs(graphs, runs),
    ];
    let mut blocks = vec![
        Block::Text(
            "The thesis calls Problem RFP equivalent to FP. Its envelopes are exact only where y or z is at a \
             bound, so a solver that is handed RFP returns more than alpha."
                .into(),
        ),
        Block::Table(relaxation),
        Block::Text(
            "Our Algorithm 9 rebuilds the envelopes at every node, takes solutions from the fractional \
             objective itself, and prunes on the floor of the bound. MIS is the same branch and bound on the \
             edge LP. The tightened tree adds one rule of our own: since the ones of an optimum form separate \
             cliques, a vertex is set to 0 if choosing it would break that. It keeps every optimum. The thesis suggests branching on y but prints no figures for it. A solve that hit its \
             limit shows its gap: the bound less the value. Every solve has one thread. \
             A printed dash is a solve stopped at 7,200 s."
                .into(),
        ),
        Block::Table(trees(14, "branch and bound, plain", graphs, runs, Method::Plain)),
        Block::Table(trees(15, "branch and bound, with Algorithms 8 and 5 at every node", graphs, runs, Method::Improved)),
        Block::Table(methods(graphs, runs)),
    ];
    if stopped > 0 {
        blocks.push(Block::Text(
            "These solves stopped at their limit. --time-limit gives them longer.".into(),
        ));
        blocks.push(Block::Points(stops(graphs, runs)));
    }
    Ok(Part::new("Exact methods", blocks, findings))
}

/// What the trees of Table 15 make of the thesis's own graphs.
fn real_graphs(graphs: &[TestGraph], runs: &Runs) -> String {
    let sentence = |test: &TestGraph| {
        let [mis, rfp, tightened] = HEADLINE.map(|method| {
            let run = &runs[&(test.name.clone(), method)];
            match run.report.outcome.is_optimal() {
                true => format!("proves alpha in {} s", short(run.seconds)),
                false => format!("stops after {} s at {}", short(run.seconds), run.result()),
            }
        });
        format!(
            "On {}, the tree on the edge LP {mis}. Algorithm 9 {rfp}, and with our tightening it {tightened}.",
            test.name
        )
    };
    graphs.iter().filter(|test| !test.is_stand_in()).map(sentence).join(" ")
}

/// For each method that hit its limit: where, and why.
fn stops(graphs: &[TestGraph], runs: &Runs) -> Vec<String> {
    let trees = TREES.map(|(tree, _)| {
        vec![(Method::Plain(tree), " in Table 14"), (Method::Improved(tree), " in Table 15")]
    });
    let others = [Method::Search, Method::Milp, Method::FpMilp].map(|method| vec![(method, "")]);
    let describe = |methods: Vec<(Method, &str)>| {
        let places = methods.iter().filter_map(|&(method, table)| {
            let is_open =
                |name: &&String| !runs[&((*name).clone(), method)].report.outcome.is_optimal();
            let names = graphs.iter().map(|test| &test.name).filter(is_open).join(", ");
            (!names.is_empty()).then(|| format!("{names}{table}"))
        });
        let (places, (name, cause)) = (Vec::from_iter(places), why_slow(methods[0].0));
        (!places.is_empty()).then(|| format!("{name}, on {}. {cause}", places.join(" and ")))
    };
    trees.into_iter().chain(others).filter_map(describe).collect()
}

/// A method's name, and why it can need more time than the report gives it.
fn why_slow(method: Method) -> (&'static str, &'static str) {
    let tree = match method {
        Method::Plain(tree) | Method::Improved(tree) => tree,
        Method::FpMilp => {
            return (
                "fp-milp",
                "The MILP has a product for each end of each edge, and its LP gives a weak bound.",
            );
        }
        Method::Milp => return ("milp", "The limit is too short for it."),
        Method::Search => return ("search", "The limit is too short for it."),
    };
    let cause = match tree {
        Tree::Mis | Tree::Tightened => "The limit is too short for it.",
        Tree::RfpOnX => {
            "A chosen vertex excludes none of its neighbours, so the bound falls slowly and the tree \
                 grows far past the tightened one. The thesis left that part to Gurobi's cuts."
        }
        Tree::RfpOnY => {
            "Splitting a denominator's range fixes no vertex, so the bound hardly falls."
        }
    };
    (TREES.iter().find(|it| it.0 == tree).map_or("", |it| it.1), cause)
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
    let title = "Methods of fracopt graph solve, on one thread; edge-tree is MIS in Table 15";
    let mut table = Table::new("methods", title, &headers);
    for test in graphs {
        let methods =
            [Method::Search, Method::Milp, Method::FpMilp, Method::Improved(Tree::Tightened)];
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
