//! What the reproductions of all chapters share: their options, and the making of a report.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;
use fracopt::backend::{self, Backend};
use fracopt_experiment::BadInput;
use fracopt_report::{Block, Page, Section};

/// The flags of a reproduction.
#[derive(clap::Args)]
pub struct Options {
    /// The back end: cbc, highs or scip
    #[arg(long, value_name = "NAME", default_value = "cbc")]
    solver: String,
    /// The seed of every random graph, scenario and start
    #[arg(long, default_value_t = 0)]
    pub seed: u64,
    /// The limit of each exact solve [default: 2 to 15, and 30 to 45 for those that are meant to finish]
    #[arg(long, value_name = "SECONDS", value_parser = fracopt_experiment::seconds)]
    time_limit: Option<Duration>,
    /// Lift the default time limits, and take larger samples. This can take days
    #[arg(long)]
    pub full: bool,
    /// Where the report goes [default: target/reports/chapterN]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
}

impl Options {
    pub(crate) fn backend(&self) -> Result<Arc<dyn Backend>> {
        Ok(backend::by_name(&self.solver).map_err(|error| BadInput(error.to_string()))?)
    }

    /// The limit of an exact solve, and of one that is meant to finish, from a chapter's defaults in seconds.
    pub(crate) fn time_limits(&self, defaults: [u64; 2]) -> Option<[Duration; 2]> {
        let defaults = (!self.full).then(|| defaults.map(Duration::from_secs));
        self.time_limit.map(|time| [time; 2]).or(defaults)
    }
}

/// A section of a report, and what it found, for the summary.
pub struct Part {
    section: Section,
    findings: Vec<String>,
}

impl Part {
    pub fn new(title: &str, blocks: Vec<Block>, findings: Vec<String>) -> Self {
        Self { section: Section { title: title.into(), blocks }, findings }
    }
}

/// A report in the making, which shows each section as it is finished.
pub struct Draft<'a> {
    show: &'a mut dyn FnMut(&Section),
    parts: Vec<Part>,
}

impl<'a> Draft<'a> {
    pub fn new(show: &'a mut dyn FnMut(&Section)) -> Self {
        Self { show, parts: Vec::new() }
    }

    pub fn add(&mut self, part: Part) {
        (self.show)(&part.section);
        self.parts.push(part);
    }

    /// The page, under its findings. Those of later parts come first, as the main results.
    pub fn finish(self, title: &str) -> Page {
        let findings = self.parts.iter().rev().flat_map(|part| part.findings.clone()).collect();
        let summary = Section { title: "Findings".into(), blocks: vec![Block::Points(findings)] };
        (self.show)(&summary);
        let sections =
            std::iter::once(summary).chain(self.parts.into_iter().map(|part| part.section));
        Page { title: title.into(), sections: sections.collect() }
    }
}

/// The first paragraphs of a chapter's report. `limit` says how long solves could take.
pub fn preamble(chapter: usize, backend: &dyn Backend, seed: u64, limit: &str) -> Vec<Block> {
    vec![
        Block::Text(format!(
            "This recomputes Chapter {chapter} of Liu Jianing, Global Optimization of Fractional Programs with \
             Applications to Engineering and Management Problems, PhD thesis, Nanyang Technological \
             University, 2017. Each cell shows our value, then the printed one in brackets. A letter \
             points to the reason where they differ."
        )),
        Block::Text(format!(
            "Run with fracopt {}, {} {}, seed {seed} and {limit}, on {} cores ({} {}).",
            env!("CARGO_PKG_VERSION"),
            backend.name().to_uppercase(),
            backend.version(),
            rayon::current_num_threads(),
            std::env::consts::ARCH,
            std::env::consts::OS,
        )),
    ]
}

/// The time limits in words. The longer one is for `which`.
pub fn describe_limits(time_limits: Option<[Duration; 2]>, which: &str) -> String {
    match time_limits.map(|limits| limits.map(|time| time.as_secs_f64())) {
        None => "no time limit".into(),
        Some([each, longer]) if each == longer => {
            format!("a limit of {each} s on each exact solve")
        }
        Some([each, longer]) => {
            format!("a limit of {each} s on each exact solve ({longer} s for {which})")
        }
    }
}

/// The result of some work, and the seconds that it took.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let started = Instant::now();
    (work(), started.elapsed().as_secs_f64())
}
