//! Where HiGHS's library is looked for.

use std::env;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::api::{Api, OLDEST};

/// The environment variable that names the library, or its folder.
const VARIABLE: &str = "FRACOPT_HIGHS";

const FILE: &str = if cfg!(windows) {
    "highs.dll"
} else if cfg!(target_os = "macos") {
    "libhighs.1.dylib"
} else {
    "libhighs.so.1"
};

/// The libraries that are open. None is ever closed, since an abandoned solve may still run in it.
static OPEN: Mutex<Vec<(PathBuf, &'static Api)>> = Mutex::new(Vec::new());

/// Opens a file, or the library in a folder.
pub fn open(place: &Path) -> Result<&'static Api, String> {
    let file = if place.is_dir() { place.join(FILE) } else { place.into() };
    load(&file).map_err(|cause| explain(&format!("{} is no use as HiGHS: {cause}", file.display())))
}

/// Opens the library that [`VARIABLE`] names, or else the first one that can be used.
pub fn find() -> Result<&'static Api, String> {
    if let Some(named) = env::var_os(VARIABLE).filter(|value| !value.is_empty()) {
        return open(Path::new(&named));
    }
    let beside = env::current_exe().ok().and_then(|it| Some(it.parent()?.join("../lib/fracopt")));
    let conda = env::var_os("CONDA_PREFIX")
        .map(|root| Path::new(&root).join(if cfg!(windows) { "Library/bin" } else { "lib" }));
    let files = [beside, conda].into_iter().flatten().map(|folder| folder.join(FILE));
    let mut refusal = None;
    // The system looks the bare name up in its own folders.
    for file in files.filter(|file| file.exists()).chain([FILE.into()]) {
        match load(&file) {
            Ok(api) => return Ok(api),
            Err(cause) if file == Path::new(FILE) && cause.contains("cannot be opened") => {}
            Err(cause) => {
                refusal.get_or_insert(format!("{} is no use as HiGHS: {cause}", file.display()));
            }
        }
    }
    Err(explain(&refusal.unwrap_or(format!("HiGHS's library, {FILE}, is not installed"))))
}

fn load(file: &Path) -> Result<&'static Api, String> {
    let mut open = OPEN.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, api)) = open.iter().find(|it| it.0 == file) {
        return Ok(api);
    }
    let api = Box::leak(Box::new(Api::open(file.as_os_str())?));
    open.push((file.into(), api));
    Ok(api)
}

fn explain(fault: &str) -> String {
    format!(
        "{fault}. To get HiGHS in Python, run `pip install 'highspy==1.15.*'`, as fracopt's extra `highs` does; highspy 1.16 lacks it. In a \
         checkout of fracopt, `cargo xtask install` installs it with the command. Or set {VARIABLE} to a {FILE} of \
         your own, from HiGHS {OLDEST} or later"
    )
}
