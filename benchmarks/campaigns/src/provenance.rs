//! What a run was made with: the revision, the machine and the solver's version.

use std::process::{Command, Stdio};

use anyhow::Result;

use crate::campaign::hash;
use crate::program::Program;
use crate::supervisor;

/// Names the revision where the programs run apart from their checkout.
pub const REVISION: &str = "FRACOPT_REVISION";

/// The checkout's commit, and a hash of any changes to its code since.
pub fn revision() -> String {
    let git = |arguments: &[&str]| {
        let output = Command::new("git")
            .args(["-C", env!("CARGO_MANIFEST_DIR")])
            .args(arguments)
            .stderr(Stdio::null())
            .output();
        output.ok().filter(|output| output.status.success()).map(|output| output.stdout)
    };
    let of_checkout = || {
        let commit = String::from_utf8(git(&["rev-parse", "--short=10", "HEAD"])?).ok()?;
        let changes = git(&["diff", "HEAD", "--", ":/crates", ":/Cargo.*"])?;
        Some(format!(
            "{}{}",
            commit.trim(),
            if changes.is_empty() { String::new() } else { format!("+{}", &hash(&changes)[..6]) }
        ))
    };
    std::env::var(REVISION)
        .ok()
        .or_else(of_checkout)
        .unwrap_or_else(|| concat!("v", env!("CARGO_PKG_VERSION")).into())
}

pub fn machine() -> String {
    let read = |path: &str| std::fs::read_to_string(path).unwrap_or_default();
    let processors = read("/proc/cpuinfo");
    let model =
        processors.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let (host, model) =
        (read("/proc/sys/kernel/hostname"), model.map_or(std::env::consts::ARCH, |model| model.1));
    format!("{}: {}, {cores} cores, {}", host.trim(), model.trim(), std::env::consts::OS)
        .trim_start_matches([':', ' '])
        .into()
}

/// The first line that a program's `version` command prints, or else the hash of its file.
pub fn version(program: &Program) -> Result<String> {
    if let Some(command) = program.version.clone() {
        let scratch = tempfile::tempdir()?;

        supervisor::measure(&supervisor::Options {
            seconds: 10.0,
            megabytes: 4096,
            folder: scratch.path().into(),
            input: None,
            command,
        })?;
        for name in ["stdout", "stderr"] {
            let text =
                String::from_utf8_lossy(&std::fs::read(scratch.path().join(name))?).into_owned();
            if let Some(line) = text.lines().map(str::trim).find(|line| !line.is_empty()) {
                return Ok(line.chars().take(120).collect());
            }
        }
    }
    Ok(format!("file hash {}", hash(&std::fs::read(program.executable()?)?)))
}
