//! What the reproduction of the thesis and the campaigns share: progress, figures, and errors in their arguments.

use std::io::{self, IsTerminal};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

/// Progress through a known number of steps: a bar on a terminal, and a line now and then in a log. The bar leaves the screen when dropped.
pub struct Stage {
    name: String,
    bar: ProgressBar,
}

impl Stage {
    /// Shows the stage.
    pub fn start(name: &str, steps: usize) -> Self {
        let style =
            ProgressStyle::with_template("{prefix} [{bar:24}] {pos}/{len} {elapsed} {wide_msg}");
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
        let bar = ProgressBar::new(steps as u64).with_style(style).with_prefix(name.to_owned());
        bar.enable_steady_tick(Duration::from_millis(200));
        Self { name: name.into(), bar }
    }

    /// Names the step that is starting.
    pub fn begin(&self, step: &str) {
        self.bar.set_message(step.to_owned());
    }

    /// Counts one step as done.
    pub fn advance(&self) {
        self.bar.inc(1);
        let (done, steps) = (self.bar.position(), self.bar.length().unwrap_or(1));
        if !io::stderr().is_terminal() && done * 4 / steps > (done - 1) * 4 / steps {
            eprintln!("{}: {done} of {steps}, {} s", self.name, self.bar.elapsed().as_secs());
        }
    }
}

impl Drop for Stage {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

/// A fault of the arguments or of a file that they name.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct BadInput(pub String);

/// Reads the value of a flag that is a time.
pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("give a number of seconds, such as 60 or 0.5")
}

/// A positive figure to three significant digits, or to the microsecond if that is fewer.
pub fn short(value: f64) -> String {
    let decimals = (2.0 - value.log10().floor()).clamp(0.0, 6.0) as usize;
    format!("{value:.decimals$}")
}
