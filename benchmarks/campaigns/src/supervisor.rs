//! Runs one command under limits, and measures it.
//!
//! The supervisor is a process of its own, for two reasons. Linux counts a parent's memory in its
//! child's peak, and this parent is small. And when the campaign dies, however it dies, the supervisor
//! sees its standard input close and ends the run.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

#[derive(clap::Args)]
pub struct Options {
    #[arg(long)]
    pub seconds: f64,
    #[arg(long)]
    pub megabytes: u64,
    /// The command's working folder, which gets the files `stdout` and `stderr`
    #[arg(long)]
    pub folder: PathBuf,
    /// Its standard input
    #[arg(long)]
    pub input: Option<PathBuf>,
    #[arg(last = true, required = true)]
    pub command: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
pub enum Ending {
    Code(i32),
    Signal(i32),
    TimeLimit,
    MemoryLimit,
    OutputLimit,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
pub struct Usage {
    pub wall_seconds: f64,
    pub cpu_seconds: f64,
    pub peak_mb: f64,
}

/// Starts a supervisor, and waits for its result.
pub fn measure(options: &Options) -> Result<(Ending, Usage)> {
    let mut command = Command::new(std::env::current_exe()?);
    command.args([
        "supervise",
        &format!("--seconds={}", options.seconds),
        &format!("--megabytes={}", options.megabytes),
    ]);
    command
        .arg("--folder")
        .arg(&options.folder)
        .args(options.input.iter().flat_map(|file| [Path::new("--input"), file]));
    command
        .arg("--")
        .args(&options.command)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    // Ctrl-C is for the campaign alone.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    let mut supervisor = command.spawn().context("cannot start a run")?;
    let _lifeline = supervisor.stdin.take();
    let output = supervisor.wait_with_output()?;
    ensure!(
        output.status.success(),
        "a run could not be made ({}): {}",
        output.status,
        String::from_utf8_lossy(&output.stderr).trim()
    );
    Ok(serde_json::from_slice(&output.stdout)?)
}

#[cfg(not(unix))]
pub fn run(_: &Options) -> Result<()> {
    anyhow::bail!("campaigns need a Unix system")
}

#[cfg(unix)]
pub use unix::run;

#[cfg(unix)]
mod unix {
    use std::fs::{self, File};
    use std::os::unix::process::{CommandExt, ExitStatusExt};
    use std::sync::mpsc::{self, RecvTimeoutError};
    use std::time::{Duration, Instant};
    use std::{io, thread};

    use nix::sys::resource::{Resource, UsageWho, getrusage, setrlimit};
    use nix::sys::signal::{Signal, killpg};
    use nix::sys::time::TimeValLike;
    use nix::unistd::Pid;

    use super::*;

    const POLL: Duration = Duration::from_millis(20);
    const MAX_OUTPUT: u64 = 1 << 30;

    pub fn run(options: &Options) -> Result<()> {
        let outputs = [
            File::create(options.folder.join("stdout"))?,
            File::create(options.folder.join("stderr"))?,
        ];
        let mut command = Command::new(&options.command[0]);
        command.args(&options.command[1..]).current_dir(&options.folder).process_group(0);
        command.stdin(
            options.input.as_ref().map(File::open).transpose()?.map_or(Stdio::null(), Stdio::from),
        );
        command.stdout(outputs[0].try_clone()?).stderr(outputs[1].try_clone()?);
        // SAFETY: `setrlimit` is async-signal-safe. With this hook the child is forked, and so does not
        // start with this program's libraries in its peak.
        #[expect(unsafe_code, reason = "a foreign call between fork and exec")]
        unsafe {
            command.pre_exec(|| Ok(setrlimit(Resource::RLIMIT_CORE, 0, 0)?));
        }
        let started = Instant::now();
        let mut child =
            command.spawn().with_context(|| format!("cannot start {}", options.command[0]))?;
        let (id, (sender, events)) = (child.id(), mpsc::channel());
        let orphaned = sender.clone();
        thread::spawn(move || sender.send(Some((child.wait(), started.elapsed()))));
        thread::spawn(move || (io::copy(&mut io::stdin(), &mut io::sink()), orphaned.send(None)));

        let kill = || _ = killpg(Pid::from_raw(id as i32), Signal::SIGKILL);
        let (mut cause, mut peak) = (None, 0.0_f64);
        let (status, wall) = loop {
            match events.recv_timeout(POLL) {
                Ok(Some(ended)) => break ended,
                Err(RecvTimeoutError::Timeout) => {}
                _ => {
                    kill();
                    return Ok(fs::remove_dir_all(&options.folder)?);
                }
            }
            peak = peak.max(resident_mb(id));
            let limits = [
                (peak > options.megabytes as f64, Ending::MemoryLimit),
                (started.elapsed().as_secs_f64() > options.seconds, Ending::TimeLimit),
                (
                    outputs
                        .iter()
                        .any(|file| file.metadata().is_ok_and(|it| it.len() > MAX_OUTPUT)),
                    Ending::OutputLimit,
                ),
            ];
            cause = cause
                .or(limits.into_iter().find_map(|(is_past, ending)| is_past.then_some(ending)));
            if cause.is_some() {
                kill();
            }
        };
        // Whatever it left running would slow the next run.
        kill();

        let (status, used) = (status?, getrusage(UsageWho::RUSAGE_CHILDREN)?);
        let usage = Usage {
            wall_seconds: wall.as_secs_f64(),
            cpu_seconds: (used.user_time() + used.system_time()).num_microseconds() as f64 / 1e6,
            peak_mb: peak.max(
                used.max_rss() as f64
                    / if cfg!(target_os = "macos") { 1_048_576.0 } else { 1024.0 },
            ),
        };
        let own = status.code().map_or(Ending::Signal(status.signal().unwrap_or(0)), Ending::Code);
        let ending = cause.unwrap_or(if usage.peak_mb > options.megabytes as f64 {
            Ending::MemoryLimit
        } else {
            own
        });
        Ok(serde_json::to_writer(io::stdout(), &(ending, usage))?)
    }

    /// The memory of a process and its descendants. Without `/proc` it is 0, and only the peak tells.
    fn resident_mb(id: u32) -> f64 {
        let status = fs::read_to_string(format!("/proc/{id}/status")).unwrap_or_default();
        let own = status.lines().find_map(|line| {
            line.strip_prefix("VmRSS:")?.trim_end_matches("kB").trim().parse::<f64>().ok()
        });
        let threads = fs::read_dir(format!("/proc/{id}/task")).into_iter().flatten().flatten();
        let children: String = threads
            .filter_map(|thread| fs::read_to_string(thread.path().join("children")).ok())
            .collect();
        own.unwrap_or(0.0) / 1024.0
            + children.split_whitespace().flat_map(str::parse).map(resident_mb).sum::<f64>()
    }
}
