//! The Python package: its wheel, its tests and its lint.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::Result;

use crate::cargo::{self, run};
use crate::download::{self, interpreter};
use crate::workspace::Cargo;
use crate::{highs, licences};

const MATURIN: &str = "maturin==1.16.0";
const TOOLS: &str = include_str!("../../crates/python/requirements-test.txt");
const SOURCE: &str = "crates/python/python";
const TESTS: [&str; 2] = ["crates/python/tests", "crates/cli/tests/ampl"];

/// Installs the packages of a requirements file in a folder of their own under the target folder, unless they are there.
pub fn install(cargo: &Cargo, requirements: &str) -> Result<PathBuf> {
    let packages = Vec::from_iter(requirements.lines().filter(|line| !line.starts_with('#')));
    // Compiled packages belong to one version of Python.
    let (mut recipe, python) = (DefaultHasher::new(), interpreter()?);
    (&packages, Command::new(python).arg("--version").output()?.stdout).hash(&mut recipe);
    let home = cargo.target_dir.join(format!("python-{:016x}", recipe.finish()));
    if !home.exists() {
        eprintln!("Installing {} with pip", packages.join(", "));
        // The folder takes its name last, so an interrupted download is never taken for a whole one.
        let staging = cargo.target_dir.join("python-download");
        pip_install(&packages, &staging)?;
        fs::rename(&staging, &home)?;
    }
    Ok(home)
}

/// Replaces a folder with one that holds these packages.
fn pip_install(packages: &[&str], folder: &Path) -> Result<()> {
    if folder.exists() {
        fs::remove_dir_all(folder)?;
    }
    let mut pip = Command::new(interpreter()?);
    pip.args(["-m", "pip", "install", "--quiet", "--no-warn-conflicts"]);
    run(pip.args(packages).arg("--target").arg(folder))
}

/// Builds the wheel, on the CBC and the crates that the other tasks have compiled.
pub fn wheel() -> Result<PathBuf> {
    let cargo = Cargo::without_scip()?;
    let (maturin, folder) =
        (install(&cargo, MATURIN)?.join("bin/maturin"), cargo.target_dir.join("wheels"));
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    // maturin packs what lies in the package's folder.
    let notices = cargo::root().join(SOURCE).join("fracopt").join(licences::FILE);
    fs::write(&notices, licences::of_wheel()?)?;
    let built = run(cargo::at_root(maturin)
        .args(["build", "--release", "--strip", "--features", "extension,workspace-features"])
        .args(&cargo.flags)
        .args(["--interpreter", interpreter()?, "--out"])
        .arg(&folder));
    fs::remove_file(notices)?;
    built.and_then(|()| download::file_starting_with(&folder, "fracopt-"))
}

/// A module of the tools, run at the workspace's root with these folders first on Python's path.
fn tool(cargo: &Cargo, module: &str, folders: &[&Path]) -> Result<Command> {
    let (mut python, tools) = (cargo::at_root(interpreter()?), install(cargo, TOOLS)?);
    python.env("PYTHONPATH", env::join_paths(folders.iter().copied().chain([&*tools]))?);
    python.args(["-B", "-m", module]);
    Ok(python)
}

/// Tests the package as its wheel installs it, and the built command as a solver of Pyomo's.
pub fn test(cargo: &Cargo, arguments: &[String]) -> Result<()> {
    let package = cargo.target_dir.join("python-package");
    pip_install(&[&wheel()?.to_string_lossy()], &package)?;
    let (program, path) = (cargo.binary("fracopt"), env::var_os("PATH").unwrap_or_default());
    let folders =
        program.parent().map(Path::to_path_buf).into_iter().chain(env::split_paths(&path));
    highs::install(&cargo.target_dir)?;
    run(tool(cargo, "pytest", &[&package])?
        .env("PATH", env::join_paths(folders)?)
        .args(["-p", "no:cacheprovider"])
        .args(TESTS)
        .args(arguments))
}

pub fn lint(cargo: &Cargo) -> Result<()> {
    let ruff = install(cargo, TOOLS)?.join("bin/ruff");
    for task in [&["check"][..], &["format", "--check"]] {
        run(cargo::at_root(&ruff).args(task).args(["--no-cache", SOURCE]).args(TESTS))?;
    }
    run(tool(cargo, "mypy", &[])?.arg("--cache-dir").arg(cargo.target_dir.join("mypy")).arg(SOURCE))
}
