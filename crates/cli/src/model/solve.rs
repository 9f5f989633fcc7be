//! `fracopt solve`.

use std::collections::HashMap;
use std::io::{self, IsTerminal, Write};
use std::time::Instant;

use fracopt::model::{self, ModelFile, Report, Settings};
use fracopt::{Cancel, Outcome};
use serde_json::{Value, json};

use super::figure;
use crate::args::model::Solve;
use crate::failure::Failure;
use crate::process::Output;
use crate::record::{self, Record};
use crate::terminal;
use crate::watchdog::Watchdog;

/// Past this many variables, people are shown only those that are not zero, and a terminal gets no more than this.
const FEW: usize = 20;
/// The most that a solution violates its model.
const MAX_VIOLATION: f64 = 1e-8;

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

/// What to report if the solve has to be given up: the file's start, if that is a solution.
pub(super) fn outcome_of_start(file: &ModelFile) -> Outcome<Vec<f64>> {
    let is_solution = |start: &&Vec<f64>| {
        file.model.violation(start).is_ok_and(|violation| violation <= MAX_VIOLATION)
    };
    let start = file.start.as_ref().filter(is_solution);
    match start.and_then(|start| Some((start.clone(), file.model.check(start).ok()?))) {
        Some((solution, objective)) => Outcome::Feasible { solution, objective, bound: None },
        None => Outcome::Unknown { bound: None },
    }
}

pub fn run(args: &Solve, started: Instant, cancel: &Cancel) -> Result<(), Failure> {
    let (json, is_terminal) = (args.common.json, io::stdout().is_terminal());
    let on_read = |file: &ModelFile, watchdog: &Watchdog| {
        let outcome = outcome_of_start(file);
        let Some(values) = outcome.solution().map(|values| named(file, values)) else { return };
        watchdog.on_overrun(move |out| {
            let mut record = headline(&outcome, json);
            record.set("seconds", record::seconds(started));
            if json {
                record.set("values", to_json(&values));
            }
            record.write(json, out)?;
            Ok(list(values, is_terminal, json, out)?)
        });
    };
    let Solved { file, settings, report, mut out } = solve(args, started, cancel, on_read)?;
    let mut record = headline(&report.outcome, json);
    if json || report.violation.is_some_and(|violation| violation > 0.0) {
        record.set("violation", report.violation);
    }
    record.set("method", report.method.map(model::Method::name));
    record.set("reason", report.reason);
    record.set("solver", settings.backend.name());
    record.set("solver_version", settings.backend.version());
    record.set("nodes", report.nodes);
    record.set("seconds", record::seconds(started));

    let values = report.outcome.solution().map(|values| named(&file, values));
    let near =
        report.near.and_then(|point| Some((file.model.check(&point).ok()?, named(&file, &point))));
    if json {
        record.set("values", values.as_deref().map(to_json));
        record.set("duals", report.duals.map(|duals| to_json(&named_duals(&file.model, duals))));
        if let Some((objective, values)) = &near {
            record.set("near", json!({ "objective": objective, "values": to_json(values) }));
        }
    }
    record.write(json, &mut out)?;
    if let Some((objective, _)) = near.as_ref().filter(|_| !json) {
        write!(out, "\nThis point is near the bound, with the objective {}:", figure(*objective))?;
    }
    list(values.or(near.map(|it| it.1)).unwrap_or_default(), is_terminal, json, &mut out)?;
    Ok(out.flush()?)
}

fn headline(outcome: &Outcome<Vec<f64>>, json: bool) -> Record {
    let mut record = Record::of(outcome);
    if !json {
        record.set("objective", outcome.objective().map(figure));
        record.set("bound", outcome.bound().map(figure));
    }
    record
}

/// The values of the file's own variables.
pub(super) fn named(file: &ModelFile, values: &[f64]) -> Vec<(String, f64)> {
    let variables = &file.model.variables()[..file.own_variables];
    variables.iter().map(|variable| variable.name.clone()).zip(values.iter().copied()).collect()
}

/// A name that several rows have gets a number from its second use on.
pub fn named_duals(model: &model::Model, duals: Vec<f64>) -> Vec<(String, f64)> {
    let mut uses = HashMap::new();
    let names = model.constraints().iter().map(|row| {
        match uses.entry(&row.name).and_modify(|count| *count += 1).or_insert(1) {
            1 => row.name.clone(),
            count => format!("{} ({count})", row.name),
        }
    });
    names.zip(duals).collect()
}

fn to_json(values: &[(String, f64)]) -> Value {
    values.iter().cloned().collect()
}

/// Lists values for people, and in a terminal only the first few.
fn list(
    mut values: Vec<(String, f64)>,
    is_terminal: bool,
    json: bool,
    out: &mut impl Write,
) -> io::Result<()> {
    if json || values.is_empty() {
        return Ok(());
    }
    let count = values.len();
    values.retain(|(_, value)| count <= FEW || *value != 0.0);
    let (zeros, hidden) =
        (count - values.len(), if is_terminal { values.len().saturating_sub(FEW) } else { 0 });
    writeln!(out)?;
    write_values(&values[..values.len() - hidden], out)?;
    match (hidden, zeros) {
        (0, 0) => Ok(()),
        (0, _) => writeln!(out, "({zeros} more are 0)"),
        (_, 0) => writeln!(out, "({hidden} more; {})", record::WHOLE),
        _ => writeln!(out, "({hidden} more, and {zeros} that are 0; {})", record::WHOLE),
    }
}

pub(super) fn write_values(values: &[(String, f64)], out: &mut impl Write) -> io::Result<()> {
    let width = values.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
    values.iter().try_for_each(|(name, value)| writeln!(out, "{name:width$}  {}", figure(*value)))
}
