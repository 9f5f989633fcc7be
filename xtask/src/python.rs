//! The Python that the tests and the lint need: Pyomo, and ruff for the test that uses it.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result};

use crate::cargo::{self, Cargo, run};

const PYOMO: &str = "pyomo==6.11.0";
const RUFF: &str = "ruff==0.17.8";
const TESTS: &str = "crates/cli/tests/ampl";

pub fn interpreter() -> Result<&'static str> {
    ["python3", "python"]
        .into_iter()
        .find(|python| {
            let mut pip = Command::new(python);
            pip.args(["-m", "pip", "--version"]).stdout(Stdio::null()).stderr(Stdio::null());
            pip.status().is_ok_and(|status| status.success())
        })
        .context("found no Python with pip")
}

/// Installs a package in a folder of its own under the target folder, unless it is there.
pub fn install(cargo: &Cargo, requirement: &str) -> Result<PathBuf> {
    let home = cargo.target_dir.join(requirement.replace("==", "-"));
    if !home.exists() {
        eprintln!("Installing {requirement} with pip");
        // The folder takes its name last, so an interrupted download is never taken for a whole one.
        let staging = cargo.target_dir.join("python-download");
        if staging.exists() {
            fs::remove_dir_all(&staging)?;
        }
        let mut pip = Command::new(interpreter()?);
        run(pip.args(["-m", "pip", "install", "--quiet", requirement, "--target"]).arg(&staging))?;
        fs::rename(&staging, &home)?;
    }
    Ok(home)
}

/// Solves models from Pyomo, with the built command first on the path.
pub fn test(cargo: &Cargo) -> Result<()> {
    let (program, path) = (cargo.binary("fracopt"), env::var_os("PATH").unwrap_or_default());
    let folders =
        program.parent().map(Path::to_path_buf).into_iter().chain(env::split_paths(&path));
    let mut python = Command::new(interpreter()?);
    python.env("PATH", env::join_paths(folders)?).env("PYTHONPATH", install(cargo, PYOMO)?);
    run(python
        .args(["-B", "-m", "unittest", "discover", "-v", "-s"])
        .arg(cargo::root().join(TESTS)))
}

pub fn lint(cargo: &Cargo) -> Result<()> {
    let ruff = install(cargo, RUFF)?.join("bin/ruff");
    for task in [&["check"][..], &["format", "--check"]] {
        run(Command::new(&ruff).args(task).arg("--no-cache").arg(cargo::root().join(TESTS)))?;
    }
    Ok(())
}
