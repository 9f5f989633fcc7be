//! Figure 6: the gap between the bounds at the root, against the graph's density.

use anyhow::{Context as _, Result, anyhow};
use fracopt::Limits;
use fracopt_experiment::Stage;
use fracopt_graph::{bounds, generate, heuristics};
use fracopt_report::{Block, Cell, Figure, Plot, Scale, Series, Table};
use rayon::prelude::*;

use super::{Context, Part};

const VERTICES: usize = 64;
const DENSITIES: [f64; 15] =
    [0.02, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.98];
const SERIES: [&str; 2] = ["Edge LP", "LP with clique rows"];

/// The mean gaps at one density, in the order of `SERIES`.
fn gaps(context: &Context, density: f64) -> Result<[f64; 2]> {
    let edges = (density * (VERTICES * (VERTICES - 1) / 2) as f64).round() as usize;
    let mut sums = [0.0; 2];
    for sample in 0..context.samples as u64 {
        let graph = generate::random(VERTICES, edges, context.seed.wrapping_add(sample))?;
        let greedy = heuristics::greedy(&graph).len() as f64;
        let with_cliques =
            fracopt_stable::clique_lp(&graph, context.backend.as_ref(), &Limits::default())?;
        sums[0] += bounds::edge_lp(&graph, &Limits::default()).value - greedy;
        sums[1] += with_cliques.context("the LP was stopped")?.value - greedy;
    }
    Ok(sums.map(|sum| sum / context.samples as f64))
}

pub fn part(context: &Context) -> Result<Part> {
    let stage = Stage::start("Figure 6", DENSITIES.len());
    let measure = |&density: &f64| {
        gaps(context, density).inspect(|_| stage.advance()).map(|gaps| (density, gaps))
    };
    let rows: Vec<_> = DENSITIES.par_iter().with_max_len(1).map(measure).collect::<Result<_>>()?;

    let mut table =
        Table::new("figure6", "The points of Figure 6", &["Density", SERIES[0], SERIES[1]]);
    for (density, [edge, clique]) in &rows {
        table.push([density, edge, clique].map(|value| Cell::from(format!("{value:.2}"))));
    }
    let line = |at: usize| Series {
        name: SERIES[at].into(),
        points: rows.iter().map(|(d, gaps)| (*d, gaps[at])).collect(),
    };
    let plot = Plot {
        scale: Scale::Linear,
        x_label: "Density".into(),
        y_label: "LP bound minus greedy set".into(),
        series: vec![line(0), line(1)],
    };
    let peak =
        |at: usize| rows.iter().max_by(|a, b| a.1[at].total_cmp(&b.1[at])).map_or(0.0, |row| row.0);
    let finding = format!(
        "Figure 6's hump needs clique rows: with them the gap peaks at density {}, and with the edge LP at {}.",
        peak(1),
        peak(0)
    );
    let blocks = vec![
        Block::Text(format!(
            "The thesis says that the gap between the edge LP and Algorithm 7 is small at low and at high \
             density. Each point here is the mean over {} random graphs of {VERTICES} vertices. The clique \
             rows are those that a greedy search finds violated.",
            context.samples
        )),
        Block::Figure(Figure {
            id: "figure6".into(),
            title: "Figure 6: the gap at the root against density".into(),
            svg: plot.to_svg().map_err(|error| anyhow!(error))?,
        }),
        Block::Table(table),
    ];
    Ok(Part::new("Gap and density", blocks, vec![finding]))
}
