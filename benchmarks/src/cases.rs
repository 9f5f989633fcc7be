//! `check-cases`: runs the `fracopt` command on files with known answers.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use fracopt::graph::BigUint;
use serde::Deserialize;
use serde_json::Value;

use crate::BadInput;
use crate::progress::Stage;

/// How far a figure may be from the index's: relative, or absolute below 1.
const TOLERANCE: f64 = 5e-6;

#[derive(clap::Args)]
pub struct Options {
    /// Folders, each with an index.tsv of graphs
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// The limit of each run
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = crate::seconds)]
    time_limit: Duration,
}

/// A row of an index of graphs. A blank is unknown.
#[derive(Deserialize)]
struct Case {
    file: String,
    problem: Problem,
    vertices: Option<u64>,
    edges: Option<u64>,
    optimum: Option<u64>,
    optimal_sets: Option<String>,
    theta: Option<f64>,
}

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Problem {
    Mis,
    Clique,
}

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

pub fn run(options: &Options) -> Result<()> {
    let program =
        std::env::current_exe()?.with_file_name(format!("fracopt{}", std::env::consts::EXE_SUFFIX));
    let mut runs = Vec::new();
    let indexes =
        options.folders.iter().map(|folder| read_index(folder)).collect::<Result<Vec<_>>>()?;
    for (folder, cases) in options.folders.iter().zip(&indexes) {
        for case in cases {
            let extra =
                [case.optimal_sets.as_ref().map(|_| Run::Count), case.theta.map(|_| Run::Theta)];
            runs.extend(
                [Run::Solve]
                    .into_iter()
                    .chain(extra.into_iter().flatten())
                    .map(|run| (folder, case, run)),
            );
        }
    }

    let stage = Stage::start("Checking", runs.len());
    let (mut unfinished, mut failed) = (Vec::new(), Vec::new());
    for &(folder, case, run) in &runs {
        let name = format!("{} {}", run.arguments().join(" "), case.file);
        stage.begin(&name);
        let result = launch(&program, &folder.join(&case.file), case, run, options.time_limit);
        match result.and_then(|result| judge(case, run, &result)) {
            Ok(None) => {}
            Ok(Some(state)) => unfinished.push(format!("{name}: {state}")),
            Err(error) => failed.push(format!("{name}: {error:#}")),
        }
        stage.advance();
    }
    drop(stage);

    let out_of_time = format!(
        "Out of time at {} s, with nothing that contradicts the index:",
        options.time_limit.as_secs_f64()
    );
    for (heading, lines) in [(out_of_time.as_str(), &unfinished), ("Failed:", &failed)] {
        if !lines.is_empty() {
            println!("{heading}\n  {}", lines.join("\n  "));
        }
    }
    let confirmed = runs.len() - unfinished.len() - failed.len();
    println!(
        "{} runs: {confirmed} confirmed, {} out of time, {} failed",
        runs.len(),
        unfinished.len(),
        failed.len()
    );
    ensure!(failed.is_empty(), "{} of the runs failed or contradict their index", failed.len());
    Ok(())
}

fn read_index(folder: &Path) -> Result<Vec<Case>> {
    let path = folder.join("index.tsv");
    let bad = |cause: String| BadInput(format!("{}: {cause}", path.display()));
    let bytes = std::fs::read(&path).map_err(|error| bad(error.to_string()))?;
    let text = fracopt_core::text::decode(&bytes).map_err(|error| bad(error.to_string()))?.content;
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(b'\t')
        .trim(csv::Trim::All)
        .from_reader(text.as_bytes());
    let headers = reader.headers().map_err(|error| bad(error.to_string()))?;
    if !["file", "problem", "optimum"]
        .iter()
        .all(|name| headers.iter().any(|header| header == *name))
    {
        bail!(bad(
            "only indexes of graphs are supported, with the columns file, problem and optimum"
                .into()
        ));
    }
    let cases: Vec<Case> =
        reader.deserialize().collect::<Result<_, _>>().map_err(|e| bad(e.to_string()))?;
    ensure!(!cases.is_empty(), bad("it lists no case".into()));
    Ok(cases)
}

/// The result for the file's first graph, which is the one that the index describes.
fn launch(program: &Path, file: &Path, case: &Case, run: Run, limit: Duration) -> Result<Value> {
    let output = Command::new(program)
        .arg("graph")
        .args(run.arguments())
        .args(["--json", "--quiet", "--time-limit", &limit.as_secs_f64().to_string()])
        .args((case.problem == Problem::Clique).then_some("--clique"))
        .arg(file)
        .output()
        .with_context(|| format!("cannot start {}", program.display()))?;
    ensure!(
        output.status.success(),
        "{}: {}",
        output.status,
        String::from_utf8_lossy(&output.stderr).trim()
    );
    Ok(serde_json::from_slice(
        output.stdout.split(|&byte| byte == b'\n').next().unwrap_or_default(),
    )?)
}

/// An error if the result contradicts the case, and where it stands if it only ran out of time.
fn judge(case: &Case, run: Run, result: &Value) -> Result<Option<String>> {
    for (key, listed) in [("vertices", case.vertices), ("edges", case.edges)] {
        let read = &result["graph"][key];
        if let Some(listed) = listed {
            ensure!(read == listed, "it has {read} {key}, and the index says {listed}");
        }
    }
    let number = |value: &Value| {
        value.as_f64().with_context(|| format!("a figure is missing from {result}"))
    };
    let (objective, bound) = (number(&result["objective"])?, number(&result["bound"])?);
    let exceeds = |a: f64, b: f64| a > b + TOLERANCE * b.abs().max(1.0);
    if let Some(optimum) = case.optimum.map(|optimum| optimum as f64) {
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
    let proved = result["status"] == "optimal";
    ensure!(!proved || objective == bound, "it calls {objective} optimal under a bound of {bound}");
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
            let theta = number(&result["upper"]["theta"])?;
            let stopped = result["unfinished"]
                .as_array()
                .is_some_and(|names| names.contains(&"theta".into()));
            let wrong = exceeds(listed, theta) || !stopped && exceeds(theta, listed);
            ensure!(!wrong, "theta is {theta}, and the index says {listed}");
            Ok(stopped.then(|| format!("theta is at most {theta:.6}")))
        }
        _ => Ok((!proved).then(|| format!("best {objective}, bound {bound}"))),
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn verdict(run: Run, changes: Value) -> Result<Option<String>> {
        let folder = tempfile::tempdir().unwrap();
        let index = "file\tvertices\tedges\tproblem\toptimum\toptimal_sets\ttheta\nc5\t5\t5\tmis\t2\t5\t2.236068\n";
        std::fs::write(folder.path().join("index.tsv"), index).unwrap();
        let mut result = json!({
            "status": "optimal", "objective": 2, "bound": 2, "graph": {"vertices": 5, "edges": 5},
            "optimal_sets": "5", "upper": {"theta": 2.23606798}, "unfinished": [],
        });
        changes.as_object().unwrap().iter().for_each(|(key, value)| result[key] = value.clone());
        judge(&read_index(folder.path()).unwrap()[0], run, &result)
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
