//! Calls to cargo and to other programs.

use std::env;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

/// The one platform whose wheels are pinned.
pub const TARGET: &str = "x86_64-unknown-linux-gnu";
pub const SCIP_FEATURES: &str = "fracopt-cli/scip,fracopt-benchmarks/scip";
pub const PYTHON_FEATURE: &str = "--features=fracopt-python/extension";

/// The workspace's folder.
pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// Plain cargo, at the workspace's root.
pub fn command() -> Command {
    at_root(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
}

/// A program that runs at the workspace's root, and may call cargo.
pub fn at_root(program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new(program);
    command.current_dir(root());
    // `cargo run` describes xtask in these. Build scripts that watch them would run again.
    for (name, _) in env::vars_os() {
        let text = name.to_string_lossy();
        if text.starts_with("CARGO_PKG_") || text.starts_with("CARGO_MANIFEST_") {
            command.env_remove(&name);
        }
    }
    command
}

/// Runs a command to its end; a failure is an error.
pub fn run(command: &mut Command) -> Result<()> {
    let words = [command.get_program()].into_iter().chain(command.get_args());
    let shown = words.map(|word| word.to_string_lossy()).collect::<Vec<_>>().join(" ");
    let status = command.status().with_context(|| format!("cannot start `{shown}`"))?;
    ensure!(status.success(), "`{shown}` failed ({status})");
    Ok(())
}

/// What `cargo metadata` prints.
pub fn metadata(flags: &[&str]) -> Result<Value> {
    let output = command()
        .args(["metadata", "--format-version", "1", "--locked"])
        .args(flags)
        .stderr(Stdio::inherit())
        .output()
        .context("cannot start cargo")?;
    ensure!(output.status.success(), "`cargo metadata` failed");
    Ok(serde_json::from_slice(&output.stdout)?)
}

pub fn target_dir(metadata: &Value) -> Result<PathBuf> {
    Ok(metadata["target_directory"].as_str().context("cargo names no target directory")?.into())
}

/// Every package of the command with SCIP, and of the Python package.
pub fn full_metadata() -> Result<Value> {
    metadata(&["--features", SCIP_FEATURES, PYTHON_FEATURE, "--filter-platform", TARGET])
}

/// The folder of each of these packages, which are downloaded if need be.
pub fn package_folders(names: &[&str]) -> Result<Vec<PathBuf>> {
    let metadata = full_metadata()?;
    let folder = |name: &&str| {
        let mut packages = metadata["packages"].as_array().into_iter().flatten();
        packages
            .find(|package| package["name"] == *name)
            .and_then(|package| Path::new(package["manifest_path"].as_str()?).parent())
            .map(Path::to_path_buf)
            .with_context(|| format!("{name} is not among the dependencies"))
    };
    names.iter().map(folder).collect()
}

/// A path as a string of a configuration file. A JSON string is a TOML string too.
pub fn quoted(path: &Path) -> String {
    Value::from(path.to_string_lossy()).to_string()
}
