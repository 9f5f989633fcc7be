//! Campaigns from end to end, with the built programs. Outside programs are shell scripts.

#![cfg(unix)]

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use serde_json::Value;

/// The Petersen graph's optimum is 4, and the 9-cycle's too.
const GRAPHS: &str = "[[comparison]]\ngraphs = ['petersen', 'cycle.9']\n";

struct Lab(tempfile::TempDir);

impl Lab {
    fn new(suite: &str) -> Self {
        let lab = Self(tempfile::tempdir().unwrap());
        fs::write(lab.path("suite.toml"), suite).unwrap();
        lab
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_fracopt-benchmarks"));
        command
            .arg("bench")
            .args(arguments.split(' '))
            .current_dir(self.0.path())
            .env("FRACOPT_REVISION", "one");
        command
    }

    /// Everything that it prints, with single spaces, once it has ended with `code`.
    fn ends(mut command: Command, code: i32) -> String {
        let output = command.output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), Some(code), "{text}");
        text.split_whitespace().collect::<Vec<_>>().join(" ")
    }

    fn bench(&self, arguments: &str, code: i32) -> String {
        Self::ends(self.command(arguments), code)
    }

    fn runs(&self) -> Vec<Value> {
        let files = fs::read_dir(self.path("out/runs")).unwrap().map(|entry| entry.unwrap().path());
        let mut files: Vec<_> =
            files.filter(|file| file.extension().is_some_and(|it| it == "json")).collect();
        files.sort();
        files.iter().map(|file| serde_json::from_slice(&fs::read(file).unwrap()).unwrap()).collect()
    }

    fn lines(&self, name: &str) -> Vec<String> {
        fs::read_to_string(self.path(name)).unwrap_or_default().lines().map(String::from).collect()
    }
}

fn script(name: &str, text: &str) -> String {
    format!(
        "[program.{name}]\ncommand = ['sh', '-c', '''{text}''']\nformat = 'dimacs'\nexit_codes = [10]\nanswer = 'size (\\d+)'\n"
    )
}

fn wait_until(is_so: impl Fn() -> bool) {
    assert!(
        (0..6000).any(|_| is_so() || (std::thread::sleep(Duration::from_millis(10)), false).1),
        "it never came to pass"
    );
}

#[test]
fn a_killed_campaign_resumes_with_nothing_lost_or_done_twice() {
    // The third call hangs, and notes the process that it leaves.
    let text = "cd {suite}; echo {file} {seed} >> calls; if [ $(wc -l < calls) = 3 ]; then sleep 600 & echo $! > hung; wait; fi; echo size 4";
    let lab = Lab::new(&format!(
        "seeds = [0, 1]\n{GRAPHS}solvers = [{{}}, {{ program = 'noted' }}]\n{}",
        script("noted", text)
    ));
    let mut campaign =
        lab.command("--suite suite.toml --out out").stderr(Stdio::null()).spawn().unwrap();
    wait_until(|| !lab.lines("hung").is_empty());
    campaign.kill().unwrap();
    campaign.wait().unwrap();
    let state = || {
        Command::new("ps")
            .args(["-o", "stat=", "-p", &lab.lines("hung")[0]])
            .output()
            .unwrap()
            .stdout
    };
    wait_until(|| state().first().is_none_or(|&state| state == b'Z'));
    let before = lab.runs();
    assert_eq!(before.len(), 5);
    assert!(lab.bench("--out out --report", 0).contains("3 runs are still to be made"));

    lab.bench("--suite suite.toml --out out", 0);
    let (after, calls) = (lab.runs(), lab.lines("calls"));
    assert!(after.len() == 8 && before.iter().all(|run| after.contains(run)));
    assert!(
        calls.len() == 5 && calls[2] == calls[3],
        "only the run that was cut short is made again: {calls:?}"
    );
    assert!(
        after.iter().all(|run| run["format"] == 1
            && run["revision"] == "one"
            && run["status"] == "optimal")
    );
    lab.bench("--out out", 0);
    assert_eq!(lab.runs(), after);
}

