//! `fracopt graph count`.

use std::io::{self, Write};

use fracopt::graph::{BigUint, Optima, OptimaKind};
use serde_json::{Map, Value};

use super::Job;
use super::listing::Listing;
use crate::args::graph::Count;
use crate::failure::Failure;
use crate::record::Record;

pub(super) fn run(args: &Count, job: Job) -> Result<(), Failure> {
    let kinds = [("optimal_sets", OptimaKind::Sets), ("fp_optima", OptimaKind::Fractional)];
    let kinds = &kinds[..1 + usize::from(args.fp)];
    let (optima, counts) = job.watch(|settings| {
        let optima = Optima::find(job.file.graph(), settings)?;
        let counts =
            kinds.iter().map(|&(_, kind)| optima.count(kind)).collect::<Result<Vec<_>, _>>()?;
        Ok::<_, fracopt::Error>((optima, counts))
    })?;

    let decimal = |number: Option<BigUint>| Value::from(number.map(|number| number.to_string()));
    let mut record = Record::of(optima.outcome());
    if counts.contains(&None) {
        // "Optimal" would promise the count too.
        record.set("status", "feasible");
        tracing::warn!("stopped before the count was finished");
    }
    for (&(key, _), count) in kinds.iter().zip(counts) {
        record.set(key, decimal(count));
    }
    let each = |bound: &dyn Fn(OptimaKind) -> _| {
        Map::from_iter(kinds.iter().map(|&(key, kind)| (key.into(), decimal(bound(kind)))))
    };
    record.set("vertex_deletion_bound", each(&|kind| optima.vertex_deletion_bound(kind)));
    record.set("edge_deletion_bound", each(&|kind| optima.edge_deletion_bound(kind)));
    job.describe(&mut record);
    if args.list {
        return list(&optima, kinds[kinds.len() - 1].1, &record, job);
    }
    Ok(record.write(job.common.json, job.out)?)
}

/// Streams the optima. Without JSON, the summary goes to standard error.
fn list(
    optima: &Optima<usize>,
    kind: OptimaKind,
    summary: &Record,
    job: Job,
) -> Result<(), Failure> {
    let json = job.common.json;
    if !json && !job.common.logging.quiet {
        summary.write(false, &mut io::stderr())?;
    }
    let mut listing = Listing::new(job.file, json, job.out);
    listing.open(Some(summary))?;
    let is_finished = optima.list(kind, |set| listing.add(set))?;
    listing.close(is_finished)?;
    if json {
        writeln!(job.out, "}}")?;
    }
    Ok(())
}
