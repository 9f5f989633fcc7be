//! `fracopt graph count --maximal`.

use std::io::{self, Write};

use fracopt::graph::{self, BigUint};

use super::Job;
use super::listing::Listing;
use crate::failure::Failure;
use crate::record::Record;

pub(super) fn count(job: Job) -> Result<(), Failure> {
    let count = job.watch(|settings| graph::count_maximal(job.file.graph(), settings))?;
    if count.is_none() {
        tracing::warn!("stopped before the count was finished");
    }
    Ok(summary(&job, count).write(job.common.json, job.out)?)
}

/// Streams the sets, and then gives their number. They are not counted first, since they may be far too many to wait for.
pub(super) fn list(job: Job) -> Result<(), Failure> {
    job.watchdog.disarm();
    let (json, mut listing) = (job.common.json, Listing::new(job.file, job.common.json, job.out));
    listing.open(None)?;
    let is_finished = graph::list_maximal(job.file.graph(), &job.settings, |set| listing.add(set))?;
    let count = listing.close(is_finished)?;
    let record = summary(&job, is_finished.then(|| count.into()));
    if json {
        write!(job.out, ",")?;
        record.write_json_members(job.out)?;
        writeln!(job.out, "}}")?;
    } else if !job.common.logging.quiet {
        job.out.flush()?;
        record.write(false, &mut io::stderr())?;
    }
    Ok(())
}

fn summary(job: &Job, count: Option<BigUint>) -> Record {
    let mut record = Record::default();
    record.set("status", if count.is_some() { "optimal" } else { "unknown" });
    record.set("maximal_sets", count.map(|count| count.to_string()));
    job.describe(&mut record);
    record
}
