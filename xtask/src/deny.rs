//! The check of the dependencies' licences and duplicates, by cargo-deny and `deny.toml`.

use std::path::Path;
use std::process::Command;

use anyhow::Result;

use crate::cargo::{self, run};

const VERSION: &str = "0.19.0";

/// Uses the cargo-deny on the path. Without one it installs conda-forge's build, or with no micromamba compiles it.
pub fn check(target_dir: &Path) -> Result<()> {
    let exists = |program: &str| Command::new(program).arg("--version").output().is_ok();
    let home = target_dir.join(format!("cargo-deny-{VERSION}"));
    let program =
        if exists("cargo-deny") { "cargo-deny".into() } else { home.join("bin/cargo-deny") };
    if !exists(&program.to_string_lossy()) {
        let (mut install, flags) = if exists("micromamba") {
            (
                Command::new("micromamba"),
                format!("create -y -q -c conda-forge cargo-deny={VERSION} -p"),
            )
        } else {
            (cargo::command(), format!("install --locked cargo-deny@{VERSION} --root"))
        };
        run(install.args(flags.split(' ')).arg(&home))?;
    }
    run(cargo::at_root(program).args(["--locked", "--workspace", "check", "licenses", "bans"]))
}
