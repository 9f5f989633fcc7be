//! `fracopt solve`.

use std::io::Write;
use std::time::Instant;

use fracopt::model::{self, ModelFile, Report, Settings};
use fracopt::{Cancel, Outcome};
use serde_json::{Map, Value};

use super::figure;
use crate::args::model::Solve;
use crate::failure::Failure;
use crate::process::Output;
use crate::record::{self, Record};
use crate::terminal;
use crate::watchdog::Watchdog;

/// Past this many variables, people are shown only those that are not zero.
const FEW: usize = 20;

/// A model, what was found of it, and where that goes.
pub(super) struct Solved {
    pub file: ModelFile,
    pub settings: Settings,
    pub report: Report,
    pub out: Output,
}

/// `on_read` sees the model before it is solved.
pub(super) fn solve(
    args: &Solve,
    started: Instant,
    cancel: &Cancel,
    on_read: impl FnOnce(&ModelFile, &Watchdog),
) -> Result<Solved, Failure> {
    let (watchdog, out) = Watchdog::start(&args.common, started, cancel)?;
    let (file, mut settings) = super::open(&args.input, &args.common, cancel)?;
    on_read(&file, &watchdog);
    (settings.gap, settings.dominance) = (args.gap, !args.no_dominance);
    settings.threads = args.common.threads.unwrap_or(0).into();
    let report = terminal::with_progress(&args.common, |progress| {
        settings.progress = progress;
        model::solve(&file.model, &settings).map_err(|error| super::in_file(&args.input, error))
    })?;
    if matches!(report.outcome, Outcome::Feasible { .. } | Outcome::Unknown { .. })
        && !settings.limits.expired()
    {
        tracing::warn!("the solve ended before its limit with no proof: {}", report.reason);
    }
    Ok(Solved { file, settings, report, out })
}

pub fn run(args: &Solve, started: Instant, cancel: &Cancel) -> Result<(), Failure> {
    let (Solved { file, settings, report, mut out }, json) =
        (solve(args, started, cancel, |_, _| ())?, args.common.json);
    let mut record = Record::of(&report.outcome);
    if !json {
        record.set("objective", report.outcome.objective().map(figure));
        record.set("bound", report.outcome.bound().map(figure));
    }
    if json || report.violation.is_some_and(|violation| violation > 0.0) {
        record.set("violation", report.violation);
    }
    record.set("method", report.method.map(model::Method::name));
    record.set("reason", report.reason);
    record.set("solver", settings.backend.name());
    record.set("solver_version", settings.backend.version());
    record.set("nodes", report.nodes);
    record.set("seconds", record::seconds(started));

    let named = |values: &Vec<f64>| {
        file.model
            .variables()
            .iter()
            .map(|variable| variable.name.clone())
            .zip(values.clone())
            .collect()
    };
    let values: Option<Vec<(String, f64)>> = report.outcome.solution().map(named);
    if json {
        record.set(
            "values",
            values.map(|values| {
                values
                    .into_iter()
                    .map(|(name, value)| (name, value.into()))
                    .collect::<Map<_, Value>>()
            }),
        );
    } else if let Some(mut values) = values.filter(|values| !values.is_empty()) {
        let count = values.len();
        values.retain(|(_, value)| count <= FEW || *value != 0.0);
        let width = values.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
        values
            .iter()
            .try_for_each(|(name, value)| writeln!(out, "{name:width$}  {}", figure(*value)))?;
        if values.len() < count {
            writeln!(out, "({} more are 0)", count - values.len())?;
        }
        writeln!(out)?;
    }
    record.write(json, &mut out)?;
    Ok(out.flush()?)
}
