//! Standard error: messages, logs and the progress line.

use std::fmt;
use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use fracopt::{Progress, ProgressEvent};
use indicatif::{ProgressBar, ProgressState, ProgressStyle};
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::fmt::format::Writer;
use tracing_subscriber::fmt::{FmtContext, FormatEvent, FormatFields};
use tracing_subscriber::registry::LookupSpan;

use crate::args::{Common, Logging};

/// The progress line, while one is shown.
static SHOWN: Mutex<Option<ProgressBar>> = Mutex::new(None);

fn shown() -> std::sync::MutexGuard<'static, Option<ProgressBar>> {
    SHOWN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Standard error, written above the progress line. A closed one is no reason to fail.
struct Stderr;

impl Write for Stderr {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let write = || _ = io::stderr().write_all(bytes);
        shown().as_ref().map_or_else(write, |bar| bar.suspend(write));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Prints `label: message`.
pub fn say(label: &str, message: &str) {
    let _ = Stderr.write(format!("{label}: {message}\n").as_bytes());
}

/// Sends warnings, and under `-v` logs, to standard error.
pub fn start_logging(logging: &Logging) {
    let level = match (logging.quiet, logging.verbose) {
        (true, _) => Level::ERROR,
        (_, 0) => Level::WARN,
        (_, 1) => Level::INFO,
        _ => Level::DEBUG,
    };
    tracing_subscriber::fmt()
        .with_max_level(level)
        .event_format(Plain)
        .with_writer(|| Stderr)
        .init();
}

/// Formats an event as `warning: text`.
struct Plain;

impl<S, N> FormatEvent<S, N> for Plain
where
    S: Subscriber + for<'a> LookupSpan<'a>,
    N: for<'a> FormatFields<'a> + 'static,
{
    fn format_event(
        &self,
        context: &FmtContext<'_, S, N>,
        mut out: Writer<'_>,
        event: &Event<'_>,
    ) -> fmt::Result {
        match *event.metadata().level() {
            Level::WARN => write!(out, "warning: ")?,
            level => write!(out, "{}: ", level.as_str().to_lowercase())?,
        }
        context.format_fields(out.by_ref(), event)?;
        writeln!(out)
    }
}

/// The best value, the bound and the gap between them.
fn describe(event: ProgressEvent) -> String {
    let figure = |value: Option<f64>| value.map_or("-".into(), |value| (value as f32).to_string());
    let gap = event.objective.zip(event.bound).map_or("-".into(), |(best, bound)| {
        format!("{:.2}%", 100.0 * (bound - best).abs() / best.abs().max(bound.abs()).max(1e-9))
    });
    let (best, bound) = (figure(event.objective), figure(event.bound));
    format!("best {best}  bound {bound}  gap {gap}  nodes {}", event.nodes)
}

/// Progress for a log file: a line after 10 s, and then at ever longer intervals.
fn log_lines() -> Progress {
    let (started, due) = (Instant::now(), Mutex::new(Duration::from_secs(10)));
    Progress::new(move |event| {
        let elapsed = started.elapsed();
        if let Some(mut due) = due.try_lock().ok().filter(|due| elapsed >= **due) {
            *due = elapsed + (elapsed / 4).max(Duration::from_secs(10));
            say("progress", &format!("{} s  {}", elapsed.as_secs(), describe(event)));
        }
    })
}

/// Runs `work` under a progress line on a terminal, and with a plain line now and then elsewhere.
pub fn with_progress<T>(common: &Common, work: impl FnOnce(Progress) -> T) -> T {
    if common.logging.quiet {
        return work(Progress::default());
    }
    if !io::stderr().is_terminal() {
        return work(log_lines());
    }
    let latest = Arc::new(Mutex::new(None::<ProgressEvent>));
    let read = Arc::clone(&latest);
    let state = move |_: &ProgressState, out: &mut dyn fmt::Write| {
        if let Some(event) = read.lock().ok().and_then(|event| *event) {
            let _ = out.write_str(&describe(event));
        }
    };
    let style = ProgressStyle::with_template("{spinner} {elapsed}  {state}");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_spinner()).with_key("state", state);
    let bar = ProgressBar::new_spinner().with_style(style);
    bar.enable_steady_tick(Duration::from_millis(120));
    *shown() = Some(bar);
    let result = work(Progress::new(move |event| {
        if let Ok(mut latest) = latest.try_lock() {
            *latest = Some(event);
        }
    }));
    end_progress();
    result
}

/// Takes the progress line off the screen.
pub fn end_progress() {
    shown().take().inspect(ProgressBar::finish_and_clear);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn progress_shows_the_gap() {
        let (send, lines) = std::sync::mpsc::channel();
        let progress = Progress::new(move |event| send.send(describe(event)).unwrap());
        progress.report(Some(98.0), Some(100.0), 7);
        progress.report(None, Some(0.1 + 0.2), 0);
        assert_eq!(lines.recv().unwrap(), "best 98  bound 100  gap 2.00%  nodes 7");
        assert_eq!(lines.recv().unwrap(), "best -  bound 0.3  gap -  nodes 0");
    }
}
