//! How the workspace is built. All tasks share one profile and one feature set, so that every crate compiles once.

use std::env;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};

use crate::cargo::{SCIP_FEATURES, command, metadata, package_folders, target_dir};
use crate::{cbc, scip};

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

/// The folder of the scip-sys package, which ships bindings for the SCIP that we download.
fn scip_sys_dir() -> Result<PathBuf> {
    Ok(package_folders(&["scip-sys"])?.remove(0))
}
