//! `fracopt das merge`.

use std::io::{self, BufWriter};
use std::path::PathBuf;
use std::time::Instant;

use fracopt::Shard;
use fracopt::das::{self, StudyPart};
use serde_json::json;

use super::answer::Answer;
use super::saved::{self, Saved};
use super::{load, result};
use crate::args::das::Merge;
use crate::failure::Failure;
use crate::{files, terminal};

/// The missing shards that a warning names.
const NAMED: usize = 10;

pub fn run(args: &Merge, started: Instant) -> Result<(), Failure> {
    terminal::start_logging(&args.logging);
    result::validate(args.json, &args.outputs)?;
    let paths = [std::slice::from_ref(&args.file), &args.others].concat();
    let inputs: Vec<_> = paths.iter().chain(&args.sites).map(AsRef::as_ref).collect();
    files::require_writable(args.outputs.csv.as_deref().as_slice(), &inputs)?;
    // The last file is a shard, and says how many of the files are tables.
    let last = Saved::read(&paths[paths.len() - 1])?;
    let count = last.settings.as_ref().and_then(|setup| setup.tables).unwrap_or(1);
    let is_json =
        |path: &PathBuf| path.extension().is_some_and(|it| it.eq_ignore_ascii_case("json"));
    if !(1..paths.len()).contains(&count) || paths[1..count].iter().any(is_json) {
        return Err(Failure::Input(format!(
            "{}: it was made from {count} tables; give them before the shards",
            last.file
        )));
    }
    let (tables, shards) = paths[..paths.len() - 1].split_at(count);
    let all = shards.iter().map(|path| Saved::read(path)).chain([Ok(last)]);
    let all: Vec<Saved> = all.collect::<Result<_, _>>()?;
    let mut setup = all[0].settings.clone().unwrap_or_default();
    let study = load::study(tables, args.sites.as_deref(), &mut setup, &files::read)?;
    let fingerprint = saved::fingerprint(&study, &setup);
    let part = |saved: &Saved| {
        let refuse = |cause: &str| Failure::Input(format!("{}: {cause}", saved.file));
        let own = saved.shard.as_ref().ok_or_else(|| {
            refuse("it is no shard; a shard is what `das plan --shard I/N --json` prints")
        })?;
        if own.problem != fingerprint {
            return Err(refuse(
                "it is a shard of another problem; give every shard these tables in this order, and the same flags and seed",
            ));
        }
        let shard = Shard::new(own.index, own.count);
        let shard = shard.ok_or_else(|| refuse("its index is not from 1 to its count"))?;
        let bound = own.bound.as_f64().ok_or_else(|| refuse("its bound is no number"))?;
        Ok(StudyPart::new(shard, saved.plans(&study)?, bound))
    };
    let parts: Vec<StudyPart> = all.iter().map(part).collect::<Result<_, _>>()?;
    let report = das::merge_study(&study, &parts)?;

    let count = parts[0].shard.count();
    let missing = (1..=count).filter(|&index| parts.iter().all(|part| part.shard.index() != index));
    let mut missing: Vec<String> =
        missing.take(NAMED + 1).map(|index| format!("{index}/{count}")).collect();
    missing.iter_mut().skip(NAMED).for_each(|more| *more = "...".into());
    if !missing.is_empty() && !report.outcome.is_optimal() {
        tracing::warn!("the bound is weak until these shards are given: {}", missing.join(", "));
    }
    let answer = Answer::of(&study, &setup, &report)?;
    let nodes = all.iter().fold(0_u64, |sum, saved| sum.saturating_add(saved.nodes.unwrap_or(0)));
    let details = vec![("method", json!("search")), ("nodes", json!(nodes))];
    let record = result::record(args.json, &answer, &report, details, started);
    let out = &mut BufWriter::new(io::stdout().lock());
    Ok(result::show(&record, (&answer, &report), args.json, &args.outputs, out)??)
}