#[test]
fn a_crash_a_hang_and_a_glutton_are_one_row_each() {
    let cases = [
        ("crash", "echo size 9; kill -SEGV $$", "crashed"),
        ("glutton", "head -c 900000000 /dev/zero | tail", "out-of-memory"),
        ("hang", "sleep 600", "timed-out"),
        ("like-sat", "echo size 4; exit 10", "optimal"),
        ("mute", "true", "crashed"),
        ("piped", "grep -q \"p edge 10 15\" && echo size 4", "optimal"),
    ];
    let solvers: String =
        cases.iter().map(|case| format!("{{ program = '{}' }}, ", case.0)).collect();
    let programs: String = cases.iter().map(|case| script(case.0, case.1)).collect();
    let lab = Lab::new(&format!(
        "time_limit = 3\nmemory_limit = 60\n{GRAPHS}solvers = [{solvers}{{ name = 'typo', method = 'serch' }}]\n{programs}"
    ));
    let text = lab.bench("--suite suite.toml --out out --only peter*", 0);
    let statuses: Vec<_> = lab.runs().iter().map(|run| run["status"].clone()).collect();
    assert_eq!(statuses, [&cases.map(|case| case.2)[..], &["refused"]].concat());
    assert!(text.contains("crash on petersen: signal 11") && text.contains("serch"), "{text}");
}

#[test]
fn an_answer_that_contradicts_another_or_the_index_fails_the_campaign() {
    let lab = Lab::new(&format!(
        "{GRAPHS}solvers = [{{}}, {{ program = 'liar' }}]\n{}",
        script("liar", "echo size 3")
    ));
    let text = lab.bench("--suite suite.toml --out out", 1);
    assert!(
        text.contains(
            "petersen: liar (seed 0) says optimal, value 3; fracopt (seed 0) says optimal, value 4"
        ),
        "{text}"
    );
    assert!(lab.lines("out/report.html").concat().contains("DISAGREEMENT"));

    fs::write(lab.path("path.col"), "p edge 5 4\ne 1 2\ne 2 3\ne 3 4\ne 4 5\n").unwrap();
    for (optimum, code) in [("3", 0), ("", 0), ("2", 1)] {
        fs::write(
            lab.path("index.tsv"),
            format!("file\tproblem\toptimum\npath.col\tmis\t{optimum}\n"),
        )
        .unwrap();
        assert_eq!(
            lab.bench("--suite suite.toml --instances . --out own", code)
                .contains("the index says optimal, value 2"),
            code == 1
        );
    }
}

#[test]
fn shards_side_by_side_and_a_job_array_make_each_run_once() {
    let suite = format!(
        "seeds = [0, 1, 2]\n{GRAPHS}solvers = [{{ program = 'noted' }}]\n{}",
        script("noted", "echo {file} {seed} >> {suite}/calls; echo size 4")
    );
    let lab = Lab::new(&suite);
    let shards = ["1/3", "1/3", "2/3"].map(|shard| {
        lab.command(&format!("--suite suite.toml --out out --shard {shard}"))
            .stderr(Stdio::null())
            .spawn()
            .unwrap()
    });
    assert!(shards.into_iter().all(|mut shard| shard.wait().unwrap().success()));
    assert!(lab.lines("calls").len() == 4 && !lab.path("out/report.html").exists());

    let sbatch = "#!/bin/sh\necho \"$@\" > ../submitted\nfor task in $(echo ${2#--array=} | tr , ' '); do SLURM_ARRAY_TASK_ID=$task sh slurm/job.sh; done";
    fs::write(lab.path("sbatch"), sbatch).unwrap();
    fs::set_permissions(lab.path("sbatch"), fs::Permissions::from_mode(0o755)).unwrap();
    let mut submit = lab.command("--out out --slurm --sbatch=--exclusive");
    submit.env("PATH", format!("{}:{}", lab.0.path().display(), std::env::var("PATH").unwrap()));
    Lab::ends(submit, 0);
    assert_eq!(lab.lines("submitted"), ["--wait --array=3,6 --exclusive slurm/job.sh"]);
    assert_eq!((lab.lines("calls").len(), lab.runs().len()), (6, 6));
}

#[test]
fn a_baseline_shows_regressions_and_revisions_never_mix() {
    let lab = Lab::new(&format!(
        "{GRAPHS}solvers = [{{ program = 'ours' }}]\n{}",
        script("ours", "test $FRACOPT_REVISION = one && echo size 4")
    ));
    lab.bench("--suite suite.toml --out old", 0);
    let later = |arguments: &str, code| {
        let mut command = lab.command(arguments);
        command.env("FRACOPT_REVISION", "two");
        Lab::ends(command, code)
    };
    assert!(later("--suite suite.toml --out old", 2).contains("revision one"));
    assert!(
        later("--suite suite.toml --out out --baseline old", 0)
            .contains("Regressions: 2. Gains: 0.")
    );
    assert!(later("--out old --report --baseline out", 0).contains("Regressions: 0. Gains: 2."));
}

