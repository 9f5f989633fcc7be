//! `reproduce-chapter2`: the tables and figures of Chapter 2 of Liu Jianing's thesis, recomputed.

mod bound_tables;
mod claims;
mod counts;
mod density;
mod exact;
mod examples;
mod figures;
mod graphs;
mod printed;
mod small_graphs;
mod solves;

use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use fracopt::Limits;
use fracopt::backend::Backend;
use fracopt_experiment::short;
use fracopt_report::{Block, Page};

use crate::reproduction::{self, Draft, Options, Part, timed};

/// The default limits, which keep the chapter under two minutes on two cores.
const SECONDS: [u64; 2] = [2, 30];

/// What every part of the reproduction shares.
struct Context {
    backend: Arc<dyn Backend>,
    seed: u64,
    /// The limit of an exact solve, and of one that is meant to finish.
    time_limits: Option<[Duration; 2]>,
    /// The claims are tested on every connected graph of up to this many vertices.
    exhaustive_vertices: usize,
    /// Random graphs at each density of Figure 6.
    samples: usize,
}

impl Context {
    /// The limits of a solve that starts now.
    fn limits(&self, to_finish: bool) -> Limits {
        let time = self.time_limits.map(|limits| limits[usize::from(to_finish)]);
        time.into_iter().fold(Limits::default(), Limits::with_time)
    }
}

pub fn run(options: &Options, draft: Draft) -> Result<Page> {
    let context = Context {
        backend: options.backend()?,
        seed: options.seed,
        time_limits: options.time_limits(SECONDS),
        exhaustive_vertices: if options.full { 9 } else { 8 },
        samples: if options.full { 100 } else { 16 },
    };
    reproduce(&context, draft)
}

fn reproduce(context: &Context, mut draft: Draft) -> Result<Page> {
    let graphs = graphs::test_graphs(context.seed)?;
    let small = small_graphs::connected(context.exhaustive_vertices)?;
    draft.add(introduction(context, &graphs));
    draft.add(figures::part(context, &examples::Examples::find(&small)?)?);
    draft.add(bound_tables::part(context, &graphs)?);
    draft.add(density::part(context)?);
    let runs = solves::run_all(context, &graphs)?;
    draft.add(exact::part(context, &graphs, &runs)?);
    draft.add(counts::part(&graphs, &runs)?);
    draft.add(claims::part(context, &small)?);
    Ok(draft.finish("Independent sets by a fractional program: Chapter 2, recomputed"))
}

fn introduction(context: &Context, graphs: &[graphs::TestGraph]) -> Part {
    let limit = reproduction::describe_limits(
        context.time_limits,
        "MIS, the tightened RFP, and RFP on x in Table 15",
    );
    let mut blocks = reproduction::preamble(2, context.backend.as_ref(), context.seed, &limit);
    blocks.extend([
        Block::Text(
            "1dc.64 and 1et.64 are the thesis's own graphs, built from their definition. Its nine smaller \
             graphs could not be found. A name with * is a stand-in: a seeded random graph with the printed \
             numbers of vertices and edges and the printed independence number, alpha."
                .into(),
        ),
        Block::Table(graphs::table(graphs)),
    ]);
    Part::new("Setting", blocks, Vec::new())
}

/// Vertices numbered from 1, as the thesis numbers them.
fn braces(set: &[usize]) -> String {
    format!("{{{}}}", set.iter().map(|v| (v + 1).to_string()).collect::<Vec<_>>().join(","))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_run_writes_every_table_and_figure_on_each_back_end() {
        for backend in fracopt::backend::available() {
            let time_limits = Some([Duration::from_millis(20); 2]);
            let context =
                Context { backend, seed: 5, time_limits, exhaustive_vertices: 7, samples: 1 };
            let (folder, mut text) = (tempfile::tempdir().unwrap(), String::new());
            let page = reproduce(&context, Draft::new(&mut |section| text += &section.to_string()))
                .unwrap();
            let html = std::fs::read_to_string(page.write(folder.path()).unwrap()).unwrap();
            let tables = [7, 11, 12, 13, 14, 15, 16].map(|number| format!("table{number}.csv"));
            for file in
                tables.into_iter().chain((1..=6).map(|number| format!("figure{number}.svg")))
            {
                assert!(folder.path().join(&file).exists() && html.contains(&file), "{file}");
            }
            assert_eq!(html.matches("<svg").count(), 6);
            assert!(!html.contains("src=") && !html.contains("NaN"));
            assert!(
                text.contains("31329 (63)")
                    && text.contains(", gap ")
                    && text.contains("fixes no vertex"),
                "{text}"
            );
        }
    }
}
