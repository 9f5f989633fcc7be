//! Sets a campaign against an earlier one, on the runs that they share.

use fracopt_experiment::short;
use fracopt_report::{Block, Section, Table};
use itertools::Itertools;

use crate::campaign::Job;
use crate::statistics::{median, shifted_mean};
use crate::store::Results;

/// A change counts if it is past both, which keeps most of a quiet machine's noise out.
const FACTOR: f64 = 1.3;
const SECONDS: f64 = 0.05;

/// The section, and the number of regressions.
pub fn section(now: &Results, before: &Results) -> (Section, usize) {
    // Times are compared under the shorter of the two limits.
    let limit = now.campaign.time_limit.min(before.campaign.time_limit);
    let key = |job: &Job| {
        format!("{:?}", (&job.instance.hash, &job.instance.problem, job.task, &job.solver.name))
    };
    let earlier = before.distinct().into_group_map_by(|(job, _)| key(job));
    let later = now.distinct().into_group_map_by(|(job, _)| key(job));

    let mut changes = Table::new(
        "changes",
        "Changes in median time",
        &["Instance", "Solver", "Before, s", "Now, s", "Now / before", "Verdict"],
    );
    let (mut ratios, mut regressions, mut gains) = (Vec::new(), 0, 0);
    for (job, _) in now.finished().unique_by(|(job, _)| key(job)) {
        let same_seed = |(_, old): &&(Job, &super::run::Run)| {
            later[&key(&job)]
                .iter()
                .find(|(_, new)| new.seed == old.seed)
                .map(|(_, new)| (old.solved_in(limit), new.solved_in(limit)))
        };
        let (old, new): (Vec<_>, Vec<_>) =
            earlier.get(&key(&job)).into_iter().flatten().filter_map(|run| same_seed(&run)).unzip();
        if old.is_empty() {
            continue;
        }
        let (old, new) = (median(&old), median(&new));
        let (a, b) = (old.unwrap_or(limit), new.unwrap_or(limit));
        ratios.push((&job.solver.name, b / a));
        let verdict = match (old, new) {
            (Some(_), None) => "REGRESSION: no longer solved",
            (None, Some(_)) => "newly solved",
            _ if b > FACTOR * a && b > a + SECONDS => "REGRESSION: slower",
            _ if a > FACTOR * b && a > b + SECONDS => "faster",
            _ => continue,
        };
        *(if b > a { &mut regressions } else { &mut gains }) += 1;
        let [old, new] = [old, new].map(|time| time.map_or(format!(">{limit}"), short));
        changes.push(
            [job.instance.name.as_str(), &job.solver.name, &old, &new, &short(b / a), verdict]
                .map(Into::into),
        );
    }

    let mut means = Table::new(
        "baseline",
        "Time now over time before",
        &["Solver", "Instances", "Geometric mean"],
    );
    for solver in ratios.iter().map(|ratio| ratio.0).unique() {
        let own =
            ratios.iter().filter(|ratio| ratio.0 == solver).map(|ratio| ratio.1).collect_vec();
        means.push([solver.into(), own.len().into(), short(shifted_mean(own, 0.0)).into()]);
    }
    let machines = |results: &Results| {
        results.finished().map(|(_, run)| run.machine.clone()).unique().sorted().collect_vec()
    };
    let caution =
        if machines(now) == machines(before) { "" } else { " The two ran on different machines." };
    let mut blocks = vec![Block::Text(format!(
        "The baseline is revision {}. The two share {} pairs of an instance and a solver, compared on their common seeds. \
         Regressions: {regressions}. Gains: {gains}. A change counts past a factor of {FACTOR} and {SECONDS} s.{caution}",
        before.campaign.revision,
        ratios.len(),
    ))];
    blocks.extend(
        [(means, ratios.len()), (changes, regressions + gains)]
            .into_iter()
            .filter(|table| table.1 > 0)
            .map(|table| Block::Table(table.0)),
    );
    (Section { title: "Against the baseline".into(), blocks }, regressions)
}
