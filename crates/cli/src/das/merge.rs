//! `fracopt das merge`.

use std::io::{self, BufWriter};
use std::time::Instant;

use fracopt::Shard;
use fracopt::das::{self, Part};
use serde_json::json;

use super::listing::Listing;
use super::saved::{self, Saved};
use super::{load, result};
use crate::args::das::Merge;
use crate::failure::Failure;
use crate::{files, terminal};

/// The missing shards that a warning names.
const NAMED: usize = 10;

pub fn run(args: &Merge, started: Instant) -> Result<(), Failure> {
    terminal::start_logging(&args.logging);
    result::validate(args.json, args.csv.as_deref())?;
    let inputs = args.shards.iter().chain(&args.sites).chain([&args.file]).map(AsRef::as_ref);
    files::require_writable(args.csv.as_deref().as_slice(), &inputs.collect::<Vec<_>>())?;
    let all: Vec<Saved> =
        args.shards.iter().map(|path| Saved::read(path)).collect::<Result<_, _>>()?;
    let mut setup = all[0].settings.clone().unwrap_or_default();
    let problem = load::problem(&args.file, args.sites.as_deref(), &mut setup)?;
    let fingerprint = saved::fingerprint(&problem, &setup);
    let part = |saved: &Saved| {
        let refuse = |cause: &str| Failure::Input(format!("{}: {cause}", saved.file));
        let own = saved.shard.as_ref().ok_or_else(|| {
            refuse("it is no shard; a shard is what `das plan --shard I/N --json` prints")
        })?;
        if own.problem != fingerprint {
            return Err(refuse(
                "it is a shard of another problem; give every shard this table, and the same flags and seed",
            ));
        }
        let shard = Shard::new(own.index, own.count);
        let shard = shard.ok_or_else(|| refuse("its index is not from 1 to its count"))?;
        Ok(Part::new(shard, saved.plan(&problem)?, own.bound))
    };
    let parts: Vec<Part> = all.iter().map(part).collect::<Result<_, _>>()?;
    let report = das::merge(&problem, &parts)?;

    let count = parts[0].shard.count();
    let missing = (1..=count).filter(|&index| parts.iter().all(|part| part.shard.index() != index));
    let mut missing: Vec<String> =
        missing.take(NAMED + 1).map(|index| format!("{index}/{count}")).collect();
    missing.iter_mut().skip(NAMED).for_each(|more| *more = "...".into());
    if !missing.is_empty() && !report.outcome.is_optimal() {
        tracing::warn!("the bound is weak until these shards are given: {}", missing.join(", "));
    }
    let listing = Listing::of(&problem, &report)?;
    let nodes = all.iter().fold(0_u64, |sum, saved| sum.saturating_add(saved.nodes.unwrap_or(0)));
    let details = vec![("method", json!("search")), ("nodes", json!(nodes))];
    let record = result::record(args.json, &setup, &report, &listing, details, started);
    Ok(result::show(
        &record,
        &listing,
        args.json,
        args.csv.as_deref(),
        &mut BufWriter::new(io::stdout().lock()),
    )??)
}
