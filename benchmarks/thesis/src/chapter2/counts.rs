//! Table 16, and the chapter's headline: time per optimal solution, with the true counts.

use anyhow::{Context, Result};
use fracopt::graph::{BigUint, Graph, Optima, OptimaKind, Settings};
use fracopt_graph::vertex_sets::{edge_deletion_bound, vertex_deletion_bound};
use fracopt_report::{Block, Cell, Table};

use super::graphs::TestGraph;
use super::solves::{HEADLINE, Run, Runs};
use super::{Part, short};

pub const HEADERS: [&str; 6] =
    ["Thm 5 MIS", "Thm 5 FP", "(2.12) MIS", "(2.12) FP", "Exact MIS", "Exact FP"];
const EACH_PAIR: &str = "The thesis subtracts one edge for each pair of vertex sets, which is no lower bound. Ours subtracts every edge.";
const NOT_EXACT: &str = "The printed number is far too low. Ours counts every optimum.";

/// The figures under [`HEADERS`], with the bounds from one maximum set.
pub fn six_counts(graph: &Graph, set: &[usize]) -> Result<[BigUint; 6]> {
    let (by_vertex, by_edge) = (vertex_deletion_bound(graph, set), edge_deletion_bound(graph, set));
    let optima = Optima::find(graph, &Settings::default())?;
    let exact = |kind| optima.count(kind)?.context("the count was stopped");
    let (sets, fractional) = (exact(OptimaKind::Sets)?, exact(OptimaKind::Fractional)?);
    Ok([by_vertex.sets, by_vertex.fractional, by_edge.sets, by_edge.fractional, sets, fractional])
}

pub fn part(graphs: &[TestGraph], runs: &Runs) -> Result<Part> {
    let mut table_16 =
        Table::new("table16", "Table 16: numbers of optima", &[&["Graph"][..], &HEADERS].concat());
    let headers = ["Graph", "MIS s per optimum", "FP s per optimum", "FP over MIS"];
    let mut theirs = Table::new(
        "headline-printed-times",
        "The headline from the printed times and the true counts",
        &headers,
    );
    let headers = [&headers[..], &["Tightened FP s per optimum", "Tightened FP over MIS"]].concat();
    let mut ours =
        Table::new("headline", "The headline from our times and the true counts", &headers);
    let (mut corrections, mut ratios, mut our_ratios) = (Vec::new(), Vec::new(), Vec::new());
    let mut real_ratios = Vec::new();
    for test in graphs {
        let counts = six_counts(&test.graph, &test.set)?;
        let reasons = ["Unexplained.", "Unexplained.", EACH_PAIR, EACH_PAIR, NOT_EXACT, NOT_EXACT];
        let cells = (0..6).map(|at| test.beside(&counts[at], test.printed.counts[at], reasons[at]));
        table_16.push([Cell::from(&test.name)].into_iter().chain(cells));

        let exact: [f64; 2] = [counts[4].to_string().parse()?, counts[5].to_string().parse()?];
        let [mis, fp, tightened] = HEADLINE.map(|method| &runs[&(test.name.clone(), method)]);
        let ((row, ratio), ([_, time, tight_ratio], _)) =
            (per_optimum([mis, fp], exact), per_optimum([mis, tightened], exact));
        let measured = format!("{} on {} ({tight_ratio} tightened)", row[2], test.name);
        ours.push(
            [test.name.clone()].into_iter().chain(row).chain([time, tight_ratio]).map(Cell::from),
        );
        our_ratios.extend(ratio);
        if !test.is_stand_in() {
            let [mis, fp]: [f64; 2] =
                [test.printed.improved[0][1].parse()?, test.printed.improved[1][1].parse()?];
            let row = |[sets, optima]: [f64; 2]| {
                [mis / sets, fp / optima, (fp / optima) / (mis / sets)].map(short)
            };
            let [.., sets, optima] = test.printed.counts;
            let (now, then) = (row(exact), row([sets.into(), optima.into()]));
            let cells = (0..3).map(|at| {
                Cell::beside(&now[at], &then[at], "In brackets: from the printed counts.")
            });
            theirs.push([Cell::from(&test.name)].into_iter().chain(cells));
            real_ratios.push(measured);
            corrections.push(format!(
                "{} has {} and {} (printed: {sets} and {optima})",
                test.name, exact[0], exact[1]
            ));
            ratios.push(format!("{} on {} ({} by the printed counts)", now[2], test.name, then[2]));
        }
    }
    let cheaper = our_ratios.iter().filter(|&&ratio| ratio < 1.0).count();
    let findings = vec![
        format!(
            "The printed exact numbers of optima of MIS and FP are wrong: {}.",
            corrections.join(", and ")
        ),
        format!(
            "With the thesis's times and the true counts, FP's time per optimum over that of MIS is {}. With our \
             times it is {}, and FP is cheaper per optimum on {cheaper} of the {} graphs where both solves finished.",
            ratios.join(" and "),
            real_ratios.join(" and "),
            our_ratios.len()
        ),
    ];
    let blocks = vec![
        Block::Text("On the two real graphs, Theorem 5 and (2.12) start from the set that the thesis prints.".into()),
        Block::Table(table_16),
        Block::Text(
            "The thesis concludes that FP is on a par with MIS in time per optimal solution: the time of \
             Table 15 over the number of optima. Neither solve lists its optima, so the measure says little \
             about speed. A ratio below 1 favours FP. A figure with > or < comes from a solve that hit its \
             limit, and a dash from two such solves."
                .into(),
        ),
        Block::Table(theirs),
        Block::Table(ours),
    ];
    Ok(Part::new("Numbers of optima", blocks, findings))
}

/// The cells for the solves of MIS and FP, and their ratio if both finished.
fn per_optimum(runs: [&Run; 2], counts: [f64; 2]) -> ([String; 3], Option<f64>) {
    let [mis, fp] = [0, 1].map(|at| runs[at].seconds / counts[at]);
    let finished = runs.map(|run| run.report.outcome.is_optimal());
    let time = |time, finished| format!("{}{}", if finished { "" } else { "> " }, short(time));
    let ratio = match finished {
        [true, fp_finished] => time(fp / mis, fp_finished),
        [false, true] => format!("< {}", short(fp / mis)),
        [false, false] => "-".into(),
    };
    (
        [time(mis, finished[0]), time(fp, finished[1]), ratio],
        (finished == [true; 2]).then_some(fp / mis),
    )
}
