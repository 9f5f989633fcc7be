//! The incumbent, shared by all threads.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use fracopt_core::Outcome;
use fracopt_numerics::tolerance::slack;

/// By how much a solution must beat the incumbent to be worth a search.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gap {
    /// By 1, since every solution's value is a whole number.
    Whole,
    /// By more than this: relative, or absolute below 1.
    Relative(f64),
}

/// When a search found its first solution.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FirstFeasible {
    /// Nodes visited by then.
    pub nodes: u64,
    /// Time spent by then.
    pub time: Duration,
    /// The solution's value.
    pub objective: f64,
}

impl FirstFeasible {
    /// The record of a first solution.
    #[doc(hidden)]
    pub fn new(nodes: u64, time: Duration, objective: f64) -> Self {
        Self { nodes, time, objective }
    }
}

/// The best solution `S` of a search, and the count of its nodes.
pub struct Incumbent<S> {
    gap: Gap,
    /// The bits of the solution's value, which is read at every node without the lock.
    value: AtomicU64,
    found: Mutex<(Option<S>, Option<FirstFeasible>)>,
    nodes: AtomicU64,
    started: Instant,
}

impl<S> Incumbent<S> {
    /// Starts the clock, from a solution that is known beforehand and its value, or from none.
    pub fn new(gap: Gap, known: Option<(f64, S)>) -> Self {
        let (value, solution) = known.unzip();
        Self {
            gap,
            value: value.unwrap_or(f64::NEG_INFINITY).to_bits().into(),
            found: Mutex::new((solution, None)),
            nodes: 0.into(),
            started: Instant::now(),
        }
    }

    /// What counts as better.
    pub fn gap(&self) -> Gap {
        self.gap
    }

    /// The solution's value, or minus infinity.
    pub fn value(&self) -> f64 {
        f64::from_bits(self.value.load(Relaxed))
    }

    /// The least value that is worth finding. A node with a lower bound is pruned.
    pub fn target(&self) -> f64 {
        match (self.value(), self.gap) {
            (value, Gap::Whole) => value + 1.0,
            (value, Gap::Relative(gap)) if value.is_finite() => {
                (value + slack(gap, value)).max(value.next_up())
            }
            (value, _) => value,
        }
    }

    /// Keeps a solution if it is better, and tells whether it was.
    pub fn offer(&self, value: f64, solution: S) -> bool {
        if value <= self.value() {
            return false;
        }
        let mut found = self.found.lock().unwrap_or_else(PoisonError::into_inner);
        let is_better = value > self.value();
        if is_better {
            let (nodes, time) = (self.nodes(), self.started.elapsed());
            tracing::debug!("a solution of value {value} after {nodes} nodes and {time:.3?}");
            self.value.store(value.to_bits(), Relaxed);
            found.0 = Some(solution);
            found.1.get_or_insert(FirstFeasible::new(nodes, time, value));
        }
        is_better
    }

    /// The nodes visited so far.
    pub fn nodes(&self) -> u64 {
        self.nodes.load(Relaxed)
    }

    /// Counts more nodes, and returns how many there have been.
    pub fn count(&self, nodes: u64) -> u64 {
        self.nodes.fetch_add(nodes, Relaxed) + nodes
    }

    /// The solution, and when the first was offered.
    pub fn finish(self) -> (Option<S>, Option<FirstFeasible>) {
        self.found.into_inner().unwrap_or_else(PoisonError::into_inner)
    }

    /// Like [`Incumbent::finish`], with the status that follows from the dual bound `bound`.
    pub fn conclude(self, bound: f64) -> (Outcome<S>, Option<FirstFeasible>) {
        let (objective, is_proved) = (self.value(), bound < self.target());
        let (solution, first) = self.finish();
        let bound = bound.max(objective);
        let known = bound.is_finite().then_some(bound);
        let outcome = match solution {
            Some(solution) if is_proved => Outcome::Optimal { solution, objective, bound },
            Some(solution) => Outcome::Feasible { solution, objective, bound: known },
            None if bound == f64::NEG_INFINITY => Outcome::Infeasible,
            None => Outcome::Unknown { bound: known },
        };
        (outcome, first)
    }
}
