//! The lint of our one C++ file.

use std::path::Path;
use std::process::Command;

use anyhow::Result;

use crate::cargo::{self, run};
use crate::workspace::Cargo;
use crate::{cbc, python};

const SOURCE: &str = "crates/cbc/src/hooks.cpp";
const FORMAT: &str = "clang-format==23.1.5";
const TIDY: &str = "clang-tidy==23.1.7";
const CHECKS: &str =
    "--checks=clang-analyzer-*,bugprone-*,performance-*,-bugprone-easily-swappable-parameters";

pub fn lint(cargo: &Cargo) -> Result<()> {
    let source = cargo::root().join(SOURCE);
    let format = python::install(cargo, FORMAT)?.join("clang_format/data/bin/clang-format");
    run(Command::new(format)
        .args(["--dry-run", "--Werror", "--style={ColumnLimit: 100}"])
        .arg(&source))?;
    let tidy = python::install(cargo, TIDY)?.join("clang_tidy/data/bin/clang-tidy");
    run(Command::new(tidy)
        .args(["--quiet", "--warnings-as-errors=*", CHECKS])
        .arg(&source)
        .args(["--", "-Wall", "-Wextra", "-Werror"])
        .args(cbc::definitions(&source))
        .args(
            cbc::Sources::find()?
                .includes
                .iter()
                .flat_map(|folder| [Path::new("-isystem"), folder]),
        ))
}
