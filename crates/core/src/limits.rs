//! When a solve must stop.

use std::panic::resume_unwind;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

/// How long past its limit a solver is waited for, and the stack of its thread.
const GRACE: Duration = Duration::from_millis(600);
const SOLVER_STACK: usize = 64 << 20;

/// A switch that stops solves from another thread. Clones share the switch.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// Asks every solve that holds this switch to stop and return what it has.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`Cancel::cancel`] was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Limits on a solve. The default has none.
#[derive(Clone, Debug, Default)]
pub struct Limits {
    deadline: Option<Instant>,
    nodes: Option<u64>,
    cancel: Cancel,
}

impl Limits {
    /// Stops after `time` on the wall clock, **counted from this call**, or at an earlier deadline
    /// that is already set.
    #[must_use]
    pub fn with_time(mut self, time: Duration) -> Self {
        self.deadline = self.deadline.into_iter().chain(Instant::now().checked_add(time)).min();
        self
    }

    /// Stops after about `nodes` branch-and-bound nodes.
    #[must_use]
    pub fn with_nodes(mut self, nodes: u64) -> Self {
        self.nodes = Some(nodes);
        self
    }

    /// Stops when `cancel` is switched.
    #[must_use]
    pub fn with_cancel(mut self, cancel: Cancel) -> Self {
        self.cancel = cancel;
        self
    }

    /// The time left, if there is a deadline.
    pub fn remaining(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// The same limits, with one of `parts` equal parts of the time left.
    #[doc(hidden)]
    #[must_use]
    pub fn share(&self, parts: u32) -> Self {
        match self.remaining() {
            Some(time) => self.clone().with_time(time / parts),
            None => self.clone(),
        }
    }

    /// The lengths of the runs in which to drive a solver that has a time limit but cannot be
    /// cancelled. They end when the limits expire. They grow, so that restarts cannot stall it.
    #[doc(hidden)]
    pub fn time_slices(&self) -> impl Iterator<Item = Duration> {
        let started = Instant::now();
        let next = move || {
            (Duration::from_millis(250) + started.elapsed() / 16)
                .min(self.remaining().unwrap_or(Duration::MAX))
        };
        std::iter::repeat_with(next).take_while(|_| !self.expired())
    }

    /// Runs a solver that may be slow to notice these limits. If it is not back soon after they expire,
    /// its thread is left to end by itself and there is no result.
    #[doc(hidden)]
    pub fn or_abandon<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> std::io::Result<Option<T>> {
        let ((send, receive), started) = (mpsc::channel(), Instant::now());
        let thread =
            thread::Builder::new().stack_size(SOLVER_STACK).spawn(move || _ = send.send(work()))?;
        let mut expired = None;
        loop {
            match receive.recv_timeout(Duration::from_millis(20)) {
                Ok(result) => return Ok(Some(result)),
                Err(RecvTimeoutError::Disconnected) => {
                    return thread.join().map(|()| None).map_err(|panic| resume_unwind(panic));
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
            // A long solve gets more time, since it has more to lose. So does a cancelled solve,
            // which had no warning.
            let grace = GRACE * if self.is_cancelled() { 4 } else { 1 } + started.elapsed() / 100;
            if self.expired() && expired.get_or_insert_with(Instant::now).elapsed() > grace {
                return Ok(None);
            }
        }
    }

    /// The node limit, if there is one.
    pub fn nodes(&self) -> Option<u64> {
        self.nodes
    }

    /// Whether the solve was cancelled.
    pub fn is_cancelled(&self) -> bool {
        self.cancel.is_cancelled()
    }

    /// Whether the time is up or the solve was cancelled.
    pub fn expired(&self) -> bool {
        self.is_cancelled() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Whether a search that has visited `nodes` nodes must stop, for any reason.
    pub fn reached(&self, nodes: u64) -> bool {
        self.nodes.is_some_and(|limit| nodes >= limit) || self.expired()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_earlier_deadline_holds() {
        assert!(!Limits::default().with_time(Duration::MAX).expired());
        assert!(Limits::default().with_time(Duration::ZERO).with_time(Duration::MAX).expired());
    }

    #[test]
    fn work_that_ignores_the_limits_is_abandoned() {
        assert_eq!(Limits::default().or_abandon(|| 7).unwrap(), Some(7));
        let (_never, wait) = mpsc::channel::<()>();
        let expired = Limits::default().with_time(Duration::ZERO);
        assert_eq!(expired.or_abandon(move || wait.recv()).unwrap(), None);
    }

    #[test]
    fn clones_share_the_switch() {
        let cancel = Cancel::default();
        let limits = Limits::default().with_cancel(cancel.clone()).with_nodes(5);
        assert!(!limits.reached(4) && limits.reached(5));
        cancel.cancel();
        assert!(limits.reached(0));
    }
}
