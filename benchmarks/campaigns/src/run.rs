//! Makes one run, and turns whatever happens in it into a record.

use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use anyhow::{Context, Result, ensure};
use fracopt_experiment::BadInput;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::answer::{Answer, Status};
use crate::campaign::{Job, hash, stem};
use crate::convert::{self, Format};
use crate::program::Program;
use crate::suite::Task;
use crate::supervisor::{self, Ending, Usage};
use crate::{nonlinear, provenance};

/// A finished run, as it is stored.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub struct Run {
    pub instance: String,
    pub task: Task,
    pub solver: String,
    pub seed: u64,
    #[serde(flatten)]
    pub answer: Answer,
    pub nodes: Option<u64>,
    #[serde(flatten)]
    pub usage: Usage,
    /// What went wrong, if anything did.
    pub message: String,
    pub command: Vec<String>,
    pub revision: String,
    pub machine: String,
    pub solver_version: String,
    /// In seconds since 1970.
    pub started: u64,
}

impl Run {
    /// Its time, if it settled the problem within a limit.
    pub fn solved_in(&self, limit: f64) -> Option<f64> {
        Some(self.usage.wall_seconds)
            .filter(|&seconds| self.answer.status.is_proof() && seconds <= limit)
    }
}

/// An error is a fault of the campaign, such as a missing file, and not of the solver.
pub fn make(job: &Job, out: &Path) -> Result<Run> {
    let (Job { campaign, task, instance, solver, seed }, source) =
        (*job, out.join(&job.instance.file));
    let is_same = std::fs::read(&source).is_ok_and(|bytes| hash(&bytes) == instance.hash);
    ensure!(
        is_same,
        BadInput(format!("{} is gone or has changed; give `--suite` again", source.display()))
    );
    let mut run = Run {
        instance: instance.name.clone(),
        task,
        solver: solver.name.clone(),
        seed,
        answer: Answer::only(Status::Refused),
        nodes: None,
        usage: Usage::default(),
        message: String::new(),
        command: Vec::new(),
        revision: campaign.revision.clone(),
        machine: provenance::machine(),
        solver_version: solver.program.as_ref().map_or(
            Ok(concat!("fracopt ", env!("CARGO_PKG_VERSION")).into()),
            provenance::version,
        )?,
        started: SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs()),
    };
    let file = match input(job, source, out) {
        Ok(file) => file,
        Err(error) if error.is::<std::io::Error>() => return Err(error),
        Err(error) => {
            return Ok(Run { message: format!("it cannot be converted: {error:#}"), ..run });
        }
    };
    run.command = command(job, file.to_str().context("a path is not Unicode")?)?;

    let (scratch, takes) = (tempfile::tempdir()?, |field| {
        solver.program.as_ref().is_none_or(|program| program.takes(field))
    });
    let (ending, usage) = supervisor::measure(&supervisor::Options {
        seconds: if takes("{time_limit}") { campaign.hard_limit() } else { campaign.time_limit },
        megabytes: campaign.memory_limit,
        folder: scratch.path().into(),
        input: (!takes("{file}")).then(|| file.clone()),
        command: run.command.clone(),
    })?;
    if matches!(ending, Ending::Signal(2 | 9 | 15) | Ending::Code(130)) {
        // A scheduler that ends the whole job may reach the solver first. That is no crash to record.
        std::thread::sleep(Duration::from_millis(500));
    }
    run.usage = usage;
    let is_normal =
        |code| solver.program.as_ref().is_some_and(|program| program.exit_codes.contains(&code));
    let ending = if matches!(ending, Ending::Code(code) if is_normal(code)) {
        Ending::Code(0)
    } else {
        ending
    };
    let outputs = ["stdout", "stderr"].map(|name| scratch.path().join(name));
    let is_read = match &solver.program {
        Some(program) => read_program(
            program,
            &outputs,
            &file,
            ending == Ending::Code(0) && usage.wall_seconds < campaign.time_limit,
            &mut run,
        )?,
        None => read_json(&outputs[0], &mut run).is_some(),
    };
    let (status, cause) = match ending {
        Ending::Code(0) if is_read => return Ok(run),
        Ending::Code(0) => (Status::Crashed, "no answer in its output".into()),
        Ending::Code(2) if solver.program.is_none() => (Status::Refused, "refused".into()),
        Ending::Code(code) => (Status::Crashed, format!("exit code {code}")),
        Ending::Signal(signal) => (Status::Crashed, format!("signal {signal}")),
        Ending::OutputLimit => (Status::Crashed, "over 1 GB of output".into()),
        Ending::MemoryLimit => (Status::OutOfMemory, String::new()),
        Ending::TimeLimit => (Status::TimedOut, String::new()),
    };
    // A line that a kill cut short could give a wrong number.
    run.answer = Answer::only(status);
    if !cause.is_empty() {
        let words = Some(last_words(&outputs[1])?).filter(|words| !words.is_empty());
        run.message = format!("{cause}: {}", words.map_or_else(|| last_words(&outputs[0]), Ok)?)
            .trim_end_matches([':', ' '])
            .into();
    }
    Ok(run)
}

