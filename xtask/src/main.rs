//! The workspace's tasks: `cargo xtask --help`.
//!
//! This program sets up CBC, HiGHS and SCIP, and launches cargo and the experiments. It links no solver, so it
//! builds in seconds.

mod cargo;
mod cbc;
mod cpp;
mod deny;
mod download;
mod highs;
mod install;
mod layers;
mod licences;
mod python;
mod scip;
mod slurm;
mod workspace;

use std::env;
use std::process::{Command, ExitCode, ExitStatus};

use anyhow::{Context, Result};

use crate::workspace::Cargo;

const KERNELS: &str = "--features=fracopt-benchmarks/kernels";
const USAGE: &str = "\
Usage: cargo xtask <TASK>

Tasks:
  reproduce-chapter2  Regenerate the tables and figures of the thesis's Chapter 2
  reproduce-chapter3  The same for Chapter 3, on distributed antennas
  reproduce-chapter4  The same for Chapter 4, on femtocells
  reproduce-all       All three chapters
  bench               Compare solvers on a suite of instances
  kernels [FILTER]    Time the hot kernels with criterion
  with-slurm TASK...  Run a task while a one-node Slurm runs on this machine's loopback
  test [FILTER]       Run every test, on all three back ends and from Python
  test python [ARG]   Run only the tests in Python, with pytest's arguments
  lint                Check the layers and the licences, and run the linters of Rust, Python and C++
  build               Build target/release/fracopt, with all three back ends
  install [--root D]  Install that command in D/bin [default: cargo's own folder]
  dist                Pack it in an archive that runs on other machines
  wheel               Build the Python package's wheel, and print its path
  check-cases DIR...  Check fracopt against the known answers in each DIR's index.tsv

The reproduce tasks, bench and check-cases list their options under --help.

Example: cargo xtask bench --suite smoke --out target/smoke";

fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let Some((task, rest)) = arguments.split_first() else {
        eprintln!("{USAGE}");
        return ExitCode::from(2);
    };
    let result = match (task.as_str(), rest) {
        (
            "reproduce-chapter2" | "reproduce-chapter3" | "reproduce-chapter4" | "reproduce-all"
            | "check-cases" | "bench",
            _,
        ) => experiment(task, rest),
        ("kernels", _) => kernels(rest),
        ("with-slurm", [_, ..]) => slurm::around(rest),
        ("test", _) => test(rest),
        ("lint", []) => lint(),
        ("build", []) => build(),
        ("install", []) => install::install(None).map(|()| ExitCode::SUCCESS),
        ("install", [flag, root]) if flag == "--root" => {
            install::install(Some(root)).map(|()| ExitCode::SUCCESS)
        }
        ("dist", []) => install::dist().map(|()| ExitCode::SUCCESS),
        ("wheel", []) => python::wheel().map(|wheel| {
            println!("{}", wheel.display());
            ExitCode::SUCCESS
        }),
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
    if download::IS_TARGET {
        highs::install(&cargo.target_dir)?;
    }
    cargo::run(&mut cargo.workspace("build"))?;
    println!("{}", cargo.binary("fracopt").display());
    Ok(ExitCode::SUCCESS)
}

fn test(arguments: &[String]) -> Result<ExitCode> {
    let cargo = Cargo::with_scip()?;
    let highs = highs::place(&cargo.target_dir)?;
    if let [first, rest @ ..] = arguments
        && (first == "python" || first == "pyomo")
    {
        cargo::run(&mut cargo.workspace("build"))?;
        return python::test(&cargo, rest).map(|()| ExitCode::SUCCESS);
    }
    cargo::run(cargo.workspace("test").args(arguments).env(highs::VARIABLE, highs))?;
    if !selects_tests(arguments) {
        python::test(&cargo, &[])?;
    }
    Ok(ExitCode::SUCCESS)
}

/// Whether cargo's arguments ask for only some of Rust's tests, by a name or a target.
fn selects_tests(arguments: &[impl AsRef<str>]) -> bool {
    const SELECTORS: [&str; 6] = ["--test", "--tests", "--lib", "--bin", "--bins", "--doc"];
    let flags = arguments.iter().filter_map(|argument| argument.as_ref().split('=').next());
    let mut words = flags.filter(|&flag| flag != "--").peekable();
    words.peek().is_some_and(|first| !first.starts_with('-'))
        || words.any(|flag| SELECTORS.contains(&flag))
}

fn kernels(arguments: &[String]) -> Result<ExitCode> {
    // This is what `cargo bench` does, in the profile that is already built.
    let cargo = Cargo::with_scip()?;
    cargo::run(
        cargo
            .workspace("test")
            .env(highs::VARIABLE, highs::place(&cargo.target_dir)?)
            .args([KERNELS, "--bench", "kernels", "--", "--bench"])
            .args(arguments),
    )?;
    Ok(ExitCode::SUCCESS)
}

fn lint() -> Result<ExitCode> {
    layers::check(&cargo::metadata(&["--no-deps"])?)?;
    cargo::run(cargo::command().args(["fmt", "--all", "--check"]))?;
    let cargo = Cargo::with_scip()?;
    cargo::run(cargo.workspace("clippy").args([
        KERNELS,
        cargo::PYTHON_FEATURE,
        "--all-targets",
        "--",
        "-D",
        "warnings",
    ]))?;
    cargo::run(
        cargo.workspace("doc").args([KERNELS, "--no-deps"]).env("RUSTDOCFLAGS", "-D warnings"),
    )?;
    deny::check(&cargo.target_dir)?;
    python::lint(&cargo)?;
    cpp::lint(&cargo)?;
    Ok(ExitCode::SUCCESS)
}

/// Builds the experiments, on CBC alone where SCIP cannot be had. The reproductions do without the
/// `fracopt` command.
fn build_experiments(name: &str) -> Result<Cargo> {
    let cargo = Cargo::with_scip().or_else(|error| {
        eprintln!("warning: {error:#}\nwarning: building with CBC alone");
        Cargo::without_scip()
    })?;
    let command = ["--bin", "fracopt"].into_iter().filter(|_| !name.starts_with("reproduce"));
    cargo::run(cargo.workspace("build").args(["--bin", "fracopt-benchmarks"]).args(command))?;
    Ok(cargo)
}

fn experiment(name: &str, arguments: &[String]) -> Result<ExitCode> {
    let cargo = build_experiments(name)?;
    let mut program = Command::new(cargo.binary("fracopt-benchmarks"));
    // The copies that a Slurm job runs find HiGHS by this too.
    match highs::place(&cargo.target_dir) {
        Ok(place) => _ = program.env(highs::VARIABLE, place),
        Err(error) => eprintln!("warning: {error:#}"),
    }
    program.arg(name).args(arguments);
    // It takes this process's place, so that a signal for the task reaches it.
    #[cfg(unix)]
    let status = Err(std::os::unix::process::CommandExt::exec(&mut program));
    #[cfg(not(unix))]
    let status = program.status();
    status.map(exit_code).context("cannot start the experiment")
}

fn exit_code(status: ExitStatus) -> ExitCode {
    ExitCode::from(status.code().and_then(|code| u8::try_from(code).ok()).unwrap_or(1))
}

#[cfg(test)]
mod tests {
    use super::selects_tests;

    #[test]
    fn only_a_run_of_every_test_goes_on_to_python() {
        for whole in ["", "-- --include-ignored", "--no-fail-fast", "-- --test-threads 1"] {
            assert!(!selects_tests(&whole.split_whitespace().collect::<Vec<_>>()), "{whole}");
        }
        for part in ["sharpe", "-- sharpe", "--test operators", "--quiet --test=models", "--lib"] {
            assert!(selects_tests(&part.split_whitespace().collect::<Vec<_>>()), "{part}");
        }
    }
}
