//! Runs the commands that the README and the manual show.

#![cfg(unix)]

use std::fs;
use std::path::Path;
use std::process::Command;

/// Stands in for the tools around fracopt. Experiments run on their smallest instances and limits. A
/// command that needs a cluster has its flags checked. One that builds must be a step of `.ci/run`.
const PRELUDE: &str = r#"
set -eu -o pipefail
cargo() {
    case "$*" in
        "xtask with-slurm "*) shift 2; cargo xtask "$@" ;;
        "xtask bench "*--slurm*) shift; fracopt-benchmarks "$@" --help ;;
        "xtask bench "*) shift; fracopt-benchmarks "$@" --only '*e*' --time-limit 0.05 ;;
        "xtask reproduce-"*) shift; fracopt-benchmarks "$@" --time-limit 0.01 --out report ;;
        *) grep -qF "cargo $1 $2" "$ROOT/.ci/run" ;;
    esac
}
parallel() { while read -r part; do "${@//\{\}/$part}"; done; }
"#;

/// The `sh` blocks of a page, and the commands in its text that name an example.
fn scripts(page: &str) -> Vec<&str> {
    let parts = || page.split("```");
    let blocks = parts().skip(1).step_by(2).filter_map(|block| block.strip_prefix("sh\n"));
    let quoted = parts().step_by(2).flat_map(|text| text.split('`').skip(1).step_by(2));
    blocks
        .chain(quoted.filter(|it| it.starts_with("fracopt ") && it.contains("instances/")))
        .collect()
}

#[test]
fn every_command_in_the_manual_runs() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let programs = Path::new(env!("CARGO_BIN_EXE_fracopt-benchmarks")).parent().unwrap();
    let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
    let pages = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut count = 0;
    for page in
        pages.filter(|page| page.extension() == Some("md".as_ref())).chain([root.join("README.md")])
    {
        let folder = tempfile::tempdir().unwrap();
        std::os::unix::fs::symlink(root.join("instances"), folder.path().join("instances"))
            .unwrap();
        for script in scripts(&fs::read_to_string(&page).unwrap()) {
            let mut bash = Command::new("bash");
            bash.args(["-c", &format!("{PRELUDE}{script}")]).current_dir(&folder);
            let output = bash.env("PATH", &path).env("ROOT", &root).output().unwrap();
            let err = String::from_utf8_lossy(&output.stderr);
            assert!(output.status.success(), "{}:\n{script}\n{err}", page.display());
            count += 1;
        }
    }
    assert!(count >= 12, "only {count} scripts were found");
}