/// The file that the solver reads. Converting it is not timed.
fn input(job: &Job, source: PathBuf, out: &Path) -> Result<PathBuf> {
    let format = job.solver.program.as_ref().map_or(Format::Original, |program| program.format);
    if format == Format::Original {
        return Ok(source);
    }
    let key = hash(&serde_json::to_vec(&(&job.instance.hash, &job.instance.problem))?);
    let file = out.join(format!(
        "converted/{}_{}.{}",
        stem(&job.instance.name),
        &key[..6],
        format.extension()
    ));
    if !file.exists() {
        std::fs::create_dir_all(out.join("converted"))?;
        let limits = fracopt::Limits::default()
            .with_time(Duration::from_secs_f64(job.campaign.hard_limit()));
        convert::write(&job.instance.problem, &source, format, &file, limits)?;
    }
    Ok(file)
}

fn command(job: &Job, file: &str) -> Result<Vec<String>> {
    let Job { campaign, task, instance, solver, seed } = job;
    let common = [format!("--time-limit={}", campaign.time_limit), format!("--seed={seed}")];
    let mut words = Vec::new();
    if let Some(program) = &solver.program {
        words = program.command([
            file.into(),
            seed.to_string(),
            solver.threads.to_string(),
            campaign.time_limit.to_string(),
        ]);
    } else if solver.method.as_deref() == Some(nonlinear::METHOD) {
        words.extend([
            std::env::current_exe()?.display().to_string(),
            nonlinear::METHOD.into(),
            file.into(),
        ]);
        words.extend(common);
    } else {
        words.push(crate::fracopt()?.display().to_string());
        words.extend(instance.problem.arguments());
        match task {
            Task::Solve => {}
            Task::Count => words[2] = "count".into(),
            Task::Theta => _ = words.splice(2..3, ["bounds".into(), "--theta".into()]),
        }
        words.extend([
            file.into(),
            "--json".into(),
            "--quiet".into(),
            format!("--threads={}", solver.threads),
        ]);
        let choices = [("method", &solver.method), ("solver", &solver.backend)];
        words.extend(
            choices
                .into_iter()
                .filter_map(|(flag, value)| Some(format!("--{flag}={}", value.as_ref()?)))
                .chain(common),
        );
    }
    Ok([words, solver.flags.clone()].concat())
}

/// Reads an outside program's answer, and tells whether it gave one.
fn read_program(
    program: &Program,
    outputs: &[PathBuf; 2],
    file: &Path,
    is_whole: bool,
    run: &mut Run,
) -> Result<bool> {
    let output = File::open(&outputs[1])?.chain(&b"\n"[..]).chain(File::open(&outputs[0])?);
    (run.answer, run.nodes) = program.read(BufReader::new(output), is_whole)?;
    if program.format == Format::Pace {
        let vertices = convert::pace_vertices(file)?;
        [&mut run.answer.value, &mut run.answer.bound]
            .into_iter()
            .flatten()
            .for_each(|cover| *cover = vertices - *cover);
    }
    Ok(run.answer.status != Status::Unknown || !is_whole || run.answer.bound.is_some())
}

/// Reads fracopt's answer. Of a file with several graphs, the first counts.
fn read_json(output: &Path, run: &mut Run) -> Option<()> {
    let result: Value =
        serde_json::from_str(std::fs::read_to_string(output).ok()?.lines().next()?).ok()?;
    let figure = match run.task {
        Task::Solve => None,
        Task::Count => Some(result["optimal_sets"].as_str().and_then(|count| count.parse().ok())),
        Task::Theta => Some(
            result["upper"]["theta"]
                .as_f64()
                .filter(|_| !result["unfinished"].to_string().contains("theta")),
        ),
    };
    run.answer = match figure {
        Some(figure) => {
            figure.map_or(Answer::only(Status::Unknown), |figure| Answer::of(figure, true))
        }
        None => Answer::deserialize(&result).ok()?,
    };
    run.nodes = result["nodes"].as_u64();
    if let Some((name, version)) = result["solver"].as_str().zip(result["solver_version"].as_str())
    {
        run.solver_version.extend([", ", name, " ", version]);
    }
    Some(())
}

/// The end of a file, on one line.
fn last_words(path: &Path) -> Result<String> {
    let (mut file, mut bytes) = (File::open(path)?, Vec::new());
    file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(300)))?;
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes)
        .replace(char::is_control, " ")
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" "))
}
