//! The `fracopt` command: arguments and printing. It holds no algorithm.

mod args;
mod das;
mod failure;
mod files;
mod graph;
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
    let result = match Cli::parse().command {
        Command::Graph(command) => graph::run(command, started, &cancel),
        Command::Das(command) => das::run(&command, started, &cancel),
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
