//! The experiments that `cargo xtask` launches. This program holds no solving method.

mod answer;
mod antennas;
mod bench;
mod cases;
mod chapter2;
mod index;
mod progress;
mod reproduction;

use std::process::ExitCode;
use std::time::Duration;

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask", max_term_width = 100)]
enum Experiment {
    /// Regenerate the tables and figures of the thesis's Chapter 2
    ReproduceChapter2(reproduction::Options),
    /// Regenerate the tables and figures of the thesis's Chapter 3
    ReproduceChapter3(reproduction::Options),
    /// Regenerate the tables and figures of the thesis's Chapter 4
    ReproduceChapter4(reproduction::Options),
    /// Regenerate Chapters 2, 3 and 4, each in a folder of its own
    ReproduceAll(reproduction::Options),
    /// Check fracopt against the known answers in each folder's index.tsv
    CheckCases(cases::Options),
    /// Compare solvers on a suite of instances
    Bench(bench::Options),
    #[command(hide = true)]
    Supervise(bench::supervisor::Options),
    #[command(hide = true)]
    ScipNonlinear(bench::nonlinear::Options),
}

fn main() -> ExitCode {
    let result = match Experiment::parse() {
        Experiment::ReproduceChapter2(options) => reproduction::run(&[2], &options),
        Experiment::ReproduceChapter3(options) => reproduction::run(&[3], &options),
        Experiment::ReproduceChapter4(options) => reproduction::run(&[4], &options),
        Experiment::ReproduceAll(options) => reproduction::run(&[2, 3, 4], &options),
        Experiment::CheckCases(options) => cases::run(&options),
        Experiment::Bench(options) => bench::run(&options),
        Experiment::Supervise(options) => bench::supervisor::run(&options),
        Experiment::ScipNonlinear(options) => bench::nonlinear::run(&options),
    };
    result.map_or_else(
        |error| {
            eprintln!("error: {error:#}");
            ExitCode::from(if error.is::<BadInput>() { 2 } else { 1 })
        },
        |()| ExitCode::SUCCESS,
    )
}

/// A fault of the arguments or of a file that they name.
#[derive(Debug)]
struct BadInput(String);

impl std::fmt::Display for BadInput {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for BadInput {}

/// The `fracopt` command, which is built beside this program.
fn fracopt() -> anyhow::Result<std::path::PathBuf> {
    let path =
        std::env::current_exe()?.with_file_name(format!("fracopt{}", std::env::consts::EXE_SUFFIX));
    anyhow::ensure!(path.exists(), "{} is missing; build the whole workspace", path.display());
    Ok(path)
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("give a number of seconds, such as 60 or 0.5")
}
