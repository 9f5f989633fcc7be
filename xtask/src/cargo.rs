//! Calls to cargo. All share one profile and one feature set, so that every crate compiles once.

use std::env;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::{cbc, download, scip};

const SCIP_FEATURES: &str = "fracopt-cli/scip,fracopt-benchmarks/scip";
pub const PYTHON_FEATURE: &str = "--features=fracopt-python/extension";

/// How the workspace is built on this machine.
pub struct Cargo {
    pub target_dir: PathBuf,
    /// The folder of the SCIP that was downloaded, if that is the one in use.
    pub scip_libraries: Option<PathBuf>,
    pub flags: Vec<String>,
}

impl Cargo {
    /// Builds with CBC alone.
    pub fn without_scip() -> Result<Self> {
        let target_dir = target_dir(&metadata(&["--no-deps"])?)?;
        let config = cbc::install(&target_dir)
            .context("CBC could not be compiled. It needs a C++ compiler and `ar`")?;
        let flags =
            config.into_iter().flat_map(|file| ["--config".into(), file.display().to_string()]);
        Ok(Self { target_dir, scip_libraries: None, flags: flags.collect() })
    }

    /// Builds with SCIP too: on the SCIP in `SCIPOPTDIR` if that is set, else on a
    /// downloaded one.
    pub fn with_scip() -> Result<Self> {
        let mut cargo = Self::without_scip()?;
        cargo.flags.extend(["--features".into(), SCIP_FEATURES.into()]);
        if env::var_os("SCIPOPTDIR").is_some_and(|dir| !dir.is_empty()) {
            cargo.flags.extend(["--features".into(), "fracopt-cli/scip-system".into()]);
        } else {
            let config = scip::install(&cargo.target_dir, scip_sys_dir).context(
                "SCIP could not be set up. It needs x86-64 Linux and Python with pip, \
                 or your own SCIP in SCIPOPTDIR (docs/backends.md)",
            )?;
            cargo.scip_libraries = Some(config.with_file_name("lib"));
            cargo.flags.extend(["--config".into(), config.display().to_string()]);
        }
        Ok(cargo)
    }

    /// `cargo SUBCOMMAND` on the whole workspace.
    pub fn workspace(&self, subcommand: &str) -> Command {
        let mut command = command();
        command.args([subcommand, "--workspace", "--release", "--locked"]).args(&self.flags);
        // Tests need these, so without them a build and a test would each compile the workspace.
        command.args(["--features", "fracopt/conformance,fracopt-highs/library-tests"]);
        command
    }

    /// Where the build leaves a program.
    pub fn binary(&self, name: &str) -> PathBuf {
        self.target_dir.join("release").join(format!("{name}{}", env::consts::EXE_SUFFIX))
    }
}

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

fn target_dir(metadata: &Value) -> Result<PathBuf> {
    Ok(metadata["target_directory"].as_str().context("cargo names no target directory")?.into())
}

/// Every package of the command with SCIP, and of the Python package.
pub fn full_metadata() -> Result<Value> {
    metadata(&["--features", SCIP_FEATURES, PYTHON_FEATURE, "--filter-platform", download::TARGET])
}

/// The folder of the scip-sys package, which ships bindings for the SCIP that we download.
fn scip_sys_dir() -> Result<PathBuf> {
    Ok(package_folders(&["scip-sys"])?.remove(0))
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
