//! `results.csv`: every run on one row, unrounded, for scripts.

use std::path::Path;

use anyhow::{Context, Result};
use fracopt_report::Table;

use crate::store::Results;

const HEADERS: [&str; 16] = [
    "instance",
    "method",
    "solver",
    "status",
    "objective",
    "bound",
    "seconds",
    "cpu_seconds",
    "peak_mb",
    "nodes",
    "task",
    "name",
    "threads",
    "seed",
    "revision",
    "machine",
];

pub fn write(results: &Results, path: &Path) -> Result<()> {
    let mut table = Table::new("results", "", &HEADERS);
    let known = |value: Option<f64>| value.map(|value| value.to_string()).unwrap_or_default();
    for (job, run) in results.distinct() {
        let (solver, usage) = (job.solver, run.usage);
        let engine = if solver.program.is_some() { &solver.name } else { "fracopt" };
        table.push([
            run.instance.as_str().into(),
            solver.method.as_deref().unwrap_or("default").into(),
            solver.backend.as_deref().unwrap_or(engine).into(),
            run.answer.status.into(),
            known(run.answer.value).into(),
            known(run.answer.bound).into(),
            usage.wall_seconds.into(),
            usage.cpu_seconds.into(),
            usage.peak_mb.into(),
            known(run.nodes.map(|nodes| nodes as f64)).into(),
            format!("{:?}", run.task).to_lowercase().into(),
            solver.name.as_str().into(),
            solver.threads.into(),
            run.seed.into(),
            run.revision.as_str().into(),
            run.machine.as_str().into(),
        ]);
    }
    fracopt_io::files::write(path, table.to_csv()?)
        .with_context(|| format!("cannot write {}", path.display()))
}
