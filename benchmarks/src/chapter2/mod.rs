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

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context as _, Result};
use fracopt::Limits;
use fracopt::backend::{self, Backend};
use fracopt_report::{Block, Page, Section};

use crate::BadInput;

/// These keep a whole run under three minutes on two cores.
const DEFAULT_LIMITS: [Duration; 2] = [Duration::from_secs(6), Duration::from_secs(45)];

#[derive(clap::Args)]
pub struct Options {
    /// The back end: cbc or scip
    #[arg(long, value_name = "NAME", default_value = "cbc")]
    solver: String,
    /// The seed of the stand-in graphs, the random graphs and the heuristics' starts
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// The limit of each exact solve [default: 6, and 45 for the four behind the headline]
    #[arg(long, value_name = "SECONDS", value_parser = crate::seconds)]
    time_limit: Option<Duration>,
    /// Lift the default time limits, and search and sample more graphs. This can take days
    #[arg(long)]
    full: bool,
    /// Where the report goes [default: target/reports/chapter2]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

/// What every part of the reproduction shares.
struct Context {
    backend: Arc<dyn Backend>,
    seed: u64,
    /// The limit of an exact solve, and of one whose time goes into the headline.
    time_limits: Option<[Duration; 2]>,
    /// The claims are tested on every connected graph of up to this many vertices.
    exhaustive_vertices: usize,
    /// Random graphs at each density of Figure 6.
    samples: usize,
}

impl Context {
    /// The limits of a solve that starts now.
    fn limits(&self, for_headline: bool) -> Limits {
        let time = self.time_limits.map(|limits| limits[usize::from(for_headline)]);
        time.into_iter().fold(Limits::default(), Limits::with_time)
    }
}

/// A section of the report, and what it found, for the summary.
struct Part {
    section: Section,
    findings: Vec<String>,
}

impl Part {
    fn new(title: &str, blocks: Vec<Block>, findings: Vec<String>) -> Self {
        Self { section: Section { title: title.into(), blocks }, findings }
    }
}

pub fn run(options: &Options) -> Result<()> {
    let started = Instant::now();
    let context = Context {
        backend: backend::by_name(&options.solver).map_err(|error| BadInput(error.to_string()))?,
        seed: options.seed,
        time_limits: options
            .time_limit
            .map(|time| [time; 2])
            .or((!options.full).then_some(DEFAULT_LIMITS)),
        exhaustive_vertices: if options.full { 9 } else { 8 },
        samples: if options.full { 100 } else { 16 },
    };
    let folder = match &options.out {
        Some(folder) => folder.clone(),
        // This program is target/release/fracopt-benchmarks.
        None => std::env::current_exe()?
            .ancestors()
            .nth(2)
            .context("no target folder")?
            .join("reports/chapter2"),
    };
    let unwritable = |error| BadInput(format!("cannot write to {}: {error}", folder.display()));
    std::fs::create_dir_all(&folder).map_err(unwritable)?;

    // A closed pipe should not cost the report.
    let page = reproduce(&context, &mut |section| _ = write!(std::io::stdout(), "{section}"))?;
    let path = page.write(&folder).map_err(unwritable)?;
    let _ = writeln!(
        std::io::stdout(),
        "Wrote {} in {} s",
        path.display(),
        started.elapsed().as_secs()
    );
    Ok(())
}

/// Runs every experiment, and shows each section as it is finished.
fn reproduce(context: &Context, show: &mut dyn FnMut(&Section)) -> Result<Page> {
    let (mut sections, mut findings) = (Vec::new(), Vec::new());
    let mut add = |part: Part| {
        show(&part.section);
        sections.push(part.section);
        findings.push(part.findings);
    };
    let graphs = graphs::test_graphs(context.seed)?;
    let small = small_graphs::connected(context.exhaustive_vertices)?;
    add(introduction(context, &graphs));
    add(figures::part(context, &examples::Examples::find(&small)?)?);
    add(bound_tables::part(context, &graphs)?);
    add(density::part(context)?);
    let runs = exact::run_all(context, &graphs)?;
    add(exact::part(context, &graphs, &runs)?);
    add(counts::part(&graphs, &runs)?);
    add(claims::part(context, &small)?);

    // The later parts hold the chapter's main results.
    let findings = findings.into_iter().rev().flatten().collect();
    let summary = Section { title: "Findings".into(), blocks: vec![Block::Points(findings)] };
    show(&summary);
    sections.insert(0, summary);
    Ok(Page {
        title: "Independent sets by a fractional program: Chapter 2, recomputed".into(),
        sections,
    })
}

fn introduction(context: &Context, graphs: &[graphs::TestGraph]) -> Part {
    let limit = match context.time_limits.map(|limits| limits.map(|time| time.as_secs_f64())) {
        None => "no time limit".into(),
        Some([each, headline]) if each == headline => {
            format!("a limit of {each} s on each exact solve")
        }
        Some([each, headline]) => format!(
            "a limit of {each} s on each exact solve ({headline} s for MIS and RFP on x in Table 15)"
        ),
    };
    let (solver, version) = (context.backend.name().to_uppercase(), context.backend.version());
    let blocks = vec![
        Block::Text(
            "This recomputes Chapter 2 of Liu Jianing, Global Optimization of Fractional Programs with \
             Applications to Engineering and Management Problems, PhD thesis, Nanyang Technological \
             University, 2017. Each cell shows our value, then the printed one in brackets. A letter \
             points to the reason where they differ."
                .into(),
        ),
        Block::Text(format!(
            "Run with fracopt {}, {solver} {version}, seed {} and {limit}, on {} cores ({} {}).",
            env!("CARGO_PKG_VERSION"),
            context.seed,
            rayon::current_num_threads(),
            std::env::consts::ARCH,
            std::env::consts::OS,
        )),
        Block::Text(
            "1dc.64 and 1et.64 are the thesis's own graphs, built from their definition. Its nine smaller \
             graphs could not be found. A name with * is a stand-in: a seeded random graph with the printed \
             numbers of vertices and edges and the printed independence number, alpha."
                .into(),
        ),
        Block::Table(graphs::table(graphs)),
    ];
    Part::new("Setting", blocks, Vec::new())
}

/// The result of some work, and the seconds that it took.
fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let started = Instant::now();
    (work(), started.elapsed().as_secs_f64())
}

/// A positive figure to three significant digits, or to the microsecond if that is fewer.
fn short(value: f64) -> String {
    let decimals = (2.0 - value.log10().floor()).clamp(0.0, 6.0) as usize;
    format!("{value:.decimals$}")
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
        for backend in backend::built_in() {
            let time_limits = Some([Duration::from_millis(20); 2]);
            let context =
                Context { backend, seed: 5, time_limits, exhaustive_vertices: 7, samples: 1 };
            let (folder, mut text) = (tempfile::tempdir().unwrap(), String::new());
            let page = reproduce(&context, &mut |section| text += &section.to_string()).unwrap();
            let html = std::fs::read_to_string(page.write(folder.path()).unwrap()).unwrap();
            let tables = [7, 11, 12, 13, 14, 15, 16].map(|number| format!("table{number}.csv"));
            for file in
                tables.into_iter().chain((1..=6).map(|number| format!("figure{number}.svg")))
            {
                assert!(folder.path().join(&file).exists() && html.contains(&file), "{file}");
            }
            assert_eq!(html.matches("<svg").count(), 6);
            assert!(!html.contains("src=") && !html.contains("NaN"));
            assert!(text.contains("31329 (63)") && text.contains(", gap "), "{text}");
        }
    }
}
