//! Branch and bound on bitsets. It allocates nothing, and idle threads steal its shallowest open branches.

mod cover;
pub(crate) mod lanes;
pub(super) mod narrow;
pub mod order;

use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};

pub use self::cover::Branching;
pub use self::lanes::Instructions;
use self::narrow::Narrowing;
use super::race::{Best, Race};
use crate::Graph;
use crate::bits::{Bits, Matrix, take_clique, with_words};

/// The work after which a search starts again in a chosen order: a few milliseconds.
const FIRST_TRY: isize = 1 << 20;

/// Searches the race's own graph, and returns a bound on what a limit left unsearched, or 0. It gives up
/// at once if it expects over `most_work`.
pub(super) fn search(graph: &Graph, most_work: f64, race: &Race) -> usize {
    with_words!(graph.vertex_count(), W => {
        let (matrix, instructions) = (Matrix::<W>::new(graph), Instructions::best());
        race.allow(FIRST_TRY as usize / 4);
        let first = Tree::new(&race.best, race, instructions, FIRST_TRY).search(&matrix);
        race.limit(first);
        if race.is_over() {
            return first;
        }
        // Sampling a deep tree of wide rows would take seconds.
        let (matrix, work) = if W <= 32 { order::choose(matrix, race.best.size(), instructions) } else { (matrix, f64::INFINITY) };
        if work > most_work {
            return first;
        }
        race.allow((work / 16.0) as usize);
        Tree::new(&race.best, race, instructions, isize::MAX).search(&matrix)
    })
}

/// The same for a graph that is one of many, with a size of its own to beat.
pub(super) fn search_part(graph: &Graph, best: &Best, race: &Race) -> usize {
    with_words!(graph.vertex_count(), W => {
        Tree::new(best, race, Instructions::best(), isize::MAX).search(&Matrix::<W>::new(graph))
    })
}

/// The work of a node with `size` candidates.
fn work_of<const W: usize>(size: usize) -> usize {
    (4 + size) * (2 + W.min(size.div_ceil(64)) + W / 16)
}

/// Rows of a graph or of some of its vertices, and the graph's own number of each.
#[derive(Clone, Copy)]
pub(super) struct View<'a, const W: usize> {
    pub rows: &'a [Bits<W>],
    pub names: &'a [u16],
}

/// The vertices chosen on the way to a node.
struct Path<'a> {
    size: usize,
    last: Option<(u16, &'a Path<'a>)>,
}

struct Tree<'a, 'run> {
    best: &'a Best,
    race: &'a Race<'run>,
    instructions: Instructions,
    is_parallel: bool,
    /// The work that it may still do.
    budget: AtomicIsize,
}

impl<'a, 'run> Tree<'a, 'run> {
    fn new(
        best: &'a Best,
        race: &'a Race<'run>,
        instructions: Instructions,
        budget: isize,
    ) -> Self {
        Self {
            best,
            race,
            instructions,
            is_parallel: rayon::current_num_threads() > 1,
            budget: budget.into(),
        }
    }

    fn search<const W: usize>(&self, matrix: &Matrix<W>) -> usize {
        let names: Vec<u16> = matrix.original.iter().map(|&v| v as u16).collect();
        self.visit(
            View { rows: &matrix.rows, names: &names },
            &matrix.all(),
            &Path { size: 0, last: None },
        )
    }

    /// Searches a node, and returns a bound on what was left unsearched, or 0.
    fn visit<const W: usize>(&self, view: View<W>, candidates: &Bits<W>, path: &Path) -> usize {
        if path.size > self.best.size() {
            let steps = std::iter::successors(path.last, |(_, before)| before.last);
            self.best.offer(steps.map(|(name, _)| name.into()).collect());
        }
        let best = self.best.size();
        let (branches, size) = self.instructions.run(Branching {
            rows: view.rows,
            candidates,
            spare: best - path.size,
        });
        if let Some(work) = self.race.count(work_of::<W>(size)) {
            self.budget.fetch_sub(work as isize, Relaxed);
        }
        if branches.is_empty() {
            return 0;
        }
        // Under a few branches, the subtree is too small to repay the packing.
        match size {
            _ if W == 1 || size > 32 * W || size > 256 || branches.len() < 4 => {
                self.branch(view, *candidates, branches, path, best)
            }
            ..=64 => self.narrow::<W, 1>(view, candidates, &branches, path, best),
            65..=128 => self.narrow::<W, 2>(view, candidates, &branches, path, best),
            _ => self.narrow::<W, 4>(view, candidates, &branches, path, best),
        }
    }

    #[inline(never)]
    fn narrow<const W: usize, const V: usize>(
        &self,
        view: View<W>,
        candidates: &Bits<W>,
        branches: &Bits<W>,
        path: &Path,
        best: usize,
    ) -> usize {
        let (mut rows, mut names) = ([[Bits::<V>::EMPTY; 64]; V], [[0; 64]; V]);
        let (rows, names) = (rows.as_flattened_mut(), names.as_flattened_mut());
        let (candidates, branches) =
            self.instructions.run(Narrowing { view, candidates, branches, rows, names });
        self.branch(View { rows, names }, candidates, branches, path, best)
    }

