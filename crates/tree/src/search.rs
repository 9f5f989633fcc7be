//! The branch-and-bound loop.
//!
//! Each thread takes the open node with the best bound, and dives from it until a node has no children. The
//! other children go to the pool at once, where any thread can take them. A node is always in the pool, held by
//! a thread, or closed with a bound that the pool remembers, so the greatest of those bounds is a valid dual
//! bound whenever the search stops. No thread's choices look at the clock, so one thread gives one answer.

use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use fracopt_core::{Limits, Progress};

use crate::{Incumbent, Open, Pool};

/// How long the first thread works alone. A smaller tree is not worth another thread's set-up.
const SOLO: Duration = Duration::from_millis(5);

/// What one thread knows of the problem: how to bound a node and how to split it.
pub trait Brancher {
    /// A part of the feasible set, with a bound on it.
    type Node: Open + Send;
    /// A fault that ends the search.
    type Error: Send;

    /// Visits a node, offers the solutions that it finds to the incumbent, and pushes the node's
    /// children, last the one to search first. At a limit it pushes the node itself.
    ///
    /// It returns a bound on the solutions that are in no child and beat the incumbent, which is minus
    /// infinity if there are none.
    fn expand(
        &mut self,
        node: Self::Node,
        children: &mut Vec<Self::Node>,
    ) -> Result<f64, Self::Error>;
}

/// Settings of a search.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// When to stop. Default: never.
    pub limits: Limits,
    /// The number of threads. Default: 0, which is one for each core.
    pub threads: usize,
    /// Where progress goes. Default: nowhere.
    pub progress: Progress,
}

/// Searches the tree under `root`, with one brancher for each thread. It returns the bound for
/// [`Incumbent::conclude`].
pub fn search<B: Brancher, S: Send>(
    root: B::Node,
    incumbent: &Incumbent<S>,
    settings: &Settings,
    brancher: impl Fn() -> Result<B, B::Error> + Sync,
) -> Result<f64, B::Error> {
    let (pool, fault) = (Pool::new(root, settings.threads), Mutex::new(None));
    let work = |thread: usize, start_others: Option<&dyn Fn()>| {
        let worked = brancher()
            .and_then(|it| run_thread(it, &pool, thread, incumbent, settings, start_others));
        if let Err(error) = worked {
            fault.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(error);
            pool.stop();
        }
    };
    let help = |thread| work(thread, None);
    thread::scope(|scope| {
        pool.guarded(|| work(0, Some(&|| pool.start_others(scope, &help))));
    });
    fault.into_inner().unwrap_or_else(PoisonError::into_inner).map_or(Ok(pool.bound()), Err)
}

/// Expands nodes from the pool until none is left or a limit is reached.
fn run_thread<B: Brancher, S>(
    mut brancher: B,
    pool: &Pool<B::Node>,
    thread: usize,
    incumbent: &Incumbent<S>,
    settings: &Settings,
    mut start_others: Option<&dyn Fn()>,
) -> Result<(), B::Error> {
    // Beside the node in hand, this holds only what the pool had no room for.
    let (mut stack, started) = (Vec::new(), Instant::now());
    while let Some(node) = pool.take(thread, || incumbent.target()) {
        stack.push(node);
        while let Some(node) = stack.pop() {
            let closed = if node.bound() < incumbent.target() {
                node.bound()
            } else if settings.limits.reached(incumbent.nodes()) {
                // The pool still has the bound of what this thread holds.
                pool.stop();
                return Ok(());
            } else {
                if let Some(start) = start_others.take_if(|_| started.elapsed() > SOLO) {
                    start();
                }
                incumbent.count(1);
                brancher.expand(node, &mut stack)?
            };
            let Some(bound) = pool.advance(thread, closed, &mut stack) else { return Ok(()) };
            let (value, known) = (incumbent.value(), |it: f64| it.is_finite().then_some(it));
            settings.progress.report(known(value), known(bound.max(value)), incumbent.nodes());
        }
    }
    Ok(())
}
