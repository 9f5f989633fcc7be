//! Standard error: messages, logs and the progress line.

use std::fmt;
use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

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

/// Runs `work` under a progress line, which appears on a terminal only.
pub fn with_progress<T>(common: &Common, work: impl FnOnce(Progress) -> T) -> T {
    if common.logging.quiet || !io::stderr().is_terminal() {
        return work(Progress::default());
    }
    let latest = Arc::new(Mutex::new(None::<ProgressEvent>));
    let read = Arc::clone(&latest);
    let describe = move |_: &ProgressState, out: &mut dyn fmt::Write| {
        if let Some(event) = read.lock().ok().and_then(|event| *event) {
            let [best, bound] =
                [event.objective, event.bound].map(|v| v.map_or("-".into(), |v| v.to_string()));
            let _ = write!(out, "best {best}  bound {bound}  nodes {}", event.nodes);
        }
    };
    let style = ProgressStyle::with_template("{spinner} {elapsed}  {state}");
    let style =
        style.unwrap_or_else(|_| ProgressStyle::default_spinner()).with_key("state", describe);
    let bar = ProgressBar::new_spinner().with_style(style);
    bar.enable_steady_tick(Duration::from_millis(120));
    *shown() = Some(bar.clone());
    let result = work(Progress::new(move |event| {
        if let Ok(mut latest) = latest.try_lock() {
            *latest = Some(event);
        }
    }));
    *shown() = None;
    bar.finish_and_clear();
    result
}
