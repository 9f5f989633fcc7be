//! `check-cases`: runs the `fracopt` command on files with known answers.

mod graphs;
mod inputs;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use fracopt_experiment::{BadInput, Stage};
use serde::Deserialize;
use serde_json::Value;

use crate::answer::{Answer, Status, TOLERANCE};
use crate::index::{self, Case, Problem, Sense};

/// The flags of `cargo xtask check-cases`.
#[derive(clap::Args)]
pub struct Options {
    /// Folders, each with an index.tsv of graphs, path gains, models or commands
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// The limit of each run
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = fracopt_experiment::seconds)]
    time_limit: Duration,
    /// The back end: cbc, highs or scip
    #[arg(long, value_name = "NAME", default_value = "cbc")]
    solver: String,
    /// Fail on a run that ends with no proof, too
    #[arg(long)]
    strict: bool,
}

/// An error if a run contradicts its case, and where it stands if it only lacks a proof.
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

/// Runs the command on every case, and fails if an answer contradicts the index.
pub fn run(options: &Options) -> Result<()> {
    let (program, mut checks) = (crate::fracopt()?, Vec::new());
    for folder in &options.folders {
        for (case, _) in index::read(folder)? {
            let place = || {
                BadInput(format!(
                    "{}: the row of {}",
                    folder.join("index.tsv").display(),
                    case.file
                ))
            };
            checks.extend(checks_of(&case, folder).with_context(place)?);
        }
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

    let unproved = format!("No proof within {limit} s, and nothing that contradicts the index:");
    for (heading, lines) in [(unproved.as_str(), &unfinished), ("Failed:", &failed)] {
        if !lines.is_empty() {
            println!("{heading}\n  {}", lines.join("\n  "));
        }
    }
    let confirmed = checks.len() - unfinished.len() - failed.len();
    println!(
        "{} runs: {confirmed} confirmed, {} unproved, {} failed",
        checks.len(),
        unfinished.len(),
        failed.len()
    );
    ensure!(failed.is_empty(), "{} of the runs failed or contradict their index", failed.len());
    ensure!(
        !options.strict || unfinished.is_empty(),
        "{} of the runs have no proof",
        unfinished.len()
    );
    Ok(())
}

/// The runs that a row asks for.
fn checks_of(case: &Case, folder: &Path) -> Result<Vec<Check>> {
    let (problem, known) = (case.problem(), case.known());
    if let Some((arguments, expected)) = case.arguments.as_ref().zip(case.expected.as_ref()) {
        return Ok(vec![inputs::check(arguments, expected, folder, &case.file)?]);
    }
    if let Problem::Graph { clique } = problem {
        return Ok(graphs::checks(case, clique, folder));
    }
    ensure!(problem != Problem::Model || case.sense.is_some(), "a model needs its `sense`");
    let (maximize, has_status) = (case.sense != Some(Sense::Min), case.status.is_some());
    Ok(vec![Check::new(problem.arguments(), folder, &case.file, move |output| {
        let result = result(output)?;
        // A value with no status beside it may be a supremum.
        let is_limit = !has_status && result["status"] == "not-attained";
        let as_limit = |known: Answer| Answer { status: Status::NotAttained, ..known };
        judge(
            &result,
            known
                .map(|it| if is_limit && it.status == Status::Optimal { as_limit(it) } else { it }),
            maximize,
        )
    })])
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

fn number(result: &Value, key: &str) -> Result<f64> {
    result[key].as_f64().with_context(|| format!("`{key}` is missing from {result}"))
}

/// The verdict on a result, which must agree with itself and with the answer that is known.
fn judge(result: &Value, known: Option<Answer>, maximize: bool) -> Verdict {
    let answer = Answer::deserialize(result)?;
    let has_gap = answer.status.is_proof()
        && answer
            .value
            .zip(answer.bound)
            .is_some_and(|(value, bound)| (value - bound).abs() > TOLERANCE * value.abs().max(1.0));
    ensure!(!has_gap && !answer.contradicts(&answer, maximize, TOLERANCE), "it gives {answer}");
    if let Some(known) = known {
        ensure!(
            !answer.contradicts(&known, maximize, TOLERANCE),
            "it gives {answer}, and the index says {known}"
        );
    }
    Ok((!answer.status.is_proof()).then(|| answer.to_string()))
}
