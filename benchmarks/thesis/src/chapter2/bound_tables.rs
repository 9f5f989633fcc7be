//! Tables 11, 12 and 13: lower and upper bounds.

use anyhow::{Context as _, Result, anyhow, ensure};
use fracopt::Limits;
use fracopt::graph::Graph;
use fracopt_graph::{bounds, check, heuristics};
use fracopt_report::{Block, Cell, Table};
use fracopt_stable::{edge_lp, rfp_lp};

use super::graphs::TestGraph;
use super::printed::{self, Printed, Timed};
use super::{Context, Part, timed};

const TIES: &str =
    "The thesis does not say how ties of degree are broken. Ours go to the lowest number.";
const LP_POINT: &str =
    "The LP has many optima, and ties of degree are not specified. Ours go to the lowest number.";
const RANDOM: &str = "The thesis's random starts are not published.";
const UNKNOWN: &str = "Unexplained.";
const MEAN: &str = "The mean includes the nine stand-ins.";

/// One way to bound alpha: its name, why it would differ from the printed value on a real graph, and its function.
type Column<'a> = (&'a str, &'a str, &'a dyn Fn(&Graph) -> Result<f64>);

pub fn part(context: &Context, graphs: &[TestGraph]) -> Result<Part> {
    let (backend, unlimited) = (context.backend.as_ref(), &Limits::default());
    let stopped = "the LP was stopped";
    let size = |graph: &Graph, set: Vec<usize>| {
        check::independent_set(graph, &set)
            .map_err(|cause| anyhow!("a heuristic failed: {cause}"))?;
        Ok(set.len() as f64)
    };
    let from_starts = |graph: &Graph, heuristic: fn(&Graph, &[f64]) -> Vec<usize>| {
        let best = heuristics::best_of_starts(graph, heuristic, context.seed, unlimited);
        size(graph, best.unwrap_or_default())
    };
    let rounded_lp = |g: &Graph| {
        size(g, heuristics::round_lp(g, &edge_lp(g, backend, unlimited)?.context(stopped)?.x))
    };
    let lower: [Column; _] = [
        ("Caro-Wei", UNKNOWN, &|g| Ok((bounds::caro_wei(g) - 1e-9).ceil())),
        ("Algorithm 7", TIES, &|g| size(g, heuristics::greedy(g))),
        ("Algorithm 8", LP_POINT, &rounded_lp),
    ];
    let maximal: [Column; _] = [
        ("Algorithm 2", RANDOM, &|g| from_starts(g, heuristics::polynomial_ascent)),
        ("Algorithm 3", RANDOM, &|g| from_starts(g, heuristics::quadratic_ascent)),
        ("Algorithm 5", RANDOM, &|g| from_starts(g, heuristics::grow_from_point)),
        ("Corollary 1", RANDOM, &|g| from_starts(g, heuristics::set_behind)),
    ];
    let upper: [Column; _] = [
        ("Edge LP", UNKNOWN, &|g| {
            Ok(edge_lp(g, backend, unlimited)?.context(stopped)?.value.floor())
        }),
        ("RFP LP", UNKNOWN, &|g| {
            Ok(rfp_lp(g, backend, unlimited)?.context(stopped)?.value.floor())
        }),
        ("(2.21)", UNKNOWN, &|g| Ok(bounds::convex(g, unlimited)?.value.floor())),
        ("Theta", "", &|g| Ok(bounds::theta(g, unlimited)?.value.floor())),
    ];
    let blocks = vec![
        Block::Text(
            "As in the thesis, Caro-Wei is rounded up, upper bounds are rounded down, and Table 12 shows the \
             best of five random starts. Its Algorithm 5 is printed there as Algorithm 6. The thesis has no \
             column for Corollary 1 or for theta."
                .into(),
        ),
        table(11, "lower bounds", graphs, &lower, |printed| printed.lower)?,
        table(12, "lower bounds from random starts", graphs, &maximal, |printed| printed.heuristics)?,
        table(13, "upper bounds", graphs, &upper, |printed| printed.upper)?,
    ];
    Ok(Part::new("Bounds", blocks, Vec::new()))
}

fn table(
    number: usize,
    title: &str,
    graphs: &[TestGraph],
    columns: &[Column],
    printed: fn(&Printed) -> [Timed; 3],
) -> Result<Block> {
    let times: Vec<String> = columns
        .iter()
        .map(|(name, ..)| format!("{name} ms").replace("Algorithm", "Alg."))
        .collect();
    let mut headers = vec!["Graph", "Alpha"];
    headers.extend(columns.iter().map(|column| column.0).chain(times.iter().map(String::as_str)));
    let mut table =
        Table::new(&format!("table{number}"), &format!("Table {number}: {title}"), &headers);
    let mut distances = vec![0.0; columns.len()];
    for test in graphs {
        let (mut values, mut times) = (Vec::new(), Vec::new());
        for (at, &(name, reason, compute)) in columns.iter().enumerate() {
            let (value, seconds) = timed(|| compute(&test.graph));
            let (value, alpha) = (value?, test.alpha() as f64);
            ensure!(
                value == alpha || (value > alpha) == (number == 13),
                "{}: {name} is no bound",
                test.name
            );
            distances[at] += 100.0 * (value - alpha).abs() / alpha / graphs.len() as f64;
            let printed = printed(test.printed).get(at).copied();
            values
                .push(printed.map_or(value.into(), |(bound, _)| test.beside(value, bound, reason)));
            times.push(printed::milliseconds(seconds, printed.map(|(_, time)| time)));
        }
        table.push(
            [Cell::from(&test.name), test.alpha().into()].into_iter().chain(values).chain(times),
        );
    }
    let means = distances.iter().enumerate().map(|(at, ours)| {
        match printed::DEVIATIONS[number - 11].get(at) {
            Some(printed) => Cell::beside(format!("{ours:.1}%"), format!("{printed:.1}%"), MEAN),
            None => format!("{ours:.1}%").into(),
        }
    });
    table.push(["Mean error".into(), Cell::default()].into_iter().chain(means));
    Ok(Block::Table(table))
}
