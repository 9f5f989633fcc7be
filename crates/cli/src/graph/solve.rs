//! `fracopt graph solve`.

use clap::ValueEnum;
use fracopt::graph;
use serde_json::json;

use super::{Job, labels};
use crate::args::{Method, Solve};
use crate::failure::Failure;
use crate::record::Record;

pub fn validate(args: &Solve) -> Result<(), Failure> {
    if args.method != Method::Rfp && (args.variant.is_some() || args.branch_on.is_some()) {
        return Err(Failure::Input("`--variant` and `--branch-on` need `--method rfp`".into()));
    }
    Ok(())
}

pub(super) fn run(args: &Solve, mut job: Job) -> Result<(), Failure> {
    job.settings.method = args.method.into();
    job.settings.variant = args.variant.map(Into::into).unwrap_or_default();
    job.settings.branch_on = args.branch_on.map(Into::into).unwrap_or_default();
    let report = job.watch(|settings| graph::solve(job.file.graph(), settings))?;

    let mut record = Record::of(&report.outcome);
    job.describe(&mut record);
    record.set("method", args.method.to_possible_value().map(|name| name.get_name().to_owned()));
    if args.method != Method::Search {
        record.set("solver", job.settings.backend.name());
        record.set("solver_version", job.settings.backend.version());
    }
    record.set("nodes", report.nodes);
    if args.method == Method::Rfp {
        let first = report.first_feasible.map(|first| {
            json!({ "objective": first.objective as usize, "nodes": first.nodes, "seconds": first.time.as_secs_f64() })
        });
        record.set("first_feasible", first);
    }
    record.set("vertices", report.outcome.solution().map(|set| labels(job.file, set)));
    Ok(record.write(job.common.json, job.out)?)
}
