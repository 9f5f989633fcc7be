//! The experiments that `cargo xtask` launches. This program holds no solving method.

mod cases;
mod chapter2;
mod progress;

use std::process::ExitCode;
use std::time::Duration;

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask", max_term_width = 100)]
enum Experiment {
    /// Regenerate the tables and figures of the thesis's Chapter 2
    ReproduceChapter2(chapter2::Options),
    /// Check fracopt against the known answers in each folder's index.tsv
    CheckCases(cases::Options),
}

fn main() -> ExitCode {
    let result = match Experiment::parse() {
        Experiment::ReproduceChapter2(options) => chapter2::run(&options),
        Experiment::CheckCases(options) => cases::run(&options),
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

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("give a number of seconds, such as 60 or 0.5")
}
