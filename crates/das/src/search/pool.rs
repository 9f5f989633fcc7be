//! The open nodes of all sets of antennas, from which threads take the one with the best bound.

use std::collections::BTreeMap;
use std::iter::Peekable;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use super::node::Node;

/// Past this many bytes, threads finish the nodes that they hold before they take others.
const MAX_BYTES: usize = 48 << 20;

/// A set of antennas, and a node of it. No node stands for its root.
pub type Task = (Antennas, Option<Node>);
type Antennas = Arc<[usize]>;

pub struct Pool<S: Iterator> {
    state: Mutex<State<S>>,
    changed: Condvar,
    /// A bound for any set of antennas.
    ceiling: f64,
}

struct State<S: Iterator> {
    /// The sets that no thread has looked at.
    unseen: Peekable<S>,
    /// By bound and then by age. The bits of a number with no sign are in the numbers' order.
    open: BTreeMap<(u64, u64), (Antennas, Node)>,
    added: u64,
    bytes: usize,
    /// The bound of what each thread holds.
    held: Vec<Option<f64>>,
    stopped: bool,
}

impl<S: Iterator<Item = Vec<usize>>> Pool<S> {
    pub fn new(sets: S, ceiling: usize, threads: usize) -> Self {
        let (unseen, held) = (sets.peekable(), vec![None; threads]);
        let state =
            State { unseen, open: BTreeMap::new(), added: 0, bytes: 0, held, stopped: false };
        Self { state: Mutex::new(state), changed: Condvar::new(), ceiling: ceiling as f64 }
    }

    fn lock(&self) -> MutexGuard<'_, State<S>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The next task that may reach `target()`, for a thread that holds none. It waits while other
    /// threads may yet leave one.
    pub fn take(&self, thread: usize, target: impl Fn() -> usize) -> Option<Task> {
        let mut state = self.lock();
        state.held[thread] = None;
        while !state.stopped {
            let target = target() as f64;
            while let Some(worst) =
                state.open.first_entry().filter(|task| task.get().1.bound < target)
            {
                state.bytes -= worst.remove().1.bytes();
            }
            if self.ceiling >= target
                && let Some(antennas) = state.unseen.next()
            {
                state.held[thread] = Some(self.ceiling);
                return Some((antennas.into(), None));
            }
            if let Some((_, (antennas, node))) = state.open.pop_last() {
                state.bytes -= node.bytes();
                state.held[thread] = Some(node.bound);
                return Some((antennas, Some(node)));
            }
            if state.held.iter().all(Option::is_none) {
                self.changed.notify_all();
                break;
            }
            state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
        }
        None
    }

    /// Takes over a thread's nodes if there is room, and leaves them with it if not.
    pub fn give(&self, thread: usize, antennas: &Antennas, nodes: &mut Vec<Node>) {
        let mut state = self.lock();
        state.held[thread] = Some(nodes.iter().map(|node| node.bound).fold(0.0, f64::max));
        if state.bytes < MAX_BYTES {
            for node in nodes.drain(..) {
                state.added += 1;
                state.bytes += node.bytes();
                let key = (node.bound.to_bits(), state.added);
                state.open.insert(key, (Arc::clone(antennas), node));
            }
            self.changed.notify_all();
        }
    }

    /// Hands out no more tasks.
    pub fn stop(&self) {
        self.lock().stopped = true;
        self.changed.notify_all();
    }

    /// No plan that is still to be found has more connections.
    pub fn bound(&self) -> usize {
        let mut state = self.lock();
        let unseen = state.unseen.peek().map(|_| self.ceiling);
        let open = state.open.last_key_value().map(|(_, (_, node))| node.bound);
        let bounds = state.held.iter().copied().chain([unseen, open]).flatten();
        bounds.fold(0.0, f64::max).min(self.ceiling) as usize
    }
}
