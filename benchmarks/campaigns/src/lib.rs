//! Campaigns that compare solvers, as docs/campaigns.md describes them, and the check of `cases` with known answers.
//!
//! A `suite` becomes a `campaign` through `plan`. Each of its jobs is a `run` under the `supervisor`,
//! saved in the `store`. Then `judge` compares the answers, and `page` and `baseline` the times.

mod answer;
mod baseline;
mod campaign;
pub mod cases;
mod convert;
mod index;
mod judge;
mod models;
#[doc(hidden)]
pub mod nonlinear;
mod page;
mod plan;
mod program;
mod provenance;
mod run;
mod scaling;
mod sheet;
mod slurm;
mod statistics;
mod store;
mod suite;
#[doc(hidden)]
pub mod supervisor;

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use fracopt::Shard;
use fracopt_experiment::{BadInput, Stage};
use fracopt_report::{Block, Page};
use itertools::Itertools;

use self::campaign::{Campaign, Job};
use self::store::{Results, Store};
use self::suite::Suite;

/// The flags of `cargo xtask bench`.
#[derive(clap::Args)]
#[command(after_help = "Example: cargo xtask bench --suite smoke --out target/smoke")]
pub struct Options {
    /// smoke, graphs, antennas, sites, planning, ratios, peers, thesis, or a TOML file [default: go on with the campaign in --out]
    #[arg(long, value_name = "NAME")]
    suite: Option<PathBuf>,
    /// The campaign's folder. Runs that it already holds are not made again
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    changes: plan::Changes,
    /// An earlier campaign to compare with
    #[arg(long, value_name = "DIR")]
    baseline: Option<PathBuf>,
    /// Make only part I of N, counted from 1
    #[arg(long, value_name = "I/N", group = "mode")]
    shard: Option<Shard>,
    /// Submit the runs as a Slurm job array, and wait for it [default: up to 100 tasks]
    #[arg(long, value_name = "TASKS", group = "mode")]
    slurm: Option<Option<usize>>,
    /// An option for sbatch, such as --sbatch=--exclusive
    #[arg(long, value_name = "OPTION", allow_hyphen_values = true, requires = "slurm")]
    sbatch: Vec<String>,
    /// Make no runs, and report on those that there are
    #[arg(long, group = "mode", conflicts_with = "suite")]
    report: bool,
}

/// Starts or resumes a campaign, and writes its report.
pub fn run(options: &Options) -> Result<()> {
    let store = Store::at(&options.out)?;
    let baseline =
        options.baseline.as_ref().map(|folder| Store::at(folder)?.results()).transpose()?;
    if !options.report {
        let campaign = open(&store, options)?;
        match options.slurm {
            Some(tasks) => slurm::submit(&store, &campaign, tasks, &options.sbatch)?,
            None => work(&store, &campaign, options.shard.unwrap_or(Shard::WHOLE))?,
        }
    }
    let results = store.results()?;
    let (disagreements, missing) =
        (judge::disagreements(&results, baseline.as_ref()), results.missing());
    if options.shard.is_some() && missing > 0 {
        eprintln!(
            "This shard is done. {missing} runs are left, and the last shard writes the report."
        );
    } else {
        report(&store, &results, baseline.as_ref(), &disagreements)?;
    }
    ensure!(disagreements.is_empty(), "THE ANSWERS DISAGREE:\n  {}", disagreements.join("\n  "));
    ensure!(
        missing == 0 || options.slurm.is_none(),
        "{missing} runs were not made; the same command submits them again"
    );
    Ok(())
}

/// The campaign to work on, saved in its folder.
fn open(store: &Store, options: &Options) -> Result<Campaign> {
    let revision = provenance::revision();
    if let Some(old) = store.campaign()?.filter(|old| old.revision != revision) {
        let is_idle = options.suite.is_none() && old.groups().flatten().all(|job| store.has(&job));
        let (folder, old) = (options.out.display(), old.revision);
        let mixed = format!(
            "{folder} holds runs of revision {old}, and this is {revision}; give another `--out`, with `--baseline {folder}` to compare them"
        );
        ensure!(is_idle, BadInput(mixed));
    }
    let Some(name) = &options.suite else { return store.require_campaign() };
    std::fs::create_dir_all(&store.folder)
        .map_err(|error| BadInput(format!("cannot create {}: {error}", options.out.display())))?;
    let planned = Suite::open(name)
        .and_then(|suite| plan::plan(suite, &options.changes, &store.folder, revision));
    let campaign =
        planned.map_err(|error| BadInput(format!("suite {}: {error:#}", name.display())))?;
    store.save_campaign(&campaign)?;
    Ok(campaign)
}

/// A shard's runs that are still to be made.
fn pending<'a>(store: &Store, campaign: &'a Campaign, shard: Shard) -> Vec<Job<'a>> {
    let own = shard.of(campaign.groups()).flatten();
    own.filter(|job| !store.has(job)).unique_by(Job::id).collect()
}

fn work(store: &Store, campaign: &Campaign, shard: Shard) -> Result<()> {
    let jobs = pending(store, campaign, shard);
    let stage = Stage::start("Running", jobs.len());
    for job in &jobs {
        stage.begin(&format!("{} on {}", job.solver.name, job.instance.name));
        if let Some(claim) = store.claim(job)? {
            claim.save(&run::make(job, &store.folder)?)?;
        }
        stage.advance();
    }
    Ok(())
}

/// Writes the page, and prints its summary and tables.
fn report(
    store: &Store,
    results: &Results,
    baseline: Option<&Results>,
    disagreements: &[String],
) -> Result<()> {
    let (compared, regressions) = baseline.map(|before| baseline::section(results, before)).unzip();
    let mut sections: Vec<_> =
        std::iter::once(page::summary(results, disagreements)).chain(compared).collect();
    for at in 0..results.campaign.comparisons.len() {
        sections.extend(page::comparison(results, at)?);
    }
    // A closed pipe should not cost the report.
    let mut out = std::io::stdout().lock();
    for mut section in sections.iter().cloned() {
        section.blocks.retain(|block| !matches!(block, Block::Figure(_)));
        _ = write!(out, "{section}");
    }
    sections.push(page::all_runs(results));
    let page = Page { title: format!("Benchmark: {}", results.campaign.suite), sections };
    let path = page
        .write(&store.folder)
        .with_context(|| format!("cannot write to {}", store.folder.display()))?;
    sheet::write(results, &store.folder.join("results.csv"))?;
    _ = writeln!(out, "Wrote {}", path.display());
    if let Some(count @ 1..) = regressions {
        eprintln!("warning: regressions against the baseline: {count}");
    }
    Ok(())
}

/// The `fracopt` command, which is built beside this program.
fn fracopt() -> Result<PathBuf> {
    let path =
        std::env::current_exe()?.with_file_name(format!("fracopt{}", std::env::consts::EXE_SUFFIX));
    ensure!(path.exists(), "{} is missing; build the whole workspace", path.display());
    Ok(path)
}
