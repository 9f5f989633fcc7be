//! Sets up SCIP without cmake, libclang or a system package.
//!
//! The PySCIPOpt wheel carries SCIP as a shared library, and scip-sys ships bindings for the same
//! release. A cargo configuration file joins the two in place of scip-sys's build script.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use crate::cargo::{quoted, run};
use crate::python;

/// The one platform whose wheel is pinned here.
pub const TARGET: &str = "x86_64-unknown-linux-gnu";
const SCIP_VERSION: &str = "10.0.2";
const REQUIREMENT: &str = "pyscipopt==6.3.0 \
    --hash=sha256:6e3931d84f51cb1ca6646eea900012c5455af124774221318fecd731c79c80ca\n";

/// Installs SCIP under `target_dir` unless it is there, and returns the file for `cargo --config`.
pub fn install(target_dir: &Path, scip_sys_dir: fn() -> Result<PathBuf>) -> Result<PathBuf> {
    ensure!(
        cfg!(all(target_arch = "x86_64", target_os = "linux", target_env = "gnu")),
        "no SCIP download is known for {} on {}",
        env::consts::OS,
        env::consts::ARCH
    );
    let home = target_dir.join(format!("scip-{SCIP_VERSION}"));
    if !home.exists() {
        eprintln!("Downloading SCIP {SCIP_VERSION} with pip");
        // The folder takes its name last, so an interrupted download is never taken for a whole one.
        let staging = target_dir.join("scip-download");
        if staging.exists() {
            fs::remove_dir_all(&staging)?;
        }
        fs::create_dir_all(&staging)?;
        download(&staging)?;
        fs::copy(scip_sys_dir()?.join("src/bindings/linux.rs"), staging.join("bindings.rs"))
            .context("cannot copy the bindings of scip-sys")?;
        fs::rename(&staging, &home)?;
    }
    let config = home.join("cargo.toml");
    fs::write(&config, configuration(&home))
        .with_context(|| format!("cannot write {}", config.display()))?;
    Ok(config)
}

/// Leaves the wheel's libraries in `folder/lib`.
fn download(folder: &Path) -> Result<()> {
    let python = python::interpreter()?;
    let work = folder.join("wheel");
    fs::create_dir(&work)?;
    let requirements = work.join("requirements.txt");
    fs::write(&requirements, REQUIREMENT)?;
    // No Python code of the wheel runs, so the same wheel serves every Python version.
    run(Command::new(python)
        .args(["-m", "pip", "download", "--quiet", "--no-deps", "--only-binary=:all:"])
        .args(["--implementation=cp", "--python-version=3.11", "--platform=manylinux_2_28_x86_64"])
        .args(["--require-hashes", "--requirement"])
        .arg(&requirements)
        .arg("--dest")
        .arg(&work))?;
    let wheel = file_starting_with(&work, "pyscipopt-")?;
    run(Command::new(python).args(["-m", "zipfile", "--extract"]).arg(wheel).arg(&work))?;
    let lib = folder.join("lib");
    fs::rename(work.join("pyscipopt.libs"), &lib).context("the wheel holds no libraries")?;
    fs::hard_link(file_starting_with(&lib, "libscip")?, lib.join("libscip.so"))?;
    Ok(fs::remove_dir_all(work)?)
}

fn file_starting_with(folder: &Path, prefix: &str) -> Result<PathBuf> {
    fs::read_dir(folder)?
        .flatten()
        .find(|entry| entry.file_name().to_string_lossy().starts_with(prefix))
        .map(|entry| entry.path())
        .with_context(|| format!("{} holds no {prefix}*", folder.display()))
}

fn configuration(home: &Path) -> String {
    let (lib, home) = (quoted(&home.join("lib")), quoted(home));
    format!(
        "[target.{TARGET}.scip]\n\
         rustc-link-lib = [\"scip\"]\n\
         rustc-link-search = [{lib}]\n\
         rustc-env = {{ OUT_DIR = {home} }}\n\
         libdir = {lib}\n"
    )
}
