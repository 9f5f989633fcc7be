//! Runs the branch-and-bound kernel on one graph, across threads.
//!
//! One task starts at the root. While a thread is idle, a running task gives away the untried
//! branch nearest its root, which is the largest piece of work that it holds.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use super::Run;
use super::kernel::{Instructions, Task, Worker};
use super::local::LocalSearch;
use crate::Graph;
use crate::bits::{Matrix, with_words};

/// What a search is to find.
#[derive(Clone, Copy)]
pub struct Goal {
    /// Only sets larger than this count.
    pub beat: usize,
    /// A size that no set exceeds.
    pub bound: usize,
    /// Whether the graph is a whole component: it may then use every thread, and its gains are
    /// gains of the run.
    pub whole: bool,
}

/// A largest set that meets the goal, if one was found, and a bound of at least `goal.beat` that
/// equals the best size unless a limit stopped the search. `local` goes on beside the search.
pub(super) fn search(
    graph: &Graph,
    goal: Goal,
    local: Option<&mut LocalSearch>,
    run: &Run,
) -> (Option<Vec<usize>>, usize) {
    with_words!(graph.vertex_count(), W => {
        search_with(&Matrix::<W>::new(graph), Instructions::best(), goal, local, run)
    })
}

fn search_with<const W: usize>(
    matrix: &Matrix<W>,
    instructions: Instructions,
    goal: Goal,
    local: Option<&mut LocalSearch>,
    run: &Run,
) -> (Option<Vec<usize>>, usize) {
    let shared = Shared {
        matrix,
        instructions,
        run,
        whole: goal.whole,
        local: Mutex::new(local),
        size: goal.beat.into(),
        set: Mutex::new(None),
        tasks: 1.into(),
        unsearched: 0.into(),
    };
    let root = Task { chosen: Vec::new(), candidates: matrix.all(), bound: goal.bound };
    rayon::in_place_scope(|scope| shared.work(root, scope));
    let bound = shared.unsearched.into_inner().max(shared.size.into_inner());
    (shared.set.into_inner().unwrap_or_else(PoisonError::into_inner), bound)
}

struct Shared<'a, 'graph, const W: usize> {
    matrix: &'a Matrix<W>,
    instructions: Instructions,
    run: &'a Run<'a>,
    whole: bool,
    local: Mutex<Option<&'a mut LocalSearch<'graph>>>,
    /// The size to beat. It changes only under the lock of `set`.
    size: AtomicUsize,
    set: Mutex<Option<Vec<usize>>>,
    /// Tasks running or waiting.
    tasks: AtomicUsize,
    /// The greatest bound of what a limit left unsearched.
    unsearched: AtomicUsize,
}

impl<const W: usize> Shared<'_, '_, W> {
    /// Branch and bound gets this many times the work of the local search. It seldom finishes on a
    /// large graph, where a good set matters more.
    const LOCAL_SEARCH_RATIO: usize = if W <= 16 { 16 } else { 1 };

    fn work<'s>(&'s self, task: Task<W>, scope: &rayon::Scope<'s>) {
        let threads = if self.whole { rayon::current_num_threads() } else { 1 };
        let mut worker = Worker::new(self.matrix, task);
        loop {
            let slice = worker.advance(self.instructions, self.size.load(Relaxed));
            if let Some(set) = slice.found {
                self.offer(set);
            }
            let must_stop = self.run.must_stop(slice.nodes);
            if must_stop || worker.is_done() {
                self.unsearched.fetch_max(worker.bound(), Relaxed);
                break;
            }
            if self.tasks.load(Relaxed) < threads
                && let Some(task) = worker.give_away(self.size.load(Relaxed))
            {
                self.tasks.fetch_add(1, Relaxed);
                scope.spawn(move |scope| self.work(task, scope));
            }
            if let Ok(mut local) = self.local.try_lock()
                && let Some(local) = local.as_mut()
            {
                local.advance(slice.work / Self::LOCAL_SEARCH_RATIO);
                if local.best().len() > self.size.load(Relaxed) {
                    self.offer(local.best().to_vec());
                }
            }
        }
        self.tasks.fetch_sub(1, Relaxed);
    }

    fn offer(&self, set: Vec<usize>) {
        let mut best = self.set.lock().unwrap_or_else(PoisonError::into_inner);
        let before = self.size.fetch_max(set.len(), Relaxed);
        if set.len() > before {
            if self.whole {
                self.run.size.fetch_add(set.len() - before, Relaxed);
            }
            *best = Some(set);
        }
    }
}

