//! The `fracopt` command: arguments and printing. It holds no algorithm.

mod args;
mod das;
mod failure;
mod files;
mod graph;
mod model;
mod process;
mod record;
mod terminal;

use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;
use fracopt::Cancel;

use crate::args::{Cli, Command};
use crate::failure::Failure;

fn main() -> ExitCode {
    let started = Instant::now();
    let cancel = Cancel::default();
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let command = || match Cli::parse().command {
        Command::Solve(args) => model::solve::run(&args, started, &cancel),
        Command::Linearize(args) => model::linearize::run(&args, &cancel),
        Command::Graph(command) => graph::run(command, started, &cancel),
        Command::Das(command) => das::run(&command, started, &cancel),
    };
    let result = if model::ampl::is_meant(&arguments) {
        model::ampl::run(&arguments, started, &cancel)
    } else {
        command()
    };
    match result {
        Ok(()) | Err(Failure::ClosedPipe) if cancel.is_cancelled() => {
            ExitCode::from(process::INTERRUPTED)
        }
        Ok(()) | Err(Failure::ClosedPipe) => ExitCode::SUCCESS,
        Err(Failure::Input(message)) => fail(&message, 2),
        Err(Failure::Run(message)) => fail(&message, 1),
    }
}

fn fail(message: &str, code: u8) -> ExitCode {
    terminal::say("error", message);
    ExitCode::from(code)
}
