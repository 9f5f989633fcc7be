//! Checks that a back end leaves the process alone. Each runs in a process of its own.

use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use std::{env, thread};

use fracopt_core::{Cancel, Limits};
use signal_hook::consts::SIGINT;

use super::Trial;
use super::answers::outcome;
use super::instances::small_integer_problem;
use super::limits::stopped;

const IN_CHILD: &str = "FRACOPT_CONFORMANCE_CHILD";
const BEGIN: &str = "<conformance>";
const END: &str = "</conformance>";

/// Runs `body` in a child that repeats this one test, and asserts that it passes in silence.
fn assert_silent_in_child(trial: &Trial, body: impl FnOnce()) {
    if env::var_os(IN_CHILD).is_some() {
        println!("{BEGIN}");
        body();
        // Leaves before the harness prints, and makes C flush what it has buffered.
        eprintln!("{END}");
        std::process::exit(0);
    }
    let child = Command::new(env::current_exe().unwrap())
        .args([&trial.test, "--exact", "--nocapture"])
        .env(IN_CHILD, "1")
        .output()
        .unwrap();
    let (out, err) =
        (String::from_utf8_lossy(&child.stdout), String::from_utf8_lossy(&child.stderr));
    assert!(child.status.success(), "{}\n{out}\n{err}", child.status);
    assert_eq!(out.split_once(BEGIN).map(|(_, printed)| printed.trim()), Some(""), "on stdout");
    assert_eq!(err.trim(), END, "on stderr");
}

/// Standard output belongs to the caller.
pub fn nothing_is_printed(trial: &Trial) {
    assert_silent_in_child(trial, || {
        for seed in 0..300 {
            let mut problem = small_integer_problem(seed);
            problem.columns.iter_mut().for_each(|column| column.integer = seed % 3 > 0);
            outcome(trial, &problem);
        }
        stopped(trial, Limits::default().with_nodes(100));
    });
}

/// By default SCIP takes the signal for as long as it solves.
pub fn ctrl_c_is_left_to_the_caller(trial: &Trial) {
    assert_silent_in_child(trial, || {
        let (heard, cancel) = (Arc::new(AtomicBool::new(false)), Cancel::default());
        signal_hook::flag::register(SIGINT, Arc::clone(&heard)).unwrap();
        thread::scope(|scope| {
            scope.spawn(|| {
                // Clp holds the signal for moments in CBC's heuristics, so one try may be lost.
                for _ in 0..3 {
                    if !heard.load(Ordering::SeqCst) {
                        thread::sleep(Duration::from_millis(500));
                        signal_hook::low_level::raise(SIGINT).unwrap();
                    }
                }
                cancel.cancel();
            });
            stopped(trial, Limits::default().with_cancel(cancel.clone()));
            assert!(cancel.is_cancelled(), "the back end stopped at a signal not meant for it");
        });
        assert!(heard.load(Ordering::SeqCst), "the back end swallowed the signal");
    });
}
