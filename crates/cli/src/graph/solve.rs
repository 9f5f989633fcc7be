//! `fracopt graph solve`.

use fracopt::graph;

use super::{Job, labels};
use crate::args::graph::{Method, Solve};
use crate::args::name_of;
use crate::failure::Failure;
use crate::record::{self, Record};

/// The most vertices that a terminal is shown.
const FEW: usize = 60;

pub fn validate(args: &Solve) -> Result<(), Failure> {
    if args.method != Method::Rfp && (args.branch_on.is_some() || args.no_tightening) {
        return Err(Failure::Input(
            "`--branch-on` and `--no-tightening` need `--method rfp`".into(),
        ));
    }
    if !is_thesis_tree(args.method) && args.variant.is_some() {
        return Err(Failure::Input(
            "`--variant` needs `--method rfp` or `--method edge-tree`".into(),
        ));
    }
    if args.input.has_weights() && !matches!(args.method, Method::Search | Method::Milp) {
        let method = name_of(args.method).unwrap_or_default();
        return Err(Failure::Input(format!(
            "`--method {method}` takes no weights; `search` and `milp` do"
        )));
    }
    Ok(())
}

fn is_thesis_tree(method: Method) -> bool {
    matches!(method, Method::Rfp | Method::EdgeTree)
}

pub(super) fn run(args: &Solve, mut job: Job) -> Result<(), Failure> {
    job.settings.method = args.method.into();
    job.settings.variant = args.variant.map(Into::into).unwrap_or_default();
    job.settings.branch_on = args.branch_on.map(Into::into).unwrap_or_default();
    job.settings.tightening = !args.no_tightening;
    let Some(weights) = job.weights else {
        let report = job.watch(|settings| graph::solve(job.file.graph(), settings))?;
        return write(args, Record::of(&report.outcome), &report, job);
    };
    let report =
        job.watch(|settings| graph::solve_weighted(job.file.graph(), |v| weights[v], settings))?;
    if args.method == Method::Milp && !report.outcome.is_optimal() && !job.settings.limits.expired()
    {
        tracing::warn!(
            "the weights have too many digits for a back end to prove the last ones; `--method search` is exact"
        );
    }
    write(args, Record::of_weights(&report.outcome, job.common.json), &report, job)
}

fn write<W: Copy>(
    args: &Solve,
    mut record: Record,
    report: &graph::Report<usize, W>,
    job: Job,
) -> Result<(), Failure> {
    job.describe(&mut record);
    record.set("method", name_of(args.method));
    if args.method != Method::Search {
        record.set("solver", job.settings.backend.name());
        record.set("solver_version", job.settings.backend.version());
    }
    record.set("nodes", report.nodes);
    if args.method == Method::Rfp {
        record.set("tightening", job.settings.tightening);
    }
    if is_thesis_tree(args.method) {
        record.set("first_feasible", report.first_feasible.map(record::first_feasible));
    }
    let (set, is_short) = (report.outcome.solution(), job.is_terminal && !job.common.json);
    let hidden = set.filter(|_| is_short).map_or(0, |set| set.len().saturating_sub(FEW));
    record.set("vertices", set.map(|set| labels(job.file, &set[..set.len() - hidden])));
    if hidden > 0 {
        record.set("", format!("({hidden} more; {})", record::WHOLE));
    }
    Ok(record.write(job.common.json, job.out)?)
}
