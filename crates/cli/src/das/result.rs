//! What `das plan` and `das merge` print.

use std::io::{self, Write};
use std::time::Instant;

use fracopt::das::StudyReport;
use serde_json::{Value, json};

use super::alternatives;
use super::answer::Answer;
use crate::args::das::Outputs;
use crate::failure::Failure;
use crate::files;
use crate::record::{self, Record, number};

pub fn validate(json: bool, outputs: &Outputs) -> Result<(), Failure> {
    if json && outputs.csv.as_deref().is_some_and(files::is_stream) {
        let both = "`--json` and `--csv -` both want standard output; give `--csv` a file";
        return Err(Failure::Input(both.into()));
    }
    Ok(())
}

/// The result, with the `details` of how it was found.
pub fn record(
    json: bool,
    answer: &Answer,
    report: &StudyReport,
    details: Vec<(&str, Value)>,
    started: Instant,
) -> Record {
    let (mut record, outcome) = (Record::default(), &report.outcome);
    if json {
        record.set("status", outcome.status());
    } else {
        answer.headline(&mut record);
        record.set("status", format!("{}: {}", outcome.status(), answer.proof(outcome)));
    }
    for (key, worth) in [("objective", outcome.objective()), ("bound", outcome.bound())] {
        record.set(
            key,
            worth.map(|worth| if json { number(worth) } else { worth.to_string().into() }),
        );
    }
    if !json {
        record.set("link", answer.link_line());
    }
    details.into_iter().for_each(|(key, value)| record.set(key, value));
    record.set("seconds", record::seconds(started));
    if json {
        answer.set_json(&mut record, true);
        record.set("format", answer.setup.format());
        record.set("settings", json!(answer.setup));
    }
    record
}

/// Prints the result and saves its CSV. The inner result is that of the printing, since files are
/// written even if no one reads the output.
pub fn show(
    record: &Record,
    (answer, report): (&Answer, &StudyReport),
    json: bool,
    outputs: &Outputs,
    out: &mut impl Write,
) -> Result<io::Result<()>, Failure> {
    let summary = |mut out: &mut dyn Write| {
        record.write(false, &mut out)?;
        if !report.alternatives.is_empty() {
            write!(out, "\n{}", alternatives::table(answer.study, report))?;
        }
        answer.print_users(outputs.list_users, &mut out)
    };
    let printed = match &outputs.csv {
        Some(path) if files::is_stream(path) => out.write_all(&answer.to_csv()?),
        _ if json => record.write(true, out),
        _ => summary(out),
    };
    let printed = printed.and_then(|()| out.flush());
    if let Some(path) = outputs.csv.as_deref().filter(|path| !files::is_stream(path)) {
        files::save(path, &answer.to_csv()?)?;
    }
    Ok(printed)
}
