//! Indexes of graphs, with their optima, numbers of optima and theta.

use std::path::Path;

use anyhow::{Context, ensure};
use fracopt::graph::BigUint;
use serde_json::Value;

use super::{Check, Verdict, number, result};
use crate::answer::{TOLERANCE, exceeds};
use crate::index::Case;

#[derive(Clone, Copy, PartialEq)]
enum Run {
    Solve,
    Count,
    Theta,
}

impl Run {
    fn arguments(self) -> &'static [&'static str] {
        match self {
            Self::Solve => &["solve"],
            Self::Count => &["count"],
            Self::Theta => &["bounds", "--theta"],
        }
    }
}

pub fn checks(case: &Case, clique: bool, folder: &Path) -> Vec<Check> {
    let runs = [
        Some(Run::Solve),
        case.optimal_sets.as_ref().map(|_| Run::Count),
        case.theta.map(|_| Run::Theta),
    ];
    let check = |run: Run| {
        let (own, clique) = (case.clone(), clique.then_some(&"--clique"));
        let words = ["graph"].iter().chain(run.arguments()).chain(clique).map(ToString::to_string);
        Check::new(words.collect(), folder, &case.file, move |output| {
            judge(&own, run, &result(output)?)
        })
    };
    runs.into_iter().flatten().map(check).collect()
}

fn judge(case: &Case, run: Run, result: &Value) -> Verdict {
    for (key, listed) in [("vertices", case.vertices), ("edges", case.edges)] {
        let read = &result["graph"][key];
        if let Some(listed) = listed {
            ensure!(read == listed, "it has {read} {key}, and the index says {listed}");
        }
    }
    let (objective, bound) = (number(result, "objective")?, number(result, "bound")?);

    if let Some(optimum) = case.known().and_then(|known| known.value) {
        let side = |key: &str| {
            result[key].as_object().into_iter().flatten().filter_map(|(_, v)| v.as_f64())
        };
        let (lower, upper) =
            (side("lower").fold(objective, f64::max), side("upper").fold(bound, f64::min));
        ensure!(
            lower <= optimum + 1e-9 && upper >= optimum,
            "it gives [{lower}, {upper}], and the index says {optimum}"
        );
    }
    let unfinished = super::judge(result, None, true)?;
    match (run, &case.optimal_sets, case.theta) {
        (Run::Count, Some(listed), _) => {
            let big = |text: &str| {
                text.parse::<BigUint>().with_context(|| format!("`{text}` is no count"))
            };
            let least = result["vertex_deletion_bound"]["optimal_sets"].as_str().unwrap_or("0");
            ensure!(
                big(least)? <= big(listed)?,
                "it proves {least} sets or more, and the index says {listed}"
            );
            let Some(count) = result["optimal_sets"].as_str() else {
                return Ok(Some("no count".into()));
            };
            ensure!(big(count)? == big(listed)?, "it counts {count}, and the index says {listed}");
            Ok(None)
        }
        (Run::Theta, _, Some(listed)) => {
            let theta = number(&result["upper"], "theta")?;
            let stopped = result["unfinished"]
                .as_array()
                .is_some_and(|names| names.contains(&"theta".into()));
            let wrong =
                exceeds(listed, theta, TOLERANCE) || !stopped && exceeds(theta, listed, TOLERANCE);
            ensure!(!wrong, "theta is {theta}, and the index says {listed}");
            Ok(stopped.then(|| format!("theta is at most {theta:.6}")))
        }
        _ => Ok(unfinished),
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn verdict(run: Run, changes: Value) -> Verdict {
        let index = "file\tvertices\tedges\tproblem\toptimum\toptimal_sets\ttheta\nc5\t5\t5\tmis\t2\t5\t2.236068\n";
        let mut result = json!({
            "status": "optimal", "objective": 2, "bound": 2, "graph": {"vertices": 5, "edges": 5},
            "optimal_sets": "5", "upper": {"theta": 2.23606798}, "unfinished": [],
        });
        changes.as_object().unwrap().iter().for_each(|(key, value)| result[key] = value.clone());
        judge(&crate::index::parse(index.as_bytes()).unwrap()[0].0, run, &result)
    }

    #[test]
    fn contradictions_fail() {
        for (run, changes) in [
            (Run::Solve, json!({"graph": {"vertices": 5, "edges": 4}})),
            (Run::Solve, json!({"objective": 3, "bound": 3})),
            (Run::Solve, json!({"objective": 1, "bound": 1})),
            (Run::Solve, json!({"objective": 1})),
            (Run::Count, json!({"optimal_sets": "6"})),
            (Run::Theta, json!({"upper": {"theta": 2.3}})),
            (Run::Theta, json!({"upper": {"theta": 2.2}, "unfinished": ["theta"]})),
            (Run::Theta, json!({"lower": {"caro_wei": 2.1}})),
        ] {
            assert!(verdict(run, changes.clone()).is_err(), "{changes}");
        }
    }

    #[test]
    fn running_out_of_time_is_listed_and_no_failure() {
        for (run, changes) in [
            (Run::Solve, json!({"status": "feasible", "objective": 1, "bound": 3})),
            (Run::Count, json!({"status": "feasible", "optimal_sets": null})),
            (Run::Theta, json!({"upper": {"theta": 2.3}, "unfinished": ["theta"]})),
        ] {
            assert_eq!(verdict(run, json!({})).unwrap(), None);
            assert!(verdict(run, changes).unwrap().is_some());
        }
    }
}
