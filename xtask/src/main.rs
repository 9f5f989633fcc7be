//! The workspace's tasks: `cargo xtask --help`.
//!
//! This program sets up SCIP and launches cargo and the experiments. It links no solver, so it
//! builds in seconds.

mod cargo;
mod python;
mod scip;

use std::env;
use std::process::{Command, ExitCode};

use anyhow::{Context, Result};

use crate::cargo::Cargo;

const USAGE: &str = "\
Usage: cargo xtask <TASK>

Tasks:
  reproduce-chapter2  Regenerate the tables and figures of the thesis's Chapter 2
  reproduce-chapter3  The same for Chapter 3, on distributed antennas
  reproduce-chapter4  The same for Chapter 4, on femtocells
  reproduce-all       All three chapters
  test [FILTER]       Run every test, on CBC and SCIP and from Pyomo
  lint                Run rustfmt, clippy, rustdoc and ruff, with warnings denied
  build               Build target/release/fracopt, with CBC and SCIP
  check-cases DIR...  Check fracopt against the known answers in each DIR's index.tsv

The reproduce tasks and check-cases list their options under --help.";

fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let Some((task, rest)) = arguments.split_first() else {
        eprintln!("{USAGE}");
        return ExitCode::from(2);
    };
    let result = match (task.as_str(), rest) {
        (
            "reproduce-chapter2" | "reproduce-chapter3" | "reproduce-chapter4" | "reproduce-all"
            | "check-cases",
            _,
        ) => experiment(task, rest),
        ("test", _) => test(rest),
        ("lint", []) => lint(),
        ("build", []) => build(),
        ("help" | "--help" | "-h", _) => {
            println!("{USAGE}");
            Ok(ExitCode::SUCCESS)
        }
        _ => {
            eprintln!("error: `{}` is not a task\n\n{USAGE}", arguments.join(" "));
            Ok(ExitCode::from(2))
        }
    };
    result.unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::FAILURE
    })
}

fn build() -> Result<ExitCode> {
    let cargo = Cargo::with_scip()?;
    cargo::run(&mut cargo.workspace("build"))?;
    println!("{}", cargo.binary("fracopt").display());
    Ok(ExitCode::SUCCESS)
}

fn test(arguments: &[String]) -> Result<ExitCode> {
    let cargo = Cargo::with_scip()?;
    cargo::run(cargo.workspace("test").args(arguments))?;
    if arguments.first().is_none_or(|first| first == "pyomo" || first.starts_with('-')) {
        python::test(&cargo)?;
    }
    Ok(ExitCode::SUCCESS)
}

fn lint() -> Result<ExitCode> {
    cargo::run(cargo::command().args(["fmt", "--all", "--check"]))?;
    let cargo = Cargo::with_scip()?;
    cargo::run(cargo.workspace("clippy").args(["--all-targets", "--", "-D", "warnings"]))?;
    cargo::run(cargo.workspace("doc").arg("--no-deps").env("RUSTDOCFLAGS", "-D warnings"))?;
    python::lint(&cargo)?;
    Ok(ExitCode::SUCCESS)
}

/// Builds the experiments and runs one, on CBC alone where SCIP cannot be had.
fn experiment(name: &str, arguments: &[String]) -> Result<ExitCode> {
    let cargo = Cargo::with_scip().or_else(|error| {
        eprintln!("warning: {error:#}\nwarning: building with CBC alone");
        Cargo::without_scip()
    })?;
    cargo::run(&mut cargo.workspace("build"))?;
    let program = cargo.binary("fracopt-benchmarks");
    let status = Command::new(&program)
        .arg(name)
        .args(arguments)
        .status()
        .with_context(|| format!("cannot start {}", program.display()))?;
    Ok(ExitCode::from(status.code().and_then(|code| u8::try_from(code).ok()).unwrap_or(1)))
}
