//! Sets up SCIP without cmake, libclang or a system package.
//!
//! The PySCIPOpt wheel carries SCIP as a shared library, and scip-sys ships bindings for the same
//! release. A cargo configuration file joins the two in place of scip-sys's build script.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::cargo::{TARGET, quoted};
use crate::download;

const SCIP_VERSION: &str = "10.0.2";
/// `xtask/notices.txt` lists what this wheel's libraries hold.
const REQUIREMENT: &str = "pyscipopt==6.3.0 \
    --hash=sha256:6e3931d84f51cb1ca6646eea900012c5455af124774221318fecd731c79c80ca";

/// Installs SCIP under `target_dir` unless it is there, and returns the file for `cargo --config`.
pub fn install(target_dir: &Path, scip_sys_dir: fn() -> Result<PathBuf>) -> Result<PathBuf> {
    let home = target_dir.join(format!("scip-{SCIP_VERSION}"));
    download::unpack(REQUIREMENT, &home, |wheel, draft| {
        let lib = draft.join("lib");
        fs::rename(wheel.join("pyscipopt.libs"), &lib).context("the wheel holds no libraries")?;
        fs::hard_link(download::file_starting_with(&lib, "libscip")?, lib.join("libscip.so"))?;
        fs::copy(scip_sys_dir()?.join("src/bindings/linux.rs"), draft.join("bindings.rs"))
            .context("cannot copy the bindings of scip-sys")?;
        Ok(())
    })?;
    let config = home.join("cargo.toml");
    fs::write(&config, configuration(&home))
        .with_context(|| format!("cannot write {}", config.display()))?;
    Ok(config)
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
