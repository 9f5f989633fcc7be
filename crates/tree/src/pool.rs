//! The open nodes of a branch-and-bound tree that maximises. Threads take them in best-bound order.

use std::collections::BTreeMap;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope};

/// The default of [`Pool::with_memory`].
const MAX_BYTES: usize = 48 << 20;
/// The stack of each further thread. Solvers and the evaluation of models recurse.
const STACK: usize = 16 << 20;

/// A node that is still to be searched.
pub trait Open {
    /// No solution in it is better.
    fn bound(&self) -> f64;
    /// About how much memory it takes.
    fn bytes(&self) -> usize;
}

/// The open nodes `N`.
pub struct Pool<N> {
    state: Mutex<State<N>>,
    changed: Condvar,
}

struct State<N> {
    /// By bound and then by age.
    open: BTreeMap<(i64, u64), N>,
    added: u64,
    bytes: usize,
    max_bytes: usize,
    /// The bound of what each thread holds.
    held: Vec<Option<f64>>,
    /// The best bound among the pruned nodes.
    closed: f64,
    /// The threads that wait for a node.
    waiting: usize,
    stopped: bool,
}

impl<N: Open> State<N> {
    /// Adds all but the last `kept` of a thread's nodes, if there is room.
    fn add(&mut self, thread: usize, nodes: &mut Vec<N>, kept: usize) {
        if self.bytes < self.max_bytes {
            for node in nodes.drain(..nodes.len().saturating_sub(kept)) {
                self.added += 1;
                self.bytes += node.bytes();
                // Floats sort like their bits, once the bits of negative floats are inverted.
                let bits = node.bound().to_bits().cast_signed();
                self.open.insert((if bits < 0 { bits ^ i64::MAX } else { bits }, self.added), node);
            }
        }
        self.held[thread] = Some(nodes.iter().map(N::bound).fold(f64::NEG_INFINITY, f64::max));
    }

    fn bound(&self) -> f64 {
        let open = self.open.values().next_back().map(N::bound);
        self.held.iter().copied().chain([open]).flatten().fold(self.closed, f64::max)
    }
}

impl<N: Open> Pool<N> {
    /// A pool that holds the root, for `threads` threads, or with 0 one for each core.
    pub fn new(root: N, threads: usize) -> Self {
        let cores = || thread::available_parallelism().map_or(1, usize::from);
        let mut state = State {
            open: BTreeMap::new(),
            added: 0,
            bytes: 0,
            max_bytes: MAX_BYTES,
            held: vec![None; if threads == 0 { cores() } else { threads }],
            closed: f64::NEG_INFINITY,
            waiting: 0,
            stopped: false,
        };
        state.add(0, &mut vec![root], 0);
        Self { state: Mutex::new(state), changed: Condvar::new() }
    }

    /// Takes note of the bound of what a thread has closed, and takes over its nodes but the last. It
    /// returns the new [`Pool::bound`], unless the pool is stopped.
    pub(crate) fn advance(&self, thread: usize, closed: f64, nodes: &mut Vec<N>) -> Option<f64> {
        let mut state = self.lock();
        state.closed = state.closed.max(closed);
        state.add(thread, nodes, 1);
        self.wake(&state);
        (!state.stopped).then(|| state.bound())
    }

    /// Past this many bytes, threads finish the nodes that they hold before they take others.
    pub fn with_memory(self, bytes: usize) -> Self {
        self.lock().max_bytes = bytes;
        self
    }

    fn lock(&self) -> MutexGuard<'_, State<N>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wake(&self, state: &State<N>) {
        if state.waiting > 0 {
            self.changed.notify_all();
        }
    }

    /// Calls `work` on every thread, with the thread's number.
    pub fn run(&self, work: impl Fn(usize) + Sync)
    where
        Self: Sync,
    {
        thread::scope(|scope| {
            self.start_others(scope, &work);
            self.guarded(|| work(0));
        });
    }

    /// Starts `work` on every thread but the first.
    pub(crate) fn start_others<'scope>(
        &'scope self,
        scope: &'scope Scope<'scope, '_>,
        work: &'scope (impl Fn(usize) + Sync),
    ) where
        Self: Sync,
    {
        let threads = self.lock().held.len();
        for thread in 1..threads {
            // Where the system has no more threads to give, the others do the work.
            let builder = thread::Builder::new().stack_size(STACK);
            let _ = builder.spawn_scoped(scope, move || self.guarded(|| work(thread)));
        }
    }

    /// Does a thread's work. A panic stops the pool, or the others would wait for its nodes for ever.
    pub(crate) fn guarded(&self, work: impl FnOnce()) {
        if let Err(cause) = panic::catch_unwind(AssertUnwindSafe(work)) {
            self.stop();
            panic::resume_unwind(cause);
        }
    }

    /// The best node that may reach `target()`, for a thread that holds none. It waits while other threads may yet leave one.
    pub fn take(&self, thread: usize, target: impl Fn() -> f64) -> Option<N> {
        let mut state = self.lock();
        state.held[thread] = None;
        while !state.stopped {
            let target = target();
            while let Some(worst) = state.open.first_entry().filter(|it| it.get().bound() < target)
            {
                let node = worst.remove();
                state.bytes -= node.bytes();
                state.closed = state.closed.max(node.bound());
            }
            if let Some((_, node)) = state.open.pop_last() {
                state.bytes -= node.bytes();
                state.held[thread] = Some(node.bound());
                return Some(node);
            }
            if state.held.iter().all(Option::is_none) {
                self.wake(&state);
                break;
            }
            state.waiting += 1;
            state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
            state.waiting -= 1;
        }
        None
    }

    /// Takes over a thread's nodes if there is room, and leaves them with it if not.
    pub fn give(&self, thread: usize, nodes: &mut Vec<N>) {
        let mut state = self.lock();
        state.add(thread, nodes, 0);
        self.wake(&state);
    }

    /// Hands out no more nodes.
    pub fn stop(&self) {
        self.lock().stopped = true;
        self.changed.notify_all();
    }

    /// The dual bound on the solutions not yet found. It is below the target once no node is left.
    pub fn bound(&self) -> f64 {
        self.lock().bound()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    impl Open for f64 {
        fn bound(&self) -> f64 {
            *self
        }

        fn bytes(&self) -> usize {
            8
        }
    }

    #[test]
    fn nodes_come_by_falling_bound_until_the_target() {
        let pool = Pool::new(9.0, 1);
        assert_eq!((pool.bound(), pool.take(0, || -3.0)), (9.0, Some(9.0)));
        pool.give(0, &mut vec![-1.0, 2.0, -4.0, -2.0, 0.5]);
        let taken: Vec<f64> = std::iter::from_fn(|| pool.take(0, || -3.0)).collect();
        assert_eq!((taken, pool.bound()), (vec![2.0, 0.5, -1.0, -2.0], -4.0));
    }
}
