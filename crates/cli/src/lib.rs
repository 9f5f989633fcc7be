//! The `fracopt` command: arguments and printing. It holds no algorithm.
//!
//! It is a library so that the Python package can hold it too. Nothing here is part of fracopt's API.

mod args;
mod das;
#[doc(hidden)]
pub mod embedded;
mod failure;
mod files;
mod graph;
mod model;
mod process;
mod record;
mod terminal;
mod watchdog;

use std::ffi::OsString;
use std::time::Instant;

use clap::{CommandFactory, Parser};
use fracopt::Cancel;

use crate::args::{Cli, Command};
use crate::failure::Failure;

/// Runs the command on the arguments after its name, and ends the process.
#[doc(hidden)]
pub fn main(arguments: Vec<OsString>) -> ! {
    let started = Instant::now();
    let cancel = Cancel::default();
    let line = || ["fracopt".into()].into_iter().chain(arguments.clone());
    let command = || match Cli::parse_from(line()).command {
        Command::Solve(args) => model::solve::run(&args, started, &cancel),
        Command::Linearize(args) => model::linearize::run(&args, started, &cancel),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "fracopt", &mut script);
            files::write(None, |out| out.write_all(&script))
        }
        Command::Graph(command) => graph::run(command, started, &cancel),
        Command::Das(command) => das::run(&command, started, &cancel),
    };
    let result = if model::ampl::is_meant(&arguments) {
        model::ampl::run(&arguments, started, &cancel)
    } else {
        command()
    };
    finish(result, &cancel)
}

/// Ends the process with the message and the exit code of a result.
fn finish(result: Result<(), Failure>, cancel: &Cancel) -> ! {
    let fail = |message: &str, code| {
        terminal::say("error", message);
        code
    };
    process::exit(match result {
        Ok(()) | Err(Failure::ClosedPipe) if cancel.is_cancelled() => process::INTERRUPTED,
        Ok(()) | Err(Failure::ClosedPipe) => 0,
        Err(Failure::Input(message)) => fail(&message, 2),
        Err(Failure::Run(message)) => {
            fail(&message, if cancel.is_cancelled() { process::INTERRUPTED } else { 1 })
        }
    })
}
