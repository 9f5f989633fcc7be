//! The options of the AMPL solver protocol, written as `key=value` or `key value`.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;

use clap::Parser;

use crate::args::model::Solve;
use crate::failure::Failure;

/// Each option's keys, the flag of `fracopt solve` that it sets, and what it means.
const OPTIONS: [(&[&str], &str, &str); 8] = [
    (
        &["backend", "solver", "subsolver"],
        "solver",
        "The solver of LPs and MILPs: cbc, highs or scip. Default: cbc",
    ),
    (&["gap", "mipgap"], "gap", "How far from the bound an optimal value may be. Default: 1e-6"),
    (&["method"], "method", "A method of `fracopt solve`. Default: the one that suits the model"),
    (&["outlev"], "", "1 logs each step. Default: 0"),
    (&["seed"], "seed", "The seed of all random choices. Default: 0"),
    (&["threads"], "threads", "Threads of the search. Default: all cores"),
    (&["time_limit", "timelimit"], "time-limit", "Seconds on the wall clock. Default: no limit"),
    (
        &["wantsol"],
        "",
        "Without -AMPL, the sum of: 1 write the .sol file, 2 print values, 4 print duals, 8 print no message",
    ),
];

#[derive(Parser)]
#[command(name = "fracopt", args_override_self = true)]
struct Flags {
    #[command(flatten)]
    solve: Solve,
}

/// What `fracopt -=` prints.
pub fn list(out: &mut impl Write) -> io::Result<()> {
    OPTIONS.iter().try_for_each(|(keys, _, meaning)| writeln!(out, "{:12}{meaning}", keys[0]))
}

/// The solve that some options ask for, and their `wantsol`.
pub fn parse(options: &str, model: &Path) -> Result<(Solve, u8), Failure> {
    let mut words = options.split(['=', ' ', '\t', '\n', '"']).filter(|word| !word.is_empty());
    let (mut flags, mut wanted) = (vec!["fracopt".to_owned(), "--format=nl".into()], 0);
    while let Some(key) = words.next() {
        let is_key = |known: &&str| key.replace('-', "_").eq_ignore_ascii_case(known);
        let (keys, flag, _) =
            OPTIONS.iter().find(|option| option.0.iter().any(is_key)).ok_or_else(|| {
                Failure::Input(format!(
                    "`{key}` is no option; the options are {}",
                    OPTIONS.map(|it| it.0[0]).join(", ")
                ))
            })?;
        let value = words
            .next()
            .ok_or_else(|| Failure::Input(format!("the option `{key}` has no value")))?;
        match keys[0] {
            // Pyomo gives each option twice, and a second `-v` would ask for more.
            "outlev" => {
                flags.retain(|flag| flag != "-v");
                flags.extend((value != "0").then(|| "-v".into()));
            }
            "wantsol" => {
                let bits = value.parse().ok().filter(|&bits| bits < 16);
                wanted = bits.ok_or_else(|| {
                    Failure::Input(format!("`wantsol` is {value}, and must be from 0 to 15"))
                })?;
            }
            _ => flags.push(format!("--{flag}={value}")),
        }
    }
    let line = flags.into_iter().map(OsString::from).chain(["--".into(), model.into()]);
    let flags = Flags::try_parse_from(line).map_err(|error| {
        Failure::Input(error.to_string().lines().next().unwrap_or_default().replace("error: ", ""))
    })?;
    Ok((flags.solve, wanted))
}
