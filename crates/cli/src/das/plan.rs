//! `fracopt das plan`.

use std::path::Path;
use std::time::Instant;

use fracopt::das::{self, Reason, Settings, StudyReport};
use fracopt::{Cancel, backend};
use serde_json::{Value, json};

use super::answer::{Answer, number};
use super::setup::Setup;
use super::{alternatives, load, page, result, saved};
use crate::args::das::{Method, Plan};
use crate::args::name_of;
use crate::failure::Failure;
use crate::watchdog::Watchdog;
use crate::{files, record, terminal};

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
    (settings.shard, settings.alternatives) = (args.shard, args.alternatives.unwrap_or(0).into());

    let (watchdog, mut out) = Watchdog::start(common, started, cancel)?;
    let mut setup = Setup { seed: common.seed, ..Setup::default() };
    setup.update(&args.problem)?;
    let study = load::study(&args.files, args.problem.sites.as_deref(), &mut setup)?;
    let report = terminal::with_progress(common, |progress| {
        let mut own = settings.clone();
        // The report's solves need a part of the time.
        (own.limits, own.progress) =
            (settings.limits.share(1 + u32::from(args.report.is_some())), progress);
        das::plan_study(&study, &own)
    })?;
    watchdog.disarm();
    let answer = Answer::of(&study, &setup, &report)?;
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
