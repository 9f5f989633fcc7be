//! Sets up HiGHS, whose shared library comes in the wheel of its makers' Python package.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result};

use crate::download;

/// Tells fracopt where the library lies.
pub const VARIABLE: &str = "FRACOPT_HIGHS";
pub const LIBRARY: &str = "libhighs.so.1";
const VERSION: &str = "1.15.1";
/// The wheels of 1.16 hold no library with the C API. `xtask/notices.txt` lists what this one holds.
const REQUIREMENT: &str = "highspy==1.15.1 \
    --hash=sha256:a24329c328942b37a6a318ecf163d07dd387974f071b98b4498725eaea80f06f";

/// Downloads HiGHS unless it is there, and returns its folder, which holds [`LIBRARY`].
pub fn install(target_dir: &Path) -> Result<PathBuf> {
    let home = target_dir.join(format!("highs-{VERSION}"));
    download::unpack(REQUIREMENT, &home, |wheel, draft| {
        Ok(fs::rename(wheel.join("highspy").join(LIBRARY), draft.join(LIBRARY))?)
    })
    .context(
        "HiGHS could not be set up. It needs x86-64 Linux and Python with pip, \
         or your own HiGHS in FRACOPT_HIGHS (docs/backends.md)",
    )?;
    // `target/release/fracopt` looks here, as an installed command does.
    let beside = target_dir.join("lib/fracopt");
    fs::create_dir_all(&beside)?;
    let size = |folder: &Path| fs::metadata(folder.join(LIBRARY)).map(|it| it.len()).ok();
    if size(&beside) != size(&home) {
        _ = fs::remove_file(beside.join(LIBRARY));
        fs::hard_link(home.join(LIBRARY), beside.join(LIBRARY))?;
    }
    Ok(home)
}

/// The value of [`VARIABLE`] for the programs of a task: the user's own, or else the download.
pub fn place(target_dir: &Path) -> Result<PathBuf> {
    let own = env::var_os(VARIABLE).filter(|place| !place.is_empty());
    own.map_or_else(|| install(target_dir), |place| Ok(place.into()))
}