    /// Searches a node in which every set larger than `best` holds one of `branches`.
    fn branch<const W: usize>(
        &self,
        view: View<W>,
        mut candidates: Bits<W>,
        mut branches: Bits<W>,
        path: &Path,
        mut best: usize,
    ) -> usize {
        let mut unsearched = 0;
        while let Some(vertex) = branches.last() {
            if self.race.is_over() || self.budget.load(Relaxed) < 0 {
                let cover = std::iter::from_fn(|| {
                    (!branches.is_empty()).then(|| take_clique(view.rows, &mut branches))
                });
                return unsearched.max(best + cover.count());
            }
            if self.best.size() > best {
                best = self.best.size();
                let fewer = self
                    .instructions
                    .run(Branching {
                        rows: view.rows,
                        candidates: &candidates,
                        spare: best - path.size,
                    })
                    .0;
                branches = std::cmp::min_by_key(branches, fewer, Bits::len);
                continue;
            }
            branches.remove(vertex);
            candidates.remove(vertex);
            let child = || {
                self.visit(
                    view,
                    &(candidates - view.rows[vertex]),
                    &Path { size: path.size + 1, last: Some((view.names[vertex], path)) },
                )
            };
            // Each offer to other threads takes a frame of the stack, so deep nodes make none.
            if self.is_parallel && W > 1 && path.size * W < 512 && !branches.is_empty() {
                let (own, rest) =
                    rayon::join(child, || self.branch(view, candidates, branches, path, best));
                return unsearched.max(own).max(rest);
            }
            unsearched = unsearched.max(child());
        }
        unsearched
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::trials::{alpha, samples, with_race};
    use crate::{check, generate, threads};

    /// The size found, the bound and the nodes, with no reductions or local search to help.
    fn bare<const W: usize>(
        graph: &Graph,
        instructions: Instructions,
        threads: usize,
        budget: isize,
    ) -> (usize, usize, u64) {
        let (best, matrix, pool) =
            (Best::above(0), Matrix::<W>::new(graph), threads::pool(threads, 0).unwrap());
        let search = |race: &Race| {
            (Tree::new(&best, race, instructions, budget).search(&matrix), race.end_slice()).0
        };
        let (unsearched, nodes) = with_race(|race| pool.install(|| search(race)));
        let set = best.into_set().unwrap_or_default();
        check::independent_set(graph, &set).unwrap();
        (set.len(), unsearched.max(set.len()), nodes)
    }

    #[test]
    fn no_set_beyond_the_spare_size_avoids_the_branches() {
        for (at, graph) in samples().enumerate() {
            let (matrix, best) = (Matrix::<1>::new(&graph), alpha(&graph));
            for (spare, instructions) in
                (best.saturating_sub(3)..=best).zip(Instructions::available().into_iter().cycle())
            {
                let (branches, _) = instructions.run(Branching {
                    rows: &matrix.rows,
                    candidates: &matrix.all(),
                    spare,
                });
                let mut rest: Vec<usize> =
                    (matrix.all() - branches).iter().map(|v| matrix.original[v]).collect();
                rest.sort_unstable();
                assert!(alpha(&graph.induced(&rest)) <= spare, "graph {at}, spare {spare}");
            }
        }
    }

    #[test]
    fn it_matches_plain_recursion_in_every_order() {
        for (at, graph) in samples().enumerate() {
            let (alpha, matrix) = (alpha(&graph), Matrix::<2>::new(&graph));
            for order in order::others(&matrix).into_iter().chain([graph.vertices().collect()]) {
                let best = Best::above(0);
                with_race(|race| {
                    Tree::new(&best, race, Instructions::best(), isize::MAX)
                        .search(&matrix.renumbered(&order))
                });
                assert_eq!(best.size(), alpha, "graph {at}");
                check::independent_set(&graph, &best.into_set().unwrap()).unwrap();
            }
        }
    }

    #[test]
    fn instructions_widths_and_threads_agree() {
        for (vertices, edges) in [(128, 1500), (128, 3000), (150, 400), (250, 9000), (400, 45_000)]
        {
            let (graph, levels) =
                (generate::random(vertices, edges, 0).unwrap(), Instructions::available());
            let portable = bare::<8>(&graph, levels[0], 1, isize::MAX);
            for instructions in levels {
                assert_eq!(bare::<8>(&graph, instructions, 1, isize::MAX), portable);
                let (size, bound, _) = bare::<32>(&graph, instructions, 4, isize::MAX);
                assert_eq!((size, bound), (portable.0, portable.1));
            }
        }
    }

    #[test]
    fn a_stopped_search_has_a_valid_bound() {
        let graph = generate::random(150, 2500, 3).unwrap();
        let (alpha, ..) = bare::<4>(&graph, Instructions::best(), 1, isize::MAX);
        for (budget, threads) in [(-1, 1), (1 << 16, 1), (1 << 16, 3), (1 << 18, 2)] {
            let (size, bound, _) = bare::<4>(&graph, Instructions::best(), threads, budget);
            assert!(size <= alpha && alpha <= bound && size < bound, "{size} {alpha} {bound}");
        }
    }
}
