//! `fracopt das plan`.

use std::io::{self, Write};
use std::path::Path;
use std::time::Instant;

use fracopt::das::{self, Reason, Report, Settings};
use fracopt::{Cancel, backend};
use serde_json::json;

use super::listing::{self, Listing};
use super::setup::Setup;
use super::{load, page, saved};
use crate::args::das::{Method, Plan};
use crate::args::name_of;
use crate::failure::Failure;
use crate::record::{self, Record};
use crate::{files, process, terminal};

pub fn run(args: &Plan, started: Instant, cancel: &Cancel) -> Result<(), Failure> {
    let common = &args.common;
    terminal::start_logging(&common.logging);
    validate(args)?;
    let mut settings = Settings::default();
    settings.limits = common.limits(cancel);
    settings.backend = backend::by_name(&common.solver)?;
    (settings.method, settings.engine) =
        (args.method.into(), args.engine.map(Into::into).unwrap_or_default());
    (settings.threads, settings.seed) = (common.threads.unwrap_or(0).into(), common.seed);

    let mut setup = Setup { seed: common.seed, ..Setup::default() };
    setup.update(&args.problem)?;
    let problem = load::problem(&args.file, args.problem.sites.as_deref(), &mut setup)?;
    process::cancel_on_ctrl_c(cancel)?;
    let mut out = process::take_stdout()?;
    let report = terminal::with_progress(common, |progress| {
        let mut own = settings.clone();
        // The report's solves need a part of the time.
        (own.limits, own.progress) =
            (settings.limits.share(1 + u32::from(args.report.is_some())), progress);
        das::plan(&problem, &own)
    })?;
    let plan =
        report.outcome.solution().ok_or_else(|| Failure::Run("the method gave no plan".into()))?;
    let listing =
        Listing { problem: &problem, plan, sinr: &report.sinr, refusals: &report.refusals };
    let out_of_reach =
        report.refusals.iter().filter(|refusal| refusal.reason == Reason::OutOfReach);
    if out_of_reach.map(|refusal| refusal.count).sum::<usize>() == problem.survey.demand().max(1) {
        tracing::warn!(
            "no user is within reach; a gain is the received signal-to-noise ratio at power 1, \
             so check `--units`, `--budget-db` and `--max-power`"
        );
    }

    let (record, csv) =
        (record(args, &settings, &setup, &report, &listing, started), args.csv.as_deref());
    let mut print = || -> io::Result<()> {
        match csv {
            Some(path) if files::is_stream(path) => out.write_all(&listing.to_csv()?)?,
            _ if common.json => record.write(true, &mut out)?,
            _ => listing.print(&mut out).and_then(|()| record.write(false, &mut out))?,
        }
        out.flush()
    };
    // The files are written even if no one reads the output.
    let printed = print();
    if let Some(path) = csv.filter(|path| !files::is_stream(path)) {
        files::save(path, &listing.to_csv()?)?;
    }
    if let Some(path) = &args.report {
        let page = terminal::with_progress(common, |_| {
            page::build(args, &settings, &report, &listing, started.elapsed())
        })?;
        files::save(path, page.to_html()?.as_bytes())?;
    }
    Ok(printed?)
}

fn validate(args: &Plan) -> Result<(), Failure> {
    let refuse = |message: &str| Err(Failure::Input(message.into()));
    if args.engine.is_some() && !matches!(args.method, Method::Rdaslp | Method::Rdaslp2) {
        return refuse("`--engine` needs `--method rdaslp` or `--method rdaslp2`");
    }
    if args.common.json && args.csv.as_deref().is_some_and(files::is_stream) {
        return refuse("`--json` and `--csv -` both want standard output; give `--csv` a file");
    }
    if args.report.as_deref().is_some_and(files::is_stream) {
        return refuse("`--report` needs a file");
    }
    let outputs: Vec<&Path> = args.csv.iter().chain(&args.report).map(AsRef::as_ref).collect();
    let inputs: Vec<&Path> =
        args.problem.sites.iter().chain([&args.file]).map(AsRef::as_ref).collect();
    files::require_writable(&outputs, &inputs)
}

fn record(
    args: &Plan,
    settings: &Settings,
    setup: &Setup,
    report: &Report,
    listing: &Listing,
    started: Instant,
) -> Record {
    let (mut record, json) = (Record::of(&report.outcome), args.common.json);
    if !json {
        record.set("users", listing.users_line());
        record.set("antennas", listing.antennas_line());
        record.set("link", listing::link_line(listing.problem));
    }
    if let Some(claim) = report.claim {
        record.set("claimed", claim.connections);
        record.set("claim_optimal", claim.optimal);
        record.set("claim_servable", claim.servable);
    }
    record.set("method", name_of(args.method));
    if args.method != Method::Search {
        record.set("solver", settings.backend.name());
        record.set("solver_version", settings.backend.version());
    }
    if let Some(size) = report.size {
        record.set("size", json!({ "variables": size.variables, "integers": size.integers, "constraints": size.constraints }));
        record.set("first_feasible", report.first_feasible.map(record::first_feasible));
    }
    record.set("nodes", report.nodes);
    record.set("seconds", record::seconds(started));
    if json {
        record.set("antennas", listing.antennas());
        record.set("users", listing.users_json());
        record.set("left_out", listing.left_out_json());
        record.set("format", saved::FORMAT);
        record.set("settings", json!(setup));
    }
    record
}
