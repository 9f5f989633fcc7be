//! `fracopt graph bounds`.

use fracopt::graph::{self, Bound};
use serde_json::{Map, Value};

use super::{Job, labels};
use crate::args::graph::Bounds;
use crate::failure::Failure;
use crate::record::Record;

pub(super) fn run(args: &Bounds, mut job: Job) -> Result<(), Failure> {
    job.settings.theta = args.theta;
    let Some(weights) = job.weights else {
        let bounds = job.watch(|settings| graph::bounds(job.file.graph(), settings))?;
        return write(Record::of(&bounds.outcome), &bounds, job);
    };
    let bounds =
        job.watch(|settings| graph::bounds_weighted(job.file.graph(), |v| weights[v], settings))?;
    write(Record::of_weights(&bounds.outcome, job.common.json), &bounds, job)
}

fn write<W: Copy>(
    mut record: Record,
    bounds: &graph::Bounds<usize, W>,
    job: Job,
) -> Result<(), Failure> {
    job.describe(&mut record);
    record.set("lower", by_name(&bounds.lower));
    record.set("upper", by_name(&bounds.upper));
    let mut unfinished = Vec::new();
    for bound in bounds.lower.iter().chain(&bounds.upper) {
        if let Some(shortfall) = &bound.shortfall {
            tracing::warn!("{}: {shortfall}", bound.name);
            unfinished.push(bound.name);
        }
    }
    if job.common.json || !unfinished.is_empty() {
        record.set("unfinished", unfinished);
    }
    record.set("vertices", bounds.outcome.solution().map(|set| labels(job.file, set)));
    Ok(record.write(job.common.json, job.out)?)
}

fn by_name(bounds: &[Bound]) -> Map<String, Value> {
    let number = |value: f64| {
        if value.fract() == 0.0 && value < 1e19 { Value::from(value as u64) } else { value.into() }
    };
    bounds.iter().map(|bound| (bound.name.into(), bound.value.map(number).into())).collect()
}
