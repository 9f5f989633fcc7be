//! The experiments that `cargo xtask` launches. They are in `thesis/` and `campaigns/`.

use std::process::ExitCode;

use clap::Parser;
use fracopt_campaigns::{self as campaigns, cases};
use fracopt_experiment::BadInput;
use fracopt_thesis as thesis;

#[derive(Parser)]
#[command(bin_name = "cargo xtask", max_term_width = 100)]
enum Experiment {
    /// Regenerate the tables and figures of the thesis's Chapter 2
    ReproduceChapter2(thesis::Options),
    /// Regenerate the tables and figures of the thesis's Chapter 3
    ReproduceChapter3(thesis::Options),
    /// Regenerate the tables and figures of the thesis's Chapter 4
    ReproduceChapter4(thesis::Options),
    /// Regenerate Chapters 2, 3 and 4, each in a folder of its own
    ReproduceAll(thesis::Options),
    /// Check fracopt against the known answers in each folder's index.tsv
    CheckCases(cases::Options),
    /// Compare solvers on a suite of instances
    Bench(campaigns::Options),
    #[command(hide = true)]
    Supervise(campaigns::supervisor::Options),
    #[command(hide = true)]
    ScipNonlinear(campaigns::nonlinear::Options),
}

fn main() -> ExitCode {
    let result = match Experiment::parse() {
        Experiment::ReproduceChapter2(options) => thesis::run(&[2], &options),
        Experiment::ReproduceChapter3(options) => thesis::run(&[3], &options),
        Experiment::ReproduceChapter4(options) => thesis::run(&[4], &options),
        Experiment::ReproduceAll(options) => thesis::run(&[2, 3, 4], &options),
        Experiment::CheckCases(options) => cases::run(&options),
        Experiment::Bench(options) => campaigns::run(&options),
        Experiment::Supervise(options) => campaigns::supervisor::run(&options),
        Experiment::ScipNonlinear(options) => campaigns::nonlinear::run(&options),
    };
    result.map_or_else(
        |error| {
            eprintln!("error: {error:#}");
            ExitCode::from(if error.is::<BadInput>() { 2 } else { 1 })
        },
        |()| ExitCode::SUCCESS,
    )
}
