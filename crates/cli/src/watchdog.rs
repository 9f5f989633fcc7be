//! The last guard of `--time-limit` and Ctrl-C, for the steps that look at no clock: reading a large
//! file, or compiling a large model.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use fracopt::{Cancel, Outcome};

use crate::args::Common;
use crate::failure::Failure;
use crate::process::{self, Output};
use crate::record::{self, Record};
use crate::terminal;

/// How long a solve has to hand in its result. A long run gets a little more, since it has more to lose.
const AFTER_THE_LIMIT: Duration = Duration::from_millis(1200);
const AFTER_CTRL_C: Duration = Duration::from_secs(3);

/// What is done in place of printing a result.
type OnOverrun = Box<dyn FnOnce(&mut Output) -> Result<(), Failure> + Send>;

struct State {
    is_armed: bool,
    on_overrun: Option<OnOverrun>,
}

/// While it is armed, it ends a process that is well past its limit, with the status `unknown`.
pub struct Watchdog(Arc<Mutex<State>>);

impl Watchdog {
    /// Takes over Ctrl-C and standard output, and starts armed. Call it before any other thread starts.
    pub fn start(common: &Common, started: Instant, cancel: &Cancel) -> io::Result<(Self, Output)> {
        process::cancel_on_ctrl_c(cancel)?;
        process::explain_crashes()?;
        let (json, [out, mut spare]) = (common.json, process::take_stdout()?);
        let unknown = move |out: &mut Output| {
            let mut record = Record::of(&Outcome::<(), f64>::Unknown { bound: None });
            record.set("seconds", record::seconds(started));
            Ok(record.write(json, out)?)
        };
        let state =
            Arc::new(Mutex::new(State { is_armed: true, on_overrun: Some(Box::new(unknown)) }));
        let (shared, cancel) = (Self(Arc::clone(&state)), cancel.clone());
        let mut end =
            common.time_limit.map(|limit| limit.saturating_add(AFTER_THE_LIMIT + limit / 50));
        thread::Builder::new().spawn(move || {
            loop {
                thread::sleep(Duration::from_millis(50));
                let elapsed = started.elapsed();
                if cancel.is_cancelled() {
                    end = end.into_iter().chain([elapsed + AFTER_CTRL_C + elapsed / 50]).min();
                }
                // The lock is held to the end, so no result can follow.
                let mut state = shared.lock();
                if state.is_armed
                    && end.is_some_and(|end| elapsed > end)
                    && let Some(on_overrun) = state.on_overrun.take()
                {
                    terminal::end_progress();
                    tracing::warn!(
                        "stopped in a step that cannot be cut short, such as reading or compiling"
                    );
                    crate::finish(
                        on_overrun(&mut spare).and_then(|()| Ok(spare.flush()?)),
                        &cancel,
                    );
                }
            }
        })?;
        Ok((Self(state), out))
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Replaces the printing of `unknown`.
    pub fn on_overrun(
        &self,
        on_overrun: impl FnOnce(&mut Output) -> Result<(), Failure> + Send + 'static,
    ) {
        self.lock().on_overrun = Some(Box::new(on_overrun));
    }

    /// Makes an overrun an error, for a command that has no status to print.
    pub fn fail_on_overrun(&self) {
        self.on_overrun(|_| Err(Failure::Run("stopped before anything was written".into())));
    }

    pub fn arm(&self) {
        self.lock().is_armed = true;
    }

    /// Call it before printing anything.
    pub fn disarm(&self) {
        self.lock().is_armed = false;
    }
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        self.disarm();
    }
}
