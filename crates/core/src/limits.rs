//! When a solve must stop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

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
    fn clones_share_the_switch() {
        let cancel = Cancel::default();
        let limits = Limits::default().with_cancel(cancel.clone()).with_nodes(5);
        assert!(!limits.reached(4) && limits.reached(5));
        cancel.cancel();
        assert!(limits.reached(0));
    }
}
