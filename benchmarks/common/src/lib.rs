//! Progress on standard error: a bar on a terminal, and a line now and then in a log.

use std::io::{self, IsTerminal};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

/// A stage of a known number of steps. It leaves the screen when dropped.
pub struct Stage {
    name: String,
    bar: ProgressBar,
}

impl Stage {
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
