//! The best plan so far, shared by all threads and all sets of antennas.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use fracopt_milp::branch_and_bound::FirstFeasible;
use fracopt_radio::{Loads, Plan};

use super::greedy::total;

pub struct Incumbent {
    value: AtomicUsize,
    found: Mutex<(Plan, Option<FirstFeasible>)>,
    started: Instant,
    /// Nodes visited so far.
    pub nodes: AtomicU64,
}

impl Incumbent {
    /// Starts from the plan that admits no one on `antennas`.
    pub fn new(antennas: Vec<usize>) -> Self {
        let plan = crate::empty_plan(antennas);
        Self {
            value: 0.into(),
            found: Mutex::new((plan, None)),
            started: Instant::now(),
            nodes: 0.into(),
        }
    }

    /// Its connections.
    pub fn value(&self) -> usize {
        self.value.load(Ordering::Relaxed)
    }

    /// Takes each `(member, connections)` if they are more and can be served, and tells whether so.
    pub fn offer(&self, loads: &Loads, counts: &[(usize, usize)]) -> bool {
        let value = total(counts);
        let Some(plan) = (value > self.value()).then(|| loads.plan(counts)).flatten() else {
            return false;
        };
        let mut found = self.found.lock().unwrap_or_else(PoisonError::into_inner);
        let better = value > self.value.fetch_max(value, Ordering::Relaxed);
        if better {
            let (nodes, time) = (self.nodes.load(Ordering::Relaxed), self.started.elapsed());
            tracing::debug!("{value} connections after {nodes} nodes and {time:.3?}");
            found.0 = plan;
            found.1.get_or_insert(FirstFeasible::new(nodes, time, value as f64));
        }
        better
    }

    /// The best plan, and when the first was found.
    pub fn finish(self) -> (Plan, Option<FirstFeasible>) {
        self.found.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}
