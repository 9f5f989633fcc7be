//! What `das plan` and `das merge` print.

use std::io::{self, Write};
use std::path::Path;
use std::time::Instant;

use fracopt::das::Report;
use serde_json::{Value, json};

use super::listing::{self, Listing};
use super::saved;
use super::setup::Setup;
use crate::failure::Failure;
use crate::files;
use crate::record::{self, Record};

pub fn validate(json: bool, csv: Option<&Path>) -> Result<(), Failure> {
    if json && csv.is_some_and(files::is_stream) {
        let both = "`--json` and `--csv -` both want standard output; give `--csv` a file";
        return Err(Failure::Input(both.into()));
    }
    Ok(())
}

/// The result, with the `details` of how it was found.
pub fn record(
    json: bool,
    setup: &Setup,
    report: &Report,
    listing: &Listing,
    details: Vec<(&str, Value)>,
    started: Instant,
) -> Record {
    let mut record = Record::of(&report.outcome);
    if !json {
        record.set("users", listing.users_line());
        record.set("antennas", listing.antennas_line());
        record.set("link", listing::link_line(listing.problem));
    }
    details.into_iter().for_each(|(key, value)| record.set(key, value));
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

/// Prints the result and saves its CSV. The inner result is that of the printing, since files are
/// written even if no one reads the output.
pub fn show(
    record: &Record,
    listing: &Listing,
    json: bool,
    csv: Option<&Path>,
    out: &mut impl Write,
) -> Result<io::Result<()>, Failure> {
    let printed = match csv {
        Some(path) if files::is_stream(path) => out.write_all(&listing.to_csv()?),
        _ if json => record.write(true, out),
        _ => listing.print(out).and_then(|()| record.write(false, out)),
    };
    let printed = printed.and_then(|()| out.flush());
    if let Some(path) = csv.filter(|path| !files::is_stream(path)) {
        files::save(path, &listing.to_csv()?)?;
    }
    Ok(printed)
}