#[test]
fn a_faulty_suite_is_refused_by_place_and_cause() {
    for (suite, words) in [
        ("time_limt = 3".to_owned(), "line 1, column 1"),
        (format!("{GRAPHS}solvers = [{{ backend = 'cplex' }}]"), "cplex"),
        (format!("{GRAPHS}solvers = [{{}}, {{}}]"), "two solvers are named"),
        (format!("{GRAPHS}solvers = [{{ program = 'p' }}]"), "no [program.p]"),
        (
            format!(
                "{GRAPHS}solvers = [{{ program = 'p' }}]\n{}",
                script("p", "").replace("'sh'", "'./absent'")
            ),
            "was not found",
        ),
        ("[[comparison]]\ngraphs = ['1dc.65']".into(), "`1dc.65`"),
    ] {
        let text = Lab::new(&suite).bench("--suite suite.toml --out out", 2);
        assert!(text.contains("suite.toml") && text.contains(words), "{text}");
    }
}

#[test]
fn a_strict_check_of_cases_fails_on_one_with_no_proof() {
    let lab = Lab::new("");
    fs::write(lab.path("open.frac"), "min exp(x + y^2) - exp(x)").unwrap();
    fs::write(lab.path("index.tsv"), "file\tsense\nopen.frac\tmin\n").unwrap();
    for (flags, code) in [("--time-limit 1", 0), ("--time-limit 1 --strict", 1)] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_fracopt-benchmarks"));
        command.arg("check-cases").arg(lab.path("")).args(flags.split(' '));
        assert!(Lab::ends(command, code).contains("1 unproved"));
    }
}

#[test]
fn a_value_with_no_status_may_be_a_supremum() {
    let lab = Lab::new("");
    fs::write(lab.path("limit.frac"), "max x / (x + 1)").unwrap();
    for (row, code) in [("\t1", 0), ("optimal\t1", 1), ("\t2", 1)] {
        fs::write(
            lab.path("index.tsv"),
            format!("file\tsense\tstatus\tvalue\nlimit.frac\tmax\t{row}\n"),
        )
        .unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_fracopt-benchmarks"));
        command.arg("check-cases").arg(lab.path("")).arg("--strict");
        Lab::ends(command, code);
    }
}

#[test]
fn the_smoke_suite_is_solved_and_reported() {
    let lab = Lab::new("");
    lab.bench("--suite smoke --out out --seeds 0 --time-limit 100", 0);
    assert!(
        lab.runs()
            .iter()
            .all(|run| run["status"] == "optimal" && run["peak_mb"].as_f64() > Some(1.0))
    );
    assert_eq!(lab.lines("out/report.html").concat().matches("<svg").count(), 6);
}

#[test]
fn a_campaign_of_every_format_opens_whole() {
    for saved in
        fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/campaigns")).unwrap()
    {
        let lab = Lab::new("");
        assert!(
            Command::new("cp")
                .arg("-R")
                .args([saved.unwrap().path(), lab.path("out")])
                .status()
                .unwrap()
                .success()
        );
        let as_text = |row: String| if row.starts_with('-') { format!("'{row}") } else { row };
        let expected: Vec<_> = lab.lines("out/runs.csv").into_iter().map(as_text).collect();
        lab.bench("--out out --report", 0);
        assert!(expected.len() > 1 && lab.lines("out/runs.csv") == expected);
        let sheet = lab.lines("out/results.csv");
        assert!(sheet[0].starts_with("instance,method,solver,status,objective,bound,seconds,"));
        assert_eq!(sheet.len(), expected.len());
        assert!(sheet.iter().any(|row| row.starts_with("petersen,milp,cbc,optimal,4,4,")));

        fs::write(lab.path("out/campaign.json"), r#"{"format": 99}"#).unwrap();
        assert!(lab.bench("--out out --report", 2).contains("later release"));
    }
}

#[test]
#[ignore = "it needs the program cliquer"]
fn cliquer_agrees_on_optima_and_their_numbers() {
    let lab = Lab::new("");
    lab.bench("--suite peers --out out --only 2dc.256", 0);
    let runs = lab.runs();
    assert!(
        runs.len() == 4
            && runs
                .iter()
                .all(|run| run["value"] == if run["task"] == "count" { 1404.0 } else { 7.0 }),
        "{runs:?}"
    );
}
