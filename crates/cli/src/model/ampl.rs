//! The AMPL solver protocol: `fracopt STUB -AMPL` reads `STUB.nl` and writes `STUB.sol`.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Instant;

use clap::Parser;
use fracopt::{Cancel, Outcome};

use super::figure;
use super::solve::{Solved, solve};
use crate::args::model::Solve;
use crate::failure::Failure;
use crate::{files, record};

const BANNER: &str = concat!("fracopt ", env!("CARGO_PKG_VERSION"));
/// The result code and message of the status `unknown`.
const STOPPED: (u16, &str) = (410, "stopped with no solution");
/// Each option's key, and the flag of `fracopt solve` that it sets.
const OPTIONS: [(&str, &str); 10] = [
    ("solver", "solver"),
    ("subsolver", "solver"),
    ("backend", "solver"),
    ("method", "method"),
    ("gap", "gap"),
    ("mipgap", "gap"),
    ("time_limit", "time-limit"),
    ("timelimit", "time-limit"),
    ("seed", "seed"),
    ("threads", "threads"),
];

#[derive(Parser)]
#[command(name = "fracopt", args_override_self = true)]
struct Options {
    #[command(flatten)]
    solve: Solve,
}

/// Whether the arguments are the protocol's, and not a command.
pub fn is_meant(arguments: &[OsString]) -> bool {
    matches!(arguments, [only] if only == "-v")
        || arguments.iter().any(|argument| argument == "-AMPL")
}

pub fn run(arguments: &[OsString], started: Instant, cancel: &Cancel) -> Result<(), Failure> {
    let mut given = arguments.iter().filter(|argument| *argument != "-AMPL");
    let mut model = match given.next() {
        Some(flag) if flag == "-v" => return Ok(writeln!(io::stdout(), "{BANNER}")?),
        stub => stub
            .map(PathBuf::from)
            .ok_or_else(|| Failure::Input("the usage is `fracopt STUB -AMPL`".into()))?,
    };
    if model.extension().is_none_or(|extension| extension != "nl") {
        model.as_mut_os_string().push(".nl");
    }
    let words = given.map(|word| word.to_string_lossy().into_owned());
    let words: Vec<String> = std::env::var("fracopt_options").into_iter().chain(words).collect();
    let line = ["fracopt".into(), "--format=nl".into()]
        .into_iter()
        .chain(flags(&words.join(" "))?.into_iter().map(OsString::from));
    let options = Options::try_parse_from(line.chain(["--".into(), model.clone().into()]))
        .map_err(|error| {
            Failure::Input(
                error.to_string().lines().next().unwrap_or_default().replace("error: ", ""),
            )
        })?;

    let answer = model.with_extension("sol");
    let Solved { file, report, mut out, .. } =
        solve(&options.solve, started, cancel, |file, watchdog| {
            let (path, message) = (answer.clone(), format!("{BANNER}: {}", STOPPED.1));
            let text = file
                .stub
                .iter()
                .map(|stub| stub.solution(&message, STOPPED.0, None))
                .collect::<String>();
            watchdog.on_overrun(move |out| {
                files::save(&path, text.as_bytes())?;
                Ok(writeln!(out, "{message}")?)
            });
        })?;
    // AMPL has no code for a value that is only approached. As there is no solution, it goes with "unbounded".
    let (code, status) = match report.outcome {
        Outcome::Optimal { objective, .. } => {
            (0, format!("optimal solution; objective {}", figure(objective)))
        }
        Outcome::Infeasible => (200, "infeasible problem".into()),
        Outcome::Unbounded => (300, "unbounded problem".into()),
        Outcome::NotAttained { bound } => (
            310,
            format!(
                "not attained; the objective approaches {} and never reaches it",
                figure(bound)
            ),
        ),
        Outcome::Feasible { objective, bound, .. } => (
            400,
            format!(
                "stopped with a feasible solution; objective {}, bound {}",
                figure(objective),
                bound.map_or("unknown".into(), figure)
            ),
        ),
        Outcome::Unknown { .. } => (STOPPED.0, STOPPED.1.into()),
    };
    let message = format!("{BANNER}: {status}");
    let stub = file.stub.ok_or_else(|| Failure::Run("the model is no .nl file".into()))?;
    files::save(
        &answer,
        stub.solution(&message, code, report.outcome.solution().map(Vec::as_slice)).as_bytes(),
    )?;
    let method =
        report.method.map(|method| format!("method {}, ", method.name())).unwrap_or_default();
    writeln!(out, "{method}{} nodes, {} s\n{message}", report.nodes, record::seconds(started))?;
    Ok(out.flush()?)
}

/// The flags for options written as `key=value` or `key value`.
fn flags(options: &str) -> Result<Vec<String>, Failure> {
    let (mut words, mut flags) =
        (options.split(['=', ' ', '\t', '\n', '"']).filter(|word| !word.is_empty()), Vec::new());
    while let Some(key) = words.next() {
        let value = words
            .next()
            .ok_or_else(|| Failure::Input(format!("the option `{key}` has no value")))?;
        match OPTIONS.iter().find(|(known, _)| key.replace('-', "_").eq_ignore_ascii_case(known)) {
            Some((_, flag)) => flags.push(format!("--{flag}={value}")),
            None if key == "outlev" => flags.extend((value != "0").then(|| "-v".into())),
            None => {
                let known = "backend, method, gap, time_limit, seed, threads and outlev";
                return Err(Failure::Input(format!(
                    "`{key}` is no option; the options are {known}"
                )));
            }
        }
    }
    Ok(flags)
}