#[cfg(test)]
mod tests {
    use fracopt_core::Limits;

    use super::*;
    use crate::search::Settings;
    use crate::{check, exhaustive, generate, threads};

    /// The size found, the bound and the nodes, with no reductions or local search to help.
    fn bare<const W: usize>(
        graph: &Graph,
        instructions: Instructions,
        threads: usize,
        limits: Limits,
    ) -> (usize, usize, u64) {
        let settings = Settings { limits, ..Settings::default() };
        let run = Run::new(&settings, 0, 0);
        let goal = Goal { beat: 0, bound: graph.vertex_count(), whole: true };
        let search = || search_with(&Matrix::<W>::new(graph), instructions, goal, None, &run);
        let (set, bound) = threads::pool(threads, 0).unwrap().install(search);
        let set = set.unwrap_or_default();
        check::independent_set(graph, &set).unwrap();
        (set.len(), bound, run.nodes.into_inner())
    }

    /// Alpha by the plain recursion (2.3), which has no bound to get wrong.
    fn by_recursion(rows: &[u64], left: u64) -> usize {
        let vertices = (0..rows.len()).filter(|v| left >> v & 1 == 1);
        let Some(v) = vertices.max_by_key(|&v| (rows[v] & left).count_ones()) else { return 0 };
        let rest = left & !(1 << v);
        let without = if rows[v] & left == 0 { 0 } else { by_recursion(rows, rest) };
        without.max(1 + by_recursion(rows, rest & !rows[v]))
    }

    #[test]
    fn the_kernel_matches_enumeration() {
        for seed in 0..400 {
            let n = 1 + seed % 14;
            let graph =
                generate::random(n, n * (n - 1) / 2 * (seed % 11) / 10, seed as u64).unwrap();
            let alpha = exhaustive::optima(&graph).unwrap().alpha;
            let (size, bound, _) = bare::<1>(&graph, Instructions::best(), 1, Limits::default());
            assert_eq!((size, bound), (alpha, alpha), "seed {seed}");
        }
    }

    #[test]
    fn the_kernel_matches_plain_recursion_where_propagation_has_work() {
        for seed in 0..300 {
            let graph = generate::random(40, 60 + seed as usize % 30 * 15, seed).unwrap();
            let rows: Vec<u64> =
                graph.vertices().map(|u| graph.neighbors(u).map(|v| 1 << v).sum()).collect();
            let alpha = by_recursion(&rows, (1 << 40) - 1);
            let (size, bound, _) = bare::<1>(&graph, Instructions::best(), 1, Limits::default());
            assert_eq!((size, bound), (alpha, alpha), "seed {seed}");
        }
    }

    #[test]
    fn instructions_widths_and_threads_agree() {
        for seed in 0..6 {
            let graph = generate::random(128, 1500 + 500 * seed as usize, seed).unwrap();
            let portable = bare::<2>(&graph, Instructions::PORTABLE, 1, Limits::default());
            for instructions in Instructions::available() {
                assert_eq!(bare::<2>(&graph, instructions, 1, Limits::default()), portable);
                assert_eq!(bare::<8>(&graph, instructions, 1, Limits::default()), portable);
                let (size, bound, _) = bare::<32>(&graph, instructions, 4, Limits::default());
                assert_eq!((size, bound), (portable.0, portable.1));
            }
        }
    }

    #[test]
    fn a_stopped_search_has_a_valid_bound() {
        let graph = generate::random(150, 2500, 3).unwrap();
        let (alpha, _, nodes) = bare::<4>(&graph, Instructions::best(), 1, Limits::default());
        for (limit, threads) in [(0, 1), (nodes / 10, 1), (nodes / 10, 3), (nodes / 3, 2)] {
            let limits = Limits::default().with_nodes(limit);
            let (size, bound, _) = bare::<4>(&graph, Instructions::best(), threads, limits);
            assert!(size <= alpha && alpha <= bound && size < bound, "{size} {alpha} {bound}");
        }
    }
}
