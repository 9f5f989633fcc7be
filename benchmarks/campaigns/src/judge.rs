//! Compares the answers on each instance with each other, and with what is known of it.

use itertools::Itertools;

use crate::answer::{Answer, TOLERANCE};
use crate::index::Problem;
use crate::store::Results;
use crate::suite::Task;

/// One line for each answer that contradicts another. The runs of `earlier` campaigns count too.
pub fn disagreements(results: &Results, earlier: Option<&Results>) -> Vec<String> {
    let sources =
        std::iter::once((results, "")).chain(earlier.map(|results| (results, " in the baseline")));
    let runs = sources
        .flat_map(|(results, place)| results.finished().map(move |(job, run)| (job, run, place)));
    let by_instance = runs.into_group_map_by(|(job, ..)| {
        format!("{:?}", (&job.instance.hash, &job.instance.problem, job.task))
    });

    let mut lines = Vec::new();
    for runs in by_instance.values() {
        let (instance, task) = (runs[0].0.instance, runs[0].0.task);
        let is_count =
            task == Task::Count || task == Task::Solve && instance.problem != Problem::Model;
        let known = runs
            .iter()
            .filter_map(|(job, ..)| Some(("the index".to_owned(), job.instance.known?, TOLERANCE)));
        let found = runs.iter().map(|(job, run, place)| {
            (
                format!("{}{place} (seed {})", run.solver, run.seed),
                run.answer,
                job.solver.tolerance(),
            )
        });
        let claims: Vec<(String, Answer, f64)> = known.chain(found).collect();
        // Each is set against the first that it contradicts, so the index comes first and itself last.
        for (at, (name, answer, own)) in claims.iter().enumerate() {
            let clashes = |(_, other, theirs): &&(String, Answer, f64)| {
                // A count that is off by one is wrong, however large it is.
                let most =
                    if is_count { 0.4 / answer.value.unwrap_or(1.0).abs().max(1.0) } else { 1.0 };
                answer.contradicts(other, instance.maximize, own.max(*theirs).min(most))
            };
            if let Some((other_name, other, _)) = claims[..=at].iter().find(clashes) {
                lines.push(format!(
                    "{}: {name} says {answer}; {other_name} says {other}",
                    instance.name
                ));
            }
        }
    }
    lines.into_iter().sorted().dedup().collect()
}
