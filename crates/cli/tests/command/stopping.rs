//! How a run ends when it cannot end by itself.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};

use nix::sys::signal::{Signal, kill};
use serde_json::Value;

use crate::folder::Folder;

fn start(folder: &Folder, arguments: &str) -> Child {
    let mut command = folder.command(arguments);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

fn signal(child: &Child, signal: Signal) {
    kill(nix::unistd::Pid::from_raw(child.id() as i32), signal).unwrap();
}

#[test]
fn the_limit_and_ctrl_c_hold_while_the_input_never_ends() {
    let folder = Folder::copy_of("tests/plans", "");
    let runs = [
        ("graph solve - --time-limit 0", 0),
        ("das plan - --antennas 1 --time-limit 0", 0),
        ("solve - --time-limit 0", 0),
        ("linearize - -o m.lp --time-limit 0", 1),
        ("graph count -", 130),
    ];
    for (mut child, code) in
        runs.map(|(arguments, code)| (start(&folder, &format!("{arguments} --json")), code))
    {
        let mut input = child.stdin.take().unwrap();
        if code == 130 {
            // More than a pipe holds, so the reading has begun.
            input.write_all(&vec![b'\n'; 4 << 20]).unwrap();
            signal(&child, Signal::SIGINT);
        }
        let output = child.wait_with_output().unwrap();
        let status =
            serde_json::from_slice::<Value>(&output.stdout).map(|result| result["status"].clone());
        assert_eq!(
            (output.status.code(), status.ok()),
            (Some(code), (code != 1).then(|| "unknown".into()))
        );
    }
    assert!(!folder.path("m.lp").exists());
}

#[test]
fn an_abort_is_an_error_with_a_message() {
    let folder = Folder::copy_of("../../instances", "");
    for fault in [Signal::SIGABRT, Signal::SIGSEGV] {
        let mut child = start(&folder, "graph solve 1dc.64.col --method fp-milp --json -v");
        let (mut log, mut text) = (BufReader::new(child.stderr.take().unwrap()), String::new());
        log.read_line(&mut text).unwrap();
        signal(&child, fault);
        log.read_to_string(&mut text).unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(output.status.code() == Some(1) && output.stdout.is_empty(), "{text}");
        assert!(text.contains("error: the solver aborted"), "{text}");
    }
}
