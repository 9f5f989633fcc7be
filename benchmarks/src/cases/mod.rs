//! `check-cases`: runs the `fracopt` command on files with known answers.

mod antennas;
mod graphs;
mod inputs;
mod models;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::BadInput;
use crate::progress::Stage;

#[derive(clap::Args)]
pub struct Options {
    /// Folders, each with an index.tsv of graphs, path gains, models or commands
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// The limit of each run
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = crate::seconds)]
    time_limit: Duration,
    /// The back end: cbc or scip
    #[arg(long, value_name = "NAME", default_value = "cbc")]
    solver: String,
}

/// How far a figure may be from the index's: relative, or absolute below 1.
const TOLERANCE: f64 = 5e-6;

/// An error if a run contradicts its case, and where it stands if it only ran out of time.
type Verdict = Result<Option<String>>;

/// One run of the command.
struct Check {
    name: String,
    arguments: Vec<OsString>,
    judge: Box<dyn Fn(&Output) -> Verdict>,
}

impl Check {
    /// A run of `words` with the file after them.
    fn new(
        words: Vec<String>,
        folder: &Path,
        file: &str,
        judge: impl Fn(&Output) -> Verdict + 'static,
    ) -> Self {
        let name = format!("{} {file}", words.join(" "));
        let arguments =
            words.into_iter().map(Into::into).chain([folder.join(file).into()]).collect();
        Self { name, arguments, judge: Box::new(judge) }
    }
}

pub fn run(options: &Options) -> Result<()> {
    let program =
        std::env::current_exe()?.with_file_name(format!("fracopt{}", std::env::consts::EXE_SUFFIX));
    let mut checks = Vec::new();
    for folder in &options.folders {
        checks.extend(read_index(folder).map_err(|cause| {
            BadInput(format!("{}: {cause}", folder.join("index.tsv").display()))
        })?);
    }

    let (stage, limit) = (Stage::start("Checking", checks.len()), options.time_limit.as_secs_f64());
    let (mut unfinished, mut failed) = (Vec::new(), Vec::new());
    for Check { name, arguments, judge } in &checks {
        stage.begin(name);
        let output = Command::new(&program)
            .args(arguments)
            .args(["--json", "--time-limit", &limit.to_string(), "--solver", &options.solver])
            .output();
        match judge(&output.with_context(|| format!("cannot start {}", program.display()))?) {
            Ok(None) => {}
            Ok(Some(state)) => unfinished.push(format!("{name}: {state}")),
            Err(error) => failed.push(format!("{name}: {error:#}")),
        }
        stage.advance();
    }
    drop(stage);

    let out_of_time = format!("Out of time at {limit} s, with nothing that contradicts the index:");
    for (heading, lines) in [(out_of_time.as_str(), &unfinished), ("Failed:", &failed)] {
        if !lines.is_empty() {
            println!("{heading}\n  {}", lines.join("\n  "));
        }
    }
    let confirmed = checks.len() - unfinished.len() - failed.len();
    println!(
        "{} runs: {confirmed} confirmed, {} out of time, {} failed",
        checks.len(),
        unfinished.len(),
        failed.len()
    );
    ensure!(failed.is_empty(), "{} of the runs failed or contradict their index", failed.len());
    Ok(())
}

/// The runs that a folder's index asks for. Its columns tell what kind it is.
fn read_index(folder: &Path) -> Result<Vec<Check>> {
    let bytes = std::fs::read(folder.join("index.tsv"))?;
    let text = fracopt_core::text::decode(&bytes)?.content;
    let has = |column: &str| {
        text.lines().next().is_some_and(|line| line.split('\t').any(|name| name.trim() == column))
    };
    let checks: Vec<Check> = if has("problem") && has("optimum") {
        rows::<graphs::Case>(&text)?.into_iter().flat_map(|case| case.checks(folder)).collect()
    } else if has("antennas") && has("users") {
        rows::<antennas::Case>(&text)?.into_iter().map(|case| case.check(folder)).collect()
    } else if has("status") && has("value") {
        rows::<models::Case>(&text)?.into_iter().map(|case| case.check(folder)).collect()
    } else if has("arguments") && has("expected") {
        rows::<inputs::Case>(&text)?
            .into_iter()
            .map(|case| case.check(folder))
            .collect::<Result<_>>()?
    } else {
        anyhow::bail!(
            "it needs the columns problem and optimum, or antennas and users, or status and value, or arguments and expected"
        );
    };
    ensure!(!checks.is_empty(), "it lists no case");
    Ok(checks)
}

fn rows<T: DeserializeOwned>(text: &str) -> Result<Vec<T>> {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(b'\t')
        .trim(csv::Trim::All)
        .from_reader(text.as_bytes());
    Ok(reader.deserialize().collect::<Result<_, _>>()?)
}

/// The first result of a run that must succeed. For a file of several graphs, the index describes that one.
fn result(output: &Output) -> Result<Value> {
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

/// Whether one figure is above another by more than the tolerance.
fn exceeds(a: f64, b: f64) -> bool {
    a > b + TOLERANCE * b.abs().max(1.0)
}

fn number(result: &Value, key: &str) -> Result<f64> {
    result[key].as_f64().with_context(|| format!("`{key}` is missing from {result}"))
}

/// The verdict on a count that is known to be from `least` to `most`.
fn judge_count(result: &Value, least: f64, most: f64) -> Verdict {
    let (objective, bound) = (number(result, "objective")?, number(result, "bound")?);
    let listed = if least == most { least.to_string() } else { format!("at least {least}") };
    ensure!(
        objective <= most && bound >= least,
        "it gives [{objective}, {bound}], and the index says {listed}"
    );
    let proved = result["status"] == "optimal";
    ensure!(!proved || objective == bound, "it calls {objective} optimal under a bound of {bound}");
    Ok((!proved).then(|| format!("best {objective}, bound {bound}")))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_count_may_beat_a_best_known_value_and_not_a_proved_one() {
        let result = |status, objective, bound| json!({ "status": status, "objective": objective, "bound": bound });
        assert_eq!(judge_count(&result("optimal", 9, 9), 8.0, f64::INFINITY).unwrap(), None);
        assert!(judge_count(&result("feasible", 7, 9), 8.0, 8.0).unwrap().is_some());
        for (wrong, most) in [
            (result("optimal", 9, 9), 8.0),
            (result("optimal", 7, 7), f64::INFINITY),
            (result("optimal", 8, 9), 8.0),
        ] {
            assert!(judge_count(&wrong, 8.0, most).is_err(), "{wrong}");
        }
    }

    #[test]
    fn the_columns_tell_the_kind_of_index() {
        let folder = tempfile::tempdir().unwrap();
        let names = |index: &str| {
            std::fs::write(folder.path().join("index.tsv"), index).unwrap();
            read_index(folder.path())
                .map(|checks| checks.into_iter().map(|check| check.name).collect::<Vec<_>>())
                .ok()
        };
        assert_eq!(
            names("file\tproblem\toptimum\ng\tclique\t2\n").unwrap(),
            ["graph solve --clique g"]
        );
        assert_eq!(
            names("file\tfemto\tantennas\tusers\nt\tf1\t2\t5\n").unwrap(),
            ["das plan --antennas=2 --femto=f1 t"]
        );
        assert_eq!(
            names("file\targuments\texpected\ng\tgraph solve {}\t2\n").unwrap(),
            ["graph solve g"]
        );
        assert_eq!(names("file\tsize\ng\t2\n"), None);
    }
}
