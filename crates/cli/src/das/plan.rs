//! `fracopt das plan`.

use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use fracopt::backend::{self, Backend};
use fracopt::das::{self, Reason, Settings, Study, StudyReport};
use fracopt::{Cancel, Limits, Progress};
use serde_json::{Value, json};

use super::answer::Answer;
use super::setup::Setup;
use super::{alternatives, load, page, result, saved};
use crate::args::das::{Method, Plan};
use crate::args::name_of;
use crate::failure::Failure;
use crate::files::Open;
use crate::record::number;
use crate::watchdog::Watchdog;
use crate::{files, record, terminal};

pub fn run(args: &Plan, started: Instant, cancel: &Cancel) -> Result<(), Failure> {
    let common = &args.common;
    terminal::start_logging(&common.logging);
    validate(args)?;
    let settings = settings(args, backend::by_name(&common.solver)?, common.limits(cancel));
    let (watchdog, mut out) = Watchdog::start(common, started, cancel)?;
    let (study, setup) = load(args, &files::read)?;
    let report = terminal::with_progress(common, |progress| {
        let mut own = settings.clone();
        // The report's solves need a part of the time.
        (own.limits, own.progress) =
            (settings.limits.share(1 + u32::from(args.report.is_some())), progress);
        das::plan_study(&study, &own)
    })?;
    watchdog.disarm();
    let answer = Answer::of(&study, &setup, &report)?;
    warn_of(&study, &settings, &report);
    let record = result::record(
        common.json,
        &answer,
        &report,
        details(args, &settings, &answer, &report),
        started,
    );
    let printed = result::show(&record, (&answer, &report), common.json, &args.outputs, &mut out)?;
    if let Some(path) = &args.report {
        let page = terminal::with_progress(common, |_| {
            page::build(args, &settings, &report, &answer, started.elapsed())
        })?;
        files::save(path, page.to_html()?.as_bytes())?;
    }
    Ok(printed?)
}

/// The result as JSON, with nothing printed or saved.
pub fn to_json(
    args: &Plan,
    open: Open,
    (backend, limits, progress): (Arc<dyn Backend>, Limits, Progress),
) -> Result<String, Failure> {
    validate(args)?;
    let (started, mut settings) = (Instant::now(), settings(args, backend, limits));
    settings.progress = progress;
    let (study, setup) = load(args, open)?;
    let report = das::plan_study(&study, &settings)?;
    let answer = Answer::of(&study, &setup, &report)?;
    warn_of(&study, &settings, &report);
    let (details, mut text) = (details(args, &settings, &answer, &report), Vec::new());
    result::record(true, &answer, &report, details, started).write(true, &mut text)?;
    Ok(String::from_utf8_lossy(&text).into())
}

fn settings(args: &Plan, backend: Arc<dyn Backend>, limits: Limits) -> Settings {
    let mut settings = Settings::default();
    (settings.backend, settings.limits) = (backend, limits);
    (settings.method, settings.engine) =
        (args.method.into(), args.engine.map(Into::into).unwrap_or_default());
    (settings.threads, settings.seed) = (args.common.threads.unwrap_or(0).into(), args.common.seed);
    (settings.shard, settings.alternatives) = (args.shard, args.alternatives.unwrap_or(0).into());
    settings
}

fn load(args: &Plan, open: Open) -> Result<(Study, Setup), Failure> {
    let mut setup = Setup { seed: args.common.seed, ..Setup::default() };
    setup.update(&args.problem)?;
    Ok((load::study(&args.files, args.problem.sites.as_deref(), &mut setup, open)?, setup))
}

/// Warns of a result that is not what was meant.
fn warn_of(study: &Study, settings: &Settings, report: &StudyReport) {
    let demand: usize = study.problems().map(|problem| problem.survey.demand()).sum();
    let out_of_reach = report
        .snapshots
        .iter()
        .flat_map(|it| &it.refusals)
        .filter(|refusal| refusal.reason == Reason::OutOfReach);
    if out_of_reach.map(|refusal| refusal.count).sum::<usize>() == demand.max(1) {
        tracing::warn!(
            "no user is within reach; a gain is the received signal-to-noise ratio at power 1, \
             so check `--units`, `--budget-db` and `--max-power`"
        );
    }

    if report.alternatives.len() < settings.alternatives {
        let found = report.alternatives.len();
        let cause = if settings.limits.expired() {
            "the search was stopped"
        } else {
            "there are no more sets of sites"
        };
        tracing::warn!(
            "only {found} of {} alternatives can be given, since {cause}",
            settings.alternatives
        );
    }
}

fn validate(args: &Plan) -> Result<(), Failure> {
    let refuse = |message: &str| Err(Failure::Input(message.into()));
    if args.engine.is_some() && !matches!(args.method, Method::Rdaslp | Method::Rdaslp2) {
        return refuse("`--engine` needs `--method rdaslp` or `--method rdaslp2`");
    }
    result::validate(args.common.json, &args.outputs)?;
    if args.report.as_deref().is_some_and(files::is_stream) {
        return refuse("`--report` needs a file");
    }
    let outputs: Vec<&Path> =
        args.outputs.csv.iter().chain(&args.report).map(AsRef::as_ref).collect();
    let inputs: Vec<&Path> =
        args.problem.sites.iter().chain(&args.files).map(AsRef::as_ref).collect();
    files::require_writable(&outputs, &inputs)
}

/// How the plan was found.
fn details(
    args: &Plan,
    settings: &Settings,
    answer: &Answer,
    report: &StudyReport,
) -> Vec<(&'static str, Value)> {
    let mut details = Vec::new();
    let mut set = |key, value| details.push((key, value));
    if let Some(claim) = report.claim {
        set("claimed", json!(claim.connections));
        set("claim_optimal", json!(claim.optimal));
        set("claim_servable", json!(claim.servable));
    }
    set("method", json!(name_of(args.method)));
    if args.method != Method::Search {
        set("solver", json!(settings.backend.name()));
        set("solver_version", json!(settings.backend.version()));
    }
    if let Some(size) = report.size {
        set(
            "size",
            json!({ "variables": size.variables, "integers": size.integers, "constraints": size.constraints }),
        );
    }
    if report.size.is_some() || args.common.json {
        let first = report.first_feasible.map(|first| {
            let mut entry = record::first_feasible(first);
            entry["objective"] = number(first.objective);
            entry
        });
        set("first_feasible", json!(first));
    }
    if let Some((shard, bound)) = args.shard.zip(report.shard_bound) {
        let (problem, bound) = (saved::fingerprint(answer.study, answer.setup), number(bound));
        set(
            "shard",
            json!(saved::Shard { index: shard.index(), count: shard.count(), bound, problem }),
        );
    }
    set("nodes", json!(report.nodes));
    if args.alternatives.is_some() && args.common.json {
        set("alternatives", alternatives::to_json(answer.study, report));
    }
    details
}
