//! What scripts written against release 0.1.0 rely on in the experiments that `cargo xtask` launches:
//! flags, suite files, indexes, saved campaigns and `results.csv`.
//!
//! These tests and the files that they read may grow, but they are never edited to fit a change. They
//! allow new flags and columns, and do not depend on times or node counts.

#![cfg(unix)]

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

const COLUMNS: &str = "instance,method,solver,status,objective,bound,seconds,cpu_seconds,peak_mb,\
                       nodes,task,name,threads,seed,revision,machine";

type Row = BTreeMap<String, String>;

fn saved(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests").join(name)
}

/// The rows of a campaign's `results.csv`, whose first columns must be the released ones.
fn results(campaign: &Path) -> Vec<Row> {
    let mut reader = csv::Reader::from_path(campaign.join("results.csv")).unwrap();
    let released: Vec<_> = COLUMNS.split(',').collect();
    assert_eq!(reader.headers().unwrap().iter().take(released.len()).collect::<Vec<_>>(), released);
    reader.deserialize().map(Result::unwrap).collect()
}

/// A scratch copy of `tests/released`, with the saved campaign in `old`.
struct Lab(TempDir);

impl Lab {
    fn new() -> Self {
        let lab = Self(tempfile::tempdir().unwrap());
        for (source, name) in [("released/.", "."), ("campaigns/format1-complete", "old")] {
            let copy = Command::new("cp").arg("-R").args([saved(source), lab.path(name)]).status();
            assert!(copy.unwrap().success());
        }
        lab
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// The standard error of a run that must end with `code`.
    fn ends(&self, arguments: &str, code: i32) -> String {
        let output = Command::new(env!("CARGO_BIN_EXE_fracopt-benchmarks"))
            .args(arguments.split(' '))
            .current_dir(&self.0)
            .env("FRACOPT_REVISION", "later")
            .output()
            .unwrap();
        let err = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(code), "{arguments}: {err}");
        err.into()
    }
}

/// These take minutes or need a cluster. A final `--help` ends the run once the flags are parsed.
#[test]
fn the_flags_of_the_long_experiments_are_taken() {
    let lab = Lab::new();
    for task in ["chapter2", "chapter3", "chapter4", "all"] {
        let flags = "--solver cbc --seed 1 --time-limit 0.5 --full --out report";
        lab.ends(&format!("reproduce-{task} {flags} --help"), 0);
        lab.ends(&format!("reproduce-{task} -h"), 0);
        lab.ends(&format!("reproduce-{task} --no-such-flag --help"), 2);
    }
    for flags in ["--slurm", "--slurm 4 --sbatch=--exclusive --sbatch --mem=1G"] {
        lab.ends(&format!("bench --suite smoke --out out {flags} --help"), 0);
    }
}

/// Running them takes minutes, so this reads the list that an unknown name gets.
#[test]
fn the_shipped_suites_keep_their_names() {
    let err = Lab::new().ends("bench --suite none --out out", 2);
    for suite in ["smoke", "graphs", "antennas", "sites", "ratios", "peers"] {
        assert!(err.contains(suite), "{suite}: {err}");
    }
}

#[test]
fn a_released_suite_gives_the_released_answers() {
    let lab = Lab::new();
    lab.ends("bench --suite suite.toml --out out --baseline old", 0);
    let (rows, old) = (results(&lab.path("out")), results(&lab.path("old")));
    // The saved campaign is this suite's, with more runs at its end.
    assert_eq!(rows.len(), 19);
    for (row, old) in rows.iter().zip(old) {
        for column in ["instance", "method", "solver", "status", "task", "name", "threads", "seed"]
        {
            assert_eq!(row[column], old[column], "{row:?}");
        }
        let [now, then] = [row, &old].map(|row| row["objective"].parse::<f64>().ok());
        let is_near = now.zip(then).is_some_and(|(now, then)| (now - then).abs() < 1e-5);
        assert!(now == then || is_near, "{row:?}");
        for column in ["seconds", "cpu_seconds", "peak_mb"] {
            assert!(row[column].parse::<f64>().is_ok(), "{row:?}");
        }
    }
    assert!(lab.path("out/report.html").exists());
}

#[test]
fn bench_keeps_its_flags() {
    let lab = Lab::new();
    let flags = "--instances . --only path* --only ratio* --time-limit 500 --seeds 3,4";
    let suite = "[[comparison]]\ngraphs = ['petersen']\nsolvers = [{}]";
    std::fs::write(lab.path("one.toml"), suite).unwrap();
    for shard in ["1/2", "2/2"] {
        lab.ends(&format!("bench --suite one.toml --out out {flags} --shard {shard}"), 0);
    }
    lab.ends("bench --out out", 0);
    let rows = results(&lab.path("out"));
    let runs: Vec<_> =
        rows.iter().map(|row| format!("{} {}", row["instance"], row["seed"])).collect();
    assert_eq!(runs, ["path.col 3", "path.col 4", "ratio.frac 3", "ratio.frac 4"]);
    lab.ends("bench --suite missing.toml --out other", 2);
}

/// This campaign has every key, task, status and program format.
#[test]
fn a_saved_campaign_gives_the_same_results() {
    let (lab, expected) = (Lab::new(), results(&saved("campaigns/format1-complete")));
    // Without `--report` it goes on with the campaign, and must find that no run is missing.
    for arguments in ["bench --out old --report", "bench --out old"] {
        std::fs::remove_file(lab.path("old/results.csv")).unwrap();
        lab.ends(arguments, 0);
        let mut rows = results(&lab.path("old"));
        rows.iter_mut().for_each(|row| row.retain(|column, _| expected[0].contains_key(column)));
        assert_eq!(rows, expected);
    }
}

#[test]
fn check_cases_keeps_its_flags_and_exit_codes() {
    let lab = Lab::new();
    lab.ends("check-cases . . --time-limit 600 --solver cbc", 0);
    lab.ends("check-cases missing", 2);
    for (index, code) in [
        ("file\tproblem\toptimum\npath.col\tclique\t2\n", 0),
        ("file\tproblem\toptimum\npath.col\tclique\t3\n", 1),
        ("file\targuments\texpected\npath.col\tgraph solve {}\t2\n", 0),
    ] {
        std::fs::write(lab.path("index.tsv"), index).unwrap();
        lab.ends("check-cases . --time-limit 600", code);
    }
}
